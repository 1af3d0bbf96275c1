"""The model's switch, and all that must carry it."""

import base64
import contextlib
import io
import math

import numpy as np
import pytest

import homog_core as hc
from homog_app.components.design_sliders import DESIGN_SLIDERS, GAMMA, PE
from homog_app.figures.readings import SolvedDesign, removal_text
from homog_app.framework.exports import EXPORTS
from homog_app.framework.page import PAGES
from homog_app.framework.replies import apply_actions, settle
from homog_app.framework.workspace import Workspace
from homog_app.pages.check import checking
from homog_core.io.documents import from_link
from tests.support import TESTS

FAST = hc.Design(phi=hc.Linear(0.8, -0.2), a=1, Pe=2e3, gamma=4e4, epsilon=0.05, inlet="flux")
SINK = FAST.changed(gamma=math.inf)
SHAPES = hc.Design(phi=0.8, a=1, obstacles=[hc.Ellipse(0.3, 0.2)])


def request(design, *actions, page="/", **options):
    workspace = Workspace(design=design, options=options).model_dump(mode="json", exclude_none=True)
    listed = [{"type": kind, "value": value} for kind, value in actions]
    return {"page": page, "workspace": workspace, "actions": listed}


def after(design, *actions):
    workspace, notices = apply_actions(request(design, *actions))
    return workspace.design, " ".join(line for notice in notices for line in notice["lines"])


def printed(kind, design, **options):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        exec(EXPORTS[kind](Workspace(design=design, options=options), None)[1], names := {})
    return text.getvalue(), names


def test_switching_the_model_or_the_sink_and_back_loses_nothing():
    design = FAST.changed(epsilon=0.0123)
    assert after(design, ("flow-model", "paper"), ("flow-model", "fast"))[0] == design
    assert after(design, ("perfect-sink", None))[0].gamma == math.inf
    assert after(design, ("perfect-sink", None), ("perfect-sink", None))[0] == design
    paper, said = after(design, ("perfect-sink", None), ("flow-model", "paper"))
    assert (paper.gamma, paper.epsilon) == (design.gamma, 0)
    assert "no perfect sink" in said


def test_physical_units_turn_fast_flow_on_and_change_no_rate():
    physical, _ = after(hc.Design(phi=0.8, a=1, Pe=7), ("units", "physical"))
    assert (physical.epsilon, physical.Pe) == (physical.scales.epsilon, pytest.approx(7))
    assert after(SINK, ("units", "physical"))[0].conditions == pytest.approx(SINK.conditions)


@pytest.mark.parametrize("action", [("flow-model", "fast"), ("perfect-sink", None), ("units", "physical")])
@pytest.mark.parametrize("other", [SHAPES, hc.Design(phi=0.8, a=1, lattice="spheres")])
def test_all_but_circles_say_that_they_keep_the_papers_model(other, action):
    design, said = after(other, action)
    assert design.epsilon == 0
    assert "circles only" in said


def test_the_sheet_says_that_it_cannot_take_fast_flow():
    slow = FAST.changed(Pe=1, gamma=1)
    assert "cannot take fast flow" in str(settle(request(slow, page="/sheet"))["props"]["sheet-notes"])
    assert "cannot take fast flow" in EXPORTS["sheet-python"](Workspace(design=slow), None)[1]
    assert "no perfect sink" in settle(request(SINK, page="/sheet"))["error"]["text"]


@pytest.mark.parametrize("design", [FAST, SINK, after(SINK, ("units", "physical"))[0]])
def test_links_pins_and_scripts_carry_the_model(design):
    reply = settle(request(design, ("pin", None)))
    assert from_link(reply["link"]).pins == (design,)
    assert "fast flow at ε = 0.05" in str(reply["props"]["comparison"])
    assert printed("python", design)[1]["result"].C_out == pytest.approx(reply["frame"]["C_out"][0])


