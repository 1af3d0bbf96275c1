"""`compare_grading`: a graded filter's life beside those of its reverse and of a uniform filter."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...design.design import Design
from ...errors import DesignError
from ...medium.real.particle_filter import ParticleFilter
from ...medium.real.roots import root_within
from ...medium.real.source import DIAMETERS
from ...physical.units import Quantity
from ...results import Result
from .efficiency import checked_sizes, particle_filter
from .loading import LoadingSolution, load, load_to_limit
from .loading_conditions import loading_conditions, with_factor


@dataclass(frozen=True, eq=False, repr=False)
class GradingComparison(Result):
    """Three filters of one clean efficiency, loaded to the same limits.

    Attributes
    ----------
    graded, reversed, uniform : LoadingSolution
        The filter as given, the same one fed from its other face, and the uniform one. The last has a life of
        0 if it is past a limit when clean.
    uniform_diameter_m, uniform_phi : float
        The uniform filter's fibres or grains, and its porosity.
    gain_over_uniform, gain_over_reversed : float
        The mass that the given filter holds, over that which the other holds. Above 1, its grading helps.
    """

    graded: LoadingSolution
    reversed: LoadingSolution
    uniform: LoadingSolution
    uniform_diameter_m: float
    uniform_phi: float
    gain_over_uniform: float
    gain_over_reversed: float


def compare_grading(design: Design, *, equal_at: Quantity | None = None, **run: Any) -> GradingComparison:
    """Find whether a filter's grading lengthens its life.

    The filter is loaded as it is, and reversed. So is a uniform filter with its thickness, its mean porosity
    and its mean charge, whose fibres or grains are sized to remove as much when clean.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, or from `packed_bed` with particles.
    equal_at : quantity, optional
        The particle diameter, in m, at which the clean efficiencies are equal. By default they are equal for
        the design's own particles, by mass.
    **run
        The feed, the limits and any other arguments of `solve_loading`. A `measured_capacity` is the given
        filter's, and calibrates all three.

    Returns
    -------
    GradingComparison
        With the three runs, `gain_over_uniform` and `gain_over_reversed`.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness=["2 mm", "1 mm"], fibre_diameter=["16 µm", "5 µm"], phi=0.97,
    ...                    velocity="15 cm/s", particle_diameter="1 µm")
    >>> found = hc.compare_grading(mat, feed="1 mg/m3", max_pressure_drop="200 Pa")
    >>> print(f"{found.gain_over_reversed:.1f}")
    1.5
    """
    source, conditions = particle_filter(design, "loading"), loading_conditions(**run)
    size = None
    if equal_at is not None:
        size = float(checked_sizes([equal_at])[0])
    graded = load_to_limit(source, conditions)
    conditions = with_factor(conditions, graded.pressure_factor)
    even = uniform_equivalent(source, size)
    backwards, uniform = load(source.reversed(), conditions), load(even, conditions)
    return GradingComparison(
        graded=graded,
        reversed=backwards,
        uniform=uniform,
        uniform_diameter_m=even.mean(even.diameter),
        uniform_phi=even.mean(even.phi),
        gain_over_uniform=_gain(graded, uniform),
        gain_over_reversed=_gain(graded, backwards),
    )


def uniform_equivalent(source: ParticleFilter, size: float | None = None) -> ParticleFilter:
    """The uniform filter that removes as much when clean: of this size, or else of its own particles."""

    def log_attenuation(each: ParticleFilter) -> float:
        found = each.aerosol_attenuation()[0] if size is None else each.attenuation(np.array([size]))
        return math.log(max(found[0], 1e-300))

    even, wanted = source.averaged(), log_attenuation(source)
    low, high = np.log(np.array(DIAMETERS) / even.mean(even.diameter)) * (1 - 1e-9)
    found = root_within(
        lambda log: log_attenuation(even.scaled("diameter", math.exp(log))) - wanted, 0.0, low, high
    )
    if found is None:
        raise DesignError(
            "No uniform filter of this thickness and porosity removes as much.", source.diameter_name
        )
    return even.scaled("diameter", math.exp(found))


def _gain(run: LoadingSolution, other: LoadingSolution) -> float:
    if other.held_kg_m2 == 0:
        return math.inf
    return run.held_kg_m2 / other.held_kg_m2
