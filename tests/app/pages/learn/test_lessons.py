"""The paper's figures, and each claim that the lessons make."""

from urllib.parse import parse_qs, urlsplit

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.optimize import brentq

import homog_core as hc
from homog_app.framework.replies import settle
from homog_app.framework.tracks import track
from homog_app.pages.learn.commentary import COMMENTARY
from homog_app.pages.learn.links import case_link
from homog_app.pages.learn.page import TOPICS
from homog_app.pages.learn.paper import paper_figure
from homog_app.pages.learn.paper.families import POROSITIES, RADII, least_D11
from homog_app.pages.learn.paper.panel import Cell
from homog_core.design.presets import DEFAULT
from homog_core.io.documents import Document
from tests.support import authors_curve

PANELS = {4: 2, 5: 6, 6: 6, 7: 2, 8: 4, 9: 4, 10: 6}


def curve(panel, name):
    traces = paper_figure(int(panel[:-1]))[panel[-1]].figure["data"]
    trace = next(trace for trace in traces if trace["name"] == name)
    return np.array([trace["x"], trace["y"]])


def solved(design, **changes):
    return hc.solve_filter(design.medium(), **design.conditions | changes)


def request(**options):
    return {"page": "/learn", "workspace": {"options": options}, "actions": []}


@pytest.mark.parametrize("number", PANELS)
def test_every_panel_is_a_valid_figure_with_a_case_behind_each_point(number):
    panels = paper_figure(number)
    assert len(panels) == PANELS[number]
    for panel in panels.values():
        go.Figure(panel.figure)
        assert any(panel.cases)
        for trace, cases in zip(panel.figure["data"], panel.cases, strict=True):
            assert np.isfinite([trace["x"], trace["y"]]).all()
            assert len(cases) in (0, len(trace["x"]))


@pytest.mark.parametrize(("name", "letters"), [("K11", "ab"), ("K22", "cd")])
@pytest.mark.parametrize(("held", "value"), [*(("R", R) for R in RADII), *(("phi", p) for p in POROSITIES)])
def test_figure_5_matches_the_authors_data_where_that_is_good(name, letters, held, value):
    x, theirs = authors_curve(f"figure5/{name}_{held}{value:.2f}".replace(".", "o") + ".txt")
    R, phi = (np.full_like(x, value), x) if held == "R" else (x, np.full_like(x, value))
    a = np.pi * R**2 / (1 - phi)
    # Their meshes fail in very long cells and in nearly closed gaps, and are noisy in narrow ones.
    gap = np.minimum(a, 1) - 2 * R
    good = (a <= 100) & (gap > 0.019)
    assert good.sum() > 10
    exact = getattr(hc.properties(R=R[good], phi=phi[good]), name)
    assert np.all(np.abs(theirs[good] / exact - 1) < np.where(gap[good] > 0.05, 0.015, 0.03))
    at, drawn = curve(f"5{letters[held != 'R']}", f"{'R' if held == 'R' else 'φ'} = {value:g}")
    np.testing.assert_allclose(
        np.interp(np.log(x[good]), np.log(at), np.log(drawn)), np.log(exact), atol=0.05
    )


def test_the_square_lattice_of_figures_5_and_6_has_the_published_values():
    phi, K = curve("5a", "a = 1")[:, ::-1]
    assert 1 / np.exp(np.interp(0.7, phi, np.log(K))) == pytest.approx(102.90, rel=1e-3)
    assert np.all(np.diff(K) > 0)
    phi, net = curve("6a", "a = 1")[:, ::-1]
    assert np.interp(0.7, phi, net) == pytest.approx(0.537580, rel=1e-3)
    assert np.all(np.diff(net) > 0)
    assert curve("5b", "a = 2R")[1, 0] == pytest.approx(1 / 12, rel=1e-3)


def test_K11_turns_in_R_only_at_the_highest_porosity():
    def turns(phi):
        R = np.linspace(2.001 * (1 - phi) / np.pi, 0.49, 2000)
        return R[1:-1][np.diff(np.sign(np.diff(hc.properties(phi=phi, R=R).K11))) != 0]

    assert turns(0.95) == pytest.approx([0.089, 0.205], abs=1e-3)
    assert turns(0.9).size == 0


def test_a_throat_hinders_flow_far_more_than_diffusion():
    cell = hc.properties(R=0.49, a=2)
    assert cell.K22 / cell.K11 > 1000
    assert cell.D22 / cell.D11 < 5


def test_D11_is_least_at_the_reference_spacings():
    assert least_D11(np.array(RADII)).a == pytest.approx([0.357, 0.682, 1.000, 1.346, 1.606], abs=1.5e-3)


def test_the_uniform_filter_overtakes_falling_porosity():
    (Pe, falling), (_, even), (_, rising) = (curve("8b", f"φ {t}") for t in ("falling", "uniform", "rising"))
    assert np.all(falling < rising)
    assert np.all((even < falling)[Pe >= 3.25])
    assert np.all((even > falling)[Pe <= 3])


def test_the_least_efficient_filter_changes_where_the_commentary_says():
    def lead(phi):
        spacing, radius = (
            hc.Design(phi=phi, a=hc.Linear(1.34, 1.8)),
            hc.Design(phi=phi, R=hc.Linear(0.36, 0.14)),
        )
        return solved(spacing).C_out - solved(radius).C_out

    assert lead(0.68) > 0 > lead(0.8)
    assert f"{brentq(lead, 0.68, 0.8):.3f}" in COMMENTARY[9].corrections[0]
    assert curve("9b", "Least φ")[0, 0] == pytest.approx(1 - 0.145 * np.pi, abs=1e-4)
    assert curve("9d", "Least φ")[0, 0] == pytest.approx(1 - 0.11 * np.pi, abs=1e-4)


@pytest.mark.parametrize("number", PANELS)
def test_the_ends_of_every_curve_open_a_case_that_exists(number):
    panels, current = paper_figure(number).values(), Document(design=DEFAULT)
    for case in (cases[end] for panel in panels for cases in panel.cases if cases for end in (0, -1)):
        link = urlsplit(case_link(case, current))
        if isinstance(case, Cell):
            cell = hc.properties(**{key[5:]: float(value) for key, (value,) in parse_qs(link.query).items()})
            assert (cell.R, cell.a) == pytest.approx(case, rel=2e-5)
        else:
            assert solved(hc.read_design(f"#{link.fragment}")).C_out == solved(case).C_out


@pytest.mark.parametrize("topic", [*TOPICS, "unknown"])
def test_every_topic_settles(topic):
    assert "error" not in settle(request(topic=topic))


def test_the_wiggles_of_the_first_step_average_to_the_porosity():
    frame = settle(request(**{"learn-epsilon": "0.02"}))["frame"]
    assert np.trapezoid(frame["open"], frame["open:x"]) == pytest.approx(0.8, abs=3e-3)


@pytest.mark.parametrize(("topic", "slider"), [("scales", "epsilon"), ("flow", "R"), ("diffusion", "a")])
def test_a_step_has_a_track_of_frames(topic, slider):
    assert len(track(request(topic=topic) | {"slider": f"learn-{slider}"})["steps"]) >= 5


@pytest.mark.parametrize("typed", [{"learn-R": "0.7"}, {"learn-a": "0.5"}, {"learn-a": "long"}])
def test_an_impossible_step_blames_its_slider(typed):
    assert settle(request(topic="flow", **typed))["error"]["quantity"] in typed
