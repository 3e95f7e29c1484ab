"""The benchmark's peers solve the same problem as xdlasso, and its table says what they found."""

import sys

import pytest

from benchmarks import peers, solver
from benchmarks.problems import fred_md, paper_design
from benchmarks.solver import Run
from tests.support import shared_file


@pytest.mark.filterwarnings("ignore")
def test_the_exact_peer_chooses_the_same_penalties(tmp_path, capsys):
    y, W = paper_design(80, 15)
    solver.write_regressions(y, W, tmp_path)
    peers.main("lars_path", str(tmp_path), "1", "0")
    chosen = [float(word) for word in capsys.readouterr().out.split()[1:]]
    assert chosen == pytest.approx(solver.run_xdlasso(y, W).penalties)


def test_a_slow_peer_is_stopped(tmp_path):
    assert solver.run_peer([sys.executable, "-c", "import time; time.sleep(600)"], tmp_path, 0.1) == []
    assert solver.run_peer([sys.executable, "-c", "print(2, 3, 4, 5)"], tmp_path, 60) == [Run(2, [3, 4, 5])]


def test_the_table_gives_medians_ratios_and_disagreement():
    own = [Run(seconds, [1, 2, 3]) for seconds in (0.01, 0.02, 0.09)]
    assert solver.table_rows("P", {"xdlasso": own, "a": [Run(1, [1, 2, 4])], "b": []}, 18) == [
        "| P | xdlasso | 20.0 | 1.0× | 3 | 1, 2, 3 | yes |",
        "| P | a | 1,000.0 | 50.0× | 1 | 1, 2, 4 | no |",
        "| P | b | stopped after 18 s |  | 0 |  |  |",
    ]


def test_the_papers_sample_gives_glmnets_penalties():
    y, W = fred_md(str(shared_file("data/fredmd_2025-08.csv")))
    assert W.shape == (784, 111)
    assert solver.run_xdlasso(y, W).penalties == pytest.approx([0.024411605, 0.043893897, 0.17493446])
