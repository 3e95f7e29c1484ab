"""Published files, against pandas and float(), told exactly how to read each."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.reading.samples import dates_of, notes_of
from tests.support import shared_file
from xdlasso import XDlassoError
from xdlasso.data.reading import read_panel

# What pandas must be told, then the first and last date.
FILES = {
    "fredmd_2025-08.csv": ({"skiprows": [1]}, "1959-01", "2025-07"),
    "fredmd_2026-06.csv": ({"skiprows": [1]}, "1959-01", "2026-05"),
    "fredmd_2019-10.csv": ({"skiprows": [1], "nrows": 729}, "1959-01", "2019-09"),
    "fredqd_2022.csv": ({"skiprows": [1, 2], "nrows": 253}, "1959Q1", "2022Q1"),
    "fred_new_fredgraph.csv": ({}, "1999-12", "2025-11"),
    "fred_old_UNRATE.csv": ({}, "1948-01", "2021-08"),
    "fred_old_VIXCLS_daily.csv": ({"na_values": "."}, "1990-01-02", "2020-02-13"),
    "goyal_PredictorData2022_Monthly.csv": ({}, "1871-01", "2022-12"),
    "french_F-F_Research_Data_Factors.CSV": ({"skiprows": 3, "nrows": 1138}, "1926-07", "2021-04"),
    "kms_monthly.csv": ({}, "1926-12", "2012-12"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_published_file_needs_no_options(name):
    path = shared_file(f"data/{name}")
    told, first, last = FILES[name]
    expected = pd.read_csv(path, index_col=0, dtype=str, **told)
    panel = read_panel(path)
    assert panel.names == list(expected.columns)
    values = [float(str(cell).replace(",", "")) for cell in expected.to_numpy().ravel()]
    np.testing.assert_array_equal(panel.data.to_numpy().ravel(), values)
    assert dates_of(panel)[:: len(expected) - 1] == [first, last]


def test_stata_file():
    path = shared_file("data/stata_phillips.dta")
    panel = read_panel(path)
    np.testing.assert_array_equal(panel.data, pd.read_stata(path).drop(columns="year"))
    assert panel.describe() == "stata_phillips.dta: 10 annual series, 1948 to 1996"


@pytest.mark.parametrize(
    ("name", "row", "vintage"), [("fredmd_2019-10.csv", 0, "2019-10"), ("fredqd_2022.csv", 1, None)]
)
def test_official_codes_and_vintage(name, row, vintage):
    path = shared_file(f"data/{name}")
    panel = read_panel(path)
    assert panel.codes == pd.read_csv(path, index_col=0, nrows=2).iloc[row].to_dict()
    assert (panel.vintage, panel.notes, panel.title("UNRATE") != "UNRATE") == (vintage, (), True)


@pytest.fixture(scope="module")
def official():
    """The first years of a vintage: its text, its cells and its panel."""
    text = "".join(shared_file("data/fredmd_2025-08.csv").read_text().splitlines(keepends=True)[:40])
    cells = pd.read_csv(io.StringIO(text), dtype=str, index_col=0).map(float).copy().reset_index()
    return text, cells, read_panel(text.encode())


def _dated(cells, form):
    dates = pd.to_datetime(cells["sasdate"][1:], format="%m/%d/%Y").dt.strftime(form)
    return cells.assign(sasdate=dates.reindex(cells.index).fillna("Transform:"))


def _as_r(cells):
    renamed = cells.set_axis(cells.columns.str.replace(r"\W", ".", regex=True), axis=1)
    return renamed.set_axis(cells.index + 1).to_csv(na_rep="NA", quoting=2)


SAVED_AGAIN = {
    "pandas": lambda cells: cells.to_csv(),
    "pandas without codes": lambda cells: cells[1:].to_csv(),
    "pandas with parsed dates": lambda cells: _dated(cells, "%Y-%m-%d").replace("Transform:", "").to_csv(),
    "R": _as_r,
    "R without codes": lambda cells: _as_r(cells[1:]),
    "German Excel": lambda cells: _dated(cells, "%d.%m.%Y").to_csv(sep=";", decimal=",", index=False),
    "Excel with short years": lambda cells: _dated(cells, "%m/%d/%y").to_csv(index=False),
}


@pytest.mark.parametrize("program", SAVED_AGAIN)
def test_fred_md_saved_again(official, program):
    _, cells, original = official
    panel = read_panel(SAVED_AGAIN[program](cells).encode())
    pd.testing.assert_frame_equal(panel.data, original.data, check_exact=True)
    assert panel.codes["CPIAUCSL"] == 6
    assert ("official codes" in notes_of(panel)) == ("without codes" in program)


def test_fred_md_as_a_frame(official):
    _, cells, original = official
    assert read_panel(cells).digest == original.digest


def test_a_vintage_that_lost_a_name_is_refused(official):
    with pytest.raises(XDlassoError, match="names 126 columns and they fill 127"):
        read_panel(official[0].replace("INDPRO,", "", 1).encode())
