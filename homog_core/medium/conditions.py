"""`Conditions`: how a filter is run. A public function makes one, and hands it down whole."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from ..errors import DesignError, choice, number_between
from ..types import Array, Indices, Mask

Inlet = Literal["fixed", "flux"]
INLETS = "fixed", "flux"
MAX_RATE = 1e100
# A filter of one short cell is a few times higher than it is long.
MAX_EPSILON = 10.0


@dataclass(frozen=True)
class Conditions:
    """The flow, the adsorption and the inlet of a filter, checked when made.

    Parameters
    ----------
    Pe : float
        The Péclet number LV/𝒟 on the filter's length, from 0. Dimensionless.
    gamma : float
        The adsorption rate γ = kL²/(h𝒟), from 0. Dimensionless. `math.inf` is a perfect sink, which needs
        `epsilon` above 0.
    inlet : {"fixed", "flux"}
        What is held at the inlet: the concentration, or the flux of solute (Danckwerts's condition).
    epsilon : float
        The cell height over the filter's length, ε = h/L. 0 is the paper's model, and any other value is
        the fast-flow model.
    """

    Pe: float
    gamma: float
    inlet: Inlet = "fixed"
    epsilon: float = 0.0

    def __post_init__(self) -> None:
        checked = vars(self)
        checked["Pe"] = number_between("Pe", self.Pe, 0, MAX_RATE)
        checked["epsilon"] = number_between("epsilon", self.epsilon, 0, MAX_EPSILON)
        if not is_infinite(self.gamma):
            checked["gamma"] = number_between("gamma", self.gamma, 0, MAX_RATE)
        elif self.epsilon:
            checked["gamma"] = math.inf
        else:
            raise perfect_sink_error()
        choice("inlet", self.inlet, INLETS)
        if self.inlet == "flux" and self.Pe == 0:
            raise DesignError(
                "The flux inlet feeds nothing at Pe = 0. Raise Pe above 0, or use the fixed inlet.", "Pe"
            )

    @property
    def cell_peclet(self) -> float:
        """εPe, the Péclet number on a cell's height."""
        return self.epsilon * self.Pe

    @property
    def damkohler(self) -> float:
        """ε²γ, the Damköhler number on a cell's height."""
        return self.gamma if self.gamma == math.inf else self.epsilon**2 * self.gamma

    @property
    def wall_rate(self) -> float:
        """γ as a finite number. For a perfect sink it is so large that only transport to the wall counts."""
        return min(self.gamma, MAX_RATE)

    def inlet_share(self, dispersive_share: float) -> float:
        """β in the inlet condition Pe (1 − C) = −β D* C′, given the `dispersive_share` of D* at x = 0."""
        return 1.0 if self.inlet == "flux" else dispersive_share

    def changed(self, **fields: Any) -> Self:
        """A checked copy, with these fields replaced."""
        return replace(self, **fields)


class BatchConditions(NamedTuple):
    """The conditions of many filters, in flat arrays of one length. Some may be impossible."""

    Pe: Array
    gamma: Array
    inlet: Inlet
    epsilon: Array

    @classmethod
    def repeat(cls, conditions: Conditions, count: int) -> "BatchConditions":
        """The same conditions for `count` filters."""
        Pe, gamma, epsilon = np.outer([conditions.Pe, conditions.gamma, conditions.epsilon], np.ones(count))
        return cls(Pe, gamma, conditions.inlet, epsilon)

    @property
    def cell_peclet(self) -> Array:
        """As `Conditions.cell_peclet`."""
        return self.epsilon * self.Pe

    @property
    def wall_rate(self) -> Array:
        """As `Conditions.wall_rate`."""
        return np.minimum(self.gamma, MAX_RATE)

    def possible(self) -> Mask:
        """Which of them `Conditions` would accept."""
        Pe, gamma, inlet, epsilon = self
        rate = ((gamma >= 0) & (gamma <= MAX_RATE)) | ((gamma == np.inf) & (epsilon > 0))
        flow = (Pe > 0 if inlet == "flux" else Pe >= 0) & (Pe <= MAX_RATE)
        return rate & flow & (epsilon >= 0) & (epsilon <= MAX_EPSILON)

    def take(self, chosen: Indices | Mask) -> "BatchConditions":
        """Those of the chosen filters."""
        return BatchConditions(self.Pe[chosen], self.gamma[chosen], self.inlet, self.epsilon[chosen])

    def joined(self, other: "BatchConditions") -> "BatchConditions":
        """These, and then those of other filters with the same inlet."""
        Pe, gamma, epsilon = np.hstack([(each.Pe, each.gamma, each.epsilon) for each in (self, other)])
        return BatchConditions(Pe, gamma, self.inlet, epsilon)

    def of(self, index: int) -> Conditions:
        """Those of one filter, checked."""
        return Conditions(self.Pe[index], self.gamma[index], self.inlet, self.epsilon[index])


def is_infinite(value: object) -> bool:
    """Whether `value` is the one number +∞."""
    return (
        isinstance(value, float | np.floating | np.ndarray)
        and np.ndim(value) == 0
        and bool(value == math.inf)
    )


def perfect_sink_error() -> DesignError:
    """For γ = ∞ in the paper's model."""
    return DesignError(
        "gamma must be finite in the paper's model, not inf. A perfect sink needs the fast-flow model: "
        "give an epsilon above 0, the cell height over the filter's length.",
        "gamma",
    )
