import math
import re

import pytest

import homog_core as hc
from tests.app.cli.test_commands import COMMANDS, WATER, answer, empty_folder, run  # noqa: F401
from tests.core.io.workbooks import TABLES


def test_no_flag_reads_its_real_number_past_the_one_parser():
    helps = {command: run(f"{command} --help").stdout for command in COMMANDS}
    assert "--Pe" in helps["solve"]
    assert [command for command in helps if re.search(r"FLOAT|<float", helps[command])] == []


@pytest.mark.parametrize(
    ("command", "typed", "plain"),
    [
        ("solve --Pe", "2,5", "2.5"),
        ("solve --a 1 --phi", "80 %", "0.8"),
        ("solve --gamma", "1½", "1.5"),
        ("solve --along", "3,0", "3"),
        ("cell --a 1 --circle", "0,25", "0.25"),
        ("cell --a 1 --ellipse", "0,3; 0,1; 30", "0.3,0.1,30"),
        ("cell --a 1 --polygon", "0 0; 0,3 0; 0 0,3", "0,0 0.3,0 0,0.3"),
        ("sheet --resolution 0.5 --from", "left 0,1 0,3", "left,0.1,0.3"),
    ],
)
def test_a_number_typed_another_way_gives_the_same_result(command, typed, plain):
    assert answer(command, typed) == answer(command, plain)


def test_a_sweep_takes_decimal_commas():
    plain = run("sweep --vary Pe=0.5,1.5").stdout
    assert plain.count("\n") == 3
    assert run("sweep --vary Pe=0,5;1,5").stdout == run("sweep --vary Pe=0,5:1,5:2").stdout == plain


def test_a_number_with_two_readings_is_refused():
    result = run("solve --Pe 2,500")
    assert result.exit_code == 2
    assert "ambiguous" in result.stderr


@pytest.mark.parametrize("name", ["porosity-only.csv", "slices.csv"])
@pytest.mark.parametrize("size", ["--a 1", "--R 0.2", "--a 1.2 --a-gradient 0.2"])
def test_a_profile_of_porosity_alone_takes_its_size_from_a_flag(name, size):
    expected = answer(f"solve --phi 0.85 --phi-gradient -0.1 {size}")["C_out"]
    assert answer(f"solve {size}", TABLES / name)["C_out"] == pytest.approx(expected, rel=1e-6)
    refused = run("solve", TABLES / name)
    assert refused.exit_code == 2
    assert "--a and --R" in refused.stderr


UNIFORM = f"optimise {WATER} --knots 1 --a-range 1"


@pytest.mark.parametrize("surface", ["6e4 m2/m3", "60 /mm", "120 m²/m²"])
def test_a_surface_with_a_unit_bounds_the_wall_area(surface):
    # A circle in each 20 µm square has 2πR/h² of wall per volume, and the filter is 2 mm deep.
    best = answer(f"{UNIFORM} --R-range 2:9um --max-surface", surface)["design"]["design"]["R"]
    R = best["mid"] if "mid" in best else best["values"][0]
    assert 2 * math.pi * R / 20e-6 == pytest.approx(6e4, rel=1e-3)


def test_a_lifetime_with_a_unit_needs_the_deposit():
    assert "needs the deposit" in run(f"{UNIFORM} --min-lifetime 1d").stderr
    # τ = kχt/h is 50 nm/s × 1e-3 × 86,400 s / 20 µm.
    result = run(f"{UNIFORM} --min-lifetime 1d --deposit 1e-3 --json")
    assert "1 days (0.216 dimensionless)" in result.stderr
    assert float(re.search(r'"lifetime_s": ([\d.]+)', result.stdout)[1]) == pytest.approx(86400, rel=1e-2)


FAST = "--phi 0.8 --a 1 --Pe 2e3 --gamma inf --inlet flux --epsilon 0.05"


def test_the_fast_flow_flags_choose_the_model():
    expected = hc.solve_filter(hc.Medium(phi=0.8, a=1), Pe=2e3, gamma=math.inf, inlet="flux", epsilon=0.05)
    found = answer(f"solve {FAST}")
    assert (found["log_reduction"], found["gamma"], found["model"]) == (
        expected.log_reduction,
        "inf",
        "fast flow",
    )
    assert [answer(f"solve {WATER} {flag}")["model"] for flag in ("", "--fast-flow")] == [
        "paper",
        "fast flow",
    ]
    assert answer(f"solve {WATER} --fast-flow --adsorption", "perfect sink")["gamma"] == "inf"
    assert "--fast-flow instead" in run(f"solve {WATER} --epsilon 0.1").stderr
    assert "paper's model" in run("sheet --epsilon 0.1").stderr
    assert run(f"sweep {FAST} --vary epsilon=0.02,0.05").stdout.count("true") == 2


def test_a_removal_short_of_all_is_never_printed_as_1():
    assert not re.search(r"Fraction removed +1\s", run("solve --Pe 1 --gamma 5000 --inlet flux").stdout)


def test_a_cell_in_flow_gives_its_dispersion():
    expected = hc.properties(R=0.25, a=1, cell_peclet=100).D11
    assert answer("cell --R 0.25 --a 1 --cell-peclet 100")["D11"] == pytest.approx(expected, rel=1e-12)
