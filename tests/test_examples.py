"""Every `python`, `console` and `json` block of the manual runs, in order within its page."""

import os
import re
import shlex

import nbclient
import nbformat
import pytest
from typer.testing import CliRunner

from homog_app.cli import app
from homog_core.io.documents import from_json
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|console|json)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda p: p.name
)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "json" and "homog-design" in block:
            from_json(block.encode()).design.medium()
        for command in re.findall(r"^\$ (.*)", block.replace("\\\n", ""), re.MULTILINE):
            program, *words = shlex.split(command, comments=True)
            result = CliRunner().invoke(app, words, catch_exceptions=False)
            assert (program, result.exit_code) == ("homog", 0), f"{command}\n{result.stderr}"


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
