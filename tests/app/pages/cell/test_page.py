import os
import time
from urllib.parse import parse_qsl, quote_plus

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

import homog_core as hc
from homog_app.framework.replies import UNEXPECTED, settle
from homog_app.framework.workspace import Workspace
from homog_app.pages.cell import solver as cell_solver
from homog_app.pages.cell.drawing import MAX_OBSTACLES, MAX_POINTS, drawing, from_text, to_text
from homog_app.pages.cell.fields import fields_reply
from homog_app.pages.cell.gallery import GALLERY
from homog_app.pages.cell.panel import COLOURINGS
from homog_app.pages.cell.solver import Busy, Solvers
from homog_core.geometry.walls import measure_cell
from tests.app.driver import PAPER
from tests.support import TESTS

CIRCLE = hc.Circle(0.1).stored()


def settled(query="", **actions):
    queue = [{"type": name.replace("_", "-"), "value": value} for name, value in actions.items()]
    return settle({"page": "/cell", "workspace": {"options": dict(parse_qsl(query))}, "actions": queue})


def solved(query):
    return fields_reply({"key": 0, "workspace": {"options": dict(parse_qsl(query))}})


def test_the_opening_filter_starts_on_its_own_cell_and_other_links_on_the_square_one():
    def K11(query="", **actions):
        return settled(query, **actions)["frame"]["K11"][0]

    assert K11() == pytest.approx(hc.properties(phi=0.8, a=1.5).K11)
    assert K11(slide={"id": "cell-phi", "to": 0.7}) == pytest.approx(hc.properties(phi=0.7, a=1.5).K11)
    assert K11("cell-phi=0.7") == pytest.approx(hc.properties(phi=0.7, a=1).K11)
    assert K11(arrive={"options": {}, "link": PAPER}) == pytest.approx(hc.properties(phi=0.8, a=1).K11)


def polygon(count):
    return {"kind": "polygon", "points": [[-0.1234, -0.5678]] * count}


@pytest.mark.parametrize("lattice", ["rectangular", "staggered"])
@pytest.mark.parametrize("plane", ["phi=0.8", "R=0.2"])
def test_the_map_colours_just_the_cells_that_exist(lattice, plane):
    figure = settled(f"cell-{plane}&cell-lattice={lattice}&colour=F")["props"]["cell-map"]["figure"]
    go.Figure(figure)
    heatmap = figure["data"][0]
    x, a = np.meshgrid(heatmap["x"], heatmap["y"])
    R = x if plane[0] == "R" else np.sqrt((1 - x) * a / np.pi)
    pitch = np.minimum(1, a if lattice == "rectangular" else np.minimum(2 * a, np.hypot(a, 0.5)))
    F = np.where(pitch > 2 * R, 2 * np.pi * R / (a - np.pi * R**2), np.nan)
    assert np.array(heatmap["customdata"], dtype=float) == pytest.approx(F, rel=1e-4, nan_ok=True)


def test_a_design_with_scales_gives_the_permeability_in_units():
    scales = hc.Scales(length=1e-3, cell_height="20 um", velocity=0, diffusivity=1, adsorption=0, viscosity=1)
    design = hc.Design(phi=0.8, a=1, scales=scales).model_dump(exclude_none=True)
    reply = settle({"page": "/cell", "workspace": {"design": design}, "actions": []})
    assert not reply["controls"]["K11-units"]["hidden"]
    assert settled()["controls"]["K11-units"]["hidden"]
    own = fields_reply({"key": 0, "workspace": {"design": design, "options": {"cell-lattice": "own"}}})
    for frame in reply["frame"], own["frame"]:
        assert frame["K22_m2"][0] / frame["K22"][0] == pytest.approx(4e-10, rel=1e-12, abs=0)
        assert frame["K11_darcy"][0] / frame["K11"][0] == pytest.approx(405.3, rel=1e-4)


def test_each_colouring_shows_its_own_quantity():
    maps = {key: settled(f"colour={key}")["props"]["cell-map"]["figure"]["data"][0] for key in COLOURINGS}
    c = hc.properties(phi=maps["F"]["x"][100], a=maps["F"]["y"][70])
    expected = c.K11, c.K22, c.phi * c.D11, c.phi * c.D22, c.F, c.K22 / c.K11, c.D22 / c.D11
    assert [heatmap["customdata"][70][100] for heatmap in maps.values()] == pytest.approx(expected, rel=1e-4)


def test_the_staggered_fields_shift_every_second_column():
    figures = solved("cell-R=0.3&cell-a=0.8&cell-lattice=staggered")["figures"]
    for figure in figures.values():
        go.Figure(figure)
    heatmap = figures["cell-pressure"]["data"][0]
    solid = np.isnan(np.array(heatmap["customdata"], dtype=float))
    x, y = np.meshgrid(heatmap["x"], heatmap["y"])
    # A move by (a, ½) leaves the lattice as it is.
    rows, columns = round(0.5 / (y[1, 0] - y[0, 0])), round(0.8 / (x[0, 1] - x[0, 0]))
    assert (solid[rows:, columns:] == solid[:-rows, :-columns]).mean() > 0.95
    assert (solid[:, columns:] == solid[:, :-columns]).mean() < 0.5


def test_a_link_of_version_1_still_opens():
    options = dict(parse_qsl((TESTS / "samples" / "cell-link-v1.txt").read_text().strip()))
    circle, ellipse, triangle, curve = drawing(Workspace(options=options)).obstacles()
    assert (circle, ellipse) == (hc.Circle(0.05, (0.6, 0.3)), hc.Ellipse(0.1, 0.05, 30, (-0.6, 0.3)))
    assert (triangle.area, *triangle.centroid) == pytest.approx((0.045 / 4, -0.6, -0.3))
    assert isinstance(curve, hc.Spline)


