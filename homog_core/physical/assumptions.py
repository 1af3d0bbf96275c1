"""Which of the model's assumptions a design breaks, by how much, and what that means for its numbers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import DesignError, number_between
from ..medium.cells import Geometry
from ..medium.conditions import is_infinite
from ..medium.lattices import LATTICES
from ..medium.medium import Medium
from ..medium.profiles import Piecewise
from .scales import Scales

MAX_VALUE = 1e150


@dataclass(frozen=True)
class Assumption:
    """The model needs `value` to be at most `limit`."""

    name: str
    symbol: str
    value: float
    limit: float
    broken: bool
    message: str


class Threshold(NamedTuple):
    """Where an assumption fails, where it fails by `far`, and the words for each case."""

    symbol: str
    limit: float
    far: float
    held: str
    fault: str
    remedy: str


THRESHOLDS = {
    "small cells": Threshold(
        "ε",
        0.1,
        0.3,
        "The cells are small beside the filter.",
        "The filter holds too few cells to average over, so every result is {doubt}.",
        "Lengthen the filter or shrink the cells.",
    ),
    "short cells": Threshold(
        "εa",
        0.1,
        0.3,
        "Even the longest cell is short beside the filter.",
        "The longest cell is not short beside the filter, so every result is {doubt}.",
        "Reduce the largest spacing a, or lengthen the filter.",
    ),
    "no dispersion": Threshold(
        "εPe",
        3,
        30,
        "Diffusion keeps each cell well enough mixed.",
        "The flow crosses each cell before diffusion can mix it, and the model leaves out "
        "dispersion, so the concentration and the removal are {doubt}. The pressure drop is not affected.",
        "Use the fast-flow model, slow the flow or shrink the cells.",
    ),
    "slow adsorption": Threshold(
        "ε²γ",
        0.1,
        1,
        "Diffusion keeps the walls supplied with solute.",
        "Solute runs short next to the walls, so the removal is overstated, and is {doubt}. "
        "The pressure drop is not affected.",
        "Use the fast-flow model, shrink the cells or weaken the adsorption.",
    ),
    "open diagonals": Threshold(
        "2R/gap",
        65,
        65,
        "The diagonal throats are wide enough for the fast-flow model.",
        "In so short a cell with so narrow a diagonal throat, the fast-flow model can double the log "
        "reduction of a short filter, so the removal is {doubt}.",
        "Widen the throats, or resolve the filter to check it.",
    ),
    "creeping flow": Threshold(
        "Re",
        1.0,
        10,
        "The flow creeps: inertia is negligible.",
        "Inertia adds drag, so the pressure drop is understated, and is {doubt}.",
        "Slow the flow or shrink the cells.",
    ),
}
# Each `limit` is the round value below which `benchmarks/validity.py` finds errors under the first of these,
# and each `far` the same for the second. That on εa follows ε's, and that on Re is a convention.
DOUBTFUL, UNTRUSTED = 0.03, 0.2


def check_assumptions(
    medium: Medium,
    *,
    Pe: float | None = None,
    gamma: float | None = None,
    epsilon: float | None = None,
    scales: Scales | None = None,
    fast_flow: bool = False,
) -> tuple[Assumption, ...]:
    """Judge each assumption of the model: whether a filter breaks it, by how much, and what that means.

    Parameters
    ----------
    medium : Medium
        The filter.
    Pe, gamma, epsilon : float, optional
        As for `solve_filter`, and all dimensionless. Here `epsilon` only gives the size of a cell, and is
        needed unless there are `scales`.
    scales : Scales, optional
        The physical sizes, which fix those three and the Reynolds number.
    fast_flow : bool
        Judge the fast-flow model, which needs neither εPe nor ε²γ to be small, and not the paper's.

    Returns
    -------
    tuple of Assumption
        One for each that can be judged, with its `name`, `symbol`, `value`, `limit`, `broken` and `message`.

    Examples
    --------
    >>> import homog_core as hc
    >>> judged = hc.check_assumptions(hc.Medium(phi=0.8, a=1), Pe=2000, gamma=1, epsilon=0.05)
    >>> [each.name for each in judged if each.broken]
    ['no dispersion']
    """
    if not isinstance(medium, Medium):
        raise DesignError(f"medium must be a Medium, not {type(medium).__name__}.", "medium")
    given = {
        name: np.inf if name == "gamma" and is_infinite(value) else number_between(name, value, 0, MAX_VALUE)
        for name, value in (("Pe", Pe), ("gamma", gamma), ("epsilon", epsilon))
        if value is not None
    }
    if scales is not None:
        given = _from_scales(scales, given)
    if not given.get("epsilon"):
        raise DesignError(
            "Every assumption depends on the size of a cell. "
            "Give scales, or an epsilon above 0: the cell height over the filter's length.",
            "epsilon",
        )
    epsilon = number_between("epsilon", given["epsilon"], 0, 1e60)
    cells = _sampled(medium)
    values = {
        "small cells": epsilon,
        "short cells": epsilon * float(cells.a.max()),
        "no dispersion": epsilon * given["Pe"] if "Pe" in given and not fast_flow else None,
        "slow adsorption": epsilon**2 * given["gamma"] if "gamma" in given and not fast_flow else None,
        "open diagonals": _narrowness(cells) if fast_flow and epsilon * given.get("Pe", 0) > 300 else None,
        "creeping flow": scales.reynolds if scales else None,
    }
    has_fast_flow = not medium.obstacles and LATTICES[medium.lattice].dimensions == 2
    return tuple(_judge(name, value, has_fast_flow) for name, value in values.items() if value is not None)


def _from_scales(scales: Scales, given: dict[str, float]) -> dict[str, float]:
    if not isinstance(scales, Scales):
        raise DesignError(f"scales must be Scales, not {type(scales).__name__}.", "scales")
    own = {"Pe": scales.Pe, "gamma": scales.gamma, "epsilon": scales.epsilon}
    for name, value in given.items():
        if not math.isclose(value, own[name], rel_tol=1e-6):
            raise DesignError(
                f"{name} is {value:g}, but the scales make it {own[name]:g}. Give only one.", name
            )
    return own


def _sampled(medium: Medium) -> Geometry:
    knots = [profile.x for profile in medium.profiles.values() if isinstance(profile, Piecewise)]
    # Just before each knot too, for the near side of a step.
    x = np.concatenate([np.linspace(0, 1, 257), *knots, *(np.nextafter(places, 0) for places in knots)])
    return medium.geometry(x)


def _narrowness(cells: Geometry) -> float | None:
    """The diameter over the diagonal gap, among the short staggered cells where the model can fail."""
    gaps = cells.gaps[2:, cells.a < 0.35] if len(cells.gaps) == 3 else np.empty(0)
    return 1 / max(float(gaps.min()), 1e-12) if gaps.size else None


def _judge(name: str, value: float, has_fast_flow: bool = True) -> Assumption:
    symbol, limit, far, held, fault, remedy = THRESHOLDS[name]
    if not has_fast_flow:  # Its tables hold circles only.
        remedy = remedy.removeprefix("Use the fast-flow model, ").capitalize()
    factor = value / limit
    # A value on the limit stays within it, however it was rounded.
    if factor <= 1 + 1e-9:
        message = f"{symbol} = {_short(value)}, within the limit of {limit:g}. {held}"
        return Assumption(name, symbol, value, limit, False, message)
    size = "far past" if factor == np.inf else f"{_short(factor)} times" if factor >= 1.05 else "just over"
    doubt = "not to be trusted" if value > far * (1 + 1e-9) else "only an estimate"
    message = (
        f"{symbol} = {_short(value)} is {size} the limit of {limit:g}. {fault.format(doubt=doubt)} {remedy}"
    )
    return Assumption(name, symbol, value, limit, True, message)


def _short(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}".replace("e-0", "e-").replace("e+0", "e").replace("inf", "∞")
