"""Small panels for tests."""

import pandas as pd

from xdlasso.data.panel import Panel


def make_panel(start, **series):
    """The frequency is that of ``start``: "2000-01" is monthly, "2000Q1" quarterly."""
    data = pd.DataFrame(series, dtype=float)
    return Panel(data.set_axis(pd.period_range(pd.Period(start), periods=len(data))))
