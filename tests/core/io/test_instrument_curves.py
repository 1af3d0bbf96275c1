"""Curves as instruments and people write them. Each file is made up, and so its right reading is known."""

import datetime
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from homog_core import DesignError, curve_choices, read_curve
from homog_core.io.preview import preview_table
from homog_core.io.reader import parse_feed
from tests.core.io.workbooks import TABLES, workbook
from tests.support import public_data

HOUR = 3600
FIRST = {"start": "first"}
ENDS = {"baseline": "first", "feed": "last"}
LOGGED = {"start": "first", "baseline": "first"}
MINUTES = [0, 60, 120, 180]
FILES = [
    ("small-percent.csv", {}, [0, 240, 480, 720, 960], [0.0021, 0.0034, 0.0058, 0.0083, 0.011]),
    ("ln.csv", {}, MINUTES, np.exp([-5, -2, -0.2, 0])),
    ("log-removal.csv", {}, MINUTES, 10 ** -np.array([1.2, 0.8, 0.2, 0])),
    ("date-midnight.csv", FIRST, [0, 88200, 262800, 611100], [0, 0.1, 0.55, 0.97]),
    ("date-unread.csv", FIRST, [0, 87000, 261600, 608400], [0, 0.15, 0.6, 0.95]),
    ("day-and-clock.csv", FIRST, HOUR * np.array([0, 8, 33, 58]), [0, 0.2, 0.8, 1]),
    ("blank-first.csv", FIRST, HOUR * np.array([1, 2, 3, 4]), [0.01, 0.2, 0.8, 1]),
    ("year-first.txt", FIRST | {"feed": 4}, [0, 3600, 7200, 10800], [0, 0.25, 0.75, 1]),
    ("stated-order.csv", FIRST, [0, 5400, 10800], [0, 0.3, 0.9]),
    ("stamp.txt", FIRST | {"feed": 60}, [0, 120, 240, 360], [0, 0.2, 44 / 60, 1]),
    ("past-a-day.xlsx", {}, [0, 32400, 75600, 118800, 180000], [0, 0.05, 0.4, 0.85, 1]),
    ("units-row.dat", FIRST | ENDS, [0, 10, 20, 30, 40], np.array([0, 2, 31, 57, 60]) / 60),
    *(
        ("serial-as-unit.csv", LOGGED | {"feed": feed}, MINUTES, [0, 0.1, 0.7, 1])
        for feed in ("500 μS/cm", "500 µS/cm", "500 uS/cm", "0.5 mS/cm")
    ),
    ("akta.csv", ENDS | {"curve": "Cond", "time_unit": "30 s"}, [0, 30, 60, 90], [0, 0.1, 0.75, 1]),
    ("akta.csv", ENDS | {"curve": "UV", "time_unit": "30 s"}, [0, 12, 24, 36], [0, 2 / 70, 3 / 7, 1]),
    ("paired-axis.csv", ENDS | {"curve": "mS/cm", "time_unit": "1 min"}, [0, 30, 60, 90], [0, 0.2, 0.8, 1]),
    (
        "repeated-time.csv",
        {"curve": "UV", "feed": 50},
        [0, 5, 10, 10, 15, 20, 25, 30, 35],
        [0, 0, 0.16, 0.16, 0.5, 0.84, 0.96, 1, 1],
    ),
    ("effluent-volume.csv", {"time_unit": "12 s"}, [0, 480, 960, 1440], [0, 0.08, 0.5, 0.93]),
]


def assert_curve(curve, times, values):
    np.testing.assert_allclose(curve.times_s, times, rtol=1e-12, atol=1e-6)
    np.testing.assert_allclose(curve.values, values, rtol=1e-9, atol=1e-12)


