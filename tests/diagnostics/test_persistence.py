import re
import tracemalloc

import numpy as np
import pytest
from statsmodels.tsa import stattools
from statsmodels.tsa.adfvalues import mackinnonp

from tests.support import ROOT
from xdlasso._roots import cube_root
from xdlasso.diagnostics.persistence import adf_p_values, looks_i2, persistence, suggest_code
from xdlasso.diagnostics.series import longest_run
from xdlasso.diagnostics.unit_root import adf, kpss, mackinnon_p
from xdlasso.errors import XDlassoError

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "ignore::FutureWarning", "ignore:The test statistic is outside"
)


def integrated(rng, shape, order):
    x = rng.normal(size=shape)
    for _ in range(order):
        x = x.cumsum(axis=0)
    return x


def test_cube_root_is_exact_at_perfect_cubes():
    for root in range(1, 200):
        assert (cube_root(root**3 - 1), cube_root(root**3)) == (root - 1, root)


@pytest.mark.parametrize("trend", [True, False])
@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize(("n", "lags"), [(10, 2), (64, 4), (1000, 10)])
def test_adf_and_kpss_match_statsmodels(rng, n, lags, order, trend):
    x, regression = integrated(rng, n, order), "ct" if trend else "c"
    ours = adf(x, trend=trend)
    expected = stattools.adfuller(x, maxlag=lags, regression=regression, autolag=None)[:3]
    assert (ours.statistic, ours.p_value, ours.lags) == pytest.approx(expected, rel=1e-7, abs=1e-12)
    ours = kpss(x, trend=trend)
    assert (ours.statistic, ours.p_value, ours.lags) == pytest.approx(stattools.kpss(x, regression)[:3])


@pytest.mark.parametrize("trend", [True, False])
def test_p_values_match_statsmodels_on_every_branch(trend):
    for statistic in np.linspace(-20, 4, 97):
        expected = mackinnonp(statistic, "ct" if trend else "c")
        assert mackinnon_p(statistic, trend=trend) == pytest.approx(expected, rel=1e-9, abs=0)


def test_slope_and_autocorrelations(rng):
    x = 50 + integrated(rng, 200, 1)
    found = persistence(x)
    assert found.n == 200
    assert found.ar1 == pytest.approx(np.polyfit(x[:-1], x[1:], 1)[0])
    assert found.autocorrelations == pytest.approx(stattools.acf(x, nlags=36)[1:])
    assert len(persistence(x[:40]).autocorrelations) == 10


def test_known_answers_on_the_papers_sample(fred_md):
    sample = fred_md.loc["1/1/1960":"4/1/2025"]
    unemployment = persistence(sample["UNRATE"])
    assert (unemployment.ar1, unemployment.adf.p_value) == pytest.approx((0.968, 0.073), abs=5e-4)
    assert persistence(-np.log(sample["S&P PE ratio"])).adf.p_value == pytest.approx(0.0715, abs=5e-5)


def test_kpss_says_when_its_table_runs_out(rng):
    found = [persistence(x).kpss for x in integrated(rng, (80, 60), 0).T]
    assert {test.p_text for test in found if test.statistic < 0.119} == {"p > 0.10"}
    assert {test.p_text[:3] for test in found if 0.119 < test.statistic < 0.216} == {"p ="}
    assert "KPSS test: statistic" in (text := persistence(integrated(rng, 500, 2)).summary())
    assert "p < 0.01. Null hypothesis: the series is stationary" in text


def test_all_columns_match_statsmodels_on_real_levels(fred_md):
    levels = fred_md.loc["1/1/1960":"4/1/2025"].dropna(axis=1).to_numpy()[:, ::2]
    expected = [stattools.adfuller(x, 9, "ct", None)[1] for x in levels.T]
    assert adf_p_values(levels) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("scale", "origin"), [(1e-200, 0), (-1e200, 0), (1, 1e8)])
def test_units_and_origin_do_not_matter(rng, scale, origin):
    walks = integrated(rng, (150, 70), 1)
    moved = scale * walks + origin
    assert adf_p_values(moved) == pytest.approx(adf_p_values(walks), abs=1e-6)
    assert persistence(moved[:, 0]).kpss.statistic == pytest.approx(persistence(walks[:, 0]).kpss.statistic)


