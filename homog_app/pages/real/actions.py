"""What a user can do on `/real`, and the files that it gives."""

import base64

import numpy as np

from homog_core import DesignError, Piecewise, rate
from homog_core.design.kind import kind_named
from homog_core.errors import choice
from homog_core.io.documents import MAX_PINS, Document
from homog_core.io.layers import parse_layers
from homog_core.physical.scales import FLUIDS
from homog_core.physical.units import as_si, parse_number, split_number

from ...framework.actions import ActionResult, action
from ...framework.exports import File, export, file_stem
from ...framework.workspace import Workspace
from . import data_sheet
from .script import script
from .shown import EXAMPLES, FIRST_EXAMPLES, arguments_of, changed, real_filter, real_kind, shown, variety
from .sliders import SETTINGS, UNITS

LIMITED = {"adsorption": 1e-5, "depth": 5e-5}
BY_ID = {setting.id: setting for setting in SETTINGS}


def _open(workspace: Workspace, example: str) -> Workspace:
    """A lattice stays the design until the example is changed."""
    choice("example", example, EXAMPLES)
    if real_kind(workspace.design):
        return workspace.with_design(EXAMPLES[example].design)
    return workspace.with_options(example=example)


@action
def real_example(workspace: Workspace, value: str) -> Workspace:
    """Open an example."""
    return _open(workspace, value)


@action
def real_kind_chosen(workspace: Workspace, value: str) -> Workspace:
    """Turn to a mat, a bed or a chip, which opens on its first example."""
    choice("kind", value, FIRST_EXAMPLES)
    return workspace if value == real_kind(shown(workspace)) else _open(workspace, FIRST_EXAMPLES[value])


@action
def real_typed(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """From a slider's box: a number in the unit beside it, or one with a unit of its own."""
    setting, text = BY_ID[value["id"]], value["to"]
    kind, found = kind_named(setting.kind).parameters[setting.argument].quantity, split_number(text[:200])
    if kind and setting.unit != "×" and (not found or found[1]):
        return setting.write(workspace, as_si(setting.argument, text, kind) / UNITS[setting.unit])
    number = parse_number(text.strip().removesuffix(setting.unit), setting.name)
    if setting.unit == "%" and "%" not in text and 0 < number < 1:
        raise DesignError(
            f'Is that {number:g} % or {100 * number:g} %? Type it with its sign, as "{100 * number:g} %".'
        )
    return setting.write(workspace, number)


@action
def real_sheet(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """From a box of the data sheet."""
    choice("box", value["id"], data_sheet.BOXES)
    return data_sheet.typed(workspace, value["id"], value["to"])


@action
def real_fluid(workspace: Workspace, value: str) -> Workspace | ActionResult:
    """A solute diffuses far faster in a gas, so its diffusivity follows the fluid."""
    choice("fluid", value, FLUIDS)
    own = arguments_of(shown(workspace))
    if value == own["fluid"] or "diffusivity" not in own:
        return changed(workspace, fluid=value, viscosity=None, density=None)
    result = changed(
        workspace, fluid=value, viscosity=None, density=None, diffusivity=FLUIDS[value].diffusivity
    )
    return ActionResult(result, [f"The diffusivity was set to that of a small molecule in {value}."])


@action
def real_feed(workspace: Workspace, value: str) -> Workspace:
    """Feed a bed a solute or particles. The bed stays, and the feed is an example's."""
    choice("feed", value, ("sorbent", "sand"))
    if value == variety(shown(workspace)):
        return workspace
    example = EXAMPLES["carbon" if value == "sorbent" else "sand"].design.bed
    return changed(
        workspace, **{name: getattr(example, name) for name, each in example.parameters.items() if each.only}
    )


@action
def real_lattice(workspace: Workspace, value: str) -> Workspace:
    """Set a chip's pillars in line, or staggered."""
    return changed(workspace, lattice=value)


@action
def real_unlimited(workspace: Workspace, value: str) -> Workspace:
    """Switch the "adsorption" rate or a chip's "depth" between no limit, and what it was."""
    choice("argument", value, LIMITED)
    if (old := arguments_of(shown(workspace)).get(value)) is None:
        return changed(workspace, **{value: workspace.number(value, LIMITED[value])}).with_options(
            **{value: None}
        )
    return changed(workspace, **{value: None}).with_options(**{value: old})


@action
def real_layers(workspace: Workspace, value: dict[str, str]) -> ActionResult:
    """From a table, pasted or uploaded."""
    table = parse_layers(
        value["text"] if "text" in value else base64.b64decode(value["data"]), value.get("name", "")
    )
    given = table.arguments(real_filter(shown(workspace)).diameter_name)
    if "phi" in given and "pillar_diameter" in arguments_of(shown(workspace)):
        raise DesignError("A chip's porosity follows from its pillars and its pitch. Remove that column.")
    return ActionResult(changed(workspace, **given), list(table.understood))


@action
def real_uniform(workspace: Workspace, _: object) -> Workspace:
    """Each table gives way to its mean."""
    tables = {n: v for n, v in arguments_of(shown(workspace)).items() if isinstance(v, Piecewise)}
    return changed(
        workspace, **{name: float(np.trapezoid(each.values, each.x)) for name, each in tables.items()}
    )


@action
def real_name(workspace: Workspace, value: str) -> Workspace:
    """Name the filter."""
    return changed(workspace, name=value.strip())


@action
def real_pin(workspace: Workspace, _: object) -> Workspace:
    """Keep the filter that is shown, to compare others with."""
    if len(workspace.pins) == MAX_PINS:
        raise DesignError(f"{MAX_PINS} designs are pinned, which is the most. Remove one first.")
    rate(design := shown(workspace))
    return workspace.changed(pins=(*workspace.pins, design))


@export
def real_python(workspace: Workspace, _: object) -> File:
    """The script of the filter that is shown, and of the real filters among the pins."""
    return "filter.py", script(shown(workspace), workspace.pins)


@export
def real_design(workspace: Workspace, _: object) -> File:
    """The design file of the filter that is shown."""
    design = shown(workspace)
    return f"{file_stem(design.name)}.homog.json", Document(design=design, pins=workspace.pins).to_json()
