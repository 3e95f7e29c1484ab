import numpy as np
import pandas as pd
import pytest
from scipy.special import spherical_jn

from tests.support import shared_file
from xdlasso.diagnostics.variance_ratio import variance_ratio_test
from xdlasso.errors import XDlassoError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def by_definition(u):
    n = len(u)
    a = u[1:-1] @ u[:-2] / (u[:-2] @ u[:-2])
    bandwidth = 1.3221 * (4 * a**2 * n / (1 - a) ** 4) ** 0.2
    z = 6 * np.pi / 5 * np.arange(1, n) / bandwidth
    ratio = 1 + 2 * (3 * spherical_jn(1, z) / z) @ np.correlate(u, u, "full")[n:] / (u @ u)
    return np.sqrt(n / bandwidth) * (ratio - 1) / np.sqrt(2), ratio


def test_known_answer_from_vrtest():
    returns = pd.read_csv(shared_file("data/kms_monthly.csv"))["Ret"]
    found = variance_ratio_test(returns - returns.mean(), draws=2000)
    assert (found.statistic, found.variance_ratio) == pytest.approx((1.423119319, 1.106173733), abs=5e-10)
    assert found.p_value == pytest.approx(0.23, abs=0.03)


@pytest.mark.parametrize("n", [10, 13, 64, 65, 200, 801, 3000])
def test_statistic_follows_the_definition(rng, n):
    noise = rng.normal(size=n + 1)
    for u in (noise[1:], np.diff(noise), noise[1:].cumsum(), 1e4 + noise[1:]):
        found = variance_ratio_test(u, draws=1)
        assert (found.statistic, found.variance_ratio) == pytest.approx(by_definition(u), rel=1e-7)


def test_bootstrap_follows_the_definition_across_batches(rng):
    u = rng.normal(size=400)
    simulated = [by_definition(eta * u)[0] for eta in np.random.default_rng(3).standard_normal((101, 400))]
    expected = np.mean(np.abs(simulated) > abs(by_definition(u)[0]))
    assert 0 < expected < 1
    for seed, scale in ((3, 1), (np.random.default_rng(3), 1), (3, 1e-200), (3, -1e200)):
        assert variance_ratio_test(scale * u, draws=101, seed=seed).p_value == expected


def test_size_holds_when_volatility_shifts(rng):
    volatility = np.repeat([1.0, 5.0], [80, 20])
    p_values = [
        variance_ratio_test(volatility * u, draws=100, seed=rng).p_value for u in rng.normal(size=(300, 100))
    ]
    assert 0.02 < np.mean(np.array(p_values) < 0.05) < 0.085


@pytest.mark.parametrize("sign", [1, -1])
def test_autocorrelation_of_either_sign_is_found(rng, sign):
    noise = rng.normal(size=401)
    found = variance_ratio_test(noise[1:] + sign * 0.5 * noise[:-1])
    assert np.sign(found.variance_ratio - 1) == sign
    assert found.p_value == 0
    assert "p < 0.002" in found.summary()


@pytest.mark.parametrize("place", [0, 15, 29])
def test_a_lone_spike_is_no_evidence(place):
    found = variance_ratio_test(np.arange(30) == place)
    assert (found.statistic, found.variance_ratio, found.p_value) == (0, 1, 1)


@pytest.mark.parametrize(
    ("residuals", "options", "message"),
    [
        ([1, -1, 2], {}, "at least 10 observations and has 3"),
        (np.zeros(30), {}, "constant"),
        ([*range(30), np.inf], {}, "missing or infinite"),
        (range(30), {"draws": 0}, "draws cannot be 0"),
        (range(30), {"seed": -1}, "seed cannot be -1"),
    ],
)
def test_refusals(residuals, options, message):
    with pytest.raises(XDlassoError, match=message):
        variance_ratio_test(residuals, **options)
