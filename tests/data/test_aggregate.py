import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.panels import make_panel
from tests.support import shared_file
from xdlasso import XDlassoError
from xdlasso.data.panel import Panel
from xdlasso.data.steps import Aggregate

nan = np.nan


def daily(start, end, freq="B", without=()):
    days = pd.date_range(start, end, freq=freq).to_period("D")
    data = pd.DataFrame({"x": days.day.astype(float)}, days)
    return Panel(data.drop(pd.period_range(*without, freq="D"), errors="ignore") if without else data)


def monthly(panel, how):
    return {
        str(date): value for date, value in Aggregate("monthly", how).apply(panel).data["x"].dropna().items()
    }


@given(st.integers(0, 999), st.integers(1, 12), st.sampled_from(["mean", "last", "sum"]))
def test_quarters_agree_with_numpy(seed, month, how):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=20 + seed % 3)
    values[rng.integers(len(values))] = nan
    result = Aggregate("quarterly", how).apply(make_panel(f"2000-{month:02d}", x=values)).data["x"]
    quarters = np.full(36, nan)
    quarters[month - 1 : month - 1 + len(values)] = values
    rows = quarters.reshape(12, 3)
    expected = {"mean": rows.mean(axis=1), "last": rows[:, 2], "sum": rows.sum(axis=1)}[how]
    np.testing.assert_allclose(result.reindex(pd.period_range("2000Q1", "2002Q4", freq="Q")), expected)


def test_incomplete_periods_are_reported():
    panel = Aggregate("annual", "sum").apply(make_panel("1999Q4", x=[1] * 10, y=[1] * 6 + [nan] + [1] * 3))
    np.testing.assert_array_equal(panel.data, [[4, 4], [4, nan]])
    assert panel.notes[1:] == (
        "Left out 2 incomplete years: 1999 and 2002.",
        "Left 1 value empty where a series lacks part of the year: in y; at 2001.",
    )


@pytest.mark.parametrize("how", ["mean", "last", "sum"])
def test_trading_days_agree_with_pandas(how):
    vix = pd.read_csv(
        shared_file("data/fred_old_VIXCLS_daily.csv"), index_col=0, parse_dates=True, na_values="."
    )
    vix = vix.loc[:"2015-06-15"]
    panel = Aggregate("monthly", how).apply(Panel(vix.to_period("D")))
    expected = vix.resample("ME").agg(how).to_period("M").loc[:"2015-05"]
    pd.testing.assert_frame_equal(panel.data, expected)
    assert "2015-06" in panel.notes[-1]


@pytest.mark.parametrize(
    ("panel", "how", "months"),
    [
        (daily("2024-01-02", "2024-03-29"), "mean", [1, 2, 3]),  # New Year's Day; March ends on a weekend
        (daily("2024-01-03", "2024-03-28"), "mean", [2]),
        (daily("2024-01-20", "2024-03-28"), "last", [1, 2]),
        (daily("2024-01-01", "2024-03-31", without=("2024-02-09", "2024-02-16")), "sum", [1, 2, 3]),
        (daily("2024-01-01", "2024-03-31", without=("2024-02-05", "2024-02-20")), "mean", [1, 3]),
        (daily("2024-01-01", "2024-03-31", without=("2024-02-05", "2024-02-20")), "last", [1, 2, 3]),
        (daily("2024-01-01", "2024-03-31", without=("2024-02-15", "2024-02-29")), "last", [1, 3]),
        (daily("2024-07-01", "2024-09-30", without=("2024-09-01", "2024-09-20")), "last", [7, 8, 9]),
        (daily("2024-01-02", "2024-03-30", "D"), "mean", [2]),
        (daily("2024-01-01", "2024-03-31", "D", without=("2024-02-05", "2024-02-05")), "sum", [1, 3]),
    ],
)
def test_which_months_of_daily_data_are_whole(panel, how, months):
    assert list(monthly(panel, how)) == [f"2024-{month:02d}" for month in months]


def test_a_listed_holiday_may_end_the_month():
    panel = daily("2021-04-01", "2021-05-31")
    assert monthly(Panel(panel.data.mask(panel.data == 31)), "last") == {"2021-04": 30, "2021-05": 28}


def test_a_week_belongs_to_the_month_it_ends_in():
    saturdays = make_panel(pd.Period("2024-01-13", "W-SAT"), x=[1] * 14)
    assert monthly(saturdays, "sum") == {"2024-02": 4, "2024-03": 5}


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        (make_panel("2000", x=[1, 2]), "annual, so it cannot be made quarterly"),
        (make_panel("2000-02", x=[1, 2, 3]), "no whole quarter"),
        (Panel(pd.DataFrame({"x": [1.0]})), "no dates"),
    ],
)
def test_refusals(panel, message):
    with pytest.raises(XDlassoError, match=message):
        Aggregate("quarterly").apply(panel)
