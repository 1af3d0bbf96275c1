"""What the design panel's switches share: a value is shelved in the units that it was given in."""

import math

from homog_core import Design, Linear, Scales
from homog_core.design import edits
from homog_core.physical.scales import FIELDS
from homog_core.physical.units import format_quantity

from ..framework.workspace import Workspace

# The label and the symbol of each physical scale.
SCALES = {
    "length": ("Filter length", "L"),
    "cell_height": ("Cell height", "h"),
    "velocity": ("Flow velocity", "V"),
    "diffusivity": ("Diffusivity", "𝒟"),
    "adsorption": ("Adsorption velocity", "k"),
    "viscosity": ("Viscosity", "μ"),
    "density": ("Density, if known", "ρ"),
}


def scales_of(workspace: Workspace) -> Scales | None:
    """Return the design's physical scales, or else those that were switched off."""
    return workspace.design.scales or workspace.shelf.get("physical", workspace.design).scales


def replaced_sizes(before: Scales | None, after: Scales | None) -> list[str]:
    """Say which physical scales a change of a dimensionless number has replaced."""
    lines = []
    for field, kind in FIELDS.items() if before and after else ():
        old, new = getattr(before, field), getattr(after, field)
        if old != new and math.inf not in (old, new):
            was, now = (format_quantity(value, kind, 4) for value in (old, new))
            lines.append(f"The {SCALES[field][0].lower()} was {was}, and is now {now}.")
    return lines


def switch_off(workspace: Workspace, name: str, *fields: str) -> Workspace:
    """Shelve the design's conditions under `name`, before a switch removes `fields` from it.

    Dimensionless numbers that came from physical scales, and have not been changed since, keep those scales.
    """
    design = workspace.design
    physical = workspace.shelf.get("physical")
    if physical and fields and not design.scales:
        in_units = edits.with_scales(design, physical.scales)
        unchanged = all(getattr(design, field) == getattr(physical, field) for field in fields)
        if unchanged:
            design = in_units
    return workspace.shelve(name, _conditions(design))


def _conditions(design: Design) -> Design:
    """Leave out the geometry, which may be a long table."""
    return edits.with_profiles(design, {"R": Linear(0.25), "a": Linear(1.0)}, name="")
