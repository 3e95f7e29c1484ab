import numpy as np
import pytest

from xdlasso.diagnostics.integration import integration_orders
from xdlasso.diagnostics.unit_root import adf, adf_statistics
from xdlasso.diagnostics.wild_adf import wild_adf_statistics, wild_weights
from xdlasso.errors import XDlassoError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def panel(rng, n, each):
    """``each`` I(0), I(1) and I(2) columns in that order, with a common shock."""
    stationary, once, twice = rng.normal(size=(3, n, each)) + rng.normal(size=(n, 1))
    return np.hstack([stationary, once.cumsum(axis=0), twice.cumsum(axis=0).cumsum(axis=0)])


@pytest.mark.parametrize("trend", [True, False])
@pytest.mark.parametrize("n", [28, 63, 500])
def test_compiled_statistics_are_the_adf_of_the_rebuilt_walks(rng, n, trend):
    innovations, weights = rng.normal(size=n), rng.normal(size=(7, n + 3))[:, 2:-1]
    walks = np.vstack([np.zeros(7), (weights * innovations).cumsum(axis=1).T])
    expected = adf_statistics(walks, trend=trend)
    assert wild_adf_statistics(innovations, weights, trend) == pytest.approx(expected, abs=1e-9)


def test_weights_have_unit_variance_and_the_stated_memory(rng):
    weights = wild_weights(rng, 20_000, 64)  # 1.75·64^(1/3) = 7
    assert weights.var(axis=0) == pytest.approx(1, abs=0.05)
    assert np.mean(weights[:, 1:] * weights[:, :-1]) == pytest.approx(0.01 ** (1 / 7), abs=0.01)


def test_known_orders_are_recovered(rng):
    found = np.array([integration_orders(panel(rng, 400, 10), draws=99).orders for _ in range(8)])
    assert (found == np.repeat([0, 1, 2], 10)).reshape(8, 3, 10).mean(axis=(0, 2)).min() > 0.9


def test_copies_of_one_walk_are_rejected_at_about_the_level(rng):
    """Weights drawn apart for each column would reject about a quarter as often."""
    walks = rng.normal(size=(150, 60, 1)).cumsum(axis=1)
    found = [integration_orders(np.tile(walk, 4), level=0.2, draws=39, seed=rng) for walk in walks]
    assert 0.12 < np.mean([0 in result.orders for result in found]) < 0.29


def test_steps_take_five_percent_each_and_stop_at_the_first_failure(rng):
    levels = panel(rng, 400, 20)
    found = integration_orders(levels, draws=99)
    *passed, failed = found.steps_on_changes
    assert {len(step.columns) for step in found.steps_on_changes} == {3}
    assert max(step.p_value for step in passed) <= 0.05 < failed.p_value
    assert {j for step in passed for j in step.columns} == {j for j, d in enumerate(found.orders) if d < 2}
    ranked = sorted(adf(np.diff(x), trend=False).statistic for x in levels.T)
    assert [step.statistic for step in passed] == pytest.approx(ranked[2 : 3 * len(passed) : 3])


def test_units_trends_and_column_order_do_not_matter(rng):
    levels = panel(rng, 200, 4)
    moved = (levels + 7 + 0.3 * np.arange(200)[:, None]) * np.geomspace(1e-9, 1e9, 12)
    found, other = integration_orders(levels, draws=99), integration_orders(moved[:, ::-1], draws=99)
    assert other.orders[::-1] == found.orders
    assert [step.p_value for step in other.steps_on_levels] == [
        step.p_value for step in found.steps_on_levels
    ]
    reseeded = integration_orders(levels, draws=99, seed=1)
    assert reseeded.steps_on_levels != found.steps_on_levels


def test_ragged_and_untestable_columns_are_reported(rng):
    levels = np.column_stack([panel(rng, 400, 1), np.ones(400), np.arange(400), rng.normal(size=(400, 2))])
    levels[:60, 0] = levels[-40:, 1] = levels[9, 2] = levels[::20, 5] = levels[:, 6] = np.nan
    found = integration_orders(levels, level=0.01, draws=199)
    assert found.orders == (0, 1, 2, None, None, None, None)
    assert found.observations == (340, 360, 390, 400, 400, 19, 0)
    assert found.notes[:2] == ("", "")
    assert "390 of 399" in found.notes[2]
    assert "exact pattern" in found.notes[4]
    assert "19 observations in a row and needs 30" in found.notes[5]
    assert found.summary().endswith("1 I(0), 1 I(1), 1 I(2), 4 not tested.")
    assert integration_orders(levels[:, 3:]).orders == (None,) * 4


def test_progress_rises_to_its_total(rng):
    seen = []
    integration_orders(panel(rng, 200, 2), draws=19, progress=lambda *both: seen.append(both))
    assert seen == sorted(set(seen))
    assert (seen[0], seen[-1]) == ((1, 12), (12, 12))


@pytest.mark.parametrize(
    ("n", "options", "message"),
    [
        (29, {}, "at least 30 observations and has 29"),
        (50, {"level": 5}, "level cannot be 5"),
        (50, {"level": 0.01, "draws": 98}, "at least 99 draws"),
        (50, {"level": 0.07, "draws": 13}, "at least 14 draws"),
    ],
)
def test_refusals(rng, n, options, message):
    with pytest.raises(XDlassoError, match=message):
        integration_orders(panel(rng, n, 1), **options)
