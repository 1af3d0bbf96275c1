import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, simpson, solve_ivp
from scipy.optimize import brentq

import homog_core as hc
from homog_core.transport import panels
from homog_core.transport.clogging import mesh
from homog_core.transport.clogging.growth import Operation
from homog_core.transport.clogging.smooth import smooth_life
from tests.support import CIRCLE_LATTICES, linear_medium, reference

GRADED = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
FED = {"Pe": 5, "gamma": 10, "inlet": "flux"}


@pytest.mark.parametrize("case", reference("clogging"))
def test_lifetimes_match_the_reference(case):
    options = {name: case[name] for name in ("Pe", "gamma", "inlet", "pressure_ratio")}
    life = hc.solve_clogging(linear_medium(case["medium"]), **options)
    assert life.lifetime == pytest.approx(case["lifetime"], rel=2e-5)
    assert life.C_out[-1] == pytest.approx(case["last_C_out"], rel=2e-5)
    assert (life.event, life.times[0], life.times[-1]) == ("pressure", 0, life.lifetime)
    assert life.pressure_drop[-1] == pytest.approx(3 * life.pressure_drop[0], rel=1e-9)
    assert life.volume_filtered == pytest.approx(5 * life.lifetime)


@pytest.mark.parametrize("lattice", CIRCLE_LATTICES)
def test_with_no_uptake_every_obstacle_grows_at_unit_speed(lattice):
    def K(R):
        return hc.properties(R=R, a=1.2, lattice=lattice).K11

    life = hc.solve_clogging(
        hc.Medium(R=0.2, a=1.2, lattice=lattice), Pe=2, gamma=0, hold="pressure", pressure_ratio=50
    )
    last = brentq(lambda R: K(0.2) - 50 * K(R), 0.2, 0.499)
    assert life.lifetime == pytest.approx(last - 0.2, rel=1e-6)
    assert life.volume_filtered == pytest.approx(2 * quad(K, 0.2, last)[0] / K(0.2), rel=1e-5)
    assert (life.event, life.Pe[-1], np.ptp(life.pressure_drop)) == ("flow", pytest.approx(2 / 50), 0)


@pytest.mark.parametrize("lattice", CIRCLE_LATTICES)
@pytest.mark.parametrize(("inlet", "hold"), [("fixed", "flow"), ("flux", "pressure")])
def test_it_agrees_with_stepping_the_steady_solver(lattice, inlet, hold):
    x, a = np.linspace(0, 1, 201) ** 2, hc.Linear(1.1, 0.4)

    def steady(R, Pe=1):
        medium = hc.Medium(R=hc.Piecewise(x, R), a=a, lattice=lattice)
        return hc.solve_filter(medium, Pe=Pe, gamma=10, inlet=inlet)

    def growth(_, R):
        found = steady(R, 5 * clean / steady(R).pressure_drop if hold == "pressure" else 5)
        return np.interp(x, found.x, found.C)

    medium = hc.Medium(R=hc.Linear(0.25, 0.1), a=a, lattice=lattice)
    life = hc.solve_clogging(medium, Pe=5, gamma=10, inlet=inlet, hold=hold)
    clean = steady(0.2 + 0.1 * x).pressure_drop
    R = solve_ivp(growth, (0, life.lifetime), 0.2 + 0.1 * x, rtol=1e-6, atol=1e-7).y[:, -1]
    assert steady(R).pressure_drop / clean == pytest.approx(3, rel=3e-4)
    assert np.interp(x, life.x, life.R[-1]) == pytest.approx(R, abs=3e-5)


@settings(max_examples=12)
@given(
    st.floats(-0.3, 0.3),
    st.floats(-2, 4),
    st.floats(-1, 4),
    st.sampled_from(["fixed", "flux"]),
    st.sampled_from(["flow", "pressure"]),
    st.sampled_from(list(CIRCLE_LATTICES)),
)
def test_the_solute_captured_is_the_area_that_the_obstacles_gain(slope, Pe, gamma, inlet, hold, lattice):
    medium = hc.Medium(R=hc.Linear(0.25, slope), a=0.9, lattice=lattice)
    life = hc.solve_clogging(medium, Pe=10**Pe, gamma=10**gamma, inlet=inlet, hold=hold)
    gained = simpson(np.pi * (life.R[-1] ** 2 - life.R[0] ** 2) / 0.9, x=life.x)
    assert life.solute_captured == pytest.approx(10**gamma * gained, rel=3e-5)
    assert (np.diff(life.times) > 0).all()
    assert (np.diff(life.resistance) > 0).all()


