"""Inputs that look harmless, and that a careless reader would turn into a wrong number."""

import pint
import pytest

import homog_core as hc
from homog_core.io.reader import parse_feed

Quantity = pint.UnitRegistry().Quantity
MEDIUM = hc.Medium(phi=0.9, a=1)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: hc.solve_transient(MEDIUM, Pe=5, gamma=1, times=Quantity([1, 2], "h")),
        lambda: hc.solve_transient(MEDIUM, Pe=5, gamma=1, times=[Quantity(1, "h")]),
        lambda: hc.properties(R=Quantity([0.2], "mm"), a=1),
        lambda: hc.solve_filter(MEDIUM, Pe=Quantity(5, "m/s"), gamma=1),
    ],
)
def test_a_unit_on_a_dimensionless_argument_is_never_dropped(ask):
    with pytest.raises(hc.DesignError):
        ask()


def test_a_dimensionless_quantity_is_converted():
    assert hc.properties(phi=Quantity([80, 90], "percent"), a=1).phi == pytest.approx([0.8, 0.9])
    assert hc.solve_filter(MEDIUM, Pe=Quantity(5, "m/mm"), gamma=1).inflow == pytest.approx(5000, rel=1e-3)


@pytest.mark.parametrize("table", ["Removal (%)\n0,100\n1,80\n2,0", "1 - C/C0\n0,1\n1,0.8\n2,0"])
def test_a_curve_of_removal_is_turned_over(table):
    assert hc.read_curve(f"Time (min),{table}").values == pytest.approx([0, 0.2, 1])


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("Time x1000 (s),C/C0", "ambiguous"),
        ("Time ×10³ (s),C/C0", "ambiguous"),
        ("Time (s),C/C0 x 100", "give its level"),
        ("Time (s),Removed (mg/L)", "what was removed"),
    ],
)
def test_a_heading_that_changes_the_numbers_meaning_is_not_ignored(headings, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.read_curve(f"{headings}\n0,0\n1,0.5\n2,1")


def test_a_typed_feed_takes_fractions():
    feed = parse_feed("0 0; 1/2 1; 1½ ¼")
    assert (feed.times.tolist(), feed.values.tolist()) == ([0, 0.5, 1.5], [0, 1, 0.25])


def test_a_capacity_in_the_wrong_unit_is_refused():
    bed = hc.packed_bed(thickness=1, grain_diameter=1e-3, phi=0.4, velocity=3e-3, diffusivity=6e-10)
    with pytest.raises(hc.DesignError, match="20 kg/kg"):
        hc.breakthrough(bed, capacity=20, grain_density="0.8 g/mL", feed="50 mg/L")
