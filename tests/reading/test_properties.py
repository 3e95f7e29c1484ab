"""Random panels written in random ways come back as they were, and damage never crashes the reader."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.samples import HEAD, ROWS, read_twice, xlsx
from xdlasso import XDlassoError
from xdlasso.data.reading import preview_rows, read_panel

DAY_FORMS = ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%Y"]
FORMS = {
    "D": DAY_FORMS,
    "W-FRI": DAY_FORMS,
    "M": [*DAY_FORMS, "%Y%m", "%YM%m", "%Y:%m", "%b-%y", "%B %Y", "%Y.%m"],
    "Q": [*DAY_FORMS, "%YQ%q", "Q%q %Y", "%Y:%q"],
    "Y": [*DAY_FORMS, "%Y"],
}
NAMES = ["gdp", "S&P 500", "b/m", "Größe", "a, b", "x;y", "10Y", 'the "rate"', "inf", "CPI (sa)"]


@st.composite
def panels(draw):
    frequency = draw(st.sampled_from(list(FORMS)))
    start = pd.Timestamp(draw(st.dates(pd.Timestamp("1950").date(), pd.Timestamp("1990").date())))
    index = pd.period_range(start, periods=draw(st.integers(14, 30)), freq=frequency, name="date")
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    shape = (len(index), len(names))
    values = (random.normal(size=shape) * 10.0 ** random.integers(0, 7, len(names))).round(4)
    values[1:-1][random.random(shape)[1:-1] < 0.1] = np.nan
    return pd.DataFrame(values, index, names), frequency


@settings(max_examples=35)
@given(panels(), st.data())
def test_a_panel_written_in_any_ordinary_way_is_read_back(drawn, data):
    frame, frequency = drawn

    def one(*choices):
        return data.draw(st.sampled_from(choices))

    side = "end" if frequency[0] == "W" else one("start", "end")
    dates = frame.index.asfreq("D", side).strftime(one(*FORMS[frequency]))
    marks = str.maketrans(one({}, {".": ",", ",": "."}, {".": ",", ",": " "}, {"-": "−"}))
    style, absent = one("{:.4f}", "{:,.4f}", "{:.4f}%"), one("", "NA", ".", "#N/A")
    cells = frame.map(lambda value: absent if np.isnan(value) else style.format(value).translate(marks))
    if len(frame.columns) > 1 and one(False, False, True):
        head = [["date", "series", "value"]]
        rows = [[date, name, cell] for name in cells for date, cell in zip(dates, cells[name], strict=True)]
    else:
        head = [[one("date", "", "Period", "when"), *frame.columns]]
        head += one([], [["Units", *["bn"] * frame.shape[1]]], [[]])
        rows = [[date, *row] for date, row in zip(dates, cells.to_numpy(), strict=True)][:: one(1, -1)]
    above = one([], [["Table 3. Selected series"], []], [["Source", "a statistical office"], []])
    below = one([], [[], ["Note: provisional, see page 4"]], [[], ["other", "k"], ["a", "1"], ["b", "2"]])
    table = [*above, *head, *rows, *below]
    if one(*[False] * 7, True):
        content = xlsx(data=table)
    else:
        quoting = one(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        csv.writer(text := io.StringIO(), delimiter=one(",", ";", "\t"), quoting=quoting).writerows(table)
        content = text.getvalue().encode(one("utf-8", "utf-8-sig", "utf-16"))
    pd.testing.assert_frame_equal(read_twice(content).data, frame, check_exact=True)


PIECES = [
    *',;\t "\n.-/:%09e',
    "",
    "NA",
    "2020",
    "202001",
    "1/2/03",
    "date",
    "tcode",
    "year",
    "month",
    "é",
    "\0",
]
BASES = [HEAD + ROWS, ROWS, "a,b\n1,2\n3,4\n", "year,month,x\n2019,12,1\n2020,1,2\n2020,2,3\n"]


@settings(max_examples=50)
@given(
    st.sampled_from(BASES),
    st.lists(
        st.tuples(st.integers(0, 90), st.integers(0, 9), st.sampled_from(PIECES)), min_size=1, max_size=5
    ),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(text, edits):
    for at, length, piece in edits:
        text = text[:at] + piece + text[at + length :]
    with contextlib.suppress(XDlassoError):
        assert all(isinstance(cell, str) for row in preview_rows(text.encode()) for cell in row)
        assert read_panel(text.encode()).data.notna().any(axis=None)
