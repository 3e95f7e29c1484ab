"""Any result as plain content, from which every export is made. All text here is plain and unescaped."""

from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from xdlasso.data.panel import Panel
from xdlasso.study.study import Study


@dataclass(frozen=True, eq=False)
class Section:
    """A heading, how to read what follows, then figures and a table."""

    heading: str
    text: str = ""
    figures: tuple[go.Figure, ...] = ()
    table: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Document:
    """What a page or a command found.

    Attributes:
        name: Stem of the files made from it, such as ``screen``.
        summary: The finding, one paragraph each.
        sections: The first one with a table holds the main table.
        facts: What else is needed to repeat it, as (name, value): seeds, replications, a command line.
            The data's vintage and digest, the study's settings, the version and the citation are added.
        script: Python statements that repeat the main table and leave it in ``table``. They may use
            ``xdlasso`` and, where given below, ``panel`` and ``study``. Write values with ``repr``.
        panel, study: The data as loaded and the question, where the result has them.
    """

    name: str
    title: str
    summary: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    sections: tuple[Section, ...] = ()
    facts: tuple[tuple[str, str], ...] = ()
    script: str = ""
    panel: Panel | None = None
    study: Study | None = None
