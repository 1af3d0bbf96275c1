"""The requests of the loop: settle on the exact result, solve along a slider's track, and export."""

import base64
import logging
import time
from contextlib import suppress
from typing import Any

import numpy as np

from homog_core import DesignError
from homog_core.medium.documents import MOST_FILE_BYTES, VERSION
from homog_core.types import Array

from ..pages import PAGES
from .actions import ACTIONS, Told
from .exports import EXPORTS, packed
from .page import Page
from .sliders import SLIDERS
from .workspace import Workspace

Message = dict[str, Any]
MOST_ACTIONS = 50
TRACK_POINTS, FEWEST_TRACK_POINTS, TRACK_SECONDS = 101, 5, 0.5
# In a track, a logarithmic value this small stands for zero.
FLOOR = 1e-30
UNEXPECTED = "The server could not do that. Its log has the cause."

log = logging.getLogger(__name__)


def _apply(request: Message) -> tuple[Workspace, list[Message]]:
    """The workspace after the request's actions. One that fails changes nothing, and leaves a notice."""
    workspace, notices = Workspace(**request["workspace"] or {}), []
    if len(request["actions"]) > MOST_ACTIONS:
        raise DesignError(f"A request may hold at most {MOST_ACTIONS} actions.")
    for action in request["actions"]:
        try:
            outcome = ACTIONS[action["type"]](workspace, action.get("value"))
            told = outcome if isinstance(outcome, Told) else Told(outcome, [])
            _check_size(told.workspace)
        except Exception as error:
            told = Told(workspace, [explain(error)], failed=True)
        workspace = told.workspace
        if told.lines:
            notices.append({"lines": told.lines, "failed": told.failed, "near": action.get("near")})
    return workspace, notices


def _check_size(workspace: Workspace) -> None:
    """Whatever the page holds must fit a design file, at 25 bytes a number."""
    designs = workspace.design, *workspace.pins
    points = sum(len(getattr(profile, "x", ())) for design in designs for profile in design.profiles.values())
    if points > (most := MOST_FILE_BYTES // 50):
        raise DesignError(f"The design and its pins would hold {points:,} points, and the most is {most:,}.")


def explain(error: Exception) -> str:
    if isinstance(error, DesignError):
        return str(error)
    log.exception("A request failed")
    return UNEXPECTED


def settle(request: Message) -> Message:
    reply: Message = {"serial": request.get("serial"), "notices": [], "props": {}}
    try:
        page = PAGES[request["page"]]
        workspace, reply["notices"] = _apply(request)
        reply |= {
            "workspace": workspace.model_dump(mode="json", exclude_none=True),
            "version": VERSION,
            "link": workspace.document.to_link(),
            "sliders": _slider_states(page, workspace),
        }
        reply["controls"] = page.controls(workspace)
        view = page.view(workspace)
        reply |= {"props": view.props, "frame": {key: np.ravel(value) for key, value in view.frame.items()}}
    except Exception as error:
        reply["error"] = {"text": explain(error), "quantity": getattr(error, "quantity", None)}
    return reply


def _slider_states(page: Page, workspace: Workspace) -> Message:
    states = {}
    for slider in page.sliders:
        with suppress(DesignError):  # The view reports it.
            if (value := slider.read(workspace)) is not None:
                states[slider.id] = {
                    "value": value,
                    "position": slider.scale.position(slider.scale.nearest(value)),
                    "reach": slider.reach(workspace),
                    "quantity": slider.quantity,
                }
    return states


def track(request: Message) -> Message:
    """Frames along the attainable part of one slider's track. With none, the drag settles each value."""
    reply: Message = {"serial": request.get("serial"), "steps": [], "values": {}}
    try:
        page, slider = PAGES[request["page"]], SLIDERS[request["slider"]]
        workspace, _ = _apply(request)
        reach = slider.reach(workspace)
        if not (page.frames and reach):
            return reply

        def moved(step: int) -> Workspace:
            return slider.write(workspace, float(slider.scale.values[step]))

        # A long profile is slow to solve, and so gets fewer points.
        start = time.thread_time()
        page.frames(workspace, [moved(sum(reach) // 2)])
        affordable = TRACK_SECONDS / max(time.thread_time() - start, 1e-6)
        count = int(np.clip(affordable, FEWEST_TRACK_POINTS, TRACK_POINTS))
        steps = np.unique(np.r_[np.linspace(*reach, count).round(), min(reach[0] + 1, reach[1])].astype(int))
        frames = page.frames(workspace, [moved(step) for step in steps])
        reply["values"] = {
            key: _pack(np.array([np.ravel(frame[key]) for frame in frames]), key in page.logarithmic)
            for key in frames[0]
        }
        reply["steps"] = steps.tolist()
    except Exception as error:
        explain(error)
    return reply


def export(request: Message) -> Message:
    try:
        workspace, _ = _apply(request)
        return {
            "serial": request["serial"],
            **packed(EXPORTS[request["kind"]](workspace, request.get("value"))),
        }
    except Exception as error:
        return {"serial": request.get("serial"), "error": explain(error)}


def _pack(rows: Array, logarithmic: bool) -> Message:
    """Sixteen bits a value, far finer than a pixel. Rows that are all alike are sent once, exactly."""
    if np.all(rows == rows[0]):
        return {"constant": rows[0]}
    rows = np.log(np.maximum(rows, FLOOR)) if logarithmic else rows
    low, step = float(rows.min()), float(np.ptp(rows)) / 65535 or 1.0
    data = base64.b64encode(np.rint((rows - low) / step).astype("<u2").tobytes()).decode()
    return {
        "low": low,
        "step": step,
        "width": rows.shape[1],
        "data": data,
        "floor": FLOOR if logarithmic else None,
    }
