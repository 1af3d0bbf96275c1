"""Beds of porous grains: time beside CADET, errors on random beds, and the fits to the US EPA's pilot.

CADET needs Python 3.12 or later, as the benchmark `lifetime` describes. The pilot needs HOMOG_PUBLIC_DATA.
"""

import json
import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.transport.grains.column import Resolution
from homog_core.transport.grains.solve import solve_at_resolution, solve_bed
from tests.core.studies.fitting import pilot
from tests.core.transport.grains.beds import porous_bed, reference_solutes

from .cadet_process import cadet_worker

REFERENCES = Path(__file__).parents[1] / "tests" / "reference"
GIVEN = "thickness", "grain_diameter", "phi", "velocity", "grain_porosity", "grain_density"


def cpu_seconds(call: Callable[[], Any]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def reference_cases(name: str) -> list[tuple[dict[str, Any], Callable[[], hc.Breakthrough]]]:
    """Each case, with a call that makes its design and solves it."""

    def solve(case: dict[str, Any]) -> hc.Breakthrough:
        bed = hc.packed_bed(solutes=reference_solutes(case), **{name: case[name] for name in GIVEN})
        return hc.breakthrough(bed, times=np.linspace(0, case["end_s"], 41), dispersion=case["dispersion"])

    return [
        (case, partial(solve, case)) for case in json.loads((REFERENCES / f"{name}.json").read_text("utf-8"))
    ]


def error_of(life: hc.Breakthrough, case: dict[str, Any]) -> float:
    return float(
        np.abs(
            np.array([each.C_out for each in life.solutes.values()]) - case["C_out_at_41_even_times"]
        ).max()
    )


def against_cadet(found: dict[str, Any] | None = None) -> None:
    """We choose our own resolution, within the time. CADET's is the quickest that is within 1e-3.

    `found` holds CADET's resolution for each case's name, to skip the search for it.
    """
    with cadet_worker("cadet_grains") as cadet:
        if cadet is None:
            return
        for case, ours in reference_cases("grain_beds"):
            best = (found or {}).get(case["name"]) or cadet("fastest", case, 1e-3)
            noted = (
                [4, case["cadet"]["elements"]],
                [4, case["cadet"]["grain_elements"]],
                case["cadet"]["tolerance"],
            )
            # In turns, so that a busy spell slows all three.
            rounds = [
                (cpu_seconds(ours), cadet("measure", case, *best)[0], cadet("measure", case, *noted)[0])
                for _ in range(15)
            ]
            mine, theirs, of_degree_four = np.min(rounds, axis=0)
            print(
                f"{case['name']}: {1e3 * mine:.1f} ms (error {error_of(ours(), case):.0e}), CADET "
                f"{1e3 * theirs:.1f} ms (error {cadet('measure', case, *best)[1]:.0e}, at {best}): "
                f"{mine / theirs:.2f} of its time, and {mine / of_degree_four:.2f} of that at degree 4",
                flush=True,
            )


def freundlich_beds() -> None:
    for case, ours in reference_cases("freundlich_beds"):
        seconds = min(cpu_seconds(ours) for _ in range(5))
        print(f"{case['name']}: {1e3 * seconds:.1f} ms, {error_of(ours(), case):.0e} from EPA's program")


def random_bed(seed: int) -> tuple[Any, Any]:
    """A bed of one or two solutes, with 3 to 150 transfer units of film and a Biot number from 1 to 200."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    film, biot, held = between(3, 150) * 1e-3 / (6 * 0.58 * 360), between(1, 200), between(100, 1e5)
    on_surface, stop = random.choice([0, random.uniform(0.5, 0.99)]), 209 * held * random.uniform(0.3, 1.3)
    feed = ([0, stop, stop], [1e-4, 1e-4, 0]) if random.random() < 0.25 else 1e-4
    solutes = []
    for index in range(1 + (seed % 4 == 3)):
        partition = held * between(0.2, 1) ** index
        q, bc, exponent = partition * 1e-4 / 800, between(0.2, 20), random.uniform(0.25, 0.95)
        isotherms = (
            hc.Henry(q / 1e-4),
            hc.Langmuir(q + q / bc, bc / 1e-4),
            hc.Freundlich(q / 1e-4**exponent, exponent),
        )
        diffusivity = film * 5e-4 / biot
        solutes.append(
            hc.Solute(
                name=str(index),
                feed=feed,
                isotherm=isotherms[(seed % 5 + 1) // 2],
                molar_mass=0.1,
                film_coefficient=film,
                pore_diffusivity=diffusivity * (1 - on_surface) / 0.6,
                surface_diffusivity=diffusivity * on_surface / partition,
            )
        )
    dispersion = [0, 3e-6, between(1e-5, 3e-4)][seed % 3]
    return porous_bed(*solutes, dispersion=dispersion), np.linspace(0, 1.45 * held, 101)


def against_finer_runs(seeds: range = range(1000, 1100)) -> None:
    """Each against a run with twice the elements, half as many nodes again in a grain, and shorter steps."""
    errors, seconds, warned = [], [], 0
    for seed in seeds:
        bed, times = random_bed(seed)
        start = time.process_time()
        solution = solve_bed(bed, times, np.full(len(bed.solutes), 0.1))
        seconds.append(time.process_time() - start)
        edges, nodes, grain_nodes, tolerance = solution.resolution
        halved = np.union1d(edges, (edges[1:] + edges[:-1]) / 2)
        fine = solve_at_resolution(
            bed, Resolution(halved, nodes, grain_nodes * 3 // 2, tolerance / 10), times, 3e8
        )
        errors.append(np.abs(solution.history.outlet(times) - fine.outlet(times)).max())
        warned += solution.doubt is not None
    print(
        f"{len(errors)} random beds: the median error is {np.median(errors):.1e} and the largest "
        f"{max(errors):.1e}. {np.sum(np.array(errors) > 1e-3)} are over 1e-3, and {warned} warned. "
        f"The median time is {1e3 * np.median(seconds):.0f} ms, and the longest {max(seconds):.1f} s."
    )


def epa_pilot() -> None:
    path = Path(os.environ.get("HOMOG_PUBLIC_DATA", ""), "pfas-pilot-epa.xlsx")
    if not path.is_file():
        print("The pilot is left out: set HOMOG_PUBLIC_DATA to a folder that holds it.")
        return
    for name in pilot.solutes(path):
        start = time.process_time()
        fit, ours, authors = pilot.compare(path, name)
        K, error = fit.constants["K"], fit.errors["K"]
        print(
            f"| {name} | {K:.3g} ± {error:.2g} | {ours[0]:.3f} | {authors[0]:.3f} | {ours[1]:.3f} | "
            f"{authors[1]:.3f} | in {time.process_time() - start:.1f} s"
        )


def main() -> None:
    against_cadet()
    freundlich_beds()
    epa_pilot()
    against_finer_runs()


if __name__ == "__main__":
    main()
