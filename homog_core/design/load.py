"""A compressible `Design`: its stiffness and preload as people give them, and how it answers the flow."""

from typing import NamedTuple

import numpy as np

from ..errors import DesignError, number_between
from ..numerics import make_interp_spline
from ..transport.compression import MAX_COMPLIANCE, loaded_pressure_drop
from ..types import Array
from .design import Design
from .lattice import stiffness_unit

# The strain at the outlet that `with_usual_stiffness` aims for: plain to see, and far from most contacts.
USUAL_STRAIN = 0.25
# It also leaves room for this many times the flow.
HEADROOM = 1.5
MAX_QUICK_POINTS = 1000


def is_slow_to_load(design: Design) -> bool:
    """Whether a profile is so long that dozens of solves under load would take seconds."""
    return any(len(getattr(profile, "x", ())) > MAX_QUICK_POINTS for profile in design.profiles.values())


def stress_unit(design: Design, name: str) -> float:
    """The pascals that a "stiffness" or a "preload" of 1 stands for. Without scales it is 1."""
    if not design.scales:
        return 1.0
    return stiffness_unit(design.scales) * (1.0 if name == "stiffness" else design.stiffness or 0.0)


def with_stress(design: Design, name: str, value: float) -> Design:
    """Set "stiffness" or "preload", in Pa if there are scales. The other keeps its value in those units."""
    if name == "preload" and not design.stiffness:
        return design.changed(preload=value)  # Any but 0 is refused, with the reason.
    changed = design.changed(**{name: value / stress_unit(design, name)})
    if name == "stiffness" and design.scales and design.stiffness and changed.stiffness:
        return changed.changed(preload=design.preload * design.stiffness / changed.stiffness)
    return changed


def with_compliance(design: Design, compliance: float) -> Design:
    """The stiffness that gives this β at the design's own flow. 0 is rigid."""
    if not number_between("compliance", compliance, 0, MAX_COMPLIANCE):
        return design.rigid()
    if design.Pe <= 0:
        raise DesignError("With no flow, no stiffness gives a compliance above 0.", "compliance")
    return with_stress(design, "stiffness", design.Pe / compliance * stress_unit(design, "stiffness"))


def with_usual_stiffness(design: Design) -> Design:
    """Compressible, with a round stiffness at which its own flow squeezes it visibly, if it can bear that."""
    drop = design.changed(Pe=0.0, scales=None, stiffness=1.0, preload=0.0).compression().pressure_drop
    stiffness = (design.Pe or 1) * drop / USUAL_STRAIN * stress_unit(design, "stiffness")
    for doublings in range(12):
        soft = with_stress(design.rigid(), "stiffness", float(f"{stiffness * 2**doublings:.2g}"))
        if bears(soft.changed(stiffness=(soft.stiffness or 0) / HEADROOM)):
            break
    return soft


def bears(design: Design) -> bool:
    """Whether the obstacles stay apart under its load. The unloaded filter must be possible."""
    if design.obstacles or design.Pe < 0:
        return False
    return loaded_pressure_drop(design.unloaded_medium(), design.compliance, design.preload) is not None


class FlowCurve(NamedTuple):
    """The pressure drop, in μ𝒟/h², against Pe. Both are on the unloaded length."""

    Pe: Array
    pressure_drop: Array
    darcy: Array  # of a filter that keeps the shape that the preload alone gives it
    meets: bool  # whether the curve ends early, near the flow at which obstacles meet


def flow_curve(design: Design, most: float, points: int) -> FlowCurve:
    """From no flow to Pe = `most`, through this many solves and a few more beside any contact."""
    design.compression()  # Refuses what cannot be squeezed at all.
    medium, stiffness = design.unloaded_medium(), design.stiffness or np.inf
    found: dict[float, float] = {}

    def solve_if_apart(Pe: float) -> bool:
        if (drop := loaded_pressure_drop(medium, Pe / stiffness, design.preload)) is not None:
            found[Pe] = drop
        return drop is not None

    high = next((Pe for Pe in np.linspace(0, most, points).tolist() if not solve_if_apart(Pe)), None)
    meets = high is not None
    for _ in range(5):
        if high is not None and not solve_if_apart(middle := (max(found) + high) / 2):
            high = middle
    Pe = max(found) * np.sin(np.linspace(0, np.pi / 2, 41))
    # The resistance varies far more gently than the pressure drop does.
    logs = np.log([*found.values()])
    # Closing throats make it steep near the end, which this stretching of the flow evens out.
    known, wanted = (-np.sqrt((high or 2 * most) - flows) for flows in (np.array([*found]), Pe))
    if len(found) > 1:
        logs = make_interp_spline(known, logs, k=min(3, len(found) - 1))(wanted)
    resistance = np.exp(logs)
    return FlowCurve(Pe, Pe * resistance, Pe * found[0], meets)
