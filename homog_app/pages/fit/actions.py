"""What the page's own buttons do."""

import base64
import re

from homog_core import DesignError
from homog_core.errors import choice
from homog_core.io.reader import curve_choices
from homog_core.physical.units import format_quantity, parse_quantity, split_number

from ...framework.actions import ActionResult, action
from ...framework.workspace import Workspace
from .analysis import READING, analyse
from .files import DataFile, cache_file

CHANGES = "longer", "faster", "same"


def _file(value: dict[str, str]) -> DataFile:
    return DataFile(value["name"][:100], base64.b64decode(value["data"]))


@action
def fit_open(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Take a new file or pasted text. The column stays, and the choices made for the last file go."""
    file = _file(value)
    try:
        curve_choices(file.contents)
    except DesignError as error:
        raise DesignError(f"{file.name or 'The text'} was not opened. {error}") from None
    cache_file(value["key"], file)
    # What was kept from the simulated tracer is not true of the user's column.
    simulated = ("phi", "dispersion") * ("kept" in workspace.options)
    return workspace.with_options(**dict.fromkeys((*READING, "run", "kept", *simulated)), data=value["key"])


@action
def fit_resend(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """The browser's copy of a file that this server may not hold."""
    cache_file(value["key"], _file(value))
    return workspace


@action
def fit_example(workspace: Workspace, _: object) -> Workspace:
    """Go back to the simulated example, with its own column."""
    look = {key: text for key, text in workspace.options.items() if key in ("theme", "present", "embed")}
    return workspace.changed(options=look)


@action
def fit_keep(workspace: Workspace, _: object) -> ActionResult:
    """Carry a tracer's porosity and dispersion over to a saturating run."""
    if not (fit := analyse(workspace.options).fit):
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
    found = analyse(workspace.options)
    if not found.prediction:
        raise DesignError("There is no prediction to change yet.")
    key = "length" if change == "longer" else found.flow_keywords[0]
    text, kind = found.prediction_arguments()[key], key.replace("_", " ")
    doubled = format_quantity(2 * parse_quantity(text, kind), kind, 6)
    # In the user's own unit, unless there are two, as in "5 ft 3 in".
    if (typed := split_number(text)) and not re.search(r"[ '′]\d", typed[1]):
        doubled = f"{2 * typed[0]:.10g} {typed[1]}"
    return workspace.with_options(**{f"new_{key}": doubled})
