"""The correction that turns a Slasso coefficient into XDlasso or Dlasso."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xdlasso._types import Floats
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
    """

    column: int
    predictor: Floats
    target: Floats
    fit: LassoFit

    @property
    def values(self) -> Floats:
        """r"""
        return self.fit.residuals

    @property
    def strength(self) -> float:
        """Σrw, the divisor of both the correction and the standard error."""
        return float(self.values @ self.predictor)


def debias(main: LassoFit, scores: Sequence[Score], se: str) -> Estimates:
    """θ̂ⱼ + Σrû/Σrw for each score, with the homoskedastic or robust covariance."""
    weights = np.array([score.values / score.strength for score in scores])
    residuals = main.residuals[1:]
    estimate = main.coef[[score.column for score in scores]] + weights @ residuals
    variances = residuals**2 if se == "robust" else np.mean(main.residuals**2)
    return Estimates(estimate, (weights * variances) @ weights.T)
