"""Fetch the pinned Pyodide with npm, and the pinned wheels with pip, and keep them in the cache."""

import hashlib
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from homog_core.cache import cache_folder
from homog_core.errors import DesignError

PYODIDE = "314.0.8"
PYODIDE_SHA256 = "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
PLATFORM = "--platform", "pyemscripten_2026_0_wasm32", "--python-version", "3.14", "--only-binary=:all:"
WHEELS = Path(__file__).with_name("wheels.txt")


def program(name: str) -> str:
    """Return the path of `node` or `npm`."""
    path = shutil.which(name)
    if not path:
        raise DesignError(
            f"homog site needs `{name}`, which is not on PATH. Install Node.js 20 or later, which has npm. "
            "They fetch Pyodide, and compile the site's Python for it."
        )
    return path


def run(command: list[str], purpose: str, folder: Path, environment: dict[str, str] | None = None) -> None:
    """Run a command in a folder. If it fails, say what it was to do, and give its last words."""
    ended = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )
    if ended.returncode:
        lines = (ended.stderr or ended.stdout).strip().splitlines()[-12:]
        said = "\n".join(f"  {line[:300]}" for line in lines)
        raise DesignError(f"homog site could not {purpose}. {Path(command[0]).stem} said:\n{said}")


def pyodide() -> Path:
    """Return npm's archive of Pyodide."""
    folder = _folder()
    if not _verified(folder, [PYODIDE_SHA256]):
        command = [program("npm"), "pack", "--ignore-scripts", f"pyodide@{PYODIDE}"]
        run(command, f"fetch Pyodide {PYODIDE}, which takes a network connection the first time", folder)
    found = _verified(folder, [PYODIDE_SHA256])
    if not found:
        raise DesignError(f"The Pyodide {PYODIDE} that npm fetched does not have its pinned checksum.")
    return found[0]


def wheels() -> list[Path]:
    """Return the wheels that `wheels.txt` pins."""
    folder, digests = _folder(), re.findall(r"sha256:(\w+)", WHEELS.read_text())
    if not _verified(folder, digests):
        if not find_spec("pip"):
            raise DesignError("homog site needs pip to fetch the site's wheels. Run `python -m ensurepip`.")
        command = [sys.executable, "-m", "pip", "download", "--no-deps", *PLATFORM, "-r", str(WHEELS)]
        run(command, "fetch the wheels for Pyodide, which takes a network connection the first time", folder)
    found = _verified(folder, digests)
    if not found:
        raise DesignError(f"The wheels in {folder} do not have their pinned checksums. Delete that folder.")
    return found


def _folder() -> Path:
    folder = cache_folder() / "site-downloads"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise DesignError(f"{folder} cannot be made: {error.strerror}. Set HOMOG_CACHE to another.") from None
    return folder


def _verified(folder: Path, digests: list[str]) -> list[Path]:
    """Return the files that have these checksums, or none at all if any is missing or damaged."""
    held = {
        hashlib.sha256(path.read_bytes()).hexdigest(): path for path in folder.iterdir() if path.is_file()
    }
    if not held.keys() >= set(digests):
        return []
    return [held[digest] for digest in digests]
