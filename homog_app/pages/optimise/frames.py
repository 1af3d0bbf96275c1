"""The frames of a drag on `/optimise`. They hold what needs no search: the map, and the current design."""

from collections.abc import Callable, Sequence

from homog_core import DesignError

from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .best import best_frame
from .curve import curve_frame, plane_of
from .heat_map import map_frames, moves_only_the_dot
from .subject import Subject
from .subjects import subject_of
from .tabs import study_of, tab_of

LOGARITHMIC = frozenset(["map:scale", "point", "current-C", "current-a", "current-size"])


def points(workspace: Workspace, slider: Slider) -> tuple[int, int]:
    """Few where each frame is a sweep or a life."""
    subject, tab = subject_of(workspace), tab_of(workspace)
    if tab == "map" and not moves_only_the_dot(subject, slider):
        return subject.frame_counts(slider)
    if tab == "curve" and subject.is_slow(plane_of(subject).names):
        return 7, 21
    return 13, 41


def frames(current: Workspace, along: Sequence[Workspace]) -> Sequence[Frame | None]:
    """One for each workspace, of the open tab."""
    tab, subjects = tab_of(current), [subject_of(workspace) for workspace in along]
    found: Sequence[Frame | None]
    if not current.design.kind.can(study_of(current)):
        found = [{}] * len(along)
    elif tab == "map":
        found = map_frames(subject_of(current), subjects)
    elif tab == "best":
        found = [_if_possible(best_frame, each) for each in subjects]
    else:
        plane = plane_of(subject_of(current))
        found = [_if_possible(lambda each: curve_frame(plane, each.design), each) for each in subjects]
    return [
        None if frame is None else {**frame, **subject.panel_frame()}
        for frame, subject in zip(found, subjects, strict=True)
    ]


def _if_possible(frame_of: Callable[[Subject], Frame], subject: Subject) -> Frame | None:
    try:
        return frame_of(subject)
    except DesignError:
        return None
