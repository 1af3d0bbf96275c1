import math
import subprocess
import sys
from dataclasses import asdict, replace

import pytest

import homog_core as hc
from homog_core.physical.scales import EXAMPLES, FIELDS

CHIP = hc.Scales(
    length="2 mm",
    cell_height="20 µm",
    velocity="0,5 mm/s",
    diffusivity="1e-9 m2/s",
    adsorption="1 µm/s",
    viscosity="1 cP",
    density="1 g/mL",
)
UNIFORM = hc.Medium(phi=0.8, a=1)


def by_symbol(assumptions):
    return {assumption.symbol: assumption for assumption in assumptions}


def test_the_groups_and_conversions_match_a_worked_case():
    assert (CHIP.epsilon, CHIP.Pe, CHIP.gamma, CHIP.reynolds) == pytest.approx((0.01, 1000, 200, 0.01))
    assert (CHIP.time_s(1), CHIP.pressure_Pa(1)) == pytest.approx((4000, 2.5))
    assert CHIP.permeability_darcy(0.01) == pytest.approx(4 / 0.9869233)


def test_the_pressure_drop_in_pascals_obeys_darcys_law():
    drop = CHIP.pressure_Pa(hc.solve_filter(UNIFORM, Pe=CHIP.Pe, gamma=CHIP.gamma).pressure_drop)
    permeability = CHIP.permeability_m2(hc.properties(phi=0.8, a=1).K11)
    assert permeability / 1e-3 * drop / 2e-3 == pytest.approx(0.5e-3)


def test_scales_from_numbers_equal_those_from_text():
    assert hc.Scales(**asdict(CHIP)) == CHIP


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("value", [-1, "2 K", "3", float("nan"), 1e300, True, [1]])
def test_a_bad_scale_names_its_field(name, value):
    with pytest.raises(hc.DesignError) as caught:
        replace(CHIP, **{name: value})
    assert caught.value.quantity == name


def test_still_fluid_and_inert_walls_are_allowed_but_no_length_is_not():
    still = replace(CHIP, velocity=0, adsorption="0 m/s")
    assert (still.Pe, still.gamma) == (0, 0)
    with pytest.raises(hc.DesignError, match="above 0"):
        replace(CHIP, length=0)


def test_scales_from_numbers_do_not_load_pint():
    code = "import sys, homog_core.physical.scales as s; assert s.EXAMPLES and 'pint' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(("index", "broken"), [(0, set()), (1, {"εPe"}), (2, {"εPe", "ε²γ"})])
def test_each_example_solves_and_breaks_what_it_says(index, broken):
    _, _, geometry, scales = EXAMPLES[index]
    medium = hc.Medium(**{name: hc.Linear(*line) for name, line in geometry.items()})
    assert {found.symbol for found in hc.check_assumptions(medium, scales=scales) if found.broken} == broken
    assert 0.01 < hc.solve_filter(medium, Pe=scales.Pe, gamma=scales.gamma).C_out < 0.9


def test_a_broken_assumption_says_by_how_much_and_what_it_spoils():
    found = by_symbol(hc.check_assumptions(UNIFORM, scales=CHIP))
    values = {symbol: assumption.value for symbol, assumption in found.items()}
    assert values == pytest.approx({"ε": 0.01, "εa": 0.01, "εPe": 10, "ε²γ": 0.02, "Re": 0.01})
    assert "3.33 times the limit" in found["εPe"].message
    assert "removal are only an estimate" in found["εPe"].message


@pytest.mark.parametrize(
    ("index", "own", "verdict"), [(1, "an estimate", "an estimate"), (2, "does not", "not to be")]
)
def test_an_example_doubts_its_removal_as_much_as_its_check_does(index, own, verdict):
    found = by_symbol(hc.check_assumptions(UNIFORM, scales=EXAMPLES[index].scales))
    assert own in EXAMPLES[index].description
    assert verdict in found["εPe"].message


@pytest.mark.parametrize(
    ("cell_Pe", "cell_gamma", "words", "low", "high"),
    [(3, 0.1, "within", 0, 0.03), (3, 1, "an estimate", 0.03, 0.2), (3, 3, "not to be", 0.2, 1)],
)
def test_a_verdict_agrees_with_the_resolved_filter(cell_Pe, cell_gamma, words, low, high):
    medium, rates = hc.Medium(phi=0.95, a=1), {"Pe": 10 * cell_Pe, "gamma": 100 * cell_gamma}
    true, model = hc.solve_pore_scale(medium, cells=10, **rates), hc.solve_filter(medium, **rates)
    assert words in by_symbol(hc.check_assumptions(medium, epsilon=0.1, **rates))["ε²γ"].message
    assert low < abs(math.log(model.C_out) / math.log(true.C_out) - 1) < high


def test_one_thin_layer_of_long_cells_is_noticed():
    a = hc.Piecewise([0, 0.3, 0.3001, 0.3001, 1], [1, 1, 40, 1, 1])
    found = by_symbol(hc.check_assumptions(hc.Medium(R=0.2, a=a), epsilon=0.01))
    assert {symbol: assumption.broken for symbol, assumption in found.items()} == {"ε": False, "εa": True}
    assert found["εa"].value == pytest.approx(0.4)


def test_a_value_on_its_limit_is_within_it():
    assert not any(found.broken for found in hc.check_assumptions(UNIFORM, epsilon=0.1, Pe=30, gamma=10))


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"Pe": 1}, "epsilon"),
        ({"epsilon": -1}, "epsilon"),
        ({"scales": CHIP, "Pe": 1}, "Pe"),
        ({"scales": 1}, "scales"),
    ],
)
def test_missing_or_conflicting_input_is_refused(given, name):
    with pytest.raises(hc.DesignError) as caught:
        hc.check_assumptions(UNIFORM, **given)
    assert caught.value.quantity == name


@pytest.mark.parametrize(("R", "broken"), [(0.25, []), (0.294, ["open diagonals"])])
def test_fast_flow_is_judged_by_its_own_assumptions(R, broken):
    design = hc.Design(R=R, a=0.32, lattice="staggered", Pe=1e5, gamma=float("inf"), epsilon=0.05)
    assert [each.name for each in design.assumptions() if each.broken] == broken
