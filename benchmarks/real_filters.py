"""Times real filters beside the paper's filter in the same run."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import homog_core as hc
from homog_core.design.presets import DEFAULT
from homog_core.design.real import examples

bed = partial(hc.packed_bed, thickness=1, grain_diameter=1e-3, phi=0.4, velocity="10 m/h", diffusivity=6e-10)
THIN, LEAKY = bed(thickness="5 cm", velocity=3e-4), {"capacity": "20000 BV", "rate": 0.012}
GRADED = bed(phi=hc.Linear(0.45, 0.1), grain_diameter=hc.Linear(2e-3, -2e-3))
COARSENING = bed(grain_diameter=hc.Linear(0.6e-3, 0.6e-3))
LOW_THRESHOLD = {"capacity": "10000 BV", "threshold": 0.001}
# A sharp first arrival and a low threshold are the hardest things to follow. Each should take under 500 ms.
HARD_BEDS: dict[str, tuple[hc.Design, dict[str, Any]]] = {
    "a leak in plug flow": (THIN, LEAKY | {"dispersion": 0}),
    "a leak at a column Péclet number of 200,000": (THIN, LEAKY | {"dispersion": 1.875e-10}),
    "a graded bed to 0.1 %": (GRADED, LOW_THRESHOLD),
    "a coarsening bed to 0.1 %": (COARSENING, LOW_THRESHOLD),
}


def milliseconds(work: Callable[[], object], repeats: int) -> float:
    """Of processor time, once it is warm."""
    work()
    start = time.process_time()
    for _ in range(repeats):
        work()
    return 1e3 * (time.process_time() - start) / repeats


if __name__ == "__main__":
    peer = milliseconds(lambda: hc.solve_filter(DEFAULT), 200)
    times = {
        f"rate, {name}": milliseconds(partial(hc.rate, each.design), 100) for name, each in examples().items()
    }
    times["efficiency_curve"] = milliseconds(lambda: hc.efficiency_curve(examples()["mask"].design), 50)
    times["breakthrough"] = milliseconds(lambda: hc.breakthrough(examples()["carbon"].design), 5)
    for name, (design, arguments) in HARD_BEDS.items():
        times[f"breakthrough, {name}"] = milliseconds(partial(hc.breakthrough, design, **arguments), 3)
    for name, taken in times.items():
        print(f"{name}: {taken:.2f} ms, {taken / peer:.1f} times the paper's filter")
