"""Time and memory of `solve_pore_scale` against the number of cells, each in a process of its own."""

import math
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from threadpoolctl import threadpool_limits

import homog_core as hc
from homog_core.transport.pore_scale.layout import lay_out

MEDIA: dict[str, dict] = {
    "the paper's filter": {"phi": hc.Linear(0.8, -0.3), "a": 1},
    "staggered, narrow": {"R": hc.Linear(0.46, 0.04), "a": 0.87, "lattice": "staggered"},
}


def measure(name: str, cells: int, fast: bool) -> tuple[int, float, float]:
    threadpool_limits(1)
    medium, solve, start = hc.Medium(**MEDIA[name]), hc.solve_pore_scale, time.process_time()
    Pe, gamma = (1e4 / lay_out(medium, cells).epsilon, math.inf) if fast else (1, 1)
    elements = len(solve(medium, cells=cells, Pe=Pe, gamma=gamma).C)
    return elements, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    for name in MEDIA:
        for cells, fast in (40, False), (400, False), (20, True):
            with ProcessPoolExecutor(1) as pool:
                elements, seconds, memory = pool.submit(measure, name, cells, fast).result()
            print(
                f"{name:20} {cells:4} cells {'εPe = 1e4' if fast else 'Pe = 1':9} "
                f"{elements:7} elements {seconds:6.1f} s "
                f"({1e3 * seconds / cells:.0f} ms a cell) {memory:5.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
