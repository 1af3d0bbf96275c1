"""At equal ΔP in fast flow, what do anisotropy and grading gain in removal and in life?"""

import math
from typing import Any

import homog_core as hc
from homog_core.medium.lattices import LATTICES

EPSILON, PHI = 0.02, 0.8
# Perfect sinks at the inlet outgrow the tables before ΔP has tripled.
PRESSURE_RATIO = 1.5
LIMITS: dict[str, Any] = {"R": (0.05, 0.45), "a": (0.3, 4), "min_gap": 0.1}


def posed(lattice: str, cell_peclet: float, damkohler: float) -> tuple[hc.Medium, dict[str, Any]]:
    """The uniform, isotropic filter that sets the ΔP, and the conditions."""
    flow = {"Pe": cell_peclet / EPSILON, "gamma": damkohler / EPSILON**2, "inlet": "flux", "epsilon": EPSILON}
    return hc.Medium(phi=PHI, a=LATTICES[lattice].isotropic_spacing, lattice=lattice), flow


def cell(optimum: hc.Optimum | None) -> str:
    """A uniform filter's R and a."""
    assert optimum
    middle = optimum.medium.properties(0.5)
    return f"R = {middle.R:.2f}, a = {middle.a:.2f}"


def removal(lattice: str, cell_peclet: float, damkohler: float) -> str:
    """A row of the table of −ln C_out."""
    isotropic, flow = posed(lattice, cell_peclet, damkohler)
    plain = hc.solve_filter(isotropic, **flow)
    best = hc.optimise(**flow, **LIMITS, lattice=lattice, max_pressure_drop=plain.pressure_drop, knots=6)
    assert best.uniform
    return (
        f"| {lattice} | {cell_peclet:g} | {damkohler:g} | {plain.log_reduction * math.log(10):.3g} "
        f"| {best.uniform.log_reduction / plain.log_reduction - 1:+.0%} at {cell(best.uniform)} "
        f"| {best.log_reduction / best.uniform.log_reduction - 1:+.1%} |"
    )


def life(lattice: str, cell_peclet: float, damkohler: float) -> str:
    """A row of the table of lifetimes, at no more ΔP and no less removal than the isotropic filter's."""
    isotropic, flow = posed(lattice, cell_peclet, damkohler)
    plain = hc.solve_filter(isotropic, **flow)
    flow["pressure_ratio"] = PRESSURE_RATIO
    lifetime = hc.solve_clogging(isotropic, **flow).lifetime
    limits: dict[str, Any] = {"max_pressure_drop": plain.pressure_drop, "max_C_out": plain.C_out}
    best = hc.optimise(**flow, **LIMITS, **limits, lattice=lattice, objective="lifetime", knots=3, starts=2)
    assert best.uniform
    assert best.uniform.lifetime
    return (
        f"| {lattice} | {cell_peclet:g} | {damkohler:g} "
        f"| {best.uniform.lifetime / lifetime - 1:+.0%} at {cell(best.uniform)} | {best.gain:+.0%} |"
    )


def main() -> None:
    print("| Lattice | εPe | ε²γ | −ln C_out, isotropic | Gain from anisotropy | Further gain from grading |")
    for lattice in "rectangular", "staggered":
        for flow in (100, 1), (100, math.inf), (1000, math.inf):
            print(removal(lattice, *flow), flush=True)
    print("| Lattice | εPe | ε²γ | Gain in life from anisotropy | Further gain from grading |")
    for lattice in "rectangular", "staggered":
        for cell_peclet in 100, 1000:
            print(life(lattice, cell_peclet, math.inf), flush=True)


if __name__ == "__main__":
    main()
