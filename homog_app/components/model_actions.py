"""The design panel's actions on the lattice, the model, the walls and the physical scales."""

import math
from dataclasses import asdict
from typing import Any

from homog_core import Design, DesignError
from homog_core.design import edits
from homog_core.errors import choice
from homog_core.physical.scales import EXAMPLES, FIELDS, FLUIDS, Scales

from ..figures.models import MODELS, fast_flow_lacks
from ..framework.actions import ActionResult, action, unnamed
from ..framework.workspace import Workspace

CIRCLES_ONLY = "Fast flow is tabulated for circles only, in two dimensions, so {} keep the paper's model."
NO_PLATES = "Only circles stand between plates, so the depth was removed."


def _with_fast_flow(workspace: Workspace) -> Workspace:
    design = workspace.design
    if design.epsilon:
        return workspace
    if lacks := fast_flow_lacks(design):
        raise DesignError(CIRCLES_ONLY.format(lacks))
    if workspace.shelved_epsilon and not design.scales:
        return workspace.with_design(design.changed(epsilon=workspace.shelved_epsilon))
    return workspace.with_design(edits.with_fast_flow(design))


def _with_finite_gamma(workspace: Workspace) -> Workspace:
    gamma = 1.0 if workspace.shelved_gamma is None else workspace.shelved_gamma
    return workspace.with_design(edits.with_rate(workspace.design, "gamma", gamma))


def _with_paper_model(workspace: Workspace) -> ActionResult:
    design, lines = workspace.design, []
    if design.gamma == math.inf:
        workspace = _with_finite_gamma(workspace)
        lines = [f"The paper's model has no perfect sink, so γ is {workspace.design.gamma:g}."]
    shelved = workspace.changed(shelved_epsilon=design.epsilon or workspace.shelved_epsilon)
    return ActionResult(shelved.with_design(edits.with_fast_flow(workspace.design, False)), lines)


def with_cells(workspace: Workspace, design: Design) -> ActionResult:
    """Take a design with other obstacles. What they cannot have is switched off, and the user is told."""
    lines = [NO_PLATES] * bool(workspace.design.depth and not design.depth)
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
    if not (own := workspace.shelved):
        return workspace
    return with_cells(
        workspace, edits.with_profiles(design, own.profiles, obstacles=own.obstacles, lattice=own.lattice)
    )


@action
def flow_model(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """Choose the paper's model, or ours with fast flow."""
    choice("model", value, MODELS)
    return _with_fast_flow(workspace) if value == "fast" else _with_paper_model(workspace)


@action
def perfect_sink(workspace: Workspace, _: object) -> Workspace:
    """Switch between γ = ∞, which needs fast flow, and the γ that was set before."""
    if workspace.design.gamma == math.inf:
        return _with_finite_gamma(workspace)
    fast = _with_fast_flow(workspace).changed(shelved_gamma=workspace.design.gamma)
    return fast.with_design(edits.with_rate(fast.design, "gamma", math.inf))


@action
def units(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """Physical units come back as they were left, or begin as the first worked example's.

    The dimensionless numbers keep their values. Real filters need fast flow, so it comes on with the units.
    """
    design = workspace.design
    if (value == "physical") == bool(design.scales):
        return workspace
    if design.scales:
        return workspace.with_design(edits.with_scales(design, None)).changed(shelved_scales=design.scales)
    physical = edits.with_scales(design, workspace.shelved_scales or EXAMPLES[0].scales)
    for name in "epsilon", "Pe", "gamma":
        if getattr(physical, name) != getattr(design, name):
            physical = edits.with_rate(physical, name, getattr(design, name))
    physical = physical.changed(stiffness=design.stiffness)
    if lacks := fast_flow_lacks(design):
        return ActionResult(workspace.with_design(physical), [CIRCLES_ONLY.format(lacks)])
    return workspace.with_design(edits.with_fast_flow(physical))


def _rescaled(workspace: Workspace, fields: dict[str, Any]) -> Workspace:
    scales = Scales(**asdict(workspace.design.scales or EXAMPLES[0].scales) | fields)
    return workspace.with_design(edits.with_scales(unnamed(workspace).design, scales))


@action
def scale(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set one physical scale from the text of its box."""
    choice("scale", value["id"], FIELDS)
    blank = value["id"] == "density" and not value["to"].strip()
    return _rescaled(workspace, {value["id"]: None if blank else value["to"]})


@action
def fluid(workspace: Workspace, value: str) -> Workspace:
    """Take the viscosity and density of a named fluid."""
    return _rescaled(workspace, FLUIDS[value]._asdict())
