"""The part of a bed's panel that edits its solutes, one at a time.

The page's option "solute" says which is open. An isotherm that is chosen but not yet complete waits among the
options, so that no constant is ever made up.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from dash import html

from homog_core import DesignError
from homog_core.design.parameters import Parameter
from homog_core.design.real import examples
from homog_core.errors import choice
from homog_core.physical.sorption.constants import split_freundlich
from homog_core.physical.sorption.isotherms import ISOTHERMS
from homog_core.physical.sorption.solute import MAX_SOLUTES
from homog_core.physical.units import parse_number

from ..framework.actions import ActionResult, action
from ..framework.boxes import forget
from ..framework.page import Props
from ..framework.sliders import Slider
from ..framework.workspace import Workspace
from .real_design import edited, origins, real_filter
from .real_rows import box_row, fold, slider_with_unit
from .real_sliders import REAL_SLIDERS, scale_between
from .real_values import box_text, has_unit, listed, noun, unit_in_si, value_words, with_unit
from .widgets import attributes, button, labelled_switch, message, pressed, sends

Stored = dict[str, Any]
"""A solute as `Solute.to_dict` gives it, with each quantity as it was typed."""

WORDS = "name", "chemical_class"
IN_SIGHT = {
    "name": Parameter("Name", ""),
    "feed": Parameter("Feed concentration", "As it enters", "concentration", "µg/L"),
    "diffusivity": Parameter("Diffusivity", "In the free fluid", "diffusivity", "µm²/s"),
    "molar_mass": Parameter("Molar mass", "Needed to compete, or for a K by moles", "molar mass", "g/mol"),
}
FOLDED = {
    "target": Parameter("Its own target", "In place of the bed's", "concentration", "µg/L"),
    "molar_volume": Parameter("Molar volume", "It gives a diffusivity", "molar volume", "cm³/mol"),
    "film_coefficient": Parameter("Film coefficient", "In place of the correlation", "velocity", "µm/s"),
    "pore_diffusivity": Parameter("Pore diffusivity", "Within a grain", "diffusivity", "µm²/s"),
    "surface_diffusivity": Parameter("Surface diffusivity", "0 for pores alone", "diffusivity", "µm²/s"),
    "chemical_class": Parameter("Chemical class", "For fouling, such as aromatic or PFOA"),
}
FIELDS = IN_SIGHT | FOLDED
# Any constant that is not listed here has a box too, under its own name.
LABELLED = {
    ("Henry", "K"): Parameter("Distribution coefficient", "q = K c", "volume per mass", "L/g"),
    ("Langmuir", "capacity"): Parameter("Capacity", "With every site taken", "loading", "mg/g"),
    ("Langmuir", "affinity"): Parameter("Affinity", "Half are taken at c = 1/b", "volume per mass", "L/mg"),
    ("Freundlich", "K"): Parameter("K", ""),
    ("Freundlich", "exponent"): Parameter("Exponent 1/n", "q = K c^(1/n)"),
}
CONSTANTS = {
    isotherm: {
        each.name: LABELLED.get((isotherm, each.name), Parameter(each.name, ""))
        for each in fields(kind)
        if each.init
    }
    for isotherm, kind in ISOTHERMS.items()
}
AMOUNTS = {"ug": "µg", "mg": "mg", "umol": "µmol", "mmol": "mmol"}
K_BOX = "freundlich-k-box"


def _id(name: str, isotherm: str = "solute") -> str:
    return f"{isotherm}-{name}".lower().replace("_", "-")


def _freundlich_unit(amount: str) -> str:
    return f"({amount}/g)(L/{amount})^(1/n)"


def _solutes(workspace: Workspace) -> list[Stored]:
    solutes = getattr(workspace.design.kind, "solutes", None)
    if not solutes:
        raise DesignError("This filter is fed no solutes with isotherms.")
    return [solute.to_dict() for solute in solutes]


def _open_index(workspace: Workspace, solutes: Sequence[Any]) -> int:
    return int(workspace.chosen("solute", [str(number + 1) for number in range(len(solutes))])) - 1


def _open_solute(workspace: Workspace) -> Stored:
    solutes = _solutes(workspace)
    return solutes[_open_index(workspace, solutes)]


def _with_fields(workspace: Workspace, **changes: Any) -> Workspace:
    """Change the open solute. None removes a field."""
    solutes = _solutes(workspace)
    index = _open_index(workspace, solutes)
    solutes[index] = {name: value for name, value in (solutes[index] | changes).items() if value is not None}
    return edited(workspace, {"solutes": solutes})


@action
def solute_typed(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set a field of the open solute as it was typed, or remove it if its box was emptied."""
    name = value["id"]
    choice("field", name, FIELDS)
    text = value["to"].strip() if name in WORDS else with_unit(FIELDS[name], value["to"])
    if name == "name" and not text:
        raise DesignError("A solute needs a name.")
    return _with_fields(workspace, **{name: text or None})


