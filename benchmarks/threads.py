"""What a second core gives to a simulation and to a screen: python -m benchmarks.threads"""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from statistics import median

import xdlasso


def simulation(trial: int) -> None:
    xdlasso.Run(xdlasso.Experiment(seed=trial)).extend(100)


def screen(trial: int) -> None:
    study = xdlasso.preset("phillips")
    # Another scale is another sample, so nothing is remembered from an earlier trial.
    xdlasso.screen(replace(study, outcome=replace(study.outcome, scale=100 + trial)), xdlasso.load_snapshot())


def seconds(work: Callable[[int], None], threads: int, trial: int) -> float:
    os.environ["XDLASSO_THREADS"] = str(threads)
    began = time.perf_counter()
    work(2 * trial + threads)
    return time.perf_counter() - began


def main() -> None:
    print("| Work | One thread | Two | Gain |\n|---|---|---|---|")
    for name, work in (("100 replications, n = 200, p = 150", simulation), ("Screen of FRED-MD", screen)):
        seconds(work, 2, 0)
        pairs = [(seconds(work, 1, trial), seconds(work, 2, trial)) for trial in range(1, 6)]
        one, two = (median(column) for column in zip(*pairs, strict=True))
        print(f"| {name} | {one:.2f} s | {two:.2f} s | {one / two:.2f}× |")


if __name__ == "__main__":
    main()
