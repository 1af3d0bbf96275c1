"""Extra frames for a track, where a number bends too sharply for its frames to be blended."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from homog_core.types import Array, Indices

from .frames import Frame

# The distance between the chord and the curve of a number's logarithm that earns an interval a frame.
MAX_BOW = 0.03
ROUNDS, FRAMES_A_ROUND = 4, 2

Frames = Sequence[Frame | None]


def refined(
    solve: Callable[[Indices], Frames], steps: Indices, keys: Collection[str]
) -> tuple[Indices, Frames]:
    """Solve at `steps`, and then halve the intervals in which the numbers under `keys` bend most."""
    frames = dict(zip(steps.tolist(), solve(steps), strict=True))
    for _ in range(ROUNDS):
        bows = np.zeros(len(steps) - 1)
        for key in keys:
            values = np.array([(frames[step] or {}).get(key, np.nan) for step in steps], float)
            bows = np.fmax(bows, _bows(steps, values))
        bows[np.diff(steps) == 1] = 0
        worst = np.argsort(-bows)[:FRAMES_A_ROUND]
        worst = worst[bows[worst] > MAX_BOW]
        if not worst.size:
            break
        middles = (steps[worst] + steps[worst + 1]) // 2
        frames.update(zip(middles.tolist(), solve(middles), strict=True))
        steps = np.union1d(steps, middles)
    return steps, [frames[step] for step in steps]


def _bows(steps: Indices, values: Array) -> Array:
    """Estimate how far ln(value) is from its chord in the middle of each interval. NaN is unknown."""
    widths = np.diff(steps)
    slopes = np.diff(np.log(np.where(values > 0, values, np.nan))) / widths
    curvatures = np.full(len(steps), np.nan)
    curvatures[1:-1] = 2 * np.abs(np.diff(slopes)) / (widths[:-1] + widths[1:])
    return np.fmax(curvatures[:-1], curvatures[1:]) * widths**2 / 8
