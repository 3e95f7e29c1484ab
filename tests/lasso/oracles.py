"""Samples, and Slasso written out plainly on scikit-learn. Nothing here uses the solver."""

import numpy as np
from sklearn.linear_model import lars_path, lasso_path


def sample(n, p, seed=0):
    """A target, and correlated columns of mixed units and origins, a third of them random walks."""
    rng = np.random.default_rng([seed, n, p])
    W = rng.normal(size=(n, p)) + 0.7 * rng.normal(size=(n, 1))
    W[:, ::3] = W[:, ::3].cumsum(axis=0)
    y = 1.0 + (W[:, :4] / W[:, :4].std(axis=0)).sum(axis=1) / 2 + rng.normal(size=n)
    return y, (W + rng.normal(size=p)) * 10.0 ** rng.integers(-2, 3, size=p)


def standardise(W, y, intercept):
    """The columns over their standard deviation, the target, and the map that does so to other rows."""
    varies = np.ptp(W, axis=0) > 0
    weight = np.divide(1.0, W.std(axis=0), out=np.zeros(W.shape[1]), where=varies)
    mean, centre = (W.mean(axis=0), y.mean()) if intercept else (0.0, 0.0)
    return (W - mean) * weight, y - centre, lambda rows, target: ((rows - mean) * weight, target - centre)


def by_lars(X, target, penalties):
    knots, _, path = lars_path(X, target, method="lasso", max_iter=5000, alpha_min=penalties[-1] / 4)
    return np.array([np.interp(-penalties / 2, -knots, row) for row in path]).T


def by_descent(X, target, penalties):
    return lasso_path(X, target, alphas=penalties / 2, tol=1e-13, max_iter=1_000_000)[1].T


def fold_numbers(n, folds):
    return np.array([-(-folds * i // n) - 1 for i in range(1, n + 1)])


def block_errors(W, y, penalties, intercept, folds, solve=by_lars):
    errors = []
    for number in range(folds):
        held = fold_numbers(len(y), folds) == number
        X, target, alike = standardise(W[~held], y[~held], intercept)
        rows, actual = alike(W[held], y[held])
        errors.append(((solve(X, target, penalties) @ rows.T - actual) ** 2).sum(axis=1))
    return np.array(errors)


def kkt_gap(X, target, solutions, penalties):
    """The worst breach of the optimality conditions, as a share of the penalty at which it occurs."""
    gradient = 2 * (target - solutions @ X.T) @ X / len(X) / penalties[:, None]
    return np.where(solutions == 0, np.abs(gradient) - 1, np.abs(gradient - np.sign(solutions))).max()