def table(headings, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([headings, *rows])


@pytest.mark.parametrize(("name", "keywords", "times", "values"), FILES, ids=[file[0] for file in FILES])
def test_each_instruments_file_gives_its_curve(name, keywords, times, values):
    assert_curve(read_curve(TABLES / name, **keywords), times, values)


SHARES = np.array([0.002, 0.004, 0.011])
READINGS = {
    **dict.fromkeys(
        ["Pen [%]", "C/C0 (%)", "% breakthrough", "Penetration %", "C/C0 (percent)", "penetration_pct"],
        100 * SHARES,
    ),
    **dict.fromkeys(["Removal (%)", "Efficiency %", "% reduction"], 100 - 100 * SHARES),
    **dict.fromkeys(["Run 1 - C/C0", "Logger 2", "Analog C/C0", "C/C0 (5 % dye)"], SHARES),
    **dict.fromkeys(["ln C/C0", "LN(Ct/Co)", "ln(C/C₀) [-]", "lnC/C0", "ln(penetration)"], np.log(SHARES)),
    **dict.fromkeys(["log10(C/C0)", "lg(N/N0)", "Log₁₀ (C/C0)", "C/C0 (log10)"], np.log10(SHARES)),
    **dict.fromkeys(["-ln(C/C0)", "ln(C0/C)", "−ln(C/C0)"], -np.log(SHARES)),
    **dict.fromkeys(
        ["LRV", "Log reduction", "log10 removal", "Removal (log)", "-log10(C/C0)", "log_removal"],
        -np.log10(SHARES),
    ),
    **dict.fromkeys(["C/C0 %", "C/C0%", "NaCl penetration (%)"], 100 * SHARES),
    **dict.fromkeys(["C0/C", "Protection factor"], 1 / SHARES),
    "LogRemoval": -np.log10(SHARES),
    "ln(C0/C - 1)": np.log(1 / SHARES - 1),
    "ln[Ct/(C0-Ct)]": np.log(SHARES / (1 - SHARES)),
}


@pytest.mark.parametrize("heading", READINGS)
def test_what_a_heading_states_wins_over_what_the_values_suggest(heading):
    assert_curve(read_curve(table(f"t (s),{heading}", [0, 1, 2], READINGS[heading])), [0, 1, 2], SHARES)


@pytest.mark.parametrize("heading", ["log(C/C0)", "log C", "ln(1-C/C0)", "log2(C/C0)", "Attenuation (dB)"])
def test_a_logarithm_that_is_not_defined_is_asked_about(heading):
    text = table(f"t (s),{heading}", [0, 1, 2], np.log10(SHARES))
    assert list(curve_choices(text).open) == ["scale"]
    assert_curve(read_curve(text, scale="log10"), [0, 1, 2], SHARES)


@pytest.mark.parametrize(("stored", "number_format"), [(1, "0.00%"), (100, "General"), (100, '0.0"%"')])
def test_a_workbooks_percentages_are_read_as_its_cells_show_them(stored, number_format):
    book = openpyxl.load_workbook(io.BytesIO(workbook(A=[["t (s)", "Pen (%)"], *enumerate(stored * SHARES)])))
    for cell in book["A"]["B"][1:]:
        cell.number_format = number_format
    book.save(file := io.BytesIO())
    assert_curve(read_curve(file.getvalue()), [0, 1, 2], SHARES)


@pytest.mark.parametrize(
    "source",
    [
        TABLES / "units-row.dat",
        "t,Probe A\ns,mS/cm\n0,0.3\n1,0.6\n2,0.9",
        "TIMESTAMP,Dye_Avg\ns,widgets\n,Avg\n0,0.3\n1,0.6\n2,0.9",
        "t (s),Ch\n,A\n,1/cm\n0,0.3\n1,0.6\n2,0.9",
        "Units: mg/L\nt (s),Dye\n0,0.3\n1,0.6\n2,0.9",
        "t (s),CO2 (%)\n0,0.3\n1,0.6\n2,0.9",
        "t (s),Tracer (% v/v)\n0,0.3\n1,0.6\n2,0.9",
        "t (s),Range (mS)\n0,0.3\n1,0.6\n2,0.9",
        "t (s),C/C0 (ppm)\n0,0.3\n1,0.6\n2,0.9",
        "t (s),Port 1 %\n0,0.3\n1,0.6\n2,0.9",
    ],
    ids=range(10),
)
def test_readings_with_a_unit_never_pass_as_shares(source):
    assert {"baseline", "feed"} <= curve_choices(source, start="first").open.keys()


MOMENTS = [datetime.datetime(2025, 4, 29, 8) + datetime.timedelta(hours=h) for h in (0, 9.5, 33, 75)]
ELAPSED, C = [0, 9.5 * HOUR, 33 * HOUR, 75 * HOUR], [0, 0.2, 0.8, 1]
DATES = [
    *("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%y", "%m/%d/%y", "%m-%d-%Y", "%y/%m/%d"),
    *("%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%a %d %b %Y", "%d%b%Y", "%Y-%b-%d", "%Y%m%d", "%d-%b"),
]


def written(form):
    return [moment.strftime(form) for moment in MOMENTS]


@pytest.mark.parametrize(
    "form",
    [
        *(f"{date} %H:%M:%S" for date in DATES),
        *("%d/%m/%y-%H:%M:%S", "%Y-%m-%d_%H-%M-%S", "%Y%m%dT%H%M%SZ", "%d/%b/%Y:%H:%M:%S", "%H:%M %d/%m/%Y"),
        *("%a %b %d %H:%M:%S %Y", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M:%S.000+02:00", "%Y年%m月%d日 %H:%M"),
    ],
)
def test_a_date_and_a_time_in_one_cell_are_read(form):
    assert_curve(read_curve(table("When;C/C0", written(form), C, separator=";"), **FIRST), ELAPSED, C)


@pytest.mark.parametrize("form", [*DATES, "%Y-%m-%d 00:00:00", "%m/%d/%Y 12:00:00 AM", "%j", "Day %j"])
@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (1, 2, 0)])
def test_a_column_of_dates_or_days_goes_with_the_clock_wherever_it_stands(form, order):
    titles, columns = ["Date", "Time", "C/C0"], [written(form), written("%H:%M"), C]
    text = table(";".join(titles[i] for i in order), *(columns[i] for i in order), separator=";")
    assert_curve(read_curve(text, **FIRST), ELAPSED, C)