def _read_feed(workspace: Workspace) -> float | None:
    solutes = getattr(workspace.design.kind, "solutes", None)
    feed = solutes[_open_index(workspace, solutes)].feed if solutes else None
    return float(f"{feed / unit_in_si(FIELDS['feed']):.6g}") if isinstance(feed, float) else None


def _write_feed(workspace: Workspace, value: float) -> Workspace:
    return _with_fields(workspace, feed=f"{value:.12g} {FIELDS['feed'].unit}")


def _feed_reach(workspace: Workspace) -> tuple[float, float]:
    """A feed below its target would never break through."""
    kind = real_filter(workspace.design)
    target = kind.solutes[_open_index(workspace, kind.solutes)].target or kind.values.get("target", 0.0)
    return 1.05 * target / unit_in_si(FIELDS["feed"]), float("inf")


FEED = REAL_SLIDERS["solute-feed"] = Slider(
    "solute-feed", FIELDS["feed"].label, "", FIELDS["feed"].help, scale_between(0.001, 100_000),
    _read_feed, _write_feed, _feed_reach, "feed",
)  # fmt: skip


def _draft_option(workspace: Workspace, *parts: str) -> str:
    return "-".join(["solute", str(_open_index(workspace, _solutes(workspace)) + 1), *parts])


def _own_isotherm(workspace: Workspace) -> Stored:
    """Return the open solute's isotherm. It is empty if the layers have different ones."""
    isotherm = _open_solute(workspace)["isotherm"]
    return isotherm if isinstance(isotherm, dict) else {}


def _shown_isotherm(workspace: Workspace) -> tuple[str | None, Stored]:
    """Return the type of the isotherm that is being edited, and those of its constants that are known."""
    own = _own_isotherm(workspace)
    chosen = workspace.options.get(_draft_option(workspace, "isotherm"))
    if chosen not in CONSTANTS or chosen == own.get("type"):
        return own.get("type"), {name: value for name, value in own.items() if name != "type"}
    drafts = {
        name: workspace.options.get(_draft_option(workspace, chosen, name)) for name in CONSTANTS[chosen]
    }
    return chosen, {name: text for name, text in drafts.items() if text}


def _with_isotherm(workspace: Workspace, isotherm: str, constants: Stored) -> Workspace:
    """Take the isotherm if it is complete, and set the old one's constants aside. Otherwise it waits."""
    waiting = _draft_option(workspace, "isotherm")
    drafts = {_draft_option(workspace, isotherm, name): constants.get(name) for name in CONSTANTS[isotherm]}
    if constants.keys() != CONSTANTS[isotherm].keys():
        return workspace.with_options(**drafts, **{waiting: isotherm})
    old = _own_isotherm(workspace)
    options: dict[str, Any] = {
        _draft_option(workspace, old["type"], name): old[name] for name in old if name != "type"
    }
    # The options are text, in which a constant with no unit is still a plain number.
    typed = {
        name: parse_number(value) if isinstance(value, str) and not has_unit(value) else value
        for name, value in constants.items()
    }
    options |= dict.fromkeys([*drafts, waiting])
    return _with_fields(workspace, isotherm={"type": isotherm, **typed}).with_options(**options)


@action
def solute_isotherm(workspace: Workspace, value: str) -> Workspace:
    """Choose the type of the open solute's isotherm."""
    choice("isotherm", value, CONSTANTS)
    chosen = workspace.with_options(**{_draft_option(workspace, "isotherm"): value})
    return _with_isotherm(chosen, value, _shown_isotherm(chosen)[1])


