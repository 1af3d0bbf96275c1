"""The largest errors of cells, tables and steady filters, against values that they were not made from."""

import json
from pathlib import Path
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.types import Array

NAMES = "K11", "K22", "D11", "D22"


def reference(name: str) -> list[dict[str, Any]]:
    return json.loads((Path(__file__).parents[1] / "tests" / "reference" / f"{name}.json").read_text())


def solved(R: float, a: float, resolution: float = 1) -> Array:
    cell = hc.solve_cell(a, [hc.Circle(R)], resolution=resolution)
    return np.r_[cell.K.diagonal(), cell.D.diagonal()]


def looked_up(R: float, a: float) -> Array:
    cell = hc.properties(R=R, a=a)
    return np.array([getattr(cell, name) for name in NAMES])


def table_error(gaps: Array) -> float:
    cells = [(0.5 / (1 + across), (1 + along) / (1 + across)) for across, along in gaps]
    return max(np.abs(looked_up(R, a) / solved(R, a, 1.4) - 1).max() for R, a in cells)


def main() -> None:
    for name, method in ("solve_cell", solved), ("properties", looked_up):
        errors = [method(c["R"], c["a"]) / [c[key] for key in NAMES] - 1 for c in reference("circles")]
        print(f"{name} against the reference circles: {np.abs(errors).max():.1e}")
    draw = np.random.default_rng(1).uniform
    print(f"Table against 40 new solves, gaps 1e-3 to 1e3: {table_error(10 ** draw(-3, 3, (40, 2))):.1e}")
    tight = np.column_stack([10 ** draw(-5.7, -4.4, 8), 10 ** draw(-3, 1, 8)])
    print(f"Closing throats, gaps 2e-6 to 4e-5: {table_error(tight):.1e}")
    print(f"Vanishing obstacles, gaps 2.5e4 to 4e4: {table_error(10 ** draw(4.4, 4.6, (8, 2))):.1e}")

    errors = []
    for case in reference("filters"):
        lines: dict = {name: hc.Linear(*line) for name, line in case["medium"].items()}
        found = hc.solve_filter(hc.Medium(**lines), Pe=case["Pe"], gamma=case["gamma"])
        errors.append(
            np.array([found.C_out - case["C_out"], found.pressure_drop / case["pressure_drop"] - 1])
        )
    print("solve_filter against the reference: C_out {:.1e}, ΔP {:.1e}".format(*np.abs(errors).max(axis=0)))


if __name__ == "__main__":
    main()
