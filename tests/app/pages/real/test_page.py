"""`/real`, through the requests that the browser sends."""

import base64
import contextlib
import io
import re

import numpy as np
import plotly.graph_objects as go
import pytest

import homog_core as hc
from homog_app.components.real_sliders import REAL_SLIDERS
from homog_app.framework.replies import export
from homog_app.framework.workspace import Workspace
from homog_app.pages.real.page import PAGE
from homog_core.design.counterparts import resembles
from homog_core.design.kind import real_kinds
from homog_core.design.real import examples
from homog_core.physical.scales import EXAMPLES as LATTICES
from tests.app.pages.real.tab import Tab

EXAMPLES = examples()
# What the script calls each number of the page's frame.
PRINTED = {
    "removed when clean": "removed",
    "penetration": "passes",
    "pressure drop": "drop",
    "head loss": "head",
    "quality factor": "quality",
    "most penetrating size": "worst-size",
    "breaks through after": "days",
    "bed volumes treated": "volumes",
    "sorbent use rate": "use",
    "run length": "run-hours",
}


def printed_by_script(tab):
    script = export(tab.request(kind="real-python", serial=1))
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(base64.b64decode(script["data"]), {})
    return printed.getvalue()


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_has_valid_figures_and_a_script_that_prints_its_numbers(example):
    tab = Tab(example).act("pin")
    for props in tab.reply["props"].values():
        go.Figure(props.get("figure"))
    numbers = dict(re.findall(r"  (.*) = (\S+)", printed_by_script(tab)))
    shown = {label: key for label, key in PRINTED.items() if label in numbers}
    assert len(shown) >= 3
    for label, key in shown.items():
        assert float(numbers[label]) == pytest.approx(tab.number(key), rel=1e-5), label


@pytest.mark.parametrize("example", ["n95", "carbon", "sand", "chip", "membrane"])
def test_every_slider_can_be_solved_at_both_ends_of_its_reach(example):
    workspace = Workspace(design=EXAMPLES[example].design)
    sliders = [slider for slider in REAL_SLIDERS.values() if slider.read(workspace) is not None]
    assert len(sliders) >= 7
    for slider in sliders:
        ends = slider.scale.values[list(slider.reach(workspace))]
        assert slider.read(slider.write(workspace, float(ends[0]))) == pytest.approx(ends[0], rel=1e-5)
        rows = PAGE.rows(workspace, slider, ends)
        assert all(np.isfinite(row).all() for row in rows.values()), slider.id


def test_a_track_ends_where_a_held_basis_weight_would_fill_the_mat():
    tab = Tab("mask").type("basis_weight", "91")  # A solid sheet of polypropylene that is 0.1 mm thick.
    first, _ = tab.reply["sliders"]["mat-thickness"]["reach"]
    assert 0.1 < REAL_SLIDERS["mat-thickness"].scale.values[first] < 0.12


def test_every_slider_has_500_steps():
    assert min(len(slider.scale.values) for slider in REAL_SLIDERS.values()) >= 500


def test_every_declared_parameter_has_one_control_and_every_property_has_a_place():
    layout = PAGE.layout()
    ids = [each.id for each in layout._traverse() if hasattr(each, "id")]
    assert len(ids) == len(set(ids))
    for key, kind in real_kinds().items():
        for name, parameter in kind.parameters.items():
            assert (f"{key}-{name.replace('_', '-')}-row" in ids) == (parameter.section != "hidden")
    for example in EXAMPLES:
        reply = Tab(example).reply
        assert {id for id in reply["controls"] | reply["props"] if not id.startswith("layer-")} <= set(ids)


def test_a_bed_with_no_capacity_is_rated_and_asked_for_one():
    bed = hc.packed_bed(thickness=1, grain_diameter=1e-3, phi=0.4, velocity="10 m/h", diffusivity=6e-10)
    tab = Tab(design=bed)
    assert "give the feed concentration, capacity and grain density" in tab.words("real-cautions")
    assert "days" not in tab.reply["frame"]
    assert tab.words("bed-capacity-tag") == "needed"
    tab.type("capacity", "20").type("feed", "1").type("grain_density", "0.8")
    life = hc.breakthrough(bed, capacity="20 mg/g", feed="1 mg/L", grain_density="0.8 g/mL")
    assert tab.number("days") == pytest.approx(life.breakthrough_days)


def test_a_beds_curve_holds_only_points_of_its_breakthrough():
    curve = Tab("carbon").reply["props"]["real-curve"]["figure"]["data"][0]
    life = hc.breakthrough(EXAMPLES["carbon"].design)
    assert max(curve["x"]) <= life.times_days[-1]
    assert curve["y"] == pytest.approx(100 * np.interp(curve["x"], life.times_days, life.C_out), abs=1e-3)


def test_a_chip_has_no_quality_factor():
    tab = Tab("chip").act("pin")
    assert tab.reply["props"]["quality-headline"]["hidden"]
    assert "uality" not in tab.words("comparison") + printed_by_script(tab)


def test_a_respirators_class_asks_for_its_area_and_is_in_the_script():
    tab = Tab("mask").act("options", {"standard": "niosh"})
    assert "Type the area" in tab.words("class-figures")
    tab.type("area", "150").type("charge", "100")
    found = hc.classify(tab.design, "NIOSH", area="150 cm²")
    assert tab.number("class-pressure_drop_Pa") == pytest.approx(found.figures["pressure_drop_Pa"])
    assert found.to_next in tab.words("class-figures")
    assert "not a certificate" in tab.words("class-figures")
    assert f"class = {found.label}." in printed_by_script(tab)


def test_a_visit_makes_the_example_the_design_and_loses_no_lattice():
    lattice = hc.Design(phi=0.7, a=1, lattice="spheres", name="Mine")
    tab = Tab(design=lattice)
    assert tab.design == EXAMPLES["mask"].design
    assert tab.visit("/").design == lattice
    tab.visit("/real").act("real-kind-chosen", "chip")
    assert tab.visit("/").design == EXAMPLES["chip"].design
    tab.visit("/real").act("real-kind-chosen", "mat").type("thickness", "0.7")
    assert tab.visit("/").act("back-to-lattice").design == lattice
    assert tab.visit("/real").given["thickness"] == "0.7 mm"


def test_the_worked_lattices_that_stand_for_a_bed_and_a_mat_are_known_as_such():
    designs = [
        hc.Design(**{name: hc.Linear(*line) for name, line in each.geometry.items()}, scales=each.scales)
        for each in LATTICES
    ]
    assert [resembles(design) for design in designs] == [None, "bed", "mat"]
    tab = Tab("own", design=designs[1])
    assert tab.design.kind.thickness == designs[1].scales.length
    assert tab.words("bed-capacity-tag") == "example"
