import base64
import csv
import io
import json
import re
import subprocess
import sys

import numpy as np
import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

import homog_core as hc
from homog_app.components.design_sliders import DESIGN_SLIDERS
from homog_app.figures.filter import filter_figures
from homog_app.figures.readings import SolvedDesign
from homog_app.figures.tables import figure_csv
from homog_app.framework import replies, tracks
from homog_app.framework.actions import PREPARED
from homog_app.framework.scripts import python_script
from homog_app.pages import load_pages
from homog_core.design.presets import DEFAULT, OPENING
from homog_core.io.documents import read_document
from tests.support import TESTS

PAGES = load_pages()


def request(*actions, **more):
    sent = [{"type": kind, "value": value} for kind, value in actions]
    return {"serial": 1, "page": "/", "workspace": None, "actions": sent, **more}


def settle(*actions, **more):
    return json.loads(to_json_plotly(replies.settle(request(*actions, **more))))


def slide(id, to):
    return "slide", {"id": id, "to": to}


@pytest.mark.parametrize("path", PAGES)
def test_every_page_opens_on_valid_figures(path):
    reply = settle(page=path)
    figures = [props["figure"] for props in reply["props"].values() if "figure" in props]
    assert "error" not in reply
    assert figures
    for figure in figures:
        go.Figure(figure)


@pytest.mark.parametrize("name", [design.name for group in PREPARED.values() for design in group])
def test_every_preset_solves_with_no_gap_in_a_plot(name):
    for side in "tensors", "profiles":
        reply = settle(("pin", None), ("preset", name), ("options", {"side": side}))
        figures = [props["figure"] for props in reply["props"].values() if "figure" in props]
        assert len(figures) == 4
        assert np.isfinite([y for figure in figures for trace in figure["data"] for y in trace["y"]]).all()


def test_pins_of_mixed_units_say_that_the_plots_are_dimensionless():
    def table(*actions):
        return json.dumps(settle(*actions)["props"]["comparison"])

    assert "dimensionless" in table(("pin", None), ("units", "physical"))
    assert "dimensionless" not in table(("units", "physical"), ("pin", None))


def test_figures_with_pins_follow_plotlys_schema():
    touching = SolvedDesign.of(hc.Design(R=0.2, a=0.4))
    for figure in filter_figures(touching, {"A": SolvedDesign.of(DEFAULT), "B": touching}).values():
        assert len(go.Figure(figure).data) >= 3


@pytest.mark.parametrize(
    "slider",
    [s for s in DESIGN_SLIDERS if s.quantity not in ("scale", "stiffness", "preload")],
    ids=lambda slider: slider.id,
)
@pytest.mark.parametrize("model", ["paper", "fast"])
def test_a_slider_has_500_steps_and_marks_just_those_that_solve(slider, model):
    assert len(slider.scale.values) > 500
    before = [("inlet", "flux"), ("pair", "R,a" if slider.quantity == "R" else "phi,a")]
    before.append(("flow-model", "fast" if slider.id == "epsilon" else model))
    before += [slide("Pe", 1e5)] * (slider.id == "epsilon" and model == "fast")
    state = settle(*before)["sliders"][slider.id]
    (first, last), values = state["reach"], state["values"] or slider.scale.values
    for step in {first - 1, first, last, last + 1} & set(range(len(slider.scale.values))):
        reply = settle(*before, slide(slider.id, values[step]))
        assert ("error" not in reply) == (first <= step <= last)


@pytest.mark.parametrize("id", ["phi-mid", "a-gradient", "gamma"])
def test_a_track_holds_the_exact_solves(id):
    track = tracks.track(request(slider=id))
    packed = track["values"]["percent_removed"]
    values = packed["low"] + packed["step"] * np.frombuffer(base64.b64decode(packed["data"]), "<u2")
    assert len(values) == len(track["steps"]) >= 5
    for row in 0, len(values) // 2, -1:
        exact = settle(slide(id, tracks.SLIDERS[id].scale.values[track["steps"][row]]))
        assert values[row] == pytest.approx(exact["frame"]["percent_removed"][0], abs=1e-3)


