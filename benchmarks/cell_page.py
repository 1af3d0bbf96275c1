"""CPU time and memory from a picked cell to its figures, beside the bare solve of the same cell.

Then the whole wait in Chromium, from Enter in the radius's box to the drawn fields.
"""

import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable

import numpy as np
import psutil

import homog_core as hc
from homog_app.pages.cell.fields import CIRCLE_RESOLUTION
from homog_app.pages.cell.work import drawn
from homog_core.geometry.shapes import Shape
from homog_core.medium.lattices import lattice_named
from homog_core.parallel.plain import encode

from .serving import dashboard


def star(corners: int) -> hc.Polygon:
    z = np.resize([0.35, 0.25], corners) * np.exp(2j * np.pi * np.arange(corners) / corners)
    return hc.Polygon(np.column_stack([z.real, z.imag]))


def seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def row(name: str, a: float, shapes: list[Shape], resolution: float = 1, columns: int = 1) -> str:
    obstacles = [shape.stored() for shape in shapes]
    order = {"a": a, "obstacles": obstacles, "resolution": resolution, "drive": 0, "columns": columns}
    bare = seconds(lambda: hc.solve_cell(a, shapes, resolution=resolution))
    first, again = (seconds(lambda: encode(drawn(order))) for _ in range(2))
    megabytes = psutil.Process().memory_info().rss / 2**20
    return f"{name:28} {first:6.2f} {first / bare:8.1f} {again:7.2f} {megabytes:6.0f}"


def wait_in_browser(url: str) -> float:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(f"{url.rstrip('/')}/cell?cell-R=0.3")
        page.wait_for_selector("[data-fields=current]")
        waits = []
        for R in np.random.default_rng(0).uniform(0.1, 0.45, 7):
            page.fill("#cell-R-box", str(R))
            start = time.monotonic()
            page.press("#cell-R-box", "Enter")
            page.wait_for_selector("[data-fields=old]")
            page.wait_for_function("document.querySelector('[data-fields=current]')")
            waits.append(time.monotonic() - start)
    return statistics.median(waits)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HOMOG_CACHE"] = folder
        row("Imports", 1, [hc.Circle(0.2)])
        print(f"{'Cell':28} {'s':>6} {'× solve':>8} {'cached':>7} {'MB':>6}")
        for lattice, columns in (("rectangular", 1), ("staggered", 2)):
            for R, a in ((0.25, 1), (0.499, 1), (0.49, 10), (0.049, 0.1), (0.4999, 1)):
                width, circles = lattice_named(lattice).cell(R, a)
                print(row(f"{lattice} R={R} a={a}", width, [*circles], CIRCLE_RESOLUTION, columns))
        print(row("Ellipse", 1, [hc.Ellipse(0.35, 0.15, 30)]))
        for corners in (6, 60):
            print(row(f"Star of {corners} corners", 1, [star(corners)]))
        with dashboard() as (url, _):
            print(f"From Enter to fields in Chromium: {wait_in_browser(url):.2f} s")


if __name__ == "__main__":
    main()
