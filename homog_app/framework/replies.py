"""Two requests of the loop: settle on the exact result, and export."""

import base64
import logging
from contextlib import suppress
from typing import Any

import numpy as np

from homog_core import DesignError
from homog_core.io.documents import MAX_FILE_BYTES

from .actions import ACTIONS, ActionResult
from .boxes import note_refused, note_taken, standing_texts, without_replaced
from .exports import EXPORTS, packed
from .in_browser import NotInBrowser
from .load import LOADING, range_without_contact
from .page import PAGES, Page
from .sharing import link_to
from .uploads import cache_contents, decoded
from .wording import in_page_words
from .workspace import Workspace

Message = dict[str, Any]
MAX_ACTIONS = 50
UNEXPECTED = "The server could not do that. Its log has the cause."

log = logging.getLogger(__name__)


def apply_actions(request: Message) -> tuple[Workspace, list[Message]]:
    """The workspace after the request's actions. One that fails changes nothing, and leaves a notice."""
    workspace, outcomes = _apply(request)
    return workspace, _notices(request, outcomes)


def _notices(request: Message, outcomes: list[ActionResult]) -> list[Message]:
    return [
        {"lines": result.lines, "failed": result.failed, "near": action.get("near"), "box": action.get("box")}
        for action, result in zip(request["actions"], outcomes, strict=True)
        if result.lines
    ]


def _apply(request: Message) -> tuple[Workspace, list[ActionResult]]:
    workspace, outcomes = Workspace(**{"page": request.get("page", "/"), **(request["workspace"] or {})}), []
    if len(request["actions"]) > MAX_ACTIONS:
        raise DesignError(f"A request may hold at most {MAX_ACTIONS} actions.")
    for key, data in request.get("files", {}).items():
        cache_contents(key, decoded(data))
    for action in request["actions"]:
        if action["type"] != "arrive":
            workspace = _entered(workspace)
        outcomes.append(_outcome(workspace, action))
        workspace = outcomes[-1].workspace
    return _entered(workspace), outcomes


def _entered(workspace: Workspace) -> Workspace:
    page = PAGES.get(workspace.page)
    return page.entered(workspace) if page else workspace


def _outcome(workspace: Workspace, action: Message) -> ActionResult:
    """An action that comes from a box names it, so that the workspace can keep the text as it was typed."""
    page = PAGES.get(workspace.page)
    try:
        outcome = ACTIONS[action["type"]](workspace, action.get("value"))
        result = outcome if isinstance(outcome, ActionResult) else ActionResult(outcome, [])
        _check_size(result.workspace)
    except Exception as error:
        result = ActionResult(workspace, [explain(error)], failed=True)
        if action["type"] != "open-file":  # A fault in a design file is named by its key.
            result = result._replace(lines=[in_page_words(result.lines[0], page)])
    if not page or "box" not in action:
        return result
    if result.failed:
        return result._replace(workspace=note_refused(page, result.workspace, action, " ".join(result.lines)))
    return result._replace(workspace=note_taken(page, result.workspace, action["box"], action["text"]))


def _check_size(workspace: Workspace) -> None:
    """Whatever the page holds must fit a design file, at 25 bytes a number."""
    designs = workspace.design, *workspace.pins, *workspace.shelf.values()
    points = sum(len(getattr(profile, "x", ())) for design in designs for profile in design.profiles.values())
    if points > (most := MAX_FILE_BYTES // 50):
        raise DesignError(f"The design and its pins would hold {points:,} points, and the most is {most:,}.")


def _large_files(request: Message, workspace: Workspace) -> Message:
    """The browser keeps the `files` that are new to it, and sends again those that are `missing` here."""
    known = {file.get("key") for file in (request["workspace"] or {}).get("files", {}).values()}
    known |= request.get("files", {}).keys()
    files, missing = {}, []
    for file in workspace.files.values():
        if not file.key or (file.key in known and file.page != workspace.page):
            continue
        contents = file.contents
        if contents is None:
            missing.append(file.key)
        elif file.key not in known:
            files[file.key] = base64.b64encode(contents).decode()
    return {"files": files, "missing": missing}


def explain(error: Exception) -> str:
    """The words for the user. An unexpected error goes to the log instead."""
    if isinstance(error, DesignError | NotInBrowser):
        return str(error)
    log.exception("A request failed")
    return UNEXPECTED


def settle(request: Message) -> Message:
    """Apply the actions, and give the new workspace, its link and the page's exact view."""
    reply: Message = {"serial": request.get("serial"), "notices": [], "props": {}}
    try:
        page = PAGES[request["page"]]
        workspace, outcomes = _apply(request)
        workspace = without_replaced(page, workspace)
        link = link_to(workspace)
        reply |= {
            "notices": _notices(request, outcomes),
            "answers": [
                {"index": i, "answer": result.answer}
                for i, result in enumerate(outcomes)
                if result.answer is not None
            ],
            "workspace": workspace.model_dump(mode="json", exclude_none=True),
            "link": link.fragment,
            "left_out": {"parts": link.left_out, "in_view": link.changes_view},
            **_large_files(request, workspace),
        }
        kind = workspace.design.kind
        if page.needs_lattice and not kind.can("cells") and page.also_shows not in kind.traits:
            words = f"Your design is {kind.words}, which this page cannot show. {kind.reason(page.study)}"
            return reply | {"sliders": {}, "elsewhere": words}
        reply["sliders"] = _slider_states(page, workspace)
        controls = page.controls(workspace)
        texts = standing_texts(page, workspace, controls)
        reply["boxes"] = {box: each.model_dump(exclude_none=True) for box, each in texts.items()}
        reply["controls"] = controls | {
            box: controls[box] | {"value": each.text} for box, each in texts.items() if box in controls
        }
        view = page.view(workspace)
        reply |= {"props": view.props, "frame": {key: np.ravel(value) for key, value in view.frame.items()}}
    except Exception as error:
        text = in_page_words(explain(error), PAGES.get(str(request.get("page"))))
        reply["error"] = {"text": text, "quantity": getattr(error, "quantity", None)}
    return reply


def _slider_states(page: Page, workspace: Workspace) -> Message:
    states = {}
    for slider in page.sliders:
        with suppress(DesignError):  # The view reports it.
            if (value := slider.read(workspace)) is not None:
                scale, reach = slider.scale_in(workspace), slider.reach(workspace)
                if slider.quantity in LOADING:
                    reach = range_without_contact(slider, workspace, reach)
                states[slider.id] = {
                    "value": value,
                    "position": scale.position(scale.nearest(value)),
                    "values": None if scale is slider.scale else scale.values.tolist(),
                    "reach": reach,
                    "quantity": slider.quantity,
                }
    return states


def export(request: Message) -> Message:
    """The file that the request names, or why there is none."""
    try:
        workspace, _ = apply_actions(request)
        return {
            "serial": request["serial"],
            **packed(EXPORTS[request["kind"]](workspace, request.get("value"))),
        }
    except Exception as error:
        return {"serial": request.get("serial"), "error": in_page_words(explain(error))}
