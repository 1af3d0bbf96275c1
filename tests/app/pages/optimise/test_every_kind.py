"""The page as the server sees it: one map, one form and one search for every kind of filter."""

import contextlib
import io
import re

import numpy as np
import pytest

import homog_core as hc
from homog_app.framework.actions import ACTIONS
from homog_app.framework.exports import EXPORTS
from homog_app.framework.page import PAGES
from homog_app.framework.sliders import SLIDERS
from homog_app.framework.workspace import Workspace
from homog_app.pages.optimise import best, curve, heat_map
from homog_app.pages.optimise.subjects import subject_of
from homog_core.design.kind import real_kinds
from homog_core.design.real import examples
from homog_core.io.documents import from_link
from homog_core.parallel.plain import decode, encode
from tests.app.tab import Tab

MAT = hc.fibre_mat(thickness="0.5 mm", fibre_diameter="4 µm", phi="92 %", velocity="10 cm/s")
FIRSTS = [next(iter(kind.examples)) for kind in real_kinds().values() if kind.examples]
NAME_FROM_THE_CODE = re.compile(r"\b[A-Za-z]+_[a-z]+|\bphi\b|\bepsilon\b")


class Quiet:
    def __call__(self, *_):
        pass

    so_far = __call__


def page_with(design, tab="best", **settings):
    design = examples()[design].design if isinstance(design, str) else design
    workspace = Workspace(design=design, page="/optimise", options={"tab": tab})
    for name, text in settings.items():
        workspace = ACTIONS["optimise-setting"](workspace, {"id": name, "to": text})
    return workspace


def controls(workspace):
    return PAGES["/optimise"].controls(workspace)


def offered(workspace, prefix, suffix=""):
    shown = [id for id, props in controls(workspace).items() if props.get("hidden") is False]
    return {id.removeprefix(prefix).removesuffix(suffix) for id in shown if id.startswith(prefix)}


def run(job, workspace):
    return decode(encode(job.run(decode(encode(job.inputs(workspace))), Quiet())))


def printed(workspace):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        exec(EXPORTS["optimise-python"](workspace, None)[1], names := {})
    return text.getvalue(), names


def drawn_map(workspace):
    return PAGES["/optimise"].view(workspace).props["sweep-map"]["figure"]["data"][0]


@pytest.fixture
def small_maps(monkeypatch):
    for name in "POINTS", "DEAR_POINTS", "SLOW_POINTS":
        monkeypatch.setattr(f"homog_app.pages.optimise.real_subject.{name}", 4)


@pytest.mark.usefixtures("small_maps")
@pytest.mark.parametrize("example", examples())
def test_every_example_opens_on_a_plot_in_each_tab(example):
    for tab, graph in ("map", "sweep-map"), ("best", "best-concentration"), ("curve", "trade-off-plot"):
        workspace = page_with(example, tab)
        assert "failed" not in str(controls(workspace))
        assert PAGES["/optimise"].view(workspace).props[graph]["figure"]["data"]


@pytest.mark.usefixtures("small_maps")
@pytest.mark.parametrize("example", FIRSTS)
def test_each_axis_of_a_map_agrees_with_the_design_that_a_click_opens(example):
    start = page_with(example, "map", colour="quality_factor_per_Pa")
    for name in subject_of(start).controls():
        workspace = ACTIONS["map-axis-y"](start, name)
        heat = drawn_map(workspace)
        values = np.array(heat["customdata"], dtype=float)
        row, column = np.argwhere(np.isfinite(values))[-1]
        _, address = EXPORTS["found-address"](workspace, {"x": heat["x"][column], "y": heat["y"][row]})
        assert address.startswith("real#")
        rating = hc.rate(from_link(address).design)
        assert 1000 * rating.quality_factor_per_Pa == pytest.approx(values[row, column], rel=1e-4), name


@pytest.mark.usefixtures("small_maps")
def test_a_map_is_in_the_makers_units_and_its_script_gives_it_again():
    workspace = ACTIONS["map-axis-y"](page_with(MAT, "map"), "fibre_diameter_ratio")
    workspace = ACTIONS["map-end"](workspace, {"id": "x_to", "to": "0,02 mm"})
    assert controls(workspace)["option-x_to"]["value"] == "0,02 mm"
    heat = drawn_map(workspace)
    assert (heat["x"][-1], heat["y"][-1]) == pytest.approx((20, 10))
    # The outlet's fibres are ten times the inlet's, about a middle of 20 µm.
    corner = MAT.with_parameters(fibre_diameter=hc.Linear(20e-6, 40e-6 * 9 / 11))
    assert heat["customdata"][-1][-1] == pytest.approx(100 * hc.rate(corner).penetration, rel=1e-4)
    assert printed(workspace)[1]["shown"] == pytest.approx(np.array(heat["customdata"]), rel=1e-4)


