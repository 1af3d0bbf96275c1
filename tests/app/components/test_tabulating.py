import base64
import subprocess
import sys

import numpy as np
import pytest

import homog_core as hc
from homog_app.components import tabulating
from homog_app.framework import tracks
from homog_app.framework.jobs.report import Report
from homog_app.framework.scripts import python_script
from homog_app.framework.workspace import Workspace
from homog_core.io.documents import Document
from homog_core.tables.on_demand import cached_only
from tests.app.framework.test_loop import request, settle, slide
from tests.support import ROOT
from tests.tabulated import CIRCLE, pretend_to_solve, tabulate_circle

OWN = hc.Design(phi=0.8, a=1, obstacles=[CIRCLE])
USE = "arrive", {"options": {}, "link": Document(design=OWN).to_link()}


@pytest.fixture(autouse=True)
def as_in_a_request():
    tabulate_circle()
    with cached_only():
        yield


@pytest.mark.parametrize("id", ["phi-mid", "scale-mid", "scale-gradient", "a-mid", "a-gradient", "Pe"])
@pytest.mark.parametrize("lattice", [USE, ("lattice", "staggered")], ids=["own", "staggered"])
def test_a_track_spans_what_can_be_solved_and_ends_on_the_exact_results(lattice, id):
    id = id if lattice is USE else id.replace("scale", "R")
    before = [lattice, ("pair", "phi,a" if id == "phi-mid" else "R,a")]
    track = tracks.track(request(*before, slider=id))
    assert [track["steps"][k] for k in (0, -1)] == settle(*before)["sliders"][id]["reach"]
    packed = track["values"]["C_out"]
    shown = np.exp(packed["low"] + packed["step"] * np.frombuffer(base64.b64decode(packed["data"]), "<u2"))
    for k in 0, -1:
        reply = settle(*before, slide(id, tracks.SLIDERS[id].scale.values[track["steps"][k]]))
        assert shown[k] == pytest.approx(reply["frame"]["C_out"][0], abs=2e-4)


def test_circles_take_the_place_of_own_obstacles_until_they_are_asked_for_again():
    own = settle(USE, ("pair", "R,a"), slide("scale-gradient", 0.3))["workspace"]
    circles = settle(("lattice", "staggered"), workspace=own)
    assert circles["workspace"]["design"].keys() >= {"phi", "a"}
    assert not circles["controls"]["lattice-own"]["hidden"]
    assert settle(("lattice", "own"), workspace=circles["workspace"])["workspace"]["design"] == own["design"]


def test_a_table_of_radii_makes_circles_and_one_of_porosity_keeps_the_obstacles():
    for heading, value, kept in ("phi", 0.8, True), ("R", 0.2, False):
        reply = settle(USE, ("profile", {"text": f"x,{heading},a\n0,{value},1\n1,{value},2"}))
        assert "error" not in reply
        assert ("obstacles" in reply["workspace"]["design"]) == kept


def test_the_script_gives_the_numbers_of_mixed_pins(tmp_path):
    reply = settle(USE, ("lattice", "staggered"), ("pin", None), ("lattice", "own"))
    (tmp_path / "filter.py").write_text(python_script(Workspace(**reply["workspace"]).document))
    printed = subprocess.check_output(
        [
            sys.executable,
            "-",
        ],
        input=(tmp_path / "filter.py").read_bytes(),
        cwd=ROOT,
    ).decode()
    pinned = hc.solve_filter(hc.Medium(phi=0.8, a=1, lattice="staggered"), Pe=1, gamma=1)
    assert f"C_out = {pinned.C_out:.6g}" in printed
    assert f"C_out = {reply['frame']['C_out'][0]:.6g}" in printed


def test_the_job_tabulates_the_filters_shown_and_then_the_sliders_reach():
    shapes = [hc.Circle(0.21)]
    design = hc.Design(phi=hc.Linear(0.8, -0.1), a=1, obstacles=shapes)
    workspace = Workspace(
        design=design, pins=[hc.Design(scale=1, a=9, obstacles=shapes), hc.Design(R=0.2, a=1)]
    )
    stages = []
    while inputs := tabulating.inputs(workspace):
        stages.append((inputs["whole"], len(inputs["designs"])))
        with pretend_to_solve():
            assert tabulating.run(inputs, Report())
    assert stages == [(False, 3), (True, 1)]
    assert tabulating.inputs(workspace.with_design(design.changed(a=hc.Linear(2, 1)))) is None
    assert tabulating.inputs(workspace.with_design(design.changed(phi=0.1))) is None
