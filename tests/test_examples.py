"""Every `python`, `console` and `json` block of the manual runs, in order within its page.

What it prints must match the numbers in a comment after `print`, and in the tutorial the `text` blocks.
"""

import ast
import math
import os
import re
import shlex
from decimal import Decimal

import nbclient
import nbformat
import pytest
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app
from homog_core.io.documents import from_json
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|console|json)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d+\.?\d*(?:e-?\d+)?")


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda p: p.name
)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, printed = {"print": lambda *values, sep=" ": printed.append(sep.join(map(str, values)))}, []
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            for statement in ast.parse(block).body:
                exec(compile(ast.Module([statement], []), page.name, "exec"), names)
                last = block.splitlines()[statement.end_lineno - 1]
                if comment := re.match(r"print\(.*\)  # (\d.*)", last):
                    for value, stated in zip(
                        NUMBER.findall(printed[-1]), NUMBER.findall(comment[1]), strict=False
                    ):
                        digit = 10.0 ** Decimal(stated).as_tuple().exponent
                        assert float(value) == pytest.approx(float(stated), abs=digit / 2), last
        elif language == "json" and "homog-design" in block:
            from_json(block.encode()).design.medium()
        for command in re.findall(r"^\$ (.*)", block.replace("\\\n", ""), re.MULTILINE):
            program, *words = shlex.split(command, comments=True)
            result = CliRunner().invoke(app, words, catch_exceptions=False)
            assert (program, result.exit_code) == ("homog", 0), f"{command}\n{result.stderr}"
    if page == ROOT / "docs/index.md":
        shown = re.findall(r"^```text\n(.*?)^```$", text_of(page), re.MULTILINE | re.DOTALL)
        assert printed == "".join(shown).splitlines()


def test_the_glossarys_conversions_give_the_same_filter_in_a_column_simulators_terms():
    names = {}
    exec(BLOCK.search(text_of(ROOT / "docs/reference/glossary.md"))[2], names)
    L, V, u, D = (names[name] for name in ("L", "V", "interstitial_velocity", "axial_dispersion"))
    scales = hc.Scales(
        length=L,
        cell_height=names["h"],
        velocity=V,
        diffusivity=names["molecular"],
        adsorption=names["k"],
        viscosity=1e-3,
    )
    ours = hc.solve_filter(hc.Medium(phi=0.8, a=1.5), Pe=scales.Pe, gamma=scales.gamma, inlet="flux")
    # Wehner and Wilhelm's solution, and Darcy's law.
    q, half = math.sqrt(1 + 4 * names["rate_constant"] * D / u**2), u * L / D / 2
    exact = 4 * q * math.exp(half) / ((1 + q) ** 2 * math.exp(q * half) - (1 - q) ** 2 * math.exp(-q * half))
    assert ours.C_out == pytest.approx(exact, rel=1e-6)
    assert scales.pressure_Pa(ours.pressure_drop) == pytest.approx(1e-3 * V * L / names["permeability"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", text_of(page), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]


def test_the_readme_lists_every_page():
    assert [
        page.name for page in PAGES[2:] if f"({page.relative_to(ROOT).as_posix()})" not in text_of(PAGES[0])
    ] == []


def test_the_notebook_goes_from_a_cell_to_an_optimised_filter(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("PYTHONPATH", os.fspath(ROOT))
    notebook = nbformat.read(ROOT / "examples" / "cell_to_filter.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, startup_timeout=120)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "Graded 0.3537, uniform 0.3573" in "".join(output.get("text", "") for output in outputs)
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
