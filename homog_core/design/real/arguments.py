"""A real filter by its maker's arguments: what sliders, sweeps and scripts read from a design, and change."""

from collections.abc import Callable
from typing import Any

from ...errors import DesignError, choice
from ...medium.profiles import Linear
from ...physical.scales import FLUIDS
from ..design import Design
from .bed import packed_bed
from .chip import pillar_array
from .data_sheet import scaled
from .mat import fibre_mat

MAKERS: dict[str, Callable[..., Design]] = {"mat": fibre_mat, "bed": packed_bed, "chip": pillar_array}
DIAMETERS = {"mat": "fibre_diameter", "bed": "grain_diameter", "chip": "pillar_diameter"}
GRADED = "phi", "solidity", "spacing", *DIAMETERS.values()
# An argument from a data sheet takes the place of the stored one that it gives.
GIVES = {
    "solidity": "phi",
    "basis_weight": "phi",
    "mesh": "grain_diameter",
    "flow_rate": "velocity",
    "contact_time": "velocity",
}


def real_kind(design: Design) -> str | None:
    """ "mat", "bed" or "chip". None for a lattice that `pillar_array` could not have made."""
    if design.random_medium:
        return design.random_medium.kind
    if design.lattice == "spheres" or design.stiffness:
        return None
    return (
        "chip"
        if design.scales and design.epsilon and design.R and design.a and design.inlet == "flux"
        else None
    )


def arguments_of(design: Design) -> dict[str, Any]:
    """The arguments, in SI, from which its maker gives this design again. A uniform profile is a number."""
    if design.random_medium:
        found = dict(design.random_medium)
    elif real_kind(design) and (scales := design.scales) and design.R and design.a:
        fluid = "air" if scales.viscosity < 1e-4 else "water"
        found = {
            "thickness": scales.length,
            "pillar_diameter": scaled(design.R, 2 * scales.cell_height),
            "pitch": scales.cell_height,
            "spacing": None if design.a == Linear(1.0) else scaled(design.a, scales.cell_height),
            "depth": design.depth and design.depth * scales.cell_height,
            "lattice": design.lattice,
            "velocity": scales.velocity,
            "fluid": fluid,
            "diffusivity": scales.diffusivity,
            "adsorption": scales.adsorption if scales.adsorption < float("inf") else None,
            "viscosity": None if scales.viscosity == FLUIDS[fluid].viscosity else scales.viscosity,
            "density": None if scales.density == FLUIDS[fluid].density else scales.density,
        }
    else:
        raise DesignError(
            "This design is not a real filter. Make one with fibre_mat, packed_bed or pillar_array."
        )
    return {
        name: value.mid if isinstance(value, Linear) and not value.gradient else value
        for name, value in found.items()
        if value is not None
    }


def argument_names(kind: str) -> list[str]:
    """Every argument of the maker of this kind of filter."""
    from inspect import signature

    return list(signature(MAKERS[kind]).parameters)


def remade(design: Design, **changes: Any) -> Design:
    """The real filter, with these of its maker's arguments in place of its own. None removes one."""
    own, kind = arguments_of(design), real_kind(design) or ""
    for name in changes.keys() - own.keys():
        choice(f"An argument of {MAKERS[kind].__name__}", name, argument_names(kind))
        own.pop(GIVES.get(name, ""), None)
    if "contact_time" in changes and changes.keys() & {"velocity", "flow_rate"}:
        del own["thickness"]
    return MAKERS[kind](**{"name": design.name} | own | changes)
