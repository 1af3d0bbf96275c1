import io

import meshio
import numpy as np
import pytest

import homog_core as hc
from homog_core import cache
from homog_core.cell import cached
from homog_core.cell.cached import cached_cell, fields_key
from homog_core.cell.picture import picture
from homog_core.io.vtu import vtu

A, R = 1.2, 0.3
CIRCLE = [hc.Circle(R)]
TABLED = hc.properties(R=R, a=A)


@pytest.fixture(scope="module")
def solved():
    return cached_cell(A, CIRCLE, 0.6)


@pytest.mark.parametrize("drive", [0, 1])
def test_lines_run_with_the_drive_and_keep_out_of_the_obstacles(solved, drive):
    seen = picture(solved, CIRCLE, drive)
    for lines in (seen.streamlines, seen.flux_lines):
        assert len(lines) >= 20
        for line in lines:
            nearest = A * np.round(line.real / A) + 1j * np.round(line.imag)
            assert np.abs(line - nearest).min() > R
        travels = [(line[-1] - line[0]) / 1j**drive for line in lines]
        assert sum(travel.real > 2 * seen.reach for travel in travels) >= 18
        assert min(travel.real for travel in travels) > 0


@pytest.mark.parametrize("drive", [0, 1])
def test_pressure_and_concentration_fall_by_one_period_in_each_period(solved, drive):
    seen = picture(solved, CIRCLE, drive)
    period, places = ((A, seen.x), (1, seen.y))[drive]
    n = round(period / (places[1] - places[0]))
    for field in (seen.pressure, seen.concentration):
        rows = np.where(seen.solid, np.nan, field).swapaxes(0, 1 - drive)
        falls = rows[:-n] - rows[n:]
        assert falls[np.isfinite(falls)] == pytest.approx(period)


def test_the_speed_in_the_throat_carries_the_tabled_flow(solved):
    seen = picture(solved, CIRCLE, 0)
    throat = np.where(seen.solid, 0, seen.speed)[(seen.y >= 0) & (seen.y < 1), len(seen.x) // 2]
    assert throat.mean() == pytest.approx(TABLED.K11, rel=0.01)
    assert seen.solid.any(axis=0).mean() == pytest.approx(2 * R / A, abs=0.05)


def test_touching_obstacles_show_no_flow_along_but_some_across():
    wall = [hc.Circle(0.5)]
    along, across = (picture(cached_cell(1.5, wall, 0.6), wall, drive) for drive in (0, 1))
    assert (along.blocked, along.speed.max(), along.streamlines) == (True, 0, [])
    assert not across.blocked
    assert len(across.streamlines) > 10


def test_the_vtu_file_integrates_to_the_tabled_numbers(solved, tmp_path):
    (tmp_path / "cell.vtu").write_bytes(vtu(solved))
    mesh = meshio.read(tmp_path / "cell.vtu")
    triangles = mesh.cells_dict["triangle"]
    first, second = (mesh.points[triangles[:, k]] - mesh.points[triangles[:, 0]] for k in (1, 2))
    areas = np.cross(first, second)[:, 2] / 2
    assert areas.min() > 0

    def mean(name):
        return areas @ mesh.point_data[name][triangles].mean(axis=1) / A

    assert areas.sum() / A == pytest.approx(TABLED.phi, rel=1e-3)
    assert [mean("velocity_1")[0], mean("velocity_2")[1]] == pytest.approx([TABLED.K11, TABLED.K22], rel=0.01)
    fluxes = [mean("diffusive_flux_1")[0], mean("diffusive_flux_2")[1]]
    assert fluxes == pytest.approx([TABLED.phi * TABLED.D11, TABLED.phi * TABLED.D22], rel=0.01)


def test_a_cached_cell_is_not_solved_again(solved, monkeypatch):
    monkeypatch.delattr(cached, "solve_cell")
    assert np.array_equal(cached_cell(A, CIRCLE, 0.6).cell.fields.velocity, solved.cell.fields.velocity)


def pickled():
    file = io.BytesIO()
    np.savez(file, psi=np.array([{}], dtype=object))
    return file.getvalue()


@pytest.mark.parametrize("damage", [b"PK\x03\x04 cut short", pickled()], ids=["cut", "pickle"])
def test_a_damaged_or_pickled_entry_is_solved_again(solved, damage):
    cache.remember(fields_key(A, CIRCLE, 0.6), damage)
    assert cached_cell(A, CIRCLE, 0.6).streams.psi == pytest.approx(solved.streams.psi)


def test_a_cell_just_too_slender_is_refused():
    with pytest.raises(hc.DesignError, match="too slender"):
        cached_cell(cached.MAX_ELONGATION * 1.001, CIRCLE, 0.6)


def test_streamlines_follow_an_oblique_channel():
    bar = [hc.Ellipse(0.9, 0.12, 45)]
    seen = picture(cached_cell(1, bar, 0.6), bar, 0)
    chords = [line[-1] - line[0] for line in seen.streamlines if abs(line[-1] - line[0]) > 2]
    assert len(chords) >= 4
    assert np.degrees(np.angle(chords)) == pytest.approx(45, abs=3)


def test_a_pocket_survives_the_cache_and_is_drawn_in_every_tile():
    ring = [hc.Circle(0.17, centre) for centre in ((0.2, 0), (0, 0.2), (-0.2, 0), (0, -0.2))]
    first, again = (cached_cell(1, ring, 0.5) for _ in range(2))
    assert (again.cell.pockets, again.cell.phi) == (first.cell.pockets, first.cell.phi)
    assert len(picture(again, ring, 0).pockets) == 9


def test_a_sealed_cell_has_no_file():
    with pytest.raises(hc.DesignError, match="seal in all the fluid"):
        vtu(cached_cell(1, [hc.Circle(0.6)], 0.6))
