"""Compression, plates and spheres, through the requests of every page."""

import base64
import re

import numpy as np
import pytest

import homog_core as hc
from homog_app.framework.page import PAGES
from homog_app.framework.replies import export, settle
from homog_app.framework.sliders import SLIDERS
from homog_app.framework.workspace import Workspace
from homog_core.physical.scales import EXAMPLES

SOFT = hc.Design(R=0.25, a=1.5, Pe=5, gamma=2, stiffness=400, preload=0.05)
LOADED = hc.compress(hc.Medium(R=0.25, a=1.5), compliance=5 / 400, preload=0.05)
EXACT = hc.solve_filter(LOADED.medium, Pe=5 * LOADED.length, gamma=2 * LOADED.length**2)
SPHERES = hc.Design(phi=hc.Linear(0.8, -0.1), a=1, lattice="spheres")
CHIP = hc.Design(R=0.25, a=1, depth=0.5, scales=EXAMPLES[0].scales, inlet="flux", epsilon=0.01)


def request(path, design, *actions, **options):
    workspace = Workspace(design=design, options=options).model_dump(mode="json", exclude_none=True)
    actions = [{"type": name, "value": value} for name, value in actions]
    return {"page": path, "workspace": workspace, "actions": actions, "serial": 1}


def design_of(reply):
    return Workspace(**reply["workspace"]).design


def printed(kind, path, design, capsys):
    exec(base64.b64decode(export(request(path, design) | {"kind": kind})["data"]).decode(), {})
    return capsys.readouterr().out


def test_the_filter_page_and_its_script_give_the_loaded_filter_in_unloaded_units(capsys):
    frame = settle(request("/", SOFT))["frame"]
    shown = [frame[key][0] for key in ("C_out", "pressure_drop")]
    assert shown == pytest.approx([EXACT.C_out, LOADED.pressure_drop], rel=1e-4)
    numbers = re.findall(r"= (\S+)", printed("python", "/", SOFT, capsys))
    assert [float(each) for each in numbers[:2]] == pytest.approx(shown, rel=1e-5)


def test_a_script_with_scales_gives_the_pages_pascals(capsys):
    design = design_of(settle(request("/", CHIP, ("compression", "soft"))))
    shown = settle(request("/", design))["frame"]["pressure_drop"][0]
    assert float(re.search(r"(\S+) Pa", printed("python", "/", design, capsys))[1]) == pytest.approx(
        shown, 1e-5
    )


@pytest.mark.parametrize("slider", ["stiffness", "preload", "Pe", "a-gradient"])
def test_a_frame_of_a_drag_is_the_exact_result(slider):
    value = SLIDERS[slider].read(workspace := Workspace(design=SOFT))
    rows = PAGES["/"].rows(workspace, SLIDERS[slider], np.array([0.9 * value, value]))
    assert rows["C_out"][1, 0] == pytest.approx(EXACT.C_out)
    assert rows["flow_curve"][1, -1] == pytest.approx(5 * LOADED.pressure_drop)


@pytest.mark.parametrize(("name", "end", "steps"), [("stiffness", 0, -7), ("preload", 1, 7), ("Pe", 1, 7)])
def test_a_track_is_hatched_where_obstacles_meet(name, end, steps):
    last, values = settle(request("/", SOFT))["sliders"][name]["reach"][end], SLIDERS[name].scale.values
    assert len(values) > 500
    SOFT.changed(**{name: values[last]}).loaded()
    with pytest.raises(hc.DesignError, match="meet"):
        SOFT.changed(**{name: values[last + steps]}).loaded()


@pytest.mark.parametrize("path", ["/lifetime", "/sheet", "/check"])
def test_other_pages_show_the_loaded_filter_and_say_so(path):
    soft, loaded = (settle(request(path, design)) for design in (SOFT, SOFT.loaded()))
    assert "squeezes this filter" in str(soft["props"])
    for key in soft["frame"].keys() - {"film"}:
        if not key.startswith("follower"):
            np.testing.assert_allclose(soft["frame"][key], loaded["frame"][key], err_msg=key)


def test_the_optimiser_refuses_a_load():
    assert "cannot take a compressible" in str(settle(request("/optimise", SOFT))["props"])


def test_switching_units_or_the_load_off_and_on_loses_nothing():
    switches = ("units", "physical"), ("units", "none"), ("compression", "rigid"), ("compression", "soft")
    design = design_of(settle(request("/", SOFT.changed(epsilon=0.03), *switches)))
    assert (design.compliance, design.preload) == pytest.approx((5 / 400, 0.05))


def test_a_chip_keeps_fast_flow_and_its_depth_can_be_changed_or_removed():
    again = ("flow-model", "paper"), ("flow-model", "fast"), ("depth", "30 µm")
    design = design_of(settle(request("/", CHIP, *again)))
    assert (design.epsilon, design.depth) == pytest.approx((0.01, 1.5))
    assert design_of(settle(request("/", CHIP, ("depth", None)))).depth is None


def test_the_cell_page_uses_the_depth():
    frame = settle(request("/cell", CHIP, ("cell-of-filter", 0.5)))["frame"]
    assert frame["K11"][0] == pytest.approx(hc.properties(R=0.25, a=1, depth=0.5).K11)


def test_choosing_spheres_drops_what_they_cannot_have_and_says_so():
    reply = settle(request("/", CHIP, ("lattice", "spheres")))
    assert "error" not in reply
    assert re.search("depth was removed.*keep the paper's model", str(reply["notices"]))


@pytest.mark.parametrize("path", ["/", "/cell", "/lifetime", "/optimise", "/sheet", "/check", "/learn"])
def test_every_page_takes_spheres_in_physical_units(path):
    reply = settle(request(path, SPHERES, ("units", "physical")))
    assert "error" not in reply
    assert design_of(reply).profiles == SPHERES.profiles
