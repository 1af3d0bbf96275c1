"""`homog rate` and `homog fit` for a bed with solutes."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app

BED = "--thickness 0.5m --velocity 10m/h --mesh 12x40 --phi 0.42 --grain-density 0.8g/mL --grain-porosity 0.6"
PFOA = "name=PFOA; feed=70 ng/L; diffusivity=5e-10 m2/s"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(words):
    return CliRunner().invoke(app, shlex.split(words), catch_exceptions=False)


def answer(words):
    return json.loads(run(f"{words} --json").stdout)


def test_each_repeated_flag_is_a_solute_whose_constants_choose_its_isotherm():
    other = (
        "name=dye; feed=1 mg/L; capacity=100 mg/g; affinity=3 L/mg; diffusivity=5e-10 m2/s; target=0,2 mg/L"
    )
    found = answer(f"rate {BED} --solutes '{PFOA}; K=90 L/g' --solutes '{other}' --lead-lag --save bed.json")
    design = hc.read_design("bed.json")
    assert [each.isotherm for each in design.bed.solutes] == [hc.Henry(90), hc.Langmuir(0.1, 3000)]
    life = hc.breakthrough(design)
    assert found["breakthrough_days_of_dye"] == life.solutes["dye"].breakthrough_days
    assert (found["limiting_solute"], found["assumptions"]) == (life.limiting_solute, list(life.assumptions))
    assert found["lead_lag_gain"] > 1


def test_a_pilots_table_gives_its_constants_and_the_plants_design():
    run(f"rate {BED} --solutes '{PFOA}; K=90 L/g' --save true.json")
    run(f"rate {BED} --solutes '{PFOA}; K=5 L/g' --save guess.json")
    days = np.linspace(0, 200, 15)
    outlet = 70 * hc.breakthrough(hc.read_design("true.json"), times=86400 * days).C_out
    Path("pilot.csv").write_text(
        "day,influent,effluent\n" + "".join(f"{t},70,{c}\n" for t, c in zip(days, outlet, strict=True))
    )
    assert '--unit "µg/L"' in run("fit pilot.csv --bed guess.json").stderr
    found = answer(
        "fit pilot.csv --bed guess.json --unit ng/L --predict-length 2m --threshold 4ng/L --save plant.json"
    )
    assert (found["K"], found["pore_diffusivity"] * 1e10) == pytest.approx((90, 5), rel=5e-3)
    expected = answer("rate true.json --thickness 2m --target 4ng/L")["carbon_use_kg_m3"]
    assert found["carbon_use_kg_m3"] == pytest.approx(expected, rel=5e-3)
    assert answer("rate plant.json")["carbon_use_kg_m3"] == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"rate {BED} --solutes '{PFOA}'", "constants of one isotherm"),
        (f"rate {BED} --solutes '{PFOA}; K=5026; exponent=0.4'", "units of both"),
        (f"rate {BED} --solutes '{PFOA}; K=5026 (ug/g)(L/ug)^(1/n)'", "needs its exponent"),
        (f"rate {BED} --solutes '{PFOA}; K=9 L/g; K=8 L/g'", "each name once"),
        ("rate --example carbon --lead-lag", "needs a bed with --solutes"),
        ("fit pilot.csv --scaling constant", "needs --bed"),
        ("fit pilot.csv --bed bed.json --pulse 2h", "--pulse is for a column's fit"),
    ],
)
def test_flags_that_cannot_be_used_are_refused(words, message):
    refused = run(words)
    assert refused.exit_code == 2
    assert message in refused.stderr
