"""A real filter's results, as the named numbers and lines that the page paints."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

import homog_core as hc
from homog_core.design.real import RealFilter
from homog_core.medium.lattices import LATTICES
from homog_core.medium.profiles import as_profile
from homog_core.physical.sorption.solute import MAX_SOLUTES
from homog_core.physical.units import unit_size
from homog_core.studies.real.breakthrough import rough_breakthrough
from homog_core.types import Array

from ...components.real_design import real_filter
from ...components.real_values import current_value, unit_in_si
from .life import MG_PER_LITRE

Curve = Literal["size", "time", "velocity", "depth"]
"""What the page's main curve is drawn against."""

DEPTHS, DRAWN = np.linspace(0, 1, 81), np.linspace(0, 1, 41)
# A rising breakthrough curve is held as the times at these shares of its rise, so that two blend well.
RISE = 1 / (1 + np.exp(-np.linspace(-7, 7, 57)))
FLOOR = 1e-12  # of a penetration on a logarithmic axis, in per cent
CLOCKS = {"days": "Days", "volumes": "Bed volumes"}
NUMBERS = "passes drop head quality worst-size worst-passes days hours volumes full use logs"
ACROSS = "size-line worst-line velocity-line efficiency days-line volumes-line concentration pressure loading"
LOGARITHMIC = frozenset(
    [
        *NUMBERS.split(),
        *("penetration", "penetration-other", "removed:logs", "passes:logs"),
        *(f"{key}:x" for key in ACROSS.split()),
        *(f"{clock}-curve-{index}:x" for clock in CLOCKS for index in range(MAX_SOLUTES)),
        *(f"medium-{key}" for key in ("thickness", "diameter", "along", "across")),
    ]
)


class RealReading(NamedTuple):
    """A frame, whose shape no slider changes, and the results that it was made from."""

    frame: dict[str, Any]
    warnings: tuple[str, ...]
    curve: Curve
    life: hc.Breakthrough | None = None


def needed_parameters(kind: RealFilter) -> list[str]:
    """List what a bed must still be given before its breakthrough can be found."""
    if not kind.can("breakthrough"):
        return []
    own = [each for name, each in kind.parameters.items() if each.only and kind.applies(name)]
    needed = [each.name for each in own if not each.absent and each.usual is None]
    return [name for name in needed if current_value(kind, name) is None]


def main_curve(kind: RealFilter) -> Curve:
    """Choose the main curve by what the filter can do."""
    if kind.can("efficiency_curve"):
        return "size"
    if kind.can("breakthrough") and not needed_parameters(kind):
        return "time"
    return "velocity" if kind.can("cells") else "depth"


def has_head_loss(kind: RealFilter) -> bool:
    """Return whether its trade gives the pressure drop in metres of water, as for a deep bed."""
    return kind.parameters["thickness"].unit == "m" and kind.values.get("fluid") == "water"


def read(design: hc.Design, *, preview: bool = False) -> RealReading:
    """Solve the filter. For a `preview`, a bed whose fronts would take seconds to follow is refused."""
    kind, rating = real_filter(design), hc.rate(design)
    places = DEPTHS * kind.length_m
    depths = places / unit_in_si(kind.parameters["thickness"])
    logs = max(rating.log_reduction, 1e-20)
    pressures = np.interp(places, rating.depth_m, rating.pressure_Pa) / rating.pressure_drop_Pa
    # Without its rounding errors, what a slider does not change is sent once for the whole track.
    drop = float(f"{rating.pressure_drop_Pa:.11g}")
    frame = {
        "removed": 100 * rating.efficiency,
        "removed:logs": logs,
        "passes": 100 * rating.penetration,
        "passes:logs": max(logs - 2, 1e-20),
        "logs": rating.log_reduction,
        "drop": drop,
        "head": drop / unit_size("mH2O", "pressure"),
        "quality": rating.quality_factor_per_Pa,
        **_line("concentration", depths, 100 * np.interp(places, rating.depth_m, rating.C)),
        **_line("pressure", depths, 100 * pressures.round(9)),
        **_drawing(design, np.interp(DRAWN * kind.length_m, rating.depth_m, rating.C)),
    }
    curve = main_curve(kind)
    if curve == "time":
        life = rough_breakthrough(design) if preview else hc.breakthrough(design)
        frame |= _in_time(life, _only_rises(kind)) | _line(
            "loading", depths, 100 * np.interp(places, life.depth_m, life.loading)
        )
        return RealReading(frame, life.warnings, curve, life)
    if curve == "size":
        frame |= _by_size(design)
    elif curve == "velocity":
        frame |= _by_velocity(design)
    return RealReading(frame, rating.warnings, curve)


def _line(key: str, x: Any, y: Any) -> dict[str, Any]:
    return {key: y, f"{key}:x": x}


def _upright(key: str, x: float) -> dict[str, Any]:
    return _line(key, [x, x], [FLOOR, 200])


