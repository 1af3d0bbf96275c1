"""The rules of the layout that import-linter cannot state."""

import ast
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from tests.support import ROOT

NAMED_TUPLE = "_asdict", "_fields", "_make", "_replace"  # Public, despite the underscore.


def folder_of(path):
    """Such as homog_core/medium, with all below it. Each page is a folder of its own."""
    return "/".join(path.parts[: 3 if path.parts[1] == "pages" else 2])


def foreign_private_names(sources):
    """Each use of a `_name` that another folder defines, and the user's own folder does not."""
    owners, uses = defaultdict(set), []
    for path, text in sources.items():
        for node in ast.walk(ast.parse(text)):
            match node:
                case (
                    ast.FunctionDef(name=name)
                    | ast.ClassDef(name=name)
                    | ast.Name(id=name, ctx=ast.Store())
                    | ast.Attribute(value=ast.Name(id="self" | "cls"), attr=name, ctx=ast.Store())
                ):
                    owners[name].add(folder_of(path))
                case ast.Attribute(attr=name) | ast.alias(name=name):
                    if name.startswith("_") and not name.endswith("__") and name not in NAMED_TUPLE:
                        uses.append((path, node.lineno, name))
    return [
        f"{path.as_posix()}:{line} {name}"
        for path, line, name in uses
        if owners[name] and folder_of(path) not in owners[name]
    ]


def test_no_module_uses_another_folders_private_names():
    sources = {path.relative_to(ROOT): path.read_text("utf-8") for path in ROOT.glob("homog_*/**/*.py")}
    assert len(sources) > 100
    assert foreign_private_names(sources) == []


def test_a_foreign_private_name_is_found_as_an_import_and_as_an_attribute():
    sources = {
        "core/medium/a.py": "_TABLE = 1\nclass Medium:\n    def _edges(self): ...",
        "core/medium/b.py": "from .a import _TABLE\nmedium._edges()",
        "core/transport/c.py": "from ..medium.a import _TABLE\nmedium._edges()\npoint._replace()",
    }
    found = foreign_private_names({Path(name): text for name, text in sources.items()})
    assert found == ["core/transport/c.py:1 _TABLE", "core/transport/c.py:2 _edges"]


def test_no_background_process_imports_dash():
    """Dash would add a second and its memory to the start of each."""
    # In a new process, since tests declare jobs of their own.
    declared = """
from homog_app.framework.jobs.job import JOBS
from homog_app.pages import load_pages
load_pages()
print(*{job.run.__module__ for job in JOBS.values()})
"""
    jobs = python(declared).split()
    assert len(jobs) >= 3
    hosts = [
        "homog_app.framework.jobs.report",
        "homog_app.framework.jobs.worker",
        "homog_core.parallel.child",
    ]
    check = """
import importlib, sys
for name in sys.argv[1:]:
    importlib.import_module(name)
    if "dash" in sys.modules:
        sys.exit(print(name))
"""
    assert python(check, *hosts, "homog_app.pages.cell.work", *jobs, "dash").split() == ["dash"]


def python(code, *arguments):
    return subprocess.check_output([sys.executable, "-c", code, *arguments], cwd=ROOT, text=True)
