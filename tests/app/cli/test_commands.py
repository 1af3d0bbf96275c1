import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app
from homog_core.io.documents import Document
from homog_core.tables import store
from homog_core.tables.three_dimensional.store import PillarTable, SphereTable
from tests.support import ROOT, TESTS

COMMANDS = [command.name for command in app.registered_commands]
WATER = "--fluid water --length 2mm --cell-height 20um --velocity 2um/s --adsorption 50nm/s"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(words, *more):
    return CliRunner().invoke(app, [*words.split(), *map(str, more)], catch_exceptions=False)


def answer(words, *more):
    result = run(words, *more, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def table(words):
    return list(csv.DictReader(io.StringIO(run(words, "--csv").stdout)))


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_every_help_has_examples(name):
    assert f"  homog {name}" in run(name, "--help").stdout.partition("Examples:")[2]


def test_the_list_of_commands_cuts_no_line_short():
    assert "..." not in run("--help").stdout.partition("Commands:")[2]


def test_the_version_is_the_projects():
    assert run("--version").stdout == f"homog {hc.__version__}\n"


def test_help_loads_no_heavy_library():
    script = (
        "import atexit, sys; from homog_app.cli import app;"
        "atexit.register(lambda: print(sorted({'numpy', 'dash', 'pydantic', 'rich'} & {*sys.modules})));"
        "app()"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script, "solve", "--help"], cwd=ROOT, capture_output=True, check=True
    ).stdout
    assert printed.startswith(b"Usage: homog solve")
    assert printed.splitlines()[-1] == b"[]"


def test_flags_give_the_reference_answer_for_the_flux_inlet():
    found = answer("solve --phi 0.8 --phi-gradient 0.3 --a 1 --inlet flux")
    assert found["C_out"] == pytest.approx(0.331985, abs=2e-6)
    assert found["fraction_removed"] == pytest.approx(1 - 0.331985, abs=2e-6)


def test_the_table_json_and_csv_agree():
    C_out = answer("solve --Pe 5")["C_out"]
    assert float(table("solve --Pe 5")[0]["C_out"]) == C_out
    assert f"{C_out:.6g}" in run("solve --Pe 5").stdout.splitlines()[0]


@pytest.mark.parametrize("kind", ["file", "link"])
def test_a_design_file_or_link_is_solved_and_flags_override_it(kind):
    samples = TESTS / "samples"
    source = samples / "design-v1.json" if kind == "file" else (samples / "link-v1.txt").read_text().strip()
    design = hc.read_design(source)
    expected = hc.solve_filter(design.medium(), **design.conditions)
    assert answer("solve", source)["C_out"] == pytest.approx(expected.C_out, abs=1e-12)
    assert answer("solve --gamma 0", source)["C_out"] == pytest.approx(1)


def test_a_profile_gives_the_answer_of_the_same_flags(tmp_path):
    (tmp_path / "p.csv").write_text("x;Porosity (%);Spacing\n0;95;1\n1;65;1\n")
    (tmp_path / "bare.txt").write_text("0 1 0.95\n1 1 0.65\n")
    expected = answer("solve --phi 0.8 --phi-gradient -0.3 --a 1")["C_out"]
    for words in "p.csv", "--profile p.csv", "bare.txt --columns x,a,phi":
        assert answer(f"solve {words}")["C_out"] == pytest.approx(expected, abs=1e-9)


def test_physical_units_give_pascals_and_darcy():
    found = answer(f"solve {WATER} --viscosity 1cP --diffusivity 1e-9m2/s")
    assert (found["Pe"], found["gamma"], found["epsilon"]) == pytest.approx((4, 10, 0.01))
    drop = found["pressure_drop"]
    assert found["pressure_drop_Pa"] == pytest.approx(drop * 1e-3 * 2e-6 * 2e-3 / 20e-6**2)
    assert found["permeability_darcy"] == pytest.approx(20e-6**2 / drop / 9.869233e-13)


def test_a_broken_assumption_is_a_warning_that_leaves_the_json_clean():
    result = run(f"solve {WATER.replace('2um/s', '2mm/s')} --json")
    assert "Warning:" in result.stderr
    assert any(each["broken"] for each in json.loads(result.stdout)["assumptions"])


