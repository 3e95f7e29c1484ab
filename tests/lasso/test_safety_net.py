"""Coordinate descent takes over when the exact path gives up or gives a wrong answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xdlasso
from tests.lasso.oracles import kkt_gap, sample, standardise
from xdlasso.lasso import path
from xdlasso.lasso.design import Design
from xdlasso.lasso.slasso import fit_at, slasso, slasso_path


def test_a_path_that_runs_out_of_steps_is_finished_by_descent(intercept, monkeypatch):
    y, W = sample(60, 8)
    W[:, 4] = 1.0
    design = Design(W, intercept=intercept, folds=4)
    exact = slasso(design, y, exclude=2)
    monkeypatch.setattr(path, "_STEPS_PER_COLUMN", 0)
    netted = slasso(design, y, exclude=2)
    assert (exact.exact, netted.exact) == (True, False)
    assert netted.penalty == exact.penalty
    assert_allclose(netted.curve.criterion, exact.curve.criterion, rtol=1e-6)
    assert_allclose(netted.coef, exact.coef, rtol=1e-6)


@pytest.mark.parametrize("damage", [1.01, 0.0, np.nan])
def test_a_wrong_final_fit_is_caught_and_reported(damage):
    y, W = sample(60, 8)
    design = Design(W, intercept=True)
    exact = fit_at(design, y, 0.05)
    design.whole.grams[0, exact.selected[:2], exact.selected[1::-1]] *= damage
    mended = fit_at(design, y, 0.05)
    assert not mended.exact
    assert [fit.exact for fit in slasso_path(design, y, np.array([100.0, 0.05]))] == [True, False]
    assert_allclose(mended.coef, exact.coef, rtol=1e-6)


def test_the_user_is_told(monkeypatch):
    monkeypatch.setattr(path, "_STEPS_PER_COLUMN", 0)
    y, W = sample(60, 5)
    assert "coordinate descent" in xdlasso.fit(y, W, [0], lam=0.1, mu=0.1).summary()


def test_descent_that_does_not_converge_is_refused():
    y, W = sample(30, 3)
    W[:, 2] = W[:, 1] + 1e-5 * W[:, 1].std() * np.random.default_rng(0).normal(size=30)
    design = Design(W, intercept=True)
    with pytest.raises(xdlasso.XDlassoError, match="near-duplicate"):
        path.descend(design, y, np.array([1e-9]), None)
    penalties = np.array([1e-9])
    assert kkt_gap(*standardise(W, y, True)[:2], path.solve_path(design, y, penalties), penalties) < 0.1
