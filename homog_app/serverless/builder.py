"""Write the dashboard and the manual as static files."""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from html import escape
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from homog_core.errors import DesignError

from ..server.dashboard import ASSETS
from ..server.manual import SITE
from . import ROOT_MARK, downloads, runtime

SCRIPTS = ASSETS / "serverless"
CHECKOUT = Path(__file__).resolve().parents[2]
CONTENTS = "homog-site.json"
"""It lists what a build wrote at the top of its folder, which is all that the next build may remove."""
PAGE = """<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · homog</title>
<link rel="icon" href="data:,">
</head>
<body>
<div id="react-entry-point"><div class="_dash-loading">Loading…</div></div>
<noscript>This dashboard runs in the browser, and so needs JavaScript.</noscript>
<script id="_dash-config" type="application/json">{config}</script>
<script id="site-settings" type="application/json">{settings}</script>
<script>{boot}</script>
</body>
</html>
"""


def write_site(folder: Path, say: Callable[[str], None] = lambda text: None) -> None:
    """Write the site in `folder`, in the place of any earlier one. `say` is told of each step."""
    earlier = _earlier_site(folder)
    downloads.program("node")
    with TemporaryDirectory() as temporary, ThreadPoolExecutor(1) as beside:
        work = Path(temporary)
        site, app = work / "site", work / "app"
        site.mkdir()
        app.mkdir()
        say("Fetching Pyodide and the wheels, unless the cache has them.")
        runtime.unpack(work)
        say("Recording the pages, and building the manual.")
        manual = beside.submit(_write_manual, site / "manual")
        recorded = _record(work, app)
        say("Trying each page on Pyodide, and compiling its Python.")
        recorded["answers"] += runtime.write_python(work, app, recorded["prebuilt"])
        manual.result()
        _assemble(site, app, recorded)
        _replace(folder, earlier, site)


def _earlier_site(folder: Path) -> list[Path]:
    """Return what an earlier build wrote. Refuse a folder that holds other files and no site."""
    if not folder.exists():
        return []
    if not folder.is_dir():
        raise DesignError(f"{folder} is a file. Name a folder for the site.")
    try:
        written = json.loads((folder / CONTENTS).read_text())["written"]
        return [path for path in folder.iterdir() if path.name in written]
    except (OSError, ValueError, LookupError, TypeError):
        if any(not path.name.startswith(".") for path in folder.iterdir()):
            raise DesignError(
                f"{folder} holds files, and no earlier site. Name a new or empty folder."
            ) from None
        return []


def _write_manual(folder: Path) -> None:
    if (CHECKOUT / "mkdocs.yml").is_file() and find_spec("mkdocs"):
        command = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--no-strict", "-d", str(folder)]
        downloads.run(command, "build the manual", CHECKOUT)
    elif (SITE / "index.html").is_file():
        shutil.copytree(SITE, folder)
    else:
        raise DesignError(
            "The site holds the manual, which has not been built. In a checkout, run "
            "`pip install -r requirements-docs.txt`, or install homog with `pip install .`."
        )


def _record(work: Path, app: Path) -> dict[str, Any]:
    # The dashboard reads its prefix as it is imported, so this takes a new process.
    search_path = os.pathsep.join(filter(None, [str(CHECKOUT), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"HOMOG_PREFIX": ROOT_MARK, "PYTHONPATH": search_path}
    command = [sys.executable, "-m", f"{__package__}.recording", str(app)]
    downloads.run(command, "record the dashboard's pages", work, environment)
    return json.loads((work / "recorded.json").read_text())


def _json(value: object) -> str:
    """Return JSON that may also stand inside a script element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _assemble(site: Path, app: Path, recorded: dict[str, Any]) -> None:
    """Add our own scripts and the recorded answers to `app`, move that into `site`, and write the pages."""
    transport = [(SCRIPTS / name).read_bytes() for name in ("status.js", "transport.js")]
    (app / "transport.js").write_bytes(b"\n".join(transport))
    with (app / "homog.css").open("ab") as styles:
        styles.write((SCRIPTS / "style.css").read_bytes())
    shutil.copy(SCRIPTS / "python-worker.js", app)
    shutil.copy(ASSETS / "0-shared/favicon.svg", app)

    def stored(name: str, value: object) -> str:
        (app / name).write_text(_json(value))
        return name

    answers = [
        {"output": each["output"], "given": each["given"], "file": stored(f"answer-{i}.json", each["answer"])}
        for i, each in enumerate(recorded["answers"])
    ]
    layouts = {
        path: stored(f"layout{path.replace('/', '-')}.json", page["layout"])
        for path, page in recorded["pages"].items()
    }
    settings = {
        "rootMark": ROOT_MARK,
        "shell": stored("shell.json", recorded["layout"]),
        "callbacks": stored(
            "callbacks.json", [each | {"background": None} for each in recorded["callbacks"]]
        ),
        "jobs": [each["output"] for each in recorded["callbacks"] if each["background"]],
        "layouts": layouts,
        "answers": answers,
        "modules": recorded["modules"],
        "packageBytes": (app / "packages.bin").stat().st_size,
    }
    # Its name changes with its contents, so no cache can mix the files of two builds.
    settings["folder"] = f"app-{_digest(app)}"
    app.rename(site / settings["folder"])

    boot, config = (SCRIPTS / "boot.js").read_text("utf-8"), _json(recorded["config"])
    for path, page in recorded["pages"].items():
        index = site / path.strip("/") / "index.html"
        index.parent.mkdir(exist_ok=True)
        own = _json(settings | {"page": path})
        index.write_text(
            PAGE.format(title=escape(page["title"]), config=config, settings=own, boot=boot), "utf-8"
        )

    # The manual's pictures would add a fifth to every first visit.
    kept = [name for name in _files(site) if not name.endswith((".png", ".gif"))]
    offline = {"version": _digest(site), "folder": settings["folder"], "files": kept}
    script = (SCRIPTS / "offline.js").read_text("utf-8")
    (site / "offline.js").write_text(f"self.offlineSite = {_json(offline)};\n{script}", "utf-8")
    (site / ".nojekyll").touch()  # GitHub Pages would otherwise leave out some files.
    written = sorted([CONTENTS, *(path.name for path in site.iterdir())])
    (site / CONTENTS).write_text(_json({"version": 1, "written": written}))


def _files(folder: Path) -> dict[str, Path]:
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}


def _digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for name, path in _files(folder).items():
        digest.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:12]


def _replace(folder: Path, earlier: list[Path], site: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in earlier:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
        shutil.copy(site / CONTENTS, folder)  # First, so that the next build can clear an unfinished one.
        shutil.copytree(site, folder, dirs_exist_ok=True)
    except OSError as error:
        raise DesignError(f"The site could not be written in {folder}: {error.strerror or error}.") from None
