import contextlib
import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core.io.reader import parse_feed, read_feed
from tests.core.io.workbooks import TABLES, workbook

# L²/𝒟 is one minute.
SCALES = hc.Scales(length=6e-3, cell_height=1e-4, velocity=1e-4, diffusivity=6e-7, adsorption=0, viscosity=1)
BODY = "0,0\n1,0.5\n2,1\n"
FORMS = {
    "typed": "0 0; 1, 0.5;2,1;",
    "typed with decimal commas": "0 0; 1 0,5; 2 1",
    "typed with headings": "C t; 0 0; 0.5 1; 1 2",
    "a separator a row": "t,C\n0 0\n1;0.5\n\n2,\t1",
    "no headings": BODY,
    "unknown headings": "foo,bar\n" + BODY,
    "a scaled time": "t (L²/D),C\n" + BODY,
    "a title": "Feed concentration against time\n" + BODY,
    "a title above spaces": "Concentration against time\n" + BODY.replace(",", " "),
    "only the concentration named": "Conc,x\n0,0\n0.5,1\n1,2",
    "pandas": ",time,value\n0,0,0\n1,1,0.5\n2,2,1",
    "numpy": "# t C\n0.0e+00 0.0e+00\n1.0e+00 5.0e-01\n2.0e+00 1.0e+00",
    "spaces and decimal commas": "0,0 0,0\n1,0 0,5\n2,0 1,0",
    "other columns": "T (°C),C_out,time,C_in,note\n20,0,0,0,a\n21,0.1,1,0.5,b\n20,0.2,2,1,",
    "per cent": "t;Feed (%)\n0;0\n1;50\n2;100",
    "across": "time,0,1,2\nconcentration,0,0.5,1",
    "Russian": ("Концентрация;Время\n0;0\n0,5;1\n1;2").encode("cp1251"),
    "xlsx": workbook(Notes=[["time", "days"]], Feed=[["Run 4"], ["C", "t"], [0, 0], [0.5, 1], [1, 2]]),
    **{name: (TABLES / name).read_bytes() for name in ["feed-columns-swapped.csv", "feed-excel.txt"]},
    "feed-spreadsheet.csv": (TABLES / "feed-spreadsheet.csv").read_bytes(),
}
SECONDS = "0,0\n60,0.5\n120,1"
WITH_UNITS = [
    *(f"{time},C\n{SECONDS}" for time in ["t (s)", "time_s", "Time/sec", "Seconds", "Dauer [s]", "TimeSec"]),
    "Time in minutes,C (mg/L)\n" + BODY,
    "Elapsed time (min) Feed concentration (mg/L)\n" + BODY.replace(",", " "),
    "Feed time (min),Feed\n" + BODY,
    "time,C\nmin,widgets\n" + BODY,
    "# Time unit: min\ntime,C\n" + BODY,
    "0 0; 60 s 0.5; 2min, 1",
    "0 0\n60 s 0.5\n2 min 1",
    "Time,C\n23:59:00,0\n00:00:00,0.5\n00:01:00,1",
    "Time (mm:ss),C\n0:00,0\n1:00,0.5\n2:00,1",
    "Date;Time;C\n31.12.2024;23:59;0\n01.01.2025;00:00;0,5\n01.01.2025;00:01;1",
    workbook(Feed=[["time", "C"], *([datetime.time(9, minute), minute / 2] for minute in range(3))]),
]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_feed(form):
    feed = parse_feed(FORMS[form])
    assert (feed.times.tolist(), feed.values.tolist()) == ([0, 1, 2], [0, 0.5, 1])


@pytest.mark.parametrize("data", WITH_UNITS, ids=range(len(WITH_UNITS)))
def test_times_with_a_unit_are_scaled_and_never_read_without_scales(data):
    feed = parse_feed(data, scales=SCALES)
    np.testing.assert_allclose([feed.times, feed.values], [[0, 1, 2], [0, 0.5, 1]], rtol=1e-12)
    with pytest.raises(hc.DesignError, match="no physical scales"):
        parse_feed(data)


def test_a_file_in_hours_is_read_from_its_path():
    np.testing.assert_allclose(read_feed(TABLES / "feed-hours.csv", scales=SCALES).times, [0, 60, 120])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("t, C", "no rows"),
        ("0 0; 1", "Row 2.*empty"),
        ("0 0; one 1", "Row 2.*not a number"),
        ("0 0; 2 1; 1 1", "Row 3.*must not fall"),
        ("t,C\n0,0,5\n1,0,7", "Row 2 has 3 values"),
        ("0,0\n0,5,1\n1,1", "from 2 to 3 numbers"),
        ("0,0,1\n1,1,2", "could be column 2.*and column 3"),
        ("t,C\n0,0\n#REF!,#REF!\n2,1", "Row 3.*#REF!"),
        ("time (widgets),C\n" + BODY, "not a known unit"),
        ("Bed volumes,C\n" + BODY, "not against volumes"),
        ("time,C\n0:00,0\n1:30,1", "hours and minutes, or minutes and seconds"),
        ("date,C\n01/02/2024,0\n02/02/2024,1", "day or the month first"),
        ("t,C\n0,0\n1,5 mg/L\n2,5 g/L", "differ in their units"),
    ],
)
def test_a_bad_feed_is_refused_with_its_cause(text, cause):
    with pytest.raises(hc.DesignError, match=f"^The feed: .*{cause}"):
        parse_feed(text, scales=SCALES)


@given(
    st.lists(st.tuples(st.floats(1e-9, 1e9), st.floats(0, 1e6, width=32)), min_size=1, max_size=5).map(
        sorted
    ),
    st.lists(st.sampled_from([" ", ",", ", ", "\t", " , ", "  "]), min_size=1, max_size=2),
    st.sampled_from([";", "; ", "\n", "\r\n"]),
)
def test_plain_rows_read_back_exactly_whatever_separates_them(rows, separators, end):
    text = end.join(f"{t!r}{separators[i % len(separators)]}{C!r}" for i, (t, C) in enumerate(rows))
    feed = parse_feed(text)
    assert list(zip(feed.times, feed.values, strict=True)) == rows


@settings(max_examples=400)
@given(
    st.sampled_from([text for text in [*FORMS.values(), *WITH_UNITS] if isinstance(text, str)]),
    st.lists(st.tuples(st.integers(0, 99), st.integers(0, 4), st.text('\n\t ,;:"#%-.09e(h/', max_size=2))),
)
def test_damaged_text_gives_finite_rows_or_a_design_error(text, edits):
    for place, length, piece in edits[:4]:
        place %= len(text) + 1
        text = text[:place] + piece + text[place + length :]
    with contextlib.suppress(hc.DesignError):
        feed = parse_feed(text, scales=SCALES)
        assert np.isfinite([feed.times, feed.values]).all()
