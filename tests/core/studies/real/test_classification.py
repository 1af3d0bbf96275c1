"""`classify`, against the reference's figures and the standards' tables."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core import fibre_mat, packed_bed
from homog_core.design.real import examples
from homog_core.studies.real.classification import class_margins
from homog_core.studies.real.standards import STANDARDS
from tests.support import reference

CASES = reference("air_filters")
PLAIN, CHARGED, NANO, VENTILATION, GLASS, _ = (case["given"] for case in CASES)
AREA = "150 cm²"


@pytest.mark.parametrize("case", CASES)
def test_the_figures_agree_with_the_reference(case):
    mat = fibre_mat(**case["given"])
    figures = hc.classify(mat, "ISO 16890").figures | hc.classify(mat, "MERV").figures
    assert {name: figures[name] for name in case["classes"]} == pytest.approx(case["classes"], abs=1e-4)


@pytest.mark.parametrize(
    ("given", "standard", "label", "next_label"),
    [
        (PLAIN, "NIOSH", None, "N95"),
        (CHARGED, "NIOSH", "N95", "N99"),
        (CHARGED, "en149", "FFP2", "FFP3"),
        (GLASS, "NIOSH", None, "N95"),  # It removes enough, but is too hard to breathe through.
        (GLASS, "EN 1822", "U15", "U16"),
        (PLAIN, "MERV", "MERV 14", "MERV 15"),
        (NANO, "MERV", "MERV 16", None),
        (VENTILATION, "MERV", "MERV 12", "MERV 13"),
        (PLAIN, "ISO 16890", "ISO ePM1 80 %", "ISO ePM1 85 %"),
        (NANO, "ISO 16890", "ISO ePM1 95 %", None),
        (VENTILATION, "ISO 16890", "ISO ePM10 80 %", "ISO ePM10 85 %"),
    ],
)
def test_the_label_is_the_highest_class_that_is_met(given, standard, label, next_label):
    found = hc.classify(fibre_mat(**given), standard, area=AREA)
    assert (found.label, found.next_label) == (label, next_label)
    assert "estimate" in found.note


def test_a_respirator_is_fed_the_standards_salt_at_the_standards_flow():
    other = CHARGED | {"velocity": 1.0, "particle_diameter": 1e-6, "particle_spread": 1, "temperature": 350.0}
    found = hc.classify(fibre_mat(**other), "NIOSH", area=85e-3 / 60 / 0.0944)
    assert found.figures["penetration"] == pytest.approx(CASES[1]["penetration"], rel=1e-4)
    assert found.figures["pressure_drop_Pa"] == pytest.approx(CASES[1]["pressure_drop_Pa"])
    assert found.shortfall == pytest.approx({"efficiency": CASES[1]["penetration"] - 0.01}, rel=1e-3)
    assert found.to_next == "N99 needs an efficiency of 99 % (it is 97.1 %)."
    assert "at most 343 Pa (it is 886 Pa)" in hc.classify(fibre_mat(**GLASS), "NIOSH", area=AREA).to_next


def test_a_fine_iso_group_must_be_met_without_the_charge_too():
    found = hc.classify(fibre_mat(**VENTILATION | {"charge": 2e-4}), "ISO 16890")
    assert found.figures["ePM1"] > 0.5 > found.figures["ePM2.5 discharged"]
    assert found.label.startswith("ISO ePM10")


def test_a_margin_is_the_logarithm_of_the_thickness_to_spare():
    (margin,) = class_margins(fibre_mat(**GLASS), "h13").values()
    just = hc.efficiency_curve(fibre_mat(**GLASS | {"thickness": GLASS["thickness"] / math.exp(margin)}))
    assert just.max_penetration == pytest.approx(5e-4)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.floats(1e-6, 3e-5), st.floats(0, 1e-4), st.sampled_from(list(STANDARDS)))
def test_the_margins_agree_with_the_label(diameter, charge, standard):
    mat = fibre_mat(**VENTILATION | {"fibre_diameter": diameter, "charge": charge})
    met = [
        each for each in STANDARDS[standard].classes if min(class_margins(mat, each, area=AREA).values()) >= 0
    ]
    assert hc.classify(mat, standard, area=AREA).label == [None, *met][-1]


def test_the_examples_earn_the_classes_that_they_stand_for():
    n95 = hc.classify(examples()["n95"].design, "NIOSH")
    assert (n95.label, n95.figures["pressure_drop_Pa"] < 120) == ("N95", True)
    assert hc.classify(examples()["ventilation"].design, "MERV").label == "MERV 13"


def test_what_cannot_be_classified_is_refused():
    mat = fibre_mat(**PLAIN)
    with pytest.raises(hc.DesignError, match=r"85 L/min\. Give the area"):
        hc.classify(mat, "NIOSH")
    with pytest.raises(hc.DesignError, match="The area is 150 m²"):
        hc.classify(mat, "NIOSH", area=150)
    with pytest.raises(hc.DesignError, match="ISO 16890"):
        hc.classify(mat, "HEPA")
    with pytest.raises(hc.DesignError, match="not a class"):
        class_margins(mat, "MERV 17")
    with pytest.raises(hc.DesignError, match="in water"):
        hc.classify(
            hc.fibre_mat(thickness=1e-3, fibre_diameter=1e-5, phi=0.9, velocity=0.01, fluid="water"), "MERV"
        )
    with pytest.raises(hc.DesignError, match="mat of fibres"):
        hc.classify(packed_bed(**reference("loading")[5]["given"]), "MERV")