def test_obstacles_that_meet_along_the_flow_say_so():
    medium = hc.Medium(R=0.2, a=lambda x: 0.42 + 3 * (x - 0.3711) ** 2)
    life = hc.solve_clogging(medium, Pe=1, gamma=0)
    assert (life.event, life.lifetime) == ("contact", pytest.approx(0.01, rel=3e-5))
    assert life.contact_x == pytest.approx(0.3711, abs=1e-3)
    assert "meet along the flow at x = 0.371" in life.message


def test_obstacles_that_touch_already_have_no_life():
    life = hc.solve_clogging(hc.Medium(R=0.2, a=0.4), **FED)
    assert (life.event, life.lifetime, life.R.shape) == ("contact", 0, (1, len(life.x)))


def test_a_nearly_closed_throat_follows_lubrication_theory():
    # The resistance of a pointed throat goes as its gap to the power −3/2.
    medium = hc.Medium(R=hc.Piecewise([0, 0.4, 1], [0.2, 0.5 - 1e-7, 0.2]), a=1.5)
    life = hc.solve_clogging(medium, Pe=1, gamma=0, pressure_ratio=8)
    assert (life.lifetime, life.choke_x) == (pytest.approx(0.75e-7, rel=1e-4), 0.4)


@pytest.mark.parametrize(
    ("medium", "options"),
    [
        (GRADED, {"Pe": 1, "gamma": 1e5}),
        (hc.Medium(R=hc.Piecewise([0, 0.4, 0.4, 1], [0.1, 0.1, 0.4, 0.3]), a=1), FED | {"hold": "pressure"}),
    ],
)
def test_finer_panels_change_nothing(medium, options, monkeypatch):
    life = hc.solve_clogging(medium, **options)
    monkeypatch.setattr(mesh, "BEND", mesh.BEND / 8)
    finer = hc.solve_clogging(medium, **options)
    assert len(finer.x) > len(life.x)
    assert life.lifetime == pytest.approx(finer.lifetime, rel=1e-5)
    assert life.solute_captured == pytest.approx(finer.solute_captured, rel=1e-5)


def test_a_long_table_keeps_its_one_narrow_layer():
    x = np.linspace(0, 1, 100_001)
    knots = [0, x[70_000], x[70_001], x[70_002], 1], [0.2, 0.25, 0.49, 0.25, 0.3]
    short, long = (
        hc.solve_clogging(hc.Medium(R=hc.Piecewise(*table), a=1), **FED)
        for table in (knots, (x, np.interp(x, *knots)))
    )
    assert long.lifetime == pytest.approx(short.lifetime, rel=1e-5)
    assert long.choke_x == x[70_001]
    assert len(long.x) < 2000


def test_the_smooth_lifetime_is_right_and_has_a_steady_slope():
    edges = np.linspace(0, 1, 33)
    x = panels.nodes(edges)

    def life(R, a=1.0):
        operation = Operation(hc.Conditions(5, 10, "flux"), 3, "flow")
        return smooth_life(CIRCLE_LATTICES["rectangular"], edges, R + 0.2 * (x - 0.5), a + 0 * x, operation)

    for a, found in (1, life(0.25).choking), (0.72, life(0.25, 0.72).contact):
        exact = hc.solve_clogging(hc.Medium(R=hc.Linear(0.25, 0.2), a=a), **FED)
        assert found == pytest.approx(exact.lifetime, rel=2e-4)
    slopes = [(life(0.25 + h).choking - life(0.25 - h).choking) / h for h in (1e-4, 1e-8)]
    assert slopes[0] == pytest.approx(slopes[1], rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"pressure_ratio": 1}, "between 1.000001 and"),
        ({"pressure_ratio": 1.01e6}, "between 1.000001 and"),
        ({"pressure_ratio": np.nan}, "finite"),
        ({"hold": "presure"}, "Did you mean 'pressure'"),
        ({"Pe": 0}, "feeds nothing"),
        ({"Pe": 9e-13}, "between 1e-12"),
        ({"gamma": 1.1e12}, "between 0 and 1e"),
        ({"medium": hc.Medium(R=hc.Linear(0.4, 0.2), a=1)}, "blocked"),
        ({"medium": hc.Medium(R=0.5 - 1e-13, a=1.5)}, "narrows past"),
        ({"medium": hc.Medium(R=0.5 - 1e-11, a=1.5), "pressure_ratio": 1e6}, "narrows past"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.solve_clogging(**{"medium": GRADED} | FED | options)
