"""The rows of a real filter's panel: a slider or a box with its unit, a choice, and a fold."""

from collections.abc import Mapping
from typing import Any

from dash import html

from homog_core.design.parameters import Parameter

from ..framework.sliders import Slider
from .widgets import attributes, button, labelled, message, number_box, slider_row


def _label_ending(id: str, unit: str) -> list[html.Span]:
    """The tag says where the value comes from, such as "example" or "follows"."""
    spoken = html.Span(f" in {unit} " if unit else " ", className="unseen")
    return [spoken, html.Span(id=f"{id}-tag", className="tag")]


def _with_unit(box: Any, unit: str, action: Mapping[str, Any]) -> html.Div:
    return html.Div([box, html.Span(unit, className="unit")], className="with-unit", **action)


def _row(id: str, body: html.Div) -> html.Div:
    return html.Div(
        [body, html.P(id=f"{id}-replaced", className="replaced", role="status")],
        id=f"{id}-row",
        className="real-row",
    )


def slider_with_unit(slider: Slider, unit: str, action: Mapping[str, Any]) -> html.Div:
    """Make a slider's row. With an `action`, its box sends that, and not the slider's own."""
    body: Any = slider_row(slider)
    label, box = body.children[:2]
    label.children += _label_ending(slider.id, unit)
    body.children[1] = _with_unit(box, unit, action)
    return _row(slider.id, body)


def box_row(id: str, label: str, unit: str, help: str, action: Mapping[str, Any]) -> html.Div:
    """Make the row of a box whose id is `id` + "-box", and which sends `action`."""
    parts = [
        html.Label([label, *_label_ending(id, unit)], htmlFor=f"{id}-box"),
        _with_unit(number_box(f"{id}-box"), unit, action),
        html.P(help, className="help"),
        message(id),
    ]
    return _row(id, html.Div(parts, className="field"))


def choice_row(id: str, parameter: Parameter, options: Mapping[Any, str]) -> html.Div:
    """Make the buttons of a parameter that is one of a few values."""
    buttons = [
        button(
            label, "real-chosen", {"id": parameter.name, "to": key}, near=id, id=f"{id}-{str(key).lower()}"
        )
        for key, label in options.items()
    ]
    group = html.Div(buttons, className="switch", role="group", **attributes(aria_label=parameter.label))
    parts = [labelled(parameter.label, group), html.P(parameter.help, className="help"), message(id)]
    return html.Div(parts, id=f"{id}-row", className="real-row")


def fold(id: str, title: str, rows: list[Any]) -> html.Details:
    """Make a part that starts closed. Its title has room for the values that are given in it."""
    summary = html.Summary([title, html.Span(id=f"{id}-given", className="help")])
    return html.Details([summary, html.Div(rows, className="rows")], id=id, className="more")