CLOCK = written("%H:%M:%S")
OTHER_DAYS = {
    "a log book": table("Date,Time,C", ["2025-04-29", "", "2025-04-30", "2025-05-02"], CLOCK, C),
    "an unknown heading": table("Sampled,Time,C", written("%d-%b-%y"), CLOCK, C),
    "a spreadsheet's numbers": table("Date,Time,C", [45776, 45776, 45777, 45779], CLOCK, C),
    "a calendar": table("Year,Month,Day,Time,C", *map(written, ["%Y", "%m", "%d"]), CLOCK, C),
    "German": table("Datum,Uhrzeit,C", ["29. Apr 25", "29. Apr 25", "30. Apr 25", "2. Mai 25"], CLOCK, C),
    "a clock with a false date": table("Date,Time,C", written("%F"), written("1899-12-31 %T"), C),
    "AM and PM apart": table("Date,Time,Half,C", *map(written, ["%F", "%I:%M:%S", "%p"]), C),
    "spaces throughout": table("Time C", written("%m/%d/%Y %I:%M:%S %p"), C, separator=" "),
    "no year": table("Date,Time,C", written("%m/%d"), CLOCK, C),
    "summer time": table("Time,C", ["2025-04-29 07:00 CET", *written("%F %R CEST")[1:]], C),
    "a clock beside hours": table("Date,Time,Elapsed (h),C", written("%F"), CLOCK, [0, 9.5, 33, 75], C),
    "numbered days": table("Test day,Time,C", [0, 0, 1, 3], CLOCK, C),
    "a workbook": workbook(
        A=[["Date", "Time", "C"], *([m.date(), m.time(), c] for m, c in zip(MOMENTS, C, strict=True))]
    ),
    "elapsed hours too": table("Date,Time (h),C", written("%F"), [0, 9.5, 33, 75], C),
    "durations": table("Time,C", ["0 days 00:00:00", "0 days 09:30:00", "1 days 09:00:00", "3.03:00:00"], C),
    "durations as dates": table(
        "Time,C", ["00:00:00", "09:30:00", "1900-01-01 09:00", "1900-01-03 03:00"], C
    ),
}


