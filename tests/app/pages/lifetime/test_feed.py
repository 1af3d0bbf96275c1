"""A filter with sizes is fed in real time, and so are its pins."""

import base64
import csv
import io

import numpy as np
import pytest

import homog_core as hc
from homog_app.figures.tables import figure_csv
from homog_app.framework.workspace import Workspace
from homog_app.pages.lifetime.page import frames, view
from homog_core.physical.units import parse_quantity
from tests.app.pages.lifetime.printing import printed
from tests.app.pages.test_nothing_is_lost import DESIGN
from tests.app.sequences import check_nothing_is_lost
from tests.app.tab import Tab

TWO_HOURS = "0 h 1; 2 h 1; 2 h 0"
LOGGED = b"time (min),inlet (mg/L),standby (mg/L)\n0,40,0\n120,40,0\n120,0,0\n"


def sized(length=2e-3):
    sizes = {"cell_height": 2e-5, "velocity": 2e-6, "diffusivity": 1e-9, "viscosity": 1e-3}
    return hc.Design(phi=0.8, a=1, inlet="flux", scales=hc.Scales(length=length, adsorption=2e-9, **sizes))


def fed(design=None, pins=(), **options):
    options = {name.replace("_", "-"): text for name, text in options.items()}
    return Workspace(design=design or sized(), pins=pins, options={"model": "breakthrough", **options})


def on_the_page(*buttons):
    tab = Tab("/lifetime")
    for button in "model-breakthrough", *buttons:
        tab.click(button)
    return tab


def shown(tab):
    return view(Workspace(**tab.workspace))


def row(page, index):
    return [
        cell.children for cell in page.props["comparison"]["children"].children[1].children[index].children
    ]


@pytest.mark.parametrize(
    "feed", [{"feed": "table", "feed_rows": TWO_HOURS}, {"feed": "pulse", "pulse_time": "7200"}]
)
def test_a_pin_is_fed_for_two_hours_whatever_the_length_of_the_design(feed):
    pin = sized()
    unit = pin.scales.time_s(1.0)
    expected = hc.solve_transient(pin, capacity=2, pulse=7200 / unit, threshold=0.5).breakthrough_time * unit
    for length in 2e-3, 1e-2:
        page = view(fed(sized(length), (pin,), **feed))
        assert parse_quantity(row(page, 1)[4], "time") == pytest.approx(expected, rel=6e-4)


def test_dimensionless_times_are_the_designs_own_and_the_same_real_times_for_a_pin():
    design, pin = sized(), sized(4e-3)
    bare = view(fed(design, (pin,), feed="pulse", pulse="0.5"))
    real = view(fed(design, (pin,), feed="pulse", pulse_time=str(0.5 * 2e-3**2 / 1e-9)))
    assert row(bare, 1)[4:8] == row(real, 1)[4:8]


def test_real_times_need_sizes():
    plain = hc.Design(phi=0.8, a=1)
    assert "no physical sizes" in row(view(fed(pins=(plain,), feed="table", feed_rows=TWO_HOURS)), 1)[4]
    with pytest.raises(hc.DesignError, match="no physical sizes"):
        view(fed(plain, feed="table", feed_rows=TWO_HOURS))
    assert "no physical sizes" in on_the_page("feed-pulse").type("pulse-box", "2 h").said


def test_a_pulse_typed_pasted_or_uploaded_is_one_feed():
    tab = on_the_page("units-physical", "walls-fresh", "feed-pulse").type("pulse-time-box", "2 h")
    assert tab.reload().text("pulse-time-box") == "2 h"
    pulse = shown(tab).frame["adsorbed"]
    long = "t (s)\tC\n" + "".join(f"{t}.000000\t1.000000\n" for t in range(0, 7201, 30)) + "7200\t0\n"
    for text in TWO_HOURS, "time (h)\tC\n0\t1\n2\t1\n2\t0", long:
        tab.click("feed-table").type("feed-rows", text)
        assert tab.by_saved_file().text("feed-rows") == text
        assert "C = 0 at t = 2 h" in tab.props("feed-understood")["children"]
        assert shown(tab).frame["adsorbed"] == pytest.approx(pulse, rel=1e-3)
    workspace = Workspace(**tab.workspace)
    assert frames(workspace, [workspace]) == [None]

    tab.act("feed-file", {"name": "log.csv", "data": base64.b64encode(LOGGED).decode()})
    assert "shares of the highest, 40 mg/L" in tab.props("feed-understood")["children"]
    assert shown(tab.by_link()).frame["adsorbed"] == pytest.approx(pulse, rel=1e-3)
    assert shown(tab.act("feed-decisions", {"decisions": {"columns": "feed=3"}})).frame["adsorbed"] == 0


@pytest.mark.parametrize(
    "options",
    [
        {"feed": "table", "feed_rows": TWO_HOURS},
        {"feed": "pulse", "pulse_time": "7200"},
        {"model": "clogging"},
    ],
)
def test_the_script_prints_the_pages_numbers_in_its_units_with_the_pins(options, capsys):
    workspace = fed(sized(3e-3), (sized().changed(name="Short"),), **options)
    page, found = view(workspace), printed(workspace, capsys)
    for index, name in enumerate(["This filter", "Pin A Short"]):
        for text, cell in zip(found[name], row(page, index)[4:8], strict=True):
            (number, _, unit), (rounded, _, shown_unit) = text.partition(" "), cell.partition(" ")
            figures = len(rounded.partition("e")[0].replace(".", "").lstrip("0")) or 1
            assert (float(f"{float(number):.{figures}g}"), unit) == (float(rounded), shown_unit)
    assert found["This filter"][0].endswith((" min", " h", " days"))


def test_an_export_holds_only_real_points():
    design = sized()
    page = view(fed(design, feed="pulse", pulse_time="7200"))
    heads, *rows = csv.reader(io.StringIO(figure_csv(page.props["history"]["figure"])))
    assert [head.partition(":")[0] for head in heads] == ["This filter", "This filter", "Feed", "Feed"]
    times, outlet = np.array([each[:2] for each in rows], float).T
    size = parse_quantity(f"1{page.props['end-unit']['children']}", "time") / design.scales.time_s(1.0)
    run = hc.solve_transient(design, capacity=2, pulse=7200 / design.scales.time_s(1.0), times=times * size)
    assert outlet == pytest.approx(run.C_out, abs=1e-4)
    assert max(float(each[2]) for each in rows if each[2]) == pytest.approx(times[-1])


def test_no_sequence_of_actions_loses_what_was_typed():
    boxes = {
        "pressure-ratio-box": ["2,5"],
        "capacity-box": ["5"],
        "pulse-box": ["0,5"],
        "pulse-time-box": ["2 h", "90"],
        "feed-rows": [TWO_HOURS, "0\t1\n1\t0"],
    }
    switches = [
        ("model-clogging", "model-breakthrough"),
        ("feed-step", "feed-pulse", "feed-table"),
        ("walls-saturate", "walls-fresh"),
    ]
    start = "units-physical", "model-breakthrough", "feed-pulse"
    check_nothing_is_lost("/lifetime", DESIGN.plus(boxes, switches, start=start), examples=10)
