"""What a bed of porous grains was not told, in words."""

import numpy as np

from ...physical.sorption.constants import TypedFloat
from ...physical.sorption.isotherms import Freundlich
from ...physical.sorption.solute import Solute
from ...physical.units import format_quantity
from ...transport.grains.bed import Local, PorousBed
from ...types import Array

CLEAN_WATER = (
    "The water is taken to be free of natural organic matter, so the life is an upper bound. That matter can "
    "shorten it severalfold: choose a water for the fouling, or fit the bed to a pilot."
)
COMPETITION = {
    "SharedSites": "compete for the same sites, by Langmuir's isotherm for a mixture",
    "IdealAdsorbedSolution": "compete by ideal adsorbed solution theory",
}


def assumptions(bed: PorousBed) -> list[str]:
    """A sentence for each coefficient that was not given, with its value and its source."""
    knots = np.union1d(bed.packing.knots, [sorbent.end for sorbent in bed.sorbents])
    local = bed.at((knots[1:] + knots[:-1]) / 2)
    lines = [
        f"{solute.name}: {line}"
        for index, solute in enumerate(bed.solutes)
        for line in _coefficients(bed, local, index, solute)
    ]
    if bed.dispersion is None:
        lines.append(f"The dispersion is {_span(local.dispersion / local.phi)}, by Ruthven's correlation.")
    for indices, rule in (group for layer in bed.groups for group in layer):
        if len(indices) > 1 and type(rule).__name__ in COMPETITION:
            names = [bed.solutes[index].name for index in indices]
            lines.append(f"{', '.join(names[:-1])} and {names[-1]} {COMPETITION[type(rule).__name__]}.")
    if bed.water is not None:
        lines.append(
            f"Organic matter weakens the sorbent and slows pore diffusion as it did in the {bed.water} "
            "water, by the US EPA's correlation for activated carbon."
        )
    return list(dict.fromkeys(lines))


def _coefficients(bed: PorousBed, local: Local, index: int, solute: Solute) -> list[str]:
    lines = []
    diffusivity = bed.diffusivity(solute)
    if solute.diffusivity is None and diffusivity is not None:
        lines.append(
            f"the diffusivity is {_span(np.array(diffusivity))}, by Hayduk and Laudie's correlation."
        )
    if solute.film_coefficient is None:
        whose = "Wakao and Funazkri's" if bed.packing.flow.gas else "Wilson and Geankoplis's"
        lines.append(
            f"the film coefficient is {_span(local.film[:, index], 'velocity')}, by {whose} correlation."
        )
    if solute.pore_diffusivity is None:
        lines.append(
            f"the pore diffusivity is {_span(bed.pore_diffusivities[:, index])}, for a tortuosity of 1."
        )
    if solute.surface_diffusivity is None and bed.water is not None:
        lines.append("fouling stops surface diffusion.")
    elif solute.surface_diffusivity is None:
        lines.append(
            f"the surface diffusivity is {_span(bed.surface_diffusivities[:, index])}, so that the surface "
            "carries five times the pores' flux, as in the US EPA's program."
        )
    if isinstance(solute.feed, tuple) and solute.feed[0][0] > 0:
        lines.append(f"the feed's first value holds until {format_quantity(solute.feed[0][0], 'time', 3)}.")
    return lines


def doubts(bed: PorousBed) -> list[str]:
    """A sentence for each reason to doubt a result that does not depend on the solve."""
    found = [warning for solute in bed.solutes for warning in bed.clean_bed(solute).warnings()]
    for solute in bed.solutes:
        for isotherm in solute.isotherm if isinstance(solute.isotherm, tuple) else [solute.isotherm]:
            if isinstance(isotherm, Freundlich) and not isinstance(isotherm.K, TypedFloat):
                found.append(
                    f"{solute.name}'s Freundlich constant has no unit, so it was read in SI, as "
                    f"{isotherm.loading(1e-6) * 1e6:.4g} (µg/g)(L/µg)^(1/n). Tables do not use SI."
                )
    if bed.water is None and not bed.packing.flow.gas:
        found.append(CLEAN_WATER)
    return list(dict.fromkeys(found))


def _span(values: Array, kind: str = "diffusivity") -> str:
    ends = (format_quantity(float(each), kind, 2) for each in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))
