"""Rerun a row of each of the paper's Monte Carlo tables, and write the results into docs/monte-carlo.md.

Replications are saved where ``xdlasso simulate`` saves them, so this resumes if it is stopped.
"""

import argparse
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from xdlasso._files import cache_dir, write_atomically
from xdlasso.commands.output import note
from xdlasso.simulation import Experiment, Results, Run, beside_published, extend_runs
from xdlasso.simulation.experiment import COEFFICIENTS
from xdlasso.simulation.grid import TABLES, grid_experiments
from xdlasso.simulation.ledger import Ledger
from xdlasso.simulation.pilot import calibrated_penalties
from xdlasso.simulation.published import PUBLISHED_REPS
from xdlasso.simulation.replicate import Tests, result_columns
from xdlasso.simulation.results import CELL_COLUMNS
from xdlasso.simulation.schedule import Threads, fill, worker_count

PAGE = Path(__file__).resolve().parents[1] / "docs" / "monte-carlo.md"
SMALL, LARGE = {"n": [200], "px": [50], "pz": [100]}, {"n": [300], "px": [150], "pz": [300]}
SIZE_GAP, LENGTH_GAP = 3.0, 0.05  # beyond these a cell is a miss
COLUMNS = [
    *(("IVX oracle", ""), ("OLS oracle", "")),
    *((method, tuning) for tuning in ("calibrated", "cv") for method in ("XDlasso", "Dlasso")),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, help="threads; default: all cores")
    workers = worker_count(parser.parse_args().workers)

    folder = cache_dir() / "simulations"
    rows = {name: grid_experiments(SMALL, [name]) for name in TABLES}
    rows["baseline-iid, n = 300, (150, 300)"] = grid_experiments(LARGE, ["baseline-iid"])
    runs = [(name, Run(experiment, folder)) for name, row in rows.items() for experiment in row]
    extend_runs(
        [run for _, run in runs], PUBLISHED_REPS, workers=workers, progress=report, pilot_progress=report
    )
    cells = compare((name, run.results(PUBLISHED_REPS)) for name, run in runs)
    calibrated = [(name, run.experiment) for name, run in runs if run.experiment.tuning == "calibrated"]
    borrowed = with_borrowed_penalty([each for each in calibrated if each[0] != "joint"], folder, workers)

    sections = {name: size_table(cells[cells["hypothesis"] == name]) for name in COEFFICIENTS}
    sections["counts"] = count_table(cells)
    sections["joint"] = joint_table(cells[cells["hypothesis"] == "joint"])
    sections["variance-ratio"] = ratio_table(cells[cells["hypothesis"] == "variance_ratio"])
    sections["borrowed"] = borrowed_table(cells, borrowed)
    page = PAGE.read_text("utf-8")
    for name, table in sections.items():
        before, opening, _, closing, after = re.split(f"(<!-- /?{name} -->)", page)
        page = f"{before}{opening}\n{table}\n{closing}{after}"
    write_atomically(PAGE, page)


def report(done: int, total: int) -> None:
    if done % 100 == 0:
        note(f"{done:,} of {total:,}")


def compare(results: Iterable[tuple[str, Results]]) -> pd.DataFrame:
    tables = [
        beside_published(each).assign(table=name, level=each.experiment.level) for name, each in results
    ]
    cells = pd.concat(tables, ignore_index=True).drop_duplicates([*CELL_COLUMNS, "level"])
    return cells.assign(
        size_miss=cells["size_gap"].abs() > SIZE_GAP, length_miss=cells["length_gap"].abs() > LENGTH_GAP
    )


def with_borrowed_penalty(rows: Sequence[tuple[str, Experiment]], folder: Path, workers: int) -> pd.DataFrame:
    """Calibrated Dlasso on the same draws, given XDlasso's μ in place of its own."""
    work = {}
    for name, experiment in rows:
        penalties = calibrated_penalties(experiment)
        penalties |= {f"Dlasso {each}": penalties[f"XDlasso {each}"] for each in COEFFICIENTS}
        dlasso = experiment.replace(methods="Dlasso")
        ledger = Ledger(dlasso.to_dict() | {"mu": "XDlasso's"}, result_columns(dlasso), folder)
        work[name] = Tests(dlasso, penalties), ledger
    fill(work.values(), PUBLISHED_REPS, Threads(workers), report)
    return compare((name, Results(job.experiment, ledger.rows)) for name, (job, ledger) in work.items())


def pair(cell: pd.Series, measure: str) -> str:
    text = f"{cell[measure]:.3f} ({cell[f'published_{measure}']:.3f})"
    return f"**{text}**" if cell[f"{measure}_miss"] else text


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def label(method: str, tuning: str) -> str:
    return f"{method}, {tuning}" if tuning else method


def size_table(cells: pd.DataFrame) -> str:
    rows = []
    for name, table in cells.groupby("table", sort=False):
        by_column = table.set_index(["method", "tuning"])
        for measure in "size", "length":
            pairs = [pair(by_column.loc[column], measure) for column in COLUMNS]
            rows.append([name if measure == "size" else "", measure, *pairs])
    return markdown(["Table", "", *(label(*column) for column in COLUMNS)], rows)


def count_table(cells: pd.DataFrame) -> str:
    rows = [
        [label(*column), *counts(group)] for column, group in cells.groupby(["method", "tuning"], sort=False)
    ]
    header = ["Method", "Sizes within 3 s.e.", "Largest gap, s.e.", "Lengths within 5%", "Largest gap"]
    return markdown(header, [*rows, ["All", *counts(cells)]])


def counts(cells: pd.DataFrame) -> list[str]:
    found = []
    for measure, style in ("size", ".1f"), ("length", ".1%"):
        gaps = cells[f"{measure}_gap"].dropna().abs()
        met = len(gaps) - cells[f"{measure}_miss"].sum()
        found += [f"{met} of {len(gaps)}", format(gaps.max(), style)] if len(gaps) else ["", ""]
    return found


def joint_table(cells: pd.DataFrame) -> str:
    rows = [
        [name, *(pair(cell, "size") for _, cell in group.sort_values("tuning").iterrows())]
        for name, group in cells.groupby("innovations", sort=False)
    ]
    return markdown(["Innovations", "Calibrated", "Cross-validated"], rows)


def ratio_table(cells: pd.DataFrame) -> str:
    header = [f"At {1 - level:.0%}" for level in cells["level"]]
    return markdown(header, [[pair(cell, "size") for _, cell in cells.iterrows()]])


def borrowed_table(cells: pd.DataFrame, borrowed: pd.DataFrame) -> str:
    own = cells[(cells["method"] == "Dlasso") & (cells["tuning"] == "calibrated")]
    rows = [
        [name, penalty, *counts(table[table["hypothesis"] == name])]
        for name in COEFFICIENTS
        for penalty, table in (("its own", own), ("XDlasso's", borrowed))
    ]
    header = [
        "Tested",
        "Dlasso's μ",
        "Sizes within 3 s.e.",
        "Largest gap, s.e.",
        "Lengths within 5%",
        "Largest gap",
    ]
    return markdown(header, rows)


if __name__ == "__main__":
    main()
