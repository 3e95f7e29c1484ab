import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

from tests.support import shared_file
from xdlasso.errors import XDlassoError
from xdlasso.inference.kms import ivx_wald


@pytest.fixture(scope="module")
def monthly():
    return pd.read_csv(shared_file("data/kms_monthly.csv"))


def sample(seed=0, n=120):
    draws = np.random.default_rng(seed).normal(size=(n + 1, 3))
    history = pd.DataFrame(draws[:, 1:].cumsum(axis=0), columns=["a", "b"])
    return draws[1:, 0] - draws[1:, 1], history[:-1], history.iloc[-1]


@pytest.mark.parametrize(
    ("terms", "horizon", "beta", "wald", "joint"),
    [
        (["EP"], 1, [0.008825206], [4.401528], 4.401528),
        (["DP", "TBL"], 1, [0.006145163, -0.08071667], [1.818554, 1.956840], 3.643907),
        (["EP", "TBL"], 12, [0.01228849, -0.1097601], [6.383291, 3.165862], 7.614029),
    ],
)
def test_known_answers_from_the_r_package_ivx(monthly, terms, horizon, beta, wald, joint):
    y, X = monthly["Ret"].shift(-1)[:-1], monthly[terms]
    found = ivx_wald(y, X[:-1], horizon=horizon, latest=X.iloc[-1])
    assert [float(f"{value:.7g}") for value in found.beta] == beta
    assert [*found.wald, found.statistic] == pytest.approx([*wald, joint], abs=5e-7)
    assert found.p_values == pytest.approx(chi2.sf(wald, 1), abs=1e-6)
    assert found.p_value == pytest.approx(chi2.sf(joint, len(terms)), abs=1e-6)
    without_latest = ivx_wald(y, X[:-1], horizon=horizon)
    assert without_latest.beta == pytest.approx(found.beta)
    assert without_latest.wald == pytest.approx(wald, rel=1e-3)


def test_known_delta(monthly):
    y, x = monthly["Ret"].to_numpy(), monthly["EP"].to_numpy()
    assert ivx_wald(y[1:], x[:-1], latest=x[-1]).delta == pytest.approx([-0.758859], abs=5e-7)


def test_size_holds_where_least_squares_fails():
    shocks, other = np.random.default_rng(1).normal(size=(2, 500, 251))
    outcomes, walks = (-0.95 * shocks + 0.31 * other)[:, 1:], lfilter([1], [1, -1], shocks)[:, :-1]
    pairs = list(zip(outcomes, walks, strict=True))
    assert 0.025 < np.mean([ivx_wald(y, x).p_value < 0.05 for y, x in pairs]) < 0.09
    assert np.mean([250 * np.corrcoef(y, x)[0, 1] ** 2 > 3.84 for y, x in pairs]) > 0.2


def test_units_and_order_do_not_matter():
    y, X, latest = sample()
    units = pd.Series({"a": 1e9, "b": 1e-9})
    found = ivx_wald(y, X, horizon=3, latest=latest)
    other = ivx_wald(100 * y + 5, (X * units)[["b", "a"]], horizon=3, latest=latest * units)
    assert other.beta[::-1] * units.to_numpy() == pytest.approx(100 * found.beta)
    assert [*other.wald[::-1], other.statistic] == pytest.approx([*found.wald, found.statistic])
    assert other.delta[::-1] == pytest.approx(found.delta)


def test_tidy_and_summary():
    y, X, _ = sample()
    found = ivx_wald(pd.Series(y, index=range(1, 121)), X, horizon=6)
    table = found.tidy()
    assert list(table.columns) == ["term", "horizon", "estimate", "std_error", "wald", "p_value", "delta"]
    assert table[["term", "horizon"]].to_numpy().tolist() == [["a", 6], ["b", 6]]
    assert f"Wald = {found.statistic:.3f} on 2 df" in found.summary()
    assert "paired by position" in found.summary()


Y, X, _ = sample()


@pytest.mark.parametrize(
    ("y", "predictors", "options", "message"),
    [
        (Y[1:], X, {}, "as many rows"),
        (Y[:19], X[:19], {}, "at least 20 observations here and has 19"),
        (Y, X, {"horizon": 61}, "from 1 to 60"),
        (Y, X, {"latest": 1.0}, r"one value for each predictor \(2\)"),
        (Y, X, {"latest": [1.0, np.nan]}, "missing"),
        (Y, X.assign(c=0.1), {}, "c is constant"),
        (0 * Y, X, {}, "The outcome is constant"),
        (Y, X.assign(c=X.a - X.b), {}, "exact combination"),
        (Y, X.assign(c=Y), {}, "fit the outcome exactly"),
        (Y, X.assign(c=1.01**X.index), {}, "c follows exactly"),
        (Y, X.assign(c=X.index % 12 == 0), {"horizon": 12}, "seasonal dummy"),
        (Y, X.set_axis(pd.period_range("2000-01", periods=120, freq="M")[::-1]), {}, "time order"),
    ],
)
def test_refusals(y, predictors, options, message):
    with pytest.raises(XDlassoError, match=message):
        ivx_wald(y, predictors, **options)
