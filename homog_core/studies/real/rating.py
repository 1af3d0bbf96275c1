"""`rate`: the headline figures of a clean filter."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ...design.design import Design, check_design
from ...medium.conditions import Conditions
from ...medium.real.particle_filter import ParticleFilter
from ...medium.real.source import RandomMedium
from ...results import Result, data_frame
from ...transport.steady import steady_state
from ...types import Array

if TYPE_CHECKING:
    from pandas import DataFrame

# The profile is for the eye, so one pass over the panels usually serves.
INTERPOLATION_TOLERANCE = 5e-3
# The depths of an aerosol's profile, which crowd at the inlet, where its largest particles are caught.
AEROSOL_PLACES = np.linspace(0, 1, 33) ** 2
# Leaks and flaws, which no model here has, decide what passes a filter that is better than this.
MAX_CREDIBLE_LOGS = 6


@dataclass(frozen=True, eq=False, repr=False)
class Rating(Result):
    """A clean filter in steady flow.

    Attributes
    ----------
    penetration, efficiency : float
        The shares of the feed that get through, and that are removed. For an aerosol they are by mass.
    penetration_by_count : float
        The share of the number of particles that gets through. It differs only if they have a spread.
    log_reduction : float
        −log₁₀ of the penetration.
    pressure_drop_Pa : float
        Across the filter.
    quality_factor_per_Pa : float
        −ln(penetration) over the pressure drop.
    warnings : tuple of str
        A sentence for each formula that is used outside its range, with that range.
    depth_m, C, pressure_Pa : array
        Depths from the inlet, and at each the concentration as a share of the feed's, and the pressure.
    """

    penetration: float
    efficiency: float
    log_reduction: float
    pressure_drop_Pa: float
    quality_factor_per_Pa: float
    warnings: tuple[str, ...]
    depth_m: Array = field(repr=False)
    C: Array = field(repr=False)
    pressure_Pa: Array = field(repr=False)
    penetration_by_count: float

    def to_pandas(self) -> "DataFrame":
        """A table of the profile, with a row for each depth."""
        return data_frame({name: getattr(self, name) for name in ("depth_m", "C", "pressure_Pa")})


def rate(design: Design) -> Rating:
    """Find how much a clean filter removes, and at what pressure drop.

    It solves (D* C′ − V C)′ = s C with the flux inlet, as `solve_filter` does. For a mat or a bed, D*, s and
    the drag come from published correlations. Real media often differ from those by a factor of two.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, `packed_bed` or `pillar_array`, or any other design with physical scales.

    Returns
    -------
    Rating
        With `penetration`, `log_reduction`, `pressure_drop_Pa`, `quality_factor_per_Pa` and `warnings`.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness="1 mm", fibre_diameter="2 µm", phi=0.95, velocity="10 cm/s",
    ...                    particle_diameter="200 nm")
    >>> rating = hc.rate(mat)
    >>> print(f"{rating.efficiency:.1%} at {rating.pressure_drop_Pa:.0f} Pa")
    75.5% at 326 Pa
    """
    check_design(design, "rate")
    design = design.loaded()
    kind, source = design.kind, design.kind.source()
    if isinstance(source, RandomMedium):
        return _rate_random_medium(source)
    conditions = Conditions(design.Pe, design.gamma, "flux", design.epsilon)
    solution = steady_state(source, conditions, INTERPOLATION_TOLERANCE)
    depth, pressure = solution.x * kind.length_m, solution.pressure * kind.pressure_unit_Pa
    return _rating(solution.log_reduction, depth, solution.C_mixed, pressure, kind.warnings(source))


def _rate_random_medium(source: RandomMedium) -> Rating:
    if isinstance(source, ParticleFilter) and source.mixed_feed:
        # Each size and charge is attenuated at its own rate, so no one equation holds for their sum.
        x = source.mesh_edges(AEROSOL_PLACES)
        by_mass, by_count = source.aerosol_attenuation(x)
        logs = float(by_mass[-1]) / math.log(10)
        rating = _rating(logs, x * source.thickness, np.exp(-by_mass), source.pressure(x), source.warnings())
        return replace(rating, penetration_by_count=math.exp(-by_count[-1]))
    solution = steady_state(source, Conditions(1.0, 1.0, "flux", 0.0), INTERPOLATION_TOLERANCE)
    depth = solution.x * source.thickness
    return _rating(solution.log_reduction, depth, solution.C_mixed, solution.pressure, source.warnings())


def _rating(logs: float, depth: Array, C: Array, pressure: Array, warnings: list[str]) -> Rating:
    attenuation, drop = logs * math.log(10), float(pressure[0])
    return Rating(
        penetration=math.exp(-attenuation),
        efficiency=-math.expm1(-attenuation) + 0.0,
        log_reduction=logs,
        pressure_drop_Pa=drop,
        quality_factor_per_Pa=attenuation / drop,
        warnings=tuple(warnings),
        depth_m=depth,
        C=C,
        pressure_Pa=pressure,
        penetration_by_count=math.exp(-attenuation),
    )


def headline_log_removal(log_reduction: float) -> str:
    """Put a log reduction into words for a headline, which never claims more than `MAX_CREDIBLE_LOGS`.

    >>> headline_log_removal(2.345), headline_log_removal(41.0)
    ('2.35 log', 'over 6 log')
    """
    if log_reduction > MAX_CREDIBLE_LOGS:
        return f"over {MAX_CREDIBLE_LOGS} log"
    return f"{log_reduction:.3g} log"
