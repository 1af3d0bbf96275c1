"""The errors of the paper's model and the fast-flow model, against filters with every obstacle resolved.

It rewrites `precomputed/model-errors.json`, and prints the tables that `docs/theory/trust.md` summarises.
"""

import json
import math
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.medium.conditions import Inlet
from homog_core.tables.build import package_versions
from homog_core.tables.model_errors import FILE, FORMAT, MeasuredErrors, read_measured_errors
from homog_core.tables.store import SHIPPED, VERSION
from homog_core.transport.pore_scale.flow import solve_flow
from homog_core.transport.pore_scale.layers import refined
from homog_core.transport.pore_scale.layout import lay_out
from homog_core.transport.pore_scale.solute import solve_solute, strip_advection
from homog_core.transport.pore_scale.strip import mesh_strip
from homog_core.types import Array

# A profile is (value at x = ½, gradient).
FILTERS: list[tuple[str, dict[str, tuple[float, float]], Inlet]] = [
    ("rectangular", {"R": (0.12, 0), "a": (1.1, 0)}, "fixed"),
    ("rectangular", {"R": (0.41, 0), "a": (1, 0)}, "flux"),
    ("rectangular", {"R": (0.22, 0), "a": (0.6, 0)}, "flux"),
    ("rectangular", {"phi": (0.8, -0.3), "a": (1, 0)}, "fixed"),
    ("rectangular", {"R": (0.3, 0), "a": (1.2, 0.7)}, "flux"),
    ("staggered", {"R": (0.1, 0), "a": (0.7, 0)}, "flux"),
    ("staggered", {"R": (0.32, 0), "a": (0.866, 0)}, "fixed"),
    ("staggered", {"R": (0.24, -0.15), "a": (1, 0)}, "flux"),
    ("staggered", {"R": (0.2, 0.1), "a": (1.1, -0.4)}, "fixed"),
]
PECLETS = 0.01, 0.1, 1, 3, 10, 30, 100, 1000, 1e4
DAMKOHLERS = 0.001, 0.01, 0.1, 0.3, 1, 10, 100, math.inf
EPSILONS = 0.025, 0.1, 0.2


def medium_of(index: int) -> hc.Medium:
    lattice, lines, _ = FILTERS[index]
    profiles: dict[str, Any] = {name: hc.Linear(*line) for name, line in lines.items()}
    return hc.Medium(lattice=lattice, **profiles)


def resolve(index: int, nominal_epsilon: float) -> tuple[float, float, Array]:
    """ε, ΔP, and −ln C_out (εPe × ε²γ). One mesh and one flow serve them all."""
    medium, fixed = medium_of(index), FILTERS[index][2] == "fixed"
    layout = lay_out(medium, round(lay_out(medium, 1).epsilon / nominal_epsilon))
    coarse = mesh_strip(layout, 1)
    flow, rows = solve_flow(coarse, lambda done, total: None), []
    for P in PECLETS:
        strip, stream = refined(coarse, flow, layout, P, math.inf)
        advection = strip_advection(strip, stream.velocity)
        rows.append(
            [solve_solute(strip, stream.velocity, P, Da, fixed, advection).attenuation for Da in DAMKOHLERS]
        )
    return layout.epsilon, layout.epsilon * flow.drop, np.array(rows)


def errors(index: int, nominal_epsilon: float) -> tuple[Array, float]:
    """Those of −ln C_out (model × εPe × ε²γ), and that of ΔP."""
    epsilon, drop, resolved = resolve(index, nominal_epsilon)
    medium, found = medium_of(index), np.full((2, *resolved.shape), np.nan)
    for fast, i, j in np.ndindex(found.shape):
        if fast or DAMKOHLERS[j] < math.inf:
            Pe, gamma = PECLETS[i] / epsilon, DAMKOHLERS[j] / epsilon**2
            model = hc.solve_filter(
                medium, Pe=Pe, gamma=gamma, inlet=FILTERS[index][2], epsilon=fast * epsilon
            )
            found[fast, i, j] = model.log_reduction * math.log(10)
    return found / resolved - 1, model.pressure_drop / drop - 1


def worst(signed: Array, axis: int = 0) -> Array:
    return np.take_along_axis(signed, np.abs(signed).argmax(axis=axis, keepdims=True), axis).squeeze(axis)


def write(measured: MeasuredErrors) -> None:
    record = {
        "method": "The worst of these filters, against solve_pore_scale's flow-weighted C_out",
        "filters": [f"{lattice}, {lines}, {inlet} inlet" for lattice, lines, inlet in FILTERS],
        "versions": package_versions(),
    }
    head = json.dumps({"format": FORMAT, "version": VERSION, "record": record}, indent=2)[:-2]
    entries = [
        f'  "{name}": {json.dumps(values.round(5).tolist())}' for name, values in measured._asdict().items()
    ]
    entries = [entry.replace("NaN", "null").replace("Infinity", "null") for entry in entries]
    (SHIPPED / FILE).write_text(",\n".join([head, *entries]) + "\n}\n", encoding="utf-8")


def percent(error: float) -> str:
    text = f"× {1 + error:.2g}" if error > 1 else f"{100 * error:+.{int(abs(error) < 0.1)}f} %"
    return "" if math.isnan(error) else text.replace("-", "−")


def print_table(title: str, grid: Array) -> None:
    print(f"\n{title}\n\n| εPe \\ ε²γ | {' | '.join(f'{Da:g}' for Da in DAMKOHLERS)} |".replace("inf", "∞"))
    print("|---" * (1 + len(DAMKOHLERS)) + "|")
    for P, row in zip(PECLETS, grid, strict=True):
        print(f"| {P:,g} | {' | '.join(map(percent, row))} |")


def main() -> None:
    each = [[errors(index, epsilon) for epsilon in EPSILONS] for index in range(len(FILTERS))]
    attenuation, drop = (worst(np.array([[pair[k] for pair in row] for row in each])) for k in (0, 1))
    paper, fast = np.moveaxis(attenuation, 0, -1)
    write(MeasuredErrors(np.array(PECLETS), np.array(DAMKOHLERS), np.array(EPSILONS), paper, fast, drop))
    measured = read_measured_errors(SHIPPED / FILE)
    for k, epsilon in enumerate(EPSILONS):
        print_table(f"Fast flow, ε ≈ {epsilon}; ΔP {percent(drop[k])}", measured.fast_flow[..., k])
    print_table(f"The paper's model, ε ≈ {EPSILONS[0]}", measured.paper[..., 0])


if __name__ == "__main__":
    main()
