"""Which values would work, and the messages that say so."""

import math
from collections.abc import Mapping

import numpy as np

from ..errors import DesignError
from ..types import Array
from .cells import CellFamily, Geometry, Given, Interval, Rule
from .profiles import Linear, Piecewise, Profile
from .quantities import ALL_SYMBOLS as SYMBOLS

PLACES, ENDS = np.linspace(0, 1, 4000), np.array([0.0, 1.0])
TINY = 1e-300


def attainable(
    cells: CellFamily, profiles: Mapping[str, Profile], name: str, part: str, fast_flow: bool = False
) -> Interval | None:
    """The open range of the "mid" or "gradient" of one Linear profile, with all else held.

    With `fast_flow`, it is the part of that range which the fast-flow tables cover.
    """
    line, other = profiles[name], next(key for key in profiles if key != name)
    assert isinstance(line, Linear)
    held = profiles[other]
    # Beside a uniform profile, a line is at its limits at its ends.
    x = ENDS if isinstance(held, Linear) and not held.gradient else PLACES
    values = held(x)
    if isinstance(held, Piecewise):
        x, values = np.r_[x, held.x, held.x], np.r_[values, held(held.x), held.before(held.x)]
    # One interval must serve the whole length, so it is that of the mid-point.
    low, high = (cells.fast_flow_bounds if fast_flow else cells.bounds)(name, other, values, line.mid)
    if np.any(low > high):
        return None
    with np.errstate(all="ignore"):
        if part == "mid":
            low, high = np.array([low, high]) - line.gradient * (x - 0.5)
        else:
            slopes = (np.array([low, high]) - line.mid) / (x - 0.5)
            low, high = np.where(x < 0.5, slopes[::-1], slopes)
    return (float(low.max()), float(high.min())) if low.max() < high.min() else None


def describe(interval: Interval) -> str:
    """Short numbers that lie strictly inside."""
    low, high = interval
    low, high = max(low, -1 / TINY), high if high < 1 / TINY else math.inf
    if math.isinf(high):
        return f"above {_inside(low, 1, max(abs(low), 1e-9))}" if low else "above 0"
    least, most = _inside(low, 1, high - low), _inside(high, -1, high - low)
    return f"within ±{most}" if least == f"-{most}" else f"between {least} and {most}"


def _inside(end: float, towards: int, width: float) -> str:
    end = end if abs(end) > TINY else 0.0
    unit = 10.0 ** (math.floor(math.log10(max(min(width, abs(end) or width), TINY))) - 2)
    return f"{towards * math.ceil(towards * end / unit + 1e-3) * unit:.12g}"


def _statement(rule: Rule, geometry: Geometry, index: int, verb: str) -> str:
    cell = Geometry(*(field[..., index] for field in geometry))
    value = float(cell.of(rule.quantity))
    with np.errstate(all="ignore"):
        limit = rule.limit(cell) if callable(rule.limit) else rule.limit
    # Four digits, unless they would hide that the limit is passed.
    hidden = f"{value:.4g}" in limit.split() and float(f"{value:.4g}") != value
    return f"{SYMBOLS[rule.quantity]} {verb} {value:.{15 if hidden else 4}g}, and {limit}."


def _suspects(given: Mapping[str, object], rule: Rule) -> list[str]:
    return sorted(given, key=lambda name: name != rule.quantity)


def _advice_at(cells: CellFamily, given: Given, rule: Rule, index: int) -> str:
    first, second = _suspects(given, rule)
    for name, other in (first, second), (second, first):
        low, high = cells.bounds(name, other, given[other][index], given[name][index])
        if low < high:
            held = f"{SYMBOLS[other]} = {given[other][index]:.4g}"
            return f"At {held}, keep {SYMBOLS[name]} {describe((float(low), float(high)))}."
    return "Keep " + ", and ".join(f"{SYMBOLS[name]} {describe(cells.ranges[name])}" for name in given) + "."


def cell_error(cells: CellFamily, given: Given, rule: Rule, shape: tuple[int, ...]) -> DesignError:
    """For flat arrays of separate cells, which the user gave in `shape`."""
    geometry = cells.geometry(given)
    index = int(rule.broken(geometry).argmax())
    where = f" at index {', '.join(map(str, np.unravel_index(index, shape)))}" if shape else ""
    advice = _advice_at(cells, given, rule, index)
    message = f"{rule.fault}{where}: {_statement(rule, geometry, index, 'is')} {advice}"
    return DesignError(message, _suspects(given, rule)[0])


def medium_error(
    cells: CellFamily, profiles: Mapping[str, Profile], rule: Rule, x: Array, given: Given
) -> DesignError:
    """For profiles whose values `given`, at the places `x`, break `rule`."""
    # More places, so that each stretch at fault has a good neighbour close by.
    x = np.r_[x, PLACES]
    order = np.argsort(x, kind="stable")
    x = x[order]
    given = {name: np.r_[given[name], profile(PLACES)][order] for name, profile in profiles.items()}
    geometry = cells.geometry(given)
    broken = rule.broken(geometry)
    first = int(broken.argmax())
    last = first + int(np.argmin(np.r_[broken[first:], False])) - 1
    values = geometry.of(rule.quantity)[first : last + 1]
    badness = rule.worst * values if rule.gap is None else -geometry.gaps[rule.gap, first : last + 1]
    worst = first + int(badness.argmax())

    start = _crossing(cells, profiles, rule, x[first], x[first - 1]) if first else 0.0
    end = _crossing(cells, profiles, rule, x[last], x[last + 1]) if last + 1 < len(x) else 1.0
    extreme = values[worst - first] * rule.worst >= (values * rule.worst).max()
    verb = "is" if np.all(values == values[0]) or not extreme else "reaches" if rule.worst > 0 else "falls to"
    # A graded quantity is the likelier cause.
    suspects = sorted(_suspects(given, rule), key=lambda name: np.all(given[name] == given[name][0]))
    advice = linear_advice(cells, profiles, suspects) or _advice_at(cells, given, rule, worst)
    message = f"{rule.fault} {stretch(start, end)}: {_statement(rule, geometry, worst, verb)} {advice}"
    return DesignError(message, suspects[0])


def _crossing(
    cells: CellFamily, profiles: Mapping[str, Profile], rule: Rule, bad: float, good: float
) -> float:
    for _ in range(30):
        middle = np.array([(bad + good) / 2])
        if rule.broken(cells.geometry({name: profile(middle) for name, profile in profiles.items()}))[0]:
            bad = middle[0]
        else:
            good = middle[0]
    return float(bad)


def stretch(start: float, end: float) -> str:
    """Such as "for x < 0.12"."""
    if end - start < 1e-9:
        return f"at x = {round(end, 9):.6g}"
    digits = max(2, 1 - math.floor(math.log10(end - start)))
    low, high = (f"{round(x, digits):.10g}" for x in (start, end))
    if start == 0:
        return "all along the filter" if end == 1 else f"for x < {high}"
    return f"for x > {low}" if end == 1 else f"for {low} < x < {high}"


def linear_advice(cells: CellFamily, profiles: Mapping[str, Profile], names: list[str]) -> str:
    """Up to two single changes, each of which would mend the whole filter."""
    options = []
    for name in names:
        if isinstance(line := profiles[name], Linear):
            for part in ("gradient", "mid") if line.gradient else ("mid",):
                if interval := attainable(cells, profiles, name, part):
                    subject = f"the {part.replace('mid', 'mid-point')} of " if line.gradient else ""
                    options.append(f"{subject}{SYMBOLS[name]} {describe(interval)}")
    return f"Keep {', or '.join(options[:2])}." if options else ""
