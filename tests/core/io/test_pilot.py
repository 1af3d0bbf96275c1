"""`read_pilot`, on tables with a column for each stream and on those with labelled rows."""

import io

import numpy as np
import pytest

import homog_core as hc
from homog_core.io.pilot import solute_streams
from tests.support import public_data

WIDE = "Time (d),PFOA in (ng/L),Influent PFOS (ng/L),Effluent PFOS (µg/L),"
WIDE += "Influent PFOSA (ng/L),Effluent PFOSA (ng/L)\n"
WIDE += "0,1,40,ND,7,0\n10,2,50,0.002,8,1\n20,3,,0.03,9,2"
LONG = "type,time,concentration\ninfluent,0,50\ninfluent,20,40\neffluent,5,0\neffluent,10,8\neffluent,20,30"
DATED = "type,date,c (mg/L)\ninfluent,2024-01-01,5\ninfluent,2024-02-01,4\n"
DATED += "effluent,2024-01-15,0\neffluent,2024-02-01,1"


def test_a_solutes_two_columns_are_read_in_si_each_with_its_own_unit_and_gaps():
    data = hc.read_pilot(io.StringIO(WIDE), solute="PFOS")
    assert np.array(data.influent) == pytest.approx(np.array([[0, 864000], [4e-8, 5e-8]]))
    assert data.effluent[1] == pytest.approx([0, 2e-9, 3e-8])
    assert any("below detection" in note for note in data.notes)


def test_labelled_rows_are_read_with_the_units_that_are_given():
    data = hc.read_pilot(LONG, solute="TCE", unit="µg/L", time_unit="h")
    assert np.array(data.effluent) == pytest.approx(np.array([[18000, 36000, 72000], [0, 8e-6, 3e-5]]))
    assert any("taken as those of TCE" in note for note in data.notes)


@pytest.mark.parametrize(
    ("table", "keywords", "message"),
    [
        (WIDE, {}, "Name the solute"),
        (WIDE, {"solute": "PFNA"}, "Name the solute"),
        (WIDE, {"solute": "PFOSA", "unit": "µg/L"}, "states another unit"),
        (WIDE, {"solute": "PFOS", "feed": 1}, "A keyword must be"),
        (LONG, {"time_unit": "h"}, "no unit of concentration"),
        (LONG, {"unit": "µg/L"}, "times have no unit"),
        (DATED, {"start": "first"}, "cannot share a start"),
        ("t (h),Influent TCE (mg/L),Effluent TCE (mg/L)\n0,1,0\n1,2,1", {"solute": "PCE"}, "Name the solute"),
    ],
)
def test_what_a_table_leaves_open_is_asked_for(table, keywords, message):
    with pytest.raises(hc.DesignError, match=message):
        hc.read_pilot(table, **keywords)


def test_both_of_epas_layouts_are_read():
    wide = hc.read_pilot(public_data("pfas-pilot-epa.xlsx"), sheet="Fig3_postAS", solute="PFOS", unit="ng/L")
    assert [len(wide.influent[0]), wide.effluent[0][-1] / 86400, wide.effluent[1][0]] == [18, 392, 0]
    assert wide.effluent[1].mean() < 0.7 * wide.influent[1].mean()
    long = hc.read_pilot(public_data("adsorption-epa-tce-example.xlsx"), unit="µg/L", time_unit="d")
    assert (len(long.influent[0]), len(long.effluent[0])) == (8, 19)


def test_only_solutes_with_one_influent_and_one_effluent_are_listed():
    curves = [
        "Feed PFOS (ng/L)",
        "Feed PFOSA",
        "Feed TCE",
        "Feed PCE",
        "F400 PFOSA",
        "F400 PFOS",
        "A TCE",
        "B TCE",
    ]
    assert solute_streams(curves) == {"PFOS": (curves[0], "F400 PFOS"), "PFOSA": ("Feed PFOSA", "F400 PFOSA")}
    assert solute_streams(["effluent", "influent"]) == {"": ("influent", "effluent")}
