"""The front that moves through a sorbent bed. Time is in bed volumes."""

import math
from typing import NamedTuple

import numpy as np

from ...medium.conditions import Conditions
from ...medium.source import CoefficientSource
from ...transport.steady import steady_state
from ...transport.transient.constant_pattern import outlet_section
from ...transport.transient.outlet import BreakthroughCurve, solve_breakthrough
from ...transport.transient.plug_flow import PlugFlowBed
from ...types import Array

CONDITIONS = Conditions(1, 1, "flux")
TIMES_BEFORE_THE_FRONT = 60


class Front(NamedTuple):
    """The outlet's curve, when it reaches the threshold, and the loading along the bed by then."""

    volumes: Array
    C_out: Array
    reached: float
    x: Array
    loading: Array
    warnings: tuple[str, ...]


def follow(bed: CoefficientSource, held: float, threshold: float) -> Front:
    """Follow a bed whose grains hold `held` bed volumes of feed, from clean until it is full."""
    section, share, delay = outlet_section(bed, CONDITIONS, held)
    front = _follow_whole(section, held, threshold)
    if not delay:
        return front
    before = np.linspace(0, delay, TIMES_BEFORE_THE_FRONT, endpoint=False)
    return Front(
        volumes=np.r_[before, delay + share * front.volumes],
        C_out=np.r_[np.zeros_like(before), front.C_out],
        reached=delay + share * front.reached,
        x=np.r_[0, 1 - share + share * front.x],
        loading=np.r_[1, front.loading],
        warnings=front.warnings,
    )


def _follow_whole(bed: CoefficientSource, held: float, threshold: float) -> Front:
    leak = steady_state(bed, CONDITIONS).C_out
    plug = PlugFlowBed(bed, CONDITIONS, held)
    if plug.is_accurate:
        volumes = _times(bed, held, leak, threshold, plug.spread)
        reached = plug.crossing(threshold, volumes)
        curve = BreakthroughCurve(plug.outlet(volumes), reached, *plug.coverage(reached), ())
    else:
        volumes = _times(bed, held, leak, threshold, 1e-3 * plug.arrival)
        curve = solve_breakthrough(bed, CONDITIONS, held, volumes, threshold)
    warnings = curve.warnings
    if leak >= threshold:
        leaks = (
            f"Even the clean bed lets {100 * leak:.3g} % through, so it breaks through at once. "
            "Deepen the bed, slow the flow or use finer grains."
        )
        warnings = (leaks, *warnings)
    return Front(volumes, curve.C_out, curve.time, curve.x, curve.coverage, warnings)


def _times(bed: CoefficientSource, held: float, leak: float, threshold: float, least_spread: float) -> Array:
    """Choose even times to the end, with closer ones at the front and where a leak first arrives."""
    x = bed.mesh_edges(np.array([0.0, 1.0]), CONDITIONS)
    local = bed.coefficients(x, CONDITIONS)
    pores = float(np.trapezoid(local.phi, x))
    full = pores + held * float(np.trapezoid(local.surface, x))
    dispersion = min(float(local.diffusivity.max()), 1.0)
    # Behind the front, the free capacity falls by a factor of e in this time.
    filling = held * float((local.surface / local.wall_sink).max())
    spread = pores * (math.sqrt(2 * dispersion) + 2 * dispersion) + least_spread
    end = full + 10 * filling + 6 * spread
    width = filling + held * dispersion + spread
    parts = [np.linspace(0, end, 121), np.linspace(max(full - 10 * width, 0), end, 161)]
    if leak > 1e-4:
        # Without this, the first interval would cut a corner off the area above the curve.
        parts.append(np.geomspace(pores + 6 * spread, end, 12)[:-1])
        if held < 5000 or leak > threshold / 2:
            parts.append(pores + 6 * spread * np.linspace(-1, 1, 48))
    times = np.unique(np.maximum(np.concatenate(parts), 0))
    return times[np.diff(times, prepend=-end) > 1e-12 * times]
