import numpy as np
import pytest

import homog_core as hc
from homog_core.medium.circles import circles
from tests.support import CIRCLE_LATTICES

each_lattice = pytest.mark.parametrize("lattice", CIRCLE_LATTICES.values(), ids=CIRCLE_LATTICES)


@each_lattice
def test_the_unchecked_coefficients_are_those_of_properties(lattice):
    a = np.geomspace(0.01, 100, 41)
    R = lattice.largest_radius(a) * np.linspace(0.01, 0.999, 41)
    cell = hc.properties(R=R, a=a, lattice=lattice.name)
    expected = [1 / cell.K11, 1 / (cell.phi * cell.D11), cell.phi * cell.F]
    found = circles(lattice.name).on_panels(None, R, a, hc.Conditions(1, 1)).integrands()
    np.testing.assert_allclose(found, expected, rtol=1e-10)
    assert not cell.K12.any()
    assert not cell.D12.any()


@each_lattice
def test_the_largest_radius_closes_a_gap_and_only_a_blocking_one_stops_the_flow(lattice):
    a = np.geomspace(0.01, 100, 41)
    R = lattice.largest_radius(a)
    for radius, spacing in zip(R, a, strict=True):
        with pytest.raises(hc.DesignError, match="overlap"):
            hc.properties(R=radius * (1 + 1e-12), a=spacing, lattice=lattice.name)
    assert (lattice.gaps(R, a).min(axis=0) == 0).all()
    passes = hc.properties(R=R, a=a, lattice=lattice.name).K11 > 0
    np.testing.assert_array_equal(lattice.gaps(R, a)[lattice.blocking].min(axis=0) > 0, passes)
    assert 0 < passes.sum() < len(a)
