"""Slasso: minimise (1/m)·Σ(y − a − Wθ)² + λ·Σ σ̂ⱼ|θⱼ|, with σ̂ⱼ the standard deviation of column j."""

from dataclasses import dataclass

import numpy as np

from xdlasso._types import Floats, Ints
from xdlasso.lasso.design import Design
from xdlasso.lasso.path import descend, solve_path
from xdlasso.lasso.tuning import TuningCurve, cross_validate, information_curve, penalty_grid

# "cv", "1se", "bic", or the penalty itself.
Rule = str | float

_KKT_TOLERANCE = 1e-6  # as a share of the target's root mean square


@dataclass(frozen=True, eq=False)
class LassoFit:
    """One Slasso fit.

    Attributes:
        coef: θ̂ in the columns' own units.
        penalty: λ, on the paper's scale; NaN where there was nothing to select.
        curve: What the penalty was chosen from; ``None`` if it was given.
        exact: False if coordinate descent had to finish the fit.
    """

    coef: Floats
    intercept: float
    residuals: Floats
    penalty: float
    curve: TuningCurve | None = None
    exact: bool = True

    @property
    def selected(self) -> Ints:
        return np.flatnonzero(self.coef)


def slasso(
    design: Design, y: Floats, rule: Rule = "cv", exclude: int | None = None, curve: TuningCurve | None = None
) -> LassoFit:
    """Regress ``y`` on the design's columns, all but ``exclude``, with the penalty that ``rule`` gives.

    Pass the ``curve`` of an earlier fit to the same target to choose from it again.
    """
    if not isinstance(rule, str):
        return fit_at(design, y, float(rule), exclude)
    if curve is None:
        penalties = penalty_grid(design, y, exclude)
        if not len(penalties):
            return _assemble(design, y, np.zeros(design.columns), np.nan)
        curve = (information_curve if rule == "bic" else cross_validate)(design, y, penalties, exclude)
    chosen = curve.within(1.0) if rule == "1se" else curve.least
    return fit_at(design, y, float(curve.penalties[chosen]), exclude, curve)


def fit_at(
    design: Design, y: Floats, penalty: float, exclude: int | None = None, curve: TuningCurve | None = None
) -> LassoFit:
    """The fit at one penalty, checked against the optimality conditions on the rows themselves."""
    penalties = np.array([penalty])
    solution = solve_path(design, y, penalties, exclude)[0]
    fit = _assemble(design, y, solution, penalty, curve)
    target = y - y.mean() if design.intercept else y
    if kkt_violation(design, fit, exclude) <= _KKT_TOLERANCE * np.sqrt(target @ target / len(y)):
        return fit
    solution = descend(design, design.whole, target, penalties, exclude, start=solution)[0]
    return _assemble(design, y, solution, penalty, curve, exact=False)


def slasso_path(design: Design, y: Floats, penalties: Floats, exclude: int | None = None) -> list[LassoFit]:
    """The fit at each of the falling ``penalties``, from one pass along the path."""
    solutions = solve_path(design, y, penalties, exclude)
    return [_assemble(design, y, row, float(at)) for row, at in zip(solutions, penalties, strict=True)]


def kkt_violation(design: Design, fit: LassoFit, exclude: int | None = None) -> float:
    """How far the worst column is from the optimality conditions, in the units of the penalty."""
    gradient = fit.residuals @ design.standard * (2 / design.rows)
    if exclude is not None:
        gradient[exclude] = 0.0
    gaps = np.abs(gradient - fit.penalty * np.sign(fit.coef)) - fit.penalty * (fit.coef == 0)
    return float(gaps.max(initial=0.0))


def _assemble(
    design: Design,
    y: Floats,
    solution: Floats,
    penalty: float,
    curve: TuningCurve | None = None,
    exact: bool = True,
) -> LassoFit:
    # At the top of the grid the first column sits exactly on its knot; rounding must not select it.
    solution = np.where(np.abs(solution) > 1e-12 * penalty, solution, 0.0)
    coef = solution * design.inverse_sd
    centre = float(y.mean()) if design.intercept else 0.0
    intercept = centre - float(design.mean @ coef) if design.intercept else 0.0
    return LassoFit(coef, intercept, y - centre - design.standard @ solution, penalty, curve, exact)
