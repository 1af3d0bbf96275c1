"""What the page compares: two sheets, both in the paper's model."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from homog_core import Design, DesignError, Medium, SheetSolution
from homog_core.design import edits
from homog_core.transport.sheet.isotropic import isotropic_twin

from ...framework.workspace import Workspace
from .ports import blamed, sheet_settings

SIDES = {"own": "This medium", "twin": "Isotropic"}
NO_FAST_FLOW = (
    "The sheet cannot take fast flow, whose tables hold flow along x only. All on this page is from the "
    "paper's model."
)


def paper_design(design: Design) -> Design:
    """The design without fast flow. If it had that, show `NO_FAST_FLOW` beside its results."""
    if design.gamma == math.inf:
        raise DesignError(
            "The sheet cannot take fast flow, and so has no perfect sink. Switch the perfect sink off.",
            "perfect-sink",
        )
    return edits.with_fast_flow(design, False)


class Comparison(NamedTuple):
    """A design's medium, the isotropic one of the same porosity, and the arguments that solve both."""

    design: Design
    medium: Medium
    twin: Medium
    settings: dict[str, Any]

    @classmethod
    def of(cls, workspace: Workspace) -> "Comparison":
        """Of its design, under its load."""
        design = paper_design(workspace.design).loaded()
        medium = design.medium()
        twin = isotropic_twin(medium)
        try:
            return cls(
                design, medium, twin, sheet_settings(workspace) | {"Pe": design.Pe, "gamma": design.gamma}
            )
        except DesignError as error:
            raise blamed(error) from None

    @property
    def same(self) -> bool:
        """Whether the design is itself the isotropic medium."""
        design, twin = self.design, self.twin
        return not design.obstacles and (design.lattice, design.a) == (twin.lattice, twin.profiles["a"])

    def solved(self, solve: Callable[..., SheetSolution]) -> dict[str, SheetSolution]:
        """By side."""
        try:
            own = solve(self.medium, **self.settings)
            return {"own": own, "twin": own if self.same else solve(self.twin, **self.settings)}
        except DesignError as error:
            raise blamed(error) from None


def numbers(side: str, sheet: SheetSolution, design: Design) -> dict[str, float]:
    """A side's headlines. ΔP is in Pa if the design has scales."""
    drop = design.scales.pressure_Pa(sheet.pressure_drop) if design.scales else sheet.pressure_drop
    found = {"C_out": sheet.C_out, "pressure_drop": drop, "percent_removed": 100 * sheet.fraction_removed}
    return {f"{side}-{key}": value for key, value in found.items()}
