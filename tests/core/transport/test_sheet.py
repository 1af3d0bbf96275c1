from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from benchmarks.sheet import peer
from homog_core import Linear, Medium, Piecewise, Port
from homog_core.transport.sheet.isotropic import isotropic_twin
from tests.support import linear_medium, reference

GRADED = Medium(phi=Linear(0.8, -0.3), R=0.4)
CHANNELS, COLUMNS = Medium(R=0.2, a=0.4), Medium(R=0.5, a=2)
OFFSET = {"inlet": Port("left", 0.1, 0.3), "outlet": Port("right", 0.6, 0.9)}
LAYERS = [0, 0.9, 0.9, 1]
RANDOM = np.random.default_rng(0)


class Tilted(Medium):
    """Any tensors at all, with no table to build."""

    def __init__(self, tilt, **profiles):
        super().__init__(**profiles)
        self.tilt = tilt

    def properties(self, x):
        c = super().properties(x)
        return replace(c, K12=self.tilt * np.sqrt(c.K11 * c.K22), D12=self.tilt * np.sqrt(c.D11 * c.D22) / 2)


def solved(medium, Pe=5, gamma=1, **more):
    return hc.solve_sheet(medium, Pe=Pe, gamma=gamma, **more)


def assert_close(sheet, C_out, drop, tolerance=1e-3):
    assert sheet.C_out == pytest.approx(C_out, abs=tolerance)
    assert sheet.pressure_drop == pytest.approx(drop, rel=tolerance)


@pytest.mark.parametrize("case", reference("sheet"))
def test_the_reference_sheets(case):
    ports = {name: Port(*case[name]) for name in ("inlet", "outlet")}
    sheet = solved(linear_medium(case["medium"]), case["Pe"], case["gamma"], width=case["width"], **ports)
    assert_close(sheet, case["C_out"], case["pressure_drop"], 2e-4)


@pytest.mark.parametrize(
    ("medium", "Pe", "gamma", "width"),
    [
        (GRADED, 0, 1, 1e-4),
        (GRADED, 1e3, 1e3, 1e4),
        (GRADED, 1, 1e6, 1),
        (CHANNELS, 5, 1, 1),
        (Medium(R=Linear(0.4, 0.19999), a=2), 5, 1, 1),
        (Medium(phi=0.5, a=Linear(0.8, 0.4), lattice="staggered"), 20, 3, 1),
        (Medium(R=lambda x: np.where(x < 0.3137, 0.2, 0.45), a=1), 5, 1, 1),
        (Medium(R=Piecewise(np.linspace(0, 1, 300), RANDOM.uniform(0.2, 0.45, 300)), a=1.2), 5, 1, 1),
    ],
)
def test_full_width_ports_give_the_filter(medium, Pe, gamma, width):
    sheet, line = solved(medium, Pe, gamma, width=width), hc.solve_filter(medium, Pe=Pe, gamma=gamma)
    assert_close(sheet, line.C_out, line.pressure_drop, 1e-4)
    assert (sheet.removal_rate / width, sheet.fraction_removed) == pytest.approx(
        (line.removal_rate, line.fraction_removed), rel=1e-3
    )
    assert np.abs(sheet.C - np.interp(sheet.x, line.x, line.C)).max() < 1e-3
    assert np.abs(sheet.stream - sheet.y[:, None]).max() < 1e-5 * width


@pytest.mark.parametrize("share", [0.5, 1e-4])
def test_a_narrow_outlet_has_the_resistance_of_a_constriction(share):
    # By conformal mapping, for a sheet so long that its ends do not feel each other.
    cell, width = hc.properties(phi=0.8, a=2), 1.5
    outlet = Port("right", width * (1 - share) / 2, width * (1 + share) / 2)
    extra = -width / (np.pi * np.sqrt(cell.K11 * cell.K22)) * np.log(np.sin(np.pi * share / 2))
    drop = solved(Medium(phi=0.8, a=2), gamma=0, width=width, outlet=outlet).pressure_drop
    assert drop == pytest.approx(1 / cell.K11 + extra, rel=5e-4)


def test_a_narrow_inlet_matches_its_fourier_series():
    cell, inlet, k = hc.properties(phi=0.8, a=0.4), Port("left", 0.3, 0.31), np.pi * np.arange(1, 10**5)
    decay, modes = k * np.sqrt(cell.K22 / cell.K11), (np.sin(k * inlet.end) - np.sin(k * inlet.start)) / k
    expected = (inlet.length + 2 * np.sum(modes**2 * np.tanh(decay) / decay) / inlet.length) / cell.K11
    assert solved(Medium(phi=0.8, a=0.4), gamma=0, inlet=inlet).pressure_drop == pytest.approx(
        expected, rel=5e-4
    )


