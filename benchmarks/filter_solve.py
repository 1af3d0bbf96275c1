"""A whole filter solve from a new Medium, against SciPy's solve_bvp on ready-made splines."""

import timeit
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_bvp
from scipy.interpolate import CubicSpline

import homog_core as hc
from homog_core.types import Array

CASES = {
    "φ graded, a = 1": ({"phi": (0.8, -0.3), "a": (1, 0)}, 1.0, 1.0),
    "φ graded, R = 0.4": ({"phi": (0.8, -0.3), "R": (0.4, 0)}, 5.0, 1.0),
    "R and a graded": ({"R": (0.3, 0.2), "a": (1.5, -1)}, 0.1, 20.0),
    "R and a graded, fast": ({"R": (0.3, 0.2), "a": (1.5, -1)}, 200.0, 100.0),
}


def seconds(call: Callable[[], float]) -> float:
    return min(timeit.repeat(call, number=20, repeat=15)) / 20


def compare(name: str, lines: dict, Pe: float, gamma: float) -> None:
    def medium() -> hc.Medium:
        profiles: dict = {key: hc.Linear(*line) for key, line in lines.items()}
        return hc.Medium(**profiles)

    x = np.linspace(0, 1, 201)
    cells = medium().properties(x)
    d, sink = CubicSpline(x, cells.phi * cells.D11), CubicSpline(x, gamma * cells.phi * cells.F)

    def slopes(x: Array, y: Array) -> Array:
        return np.array([y[1] / d(x), Pe * y[1] / d(x) + sink(x) * y[0]])

    def peer() -> float:
        guess = np.array([np.ones(11), np.zeros(11)])
        result = solve_bvp(slopes, lambda a, b: [a[0] - 1, b[1]], np.linspace(0, 1, 11), guess, tol=1e-5)
        return float(result.y[0, -1])

    def ours() -> float:
        return hc.solve_filter(medium(), Pe=Pe, gamma=gamma).C_out

    assert abs(ours() - peer()) < 1e-5
    mine, theirs = seconds(ours), seconds(peer)
    times = f"{1e3 * mine:.3f} ms  solve_bvp {1e3 * theirs:5.2f} ms"
    print(f"{name:22} Pe={Pe:<4g} γ={gamma:<4g} {times}  ×{theirs / mine:.1f}")


if __name__ == "__main__":
    for name, case in CASES.items():
        compare(name, *case)
