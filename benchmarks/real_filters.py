"""Times real filters beside the paper's filter in the same run."""

import time
from collections.abc import Callable
from functools import partial

import homog_core as hc
from homog_core.design.presets import DEFAULT
from homog_core.design.real.examples import EXAMPLES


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
        f"rate, {name}": milliseconds(partial(hc.rate, each.design), 100) for name, each in EXAMPLES.items()
    }
    times["efficiency_curve"] = milliseconds(lambda: hc.efficiency_curve(EXAMPLES["mask"].design), 50)
    times["breakthrough"] = milliseconds(lambda: hc.breakthrough(EXAMPLES["carbon"].design), 5)
    for name, taken in times.items():
        print(f"{name}: {taken:.2f} ms, {taken / peer:.1f} times the paper's filter")
