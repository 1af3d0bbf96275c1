"""Writes the API reference: an entry from the docstring of each public name.

The names are those of `homog_core/__init__.pyi`, and of the table "What is public" in reference/api.md.
"""

import json
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
OVERVIEW = "reference/api.md"
# A name goes on the first page whose pattern its module matches.
PAGES = {
    "app": ("Figures and pages", r"homog_app"),
    "real-filters": ("Real filters", r".*\.(real|kinds|layers)\b"),
    "cells": ("Cells and shapes", r"homog_core\.(cell|geometry|medium\.properties)"),
    "media": ("Media", r"homog_core\.medium"),
    "solvers": ("Solvers", r"homog_core\.transport"),
    "designs": ("Designs and units", r"homog_core\.(design|physical)"),
    "studies": ("Sweeps, optimisation and fitting", r"homog_core\.studies"),
    "files": ("Files", r"homog_core\.io"),
    "general": ("Errors and processes", r""),
}


def public_names() -> dict[str, str]:
    """By the path that a user imports, the module that it comes from."""
    stub = (ROOT / "homog_core/__init__.pyi").read_text("utf-8")
    found = {
        f"homog_core.{name}": f"homog_core{module}"
        for module, name in re.findall(r"^from (\S+) import (\w+)", stub, re.MULTILINE)
    }
    overview = (ROOT / "docs" / OVERVIEW).read_text("utf-8")
    for module, names in re.findall(r"^\| `(homog_\w+\.[\w.]+)` \| (`.*`) \|$", overview, re.MULTILINE):
        found |= {f"{module}.{name}": module for name in re.findall(r"`(.*?)`", names)}
    return found


def entry(path: str) -> str:
    """The directive for mkdocstrings."""
    name = path.rpartition(".")[2]
    options = {
        "show_root_full_path": path.count(".") > 1,
        # A class's own docstring lists its fields, so they need no entries.
        "show_if_no_docstring": not name[0].isupper() or name.isupper(),
        # pydantic writes the signature of a Design at run time, where the build cannot see it.
        "docstring_options": {"warnings": name != "Design"},
    }
    return f"::: {path}\n    options: {json.dumps(options)}"


def on_files(files: Files, config: MkDocsConfig) -> None:
    left = public_names()
    for page, (title, pattern) in PAGES.items():
        paths = [path for path, module in left.items() if re.match(pattern, module)]
        left = {path: module for path, module in left.items() if path not in paths}
        # Functions first, since most classes are their results.
        paths.sort(key=lambda path: (path.count(".") > 1, path.rpartition(".")[2].swapcase()))
        start = "The examples assume `import homog_core as hc` and `import numpy as np`."
        content = "\n\n".join([f"# {title}", start, *map(entry, paths)])
        files.append(File.generated(config, f"reference/api/{page}.md", content=content))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """On the overview, each public name leads to its entry."""
    if page.file.src_uri != OVERVIEW:
        return markdown
    paths = {path.rpartition(".")[2]: path for path in public_names()}

    def linked(code: re.Match[str]) -> str:
        name = code[1].rpartition(".")[2]
        return f"[{code[0]}][{paths[name]}]" if name in paths and paths[name].endswith(code[1]) else code[0]

    return re.sub(r"`([\w.]+)(\([^`]*\))?`", linked, markdown)
