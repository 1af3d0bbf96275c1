"""`homog sweep` and `homog optimise`, of mats, beds and chips."""

import csv
import io
import json

import pytest

import homog_core as hc
from tests.app.cli.test_rate import MAT, answer, empty_folder, run  # noqa: F401

CHIP = "--thickness 5mm --pillar-diameter 20um --pitch 40um --velocity 1mm/s --diffusivity 6e-11m2/s"


def rows(words):
    return list(csv.DictReader(io.StringIO(run(words).stdout)))


def test_a_mat_is_swept_in_its_makers_units_and_its_drop_follows_davies():
    found = rows(f"sweep {MAT} --vary fibre-diameter=5:20um:3:log --vary phi=0.9,1.2")
    assert [row["feasible"] for row in found] == ["true", "false"] * 3
    drops = [float(row["pressure_drop_Pa"]) for row in found[::2]]
    assert drops == pytest.approx([4 * 19.342, 19.342, 19.342 / 4], rel=1e-4)


def test_a_sweep_gives_a_life_that_falls_in_step_with_the_feed():
    lives = [
        float(
            rows(f"sweep {MAT} --vary velocity=10cm/s --feed {feed} --final-pressure-drop 50Pa")[0]["life_s"]
        )
        for feed in ("1mg/m3", "4mg/m3")
    ]
    assert lives[0] == pytest.approx(4 * lives[1], rel=1e-6)


def test_a_saved_chip_is_swept_by_its_own_parameters_or_as_a_lattice():
    drop = answer(f"{CHIP} --save chip.json")["pressure_drop_Pa"]
    own = rows("sweep chip.json --vary velocity=1:2mm/s:2")
    lattice = rows(f"sweep chip.json --vary Pe={2 * 5e-6 / 6e-11}")
    assert float(own[1]["pressure_drop_Pa"]) == pytest.approx(2 * drop)
    assert float(lattice[0]["pressure_drop_Pa"]) == pytest.approx(2 * drop)
    assert "with a unit" in run("optimise chip.json --max-pressure-drop 300 --knots 1").stderr


def test_the_best_bed_is_saved_with_the_numbers_that_were_printed():
    words = "optimise --example sand --max-pressure-drop 0.5mH2O --vary grain-diameter=0.3:2mm -o best.json"
    best = json.loads(run(f"{words} --json").stdout)["rows"][0]
    assert best["pressure_drop_Pa"] == pytest.approx(4903.3, rel=1e-4)
    assert hc.rate(hc.read_design("best.json")).penetration == best["penetration"]


def test_each_layer_has_its_own_mesh_and_basis_weight():
    bed = "--thickness 0.5m --thickness 0.3m --phi 0.4 --velocity 5m/h --particle-diameter 5um"
    by_mesh = answer(f"{bed} --mesh 8x16 --mesh 20x50")
    by_size = answer(f"{bed} --grain-diameter 1.66877mm --grain-diameter 0.504975mm")
    assert by_mesh["pressure_drop_Pa"] == pytest.approx(by_size["pressure_drop_Pa"], rel=1e-5)
    mat = "--thickness 1mm --thickness 1mm --fibre-diameter 5um --velocity 1cm/s"
    by_weight = answer(f"{mat} --basis-weight 50gsm --basis-weight 100gsm --fibre-density 1g/cm3")
    assert by_weight["penetration"] == pytest.approx(answer(f"{mat} --phi 0.95 --phi 0.9")["penetration"])


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (f"sweep {MAT} --vary velocity=1,2", "has no unit"),
        (f"sweep {MAT} --vary Pe=1,2", "An argument of fibre_mat"),
        (f"sweep {MAT} --vary phi=0.8,0.9 --Pe 5", "--Pe is for a lattice"),
        (f"optimise {MAT} --vary thickness=1mm", "NAME=FROM:TO"),
        (f"optimise {MAT} --min-gap 0.1", "--min-gap is for a lattice"),
        (f"optimise {MAT} --knots 3", "--knots is for a lattice"),
        (f"optimise {MAT} --max-pressure-drop 100", "has no unit"),
        ("optimise --phi 0.8 --a 1 --min-class N95", "--fibre-diameter"),
        ("sweep --vary Pe=1,2 --final-pressure-drop 1kPa", "--fibre-diameter"),
    ],
)
def test_a_flag_of_the_other_kind_or_with_no_unit_is_refused(words, says):
    result = run(words)
    assert (result.exit_code, says in result.stderr) == (2, True), result.stderr
