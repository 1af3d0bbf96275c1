import os
import re
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core import Linear, Piecewise
from homog_core.design import edits
from homog_core.design.presets import DEFAULT
from homog_core.geometry.walls import measure_cell
from homog_core.io.documents import Document, from_json, from_link, read_document
from homog_core.medium.advice import attainable
from homog_core.medium.families import cells_of
from homog_core.tables import on_demand, scattered
from homog_core.tables.custom import scaled_cell
from tests.support import NAMES, ROOT, TESTS, looked_up

CIRCLE, ELLIPSE = [hc.Circle(0.25)], [hc.Ellipse(0.3, 0.2, 30)]
PEANUT = [hc.Circle(0.2), hc.Circle(0.1, (0.2, 0.1))]
HOOK = [hc.Polygon([(-0.3, -0.2), (0.3, -0.2), (0.3, 0.2), (0.2, 0.2), (0.2, -0.1), (-0.3, -0.1)])]
SCATTERED = [
    hc.Ellipse(0.2, 0.05, 70, (0.3, 0.45)),
    hc.Spline([(-0.3, 0), (0, -0.1), (-0.1, 0), (-0.1, 0.2)]),
]


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """Starting workers would cost more than these few solves."""
    monkeypatch.setattr("homog_core.parallel.pool.cores", lambda: 1)


def test_a_custom_circle_gives_the_shipped_answer_in_every_solver():
    custom = hc.Medium(phi=Linear(0.8, -0.3), a=1, obstacles=CIRCLE)
    shipped, x = DEFAULT.medium(), np.linspace(0, 1, 301)
    for name in (*NAMES, "F", "R"):
        assert_allclose(getattr(custom.properties(x), name), getattr(shipped.properties(x), name), rtol=1e-3)
    ports = {"width": 1, "inlet": hc.Port("left", 0.1, 0.3), "outlet": hc.Port("right", 0.6, 0.9)}
    for solve, more in (hc.solve_filter, {}), (hc.solve_transient, {"times": [0.2]}), (hc.solve_sheet, ports):
        ours, theirs = (solve(medium, Pe=5, gamma=1, **more).C_out for medium in (custom, shipped))
        assert_allclose(ours, theirs, rtol=1e-3)


def test_two_custom_circles_give_the_staggered_table():
    pair = [hc.Circle(0.2, (-0.25, -0.25)), hc.Circle(0.2, (0.25, 0.25))]
    cell = hc.Medium(phi=Linear(0.7, 0.1), a=1.4, obstacles=pair).properties(np.linspace(0, 1, 50))
    expected = looked_up(phi=cell.phi, a=0.7, lattice="staggered")
    assert_allclose([getattr(cell, name) for name in NAMES], expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("obstacles", "profiles"),
    [
        (ELLIPSE, {"phi": 0.8, "scale": Piecewise([0, 0.5, 0.5, 1], [0.9, 1, 1.2, 1.25])}),
        (PEANUT, {"phi": Linear(0.8, -0.1), "a": Linear(1, 0.3)}),
    ],
)
def test_the_whole_tensors_match_a_solve_of_the_local_cell(obstacles, profiles):
    medium = hc.Medium(**profiles, obstacles=obstacles)
    for x in 0.23, 0.81:
        found = medium.properties(x)
        cell = hc.solve_cell(*scaled_cell(obstacles, found.scale, found.a), resolution=0.7)
        assert_allclose([found.phi, found.F], [cell.phi, cell.F], rtol=1e-4)
        assert_allclose([[found.K11, found.K12], [found.K12, found.K22]], cell.K, rtol=1e-3)
        assert_allclose([[found.D11, found.D12], [found.D12, found.D22]], cell.D, rtol=1e-3)


