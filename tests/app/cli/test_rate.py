"""`homog rate`."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app

MAT = "--thickness 0.5mm --fibre-diameter 10um --phi 0.9 --velocity 10cm/s"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(words):
    return CliRunner().invoke(app, words.split(), catch_exceptions=False)


def answer(words):
    return json.loads(run(f"rate {words} --json").stdout)


def test_a_mat_is_rated_as_in_the_reference_saved_and_changed():
    found = answer(f"{MAT} --save mat.json")
    assert (found["log_reduction"], found["pressure_drop_Pa"]) == pytest.approx((0.023679, 19.342), rel=1e-4)
    assert answer("mat.json --velocity 5cm/s")["pressure_drop_Pa"] == pytest.approx(19.342 / 2, rel=1e-4)
    refused = run("solve mat.json")
    assert (refused.exit_code, "homog rate" in refused.stderr) == (2, True)


def test_layers_come_from_repeated_flags_or_from_a_table(tmp_path):
    (tmp_path / "layers.csv").write_text("thickness (mm),diameter (um)\n0.5,10\n0.1,2")
    repeated = answer(f"{MAT} --thickness 0.1mm --fibre-diameter 2um")
    assert repeated["pressure_drop_Pa"] == pytest.approx(19.342 * 6, rel=1e-4)
    tabled = answer("--kind mat --layers layers.csv --phi 0.9 --velocity 10cm/s")
    assert tabled["penetration"] == pytest.approx(repeated["penetration"])


def test_a_beds_curve_crosses_its_threshold_when_the_summary_says():
    days = answer("--example carbon --threshold 0.5")["breakthrough_days"]
    rows = answer("--example carbon --curve")["rows"]
    curve = [[row[key] for row in rows] for key in ("time_days", "C_out")]
    assert np.interp(days, *curve) == pytest.approx(0.5, abs=1e-3)


def test_a_chip_is_saved_as_a_design_that_the_other_commands_take():
    found = answer("--example chip --pitch 30um --save chip.json")
    assert hc.solve_filter(hc.read_design("chip.json")).C_out == pytest.approx(found["penetration"])


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ("", "--fibre-diameter"),
        (f"{MAT} --capacity 2mg/g", "takes no --capacity"),
        (f"{MAT} --particle-diameter 100", "has no unit"),
        ("--pillar-diameter 20um", "needs --thickness"),
        ("--example chip --curve", "no such curve"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(words, says):
    result = run(f"rate {words}")
    assert (result.exit_code, says in result.stderr) == (2, True)
