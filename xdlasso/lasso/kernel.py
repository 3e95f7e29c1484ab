"""The one compiled entry point: the exact path of each fold, and its errors on the block held out.

It reads whole vectors past the end of its inputs, so those must come from `with_slack`.
"""

import math

import numpy as np

from xdlasso._compile import compiled, is_ready
from xdlasso._types import Floats, Ints
from xdlasso.lasso.factor import clear, subtract_rows
from xdlasso.lasso.homotopy import VECTORS, follow
from xdlasso.lasso.lanes import Lanes, Pointer, ahead, any_above, helper, load, pointer, splat, store

TILE = 8  # levels that are validated together


def is_compiled() -> bool:
    """False if the first fit will have to compile the kernel, which takes a few seconds."""
    return is_ready(trace)


def with_slack(*shape: int) -> Floats:
    """An empty array that is followed in memory by four zeros."""
    size = math.prod(shape)
    memory = np.empty(size + 4)
    memory[size:] = 0.0
    return memory[:size].reshape(shape)


def workspace(columns: int, rows: int, pending: int) -> Floats:
    """Scratch space for `trace`, for blocks of up to ``pending`` rows that are still in the Gram matrix.

    Rows start on a cache line and take an odd number of them, so a column's entries do not evict each other.
    """
    count, stride = VECTORS + min(rows, columns), 8 * ((max(columns, pending) + 11) // 8 | 1)
    memory = np.empty(count * stride + 8)
    start = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[start : start + count * stride].reshape(count, stride)


@helper
def _validate(
    solutions: Pointer,
    width: int,
    mean: Pointer,
    centre: float,
    held: Pointer,
    target: Pointer,
    size: int,
    p: int,
    used: Pointer,
    errors: Pointer,
) -> None:
    """Sums of squared errors on ``size`` rows at eight levels, over the columns ``used`` at any of them."""
    count, zero = 0, splat(0.0)
    start_a = start_b = splat(centre)
    for column in range(p):
        a, b = load(solutions, column * width), load(solutions, column * width + 4)
        if any_above(a, zero) | any_above(zero, a) | any_above(b, zero) | any_above(zero, b):
            start_a, start_b = start_a - splat(mean[column]) * a, start_b - splat(mean[column]) * b
            used[count] = column
            count += 1
    sum_a = sum_b = zero
    t = 0
    while t < size:  # four rows at a time; past the end, row t stands in and counts for nothing
        t1, t2, t3 = t + (t + 1 < size), t + 2 * (t + 2 < size), t + 3 * (t + 3 < size)
        a0 = a1 = a2 = a3 = start_a
        b0 = b1 = b2 = b3 = start_b
        for i in range(count):
            a, b, x = (
                load(solutions, used[i] * width),
                load(solutions, used[i] * width + 4),
                ahead(held, used[i]),
            )
            x0, x1, x2, x3 = splat(x[t * p]), splat(x[t1 * p]), splat(x[t2 * p]), splat(x[t3 * p])
            a0, a1, a2, a3 = a0 + x0 * a, a1 + x1 * a, a2 + x2 * a, a3 + x3 * a
            b0, b1, b2, b3 = b0 + x0 * b, b1 + x1 * b, b2 + x2 * b, b3 + x3 * b
        sum_a, sum_b = _add_squares(sum_a, sum_b, a0, b0, target[t], t < size)
        sum_a, sum_b = _add_squares(sum_a, sum_b, a1, b1, target[t1], t1 > t)
        sum_a, sum_b = _add_squares(sum_a, sum_b, a2, b2, target[t2], t2 > t)
        sum_a, sum_b = _add_squares(sum_a, sum_b, a3, b3, target[t3], t3 > t)
        t += 4
    store(errors, 0, sum_a)
    store(errors, 4, sum_b)


@helper
def _add_squares(
    sum_a: Lanes, sum_b: Lanes, a: Lanes, b: Lanes, actual: float, counts: bool
) -> tuple[Lanes, Lanes]:
    a, b = a - splat(actual), b - splat(actual)
    return (sum_a + a * a, sum_b + b * b) if counts else (sum_a, sum_b)


@compiled
def trace(
    standard: Floats,
    target: Floats,
    cross: Floats,
    centres: Floats,
    edges: Ints,
    grams: Floats,
    means: Floats,
    weights: Floats,
    first: int,
    last: int,
    exclude: int,
    levels: Floats,
    steps: int,
    space: Floats,
    order: Ints,
    solutions: Floats,
    errors: Floats,
) -> None:
    """Fit folds ``first`` to ``last`` − 1 at each of the positive, falling ``levels``.

    Args:
        standard, target, cross: The design's columns, the target, and their products over all rows.
        centres: The target's mean over each fold's training rows; zero without an intercept.
        edges, grams, means, weights: Those of `Folds`.
        exclude: A column that may not join, or −1.
        steps: After so many knots a path is given up, and its first error is NaN.
        space, order: Scratch space: a `workspace`, and p integers. What they hold does not matter.
        solutions: Receives the last fold's coefficients, one row a column and one entry a level.
        errors: Receives each fold's sums of squared errors. Its rows and those of ``solutions`` are
            filled out to a multiple of `TILE`.
    """
    (n, p), stride, width = standard.shape, space.shape[1], solutions.shape[1]
    base, columns, found = pointer(space), pointer(order), pointer(solutions)
    for fold in range(first, last):
        start, centre = pointer(edges)[fold], pointer(centres)[fold]
        size = pointer(edges)[fold + 1] - start
        held, held_target = ahead(pointer(standard), start * p), ahead(pointer(target), start)
        mean, scale = ahead(pointer(means), fold * p), ahead(pointer(weights), fold * p)
        gram, pending = (ahead(pointer(grams), fold * p * p), 0) if len(grams) > 1 else (pointer(grams), size)

        clear(base, VECTORS * stride)
        clear(found, p * width)
        subtract_rows(base, np.int64(0), p, held, p, held_target, size)
        q = np.int64(0)
        for c in range(p):
            if scale[c] > 0.0 and c != exclude:
                columns[q] = c
                base[q] = ((pointer(cross)[c] + base[c]) / (n - size) - centre * mean[c]) * scale[c]
                q += 1
        reached = follow(
            gram, held, pending, mean, scale, n - size, p, columns, q,
            pointer(levels), levels.size, steps, base, stride, found, width,
        )  # fmt: skip
        squares, at = ahead(pointer(errors), fold * width), 0
        while at < width:
            _validate(
                ahead(found, at), width, mean, centre, held, held_target, size, p, columns, ahead(squares, at)
            )
            at += TILE
        if not reached:
            squares[0] = np.nan
