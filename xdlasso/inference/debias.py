"""The correction that turns a Slasso coefficient into XDlasso or Dlasso."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xdlasso._types import Floats
from xdlasso.inference.adaptive import AdaptiveFit, Correction
from xdlasso.inference.estimates import Estimates
from xdlasso.lasso.slasso import LassoFit


@dataclass(frozen=True, eq=False)
class Score:
    """What is left of a predictor's instrument once the other columns have explained what they can.

    Every array covers rows 2…n.

    Attributes:
        column: Position of the predictor in W.
        predictor: w.
        target: ζ/sd(ζ) for XDlasso, w/sd(w) for Dlasso.
        fit: The auxiliary Slasso of the target on the other columns; its penalty is μ.
        instrumented: True for XDlasso, False for Dlasso.
        correction: Adaptive tuning's, carried to any main fit that this score is paired with.
    """

    column: int
    predictor: Floats
    target: Floats
    fit: LassoFit
    instrumented: bool = True
    correction: Correction | None = None

    @property
    def values(self) -> Floats:
        """r"""
        return self.fit.residuals

    @property
    def strength(self) -> float:
        """Σrw, the divisor of both the correction and the standard error."""
        return float(self.values @ self.predictor)


def debias(main: LassoFit, scores: Sequence[Score], se: str) -> Estimates:
    """θ̂ⱼ + Σrû/Σrw for each score, with the homoskedastic or robust covariance.

    XDlasso gets adaptive tuning's corrections if the main fit or a score was made under it, so either
    penalty can be swept with the other fit held.
    """
    weights = np.array([score.values / score.strength for score in scores])
    residuals = main.residuals[1:]
    estimate = main.coef[[score.column for score in scores]] + weights @ residuals
    variances = residuals**2 if se == "robust" else np.mean(main.residuals**2)
    if correction := _correction(main, scores):
        estimate += [correction.leak(main, s.fit, s.target, s.column) / s.strength for s in scores]
        variances = variances * len(main.residuals) / correction.freedom(main)
    return Estimates(estimate, (weights * variances) @ weights.T)


def _correction(main: LassoFit, scores: Sequence[Score]) -> Correction | None:
    if not all(score.instrumented for score in scores):
        return None
    if isinstance(main, AdaptiveFit):
        return main.correction
    return next((score.correction for score in scores if score.correction), None)
