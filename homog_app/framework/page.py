"""What a page is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from homog_core import DesignError
from homog_core.types import Array, Indices, Mask

from .sliders import Slider
from .workspace import Workspace

Props = dict[str, dict[str, Any]]
"""New properties, by component id."""

Frame = Mapping[str, ArrayLike]
"""Values that the browser paints by itself, by key. It blends frames during a drag.

A key fills each element whose `data-number` names it, and redraws each line whose `uid` does (with
`key + ":x"` as its x). A painter in `assets/` may take others.

On a track, a key that ends in ":nearest" is not blended, and is painted without that ending. NaN marks a
value that does not exist there.
"""


@dataclass(frozen=True)
class View:
    """A page's exact results: new properties, and the frame that the browser paints."""

    props: Props
    frame: Frame = field(default_factory=dict)


@dataclass(frozen=True)
class Page:
    """A path, its layout, and the functions that fill it from a workspace."""

    path: str
    title: str
    order: int
    layout: Callable[[], Any]
    # The results. A DesignError leaves the last ones on the page, marked as out of date.
    view: Callable[[Workspace], View]
    # The state of the controls, which must show an impossible design too.
    controls: Callable[[Workspace], Props] = lambda workspace: {}
    sliders: Sequence[Slider] = ()
    # Frames of one shape for workspaces along a slider's track, given the current one first. Beside
    # a frame that is None, the drag settles each value.
    frames: Callable[[Workspace, Sequence[Workspace]], Sequence[Frame | None]] | None = None
    # Keys of a frame that span decades, and so are blended by their logarithms.
    logarithmic: frozenset[str] = frozenset()
    # In place of `frames`: every frame at once, each key with a row for each value of the slider.
    batch: Callable[[Workspace, Slider, Array], Frame] | None = None
    # If so, it says that it cannot show a mat or a bed, and leaves that design as it is.
    needs_lattice: bool = True
    # The part of the menu that lists it, within which `order` counts.
    group: Literal["explore", "design", "learn"] = "explore"
    # The fewest frames that blend truly, however busy the server, and the most that are worth their cost.
    points: Callable[[Workspace, Slider], tuple[int, int]] | None = None

    @property
    def live(self) -> bool:
        """Whether its sliders repaint it during a drag."""
        return bool(self.frames or self.batch)

    def rows(self, workspace: Workspace, slider: Slider, values: Array) -> dict[str, Array]:
        """By key, [value of the slider; part]."""
        if self.batch:
            batch = self.batch(workspace, slider, values)
            return _without_gaps({key: np.reshape(rows, (len(values), -1)) for key, rows in batch.items()})
        assert self.frames
        frames = self.frames(workspace, [slider.write(workspace, value) for value in values.tolist()])
        return _without_gaps(stacked(frames))

    def manifest(self) -> dict[str, Any]:
        """What the browser needs to know of the page."""
        return {
            "path": self.path,
            "title": self.title,
            "live": self.live,
            "sliders": {slider.id: slider.manifest() for slider in self.sliders},
        }


def stacked(frames: Sequence[Frame | None]) -> dict[str, Array]:
    """By key, a row for each frame. A missing frame borrows the nearest one's, and is marked "unsolved"."""
    unsolved = np.array([frame is None for frame in frames])
    if unsolved.all():
        raise DesignError("No part of this track could be solved.")
    filled = [frames[k] or {} for k in _nearest(~unsolved[:, None])[:, 0]]
    rows = {key: np.array([np.ravel(frame[key]) for frame in filled]) for key in filled[0]}
    return rows | {"unsolved": 1.0 * unsolved[:, None]} if unsolved.any() else rows


def _without_gaps(track: dict[str, Array]) -> dict[str, Array]:
    """NaN would spoil its neighbours' blend. It takes the nearest number, and its key gets an ":absent"."""
    for key, rows in list(track.items()):
        if rows.dtype.kind == "f" and (absent := np.isnan(rows)).any():
            filled = np.take_along_axis(rows, _nearest(~absent), axis=0)
            track[key] = np.where(np.isnan(filled), 1 if absent.all() else np.nanmin(rows), filled)
            track[f"{key}:absent"] = 1.0 * absent
    return track


def _nearest(known: Mask) -> Indices:
    """For each entry, the nearest row that is known in its column."""
    count = len(known)
    rows = np.arange(count)[:, None]
    before = np.maximum.accumulate(np.where(known, rows, -2 * count), axis=0)
    after = np.minimum.accumulate(np.where(known, rows, 3 * count)[::-1], axis=0)[::-1]
    return np.where(rows - before <= after - rows, before, after).clip(0, count - 1)


PAGES: dict[str, Page] = {}
"""The pages being served, by path. `homog_app.pages.load_pages` fills it."""