@pytest.mark.usefixtures("small_maps")
def test_a_map_of_life_is_a_job_that_moving_its_own_axes_leaves_standing():
    workspace = page_with("sand", "map", colour="life_s")
    assert "Draw this map" in PAGES["/optimise"].view(workspace).props["map-note"]["children"]
    assert run(heat_map.JOB, workspace)[0] / 3600 == pytest.approx(
        printed(workspace)[1]["shown"], nan_ok=True
    )
    for id, to, stands in ("bed-grain-diameter", 0.8, True), ("bed-velocity", 7, False):
        moved = ACTIONS["slide"](workspace, {"id": id, "to": to})
        assert (heat_map.JOB.inputs(moved) == heat_map.JOB.inputs(workspace)) == stands


@pytest.mark.parametrize(
    ("example", "objectives", "limits"),
    [
        ("mask", {"held", "life"}, {"min_held", "min_life"}),
        ("sand", {"held", "life"}, {"min_held", "min_life"}),
        ("carbon", {"breakthrough_time"}, {"min_breakthrough_time"}),
        ("chip", set(), set()),
    ],
)
def test_only_what_a_filter_can_have_is_offered(example, objectives, limits):
    workspace = page_with(example, objective="held", min_class="MERV 13", min_life="1 h")
    assert offered(workspace, "objective-") == {"penetration", "pressure_drop", "quality_factor"} | objectives
    boxes = {name for name in offered(workspace, "option-", "-row") if name.startswith(("min_", "max_"))}
    assert boxes == {"max_pressure_drop", "min_efficiency"} | limits
    arguments = best.JOB.inputs(workspace)["arguments"]
    assert ("min_class" in arguments) == (example == "mask")
    assert ("feed" in arguments) == ("held" in objectives)


def test_a_search_starts_from_the_designs_own_pressure_drop_and_beats_it():
    workspace = page_with(MAT, layers="1")
    own, limit = hc.rate(MAT), controls(workspace)["option-max_pressure_drop"]["value"]
    assert own.pressure_drop_Pa <= float(limit.removesuffix(" Pa")) < 1.01 * own.pressure_drop_Pa
    found = run(best.JOB, workspace)["best"]
    assert found["penetration"] < own.penetration
    shown = f"Best filter: penetration = {100 * found['penetration']:.5g} %, "
    assert shown + f"pressure drop = {found['pressure_drop_Pa']:.5g} Pa" in printed(workspace)[0]


def test_the_search_for_most_dust_in_a_class_is_the_call_in_the_manual():
    typed = {"fibre_diameter_from": "2", "fibre_diameter_to": "40", "phi_from": "90", "phi_to": "98"}
    workspace = page_with("ventilation", objective="held", min_class="MERV 13", layers="4", **typed)
    assert controls(workspace)["option-feed-read"]["children"] == "The example's"
    assert best.JOB.inputs(workspace)["arguments"] == {
        "objective": "held",
        "layers": 4,
        "fibre_diameter": ("2 µm", "40 µm"),
        "phi": ("90 %", "98 %"),
        "min_class": "MERV 13",
        "feed": "1 mg/m³",
        "final_pressure_drop": "200 Pa",
    }


def test_two_layers_hold_more_dust_and_their_table_is_the_design():
    workspace = page_with(MAT, objective="held", layers="2", vary_phi="no", fibre_diameter_from="2")
    result = run(best.JOB, workspace)
    rows = subject_of(workspace, result["best"]["design"]).layers()
    again = MAT.with_parameters(
        thickness=[f"{row['Thickness (mm)']} mm" for row in rows],
        fibre_diameter=[f"{row['Fibre diameter (µm)']} µm" for row in rows],
    )
    held = hc.solve_loading(again, **examples()["mask"].run).held_kg_m2
    assert held == pytest.approx(result["best"]["held_kg_m2"], rel=5e-3)
    assert held / result["uniform"]["held_kg_m2"] - 1 == pytest.approx(result["gain"], abs=0.01)
    assert hc.rate(again).efficiency == pytest.approx(hc.rate(MAT).efficiency, abs=2e-3)
    assert result["gain"] > 0.01


def test_a_respirators_class_asks_for_the_area():
    workspace = page_with(MAT.with_parameters(charge="50 µC/m²"), min_class="N95", objective="pressure_drop")
    with pytest.raises(hc.DesignError, match="Area of the respirator"):
        best.JOB.inputs(workspace)
    found = run(
        best.JOB,
        page_with(workspace.design, min_class="N95", objective="pressure_drop", area="150", layers="1"),
    )
    design = hc.Design(**found["best"]["design"])
    assert hc.classify(design, "NIOSH", area="150 cm²").label == found["best"]["class_label"] == "N95"
    assert controls(page_with("n95", min_class="N95"))["option-area"]["value"] == "150 cm²"


