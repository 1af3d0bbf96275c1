"""Each claim of the two lessons on fast flow, held to the solvers and to resolved filters."""

import math

import numpy as np
import pytest

import homog_core as hc
from homog_app.framework.workspace import Workspace
from homog_app.pages.learn import fast_flow


def at(cell_peclet, damkohler=1):
    return Workspace(options={"learn-cell-peclet": str(cell_peclet), "learn-damkohler": str(damkohler)})


def resolved(columns, cell_peclet, damkohler=math.inf):
    rates = {"Pe": cell_peclet * columns, "gamma": damkohler * columns**2}
    return hc.solve_pore_scale(hc.Medium(R=fast_flow.RADIUS, a=1), cells=columns, inlet="flux", **rates)


def test_the_models_agree_while_diffusion_beats_flow_and_adsorption():
    assert fast_flow.two_models(at(1, 0.01))["overstated"] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("cell_peclet", [1, 300, 1e4])
def test_the_papers_removal_rises_without_end_and_ours_levels_off_at_a_perfect_sink(cell_peclet):
    frame = fast_flow.two_models(at(cell_peclet, 1000))
    perfect = hc.solve_filter(fast_flow.sink_design(at(cell_peclet))).log_reduction
    assert frame["paper"][-1] > 2.5 * frame["paper"][-7]  # over the last decade
    assert 0.93 * perfect < frame["fast"][-1] < perfect
    assert (frame["paper-logs"], frame["fast-logs"]) == pytest.approx(
        (frame["paper"][-1], frame["fast"][-1]), rel=1e-3
    )


def test_the_resistances_are_roughly_in_series():
    frame, perfect = fast_flow.two_models(at(300)), hc.solve_filter(fast_flow.sink_design(at(300)))
    assert 1 / frame["fast"] == pytest.approx(1 / frame["paper"] + 1 / perfect.log_reduction, rel=0.25)


def test_a_resolved_filter_sides_with_fast_flow():
    frame, true = fast_flow.two_models(at(30, 100)), resolved(fast_flow.COLUMNS, 30, 100).log_reduction
    assert frame["fast-logs"] == pytest.approx(true, rel=0.03)
    assert frame["paper-logs"] > 3 * true


def test_the_first_column_takes_most_and_a_layer_that_thins_as_the_cube_root():
    slow, fast = (fast_flow.lanes(at(cell_peclet)) for cell_peclet in (1e3, 8e3))
    assert slow["first-column"] > 1.5 * slow["deep-column"]
    # The speed rises linearly from the wall, so the share of the flow in a layer goes as its width squared.
    assert slow["first-column"] / fast["first-column"] == pytest.approx(8 ** (2 / 3), rel=0.1)
    taken = np.diff([0, *(resolved(columns, 1e3).log_reduction for columns in (1, 2, 3))])
    assert taken[0] > taken[1] > taken[2]


@pytest.mark.parametrize("cell_peclet", [300, 1e3, 1e4])
def test_staggering_helps_and_so_would_mixing(cell_peclet):
    frame = fast_flow.lanes(at(cell_peclet))
    assert max(frame["remixed"][-1], frame["staggered"][-1]) < frame["rectangular"][-1]


def test_the_picture_has_clean_wakes_and_loaded_lanes():
    field = fast_flow.lanes_picture()["data"][0]
    outlet = np.array(field["z"])[:, -1]
    wake, lane = outlet[0], outlet[len(outlet) // 4]
    assert lane > 2 * wake
