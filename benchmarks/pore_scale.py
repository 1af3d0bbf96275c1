"""Time and memory of `solve_pore_scale` against the number of cells, each in a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

from threadpoolctl import threadpool_limits

import homog_core as hc

MEDIA: dict[str, dict] = {
    "the paper's filter": {"phi": hc.Linear(0.8, -0.3), "a": 1},
    "staggered, narrow": {"R": hc.Linear(0.46, 0.04), "a": 0.87, "lattice": "staggered"},
}


def measure(name: str, cells: int) -> tuple[int, float, float]:
    threadpool_limits(1)
    medium, solve, start = hc.Medium(**MEDIA[name]), hc.solve_pore_scale, time.process_time()
    elements = len(solve(medium, cells=cells, Pe=1, gamma=1).C)
    return elements, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    for name in MEDIA:
        for cells in 40, 400:
            with ProcessPoolExecutor(1) as pool:
                elements, seconds, memory = pool.submit(measure, name, cells).result()
            print(
                f"{name:20} {cells:4} cells {elements:7} elements {seconds:6.1f} s "
                f"({1e3 * seconds / cells:.0f} ms a cell) {memory:5.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
