"""Reading the files that economists have into a `Panel`."""

import io
from pathlib import Path
from typing import Any

import pandas as pd

from xdlasso.data.catalog import annotate, vintage_in_name
from xdlasso.data.panel import Panel


def read_panel(source: Any, *, name: str | None = None) -> Panel:
    """Read an official FRED-MD or FRED-QD file, or a CSV of monthly or quarterly dates and series."""
    if isinstance(source, str | Path):
        name, source = name or Path(source).name, Path(source).read_bytes()
    content = source if isinstance(source, bytes) else source.read()
    table = pd.read_csv(io.BytesIO(content), index_col=0, float_precision="round_trip").dropna(how="all")
    labels = table.index.str.lower().str.strip(":")
    codes = {key: int(code) for _, row in table[labels == "transform"].iterrows() for key, code in row.items()}
    data = table[~labels.isin(["transform", "factors"])].astype(float)
    dates = pd.to_datetime(data.index)
    data.index = dates.to_period("M" if (dates[1] - dates[0]).days < 40 else "Q").rename("date")
    name = name or "data"
    panel = Panel(data, codes=codes, source=name, vintage=vintage_in_name(name) if codes else None)
    return annotate(panel, official=bool(codes))
