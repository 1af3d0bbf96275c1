"""Exercises: the built-in ones, a lecturer's file, the page without a browser, and the answer key."""

import csv
import hashlib
import json
import re
from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app
from homog_app.pages.learn.exercises import files
from homog_app.pages.learn.exercises.reader import read_sheet
from homog_app.pages.learn.exercises.sheet import LineError
from homog_app.pages.learn.exercises.variation import draw, read_values
from homog_app.pages.learn.exercises.working import try_out, work_out
from homog_app.pages.learn.links import exercise_link
from homog_app.server.gateway import site_url
from homog_core.design import edits
from homog_core.design.presets import DEFAULT
from homog_core.io.documents import Document, read_document
from tests.app.tab import Tab
from tests.support import ROOT

SAMPLE = ROOT / "tests/samples/exercises-v1.md"
TEXT = SAMPLE.read_text("utf-8")
MASK, SAND, CELLS = read_sheet(TEXT).exercises.values()
BUILT_IN = files.sheets()["exercises"].exercises
STUDENTS = ["", *(f"s{number}" for number in range(25))]


def checked(text):
    sheet = read_sheet(text)
    for exercise in sheet.exercises.values():
        try_out(exercise)
    return sheet


def run(*arguments):
    return CliRunner().invoke(app, ["answers", *map(str, arguments)])


@pytest.mark.parametrize("key", BUILT_IN)
def test_what_a_built_in_solution_claims_holds_for_every_student(key):
    try_out(BUILT_IN[key])
    for student in STUDENTS:
        working = work_out(BUILT_IN[key], student)
        design, numbers = working.design, {name: float(text) for name, text in working.numbers.items()}
        own, pin = hc.solve_filter(design), hc.solve_filter(working.pin)
        ratio = own.pressure_drop / pin.pressure_drop
        if key in ("porosity", "route"):
            assert own.C_out < pin.C_out
            assert ratio < 1
            assert design.medium().properties(1.0).R < working.pin.medium().properties(1.0).R
            expected = {"porosity": own.C_out, "route": own.pressure_drop}[key]
        elif key == "reverse":
            assert hc.solve_filter(edits.reverse(design)).C_out == pytest.approx(own.C_out)
            turned = hc.solve_filter(edits.reverse(design).changed(inlet="fixed"))
            unturned = hc.solve_filter(design.changed(inlet="fixed"))
            assert turned.fraction_removed == pytest.approx(unturned.fraction_removed)
            assert not working.accepts(str(unturned.C_out))
            expected = turned.C_out
        elif key == "grading":
            graded, even = (hc.solve_filter(each.changed(Pe=numbers["Pe"])) for each in (design, working.pin))
            assert own.C_out < pin.C_out
            assert round(graded.C_out, 4) > round(even.C_out, 4)
            expected = ratio
        elif key == "throat":
            assert working.accepts(str((0.04 / (1 - 2 * numbers["R"])) ** 2.5))
            expected = ratio
        else:
            assert not working.accepts(f"{100 * (1 - own.C_out)}")
            expected = 100 * (1 - pin.C_out)
        assert working.answer.value == pytest.approx(expected, rel=1e-6)
        assert "{{" not in working.question + working.solution


def test_an_exercises_link_holds_the_students_design_and_their_pins():
    working = work_out(BUILT_IN["porosity"], "s1")
    opened = read_document(exercise_link(working, Document(design=DEFAULT, pins=(DEFAULT,)))[2:])
    assert (opened.design, opened.pins) == (working.design, (working.pin, DEFAULT))
    assert exercise_link(work_out(MASK), Document(design=DEFAULT)).startswith("./real#d=")


def test_the_samples_answers_are_those_of_the_library():
    t, d = work_out(MASK, "s1").numbers.values()
    mat = hc.fibre_mat(thickness=f"{t} mm", fibre_diameter=f"{d} µm", phi=0.9, velocity=0.08)
    assert work_out(MASK, "s1").answer[:2] == (pytest.approx(hc.rate(mat).pressure_drop_Pa), "Pa")
    bed = work_out(SAND).design
    assert (bed.kind.thickness, bed.kind.key) == (0.8, "bed")
    life = hc.solve_loading(bed, feed="4 mg/L", max_pressure_drop="1.5 mH2O", max_penetration=0.5).life_s
    assert (work_out(SAND).answer.value, work_out(SAND).margin) == pytest.approx((life / 3600, 0.5))
    cell = hc.properties(phi=0.8, a=2)
    assert work_out(CELLS).answer.value == pytest.approx(cell.K22 / cell.K11)


def test_a_real_filter_takes_layers_gradients_and_switches():
    text = TEXT.replace("{{t}} mm\n", "{{t}} mm, 1 mm\n  slip: yes\n").replace(
        "{{d}} µm\n", "{{d}} µm, 9 µm\n"
    )
    mat = {"velocity": 0.08, "thickness": [2e-4, 1e-3], "fibre_diameter": [3e-6, 9e-6], "slip": True}
    assert work_out(checked(text).exercises[MASK.key]).design == hc.fibre_mat(phi=0.9, **mat)
    graded = checked(TEXT.replace("phi: 0.9\n", "phi: 0.9\n  phi_gradient: -0.05\n")).exercises[MASK.key]
    assert work_out(graded).design.kind.phi == hc.Linear(0.9, -0.05)


