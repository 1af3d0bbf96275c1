"""`compress` beside SciPy's integrator on the same law."""

import math
import time
import timeit
from functools import partial

from scipy.integrate import solve_ivp

import homog_core as hc
from homog_core.types import Array

LOADS = [
    (hc.Medium(phi=hc.Linear(0.8, -0.2), a=1.5), 4e-3),
    (hc.Medium(R=hc.Linear(0.3, 0.1), a=1.2, lattice="staggered"), 3e-3),
    (hc.Medium(R=0.25, a=hc.Linear(1.5, 0.5), lattice="spheres"), 0.05),
    (hc.Medium(R=0.2, a=1.5, depth=0.5), 3e-3),
]


def integrate(medium: hc.Medium, compliance: float) -> float:
    """ΔP, from the law and the public look-up."""

    def slope(X: float, strain: Array) -> Array:
        cell, shrink = medium.properties(min(X, 1)), math.exp(-strain[0])
        K = hc.properties(R=cell.R, a=cell.a * shrink, lattice=medium.lattice, depth=medium.depth).K11
        return compliance * shrink / K

    return solve_ivp(slope, (0, 1), [0], rtol=1e-8, atol=1e-10).y[0, -1] / compliance


def main() -> None:
    for medium, compliance in LOADS:
        ours, peer = (
            partial(hc.compress, medium, compliance=compliance),
            partial(integrate, medium, compliance),
        )
        error = abs(ours().pressure_drop / peer() - 1)
        own, other = (min(timeit.repeat(each, timer=time.process_time, number=1)) for each in (ours, peer))
        print(
            f"{medium}: {1e3 * own:.1f} ms, {other / own:.0f} times faster than solve_ivp, within {error:.0e}"
        )


if __name__ == "__main__":
    main()
