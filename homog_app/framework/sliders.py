"""A slider: its scale, and what it reads and sets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from homog_core.errors import DesignError, number_between
from homog_core.types import Array

from .workspace import Workspace

Interval = tuple[float, float]
Reach = Callable[[Workspace], Interval | None]


def _anywhere(workspace: Workspace) -> Interval:
    return -np.inf, np.inf


class Scale(NamedTuple):
    """Step i of the track is at position `first + i * step`, and stands for `values[i]`."""

    values: Array
    first: float = 0
    step: float = 1
    logarithmic: bool = False

    @classmethod
    def even(cls, low: float, high: float, step: float) -> "Scale":
        """Equal steps from `low` to `high`."""
        return cls(np.linspace(low, high, round((high - low) / step) + 1).round(12) + 0.0, low, step)

    @classmethod
    def through(cls, values: Array) -> "Scale":
        """Uneven steps, at numbers that a person would type."""
        return cls(np.unique([float(f"{value:.3g}") for value in values]))

    @classmethod
    @cache
    def decades(cls, low: int, high: int, *, zero: bool = False) -> "Scale":
        """Equal ratios from 10**low to 10**high, after a first step at 0 if `zero`."""
        values = np.logspace(low, high, 600 + 1)
        return cls.through(np.r_[0, values] if zero else values)._replace(logarithmic=True)

    def nearest(self, value: float) -> int:
        """The index of the step nearest to `value`."""
        return int(np.abs(self.values - np.clip(value, *self.values[[0, -1]])).argmin())

    def position(self, index: int) -> float:
        """Where the thumb stands at this step."""
        return round(self.first + index * self.step, 12)


@dataclass(frozen=True)
class Slider:
    """One number of the workspace, with its words, its track and how to read and set it."""

    id: str
    name: str
    symbol: str
    help: str
    scale: Scale
    read: Callable[[Workspace], float | None]  # None when it does not apply
    write: Callable[[Workspace, float], Workspace]
    attainable: Reach = _anywhere
    quantity: str | None = None  # A DesignError about this quantity shows here.
    # For a track whose range depends on the design: a scale of as many steps, to use in place of `scale`.
    rescale: Callable[[Workspace], Scale] | None = None
    # For a box that takes more than a plain number: the value of what was typed.
    parse: Callable[[Workspace, object], float] | None = None
    # For a number that follows from others: given the workspace before and after, which of those it replaced.
    replaced: Callable[[Workspace, Workspace], list[str]] | None = None

    def __post_init__(self) -> None:
        SLIDERS[self.id] = self

    def manifest(self) -> dict[str, Any]:
        """What the browser needs to know of the track."""
        return self.scale._asdict() | {"values": self.scale.values.tolist()}

    def checked(self, workspace: Workspace, limits: Interval | None = None) -> float:
        """Its value, which must lie within `limits`, or else on the track. A fault shows at this slider."""
        low, high = limits or self.scale.values[[0, -1]]
        try:
            return number_between(f"{self.name} {self.symbol}".strip(), self.read(workspace), low, high)
        except DesignError as error:
            raise DesignError(str(error), self.quantity) from None

    def scale_in(self, workspace: Workspace) -> Scale:
        """The scale of its track in this workspace."""
        return self.rescale(workspace) if self.rescale else self.scale

    def reach(self, workspace: Workspace) -> tuple[int, int] | None:
        """The first and last attainable steps."""
        low, high = self.attainable(workspace) or (0, 0)
        values = self.scale_in(workspace).values
        inside = np.flatnonzero((values > low + 1e-9) & (values < high - 1e-9))
        return (int(inside[0]), int(inside[-1])) if inside.size else None


SLIDERS: dict[str, Slider] = {}


def option_slider(
    id: str,
    name: str,
    symbol: str,
    help: str,
    scale: Scale,
    default: float,
    attainable: Reach = _anywhere,
) -> Slider:
    """A slider for a setting of one page. Its value is kept in the address, under its id."""
    return Slider(
        id,
        name,
        symbol,
        help,
        scale,
        read=lambda workspace: workspace.number(id, default, name),
        write=lambda workspace, value: workspace.with_options(**{id: value}),
        attainable=attainable,
        quantity=id,
    )