def test_curves_run_from_the_feed_to_the_outlet():
    rows = table("solve --along 5")
    assert [float(row["x"]) for row in rows] == [0, 0.25, 0.5, 0.75, 1]
    assert [float(rows[end]["C"]) for end in (0, -1)] == pytest.approx([1, answer("solve")["C_out"]])


@pytest.mark.parametrize("method", ["", "--solve"])
def test_a_cell_matches_the_published_square_lattice(method):
    found = answer(f"cell --phi 0.7 --a 1 {method}")
    assert 1 / found["K11"] == pytest.approx(102.90, rel=3e-4)
    assert found["phiD22"] == pytest.approx(0.537580, rel=1e-5)


def test_shapes_may_be_mixed_in_a_cell():
    found = answer("cell --a 2 --ellipse 0.3,0.1,30,0.5,0 --polygon", "-0.7,0 -0.3,0 -0.7,0.3")
    assert found["phi"] == pytest.approx(1 - (np.pi * 0.03 + 0.06) / 2)
    assert found["K12"] > 0


@pytest.mark.parametrize("method", ["", "--error"])
def test_a_staggered_cell_matches_the_published_hexagonal_lattice(method):
    found = answer(f"cell --phi 0.5 --a {3**0.5 / 2} --lattice staggered {method}")
    assert (found["phiD11"], found["phiD22"], found["a"]) == pytest.approx(
        (0.332809, 0.332809, 3**0.5 / 2), rel=1e-4
    )
    assert 0 <= found.get("D_error", 0) < 1e-4


@pytest.mark.parametrize("cell", ["--phi 0.5 --a 0.9 --lattice staggered", "--ellipse 0.3,0.1,30 --a 1.2"])
def test_a_uniform_filter_has_the_pressure_drop_of_its_cell(cell):
    assert answer(f"solve {cell}")["pressure_drop"] == pytest.approx(
        1 / answer(f"cell {cell}")["K11"], rel=1e-3
    )


def test_a_cell_comes_from_a_file_or_a_link(tmp_path):
    shaped = Document(design=hc.Design(obstacles=[hc.Circle(0.2, (0.1, 0))], scale=hc.Linear(1, 1), a=2))
    (tmp_path / "shaped.json").write_text(shaped.to_json())
    expected = answer("cell http://127.0.0.1:8050/cell?cell-R=0.3&cell-a=2")["K22"]
    assert expected == answer("cell --R 0.3 --a 2")["K22"]
    for source in "shaped.json", f"http://127.0.0.1:8050/{shaped.to_link()}":
        assert answer("cell --x 1", source)["K22"] == pytest.approx(expected, rel=1e-4)
    uniform = answer("solve shaped.json --scale 1.5 --scale-gradient 0")
    assert uniform["C_out"] == pytest.approx(answer("solve --R 0.3 --a 2")["C_out"], abs=1e-3)


def test_a_rebuild_writes_what_each_lattices_builder_gives(monkeypatch):
    for lattice, builder in (
        ("rectangular", "homog_core.tables.build.build_table"),
        ("staggered", "homog_core.tables.build_staggered.build_staggered_table"),
    ):
        shipped = (store.read_patched_table if lattice == "staggered" else store.read_table)(
            store.SHIPPED / f"{lattice}.json"
        )
        monkeypatch.setattr(builder, lambda workers, progress, table=shipped: progress(1, 1) or table)
    monkeypatch.setattr(
        "homog_core.tables.build_fast_flow.build_fast_flow_table",
        lambda lattice, **_: store.read_fast_flow_samples(store.SHIPPED / store.fast_flow_file(lattice)),
    )
    monkeypatch.setattr(
        "homog_core.tables.three_dimensional.build_pillars.build_pillar_table",
        lambda lattice, *_: PillarTable.read(store.SHIPPED / f"{lattice}-pillars.json"),
    )
    monkeypatch.setattr(
        "homog_core.tables.three_dimensional.build_spheres.build_sphere_table",
        lambda *_: SphereTable.read(store.SHIPPED / "spheres.json"),
    )
    built, shipped = answer("tables -o new")["rows"], answer("tables --show")["rows"]
    for row in built + shipped:
        for record in row, row.get("fast_flow", {}), row.get("pillars", {}):
            record.pop("file", None)
    assert built == shipped
    assert [(row["lattice"], "pillars" in row) for row in built] == [
        ("rectangular", True),
        ("staggered", True),
        ("spheres", False),
    ]
    assert [[*row] for row in answer("tables -o fast --only fast-flow")["rows"]] == [
        ["lattice", "fast_flow"]
    ] * 2
    assert [row["lattice"] for row in answer("tables -o one --lattice staggered")["rows"]] == ["staggered"]


