"""The design panel's actions on the lattice, the model, the walls and the physical scales."""

import math
from dataclasses import asdict, replace
from typing import Any

from homog_core import Design, DesignError
from homog_core.design import edits
from homog_core.errors import choice
from homog_core.physical.scales import EXAMPLES, FIELDS, FLUIDS, Scales

from ..figures.models import MODELS, fast_flow_lacks
from ..framework.actions import ActionResult, action, unnamed
from ..framework.workspace import Workspace
from .switches import SCALES, replaced_sizes, scales_of, switch_off

CIRCLES_ONLY = "Fast flow is tabulated for circles only, in two dimensions, so {} keep the paper's model."
NO_PLATES = "Only circles stand between plates, so the depth was removed. It comes back with them."


def _with_fast_flow(workspace: Workspace) -> Workspace:
    design = workspace.design
    if design.epsilon:
        return workspace
    if lacks := fast_flow_lacks(design):
        raise DesignError(CIRCLES_ONLY.format(lacks))
    last, sizes = workspace.shelf.get("fast flow"), scales_of(workspace)
    if last and not (design.scales or (last.scales and sizes)):
        design = design.changed(epsilon=last.epsilon)
    elif sizes:
        design = design.changed(epsilon=sizes.epsilon)
    return workspace.with_design(edits.with_fast_flow(design)).shelve("fast flow", None)


def _with_finite_gamma(workspace: Workspace) -> Workspace:
    """An adsorption velocity comes back as that velocity, whatever γ it now makes."""
    design, last, sizes = workspace.design, workspace.shelf.get("adsorption"), scales_of(workspace)
    workspace = workspace.shelve("adsorption", None)
    if not (last and last.scales and sizes):
        return workspace.with_design(edits.with_rate(design, "gamma", last.gamma if last else 1.0))
    sizes = replace(sizes, adsorption=last.scales.adsorption)
    if design.scales:
        return workspace.with_design(edits.with_scales(design, sizes))
    workspace = workspace.shelve("physical", edits.with_scales(workspace.shelf["physical"], sizes))
    return workspace.with_design(design.changed(gamma=sizes.gamma))


def _with_paper_model(workspace: Workspace) -> ActionResult:
    lines = []
    if workspace.design.gamma == math.inf:
        workspace = _with_finite_gamma(workspace)
        lines = [f"The paper's model has no perfect sink, so γ is {workspace.design.gamma:g}."]
    if workspace.design.epsilon:
        workspace = switch_off(workspace, "fast flow", "epsilon")
    return ActionResult(workspace.with_design(edits.with_fast_flow(workspace.design, False)), lines)


def with_cells(workspace: Workspace, design: Design) -> ActionResult:
    """Take a design with other obstacles. What they cannot have is switched off, and the user is told."""
    lines = []
    plates, sizes = workspace.shelf.get("plates"), scales_of(workspace)
    if workspace.design.depth and not design.depth:
        workspace, lines = switch_off(workspace, "plates", "depth"), [NO_PLATES]
    elif (
        plates and plates.depth and not fast_flow_lacks(design)
    ):  # Circles are back, and so are their plates.
        height_ratio = plates.scales.cell_height / sizes.cell_height if plates.scales and sizes else 1
        workspace, design = (
            workspace.shelve("plates", None),
            design.changed(depth=plates.depth * height_ratio),
        )
    workspace = workspace.with_design(design)
    if design.epsilon and (lacks := fast_flow_lacks(design)):
        workspace, more, *_ = _with_paper_model(workspace)
        lines += [CIRCLES_ONLY.format(lacks), *more]
    return ActionResult(workspace, lines)


@action
def lattice(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """A lattice's name, or "own" for the obstacles that were last in use."""
    design = unnamed(workspace).design
    if value != "own":
        same = value == design.lattice and not design.obstacles
        return workspace if same else with_cells(workspace, edits.with_lattice(design, value))
    if not (own := workspace.shelf.get("obstacles")):
        return workspace
    return with_cells(
        workspace, edits.with_profiles(design, own.profiles, obstacles=own.obstacles, lattice=own.lattice)
    )


@action
def flow_model(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """Choose the paper's model, or ours with fast flow."""
    choice("model", value, MODELS)
    workspace = workspace.shelve("first sizes", None)  # The model is now the user's own choice.
    return _with_fast_flow(workspace) if value == "fast" else _with_paper_model(workspace)


@action
def perfect_sink(workspace: Workspace, _: object) -> Workspace:
    """Switch between γ = ∞, which needs fast flow, and the γ and the model that were set before."""
    if workspace.design.gamma != math.inf:
        fast = _with_fast_flow(switch_off(workspace, "adsorption", "gamma"))
        return fast.with_design(edits.with_rate(fast.design, "gamma", math.inf))
    last = workspace.shelf.get("adsorption")
    finite = _with_finite_gamma(workspace)
    return _with_paper_model(finite).workspace if last and not last.epsilon else finite


def _without_units(workspace: Workspace) -> Workspace:
    """If no size has been changed since the first units came on, the fast flow that they brought goes too."""
    design, first = workspace.design, workspace.shelf.get("first sizes")
    workspace, dimensionless = workspace.shelve("first sizes", None), edits.with_scales(design, None)
    if first and first.scales == design.scales:
        return workspace.with_design(edits.with_fast_flow(dimensionless, False))
    return switch_off(workspace, "physical").with_design(dimensionless)


@action
def units(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """Physical units come back as they were left, or begin as the first worked example's.

    The dimensionless numbers keep their values. Real filters need fast flow, so it comes on with the first
    units, unless the user has switched it off.
    """
    design, last = workspace.design, scales_of(workspace)
    if (value == "physical") == bool(design.scales):
        return workspace
    if design.scales:
        return _without_units(workspace)
    physical = edits.with_scales(design, last or EXAMPLES[0].scales)
    for name in "epsilon", "Pe", "gamma":
        if getattr(physical, name) != getattr(design, name):
            physical = edits.with_rate(physical, name, getattr(design, name))
    physical = physical.changed(stiffness=design.stiffness)
    workspace = workspace.shelve("physical", None).with_design(physical)
    if last:
        return ActionResult(workspace, replaced_sizes(last, physical.scales))
    if design.epsilon or "fast flow" in workspace.shelf:
        return workspace
    if lacks := fast_flow_lacks(design):
        return ActionResult(workspace, [CIRCLES_ONLY.format(lacks)])
    return switch_off(workspace.with_design(edits.with_fast_flow(physical)), "first sizes")


def _rescaled(workspace: Workspace, fields: dict[str, Any]) -> Workspace:
    scales = Scales(**asdict(workspace.design.scales or EXAMPLES[0].scales) | fields)
    design = unnamed(workspace).design
    if design.depth and design.scales and scales.cell_height != design.scales.cell_height:
        design = design.changed(depth=design.scales.size_m(design.depth) / scales.cell_height)
    return workspace.with_design(edits.with_scales(design, scales))


@action
def scale(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set one physical scale from the text of its box."""
    choice("scale", value["id"], FIELDS)
    blank = value["id"] == "density" and not value["to"].strip()
    try:
        return _rescaled(workspace, {value["id"]: None if blank else value["to"]})
    except DesignError as error:
        name = value["id"].replace("_", " ").capitalize()
        label = SCALES[value["id"]][0].partition(",")[0]
        raise DesignError(str(error).replace(name, label, 1), error.quantity) from None


@action
def fluid(workspace: Workspace, value: str) -> Workspace:
    """Take the viscosity and density of a named fluid."""
    return _rescaled(workspace, FLUIDS[value]._asdict())
