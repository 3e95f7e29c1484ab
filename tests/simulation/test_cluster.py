"""On a Dask cluster that these tests start on loopback."""

import shlex
import socket
import sys

import psutil
import pytest
from numpy.testing import assert_array_equal

from xdlasso import XDlassoError
from xdlasso.cli import main
from xdlasso.simulation import Experiment, Run, cluster, dask_backend

distributed = pytest.importorskip("distributed")

SMALL = Experiment(n=60, px=7, pz=10)
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
}


@pytest.fixture(scope="module")
def local():
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as started:
        yield started


def test_command_gives_the_same_table_with_its_pilot(local, small_pilot, capsys, monkeypatch, tmp_path):
    flags = shlex.split("simulate --n 60 --px 7 --pz 10 --tuning cv calibrated --reps 7 --format csv")
    assert main([*flags, "--dask-scheduler", local.scheduler_address]) == 0
    on_cluster = capsys.readouterr().out
    monkeypatch.setenv("XDLASSO_CACHE", str(tmp_path))
    assert main(flags) == 0
    assert capsys.readouterr().out == on_cluster


def test_workers_that_would_give_other_numbers_are_refused(local, monkeypatch):
    monkeypatch.setattr(cluster, "numbers_revision", lambda: "another")
    with dask_backend(local.scheduler_address) as backend, pytest.raises(XDlassoError, match="same versions"):
        Run(SMALL).extend(1, backend=backend)


def test_losing_a_worker_loses_nothing(local):
    victim = local.workers[0]
    victim.auto_restart, address = False, victim.worker_address
    assert address in local.scheduler.workers

    def kill(done, total):
        if done == 3:
            psutil.Process(victim.pid).kill()

    run, here = Run(SMALL), Run(SMALL)
    with dask_backend(local.scheduler_address) as backend:
        run.extend(80, backend=backend, progress=kill)
    assert address not in local.scheduler.workers
    here.extend(80)
    assert_array_equal(run.results().rows, here.results().rows)


def test_an_empty_cluster_is_reported_and_losing_the_scheduler_is_a_plain_refusal(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.05)
    remarks = []
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty:

        def close(remark):
            remarks.append(remark)
            empty.close()

        with (
            dask_backend(empty.scheduler_address, notify=close, timeout=1) as backend,
            pytest.raises(XDlassoError, match="Dask cluster failed"),
        ):
            Run(SMALL).extend(1, backend=backend)
    assert remarks == ["The Dask cluster has no workers. Waiting for one to join."]


def test_no_scheduler_is_a_plain_refusal():
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with pytest.raises(XDlassoError, match="Cannot reach"), dask_backend(address, timeout=0.1):
            pass


def test_without_dask_the_refusal_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(XDlassoError, match=r"dask\[distributed\]"), dask_backend("unused"):
        pass
