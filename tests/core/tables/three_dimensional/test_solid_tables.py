import json
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from benchmarks.three_dimensions import staggered_on_tetrahedra
from homog_core.tables.pillars import pillar_file
from homog_core.tables.spheres import SPHERE_FILE, shipped_sphere_lookup
from homog_core.tables.store import SHIPPED
from homog_core.tables.three_dimensional.build_pillars import build_pillar_table
from homog_core.tables.three_dimensional.build_spheres import build_sphere_table
from homog_core.tables.three_dimensional.pillar_cell import PillarCell
from homog_core.tables.three_dimensional.pillar_lookup import PillarLookup
from homog_core.tables.three_dimensional.solves import solve_pillars, solve_spheres
from homog_core.tables.three_dimensional.sphere_lookup import SphereLookup
from homog_core.tables.three_dimensional.store import PillarTable, SphereTable
from tests.support import NAMES, ROOT, TESTS, reference, unavailable

SAMPLES = {SphereTable: "sphere-table-v1.json", PillarTable: "pillar-table-v1.json"}


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def ngsolve():
    if find_spec("ngsolve") is None:
        unavailable("NGSolve is not installed: python -m pip install ngsolve")


def interrupted_and_resumed(build):
    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(progress=interrupt)
    reports = []
    table = build(progress=lambda *report: reports.append(report))
    assert reports[0][0] == 4
    assert reports[-1][0] == reports[-1][1]
    return table


@pytest.mark.usefixtures("ngsolve")
def test_an_entry_of_the_table_of_spheres_is_solved_again():
    table = SphereTable.read(SHIPPED / SPHERE_FILE)
    a = float(table.spacings[6])
    [touching] = solve_spheres([(a / 2, a, table.record["order"])], 1, None)
    assert_allclose(touching, table.values[:, -1, 6], rtol=1e-6)


@pytest.mark.usefixtures("ngsolve")
def test_the_table_of_spheres_holds_far_past_its_longest_solve():
    [direct] = solve_spheres([(0.43, 30.0, 3)], 1, None)
    found = shipped_sphere_lookup()(np.array([0.43]), np.array([30.0]))[:, 0]
    assert_allclose(found, direct, rtol=2e-4)
    assert_allclose(1 - found[2:], 1 - direct[2:], rtol=1e-3)


@pytest.mark.usefixtures("ngsolve")
def test_the_error_of_a_spheres_solve_falls_with_its_order():
    case = reference("spheres")[2]
    solved = solve_spheres([(case["R"], case["a"], order) for order in (2, 3)], 1, None)
    coarse, fine = np.abs(np.array(solved) / [case[name] for name in NAMES] - 1).max(axis=1)
    assert fine < min(2e-4, coarse / 10)


@pytest.mark.parametrize("lattice", ["rectangular", "staggered"])
def test_an_entry_of_a_table_of_pillars_is_solved_again(lattice):
    table = PillarTable.read(SHIPPED / pillar_file(lattice))
    cell = np.argmin(np.hypot(table.R - 0.3, table.a - 1.3))
    request = lattice, float(table.R[cell]), float(table.a[cell]), 1, table.record["resolution"]
    [(K, _, *direct)] = solve_pillars([(*request, table.depths.tolist())], 1, None)
    assert_allclose(direct, table.ratios[cell, 1] * K / (1 + table.depths**-2), rtol=1e-6)


@pytest.mark.parametrize(("lattice", "a"), [("rectangular", 1.4), ("staggered", 0.5), ("staggered", 1.4)])
def test_a_pillars_mesh_gives_the_two_dimensional_coefficients(lattice, a):
    found, cells = (
        hc.properties(R=0.3, a=a, lattice=lattice),
        [PillarCell(lattice, 0.3, a, j, resolution=1.5) for j in (0, 1)],
    )
    assert_allclose([cell.K for cell in cells], [found.K11, found.K22], rtol=2e-3)
    assert_allclose([cell.net_D / found.phi for cell in cells], [found.D11, found.D22], rtol=2e-3)


def test_a_square_staggered_lattice_is_a_square_one_turned_by_45_degrees():
    scale = np.sqrt(2)
    square = PillarCell("rectangular", 0.25 * scale, 1, 0).permeability(0.2 * scale) / scale**2
    assert_allclose(
        [PillarCell("staggered", 0.25, 0.5, j).permeability(0.2) for j in (0, 1)], square, rtol=2e-3
    )


