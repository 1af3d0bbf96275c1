"""Columns against CADET, start-up and clogging against plain SciPy, and the film's frame rate.

CADET needs Python 3.12 or later. Install it in an environment of its own, with
`pip install cadet-core cadet-python packaging`, and name that environment's Python in CADET_PYTHON.
"""

import json
import shutil
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright
from scipy.integrate import solve_ivp
from scipy.sparse import diags

import homog_core as hc
from homog_core.medium.conditions import Conditions
from homog_core.transport.transient.problem import Effort
from homog_core.transport.transient.solve import check_problem, solve_problem
from homog_core.types import Array

from .cadet_process import cadet_worker
from .serving import dashboard

GRADED = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
FED: dict[str, Any] = {"Pe": 5, "gamma": 10, "inlet": "flux"}
TIMES = [0.2, 0.5, 1, 2]
ROOT = Path(__file__).parents[1]
COLUMNS = ROOT / "tests" / "reference" / "columns.json"
MIDDLE_COLUMN = {"Pe": 100, "gamma": 200, "capacity": 5, "end": 0.3}  # between the first two of those
FRAMES = """async () => {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < 3000; count++) await new Promise(requestAnimationFrame);
  return (1000 * count) / (performance.now() - start);
}"""


def timed(call: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    best = np.inf
    for _ in range(repeats):
        start = time.process_time()
        result = call()
        best = min(best, time.process_time() - start)
    return best, result


def plain_transient(cells: int = 200) -> Array:
    """Even finite volumes, and BDF with a sparse Jacobian."""
    x = np.linspace(0, 1, 2 * cells + 1)
    cell = GRADED.properties(x)
    phi, surface, conductance = (
        cell.phi[1::2],
        (cell.phi * cell.F)[1::2],
        cells * (cell.phi * cell.D11)[2:-1:2],
    )

    def rates(_: float, state: Array) -> Array:
        C, coverage = state.reshape(2, -1)
        flux = np.r_[5, 2.5 * (C[1:] + C[:-1]) - conductance * np.diff(C), 5 * C[-1]]
        loading = 10 * C * (1 - coverage)
        return np.r_[(-cells * np.diff(flux) - surface * loading) / phi, loading / 2]

    pattern = diags([1.0] * 5, [-cells, -1, 0, 1, cells], (2 * cells, 2 * cells))
    run = solve_ivp(
        rates, (0, 2), np.zeros(2 * cells), "BDF", TIMES, rtol=1e-6, atol=1e-8, jac_sparsity=pattern
    )
    return run.y[cells - 1]


def plain_clogging() -> float:
    """RK45 on the radii, with a call of solve_filter for each rate."""
    x = np.linspace(0, 1, 201)

    def steady(R: Array) -> hc.FilterSolution:
        return hc.solve_filter(hc.Medium(R=hc.Piecewise(x, R), a=1), **FED)

    def growth(_: float, R: Array) -> Array:
        solution = steady(R)
        return np.interp(x, solution.x, solution.C)

    def choked(_: float, R: Array) -> float:
        return steady(R).pressure_drop - limit

    choked.terminal = True  # type: ignore[attr-defined]
    limit = 3 * steady(clean := GRADED.properties(x).R).pressure_drop
    return solve_ivp(growth, (0, 9), clean, events=choked, rtol=1e-6, atol=1e-8, max_step=0.04).t[-1]


def against_cadet(allowed: float = 3e-5, found: dict[float, Any] | None = None) -> None:
    """We choose our own resolution, within the time. CADET's is the quickest that meets the error.

    `found` holds CADET's order, elements and tolerance for each Pe, to skip the search for them.
    """
    with cadet_worker("cadet_column") as cadet:
        if cadet is None:
            return
        cases = json.loads(COLUMNS.read_text("utf-8"))
        cases.insert(1, cadet("converged", cases[0] | MIDDLE_COLUMN))
        for case in cases:
            resolution = (found or {}).get(case["Pe"]) or cadet("fastest", case, allowed)
            options = {name: case[name] for name in ("Pe", "gamma", "capacity")}
            medium, times = hc.Medium(phi=case["phi"], a=case["a"]), np.linspace(0, case["end"], 41)
            ours = partial(hc.solve_transient, medium, inlet="flux", times=times, **options)
            mine = theirs = np.inf
            # In turns, so that a busy spell slows both.
            for _ in range(6):
                mine = min(mine, timed(ours, 4)[0])
                theirs = min(theirs, *(cadet("measure", case, *resolution)[0] for _ in range(4)))
            their_error = cadet("measure", case, *resolution)[1]
            error = np.abs(ours().C_out - case["C_out_at_41_even_times"]).max()
            print(
                f"Pe = {case['Pe']:g}: {1e3 * mine:.1f} ms (error {error:.0e}), "
                f"CADET {1e3 * theirs:.1f} ms (error {their_error:.0e}; "
                f"order, elements and tolerance {resolution}), {mine / theirs:.2f} of its time",
                flush=True,
            )


def real_beds() -> None:
    """3e4 bed volumes at Pe = 3,000, on the default times, with a threshold."""
    medium, cell = hc.Medium(phi=0.6, a=1), hc.properties(phi=0.6, a=1)
    surface = 0.6 * cell.F
    for sink in 1, 10, 30, 100, 300:
        options = {"Pe": 3000, "gamma": 3000 * sink / surface, "capacity": 3e4 / surface, "threshold": 0.1}
        seconds, _ = timed(partial(hc.solve_transient, medium, inlet="flux", **options), 3)
        print(f"a bed with sink/Pe = {sink}: {seconds:.3f} s", flush=True)


def against_finer_runs(count: int = 200) -> None:
    """Seeded uniform, graded, stepped and jagged filters, each against a run with 1 % of the tolerance."""
    errors = []
    for seed in range(count):
        random = np.random.default_rng(seed)
        R, Pe = random.uniform(0.1, 0.46, 30), 10 ** random.uniform(-1, 3.5)
        profiles = ([0, 1], R[[0, 0]]), ([0, 1], R[:2]), ([0, 0.4, 0.4, 1], R[:4]), (np.linspace(0, 1, 30), R)
        medium = hc.Medium(R=hc.Piecewise(*profiles[seed % 4]), a=1)
        capacity = 10 ** random.uniform(-1, 4) if random.random() < 0.5 else None
        life = (1 + 2 * (capacity or 0)) / (1 + Pe)
        table = np.r_[0, np.sort(random.uniform(0, life, 4))], random.uniform(0, 1, 5)
        feed, pulse = ((1, None), (1, life * 10 ** random.uniform(-2, 0)), (table, None))[seed % 3]
        gamma = max(Pe, 1) * 10 ** random.uniform(-1.5, 1.3)
        problem = check_problem(
            Conditions(Pe, gamma, "flux" if random.integers(2) else "fixed"), capacity, feed, pulse
        )
        times = random.choice([life, 1 / (1 + Pe)]) * 10 ** random.uniform(-1.5, 0.5, 4)
        run, fine = (solve_problem(medium, problem, times, None, Effort(aim)) for aim in (3e-5, 3e-7))
        fields = zip([*run.C, *run.coverage], [*fine.C, *fine.coverage], strict=True)
        apart = [np.abs(row - np.interp(run.x, fine.x, finer)).max() for row, finer in fields]
        errors.append([np.abs(run.C_out - fine.C_out).max(), max(apart[:4]), max(apart[4:])])
    for name, found in zip(("C_out", "C", "θ"), np.transpose(errors), strict=True):
        print(
            f"{name} against finer runs: at most {found.max():.0e}, and over 3e-5 in {(found > 3e-5).sum()}"
        )


def against_peers() -> None:
    pairs: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
        "start-up": (
            lambda: hc.solve_transient(GRADED, **FED, capacity=2, times=TIMES).C_out,
            plain_transient,
        ),
        "clogging": (lambda: hc.solve_clogging(GRADED, **FED).lifetime, plain_clogging),
    }
    for name, (ours, peer) in pairs.items():
        (mine, found), (theirs, expected) = timed(ours, 5), timed(peer, 3)
        difference = np.abs(found - expected).max()
        print(f"{name}: {mine:.3f} s, SciPy {theirs:.3f} s, ×{theirs / mine:.1f}; apart by {difference:.0e}")


