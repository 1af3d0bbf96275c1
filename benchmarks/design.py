"""Sweeps against single solves, and the optimiser against SciPy's SLSQP on `solve_filter` itself."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import minimize

import homog_core as hc
from homog_core.types import Array

T = TypeVar("T")
EXAMPLE: dict[str, Any] = {"Pe": 1, "gamma": 1, "max_pressure_drop": 60, "min_gap": 0.1}


def timed(job: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    return job(), time.perf_counter() - start


def random_designs(count: int) -> dict[str, Any]:
    """All are possible, so none is skipped."""
    draw = np.random.default_rng(0).uniform
    return {
        "phi": hc.Linear(draw(0.6, 0.85, count), draw(-0.25, 0.25, count)),
        "a": hc.Linear(draw(0.9, 1.3, count), draw(-0.2, 0.2, count)),
        "Pe": 10 ** draw(-1, 2, count),
        "gamma": 10 ** draw(-1, 1, count),
    }


def one_by_one(designs: dict[str, Any]) -> Array:
    def solve(i: int) -> float:
        lines: dict = {
            name: hc.Linear(designs[name].mid[i], designs[name].gradient[i]) for name in ("phi", "a")
        }
        return hc.solve_filter(hc.Medium(**lines), Pe=designs["Pe"][i], gamma=designs["gamma"][i]).C_out

    return np.array([solve(i) for i in range(len(designs["Pe"]))])


def sweeps() -> None:
    designs = random_designs(5000)
    hc.sweep(**designs)
    (found, ours), (singles, theirs) = timed(lambda: hc.sweep(**designs)), timed(lambda: one_by_one(designs))
    error = np.abs(found.C_out - singles).max()
    print(f"A design: {200 * ours:.0f} µs, {theirs / ours:.1f} × faster than alone; C_out within {error:.0e}")
    for side in 1000, 3162:
        tracemalloc.start()
        line = hc.Linear(np.linspace(0.6, 0.85, side)[:, None], np.linspace(-0.25, 0.25, side))
        _, ours = timed(lambda line=line: hc.sweep(phi=line, a=1, Pe=1, gamma=1))  # type: ignore[misc]
        print(f"{side**2:,} designs: {ours:.0f} s, {tracemalloc.get_traced_memory()[1] >> 20} MB of arrays")
        tracemalloc.stop()


def plain_slsqp() -> float:
    """One start, with finite differences of ordinary solves."""
    x = np.linspace(0, 1, 6)

    def solve(z: Array) -> hc.FilterSolution:
        medium = hc.Medium(R=hc.Piecewise(x, z[:6]), a=hc.Piecewise(x, np.maximum(z[6:], 2 * z[:6])))
        return hc.solve_filter(medium, Pe=1, gamma=1)

    rules = {"type": "ineq", "fun": lambda z: np.r_[1 - solve(z).pressure_drop / 60, z[6:] - 2 * z[:6] - 0.1]}
    bounds = [(0.1, 0.45)] * 6 + [(0.5, 3)] * 6
    start = np.repeat([0.2, 1.0], 6)
    return minimize(
        lambda z: solve(z).C_out, start, method="SLSQP", bounds=bounds, constraints=rules, tol=1e-9
    ).fun


def optima() -> None:
    (best, ours), (rival, theirs) = timed(lambda: hc.optimise(**EXAMPLE)), timed(plain_slsqp)
    assert best.uniform
    print(f"6 knots, 15 starts: C_out {best.C_out:.6f} (uniform {best.uniform.C_out:.6f}) in {ours:.2f} s")
    print(f"Plain SLSQP: C_out {rival:.6f} in {theirs:.2f} s, {15 * theirs / ours:.1f} × a start of ours")
    life = {
        "objective": "lifetime",
        "Pe": 5,
        "gamma": 10,
        "inlet": "flux",
        "max_C_out": 0.1,
        "max_pressure_drop": None,
    }
    cases: dict[str, dict[str, Any]] = {
        "20 knots": {"knots": 20},
        "120 starts": {"starts": 120},
        "Longest life, 4 knots": life | {"knots": 4},
        "Longest life, 4 knots, staggered": life | {"knots": 4, "lattice": "staggered"},
    }
    for name, case in cases.items():
        best, ours = timed(lambda case=case: hc.optimise(**EXAMPLE | case))  # type: ignore[misc]
        print(f"{name}: {getattr(best, best.objective):.6f} in {ours:.1f} s")
    print(f"Trade-off of 12 points: {timed(lambda: hc.trade_off(Pe=1, gamma=1, min_gap=0.1))[1]:.1f} s")


if __name__ == "__main__":
    sweeps()
    optima()
