"""Tables of layers as data sheets give them. Each is made up, and so its right reading is known."""

import numpy as np
import pytest

import homog_core as hc
from homog_core.io.layers import parse_layers
from homog_core.io.preview import preview_table
from homog_core.io.reader import parse_profile
from tests.core.io.workbooks import TABLES, workbook


def assert_layers(layers, thicknesses, phi, diameters):
    assert layers.thickness_m == pytest.approx(sum(thicknesses))
    middles = (np.cumsum(thicknesses) - np.array(thicknesses) / 2) / sum(thicknesses)
    np.testing.assert_allclose(layers.phi.x[1::2], np.cumsum(thicknesses) / sum(thicknesses))
    np.testing.assert_allclose([layers.phi(middles), layers.diameter_m(middles)], [phi, diameters])


MAT = [3e-4, 2e-4], [0.9, 0.92], [20e-6, 3e-6]
FILES = {
    "layer-depth.csv": ([0.55, 0.25], [0.52, 0.41], [1.1e-3, 6e-4]),
    "overall-row.csv": MAT,
    "hash-layers.csv": ([3e-4, 2e-4, 1e-4], [0.9, 0.92, 0.8], [20e-6, 3e-6, 30e-6]),
    "layer-words.csv": ([2.5e-4, 9e-4], [0.86, 0.94], [24e-6, 4e-6]),
    "mean-diameter.csv": MAT,
}


@pytest.mark.parametrize("name", FILES)
def test_each_data_sheet_gives_its_layers(name):
    assert_layers(hc.read_layers(TABLES / name), *FILES[name])


HEAD = "Layer,Thickness (mm),Porosity,Diameter (µm)\n"
BODY = "A,0.3,0.9,20\nB,0.2,0.92,3\n"
SIZES = [
    *("Grain size", "Mean fibre diameter", "Median fiber size", "Effective size", "d50", "Fibre dia.", "df"),
    *("Average grain diameter", "Particle size", "Media size", "Sauter mean diameter", "Korngröße"),
]
FORMS = [
    *(HEAD.replace("Diameter", size) + BODY for size in SIZES),
    *(
        HEAD.replace("Thickness", word) + BODY
        for word in ["Depth", "Bed depth", "Layer height", "Height", "Dicke"]
    ),
    *(
        HEAD.replace("Porosity", word) + BODY
        for word in ["Bed porosity", "Voidage", "Interparticle porosity"]
    ),
    *(
        HEAD.replace("Porosity", word) + "A,0.3,0.1,20\nB,0.2,0.08,3"
        for word in ["Packing fraction", "Fibre volume fraction", "SVF", "packing_density"]
    ),
    HEAD.replace("Porosity", "Packing density (%)") + "A,0.3,10,20\nB,0.2,8,3",
    *(HEAD + BODY + f"{word},0.5,0.91,13" for word in ["TOTAL", "Whole filter", "Total bed:", "Gesamt"]),
    HEAD + BODY + "Overall (measured),0.52,0.91,13\nStd dev,0.07,0.01,12",
    "Ply,Thickness t (mm),Porosity ε (-),Fibre Ø (µm)\n" + BODY,
    HEAD + "#1,0.3,0.9,20\n#2,0.2,0.92,3",
    HEAD + "#20 felt,0.3,0.9,20\n# a comment\n# 2,0.2,0.92,3",
    "#" + HEAD[5:] + "#1,0.3,0.9,20\n#2,0.2,0.92,3",
    workbook(A=[HEAD.strip().split(","), ["#1", 0.3, 0.9, 20], ["#2", 0.2, 0.92, 3]]),
    "Depth (mm),Thickness (mm),Porosity,Diameter (µm)\n0,0.3,0.9,20\n0.3,0.2,0.92,3",
    "Top (mm),Bottom (mm),Porosity,Diameter (µm)\n0,0.3,0.9,20\n0.3,0.5,0.92,3",
    "Thickness (mm),Particle porosity,Porosity,Diameter (µm)\n0.3,0.5,0.9,20\n0.2,0.5,0.92,3",
    "Thickness (mm),Porosity,Pore size (µm),Grain size (µm)\n0.3,0.9,50,20\n0.2,0.92,9,3",
    "Thickness (mm),Porosity,Effective size (µm),d50 (µm)\n0.3,0.9,15,20\n0.2,0.92,2,3",
    "Thickness (mm),Packing density (kg/m3),Porosity,Diameter (µm)\n0.3,91,0.9,20\n0.2,73,0.92,3",
]


@pytest.mark.parametrize("source", FORMS, ids=range(len(FORMS)))
def test_each_form_gives_the_same_layers(source):
    assert_layers(parse_layers(source), *MAT)


