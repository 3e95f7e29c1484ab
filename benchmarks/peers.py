"""The block cross-validation of `xdlasso.fit` on other Python solvers. Run by ``solver.py``.

    python benchmarks/peers.py PEER FOLDER REPEATS SECONDS

FOLDER holds ``1.csv``, ``2.csv`` and ``3.csv``, each a target followed by its regressors. Every repeat prints
a line: its CPU seconds, then the three penalties chosen, on the paper's scale. ``glmnet.R`` does the same.

Only NumPy and the peer are imported, so this runs in an environment without xdlasso.
"""

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

FOLDS = 10

# Standardised columns, a centred target and falling alphas give one column of coefficients for each alpha.
Solver = Callable[[Any, Any, Any], Any]


def lars(X: Any, y: Any, alphas: Any) -> Any:
    from sklearn.linear_model import lars_path

    knots, _, path = lars_path(
        X, y, Gram=X.T @ X, method="lasso", alpha_min=alphas[-1], max_iter=100_000, copy_Gram=False
    )
    position = np.interp(-alphas, -knots, np.arange(len(knots)))
    before = position.astype(int)
    after = np.minimum(before + 1, len(knots) - 1)
    return path[:, before] + (position - before) * (path[:, after] - path[:, before])


def descent(X: Any, y: Any, alphas: Any) -> Any:
    from sklearn.linear_model import lasso_path

    return lasso_path(X, y, alphas=alphas, precompute="auto", copy_X=False)[1]


def adelie(X: Any, y: Any, alphas: Any) -> Any:
    from adelie import glm, grpnet

    state = grpnet(
        X, glm.gaussian(y), lmda_path=alphas, intercept=False, early_exit=False, progress_bar=False
    )
    return state.betas.toarray().T


SOLVERS: dict[str, Solver] = {"lars_path": lars, "lasso_path": descent, "adelie": adelie}


def choose_and_fit(solve: Solver, X: Any, y: Any) -> float:
    """Cross-validate over the whole grid, fit all rows down to the best penalty, and return it."""
    m = len(y)
    standard, centred = np.asfortranarray((X - X.mean(axis=0)) / X.std(axis=0)), y - y.mean()
    alphas = np.abs(centred @ standard).max() / m * np.logspace(0, -4, 100)
    fold = np.ceil(FOLDS * np.arange(1, m + 1) / m)
    errors = np.zeros(len(alphas))
    for number in range(1, FOLDS + 1):
        held = fold == number
        rows, target = X[~held], y[~held]
        mean, sd = rows.mean(axis=0), rows.std(axis=0)
        path = solve(np.asfortranarray((rows - mean) / sd), target - target.mean(), alphas)
        errors += (((X[held] - mean) / sd @ path + (target.mean() - y[held])[:, None]) ** 2).sum(axis=0)
    best = int(errors.argmin())
    solve(standard, centred, alphas[: best + 1])
    return float(2 * alphas[best])


def main(peer: str, folder: str, repeats: str, seconds: str) -> None:
    warnings.simplefilter("ignore")  # a peer that stops short shows it in the penalties that it chooses
    solve = SOLVERS[peer]
    tables = [np.loadtxt(Path(folder, f"{number}.csv"), delimiter=",") for number in (1, 2, 3)]
    choose_and_fit(solve, tables[0][:, 1:3], tables[0][:, 0])  # imports stay out of the timing
    spent = 0.0
    for _ in range(int(repeats)):
        start = time.process_time()
        penalties = [choose_and_fit(solve, table[:, 1:], table[:, 0]) for table in tables]
        took = time.process_time() - start
        print(took, *penalties, flush=True)
        spent += took
        if spent + took > float(seconds):
            break


if __name__ == "__main__":
    main(*sys.argv[1:])
