"""A real filter's results, as the named numbers and lines that the page paints."""

from typing import Any, NamedTuple

import numpy as np

import homog_core as hc
from homog_core.medium.lattices import LATTICES
from homog_core.medium.profiles import as_profile
from homog_core.types import Array

from .shown import arguments_of, borrowed, real_filter, variety

DEPTHS, DRAWN = np.linspace(0, 1, 81), np.linspace(0, 1, 41)
SIZES = {"mat": np.geomspace(1e-8, 1e-5, 91), "sand": np.geomspace(1e-8, 1e-4, 91)}
# A breakthrough curve is held as the times at these shares of its rise, so that two blend well.
RISE = 1 / (1 + np.exp(-np.linspace(-7, 7, 57)))
SHARES = (
    "diffusion",
    "interception",
    "diffusion with interception",
    "impaction",
    "settling",
    "Coulomb force",
    "induced dipole",
)
FLOOR = 1e-12  # of a penetration on a logarithmic axis, in per cent
NUMBERS = "passes drop quality worst-size worst-passes days hours volumes full logs removed:logs passes:logs"
ACROSS = "size-line worst-line velocity-line efficiency days-curve volumes-curve days-line volumes-line"
LOGARITHMIC = frozenset(
    [
        *NUMBERS.split(),
        *("penetration", "penetration-other"),
        *(f"{key}:x" for key in (*ACROSS.split(), "concentration", "pressure", "loading")),
        *(f"medium-{key}" for key in ("thickness", "diameter", "along", "across")),
    ]
)


class RealReading(NamedTuple):
    """A frame, whose shape depends only on the variety of filter, and the reasons to doubt it."""

    frame: dict[str, Any]
    warnings: tuple[str, ...]


def depth_unit(design: hc.Design) -> tuple[str, float]:
    """The unit of the depth on a plot, and its size."""
    return ("m", 1.0) if design.bed else ("mm", 1e-3)


def read(design: hc.Design) -> RealReading:
    """Solve the filter."""
    rating, kind = hc.rate(design), variety(design)
    thickness = rating.depth_m[-1]
    depths = DEPTHS * thickness / depth_unit(design)[1]
    logs = max(rating.log_reduction, 1e-20)
    frame = {
        "removed": 100 * rating.efficiency,
        "removed:logs": logs,
        "passes": 100 * rating.penetration,
        "passes:logs": max(logs - 2, 1e-20),
        "logs": rating.log_reduction,
        "drop": rating.pressure_drop_Pa,
        "quality": rating.quality_factor_per_Pa,
        **_line("concentration", depths, 100 * np.interp(DEPTHS * thickness, rating.depth_m, rating.C)),
        **_line(
            "pressure",
            depths,
            np.interp(DEPTHS * thickness, rating.depth_m, rating.pressure_Pa) * 100 / rating.pressure_drop_Pa,
        ),
        **_drawing(design, np.interp(DRAWN * thickness, rating.depth_m, rating.C)),
    }
    if kind != "sorbent":
        return RealReading(
            frame | (_by_velocity(design) if kind == "chip" else _by_size(design)), rating.warnings
        )
    curve = hc.breakthrough(design, **borrowed_arguments(design))
    loading = _line("loading", depths, 100 * np.interp(DEPTHS * thickness, curve.depth_m, curve.loading))
    return RealReading(frame | _in_time(curve) | loading, curve.warnings)


def borrowed_arguments(design: hc.Design) -> dict[str, Any]:
    """For `breakthrough`, with a unit on the capacity."""
    return {
        name: f"{value!r} kg/kg" if name == "capacity" else value for name, value in borrowed(design).items()
    }


def _line(key: str, x: Any, y: Any) -> dict[str, Any]:
    return {key: y, f"{key}:x": x}


def _upright(key: str, x: float) -> dict[str, Any]:
    return _line(key, [x, x], [FLOOR, 200])


def _by_size(design: hc.Design) -> dict[str, Any]:
    curve = hc.efficiency_curve(design, SIZES[variety(design)])
    sizes, lines = 1e6 * curve.diameters_m, {"": curve.penetration}
    if curve.band:
        low, high = curve.band
        lines["-other"] = np.where(low == curve.penetration, high, low)
    frame = {
        "worst-size": curve.most_penetrating_m * (1e9 if design.mat else 1e6),
        "worst-passes": 100 * curve.max_penetration,
        **_upright("size-line", 1e6 * arguments_of(design)["particle_diameter"]),
        **_upright("worst-line", 1e6 * curve.most_penetrating_m),
    }
    for key, passes in lines.items():
        frame |= _line(f"efficiency{key}", sizes, 100 * (1 - passes))
        frame |= _line(f"penetration{key}", sizes, np.maximum(100 * passes, FLOOR))
    for name, share in curve.shares.items():
        frame |= _line(f"share-{SHARES.index(name)}", sizes, 100 * share)
    return frame


def _by_velocity(chip: hc.Design) -> dict[str, Any]:
    own = arguments_of(chip)["velocity"]
    fastest = min(0.999 * real_filter(chip).attainable()["velocity"][1], max(own, 0.1))
    velocities = np.geomspace(min(1e-6, own), fastest, 49)
    found = hc.sweep(chip, Pe=chip.Pe * velocities / own)
    return _line("efficiency", 1e3 * velocities, 100 * found.fraction_removed) | _upright(
        "velocity-line", 1e3 * own
    )


def _in_time(curve: hc.Breakthrough) -> dict[str, Any]:
    # What leaks through the clean bed arrives within a few bed volumes, which no plot of days resolves.
    C = np.maximum.accumulate(curve.C_out)
    start = float(np.interp(min(3.0, 1e-3 * curve.bed_volumes[-1]), curve.bed_volumes, C))
    levels = start + (C[-1] - start) * RISE
    volumes = np.r_[0, np.interp(levels, C, curve.bed_volumes), 100 * curve.bed_volumes[-1]]
    shown, days = 100 * np.r_[start, levels, 1], curve.times_days[-1] / curve.bed_volumes[-1]
    frame: dict[str, Any] = {
        "days": curve.breakthrough_days,
        "hours": 24 * curve.breakthrough_days,
        "volumes": curve.breakthrough_bed_volumes,
        "full": curve.stoichiometric_bed_volumes,
    }
    for unit, size in ("days", days), ("volumes", 1.0):
        reached, level = curve.breakthrough_bed_volumes * size, 100 * curve.threshold
        frame |= _line(f"{unit}-curve", volumes * size, shown)
        frame |= _line(f"{unit}-line", [0, reached, reached], [level, level, 0])
    return frame


def _drawing(design: hc.Design, tint: Array) -> dict[str, Any]:
    """For `assets/real/medium.js`: the obstacles' size, and their mean spacing along and across the flow."""
    own = arguments_of(design)

    def along(name: str) -> Array:
        return as_profile(name, own[name])(DRAWN)

    diameter = along(real_filter(design).diameter_name)
    if design.random_medium:
        # Rows in a hexagonal pattern, in which discs cover the solid's share of the picture.
        across = diameter * np.sqrt(np.pi / (2 * np.sqrt(3) * (1 - along("phi"))))
        spacing, shift = across * np.sqrt(3) / 2, 0.5
    else:
        across = along("pitch")
        spacing, shift = along("spacing") if "spacing" in own else across, LATTICES[design.lattice].shift
    return {
        "medium-thickness": own["thickness"],
        "medium-diameter": diameter,
        "medium-along": spacing,
        "medium-across": across,
        "medium-pattern": [shift, float(bool(design.random_medium))],
        "medium-tint": tint,
    }
