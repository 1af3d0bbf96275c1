"""Controls and cards. `data-action` names the action that an element sends, through `controls.js`."""

import json
from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from ..figures.style import figure
from ..framework.page import Props
from ..framework.sliders import Slider

GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "doubleClick": "reset",
    "showTips": False,
}


def attributes(**named: object) -> dict[str, Any]:
    """`data_action=…` becomes `data-action`."""
    return {name.replace("_", "-"): value for name, value in named.items() if value is not None}


def sends(action: str, value: object = None, near: str | None = None) -> dict[str, Any]:
    """`near` names the `message` that shows what the action has to say."""
    return attributes(data_action=action, data_value=json.dumps(value), data_near=near)


def button(
    label: Any, action: str, value: object = None, *, near: str | None = None, **props: Any
) -> html.Button:
    """A button that sends `action` with `value`."""
    return html.Button(label, type="button", **sends(action, value, near), **props)


def command(label: Any, name: str, **props: Any) -> html.Button:
    """A button for something that the browser does by itself: one of `homog.commands`."""
    return html.Button(label, type="button", **attributes(data_command=name), **props)


def upload_button(label: Any, action: str, *, near: str, **props: Any) -> html.Button:
    """A button that asks for a file, and sends `action` with its "name" and its "data" in base64."""
    return command(label, "upload", **attributes(data_upload=action, data_near=near), **props)


def message(name: str) -> html.Div:
    """The place for what an action or an error says about the control `name`."""
    return html.Div(id=f"{name}-message", className="message", role="status")


def switch(id: str, label: str, choices: Mapping[str, Any], action: str | None = None) -> html.Div:
    """Buttons of which one is pressed. With no action, it sets the page's option `id`."""
    buttons = [
        button(text, action or "options", key if action else {id: key}, id=f"{id}-{key}", near=id)
        for key, text in choices.items()
    ]
    group = html.Div(buttons, className="switch", role="group", **attributes(aria_label=label))
    return html.Div([group, message(id)])


def labelled(label: Any, control: Any, **props: Any) -> html.Div:
    """A control with its name to the left."""
    return html.Div([html.Span(label), control], className="labelled", **props)


def labelled_switch(
    id: str,
    label: str,
    choices: Mapping[str, Any],
    action: str | None = None,
    *,
    spoken: str | None = None,
    help: html.A | None = None,
) -> html.Div:
    """A `switch` in a row whose id is `id` + "-row".

    `spoken` is a fuller label, for screen readers, and `help` is a `help_link`.
    """
    return labelled(
        label if help is None else [label, help], switch(id, spoken or label, choices, action), id=f"{id}-row"
    )


def number_box(id: str) -> dcc.Input:
    """Text, which the server reads: Chromium drops the comma of "2,5" from `type="number"`."""
    return dcc.Input(id=id, type="text", debounce=True, value="", spellCheck=False, className="number-box")


def pressed(id: str, choices: Mapping[str, Any], chosen: str | None) -> Props:
    """The properties that show which button of a `switch` is chosen."""
    return {f"{id}-{key}": {"aria-pressed": str(key == chosen).lower()} for key in choices}


def slider_row(slider: Slider) -> html.Div:
    """A slider with its label, number box, help and message."""
    id, scale = slider.id, slider.scale
    label = html.Label([slider.name, " ", html.I(slider.symbol)], htmlFor=f"{id}-box", id=f"{id}-label")
    track = dcc.Slider(
        id=id,
        min=scale.position(0),
        max=scale.position(len(scale.values) - 1),
        step=scale.step,
        value=scale.position(0),
        marks=None,
        included=False,
        updatemode="drag",
        allow_direct_input=False,
    )
    return html.Div(
        [
            label,
            number_box(f"{id}-box"),
            track,
            html.P(slider.help, id=f"{id}-help", className="help"),
            message(id),
        ],
        className="slider-row",
        **attributes(data_slider=id),
    )


def card(
    id: str, title: Any, body: Any, *, note: Any = None, formats: tuple[str, ...] = ("SVG", "PNG", "CSV")
) -> html.Div:
    """A titled panel, with buttons that export what it shows."""
    buttons = [
        command(
            kind,
            "export",
            **attributes(data_target=id, data_format=kind.lower(), aria_label=f"Save {id} as {kind}"),
        )
        for kind in formats
    ]
    head = html.Div(
        [html.H2(title), html.Span(note, className="note"), html.Div(buttons, className="exports")],
        className="card-head",
    )
    return html.Div([head, body], className="card", id=f"{id}-card")


def plot(id: str, title: Any, *, note: Any = None, lead: bool = False) -> html.Div:
    """A card that holds a graph, with SVG, PNG and CSV export.

    On a phone, the page's `lead` plot stays in view above its sliders.
    """
    graph = dcc.Graph(
        id=id, figure=figure([], {"visible": False}, {"visible": False}), config=GRAPH_CONFIG, responsive=True
    )
    held = card(id, title, graph, note=note)
    held.className += " lead" * lead  # type: ignore[attr-defined]
    return held


def readout(*numbers: list[Any]) -> html.Span:
    """Named numbers for the note of a lead plot. They show on a phone, where the headlines scroll away."""
    return html.Span([html.Span(number) for number in numbers], className="readout")


def live_number(key: str, *, digits: int = 4, **props: Any) -> html.Span:
    """Shows one value of the page's frame."""
    return html.Span(**attributes(data_number=key, data_digits=digits), **props)


def live_removal(key: str, **props: Any) -> list[Any]:
    """A percentage removed, and its unit. Near 100 % it shows more nines, and then logs."""
    return [live_number(key, className="removal", **props), html.Small(" %")]


def results(*children: Any, className: str = "") -> html.Div:
    """The part of a page that is marked as out of date while its design is impossible."""
    banner = html.Div(
        "Out of date: this is the last result that could be computed.", className="stale-banner"
    )
    return html.Div([banner, *children], className=f"results {className}")
