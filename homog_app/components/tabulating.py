"""The job that tabulates custom obstacles. This module imports no Dash, so that the job starts quickly."""

from contextlib import suppress
from typing import Any

from homog_core import Design, DesignError
from homog_core.design import edits
from homog_core.geometry.shapes import shape_from_stored
from homog_core.medium.custom_shapes import custom_cells
from homog_core.tables import on_demand
from homog_core.types import Array

from ..framework.jobs.report import Report
from ..framework.workspace import Workspace

GEOMETRY = {"phi", "scale", "a", "obstacles"}


def _untabulated(design: Design) -> bool:
    try:
        design.medium()
    except DesignError as error:
        return isinstance(error, on_demand.NotTabulated)
    return False


def inputs(workspace: Workspace) -> dict[str, Any] | None:
    """First the filters on the page, which take a few solves. Then the whole reach of the sliders."""
    design = workspace.design
    own = (design, edits.uniform(design)) if design.obstacles else ()
    shown = [*own, *(pin for pin in workspace.pins if pin.obstacles)]
    with on_demand.cached_only():
        wanted, whole = [each for each in shown if _untabulated(each)], False
        if design.obstacles and not wanted:
            with suppress(DesignError):
                design.medium()
                wanted, whole = [] if custom_cells(design.obstacles).has_usual() else [design], True
    fields = {"obstacles"} if whole else GEOMETRY
    stored = [each.model_dump(mode="json", include=fields, exclude_none=True) for each in wanted]
    return {"whole": whole, "designs": stored} if wanted else None


def run(inputs: dict[str, Any], report: Report) -> dict[str, Array]:
    """Build the tables that `inputs` asks for, and give them as arrays."""
    report.stage("Making the sliders live" if inputs["whole"] else "Solving this filter's cells")
    with on_demand.collected() as tables:
        for fields in inputs["designs"]:
            if inputs["whole"]:
                custom_cells(tuple(map(shape_from_stored, fields["obstacles"]))).tabulate_usual(report)
                continue
            # The page itself says why a filter is impossible. Only a table that fails is the job's error.
            try:
                Design(**fields).medium(report)
            except DesignError as error:
                if error.quantity == "obstacles":
                    raise
    return tables
