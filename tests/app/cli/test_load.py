import pytest

import homog_core as hc
from homog_core.io.documents import Document
from tests.app.cli.test_commands import answer, empty_folder, run  # noqa: F401

GEOMETRY = "--R 0.25 --a 1.5"
LOADED = hc.compress(hc.Medium(R=0.25, a=1.5, depth=2), compliance=0.005, preload=0.05)


@pytest.mark.parametrize("softness", ["--stiffness 1000", "--compliance 0.005"])
def test_solve_gives_the_loaded_filter_in_the_unloaded_units(softness):
    found = answer(f"solve {GEOMETRY} --Pe 5 --depth 2 --preload 0.05 {softness}")
    exact = hc.solve_filter(LOADED.medium, Pe=5 * LOADED.length, gamma=LOADED.length**2)
    assert found["pressure_drop"] == pytest.approx(LOADED.pressure_drop, rel=1e-4)
    assert (found["C_out"], found["loaded_length"]) == pytest.approx((exact.C_out, LOADED.length))


def test_with_scales_the_flags_take_units():
    scales = "--length 2mm --cell-height 20um --velocity 2um/s --adsorption 5nm/s --diffusivity 1e-9m2/s"
    found = answer(f"solve {GEOMETRY} {scales} --viscosity 1cP --depth 40um --stiffness 2Pa --preload 0.1Pa")
    assert found["pressure_drop_Pa"] == pytest.approx(2 * (LOADED.strain[-1] - 0.05), rel=1e-4)


def test_clogging_starts_from_the_loaded_filter():
    found = answer(f"clogging {GEOMETRY} --Pe 5 --depth 2 --preload 0.05 --stiffness 1000")
    exact = hc.solve_filter(LOADED.medium, Pe=5 * LOADED.length, gamma=LOADED.length**2)
    assert found["first_C_out"] == pytest.approx(exact.C_out, rel=1e-3)


def test_the_optimiser_keeps_the_depth(tmp_path):
    file = tmp_path / "chip.json"
    file.write_text(Document(design=hc.Design(R=0.25, a=1, depth=0.3)).to_json())
    assert run(f"optimise {file.name} --knots 1 --min-gap 0.2 -o best.json").exit_code == 0
    assert hc.read_design(tmp_path / "best.json").depth == 0.3


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("optimise --stiffness 1e4", "cannot take a compressible"),
        ("sweep --vary Pe=1,2 --stiffness 1e4", "cannot take a compressible"),
        ("solve --stiffness 1", "obstacles meet"),
        ("solve --preload 0.1", "Give it a stiffness"),
        ("solve --stiffness 2kPa", "Without physical scales"),
        ("solve --stiffness 1e4 --compliance 1", "--stiffness or --compliance"),
        ("solve --lattice spheres --phi 0.7 --a 1 --depth 1", "spheres have none"),
        ("check --lattice spheres --phi 0.7 --a 1", "two-dimensional"),
        ("cell --lattice spheres --phi 0.7 --a 1 --solve", "three-dimensional"),
        ("cell --phi 0.7 --a 1 --depth 1 --solve", "cannot take a depth"),
    ],
)
def test_what_does_not_apply_says_so(command, words):
    result = run(command)
    assert result.exit_code == 2
    assert words in result.stderr
