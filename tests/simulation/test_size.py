"""The paper's claim, on a design small enough for every test run."""

import numpy as np

from xdlasso.simulation import Experiment, Run


def test_xdlasso_keeps_its_size_where_dlasso_over_rejects():
    run = Run(Experiment(n=200, px=20, pz=10, intercept="none", methods=("XDlasso", "Dlasso")))
    run.extend(500, workers=1)
    results = run.results()
    size = results.summary().set_index(["hypothesis", "method"])["size"]
    # One standard error of a 5% rate is 0.01 here.
    for cell in ("beta1", "XDlasso"), ("gamma1", "XDlasso"), ("joint", "XDlasso"), ("gamma1", "Dlasso"):
        assert 0.02 < size[cell] < 0.095, cell
    assert size["beta1", "Dlasso"] > 0.2
    assert 0.88 < np.std(results.t_statistics("beta1", "XDlasso")) < 1.12
    assert np.mean(results.t_statistics("beta1", "Dlasso")) < -1
