import json
import shutil
from pathlib import Path

import pytest
from numpy.testing import assert_allclose, assert_array_equal

from xdlasso import XDlassoError
from xdlasso.simulation import Experiment, Run, ledger

SMALL = Experiment(n=60, px=7, pz=10)


@pytest.fixture
def saved(tmp_path):
    run = Run(SMALL, tmp_path)
    run.extend(3)
    return run.ledger.path


def test_a_resumed_run_equals_an_unbroken_one(saved):
    resumed, unbroken = Run(SMALL.replace(level=0.9), saved.parent), Run(SMALL)
    assert resumed.reps == 3
    extended = [run.extend_to(5) or run.results().rows for run in (resumed, unbroken)]
    assert_array_equal(*extended)
    Run(SMALL, saved.parent).extend_to(2)
    assert Run(SMALL, saved.parent).reps == 5


def test_every_setting_but_the_level_has_its_own_file(saved):
    changes = {
        "design": "dense", "innovations": "ar1", "errors": "garch", "se": "robust", "n": 61, "px": 8,
        "beta1": 1e-9, "gamma1": 1e-9, "tau": 0.6, "c_zeta": 4, "local_to_unity": -1, "endogeneity": 0.4,
        "tuning": "bic", "intercept": "none", "seed": 2, "hypotheses": "beta1", "methods": "XDlasso",
        "pz": 11,
    }  # fmt: skip
    assert set(changes) == set(SMALL.to_dict()) - {"level"}
    assert not any(Run(SMALL.replace(**{name: value}), saved.parent).reps for name, value in changes.items())


def test_results_of_another_revision_are_not_mixed_in(saved, monkeypatch):
    monkeypatch.setattr(ledger, "numbers_revision", lambda: "another")
    assert Run(SMALL, saved.parent).reps == 0


def test_the_version_1_file_resumes_and_still_holds_todays_numbers(tmp_path):
    """If the numbers have moved on purpose, raise `ledger.REVISION` and save this file again."""
    run = Run(SMALL, tmp_path)
    run.extend(3)
    shutil.copy(Path(__file__).with_name("run_version_1.json"), run.ledger.path)
    assert_allclose(Run(SMALL, tmp_path).results().rows, run.results().rows, rtol=1e-7)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda file: file | {"version": 2}, "newer xdlasso"),
        (lambda file: file | {"version": "1"}, "damaged"),
        (lambda file: file | {"format": "other"}, "damaged"),
        (lambda file: file | {"rows": file["rows"][::-1]}, "damaged"),
        (lambda file: file | {"rows": [[1.0], "x"]}, "damaged"),
        (lambda file: file | {"settings": file["settings"] | {"seed": 2}}, "damaged"),
        (lambda file: [file], "damaged"),
        (lambda file: {}, "damaged"),
    ],
)
def test_newer_and_damaged_files_are_refused_and_left_alone(saved, edit, message):
    content = json.dumps(edit(json.loads(saved.read_text())))
    saved.write_text(content)
    with pytest.raises(XDlassoError, match=message):
        Run(SMALL, saved.parent)
    assert saved.read_text() == content


@pytest.mark.parametrize("content", [b"", b'{"format": "xdlasso-sim', b"\xff\xfe\x00"])
def test_files_that_are_not_json_are_refused(saved, content):
    saved.write_bytes(content)
    with pytest.raises(XDlassoError, match="is damaged"):
        Run(SMALL, saved.parent)
