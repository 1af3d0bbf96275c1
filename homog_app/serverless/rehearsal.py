"""Run the site's Python once at build time, on Pyodide under Node.js.

That proves that it works, gives each page's first reply, and shows which modules are worth compiling.
Only Pyodide's own version of Python can make bytecode for it.
"""

import json
import marshal
import re
import sys
import zipfile
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from types import ModuleType

from . import ROOT_MARK
from .worker import Worker, arrival

UNCHECKED_HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # as in PEP 552
# Parts of the standard library that nothing here could import later on.
UNUSED_IN_LIBRARY = re.compile(
    r"(_pyrepl|dbm|http|multiprocessing|unittest|wsgiref|xmlrpc)/"
    r"|(_pydatetime|_pyio|bdb|doctest|ftplib|imaplib|mailbox|optparse|pdb|pickletools|pydoc|smtplib)\.py"
)


def rehearse(work: Path, packages: Path) -> None:
    """Write `first-replies.json` and `python_stdlib.zip` in `work`, and compile what `packages` holds."""
    modules = json.loads((work / "recorded.json").read_text())["modules"]
    worker = Worker(ROOT_MARK, modules)
    from ..framework.replies import UNEXPECTED

    answers = []
    for page in modules:
        worker.open(page)
        answer = json.loads(worker.answer("reply.data", json.dumps([arrival(page), None])))
        reply = answer["value"]
        if "workspace" not in reply or reply.get("error", {}).get("text") == UNEXPECTED:
            raise RuntimeError(f"The page {page} does not work in a browser.")
        answers.append({"output": "reply.data", "given": arrival(page), "answer": answer})
    (work / "first-replies.json").write_text(json.dumps(answers))

    used = {vars(module).get("__file__") for module in sys.modules.values() if type(module) is ModuleType}
    for path in sorted(packages.rglob("*.py")):
        if str(path) in used:
            path.with_suffix(".pyc").write_bytes(_bytecode(path.read_bytes(), str(path)))
            path.unlink()
    library = next(path for path in sys.path if path.endswith(".zip"))
    with zipfile.ZipFile(library) as sources, zipfile.ZipFile(work / "python_stdlib.zip", "w") as compiled:
        for name in sources.namelist():
            contents = sources.read(name)
            if f"{library}/{name}" in used:
                name, contents = f"{name}c", _bytecode(contents, f"{library}/{name}")
            elif UNUSED_IN_LIBRARY.match(name):
                continue
            compiled.writestr(zipfile.ZipInfo(name), contents)


def _bytecode(source: bytes, name: str) -> bytes:
    """Compile a module. Those of libraries lose their docstrings, to make the site smaller."""
    optimize = 2
    if "/homog_" in name:
        optimize = 0
    return UNCHECKED_HEADER + marshal.dumps(
        compile(source, name, "exec", dont_inherit=True, optimize=optimize)
    )
