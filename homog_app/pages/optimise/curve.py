"""The trade-off between two objectives, with the current and pinned designs beside it."""

from contextlib import suppress
from typing import Any, NamedTuple

from dash import html

from homog_core import Design, DesignError

from ...components.job_panel import job_panel, job_result
from ...components.widgets import attributes, plot
from ...figures.filter import PIN_LETTERS
from ...figures.studies import TRADE_OFF_CURVES, trade_off_axes, trade_off_curve
from ...figures.style import figure, following, from_zero, plain
from ...figures.sweep_map import dot
from ...framework.in_browser import NotInBrowser
from ...framework.jobs.job import Job
from ...framework.page import Frame, Props
from .results import Found, trace_trade_off
from .subject import Subject
from .subjects import own_outcome, search_inputs, subject_of
from .tables import opener, results_table, shown

JOB = Job(
    "trade-off", "Trace the trade-off", lambda workspace: search_inputs(workspace, "curve"), trace_trade_off
)


class Plane(NamedTuple):
    """What the plot shows: the columns across and up, in the units of `subject`, and any traced fronts."""

    subject: Subject
    names: list[str]
    arguments: dict[str, Any]
    fronts: dict[str, list[Found]]

    def place(self, design: Design) -> list[float]:
        """Where a design is."""
        values = self.subject.measured(design, self.names, self.arguments)
        return [values[name] for name in self.names]


def plane_of(subject: Subject) -> Plane:
    """Traced curves keep their own objectives and units, whatever the form has become since."""
    outcome, fronts = own_outcome(JOB, subject), {}
    arguments: dict[str, Any] = dict(zip(("objective", "against"), subject.aims(True), strict=True))
    if outcome:
        subject = subject_of(subject.workspace, outcome.inputs["design"])
        arguments = outcome.inputs["arguments"]
        fronts = {kind: points for kind, points in outcome.value.items() if points}
        if arguments.get(subject.places, 1) == 1:
            fronts.pop("graded", None)
    else:
        with suppress(DesignError):  # The job's panel reports it.
            arguments = subject.search("curve")[1]
    names = [subject.objectives()[arguments[side]].column for side in ("against", "objective")]
    return Plane(subject, names, arguments, fronts)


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


def curve_frame(plane: Plane, design: Design) -> Frame:
    """Where the design's dot is."""
    return {"point": plane.place(design)}


def curve_view(subject: Subject) -> Props:
    """The Pareto fronts once they are traced, with a dot for the design and each pin."""
    plane, traces, rows, left_out = plane_of(subject), [], [], []
    for kind, points in plane.fronts.items():
        values = [shown(plane.subject, point) for point in points]
        x, y = ([each[name] for each in values] for name in plane.names)
        traces.append(trade_off_curve(kind, x, y, ids=[f"{kind},{index}" for index in range(len(points))]))
        for index, each in enumerate(values):
            rows.append(
                (opener(f"{TRADE_OFF_CURVES[kind][0]} {index + 1}", kind, index, className="quiet"), each)
            )
    for index, design in enumerate((subject.design, *subject.workspace.pins)):
        letter = PIN_LETTERS[index - 1] if index else ""
        label = f"{letter} {plain(design.name)}" if index else "This design"
        try:
            across, up = plane.place(design)
        except (DesignError, NotInBrowser):
            left_out.append(letter or "the current design")
            continue
        traces.append(
            dot(across, up, label, letter, ids=[f"held,{index}"], cliponaxis=False, uid=letter or "current")
        )

    axes = trade_off_axes(traces, [plane.subject.columns()[name].title for name in plane.names])
    for each, letter in zip(axes, "xy", strict=True):
        if traces and not plane.fronts and each["type"] == "linear":  # A lone dot would get ±1 about itself.
            each |= from_zero(trace[letter] for trace in traces)
    note = "Click a point to open it." if plane.fronts else "The curves appear once they are traced."
    chart = figure(traces, *axes, uirevision=f"{subject.prefix} {plane.names} {len(plane.fronts)}")
    return {
        "trade-off-plot": {"figure": following(chart, "xy")},
        "trade-off-note": {"children": note + (f" No point for {', '.join(left_out)}." if left_out else "")},
        "trade-off-points": {
            "children": results_table("trade-off-table", plane.subject, rows) if rows else None
        },
    }
