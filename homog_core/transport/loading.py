"""Marches a filter through the mass that is fed to it, whatever its `DepositLaw`. It needs only NumPy.

The particles cross the filter far faster than it fills, so at each moment the flow is steady: a store passes
exp(−attenuation) of what reaches it, and keeps the rest. That conserves mass exactly.

A filter has about 96 slices, and at least 24 in each layer, which crowd towards the layer's face. An aerosol
with a spread of 2 has 16 classes of size. The last step is cut to end on the limit, so the life varies
smoothly with the design. A cake's start is known to half a step.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..medium.real.deposit import DepositLaw
from ..medium.real.roots import false_position
from ..types import Array

# In one step, the pattern of deposition may change by about this much, and the run may go this much of the
# way to its limit.
PATTERN_CHANGE, PROGRESS = 0.06, 0.06
# A sharp front changes the pattern without end. It cannot hold a step below this share of the mass fed.
SHORTEST_STEP = 0.02
MOST_GROWTH = 3.0
# A filter is saturated once it catches less than this share of what it did when clean.
SATURATED = 1e-7


class State(NamedTuple):
    """A filter after `fed` kg/m². `held` and `attenuation` have a row for each size, as in `DepositLaw`."""

    fed: float
    held: Array
    attenuation: Array


def catch(attenuation: Array, shares: Array) -> Array:
    """The share of the feed's mass that each store catches, of each size."""
    before = np.cumsum(attenuation, axis=1) - attenuation
    return shares[:, None] * np.exp(-np.minimum(before, 100)) * -np.expm1(-attenuation)


def march(
    law: DepositLaw, shares: Array, progress: Callable[[State], float], refinement: float = 1.0
) -> list[State]:
    """Feed sizes that have these `shares` of the mass, until `progress` is 1 or the filter is full.

    `progress` is 0 for the clean filter. Steps are Heun's, of second order, and `refinement` divides them.
    No step is ever rejected, and each follows smoothly from the last, so the end moves continuously with
    the filter.
    """
    state = State(0.0, np.zeros_like(law.clean), law.clean)
    states, caught, done = [state], catch(law.clean, shares), 0.0
    by_store = caught.sum(axis=0)
    clean_efficiency = by_store.sum()
    pattern = np.sqrt(by_store / clean_efficiency)
    # The first step is a probe, far too short to fill anything, that finds how fast things change.
    step, most_growth = 1e-8 / (by_store / law.capacity).max(), 1e5
    while True:
        following = _advance(law, shares, state, caught, step)
        now_done = progress(following)
        if now_done >= 1:
            break
        state, caught = following, catch(following.attenuation, shares)
        states.append(state)
        by_store = caught.sum(axis=0)
        if by_store.sum() < SATURATED * clean_efficiency:
            return states
        # Hellinger's distance feels a change in a thin slice that as yet catches little.
        now_pattern = np.sqrt(by_store / clean_efficiency)
        change = float(np.linalg.norm(now_pattern - pattern)) / max(
            float(np.linalg.norm(now_pattern)), 1e-300
        )
        by_pattern = min(change / PATTERN_CHANGE, step / (SHORTEST_STEP * state.fed))
        by_progress = (now_done - done) / PROGRESS
        step /= math.hypot(refinement * by_pattern, refinement * by_progress, 1 / most_growth)
        pattern, done, most_growth = now_pattern, now_done, MOST_GROWTH

    def overshoot(step: float) -> float:
        return progress(_advance(law, shares, state, caught, step)) - 1

    # The last step is shortened, so that it ends on the limit.
    step = false_position(overshoot, (0.0, done - 1), (step, now_done - 1))
    return [*states, _advance(law, shares, state, caught, step)]


def _advance(law: DepositLaw, shares: Array, state: State, caught: Array, step: float) -> State:
    """One step. It averages the attenuation and not the catch, so a store that fills on the way does fill."""
    predicted = law.attenuation(law.overflow(state.held + step * caught))
    held = law.overflow(state.held + step * catch((state.attenuation + predicted) / 2, shares))
    return State(state.fed + step, held, law.attenuation(held))
