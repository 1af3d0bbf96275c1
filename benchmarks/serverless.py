"""The site with no server, beside the served dashboard: python -m benchmarks.serverless [FOLDER]

It builds the site, unless FOLDER holds one. Each visit is a new Chromium's first, on loopback.
"""

import gzip
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from homog_app.serverless.builder import write_site

from .drag_rate import FLOOR, WATCH, drag
from .serving import dashboard, file_server

VISITS = 3
# It notes when each thing first holds.
CLOCK = """
const seen = (window.seen = {});
new MutationObserver(() => {
  if (!seen.plot && document.querySelector("#concentration path.js-line")) seen.plot = performance.now();
  if (!seen.python && document.body?.dataset.python === "ready") seen.python = performance.now();
  if (document.body?.dataset.state !== "settled") seen.settled = null;
  else seen.settled ??= performance.now();
}).observe(document, { subtree: true, childList: true, attributeFilter: ["data-python", "data-state"] });
addEventListener("pointerup", () => (seen.released = performance.now()), true);
"""


def visit(page: Page, address: str, has_worker: bool) -> dict[str, float]:
    """Open `/`, and drag its porosity three times. Times are in seconds."""
    page.add_init_script(CLOCK)
    page.set_default_timeout(120_000)
    page.goto(address)
    page.wait_for_function("seen.plot")
    found = {"First plot (s)": page.evaluate("seen.plot") / 1e3}
    if has_worker:
        page.wait_for_function("seen.python && navigator.serviceWorker.controller")
        found["Python ready (s)"] = page.evaluate("seen.python") / 1e3
    page.wait_for_timeout(1500)
    page.evaluate(WATCH, "concentration")
    rates, releases = [], []
    for _ in range(3):
        rates.append(drag(page, "phi-mid")[0])
        page.wait_for_function("seen.settled")
        releases.append(page.evaluate("seen.settled - seen.released") / 1e3)
    found["Drag, as a share of the floor"] = statistics.median(rates) / page.evaluate(FLOOR, "concentration")
    found["Release to exact (s)"] = statistics.median(releases)
    return found


def compressed_megabytes(paths: set[str]) -> float:
    """Return what a host that uses gzip would send for these files."""
    files = {Path(path, "index.html") if Path(path).is_dir() else Path(path) for path in paths}
    contents = [path.read_bytes() for path in files if path.is_file()]
    return sum(min(len(each), len(gzip.compress(each, 6))) for each in contents) / 1e6


def compare(folder: Path) -> None:
    """Print the site's figures beside the served dashboard's. The two take turns, so they share any load."""
    found: dict[str, list[dict[str, float]]] = {"site": [], "served": []}
    with file_server(folder) as host, dashboard() as (served, _), sync_playwright() as playwright:
        for _ in range(VISITS):
            for name, address in ("site", host.address), ("served", served):
                with playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser:
                    page = browser.new_page(viewport={"width": 1440, "height": 900})
                    found[name].append(visit(page, address, name == "site"))
    for label in found["site"][0]:
        figures = [
            f"{name} " + " ".join(f"{each[label]:.2f}" for each in visits)
            for name, visits in found.items()
            if label in visits[0]
        ]
        print(f"{label:32}", "    ".join(figures))
    print(f"A first visit, with its whole copy for use offline: {compressed_megabytes(host.asked):.1f} MB")


def main() -> None:
    if sys.argv[1:]:
        return compare(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as folder:
        write_site(Path(folder))
        compare(Path(folder))


if __name__ == "__main__":
    main()
