"""Numbers as they are written, and the spellings of missing."""

import numpy as np
import pytest

from tests.reading.samples import notes_of, read
from xdlasso import XDlassoError
from xdlasso.data.reading import AmbiguousFileError


def column(cells, delimiter=",", preamble=""):
    rows = (f'{2000 + at}{delimiter}"{cell}"\n' for at, cell in enumerate(cells))
    return f"{preamble}year{delimiter}x\n" + "".join(rows)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "1,234", "12,34,567"], [1234.5, 1234, 1234567]),
        (["1.234,5", "1.234", "0,125"], [1234.5, 1234, 0.125]),
        (["1 234,5", "1\xa0234\u202f567", "1,250"], [1234.5, 1234567, 1.25]),
        (["1'234.5", "+.5", "5."], [1234.5, 0.5, 5]),
        (["−1.5", "–2", "3.5-"], [-1.5, -2, -3.5]),
        (["5.5%", "-0.25 %", "(1.5%)"], [5.5, -0.25, -1.5]),
        (["$1,200.50", "-£3", "($4.5)"], [1200.5, -3, -4.5]),
        (["1,5 €", "2,5E-03", "1e3"], [1.5, 0.0025, 1000]),
        (["1.5*", "2.5 (p)", "３．５"], [1.5, 2.5, 3.5]),
        (["TRUE", "false", "'7"], [1, 0, 7]),
    ],
)
@pytest.mark.parametrize("delimiter", ",;")
def test_written_numbers(cells, values, delimiter):
    assert read(column(cells, delimiter)).data["x"].tolist() == values


def test_every_spelling_of_missing_is_read_and_noted():
    words = [
        "NA",
        "n/a",
        "N.A.",
        "NaN",
        "#N/A",
        "#DIV/0!",
        ".",
        "..",
        "-",
        "—",
        ":",
        "null",
        "ND",
        "(D)",
        "-Inf",
    ]
    panel = read(column(["1.5", *words, "1e999", "2.5"]))
    np.testing.assert_array_equal(panel.data["x"], [1.5, *[np.nan] * 16, 2.5])
    assert "16 cells" in notes_of(panel)


def test_text_becomes_the_nearest_double():
    digits = np.random.default_rng(1).integers(1, 10**12, (300, 3))
    texts = [f"{whole}.{part:012}{more}e{more % 500 - 260}" for whole, part, more in digits]
    texts += ["9007199254740993.00000001", "2.2250738585072011e-308", "0.1"]
    expected = [float(text) for text in texts]
    assert read(column(texts)).data["x"].tolist() == expected
    assert read(column([text.replace(".", ",") for text in texts], ";")).data["x"].tolist() == expected


@pytest.mark.parametrize(("mark", "delimiter"), [(".", ";"), (",", ";"), (",", "\t"), (",", ",")])
def test_three_digits_after_a_mark_need_evidence(mark, delimiter):
    content = column([f"1{mark}234", f"12{mark}001"], delimiter)
    with pytest.raises(AmbiguousFileError, match="row 2 of x") as caught:
        read(content)
    assert (caught.value.option, caught.value.choices) == ("decimal", (".", ","))
    assert read(content, decimal=mark).data["x"].tolist() == [1.234, 12.001]
    assert read(content, decimal=",."[mark == ","]).data["x"].tolist() == [1234, 12001]


def test_an_american_csv_needs_no_option():
    assert read(column(["1.234", "2.345"])).data["x"].tolist() == [1.234, 2.345]
    panel = read(column(["987", "1,234"]))
    assert panel.data["x"].tolist() == [987, 1234]
    assert "thousands" in notes_of(panel)


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        (["1.5", "2,5", "3.5"], {}, "“2,5” in row 3"),
        (["1.5", "2.5"], {"decimal": ","}, "Change decimal"),
        (["1.5", "1.2.3", "2.5"], {}, "“1.2.3” in row 3"),
        (["1.5", "1 5", "2.5"], {}, "“1 5” in row 3"),
        (["1.5", "<0.1", "2.5"], {}, "“<0.1” in row 3"),
        (["1.5", "2.1M", "2.5"], {}, "“2.1M” in row 3"),
        (["1.5", "01-Feb", "2.5"], {}, "“01-Feb” in row 3"),
        (["5%", "0.06", "7%"], {}, "another scale"),
    ],
)
def test_a_doubtful_number_is_refused(cells, options, cause):
    with pytest.raises(XDlassoError, match=cause):
        read(column(cells), **options)


@pytest.mark.parametrize("word", ["k.A.", "-999", "-99.99"])
def test_other_spellings_of_missing_are_asked_about(word):
    content = column(["1.5", word, "-2.5"])
    with pytest.raises(AmbiguousFileError) as caught:
        read(content)
    assert (caught.value.option, caught.value.choices[0]) == ("missing", word)
    np.testing.assert_array_equal(read(content, missing=word).data["x"], [1.5, np.nan, -2.5])


def test_a_sentinel_is_kept_on_request_or_among_its_like():
    assert read(column(["1.5", "-999"]), missing="none").data["x"].tolist() == [1.5, -999]
    assert read(column(["-850", "-999", "40"])).data["x"].tolist() == [-850, -999, 40]


def test_a_sentinel_that_the_file_declares_is_missing():
    preamble = "Missing data are indicated by -99.99 or -999.\n\n"
    panel = read(column(["-99.99", "-60.5", "-999"], preamble=preamble))
    np.testing.assert_array_equal(panel.data["x"], [np.nan, -60.5, np.nan])
