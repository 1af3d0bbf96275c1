import datetime
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core.io.reader import limits, parse_profile
from tests.core.io.workbooks import TABLES, edited, workbook

X, PHI, A = [0, 0.25, 1], [0.8, 0.75, 0.6], [1, 1.25, 1.5]
ROWS = [["x", "phi", "a"], *map(list, zip(X, PHI, A, strict=True))]
BODY = "0,0.8,1\n0.25,0.75,1.25\n1,0.6,1.5\n"
CLEAN = "x,phi,a\n" + BODY
GERMAN = "x (µm);Porosität (%);Abstand\r\n0;80;1\r\n500;75,0;1,250\r\n2.000;60;1,5\r\n"
COMSOL = "% Model:   f.mph\n% Nodes:   3\n% Length unit:   mm\n% X      comp1.phi (1) @ t=0     a (1) @ t=0\n"


def savetxt(**options):
    np.savetxt(file := io.BytesIO(), ROWS[1:], **options)
    return file.getvalue()


FORMS = {
    "clean": CLEAN,
    **{
        code: CLEAN.replace("phi", "φ").encode(code)
        for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1253", "cp932", "gbk", "cp437"]
    },
    **{f"German {code}": GERMAN.encode(code) for code in ["cp1252", "mac-roman", "cp850"]},
    "a stray byte": ("x (µm),φ,a,note\n" + BODY[:-1]).encode() + b",\xe9",
    "a stray NUL": "x,phi,a,note\n" + BODY[:-1] + ",a\0b",
    "cell length": "x,% porosity,Cell length\n0,80,1\n0.25,75,1.25\n1,60,1.5",
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "doubled lines": CLEAN.replace("\n", "\r\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs that align": "x\t\tphi\ta\n0\t\t0.8\t\t1\n0.25\t0.75\t1.25\n1\t\t0.6\t\t1.5",
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": 'x,phi,a\n0,"0,8",1\n"0,25","0,75","1,25"\n1,"0,6","1,5"',
    "quoted lines": "".join(f'"{line}"\n' for line in CLEAN.split()),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "titles and comments": "My filter, 2, 3, 4\n# x, phi, a\n\nx,phi,a\n0,0.8,1 # inlet\n,,\n"
    '# 5" wide, "to\n0.25,0.75,1.25\n1,0.6,1.5\nMean,0.7,1.2\nEnd of data',
    "wrapped heading": 'x,"Porosity\n(-)",a\n' + BODY,
    "units row": "x,Porosity,Spacing\nmm,%,-\n0,80,1\n1,75,1.25\n4,60,1.5",
    "units in cells": "x,phi,a\n0,80%,1\n500 µm,75 %,1.25\n2 mm,60%,1.5",
    "bare percentages": "x,phi,a\n0,80,1\n0.25,75,1.25\n1,60,1.5",
    "thousands": 'x [um],phi,a\n0,0.8,1\n"1,000",0.75,1.25\n"4,000",0.6,1.5',
    "pandas": ',a,note,x,phi,phi_std\n2,1.5,"b, c",1,0.6,9\n0,1,,0,0.8,9\n1,1.25,d,0.25,0.75,9',
    "pandas printed": "      x   phi     a\n0  0.00  0.80  1.00\n1  0.25  0.75  1.25\n2  1.00  0.60  1.50",
    "numpy": savetxt(header="x phi a"),
    "numpy with two separators": savetxt(header="x phi a", delimiter=","),
    "numpy with commas above": savetxt(header="x, phi, a"),
    "no headings": savetxt(),
    "matlab": "x_mm_,Porosity___,AspectRatio\n0,80,1\n1,75,1.25\n4,60,1.5",
    "comsol": COMSOL + "0   0.8   1\n0.5   0.75   1.25\n2   0.6   1.5",
    "words between spaces": "Position (mm) Porosity (%) Aspect ratio\n10 80 1\n11 75 1.25\n14 60 1.5",
    "long names": 'Distance from inlet / cm,"Porosity, $\\phi$",Cell spacing a [-]\n' + BODY,
    "solid fraction": "x/L,Solid fraction,Pitch\n0,0.2,1\n0.25,0.25,1.25\n1,0.4,1.5",
    "all three": "x,phi,R,a\n0,0.8,0.252,1\n0.25,0.75,0.315,1.25\n1,0.6,0.437,1.5",
    "a blank third": "x,phi,R,a\n0,0.8,,1\n0.25,0.75,,1.25\n1,0.6,,1.5",
    "across": "x,0,0.25,1\nphi,0.8,0.75,0.6\na,1,1.25,1.5",
    "markdown": "| x | phi | a |\n|---|---|---|\n| 0 | 0.8 | 1 |\n| 0.25 | 0.75 | 1.25 |\n| 1 | 0.6 | 1.5 |",
    "xlsx": workbook(Data=ROWS),
    "xlsx untidy": workbook(
        Notes=[["hello"]],
        Data=[
            ["Title"],
            [],
            [None, "x", "Porosity (%)", "a"],
            [None, 0, 0.8, 1],
            [],
            [None, "0,25", 0.75, 1.25],
            [None, 1, 0.6, "1,5"],
        ],
    ),
    "xlsx in one column": workbook(Data=[[line] for line in CLEAN.split()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_table(form):
    table = parse_profile(FORMS[form])
    assert list(table.columns) == ["phi", "a"]
    np.testing.assert_allclose([table.x, *table.columns.values()], [X, PHI, A], atol=1e-14)


def test_paths_and_open_files_solve_as_the_same_medium_built_by_hand(tmp_path):
    (path := tmp_path / "filter.csv").write_text(CLEAN)
    expected = hc.solve_filter(hc.Medium(phi=hc.Piecewise(X, PHI), a=hc.Piecewise(X, A)), Pe=2, gamma=1).C_out
    for source in path, str(path), io.StringIO(CLEAN), io.BytesIO(FORMS["xlsx"]):
        assert hc.solve_filter(hc.read_profile(source), Pe=2, gamma=1).C_out == expected
    for source in tmp_path, tmp_path / "absent.csv", 3, None:
        with pytest.raises(hc.DesignError, match="Cannot read"):
            hc.read_profile(source)


def test_the_reader_says_what_it_understood():
    table = parse_profile(FORMS["German cp1252"])
    for fact in (
        "Windows-1252",
        "semicolons",
        "Commas mark decimals",
        "porosity φ, in %",
        "2 mm long",
        "3 rows",
    ):
        assert fact in " ".join(table.understood)
    assert (table.length_m, parse_profile(FORMS["comsol"]).length_m) == pytest.approx((2e-3, 2e-3))
    assert parse_profile(CLEAN).length_m is None


LAYERS = ["0,0.2,1", "0.4,0.2,1", "0.4,0.3,1", "0.7,0.3,1", "0.7,0.1,2", "1,0.1,2"]


def assert_layers(text):
    table = parse_profile(text)
    np.testing.assert_allclose(table.x, [0, 0.4, 0.4, 0.7, 0.7, 1])
    np.testing.assert_allclose(table.columns["R"], [0.2, 0.2, 0.3, 0.3, 0.1, 0.1])


@given(
    st.permutations(LAYERS).filter(
        lambda rows: [row[:3] for row in rows] not in ([r[:3] for r in LAYERS], [r[:3] for r in LAYERS[::-1]])
    )
)
def test_uniform_layers_survive_shuffling(rows):
    assert_layers("\n".join(["x,R,a", *rows]))


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(["x,R,a", *LAYERS]),
        "\n".join(["x,R,a", *LAYERS[::-1]]),
        "Layer,Thickness (mm),Diameter,a\n1,4,0.4,1\n2,3,0.6,1\n3,3,0.2,2",
        "x_start,x_end,R,a\n0.4,0.7,0.3,1\n0,0.4,0.2,1\n0.7,1,0.1,2",
    ],
)
def test_layers_become_steps(text):
    assert_layers(text)


def test_a_falling_x_keeps_the_sides_of_a_graded_step():
    table = parse_profile("x,R,a\n1,0.4,1\n0.5,0.1,1\n0.5,0.3,1\n0,0.2,1")
    assert table.columns["R"].tolist() == [0.2, 0.3, 0.1, 0.4]


def test_sizes_in_microns_are_divided_by_the_cell_height():
    table = parse_profile("x,Radius (µm),Spacing (mm)\n0,4,0.02\n1,6,0.03", cell_height="20 um")
    np.testing.assert_allclose(list(table.columns.values()), [[0.2, 0.3], [1, 1.5]])


def test_columns_names_a_table_without_headings():
    assert parse_profile("0 0.3 1\n1 0.4 1", columns=["x", "R", "a"]).columns["R"].tolist() == [0.3, 0.4]


REFUSALS = {
    "empty": "",
    "no rows of numbers": "x,phi,a\n",
    "Row 1 has headings for only phi and x.*'colour'": "x,phi,colour\n" + BODY,
    "could be x, phi, a or x, R, a": "0 0.3 1\n1 0.4 1",
    r"Row 3, column 2 \(phi\): 'abc' is not a number": CLEAN.replace("0.75", "abc"),
    "Row 2, column 1.*'about 0'": "x\tR\ta\nabout 0\t0.2\t1\n1\t0.2\t1",
    "no row above names the columns": "0 0.8 1\n1 1e-321 1",
    "Row 3, column 2.*empty": CLEAN.replace("0.75", ""),
    "Row 3, column 2.*'nan'": CLEAN.replace("0.75", "nan"),
    "Row 5, column 1.*#REF!": CLEAN + "#REF!,#REF!,#REF!",
    "Row 3, column 1.*#N/A": CLEAN.replace("0.25", "#N/A"),
    "Row 3, column 2.*must be below 1": CLEAN.replace("0.75", "75"),
    "Row 3, column 3.*ambiguous": CLEAN.replace("1.25", '"1,250"'),
    "Row 3 has 6 values.*semicolons": "x,phi,a\n0,0.8,1\n0,5,0,7,1,5\n1,0.8,1",
    "Row 3 has 2 values": "x phi a\n0 0.8 1\n0.5 1\n1 0.8 1",
    "Row 2 has a quotation mark": 'x,phi,a,note\n0,0.8,1,"oops\n1,0.8,1,b',
    "Row 3.*rows may be missing": "x,phi,a\n0,0.8,1\n0.6,0.8,1",
    "two different values": "x,phi,a\n0,0.8,1",
    "Row 3.*make it 0.717": "x,phi,R,a\n0,0.717,0.3,1\n1,0.73,0.3,1",
    "Row 2, column 3.*both give": "x,phi,Porosity,a\n0,0.8,0.7,1\n1,0.8,0.7,1",
    "Row 3, column 2.*overlap": "x,R,a\n0,0.2,2\n1,0.6,2",
    "Row 5.*more than twice": "x,R,a\n0,.1,1\n.5,.1,1\n.5,.2,1\n.5,.3,1\n1,.3,1",
    "Rows 2 and 4.*inlet's side": "x,R,a\n.5,.2,1\n0,.1,1\n.5,.3,1\n1,.4,1",
    "Rows 3 and 4.*inlet's side": "x,R,a\n1,.3,1\n.5,.2,1\n.5,.3,1\n0,.2,1",
    "Row 2.*next layer": "from,to,R,a\n0,1,.2,1\n2,3,.3,1",
    "Give the cell height": "x,R (um),a\n0,4,1\n1,5,1",
    "measures time": "x (s),phi,a\n" + BODY,
    "Row 5, column 3.*2024": workbook(Data=[*ROWS, [2, 0.8, datetime.date(2024, 5, 1)]]),
    "each hold a profile": workbook(One=ROWS, Two=ROWS[:-1]),
    "damaged": FORMS["xlsx"][:900],
    "not text": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
    "old .xls": b"\xd0\xcf\x11\xe0",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_bad_table_is_refused_with_its_place_and_cause(cause):
    with pytest.raises(hc.DesignError, match=rf"^f\.csv: .*{cause}"):
        parse_profile(REFUSALS[cause], "f.csv")


TOO_LARGE = {
    "bytes": lambda: b" " * (limits.MAX_BYTES + 1),
    "rows": lambda: "x,phi,a\n" + "0,0.8,1\n" * (limits.MAX_ROWS + 1),
    "lines": lambda: "\n" * (limits.MAX_LINES + 1),
    "columns": lambda: "x,phi,a" + ",n" * (limits.MAX_COLUMNS - 2) + "\n" + BODY,
    "cells": lambda: edited(FORMS["xlsx"], b'r="C4"', b'r="XFD300000"'),
    "bytes once unpacked": lambda: edited(FORMS["xlsx"], b"</workbook>", b" " * limits.MAX_UNPACKED_BYTES),
}


@pytest.mark.parametrize("things", TOO_LARGE)
def test_a_table_past_a_limit_is_refused(things):
    with pytest.raises(hc.DesignError, match=rf"more than [\d,]+ {things}"):
        parse_profile(TOO_LARGE[things]())


def assert_medium_or_refusal(data):
    try:
        medium = parse_profile(data).medium
    except hc.DesignError:
        return
    assert np.isfinite(medium.properties([0, 0.5, 1]).K11).all()


PIECES = [
    *'\n\r\t ,;|"#%-.01e()',
    "",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "x",
    "R",
    "mm",
    "to",
    "²",
    "٣",
    "\ud800",
]
EDITS = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4)
TEXTS = [text for text in [*FORMS.values(), *REFUSALS.values()] if isinstance(text, str)]


@settings(max_examples=600)
@given(st.sampled_from(TEXTS), EDITS)
def test_damaged_text_gives_a_medium_or_a_design_error(text, edits):
    for place, length, piece in edits:
        place %= len(text) + 1
        text = text[:place] + piece + text[place + length :]
    assert_medium_or_refusal(text)


@given(st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", CLEAN.encode()]), st.binary())
def test_any_bytes_give_a_medium_or_a_design_error(start, rest):
    assert_medium_or_refusal(start + rest)


@given(
    st.sampled_from([b"<v>", b"0.75", b'"B3"', b'"n"', b"</row>", b"A1:C4", b"rId2", b"phi"]),
    st.text('<>/"09AZ-es', max_size=12),
)
def test_a_damaged_workbook_gives_a_medium_or_a_design_error(old, new):
    assert_medium_or_refusal(edited(FORMS["xlsx"], old, new.encode()))


def test_a_staggered_porosity_in_per_cent_may_be_below_that_of_any_rectangular_cell():
    medium = hc.read_profile(io.StringIO("x,porosity,a\n0,15,0.866\n1,18,0.866\n"), lattice="staggered")
    assert medium.properties([0, 1]).phi.tolist() == [0.15, 0.18]


POROSITY_ALONE = [
    *((TABLES / name).read_text() for name in ["porosity-only.csv", "slices.csv"]),
    "Slice No.;Porosity [%];Pore area (px)\n10;90,0;5\n11;85,0;6\n12;80,0;7",
    "Height (mm),Po(tot)\n0,90\n1,85\n2,80",
    "Slice number Mean porosity\n0 0.9\n1 0.85\n2 0.8",
    "z (voxel)\tslice_porosity\n0\t0.9\n50\t0.85\n100\t0.8",
    "# z_px porosity std\n0 0.9 0.1\n50 0.85 0.1\n100 0.8 0.1",
    "Slice,z (µm),Solid volume fraction\n1,0,0.1\n2,4,0.15\n7,8,0.2",
]


@pytest.mark.parametrize("text", POROSITY_ALONE)
def test_porosity_alone_takes_the_spacing_or_the_radius_from_the_caller(text):
    for size, value in ("a", 1.5), ("R", 0.2):
        cells = hc.read_profile(io.StringIO(text), **{size: value}).properties([0, 0.5, 1])
        np.testing.assert_allclose([cells.phi, getattr(cells, size)], [[0.9, 0.85, 0.8], [value] * 3])
    with pytest.raises(hc.DesignError, match="Give the spacing a or the radius R"):
        hc.read_profile(io.StringIO(text))


def test_a_size_that_the_table_does_not_leave_open_is_refused():
    with pytest.raises(hc.DesignError, match="Leave out a="):
        hc.read_profile(io.StringIO(CLEAN), a=2)
    with pytest.raises(hc.DesignError, match="not both"):
        hc.read_profile(TABLES / "slices.csv", a=1, R=0.2)


def test_positions_in_voxels_are_rescaled():
    medium = hc.read_profile(TABLES / "voxels.csv")
    assert hc.solve_filter(medium, Pe=1, gamma=1).C_out == pytest.approx(0.521361, abs=1e-6)