@pytest.mark.parametrize("form", OTHER_DAYS)
def test_the_days_are_never_dropped(form):
    assert_curve(read_curve(OTHER_DAYS[form], **FIRST), ELAPSED, C)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (table("Day,Time,C", written("%a"), ["08:00:00", "09:00:00", "10:00:00", "11:00:00"], C), None),
        (table("Day,Hour,C", [1, 1, 2, 4], [8, 17.5, 17, 11], C), "date=1, time=2"),
        (
            table("Age (d),Time,C", [0, 9.5 / 24, 33 / 24, 75 / 24], ["08:00:00"] * 3 + ["09:00:00"], C),
            "time=1",
        ),
        (table("Date,Time (h),C", written("%F"), [0, 1, 2, 3], C), None),
    ],
    ids=range(4),
)
def test_an_unused_column_that_tells_another_time_is_asked_about(text, columns):
    with pytest.raises(DesignError, match=r"column 1.*columns="):
        read_curve(text, **FIRST)
    if columns:
        assert_curve(read_curve(text, columns=columns, **FIRST), ELAPSED, C)


@pytest.mark.parametrize(
    ("heading", "days"),
    [("Date (dd/mm/yyyy)", 30), ("Date [M/D/Y]", 1), ("Datum (TT/MM/JJJJ)", 30), ("Date (JJ/MM/AAAA)", 30)],
)
def test_a_stated_order_of_dates_is_obeyed_and_an_open_one_is_asked_for(heading, days):
    body = ",C\n04/04/2025,0\n04/05/2025,1"
    assert read_curve(heading + body, **FIRST).times_s[-1] == days * 86400
    assert read_curve(f"Format of {heading}\nDate{body}", **FIRST).times_s[-1] == days * 86400
    assert list(curve_choices("Date" + body, **FIRST).open) == ["date_order"]
    assert read_curve("Date" + body, date_order="mdy", **FIRST).times_s[-1] == 86400


@given(
    st.datetimes(datetime.datetime(2001, 1, 1), datetime.datetime(2060, 1, 1)),
    st.lists(st.integers(1, 40 * 24), min_size=1, max_size=4),
    st.sampled_from(DATES[:-1]),
)
def test_dates_are_read_rightly_or_asked_about(start, hours, form):
    elapsed = np.cumsum([0, *hours])
    moments = [(start + datetime.timedelta(hours=int(h))).strftime(f"{form} %H:%M") for h in elapsed]
    text = table("Time;C/C0", moments, np.linspace(0, 1, len(moments)), separator=";")
    if list(curve_choices(text, **FIRST).open) != ["date_order"]:
        assert read_curve(text, **FIRST).times_s.tolist() == (HOUR * elapsed).tolist()


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("Time,C\n08:00:00,NaN\n09:00:00,0.2\n10:00:00,1", "first"),
        ("Wann,Wert\n08:00:00,\n09:00:00,0.2\n10:00:00,1", "first"),
        ("Time,C\n10:00:00,1\n09:00:00,0.2\n08:00:00,-", "first"),
        ("Time,C\n07:00:00,0\npump on\n08:00:00,\n09:00:00,0.2\n10:00:00,1", "pump on"),
        ("Time,C\n00:00:00,\n01:00:00,0.2\n02:00:00,1", None),
    ],
)
def test_a_row_with_no_reading_still_marks_the_start(text, start):
    assert_curve(read_curve(text, start=start), [HOUR, 2 * HOUR], [0.2, 1])


