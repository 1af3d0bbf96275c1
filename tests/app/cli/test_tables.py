"""The flags that say how a table is read."""

import json
import shlex

import pytest
from typer.testing import CliRunner

from homog_app.cli import app

CURVE = "2,0.01\n2.7,0.09\n3.3,0.26\n4,0.55\n4.7,0.78\n5.3,0.90\n6,0.96\n6.7,0.99"
# By command: a table under known headings, the same as a stranger writes it, and the flags for that one.
COMMANDS = {
    "fit table.csv --length 30cm --velocity 0.5mm/s": (
        "t (min),C\n" + CURVE,
        "Gizmo,1,2\nu,v\n" + CURVE + "\n1,1",
        "--heading-row 2 --columns 'time (min)=u,curve=2' --skip-rows 11",
    ),
    "rate --example sand --layers table.csv": (
        "Thickness (m),Porosity,Diameter (mm)\n0.5,0.5,1\n0.2,0.4,0.6",
        "Depth (m),Porosity,Fineness (mm)\n0.5,0.5,1\n0.2,0.4,0.6",
        "--columns thickness=Depth,diameter=3",
    ),
    "solve --profile table.csv": (
        "x,phi,a\n0,0.8,1\n1,0.7,1.2",
        "x,v,w\n0,0.3,1\n0,0.8,1\n1,0.7,1.2",
        "--columns phi=v,a=w --skip-rows 2",
    ),
    "transient --times 0.5 --feed table.csv": (
        "t,C\n0,0\n1,1",
        "t,u,v\n0,3,0\n1,4,1",
        "--feed-columns feed=v",
    ),
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, table):
        (tmp_path / "table.csv").write_text(table)
        return CliRunner().invoke(app, [*shlex.split(words), "--json"], catch_exceptions=False)

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_flags_settle_what_a_table_leaves_open(run, command):
    known, strange, flags = COMMANDS[command]
    refused = run(command, strange)
    assert (refused.exit_code, "columns=" in refused.stderr) == (2, False)
    expected, found = (
        json.loads(run(*each).stdout) for each in [(command, known), (f"{command} {flags}", strange)]
    )
    assert found | {"notes": None} == expected | {"notes": None}


def test_an_example_lends_nothing_to_a_table_of_layers(run):
    table = "Thickness (mm),Porosity\n0.3,0.9\n0.2,0.92"
    assert "gives no diameter" in run("rate --example mask --layers table.csv", table).stderr
    assert run("rate --example mask --layers table.csv --fibre-diameter 5um", table).exit_code == 0
