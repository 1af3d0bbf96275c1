"""What a page is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from .sliders import Slider
from .workspace import Workspace

Props = dict[str, dict[str, Any]]
"""New properties, by component id."""

Frame = Mapping[str, ArrayLike]
"""Values that the browser paints by itself, by key. It blends frames during a drag.

A key fills each element whose `data-number` names it, and redraws each line whose `uid` does (with
`key + ":x"` as its x). A painter in `assets/` may take others.
"""


@dataclass(frozen=True)
class View:
    props: Props
    frame: Frame = field(default_factory=dict)


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    order: int
    layout: Callable[[], Any]
    # The results. A DesignError leaves the last ones on the page, marked as out of date.
    view: Callable[[Workspace], View]
    # The state of the controls, which must show an impossible design too.
    controls: Callable[[Workspace], Props] = lambda workspace: {}
    sliders: Sequence[Slider] = ()
    # Frames of one shape for workspaces along a slider's track, given the current one first.
    frames: Callable[[Workspace, Sequence[Workspace]], Sequence[Frame]] | None = None
    # Keys of a frame that span decades, and so are blended by their logarithms.
    logarithmic: frozenset[str] = frozenset()

    def manifest(self) -> dict[str, Any]:
        """What the browser needs to know of the page."""
        return {
            "path": self.path,
            "title": self.title,
            "live": self.frames is not None,
            "sliders": {slider.id: slider.manifest() for slider in self.sliders},
        }
