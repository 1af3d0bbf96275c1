"""A workspace as a saved file or a link, and back. `docs/reference/formats.md` describes both."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from homog_core import DesignError
from homog_core.io.documents import MAX_FILE_BYTES, Document

from .uploads import HeldFile
from .workspace import Workspace

# The fields that a document holds under "workspace". The open page's options are among the settings.
SECTION = {"page", "settings", "files", "shelf", "typed", "refused"}


class Link(NamedTuple):
    """The part of an address from "#" on, and in words what it has no room for."""

    fragment: str | None
    left_out: list[str]
    # Whether the open page would look different to someone who follows the link.
    changes_view: bool = False


def _document(workspace: Workspace) -> Document:
    """Empty parts are left out, so that a design alone is stored in the first version that can hold it."""
    parts = workspace.model_dump(mode="json", include=SECTION, exclude_none=True)
    section = {name: part for name, part in parts.items() if part and part != "/"}
    return Document(design=workspace.design, pins=workspace.pins, workspace=section or None)


def saved_text(workspace: Workspace) -> str:
    """Write all of the workspace as the text of a design file."""
    files = {slot: file.whole() for slot, file in workspace.files.items()}
    text = _document(workspace.changed(settings=workspace.all_settings, files=files)).to_json()
    if len(text.encode()) > MAX_FILE_BYTES:
        raise DesignError(
            f"With {' and '.join(map(_named, files.values())) or 'its tables'}, the saved file would be "
            f"over {MAX_FILE_BYTES >> 20} MB, which is too large to open again. Use a smaller table."
        )
    return text


def _named(file: HeldFile) -> str:
    return f"the data of {file.name}" if file.name else "the pasted data"


def _shorter(workspace: Workspace) -> Iterator[tuple[dict[str, Any], str, bool]]:
    """Yield what a link can do without, least missed first: the fields, their name, and if they are seen."""
    files = dict(workspace.files)

    def without_files(in_view: bool) -> Iterator[tuple[dict[str, Any], str, bool]]:
        for slot, file in workspace.files.items():
            if not file.key and (file.page == workspace.page) == in_view:
                files[slot] = file.without_contents()
                yield {"files": files}, _named(file), in_view

    yield from without_files(in_view=False)
    if workspace.settings:
        yield {"settings": {}}, "the other pages' settings", False
    if workspace.shelf:
        yield {"shelf": {}}, "the values that are switched off", False
    yield from without_files(in_view=True)
    if workspace.typed:
        yield {"typed": {}}, "the text of the boxes as it was typed", True
    if workspace.pins:
        yield {"pins": ()}, "the pins", True


def link_to(workspace: Workspace) -> Link:
    """Make the link that holds as much as fits. The rest of the address names the page and its options.

    Refused text is never in a link. The browser knows which of it is in sight, and says so.
    """

    def fragment_with(fields: dict[str, Any]) -> str | None:
        return _document(workspace.changed(page="/", refused={}, **fields)).to_link()

    large = [(_named(file), file.page == workspace.page) for file in workspace.files.values() if file.key]
    fragment = fragment_with({})
    fields: dict[str, Any] = {}
    dropped: list[tuple[dict[str, Any], str, bool]] = []
    for step in _shorter(workspace):
        if fragment:
            break
        dropped.append(step)
        fields |= step[0]
        fragment = fragment_with(fields)
    if not fragment:
        return Link(None, ["the design"], True)
    # A small part may have been dropped in vain, before the large one that was in the way.
    for step in dropped[-2::-1]:
        (name, *_) = step[0]
        rest = {key: value for key, value in fields.items() if key not in step[0]}
        longer = fragment_with(rest) if name != "files" else None
        if longer:
            fragment, fields = longer, rest
            dropped.remove(step)
    missing = large + [(words, in_view) for _, words, in_view in dropped]
    return Link(fragment, [words for words, _ in missing], any(in_view for _, in_view in missing))


def stored_workspace(document: Document) -> Workspace:
    """Read the workspace of a file or a link. Every page's options are among its settings."""
    section = document.workspace or {}
    for name in section.keys() - SECTION:
        raise DesignError(f"The workspace has an unknown part, {name[:40]!r}.")
    stored = Workspace(design=document.design, pins=document.pins, **section)
    files = {
        slot: file if file.key else HeldFile.of(file.name, file.contents or b"", file.page)
        for slot, file in stored.files.items()
    }
    return stored.changed(files=files)


def opened(workspace: Workspace, stored: Workspace, pages: set[str]) -> Workspace:
    """Take what a file or a link holds. It replaces the settings and the files of `pages`, and of the pages
    that it mentions. The tab keeps those of the other pages, and whatever else it has shelved."""
    pages = pages | stored.settings.keys() | {file.page for file in stored.files.values() if not file.key}
    settings = {path: options for path, options in workspace.all_settings.items() if path not in pages}
    files = {slot: file for slot, file in workspace.files.items() if file.page not in pages}
    for slot, file in stored.files.items():
        own = workspace.files.get(slot)
        # A link that had no room for a file must not take it from the tab that has it.
        is_held = own and file.key and own.without_contents().key == file.key
        files[slot] = own if own and is_held else file
    shelf, refused = workspace.shelf, stored.refused if pages else workspace.refused
    if stored.design.model_dump() != workspace.design.model_dump():
        shelf = workspace.with_design(stored.design).shelve("pair", None).shelf
        refused = stored.refused
    merged = workspace.changed(
        design=stored.design,
        pins=stored.pins,
        files=files,
        shelf=shelf | stored.shelf,
        typed=workspace.typed | stored.typed,
        refused=refused,
    )
    return merged.on_page(workspace.page, settings | stored.settings)


def restored(workspace: Workspace, kept: Workspace) -> Workspace:
    """Go back to the workspace of a history entry. What was done on other pages since then stays."""
    elsewhere = {slot: file for slot, file in workspace.files.items() if file.page != kept.page}
    return kept.changed(files=kept.files | elsewhere).on_page(
        kept.page, kept.all_settings | workspace.all_settings
    )
