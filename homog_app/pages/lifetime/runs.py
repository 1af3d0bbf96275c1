"""A design followed through time, cut down to the curves and numbers that a page shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from homog_core import (
    CloggingSolution,
    Design,
    DesignError,
    TransientSolution,
    solve_clogging,
    solve_transient,
)
from homog_core.medium.lattices import LATTICES
from homog_core.medium.source import CoefficientSource
from homog_core.transport.clogging.mesh import first_edges
from homog_core.transport.clogging.physical import slow_units
from homog_core.types import Array, Progress

# Closer together at the inlet, where strong adsorption makes a thin layer.
PLACES = np.union1d(np.linspace(0, 1, 51), np.geomspace(1e-4, 0.012, 9))
# A request must answer in a few seconds. Python and the command line have no such bound.
MAX_ROWS = 5_000


@dataclass(frozen=True)
class Run:
    """One filter's curves over its `times`, and its fields along its length.

    All are in the solver's units. `physical` holds the size of each of those in SI, if the filter has sizes.
    """

    times: Array
    curves: dict[str, Array]
    x: Array
    fields: dict[str, Array]  # [time; x]
    numbers: dict[str, Any]
    physical: dict[str, float]
    remark: str = ""
    warnings: Sequence[str] = ()
    field_times: Array | None = None  # if the fields have times of their own
    # With no lattice to draw: its "depth", the "sizes" of its grains at x, and any cakes' "faces".
    section: dict[str, Array] = field(default_factory=dict)
    cakes: Array | None = None  # [time; face], as shares of the depth


class Settings(Protocol):
    """All that a run needs beside the design. Equal settings have the same `repr`."""

    def solve(self, design: Design, progress: Progress | None = None) -> Run:
        """Return the design's run."""
        ...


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
        x = np.union1d(places_along(medium), [life.choke_x])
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
    """The page's settings for `solve_transient`. The times of the feed and the pulse may be `in_seconds`."""

    capacity: float | None
    feed: Any
    pulse: float | None
    threshold: float
    in_seconds: bool = False

    def on_clock_of(self, design: Design) -> "StartUp":
        """Return the same feed, with its times in the units in which this design is solved."""
        if not self.in_seconds:
            return self
        unit = time_unit_s(design)
        if unit is None:
            raise DesignError(
                "It has no physical sizes, so it cannot take a feed that is given in real time."
            )
        return self.with_times(1 / unit, in_seconds=False)

    def with_times(self, factor: float, *, in_seconds: bool) -> "StartUp":
        """Multiply the times of the feed and the pulse by `factor`."""
        if self.pulse:
            return self._replace(pulse=self.pulse * factor, in_seconds=in_seconds)
        if self.feed == 1:
            return self
        times, values = self.feed
        return self._replace(feed=(tuple(time * factor for time in times), values), in_seconds=in_seconds)

    def solve(self, design: Design, progress: Progress | None = None) -> Run:
        """Follow the design's breakthrough, on the default times."""
        capacity, feed, pulse, threshold, _ = self.on_clock_of(design)
        design = design.loaded()
        run = solve_transient(
            design, capacity=capacity, feed=feed, pulse=pulse, threshold=threshold, progress=progress
        )
        return start_up_run(design, run, places_along(design.kind.source()))


def time_unit_s(design: Design) -> float | None:
    """Return the seconds in one unit of the design's own time, or None if it has no physical sizes."""
    if design.kind.can("cells"):
        scales = design.loaded().scales
        return float(scales.time_s(1.0)) if scales else None
    # A filter with no cells is solved in bed volumes.
    velocity = getattr(design.kind, "velocity", None)
    return design.kind.length_m / velocity if velocity else None


def start_up_run(design: Design, run: TransientSolution, x: Array | None = None) -> Run:
    """Cut down a solution. Its fields are at the places x, or else at the solver's own."""
    fields = {"C": run.C, "layer": run.coverage}
    if x is None:
        x = run.x
    unit = time_unit_s(design)
    return Run(
        run.times,
        {name: getattr(run, name) for name in ("C_out", "feed", "fed", "passed", "held", "adsorbed")},
        x,
        {name: sampled(x, run.x, rows) for name, rows in fields.items()},
        {
            "breakthrough_time": run.breakthrough_time,
            "peak": run.C_out.max(),
            "adsorbed": run.adsorbed[-1],
            "end": run.times[-1],
        },
        {"time": unit, "solute": design.kind.length_m} if unit else {},
        run.message if run.breakthrough_time is None else "",
        run.warnings,
        section={} if design.kind.can("cells") else section_of(design.kind.source(), design, x),
    )


def section_of(source: CoefficientSource, design: Design, x: Array) -> dict[str, Array]:
    """Return what the film needs to sketch a filter with no cells. Its sizes are 0 if it has none."""
    declared = design.profiles.get(getattr(design.kind, "diameter_name", ""), np.zeros_like)
    diameter = getattr(source, "diameter", declared)
    return {"depth": np.array([design.kind.length_m]), "sizes": diameter(x)}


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


def places_along(medium: CoefficientSource) -> Array:
    """Return `PLACES` with a short table's own points, so that its steps stay sharp."""
    edges = medium.mesh_edges(PLACES)
    return edges if len(edges) < 2 * len(PLACES) else PLACES


def sampled(places: Array, x: Array, rows: Array) -> Array:
    """Rows of values at x, each interpolated to these places."""
    left, share = np.divmod(np.interp(places, x, np.arange(len(x))), 1)
    left = left.astype(int)
    return rows[:, left] * (1 - share) + rows[:, np.minimum(left + 1, len(x) - 1)] * share
