"""Mats, beds, chips and measured filters on `/lifetime`."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

import homog_core as hc
from benchmarks.blending import blended
from homog_app.framework.replies import settle
from homog_app.framework.tracks import solve_track, spread
from homog_app.framework.workspace import Workspace
from homog_app.pages.lifetime.models import MODELS, chosen_model, model_of
from homog_app.pages.lifetime.page import PAGE, PLOTS, view
from homog_core.design.real import examples
from homog_core.studies.real.breakthrough import rough_breakthrough
from tests.app.framework.test_frames import check_keys
from tests.app.pages.lifetime.printing import printed
from tests.app.sequences import Use, check_nothing_is_lost
from tests.app.tab import Tab

OPENS_WITH = {"mask": "loading", "sand": "loading", "carbon": "bed-life", "chip": "clogging"}


def at(example):
    return Tab("/lifetime").act("real-example", example)


def held(tab):
    return Workspace(**tab.workspace)


def words(page, id):
    return str(page.props[id]["children"])


def error(tab):
    return settle(tab.request())["error"]


@pytest.mark.parametrize("example", examples())
def test_every_example_opens_on_plots_and_its_script_prints_its_headlines(example, capsys):
    tab = at(example)
    workspace = held(tab)
    model, page = chosen_model(workspace), view(workspace)
    assert model.key == OPENS_WITH.get(example, model.key)
    assert (tab.shows("real-controls"), tab.shows("phi-mid-box")) == (True, False)
    for name in PLOTS:
        figure = page.props[name]["figure"]
        json.dumps(go.Figure(figure) and figure, allow_nan=False)
    assert "NaN" not in page.frame["film"]
    keys = [headline.key for headline in model.all_headlines if headline.key in page.frame]
    for key, text in zip(keys, printed(workspace, capsys)["This filter"], strict=True):
        value = page.frame[key]
        assert text == ("none" if value is None else f"{value:.6g}{words(page, f'{key}-unit')}")


def test_a_filter_has_the_models_that_its_kind_can_do_and_says_why_it_lacks_one():
    for example, models in {
        "mask": {"loading", "breakthrough"},
        "tce": set(),
        "chip": {"clogging", "breakthrough"},
    }.items():
        tab = at(example)
        assert {key for key in MODELS if tab.shows(f"model-{key}")} == models
    tab = at("sand").click("model-loading").act("real-example", "carbon")
    assert chosen_model(held(tab)).key == "bed-life"
    assert "Loading needs a fibre mat, or a packed bed that is fed" in tab.props("model-help")["children"]
    # The choice that was made for a lattice does not keep a mat from opening with its loading.
    tab = Tab("/lifetime").click("model-breakthrough").act("real-example", "mask")
    assert chosen_model(held(tab)).key == "loading"
    assert chosen_model(held(tab.click("use-lattice"))).key == "breakthrough"


def test_a_graded_mat_shows_what_compare_grading_finds():
    tab = at("ventilation")
    assert (tab.text("run-feed"), tab.props("run-feed-whose")["children"]) == ("1 mg/m³", "example")
    tab.type("run-feed", "50 µg/m³").type("run-max-pressure-drop", "0,25 kPa")
    assert tab.props("run-feed-whose")["children"] == ""
    found = hc.compare_grading(held(tab).design, feed=5e-8, max_pressure_drop=250)
    page = view(held(tab))
    assert (words(page, "life-unit"), page.frame["life"]) == (
        " days",
        pytest.approx(found.graded.life_s / 86400),
    )
    assert page.frame["gain"] == pytest.approx(found.gain_over_uniform)
    for sentence in (
        "The gradient helps.",
        f"{found.gain_over_reversed:.3g} times",
        "compared with experiment",
    ):
        assert sentence in words(page, "life-story")
    lines = view(held(tab.click("against-mass"))).props["history"]["figure"]["data"]
    for line, run in zip(lines, (found.graded, found.reversed, found.uniform), strict=False):
        assert (line["x"][-1], line["y"][-1]) == pytest.approx((1e3 * run.held_kg_m2, 250))


def test_a_mat_that_is_fine_first_is_told_that_its_gradient_does_not_help():
    tab = at("mask")
    assert "This filter is uniform" in words(view(held(tab)), "life-story")
    tab.act("slide", {"id": "mat-fibre-diameter-ratio", "to": 3})
    assert "does not help" in words(view(held(tab)), "life-story")
    assert "more the other way round" in words(view(held(at("nanofibre"))), "life-story")


def test_a_bed_has_a_head_loss_in_metres_and_a_charged_mat_a_band():
    tab = at("sand").type("run-max-pressure-drop", "0.4 m")
    figure = view(held(tab)).props["history"]["figure"]
    assert figure["layout"]["yaxis"]["title"]["text"] == "Head loss (m)"
    assert figure["data"][0]["y"][-1] == pytest.approx(0.4, rel=3e-3)
    charged, discharged = view(held(at("n95"))).props["solute"]["figure"]["data"][:2]
    clean = hc.rate(examples()["n95"].design.with_parameters(charge=None))
    assert (discharged["fill"], discharged["y"][0]) == (
        "tonexty",
        pytest.approx(100 * clean.efficiency, rel=0.01),
    )
    assert charged["y"][0] > 95


def test_a_measured_capacity_calibrates_the_filter_and_those_that_follow_it():
    tab = at("ventilation")
    before = view(held(tab)).frame["mass_held"]
    tab.type("run-measured-capacity", "35 g/m²")
    assert view(held(tab)).frame["mass_held"] == pytest.approx(35, rel=2e-3)
    slower = held(tab).design.with_parameters(velocity=0.1)
    assert view(held(tab).changed(design=slower)).frame["mass_held"] > 37
    assert view(held(tab.type("run-measured-capacity", ""))).frame["mass_held"] == before


def test_a_run_that_cannot_start_or_end_says_why_beside_its_box():
    for tab, cause in (
        (at("mask").type("run-max-pressure-drop", "5 Pa"), "already"),
        (at("mask").type("run-max-pressure-drop", ""), "needs a limit"),
        (at("mask").type("run-max-pressure-drop", "").type("run-max-penetration", "90 %"), "catches more"),
        (at("sand").type("run-max-penetration", "").type("run-max-pressure-drop", "9 m"), "never reaches"),
    ):
        fault = error(tab)
        assert (cause in fault["text"], "_" in fault["text"]) == (True, False)
        assert fault["quantity"] == "run-max-pressure-drop"
    for box, text in ("run-feed", "1"), ("run-max-pressure-drop", "200"), ("run-max-penetration", "10"):
        assert at("mask").type(box, text).refused


def test_pins_share_the_run_and_one_that_cannot_load_says_so(capsys):
    mat, thin = examples()["mask"].design, examples()["mask"].design.with_parameters(thickness=1e-4, name="")
    workspace = held(at("mask").type("run-feed", "2 mg/m³")).changed(pins=(thin, hc.Design(phi=0.8, a=1)))
    table = words(view(workspace), "comparison")
    hours = hc.solve_loading(thin, feed=2e-6, max_pressure_drop=250).life_s / 3600
    assert f"{hours:.3g} h" in table
    assert ("thickness 0.1 mm" in table, "Loading needs a fibre mat" in table) == (True, True)
    assert printed(workspace, capsys)["Pin A"][0] == f"{hours:.6g} h"
    assert held(at("mask").act("pin")).pins == (mat,)


def test_the_front_in_a_bed_holds_what_was_fed():
    workspace = held(at("carbon")).with_options(time=0.3)
    bed, page = workspace.design.kind, view(workspace)
    film, load = json.loads(page.frame["film"]), page.props["solute"]["figure"]["data"][0]
    fed = bed.feed * bed.velocity * 0.3 * film["end"] * film["seconds"]
    on_grains = np.trapezoid(load["y"], load["x"]) * 0.6 * 800 * bed.capacity
    assert on_grains == pytest.approx(fed, rel=2e-3)


def test_a_strong_solute_pushes_a_weak_one_out():
    workspace = held(at("competing")).with_options(time=0.4)
    page = view(workspace)
    weak, strong = page.props["solute"]["figure"]["data"]
    assert (weak["y"][0] < 0.5 < weak["y"][-1], strong["y"][0] > 0.5 > strong["y"][-1]) == (True, True)
    assert max(page.props["history"]["figure"]["data"][0]["y"]) > 1.1
    assert "Weak solute is pushed off" in words(page, "life-story")


def test_a_preview_of_a_bed_is_its_result_or_is_refused():
    design = examples()["competing"].design
    assert rough_breakthrough(design).breakthrough_days == hc.breakthrough(design).breakthrough_days
    with pytest.raises(hc.DesignError, match="too many steps"):
        rough_breakthrough(design.with_parameters(velocity="0.1 m/h"))


@pytest.mark.usefixtures("node")
@pytest.mark.parametrize(
    ("example", "slider", "key"),
    [
        ("mask", "mat-fibre-diameter-ratio", "life"),
        ("ventilation", "mat-velocity", "life"),
        ("carbon", "bed-thickness", "bed_life"),
    ],
)
def test_a_drag_previews_the_life(example, slider, key):
    workspace, slider = held(at(example)), next(each for each in PAGE.sliders if each.id == slider)
    scale = slider.scale_in(workspace)
    track = solve_track(
        PAGE, slider, workspace, spread(slider.reach(workspace), PAGE.points(workspace, slider)[0])
    )
    steps = [scale.nearest(slider.read(workspace)) + offset for offset in (-70, -25, 0)]
    for step, frame in zip(steps, blended(track, steps), strict=True):
        exact = model_of(slider.write(workspace, scale.values[step])).entries()[0].run.numbers[key]
        assert frame[f"{key}:s"][0] == pytest.approx(exact, rel=0.05)
    rows = PAGE.rows(workspace, slider, scale.values[steps])
    check_keys({name: table.shape[1] for name, table in rows.items()})


def test_no_sequence_of_actions_loses_a_run_that_was_typed():
    boxes = {
        "run-feed": ["0,05 mg/m3"],
        "run-max-pressure-drop": ["2 inH2O", "300 Pa"],
        "run-max-penetration": ["90 %"],
        "mat-thickness-box": ["150 um"],
        "bed-thickness-box": ["90 cm"],
    }
    switches = ("against-time", "against-mass"), ("real-kind-mat", "real-kind-bed")
    changes = dict.fromkeys(switches[1], tuple(boxes))
    use = Use(boxes, switches, changes, start=("real-kind-mat",), solve=True)
    check_nothing_is_lost("/lifetime", use, examples=6)
