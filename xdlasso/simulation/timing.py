"""How long replications will take, from a count of their work and a brief trial on this machine."""

import math
import time
from collections.abc import Hashable, Iterable
from functools import cache

from xdlasso._checks import whole
from xdlasso._threads import cores
from xdlasso.simulation import pilot
from xdlasso.simulation.draws import outcome_key, regressor_key
from xdlasso.simulation.experiment import MAX_REPS, ORACLES, Experiment
from xdlasso.simulation.replicate import Tests, replicate, tested_coefficients
from xdlasso.simulation.run import Extendable, Run
from xdlasso.simulation.schedule import worker_count

_TRIAL = Experiment(hypotheses=("beta1",), methods=("XDlasso", "Dlasso"))
_EXTRA_CORE = 0.8  # what each core after the first adds


def estimate_seconds(
    work: Experiment | Extendable | Iterable[Extendable], total: int, workers: int | None = None
) -> float:
    """Roughly how long it takes to reach ``total`` replications, counting any pilot that is not cached."""
    total = whole("reps", total, 1, MAX_REPS)
    if isinstance(work, Experiment):
        work = Run(work)
    runs = [run for each in ([work] if isinstance(work, Extendable) else work) for run in each.runs]
    steps: dict[Hashable, float] = {}

    def count(experiment: Experiment, missing: int, costs: dict[Hashable, float]) -> None:
        for step, cost in costs.items():
            key = regressor_key(experiment), step
            steps[key] = max(steps.get(key, 0.0), missing * cost)

    for run in {run.ledger.key: run for run in runs}.values():
        if run.reps < total:
            count(run.experiment, total - run.reps, _costs(run.experiment))
            for each in pilot.pilots(run.experiment):
                costs = {"pilot": _draw(each.experiment), each: _lasso(each.experiment)}
                count(each.experiment, pilot.PILOT_REPS - len(each.ledger), costs)
    speed = 1 + _EXTRA_CORE * (min(worker_count(workers), cores()) - 1)
    return sum(steps.values()) * _seconds_per_unit() / speed if steps else 0.0


def describe_seconds(seconds: float) -> str:
    """Such as "about 3 minutes"."""
    units = ("day", 86_400), ("hour", 3600), ("minute", 60)
    name, length = next((unit for unit in units if seconds >= 2 * unit[1]), ("second", 1))
    count = max(round(seconds / length), 1)
    return f"about {count:,} {name}{'s' * (count > 1)}"


def _costs(e: Experiment) -> dict[Hashable, float]:
    """Each step of a replication, named so that shared steps coincide. A unit is about a millisecond."""
    costs: dict[Hashable, float] = {"draw": _draw(e)}
    lasso = _lasso(e)
    for method in "XDlasso", "Dlasso":
        for name in tested_coefficients(e, method):
            costs[method, name, e.tuning, (e.tau, e.c_zeta) if method == "XDlasso" else None] = lasso
    for hypothesis, method in e.cells:
        costs[e, hypothesis, method] = 0.2 + e.n / 2000 if method in ORACLES else 0.05
        if method not in ORACLES:
            costs[outcome_key(e), e.tuning] = lasso
        if hypothesis == "variance_ratio":
            costs[e, hypothesis, method] = e.n / 25
            costs["XDlasso", "beta1", e.tuning, (e.tau, e.c_zeta)] = lasso
    return costs


def _draw(e: Experiment) -> float:
    p = e.px + e.pz
    return 0.5 + 4e-5 * e.n * p + 1e-7 * e.n * p**2 + 3e-5 * p**2


def _lasso(e: Experiment) -> float:
    p = e.px + e.pz
    path = 0.06 + 2.2e-7 * p * min(0.9 * e.n, p) ** 2 + 1e-6 * e.n * p
    return {"calibrated": 0.1 + 0.2 * path, "bic": 1.5 * path}.get(e.tuning, 10 * path)


@cache
def _seconds_per_unit() -> float:
    fastest = math.inf
    for replication in range(3):  # the first may load the compiled solver
        started = time.perf_counter()
        replicate([Tests(_TRIAL, {})], replication)
        fastest = min(fastest, time.perf_counter() - started)
    return fastest / sum(_costs(_TRIAL).values())
