"""The cost of a fast-flow look-up against one of K and D at rest, and of `solve_cell` in fast flow."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

import homog_core as hc
from homog_core.tables.fast_flow import shipped_fast_flow_table
from homog_core.tables.store import FAST_FLOW_LATTICES


def seconds(call: Callable[[], object], repeats: int) -> float:
    start = time.process_time()
    for _ in range(repeats):
        call()
    return (time.process_time() - start) / repeats


def main() -> None:
    for name in FAST_FLOW_LATTICES:
        print(f"{name}: loads in {1e3 * seconds(partial(shipped_fast_flow_table, name), 1):.0f} ms")
        for count in 130, 260:
            R, a = np.linspace(0.1, 0.3, count), np.ones(count)
            at_rest = partial(hc.properties, R=R, a=a, lattice=name)
            at_rest()
            fast, peer = (
                seconds(partial(shipped_fast_flow_table(name), R, a, 100.0), 500),
                seconds(at_rest, 500),
            )
            print(f"  {count} cells: {1e3 * fast:.2f} ms, {fast / peer:.1f} times `properties` at rest")
    solve = partial(hc.solve_cell, 1.3, [hc.Ellipse(0.4, 0.15, 30)])
    peer = seconds(solve, 3)
    for P in 100, 1e4:
        ratio = seconds(partial(solve, cell_peclet=P), 1) / peer
        print(f"solve_cell at P = {P:g}: {ratio:.1f} times that at rest")


if __name__ == "__main__":
    main()
