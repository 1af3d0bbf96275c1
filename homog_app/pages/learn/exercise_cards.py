"""The exercises on the page. A student's name and answers are its options, so the workspace keeps them."""

from collections.abc import Iterator
from typing import Any
from zlib import crc32

from dash import dcc, html

from homog_core.errors import DesignError, choice

from ...components.widgets import attributes, button, command, message, number_box, sends
from ...framework.actions import action
from ...framework.page import Props
from ...framework.workspace import Workspace
from .exercises.files import sheets
from .exercises.sheet import Exercise
from .exercises.variation import seed_of
from .exercises.working import Working, work_out

STUDENT = "student"
MAX_NAME = 100
PRACTICE = (
    "These checks are for practice. Nothing is marked or handed in, and the answers are not secret: "
    "anyone can show a solution."
)


def prose(text: str = "", **props: Any) -> dcc.Markdown:
    """Return Markdown with TeX, in the lessons' style."""
    return dcc.Markdown(text, mathjax=True, className="lesson-text", **props)


def _cards(topic: str) -> Iterator[tuple[str, Exercise]]:
    """Yield the exercises of a topic, each with the start of its components' ids and of its options."""
    prefix = topic.removesuffix("s")
    for key, exercise in sheets()[topic].exercises.items():
        yield f"{prefix}-{key}", exercise


def _exercise_with(id: object) -> Exercise:
    exercises = {own: exercise for topic in sheets() for own, exercise in _cards(topic)}
    choice("exercise", id, exercises)
    return exercises[str(id)]


def working_of(workspace: Workspace, id: str) -> Working:
    """Return the exercise that has this id, worked out for the student whom the workspace names."""
    return work_out(_exercise_with(id), seed_of(workspace.options.get(STUDENT, "")))


def _card(number: int, id: str, exercise: Exercise) -> html.Div:
    # No key holds an underscore, so the id of one exercise's part is never that of another exercise.
    answer = [
        html.Label(
            ["Answer", html.Span(f" to exercise {number}", className="unseen"), html.Span(id=f"{id}_unit")],
            htmlFor=f"{id}_answer",
        ),
        html.Div(number_box(f"{id}_answer"), **sends("exercise-answer", {"id": id}, id)),
        button("Check", "exercise-check", id, near=id, id=f"{id}_check", className="primary"),
        html.Span(id=f"{id}_tolerance", className="help"),
    ]
    buttons = [button("Show solution", "exercise-solution", id, near=id, id=f"{id}_show")]
    if exercise.has_link:
        named = attributes(data_exercise=id, aria_label=f"Open the filter of exercise {number}")
        buttons.insert(0, command("Open the filter", "open-case", id=id, **named))
    parts = [
        html.H2(f"{number}. {exercise.title}"),
        html.Div(id=f"{id}_question", className="question"),
        html.Div(answer, className="answer-row"),
        html.Div(buttons, className="row"),
        # What comes and goes is below the buttons, so that none moves as a click leaves the box.
        html.Div(id=f"{id}_verdict", className="message", role="status"),
        message(id),
        html.Div(id=f"{id}_solution", className="solution", hidden=True),
    ]
    return html.Div(parts, className="card exercise")


def student_row() -> html.Div:
    """Return the box for the name or the seed that chooses a student's numbers."""
    box = dcc.Input(id="student-box", type="text", debounce=True, value="", spellCheck=False)
    parts = [
        html.Label("Your name or seed", htmlFor="student-box"),
        html.Div(box, **sends("student-name", near=STUDENT)),
        html.P(f"It chooses your own numbers. {PRACTICE}", className="help"),
        message(STUDENT),
    ]
    return html.Div(parts, id="student-row", hidden=True)


def exercise_lists() -> list[html.Div]:
    """Return the cards of each sheet, hidden until its topic is open."""
    lists = []
    for topic in sheets():
        cards = [_card(number, *each) for number, each in enumerate(_cards(topic), 1)]
        lists.append(html.Div(cards, id=topic, className="exercise-list", hidden=True))
    return lists


