"""Set homog up in `.venv` and start it, with nothing but Python.

python run.py                 serve the dashboard
python run.py docs            serve the manual alone, and rebuild it as it is edited
python run.py test [options]  run the tests; the options go to pytest
python run.py test --quick    run a part of them, in under a minute
python run.py benchmark       run every benchmark, or those named
python run.py solve --help    or any other `homog` command
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Tests of one file share their servers. In their own order, the slow browser tests do not come last.
PARALLEL = "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile", "--no-loadscope-reorder"
MKDOCS = str(PYTHON), "-m", "mkdocs"


def digest_of(sources: list) -> str:
    """Changes when one of these files does, or when the checkout is moved."""
    return hashlib.sha256(os.fsencode(ROOT) + b"".join(path.read_bytes() for path in sources)).hexdigest()


def install(requirements: str) -> None:
    """Make `.venv` and install these requirements, unless they are already in place."""
    digest = digest_of([*sorted(ROOT.glob("requirements*.txt")), ROOT / "pyproject.toml"])
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing {requirements} into {VENV}. This happens once.", file=sys.stderr, flush=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    # Most installed modules are never imported, so compiling them all would double the wait.
    steps = [[*pip, "install", "--quiet", "--no-compile", "--requirement", requirements]]
    if requirements != "requirements-docs.txt":  # The manual is built from the source, and never imports it.
        steps[0] += ["--editable", "."]
    if not PYTHON.exists() or subprocess.call([*pip, "--version"], stdout=subprocess.DEVNULL):
        steps.insert(0, [sys.executable, "-m", "venv", "--clear", str(VENV)])
    for step in steps:
        # The package's own hook would install MkDocs a second time, to do what `build_manual` does.
        if subprocess.call(step, cwd=ROOT, stdout=sys.stderr, env=os.environ | {"HATCH_BUILD_NO_HOOKS": "1"}):
            sys.exit("The set-up failed, for the reason above. Mend that and run this again.")
    stamp.write_text(digest)


def build_manual() -> None:
    """Build the site that the help links lead to, unless it is up to date. The dashboard runs without it."""
    patterns = "mkdocs.yml", "*.md", "docs/**/*.*", "homog_core/**/*.py", "homog_core/*.pyi"
    sources = [path for pattern in patterns for path in sorted(ROOT.glob(pattern)) if path.suffix != ".pyc"]
    digest, stamp = digest_of(sources), VENV / "manual.built"
    if (ROOT / "site/index.html").exists() and stamp.exists() and stamp.read_text() == digest:
        return
    try:
        install("requirements-docs.txt")
        print("Building the manual.", file=sys.stderr, flush=True)
        subprocess.check_call([*MKDOCS, "build", "--quiet", "--no-strict"], cwd=ROOT, stdout=sys.stderr)
    except (SystemExit, subprocess.CalledProcessError):
        print(
            "The manual was not built, for the reason above. The dashboard works without it.", file=sys.stderr
        )
    else:
        stamp.write_text(digest)


def main(arguments: list) -> None:
    """Install what the command needs, and hand over to it."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"homog needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    os.environ["NO_MKDOCS_2_WARNING"] = "1"  # A notice for maintainers: the versions are pinned.
    if arguments[:1] == ["docs"]:
        install("requirements-docs.txt")
        os.chdir(ROOT)
        command = [*MKDOCS, "serve", "--no-strict", *arguments[1:]]
    elif arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *PARALLEL, *arguments[1:]]
    elif arguments[:1] == ["benchmark"]:
        install("requirements-benchmark.txt")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "benchmarks", *arguments[1:]]
    else:
        install("requirements.txt")
        if arguments[:1] in ([], ["serve"]):
            build_manual()
        command = [str(PYTHON), "-m", "homog_app", *(arguments or ["serve"])]
    if os.name != "nt":
        os.execv(PYTHON, command)
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main(sys.argv[1:])
