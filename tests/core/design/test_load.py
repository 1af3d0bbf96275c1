import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import homog_core as hc
from homog_core.design import edits, load
from homog_core.io.documents import Document, from_json, from_link
from tests.support import ROOT

SCALES = hc.Scales(
    length=2e-3, cell_height=20e-6, velocity=2e-6, diffusivity=1e-9, adsorption=5e-8, viscosity=1e-3
)
RIGID = hc.Design(R=0.25, a=1.5, lattice="staggered", scales=SCALES)
SOFT = load.with_stress(load.with_stress(RIGID, "stiffness", 1.5), "preload", 0.06)


def by_the_law(velocity):
    """ΔP in Pa and the length in m, integrated in SI."""

    def slope(_, state):
        shrink = math.exp(-state[0] / 1.5)
        K = hc.properties(R=0.25, a=1.5 * shrink, lattice="staggered").K11 * 20e-6**2
        return [1e-3 * velocity * shrink / K, shrink]

    stress, length = solve_ivp(slope, (0, 2e-3), [0.06, 0], rtol=1e-9, atol=1e-14).y[:, -1]
    return stress - 0.06, length


def test_a_loaded_design_obeys_the_law_in_si():
    drop, length = by_the_law(2e-6)
    loaded = SOFT.loaded()
    assert length < 1.8e-3
    assert loaded.scales.length == pytest.approx(length, rel=1e-6)
    assert loaded.scales.pressure_Pa(hc.solve_filter(SOFT).pressure_drop) == pytest.approx(drop, rel=1e-4)
    assert hc.rate(SOFT).pressure_drop_Pa == pytest.approx(drop, rel=1e-4)


def test_the_curve_against_flow_obeys_it_too():
    curve = load.flow_curve(SOFT, 2 * SOFT.Pe, 11)
    drop, _ = by_the_law(curve.Pe[19] * 1e-9 / 2e-3)
    assert curve.pressure_drop[19] * 1e-12 / 20e-6**2 == pytest.approx(drop, rel=1e-4)


def test_squeezing_keeps_the_obstacles_and_the_conditions_on_a_cell():
    design = hc.Design(phi=hc.Linear(0.8, -0.1), a=1.5, Pe=40, gamma=9, epsilon=0.02, stiffness=6e3)
    loaded = design.loaded()
    assert loaded.Pe < 38
    assert design.real_cells() == pytest.approx(design.rigid().real_cells(), rel=1e-5)
    assert loaded.epsilon * loaded.Pe == pytest.approx(0.8)
    assert loaded.epsilon**2 * loaded.gamma == pytest.approx(0.0036)


def test_other_scales_keep_the_pascals():
    changed = edits.with_scales(SOFT, replace(SCALES, cell_height=50e-6, viscosity=3e-3, diffusivity=2e-10))
    assert changed.compliance == pytest.approx(3e-3 * 2e-6 * 2e-3 / (50e-6**2 * 1.5))
    stiffer = load.with_stress(changed, "stiffness", 3)
    assert (changed.preload, stiffer.preload) == pytest.approx((0.04, 0.02))


@pytest.mark.parametrize(
    "work",
    [
        SOFT.medium,
        lambda: hc.solve_filter(SOFT, Pe=9),
        lambda: hc.sweep(SOFT, Pe=np.array([1.0, 2])),
        lambda: hc.optimise(SOFT),
        lambda: SOFT.changed(stiffness=None),
        lambda: SOFT.changed(stiffness=0),
    ],
)
def test_what_cannot_take_the_load_says_so(work):
    with pytest.raises(hc.DesignError, match=r"compressible|stiffness|design\.loaded"):
        work()


def test_an_unbearable_load_is_a_design_whose_fault_is_the_stiffness():
    crushed = SOFT.changed(stiffness=1)
    assert not load.bears(crushed)
    with pytest.raises(hc.DesignError, match="obstacles meet") as raised:
        hc.solve_filter(crushed)
    assert raised.value.quantity == "stiffness"


def test_compress_takes_a_design():
    assert hc.compress(RIGID, compliance=0, preload=0.1).length == pytest.approx(math.exp(-0.1))


def test_files_and_links_hold_the_load_and_a_rigid_design_is_stored_without_it():
    sample = from_json((ROOT / "tests/samples/design-v2-load.json").read_bytes())
    assert (sample.design.stiffness, sample.design.preload, sample.design.depth) == (4000, 0.05, 0.8)
    assert sample.pins[0].lattice == "spheres"
    assert from_link(sample.to_link()).design == sample.design
    assert Document(design=SOFT).stored()["version"] == 2
    rigid = Document(design=SOFT.rigid()).stored()
    assert rigid["version"] == 1
    assert not {"stiffness", "preload"} & rigid["design"].keys()