def test_an_example_of_a_carbon_bed_gives_its_time_to_breakthrough():
    block = "design: example tce\n  velocity: 12 m/h\nanswer: breakthrough_time"
    working = work_out(checked(f"{TEXT}## Carbon\nHow long?\n```exercise\n{block}\n```").exercises["carbon"])
    assert working.design.kind.velocity == pytest.approx(12 / 3600)
    assert working.answer[:2] == (pytest.approx(hc.breakthrough(working.design).breakthrough_days), "days")


def test_the_numbers_of_a_name_never_change():
    assert draw(MASK, "s1") == {"t": "0.35", "d": "4"}
    digest = hashlib.sha256(b"s1\nbreathing-through-a-mask\nt").hexdigest()
    assert MASK.variables["t"][int(digest, 16) % 7] == "0.35"
    assert draw(MASK, "") == {"t": "0.2", "d": "3"}


def test_a_name_may_be_typed_in_any_way_and_a_class_is_spread_evenly():
    spellings = "Élève d'été 7", " eleve D’ETE  7", "E\u0301leve-d ete７"
    assert len({str(draw(BUILT_IN["porosity"], name)) for name in spellings}) == 1
    counts = Counter(tuple(draw(MASK, str(seed)).values()) for seed in range(2100))
    assert len(counts) == 21
    assert 60 < min(counts.values()) <= max(counts.values()) < 140


def test_a_titles_accents_may_be_stored_in_either_way():
    composed, apart = (read_sheet(TEXT.replace("## Long", f"## {word}")) for word in ("\xe9a", "e\u0301a"))
    assert list(composed.exercises) == list(apart.exercises)


def test_a_range_has_exact_decimal_steps():
    assert read_values("0.3, 0.1 to 0.45 by 0.1, 1e2") == ("0.3", "0.1", "0.2", "0.4", "100")


def test_an_answer_may_have_any_unit_of_its_kind():
    working = work_out(MASK)
    pascals = working.answer.value
    for text in f"{pascals * 1.09}", f"{pascals / 100:.2f} mbar".replace(".", ","), f"{pascals / 9.81} mmH2O":
        assert working.accepts(text)
    for text in f"{pascals * 1.11}", f"{pascals} kPa", f"-{pascals}":
        assert not working.accepts(text)
    for text in "3 kg", "about 70", "1,234", "nan", "1e999", "7" * 500, "2 + 2":
        with pytest.raises(hc.DesignError):
            working.accepts(text)
    share = work_out(BUILT_IN["removed"])
    assert [share.accepts(text) for text in ("95.6", "95,6 %", "0.956")] == [True, True, False]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("exercises 1", "exercises 2", "reads version 1"),
        ("t: 0.2 to 0.5 by 0.05", "t: 0.2 to 0.5 by 0.05 mm", "no unit"),
        ("t: 0.2 to 0.5 by 0.05", "t: 0.2 to 0.5 by 1e-12", "at most 1,000"),
        ("t: 0.2 to 0.5 by 0.05", "t: 0.5 to 0.2 by 0.05", "upwards"),
        ("d: 3, 4, 5", "d: 3,4", "one number or several"),
        ("  d: 3, 4, 5", "  e: 1, 2\n  d: 3", "No design uses e"),
        ("design: fibre_mat", "design: fiber_mat", "Did you mean 'fibre_mat'"),
        ("design: example sand", "design: example snad", "Did you mean 'sand'"),
        ("  phi: 0.9", "  phi: 1 - 0.1", "not a number"),
        ("  phi: 0.9", "  phi: {{porosity}}", "no number 'porosity'"),
        ("  phi: 0.9", "  porosity: 0.9", "field of this filter"),
        ("  phi: 0.9", "  thickness: 1 mm", "twice"),
        ("  velocity: 8 cm/s", "  velocity: 8", "no unit"),
        ("  velocity: 8 cm/s", "velocity: 8 cm/s", "not indented"),
        ("  phi: 0.8", "  R_gradient: 0.1\n  phi: 0.8", "needs one value of R"),
        ("  feed: {{c}} mg/L", "  fed: {{c}} mg/L", "Did you mean 'feed'"),
        ("pressure_drop in Pa", "pressure_drop in kg", "measures mass"),
        ("pressure_drop in Pa", "rating.__class__", "case must be"),
        ("pressure_drop in Pa", "pressure_drop / efficiency", "same unit"),
        ("K22 / K11", "K22 * K11", "result of a lattice"),
        ("tolerance: 10 %", "tolerance: 0", "above 0"),
        ("tolerance: 10 %", "  tolerance: 10 %", "Indent only"),
        ("link: no", "link: maybe", '"yes" or "no"'),
        ("### Solution", "### Soluton", "only headings"),
        ("### Solution", "**Solution:**", "only headings"),
        ("## Long cells", "## Breathing through a mask", "earlier exercise"),
        ("Estimate its", "{{answer}} is its", "gives the answer away"),
        ("Estimate its", "{{tt}} is its", "no number 'tt'"),
        ("Estimate its", "{{t} is its", "two braces"),
        ("Estimate its", "![A mask](mask.png)", "picture"),
        ("Estimate its", r"$\href{page}{x}$", r"\href is not among"),
        ("Estimate its", "x" * 2001, "at most 2,000"),
        ("{{efficiency in %}}", "{{efficiency in Pa}}", "plain number"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_refused_with_its_line(old, new, words):
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    with pytest.raises(hc.DesignError, match=rf"^Line {line}: .*{re.escape(words)}"):
        checked(TEXT.replace(old, new, 1))


def test_numbers_that_only_some_students_get_are_tried_too():
    with pytest.raises(hc.DesignError, match=r"^Line \d+: .*That is for a = 9\.$"):
        checked(TEXT.replace("1.2 to 2.4 by 0.1", "1 to 9 by 0.1"))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.text("{}:#`\n ,.-019e%$\\/t", max_size=4))
