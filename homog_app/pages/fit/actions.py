"""What the page's own buttons do."""

import re
from typing import Any

from homog_core import DesignError
from homog_core.errors import choice
from homog_core.io.preview import preview_table
from homog_core.io.reader import read_curve
from homog_core.physical.units import format_quantity, parse_quantity, split_number

from ...components.real_design import with_filter
from ...components.table_preview import sent_decisions
from ...framework.actions import ActionResult, action
from ...framework.uploads import HeldFile, decoded
from ...framework.workspace import LOOK, Workspace
from .analysis import READING, analyse
from .bed import PILOT_READING
from .files import SLOT, data_file, held_file, key_of

CHANGES = "longer", "faster", "same"


@action
def fit_open(workspace: Workspace, value: dict[str, str]) -> ActionResult:
    """Take a new file or pasted text. The column stays, and the choices made for another file go.

    If the page was waiting for the data of a link, the link's choices are for this file, and stay.
    """
    name, contents = value["name"][:100], decoded(value["data"])
    _check_is_a_table(name, contents)
    is_awaited = "data" in workspace.options and data_file(workspace) is None
    opened = workspace.with_file(SLOT, name, contents)
    key, lines = key_of(opened.files[SLOT]), []
    if key != workspace.options.get("data") and is_awaited:
        lines.append(
            "The link’s choices were kept. Check them, as this may not be the file that they were for."
        )
    elif key != workspace.options.get("data"):
        # What was kept from the simulated tracer is not true of the user's column.
        simulated = ("phi", "dispersion") if "kept" in workspace.options else ()
        opened = opened.with_options(**dict.fromkeys((*READING, *PILOT_READING, "run", "kept", *simulated)))
    return ActionResult(opened.with_options(data=key), lines, answer=True)


def _check_is_a_table(name: str, contents: bytes) -> None:
    """Any table is taken, however it is misread at first, since its preview can put that right."""
    preview = preview_table("curve", contents)
    if preview.sheets or any(row.use == "data" for row in preview.rows):
        return
    try:
        read_curve(contents)
    except DesignError as error:
        raise DesignError(f"{name or 'The text'} was not opened. {error}") from None


@action
def fit_hold(workspace: Workspace, _: object) -> Workspace:
    """Hold the file that an older link names by its key alone, so that the browser is asked for it."""
    if held_file(workspace) or "data" not in workspace.options:
        return workspace
    file = HeldFile(name="Your data", page=workspace.page, key=workspace.options["data"])
    return workspace.changed(files=workspace.files | {SLOT: file})


@action
def fit_decide(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """Take what the preview's menus say of the sheet, the rows and the columns."""
    decisions = sent_decisions(value)
    has_new_curve = _curve_columns(decisions["columns"]) != _curve_columns(workspace.options.get("columns"))
    if has_new_curve or any(
        decisions[name] != workspace.options.get(name) for name in ("sheet", "heading_row")
    ):
        decisions["curve"] = None
    return workspace.with_options(**decisions)


def _curve_columns(columns: str | None) -> list[str]:
    return re.findall(r"(?:curve|label)=\d+", columns or "")


@action
def fit_example(workspace: Workspace, _: object) -> Workspace:
    """Go back to the simulated example, with its own column. A pilot goes back to the simulated pilot."""
    look = {key: text for key, text in workspace.options.items() if key in LOOK}
    if workspace.options.get("model") == "bed":
        look["model"] = "bed"
    return workspace.with_file(SLOT, "", None).changed(options=look)


@action
def fit_keep(workspace: Workspace, _: object) -> ActionResult:
    """Carry a tracer's porosity and dispersion over to a saturating run."""
    fit = analyse(workspace).fit
    if not fit:
        raise DesignError("There is no fit to keep.")
    if fit.phi > 1:
        raise DesignError("A porosity above 1 cannot be kept. Check the delay first.")
    kept = {"phi": f"{fit.phi:.4g}", "dispersion": format_quantity(fit.dispersion_m2_s, "diffusivity")}
    kept |= {} if "data" in workspace.options else {"kept": "example"}
    return ActionResult(
        workspace.with_options(**kept), ["Kept. Open the saturating run, and choose Saturating."]
    )


@action
def fit_scale(workspace: Workspace, change: str) -> Workspace:
    """Double the predicted column's length or flow, or make it the measured column again."""
    choice("change", change, CHANGES)
    if change == "same":
        return workspace.with_options(
            new_length=None, new_flow_rate=None, new_diameter=None, new_velocity=None
        )
    found = analyse(workspace)
    if not found.prediction:
        raise DesignError("There is no prediction to change yet.")
    key = "length" if change == "longer" else found.flow_keywords[0]
    text, kind = found.prediction_arguments()[key], key.replace("_", " ")
    doubled = format_quantity(2 * parse_quantity(text, kind), kind, 6)
    # In the user's own unit, unless there are two, as in "5 ft 3 in".
    typed = split_number(text)
    if typed and not re.search(r"[ '′]\d", typed[1]):
        doubled = f"{2 * typed[0]:.10g} {typed[1]}"
    return workspace.with_options(**{f"new_{key}": doubled})


@action
def fit_use_bed(workspace: Workspace, _: object) -> ActionResult:
    """Make the predicted plant the design, for the pages of real filters."""
    found = analyse(workspace)
    if not found.bed or not found.bed.plant:
        raise DesignError("There is no predicted bed yet.")
    plant = found.bed.plant.design
    # The design holds what these give, but the user knows the bed by them.
    changes = found.bed.calls["predict"]
    typed = {name: changes[name] for name in ("mesh", "contact_time", "flow_rate") if name in changes}
    plant = plant.changed(kind=plant.bed.edited(**typed))
    source = "a simulated pilot" if found.is_example else "a pilot’s fit"
    return ActionResult(with_filter(workspace, plant.changed(name=f"Plant from {source}")), [], answer=True)
