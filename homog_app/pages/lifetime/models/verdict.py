"""Whether a filter's gradient helps, in plain words."""

from homog_core.physical.units import format_quantity

from ..timeline import REVERSED, UNIFORM, Entry, Timeline
from .base import Headline

# Masses that differ by less than this share are called the same.
SAME = 0.02
NOT_GRADED = "To see whether a gradient helps, open Grading at the foot of the panel, or add a layer."


def verdict(timeline: Timeline, held: Headline) -> tuple[str, str]:
    """Return the answer, and the sentences that support it. `held` is the headline of the mass held."""
    own, turned, even = timeline.own, timeline.find(REVERSED), timeline.find(UNIFORM)
    if turned is None:
        return "This filter is uniform.", NOT_GRADED
    backwards = _against(timeline, held, turned, "the same filter reversed")
    if even is None:
        return "No uniform filter of this depth and porosity removes as much.", backwards
    size = format_quantity(even.run.numbers["diameter"], "length", 2)
    uniform = _against(
        timeline, held, even, f"a uniform filter of the same clean efficiency, {size} throughout"
    )
    gain = own.run.numbers["gain"]
    if even.run.numbers["life"] is None:
        answer = "The gradient cannot be judged at these limits."
    elif gain is None or gain > 1 + SAME:
        answer = "The gradient helps."
        if turned.run.numbers["mass_held"] > (1 + SAME) * own.run.numbers["mass_held"]:
            answer = "The gradient helps, but it would help more the other way round."
    elif gain < 1 - SAME:
        answer = "The gradient does not help."
    else:
        answer = "The gradient makes little difference."
    return answer, f"{uniform} {backwards}"


def _against(timeline: Timeline, held: Headline, other: Entry, words: str) -> str:
    life = other.run.numbers["life"]
    if life is None:
        return f"No limit is ever reached by {words}."
    if life == 0:
        return f"A limit is passed from the start by {words}."
    ratio = timeline.own.run.numbers["mass_held"] / other.run.numbers["mass_held"]
    amount = held.text(timeline, other)
    if abs(ratio - 1) <= SAME:
        return f"It holds about as much as {words} ({amount})."
    if ratio < 1:
        return f"It holds {100 * (1 - ratio):.0f} % less than {words} ({amount})."
    return f"It holds {ratio:.3g} times as much as {words} ({amount})."