def test_a_sheet_has_the_reference_answer():
    case = "sheet --phi 0.8 --phi-gradient -0.3 --R 0.4 --Pe 5"
    found = answer(f"{case} --from left,0.1,0.3 --to right,0.6,0.9")
    assert (found["C_out"], found["pressure_drop"]) == pytest.approx((0.517441, 53.3266), rel=1e-3)
    rows = table(f"{case} --from bottom --to top --width 2 --fields --resolution 0.25")
    assert {(row["C"], row["pressure"])[row["y"] == "2.0"] for row in rows if row["y"] in ("0.0", "2.0")} == {
        "1.0",
        "0.0",
    }


def test_a_blocked_direction_is_still_valid_json():
    found = answer("cell --R 0.5 --a 2")
    assert (found["K11"], found["tortuosity11"]) == (0, None)


def test_figures_are_written_with_their_data(tmp_path):
    rows = answer("figures out --figure 7 --format svg --format png")["rows"]
    assert [row["file"][4:] for row in rows] == [
        f"figure-7{end}" for end in (".svg", ".png", "a.csv", "b.csv")
    ]
    assert (tmp_path / "out/figure-7.png").read_bytes().startswith(b"\x89PNG")
    phi, F = np.genfromtxt("out/figure-7a.csv", delimiter=",", skip_header=1, encoding="utf-8").T[:2]
    np.testing.assert_allclose(F, 2 * (1 - phi) / (0.1 * phi), rtol=1e-9)


def test_tables_show_how_they_were_made():
    records = {row["lattice"]: row for row in answer("tables --show")["rows"]}
    assert max(records["rectangular"]["largest_relative_error"].values()) < 1e-4


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("solve --R 0.6 --a 2", "overlap"),
        ("solve --phi 0.8", "two"),
        ("solve --phi nan --a 1", "--phi must be finite"),
        ("solve --R-gradient 0.1 --a 1", "needs --R"),
        ("solve --Pe -1", "Pe"),
        ("solve --inlet flx", "flux"),
        ("solve absent.csv", "absent.csv cannot be read"),
        ("solve absent.json", "absent.json"),
        ("solve .", "cannot be read"),
        ("solve http://127.0.0.1:8050/#d=damaged", "link"),
        ("solve --length 2mm", "--cell-height"),
        (f"solve {WATER} --Pe 2", "not both"),
        (f"solve {WATER} --viscosity 2kg", "viscosity"),
        ("solve --json --csv", "not both"),
        ("solve --along 100001", "100000"),
        ("cell --phi 1 --a 1", "φ"),
        ("cell --ellipse 0.3", "--ellipse 0.3,0.1,30"),
        ("cell --x 0.5 --phi 0.8 --a 1", "design file"),
        ("solve --lattice hex", "staggered"),
        ("solve --scale 1 --a 1", "--ellipse"),
        ("solve --ellipse 0.3,0.1 --R 0.2", "radius"),
        ("solve --ellipse 0.3,0.1 --lattice staggered", "own lattice"),
        ("sheet --from left,0.5", "left,0.1,0.3"),
        ("sheet --to left", "overlap"),
        ("sheet --inlet flux", "--from"),
        ("sheet --width 0", "--width"),
        ("figures --figure 3", "from 4 to 10"),
        ("figures --format gif", "svg"),
        ("tables --show -o absent", "no tables"),
        ("tables --lattice spheres --only pillars", "only circles"),
    ],
)
def test_bad_input_is_explained_and_exits_with_2(words, said):
    result = run(words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr
