"""The choices that turn aligned data into a test."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xdlasso._checks import choice, number, settle, whole
from xdlasso.errors import XDlassoError

# The keys are stored in study files and links; the values are how they are shown.
TUNINGS = {
    "cv": "Block cross-validation",
    "1se": "One-standard-error rule",
    "bic": "BIC",
    "adaptive": "Adaptive (this project's extension)",
}
INTERCEPTS = {"fit": "Fit an intercept", "center": "Centre once", "none": "No intercept"}
ERRORS = {"homoskedastic": "Homoskedastic", "robust": "Heteroskedasticity-robust"}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to estimate and test. `xdlasso.fit` takes the same names as keywords.

    Attributes:
        tau, c_zeta: τ and C_ζ, which give the instrument its root ρ = 1 − C_ζ/n^τ.
        tuning: How the penalties are chosen: ``cv``, ``1se``, ``bic`` or ``adaptive``. The last is this
            project's extension, and also corrects XDlasso's estimate and variance for the columns kept.
        folds: Blocks of the cross-validation.
        lam, mu: λ of the outcome's regression and μ of the auxiliary ones, on the paper's scale (twice
            glmnet's). Either one, where given, replaces what ``tuning`` would choose.
        intercept: ``fit``; ``center`` for the paper's empirical tables; ``none`` for its simulations.
        se: ``homoskedastic`` or ``robust``.
        level: Coverage of the intervals. Tests are at 1 − level.
        null: The coefficient under the null hypothesis: one value, or one for each tested predictor.
    """

    tau: float = 0.5
    c_zeta: float = 5.0
    tuning: str = "cv"
    folds: int = 10
    lam: float | None = None
    mu: float | None = None
    intercept: str = "fit"
    se: str = "homoskedastic"
    level: float = 0.95
    null: float | tuple[float, ...] = 0.0

    def __post_init__(self) -> None:
        null: object = self.null
        several = isinstance(null, list | tuple | np.ndarray)
        if not several and isinstance(null, Iterable) and not isinstance(null, str):
            raise XDlassoError(
                f"null cannot be a {type(null).__name__}. "
                "Give a number, or a list in the order of the tested predictors."
            )
        settle(
            self,
            tau=number("τ (tau)", self.tau, 0, 1),
            c_zeta=number("C_ζ (c_zeta)", self.c_zeta, 0),
            tuning=choice("tuning", self.tuning, TUNINGS),
            folds=whole("folds", self.folds, 2, 1000),
            lam=None if self.lam is None else number("λ (lam)", self.lam, 0),
            mu=None if self.mu is None else number("μ (mu)", self.mu, 0),
            intercept=choice("intercept", self.intercept, INTERCEPTS),
            se=choice("se", self.se, ERRORS),
            level=number("level", self.level, 0, 1),
            null=tuple(number("null", v) for v in np.array(null, dtype=object).flat)
            if several
            else number("null", null),
        )


def check_nulls(settings: Settings, tested: int) -> None:
    if isinstance(settings.null, tuple) and len(settings.null) != tested:
        raise XDlassoError(
            f"null has {len(settings.null)} values for {tested} tested predictors. "
            "Give a plain number, or a list with one for each."
        )