@pytest.mark.parametrize(
    ("design", "settings", "words"),
    [
        (MAT, {"phi_from": "0.9"}, "Is that 0.9 % or 90 %"),
        (MAT, {"max_pressure_drop": "3 kg"}, "Clean pressure drop"),
        (MAT, {"max_pressure_drop": "1e-6", "layers": "1"}, "Raise the limit on pressure drop"),
        (MAT, {"min_efficiency": "100"}, "below 100 %"),
        (MAT, {"fibre_diameter_from": "1 mm"}, "runs backwards"),
        (MAT, {"fibre_diameter_from": "0"}, "fibre diameter"),
        (MAT, {"phi_to": "120"}, "porosity"),
        (MAT, {"layers": "2.5"}, "whole number"),
        (MAT, {"vary_phi": "no", "vary_fibre_diameter": "no"}, "Every quantity is held"),
        (MAT, {"objective": "life", "final_pressure_drop": ""}, "needs an end"),
        (MAT, {"objective": "life", "feed": ""}, '"Feed" needs a number'),
        ("sand", {"objective": "life", "deposit_density": "1e9"}, "deposit density"),
        (
            MAT,
            {"objective": "life", "final_pressure_drop": "1 mPa", "layers": "1"},
            "pressure drop is already",
        ),
        (hc.Design(phi=0.8, a=1), {"min_gap": "2"}, "The narrowest gap is 2"),
        (hc.Design(phi=0.8, a=1), {"max_pressure_drop": "2 Pa"}, "The limit on pressure drop is"),
        (hc.Design(phi=0.8, a=1), {"max_C_out": "1e-9", "knots": "1"}, "limit on the outlet concentration"),
        (hc.Design(phi=0.8, a=1), {"fixed_phi": "7"}, "The porosity is 7"),
        (hc.Design(phi=0.8, a=1, epsilon=0.05, inlet="flux"), {"a_to": "90"}, "use the paper's model."),
    ],
)
def test_a_fault_is_told_in_the_pages_words(design, settings, words):
    with pytest.raises(hc.DesignError) as caught:
        run(best.JOB, page_with(design, **settings))
    assert words in str(caught.value)
    assert not NAME_FROM_THE_CODE.search(str(caught.value))


def test_each_kind_keeps_its_own_limits():
    workspace = page_with(hc.Design(phi=0.8, a=1), max_pressure_drop="45")
    steps = [("optimise-family", "real", "2 mbar"), ("real-kind-chosen", "bed", "1 mH2O")]
    for action, value, text in steps:
        workspace = ACTIONS[action](workspace, value)
        workspace = ACTIONS["optimise-setting"](workspace, {"id": "max_pressure_drop", "to": text})
    for action, value, text in (
        ("real-kind-chosen", "mat", "2 mbar"),
        ("optimise-family", "lattice", "45"),
        steps[0],
        steps[1],
    ):
        workspace = ACTIONS[action](workspace, value)
        assert controls(workspace)["option-max_pressure_drop"]["value"] == text


def test_a_search_refuses_custom_shapes_and_offers_circles():
    workspace = page_with(hc.Design(phi=0.8, a=1, obstacles=[hc.Ellipse(0.3, 0.2)]))
    assert controls(workspace)["search-tabs"]["hidden"]
    notice = str(PAGES["/optimise"].view(workspace).props["validity"])
    assert "obstacles of its own" in notice
    assert "Use circles" in notice
    for job in best.JOB, curve.JOB:
        with pytest.raises(hc.DesignError, match="obstacles of its own"):
            job.inputs(workspace)
    assert best.JOB.inputs(ACTIONS["lattice"](workspace, "rectangular").workspace)


def test_a_filter_that_is_found_from_an_example_keeps_its_caveat():
    _, address = EXPORTS["found-address"](page_with("mask", "map"), {"x": 5, "y": 95})
    tab = Tab("/real", link=address)
    assert tab.text("mat-fibre-diameter-box") == "5"
    assert examples()["mask"].source in tab.props("real-source")["children"]


@pytest.mark.usefixtures("small_maps")
@pytest.mark.parametrize(("tab", "key"), [("map", "map:scale"), ("best", "current-C"), ("curve", "point")])
def test_a_drag_of_a_mats_slider_is_previewed_in_each_tab(tab, key):
    page, workspace = PAGES["/optimise"], page_with(MAT, tab)
    thin, thick = page.rows(workspace, SLIDERS["mat-thickness"], np.array([0.2, 0.4]))[key][:, -1]
    if tab == "map":
        assert thick < thin
    else:  # Twice the thickness lets through the square of the share.
        whole = 100 if tab == "curve" else 1
        assert thick / whole == pytest.approx((thin / whole) ** 2, rel=2e-3)