def _by_size(design: hc.Design) -> dict[str, Any]:
    kind, curve = real_filter(design), hc.efficiency_curve(design)
    sizes, lines = 1e6 * curve.diameters_m, {"": curve.penetration}
    if curve.band:
        low, high = curve.band
        lines["-other"] = np.where(low == curve.penetration, high, low)
    frame = {
        "worst-size": curve.most_penetrating_m / unit_in_si(kind.parameters["particle_diameter"]),
        "worst-passes": 100 * curve.max_penetration,
        **_upright("size-line", 1e6 * kind.particle_diameter),
        **_upright("worst-line", 1e6 * curve.most_penetrating_m),
    }
    for key, passes in lines.items():
        frame |= _line(f"efficiency{key}", sizes, 100 * (1 - passes))
        frame |= _line(f"penetration{key}", sizes, np.maximum(100 * passes, FLOOR))
    for name, share in curve.shares.items():
        frame |= _line(f"share-{name.replace(' ', '-')}", sizes, 100 * share)
    return frame


def _by_velocity(design: hc.Design) -> dict[str, Any]:
    kind = real_filter(design)
    own = kind.velocity
    fastest = min(0.999 * kind.attainable().get("velocity", (0, own))[1], max(own, 0.1))
    velocities = np.geomspace(min(1e-6, own), fastest, 49)
    found = hc.sweep(design, Pe=design.Pe * velocities / own)
    return _line("efficiency", 1e3 * velocities, 100 * found.fraction_removed) | _upright(
        "velocity-line", 1e3 * own
    )


def _rising_curve(life: hc.Breakthrough) -> tuple[Array, Array]:
    """Return the bed volumes at fixed shares of the outlet's rise, and the outlet there."""
    C = np.maximum.accumulate(life.C_out)
    # What leaks through the clean bed arrives within a few bed volumes, which no plot of days resolves.
    first = min(3.0, 1e-3 * life.bed_volumes[-1])
    start = float(np.interp(first, life.bed_volumes, C))
    levels = start + (C[-1] - start) * RISE
    volumes = np.maximum(np.interp(levels, C, life.bed_volumes), first)
    return np.r_[first, volumes], np.r_[start, levels]


def _solute_curves(life: hc.Breakthrough) -> list[tuple[Array, Array]]:
    """Return each solute's outlet on one grid of bed volumes, which leaves out a long, flat tail."""
    end = life.bed_volumes[-1]
    if not any(np.ptp(solute.feed_kg_m3) for solute in life.solutes.values()):
        end = min(end, 2 * max(solute.stoichiometric_bed_volumes for solute in life.solutes.values()))
    volumes = np.linspace(0, end, 241)
    return [(volumes, np.interp(volumes, life.bed_volumes, each.C_out)) for each in life.solutes.values()]


def _only_rises(kind: RealFilter) -> bool:
    """One solute at a steady feed only rises, unless fouling drives it back off the sorbent."""
    solutes = kind.values.get("solutes")
    if not solutes:
        return True
    return len(solutes) == 1 and isinstance(solutes[0].feed, float) and "fouling" not in kind.values


def _in_time(life: hc.Breakthrough, only_rises: bool) -> dict[str, Any]:
    reached = life.breakthrough_bed_volumes if life.breakthrough_bed_volumes < math.inf else math.nan
    days_per_volume = life.times_days[-1] / life.bed_volumes[-1]
    curves = [_rising_curve(life)] if only_rises else _solute_curves(life)
    level = 100 * (life.solutes[life.limiting_solute].threshold if life.limiting_solute else life.threshold)
    frame: dict[str, Any] = {
        "days": reached * days_per_volume,
        "hours": 24 * reached * days_per_volume,
        "volumes": reached,
        "full": life.stoichiometric_bed_volumes,
        "use": (life.carbon_use_kg_m3 or math.nan) / MG_PER_LITRE,
    }
    for clock, size in ("days", days_per_volume), ("volumes", 1.0):
        frame |= _line(f"{clock}-line", [0, reached * size, reached * size], [level, level, 0])
        for index, (volumes, C) in enumerate(curves):
            frame |= _line(f"{clock}-curve-{index}", volumes * size, 100 * C)
    return frame


def _drawing(design: hc.Design, tint: Array) -> dict[str, Any]:
    """For `assets/real/medium.js`: the obstacles' size, and their mean spacing along and across the flow."""
    kind = real_filter(design)
    is_ordered = kind.can("cells")
    if not kind.diameter_name or not (is_ordered or "phi" in kind.values):
        return {}
    diameter = as_profile("diameter", kind.values[kind.diameter_name])(DRAWN)
    if is_ordered:
        across = spacing = np.full(len(DRAWN), kind.pitch)
        if kind.spacing:
            spacing = kind.spacing(DRAWN)
        shift = LATTICES[design.lattice].shift
    else:
        # Rows in a hexagonal pattern, in which discs cover the solid's share of the picture.
        across = diameter * np.sqrt(np.pi / (2 * np.sqrt(3) * (1 - as_profile("phi", kind.phi)(DRAWN))))
        spacing, shift = across * np.sqrt(3) / 2, 0.5
    return {
        "medium-thickness": kind.length_m,
        "medium-diameter": diameter,
        "medium-along": spacing,
        "medium-across": across,
        "medium-pattern": [shift, float(not is_ordered)],
        "medium-tint": tint,
    }
