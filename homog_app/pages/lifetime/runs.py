"""A design followed through time, cut down to the curves and numbers that a page shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from homog_core import (
    CloggingSolution,
    Design,
    DesignError,
    Medium,
    TransientSolution,
    solve_clogging,
    solve_transient,
)
from homog_core.medium.lattices import LATTICES
from homog_core.transport.clogging.mesh import first_edges
from homog_core.transport.clogging.physical import slow_units
from homog_core.types import Array, Progress

# Closer together at the inlet, where strong adsorption makes a thin layer.
PLACES = np.union1d(np.linspace(0, 1, 51), np.geomspace(1e-4, 0.012, 9))
# A request must answer in a few seconds. Python and the command line have no such bound.
MAX_ROWS = 5_000


@dataclass(frozen=True)
class Run:
    """Times and curves are dimensionless. `physical` holds the unit of each in SI, if there are scales."""

    times: Array
    curves: dict[str, Array]
    x: Array
    fields: dict[str, Array]  # [time; x]
    numbers: dict[str, Any]
    physical: dict[str, float]
    remark: str = ""
    warnings: Sequence[str] = ()


class Clogging(NamedTuple):
    """The page's settings for `solve_clogging`."""

    pressure_ratio: float
    hold: Any
    deposit: float

    def solve(self, design: Design, progress: Progress | None = None) -> Run:
        """The design's life. It is quick, and reports no progress."""
        design = design.loaded()
        medium = design.medium()
        if not design.obstacles and len(first_edges(medium, LATTICES[design.lattice])) > MAX_ROWS:
            raise DesignError(
                f"This profile needs more than {MAX_ROWS:,} of its rows, which is the most that the page "
                "follows as it clogs. Smooth it, or save the design and run “homog clogging” on it."
            )
        life = solve_clogging(medium, **design.conditions, pressure_ratio=self.pressure_ratio, hold=self.hold)
        x = np.union1d(_places(medium), [life.choke_x])
        fields = {"C": life.C, "layer": life.R - life.R[0], "throat": life.throat}
        return Run(
            life.times,
            {name: getattr(life, name) for name in ("pressure_drop", "Pe", "C_out")}
            | {"ratio": life.resistance / life.resistance[0]},
            x,
            {name: sampled(x, life.x, rows) for name, rows in fields.items()},
            clogging_numbers(life),
            clogging_units(design, self.deposit),
            life.message,
        )


class StartUp(NamedTuple):
    """The page's settings for `solve_transient`."""

    capacity: float | None
    feed: Any
    pulse: float | None
    threshold: float

    def solve(self, design: Design, progress: Progress | None = None) -> Run:
        """The design's breakthrough, on the default times."""
        design = design.loaded()
        medium = design.medium()
        run = solve_transient(medium, **design.conditions, **self._asdict(), progress=progress)
        return start_up_run(design, run, _places(medium))


def start_up_run(design: Design, run: TransientSolution, x: Array | None = None) -> Run:
    """Its fields are at the places x, or else at the solver's own."""
    fields = {"C": run.C, "layer": run.coverage}
    return Run(
        run.times,
        {name: getattr(run, name) for name in ("C_out", "feed", "fed", "passed", "held", "adsorbed")},
        run.x if x is None else x,
        fields if x is None else {name: sampled(x, run.x, rows) for name, rows in fields.items()},
        {
            "breakthrough_time": run.breakthrough_time,
            "peak": run.C_out.max(),
            "adsorbed": run.adsorbed[-1],
            "end": run.times[-1],
        },
        {"time": design.scales.time_s(1.0), "solute": design.scales.length} if design.scales else {},
        run.message if run.breakthrough_time is None else "",
        run.warnings,
    )


def clogging_numbers(life: CloggingSolution) -> dict[str, Any]:
    """The headline numbers, by the names that the page and the command share."""
    names = "lifetime", "event", "choke_x", "contact_x", "solute_captured", "volume_filtered"
    return {name: getattr(life, name) for name in names}


def clogging_units(design: Design, deposit: float) -> dict[str, float]:
    """The unit of each quantity in SI. Empty without scales."""
    if not (scales := design.scales):
        return {}
    time, filtered, captured = slow_units(scales, deposit)
    return {
        "time": time,
        "volume_filtered": filtered,
        "solute_captured": captured,
        "pressure_drop": scales.pressure_Pa(1.0),
        "Pe": scales.diffusivity / scales.length,
    }


def _places(medium: Medium) -> Array:
    """With a short table's own points, so that its steps stay sharp."""
    edges = medium.mesh_edges(PLACES)
    return edges if len(edges) < 2 * len(PLACES) else PLACES


def sampled(places: Array, x: Array, rows: Array) -> Array:
    """Rows of values at x, each interpolated to these places."""
    left, share = np.divmod(np.interp(places, x, np.arange(len(x))), 1)
    left = left.astype(int)
    return rows[:, left] * (1 - share) + rows[:, np.minimum(left + 1, len(x) - 1)] * share
