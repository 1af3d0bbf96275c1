"""`breakthrough`: a sorbent bed from clean to full."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ...design.design import Design, check_design
from ...design.kinds.bed import Bed
from ...design.parameters import read_number, read_positive
from ...errors import DesignError, number_between
from ...medium.profiles import Linear
from ...medium.real.bed import SorbentBed
from ...physical.units import Quantity
from ...results import Result, data_frame
from ...types import Array
from ..fitting.prediction import SAME_GRAINS
from .capacity import bed_volumes_held
from .front import follow

if TYPE_CHECKING:
    from pandas import DataFrame

DAY = 86400.0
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

    With θ the share of the capacity that is used, this solves Bohart and Adams's model with
    dispersion, φ C_t = (D* C′ − V C)′ − s C (1 − θ). Uptake is irreversible. What is not given here comes
    from `fit`, and then from the design.

    Parameters
    ----------
    design : Design
        From `packed_bed`, with a solute.
    fit : ColumnFit, optional
        A saturating fit from `fit_column`. It gives `rate`, `capacity`, `phi` and `dispersion`,
        which hold only for the grains and the feed that were tested.
    capacity : quantity
        What the grains hold at this feed, such as "20 mg/g" or "2 mmol/g", or the bed volumes of feed that
        they hold, such as "5000 BV". A bare number is in kg/kg if `grain_density` or `feed` goes with it, and
        otherwise in bed volumes. It is refused if the design's own sorbent leaves that in doubt.
    grain_density : quantity
        A grain's apparent density, with its pores, in kg/m³. It is the bulk density over 1 − φ.
    feed : quantity
        The concentration fed, in kg/m³. With a capacity in moles it is in moles too, such as "4 mM".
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
        if capacity is None:
            capacity = f"{float(fit.capacity)!r} BV"
        if rate is None:
            rate = fit.rate_per_s
        if phi is None:
            phi = fit.phi
        if dispersion is None:
            dispersion = fit.dispersion_m2_s
    source = _with_measurements(bed, rate, phi, dispersion)
    held = bed_volumes_held(
        bed, source.mean_solidity, capacity, grain_density, feed, measured=rate is not None
    )
    if threshold is None:
        threshold = bed.value("threshold")
    curve = _in_units(source, held, Bed.parameters["threshold"].read_one(threshold))
    if fit is None:
        return curve
    return replace(curve, warnings=(*curve.warnings, *getattr(fit, "warnings", ()), SAME_GRAINS))


def sorbent_bed(design: Design) -> Bed:
    """Return the bed of a design, which must be one that can fill."""
    check_design(design, "breakthrough")
    return design.bed


def _with_measurements(bed: Bed, rate: object, phi: object, dispersion: object) -> SorbentBed:
    source = bed.source()
    assert isinstance(source, SorbentBed)
    if phi is not None:
        source = replace(source, phi=Linear(read_number("phi", phi)))
    if rate is not None:
        source = replace(source, measured_sink=read_positive("rate", rate, "rate"))
    if dispersion is not None:
        spread = number_between("dispersion", read_number("dispersion", dispersion, "diffusivity"), 0, 1e3)
        source = replace(source, measured_dispersion=spread)
    return source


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