DOUBTS = {
    "may be their summary": (HEAD + BODY + "Composite,0.5,0.91,13", {"skip_rows": [4]}),
    "Row 2 is as thick": (HEAD + ",0.5,0.91,13\n" + BODY, {"skip_rows": [2]}),
    "starts as a comment": (HEAD + "#A,0.3,0.9,20\n#B,0.2,0.92,3", {"skip_rows": []}),
    "Row 3 starts as a comment": (HEAD + "1,0.3,0.9,20\n#2,1,0.5,9\n3,0.2,0.92,3", {"skip_rows": [3]}),
    "do not start at 0": (
        "Depth (mm),Porosity,Diameter (µm)\n0.3,0.9,20\n0.2,0.92,3",
        {"columns": {"thickness": 1}},
    ),
    "do not add up": (
        "x (mm),Thickness (mm),Porosity,Diameter (µm)\n0,0.3,0.9,20\n7,0.2,0.92,3",
        {"columns": "thickness=2"},
    ),
    "grains' diameter": (HEAD.replace("Diameter", "Fineness") + BODY, {"columns": {"diameter": "fineness"}}),
    "the porosity between": (HEAD.replace("Porosity", "Particle porosity") + BODY, {"columns": {"phi": 3}}),
    "has no unit": (HEAD.replace(" (µm)", "") + BODY, {"columns": {"diameter (µm)": 4}}),
    "both give the radius": (
        "Thickness (mm),Porosity,Fibre diameter (µm),Diameter (µm)\n0.3,0.9,20,30\n0.2,0.92,3,5",
        {"columns": {"unused": 4}},
    ),
    "both give the porosity": (
        "Thickness (mm),Porosity,Solidity,Diameter (µm)\n0.3,0.9,0.3,20\n0.2,0.92,0.3,3",
        {"columns": {"phi": "Porosity"}},
    ),
    "names the columns": (
        "Maker,1,2,3\nn,u,v,w\n" + BODY,
        {"heading_row": 2, "columns": "thickness (mm)=u, phi=v, diameter (um)=w"},
    ),
    "each hold layers": (
        workbook(
            **{
                name: [row.split(",") for row in (HEAD + body).split("\n")]
                for name, body in [("A", BODY[:12]), ("B", BODY)]
            }
        ),
        {"sheet": "B"},
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_is_asked_about_and_the_user_can_settle_it(doubt):
    source, decisions = DOUBTS[doubt]
    with pytest.raises(hc.DesignError, match=doubt) as caught:
        parse_layers(source)
    assert caught.value.quantity in decisions
    assert_layers(parse_layers(source, **decisions), *MAT)


def test_rising_depths_of_named_layers_may_be_cumulative_and_are_asked_about():
    with pytest.raises(hc.DesignError, match="each layer's thickness or positions"):
        parse_layers("Medium,Depth (m),Porosity\nanthracite,0.55,0.5\nsand,0.8,0.4")


def test_a_layer_that_is_as_thick_as_the_others_but_finer_is_no_summary():
    assert parse_layers(HEAD + BODY + "C,0.5,0.91,1").thickness_m == pytest.approx(1e-3)


def test_a_small_packing_density_in_per_cent_is_in_per_cent():
    assert parse_layers("Thickness (mm),Solidity (%)\n5,0.8").phi.values.tolist() == [0.992, 0.992]


def test_a_missing_quantity_is_asked_for_unless_it_is_given():
    layers = parse_layers("Thickness (mm),Porosity,Colour\n0.3,0.9,red\n0.2,0.92,blue")
    assert "Not used: Colour." in layers.understood
    with pytest.raises(hc.DesignError, match="gives no diameter"):
        layers.require("fibre_diameter")
    assert set(layers.require("fibre_diameter", given=["fibre_diameter"])) == {"thickness", "phi"}


def test_measured_coefficients_are_never_replaced_in_silence():
    path = TABLES / "measured-profile.csv"
    for read in hc.read_layers, hc.read_profile, lambda path: hc.read_profile(path, a=1):
        with pytest.raises(hc.DesignError, match=r"measured permeability.*K \(m2\).*tortuosity"):
            read(path)
    medium = hc.read_profile(path, a=1, columns={"unused": [3, 4]})
    assert medium.properties([0, 1]).phi.tolist() == [0.85, 0.6]


def test_a_profiles_columns_can_be_named():
    table = parse_profile("u,v,w\n0,1,0.8\n2,1.5,0.6", columns={"x (mm)": "u", "a": 2, "phi": 3})
    assert (table.length_m, table.columns["a"].tolist()) == (2e-3, [1, 1.5])


def test_a_preview_shows_what_each_column_and_row_was_taken_for():
    preview = preview_table("layers", "Data sheet\n" + (TABLES / "overall-row.csv").read_text("utf-8"))
    taken = [(column.role, column.unit) for column in preview.columns]
    assert taken == [("unused", ""), ("thickness", "mm"), ("phi", ""), ("diameter", "μm")]
    assert [row.use for row in preview.rows] == ["above", "headings", "data", "data", "skipped"]


@pytest.mark.parametrize(
    "doubt", [doubt for doubt in DOUBTS if doubt not in ("has no unit", "names the columns")]
)
def test_a_preview_marks_what_is_in_doubt_until_it_is_settled(doubt):
    def has_doubt(preview):
        return not preview.rows or any(each.in_doubt for each in preview.columns + preview.rows)

    source, decisions = DOUBTS[doubt]
    assert has_doubt(preview_table("layers", source))
    assert not has_doubt(preview_table("layers", source, **decisions))
