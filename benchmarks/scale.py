"""Time and peak memory of XDlasso plus Dlasso at ten times the usual size, on Linux or macOS.

    python -m benchmarks.scale

Each shape runs in its own process, on the paper's first Monte Carlo design, beside the shape that it is
ten times. The exit status is 1 if any needs 1 GB.
"""

import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import xdlasso
from benchmarks.problems import paper_design
from xdlasso._threads import cores, one_thread

SHAPES = [(784, 111), (7840, 111), (784, 1110), (300, 450), (300, 4500)]
LIMIT_MB = 1000


def median_seconds(n: int, p: int) -> float:
    """Of up to nine fits, as many as start within two seconds."""
    y, W = paper_design(n, p)
    times: list[float] = []
    while len(times) < 9 and sum(times) < 2:
        start = time.perf_counter()
        xdlasso.fit(y, W, targets=[0])
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def measure(n: int, p: int) -> tuple[float, float, float]:
    """Seconds on one thread and on all, and the whole process's peak memory in MB."""
    xdlasso.fit(*paper_design(50, 15), targets=[0])  # compiles or loads the kernel
    with one_thread():
        alone = median_seconds(n, p)
    together = median_seconds(n, p)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return alone, together, peak / 1e6


def main() -> int:
    print(f"| n × p | One thread (s) | Up to {cores()} threads (s) | Peak memory (MB) |\n|---|--:|--:|--:|")
    peaks = []
    for n, p in SHAPES:
        with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as process:
            alone, together, peak = process.submit(measure, n, p).result()
        print(f"| {n:,} × {p:,} | {alone:.3f} | {together:.3f} | {peak:.0f} |", flush=True)
        peaks.append(peak)
    return int(max(peaks) >= LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
