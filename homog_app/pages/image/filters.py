"""The step from a solved picture, or from a table, to the design."""

from typing import Any

from homog_core import Design

from ...framework.workspace import Workspace

# A design needs a flow and a solute, which `with_measured` then replaces.
ANY_RUN: dict[str, Any] = {"velocity": 1.0, "diffusivity": 1.0, "adsorption": 0.0}
# What describes the flow and the solute stays when one measured filter replaces another.
KEPT = "velocity", "flow_rate", "area", "diffusivity", "adsorption", "fluid", "viscosity", "inlet"


def with_measured(workspace: Workspace, design: Design) -> Workspace:
    """Take a measured filter as the design, with a slow flow unless the last one had its own."""
    before: Any = workspace.design.kind
    own: Any = design.kind
    if before.key == own.key:
        own = own.edited(**{name: value for name, value in before.given.items() if name in KEPT})
    else:
        own = own.in_slow_flow()
    return workspace.with_design(design.changed(kind=own))
