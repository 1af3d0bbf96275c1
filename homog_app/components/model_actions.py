"""The design panel's actions on the model, the walls and the physical scales."""

import math
from dataclasses import asdict
from typing import Any

from homog_core import DesignError
from homog_core.design import edits
from homog_core.errors import choice
from homog_core.physical.scales import EXAMPLES, FIELDS, FLUIDS, Scales

from ..figures.models import MODELS, is_plain_circles
from ..framework.actions import ActionResult, action, unnamed
from ..framework.workspace import Workspace

CIRCLES_ONLY = (
    "Fast flow is tabulated for circles only, in two dimensions, so this design keeps the paper's model."
)


def _with_fast_flow(workspace: Workspace) -> Workspace:
    design = workspace.design
    if design.epsilon:
        return workspace
    if not is_plain_circles(design):
        raise DesignError(CIRCLES_ONLY)
    if workspace.shelved_epsilon and not design.scales:
        return workspace.with_design(design.changed(epsilon=workspace.shelved_epsilon))
    return workspace.with_design(edits.with_fast_flow(design))


def _with_finite_gamma(workspace: Workspace) -> Workspace:
    gamma = 1.0 if workspace.shelved_gamma is None else workspace.shelved_gamma
    return workspace.with_design(edits.with_rate(workspace.design, "gamma", gamma))


@action
def flow_model(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """Choose the paper's model, or ours with fast flow."""
    choice("model", value, MODELS)
    if value == "fast":
        return _with_fast_flow(workspace)
    design, lines = workspace.design, []
    if design.gamma == math.inf:
        workspace = _with_finite_gamma(workspace)
        lines = [f"The paper's model has no perfect sink, so γ is {workspace.design.gamma:g}."]
    shelved = workspace.changed(shelved_epsilon=design.epsilon or workspace.shelved_epsilon)
    return ActionResult(shelved.with_design(edits.with_fast_flow(workspace.design, False)), lines)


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

    Pe, γ and any ε keep their values. Real filters need fast flow, so it comes on with the units.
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
    if not is_plain_circles(design):
        return ActionResult(workspace.with_design(physical), [CIRCLES_ONLY])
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