def test_switching_the_pair_and_back_loses_nothing():
    reply = settle(("pair", "R,a"), ("pair", "phi,R"), slide("Pe", 2), ("pair", "phi,a"))
    assert hc.Design(**reply["workspace"]["design"]) == OPENING.changed(Pe=2)


def test_a_changed_preset_loses_its_name_but_a_users_design_does_not():
    assert settle(("preset", "φ rising, a = 1"), ("reverse", None))["workspace"]["design"]["name"] == ""
    assert settle(("rename", "Mine"), slide("phi-mid", 0.7))["workspace"]["design"]["name"] == "Mine"


@pytest.mark.parametrize(
    ("actions", "words"),
    [
        ([("pin", None)] * 7, "6 designs are pinned"),
        ([slide("phi-mid", 2), ("pin", None)], "cannot be pinned"),
        ([slide("Pe", None)], "Péclet number needs a number"),
        ([("cells", 401)], "400"),
        ([("rename", "x" * 81)], "80"),
        ([("units", "physical"), ("scale", {"id": "length", "to": "3 kg"})], "Filter length"),
        ([("profile", {"text": "x,R,a\n0,0.9,1\n1,0.2,1"})], "overlap"),
        ([("open-file", {"name": "cat.png", "data": "iVBORw0K"})], "cat.png was not opened"),
        ([("no-such-action", 1)], replies.UNEXPECTED),
    ],
)
def test_a_refused_action_says_why_and_changes_nothing(actions, words):
    reply = settle(*actions)
    assert words in reply["notices"][-1]["lines"][0]
    assert reply["workspace"] == settle(*actions[:-1])["workspace"]


def test_physical_units_begin_with_the_same_result():
    for before, after in ([("flow-model", "fast")], []), ([], [("flow-model", "paper")]):
        plain, physical = (
            settle(slide("Pe", 3), *before),
            settle(slide("Pe", 3), *before, ("units", "physical"), *after),
        )
        assert physical["frame"]["C_out"] == pytest.approx(plain["frame"]["C_out"], rel=1e-12)


def test_a_name_stays_text_in_a_figure_and_in_its_table():
    pin = SolvedDesign.of(DEFAULT.changed(name="<b>x</b> & $y$"))
    figure = filter_figures(SolvedDesign.of(DEFAULT), {"A": pin})["concentration"]
    assert not set("<>$") & set(figure["data"][-1]["name"])
    figure["data"][0]["name"] = "=1+1"
    head, *rows = csv.reader(io.StringIO(figure_csv(figure)))
    assert head[0] == "'=1+1: x (filter lengths)"
    assert head[-1] == "A <b>x</b> & $y$: C (share of the feed)"
    assert [float(row[1]) for row in rows if row[1]] == pin.solution.C.tolist()


def test_a_long_curve_is_thinned_without_losing_a_spike():
    R = np.full(20_001, 0.2)
    R[12_345] = 0.45
    reading = SolvedDesign.of(hc.Design(R=hc.Piecewise(np.linspace(0, 1, len(R)), R), a=1))
    drawn = filter_figures(reading, names=["geometry"])["geometry"]["data"][1]["y"]
    assert len(drawn) <= 3002
    assert max(drawn) == 0.45


def test_the_copied_script_prints_the_numbers_of_the_design_and_its_pins():
    document = read_document(TESTS / "samples" / "design-v1.json")
    printed = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", python_script(document)], encoding="utf-8"
    )
    shown = [SolvedDesign.of(design).numbers() for design in (*document.pins, document.design)]
    expected = [numbers[key] for numbers in shown for key in ("C_out", "pressure_drop", "percent_removed")]
    assert list(map(float, re.findall(r"= (\S+)", printed))) == pytest.approx(expected, rel=1e-5)
