"""`breakthrough`: a sorbent bed from clean to full."""

import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ...design.design import Design
from ...design.random_media import Bed, check_limits
from ...design.real.data_sheet import optional, positive, read
from ...errors import DesignError, number_between
from ...medium.profiles import Linear
from ...medium.real.bed import SorbentBed
from ...physical.units import Quantity
from ...results import Result, data_frame
from ...types import Array
from .front import follow
from .rating import check_design

if TYPE_CHECKING:
    from pandas import DataFrame

DAY = 86400.0
THRESHOLD = 0.1
MAX_LOADING = 5.0  # in kg/kg
BED_VOLUMES = re.compile(r"(?i)\s*(?:bv|bed[ -]?volumes?)\s*$")
UPPER_BOUND = (
    "With no adsorption rate, only the film round each grain limits uptake. The front is then the sharpest "
    "possible, and the time to breakthrough is an upper bound. A column test gives the rate."
)


@dataclass(frozen=True, eq=False, repr=False)
class Breakthrough(Result):
    """A bed's breakthrough curve, from clean until it is full.

    Attributes
    ----------
    times_s, times_days, bed_volumes : array
        The time since the feed began, and how many empty beds the volume fed by then would fill.
    C_out : array
        The outlet's concentration at each time, as a share of the feed's.
    threshold : float
        The share of the feed that counts as breakthrough.
    breakthrough_time_s, breakthrough_days, breakthrough_bed_volumes : float
        When `C_out` first reaches the threshold.
    stoichiometric_bed_volumes : float
        What the full bed holds, on its grains and between them. It is the area above the curve.
    depth_m, loading : array
        Depths from the inlet, and the share of the capacity that is used at each, at breakthrough.
    warnings : tuple of str
        A sentence for each reason to doubt the result.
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

    def columns(self) -> dict[str, Array]:
        """The curve by name, as `to_pandas` heads it."""
        times = {"time_s": self.times_s, "time_days": self.times_days, "bed_volumes": self.bed_volumes}
        return times | {"C_out": self.C_out}

    def to_pandas(self) -> "DataFrame":
        """A table of the curve, with a row for each time."""
        return data_frame(self.columns())


def breakthrough(
    design: Design,
    fit: Any = None,
    *,
    capacity: Quantity | None = None,
    grain_density: Quantity | None = None,
    feed: Quantity | None = None,
    threshold: float | None = None,
    rate: Quantity | None = None,
    phi: float | None = None,
    dispersion: Quantity | None = None,
) -> Breakthrough:
    """Follow a sorbent bed from clean to full, and find when the solute breaks through.

    With θ the share of the capacity that is used, `solve_transient` solves Bohart and Adams's model with
    dispersion, φ C_t = (D* C′ − V C)′ − s C (1 − θ). Uptake is irreversible. What is not given here comes
    from `fit`, and then from the design.

    Parameters
    ----------
    design : Design
        From `packed_bed`, with a solute.
    fit : ColumnFit, optional
        A saturating fit from `fit_column`. It gives `rate`, `capacity`, `phi` and `dispersion`.
    capacity : quantity
        What the grains hold at this feed, in kg/kg, such as "20 mg/g". Or the bed volumes of feed that they
        hold, as "5000 BV", or as a number when no `grain_density` and `feed` go with it.
    grain_density : quantity
        A grain's apparent density, with its pores, in kg/m³. It is the bulk density over 1 − φ.
    feed : quantity
        The concentration fed, in kg/m³.
    threshold : float
        The share of the feed that counts as breakthrough, from 1e-4 to 0.99. It is 0.1 unless given.
    rate : quantity, optional
        The clean bed's sink s, in 1/s, in place of the correlation's.
    phi : float, optional
        The porosity, in place of the design's.
    dispersion : quantity, optional
        D*/φ in m²/s, in place of the correlation's. 0 is plug flow.

    Returns
    -------
    Breakthrough
        The curve in seconds, days and bed volumes, and the time at which it reaches the threshold.

    Examples
    --------
    >>> import homog_core as hc
    >>> bed = hc.packed_bed(thickness="1 m", grain_diameter="1 mm", phi=0.4, velocity="10 m/h",
    ...                     diffusivity="6e-10 m2/s")
    >>> curve = hc.breakthrough(bed, capacity="20 mg/g", grain_density="0.8 g/mL", feed="50 mg/L")
    >>> round(curve.breakthrough_bed_volumes), round(curve.stoichiometric_bed_volumes)
    (180, 192)
    """
    bed = sorbent_bed(design)
    if fit is not None:
        if getattr(fit, "capacity", None) is None or getattr(fit, "rate_per_s", None) is None:
            raise DesignError('fit must be a result of fit_column with model="saturating".', "fit")
        capacity = f"{float(fit.capacity)!r} BV" if capacity is None else capacity
        rate, phi = fit.rate_per_s if rate is None else rate, fit.phi if phi is None else phi
        dispersion = fit.dispersion_m2_s if dispersion is None else dispersion
    source = _measured(bed, rate, phi, dispersion)
    held = _bed_volumes_held(bed, source, capacity, grain_density, feed)
    level = (bed.threshold or THRESHOLD) if threshold is None else read("threshold", threshold)
    return _in_units(source, held, check_limits("threshold", level))


def sorbent_bed(design: Design) -> Bed:
    """The bed of a design that can fill."""
    check_design(design)
    if not design.bed or not design.bed.diffusivity:
        raise DesignError(
            "Breakthrough needs a packed_bed that is fed a solute, with its diffusivity. "
            "For a lattice or a pillar array, use solve_transient.",
            "design",
        )
    return design.bed


def _measured(bed: Bed, rate: object, phi: object, dispersion: object) -> SorbentBed:
    source = bed.source()
    assert isinstance(source, SorbentBed)
    if phi is not None:
        source = replace(source, phi=Linear(read("phi", phi)))
    if rate is not None:
        source = replace(source, measured_sink=positive("rate", rate, "rate"))
    if dispersion is not None:
        spread = number_between("dispersion", read("dispersion", dispersion, "diffusivity"), 0, 1e3)
        source = replace(source, measured_dispersion=spread)
    return source


def _bed_volumes_held(bed: Bed, source: SorbentBed, capacity: Any, density: object, feed: object) -> float:
    """By the grains, when they are full."""
    bare = capacity is not None and not isinstance(capacity, str) and not hasattr(capacity, "m_as")
    if isinstance(capacity, str) and BED_VOLUMES.search(capacity[-20:]):
        held = read("bed volumes", BED_VOLUMES.sub("", capacity[:100]))
    elif bare and density is None and feed is None:
        if bed.feed and source.measured_sink is None:
            raise DesignError('Give the capacity with its unit, such as "20 mg/g" or "5000 BV".', "capacity")
        held = read("bed volumes", capacity)
    else:
        full = bed.changed(**optional(capacity=capacity, grain_density=density, feed=feed))
        if not (full.capacity and full.grain_density and full.feed):
            missing = [name for name in ("capacity", "grain_density", "feed") if getattr(full, name) is None]
            raise DesignError(f"Breakthrough needs the {' and the '.join(missing)}.", missing[0])
        if full.capacity > MAX_LOADING:
            raise DesignError(
                f"The capacity is {full.capacity:g} kg/kg, many times the grains' own mass. "
                'A bare number is in SI: give its unit, such as "20 mg/g".',
                "capacity",
            )
        held = source.mean_solidity * full.grain_density * full.capacity / full.feed
    if not 1e-6 <= held <= 1e10:
        raise DesignError(
            f"The grains would hold {held:.3g} bed volumes of feed, and must hold from 1e-6 to 1e10.",
            "capacity",
        )
    return held


def _in_units(source: SorbentBed, held: float, threshold: float) -> Breakthrough:
    if source.adsorption == 0 and source.measured_sink is None:
        raise DesignError("At an adsorption rate of 0 the bed never fills. Raise it above 0.", "adsorption")
    front = follow(source, held, threshold)
    warnings = [*source.warnings(), *front.warnings]
    if source.adsorption is None and source.measured_sink is None:
        warnings.append(UPPER_BOUND)
    contact = source.thickness / source.flow.velocity
    return Breakthrough(
        times_s=front.volumes * contact,
        times_days=front.volumes * contact / DAY,
        bed_volumes=front.volumes,
        C_out=front.C_out,
        threshold=threshold,
        breakthrough_time_s=front.reached * contact,
        breakthrough_days=front.reached * contact / DAY,
        breakthrough_bed_volumes=front.reached,
        stoichiometric_bed_volumes=held + 1 - source.mean_solidity,
        depth_m=front.x * source.thickness,
        loading=front.loading,
        warnings=tuple(warnings),
    )
