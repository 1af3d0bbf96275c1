"""`breakthrough`: a sorbent bed from clean to full."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...design.design import Design, check_design
from ...design.kinds.bed import Bed
from ...design.parameters import read_number, read_positive
from ...errors import DesignError, number_between
from ...medium.profiles import Linear
from ...medium.real.bed import SorbentBed
from ...physical.sorption.solute import MAX_TIME
from ...physical.units import Quantity, as_si_array, format_quantity, measures, split_number
from ...types import Array
from .bed_life import DAY, SAME_GRAINS, Breakthrough
from .capacity import bed_volumes_held
from .front import follow

MAX_TIMES = 100_000
# A target's share of the highest feed may be as low as the first, and the second is far past any overshoot.
TARGET_SHARES = 1e-6, 1e12
PREVIEW_WORK = 4e5
UPPER_BOUND = (
    "With no adsorption rate, only the film round each grain limits uptake. The front is then the sharpest "
    "possible, and the time to breakthrough is an upper bound. A column test gives the rate."
)


def breakthrough(
    design: Design,
    fit: Any = None,
    *,
    capacity: Quantity | None = None,
    grain_density: Quantity | None = None,
    feed: Quantity | None = None,
    threshold: Quantity | None = None,
    rate: Quantity | None = None,
    phi: float | None = None,
    dispersion: Quantity | None = None,
    times: Any = None,
) -> Breakthrough:
    """Follow a sorbent bed from clean to full, and find when the solute breaks through.

    For a bed with `solutes`, this solves film, pore and surface diffusion with their isotherms, which is the
    general rate model. It then takes only `threshold`, `dispersion` and `times`.

    A bed of fixed capacity follows Bohart and Adams's model with dispersion, in which uptake is irreversible:
    φ C_t = (D* C′ − V C)′ − s C (1 − θ), where θ is the share of the capacity that is used. What is not given
    here comes from `fit`, and then from the design.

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
    threshold : float or quantity
        What counts as breakthrough, for every solute: a share of the highest feed from 1e-4 to 0.99, or a
        concentration with its unit, such as "5 µg/L". It is the design's unless given, and otherwise 0.1.
    rate : quantity, optional
        The clean bed's sink s, in 1/s, in place of the correlation's.
    phi : float, optional
        The porosity, in place of the design's.
    dispersion : quantity, optional
        D*/φ in m²/s, in place of the correlation's. 0 is plug flow.
    times : list of quantities, optional
        When to give the curves, in s. Without them, the curves run until the bed is full.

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

    >>> tce = hc.Solute(name="TCE", feed="100 µg/L", diffusivity="8.5e-10 m2/s",
    ...                 isotherm=hc.Freundlich("5026 (µg/g)(L/µg)^(1/n)", exponent=0.43))
    >>> bed = hc.packed_bed(thickness="1.67 m", mesh="12x40", phi=0.44, velocity="10 m/h", solutes=[tce],
    ...                     grain_density="0.803 g/mL", grain_porosity=0.641)
    >>> round(hc.breakthrough(bed, threshold="5 µg/L").breakthrough_days, -1)
    1080.0
    """
    bed, times_s = sorbent_bed(design), _read_times(times)
    if bed.solutes:
        given = {
            "fit": fit,
            "capacity": capacity,
            "grain_density": grain_density,
            "feed": feed,
            "rate": rate,
            "phi": phi,
        }
        for name, value in given.items():
            if value is not None:
                raise DesignError(
                    f"This bed has solutes with isotherms, so breakthrough takes no {name}. Change the "
                    "design with design.with_parameters, or predict from a fit with fit.predict.",
                    name,
                )
        # This loads SciPy's linear algebra, which a bed of fixed capacity can do without.
        from .solutes import follow_solutes

        porous = replace(bed.porous_bed, dispersion=read_dispersion(dispersion))
        return follow_solutes(porous, times_s, _targets(bed, threshold))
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
    curve = _in_units(source, held, _share_of_feed(bed, threshold, feed))
    density = (
        bed.grain_density
        if grain_density is None
        else read_positive("grain_density", grain_density, "density")
    )
    if density is not None:
        curve = replace(
            curve, carbon_use_kg_m3=source.mean_solidity * density / curve.breakthrough_bed_volumes
        )
    if times_s is not None:
        curve = _at_times(curve, times_s, source.thickness / source.flow.velocity)
    if fit is None:
        return curve
    return replace(curve, warnings=(*curve.warnings, *getattr(fit, "warnings", ()), SAME_GRAINS))


def rough_breakthrough(design: Design) -> Breakthrough:
    """Return `breakthrough(design)` for a preview, which is refused if it needs over about half a second.

    Sharp fronts that just fit into that time are not checked on a finer mesh.
    """
    bed = sorbent_bed(design)
    if not bed.solutes:
        return breakthrough(design)
    from .solutes import follow_solutes

    return follow_solutes(bed.porous_bed, None, _targets(bed, None), PREVIEW_WORK)


def sorbent_bed(design: Design) -> Bed:
    """Return the bed of a design, which must be one that can fill."""
    check_design(design, "breakthrough")
    return design.bed


def read_dispersion(dispersion: object) -> float | None:
    """Return a study's argument `dispersion` in m²/s, or None if it was not given."""
    if dispersion is None:
        return None
    return number_between("dispersion", read_number("dispersion", dispersion, "diffusivity"), 0, 1e3)


