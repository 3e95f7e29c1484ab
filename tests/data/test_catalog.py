import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from scripts.refresh_snapshot import main as refresh
from tests.data.panels import make_panel
from tests.support import shared_file
from xdlasso import XDlassoError
from xdlasso.data.catalog import BUNDLED, annotate, known_series, vintage_in_name
from xdlasso.data.panel import Panel
from xdlasso.data.snapshot import load_snapshot, read_snapshot, write_snapshot

COPYRIGHTED = {
    "S&P 500",
    "S&P div yield",
    "S&P PE ratio",
    "AAA",
    "BAA",
    "AAAFFM",
    "BAAFFM",
    "UMCSENTx",
    "VIXCLSx",
}


def ones(names, start="2000-01"):
    return make_panel(start, **{name: [1, 2] for name in names})


@pytest.mark.parametrize(
    ("database", "name", "group", "labor"),
    [("FRED-MD", "fred", "group", 2), ("FRED-QD", "FRED MNEMONIC", "Group", 3)],
)
def test_groups_match_the_publishers_appendix(database, name, group, labor):
    appendix = pd.read_csv(shared_file(f"data/{database}_updated_appendix.csv"), encoding="latin-1")
    ours = {key.upper(): entry.group for key, entry in known_series(database).items()}
    pairs = set(zip(appendix[group], (ours[key.upper()] for key in appendix[name]), strict=True))
    assert len(pairs) == appendix[group].nunique() == len(set(ours.values()))
    assert (labor, "Labor market") in pairs


@pytest.mark.parametrize("file", ["fredmd_2019-10", "fredmd_2025-08", "fredmd_2026-06", "fredqd_2022"])
def test_every_official_series_is_known_with_its_code(file):
    codes = pd.read_csv(shared_file(f"data/{file}.csv"), index_col=0, nrows=2 if "qd" in file else 1).iloc[-1]
    panel = annotate(ones(codes.index, "2000Q1" if "qd" in file else "2000-01"), official=False)
    assert panel.codes == codes.to_dict()
    assert set(panel.titles) == set(panel.groups) == set(codes.index)
    assert panel.credit.startswith(f"FRED-{file[4:6].upper()}")
    assert "official codes were supplied" in panel.notes[0]


def test_the_files_own_statements_win():
    own = replace(ones(["UNRATE", "INDPRO"]), codes={"UNRATE": 1}, groups={"INDPRO": "Mine"}, credit="Me")
    panel = annotate(own, official=True)
    assert panel.codes == {"UNRATE": 1, "INDPRO": 5}
    assert (panel.groups, panel.credit) == ({"UNRATE": "Labor market", "INDPRO": "Mine"}, "Me")
    assert annotate(panel, official=True).notes == panel.notes


def test_names_altered_by_r_are_restored():
    official = list(known_series())
    mangled = replace(ones(re.sub(r"\W", ".", name) for name in official), codes={"S.P.500": 4})
    panel = annotate(mangled, official=False)
    assert panel.names == official
    assert (panel.codes["S&P 500"], panel.groups["S&P: indust"]) == (4, "Stock market")
    assert "S.P.500 is S&P 500" in panel.notes[0]


@pytest.mark.parametrize("official", [False, True])
@pytest.mark.parametrize(
    "names", [["INVEST"], ["RPI", "invest", "GDP"], ["AAA", "BAA", "tbl"], ["UNRATE", "a", "b"]]
)
def test_unrelated_files_are_left_alone(names, official):
    panel = ones(names)
    assert annotate(panel, official=official) is panel


def test_a_plain_fred_download_gets_a_title_only():
    panel = annotate(ones(["UNRATE"]), official=False)
    assert (panel.title("UNRATE"), panel.codes, panel.credit) == ("Civilian Unemployment Rate", {}, "")


def test_transformed_data_are_not_given_codes_again():
    panel = annotate(Panel(load_snapshot().data.diff()), official=True)
    assert panel.codes == {}
    assert "transformed already" in panel.notes[0]


@pytest.mark.parametrize(
    ("name", "vintage"),
    [
        ("2026-rev-08-md.csv", "2026-08"),
        ("FRED-QD_2019m1.csv", "2019-01"),
        ("current.csv", None),
        ("2019-13", None),
    ],
)
def test_vintage_in_name(name, vintage):
    assert vintage_in_name(name) == vintage


@pytest.mark.parametrize(("source", "vintage"), [("2000-03-md.csv", "2000-03"), ("from_2000-01.csv", None)])
def test_a_date_in_the_name_is_a_vintage_only_if_the_data_end_just_before_it(source, vintage):
    assert annotate(replace(ones(["UNRATE"]), source=source), official=True).vintage == vintage


def test_the_snapshot_is_public_and_described():
    panel = load_snapshot()
    assert len(panel.names) == 117
    assert not set(panel.names) & (COPYRIGHTED | {"GDPC1"})
    assert set(panel.codes) == set(panel.titles) == set(panel.groups) == set(panel.names)
    assert panel.data.loc["2020-04", "UNRATE"] == pytest.approx(14.8, abs=0.11)
    assert np.isnan(panel.data.loc["2025-10", "UNRATE"])
    assert "St. Louis" in panel.credit


def test_each_snapshot_series_follows_its_namesake_in_an_official_vintage():
    official = pd.read_csv(shared_file("data/fredmd_2026-06.csv"), index_col=0, skiprows=[1])
    ours = load_snapshot().data.iloc[: len(official)].set_axis(official.index)
    assert ours.corrwith(official[ours.columns]).min() > 0.999


def test_refresh_keeps_only_what_is_known_to_be_public(tmp_path, capsys):
    source = tmp_path / "2025-08-md.csv"
    source.write_bytes(shared_file("data/fredmd_2025-08.csv").read_bytes().replace(b"IPFUELS", b"NEWCOMER"))
    refresh([str(source), "--folder", str(tmp_path)])
    panel, official = read_snapshot(tmp_path), pd.read_csv(source, index_col=0, skiprows=[1])
    assert set(official) - set(panel.names) == COPYRIGHTED | {"NEWCOMER"}
    np.testing.assert_array_equal(panel.data, official[panel.names])
    assert panel.vintage == "2025-08"
    assert "NEWCOMER: not known to be in the public domain" in capsys.readouterr().out


def test_only_fred_md_makes_a_snapshot(tmp_path):
    with pytest.raises(XDlassoError, match="is not FRED-MD"):
        write_snapshot(annotate(ones(["UNRATE"], "2000Q1"), official=True), tmp_path, vintage="2000-07")


@pytest.mark.parametrize(
    ("change", "message"), [({"version": 2}, "version 2"), ({"sha256": "0"}, "checksum")]
)
def test_a_newer_or_damaged_snapshot_is_refused(tmp_path, change, message):
    manifest = shutil.copytree(BUNDLED, tmp_path / "copy") / "snapshot.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    with pytest.raises(XDlassoError, match=message):
        read_snapshot(manifest.parent)
