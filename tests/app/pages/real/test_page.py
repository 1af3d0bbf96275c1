"""`/real`, through the requests that the browser sends."""

import base64
import contextlib
import io

import numpy as np
import plotly.graph_objects as go
import pytest

import homog_core as hc
from homog_app.framework.replies import export, settle
from homog_app.framework.workspace import Workspace
from homog_app.pages.real.page import PAGE
from homog_app.pages.real.shown import EXAMPLES
from homog_app.pages.real.sliders import SETTINGS, SLIDERS
from homog_core.design.counterparts import resembles
from homog_core.physical.scales import EXAMPLES as LATTICES


def request(design, *actions, **more):
    workspace = Workspace(design=design).model_dump(mode="json", exclude_none=True)
    return {
        "page": "/real",
        "workspace": workspace,
        "actions": [{"type": t, "value": v} for t, v in actions],
        **more,
    }


def after(example, *actions):
    reply = settle(request(EXAMPLES[example].design, *actions))
    assert "error" not in reply
    return Workspace(**reply["workspace"]).design, reply


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_has_valid_figures_and_a_script_that_prints_its_numbers(example):
    design, reply = after(example, ("real-pin", None))
    for props in reply["props"].values():
        go.Figure(props.get("figure"))
    script = export(request(design, kind="real-python", serial=1))
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(base64.b64decode(script["data"]), {})
    assert f"penetration = {reply['frame']['passes'][0] / 100:.6g}" in printed.getvalue()


@pytest.mark.parametrize("example", ["mask", "carbon", "sand", "chip"])
def test_every_slider_can_be_solved_at_both_ends_of_its_reach(example):
    workspace = Workspace(design=EXAMPLES[example].design)
    sliders = [slider for slider in SLIDERS.values() if slider.read(workspace) is not None]
    assert len(sliders) >= 7
    for slider in sliders:
        ends = slider.scale.values[list(slider.reach(workspace))]
        assert len(slider.scale.values) >= 500
        assert slider.read(slider.write(workspace, float(ends[0]))) == pytest.approx(ends[0], rel=1e-5)
        rows = PAGE.rows(workspace, slider, ends)
        assert all(np.isfinite(row).all() for row in rows.values()), slider.id
    assert {setting.id for setting in SETTINGS} == set(SLIDERS)


@pytest.mark.parametrize(("text", "metres"), [("0,5", 5e-4), ("20 mil", 5.08e-4), ("200um", 2e-4)])
def test_a_box_takes_its_own_unit_or_another(text, metres):
    design, _ = after("mask", ("real-typed", {"id": "mat-thickness", "to": text}))
    assert design.mat.thickness == pytest.approx(metres)


@pytest.mark.parametrize(
    ("id", "text", "says"),
    [
        ("bed-phi", "0.4", '"40 %"'),
        ("bed-thickness", "3 kg", "not length"),
        ("bed-feed", "-1", "must be above 0"),
    ],
)
def test_refused_text_changes_nothing(id, text, says):
    design, reply = after("carbon", ("real-typed", {"id": id, "to": text}))
    assert design == EXAMPLES["carbon"].design
    assert says in reply["notices"][0]["lines"][0]


def test_a_pair_from_a_data_sheet_may_be_typed_in_either_order():
    typed = {
        "flow_rate": "85 L/min",
        "area": "150 cm2",
        "basis_weight": "30 gsm",
        "fibre_density": "1.5 g/cc",
    }
    actions = [("real-sheet", {"id": name, "to": text}) for name, text in typed.items()]
    for order in actions, actions[::-1]:
        design, reply = after("mask", *order)
        assert (design.mat.velocity, design.mat.phi.mid) == pytest.approx((85 / 900, 0.9))
        assert reply["controls"]["sheet-flow_rate"]["value"] == "85 L/min"


def test_a_table_of_layers_takes_the_sliders_place_until_it_is_made_uniform():
    table = "real-layers", {"text": "thickness (mm), diameter (µm)\n0.3, 20\n0.1, 4"}
    design, reply = after("mask", table)
    assert reply["controls"]["mat-fibre-diameter-row"]["hidden"]
    assert design.mat.thickness == pytest.approx(4e-4)
    assert after("mask", table, ("real-uniform", None))[0].mat.fibre_diameter.mid == pytest.approx(16e-6)


def test_a_bed_with_no_capacity_borrows_one_and_says_so():
    bed = hc.packed_bed(thickness=1, grain_diameter=1e-3, phi=0.4, velocity="10 m/h", diffusivity=6e-10)
    assert "given no capacity" in str(settle(request(bed))["props"]["real-cautions"])


def test_a_lattice_stays_the_design_while_examples_are_looked_at():
    lattice = hc.Design(phi=0.7, a=2, name="Mine")
    reply = settle(request(lattice, ("real-kind-chosen", "bed"), ("real-pin", None)))
    workspace = Workspace(**reply["workspace"])
    assert (workspace.design, workspace.pins) == (lattice, (EXAMPLES["carbon"].design,))


def test_the_worked_lattices_that_stand_for_a_bed_and_a_mat_are_known_as_such():
    designs = [
        hc.Design(**{name: hc.Linear(*line) for name, line in each.geometry.items()}, scales=each.scales)
        for each in LATTICES
    ]
    assert [resembles(design) for design in designs] == [None, "bed", "mat"]