def test_undefined_columns_are_nan_and_leave_the_rest_alone(rng):
    t, walk = np.arange(120.0), integrated(rng, 120, 1)
    patterns = [0 * t, 0.1 + 0 * t, 1e6 + 0.1 * t, t**2, 1.01**t, t % 4 == 0, t == 119, t == 0]
    holes = [np.where(t == 7, value, walk) for value in (np.nan, np.inf)]
    matrix = np.column_stack([*patterns, *holes, walk])
    before = matrix.copy()
    p_values = adf_p_values(matrix)
    assert np.isnan(p_values[:-1]).all()
    assert p_values[-1] == pytest.approx(persistence(walk).adf.p_value)
    np.testing.assert_array_equal(matrix, before)
    assert adf_p_values(matrix[:, :0]).shape == (0,)


def test_many_columns_take_less_memory_than_the_data(rng):
    matrix = rng.normal(size=(800, 2000))
    tracemalloc.start()
    adf_p_values(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < matrix.nbytes


@pytest.mark.parametrize("test", [persistence, looks_i2, suggest_code])
@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1.0, 3.0, 2.0], r"at least \d+ observations and has 3"),
        (np.full(50, 0.1), r"at least \d+ observations that vary"),
        (np.linspace(1, 2, 50), "exact pattern"),
        (np.ones((50, 2)), "one series"),
        (["a"] * 50, "real numbers"),
    ],
)
def test_refusals(test, x, message):
    with pytest.raises(XDlassoError, match=message):
        test(x)


def test_missing_values_and_short_matrices_are_refused(rng):
    with pytest.raises(XDlassoError, match="the first in row 50"):
        persistence([*rng.normal(size=50), np.nan])
    with pytest.raises(XDlassoError, match="at least 10 observations and has 9"):
        adf_p_values(rng.normal(size=(9, 3)))


@pytest.mark.parametrize(("n", "order", "least", "most"), [(400, 2, 0.8, 1), (400, 1, 0, 0), (30, 1, 0, 0.1)])
def test_looks_i2_spares_short_random_walks(rng, n, order, least, most):
    assert least <= np.mean([looks_i2(x) for x in integrated(rng, (n, 100), order).T]) <= most


@pytest.mark.parametrize("code", range(1, 7))
def test_suggested_code_recovers_the_recipe(rng, code):
    series = integrated(rng, (400, 30), (code - 1) % 3)
    series = (series - series.mean(axis=0)) / series.std(axis=0)
    levels = np.exp(series) if code > 3 else series
    assert np.mean([suggest_code(x)[0] == code for x in levels.T]) >= 0.75


def test_positive_series_with_even_shocks_get_no_logs(rng):
    code, reason = suggest_code(20 + (1 + rng.normal(size=400)).cumsum())
    assert code == 2
    assert reason.startswith("Its level may have a unit root")


def test_growth_that_slows_is_still_differenced(fred_md):
    assert suggest_code(fred_md["CLF16OV"][1:])[0] == 5


def test_suggestion_uses_the_longest_stretch_and_says_so(rng):
    growth = np.exp(0.05 * (0.3 + rng.normal(size=300)).cumsum())
    assert suggest_code([np.nan, *growth, np.nan]) == suggest_code(growth)
    code, reason = suggest_code([*growth, np.nan, 5.0])
    assert code == 5
    assert "300 of 301 observations" in reason
    assert suggest_code([*growth, np.nan, 0.0])[0] < 4  # its log could not be taken


@pytest.mark.parametrize(
    ("text", "run"), [("", (0, 0)), ("..", (0, 0)), (".xxx.x", (1, 4)), ("xx.xx", (3, 5))]
)
def test_longest_run(text, run):
    assert longest_run(np.array([1.0 if mark == "x" else np.nan for mark in text])) == slice(*run)


def test_no_slow_library_or_other_layer_is_imported():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "xdlasso" / "diagnostics").glob("*.py"))
    imported = set(re.findall(r"^\s*(?:from|import) (xdlasso\.[a-z]+|\w+)", source, re.M))
    assert {"numpy", "xdlasso.diagnostics"} <= imported
    assert not imported & {"statsmodels", "scipy", "sklearn", "pandas"}
    assert {name for name in imported if "." in name} == {"xdlasso.diagnostics", "xdlasso.errors"}
