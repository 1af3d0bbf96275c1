"""How the homogenised answer departs from the resolved one as ε, εPe and ε²γ grow.

The error is that of the attenuation −ln C_out, to which the fraction removed is proportional when small.
Each group is varied alone, in filters that take out about 60 % of the solute where they can.
The limits of `check_assumptions` are where the worst of these errors passes 2 % and 20 %.
"""

import numpy as np

import homog_core as hc
from homog_core.medium.assumptions import DOUBTFUL, THRESHOLDS, UNTRUSTED
from homog_core.medium.placement import place_obstacles

MEDIA = {
    "φ=0.95": hc.Medium(phi=0.95, a=1),
    "paper": hc.Medium(phi=hc.Linear(0.8, -0.3), a=1),
    "φ=0.45": hc.Medium(phi=hc.Linear(0.45, -0.1), a=1),
    "graded a": hc.Medium(phi=0.8, a=hc.Linear(1.34, -1.8)),
    "staggered": hc.Medium(phi=0.6, a=0.866, lattice="staggered"),
    "rows": hc.Medium(phi=0.8, a=0.3),
}
CELLS = 20


def errors(medium: hc.Medium, cells: int, Pe: float, gamma: float) -> tuple[float, float]:
    """The homogenised attenuation and pressure drop, over the resolved ones, less 1."""
    true = hc.solve_pore_scale(medium, cells=cells, Pe=Pe, gamma=gamma)
    model = hc.solve_filter(medium, Pe=Pe, gamma=gamma)
    return np.log(model.C_out) / np.log(true.C_out) - 1, model.pressure_drop / true.pressure_drop - 1


def surface(medium: hc.Medium) -> float:
    middle = medium.properties(0.5)
    return float(middle.phi * middle.F)


def at_cell_pe(medium: hc.Medium, value: float) -> float:
    """γ keeps pace with Pe, as it must in a filter that works. 40 cell heights keep ε²γ down."""
    cells = round(40 * place_obstacles(medium, 1).epsilon)
    Pe = value / place_obstacles(medium, cells).epsilon
    return errors(medium, cells, Pe, (1 + Pe) / surface(medium))[0]


def at_cell_gamma(medium: hc.Medium, value: float) -> float:
    """At εPe = 0.3, within its limit."""
    epsilon = place_obstacles(medium, CELLS).epsilon
    return errors(medium, CELLS, 0.3 / epsilon, value / epsilon**2)[0]


def at_epsilon(medium: hc.Medium, value: float) -> float:
    cells = max(round(place_obstacles(medium, 1).epsilon / value), 1)
    return max(errors(medium, cells, 1, 1), key=abs)


STUDIES = {
    "small cells": (at_epsilon, (0.05, 0.1, 0.2, 0.33, 0.5)),
    "no dispersion": (at_cell_pe, (0.1, 0.3, 1, 3, 10, 30, 100)),
    "slow adsorption": (at_cell_gamma, (0.01, 0.03, 0.1, 0.3, 1, 3)),
}


def crossing(values: tuple[float, ...], worst: list[float], level: float) -> float:
    return float(np.exp(np.interp(np.log(level), np.log(np.maximum.accumulate(worst)), np.log(values))))


def main() -> None:
    for name, (study, values) in STUDIES.items():
        threshold, worst = THRESHOLDS[name], []
        print(f"\n{threshold.symbol:>6}", *(f"{label:>10}" for label in MEDIA))
        for value in values:
            row = [study(medium, value) for medium in MEDIA.values()]
            worst.append(max(map(abs, row)))
            print(f"{value:6g}", *(f"{error:+10.2%}" for error in row), flush=True)
        for level, limit in (DOUBTFUL, threshold.limit), (UNTRUSTED, threshold.far):
            print(
                f"The worst passes {level:.0%} at {crossing(values, worst, level):.2g}. The limit is {limit:g}."
            )


if __name__ == "__main__":
    main()
