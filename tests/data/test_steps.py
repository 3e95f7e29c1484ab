import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.panels import make_panel
from xdlasso import XDlassoError
from xdlasso.data.panel import Panel
from xdlasso.data.steps import (
    Aggregate,
    Derive,
    Join,
    Recode,
    ancestors,
    apply_steps,
    step_from_dict,
    step_to_dict,
)

nan = np.nan
BASE = make_panel("2000-01", a=[1, 2, 4, 8, 16, 32], b=[2, 0, -1, nan, 4, 8])
STORED = [
    {"kind": "derive", "name": "gap", "operation": "difference", "left": "a", "right": "b"},
    {
        "kind": "join",
        "source": "mine.csv",
        "freq": "M",
        "dates": ["2000-01", "2000-02", "2000-03", "2000-04"],
        "series": [{"name": "c", "values": [0.5, 1.5, 4.0, None], "code": 2, "title": "Mine", "group": ""}],
        "how": "mean",
        "credit": "",
        "notes": [],
    },
    {"kind": "recode", "codes": {"a": 5, "b": None}, "groups": {"a": "Own"}},
    {"kind": "aggregate", "frequency": "quarterly", "how": "sum"},
]


@pytest.mark.parametrize(
    ("operation", "expected", "remark"),
    [
        ("difference", [-1, 2, 5, nan, 12, 24], "Derived x = a − b."),
        ("ratio", [0.5, nan, -4, nan, 4, 4], "empty in 1 month: 2000-02."),
        ("log_ratio", np.log([0.5, nan, nan, nan, 4, 4]), "empty in 2 months: 2000-02 and 2000-03."),
    ],
)
def test_derive(operation, expected, remark):
    panel = Derive("x", operation, "a", "b").apply(BASE)
    np.testing.assert_allclose(panel.data["x"], expected)
    assert panel.notes[-1].endswith(remark)
    assert BASE.names == ["a", "b"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("a", "ratio", "a", "b"), "already a series named a"),
        (("x", "ratio", "a", "B"), "Did you mean b"),
        (("x", "ratio", "a", "a"), "two different series"),
        ((" ", "ratio", "a", "b"), "is empty"),
        (("x", "product", "a", "b"), "difference, ratio, log_ratio"),
        (("x", "log_ratio", "a", "b"), "above zero, which no month has"),
        (("x", "ratio", "a", "late"), "share no month"),
    ],
)
def test_derive_refusals(arguments, message):
    with pytest.raises(XDlassoError, match=message):
        Derive(*arguments).apply(make_panel("2000-01", a=[1, nan], b=[-1, -1], late=[nan, 1]))


def test_ancestors_follow_chains():
    steps = [Derive("x", "ratio", "a", "b"), Aggregate("annual"), Derive("y", "ratio", "x", "c")]
    assert ancestors(steps) == {"x": {"a", "b"}, "y": {"x", "a", "b", "c"}}


def test_recode_sets_and_removes():
    panel = Recode({"b": None, "a": np.int64(5)}, {"a": "Own"}).apply(replace(BASE, codes={"a": 1, "b": 2}))
    assert (panel.codes, panel.groups) == ({"a": 5}, {"a": "Own"})
    assert panel.notes == ("Set a to code 5, b to no code and a to group “Own”.",)
    assert Recode({"a": 1, "b": 2}) == replace(Recode({"b": 2, "a": 1}))
    with pytest.raises(XDlassoError, match="no series named z"):
        Recode({"z": 1}).apply(BASE)


def test_join_matches_dates_and_keeps_the_calendar():
    other = replace(make_panel("1999-11", c=[1, 2, 3, nan, 5]), source="mine", codes={"c": 2}, credit="Me")
    panel = Join.of(other).apply(replace(BASE, credit="Them"))
    np.testing.assert_array_equal(panel.data["c"], [3, nan, 5, nan, nan, nan])
    assert (panel.codes, panel.groups, panel.credit) == ({"c": 2}, {"c": "Joined"}, "Them; Me")
    assert "2000-01 to 2000-03. Left out 2 months" in panel.notes[0]


@pytest.mark.parametrize(("how", "expected"), [("mean", [2, 5]), ("last", [3, 6]), ("sum", [6, 15])])
@pytest.mark.parametrize("early", [False, True])
def test_join_aggregates_finer_series(how, expected, early):
    quarterly = make_panel("2000Q1", a=[0, 0, 0])
    step = Join.of(make_panel("2000-01", c=range(1, 8)), how=how, onto=quarterly if early else None)
    panel = step.apply(quarterly)
    np.testing.assert_array_equal(panel.data["c"], [*expected, nan])
    assert f"from monthly to quarterly by the {how}" in panel.notes[1]
    assert "1 incomplete quarter: 2000Q3" in panel.notes[2]
    assert len(step.dates) == (2 if early else 7)


