"""Put together the Python that a browser runs: Pyodide, the wheels and homog itself."""

import gzip
import json
import re
import shutil
import tarfile
import zipfile
from pathlib import Path
from typing import Any

import homog_core
from homog_core.tables.store import SHIPPED

from ..framework.in_browser import PREBUILT_FOLDER
from . import downloads

# Some hosts do not know that .mjs is JavaScript, and a browser then refuses it.
PYODIDE_FILES = {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
}
UNUSED_IN_WHEELS = re.compile(
    r"^numpy/(f2py|fft|random|testing)/|^pydantic/v1/|/(tests|include|sboms)/|_tests\.|\.(pyi|pxd|a|png)$|/RECORD$"
)
UNUSED_OF_OURS = shutil.ignore_patterns("__pycache__", "assets", "cli", "manual", "precomputed")
REHEARSAL = """
import { loadPyodide } from "./pyodide/pyodide.mjs";
const python = await loadPyodide();
python.mountNodeFS(python.FS.mkdir("/work") && "/work", ".");
python.mountNodeFS(python.FS.mkdir("/packages") && "/packages", "packages");
try {
  python.runPython(`
import pathlib, sys
sys.path.append("/packages")
from homog_app.serverless.rehearsal import rehearse
rehearse(pathlib.Path("/work"), pathlib.Path("/packages"))`);
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
"""


def unpack(work: Path) -> None:
    """Fetch what is not in the cache, and lay out `pyodide/` and `packages/` in the folder `work`."""
    (work / "pyodide").mkdir()
    with tarfile.open(downloads.pyodide()) as archive:
        for member in archive:
            contents = archive.extractfile(member)
            if contents:
                (work / "pyodide" / Path(member.name).name).write_bytes(contents.read())
    packages = work / "packages"
    for path in downloads.wheels():
        with zipfile.ZipFile(path) as wheel:
            names = [
                name for name in wheel.namelist() if "licenses/" in name or not UNUSED_IN_WHEELS.search(name)
            ]
            wheel.extractall(packages, names)
    for package in Path(homog_core.__file__).parent, Path(__file__).parents[1]:
        shutil.copytree(package, packages / package.name, ignore=UNUSED_OF_OURS)
    shutil.copytree(SHIPPED, packages / "homog_core/precomputed")


def write_python(work: Path, folder: Path, prebuilt: dict[str, Any]) -> list[dict[str, Any]]:
    """Try and compile what `unpack` laid out, and write it in `folder`. Return each page's first reply."""
    results = work / "packages/homog_app" / PREBUILT_FOLDER.name
    results.mkdir()
    for name, result in prebuilt.items():
        (results / name).write_text(json.dumps(result))
    (work / "rehearsal.mjs").write_text(REHEARSAL)
    downloads.run([downloads.program("node"), "rehearsal.mjs"], "run the site's Python on Pyodide", work)
    for source, name in PYODIDE_FILES.items():
        script = (work / "pyodide" / source).read_bytes()
        (folder / name).write_bytes(script.replace(b"//# sourceMappingURL=pyodide.mjs.map", b""))
    lock = json.loads((work / "pyodide/pyodide-lock.json").read_text("utf-8"))
    (folder / "pyodide-lock.json").write_text(json.dumps(lock | {"packages": {}}))
    with (
        zipfile.ZipFile(work / "python_stdlib.zip") as plain,
        zipfile.ZipFile(folder / "python_stdlib.zip", "w") as compressed,
    ):
        for entry in plain.infolist():
            compressed.writestr(zipfile.ZipInfo(entry.filename), plain.read(entry), zipfile.ZIP_DEFLATED)
    (folder / "packages.bin").write_bytes(_packed(work / "packages"))
    return json.loads((work / "first-replies.json").read_text())


def _packed(folder: Path) -> bytes:
    """Return a line of JSON that gives each file's name and size, and then their contents, all gzipped.

    A browser unpacks this far sooner than Python could unzip it.
    """
    paths = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    index = [[path.relative_to(folder).as_posix(), path.stat().st_size] for path in paths]
    contents = b"".join(path.read_bytes() for path in paths)
    return gzip.compress(json.dumps(index).encode() + b"\n" + contents, 6, mtime=0)
