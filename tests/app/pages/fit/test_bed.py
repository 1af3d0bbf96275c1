"""The fit of a bed of porous grains on /fit, without a browser."""

import base64
import json
from unittest.mock import patch

import pytest

import homog_core as hc
from homog_app.framework.replies import export, settle
from homog_app.framework.workspace import Workspace
from homog_app.pages.fit.analysis import BED_EXAMPLE
from homog_app.pages.fit.bed_readout import constants
from homog_core.studies.fitting.examples import PILOT_FILE, PILOT_TRUTH
from tests.app.pages.fit.test_page import analyse, request, upload, workspace_after
from tests.app.tab import Tab, lineages

BED = {"model": "bed"}
DESCRIBED = BED | BED_EXAMPLE
ROWS = PILOT_FILE.split("\n", 2)[2]


def exported(options, kind):
    return base64.b64decode(export(request(options) | {"kind": kind})["data"]).decode()


def test_the_example_gives_back_the_constants_that_it_was_simulated_from():
    bed = analyse(BED).bed
    K, diffusivity = constants(bed.fit, bed.settings)
    number, unit = PILOT_TRUTH["K"].split(" ")
    assert (K[1], K[3]) == (pytest.approx(float(number), abs=3 * K[2]), unit)
    assert diffusivity[1] == pytest.approx(PILOT_TRUTH["surface_diffusivity"], abs=3 * diffusivity[2])
    assert not bed.fit.warnings
    assert f"K,{K[1]},{K[2]},{unit}" in exported(BED, "fit-parameters")
    assert len(exported(BED, "fit-curve").splitlines()) == 13


@pytest.mark.parametrize("model", ["tracer", "bed"])
def test_every_control_and_result_has_its_place_in_the_layout(model):
    reply = settle(request({"model": model}))
    assert {*reply["controls"], *reply["props"]} <= set(lineages("/fit"))


def test_the_script_repeats_the_fit_and_the_plant():
    script, bed = {}, analyse(BED).bed
    exec(exported(BED, "fit-python"), script)
    assert script["fit"].constants == pytest.approx(bed.fit.constants, rel=1e-4, abs=0)
    assert script["plant"].carbon_use_kg_m3 == pytest.approx(bed.plant.life.carbon_use_kg_m3, rel=1e-4)


def test_the_plant_follows_its_boxes_without_another_fit_and_becomes_the_design():
    first = analyse(BED).bed.plant.life
    options = BED | {"scaling": "proportional", "new_feed": "50 µg/L", "threshold": "20 %"}
    with patch.object(hc, "fit_bed", side_effect=AssertionError):
        life = analyse(options).bed.plant.life
        design = Workspace(**workspace_after(options, ("fit-use-bed", None))).design
    assert "proportional diffusivity" in life.assumptions[1]
    assert life.solutes["TCE"].target_kg_m3 == pytest.approx(1e-5)
    assert life.breakthrough_days > first.breakthrough_days
    assert "simulated" in design.name
    assert (design.bed.given["mesh"], design.bed.given["contact_time"]) == ("8x30", "15 min")
    assert hc.breakthrough(design).breakthrough_days == pytest.approx(life.breakthrough_days, rel=1e-6)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("grains", "5", "a mesh or a diameter"),
        ("grains", "12x41", "US sieves"),
        ("length", "30", "unit"),
        ("velocity", "0", "above 0"),
        ("phi", "44", "porosity"),
        ("grain_porosity", "64", "grain porosity"),
        ("Freundlich_K", "1900", "needs the units"),
        ("Freundlich_exponent", "2.3", "If 2.3 is n"),
        ("surface_diffusivity", "1 m", "surface diffusivity"),
        ("dispersion", "much", "much"),
        ("unit", "mg/L", "another unit"),
        ("constants", "scale,exponent,film_coefficient,pore_diffusivity,surface_diffusivity", "4"),
        ("new_length", "-1 m", "above 0"),
        ("new_grains", "8x31", "US sieves"),
        ("new_feed", "5", "unit"),
        ("threshold", "5", "hreshold"),
    ],
)
def test_a_mistake_is_named_beside_its_box(key, text, words):
    found = analyse(BED | {key: text})
    assert list(found.refused) == [key]
    assert words in found.refused[key]
    assert not found.bed.plant


def test_nothing_of_the_example_is_taken_for_a_users_pilot():
    found = analyse(BED, upload(f"Time (d),Influent,Effluent\n{ROWS}".encode()))
    packing = "grains", "phi", "grain_density", "grain_porosity"
    assert set(found.asked) == {"unit", "length", "flow_rate", "diameter", *packing, "diffusivity"}


def test_curves_whose_headings_do_not_tell_them_apart_are_asked_for():
    held = workspace_after(DESCRIBED, upload(f"Time (d),Tap A (ug/L),Tap B (ug/L)\n{ROWS}".encode()))
    assert list(analyse(held).asked) == ["influent", "effluent"]
    chosen = {"influent": "Tap A (ug/L)", "effluent": "Tap B (ug/L)"}
    assert analyse(held, ("options", chosen)).bed.fit.constants == analyse(BED).bed.fit.constants
    assert "effluent" in analyse(held, ("options", chosen | {"effluent": "Tap A (ug/L)"})).refused


def test_the_user_may_overrule_the_pair_that_the_headings_suggest():
    held = workspace_after(DESCRIBED, upload(f"Time (d),Influent (ug/L),Tap (ug/L)\n{ROWS}".encode()))
    assert list(analyse(held, ("options", {"solute": "*"})).asked) == ["influent", "effluent"]


def test_a_table_of_one_curve_is_refused():
    found = analyse(DESCRIBED, upload(b"Time (d),Effluent (ug/L)\n0,0\n1,2\n2,5"))
    assert "needs the influent and the effluent" in found.refused["data"]


def test_all_that_was_typed_outlasts_other_pages_a_reload_a_link_and_a_saved_file():
    table = f"Time (d),Influent,Effluent\n{ROWS}".encode()
    tab = Tab("/fit").click("model-bed").act(*upload(table, "pilot.csv")).click("isotherm-Langmuir")
    typed = {
        "grains": "0,8 mm",
        "Langmuir_affinity": "3 L/mg",
        "grain_density": "heavy",
        "new_grains": "8x30",
    }
    for key, text in typed.items():
        tab.type(f"fit-{key}", text)
    toggle = tab.props("fit-constants-answers")["children"][1].to_plotly_json()["props"]
    before = tab.act("options", json.loads(toggle["data-value"])).controls()
    assert {key: tab.text(f"fit-{key}") for key in typed} == typed
    tab.click("model-tracer").click("model-bed").go("/real").go("/fit")
    for other in tab.by_link(), tab.by_saved_file(), tab.reload():
        assert other.controls() == before
        assert other.workspace["options"]["constants"] == "scale,affinity,pore_diffusivity"