def exercise_controls(workspace: Workspace, topic: str) -> Props:
    """Return what the cards show. Only those of the open topic are worked out."""
    props: Props = {each: {"hidden": each != topic} for each in sheets()}
    props["student-row"] = {"hidden": topic not in sheets()}
    if topic in sheets():
        props["student-box"] = {"value": workspace.options.get(STUDENT, "")}
        for id, _ in _cards(topic):
            props |= _card_controls(workspace, id)
    return props


def _typeset(id: str, text: str) -> dcc.Markdown:
    # A new id mounts the Markdown afresh. With new text alone, it keeps its old typeset equations.
    return prose(text, id=f"{id}_{crc32(text.encode())}")


def _card_controls(workspace: Workspace, id: str) -> Props:
    typed = workspace.options.get(f"{id}_answer", "")
    props: Props = {f"{id}_answer": {"value": typed}}
    try:
        working = working_of(workspace, id)
    except DesignError as error:
        fault = f"This exercise fails with your numbers. Tell whoever set it. {error}"
        return props | {
            f"{id}_question": {"children": None},
            f"{id}_verdict": {"children": fault, "className": "message failed"},
            f"{id}_solution": {"children": None, "hidden": True},
        }
    is_shown, solution = f"{id}_solution" in workspace.options, None
    if is_shown:
        solution = _typeset(id, f"**The answer is {working.answer}.**\n\n{working.solution}")
    verdict, style = _verdict(working, typed)
    unit = working.answer.unit
    return props | {
        f"{id}_question": {"children": _typeset(id, working.question)},
        f"{id}_unit": {"children": f" in {unit}" if unit else ""},
        f"{id}_tolerance": {"children": f"To within {working.tolerance}"},
        f"{id}_verdict": {"children": verdict, "className": f"message {style}"},
        f"{id}_show": {
            "children": "Hide solution" if is_shown else "Show solution",
            "aria-expanded": str(is_shown).lower(),
        },
        f"{id}_solution": {"children": solution, "hidden": not is_shown},
    }


def _verdict(working: Working, typed: str) -> tuple[str | None, str]:
    """Return what to say of a typed answer, and the class that colours it. It repeats what was read."""
    if not typed:
        return None, ""
    try:
        read = f"{working.answer.read(typed):.7g} {working.answer.unit}".strip()
    except DesignError as error:
        return str(error), "failed"
    if working.accepts(typed):
        return f"✓ {read} is right.", "right"
    return f"✗ {read} is not within {working.tolerance}. Try again.", "warning"


@action
def student_name(workspace: Workspace, value: str) -> Workspace:
    """Take a name or a seed. With new numbers the solutions are hidden again, and the answers stay."""
    if len(value) > MAX_NAME:
        raise DesignError(f"A name may have at most {MAX_NAME} characters.")
    changes: dict[str, str | None] = {STUDENT: value.strip() or None}
    if seed_of(value) != seed_of(workspace.options.get(STUDENT, "")):
        changes |= {name: None for name in workspace.options if name.endswith("_solution")}
    return workspace.with_options(**changes)


@action
def exercise_answer(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Keep an answer as it was typed, whether or not it can be read."""
    _exercise_with(value["id"])
    return workspace.with_options(**{f"{value['id']}_answer": value["to"].strip() or None})


@action
def exercise_check(workspace: Workspace, id: str) -> Workspace:
    """Ask for an answer if there is none. Leaving its box has already sent one, which is checked as shown."""
    if f"{id}_answer" not in workspace.options:
        raise DesignError("Type your answer first.")
    return workspace


@action
def exercise_solution(workspace: Workspace, id: str) -> Workspace:
    """Show a solution, or hide it again."""
    _exercise_with(id)
    option = f"{id}_solution"
    return workspace.with_options(**{option: None if option in workspace.options else "shown"})