OWN, OTHERS, UV = [0, 1, 2, 3], [0, 0.1, 0.2, 0.3], [5, 6, 9, 7]
AXES = {
    "times": (table("UV_time (s),UV_mAU,B_time (min),B_C/C0", OTHERS, UV, OWN, C), {}),
    "a vaguer heading": (table("Time (s),UV,B elapsed time (min),B", OTHERS, UV, OWN, C), {}),
    "axes on the right": (table("UV,t (min),B,t (min)", UV, OTHERS, C, OWN), {}),
    "x and y": (table("A x,A y,B x,B y", OTHERS, UV, OWN, C), {"time_unit": "min"}),
    "names over units": (table("A,,B,\nmin,mAU,min,%", OTHERS, UV, OWN, [0, 20, 80, 100]), {}),
    "volumes": (table("A (ml),A (mAU),B (ml),B", OTHERS, UV, OWN, C), {"time_unit": "min"}),
    "numbered samples": (table("Sample,Effluent volume (mL),B", [1, 2, 3, 4], OWN, C), {"time_unit": "min"}),
    "numbered tubes": (table("Tube no.,Eluate (L),B", [1, 2, 3, 4], OWN, C), {"time_unit": "min"}),
    "even samples": (table("Sample,B", OWN, C), {"time_unit": "min"}),
    "a sample's size": (table("Pore volumes,Sample volume (mL),B", OWN, [5] * 4, C), {"time_unit": "min"}),
    "a time and a volume": (table("Time (min),A,Volume (mL),B", OWN, UV, OTHERS, C), {}),
    "a constant time": (table("Time (min),Contact time (min),B", OWN, [10] * 4, C), {}),
}


@pytest.mark.parametrize("form", AXES)
def test_a_curve_is_read_against_its_own_axis(form):
    text, keywords = AXES[form]
    name = next(name for name in curve_choices(text).curves if name.startswith("B"))
    assert_curve(read_curve(text, curve=name, **keywords), MINUTES, C)


@pytest.mark.parametrize(
    "text",
    [
        table("Time (min),A,Volume (mL),B", [0, 5, 6, 7], UV, OWN, C),
        table("Time (min),A,Where,B", [*OTHERS, 1], [*UV, 1], [*OWN, ""], [*C, ""]),
        table("N,Progress,Other,B", [1, 2, 3, 4], OWN, UV, C),
    ],
    ids=range(3),
)
def test_a_second_axis_that_may_be_the_curves_is_asked_about(text):
    assert list(curve_choices(text, curve="B").open) == ["columns"]


@pytest.mark.parametrize(
    ("heading", "states"),
    [("Column pressure", (14, 15)), ("Valve", (0, 1)), ("Flow (mL/min)", (2, 3)), ("Status", ("ok", "busy"))],
)
def test_one_repeated_time_makes_no_labels_of_another_column(heading, states):
    times = [0, 5, 10, 10, 15, 20, 25, 30]
    text = table(f"t (s),UV,{heading}", times, range(8), states * 4)
    assert read_curve(text, curve="UV", feed=7, start="first").times_s.tolist() == times


@pytest.mark.parametrize(
    "cell", ["<0.5", "< 0,5", "ND", "n.d.", "BDL", "<LOD", "not detected", "0.5 U", "≤1"]
)
def test_a_reading_below_detection_counts_as_no_solute_with_a_note(cell):
    text = table("t (min);C (µg/L)", OWN, [cell, cell, cell, 8], separator=";")
    curve = read_curve(text, feed="10 ug/L")
    assert_curve(curve, MINUTES, [0, 0, 0, 0.8])
    assert any("3 readings below detection" in note for note in curve.notes)
    assert parse_feed(text.replace(" (min)", "")).values.tolist() == [0, 0, 0, 8]


def test_a_log_removal_past_its_limit_is_below_detection():
    assert_curve(read_curve("t (s),LRV\n0,>6\n1,2\n2,0"), [0, 1, 2], [0, 0.01, 1])


