"""The result of one fit."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from xdlasso._checks import choice
from xdlasso._types import Floats
from xdlasso.errors import XDlassoError
from xdlasso.inference.adaptive import ADAPTIVE
from xdlasso.inference.debias import Score
from xdlasso.inference.estimates import Estimates, WaldTest, critical_value, two_sided_p
from xdlasso.inference.settings import Settings
from xdlasso.lasso.slasso import LassoFit

METHODS = ("XDlasso", "Dlasso", "IVX")
TIDY_COLUMNS = ["method", "term", "estimate", "std_error", "t", "p_value", "ci_low", "ci_high"]


class Summary(str):
    """Text that a notebook shows as HTML."""

    _html: str

    @classmethod
    def of(cls, heading: str, table: pd.DataFrame, remarks: Sequence[str]) -> "Summary":
        digits = "{:.4g}".format
        summary = cls(
            "\n".join([heading, "", table.to_string(index=False, float_format=digits), "", *remarks])
        )
        summary._html = "".join(
            [
                f"<p><strong>{html.escape(heading)}</strong></p>",
                table.to_html(index=False, float_format=digits, border=0),
                *(f"<p>{html.escape(remark)}</p>" for remark in remarks),
            ]
        )
        return summary

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        # These classes keep MathJax from reading $ in a series' name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{self._html}</div>'


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """XDlasso, Dlasso and IVX estimates of the tested coefficients.

    Attributes:
        terms: The tested predictors.
        names: All columns of W.
        rho: The instrument's root.
        estimates: By method: ``.estimate``, ``.std_error`` and ``.covariance``, in the order of ``terms``.
        lasso: The outcome's Slasso: ``.coef``, ``.intercept``, ``.residuals``, ``.penalty`` (λ), ``.curve``.
        scores: For XDlasso and Dlasso, one a term: ``.values`` (r) and ``.fit``, whose penalty is μ.
        notes: Anything that was left out or done differently.
    """

    terms: tuple[str, ...]
    names: tuple[str, ...]
    settings: Settings
    rho: float
    estimates: Mapping[str, Estimates]
    lasso: LassoFit
    scores: Mapping[str, Sequence[Score]]
    notes: tuple[str, ...] = ()

    @property
    def n(self) -> int:
        return len(self.lasso.residuals)

    @property
    def p(self) -> int:
        return len(self.names)

    @property
    def null(self) -> Floats:
        """Each tested coefficient's value under the null hypothesis."""
        return np.broadcast_to(np.asarray(self.settings.null, dtype=float), len(self.terms))

    def tidy(self) -> pd.DataFrame:
        """One row for each method and term. ``t`` and ``p_value`` test the null value, two-sided."""
        return pd.DataFrame(self.records(), columns=TIDY_COLUMNS)

    def records(self) -> list[tuple[str, str, float, float, float, float, float, float]]:
        """The rows of `tidy`, without the frame."""
        z, rows = critical_value(self.settings.level), []
        for method in METHODS:
            found = self.estimates[method]
            for term, value, error, null in zip(
                self.terms, found.estimate, found.std_error, self.null, strict=True
            ):
                t = (value - null) / error
                rows.append(
                    (method, term, value, error, t, two_sided_p(t), value - z * error, value + z * error)
                )
        return rows

    def wald(
        self, R: ArrayLike | None = None, q: ArrayLike | None = None, *, method: str = "XDlasso"
    ) -> WaldTest:
        """The joint test of Rθ = q, where θ holds the tested coefficients in the order of ``terms``.

        Without ``R``, tests that every one equals ``q``, or its null value. With ``R``, ``q`` defaults to 0.
        """
        found = self.estimates[choice("method", method, METHODS)]
        labels = [R.columns] if isinstance(R, pd.DataFrame) else []
        labels += [given.index for given in (R, q if R is None else None) if isinstance(given, pd.Series)]
        if any(set(each) & set(self.terms) and tuple(each) != self.terms for each in labels):
            raise XDlassoError(
                f"R and q are read by position. Put their labels in the order {', '.join(self.terms)}."
            )
        if R is None:
            return found.wald(np.eye(len(self.terms)), self.null if q is None else q)
        return found.wald(R, 0.0 if q is None else q)

    def selected(self) -> pd.DataFrame:
        """The columns that the outcome's Slasso kept, with their shrunken coefficients."""
        kept = self.lasso.selected
        return pd.DataFrame({"term": [self.names[j] for j in kept], "coefficient": self.lasso.coef[kept]})

    def summary(self) -> Summary:
        """The estimates and how they were made: text, and HTML in a notebook."""
        chosen = self.settings
        mus = ", ".join(f"{score.fit.penalty:.4g}" for score in self.scores["XDlasso"])
        remarks = [
            f"Null value {', '.join(f'{null:g}' for null in self.null)}; {100 * chosen.level:g}% intervals; "
            f"{chosen.se} errors; intercept: {chosen.intercept}.",
            f"τ = {chosen.tau:g}, C_ζ = {chosen.c_zeta:g}, ρ = {self.rho:.4f}; "
            f"λ = {self.lasso.penalty:.4g} ({'given' if chosen.lam else chosen.tuning}) keeps "
            f"{len(self.lasso.selected)} columns"
            + (f"; XDlasso's μ = {mus} ({'given' if chosen.mu else chosen.tuning})." if self.p > 1 else "."),
            "Read XDlasso: Dlasso is invalid for a persistent predictor, and IVX holds no control fixed.",
        ]
        if chosen.tuning == ADAPTIVE:
            remarks.append(
                "Adaptive tuning also corrects XDlasso's estimate and variance for the columns kept. It is "
                "this project's extension, with simulation evidence and no theorem."
            )
        if len(self.terms) > 1:
            try:
                remarks.append(f"Joint XDlasso test: {self.wald().summary()}.")
            except XDlassoError as error:
                remarks.append(str(error))
        return Summary.of(f"XDlasso: n = {self.n}, p = {self.p}", self.tidy(), [*remarks, *self.notes])

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()
