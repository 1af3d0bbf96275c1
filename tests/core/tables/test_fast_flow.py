import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core.cell.fast_flow import column_counts, resolve_lattice
from homog_core.tables import build_fast_flow as build
from homog_core.tables.entry import entry_terms, fit_entry, model_attenuation
from homog_core.tables.fast_flow import MAX_CELL_PECLET, FastFlowTable, shipped_fast_flow_table
from homog_core.tables.fast_flow_nodes import cells_between
from homog_core.tables.store import SHIPPED, fast_flow_file, read_fast_flow_samples, write_table
from tests.support import TESTS, reference

SAMPLE = TESTS / "samples" / "fast-flow-table-v1.json"
each_lattice = pytest.mark.parametrize("lattice", ["rectangular", "staggered"])


def read(lattice, R, a, P):
    return shipped_fast_flow_table(lattice)(np.atleast_1d(float(R)), np.atleast_1d(float(a)), P)


def random_cells(lattice, count):
    return cells_between(lattice, *np.random.default_rng(1).uniform(size=(2, count)))


def test_the_references_of_dispersion_are_met():
    for case in reference("dispersion"):
        rest = hc.properties(R=case["R"], a=case["a"], lattice=case["lattice"])
        found = read(*(case[name] for name in ("lattice", "R", "a", "cell_peclet")))
        values = rest.D11 * found.D11_ratio[0], rest.D22 * found.D22_ratio[0]
        assert_allclose(values, [case["D11"], case["D22"]], rtol=5e-3)


@each_lattice
def test_a_shipped_entry_is_what_the_solver_gives(lattice):
    shipped = read_fast_flow_samples(SHIPPED / fast_flow_file(lattice))
    k = np.hypot(shipped.R - 0.2, shipped.a - 0.9).argmin(keepdims=True)
    rows = np.frombuffer(build.resolve_request([lattice, *shipped.R[k], *shipped.a[k], shipped.peclets, 1]))
    again = build.tabulate(
        lattice, shipped.R[k], shipped.a[k], shipped.peclets, rows.reshape(1, len(shipped.peclets), -1)
    )
    assert_allclose(again.values, shipped.values[:, k], atol=2e-3)


@each_lattice
def test_the_shipped_tables_state_their_error(lattice):
    record = shipped_fast_flow_table(lattice).record
    assert record["unseen_cells"] >= 60
    assert max(record["largest_relative_error"][name] for name in ("D11", "D22")) < 0.02


@each_lattice
def test_dispersion_starts_from_rest_as_the_square_of_P(lattice):
    table, (R, a) = shipped_fast_flow_table(lattice), random_cells(lattice, 200)
    assert np.array_equal(table(R, a, 0.0)[:2], np.ones((2, 200)))
    slow, twice = (np.array(table(R, a, P)[:2]) - 1 for P in (1e-3, 2e-3))
    assert_allclose(twice, 4 * slow, rtol=0.01, atol=1e-14)


@each_lattice
def test_one_P_for_each_cell_gives_the_same_values(lattice):
    table, (R, a) = shipped_fast_flow_table(lattice), random_cells(lattice, 5000)
    P = np.resize([0, 0.7, 333, MAX_CELL_PECLET], len(R))
    together = np.array(table.pointwise(R, a, P))
    for value in P[:4]:
        assert_allclose(
            together[:, value == P], np.array(table(R, a, value))[:, value == P], rtol=1e-6, atol=1e-8
        )
    assert np.shape(table(R[:0], a[:0], 1.0)) == np.shape(table.pointwise(R[:0], a[:0], P[:0])) == (8, 0)


@each_lattice
def test_the_sink_is_positive_at_every_depth(lattice):
    P = np.geomspace(1e-3, MAX_CELL_PECLET, 5000)
    found = shipped_fast_flow_table(lattice).pointwise(*random_cells(lattice, len(P)), P)
    t, p = np.geomspace(1e-9, 30, 40)[:, None], found.entry_exponent
    assert (found.entry_excess * p * t ** (p - 1) * np.exp(-(t**p)) / found.entry_length).min() > -0.91
    assert found.bend.min() > -1