def _read_times(times: Any) -> Array | None:
    if times is None:
        return None
    times_s = as_si_array("times", times, "time", MAX_TIMES)
    if times_s.min() < 0 or times_s.max() > MAX_TIME:
        raise DesignError(
            f"The times count from the start of the feed, and must be from 0 to {MAX_TIME:g} s.", "times"
        )
    return times_s


def _share_or_target(bed: Bed, threshold: Any) -> tuple[float, float | None]:
    """The share of the feed that counts as breakthrough, and any concentration that takes its place."""
    if threshold is None:
        return bed.value("threshold"), bed.target
    unit = (split_number(threshold[:100]) or (0, ""))[1] if isinstance(threshold, str) else ""
    if unit not in ("", "%") or measures(threshold, "concentration"):
        return bed.value("threshold"), read_positive("threshold", threshold, "concentration")
    try:
        return Bed.parameters["threshold"].read_one(threshold), None
    except DesignError as error:
        hint = 'A bare number is a share of the feed. Give a concentration with its unit, such as "5 µg/L".'
        raise DesignError(f"{error} {hint}", "threshold") from None


def _targets(bed: Bed, threshold: Any) -> Array:
    """The concentration that counts as each solute's breakthrough."""
    share, shared_target = _share_or_target(bed, threshold)
    targets = []
    for solute in bed.solutes:
        target = shared_target or share * solute.highest_feed
        if threshold is None and solute.target is not None:
            target = solute.target
        _check_target(target, solute.highest_feed, *TARGET_SHARES)
        targets.append(target)
    return np.array(targets)


def _share_of_feed(bed: Bed, threshold: Any, feed: Any) -> float:
    """The threshold of a bed of fixed capacity."""
    share, target = _share_or_target(bed, threshold)
    if target is None:
        return share
    if measures(feed, "molar concentration") or (feed is None and bed.feed is None):
        raise DesignError("A threshold that is a concentration needs the feed, by mass.", "feed")
    level = bed.feed if feed is None else read_positive("feed", feed, "concentration")
    _check_target(target, level, *Bed.parameters["threshold"].limits)
    return target / level


def _check_target(target: float, feed: float, least: float, most: float) -> None:
    if not least * (1 - 1e-9) <= target / feed <= most:
        bound = f"at least {least:g}" if target / feed < least else f"at most {most:g}"
        shown = [format_quantity(each, "concentration") for each in (target, feed)]
        raise DesignError(
            f"The target is {shown[0]}, and must be {bound} times the feed of {shown[1]}.", "threshold"
        )


def _at_times(curve: Breakthrough, times_s: Array, contact_time: float) -> Breakthrough:
    """The curve of a bed of fixed capacity at other times. It ends when the bed is full, and then stays."""
    from scipy.interpolate import PchipInterpolator

    # The offset keeps the interpolant's slopes from overflowing where C is all but 0.
    C_out = PchipInterpolator(curve.times_s, curve.C_out + 1)(np.minimum(times_s, curve.times_s[-1])) - 1
    return replace(
        curve,
        times_s=times_s,
        times_days=times_s / DAY,
        bed_volumes=times_s / contact_time,
        C_out=np.clip(C_out, 0, 1),
    )


def _with_measurements(bed: Bed, rate: object, phi: object, dispersion: object) -> SorbentBed:
    source = bed.source()
    assert isinstance(source, SorbentBed)
    if phi is not None:
        source = replace(source, phi=Linear(read_number("phi", phi)))
    if rate is not None:
        source = replace(source, measured_sink=read_positive("rate", rate, "rate"))
    if dispersion is not None:
        source = replace(source, measured_dispersion=read_dispersion(dispersion))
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
