import pytest

from tests.app.cli.test_commands import WATER, answer, run, table
from tests.support import reference


def test_check_gives_the_reference_and_the_error_of_the_model():
    found, case = answer("check --cells 5"), reference("pore_scale")[0]
    for name in "epsilon", "C_out", "pressure_drop":
        assert found[name] == pytest.approx(case[name], rel=1e-5)
    assert found["C_out_error"] == pytest.approx(answer("solve")["C_out"] / case["C_out"] - 1, rel=1e-2)


def test_check_lists_a_series_of_sizes_or_the_cell_averages():
    assert [row["cells"] for row in table("check --cells 4 --convergence")] == ["2", "4"]
    rows = table("check --cells 3 --averages --lattice staggered")
    assert [float(row["x"]) for row in rows] == pytest.approx([1 / 6, 1 / 2, 5 / 6], abs=0.01)


def test_real_cells_keep_the_groups_of_one_cell():
    found = answer(f"check {WATER} --cells 2 --real-cells")
    assert (found["Pe"] * found["epsilon"], found["gamma"] * found["epsilon"] ** 2) == pytest.approx(
        (0.04, 1e-3)
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--cells 1001", "1 to 1000"),
        ("--real-cells", "physical scales"),
        ("--averages --convergence", "not both"),
    ],
)
def test_check_refuses_bad_flags(flags, words):
    result = run(f"check {flags}")
    assert result.exit_code == 2
    assert words in result.stderr