def test_the_map_of_perfect_sinks_and_its_script_agree():
    options = {"x": "Pe", "y": "phi", "colour": "log_reduction"}
    shown = settle(request(SINK, page="/optimise", **options))["props"]["sweep-map"]["figure"]["data"][0]
    exact = hc.solve_filter(SINK.changed(Pe=shown["x"][30], phi=hc.Linear(shown["y"][40], -0.2)))
    assert shown["customdata"][40][30] == pytest.approx(exact.log_reduction, rel=1e-3)
    found = printed("optimise-python", SINK, **options)[1]["found"]
    assert found.log_reduction[40, 30] == pytest.approx(exact.log_reduction, rel=1e-3)


@pytest.mark.parametrize(
    "design", [FAST, SINK.changed(lattice="staggered", inlet="fixed"), FAST.changed(epsilon=0)]
)
def test_both_ends_of_every_track_match_exact_solves(design):
    workspace, page = Workspace(design=design), PAGES["/"]
    for slider in (each for each in DESIGN_SLIDERS if each.read(workspace) is not None):
        values = slider.scale_in(workspace).values[list(slider.reach(workspace))]
        rows = page.rows(workspace, slider, values)
        for i, value in enumerate(values.tolist()):
            exact = page.view(slider.write(workspace, value)).frame
            for key in "C_out:logs", "percent_removed:logs", "pressure_drop":
                assert rows[key][i, 0] == pytest.approx(exact[key], rel=5e-3, abs=1e-9), (slider.id, key)


@pytest.mark.parametrize("epsilon", [0.05, 1e-3, 1e-5])
def test_Pe_and_gamma_slide_over_their_real_ranges(epsilon):
    workspace = Workspace(design=FAST.changed(epsilon=epsilon))
    for slider, power, reach in (PE, 1, (0.01, 9500)), (GAMMA, 2, (1e-4, 1e4)):
        values = slider.scale_in(workspace).values
        assert len(values) == len(slider.scale.values)
        assert (
            values[1] * epsilon**power
            <= reach[0]
            < reach[1]
            <= values[slider.reach(workspace)[1]] * epsilon**power * 1.001
        )


@pytest.mark.parametrize("inlet", ["fixed", "flux"])
def test_high_removal_never_reads_as_100_percent(inlet):
    texts = []
    for gamma in np.geomspace(1, 1e6, 25):
        solution = (reading := SolvedDesign.of(hc.Design(phi=0.8, a=1, gamma=gamma, inlet=inlet))).solution
        percent, logs = (reading.numbers()[key] for key in ("percent_removed", "percent_removed:logs"))
        assert 10.0**-logs == pytest.approx(solution.C_out / solution.inflow, rel=1e-6, abs=1e-300)
        texts.append(removal_text(percent, logs))
    assert all(float(text[:-2]) < 100 for text in texts if text.endswith("%"))
    assert (removal_text(99.97, 3.52), texts[-1][-3:]) == ("99.97 %", "log")


def test_a_shortened_filter_keeps_the_conditions_on_each_cell():
    short = checking.resized(FAST, 5)
    assert (short.real_cells(), short.epsilon * short.Pe, short.epsilon**2 * short.gamma) == pytest.approx(
        (5, 100, 100)
    )


def test_a_profile_of_porosity_alone_keeps_the_spacing():
    data = base64.b64encode((TESTS / "core/io/tables/porosity-only.csv").read_bytes()).decode()
    design, _ = after(hc.Design(phi=0.7, a=1.4), ("profile", {"name": "p.csv", "data": data}))
    cells = design.medium().properties(np.array([0, 1]))
    assert [*cells.phi, *cells.a] == pytest.approx([0.9, 0.8, 1.4, 1.4])


def test_scripts_and_the_optimiser_keep_a_chips_depth():
    chip = hc.Design(phi=0.8, a=1, depth=0.5)
    assert printed("python", chip)[1]["result"].pressure_drop == hc.solve_filter(chip).pressure_drop
    assert "depth=0.5" in EXPORTS["optimise-python"](Workspace(design=chip), None)[1]
    assert "depth=0.5" in EXPORTS["optimise-python"](Workspace(design=chip, options={"tab": "best"}), None)[1]
    assert settle(request(chip))["frame"]["pressure-measured"] == [0]
