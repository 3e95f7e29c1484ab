"""The exact LASSO path of one Gram matrix, compiled.

Minimises ½·βᵀGβ − bᵀβ + level·‖β‖₁ for a falling sequence of levels by following the piecewise-linear
solution from one knot to the next, so there is no convergence tolerance.

Columns are kept in an order with the k active ones first. ``factor`` holds the first k rows of the
Cholesky factor of G in that order, [R | M]. With w = R⁻ᵀb and z = R⁻ᵀ·signs over the active columns,

* the active coefficients grow by ``direction`` = R⁻¹z for each unit that the level falls;
* an inactive column's correlation with the residual is ``base`` + level·``slope``, where base = b − Mᵀw
  and slope = Mᵀz, so it joins at the level |base| / (1 − sign(base)·slope).

A join adds one row to the factor and a drop rotates one away; w, z, base and slope follow in O(p).

Rows are padded so that whole vectors can be read and written past their ends; the padding stays finite.
Numba's cache notices changes to this file only: after editing ``lanes.py``, touch this one.
"""

import numpy as np
from numba import njit

from xdlasso._types import Floats, Ints
from xdlasso.lasso.lanes import load, splat, store, times, times_plus, total

compiled = njit(cache=True, nogil=True, error_model="numpy")
# Called only from compiled code: no wrappers to build, and no reference counts to keep on the arrays.
helper = njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False)

PADDING = 4  # doubles that may be touched past the end of a row
SPANNED = 1e-12  # a column with a smaller share of its square outside the active span cannot join
NEGLIGIBLE = 1e-13  # correlations below this share of the largest are rounding noise


def padded(length: int) -> int:
    """The row length that the kernel needs to hold ``length`` numbers."""
    return (length + PADDING + 7) // 8 * 8


@helper
def _add_rows(
    out: Floats, start: int, stop: int, matrix: Floats, rows: Ints, weights: Floats, count: int
) -> None:
    """``out[start:stop] += Σ weights[i] · matrix[rows[i], start:stop]`` over i < count."""
    stride = matrix.shape[1]
    i = 0
    while i + 8 <= count:
        r0, r1, r2, r3 = rows[i] * stride, rows[i + 1] * stride, rows[i + 2] * stride, rows[i + 3] * stride
        r4, r5, r6, r7 = (
            rows[i + 4] * stride,
            rows[i + 5] * stride,
            rows[i + 6] * stride,
            rows[i + 7] * stride,
        )
        w0, w1, w2, w3 = (
            splat(weights[i]),
            splat(weights[i + 1]),
            splat(weights[i + 2]),
            splat(weights[i + 3]),
        )
        w4, w5 = splat(weights[i + 4]), splat(weights[i + 5])
        w6, w7 = splat(weights[i + 6]), splat(weights[i + 7])
        c = start
        while c < stop:
            sum_ = times_plus(w0, load(matrix, r0 + c), load(out, c))
            sum_ = times_plus(w1, load(matrix, r1 + c), sum_)
            sum_ = times_plus(w2, load(matrix, r2 + c), sum_)
            sum_ = times_plus(w3, load(matrix, r3 + c), sum_)
            sum_ = times_plus(w4, load(matrix, r4 + c), sum_)
            sum_ = times_plus(w5, load(matrix, r5 + c), sum_)
            sum_ = times_plus(w6, load(matrix, r6 + c), sum_)
            store(out, c, times_plus(w7, load(matrix, r7 + c), sum_))
            c += 4
        i += 8
    while i < count:
        _add_row(out, start, stop, matrix, rows[i] * stride, weights[i])
        i += 1


@helper
def _add_row(out: Floats, start: int, stop: int, matrix: Floats, offset: int, weight: float) -> None:
    weights = splat(weight)
    while start < stop:
        store(out, start, times_plus(weights, load(matrix, offset + start), load(out, start)))
        start += 4


