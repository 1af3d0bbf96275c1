"""CADET on saturating columns. `lifetime` runs this file with the Python that CADET is installed in."""

import time
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from .cadet_process import answer_calls

ELEMENTS = 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192
ORDERS, TOLERANCES = (4, 6, 8), (1e-4, 1e-5, 1e-6, 1e-7)
CURVE = "C_out_at_41_even_times"


def simulation(case: dict[str, Any], order: int, elements: int, tolerance: float) -> Any:
    """The lumped-rate model with no pores, in discontinuous Galerkin elements, with irreversible uptake."""
    import cadet_core  # type: ignore[import-not-found]
    from cadet import Cadet  # type: ignore[import-not-found]

    run = Cadet(install_path=Path(cadet_core.__file__).parent, use_dll=True)
    phi, capacity = case["phi"], case["capacity"]
    most = capacity * phi * case["F"] / (1 - phi)
    feed = {"const_coeff": [1.0], "lin_coeff": [0.0], "quad_coeff": [0.0], "cube_coeff": [0.0]}
    column = {
        "unit_type": "LUMPED_RATE_MODEL_WITHOUT_PORES",
        "ncomp": 1,
        "nbound": [1],
        "col_length": 1.0,
        "total_porosity": phi,
        "velocity": case["Pe"] / phi,
        "col_dispersion": case["D11"],
        "init_c": [0.0],
        "init_q": [0.0],
        "adsorption_model": "MULTI_COMPONENT_LANGMUIR",
        "adsorption": {
            "is_kinetic": 1,
            "mcl_ka": [case["gamma"] / capacity],
            "mcl_kd": [0.0],
            "mcl_qmax": [most],
        },
        "discretization": {
            "spatial_method": "DG",
            "polydeg": order,
            "nelem": elements,
            "exact_integration": 0,
            "use_analytic_jacobian": 1,
        },
    }
    run.root.input.model = {
        "nunits": 2,
        "unit_000": {"unit_type": "INLET", "ncomp": 1, "inlet_type": "PIECEWISE_CUBIC_POLY", "sec_000": feed},
        "unit_001": column,
        "connections": {"nswitches": 1, "switch_000": {"section": 0, "connections": [0, 1, -1, -1, 1.0]}},
        "solver": {"gs_type": 1, "max_krylov": 0, "max_restarts": 10, "schur_safety": 1e-8},
    }
    run.root.input.solver = {
        "nthreads": 1,
        "user_solution_times": np.linspace(0, case["end"], 41),
        "sections": {"nsec": 1, "section_times": [0.0, case["end"]]},
        "time_integrator": {
            "abstol": tolerance,
            "reltol": tolerance,
            "algtol": 1e-10,
            "max_steps": 10**6,
            "init_step_size": 1e-6 * case["end"],
        },
    }
    run.root.input["return"] = {
        "split_components_data": 0,
        "split_ports_data": 0,
        "unit_000": {},
        "unit_001": {"write_solution_outlet": 1},
    }
    return run


def solve(case: dict[str, Any], *resolution: Any) -> tuple[float, Any]:
    """The CPU time to solve, in memory, and to fetch the outlet's curve, and that curve."""
    run = simulation(case, *resolution)
    start = time.process_time()
    status = run.cadet_runner.run(simulation=run)
    if status.return_code:
        raise RuntimeError(status.error_message)
    run.cadet_runner.load_results(run)
    seconds = time.process_time() - start
    return seconds, run.root.output.solution.unit_001.solution_outlet.ravel().copy()


def measure(case: dict[str, Any], *resolution: Any) -> tuple[float, float]:
    """The CPU time, and the error against the case's own curve."""
    seconds, outlet = solve(case, *resolution)
    return seconds, float(np.abs(outlet - case[CURVE]).max())


def converged(case: dict[str, Any]) -> dict[str, Any]:
    """The case with a curve that twice the elements, at a tenth of the tolerance, move by under 1e-7."""
    coarse, fine = solve(case, 8, 16, 1e-9)[1], solve(case, 8, 32, 1e-10)[1]
    if np.abs(fine - coarse).max() > 1e-7:
        raise RuntimeError(f"CADET has not converged at Pe = {case['Pe']:g}.")
    return case | {CURVE: fine.tolist()}


def fastest(case: dict[str, Any], allowed: float) -> list[float]:
    """For each order and tolerance, the fewest elements within the error. Of those, the quickest."""
    best: dict[str, Any] = {"seconds": np.inf}
    fewest = dict.fromkeys(ORDERS, 0)
    for order, tolerance in product(ORDERS[::-1], TOLERANCES[::-1]):
        for elements in (n for n in ELEMENTS if n >= fewest[order]):
            seconds, error = measure(case, order, elements, tolerance)
            if error <= allowed:
                again = [measure(case, order, elements, tolerance)[0] for _ in range(9 * (seconds < 0.2))]
                if (seconds := min([seconds, *again])) < best["seconds"]:
                    best = {"seconds": seconds, "resolution": [order, elements, tolerance]}
            if error <= allowed or seconds > 1.5 * best["seconds"]:
                fewest[order] = elements if error <= allowed else fewest[order]
                break
    return best["resolution"]


def main() -> None:
    answer_calls({"measure": measure, "converged": converged, "fastest": fastest})
