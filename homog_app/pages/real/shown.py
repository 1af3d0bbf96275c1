"""Which real filter the page shows, and how its arguments change."""

from contextlib import suppress
from typing import Any

from homog_core import Design, DesignError, Linear
from homog_core.design.counterparts import real_counterpart
from homog_core.design.real import RealFilter, examples

from ...framework.workspace import Workspace

KINDS = {"mat": "Fibre mat", "bed": "Packed bed", "chip": "Pillar chip"}
FIRST_EXAMPLES = {"mat": "mask", "bed": "carbon", "chip": "chip"}
SORBENT = "capacity", "grain_density", "feed"
# What a bed means by an argument that it was not given.
UNSTATED = {"threshold": 0.1, "sticking": 1.0, "particle_density": 1000.0}


EXAMPLES = examples()


def real_kind(design: Design) -> str | None:
    """The key of its kind. None for a lattice."""
    return design.kind.key if isinstance(design.kind, RealFilter) else None


def real_filter(design: Design) -> RealFilter:
    """The filter that a design on this page holds."""
    assert isinstance(design.kind, RealFilter)
    return design.kind


def arguments_of(design: Design) -> dict[str, Any]:
    """Its maker's arguments, in SI."""
    return real_filter(design).arguments()


def shown(workspace: Workspace) -> Design:
    """The design. In place of a lattice it is its counterpart or an example, until that is changed."""
    if real_kind(workspace.design):
        return workspace.design
    if workspace.options.get("example") == "own":
        with suppress(DesignError):
            if counterpart := real_counterpart(workspace.design):
                return counterpart
    return EXAMPLES[workspace.chosen("example", EXAMPLES)].design


def variety(design: Design) -> str:
    """ "mat", "chip", "sorbent" for a bed that is fed a solute, or "sand" for one that is fed particles."""
    if design.bed:
        return "sorbent" if design.bed.diffusivity else "sand"
    return "mat" if design.mat else "chip"


def borrowed(design: Design) -> dict[str, float]:
    """The carbon bed's values for what a sorbent bed needs to break through, and was not given."""
    names = SORBENT if variety(design) == "sorbent" else ()
    carbon = EXAMPLES["carbon"].design.bed
    return {name: getattr(carbon, name) for name in names if getattr(design.bed, name) is None}


def arguments(design: Design) -> dict[str, Any]:
    """Its maker's, with the solidity too, and a value for each that the page has a slider for."""
    found = UNSTATED | borrowed(design) | arguments_of(design)
    phi = found.get("phi")
    if isinstance(phi, float | Linear):
        found["solidity"] = 1 - phi if isinstance(phi, float) else Linear(1 - phi.mid, -phi.gradient)
    return found


def changed(workspace: Workspace, **changes: Any) -> Workspace:
    """With these of the maker's arguments. An example's name stops being true then."""
    design = shown(workspace)
    if any(design.name == example.design.name for example in EXAMPLES.values()):
        changes = {"name": ""} | changes
    return workspace.with_design(design.with_parameters(**changes)).with_options(example=None)