def at_size() -> None:
    x, t, noise = (
        np.linspace(0, 1, 100_000),
        np.linspace(0, 2, 2000),
        np.random.default_rng(0).normal(size=100_000),
    )
    smooth, noisy = (hc.Medium(R=hc.Piecewise(x, 0.3 + R), a=1) for R in (0.1 * np.sin(9 * x), 0.005 * noise))
    start_up: Callable[..., object] = partial(lambda m, **k: hc.solve_transient(m, **k), **FED, capacity=2)
    clogging: Callable[..., object] = partial(lambda m, **k: hc.solve_clogging(m, **k), **FED)
    cases: dict[str, Callable[[], object]] = {
        "start-up, 201 times": lambda: start_up(GRADED),
        "start-up, 2,000 times": lambda: start_up(GRADED, times=t),
        "start-up, front at Pe = 1e3": lambda: start_up(GRADED, Pe=1e3, times=[5e-4]),
        "start-up, front at Pe = 1e4": lambda: start_up(GRADED, Pe=1e4, times=[5e-5]),
        "start-up, front at Pe = 1e6": lambda: start_up(GRADED, Pe=1e6, times=[5e-7]),
        "start-up, smooth feed of 2,000 rows": lambda: start_up(GRADED, feed=(t, 1 + np.sin(9 * t)), times=t),
        "start-up, random feed of 200 rows": lambda: start_up(
            GRADED, feed=(t[::10], noise[:200] ** 2), times=2
        ),
        "start-up, 100,000 noisy rows": lambda: start_up(noisy),
        "clogging": lambda: clogging(GRADED),
        "clogging, γ = 1e6": lambda: clogging(GRADED, gamma=1e6),
        "clogging, 100,000 smooth rows": lambda: clogging(smooth),
        "clogging, 100,000 noisy rows": lambda: clogging(noisy),
    }
    for name, case in cases.items():
        seconds, _ = timed(case)
        tracemalloc.start()
        case()
        print(f"{name:38} {seconds:6.2f} s {tracemalloc.get_traced_memory()[1] / 1e6:6.0f} MB", flush=True)
        tracemalloc.stop()


def film() -> None:
    with dashboard() as (url, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(url + "lifetime?time=0")
        page.wait_for_selector("#along path.js-line", state="attached")
        page.wait_for_timeout(1500)
        idle = page.evaluate(FRAMES)
        page.click("#play")
        print(f"film: {page.evaluate(FRAMES):.0f} frames a second, of {idle:.0f} when the page is idle")
        browser.close()


def main() -> None:
    against_cadet()
    real_beds()
    against_finer_runs()
    against_peers()
    at_size()
    film()


if __name__ == "__main__":
    main()
