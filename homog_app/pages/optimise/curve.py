"""The trade-off between two objectives, with the current and pinned designs beside it."""

from contextlib import suppress
from typing import Any

from dash import html

from homog_core import Design, DesignError, solve_clogging, solve_filter
from homog_core.errors import choice
from homog_core.medium.conditions import Conditions
from homog_core.studies.measures import MEASURES, results_of

from ...components.job_panel import job_panel, job_result
from ...components.widgets import attributes, plot
from ...figures.filter import PIN_LETTERS
from ...figures.quantities import QUANTITIES
from ...figures.studies import TRADE_OFF_CURVES, trade_off_axes, trade_off_curve
from ...figures.style import Trace, figure, following, from_zero, plain
from ...figures.sweep_map import dot
from ...framework.jobs.job import Job
from ...framework.page import Frame, Props
from ...framework.workspace import Workspace
from .best import found_table, opener, shown
from .limits import chosen, job_inputs
from .results import Found, trace_trade_off

JOB = Job("trade-off", "Trace the trade-off", lambda workspace: job_inputs(workspace, True), trace_trade_off)
TITLES = {name: quantity.title for name, quantity in QUANTITIES.items()}


def curve_layout() -> list[html.Div]:
    """The trade-off's job, its plot and its table."""
    chart = plot("trade-off-plot", "Trade-off", note=html.Span(id="trade-off-note"))
    table = html.Div(
        id="trade-off-points",
        className="card summary scrolls",
        tabIndex=0,
        role="region",
        **attributes(aria_label="Points of the trade-off"),
    )
    return [job_panel(JOB), job_result(JOB, chart, table, className="stack")]


def _measured(design: Design, names: list[str], arguments: dict[str, Any], physical: bool) -> list[float]:
    medium = design.medium()
    values = results_of(medium, Conditions(**design.conditions), solve_filter(medium, **design.conditions))
    if "lifetime" in names:
        life = {key: arguments[key] for key in ("pressure_ratio", "hold") if key in arguments}
        values["lifetime"] = solve_clogging(medium, **design.conditions, **life).lifetime
    if physical and "pressure_drop" in names:
        if not design.scales:
            raise DesignError("It has no pressure drop in Pa.")
        values["pressure_drop"] = design.scales.pressure_Pa(values["pressure_drop"])
    return [values[name] for name in names]


def _curve(kind: str, points: list[Found], names: list[str]) -> Trace:
    x, y = ([shown(point, name) for point in points] for name in names)
    which = [f"{kind},{index}" for index in range(len(points))]
    return trade_off_curve(kind, x, y, ids=which)


def _objectives(workspace: Workspace) -> tuple[list[str], dict[str, Any], bool]:
    """The two measures, the search's arguments, and whether ΔP is in Pa. Traced curves keep their own."""
    outcome, physical = JOB.outcome(workspace), bool(workspace.design.scales)
    arguments: dict[str, Any] = {side: chosen(workspace, side) for side in ("against", "objective")}
    if outcome:
        arguments, physical = outcome.inputs["arguments"], bool(outcome.inputs["setting"]["scales"])
    else:
        with suppress(DesignError):  # The job's panel reports it.
            arguments = job_inputs(workspace, True)["arguments"]
    names = [arguments["against"], arguments["objective"]]
    for name in names:
        choice("objective", name, MEASURES)
    return names, arguments, physical


def needs_lifetime(workspace: Workspace) -> bool:
    """Whether each dot costs a clogging run."""
    return "lifetime" in _objectives(workspace)[0]


def curve_frame(workspace: Workspace) -> Frame:
    """Where the design's dot is."""
    return {"point": _measured(workspace.design, *_objectives(workspace))}


def curve_view(workspace: Workspace) -> Props:
    """The Pareto fronts once they are traced, with a dot for the design and each pin."""
    outcome, (names, arguments, physical) = JOB.outcome(workspace), _objectives(workspace)
    curves = {kind: points for kind, points in (outcome.value if outcome else {}).items() if points}
    traces, left_out = [_curve(kind, points, names) for kind, points in curves.items()], []
    for index, design in enumerate((workspace.design, *workspace.pins)):
        letter = PIN_LETTERS[index - 1] if index else ""
        label = f"{letter} {plain(design.name)}" if index else "This design"
        try:
            x, y = _measured(design, names, arguments, physical)
            traces.append(
                dot(x, y, label, letter, ids=[f"held,{index}"], cliponaxis=False, uid=letter or "current")
            )
        except DesignError:
            left_out.append(letter or "the current design")

    titles = TITLES | ({"pressure_drop": "ΔP (Pa)"} if physical else {})
    axes = trade_off_axes(traces, [titles[name] for name in names])
    for each, letter in zip(axes, "xy", strict=True):
        if traces and not curves and each["type"] == "linear":  # A lone dot would get ±1 about itself.
            each |= from_zero(trace[letter] for trace in traces)
    note = "Click a point to open it." if curves else "The curves appear once they are traced."
    rows = [
        (opener(f"{TRADE_OFF_CURVES[kind][0]} {index + 1}", kind, index, className="quiet"), point)
        for kind, points in curves.items()
        for index, point in enumerate(points)
    ]
    chart = figure(traces, *axes, uirevision=f"{names} {len(curves)}")
    return {
        "trade-off-plot": {"figure": following(chart, "xy")},
        "trade-off-note": {"children": note + (f" No point for {', '.join(left_out)}." if left_out else "")},
        "trade-off-points": {"children": found_table(rows, "trade-off-table") if rows else None},
    }
