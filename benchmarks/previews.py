"""How far the frames that a drag shows are from the exact result, and what their track costs.

Each track is blended by the browser's own script, at steps along its whole length. A number's error is
relative. A curve's is its greatest distance from the exact one, as a share of a plot that this fills. A
field's is the mean difference, as a share of its colour scale.
"""

import sys
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from homog_app.framework.frames import FLOOR
from homog_app.framework.page import View
from homog_app.framework.sliders import SLIDERS
from homog_app.framework.tracks import solve_track, spread
from homog_app.framework.workspace import Workspace
from homog_app.pages import load_pages
from homog_core import DesignError
from homog_core.design import edits
from homog_core.types import Array

from .blending import blended

# Ten even places, and one close to each end, where gaps close.
SHARES = (0.015, *np.linspace(0.05, 0.95, 10).tolist(), 0.985)


class Case(NamedTuple):
    """A page in one state, its sliders, and the numbers and the plot to compare."""

    path: str
    options: dict[str, str]
    sliders: tuple[str, ...]
    numbers: tuple[str, ...]
    graph: str
    fast_flow: bool = False

    def workspace(self) -> Workspace:
        opening = Workspace().with_options(**self.options)
        return opening.with_design(edits.with_fast_flow(opening.design, self.fast_flow))


DESIGN = "phi-mid", "phi-gradient", "a-mid", "Pe", "gamma"
LIFE = "lifetime", "solute_captured"
FRONT = "breakthrough_time", "adsorbed"
CASES = {
    "clogging": Case("/lifetime", {}, (*DESIGN, "pressure-ratio"), LIFE, "history"),
    "clogging, fast flow": Case("/lifetime", {}, ("phi-mid", "Pe", "gamma"), LIFE, "history", True),
    "breakthrough": Case(
        "/lifetime", {"model": "breakthrough"}, (*DESIGN, "capacity", "threshold"), FRONT, "history"
    ),
    "breakthrough, fast flow": Case(
        "/lifetime", {"model": "breakthrough"}, ("phi-mid", "Pe", "gamma"), FRONT, "history", True
    ),
    "sheet": Case(
        "/sheet",
        {},
        (*DESIGN, "sheet-width", "inlet-end", "outlet-start"),
        ("own-percent_removed", "own-pressure_drop"),
        "own-plume",
    ),
    "map": Case("/optimise", {}, ("a-mid", "Pe", "gamma"), (), "sweep-map"),
}


def curve_error(frame: dict[str, Array], figure: dict[str, Any]) -> float:
    """Of the plot's first line."""
    trace, points = figure["data"][0], []
    for letter, key in ("x", f"{trace['uid']}:x"), ("y", trace["uid"]):
        axis, pair = figure["layout"][f"{letter}axis"], (np.array(trace[letter]), frame[key])
        drawn = [np.log10(np.maximum(each, FLOOR)) if axis.get("type") == "log" else each for each in pair]
        points.append([np.clip((each - axis["range"][0]) / np.ptp(axis["range"]), 0, 1) for each in drawn])
    exact, shown = (x + 1j * y for x, y in zip(*points, strict=True))
    dense = np.interp(np.linspace(0, len(exact) - 1, 20_000), np.arange(len(exact)), exact)
    # A run that is shown for a little longer is not wrong for that.
    return float(np.abs(shown[shown.real <= exact.real.max(), None] - dense).min(axis=1).max())


def field_error(frame: dict[str, Array], trace: dict[str, Any]) -> float:
    """Of a heat map, where both have a value."""
    uid, exact = trace["uid"], np.array(trace["z"], float)
    side = round(frame[f"{uid}:z"].size ** 0.5)
    places = np.meshgrid(*(np.linspace(0, 1, count) for count in exact.shape), indexing="ij")
    grid = [np.linspace(0, 1, side)] * 2
    shown = RegularGridInterpolator(grid, frame[f"{uid}:z"].reshape(side, side))(tuple(places))
    low, high = frame[f"{uid}:scale"]
    shown = shown.clip(0, 1)
    shown = (
        low ** (1 - shown) * high**shown if frame.get(f"{uid}:logarithmic") else low + shown * (high - low)
    )
    if "tickvals" in trace["colorbar"]:  # The exact field holds logarithms.
        shown = np.log10(shown)
    ends = trace["zmin"], trace["zmax"]
    return float(np.nanmean(np.abs(shown.clip(*ends) - exact.clip(*ends))) / np.ptp(ends))


def errors(case: Case, frame: dict[str, Array], view: View) -> tuple[float, float]:
    """The largest of the numbers', and the plot's."""
    pairs = [(frame[key][0], view.frame[key]) for key in case.numbers]
    known = [abs(shown / exact - 1) for shown, exact in pairs if exact and not np.isnan(shown)]
    figure = view.props[case.graph]["figure"]
    first = figure["data"][0]
    return max(known, default=0), field_error(frame, first) if "z" in first else curve_error(frame, figure)


def along_track(
    case: Case, slider_id: str, shares: Sequence[float] = SHARES
) -> tuple[float, list[tuple[float, float]]]:
    """Return the CPU seconds of the track with the fewest frames, and the errors at these shares of it."""
    page, slider, workspace = load_pages()[case.path], SLIDERS[slider_id], case.workspace()
    reach, values = slider.reach(workspace), slider.scale_in(workspace).values
    assert reach
    assert page.points
    start = time.process_time()
    track = solve_track(page, slider, workspace, spread(reach, page.points(workspace, slider)[0]))
    seconds = time.process_time() - start

    found = []
    steps = np.rint(np.interp(shares, [0, 1], reach)).astype(int).tolist()
    for step, frame in zip(steps, blended(track, steps), strict=True):
        try:
            view = page.view(slider.write(workspace, float(values[step])))
        except DesignError:  # A run so long that it goes to a job.
            continue
        if frame is None:
            found.append((np.nan, np.nan))
        else:
            # No case has units, so a time in seconds is the time that is shown.
            found.append(errors(case, {key.removesuffix(":s"): frame[key] for key in frame}, view))
    return seconds, found


def main(names: list[str]) -> None:
    print(f"{'':44}track   numbers: median  worst   plot: median  worst   not live")
    for name in names or CASES:
        case = CASES[name]
        load_pages()[case.path].view(case.workspace())  # It loads the tables.
        for slider in case.sliders:
            seconds, found = along_track(case, slider)
            numbers, plots = (f"{np.nanmedian(e):12.1%} {np.nanmax(e):6.1%}" for e in np.transpose(found))
            late = np.isnan(found).any(axis=1).sum()
            print(
                f"{name:24}{slider:18}{1e3 * seconds:5.0f} ms  {numbers}   {plots}   {late} of {len(found)}"
            )


if __name__ == "__main__":
    main(sys.argv[1:])
