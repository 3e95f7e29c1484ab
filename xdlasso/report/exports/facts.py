"""What a reader needs to repeat a result: its data, every choice, the version and the citation."""

from xdlasso._version import __version__
from xdlasso.data.transforms import TRANSFORMS
from xdlasso.inference.settings import ERRORS, INTERCEPTS, TUNINGS
from xdlasso.report.document import Document
from xdlasso.study.parts import FORMS, I2_RULES, Period, Variable
from xdlasso.study.study import Study

CITATION = (
    "Gao, Z., Lee, J. H., Mei, Z. and Shi, Z. (2026). LASSO Inference for High Dimensional Predictive "
    "Regressions. Journal of Econometrics, 255."
)


def all_facts(document: Document) -> list[tuple[str, str]]:
    found = []
    if panel := document.panel:
        options = ", ".join(f"{k}={v!r}" for k, v in (document.reading or {}).items() if v is not None)
        found += [
            ("Data", panel.describe()),
            ("Vintage", panel.vintage or "not stated"),
            ("Digest (SHA-256)", panel.digest),
            ("Read with", options),
            ("Data credit", panel.credit),
        ]
    found += choices(document.study).items() if document.study else ()
    found += [*document.facts, ("Software", f"xdlasso {__version__}"), ("Method", CITATION)]
    return [(name, str(value)) for name, value in found if value != ""]


def choices(study: Study) -> dict[str, str]:
    """Every choice of a study in words. One that was not made is empty."""
    controls, settings = study.controls, study.settings
    chosen = [*(f"group {name}" for name in controls.groups or ()), *(controls.names or ())]
    everything = controls.groups is None and controls.names is None
    nulls = settings.null if isinstance(settings.null, tuple) else (settings.null,)
    return {
        "Data steps": "; ".join(step.describe() for step in study.steps),
        "Outcome": _variable(study.outcome),
        "Predictors": "; ".join(map(_variable, study.predictors)),
        "Controls": "All other series" if everything else ", ".join(chosen) or "None",
        "Controls left out": ", ".join([*(f"group {g}" for g in controls.exclude_groups), *controls.exclude]),
        "Form of the controls": FORMS[controls.form],
        "I(2) series told by": I2_RULES[controls.i2],
        "Lags of the outcome": str(controls.outcome_lags),
        "Periods": "; ".join(map(_period, study.periods)),
        "Dates left out": "; ".join(map(_period, study.leave_out)),
        "Instrument": f"τ = {settings.tau:.12g}, C_ζ = {settings.c_zeta:.12g}",
        "Tuning": f"{TUNINGS[settings.tuning]}" + f", {settings.folds} folds" * (settings.tuning != "bic"),
        "Fixed penalties": ", ".join(
            f"{symbol} = {value!r}" for symbol, value in (("λ", settings.lam), ("μ", settings.mu)) if value
        ),
        "Intercept": INTERCEPTS[settings.intercept],
        "Standard errors": ERRORS[settings.se],
        "Confidence level": f"{100 * settings.level:.12g}%",
        "Null value": ", ".join(f"{null:.12g}" for null in nulls),
    }


def _variable(variable: Variable) -> str:
    scale = f", times {variable.scale:.12g}" if variable.scale != 1 else ""
    return f"{variable.series} ({TRANSFORMS[str(variable.transform)].label}{scale})"


def _period(period: Period) -> str:
    return f"{period.label} ({period.span})" if period.label else period.span
