"""The front that moves through a sorbent bed, by `solve_transient`. Time is in bed volumes."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...medium.conditions import Conditions
from ...medium.profiles import Linear, Piecewise
from ...medium.real.bed import SorbentBed
from ...transport.steady import steady_state
from ...transport.transient import solve_transient
from ...types import Array

CONDITIONS = Conditions(1, 1, "flux")
# A front forgets how it began once it has moved this many of its own widths.
MEMORY = 40


class Front(NamedTuple):
    """The outlet's curve, when it reaches the threshold, and the loading along the bed by then."""

    volumes: Array
    C_out: Array
    reached: float
    x: Array
    loading: Array
    warnings: tuple[str, ...]


def follow(bed: SorbentBed, held: float, threshold: float) -> Front:
    """For grains that hold `held` bed volumes of feed.

    A sharp front keeps a constant pattern. So only the end of a deep bed is solved, and the front is
    delayed by what the rest holds.
    """
    local = bed.coefficients(bed.knots, CONDITIONS)
    decay = 2 * local.wall_sink / (1 + np.sqrt(1 + 4 * local.wall_sink * local.diffusivity))
    share = MEMORY * float((local.surface / decay).max() / local.surface.min())
    # A front that the grains barely hold back spreads as a tracer's does.
    if share > 0.8 or held < 1:
        return _whole(bed, held, threshold)
    end = replace(
        bed, thickness=share * bed.thickness, phi=_last(bed.phi, share), diameter=_last(bed.diameter, share)
    )
    end_holds = held * end.mean_solidity / bed.mean_solidity
    delay = held + 1 - bed.mean_solidity - share * (end_holds + 1 - end.mean_solidity)
    front, before = _whole(end, end_holds, threshold), np.linspace(0, delay, 60, endpoint=False)
    return Front(
        np.r_[before, delay + share * front.volumes],
        np.r_[0 * before, front.C_out],
        delay + share * front.reached,
        np.r_[0, 1 - share + share * front.x],
        np.r_[1, front.loading],
        front.warnings,
    )


def _last(profile: Linear | Piecewise, share: float) -> Piecewise:
    """The part of a profile by the outlet, stretched to run from 0 to 1."""
    x, values = (
        (profile.x, profile.values) if isinstance(profile, Piecewise) else (np.ones(1), profile(np.ones(1)))
    )
    kept = x > 1 - share
    return Piecewise(np.r_[0, 1 - (1 - x[kept]) / share], np.r_[profile(np.array([1 - share])), values[kept]])


def _whole(bed: SorbentBed, held: float, threshold: float) -> Front:
    from scipy.interpolate import PchipInterpolator
    from scipy.optimize import brentq

    leak = steady_state(bed, CONDITIONS).C_out
    volumes = _times(bed, held, leak, threshold)
    # The solver's own search tightens its tolerance for a low threshold, but costs a second run.
    sought = threshold if threshold < 0.005 else None
    run = solve_transient(bed, Pe=1, gamma=1, inlet="flux", capacity=held, times=volumes, threshold=sought)
    C = np.clip(run.C_out, 0, 1)
    after = int(np.argmax(threshold <= C))
    near, (first, last) = slice(max(after - 2, 0), after + 2), volumes[after - 1 : after + 1]
    curve = PchipInterpolator(volumes[near], C[near] - threshold)
    reached = run.breakthrough_time or brentq(curve, first, last, xtol=1e-9 * last)
    share = np.clip((reached - first) / (last - first), 0, 1)
    loading = (1 - share) * run.coverage[after - 1] + share * run.coverage[after]
    leaks = (
        f"Even the clean bed lets {100 * leak:.3g} % through, so it breaks through at once. "
        "Deepen the bed, slow the flow or use finer grains."
    )
    return Front(volumes, C, reached, run.x, loading, (leaks,) * (leak >= threshold) + run.warnings)


def _times(bed: SorbentBed, held: float, leak: float, threshold: float) -> Array:
    """Even to the end, and closer at the front, and where a leak first arrives."""
    local = bed.coefficients(bed.knots, CONDITIONS)
    pores, dispersion = 1 - bed.mean_solidity, min(float(local.diffusivity.max()), 1.0)
    # Behind the front, the free capacity falls by e in this time.
    filling = held * float((local.surface / local.wall_sink).max())
    spread = pores * (math.sqrt(2 * dispersion) + 2 * dispersion + 1e-3)
    end = held + pores + 10 * filling + 6 * spread
    width = filling + held * dispersion + spread
    parts = [np.linspace(0, end, 121), np.linspace(max(held + pores - 10 * width, 0), end, 161)]
    if leak > 1e-4:
        # Without this, the first interval would cut a corner off the area above the curve.
        parts.append(np.geomspace(pores + 6 * spread, end, 12)[:-1])
        if held < 5000 or leak > threshold / 2:
            parts.append(pores + 6 * spread * np.linspace(-1, 1, 48))
    times = np.unique(np.maximum(np.concatenate(parts), 0))
    return times[np.diff(times, prepend=-end) > 1e-12 * times]
