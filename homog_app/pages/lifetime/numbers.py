"""The lifetime page's headlines, its verdict in words, and its table of designs."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dash import html

from homog_core import Design, DesignError

from ...components.comparison import describe, pin_buttons
from ...components.widgets import attributes, button, live_number
from .figures import OWN, REVERSED, Entry, Timeline


class Headline(NamedTuple):
    """One of the numbers atop the page."""

    key: str
    name: str
    quantity: str = ""  # whose unit it takes
    unit: str = ""  # in SI
    caption: str = ""
    digits: int = 4


HEADLINES = {
    "clogging": (
        Headline("lifetime", "Lifetime", "time"),
        Headline("solute_captured", "Solute captured", "solute_captured", "m³/m²"),
        Headline("volume_filtered", "Volume filtered", "volume_filtered", "m³/m²"),
        Headline("choke_x", "Tightest at x", digits=3),
    ),
    "breakthrough": (
        Headline("breakthrough_time", "Time to the threshold", "time"),
        Headline("peak", "Highest at the outlet", caption="as a share of the feed", digits=3),
        Headline("adsorbed", "Solute adsorbed", "solute", "m × feed", "by the end of the run"),
        Headline("end", "Settled by", "time", caption="the end of the run", digits=2),
    ),
}
EVENTS = {"pressure": "ΔP rose", "flow": "Flow fell", "contact": "Obstacles met", "table": "Tables ended"}


def headlines() -> html.Div:
    """Both models' are in the page from the start, so that a frame can fill them at once."""
    groups = [
        html.Div([_headline(each) for each in group], id=f"{model}-headlines", hidden=model != "clogging")
        for model, group in HEADLINES.items()
    ]
    title = "Keep this design on the plots, to compare"
    pin = button("Pin", "pin", near="pin", id="pin", className="primary", title=title)
    return html.Div([*groups, pin, html.P(id="life-story")], className="headlines")


def _headline(headline: Headline) -> html.Div:
    value = html.Div(
        [live_number(headline.key, digits=headline.digits), html.Small(id=f"{headline.key}-unit")],
        className="value",
    )
    caption = html.P(headline.caption, id=f"{headline.key}-caption", className="help")
    return html.Div([html.H2(headline.name), value, caption], className="headline")


def _value(timeline: Timeline, entry: Entry, headline: Headline) -> float | None:
    value = entry.run.numbers[headline.key]
    return None if value is None else value * timeline.factor(entry, headline.quantity)


def _unit(timeline: Timeline, headline: Headline) -> str:
    unit = timeline.unit if headline.quantity == "time" else headline.unit
    return f" {unit}" if unit and timeline.physical else ""


def _text(timeline: Timeline, entry: Entry, headline: Headline) -> str:
    value = _value(timeline, entry, headline)
    return "never" if value is None else f"{value:.{headline.digits}g}{_unit(timeline, headline)}"


def headline_view(timeline: Timeline, model: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The properties, and the frame's numbers."""
    props: dict[str, Any] = {}
    turned = next((entry for entry in timeline.entries if entry.label == REVERSED), None)
    for headline in HEADLINES[model]:
        caption = f"reversed: {_text(timeline, turned, headline)}" if turned else headline.caption
        if headline.key == "breakthrough_time":
            caption = (
                "never reached" if timeline.own.run.numbers[headline.key] is None else "from a clean start"
            )
        if headline.key == "lifetime" and _ends_early(timeline.own):
            caption = "at least: it has not choked yet"
        elif headline.key == "lifetime" and turned and _ends_early(turned):
            caption = caption.replace("reversed:", "reversed: at least")
        props[f"{headline.key}-unit"] = {"children": _unit(timeline, headline)}
        props[f"{headline.key}-caption"] = {"children": caption}
    own = timeline.own.run
    early = _ends_early(timeline.own)
    why = _why(timeline.own, turned) if turned and not early else ""
    text, warning = " ".join(filter(None, [*own.warnings, own.remark, why])), early or bool(own.warnings)
    props["life-story"] = {"children": text, "className": "message warning" if warning else ""}
    return props, {each.key: _value(timeline, timeline.own, each) for each in HEADLINES[model]}


def _ends_early(entry: Entry) -> bool:
    """Whether the model ended before the filter choked."""
    return entry.run.numbers.get("event") in ("contact", "table")


def _why(own: Entry, turned: Entry) -> str:
    if turned.run.numbers["event"] == "table":
        return "Reversed, it outgrows the fast-flow tables before it chokes, so that life is a lower bound."
    lives = [entry.run.numbers["lifetime"] for entry in (own, turned)]
    if not min(lives) or max(lives) < 1.02 * min(lives):
        return "Turning it round changes little." if min(lives) else ""
    winner, loser = (own, turned) if lives[0] > lives[1] else (turned, own)
    ratio = f"{max(lives) / min(lives):.3g} times as long"
    fact = f"It lasts {ratio} as when reversed" if winner is own else f"Reversed, it would last {ratio}"
    if winner.run.fields["throat"][0, 0] > loser.run.fields["throat"][0, 0]:
        return (
            f"{fact}, because obstacles grow fastest at the inlet, and wide throats there have room to spare."
        )
    return f"{fact}."


def comparison(
    timeline: Timeline, model: str, failed: Mapping[str, tuple[Design, DesignError]]
) -> html.Table | None:
    """A row for the design and for each pin. None if there are no pins."""
    columns, ends = HEADLINES[model], model == "clogging"
    rows = {}
    for entry in timeline.entries:
        if entry.label != REVERSED:
            cells = [html.Td(_text(timeline, entry, headline)) for headline in columns]
            rows[entry.label] = (
                entry.design,
                cells + [html.Td(EVENTS.get(entry.run.numbers.get("event", "")))] * ends,
            )
    for letter, (design, error) in failed.items():
        rows[letter] = design, [html.Td(str(error), colSpan=len(columns) + ends)]
    if len(rows) == 1:
        return None
    headings = ["Design", "Pe", "γ", *(each.name for each in columns), *["Ended as"] * ends]
    head = html.Tr([html.Td(), *(html.Th(text, scope="col") for text in headings), html.Td()])
    body = [_row("Now", *rows.pop(OWN), None)]
    body += [_row(letter, *rows[letter], index) for index, letter in enumerate(sorted(rows))]
    return html.Table([html.Thead(head), html.Tbody(body)], **attributes(aria_label="Pinned designs"))


def _row(label: str, design: Design, cells: list[html.Td], pin: int | None) -> html.Tr:
    facts: tuple[Any, ...] = (
        [html.B(design.name), " ", describe(design)],
        *("–" if design.random_medium else f"{rate:.4g}" for rate in (design.Pe, design.gamma)),
    )
    buttons = [] if pin is None else pin_buttons(label, pin)
    return html.Tr([html.Th(label, scope="row"), *map(html.Td, facts), *cells, html.Td(buttons)])
