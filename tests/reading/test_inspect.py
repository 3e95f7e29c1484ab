"""The inspect command."""

import dataclasses
import inspect
import json

import pytest

from tests.reading.samples import HEAD, ROWS, read, with_dates
from xdlasso.cli import main
from xdlasso.data.reading import read_panel
from xdlasso.data.reading.options import Options


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "data.csv").write_text(content, "utf-8")
        status = main(["inspect", str(tmp_path / "data.csv"), *flags])
        return status, *capsys.readouterr()

    return run


def test_the_table_gives_decisions_and_coverage(run):
    status, out, _ = run("A \x1b title\n" + HEAD + "tcode,5,2\n" + ROWS + "\x1b[2J\n")
    lines = [line.split() for line in out.splitlines()]
    assert status == 0
    assert ["header_row", "2"] in lines
    assert ["rate", "2019-11", "2020-02", "3", "1", "2"] in lines
    assert "left out 1 row above" in out
    assert "\x1b" not in out


@pytest.mark.parametrize(
    "content",
    [
        "month,=SUM(A1),-x,date\n2020-01,0.1234567890123456,1.234,5\n2020-03,1e-300,2.345,7\n2020-04,3,4,6\n",
        "a,b\n1.234,2\n,\n3.456,4\n",
        "10,20,30\n1.5,2,3\n2.5,3,4\n",
        with_dates(["2020-01-03", "2020-01-10", "2020-01-17"]),
        with_dates(["2020-01-03", "2020-01-06", "2020-01-07"]),
        with_dates(["2020Q4", "2021Q1"]),
        with_dates([1999, 2000]),
    ],
)
def test_csv_reads_back_as_the_same_data(run, content):
    status, out, _ = run(content, "--format", "csv", "--header-row", "1")
    assert status == 0
    assert read(out).digest == read(content, header_row=1).digest
    assert ",=" not in out


def test_json_has_a_row_for_each_date_and_notes_go_to_standard_error(run):
    _, out, err = run("Title\n" + HEAD + ROWS, "--format", "json")
    assert json.loads(out)[2] == {"date": "2020-01", "gdp": 1251.0, "rate": None}
    assert "left out 1 row" in err


def test_a_refusal_names_the_flag_that_settles_it(run):
    content = "year;x\n2000;1.234\n2001;2.345\n"
    status, out, err = run(content)
    assert (status, out, "--decimal" in err) == (1, "", True)
    assert run(content, "--decimal", ",", "--format", "csv")[1] == "date,x\n2000,1234.0\n2001,2345.0\n"


def test_every_option_is_a_keyword_and_a_flag(capsys):
    options = [option.name for option in dataclasses.fields(Options)]
    assert list(inspect.signature(read_panel).parameters) == ["source", "name", *options]
    with pytest.raises(SystemExit):
        main(["inspect", "--help"])
    usage = capsys.readouterr().out
    assert all(f"--{option.replace('_', '-')} " in usage for option in options)