@pytest.mark.usefixtures("ngsolve")
@pytest.mark.parametrize(("R", "a", "depth", "size"), [(0.3, 0.9, 0.4, 0.11), (0.25, 0.35, 0.25, 0.07)])
def test_staggered_pillars_match_a_solve_on_tetrahedra(R, a, depth, size):
    found = hc.properties(R=R, a=a, lattice="staggered", depth=depth)
    assert_allclose([found.K11, found.K22], staggered_on_tetrahedra(R, a, depth, size), rtol=5e-3)


@pytest.mark.usefixtures("ngsolve")
def test_an_interrupted_build_of_spheres_resumes(tmp_path):
    options = {"workers": 1, "nodes": (3, 2, 2), "order": 2, "checks": 1}
    interrupted_and_resumed(lambda **more: build_sphere_table(**options, **more)).write(tmp_path / "t.json")
    table = SphereTable.read(tmp_path / "t.json")
    assert table.record["solves"] == 10
    cells = np.array([0.25, 0.5]), np.array([1.0, 6.0])
    assert_allclose(SphereLookup(table)(*cells), shipped_sphere_lookup()(*cells), rtol=0.03)


def test_an_interrupted_build_of_pillars_resumes(tmp_path):
    options = {"workers": 1, "step": 2.0, "resolution": 0.4, "checks": 2}
    interrupted_and_resumed(lambda **more: build_pillar_table("rectangular", **options, **more)).write(
        tmp_path / "t.json"
    )
    assert 0 < max(PillarTable.read(tmp_path / "t.json").record["largest_relative_error"].values()) < 0.05


def test_without_ngsolve_the_look_ups_work_and_a_build_says_how_to_get_it():
    program = """
import sys
sys.modules["ngsolve"] = sys.modules["netgen"] = None
from homog_core.tables import pillars, spheres
from homog_core.tables.three_dimensional.build_spheres import build_sphere_table
spheres.shipped_sphere_lookup(), pillars.shipped_pillar_lookup("staggered")
build_sphere_table()
"""
    last = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True).stderr.splitlines()[
        -1
    ]
    assert b"DesignError" in last
    assert b"pip install ngsolve" in last


@pytest.mark.parametrize(
    ("form", "name", "error"),
    [
        (SphereTable, SPHERE_FILE, 1e-3),
        (PillarTable, pillar_file("rectangular"), 0.01),
        (PillarTable, pillar_file("staggered"), 0.01),
    ],
)
def test_the_shipped_tables_state_their_error(form, name, error):
    record = form.read(SHIPPED / name).record
    assert record["unseen_cells"] >= 30
    assert 0 < max(record["largest_relative_error"].values()) < error


def test_a_version_1_table_of_spheres_opens():
    case = reference("spheres")[3]
    lookup = SphereLookup(SphereTable.read(TESTS / "samples" / SAMPLES[SphereTable]))
    found = lookup(np.array([case["R"]]), np.array([case["a"]]))[:, 0]
    assert_allclose(found, [case[name] for name in NAMES], rtol=0.01)


def test_a_version_1_table_of_pillars_opens():
    case = reference("pillars")[2]
    lookup = PillarLookup("staggered", PillarTable.read(TESTS / "samples" / SAMPLES[PillarTable]))
    # The reference's square lattice, turned by 45 degrees.
    R, a = np.array([case["R"] / np.sqrt(2)]), np.array([0.5])
    flat = hc.properties(R=R, a=a, lattice="staggered")
    found = lookup(R, a, case["depth"] / np.sqrt(2), flat.K11[None], (flat.phi * flat.D11)[None])
    assert_allclose(found, case["K11"] / 2, rtol=0.02)


@pytest.mark.parametrize(("form", "grid"), [(SphereTable, "values"), (PillarTable, "ratios")])
@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda stored, grid: stored | {"version": 99}, "version 99"),
        (lambda stored, grid: stored | {grid: stored[grid][1:]}, "incomplete"),
        (lambda stored, grid: stored | {grid: (-np.array(stored[grid])).tolist()}, "impossible"),
        (lambda stored, grid: {}, "lacks 'format'"),
        (lambda stored, grid: [], "cannot be read"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, form, grid, damage, words):
    stored = json.loads((TESTS / "samples" / SAMPLES[form]).read_text())
    (tmp_path / "t.json").write_text(json.dumps(damage(stored, grid)))
    with pytest.raises(hc.DesignError, match=words):
        form.read(tmp_path / "t.json")
