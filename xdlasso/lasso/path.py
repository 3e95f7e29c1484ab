"""Solutions and validation errors along a grid of penalties, with a safety net under the kernel.

Penalties are on the paper's scale, twice glmnet's and scikit-learn's. Coefficients here belong to the
design's standardised columns.
"""

import threading
import warnings

import numpy as np

from xdlasso._threads import thread_map
from xdlasso._types import Floats, Ints
from xdlasso.errors import XDlassoError
from xdlasso.lasso.design import Design, Training
from xdlasso.lasso.kernel import padded, trace

_NOTHING, _NO_ROWS = np.zeros(0), np.zeros((0, 0))
_THREADED_WORK = 4_000_000  # p·min(m, p)² above which a fold is worth a thread
_KEPT_SCRATCH = 1_000_000  # numbers of scratch space that a thread keeps between fits
_local = threading.local()


def solve_path(design: Design, y: Floats, penalties: Floats, exclude: int | None = None) -> Floats:
    """One row of coefficients for each of the falling ``penalties``, fitted on all rows."""
    target = y - y.mean() if design.intercept else y
    solutions = np.zeros((len(penalties), design.columns))
    cross = target @ design.standard
    if _trace(design.whole, cross, exclude, penalties, solutions, _NOTHING, _NOTHING):
        return solutions
    return descend(design, design.whole, target, penalties, exclude)


def validation_errors(design: Design, y: Floats, penalties: Floats, exclude: int | None = None) -> Floats:
    """Each block's sum of squared errors at each penalty, predicted from the other blocks."""
    folds = design.folds
    targets = np.tile(y - y.mean() if design.intercept else y, (len(folds), 1))
    held_targets = []
    for target, fold in zip(targets, folds, strict=True):
        if design.intercept:
            target -= (target.sum() - target[fold.block].sum()) / fold.rows
        held_targets.append(target[fold.block].copy())
        target[fold.block] = 0.0
    crosses = targets @ design.standard
    errors = np.empty((len(folds), len(penalties)))

    def validate(number: int) -> None:
        fold, held = folds[number], held_targets[number]
        if not _trace(fold, crosses[number], exclude, penalties, _NO_ROWS, held, errors[number]):
            solutions = descend(design, fold, np.delete(targets[number], fold.block), penalties, exclude)
            errors[number] = ((solutions @ fold.held_out[:, : len(held)] - held) ** 2).sum(axis=1)

    heavy = design.columns * min(design.rows, design.columns) ** 2 > _THREADED_WORK
    thread_map(validate, range(len(folds)), workers=None if heavy else 1)
    return errors


def descend(
    design: Design,
    training: Training,
    target: Floats,
    penalties: Floats,
    exclude: int | None,
    start: Floats | None = None,
) -> Floats:
    """The same solutions by scikit-learn's coordinate descent, for where ties break the exact path."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import lasso_path

    usable = _usable(training, exclude)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # judged below instead
        _, coefficients, gaps = lasso_path(
            design.training_rows(training)[:, usable],
            target,
            alphas=penalties / 2,
            coef_init=None if start is None else start[usable],
            tol=1e-12,
            max_iter=100_000,
        )
    if gaps.max() > 1e-6 * np.mean(target**2):
        raise XDlassoError(
            "The LASSO could not be solved accurately, because some columns are almost exact combinations "
            "of others. Leave out near-duplicate controls, difference them, or use a larger penalty."
        )
    solutions = np.zeros((len(penalties), design.columns))
    solutions[:, usable] = coefficients.T
    return solutions


def _usable(training: Training, exclude: int | None) -> Ints:
    usable = training.weight > 0
    if exclude is not None:
        usable[exclude] = False
    return usable.nonzero()[0]


def _trace(
    training: Training,
    cross: Floats,
    exclude: int | None,
    penalties: Floats,
    solutions: Floats,
    held_target: Floats,
    errors: Floats,
) -> bool:
    order, weight, rows = _usable(training, exclude), training.weight, training.rows
    return bool(
        trace(
            training.gram,
            training.downdate,
            weight * rows**-0.5,
            cross * weight / rows,
            order,
            penalties / 2,
            _scratch(min(rows, len(order)), padded(len(weight))),
            solutions,
            training.held_out,
            held_target,
            errors,
        )
    )


def _scratch(rows: int, stride: int) -> Floats:
    """Space for the Cholesky factor that starts on a cache line. Reusing it saves page faults."""
    size = rows * stride
    space = getattr(_local, "space", None)
    if space is None or len(space) < size:
        space = np.zeros(size + 8)
        space = space[-space.ctypes.data % 64 // 8 :]
        if size <= _KEPT_SCRATCH:
            _local.space = space
    return space[:size].reshape(rows, stride)
