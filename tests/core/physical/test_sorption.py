"""Isotherms and solutes: their units, their stored form, and how solutes compete."""

import json
import pickle
from dataclasses import dataclass, replace

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from homog_core import DesignError
from homog_core.physical.sorption.competition import IdealAdsorbedSolution, SharedSites
from homog_core.physical.sorption.fouling import WATERS, remaining_strength
from homog_core.physical.sorption.isotherms import ISOTHERMS, Freundlich, Henry, Isotherm, Langmuir
from homog_core.physical.sorption.solute import Solute
from tests.core.transport.grains.beds import area_above, porous_bed, solved

TCE = {"name": "TCE", "feed": "100 µg/L", "isotherm": Freundlich("5026 (µg/g)(L/µg)^(1/n)", 0.43)}
IN_MILLIGRAMS, IN_MICROMOLES = 5026 * 1000**-0.57, 5026 * 131.4**-0.57


@pytest.mark.parametrize(
    "K",
    [
        "5026 (µg/g)(L/µg)^(1/n)",
        "5026 (ug/g)(L/ug)^1/n",
        "5026 ug/g (L/ug)^0.43",
        "5026 (µg/g)·(L/µg)1/n",
        "5026 (μg/g)/(μg/L)^(1/n)",
        "5026 (µg/g)(µg/L)^(-1/n)",
        "5026 (mg/kg)(m³/mg)^(1/n)",
        "5.026 (mg/g)(L/µg)^(1/n)",
        f"{IN_MILLIGRAMS} (mg/g)(L/mg)^(1/n)",
        f"{IN_MILLIGRAMS} mg^(1-1/n) L^(1/n)/g",
        f"{IN_MICROMOLES} (µmol/g)(L/µmol)^(1/n)",
        5026e-6 / 1e-6**0.43,
    ],
)
def test_freundlichs_constant_means_the_same_in_each_of_its_units(K):
    assert Freundlich(K, 0.43).by_mass(0.1314).loading(1e-4) == pytest.approx(5026e-6 * 100**0.43)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Freundlich("5026", 0.43), "units of both"),
        (lambda: Freundlich("5026 µg/g", 0.43), "units of both"),
        (lambda: Freundlich("5026 (µg/g)(µg/L)^(1/n)", 0.43), "units of both"),
        (lambda: Freundlich("5026 (µmol/g)(L/µg)^(1/n)", 0.43), "mixes moles and mass"),
        (lambda: Freundlich("5026 (µg/g)(L/µg)^0.5", 0.43), "has the power 0.5"),
        (lambda: Freundlich("5026 (µg/g)(L/µg)^(1/n)", 2.33), "give 0.429"),
        (lambda: Freundlich("-1 (µg/g)(L/µg)^(1/n)", 0.4), "must be from"),
        (lambda: Henry("90 g/L"), "not volume per mass"),
        (lambda: Langmuir(100, "3 L/mg"), "bare number is in SI"),
        (lambda: Solute(**TCE | {"isotherm": Freundlich(5026, 0.43)}), "times its own mass"),
        (lambda: Solute(**TCE | {"isotherm": Freundlich("3 (mmol/g)(L/mmol)^(1/n)", 0.4)}), "molar_mass"),
        (lambda: Solute(**TCE, molar_mass=131.4), "bare number is in SI"),
        (lambda: Solute(**TCE, molar_mass="131.4 g"), "not molar mass"),
        (lambda: Solute(**TCE | {"isotherm": "Freundlich"}), "An isotherm must be"),
        (lambda: Solute(**TCE | {"feed": ([0, 2, 1], [1e-4] * 3)}), "must not fall"),
        (lambda: Solute(**TCE | {"feed": ([0, 1], [0, 0])}), "0 at every time"),
        (lambda: Solute(**TCE | {"feed": ([0, 1], [1e-4, np.nan])}), "finite"),
        (lambda: Solute(**TCE | {"feed": [1e-4, 2e-4]}), "of one length"),
        (lambda: Solute(**TCE | {"name": " "}), "name must be"),
        (lambda: Solute(**TCE, chemical_class="aromatics"), "Did you mean 'aromatic'"),
        (lambda: Solute.from_dict({"feed": 1e-4}), "needs its isotherm"),
        (lambda: Isotherm.from_dict({"type": "Henry", "k": 1}), "takes K"),
    ],
)
def test_bad_constants_are_refused_with_their_cause(make, message):
    with pytest.raises(DesignError, match=message):
        make()