@given(st.lists(st.lists(st.integers(-9999, 9999), min_size=2, max_size=2), min_size=3, max_size=12))
def test_any_outline_survives_the_address_even_if_it_crosses_itself(points):
    shapes = [{"kind": "spline", "points": (np.array(points) / 1e4).tolist()}, CIRCLE]
    assert from_text(text := to_text(shapes)) == shapes
    assert quote_plus(text, safe="*") == text


def test_the_largest_drawing_fits_and_one_more_is_refused_with_nothing_lost():
    full = [polygon(MAX_POINTS), *[hc.Ellipse(0.1234, 0.1234, -12.3456, (-0.1234, -0.1234)).stored()] * 15]
    assert settled(cell_draw={"shapes": full})["controls"]["cell-drawing"]["data"]["shapes"] == full
    for shapes in ([CIRCLE] * (MAX_OBSTACLES + 1), [polygon(MAX_POINTS + 1)]):
        reply = settled("cell-shapes=v1*circle_0.1_0_0", cell_draw={"shapes": shapes})
        assert "at most" in reply["notices"][0]["lines"][0]
        assert reply["controls"]["cell-drawing"]["data"]["shapes"] == [CIRCLE]


@pytest.mark.parametrize(
    "text",
    ["v2", "v1*", "v1*blob_1", "v1*circle_1_0", "v1*circle_x_0_0", "v1*circle_nan_0_0", "v1*circle_99.1_0_0"],
)
def test_damaged_shapes_are_named_and_the_gallery_mends_them(text):
    assert "damaged" in settled(f"cell-shapes={text}")["error"]["text"]
    assert "error" not in settled(f"cell-shapes={text}", cell_gallery="Square")


@pytest.mark.parametrize(
    "setting", ["cell-scale=0.0099", "cell-scale=10.1", "cell-spacing=40.1", "cell-spacing=0.024"]
)
def test_a_scale_or_spacing_past_its_limit_is_refused_at_its_slider(setting):
    assert settled(f"cell-lattice=own&{setting}")["error"]["quantity"] == setting.split("=")[0]


def test_every_cell_of_the_gallery_is_possible_and_as_its_name_says():
    walls = {name: measure_cell(1, shapes) for name, shapes in GALLERY.items()}
    assert [name for name, cell in walls.items() if cell.pockets] == ["Pocket"]
    assert [name for name, cell in walls.items() if cell.passable.trace() < 2] == ["Wall"]


@pytest.mark.parametrize(
    ("shapes", "words"),
    [
        ("", "empty"),
        ("*circle_0.1_0_0*polygon_0_0_0.2_0.2_0.2_0_0_0.2", "Obstacle 2: The polygon's outline crosses"),
        ("*circle_0_0_0", "above 0"),
        ("*circle_0.8_0_0", "no fluid"),
        ("*ellipse_99_0.0001_31_0_0", "too sharply"),
    ],
)
def test_an_impossible_drawing_is_explained(shapes, words):
    assert words in (error := solved(f"cell-shapes=v1{shapes}")["error"])
    assert error != UNEXPECTED


def test_pockets_and_blocked_directions_are_reported():
    sealed = solved("cell-shapes=v1*circle_0.6_0_0")
    assert (sealed["frame"]["K11"], "cell-speed" in sealed["figures"]) == ([0], False)
    assert [line[:16] for line in sealed["report"]] == ["Blocked in every", "One sealed pocke"]
    assert "Blocked at -45°" in solved("cell-shapes=v1*ellipse_0.9_0.12_45_0_0")["report"][0]


def test_the_square_has_obnosovs_diffusivity():
    frame = solved(f"cell-shapes={to_text([GALLERY['Square'][0].stored()])}")["frame"]
    assert frame["phiD11"] + frame["phiD22"] == pytest.approx([3**-0.5] * 2, rel=1e-4)
    assert frame["K12"] == frame["Kangle"] == [0]


def test_a_solver_that_crashes_hangs_or_swells_is_replaced(monkeypatch):
    solvers = Solvers(1)
    with pytest.raises(hc.DesignError, match="crashed"):
        solvers.call(os._exit, 1)
    for limit, words in (("MAX_SECONDS", "0 s"), ("MAX_MEGABYTES", "0 MB")):
        monkeypatch.setattr(cell_solver, limit, 0)
        with pytest.raises(hc.DesignError, match=words):
            solvers.call(time.sleep, 600)
        monkeypatch.undo()
    assert solvers.call(abs, -2) == 2


def test_a_cell_beyond_the_solvers_is_turned_away_at_once():
    with pytest.raises(Busy):
        Solvers(0).call(abs, -2)


@pytest.mark.parametrize("shapes", ["", "&cell-shapes=v1*circle_0.2_0.2_0*circle_0.1_-0.2_0.3"])
def test_the_filter_gets_the_cell_that_is_shown_and_the_page_keeps_it(shapes):
    query = f"cell-lattice=own&cell-scale=0.8&cell-spacing=1.5{shapes}"
    before, after = (
        Workspace(**reply["workspace"]) for reply in (settled(query), settled(query, cell_use=None))
    )
    cells = [measure_cell(1.5, drawing(workspace).obstacles()) for workspace in (before, after)]
    assert cells[1].phi == pytest.approx(cells[0].phi)
    assert (after.design.phi.mid, after.design.a.mid) == pytest.approx((cells[0].phi, 1.5))
    assert len(after.design.obstacles) == len(drawing(before).shapes)


def test_the_filter_gets_the_lattice_only_when_asked():
    lattices = [
        settled("cell-lattice=staggered", **action)["workspace"]["design"]["lattice"]
        for action in ({}, {"cell_use": None})
    ]
    assert lattices == ["rectangular", "staggered"]
