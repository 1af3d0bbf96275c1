"""The lifetime page's headlines, its verdict in words, and its table of designs."""

from collections.abc import Mapping
from typing import Any

from dash import html

from homog_core import Design, DesignError, Linear
from homog_core.design.kind import real_kinds

from ...components.comparison import describe, pin_buttons
from ...components.real_design import has_maker
from ...components.real_values import noun, value_words
from ...components.widgets import attributes, button, live_number
from ...framework.page import Props
from ...framework.wording import in_page_words
from .models import MODELS
from .models.base import Headline, Model
from .timeline import MOVING, OWN, Timeline

MAX_DIFFERENCES = 3


def headlines() -> html.Div:
    """Every model's are in the page from the start, so that a frame can fill them at once."""
    groups = [
        html.Div([_headline(each) for each in model.all_headlines], id=f"{key}-headlines", hidden=True)
        for key, model in MODELS.items()
    ]
    title = "Keep this design on the plots, to compare"
    pin = button("Pin", "pin", near="pin", id="pin", className="primary", title=title)
    return html.Div([*groups, pin, html.Div(id="life-story")], className="headlines")


def _headline(headline: Headline) -> html.Div:
    key = headline.key
    value = html.Div(
        [live_number(key, digits=headline.digits), html.Small(id=f"{key}-unit")], className="value"
    )
    caption = html.P(headline.caption, id=f"{key}-caption", className="help")
    return html.Div(
        [html.H2(headline.name, id=f"{key}-name"), value, caption], id=f"{key}-headline", className="headline"
    )


def headline_view(timeline: Timeline, model: Model) -> tuple[Props, dict[str, Any]]:
    """Return the properties of the headlines and the story, and the frame's numbers."""
    shown = {headline.key: headline for headline in model.headlines(timeline)}
    props: Props = {f"{each.key}-headline": {"hidden": each.key not in shown} for each in model.all_headlines}
    for key, headline in shown.items():
        props[f"{key}-name"] = {"children": headline.name}
        props[f"{key}-unit"] = {"children": headline.unit_in(timeline)}
        props[f"{key}-caption"] = {"children": model.caption(timeline, headline)}
    story, is_warning = model.story(timeline)
    props["life-story"] = {"children": story, "className": "message warning" if is_warning else ""}
    return props, {key: headline.value(timeline, timeline.own) for key, headline in shown.items()}


def refusal_words(text: str) -> str:
    """Return a refusal with each kind of filter in words, and not by its maker's name."""
    for kind in real_kinds().values():
        text = text.replace(kind.maker.__name__, kind.label.lower())
    return in_page_words(text)


def _differences(pin: Design, design: Design) -> str:
    """Say how a real filter differs from another of its kind. If it does not, describe it."""
    own: Any = pin.kind
    other: Any = design.kind
    if not (has_maker(pin) and has_maker(design) and own.key == other.key):
        return describe(pin)
    words, values, others = [], own.arguments(), other.arguments()
    for name, parameter in own.parameters.items():
        value = values.get(name)
        if repr(value) == repr(others.get(name)):
            continue
        if parameter.is_number and isinstance(value, float | Linear):
            words.append(f"{noun(parameter)} {value_words(parameter, value, 3)}")
        else:
            words.append(f"different {noun(parameter)}")
    if len(words) > MAX_DIFFERENCES:
        words[MAX_DIFFERENCES:] = ["…"]
    return ", ".join(words) or describe(pin)


def comparison(
    timeline: Timeline, model: Model, failed: Mapping[str, tuple[Design, DesignError]]
) -> html.Table | None:
    """Return a row for the design and for each pin, or None if there are no pins."""
    if not model.pins:
        return None
    # Only the design itself is compared with a uniform filter.
    columns = [headline for headline in model.headlines(timeline) if headline.key != "gain"]
    headings = [headline.name for headline in columns]
    if model.ending(timeline.own):
        headings.append("Ended as")
    rows = {}
    for entry in timeline.entries:
        if entry.label == OWN or entry.label not in MOVING:
            texts = [*(headline.text(timeline, entry) for headline in columns), model.ending(entry)]
            rows[entry.label] = entry.design, [html.Td(text) for text in texts[: len(headings)]]
    for letter, (design, error) in failed.items():
        rows[letter] = design, [html.Td(refusal_words(str(error)), colSpan=len(headings))]
    rates = [] if has_maker(model.design) else ["Pe", "γ"]
    titles = [html.Th(text, scope="col") for text in ("Design", *rates, *headings)]
    body = [_row("Now", *rows.pop(OWN), model.design, None)]
    body += [_row(letter, *rows[letter], model.design, index) for index, letter in enumerate(sorted(rows))]
    head = html.Thead(html.Tr([html.Td(), *titles, html.Td()]))
    return html.Table([head, html.Tbody(body)], **attributes(aria_label="Pinned designs"))


def _row(label: str, design: Design, cells: list[html.Td], current: Design, pin: int | None) -> html.Tr:
    facts: list[Any] = [[html.B(design.name), " ", _differences(design, current)]]
    if not has_maker(current):
        facts += [f"{rate:.4g}" if design.kind.can("cells") else "–" for rate in (design.Pe, design.gamma)]
    buttons = [] if pin is None else pin_buttons(label, pin)
    return html.Tr([html.Th(label, scope="row"), *map(html.Td, facts), *cells, html.Td(buttons)])
