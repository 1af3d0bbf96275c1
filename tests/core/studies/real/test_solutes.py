"""`packed_bed(solutes=...)` and its `breakthrough`, as a user calls them."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pint
import pytest

import homog_core as hc
from homog_core.io.documents import Document, from_json
from tests.core.transport.grains.beds import reference_solutes
from tests.support import TESTS, reference

TCE = hc.Solute(
    name="TCE",
    feed="100 µg/L",
    isotherm=hc.Freundlich("5026 (µg/g)(L/µg)^(1/n)", exponent=0.43),
    diffusivity="8.5e-10 m2/s",
    molar_mass="131.4 g/mol",
    chemical_class="halogenated alkene",
)
DCE = replace(
    TCE, name="DCE", feed="500 µg/L", isotherm=hc.Freundlich("700 (µg/g)(L/µg)^(1/n)", 0.55), molar_mass=0.097
)
GRAINS = {"grain_density": "0.803 g/mL", "grain_porosity": 0.641}
PLANT = {"thickness": "1.67 m", "mesh": "12x40", "phi": 0.44, "velocity": "10 m/h", **GRAINS}
FIXED = {"thickness": 1, "grain_diameter": 1e-3, "phi": 0.4, "velocity": "10 m/h", "diffusivity": 6e-10}
FIXED |= {"capacity": "20 mg/g", "grain_density": 800, "feed": "50 mg/L"}


def contactor(*solutes, **changes):
    return hc.packed_bed(**PLANT | {"solutes": list(solutes or [TCE])} | changes)


def layered():
    solute = replace(
        TCE,
        feed=([0, "200 days", "200 days"], ["100 µg/L", "100 µg/L", "40 µg/L"]),
        isotherm=[hc.Langmuir("10 mg/g", "30 L/mg"), TCE.isotherm],
        film_coefficient=["20 µm/s", "35 µm/s"],
        target="5 µg/L",
    )
    grains = {"grain_density": ["1.1 g/mL", "0.803 g/mL"], "grain_porosity": [0.3, 0.641]}
    return contactor(solute, thickness=["0.3 m", "0.5 m"], name="Resin over carbon", **grains)


def test_two_solutes_that_compete_agree_with_epas_program():
    case = reference("freundlich_beds")[2]
    names = "thickness", "grain_diameter", "phi", "velocity", "grain_porosity", "grain_density"
    bed = hc.packed_bed(solutes=reference_solutes(case), **{name: case[name] for name in names})
    life = hc.breakthrough(bed, times=np.linspace(0, case["end_s"], 41), dispersion=0)
    curves = np.array([each.C_out for each in life.solutes.values()])
    assert np.abs(curves - case["C_out_at_41_even_times"]).max() < 5e-3
    assert life.solutes["strong"].concentration_kg_m3 == pytest.approx(3e-4 * curves[1])
    assert (life.limiting_solute, life.C_out.tolist()) == ("weak", curves[0].tolist())
    assert (
        min(curves.min(), *(min(each.C.min(), each.loading_kg_kg.min()) for each in life.solutes.values()))
        >= 0
    )


def test_the_life_and_the_carbon_use_follow_from_the_curve():
    life = hc.breakthrough(contactor(), threshold="5 µg/L")
    held = 0.44 + 0.56 * (0.641 + 803 * 5026e-6 * 100**0.43 / 1e-4)
    assert life.stoichiometric_bed_volumes == pytest.approx(held)
    assert np.trapezoid(1 - life.C_out, life.bed_volumes) == pytest.approx(held, rel=1e-3)
    assert np.interp(life.breakthrough_days, life.times_days, life.C_out) == pytest.approx(0.05, abs=5e-4)
    assert life.breakthrough_days == pytest.approx(life.breakthrough_bed_volumes * 0.167 / 24)
    assert life.carbon_use_kg_m3 == pytest.approx(0.56 * 803 / life.breakthrough_bed_volumes)
    assert life.mass_balance_error < 1e-10
    used = np.trapezoid(life.loading, life.depth_m) / 1.67
    assert used == pytest.approx(life.breakthrough_bed_volumes / held, abs=5e-3)


def test_a_tenth_of_the_feed_lasts_as_freundlichs_isotherm_says_and_not_ten_times_as_long():
    lives = [hc.breakthrough(contactor(replace(TCE, feed=feed))) for feed in ("100 µg/L", "10 µg/L")]
    assert lives[1].breakthrough_days / lives[0].breakthrough_days == pytest.approx(10**0.57, rel=2e-3)


def test_the_profiles_hold_what_has_been_fed_less_what_has_left():
    life = hc.breakthrough(contactor(DCE, TCE, thickness=0.6))
    row = np.searchsorted(life.profile_times_s, 0.4 * life.times_s[-1])
    past = life.times_s <= life.profile_times_s[row]
    for each in life.solutes.values():
        kept = (
            np.trapezoid((each.feed_kg_m3 - each.concentration_kg_m3)[past][1:], life.times_s[past][1:]) / 360
        )
        kept += each.feed_kg_m3[1] * life.times_s[1] / 360
        assert 0.56 * 803 * np.trapezoid(each.loading_kg_kg[row], life.depth_m) == pytest.approx(
            kept, rel=5e-3
        )


def test_what_was_not_given_is_listed_with_its_value():
    solute = replace(TCE, diffusivity=None, molar_volume="98.1 cm3/mol")
    said = " ".join(hc.breakthrough(contactor(solute, viscosity="1 cP")).assumptions)
    diffusivity = 13.26e-9 / 98.1**0.589
    surface = 5 * 0.641 * diffusivity * 1e-4 / (803 * 5026e-6 * 100**0.43)
    assert f"diffusivity is {diffusivity:.2g} m²/s, by Hayduk" in said
    assert f"surface diffusivity is {surface:.2g} m²/s" in said
    assert "Wilson" in said
    assert "Ruthven" in said
    given = replace(TCE, film_coefficient=3e-5, pore_diffusivity=8e-10, surface_diffusivity=0)
    assert hc.breakthrough(contactor(given, thickness=0.5), dispersion=0).assumptions == ()


def test_fouling_shortens_a_life_that_is_otherwise_called_an_upper_bound():
    clean, fouled = (hc.breakthrough(contactor(fouling=water)) for water in (None, "Rhine"))
    assert 3 < clean.breakthrough_days / fouled.breakthrough_days < 6
    assert "upper bound" in clean.warnings[0]
    assert not fouled.warnings
    assert "Rhine" in fouled.assumptions[-1]


def test_a_target_is_the_calls_or_else_the_solutes_or_else_the_beds():
    bed = contactor(replace(DCE, target="70 µg/L"), TCE, threshold="5 µg/L", thickness=0.4)

    def targets(design, **options):
        return [each.target_kg_m3 for each in hc.breakthrough(design, **options).solutes.values()]

    assert targets(bed) == pytest.approx([7e-5, 5e-6])
    assert targets(bed, threshold="20 %") == pytest.approx([1e-4, 2e-5])
    assert targets(bed, threshold=9 * pint.UnitRegistry()("ug/L")) == pytest.approx([9e-6, 9e-6])
    assert targets(bed.with_parameters(threshold=0.5)) == pytest.approx([7e-5, 5e-5])


def test_a_target_that_is_never_reached_gives_an_endless_life():
    life = hc.breakthrough(contactor(), threshold="1 mg/L")
    assert (life.breakthrough_days, life.carbon_use_kg_m3, life.limiting_solute) == (math.inf, 0, None)
    assert "never reaches 1 mg/L" in life.warnings[-1]
    with pytest.raises(hc.DesignError, match="no vessel is changed out"):
        _ = life.lead_and_lag


def test_the_life_does_not_depend_on_the_times_that_are_asked_for():
    whole, early = hc.breakthrough(contactor()), hc.breakthrough(contactor(), times=["30 days", 0, "1 h"])
    assert early.times_days == pytest.approx([30, 0, 1 / 24])
    assert early.breakthrough_days == pytest.approx(whole.breakthrough_days, rel=1e-4)


def test_lead_and_lag_use_a_vessel_to_the_full_and_survive_pickling():
    life = pickle.loads(pickle.dumps(hc.breakthrough(contactor(thickness=0.8), threshold="5 µg/L")))
    pair = life.lead_and_lag
    assert pair.bed_volumes == pytest.approx(life.stoichiometric_bed_volumes, rel=5e-3)
    assert pair.gain == pytest.approx(life.carbon_use_kg_m3 / pair.carbon_use_kg_m3, rel=1e-3)


def test_a_clean_bed_is_rated_by_its_given_films():
    plug_flow = 6 * 0.56 / 8.5e-4 * (20e-6 * 0.3 + 35e-6 * 0.5) * 360
    assert hc.rate(layered()).log_reduction == pytest.approx(plug_flow / math.log(10), rel=0.03)


def test_a_design_keeps_its_solutes_as_they_were_typed():
    design = layered()
    sample = (TESTS / "samples" / "design-v3-solutes.json").read_bytes()
    written = from_json(Document(design=design).to_json().encode()).design
    for copy in from_json(sample).design, written, eval(design.kind.python_call()).changed(name=design.name):
        assert {copy} == {design}
        assert copy.kind.stored() == design.kind.stored()


def test_sweeps_and_the_optimiser_take_a_bed_with_solutes():
    deeper = hc.sweep(layered(), thickness=[0.8, 1.6]).breakthrough_time_s
    assert deeper[0] == pytest.approx(hc.breakthrough(layered()).breakthrough_time_s)
    assert deeper[1] > 2 * deeper[0]
    best = hc.optimise(
        contactor(), objective="pressure_drop", thickness=(0.5, 3), min_breakthrough_time="500 days"
    )
    assert hc.breakthrough(best.design).breakthrough_days == pytest.approx(500, rel=2e-3)


def test_a_bed_of_fixed_capacity_takes_times_and_a_target_too():
    usual = hc.breakthrough(hc.packed_bed(**FIXED))
    times = [usual.breakthrough_time_s, 1e9]
    asked = hc.breakthrough(hc.packed_bed(**FIXED), threshold="5 mg/L", times=times)
    assert asked.breakthrough_time_s == pytest.approx(usual.breakthrough_time_s)
    assert asked.C_out == pytest.approx([0.1, 1], abs=1e-3)
    assert usual.carbon_use_kg_m3 == pytest.approx(480 / usual.breakthrough_bed_volumes)


def test_a_bare_freundlich_constant_is_read_in_si_with_a_warning():
    solute = replace(TCE, isotherm=hc.Freundlich(float(TCE.isotherm.K), 0.43))
    assert "5026 (µg/g)(L/µg)^(1/n)" in hc.breakthrough(contactor(solute)).warnings[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: contactor(solutes=[]), "1 to 10"),
        (lambda: contactor(*(replace(TCE, name=str(n)) for n in range(11))), "1 to 10"),
        (lambda: contactor(TCE, TCE), "Two solutes are called 'TCE'"),
        (lambda: contactor("TCE"), "must be a Solute"),
        (lambda: contactor(grain_porosity=None), "needs the grain_porosity"),
        (lambda: contactor(grain_density=[800, 900]), "2 values, but thickness has 1"),
        (lambda: contactor(replace(TCE, isotherm=[TCE.isotherm] * 2)), "lists 2 layers"),
        (lambda: contactor(feed="1 mg/L"), "Each Solute has its own feed"),
        (lambda: contactor(diffusivity=1e-9), "takes no diffusivity"),
        (lambda: contactor(replace(TCE, diffusivity=None)), "needs its diffusivity"),
        (lambda: contactor(replace(TCE, pore_diffusivity=0)), "nothing enters the grains"),
        (lambda: contactor(TCE, replace(DCE, molar_mass=None)), "molar_mass"),
        (lambda: contactor(TCE, replace(DCE, isotherm=hc.Langmuir(0.1, 1e3))), "no rule for how"),
        (lambda: contactor(fouling="rhine"), "'Rhine'"),
        (lambda: contactor(replace(TCE, chemical_class=None), fouling="Rhine"), "chemical_class"),
        (lambda: contactor(fouling="Rhine", fluid="air"), "beds in water"),
        (lambda: hc.packed_bed(**FIXED, fouling="Rhine"), "takes no fouling"),
        (lambda: hc.packed_bed(**FIXED | {"grain_density": [800]}), "Only a bed with solutes"),
        (lambda: hc.breakthrough(contactor(), capacity="20 mg/g"), "takes no capacity"),
        (lambda: hc.breakthrough(contactor(), threshold=5e-6), "Give a concentration with its unit"),
        (lambda: hc.breakthrough(contactor(), threshold="5 ppb"), "ambiguous"),
        (lambda: hc.breakthrough(contactor(), threshold="1 pg/L"), "at least 1e-06"),
        (lambda: hc.breakthrough(contactor(), times=[-1, 5]), "from the start of the feed"),
        (lambda: hc.breakthrough(contactor(), times=[]), "has 0 values"),
        (lambda: hc.breakthrough(hc.packed_bed(**FIXED), threshold="60 mg/L"), "at most 0.99"),
        (lambda: hc.breakthrough(hc.packed_bed(**FIXED)).lead_and_lag, "isotherms"),
    ],
)
def test_an_impossible_bed_is_refused_with_its_cause(call, message):
    with pytest.raises(hc.DesignError, match=message):
        call()
