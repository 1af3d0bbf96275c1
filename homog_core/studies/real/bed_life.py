"""What `breakthrough` returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from ...errors import DesignError
from ...results import Result, data_frame
from ...types import Array

if TYPE_CHECKING:
    from pandas import DataFrame

DAY = 86400.0
SAME_GRAINS = (
    "The fitted rate and capacity hold only for the same grains, at the same size, under the same feed. "
    "Crushed grains take up solute faster than whole ones, so a small column of them overstates a bed's life."
)


@dataclass(frozen=True, eq=False, repr=False)
class SoluteBreakthrough(Result):
    """One solute's part of a `Breakthrough`.

    Attributes
    ----------
    concentration_kg_m3, feed_kg_m3 : array
        At the outlet and at the inlet, at each of the result's `times_s`.
    C_out : array
        The outlet's concentration as a share of the highest feed. It passes 1 where the solute is displaced.
    threshold, target_kg_m3 : float
        What counts as breakthrough, as that share and as a concentration.
    breakthrough_time_s, breakthrough_days, breakthrough_bed_volumes : float
        When the outlet first reaches the target. They are infinite if it never does.
    stoichiometric_bed_volumes : float
        What the clean bed can hold at the mean feeds, beside the other solutes and with no fouling.
    C, loading_kg_kg : array
        Along the bed, with a row for each of the result's `profile_times_s` and a column for each of its
        `depth_m`: the concentration as a share of the highest feed, and the grains' mean loading.
    """

    concentration_kg_m3: Array
    feed_kg_m3: Array = field(repr=False)
    C_out: Array
    threshold: float
    target_kg_m3: float
    breakthrough_time_s: float
    breakthrough_days: float
    breakthrough_bed_volumes: float
    stoichiometric_bed_volumes: float
    C: Array = field(repr=False)
    loading_kg_kg: Array = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class LeadAndLag(Result):
    """Two vessels like the bed, in series under the mean feeds, once their change-outs repeat.

    When the second vessel breaks through, the first is refilled, and the two change places.

    Attributes
    ----------
    change_out_days, bed_volumes : float
        The time between change-outs, and the volume treated in it over the volume of one vessel.
    carbon_use_kg_m3 : float
        The mass of sorbent that is used for a unit volume treated.
    gain : float
        How many times more a mass of sorbent treats than it does in one vessel alone.
    """

    change_out_days: float
    bed_volumes: float
    carbon_use_kg_m3: float
    gain: float


@dataclass(frozen=True, eq=False, repr=False)
class Breakthrough(Result):
    """A bed's breakthrough curve, from clean until it is full.

    Attributes
    ----------
    times_s, times_days, bed_volumes : array
        The time since the feed began, and how many empty beds the volume fed by then would fill.
    C_out : array
        The outlet's concentration at each time, as a share of the feed's. With solutes, it is the first's.
    threshold : float
        The share of the feed that counts as breakthrough. With solutes, it is the first's.
    breakthrough_time_s, breakthrough_days, breakthrough_bed_volumes : float
        The bed's life: when the outlet first reaches the threshold, for any solute. They are infinite if it
        never does.
    stoichiometric_bed_volumes : float
        What the full bed holds, on its grains and between them. It is the area above the curve `C_out`.
    depth_m, loading : array
        Depths from the inlet, and the share of the capacity that is used at each, at breakthrough. With
        solutes, it is that of the `limiting_solute`, over its loading alone at its highest feed.
    warnings : tuple of str
        A sentence for each reason to doubt the result.
    carbon_use_kg_m3 : float or None
        The carbon use rate: the bed's mass over the volume treated in its life. It needs the grains' density.
    solutes : dict of SoluteBreakthrough
        Each solute's curves by its name. It is empty for a bed of fixed capacity, as are those below.
    limiting_solute : str or None
        The name of the solute that breaks through first.
    assumptions : tuple of str
        A sentence for each coefficient that was not given, with its value and its source.
    profile_times_s : array or None
        Up to 201 of the `times_s`, at which each solute's profiles along the bed are given.
    mass_balance_error : float or None
        The largest share of a solute's feed that is neither in the bed nor past it, at the end.
    """

    times_s: Array
    times_days: Array
    bed_volumes: Array
    C_out: Array
    threshold: float
    breakthrough_time_s: float
    breakthrough_days: float
    breakthrough_bed_volumes: float
    stoichiometric_bed_volumes: float
    depth_m: Array = field(repr=False)
    loading: Array = field(repr=False)
    warnings: tuple[str, ...]
    carbon_use_kg_m3: float | None = None
    solutes: dict[str, SoluteBreakthrough] = field(default_factory=dict)
    limiting_solute: str | None = None
    assumptions: tuple[str, ...] = ()
    profile_times_s: Array | None = field(default=None, repr=False)
    mass_balance_error: float | None = field(default=None, repr=False)
    _solve_lead_and_lag: Callable[[], LeadAndLag] | None = field(default=None, repr=False)

    @cached_property
    def lead_and_lag(self) -> LeadAndLag:
        """Two such vessels in series, changed out in turn. This is solved when it is first asked for."""
        if self._solve_lead_and_lag is None:
            raise DesignError("Lead and lag needs a bed whose solutes have isotherms.", "solutes")
        return self._solve_lead_and_lag()

    def columns(self) -> dict[str, Array]:
        """The curves by name, as `to_pandas` heads them."""
        times = {"time_s": self.times_s, "time_days": self.times_days, "bed_volumes": self.bed_volumes}
        solutes = {f"outlet_{name}_kg_m3": each.concentration_kg_m3 for name, each in self.solutes.items()}
        return times | {"C_out": self.C_out} | solutes

    def to_pandas(self) -> "DataFrame":
        """A table of the curves, with a row for each time."""
        return data_frame(self.columns())
