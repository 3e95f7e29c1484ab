"""The parts of a question: its variables, its controls and its periods."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from xdlasso._checks import choice, number, settle, text, whole
from xdlasso.data.transforms import transform_key
from xdlasso.errors import XDlassoError

# The keys are stored in study files and links; the values are how they are shown.
FORMS = {"tcode": "By their codes", "levels": "Levels", "logs": "Logs"}
I2_RULES = {"codes": "Transformation codes", "test": "Bootstrap sequential test"}
MAX_OUTCOME_LAGS = 60


@dataclass(frozen=True)
class Variable:
    """A series, transformed and then scaled.

    Attributes:
        transform: A FRED-MD code from 1 to 7, or ``level``, ``diff``, ``diff2``, ``log``, ``dlog``,
            ``dlog2``, ``dpct``, ``reciprocal`` or ``neglog``. Kept as the name.
        scale: Multiplies the transformed series: 100 turns a growth rate into percent.
        label: What to call it in sentences, such as "inflation".
    """

    series: str
    transform: str | int = "level"
    scale: float = 1.0
    label: str = ""

    def __post_init__(self) -> None:
        settle(
            self,
            series=text("A series' name", self.series),
            transform=transform_key(self.transform),
            scale=number("The scale", self.scale),
            label=text("A label", self.label),
        )
        if not 1e-30 < abs(self.scale) < 1e30:
            harm = "wipe out" if abs(self.scale) < 1 else "overflow"
            raise XDlassoError(f"A scale of {self.scale:g} would {harm} {self.series}. Use 1 or 100, say.")

    @property
    def term(self) -> str:
        """Its name in tables: ``UNRATE``, or ``100*dlog(CPIAUCSL)``."""
        inner = self.series if self.transform == "level" else f"{self.transform}({self.series})"
        return inner if self.scale == 1 else f"{self.scale:.12g}*{inner}"


@dataclass(frozen=True, kw_only=True)
class Controls:
    """Which series are held fixed, and in what form. By default: all, each by its code.

    Attributes:
        form: ``tcode``; ``levels`` (untransformed) or ``logs`` (the log where the code has one). The last
            two leave out I(2) series.
        groups, names: If either is given, only these groups and these series. ``names=[]`` is no control.
        exclude, exclude_groups: Taken out again.
        outcome_lags: How many lags of the transformed outcome to add.
        i2: How I(2) series are told: by their ``codes``, or by the bootstrap sequential ``test``.
    """

    form: str = "tcode"
    groups: tuple[str, ...] | None = None
    names: tuple[str, ...] | None = None
    exclude: tuple[str, ...] = ()
    exclude_groups: tuple[str, ...] = ()
    outcome_lags: int = 0
    i2: str = "codes"

    def __post_init__(self) -> None:
        settle(
            self,
            form=choice("The controls' form", self.form, FORMS),
            groups=None if self.groups is None else _names("groups", self.groups),
            names=None if self.names is None else _names("names", self.names),
            exclude=_names("exclude", self.exclude),
            exclude_groups=_names("exclude_groups", self.exclude_groups),
            outcome_lags=whole("outcome_lags", self.outcome_lags, 0, MAX_OUTCOME_LAGS),
            i2=choice("i2", self.i2, I2_RULES),
        )


@dataclass(frozen=True)
class Period:
    """Dates of the outcome, both ends included: ``"1994"``, ``"1994-01"``, ``"1994Q1"`` or ``"1994-01-31"``.

    An end left as ``None`` reaches as far as keeps 90% of the controls. Undated data use row numbers.
    """

    start: str | None = None
    end: str | None = None
    _: KW_ONLY
    label: str = ""

    def __post_init__(self) -> None:
        settle(self, start=_date(self.start), end=_date(self.end), label=text("A label", self.label))

    @property
    def span(self) -> str:
        if self.start and self.end:
            return f"{self.start} to {self.end}"
        return f"From {self.start}" if self.start else f"Up to {self.end}" if self.end else "All dates"

    @property
    def name(self) -> str:
        return self.label or self.span


def _date(value: object) -> str | None:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    return None if value is None else text("A date", value).strip() or None


def _names(what: str, given: object) -> tuple[str, ...]:
    if isinstance(given, str):
        return (given,)
    if not isinstance(given, Iterable):
        raise XDlassoError(f"{what} cannot be {given!r}. Use a list of names.")
    return tuple(dict.fromkeys(text(f"A name in {what}", name) for name in given))