def test_a_solute_reads_in_si_and_is_stored_as_it_was_typed():
    typed = {
        "name": "TCE",
        "feed": [[0.0, "30 days"], ["100 µg/L", 5e-5]],
        "isotherm": [
            {"type": "Freundlich", "K": "312 (µmol/g)(L/µmol)^(1/n)", "exponent": 0.43},
            {"type": "Langmuir", "capacity": "100 mg/g", "affinity": "3 L/mg"},
        ],
        "molar_mass": "131.4 g/mol",
        "molar_volume": "98 cm³/mol",
        "pore_diffusivity": ["8.5e-6 cm²/s", 6e-10],
    }
    solute = Solute.from_dict(typed)
    assert (solute.molar_mass, solute.molar_volume, solute.isotherm[1].affinity) == (0.1314, 9.8e-5, 3000)
    assert replace(solute, molar_mass="131.4 Da") == solute
    assert solute.mean_feed == pytest.approx(7.5e-5)
    for copy in pickle.loads(pickle.dumps(solute)), replace(solute), Solute.from_dict(solute.to_dict()):
        assert json.loads(json.dumps(copy.to_dict())) == typed
        assert {copy} == {solute}


def test_pint_quantities_and_arrays_are_read():
    units = pint.UnitRegistry()
    feed = np.array([0, 2]) * units.day, np.array([3, 4]) * units("ug/L")
    solute = Solute(feed=feed, isotherm=Henry(90 * units("L/g")), molar_mass=414 * units("g/mol"))
    assert np.array(solute.feed) == pytest.approx(np.array([[0, 172800], [3e-6, 4e-6]]))
    assert (solute.isotherm.K, solute.molar_mass) == pytest.approx((90, 0.414))


def test_a_changed_exponent_keeps_the_constant_in_its_typed_units():
    isotherm = TCE["isotherm"]
    assert replace(isotherm, exponent=0.5).loading(1e-6) == pytest.approx(5026e-6)
    assert isotherm.with_constants(K=2 * isotherm.K).to_dict()["K"] == "10052 (µg/g)(L/µg)^(1/n)"


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.floats(0.15, 1), st.floats(-2, 1), st.floats(-8, -3)), min_size=1, max_size=10))
def test_each_rule_of_competition_gives_back_the_concentrations_of_its_loadings(rows):
    feeds, masses = 10 ** np.array(rows)[:, 2], np.linspace(0.05, 0.5, len(rows))
    for rule in (
        IdealAdsorbedSolution([Freundlich(10**K, exponent) for exponent, K, _ in rows], feeds, list(masses)),
        SharedSites([Langmuir(exponent, 10 ** (4 + K)) for exponent, K, _ in rows], feeds, list(masses)),
    ):
        assert rule.concentrations(rule.loadings(feeds)[:, None], None)[:, 0] == pytest.approx(
            feeds, rel=1e-8
        )


def test_clean_carbon_has_its_whole_strength_in_every_water():
    assert [remaining_strength(water, 1, 0, 0) for water in WATERS] == pytest.approx([1] * 5)
    assert remaining_strength("Portage", 1, 0, 1e9) == 0.001


def test_a_new_isotherm_is_one_class(monkeypatch):
    monkeypatch.setitem(ISOTHERMS, "Temkin", None)

    @dataclass(frozen=True, repr=False)
    class Temkin(Isotherm):
        scale: float
        affinity: float

        def loading(self, concentration):
            return self.scale * np.log1p(self.affinity * concentration)

        def concentration(self, loading):
            return np.expm1(loading / self.scale) / self.affinity

    solute = Solute(feed=1e-3, isotherm=Temkin(0.02, 9e3), diffusivity=8e-10)
    assert Solute.from_dict(solute.to_dict()) == solute
    held = 0.42 + 0.58 * (0.6 + 800 * 0.02 * np.log(10) / 1e-3)
    assert area_above(solved(porous_bed(solute)))[0] == pytest.approx(held, rel=2e-3)
