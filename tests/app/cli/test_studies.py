import csv
import io
import json

import pytest

import homog_core as hc
from homog_core.io.documents import read_document
from homog_core.studies import lattice_grid as sweep
from tests.app.cli.test_commands import WATER, answer, empty_folder, run, table  # noqa: F401

GRID = "sweep --vary phi=0.6:0.95:8 --vary Pe=0.1:10:3:log --vary a-gradient=0,0.2"


def test_a_sweep_lists_every_combination_and_marks_the_impossible():
    rows = list(csv.DictReader(io.StringIO(run(GRID).stdout)))
    assert len({(row["phi"], row["Pe"], row["a_gradient"]) for row in rows}) == len(rows) == 48
    for row in rows:
        if float(row["phi"]) > 0.849:
            assert (row["feasible"], row["C_out"]) == ("false", "")
            continue
        medium = hc.Medium(phi=hc.Linear(float(row["phi"]), -0.3), a=hc.Linear(1, float(row["a_gradient"])))
        single = hc.solve_filter(medium, Pe=float(row["Pe"]), gamma=1)
        assert float(row["C_out"]) == pytest.approx(single.C_out, abs=1e-5)


def test_a_physical_sweep_over_Pe_changes_the_velocity():
    slow, fast = csv.DictReader(io.StringIO(run(f"sweep --vary Pe=4,8 {WATER}").stdout))
    assert float(slow["pressure_drop_Pa"]) == pytest.approx(
        answer(f"solve {WATER}")["pressure_drop_Pa"], rel=1e-5
    )
    assert float(fast["pressure_drop_Pa"]) == pytest.approx(2 * float(slow["pressure_drop_Pa"]), rel=1e-6)


def test_an_interrupted_sweep_resumes_without_solving_a_row_again(tmp_path, monkeypatch):
    monkeypatch.setattr(sweep, "BLOCK", 10)
    whole, solve, counts = run(GRID).stdout, sweep._solve, []

    def interrupted(family):
        counts.append(len(family.conditions.Pe))
        if len(counts) == 3:
            raise KeyboardInterrupt
        return solve(family)

    monkeypatch.setattr(sweep, "_solve", interrupted)
    assert run(GRID, "-o", "out.csv").exit_code == 130
    (partial,) = tmp_path.iterdir()
    partial.write_bytes(partial.read_bytes()[:-7])  # As if the machine stopped in the middle of a row.
    assert "earlier run" not in run(GRID, "--gamma", 2, "-o", "other.csv").stderr
    counts[:] = [0] * 3
    assert "19 of them from an earlier run" in run(GRID, "-o", "out.csv").stderr
    assert sum(counts) == 48 - 19
    assert (tmp_path / "out.csv").read_text() == whole
    assert not partial.exists()


def test_the_best_design_is_written_with_the_best_uniform_one_pinned():
    result = run("optimise --max-pressure-drop 60 --min-gap 0,1 --knots 3 -o best.json --json")
    best, uniform = json.loads(result.stdout)["rows"]
    assert uniform["C_out"] == pytest.approx(0.357293, abs=1e-4)
    assert answer("solve best.json")["C_out"] == best["C_out"] < uniform["C_out"]
    assert "Grading lowers the outlet concentration by 0.9" in result.stderr
    assert read_document("best.json").pins[0].R.mid == pytest.approx(0.236, abs=1e-3)


def test_limits_take_physical_units():
    limits = "--max-pressure-drop 0.5Pa --R-range 2um:0.009mm --a-range 20um --min-gap 2um --knots 1"
    best = answer(f"optimise {WATER} {limits}")
    assert best["rows"][0]["pressure_drop_Pa"] == pytest.approx(0.5, rel=1e-5)
    assert best["design"]["design"]["a"]["mid"] == pytest.approx(1)


def test_a_trade_off_is_printed_for_graded_and_uniform_filters():
    rows = table("optimise --against surface --a-range 1 --knots 1")
    assert [row["filter"] for row in rows] == ["graded"] * 12 + ["uniform"] * 12


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sweep --vary R=0.1,0.2", "must be 'phi' or"),
        ("sweep --vary phi=0.1:0.2", "--vary takes"),
        ("sweep --vary phi=nan", "--vary takes"),
        ("sweep --vary Pe=0:1:5:log", "above 0"),
        ("sweep --vary Pe=1 --vary Pe=2", "twice"),
        ("sweep --vary Pe=1:2:4000 --vary gamma=1:2:4000", "the most is 10,000,000"),
        ("sweep --vary Pe=1 -o nowhere/out.csv", "cannot be written"),
        ("optimise --max-pressure-drop 2Pa", "no physical scales"),
        ("optimise --max-C-out 2Pa", "no unit"),
        ("optimise --max-pressure-drop 1 --knots 1", "the least that can be reached is 4.2011"),
        ("optimise --R 0.2", "--R-range"),
        ("optimise -o nowhere/best.json", "cannot be written"),
    ],
)
def test_bad_input_exits_2_with_its_cause(words, cause):
    result = run(words)
    assert result.exit_code == 2
    assert cause in result.stderr
