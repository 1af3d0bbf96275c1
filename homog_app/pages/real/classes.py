"""The class that a mat would earn under a standard: its headline, and the figures behind it."""

import json
import math
from typing import Any

from dash import html

import homog_core as hc
from homog_core.physical.units import format_quantity
from homog_core.studies.real.classification import CLASSES
from homog_core.studies.real.standards import STANDARDS

from ...components.real_design import example_of, real_filter
from ...components.real_rows import box_row
from ...components.real_values import box_text
from ...components.widgets import attributes, live_number, pressed, sends, switch
from ...framework.page import Props
from ...framework.workspace import Workspace

NO_CLASS = "None"
LABELS = [NO_CLASS, *CLASSES]
# By the value of the option "standard".
CHOICES = {"none": "No class"} | {name.lower().replace(" ", "-"): name for name in STANDARDS}
# The label, the unit and the size in SI of each figure that is not an efficiency.
FIGURES = {
    "pressure_drop_Pa": ("Pressure drop", "Pa", 1.0),
    "most_penetrating_m": ("Most penetrating size", "nm", 1e-9),
}
LOGARITHMIC = frozenset(f"class-{name}" for name in (*FIGURES, "penetration"))


def chosen_standard(workspace: Workspace) -> str | None:
    """Return the standard that the user chose, or else the example's. None if there is to be no class."""
    kind = real_filter(workspace.design)
    if not kind.can("classify") or kind.fluid != "air":
        return None
    if workspace.options.get("standard") in CHOICES:
        name = CHOICES[workspace.options["standard"]]
        return name if name in STANDARDS else None
    example = example_of(workspace)
    return example.standard if example and example.standard else None


def needs_area(workspace: Workspace) -> bool:
    """Return whether the standard tests a whole respirator."""
    standard = chosen_standard(workspace)
    return standard is not None and STANDARDS[standard].flow_rate is not None


def classification(workspace: Workspace) -> hc.Classification | None:
    """Classify the design. None if no standard is chosen, or while its area is being asked for."""
    standard = chosen_standard(workspace)
    if standard is None or (needs_area(workspace) and not real_filter(workspace.design).area):
        return None
    return hc.classify(workspace.design, standard)


def figure_words(name: str) -> tuple[str, str, float]:
    """Return a figure's label, its unit, and that unit's size."""
    return FIGURES.get(name, (name.capitalize() if name.islower() else name, "%", 0.01))


def _key(name: str) -> str:
    return f"class-{name.replace(' ', '-')}"


def class_frame(found: hc.Classification | None) -> dict[str, Any]:
    """Return the figures in their units, and the class by its place in `LABELS`."""
    if found is None:
        return {}
    frame = {_key(name): value / figure_words(name)[2] for name, value in found.figures.items()}
    return frame | {"class:nearest": LABELS.index(found.label or NO_CLASS)}


def class_headline() -> html.Div:
    """Make the headline whose label `assets/real/headlines.js` paints."""
    parts = [
        html.H2("Class, as estimated"),
        html.Div(id="class-label", className="value", **attributes(data_labels=json.dumps(LABELS))),
        html.P(id="class-standard", className="help"),
    ]
    return html.Div(parts, id="class-headline", className="headline", hidden=True)


def class_card() -> html.Div:
    """Make the choice of a standard, with room for its figures and for a respirator's area."""
    area = box_row(
        "class-area", "Area of the medium", "cm²", "", sends("real-typed", {"id": "area"}, "class-area")
    )
    head = html.Div([html.H2("Class under"), switch("standard", "Standard", CHOICES), area], className="row")
    return html.Div([head, html.Div(id="class-figures")], id="class-card", className="card", hidden=True)


def class_controls(workspace: Workspace) -> Props:
    """Return the properties of the card's controls."""
    kind, standard = real_filter(workspace.design), chosen_standard(workspace)
    if not kind.can("classify") or kind.fluid != "air":
        return {"class-card": {"hidden": True}}
    chosen = next((key for key, name in CHOICES.items() if name == standard), "none")
    area = kind.given.get("area")
    return {
        "class-card": {"hidden": False},
        **pressed("standard", CHOICES, chosen),
        "class-area-row": {"hidden": not needs_area(workspace), "data-state": "" if area else "needed"},
        "class-area-tag": {"children": "" if area else "needed"},
        "class-area-box": {"value": box_text(kind.parameters["area"], area) if area else ""},
    }


def _figures(found: hc.Classification) -> list[Any]:
    numbers = []
    for name in found.figures:
        label, unit, _ = figure_words(name)
        if name == "efficiency":
            continue  # Its penetration says the same, and does not round to 100 %.
        number = live_number(
            _key(name), digits=3, children=f"{found.figures[name] / figure_words(name)[2]:.3g}"
        )
        numbers.append(html.Span([f"{label} ", html.B(number), f" {unit}"]))
    velocity = format_quantity(found.velocity_m_s, "velocity", 3)
    return [
        html.P(numbers, className="figures"),
        html.P(found.to_next, className="settled"),
        html.P(
            f"Tested at {velocity}, with the standard's own aerosol. {found.note}", className="help settled"
        ),
    ]


def class_props(workspace: Workspace, found: hc.Classification | None) -> Props:
    """Return the properties that show a class, or that ask for what it needs."""
    standard = chosen_standard(workspace)
    children: Any = None
    if found:
        children = _figures(found)
    elif standard:
        flow = format_quantity(STANDARDS[standard].flow_rate or math.nan, "flow rate")
        asked = (
            f"{standard} tests a whole respirator at {flow}. Type the area of its medium, such as 150 cm²."
        )
        children = html.P(asked, className="message warning")
    return {
        "class-headline": {"hidden": found is None},
        "class-standard": {"children": standard and f"under {standard}"},
        "class-figures": {"children": children},
    }
