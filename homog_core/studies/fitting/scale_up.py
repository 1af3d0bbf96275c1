"""From a tested bed to another of the same sorbent, with other grains, depth and flow."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...design.design import Design
from ...errors import DesignError, choice
from ...physical.sorption.solute import Solute
from ...physical.units import format_quantity
from ...transport.grains.bed import PorousBed

# The power of the grains' diameter that the diffusivities inside them go as (Crittenden and others).
SCALINGS = {"constant diffusivity": 0, "proportional diffusivity": 1}
USUAL_DIFFUSIVITY = 1e-9  # It all but cancels in a ratio of two film coefficients.


class ScaledBed(NamedTuple):
    """The new design, its dispersion if the test's was given, and how they follow from the test's."""

    design: Design
    dispersion: float | None
    assumptions: list[str]


def scale_up(
    tested: Design, name: str, dispersion: float | None, scaling: str, feed: Any, changes: Mapping[str, Any]
) -> ScaledBed:
    """Carry the solutes of `tested` to a bed with these `changes`. `feed` is that of the solute `name`."""
    choice("scaling", scaling, SCALINGS)
    if "solutes" in changes:
        raise DesignError("A prediction keeps the fitted solutes. Give a new feed with feed=.", "solutes")
    # The test's own column would bring its wall effect along.
    face: dict[str, Any] = {}
    if changes.keys() & {"mesh", "grain_diameter"} and "flow_rate" not in changes:
        face = {"area": None, "column_diameter": None}
    design = tested.with_parameters(**face | dict(changes))
    old, new = tested.bed.porous_bed, design.bed.porous_bed
    size = _mean_diameter(new) / _mean_diameter(old)
    speed = new.packing.flow.velocity / old.packing.flow.velocity

    lines = ["The isotherms and the grains' density and porosity are those of the tested bed."]
    if math.isclose(size, 1):
        lines.append("The grains are of the same size, so the diffusivities inside them are the same.")
    else:
        verb = "are in proportion to their size" if SCALINGS[scaling] else "do not change"
        lines.append(
            f"The grains are {size:.3g} times the tested size. By {scaling} scaling, the diffusivities "
            f"inside them {verb}."
        )
    solutes = []
    for solute in old.solutes:
        changed: dict[str, Any] = {}
        if solute.name == name and feed is not None:
            changed["feed"] = feed
        elif isinstance(solute.feed, tuple):
            changed["feed"] = solute.mean_feed
            mean = format_quantity(solute.mean_feed, "concentration", 3)
            lines.append(f"{solute.name}: the feed is steady at {mean}, which is the mean of the test's.")
        if SCALINGS[scaling] and not math.isclose(size, 1):
            changed["pore_diffusivity"] = _scaled(solute.pore_diffusivity, size, old.diffusivity(solute))
            changed["surface_diffusivity"] = _scaled(solute.surface_diffusivity, size)
        film = _film(new, solute) / _film(old, solute)
        if solute.film_coefficient is not None and not math.isclose(film, 1):
            changed["film_coefficient"] = _scaled(solute.film_coefficient, film)
            lines.append(
                f"{solute.name}: the film coefficient is {film:.3g} times the test's, by its correlation."
            )
        solutes.append(replace(solute, **changed))
    if dispersion:
        dispersion *= size * speed
        lines.append("The dispersion is in proportion to the velocity and to the grains' size.")
    return ScaledBed(design.with_parameters(solutes=solutes), dispersion, lines)


def _scaled(given: Any, factor: float, assumed: float | None = None) -> Any:
    """A coefficient, or each layer's, times a factor. One that is neither given nor assumed stays None."""
    if isinstance(given, tuple):
        return [factor * each for each in given]
    value = assumed if given is None else given
    return None if value is None else factor * value


def _mean_diameter(bed: PorousBed) -> float:
    x, weights = bed.packing.quadrature
    return float(weights @ bed.packing.at(x)[1])


def _film(bed: PorousBed, solute: Solute) -> float:
    """The mean film coefficient that the correlation gives."""
    packing = replace(bed.packing, diffusivity=bed.diffusivity(solute) or USUAL_DIFFUSIVITY)
    x, weights = packing.quadrature
    return float(np.dot(weights, packing.film_coefficient(*packing.at(x))))