def test_a_damaged_file_is_read_or_refused_with_a_line(place, cut, typed):
    with suppress(LineError):
        for exercise in read_sheet(TEXT[:place] + typed + TEXT[place + cut :]).exercises.values():
            assert work_out(exercise).margin >= 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_gives_the_same_key(tmp_path, encoding):
    path = tmp_path / "sheet.md"
    path.write_bytes(TEXT.replace("\n  ", "\n\t").replace("\n", " \r\n").encode(encoding))
    assert run(path, "--json").stdout == run(SAMPLE, "--json").stdout != ""


def test_a_file_past_a_limit_is_refused(tmp_path):
    path = tmp_path / "sheet.md"
    last = TEXT[TEXT.index("## Long cells") :]
    path.write_text(TEXT + "".join(last.replace("Long cells", str(i)) for i in range(28)), "utf-8")
    assert "at most 30 exercises" in run(path).stderr
    path.write_text(TEXT + "\n" * files.MAX_BYTES, "utf-8")
    assert "too large" in run(path).stderr


def test_the_key_has_a_row_for_each_student_and_exercise(tmp_path):
    roll = tmp_path / "class.txt"
    roll.write_text('s1\r\n\r\n"Two, S"\r\nS-1\r\n', "utf-8")
    result = run(SAMPLE, "--students", roll, "--csv")
    rows = list(csv.DictReader(result.stdout.splitlines()))
    assert [row["student"] for row in rows] == ["s1"] * 3 + ["Two, S"] * 3 + ["S-1"] * 3
    assert "count as one name" in result.stderr
    working = work_out(MASK, "two s")
    assert float(rows[3]["answer"]) == working.answer.value
    assert working.accepts(rows[3]["lowest"])
    assert working.accepts(rows[3]["highest"])
    roll.write_text("s1\ns2,second year\n")
    result = run(SAMPLE, "--students", roll)
    assert result.exit_code == 2
    assert "class.txt: Line 2:" in result.stderr
    assert len(json.loads(run("--json").stdout)["rows"]) == len(BUILT_IN)


def test_the_manuals_worked_example_is_the_sample_and_gives_its_key():
    guide = (ROOT / "docs/guide/teaching.md").read_text("utf-8")
    example = re.search(r"````markdown\n(.*?)````", guide, re.DOTALL)[1]
    assert TEXT.startswith(example)
    assert f"{work_out(MASK, 's1024').answer.value:.6g}" in guide


def test_the_page_checks_answers_keeps_them_and_holds_back_the_solution():
    tab = Tab("/learn", {"topic": "exercises"}).type("student-box", "s7")
    answer = work_out(BUILT_IN["removed"], "s7").answer
    assert tab.click("exercise-removed_check").said == "Type your answer first."
    assert str(answer) not in str(tab.reply)
    for text, words in ("3 kg", "not a number"), ("12", "not within"), (str(answer), "is right"):
        tab.type("exercise-removed_answer", text).go("/cell").go("/learn")
        for again in tab, tab.reload(), tab.by_link(), tab.by_saved_file():
            assert (again.text("student-box"), again.text("exercise-removed_answer")) == ("s7", text)
            assert words in again.props("exercise-removed_verdict")["children"]
    assert (
        str(answer)
        in tab.click("exercise-removed_show").props("exercise-removed_solution")["children"].children
    )
    assert not tab.type("student-box", "s8").shows("exercise-removed_solution")


@pytest.mark.parametrize(
    "address",
    [
        "example.org",
        "ftp://example.org",
        "https://",
        "http://a b",
        "https://u:p@a.org",
        "http://a.org/?b",
        "http://a:x",
    ],
)
def test_a_site_for_links_must_be_a_plain_web_address(monkeypatch, address):
    monkeypatch.setenv("HOMOG_SITE_URL", address)
    with pytest.raises(hc.DesignError, match="HOMOG_SITE_URL must be"):
        site_url()
