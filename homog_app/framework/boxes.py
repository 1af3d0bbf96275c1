"""The text of the boxes: "2,5 kPa" stays as it was typed, and refused text stays until it is mended.

No page has to help. When a box sends an action, the workspace notes the text, and what the page itself then
shows in that box. The text takes the place of the page's for as long as the page's stays the same.
"""

from contextlib import suppress
from typing import Any

from homog_core import DesignError
from homog_core.physical.units import parse_number

from .page import Page, Props
from .workspace import BoxText, Workspace


def _page_text(page: Page, workspace: Workspace, box: str, controls: Props | None = None) -> str | None:
    """Return what the page itself would show in a box, or None if it does not show that box."""
    with suppress(DesignError):
        for slider in page.sliders:
            # The box of a slider that has no value yet may still be shown, to ask for one.
            value = slider.read(workspace) if box == f"{slider.id}-box" else None
            if value is not None:
                return f"{value:.7g}"
        text = (controls or page.controls(workspace)).get(box, {}).get("value")
        return None if text is None else str(text)
    return None


def _is_bare_number(text: str) -> bool:
    try:
        parse_number(text)
    except DesignError:
        return False
    return True


def _without(texts: dict[str, BoxText], box: str) -> dict[str, BoxText]:
    return {key: each for key, each in texts.items() if key != box}


def forget(workspace: Workspace, box: str) -> Workspace:
    """Drop what was typed in a box, once its value has been set in another way."""
    if box not in workspace.typed and box not in workspace.refused:
        return workspace
    return workspace.changed(typed=_without(workspace.typed, box), refused=_without(workspace.refused, box))


def note_taken(page: Page, workspace: Workspace, box: str, text: str) -> Workspace:
    """Note text that an action has taken. A bare number is shown as it was read, with the box's own unit."""
    workspace, text = forget(workspace, box), text.strip()
    if not text or _is_bare_number(text):
        return workspace
    shown = _page_text(page, workspace, box)
    if shown and shown.strip() != text:
        with suppress(DesignError):  # A long table is shown as it was read.
            return workspace.changed(typed=workspace.typed | {box: BoxText(text=text, in_place_of=shown)})
    return workspace


def note_refused(page: Page, workspace: Workspace, action: dict[str, Any], message: str) -> Workspace:
    """Note text that an action has refused. Text too long to note stays in its box until the page is left."""
    box = action["box"]
    shown = _page_text(page, workspace, box)
    if shown is not None:
        with suppress(DesignError):
            refusal = BoxText(
                text=action["text"], in_place_of=shown, message=message, near=action.get("near")
            )
            return workspace.changed(refused=workspace.refused | {box: refusal})
    return workspace.changed(refused=_without(workspace.refused, box))


def without_replaced(page: Page, workspace: Workspace) -> Workspace:
    """Drop the refused text of each box whose value has since been set by another control."""
    refused = {
        box: refusal
        for box, refusal in workspace.refused.items()
        if _page_text(page, workspace, box) in (None, refusal.in_place_of)
    }
    return workspace if len(refused) == len(workspace.refused) else workspace.changed(refused=refused)


def standing_texts(page: Page, workspace: Workspace, controls: Props | None = None) -> dict[str, BoxText]:
    """Return, by box, the typed or refused text that this page shows in place of its own."""
    return {
        box: each
        for texts in (workspace.typed, workspace.refused)
        for box, each in texts.items()
        if _page_text(page, workspace, box, controls) == each.in_place_of
    }
