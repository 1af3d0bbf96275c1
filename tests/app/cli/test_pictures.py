import json

import meshio
import numpy as np
import pytest
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app
from homog_core.io.documents import Document
from tests.core.pictures.drawings import ball, blobs

RUN = "--velocity", "10um/s", "--diffusivity", "1e-9m2/s", "--adsorption", "1um/s"


def homog(*words):
    return CliRunner().invoke(app, list(words), catch_exceptions=False)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("shape", [(30, 40), (10, 12, 14)])
def test_image_prints_what_python_finds_and_writes_its_files(shape):
    pores = blobs(shape, 0.8, seed=2)
    np.save("scan.npy", np.where(pores, 7, 200).astype(np.uint8))
    files = "-o", "profiles.csv", "-o", "fields.vtu", "-o", "filter.json"
    result = homog(
        "image",
        "scan.npy",
        "--pixel",
        "2um",
        "--pores",
        "7",
        "--crop",
        "x=2:",
        "--along",
        "y",
        *RUN,
        *files,
        "--json",
    )
    printed, solved = json.loads(result.stdout), hc.solve_image(hc.Image(pores[..., 2:], "2 µm"), along="y")
    assert (printed["tortuosity"], printed["permeability_m2"]) == (solved.tortuosity, solved.permeability_m2)
    assert hc.solve_filter(hc.read_design("filter.json")).C_out == printed["C_out"]

    rated = homog("rate", "--kind", "measured", "--layers", "profiles.csv", *RUN, "--json")
    assert json.loads(rated.stdout)["penetration"] == pytest.approx(printed["C_out"], rel=1e-3)

    table = np.loadtxt("profiles.csv", delimiter=",", skiprows=1)
    assert table[[0, -1], 0] == pytest.approx([0, shape[-2] * 2e-6])
    assert table[1:-1, 1].mean() == pytest.approx(solved.phi)
    mesh = meshio.read("fields.vtu")
    y = mesh.points[mesh.cells[0].data].mean(axis=1)[:, 1]
    assert np.corrcoef(y, mesh.cell_data["concentration"][0])[0, 1] < -0.9
    assert mesh.cell_data["velocity"][0][:, 1].sum() == pytest.approx(solved.image.pores.size, rel=1e-3)
    assert mesh.points[:, 0].max() == pytest.approx((shape[-1] - 2) * 2e-6)


def test_image_prints_a_periodic_cells_tensor():
    np.save("cell.npy", ball(16, 0.3))
    result = homog(
        "image", "cell.npy", "--pixel", "1um", "--pores", "light", "--periodic", "--no-flow", "--json"
    )
    printed = json.loads(result.stdout)
    assert printed["net_diffusivity_yy"] == pytest.approx(printed["net_diffusivity"])
    assert "permeability_m2" not in printed


def test_part_writes_each_file_of_a_chip(tmp_path):
    chip = hc.pillar_array(
        thickness="0.2 mm",
        pillar_diameter="20 µm",
        pitch="40 µm",
        depth="60 µm",
        width="0.4 mm",
        velocity=1e-3,
        diffusivity=6e-11,
    )
    (tmp_path / "chip.json").write_text(Document(design=chip).to_json(), "utf-8")
    result = homog(
        "part", "chip.json", "--port", "0mm", "--segments", "12", "-o", "a.dxf", "-o", "a.stl", "--json"
    )
    assert json.loads(result.stdout)["rows"] == 10
    assert "aspect ratio is 6" in result.stderr
    assert (tmp_path / "a.stl").read_bytes() == hc.make_part(chip, port=0, segments=12).to_bytes("stl")
    assert (tmp_path / "a.dxf").read_text().count("CIRCLE") == 50


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["image", "missing.png"], "cannot be opened"),
        (["image", "--crop", "left half"], "is not a crop"),
        (["image", "-o", "fields.txt"], "must end in"),
        (["image", "-o", "filter.json"], "Give the diffusivity"),
        (["part", "--width", "1mm"], "physical sizes"),
    ],
)
def test_a_mistake_is_named_without_a_traceback(words, message):
    result = homog(*words)
    assert result.exit_code == 2
    assert message in result.stderr