@pytest.mark.parametrize(
    ("medium", "inlet", "outlet"),
    [
        (
            Tilted(0.7, R=Piecewise([0, 0.4, 0.4, 1], [0.2, 0.2, 0.35, 0.3]), a=1),
            ("right", 0, 0.3),
            ("top", 0, 0.4),
        ),
        (Medium(obstacles=[hc.Ellipse(0.4, 0.1, -35)], scale=1, a=1), ("left", 0, 0.7), ("right", 0, 0.7)),
    ],
)
def test_full_tensors_agree_with_plain_triangles(medium, inlet, outlet):
    case = {"Pe": 10, "gamma": 2, "width": 0.7, "inlet": Port(*inlet), "outlet": Port(*outlet)}
    assert abs(medium.properties(0.5).K12) > 0.2 * medium.properties(0.5).K11
    assert_close(hc.solve_sheet(medium, **case), *peer(medium, **case, count=26))


@pytest.mark.parametrize(
    "a", [Linear(0.7, 0.6), Piecewise([0, 0.4, 0.4, 0.6, 0.6, 1], [1, 1, 0.401, 0.401, 1, 1])]
)
def test_an_inlet_across_a_pinched_layer_is_resolved(a):
    case = {
        "medium": Medium(R=0.2, a=a),
        "inlet": Port("bottom", 0, 1),
        "outlet": Port("top", 0, 1),
        "gamma": 0,
    }
    assert solved(**case).pressure_drop == pytest.approx(
        solved(**case, resolution=1.8).pressure_drop, rel=7e-4
    )


def test_channels_that_all_but_touch_are_solved_as_closed():
    sheet = solved(Medium(R=0.2, a=0.4 + 1e-9), inlet=OFFSET["inlet"], outlet=Port("right", 0, 0.5))
    assert sheet.pressure_drop == pytest.approx(1 / CHANNELS.properties(0).K11, rel=1e-4)


def test_a_throat_past_double_precision_is_refused():
    with pytest.raises(hc.DesignError, match="too nearly closed"):
        solved(Medium(R=0.5 - 1e-9, a=2), **OFFSET)


def test_the_error_falls_at_fourth_order():
    medium = Medium(phi=0.8, a=1)
    cell = medium.properties(0)
    exact = 1 / np.cosh(np.sqrt(3 * cell.F / cell.D11))
    coarse, fine = (abs(solved(medium, 0, 3, resolution=r).C_out - exact) for r in (0.5, 1))
    assert coarse > 10 * fine


@settings(max_examples=6)
@given(st.permutations(["left", "right", "bottom", "top"]), st.floats(0, 0.6), st.floats(-0.8, 0.8))
def test_a_mirrored_sheet_is_the_same_sheet(sides, start, tilt):
    ports = Port(sides[0], start, start + 0.3), Port(sides[1], 0.2, 0.5)
    flipped = {"top": "bottom", "bottom": "top"}
    mirrored = [
        replace(p, side=flipped[p.side]) if p.side in flipped else Port(p.side, 1 - p.end, 1 - p.start)
        for p in ports
    ]
    one, other = (
        solved(Tilted(t, phi=Linear(0.8, 0.2), a=1.5), inlet=a, outlet=b, resolution=0.4)
        for t, (a, b) in ((tilt, ports), (-tilt, mirrored))
    )
    assert_close(one, other.C_out, other.pressure_drop, 1e-5)
    assert np.ptp(one.stream) == pytest.approx(0.3, rel=1e-4)


def test_walls_are_streamlines_and_the_flow_carries_off_what_is_not_adsorbed():
    sheet = solved(GRADED, 1e5, 1e4, **OFFSET)
    assert np.abs(sheet.stream[0]).max() < 1e-9
    assert np.abs(sheet.stream[-1] - 0.2).max() < 1e-9
    # So fast a flow lets almost nothing diffuse in.
    assert sheet.removal_rate == pytest.approx(1e5 * 0.2 * (1 - sheet.C_out), rel=1e-3)


@pytest.mark.parametrize(
    ("medium", "case"),
    [
        (GRADED, OFFSET | {"gamma": 1e3}),
        (Medium(R=0.2, a=Piecewise([0, 0.5, 0.5, 1], [0.4, 0.4, 2, 2])), OFFSET | {"gamma": 100}),
        (Tilted(0.8, phi=0.8, a=0.5), {"gamma": 300, "outlet": Port("top", 0.2, 0.5)}),
        (
            Medium(R=Piecewise(LAYERS, [0.42, 0.05, 0.05, 0.24]), a=Piecewise(LAYERS, [0.95, 1, 1, 0.5])),
            {"gamma": 300, "width": 12, "outlet": Port("left", 11.95, 12), "inlet": Port("bottom", 0, 1)},
        ),
    ],
)
def test_a_fast_plume_does_not_oscillate(medium, case):
    C = solved(medium, 1e3, **case).C
    assert -3e-3 < C.min() < 0.01
    assert C.max() < 1 + 1e-3
    for rise in np.diff(C, axis=0), np.diff(C.T, axis=0):
        up, down = rise > 5e-3, rise < -5e-3
        assert not (up[:-2] & down[1:-1] & up[2:] | down[:-2] & up[1:-1] & down[2:]).any()


def test_closed_channels_carry_the_feed_straight_across_and_stay_clean_elsewhere():
    sheet = solved(CHANNELS, inlet=OFFSET["inlet"], outlet=Port("right", 0, 0.5))
    line = hc.solve_filter(CHANNELS, Pe=5, gamma=1)
    assert_close(sheet, line.C_out, line.pressure_drop, 1e-4)
    assert not sheet.C[(sheet.y < 0.0999) | (sheet.y > 0.3001)].any()


def test_a_filter_that_is_blocked_along_x_is_open_across():
    sheet = solved(COLUMNS, inlet=Port("bottom", 0.2, 0.4), outlet=Port("top", 0, 1), width=2)
    assert sheet.pressure_drop == pytest.approx(2 / COLUMNS.properties(0).K22, rel=1e-4)


@pytest.mark.parametrize(
    ("medium", "ports"),
    [
        (CHANNELS, OFFSET),
        (CHANNELS, {"outlet": Port("right", 0, 0.99)}),
        (CHANNELS, {"outlet": Port("top", 0, 1)}),
        (CHANNELS, {"inlet": Port("bottom", 0, 1)}),
        (COLUMNS, {}),
        (Medium(R=Piecewise([0, 0.3, 1], [0.2, 0.5, 0.2]), a=2), OFFSET),
        (Medium(R=0.2, a=Piecewise([0, 0.5, 0.5, 1], [0.4, 0.4, 2, 2])), {"outlet": Port("top", 0.1, 0.5)}),
    ],
)
def test_ports_that_no_open_path_joins_are_refused(medium, ports):
    with pytest.raises(hc.DesignError, match="No open path"):
        solved(medium, **ports)


def test_ports_may_touch_but_not_overlap():
    inlet = Port("left", 0, 0.1 + 0.2)
    assert 0 < solved(GRADED, inlet=inlet, outlet=Port("left", 0.3, 1)).C_out < 1
    with pytest.raises(hc.DesignError, match=r"overlap from 0\.29 to 0\.3"):
        solved(GRADED, inlet=inlet, outlet=Port("left", 0.29, 1))


@pytest.mark.parametrize(
    "bad",
    [
        *({"width": width} for width in (0.99e-4, 1.01e4, np.nan, "1")),
        *({"Pe": Pe} for Pe in (-1, 1.01e6)),
        {"gamma": 1.01e6},
        {"resolution": 3.01},
        {"inlet": "flux"},
        {"outlet": Port("top", 0.5, 1.001)},
        {"inlet": Port("left", 0, 0.99e-6)},
        {"resolution": 3, "inlet": Port("left", 0.5, 0.500002), "outlet": Port("top", 0.5, 0.500002)},
    ],
)
def test_bad_input_names_its_quantity(bad):
    with pytest.raises(hc.DesignError) as caught:
        solved(GRADED, **bad)
    assert caught.value.quantity == next(iter(bad))


@pytest.mark.parametrize("port", [("up", 0, 1), ("top", 0.5, 0.5), ("top", -0.1, 1), ("top", 0, np.inf)])
def test_an_impossible_port_is_refused(port):
    with pytest.raises(hc.DesignError):
        Port(*port)


@pytest.mark.parametrize(
    "medium",
    [
        Medium(R=Piecewise([0, 0.5, 0.5, 1], [0.2, 0.3, 0.4, 0.1]), a=2),
        Medium(phi=0.15, a=0.9, lattice="staggered"),
    ],
)
def test_the_twin_is_isotropic_and_as_porous(medium):
    x = np.linspace(0, 1, 37)
    twin = isotropic_twin(medium).properties(x)
    np.testing.assert_allclose(twin.phi, medium.properties(x).phi, atol=1e-5)
    np.testing.assert_allclose([twin.K11, twin.D11], [twin.K22, twin.D22], rtol=1e-3)
