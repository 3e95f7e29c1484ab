import argparse
import io
import json

import pandas as pd
import pytest

import xdlasso
from tests.support import shared_file
from xdlasso.cli import main
from xdlasso.commands import serve


def test_run_prints_the_librarys_numbers(capsys, snapshot, tmp_path):
    want = xdlasso.preset("phillips").run(snapshot).tidy()
    assert main(["run", "--preset", "phillips", "--format", "csv"]) == 0
    printed = capsys.readouterr()
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(printed.out)), want)
    assert "2025-10" in printed.err
    assert (
        main(["run", "--preset", "phillips", "--format", "json", "--output", str(tmp_path / "a.json")]) == 0
    )
    assert json.loads((tmp_path / "a.json").read_text()) == want.to_dict("records")


def test_run_reads_a_data_file(capsys):
    assert (
        main(["run", "--preset", "paper-phillips", "--data", str(shared_file("data/fredmd_2025-08.csv"))])
        == 0
    )
    assert "-0.0241" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["fredmd_2019-10.csv", "fredmd_2026-06.csv", "fredqd_2022.csv"])
def test_the_default_question_runs_to_the_end_of_every_official_file(name):
    panel = xdlasso.read_panel(shared_file(f"data/{name}"))
    result = xdlasso.preset("phillips").run(panel)
    assert len(result.answers) == 4
    assert result.answers[0].sample.dates[-1] == panel.data.CPIAUCSL.last_valid_index()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "--preset", "paper-returns"], "S&P 500"),
        (["run", "--preset", "nope"], "Use one of: phillips"),
        (["run", "--preset", "phillips", "--data", "absent.csv"], "absent.csv"),
        (["--data", "absent.csv"], "absent.csv"),
        (["--address", "0.0.0.0"], "--allow-host"),
    ],
)
def test_a_refusal_is_a_plain_message(words, message, capsys, monkeypatch):
    monkeypatch.setenv("XDLASSO_DATA", "")  # so that what the command sets is undone
    assert main(words) == 1
    printed = capsys.readouterr()
    assert (printed.out, message in printed.err) == ("", True)


def test_serving_is_loopback_only_unless_asked():
    parser = argparse.ArgumentParser()
    serve.add_arguments(parser)
    assert "--server.address=127.0.0.1" in serve.streamlit_flags(parser.parse_args([]))
    flags = serve.streamlit_flags(parser.parse_args(["--address", "0.0.0.0", "--allow-host", "class.test"]))
    assert {"--server.address=0.0.0.0", "--server.allowedHosts=class.test"} <= set(flags)