@action
def solute_constant(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set a constant of the open solute's isotherm. Freundlich's K is never taken without its units."""
    isotherm, constants = _shown_isotherm(workspace)
    name = value["id"]
    choice("constant", name, CONSTANTS.get(isotherm or "", {}))
    assert isotherm
    parameter = CONSTANTS[isotherm][name]
    text = with_unit(parameter, value["to"])
    if not text:
        raise DesignError(f"{isotherm}'s isotherm needs this constant.")
    if (isotherm, name) == ("Freundlich", "K"):
        if not has_unit(text):
            raise DesignError(f"In which units is K = {text}? Press them below, as each gives another life.")
    else:
        replace(parameter, name=name).in_si(text)
    return _with_isotherm(workspace, isotherm, constants | {name: text})


def _split_k(constants: Stored) -> tuple[str, str] | None:
    """Return the number of a typed Freundlich constant, and its unit."""
    with suppress(DesignError):
        if isinstance(constants.get("K"), str):
            number, unit = split_freundlich(constants["K"], parse_number(str(constants.get("exponent", 1))))
            return f"{number:.12g}", unit.text
    return None


@action
def solute_amount(workspace: Workspace, value: str) -> Workspace:
    """Say in which units the number in the box of Freundlich's K is. The number stays as it is."""
    choice("unit", value, AMOUNTS)
    refused = workspace.refused.get(K_BOX)
    held = _split_k({"K": refused.text} if refused else _shown_isotherm(workspace)[1])
    if refused and not has_unit(refused.text):
        held = refused.text.strip(), ""
    if held is None:
        raise DesignError("Type the number of K first, and then press its units.")
    constants = _shown_isotherm(workspace)[1] | {"K": f"{held[0]} {_freundlich_unit(AMOUNTS[value])}"}
    return _with_isotherm(forget(workspace, K_BOX), "Freundlich", constants)


@action
def solute_added(workspace: Workspace, _: object) -> ActionResult:
    """Add a copy of the open solute, and open it."""
    solutes, copied = _solutes(workspace), _open_solute(workspace)
    names = {each["name"] for each in solutes}
    candidates = (f"Solute {number}" for number in range(2, MAX_SOLUTES + 3))
    name = next(each for each in candidates if each not in names)
    workspace = edited(workspace, {"solutes": [*solutes, copied | {"name": name}]})
    said = f"{name} starts as a copy of {copied['name']}. Type its own numbers."
    return ActionResult(workspace.with_options(solute=len(solutes) + 1), [said])


@action
def solute_removed(workspace: Workspace, _: object) -> Workspace:
    """Remove the open solute. What waited among the options was held by number, so it goes too."""
    solutes = _solutes(workspace)
    del solutes[_open_index(workspace, solutes)]
    options = {name: None for name in workspace.options if name.startswith("solute")}
    return edited(workspace, {"solutes": solutes}).with_options(**options)


def _field_row(name: str) -> html.Div:
    parameter, typed = FIELDS[name], sends("solute-typed", {"id": name}, _id(name))
    if name == "feed":
        return slider_with_unit(FEED, parameter.unit, typed)
    return box_row(_id(name), parameter.label, parameter.unit, parameter.help, typed)


def solute_rows(id: str) -> html.Div:
    """Make the editor, in a row with this id."""
    tabs = [
        button("", "options", {"solute": n}, id=f"solute-tab-{n}", hidden=True)
        for n in range(1, MAX_SOLUTES + 1)
    ]
    tabs += [
        button("Add a solute", "solute-added", near="solutes", id="solute-add", className="quiet"),
        button("Remove", "solute-removed", near="solutes", id="solute-remove", className="quiet"),
    ]
    constants = []
    for isotherm, own in CONSTANTS.items():
        for name, each in own.items():
            box = _id(name, isotherm)
            constants.append(
                box_row(box, each.label, each.unit, each.help, sends("solute-constant", {"id": name}, box))
            )
            if f"{box}-box" == K_BOX:
                constants.append(labelled_switch("solute-amount", "K is by", AMOUNTS, "solute-amount"))
    rows = [
        html.Div(tabs, className="row", role="group", **attributes(aria_label="Solutes")),
        message("solutes"),
        *map(_field_row, list(IN_SIGHT)[:2]),
        labelled_switch("solute-isotherm", "Isotherm", {name: name for name in CONSTANTS}, "solute-isotherm"),
        html.P(id="solute-waiting", className="replaced", role="status"),
        *constants,
        *map(_field_row, list(IN_SIGHT)[2:]),
        fold("solute-more", "More of this solute", [_field_row(name) for name in FOLDED]),
    ]
    return html.Div(rows, id=id, className="rows solutes real-row")


def _example_values(workspace: Workspace) -> list[tuple[str, Any]]:
    """List each field and each constant of the solutes in the examples that the design came from."""
    found: list[tuple[str, Any]] = []
    for key in origins(workspace):
        for solute in real_filter(examples()[key].design).given.get("solutes", ()):
            stored = solute.to_dict()
            found += [*stored.items(), *stored["isotherm"].items()]
    return found


def _box_props(id: str, parameter: Parameter, value: Any, tag: str, hidden: bool = False) -> Props:
    box = {"value": "", "placeholder": ""}
    if isinstance(value, list):
        box["placeholder"] = "varies"
    elif value is not None:
        box["value"] = box_text(parameter, value)
    row = {"hidden": hidden, "data-state": tag, "data-own-unit": str(has_unit(box["value"])).lower()}
    return {f"{id}-box": box, f"{id}-tag": {"children": tag}, f"{id}-row": row}


def _isotherm_props(workspace: Workspace, borrowed: list[tuple[str, Any]]) -> Props:
    shown, constants = _shown_isotherm(workspace)
    props: Props = {}
    for isotherm, own in CONSTANTS.items():
        for name, parameter in own.items():
            value = constants.get(name) if isotherm == shown else None
            tag = "needed" if value is None else "example" * ((name, value) in borrowed)
            props |= _box_props(_id(name, isotherm), parameter, value, tag, hidden=isotherm != shown)
    unit = (_split_k(constants) or ("", ""))[1]
    amount = next((key for key, each in AMOUNTS.items() if _freundlich_unit(each) == unit), None)
    waiting = ""
    if shown is None:
        waiting = "Each layer has its own isotherm. One that is given here will serve for them all."
    elif shown != _own_isotherm(workspace).get("type"):
        missing = [noun(each) for name, each in CONSTANTS[shown].items() if name not in constants]
        waiting = f"The results are for the old isotherm until you give the {listed(missing)}."
    return props | {
        **pressed("solute-isotherm", CONSTANTS, shown),
        **pressed("solute-amount", AMOUNTS, None if K_BOX in workspace.refused else amount),
        "solute-amount-row": {"hidden": shown != "Freundlich"},
        "solute-waiting": {"children": waiting},
    }


def solute_props(workspace: Workspace) -> Props:
    """Return the properties that show the design's solutes, and the open one's numbers."""
    solutes, borrowed = _solutes(workspace), _example_values(workspace)
    index = _open_index(workspace, solutes)
    solute = solutes[index]
    props: Props = {f"solute-tab-{n}": {"hidden": True} for n in range(1, MAX_SOLUTES + 1)}
    for place, each in enumerate(solutes):
        is_open = str(place == index).lower()
        props[f"solute-tab-{place + 1}"] = {
            "hidden": False,
            "children": each["name"],
            "aria-pressed": is_open,
        }
    for name, parameter in FIELDS.items():
        is_borrowed = name != "name" and (name, solute.get(name)) in borrowed
        props |= _box_props(_id(name), parameter, solute.get(name), "example" * is_borrowed)
    feed = _read_feed(workspace)
    props["solute-feed-row"] |= {"data-slides": str(feed is not None).lower(), "data-own-unit": "false"}
    if feed is not None:
        props["solute-feed-box"]["value"] = f"{feed:.12g}"
    given = [
        f"{noun(each)} {value_words(each, solute[name])}" + " (example)" * ((name, solute[name]) in borrowed)
        for name, each in FOLDED.items()
        if isinstance(solute.get(name), str | float)
    ]
    return props | {
        **_isotherm_props(workspace, borrowed),
        "solute-more-given": {"children": "; ".join(given)},
        "solute-add": {"hidden": len(solutes) == MAX_SOLUTES},
        "solute-remove": {"hidden": len(solutes) == 1},
    }
