import contextlib
import datetime
import pickle

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from homog_core import DesignError
from homog_core.io.reader import curve_choices, read_curve
from tests.core.io.workbooks import workbook
from tests.support import public_data

SHARES, DYE = "0,0\n1,0.2\n2,1\n", "0,2\n1,12\n2,52\n"
LOGGER = "Clock\tDye (mg/L)\n09:59:00\t2\npump on\n10:00:00\t2\n10:01:00\t12\n10:02:00\t52\n"
LEVELS = {"baseline": "first", "feed": 50}
STAMPS = [datetime.datetime(2024, 5, 1, 23, 59) + datetime.timedelta(minutes=n) for n in range(3)]
# Each file, and the choices that it leaves open.
FILES = {
    "plain": ("Time (min),C/C0\n" + SHARES, {}),
    "any heading": ("t [min];Messwert\n0;0\n1;0,2\n2;1", {}),
    "per cent": ("minutes\tBreakthrough (%)\n0\t0\n1\t20\n2\t100", {}),
    "falling": ("t_s,C\n120,1\n60,0.2\n0,0", {}),
    "a gap": ("t (s),C,Temperature (°C)\n0,0,20\n30,,21\n60,0.2,21\n90,NaN,22\n120,1,20", {}),
    "pasted": (SHARES, {"time_unit": "min"}),
    "pore volumes": ("Pore volumes,C/C0\n0,0\n0.5,0.2\n1,1", {"time_unit": "2 min"}),
    "minutes and seconds": ("time,C\n0:00,0\n1:00,0.2\n2:00,1", {"time_unit": "min"}),
    "concentrations": ("t (min),C (mg/L)\n0,0\n1,10\n2,50", {"feed": "0.05 g/L"}),
    "no shares, though so headed": ("t (min),C/C0\n0,0\n1,20\n2,100", {"feed": 100}),
    "a small signal": ("t (min),Absorbance\n0,0\n1,0.1\n2,0.5", {"feed": "last"}),
    "a baseline": ("t (min),EC (µS/cm)\n" + DYE, {"baseline": "2 µS/cm", "feed": "last"}),
    "a note": (LOGGER, {"start": "pump", **LEVELS}),
    "a clock time": (LOGGER, {"start": "10:00", **LEVELS}),
    "a delay": (LOGGER, {"start": "1 min", **LEVELS}),
    "a comment": ("t (min),C\n4,0\n# injected, at last\n5,0\n6,0.2\n7,1", {"start": "injected"}),
    "a column of notes": ("t (min),C,Note\n4,0,\n5,0,dye in\n6,0.2,\n7,1,", {"start": "dye in"}),
    "Unix time": ("time (s),C\n1700000000,0\n1700000060,0.2\n1700000120,1", {"start": "first"}),
    "dates": (
        "Timestamp,C\n" + "".join(f"{t},{C}\n" for t, C in zip(STAMPS, [0, 0.2, 1], strict=True)),
        {"start": "first"},
    ),
    "xlsx dates": (workbook(A=[["Time", "C"], *zip(STAMPS, [0, 0.2, 1], strict=True)]), {"start": "first"}),
    "two columns": ("t (min),Run 1,Run 2\n0,0,0\n1,0.1,0.2\n2,0.5,1", {"curve": "run 2"}),
    "two pairs": ("t (h),A,t (min),B\n0,0,0,0\n5,0.1,1,0.2\n9,0.5,2,1\n12,1,,", {"curve": "B"}),
    "labels": (
        "stream,t (min),C (mg/L)\ninlet,0,49\noutlet,0,0\noutlet,1,10\ninlet,1.5,51\noutlet,2,50",
        {"curve": "outlet", "feed": "inlet"},
    ),
    "depths": ("z,t (min),C\n11,0,0\n11,1,0.9\n11,2,1\n23,0,0\n23,1,0.2\n23,2,1", {"curve": "z 23"}),
    "sheets": (
        workbook(A=[["t (s)", "C"], [0, 0], [9, 1]], B=[["t (s)", "C"], [0, 0], [60, 0.2], [120, 1]]),
        {"sheet": "B"},
    ),
}


@pytest.mark.parametrize("form", FILES)
def test_each_form_gives_the_same_curve_once_its_choices_are_made(form):
    source, chosen = FILES[form]
    curve = read_curve(source, **chosen)
    np.testing.assert_allclose([curve.times_s, curve.values], [[0, 60, 120], [0, 0.2, 1]], atol=1e-12)
    assert curve_choices(source, **chosen).open == {}


