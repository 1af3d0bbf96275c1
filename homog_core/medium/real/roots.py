"""One unknown from one equation, without SciPy, which a loading run must not need."""

from collections.abc import Callable


def false_position(
    miss: Callable[[float], float], first: tuple[float, float], second: tuple[float, float]
) -> float:
    """Where `miss` is within 1e-10 of 0, by the Illinois method.

    `first` and `second` are each a place and the miss there, and the two misses have opposite signs.
    """
    (far, far_miss), (near, near_miss) = first, second
    for _ in range(100):
        if abs(near_miss) < 1e-10 or far == near:
            break
        trial = near - near_miss * (near - far) / (near_miss - far_miss)
        trial_miss = miss(trial)
        if trial_miss * near_miss > 0:
            far_miss /= 2
        else:
            far, far_miss = near, near_miss
        near, near_miss = trial, trial_miss
    return near


def root_within(miss: Callable[[float], float], start: float, low: float, high: float) -> float | None:
    """A root from `low` to `high`, sought outwards from `start`. None if the sign never changes."""
    origin = start, miss(start)
    if origin[1] == 0:
        return start
    for reach in 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1:
        for end in high, low:
            place = start + reach * (end - start)
            found = place, miss(place)
            if found[1] * origin[1] <= 0:
                return false_position(miss, origin, found)
    return None
