"""The one shape that every diagnostic test returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class HypothesisTest:
    """A test's outcome. A small ``p_value`` is evidence against ``null``."""

    name: str
    null: str
    statistic: float
    p_value: float

    @property
    def p_text(self) -> str:
        """The p-value for a sentence, claiming no more precision than the test has."""
        return "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"

    def summary(self) -> str:
        return f"{self.name}: statistic {self.statistic:.3f}, {self.p_text}. Null hypothesis: {self.null}."
