"""Tabulating an ellipse, from an empty cache, against one solve of its cell. And the lattices' look-ups."""

import os
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
import psutil

import homog_core as hc
from homog_core.medium.custom_shapes import custom_cells
from homog_core.medium.lattices import LATTICES
from homog_core.tables.custom import scaled_cell

ELLIPSE = (hc.Ellipse(0.3, 0.2, angle=30),)
FILTERS: dict[str, dict] = {
    "φ graded, a = 1": {"phi": hc.Linear(0.8, -0.1), "a": 1},
    "φ and a graded, to a gap of 1 %": {"phi": hc.Linear(0.635, 0.63), "a": hc.Linear(2, 2)},
}


def cpu() -> float:
    return sum(psutil.Process().cpu_times()[:4])


def measure(name: str, make: Callable[[Callable[[int, int], None]], hc.Medium], peer: float) -> None:
    told, start, used = [0], time.perf_counter(), cpu()
    medium = make(lambda done, total: told.append(done))
    wall, used = time.perf_counter() - start, cpu() - used
    again = min(timeit.repeat(lambda: make(lambda done, total: None), number=1, repeat=3))
    errors = []
    for x in 0.013, 0.29, 0.57, 0.94:
        found = medium.properties(x)
        cell = hc.solve_cell(*scaled_cell(ELLIPSE, float(found.scale), float(found.a)))  # type: ignore[attr-defined]
        exact = np.r_[cell.K.diagonal(), cell.D.diagonal()]
        errors.append(np.abs([found.K11, found.K22, found.D11, found.D22] / exact - 1).max())
    print(
        f"{name:32} {told[-1]:3} solves  {wall:5.1f} s  CPU {used:5.1f} s = {used / peer:4.0f} cells  "
        f"again {1e3 * again:4.1f} ms  error {max(errors):.0e}  {psutil.Process().memory_info().rss >> 20} MB"
    )


def whole_region(progress: Callable[[int, int], None]) -> hc.Medium:
    custom_cells(ELLIPSE).tabulate_usual(progress)
    return hc.Medium(phi=hc.Linear(0.75, 0.3), a=hc.Linear(2, 2.4), obstacles=ELLIPSE)


def main() -> None:
    for count in 10_000, 100_000:
        R, a = np.linspace(0.1, 0.4, count), np.linspace(1, 2, count)
        first, second = (
            min(timeit.repeat(partial(each.along, R, each.gaps(R, a) / (2 * R)), number=1))
            for each in (LATTICES["rectangular"], LATTICES["staggered"])
        )
        print(
            f"{count:,} staggered cells: {1e3 * second:.1f} ms, ×{second / first:.1f} the rectangular table"
        )
    peer = min(timeit.repeat(lambda: hc.solve_cell(1, ELLIPSE), timer=time.process_time, number=1, repeat=3))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as os.environ["HOMOG_CACHE"]:
        for name, profiles in FILTERS.items():
            measure(name, lambda told, p=profiles: hc.Medium(**p, obstacles=ELLIPSE, progress=told), peer)  # type: ignore[misc]
        measure("The usual region", whole_region, peer)


if __name__ == "__main__":
    main()
