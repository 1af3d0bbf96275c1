"""`efficiency_curve`: penetration against particle size."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...design.design import Design, check_design
from ...design.kinds.mat import Mat
from ...design.parameters import is_list
from ...errors import DesignError
from ...medium.real.bed import ParticleBed
from ...medium.real.mat import FibreMat
from ...medium.real.particle_filter import ParticleFilter
from ...physical.units import Quantity, format_quantity
from ...results import Result, data_frame
from ...types import Array

if TYPE_CHECKING:
    from pandas import DataFrame

MAT_SIZES, BED_SIZES = np.geomspace(1e-8, 1e-5, 121), np.geomspace(1e-8, 1e-4, 121)
SEARCHED = np.geomspace(1e-9, 1e-3, 49)
MAX_SIZES = 1000


@dataclass(frozen=True, eq=False, repr=False)
class EfficiencyCurve(Result):
    """A clean filter against the size of the particles.

    Attributes
    ----------
    diameters_m : array
        The particles' diameters.
    penetration, log_reduction : array
        The share of each size that gets through, and −log₁₀ of it.
    shares : dict of arrays
        By mechanism, its share of the capture of each size. They add up to 1.
    band : (array, array) or None
        For a mat, the lower and the higher penetration of two published forms: this, and Lee and Liu's.
    most_penetrating_m, max_penetration : float
        The size that gets through best, whatever `diameters_m` are, and its penetration.
    warnings : tuple of str
        As in `Rating`, at the most penetrating size.
    """

    diameters_m: Array
    penetration: Array
    log_reduction: Array
    shares: Mapping[str, Array]
    band: tuple[Array, Array] | None
    most_penetrating_m: float
    max_penetration: float
    warnings: tuple[str, ...]

    def columns(self) -> dict[str, Array]:
        """The curves by name, as `to_pandas` heads them."""
        curves = {
            "diameter_m": self.diameters_m,
            "penetration": self.penetration,
            "log_reduction": self.log_reduction,
        }
        band = dict(zip(("penetration_low", "penetration_high"), self.band or (), strict=False))
        return curves | band | {f"{name} share".replace(" ", "_"): each for name, each in self.shares.items()}

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each size."""
        return data_frame(self.columns())


def efficiency_curve(design: Design, diameters: Sequence[Quantity] | Array | None = None) -> EfficiencyCurve:
    """Find how much of each size of particle gets through a clean mat or bed, and which size does so best.

    Small particles are caught by diffusion and large ones by interception, impaction or settling, so that
    some size between them is the most penetrating. At each size the penetration is that of `rate` for
    particles of that size alone, so the design's own diameter and spread play no part.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, or from `packed_bed` with particles.
    diameters : list of quantities, optional
        Up to 1,000 sizes, in m. By default they run from 10 nm to 10 µm for a mat, and to 100 µm for a bed.

    Returns
    -------
    EfficiencyCurve
        With `diameters_m`, `penetration`, `most_penetrating_m`, each mechanism's share, and a band.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness="1 mm", fibre_diameter="2 µm", phi=0.95, velocity="10 cm/s")
    >>> print(f"{hc.efficiency_curve(mat).most_penetrating_m * 1e9:.0f} nm")
    191 nm
    """
    source = particle_filter(design)
    mat = isinstance(source, FibreMat)
    sizes = (MAT_SIZES if mat else BED_SIZES).copy() if diameters is None else checked_sizes(diameters)
    parts = source.attenuations(sizes)
    total = np.sum(list(parts.values()), axis=0)
    if isinstance(source, ParticleBed):
        # Which mechanism brings a particle to a grain does not depend on whether it sticks.
        parts = replace(source, sticking=1.0).attenuations(sizes)
    band = None
    if isinstance(source, FibreMat):
        other = source.second_opinion().attenuation(sizes)
        band = np.exp(-np.maximum(total, other)), np.exp(-np.minimum(total, other))
    size, least = most_penetrating(source)
    warnings = replace(source, particles=source.particles.sized(size)).warnings()
    if not SEARCHED[1] < size < SEARCHED[-2]:
        warnings.append(
            f"No size is the most penetrating: the search ended at {format_quantity(size, 'length')}."
        )
    return EfficiencyCurve(
        diameters_m=sizes,
        penetration=np.exp(-total),
        log_reduction=total / np.log(10),
        shares={name: part / sum(parts.values()) for name, part in parts.items()},
        band=band,
        most_penetrating_m=size,
        max_penetration=float(np.exp(-least)),
        warnings=tuple(warnings),
    )


def particle_filter(design: Design, study: str = "efficiency_curve") -> ParticleFilter:
    """The source of a design that catches particles, and can do the `study`."""
    check_design(design, study)
    source = design.kind.source()
    assert isinstance(source, ParticleFilter)
    return source


def fibre_mat_source(design: Design, study: str) -> FibreMat:
    """The source of a design that can do a `study` of fibres."""
    check_design(design, study)
    source = design.kind.source()
    assert isinstance(source, FibreMat)
    return source


def most_penetrating(source: ParticleFilter) -> tuple[float, float]:
    """The size that is caught least, and its −ln(penetration). It zooms in on the least of a grid."""
    sizes = SEARCHED
    for _ in range(4):
        values = source.attenuation(sizes)
        best = int(values.argmin())
        found = float(sizes[best]), float(values[best])
        low, high = sizes[max(best - 1, 0)], sizes[min(best + 1, len(sizes) - 1)]
        sizes = low * (high / low) ** np.linspace(0, 1, 41)
    return found


def checked_sizes(given: Any) -> Array:
    """Particle diameters in m, from one quantity or a list of them."""
    listed = given if is_list(given) else [given]
    if not 1 <= len(listed) <= MAX_SIZES:
        raise DesignError(f"Give from 1 to {MAX_SIZES:,} diameters, not {len(listed):,}.", "diameters")
    return np.array([Mat.parameters["particle_diameter"].read_one(each) for each in listed])
