"""What a page is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from homog_core.types import Array, Indices

from .frames import Frame, Rows, stacked, without_gaps
from .refinement import refined
from .sliders import Slider
from .workspace import Workspace

Props = dict[str, dict[str, Any]]
"""New properties, by component id."""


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
    # A trait with which a filter that has no lattice is shown all the same.
    also_shows: str | None = None
    # The part of the menu that lists it, within which `order` counts.
    group: Literal["explore", "design", "learn"] = "explore"
    # The fewest frames that blend truly, however busy the server, and the most that are worth their cost.
    points: Callable[[Workspace, Slider], tuple[int, int]] | None = None
    # Keys of single positive numbers in `frames`. A track gets extra frames where one of these bends sharply,
    # so the frame of one workspace must not depend on the others that are solved with it.
    steep: frozenset[str] = frozenset()
    # The study that it shows, by its key in the core's table. It gives the reason for `needs_lattice`.
    study: str = "cells"
    # For a page that shows an example in place of a design that is not its kind: makes that the design.
    adopt: Callable[[Workspace], Workspace] | None = None
    # By a name that the core's messages use, the words for its control here: {"min_gap": "the least gap"}.
    labels: Mapping[str, str] = field(default_factory=dict)

    def entered(self, workspace: Workspace) -> Workspace:
        """Return the workspace whose design is the one that this page shows."""
        if self.adopt:
            return self.adopt(workspace)
        return workspace.after_visit() if self.needs_lattice else workspace

    @property
    def live(self) -> bool:
        """Whether its sliders repaint it during a drag."""
        return bool(self.frames or self.batch)

    def rows(self, workspace: Workspace, slider: Slider, values: Array) -> Rows:
        """By key, [value of the slider; part]."""
        if self.batch:
            batch = self.batch(workspace, slider, values)
            return without_gaps({key: np.reshape(rows, (len(values), -1)) for key, rows in batch.items()})
        return without_gaps(stacked(self._frames_at(workspace, slider, values)))

    def track_rows(self, workspace: Workspace, slider: Slider, steps: Indices) -> tuple[Indices, Rows]:
        """Return these steps of the slider with any that `steep` adds, and the rows of them all."""
        values = slider.scale_in(workspace).values
        if not self.steep:
            return steps, self.rows(workspace, slider, values[steps])
        steps, frames = refined(lambda at: self._frames_at(workspace, slider, values[at]), steps, self.steep)
        return steps, without_gaps(stacked(frames))

    def _frames_at(self, workspace: Workspace, slider: Slider, values: Array) -> Sequence[Frame | None]:
        assert self.frames
        return self.frames(workspace, [slider.write(workspace, value) for value in values.tolist()])

    def manifest(self) -> dict[str, Any]:
        """What the browser needs to know of the page."""
        return {
            "path": self.path,
            "title": self.title,
            "live": self.live,
            "sliders": {slider.id: slider.manifest() for slider in self.sliders},
        }


PAGES: dict[str, Page] = {}
"""The pages being served, by path. `homog_app.pages.load_pages` fills it."""
