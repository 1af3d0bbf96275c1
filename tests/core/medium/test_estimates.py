import numpy as np
import pytest

import homog_core as hc
from homog_core.medium.estimates import estimates


def of(**given):
    cell = hc.properties(**given)
    return estimates(cell.phi, cell.F, cell.D11, cell.D22)


def test_kozeny_carman_is_the_textbook_formula_for_fibres():
    phi, diameter = 0.6, 0.7
    textbook = diameter**2 * phi**3 / (80 * (1 - phi) ** 2)
    assert of(phi=phi, R=diameter / 2).kozeny_carman == pytest.approx(textbook)


def test_sparse_cylinders_have_maxwells_factors_and_bruggeman_agrees_to_first_order():
    phi = np.array([0.99, 0.999])
    found = of(phi=phi, a=1)
    assert found.tortuosity11 == pytest.approx(2 - phi, rel=1e-5)
    assert found.formation22 == pytest.approx((2 - phi) / phi, rel=1e-5)
    assert 1 - found.bruggeman == pytest.approx(1 - found.phiD11, rel=0.01)
    assert 1 - found.bruggeman_spheres == pytest.approx(1.5 * (1 - phi), rel=0.01)


def test_a_blocked_direction_is_infinitely_tortuous():
    found = of(R=0.5, a=2)
    assert (found.phiD11, found.tortuosity11, found.formation11) == (0, np.inf, np.inf)
    assert 1 < found.tortuosity22 < found.formation22 < np.inf
