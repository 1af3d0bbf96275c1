import pytest

import homog_core as hc
from homog_core.io.reader import archive, parse_feed, parse_profile
from tests.core.io.workbooks import TABLES, edited, workbook

ROWS = [["x", "phi", "a"], [0, 0.9, 1], [0.5, 0.85, 1], [1, 0.8, 1]]
CLEAN = workbook(Data=ROWS)
FORMULAS = workbook(Data=[*ROWS[:3], ["=A3*2", "=B3-0.05", 1]])
NO_VALUE = b"<v></v>" if b"<v></v>" in edited(FORMULAS, b"", b"", 0) else b"<v />"


def porosities(data):
    return parse_profile(data).columns["phi"].tolist()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ((TABLES / "formulas-never-calculated.xlsx").read_bytes(), "A4 holds a formula.*Open.*save"),
        (edited(FORMULAS, NO_VALUE, b""), "A4 holds a formula"),
        (edited(FORMULAS, NO_VALUE, b"<v>0</v>"), "A4 holds a formula"),
        (workbook(Data=[*ROWS[:2], [0.5, "=B2", 1], ["=A3*2", 0.8, 1]]), "B3 holds a formula"),
        (workbook(Data=[["x", "phi", '="a"'], *ROWS[1:]]), "C1 holds a formula"),
        (workbook(Data=[*ROWS, ["#REF!"] * 3]), "A5 holds the error #REF!"),
        (workbook(Data=[*ROWS[:3], [1, 0.8, "#DIV/0!"]]), "C4 holds the error #DIV/0!"),
        (workbook(Data=[*ROWS[1:], ["#N/A"] * 3]), "A4 holds the error #N/A"),
    ],
    ids=["empty", "absent", "zero", "first", "heading", "error row", "error", "no headings"],
)
def test_a_cell_with_no_value_is_refused_by_name(data, cause):
    with pytest.raises(hc.DesignError, match=cause):
        parse_profile(data, a=1)


def test_a_feed_with_an_error_cell_is_refused():
    with pytest.raises(hc.DesignError, match="A3 holds the error #NAME"):
        parse_feed(workbook(Feed=[["t", "C"], [0, 0], ["#NAME?", "#NAME?"], [2, 1]]))


def test_calculated_formulas_are_read_and_faults_outside_the_table_do_no_harm():
    calculated = edited(FORMULAS, b"*2</f>" + NO_VALUE, b"*2</f><v>1</v>")
    calculated = edited(calculated, b"05</f>" + NO_VALUE, b"05</f><v>0.8</v>")
    beside = workbook(Sums=[["=1+1"]], Data=[[*ROWS[0], "check"], *([*row, "#REF!"] for row in ROWS[1:])])
    assert porosities(calculated) == porosities(beside) == [0.9, 0.85, 0.8]


@pytest.mark.parametrize(
    "data",
    [
        (TABLES / "formatted-last-row.xlsx").read_bytes(),
        edited(CLEAN, b"</worksheet>", b'<pageSetup firstPageNumber="4294967295"/></worksheet>'),
        edited(CLEAN, b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'),
        edited(CLEAN, b"</sheetData>", b'<row r="900000"><c s="0" r="XFD900000"></c></row></sheetData>'),
        edited(CLEAN, b"A1:C4", b"A1:XFD1048576"),
    ],
    ids=["row height", "page number", "last cell", "open tags", "dimension"],
)
def test_formatting_far_from_the_table_trips_no_limit(data):
    assert porosities(data) == [0.9, 0.85, 0.8]


def test_formatted_rows_do_not_count_towards_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 50_000)
    monkeypatch.setattr(archive, "CHUNK_BYTES", 4096)
    rows = "".join(f'<row r="{n}" ht="9"><c r="A{n}" s="0"/></row>' for n in range(5, 5000))
    assert porosities(edited(CLEAN, b"</sheetData>", f"{rows}</sheetData>".encode())) == [0.9, 0.85, 0.8]
