"""CADET's general rate model on beds of porous grains. `sorption` runs this file with CADET's Python."""

import time
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from .cadet_process import answer_calls

# The degree and the number of elements along the bed, and then the same inside a grain.
ALONG_BED = [(degree, count) for degree in (4, 6, 8) for count in (1, 2, 3, 4, 6, 8)]
IN_GRAIN = [(3, 1), (4, 1), (5, 1), (6, 1), (8, 1), (4, 2), (10, 1), (4, 3)]
TOLERANCES = 1e-3, 1e-4, 1e-5


def simulation(case: dict[str, Any], along: list[int], inside: list[int], tolerance: float) -> Any:
    """Discontinuous Galerkin elements, and Langmuir's equilibrium. A concentration is a share of its feed."""
    import cadet_core  # type: ignore[import-not-found]
    from cadet import Cadet  # type: ignore[import-not-found]

    run = Cadet(install_path=Path(cadet_core.__file__).parent, use_dll=True)
    count, porosity, end = len(case["solutes"]), case["grain_porosity"], case["end_s"]
    of = {name: np.array([each[name] for each in case["solutes"]]) for name in case["solutes"][0]}
    # CADET's bound phase is per volume of solid.
    most = of["capacity"] * case["grain_density"] / (1 - porosity) / of["feed"]
    zeros = [0.0] * count
    column = {
        "unit_type": "GENERAL_RATE_MODEL",
        "ncomp": count,
        "npartype": 1,
        "nbound": [1] * count,
        "col_length": case["thickness"],
        "col_porosity": case["phi"],
        "velocity": case["velocity"] / case["phi"],
        "col_dispersion": case["dispersion"],
        "par_porosity": porosity,
        "par_radius": case["grain_diameter"] / 2,
        "film_diffusion": of["film_coefficient"],
        "par_diffusion": of["pore_diffusivity"],
        "par_surfdiffusion": of["surface_diffusivity"],
        "init_c": zeros,
        "init_q": zeros,
        "adsorption_model": "MULTI_COMPONENT_LANGMUIR",
        "adsorption": {
            "is_kinetic": 0,
            "mcl_ka": of["affinity"] * of["feed"],
            "mcl_kd": [1.0] * count,
            "mcl_qmax": most,
        },
        "discretization": {
            "spatial_method": "DG",
            "polydeg": along[0],
            "nelem": along[1],
            "par_polydeg": inside[0],
            "par_nelem": inside[1],
            "par_disc_type": "EQUIDISTANT_PAR",
            "exact_integration": 0,
            "use_analytic_jacobian": 1,
        },
    }
    levels = {0.0: 1.0} | ({case["feed_stops_s"]: 0.0} if "feed_stops_s" in case else {})
    inlet = {"unit_type": "INLET", "ncomp": count, "inlet_type": "PIECEWISE_CUBIC_POLY"} | {
        f"sec_{index:03}": {"const_coeff": [level] * count}
        | dict.fromkeys(("lin_coeff", "quad_coeff", "cube_coeff"), zeros)
        for index, level in enumerate(levels.values())
    }
    run.root.input.model = {
        "nunits": 2,
        "unit_000": inlet,
        "unit_001": column,
        "connections": {"nswitches": 1, "switch_000": {"section": 0, "connections": [0, 1, -1, -1, 1.0]}},
        "solver": {"gs_type": 1, "max_krylov": 0, "max_restarts": 10, "schur_safety": 1e-8},
    }
    run.root.input.solver = {
        "nthreads": 1,
        "user_solution_times": np.linspace(0, end, 41),
        "sections": {"nsec": len(levels), "section_times": [*levels, end]},
        "time_integrator": {
            "abstol": tolerance,
            "reltol": tolerance,
            "algtol": 1e-10,
            "max_steps": 10**5,
            "init_step_size": 1e-7 * end,
        },
    }
    run.root.input["return"] = {
        "split_components_data": 0,
        "split_ports_data": 0,
        "unit_000": {},
        "unit_001": {"write_solution_outlet": 1},
    }
    return run


def measure(case: dict[str, Any], *resolution: Any) -> tuple[float, float]:
    """The CPU time to solve in memory and to fetch the outlet's curves, and their error."""
    run = simulation(case, *resolution)
    start = time.process_time()
    if run.cadet_runner.run(simulation=run).return_code:
        return time.process_time() - start, np.inf
    run.cadet_runner.load_results(run)
    seconds = time.process_time() - start
    outlet = run.root.output.solution.unit_001.solution_outlet.reshape(41, -1).T
    return seconds, float(np.abs(outlet - case["C_out_at_41_even_times"]).max())


def fastest(case: dict[str, Any], allowed: float) -> list[Any]:
    """The quickest resolution within the error. Sizes are tried in order, until they cannot win."""

    def size(meshes: tuple[tuple[int, int], ...]) -> int:
        return int(np.prod([(degree + 1) * count for degree, count in meshes]))

    best, chosen, limit = np.inf, [], np.inf
    for meshes in sorted(product(ALONG_BED, IN_GRAIN), key=size):
        if size(meshes) > limit:
            break
        for tolerance in TOLERANCES:
            seconds, error = measure(case, *meshes, tolerance)
            if error <= allowed:
                seconds = min(seconds, *(measure(case, *meshes, tolerance)[0] for _ in range(2)))
                limit = min(limit, 1.5 * size(meshes))
                if seconds < best:
                    best, chosen = seconds, [*meshes, tolerance]
            if error <= allowed or seconds > best or (tolerance < 1e-3 and error > 3 * allowed):
                break
    return chosen


def main() -> None:
    answer_calls({"measure": measure, "fastest": fastest})
