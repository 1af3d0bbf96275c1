"""How the homogenised answer departs from the resolved one as ε, εPe and ε²γ grow.

The error in the solute is that of the attenuation −ln C_out. Each entry is the worst of six filters.
"""

from collections.abc import Sequence

import numpy as np

import homog_core as hc
from homog_core.medium.placement import place_obstacles
from homog_core.physical.assumptions import DOUBTFUL, THRESHOLDS, UNTRUSTED
from homog_core.transport.pore_scale.flow import solve_flow
from homog_core.transport.pore_scale.layout import lay_out
from homog_core.transport.pore_scale.solute import solve_solute
from homog_core.transport.pore_scale.strip import mesh_strip
from homog_core.types import Array

MEDIA = [
    hc.Medium(phi=0.95, a=1),
    hc.Medium(phi=hc.Linear(0.8, -0.3), a=1),
    hc.Medium(phi=hc.Linear(0.45, -0.1), a=1),
    hc.Medium(phi=0.8, a=hc.Linear(1.34, -1.8)),
    hc.Medium(phi=0.8, a=0.5),
    hc.Medium(phi=0.6, a=0.866, lattice="staggered"),
]
EPSILON = 0.05
EPSILONS = 0.05, 0.1, 0.2, 0.33, 0.5
CELL_PES = 0.1, 1, 3, 10, 30, 100
CELL_GAMMAS = 0.001, 0.01, 0.03, 0.1, 0.3, 1, 3


def cells_for(medium: hc.Medium, epsilon: float) -> int:
    return max(round(place_obstacles(medium, 1).epsilon / epsilon), 1)


def size_error(medium: hc.Medium, epsilon: float) -> float:
    """At Pe = γ = 1, the larger of the errors in the attenuation and in ΔP."""
    true = hc.solve_pore_scale(medium, cells=cells_for(medium, epsilon), Pe=1, gamma=1)
    model = hc.solve_filter(medium, Pe=1, gamma=1)
    ratios = np.log(model.C_out) / np.log(true.C_out), model.pressure_drop / true.pressure_drop
    return np.abs(np.subtract(ratios, 1)).max()


def rate_errors(medium: hc.Medium) -> Array:
    """εPe × ε²γ. One flow serves them all."""
    layout = lay_out(medium, cells_for(medium, EPSILON))
    strip, epsilon = mesh_strip(layout, 1), layout.epsilon
    velocity = solve_flow(strip, lambda done, total: None).velocity

    def error(Pe: float, gamma: float) -> float:
        true = solve_solute(strip, velocity, Pe, gamma, fixed_inlet=True).outlet
        return (
            np.log(hc.solve_filter(medium, Pe=Pe / epsilon, gamma=gamma / epsilon**2).C_out) / np.log(true)
            - 1
        )

    return np.array([[error(Pe, gamma) for gamma in CELL_GAMMAS] for Pe in CELL_PES])


def conclude(name: str, values: Sequence[float], errors: Array) -> None:
    threshold, rising = THRESHOLDS[name], np.log(np.maximum.accumulate(np.abs(errors)))
    for level, limit in (DOUBTFUL, threshold.limit), (UNTRUSTED, threshold.far):
        crossing = np.exp(np.interp(np.log(level), rising, np.log(values), right=np.inf))
        print(f"The error passes {level:.0%} at {threshold.symbol} = {crossing:.2g}. The limit is {limit:g}.")


def main() -> None:
    sizes = np.array([max(size_error(medium, epsilon) for medium in MEDIA) for epsilon in EPSILONS])
    print("ε", *(f"  {epsilon:g}: {error:.1%}" for epsilon, error in zip(EPSILONS, sizes, strict=True)))
    each = np.array([rate_errors(medium) for medium in MEDIA])
    worst = np.take_along_axis(each, np.abs(each).argmax(axis=0)[None], axis=0)[0]
    print("εPe \\ ε²γ", *(f"{gamma:8g}" for gamma in CELL_GAMMAS))
    for Pe, row in zip(CELL_PES, worst, strict=True):
        print(f"{Pe:9g}", *(f"{error:+8.1%}" for error in row))
    conclude("small cells", EPSILONS, sizes)
    # Each group is judged with the other anywhere within its own limit.
    slow = np.less_equal(CELL_PES, THRESHOLDS["no dispersion"].limit)
    weak = np.less_equal(CELL_GAMMAS, THRESHOLDS["slow adsorption"].limit)
    conclude("no dispersion", CELL_PES, np.abs(worst[:, weak]).max(axis=1))
    conclude("slow adsorption", CELL_GAMMAS, np.abs(worst[slow]).max(axis=0))


if __name__ == "__main__":
    main()