UNSEEN = "Gizmo 3000\nSerial,12,34\nk,q1,q2,q3\n1,7,0,0\n2,8,1,0.2\n3,9,2,0.8\n4,0,0,9\n5,9,3,1"


@pytest.mark.parametrize(
    "decisions",
    [
        {"heading_row": 3, "columns": {"time": 3, "curve": 4}, "skip_rows": [7], "time_unit": "min"},
        {"heading_row": "q1", "columns": {"time (min)": "q2"}, "curve": "q3", "skip_rows": 7},
        {"heading_row": "3", "columns": "time (min)=q2, unused=1, unused=2", "skip_rows": "7"},
        {"heading_row": 3, "columns": {"time (min)": 3}, "curve": 4, "skip_rows": [7]},
    ],
)
@pytest.mark.parametrize(
    "source", [UNSEEN, workbook(A=[line.split(",") for line in UNSEEN.split("\n")])], ids=["text", "xlsx"]
)
def test_the_user_can_decide_how_an_unseen_instrument_is_read(source, decisions):
    curve = read_curve(source, **decisions)
    assert_curve(curve, MINUTES, C)
    assert {"Not used: k, q1.", "Left out as asked: row 7."} <= set(curve.notes)


@pytest.mark.parametrize(
    "decision",
    [
        *(
            {"columns": wrong}
            for wrong in [{"time": 9}, {"tim": 1}, {"time": "x"}, "time", 3, "time=1, curve=1"]
        ),
        *({"heading_row": wrong} for wrong in [-1, 1.5, "absent", 99]),
        *({"skip_rows": wrong} for wrong in ["a", [0], 2.5]),
        {"scale": "cubic"},
        {"date_order": "myd"},
    ],
    ids=str,
)
def test_a_decision_that_makes_no_sense_is_refused_by_name(decision):
    with pytest.raises(DesignError) as caught:
        read_curve("t (s),C\n0,0\n1,1", **decision)
    assert caught.value.quantity in decision


def test_a_clock_time_for_the_start_is_on_the_files_own_clock():
    text = table("Time,C", written("%FT%T+02:00"), C)
    assert read_curve(text, start="07:00").times_s[0] == HOUR


def test_the_names_of_groups_span_their_columns():
    path = public_data("pfas-pilot-epa.xlsx")
    curve = read_curve(path, sheet="Fig3_preAS", curve="F400 PFOA", feed=20, baseline=0)
    assert (curve.times_s[1], curve.values[1]) == (14 * 86400, pytest.approx(2.81 / 20))


TEXTS = [
    text for text in [*OTHER_DAYS.values(), *(form[0] for form in AXES.values())] if isinstance(text, str)
]
TEXTS += [
    (TABLES / name).read_text("utf-8") for name in ("units-row.dat", "hash-layers.csv", "layer-depth.csv")
]


@settings(max_examples=300)
@given(
    st.sampled_from(TEXTS),
    st.lists(
        st.tuples(st.integers(0, 299), st.integers(0, 9), st.text('\n\t ,;:"#%-.09<e(/', max_size=2)),
        max_size=3,
    ),
    st.sampled_from([None, 0, 1, 2]),
)
def test_any_damaged_table_has_a_preview(text, edits, heading_row):
    """The preview runs the whole reader, and lets through any error but a refusal."""
    for place, length, piece in edits:
        place %= len(text) + 1
        text = text[:place] + piece + text[place + length :]
    for kind in "curve", "feed", "layers", "profile":
        numbers = [row.number for row in preview_table(kind, text, heading_row=heading_row).rows]
        assert numbers == sorted(set(numbers))


def test_a_remark_that_starts_with_a_number_and_half_a_last_line_do_no_harm():
    assert_curve(read_curve("t (s),C\n10,0\n2nd injection\n20,0.5\n30,1\n4"), [10, 20, 30], [0, 0.5, 1])
