"""How long a filter lasts: a sorbent's solutes and what was assumed, and the run of a filter of particles."""

import math
from typing import Any

from dash import html

import homog_core as hc
from homog_core import DesignError
from homog_core.physical.units import format_quantity
from homog_core.studies.real.loading_conditions import PARAMETERS

from ...components.real_design import example_of
from ...components.real_values import noun, value_words
from ...components.widgets import attributes, button, command, live_number
from ...framework.page import Props
from ...framework.workspace import Workspace

HOUR = 3600.0
# A concentration of 1 mg/L, in which carbon use is shown.
MG_PER_LITRE = 1e-3


def example_run(workspace: Workspace) -> dict[str, Any]:
    """Return the arguments of `solve_loading` that the design's example suggests. It may have none."""
    example = example_of(workspace)
    return dict(example.run) if example and workspace.design.kind.can("loading") else {}


def run_hours(workspace: Workspace) -> float:
    """Return the length of the example's run. It is NaN if the filter cannot make that run."""
    try:
        return hc.solve_loading(workspace.design, **example_run(workspace)).life_s / HOUR
    except DesignError:
        return math.nan


def run_line() -> html.P:
    """Make the line that gives a run's length, and leads to the page that shows the run."""
    # A run can fall steeply to nothing, which no blend follows, so a drag dims its length.
    length = html.Span(
        ["Run length ", html.B(live_number("run-hours", digits=3)), " hours"],
        id="run-length",
        className="settled",
    )
    link = command("Follow it on Lifetime", "real-lifetime", className="quiet")
    return html.P([length, html.Span(id="run-words", className="help"), link], id="real-run", hidden=True)


def run_props(workspace: Workspace, hours: float | None) -> Props:
    """Return the line's properties. `hours` is None if there is no run."""
    run, words = example_run(workspace), "Its life depends on what it is fed."
    if run:
        limits = [
            f"a {noun(PARAMETERS[name]).removeprefix('final ')} of {value_words(PARAMETERS[name], run[name])}"
            for name in ("max_pressure_drop", "max_penetration")
            if name in run
        ]
        words = f"at the example's {run['feed']}, to {' or '.join(limits)}."
        if hours is not None and math.isnan(hours):
            words = f"The example's run ends at {' or '.join(limits)}, which does not suit this filter."
    return {
        "real-run": {"hidden": not workspace.design.kind.can("loading")},
        "run-length": {"hidden": hours is None or math.isnan(hours)},
        "run-words": {"children": words},
    }


def _solute_table(life: hc.Breakthrough) -> html.Table:
    rows = []
    for name, solute in life.solutes.items():
        texts = [format_quantity(solute.target_kg_m3, "concentration", 3), "never", "–"]
        if solute.breakthrough_days < math.inf:
            texts[1:] = f"{solute.breakthrough_days:.4g}", f"{solute.breakthrough_bed_volumes:.0f}"
        texts.append(f"{100 * solute.C_out.max():.0f} %")
        rows.append(html.Tr([html.Th(name, scope="row"), *map(html.Td, texts)]))
    headings = "Solute", "Target", "Days to reach it", "Bed volumes", "Highest outlet, of its feed"
    head = html.Thead(html.Tr([html.Th(text, scope="col") for text in headings]))
    return html.Table([head, html.Tbody(rows)], **attributes(aria_label="Each solute's breakthrough"))


def wants_lead_and_lag(workspace: Workspace) -> bool:
    """Return whether two vessels were asked for. They take too long to solve unasked."""
    return workspace.options.get("vessels") == "2"


def _lead_and_lag(workspace: Workspace, life: hc.Breakthrough) -> html.P:
    wanted, words = wants_lead_and_lag(workspace), ""
    if wanted:
        try:
            pair = life.lead_and_lag
        except DesignError as error:
            words = str(error)
        else:
            words = (
                f"One is changed every {pair.change_out_days:.4g} days. They use "
                f"{pair.carbon_use_kg_m3 / MG_PER_LITRE:.3g} mg/L, so the sorbent treats "
                f"{pair.gain:.3g} times as much."
            )
    pressed = attributes(aria_pressed=str(wanted).lower())
    toggle = button("Two vessels, lead and lag", "options", {"vessels": None if wanted else 2}, **pressed)
    return html.P([toggle, " ", words])


def solute_details(workspace: Workspace, life: hc.Breakthrough | None) -> list[Any] | None:
    """Give each solute's life, and each coefficient that was assumed. None for a bed with no isotherms."""
    if life is None or not life.solutes:
        return None
    parts: list[Any] = [html.Div(_solute_table(life), className="scrolls"), _lead_and_lag(workspace, life)]
    if life.assumptions:
        parts += [html.H2("What was assumed"), html.Ul([html.Li(text) for text in life.assumptions])]
    return parts


def breakthrough_words(life: hc.Breakthrough) -> str:
    """Head the bed's life by what ends it."""
    if life.limiting_solute is None:
        return "Breaks through after"
    target = format_quantity(life.solutes[life.limiting_solute].target_kg_m3, "concentration", 3)
    return f"{life.limiting_solute[:20]} reaches {target} after"
