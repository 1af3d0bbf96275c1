"""`/learn`: homogenisation in a few steps, the paper's figures, and exercises. One topic shows at a time."""

from collections.abc import Sequence
from typing import Any

from dash import html

from homog_core.errors import choice

from ...components.help import help_heading
from ...components.widgets import (
    attributes,
    card,
    command,
    live_number,
    plot,
    pressed,
    results,
    slider_row,
)
from ...framework.exports import File, export
from ...framework.page import Frame, Page, Props, View
from ...framework.scripts import left_out, python_script
from ...framework.workspace import Workspace
from .commentary import COMMENTARY, SOURCE
from .exercise_cards import exercise_controls, exercise_lists, prose, student_row, working_of
from .exercises.files import sheets
from .fast_flow import PICTURE_PECLET
from .links import case_link, exercise_link
from .paper import LETTERS, paper_figure
from .paper.panel import Panel
from .sliders import SLIDERS, R
from .steps import LOGARITHMIC, STEPS

FIGURES = {f"figure-{number}": number for number in COMMENTARY}
TOPICS = [*STEPS, *FIGURES, *sheets()]
HEADINGS = {key: heading for step in STEPS.values() for key, heading in step.numbers.items()}
HOW_TO_OPEN = (
    "Click a curve to open that case. Or tab to a plot: ↑ and ↓ choose a curve, ← and → move along it, "
    "and Enter opens it."
)


def _group(label: str, buttons: dict[str, Any], **names: str) -> html.Div:
    choices = [
        command(
            text, "open-topic", id=f"topic-{topic}", title=names.get(topic), **attributes(data_topic=topic)
        )
        for topic, text in buttons.items()
    ]
    switch = html.Div(choices, className="switch", role="group", **attributes(aria_label=label))
    return html.Div([html.Span(label, className="help"), switch], className="topic-group")


def _topics() -> html.Nav:
    steps = {topic: f"{i} {step.label}" for i, (topic, step) in enumerate(STEPS.items(), 1)}
    figures = {topic: [html.Span("Figure ", className="unseen"), str(n)] for topic, n in FIGURES.items()}
    groups = [
        _group("The idea", steps),
        _group("The paper's figures", figures, **{t: COMMENTARY[n].title for t, n in FIGURES.items()}),
        _group("Try it", {topic: topic.capitalize() for topic in sheets()}),
    ]
    return html.Nav(groups, className="topics", **attributes(aria_label="Topics"))


def layout() -> html.Div:
    """The topics, above a lesson's words and what it shows."""
    lesson = [
        html.H1(id="lesson-title"),
        html.Div(id="lesson-text"),
        student_row(),
        html.Div(
            [html.Div(slider_row(s), id=f"{s.id}-row", hidden=True) for s in SLIDERS], className="moves"
        ),
        html.Aside(
            [help_heading("Where we correct the paper", "corrections"), html.Div(id="corrections")],
            id="errata",
            hidden=True,
        ),
        html.Div(
            [html.P(HOW_TO_OPEN, id="how-to-open", className="help"), html.P(SOURCE, className="help")],
            id="figure-notes",
            hidden=True,
        ),
        html.Div(
            [
                command("", "open-case", id="open-step", hidden=True),
                command("Next", "next-topic", id="next-topic", className="primary", hidden=True),
            ],
            className="row onward",
        ),
    ]
    headlines = [
        html.Div(
            [html.H2(heading), html.Div(live_number(key), className="value")],
            id=f"{key}-headline",
            className="headline",
        )
        for key, heading in HEADINGS.items()
    ]
    picture = html.Div(id="lattice", role="img", **attributes(aria_label="The obstacles, to scale"))
    lattice = card(
        "lattice", "Obstacles", html.Div(picture, className="lattice-body"), formats=("SVG", "PNG")
    )
    field = plot("lesson-field", f"Every obstacle resolved, at εPe = {PICTURE_PECLET}")
    panels = [
        html.Div(
            plot(f"panel-{letter}", html.Span(id=f"panel-{letter}-title")),
            id=f"panel-{letter}-slot",
            className="slot",
            hidden=True,
        )
        for letter in LETTERS
    ]
    shown = results(
        html.Div(headlines, id="lesson-numbers", className="headlines", hidden=True),
        html.Div(lattice, id="lesson-picture", hidden=True),
        html.Div(field, id="lesson-resolved", hidden=True),
        html.Div(panels, id="panels"),
        *exercise_lists(),
        html.Div(id="case-status", className="unseen", role="status"),
        className="stack",
    )
    return html.Div(
        [_topics(), html.Div(lesson, className="lesson"), shown],
        className="learn",
        **attributes(data_script="learn-python"),
    )


