"""`LatticeSpace`: the lattices that the optimiser may choose from, as points of a unit box."""

import reprlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import DesignError, number, number_between
from ...medium.lattices import Lattice
from ...medium.medium import Medium
from ...medium.profiles import Linear, Piecewise
from ...types import Array, Mask
from .problem import Space

Range = tuple[float, float]
MAX_KNOTS = 20
MIN_SIZE, MAX_SPACING = 1e-4, 1e4
# Gaps are kept this far open even at min_gap = 0: closing one blocks the filter, or puts a kink in K.
MIN_GAP = 1e-6
ROUNDING = 1e-13
ZOOM = np.linspace(-1, 1, 17)


@dataclass(frozen=True)
class LatticeSpace(Space):
    """A point holds log R at each knot, then log a, leaving out either if it is fixed or follows."""

    lattice: Lattice
    R: Range
    a: Range
    min_gap: float
    phi: float | None
    growing: bool
    min_throat: float = MIN_GAP  # the floor of the gaps that the flow must pass, whatever `min_gap` is

    @cached_property
    def x(self) -> Array:
        """The knots' places."""
        return np.linspace(0, 1, max(self.knots, 2))

    @cached_property
    def _box(self) -> Array:
        """[R or a; least or most]"""
        R = np.array([self.R[0], max(self.R[0], min(self.R[1], (1 - max(self.min_gap, MIN_GAP)) / 2))])
        if self.phi is None:
            return np.array([R, self.a])
        return np.array([np.clip(self.lattice.radius((1 - self.phi) * np.array(self.a)), *R), [1.0, 1.0]])

    @cached_property
    def _free(self) -> Mask:
        return self._box[:, 1] > self._box[:, 0]

    @property
    def counts(self) -> list[int]:
        """Each of R and a that is free has a value at each knot."""
        return [self.knots] * int(self._free.sum())

    def at_knots(self, points: Array) -> Array:
        """[R or a; point; knot]. A uniform filter has its value at both ends."""
        shares = np.zeros((2, len(points), self.knots))
        shares[self._free] = points.reshape(len(points), self._free.sum(), self.knots).transpose(1, 0, 2)
        low, high = self._box.T[..., None, None]
        values = low * (high / low) ** shares
        return np.repeat(values, 2, axis=-1) if self.knots == 1 else values

    def along(self, points: Array, x: Array) -> tuple[Array, Array]:
        """R and a as [point; place]."""
        hats = np.maximum(1 - np.abs(x - self.x[:, None]) / self.x[1], 0)
        R, a = self.at_knots(points) @ hats
        return R, self._spacing(R, a)

    def _spacing(self, R: Array, a: Array) -> Array:
        return a if self.phi is None else self.lattice.volume(R) / (1 - self.phi)

    def in_order(self, point: Array) -> Array:
        """Inside the box, and with radii that grow if they must."""
        point = np.clip(point, 0, 1)
        if self.growing and self._free[0]:
            point[: self.knots] = np.maximum.accumulate(point[: self.knots])
        return point

    def gaps(self, points: Array) -> Array:
        """[kind of gap; point; place]: at the knots, and the narrowest within a piece where it can dip."""
        R, a = self.at_knots(points)
        gaps = self._gaps(R, a)[..., : self.knots]
        if self.knots == 1 or not self.lattice.has_diagonals:
            return gaps
        # Each gap is convex along a piece, so zooming in on the least sample finds its minimum.
        centre, reach = np.full((len(gaps), *R[:, 1:].shape, 1), 0.5), 0.5
        for _ in range(5):
            t = np.clip(centre + reach * ZOOM, 0, 1)
            samples = self._gaps(*(v[:, :-1, None] + t * np.diff(v)[..., None] for v in (R, a)))
            own = samples[np.arange(len(gaps)), np.arange(len(gaps))]
            centre, reach = np.take_along_axis(t, own.argmin(axis=-1)[..., None], -1), reach / 8
        return np.concatenate([gaps, own.min(axis=-1)], axis=-1)

    def _gaps(self, R: Array, a: Array) -> Array:
        return self.lattice.gaps(R.ravel(), self._spacing(R, a).ravel()).reshape(-1, *R.shape)

    @cached_property
    def floors(self) -> Array:
        """The least of each gap. Obstacles may touch along the flow if the ranges leave no choice."""
        widest = self.lattice.gaps(np.array(self.R[:1]), np.array(self.a[1:]))[:, 0]
        return np.maximum(
            self.min_gap, np.where(self.lattice.blocking, self.min_throat, np.clip(widest, 0, MIN_GAP))
        )

    def slack(self, points: Array) -> Array:
        """[point; rule]: none is negative if the point keeps the rules that the box does not."""
        spare = (self.gaps(points) - self.floors[:, None, None]).transpose(1, 0, 2).reshape(len(points), -1)
        if self.growing and self._free[0]:
            return np.hstack([spare, np.diff(points[:, : self.knots])])
        return spare

    def allows(self, point: Array) -> bool:
        """Whether the point keeps every geometric limit."""
        return bool(self.slack(point[None]).min() >= -ROUNDING * self.floors.all())

    def safe_point(self) -> Array:
        """The point of the uniform filter whose narrowest gap has the most to spare."""
        uniform = self.on(1)
        if uniform.size != 1:
            # No gap narrows as R falls or a grows.
            return np.repeat(np.array([0.0, 1.0])[: uniform.size], self.knots)
        centre, reach = 0.5, 0.5
        for _ in range(6):
            points = np.clip(centre + reach * np.linspace(-1, 1, 513), 0, 1)[:, None]
            centre, reach = float(points[uniform.slack(points).min(axis=1).argmax(), 0]), reach / 256
        return np.full(self.knots, centre)

    def medium(self, point: Array) -> Medium:
        """The filter that a point stands for."""

        def profile(values: Array, limits: Array) -> Linear | Piecewise:
            values = np.clip(values, *limits)
            return Linear(values[0]) if np.all(values == values[0]) else Piecewise(self.x, values)

        R, a = map(profile, self.at_knots(point[None])[:, 0], self._box)
        other: dict[str, Any] = {"a": a} if self.phi is None else {"phi": self.phi}
        return Medium(R=R, lattice=self.lattice.name, depth=self.lattice.depth, **other)

    def binding(self, point: Array) -> list[str]:
        """The names of the limits that the point stands against."""
        R, a = self.along(point[None], self.x)
        near = {
            "R": self.R[0] < self.R[1] and np.isclose(R[..., None], self.R, 1e-5, 0).any(),
            "a": self.a[0] < self.a[1] and np.isclose(a[..., None], self.a, 1e-5, 0).any(),
            "min_gap": self.gaps(point[None]).min() < self.min_gap + 2 * MIN_GAP,
            "growing": self.growing and self.knots > 1 and np.diff(R).min() < 1e-7,
        }
        return [name for name, binds in near.items() if binds]

    def describe(self) -> list[str]:
        """Each geometric limit, in words."""
        ranges = [
            f"{name} = {low:g}" if low == high else f"R in [{low:g}, {high:g}]".replace("R", name)
            for name, (low, high) in (("R", self.R), ("a", self.a))
        ]
        extras = [
            f"φ = {self.phi:g}" if self.phi else "",
            f"a gap of at least {self.min_gap:g}" if self.min_gap else "",
            "radii that only grow" if self.growing else "",
        ]
        return [*ranges, *filter(None, extras)]


def checked_range(name: str, value: Any, most: float) -> Range:
    """A number fixes the quantity."""
    pair = list(value) if isinstance(value, list | tuple) or np.ndim(value) == 1 else [value, value]
    if len(pair) != 2:
        raise DesignError(f"{name} must be a number or (least, most), not {reprlib.repr(value)}.", name)
    low, high = (number(name, end) for end in pair)
    if low > high:
        raise DesignError(f"The range of {name} runs backwards: give ({high:g}, {low:g}).", name)
    return number_between(name, low, MIN_SIZE, most), number_between(name, high, MIN_SIZE, most)
