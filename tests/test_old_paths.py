"""Programs written against the first release keep importing what its manual named."""

import subprocess
import sys
from importlib import import_module

import pytest

import homog_core as hc
from tests.support import ROOT

NAMED_IN_THE_MANUAL = [
    ("homog_core.cell.shapes", "Shape KINDS", "homog_core.geometry.shapes"),
    ("homog_core.medium.reader", "parse_profile", "homog_core.io.reader"),
    ("homog_core.medium.scales", "FLUIDS EXAMPLES", "homog_core.physical.scales"),
    ("homog_core.parallel", "Pool", "homog_core.parallel"),
    ("homog_app.components.job_panel", "job_panel job_result", "homog_app.components.job_panel"),
    ("homog_app.dashboard", "server", "homog_app.server.dashboard"),
    ("homog_app.figures.filter", "filter_figures", "homog_app.figures.filter"),
    ("homog_app.figures.readings", "Reading", "homog_app.figures.readings"),
    ("homog_app.jobs.job", "Job", "homog_app.framework.jobs.job"),
    ("homog_app.loop.actions", "action", "homog_app.framework.actions"),
    ("homog_app.loop.exports", "export", "homog_app.framework.exports"),
    ("homog_app.loop.page", "Page View", "homog_app.framework.page"),
    ("homog_app.loop.sliders", "option_slider", "homog_app.framework.sliders"),
]
EXPORTED = """CellSolution Circle CloggingSolution Design DesignError Ellipse FilterSolution Linear Medium
Optimum Piecewise Polygon PoreScaleSolution Port Properties Scales SheetSolution Spline Sweep TradeOff
TransientSolution check_assumptions optimise properties read_design read_profile solve_cell solve_clogging
solve_filter solve_pore_scale solve_sheet solve_transient sweep trade_off"""


@pytest.mark.parametrize(("old", "names", "new"), NAMED_IN_THE_MANUAL)
def test_an_old_path_gives_the_very_same_objects(old, names, new):
    for name in names.split():
        assert getattr(import_module(old), name) is getattr(import_module(new), name)


def test_every_released_name_is_still_exported():
    assert [name for name in EXPORTED.split() if not callable(getattr(hc, name))] == []


@pytest.mark.parametrize("old", ["homog_core.medium.scales", "homog_app.loop.page"])
def test_an_old_path_works_as_the_first_import_of_a_program(old):
    subprocess.run([sys.executable, "-c", f"import {old}; {old}.__file__"], cwd=ROOT, check=True)


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("homog_app.loop.nothing")