def test_scattered_cells_give_a_whole_region_to_the_promised_error():
    contacts = cells_of(obstacles=CIRCLE).contacts
    a, gap = (grid.ravel() for grid in np.meshgrid(np.geomspace(0.2, 5, 50), np.geomspace(0.01, 20, 50)))
    scale = contacts.largest(a) / (1 + gap)
    places, exact = contacts.coordinates(scale, a), np.log(looked_up(R=scale / 4, a=a)).T
    nodes, values, error = scattered.sample(places, lambda chosen: exact[chosen])
    assert len(nodes) < 300
    assert 0 < error < 1e-3
    assert np.abs(scattered.Interpolant(places[nodes], values)(places) - exact).max() < 1e-3


def test_values_that_never_settle_are_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(hc.DesignError, match="with 800 cells"):
        scattered.sample(rng.random((900, 2)), lambda chosen: rng.random((len(chosen), 1)))


@pytest.mark.parametrize("obstacles", [ELLIPSE, HOOK, SCATTERED], ids=["ellipse", "hook", "two"])
def test_the_largest_scale_is_just_short_of_contact(obstacles):
    for a in 0.07, 0.6, 1, 1.9, 8:
        (largest,) = cells_of(obstacles=obstacles).largest(np.array([a]))
        assert not measure_cell(*scaled_cell(obstacles, largest, a)).merged
        assert measure_cell(*scaled_cell(obstacles, 1.003 * largest, a)).merged


@pytest.mark.parametrize("obstacles", [ELLIPSE, PEANUT], ids=["ellipse", "peanut"])
@pytest.mark.parametrize("left_out", ["phi", "scale", "a"])
def test_the_attainable_range_ends_where_the_medium_does(obstacles, left_out):
    lines = {"phi": Linear(0.7, 0.1), "scale": Linear(1.2, 0.1), "a": Linear(1, -0.4)}
    del lines[left_out]
    cells, x = cells_of(obstacles=obstacles), np.linspace(0, 1, 200)
    for name, line in lines.items():
        for end, inwards in zip(attainable(cells, lines, name, "mid"), (1, -1), strict=True):
            for step in 1e-7, -0.02 * abs(end):
                moved = lines | {name: Linear(end + inwards * step, line.gradient)}
                assert (cells.clearance({n: p(x) for n, p in moved.items()}) > 0).all() == (step > 0)


def test_a_script_with_no_guard_tabulates_once_under_spawn(tmp_path):
    (tmp_path / "script.py").write_text(
        "import multiprocessing, homog_core as hc\n"
        "multiprocessing.set_start_method('spawn')\n"
        "seen = []\n"
        "shapes, phi = [hc.Ellipse(0.3, 0.2)], hc.Linear(0.8, -0.1)\n"
        "medium = hc.Medium(phi=phi, a=1, obstacles=shapes, progress=lambda *told: seen.append(told))\n"
        "assert seen[0][0] == 0 and seen[-1][0] == seen[-1][1] > 3, seen\n"
        "print(medium.properties(0.3).K11)\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output([sys.executable, tmp_path / "script.py"], env=environment, timeout=600)
    with on_demand.cached_only():
        again = hc.Medium(phi=Linear(0.8, -0.1), a=1, obstacles=[hc.Ellipse(0.3, 0.2)])
    assert pytest.approx(float(printed), rel=1e-9) == again.properties(0.3).K11


def test_a_table_crosses_to_a_process_that_has_no_cache(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / "file"))
    design = hc.Design(scale=0.77, a=1, obstacles=ELLIPSE)
    with on_demand.collected() as tables:
        expected = design.medium().properties(0).K11
    on_demand.TABLES.clear_memory()
    with on_demand.cached_only():
        with pytest.raises(on_demand.NotTabulated):
            design.medium()
        on_demand.adopt(tables)
        assert expected == design.medium().properties(0).K11


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            {"scale": Linear(1.8, 0.8), "a": 1},
            "Obstacles touch for x > 0.75: λ reaches 2.2, and the most is 1.998",
        ),
        ({"scale": 1.9981, "a": 1}, "Obstacles touch"),
        ({"scale": 0.00199, "a": 1}, "too small to mesh"),
        ({"scale": 1, "a": 50.01}, "the most is 50"),
        ({"scale": 0.01, "a": 0.0199}, "the least is 0.02"),
        ({"phi": 1, "a": 1}, "vanish"),
        ({"R": 0.2, "a": 1}, "Give two of phi, scale and a"),
        ({"phi": 0.8}, "exactly two of phi, scale and a"),
        ({"phi": 0.8, "a": 1, "lattice": "staggered"}, "make their own lattice"),
        ({"phi": 0.8, "a": 1, "obstacles": []}, "1 to 50 obstacles"),
        ({"phi": 0.8, "a": 1, "obstacles": CIRCLE[0]}, "must be a list"),
        ({"scale": 1, "a": 1, "obstacles": None}, "Give obstacles too"),
    ],
)
def test_a_fault_is_named_before_any_solve(arguments, words):
    with on_demand.cached_only(), pytest.raises(hc.DesignError, match=re.escape(words)):
        hc.Medium(**{"obstacles": CIRCLE} | arguments)