def _topic(workspace: Workspace) -> str:
    return workspace.chosen("topic", TOPICS)


def _words(topic: str) -> tuple[str, str, Sequence[str]]:
    if topic in STEPS:
        return STEPS[topic].title, STEPS[topic].text, STEPS[topic].corrections
    if topic in FIGURES:
        title, text, corrections = COMMENTARY[FIGURES[topic]]
        return f"Figure {FIGURES[topic]}. {title}", text, corrections
    return sheets()[topic].title, sheets()[topic].introduction, ()


def controls(workspace: Workspace) -> Props:
    """The open topic's words and sliders."""
    topic = _topic(workspace)
    step, (title, text, corrections) = STEPS.get(topic), _words(topic)
    return {
        **pressed("topic", dict.fromkeys(TOPICS), topic),
        **{f"{s.id}-row": {"hidden": not (step and s in step.sliders)} for s in SLIDERS},
        **{f"{key}-headline": {"hidden": not (step and key in step.numbers)} for key in HEADINGS},
        "lesson-title": {"children": title},
        # A new id mounts the Markdown afresh. With new text alone, it keeps its old typeset equations.
        "lesson-text": {"children": prose(text, id=f"text-of-{topic}")},
        "corrections": {"children": prose("\n\n".join(corrections), id=f"corrections-of-{topic}")},
        "errata": {"hidden": not corrections},
        "figure-notes": {"hidden": topic not in FIGURES},
        "lesson-numbers": {"hidden": not (step and step.numbers)},
        "lesson-picture": {"hidden": not step or bool(step.field)},
        "lesson-resolved": {"hidden": not (step and step.field)},
        "open-step": {
            "hidden": not (step and step.case),
            "children": "See inside this cell" if step and R in step.sliders else "Open this filter",
        },
        "next-topic": {"hidden": topic in sheets()},
        **exercise_controls(workspace, topic),
    }


def _shown(topic: str, panels: dict[str, Panel]) -> Props:
    props: Props = {f"panel-{letter}-slot": {"hidden": letter not in panels} for letter in LETTERS}
    for letter, panel in panels.items():
        paper = topic in FIGURES
        name = f"{topic}{letter}" if paper else topic
        # `meta` names the exported file, and tells `assets/learn/view.js` which curves open a case.
        meta: dict[str, Any] = {"name": name, "opens": [i for i, cases in enumerate(panel.cases) if cases]}
        meta["small"] = len(panels) > 2
        figure = {**panel.figure, "layout": panel.figure["layout"] | {"meta": meta, "uirevision": name}}
        title = f"({letter}) {panel.title}" if paper else panel.title
        props |= {f"panel-{letter}": {"figure": figure}, f"panel-{letter}-title": {"children": title}}
    return props | {"panels": {"className": f"of-{len(panels)}"}}


def view(workspace: Workspace) -> View:
    """The open topic's plots and numbers."""
    topic = _topic(workspace)
    if topic in STEPS:
        step = STEPS[topic]
        frame, field = step.frame(workspace), {"lesson-field": {"figure": step.field()}} if step.field else {}
        return View(_shown(topic, {"a": step.panel(frame)}) | field, frame)
    return View(_shown(topic, paper_figure(FIGURES[topic]) if topic in FIGURES else {}))


def frames(current: Workspace, workspaces: Sequence[Workspace]) -> list[Frame]:
    """The open step at each place of a drag."""
    step = STEPS.get(_topic(current))
    return [step.frame(workspace) if step else {} for workspace in workspaces]


@export
def learn_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python", which is that of the user's own design."""
    return "filter.py", left_out("this lesson, and solves your own design") + python_script(
        workspace.document
    )


@export
def case_address(workspace: Workspace, value: dict[str, Any]) -> File:
    """Of an exercise, a point on a curve, or else the open step."""
    on_cell = workspace.settings.get("/cell", {})
    if "exercise" in value:
        return "address", exercise_link(working_of(workspace, value["exercise"]), workspace.document)
    if "panel" in value:
        panel = paper_figure(FIGURES[value["panel"][:-1]])[value["panel"][-1]]
        return "address", case_link(panel.cases[value["curve"]][value["point"]], workspace.document, on_cell)
    cases = {topic: step.case for topic, step in STEPS.items() if step.case}
    choice("topic", _topic(workspace), cases)
    return "address", case_link(cases[_topic(workspace)](workspace), workspace.document, on_cell)


PAGE = Page(
    "/learn",
    "Learn",
    2,
    layout,
    view,
    controls,
    SLIDERS,
    frames,
    LOGARITHMIC,
    needs_lattice=False,
    group="learn",
)
