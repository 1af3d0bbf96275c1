"""Boxes for what a data sheet gives. Each shows the filter's own value, and sets it when typed in."""

import math
from typing import Any, NamedTuple

from homog_core import Design, DesignError, rate
from homog_core.design.kind import real_kinds
from homog_core.design.parameters import read_positive
from homog_core.physical.units import format_quantity

from ...framework.workspace import Workspace
from .shown import arguments_of, changed, real_kind, shown


class Box(NamedTuple):
    """A box's words, and the kinds of filter that have it."""

    label: str
    kinds: tuple[str, ...]


BOXES = {
    "basis_weight": Box("Basis weight", ("mat",)),
    "fibre_density": Box("Fibre density", ("mat",)),
    "mesh": Box("US mesh, as 12x40", ("bed",)),
    "flow_rate": Box("Flow rate", ("mat", "bed", "chip")),
    "area": Box("Area of the face", ("mat", "chip")),
    "column_diameter": Box("Column diameter", ("bed",)),
    "contact_time": Box("Empty-bed contact time", ("bed",)),
    "pressure_drop": Box("Measured pressure drop", ("mat",)),
}
QUANTITIES = {name: each.quantity for kind in real_kinds().values() for name, each in kind.parameters.items()}
# The design does not hold these, so the address does. The fibres are polypropylene.
USUAL = {"mat-fibre_density": 910.0, "mat-area": 0.01, "bed-column_diameter": 1.0, "chip-area": 1e-7}


def _held(workspace: Workspace, name: str) -> float:
    option = f"{real_kind(shown(workspace))}-{name}"
    if option not in USUAL:
        raise DesignError(f"This filter has no {name.replace('_', ' ')}.")
    return read_positive(name, workspace.number(option, USUAL[option]))


def _face(design: Design) -> str:
    return "column_diameter" if design.bed else "area"


def values(workspace: Workspace) -> dict[str, float]:
    """In SI, by box."""
    design = shown(workspace)
    own, face = arguments_of(design), _face(design)
    size = _held(workspace, face)
    found = {face: size, "flow_rate": own["velocity"] * (math.pi / 4 * size**2 if design.bed else size)}
    if design.mat:
        density = _held(workspace, "fibre_density")
        weight = design.mat.source().mean_solidity * own["thickness"] * density
        found |= {
            "fibre_density": density,
            "basis_weight": weight,
            "pressure_drop": rate(design).pressure_drop_Pa,
        }
    return found | {"contact_time": own["thickness"] / own["velocity"]}


def texts(workspace: Workspace) -> dict[str, str]:
    """What each box shows."""
    found = {name: format_quantity(value, QUANTITIES[name]) for name, value in values(workspace).items()}
    return dict.fromkeys(BOXES, "") | found


def typed(workspace: Workspace, name: str, text: str) -> Workspace:
    """Of a pair, such as a flow rate and its area, the other keeps the value that it shows."""
    design = shown(workspace)
    if name == "mesh":
        return changed(workspace, mesh=text) if text.strip() else workspace
    given: dict[str, Any] = values(workspace) | {name: read_positive(name, text, QUANTITIES[name])}
    pairs = ("basis_weight", "fibre_density"), ("flow_rate", _face(design))
    names = next((pair for pair in pairs if name in pair), (name,))
    result = changed(workspace, **{each: given.get(each) for each in names})
    option = f"{real_kind(design)}-{name}"
    return result.with_options(**{option: given[name]}) if option in USUAL else result
