"""The table that compares pinned designs with the current one."""

from collections.abc import Mapping
from typing import Any

from dash import html

from homog_core import Design, DesignError

from ...components.comparison import describe, pin_buttons
from ...components.inlet_note import MIN_EXCESS, inlet_words
from ...components.widgets import attributes
from ...figures.readings import SolvedDesign, removal_text

HEADINGS: tuple[Any, ...] = "", "Design", "Pe", "γ", "Inlet", ["C", html.Sub("out")], "ΔP", "Removed", ""
MIXED = "Only some of these have physical scales. The plots, and each ΔP with no unit, are dimensionless."


def _row(label: str, design: Design, reading: SolvedDesign | DesignError, buttons: list[Any]) -> html.Tr:
    name: Any = [html.B(design.name), " ", describe(design)] if design.name else describe(design)
    rates = f"{design.Pe:.4g}", f"{design.gamma:.4g}".replace("inf", "∞"), design.inlet
    # A mat or a bed has no such numbers of its own.
    cells = [html.Td(text) for text in (name, *(rates if design.kind.can("cells") else "–––"))]
    if isinstance(reading, DesignError):
        cells.append(html.Td(str(reading), colSpan=3))
    else:
        numbers, unit = reading.numbers(), " Pa" if reading.is_physical else ""
        texts = (
            f"{numbers['C_out']:#.4g}" if numbers["C_out"] else f"10^−{numbers['C_out:logs']:.1f}",
            f"{numbers['pressure_drop']:.4g}{unit}",
            removal_text(numbers["percent_removed"], numbers["percent_removed:logs"]),
        )
        cells += [html.Td(text) for text in texts]
    return html.Tr([html.Th(label, scope="row"), *cells, html.Td(buttons)])


def comparison(
    current: SolvedDesign, pins: Mapping[str, tuple[Design, SolvedDesign | DesignError]]
) -> html.Table | None:
    """A row for the design and for each pin. None if there are no pins."""
    if not pins:
        return None
    rows = [_row("Now", current.given, current, [])]
    for index, (letter, (design, reading)) in enumerate(pins.items()):
        rows.append(_row(letter, design, reading, pin_buttons(letter, index)))
    head = html.Thead(html.Tr([html.Th(text, scope="col") if text else html.Td() for text in HEADINGS]))
    physical = {
        "sizes" in design.kind.traits for design in (current.design, *(pin for pin, _ in pins.values()))
    }
    notes: list[Any] = [MIXED, " "] * (len(physical) > 1)
    solved = [pin.solution for _, pin in pins.values() if isinstance(pin, SolvedDesign)]
    # With a fixed inlet of its own, the current design says this beside its headlines.
    if current.design.inlet != "fixed" and any(s.C_out + s.fraction_removed > 1 + MIN_EXCESS for s in solved):
        notes += inlet_words()
    note = html.Caption(notes, className="help") if notes else None
    return html.Table([note, head, html.Tbody(rows)], **attributes(aria_label="Pinned designs"))