def test_shapes_travel_in_files_and_links():
    document = read_document(TESTS / "samples" / "design-v1-shapes.json")
    assert document.design.obstacles == (*SCATTERED, hc.Circle(0.05, (0.3, -0.1)))
    assert (document.pins[0].lattice, document.pins[1].obstacles) == ("staggered", tuple(HOOK))
    assert from_link(document.to_link()) == from_json(document.to_json().encode()) == document
    assert from_link(Document(design=DEFAULT).to_link()).design.obstacles is None


@pytest.mark.parametrize(
    ("obstacles", "a"),
    [
        (SCATTERED, 1.7),
        ([hc.Circle(0.2, (-0.25, 0)), hc.Circle(0.2, (0.25, 0))], 2),
        ([hc.Circle(0.1, (-0.07, 0)), hc.Circle(0.1, (0.07, 0))], 0.5),
    ],
)
def test_a_drawn_cell_becomes_the_same_cell_of_a_filter(obstacles, a):
    design = edits.with_obstacles(DEFAULT, obstacles, a)
    given = {name: profile(np.zeros(1)) for name, profile in design.profiles.items()}
    _, shapes = scaled_cell(design.obstacles, design.family.geometry(given).size[0], a)
    assert_allclose(*([(s.area, *s.centroid) for s in each] for each in (shapes, obstacles)), 1e-3, 1e-12)
    assert design.family.is_usual(given).all()


def test_a_cell_with_a_wall_cannot_become_a_filter():
    with pytest.raises(hc.DesignError, match="cannot be graded"):
        edits.with_obstacles(DEFAULT, [hc.Ellipse(0.6, 0.1)])


def test_a_slow_search_for_contacts_is_left_to_a_job():
    needles = [hc.Ellipse(0.2, 0.01, angle, (angle / 400, 0)) for angle in (60, 120)]
    with on_demand.cached_only():
        design = edits.with_obstacles(DEFAULT, needles)
        with pytest.raises(on_demand.NotTabulated):
            cells_of(obstacles=design.obstacles)
    assert cells_of(obstacles=needles).contacts.merges


def test_a_sealed_pocket_counts_as_solid_until_it_opens():
    ring = [hc.Circle(0.17, centre) for centre in ((0.2, 0), (0, 0.2), (-0.2, 0), (0, -0.2))]
    scale = np.array([0.5, 0.85, 0.9, 1, 1.3])  # The ring parts at 0.832, and its pocket is gone at 1.18.
    found = cells_of(obstacles=ring).geometry({"scale": scale, "a": np.ones(5)})
    assert_allclose(found.phi, [measure_cell(*scaled_cell(ring, each, 1)).phi for each in scale], rtol=3e-4)