@helper
def _back_substitute(factor: Floats, k: int, z: Floats, direction: Floats, pivots: Floats) -> None:
    """Solve R·direction = z, four rows at a time; ``pivots`` holds the reciprocals of R's diagonal."""
    stride = factor.shape[1]
    top = k & ~3
    store(direction, top, splat(0.0))
    for i in range(k - 1, top - 1, -1):
        rest = z[i]
        for c in range(i + 1, k):
            rest -= factor[i, c] * direction[c]
        direction[i] = rest * pivots[i]
    for i in range(top - 4, -1, -4):
        s0 = s1 = s2 = s3 = splat(0.0)
        at = i * stride
        c = (k - 1) & ~3
        while c > i:  # from the right, so that the entries solved last are needed last
            known = load(direction, c)
            s0 = times_plus(load(factor, at + c), known, s0)
            s1 = times_plus(load(factor, at + stride + c), known, s1)
            s2 = times_plus(load(factor, at + 2 * stride + c), known, s2)
            s3 = times_plus(load(factor, at + 3 * stride + c), known, s3)
            c -= 4
        u = np.uint64(i)
        u1, u2, u3 = np.uint64(i + 1), np.uint64(i + 2), np.uint64(i + 3)
        d3 = (z[u3] - total(s3)) * pivots[u3]
        d2 = (z[u2] - total(s2) - factor[u2, u3] * d3) * pivots[u2]
        d1 = (z[u1] - total(s1) - factor[u1, u3] * d3 - factor[u1, u2] * d2) * pivots[u1]
        d0 = (z[u] - total(s0) - factor[u, u3] * d3 - factor[u, u2] * d2 - factor[u, u1] * d1) * pivots[u]
        direction[u], direction[u1], direction[u2], direction[u3] = d0, d1, d2, d3


@helper
def _rotate_away(factor: Floats, k: int, q: int, place: int, w: Floats, z: Floats, pivots: Floats) -> None:
    """Move active column ``place`` to position k − 1 and make the first k − 1 rows triangular again."""
    stride = factor.shape[1]
    for i in range(k):
        at = i * stride
        moved = factor[i, place] if i <= place else 0.0
        c = max(place, i - 1)
        while c + 4 < k:
            store(factor, at + c, load(factor, at + c + 1))
            c += 4
        while c + 1 < k:
            factor[np.uint64(i), np.uint64(c)] = factor[np.uint64(i), np.uint64(c + 1)]
            c += 1
        factor[i, k - 1] = moved
    for i in range(place, k - 1):
        above, below = factor[i, i], factor[i + 1, i]
        pivots[i] = 1.0 / np.sqrt(above * above + below * below)
        cos, sin = above * pivots[i], below * pivots[i]
        w[i], w[i + 1] = cos * w[i] + sin * w[i + 1], cos * w[i + 1] - sin * w[i]
        z[i], z[i + 1] = cos * z[i] + sin * z[i + 1], cos * z[i + 1] - sin * z[i]
        cosines, sines, negated = splat(cos), splat(sin), splat(-sin)
        c, stop = i * stride + (i & ~3), i * stride + q
        while c < stop:
            upper, lower = load(factor, c), load(factor, c + stride)
            store(factor, c, times_plus(cosines, upper, times(sines, lower)))
            store(factor, c + stride, times_plus(cosines, lower, times(negated, upper)))
            c += 4


@helper
def _next_join(
    base: Floats, slope: Floats, barred: Floats, k: int, q: int, floor: float, noise: float
) -> tuple[int, float]:
    """The inactive column that joins first as the level falls towards ``floor``, and its level."""
    found = -1
    for c in range(np.uint64(k), np.uint64(q)):
        size, sign = abs(base[c]), np.copysign(1.0, base[c])
        room = 1.0 - sign * slope[c]
        if size > floor * room and size > noise and sign * barred[c] <= 0.0 and barred[c] < 2.0:
            found, floor = int(np.int64(c)), size / max(room, NEGLIGIBLE)
    return found, floor


@helper
def _next_drop(beta: Floats, direction: Floats, signs: Floats, k: int, fall: float) -> tuple[int, float]:
    """The active column that reaches zero first, if the level need fall by less than ``fall``."""
    found = -1
    for i in range(np.uint64(k)):
        if signs[i] * (beta[i] + fall * direction[i]) < 0.0 and signs[i] * direction[i] < 0.0:
            found, fall = int(np.int64(i)), max(-beta[i] / direction[i], 0.0)
    return found, fall