def test_join_never_moves_a_week_earlier():
    fridays = make_panel(pd.Period("2024-01-05", "W-FRI"), a=[0, 0])
    panel = Join.of(make_panel(pd.Period("2024-01-06", "W-SAT"), c=[1, 2])).apply(fridays)
    np.testing.assert_array_equal(panel.data["c"], [nan, 1])


def test_join_name_clashes():
    other = make_panel("2000-01", a=[7], a_2=[8])
    with pytest.raises(XDlassoError, match="both have a"):
        Join.of(other).apply(BASE)
    panel = Join.of(other, onto=BASE).apply(BASE)
    assert panel.data.iloc[0].to_dict() == {"a": 1, "b": 2, "a_3": 7, "a_2": 8}
    assert "this series is a_3" in panel.notes[-1]
    assert Join.of(other, onto=BASE, names=["a"], rename={"a": "mine"}).names == ["mine"]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (make_panel("2000Q1", c=[1, 2]), "Aggregate data to quarterly first"),
        (make_panel("2010-01", c=[1, 2]), "no month with values in common"),
        (Panel(pd.DataFrame({"c": np.ones(6)}, range(1, 7))), "has no dates"),
    ],
)
def test_join_refusals(other, message):
    with pytest.raises(XDlassoError, match=message):
        Join.of(other, onto=BASE)


def test_undated_panels_join_row_by_row():
    left, right = (Panel(pd.DataFrame({name: [1.0, 2.0]}, range(1, 3))) for name in "ac")
    step = step_from_dict(step_to_dict(Join.of(right)))
    assert step.apply(left).data.to_dict("list") == {"a": [1, 2], "c": [1, 2]}


def test_stored_steps_keep_their_meaning():
    steps = [step_from_dict(stored) for stored in STORED]
    assert [step_to_dict(step) for step in steps] == STORED
    panel = apply_steps(BASE, steps)
    assert panel.data.loc["2000Q1"].to_dict() == {"a": 7, "b": 1, "gap": 6, "c": 6}
    assert panel.codes == {"a": 5, "c": 2}
    assert [step.describe() for step in steps[::3]] == ["gap = a − b", "Aggregate to quarterly by the sum"]


@given(
    st.lists(st.floats(allow_infinity=False), min_size=1, max_size=8),
    st.sampled_from(["D", "W-WED", "M", "Q", "Q-NOV", "Y"]),
    st.sampled_from(["1871-01-01", "2024-02-29"]),
)
def test_a_join_survives_json_exactly(values, freq, start):
    other = make_panel(pd.Period(start, freq), c=values)
    step = Join.of(other)
    restored = step_from_dict(json.loads(json.dumps(step_to_dict(step), allow_nan=False)))
    assert (restored, hash(restored)) == (step, hash(step))
    assert restored.panel.data.equals(other.data)


JUNK = [True, 9, 10**400, nan, "\ud800", [[]], [True], [nan], [10**400], ["x"] * 4, {"a": {}}, {"a": 8}]


@pytest.mark.parametrize("junk", JUNK, ids=range(len(JUNK)))
def test_junk_in_any_field_is_refused(junk):
    join = STORED[1]
    cases = [junk] + [{**stored, key: junk} for stored in STORED for key in [*stored, "x"] if key != "notes"]
    cases += [{**join, "series": [{**join["series"][0], key: junk}]} for key in join["series"][0]]
    for case in cases:
        with pytest.raises(XDlassoError):
            step_from_dict(case)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dates": ["2000-01", "2000-02", "2000-03", "2000-05"]}, "2000-05 follows 2000-03"),
        ({"dates": ["2000-01"]}, "4 values for 1 dates"),
        ({"freq": "D"}, "do not fit the frequency"),
        ({"freq": "W-XYZ"}, "do not fit the frequency"),
        ({"series": [{"name": "c"}]}, "lacks “values”"),
        ({"series": STORED[1]["series"] * 2}, "distinct names"),
        ({"notes": [1]}, "must be text"),
    ],
)
def test_a_damaged_join_names_the_fault(change, message):
    with pytest.raises(XDlassoError, match=message):
        step_from_dict(STORED[1] | change)