@pytest.mark.parametrize(("form", "keyword"), [(form, key) for form in FILES for key in FILES[form][1]])
def test_a_choice_that_is_left_open_is_asked_for(form, keyword):
    source, chosen = FILES[form]
    others = {key: value for key, value in chosen.items() if key != keyword}
    assert list(curve_choices(source, **others).open) == [keyword]
    with pytest.raises(DesignError, match=f"{keyword}=") as caught:
        read_curve(source, **others)
    assert caught.value.quantity == keyword


@pytest.mark.parametrize(
    ("source", "chosen", "cause"),
    [
        ("t (min),C\n" + SHARES, {"time_unit": "h"}, "gives its times in min"),
        ("t (min),C\n" + SHARES, {"curve": "D"}, 'must be one of "C"'),
        ("t (min),C\n" + SHARES, {"start": "1 h"}, "Fewer than two rows"),
        ("t (min),C\n" + SHARES, {"feed": "first"}, "must differ from the baseline"),
        ("t (min),C (V)\n" + SHARES, {"feed": "5 mg/L"}, "are in V"),
        ("t (min),C\n0,0\n2,1\n1,0.2\n3,1", {}, "Row 4.*the time falls"),
        ("t (min),C\n0,0\n1,0.2\n2,>1", {}, "Row 4.*not a number"),
        (workbook(A=[["t (s)", "C"], [0, 0], [1, "=B2"], [2, 1]]), {}, "B3 holds a formula"),
        ("absent.csv", {}, "Cannot read"),
    ],
    ids=range(9),
)
def test_a_bad_curve_or_choice_is_refused_with_its_cause(source, chosen, cause):
    with pytest.raises(DesignError, match=cause):
        read_curve(source, **chosen)


def test_a_curve_takes_pint_quantities_and_pickles():
    units = pint.UnitRegistry()
    curve = read_curve(LOGGER, start=1 * units.min, baseline=2, feed=50 * units("g/m^3"))
    copy = pickle.loads(pickle.dumps(curve))
    assert copy.to_pandas()["value"].tolist() == pytest.approx([0, 0.2, 1])
    assert "Left out 1 row before the start." in copy.notes
    assert len(repr(copy)) < 200


@pytest.mark.parametrize(
    ("name", "note", "before"),
    [("tracer-dye-sand-cornell.xls", "adding dye", 3), ("adsorption-dye-carbon-15g.xls", "start", 0)],
)
def test_a_loggers_file_starts_at_its_note_and_loses_its_baseline(name, note, before):
    path = public_data(name)
    choices = curve_choices(path, curve="mg/L")
    assert (list(choices.open), choices.remarks) == (["start", "baseline", "feed"], [note])
    curve = read_curve(path, curve="mg/L", start=note, baseline="first", feed="50 mg/L")
    days, dye = np.loadtxt(path, skiprows=1, comments=note, usecols=(0, 1), unpack=True)
    np.testing.assert_allclose(curve.times_s, (days[before:] - days[before]) * 86400, atol=1e-6)
    np.testing.assert_allclose(curve.values, (dye[before:] - dye[0]) / 50, atol=1e-12)


def test_a_workbook_that_mixes_influent_and_effluent_rows_gives_either():
    path = public_data("adsorption-epa-tce-example.xlsx")
    assert curve_choices(path).curves == ["influent", "effluent"]
    assert list(curve_choices(path, curve="effluent").open) == ["time_unit", "feed"]
    curve = read_curve(path, curve="effluent", time_unit="days", feed=1000)
    assert (len(curve.values), curve.times_s[-1], curve.values[4]) == (19, 175 * 86400, 0.087)


@settings(max_examples=400)
@given(
    st.sampled_from([file for file in FILES.values() if isinstance(file[0], str)]),
    st.lists(st.tuples(st.integers(0, 99), st.integers(0, 4), st.text('\n\t ,;:"#%-.09e(h/', max_size=2))),
)
def test_damaged_text_gives_a_finite_curve_or_a_design_error(file, edits):
    text, chosen = file
    for place, length, piece in edits[:3]:
        place %= len(text) + 1
        text = text[:place] + piece + text[place + length :]
    with contextlib.suppress(DesignError):
        curve = read_curve(text + "\n", **chosen)
        assert np.isfinite(curve.values).all()
        assert (np.diff(curve.times_s, prepend=0) >= 0).all()