@compiled
def trace(
    gram: Floats,
    downdate: Floats,
    scale: Floats,
    cross: Floats,
    order: Ints,
    levels: Floats,
    factor: Floats,
    solutions: Floats,
    held_out: Floats,
    held_target: Floats,
    errors: Floats,
) -> bool:
    """Follow the path through ``levels``; False if ties kept it from getting there.

    Args:
        gram, downdate, scale: G = diag(scale)·(gram − downdateᵀ·downdate)·diag(scale). Only the rows of
            columns that join are ever formed. The rows of ``downdate`` are padded.
        cross: b.
        order: The columns that may join. Overwritten.
        levels: Positive and falling.
        factor: Finite scratch space: as many padded rows as columns can be active at once.
        solutions: Zeros, one row a level, to receive β; or no rows.
        held_out, held_target, errors: Validation data, one padded row a column, and their target;
            ``errors`` receives the sum of squared errors at each level. May be empty.
    """
    p, q, held = len(scale), len(order), len(held_target)
    most, stride = factor.shape
    scratch = np.zeros((12, max(stride, held_out.shape[1], len(downdate))))
    base, slope, w, z, beta, direction = (
        scratch[0],
        scratch[1],
        scratch[2],
        scratch[3],
        scratch[4],
        scratch[5],
    )
    signs, pivots, weights, row, raw = scratch[6], scratch[7], scratch[8], scratch[9], scratch[10]
    # ±1: has just left with that sign, so cannot come straight back. 2: lies in the active span.
    barred = scratch[11]
    counting = np.empty(max(most, len(downdate)), np.int64)
    for i in range(len(counting)):
        counting[i] = i
    level = 0.0
    for c in range(q):
        base[c] = cross[order[c]]
        level = max(level, abs(base[c]))
    noise, last = level * NEGLIGIBLE, levels[-1]
    k = done = 0

    for _ in range(100 + 50 * most + 5 * q * most):
        joiner, knot = _next_join(base, slope, barred, k, q if k < most else k, last, noise)
        leaver, fall = _next_drop(beta, direction, signs, k, max(level - knot, 0.0))
        finished = joiner < 0 and leaver < 0

        while done < len(levels) and (finished or levels[done] >= level - fall):
            for i in range(k):
                weights[i] = beta[i] + max(level - levels[done], 0.0) * direction[i]
            if len(solutions):
                for i in range(k):
                    solutions[done, order[i]] = weights[i] if weights[i] * signs[i] > 0.0 else 0.0
            if held:
                for t in range(held):
                    row[t] = -held_target[t]
                _add_rows(row, 0, held, held_out, order, weights, k)
                squares = 0.0
                for t in range(held):
                    squares += row[t] * row[t]
                errors[done] = squares
            done += 1
        if done == len(levels):
            return True
        for i in range(k):
            beta[i] += fall * direction[i]
        level -= fall

        if leaver >= 0:
            _rotate_away(factor, k, q, leaver, w, z, pivots)
            column, sign = order[leaver], signs[leaver]
            k -= 1
            for i in range(leaver, k):
                order[i], beta[i], signs[i] = order[i + 1], beta[i + 1], signs[i + 1]
            order[k], base[k], slope[k] = column, 0.0, sign
            _add_row(base, k, q, factor, k * stride, w[k])
            _add_row(slope, k, q, factor, k * stride, -z[k])
            for c in range(k, q):
                barred[c] = 0.0
            barred[k] = sign
        else:
            column = order[joiner]
            for c in range(p):
                raw[c] = gram[column, c]
            for i in range(len(downdate)):
                weights[i] = -downdate[i, column]
            _add_rows(raw, 0, p, downdate, counting, weights, len(downdate))
            diagonal = outside = raw[column] * scale[column] * scale[column]
            for i in range(np.uint64(k)):
                weights[i] = -factor[i, np.uint64(joiner)]
                outside -= weights[i] * weights[i]
            if outside <= SPANNED * diagonal:
                barred[joiner] = 2.0
                continue
            for i in range(np.uint64(k)):
                factor[i, np.uint64(joiner)] = factor[i, np.uint64(k)]
                factor[i, np.uint64(k)] = -weights[i]
            pivots[k] = pivot = 1.0 / np.sqrt(outside)
            signs[k], beta[k] = np.copysign(1.0, base[joiner]), 0.0
            w[k], z[k] = base[joiner] * pivot, (signs[k] - slope[joiner]) * pivot
            order[joiner], order[k] = order[k], column
            base[joiner], slope[joiner] = base[k], slope[k]
            barred[joiner] = 2.0 if barred[k] == 2.0 else 0.0  # only position k can hold a ±1
            start, own = k & ~3, scale[column]
            for c in range(np.uint64(start), np.uint64(q)):
                other = np.uint64(order[c])
                row[c] = raw[other] * scale[other] * own
            store(row, q, splat(0.0))
            _add_rows(row, start, q, factor, counting, weights, k)
            scaling, falls, rises = splat(pivot), splat(-w[k]), splat(z[k])
            for c in range(start, q, 4):
                entry = times(load(row, c), scaling)
                store(factor, k * stride + c, entry)
                store(base, c, times_plus(falls, entry, load(base, c)))
                store(slope, c, times_plus(rises, entry, load(slope, c)))
            k += 1
        _back_substitute(factor, k, z, direction, pivots)
    return False
