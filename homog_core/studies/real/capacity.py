"""What a sorbent bed's grains hold, in bed volumes of feed, from the ways in which a capacity is given."""

import re
from typing import Any

from ...design.kinds.bed import Bed
from ...design.parameters import read_number, read_positive
from ...errors import DesignError
from ...physical.sorption.isotherms import MAX_LOADING
from ...physical.units import measures

BED_VOLUMES = re.compile(r"(?i)\s*(?:bv|bed[ -]?volumes?)\s*$")


def bed_volumes_held(
    bed: Bed, solidity: float, capacity: Any, grain_density: object, feed: object, *, measured: bool
) -> float:
    """Return the bed volumes of feed that fill the grains. What is not given here comes from `bed`.

    `measured` says that the rate comes from a column test, whose capacity is in bed volumes too.
    """
    bare = capacity is not None and not isinstance(capacity, str) and not hasattr(capacity, "m_as")
    if isinstance(capacity, str) and BED_VOLUMES.search(capacity[-20:]):
        held = read_number("bed volumes", BED_VOLUMES.sub("", capacity[:100]))
    elif bare and grain_density is None and feed is None:
        held = read_number("bed volumes", capacity)
        _refuse_if_doubtful(bed, held, measured)
    elif measures(capacity, "molar loading") or measures(feed, "molar concentration"):
        held = solidity * _grain_volumes_by_moles(bed, capacity, grain_density, feed)
    else:
        held = solidity * _grain_volumes_by_mass(bed, capacity, grain_density, feed)
    if not 1e-6 <= held <= 1e10:
        raise DesignError(
            f"The grains would hold {held:.3g} bed volumes of feed, and must hold from 1e-6 to 1e10.",
            "capacity",
        )
    return held


def _refuse_if_doubtful(bed: Bed, capacity: float, measured: bool) -> None:
    """A bare capacity is in bed volumes, unless the design's own numbers suggest a loading by mass."""
    if capacity <= MAX_LOADING and (bed.feed or bed.grain_density or bed.capacity):
        raise DesignError(
            f"A capacity of {capacity:g} could be in kg/kg or in bed volumes. Give it with its unit, "
            f'as "{capacity:g} kg/kg" or "{capacity:g} BV".',
            "capacity",
        )
    if bed.feed and not measured:
        raise DesignError('Give the capacity with its unit, such as "20 mg/g" or "5000 BV".', "capacity")


def _with_given(bed: Bed, **arguments: object) -> Bed:
    return bed.with_parameters(**{name: value for name, value in arguments.items() if value is not None})


def _grain_volumes_by_moles(bed: Bed, capacity: object, grain_density: object, feed: object) -> float:
    """Return the volumes of feed that one volume of grain holds. The molar mass cancels."""
    for name, value, kind in ("capacity", capacity, "molar loading"), ("feed", feed, "molar concentration"):
        if not measures(value, kind):
            raise DesignError(
                f'Give the {name} in moles too, as in capacity="2 mmol/g", feed="4 mM". '
                "Or multiply by the solute's molar mass, and give both by mass.",
                name,
            )
    density = _with_given(bed, grain_density=grain_density).grain_density
    if density is None:
        raise DesignError("Breakthrough needs the grain_density.", "grain_density")
    loading = read_positive("capacity", capacity, "molar loading")
    return density * loading / read_positive("feed", feed, "molar concentration")


def _grain_volumes_by_mass(bed: Bed, capacity: object, grain_density: object, feed: object) -> float:
    """Return the volumes of feed that one volume of grain holds."""
    full = _with_given(bed, capacity=capacity, grain_density=grain_density, feed=feed)
    if not (full.capacity and full.grain_density and full.feed):
        missing = [name for name in ("capacity", "grain_density", "feed") if getattr(full, name) is None]
        raise DesignError(f"Breakthrough needs the {' and the '.join(missing)}.", missing[0])
    if full.capacity > MAX_LOADING:
        raise DesignError(
            f"The capacity is {full.capacity:g} kg/kg, many times the grains' own mass. "
            'A bare number is in SI: give its unit, such as "20 mg/g".',
            "capacity",
        )
    return full.grain_density * full.capacity / full.feed