def test_circles_that_touch_along_the_flow_are_reached():
    touching = read("rectangular", 0.3, 0.6, 1000.0)
    solved = [hc.solve_cell(0.6, [hc.Circle(0.3)], cell_peclet=P, resolution=0.7).D[0, 0] for P in (0, 1000)]
    assert touching.D11_ratio == pytest.approx(solved[1] / solved[0], rel=0.01)
    assert touching.D22_ratio == 1


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (("rectangular", 0.039, 1, 1.0), "R from 0.04 to 0.47"),
        (("staggered", 0.471, 2, 1.0), "R from 0.04 to 0.47"),
        (("rectangular", 0.1, 0.29, 1.0), "a from 0.3 to 4"),
        (("rectangular", 0.1, 4.01, 1.0), "a from 0.3 to 4"),
        (("rectangular", 0.1, 1, 10001.0), "0 to 10,000"),
        (("rectangular", 0.1, 1, np.nan), "0 to 10,000"),
        (("staggered", 0.3535, 0.5, 1.0), "gaps from 0.001"),
        (("spheres", 0.1, 1, 1.0), "no fast-flow table"),
    ],
)
def test_beyond_the_table_the_range_is_named(cell, words):
    with pytest.raises(hc.DesignError, match=words):
        read(*cell)


def test_rounding_past_the_edges_is_allowed():
    assert read("rectangular", 0.47 + 1e-12, 4 + 1e-12, 1e4 + 1e-8).sink_rate > 0


def test_between_flat_perfect_sinks_the_rates_are_those_of_graetz():
    # Rows of small circles make plates, between which the Sherwood number on twice the gap is 7.541.
    (cell,) = resolve_lattice("rectangular", 0.01, 0.021, np.array([300.0]), 0.7)
    assert cell.decay_rate * 300 == pytest.approx(7.541 / (1 - 0.018), rel=0.005)


@pytest.mark.parametrize("excess", [-0.5, 0.6])
def test_the_fit_recovers_the_filters_of_a_known_entry(excess):
    P, dispersion, decay, a = np.array([[500.0], [300.0], [0.03], [1.0]])
    columns, sink = column_counts("rectangular"), (dispersion * decay + P) * decay

    def filters(parameters):
        return model_attenuation(entry_terms(parameters, decay * a), P, dispersion, sink, decay, a * columns)

    known = filters(np.array([[excess], [np.log(0.06)], [np.log(0.75)]]))
    assert_allclose(
        filters(fit_entry(P, dispersion, decay, a, columns, known[None]))[2:], known[2:], rtol=0.01
    )


def test_an_interrupted_build_resumes(tmp_path, monkeypatch):
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / "cache"))
    solved, resolve = [], build.resolve_lattice
    monkeypatch.setattr(
        build, "resolve_lattice", lambda *given: solved.append(given) or resolve(*given[:4], 0.6)
    )
    options = {"cells": 5, "peclets": np.array([1e-4, 1, 10]), "checks": 1, "workers": 1}

    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build.build_fast_flow_table("rectangular", **options, progress=interrupt)
    reports = []
    monkeypatch.setattr(build, "CHECK_PECLETS", np.array([1, 3, 10]))
    built = build.build_fast_flow_table("rectangular", **options, progress=lambda *done: reports.append(done))
    assert len(solved) == 6
    assert reports[-1] == (6, 6)
    write_table(built, tmp_path / "table.json")
    assert_allclose(read_fast_flow_samples(tmp_path / "table.json").values, built.values, atol=1e-5)


def test_a_version_1_table_opens():
    case = reference("dispersion")[2]
    found = FastFlowTable(read_fast_flow_samples(SAMPLE))(np.array([case["R"]]), np.array([case["a"]]), 100.0)
    assert found.D11_ratio * hc.properties(R=case["R"], a=case["a"]).D11 == pytest.approx(
        case["D11"], rel=1e-3
    )


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ({"version": 2}, "version 2"),
        ({"R": [0.25]}, "incomplete"),
        ({"log_sink_rate": None}, "cannot be read"),
        ({"cell_peclet": [100, 10, 1]}, "do not rise"),
        ({"a": [0.1, 1, 1]}, "impossible cell"),
        ({"lattice": "brick"}, "lattice is unknown"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, damage, words):
    (tmp_path / "t.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | damage))
    with pytest.raises(hc.DesignError, match=words):
        read_fast_flow_samples(tmp_path / "t.json")
