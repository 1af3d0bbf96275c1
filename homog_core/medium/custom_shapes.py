"""Cells of custom obstacles, each scaled by λ about its own centroid."""

import hashlib
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from ..cell.cache_key import cache_key
from ..errors import DesignError
from ..geometry.shapes import Shape
from ..tables.contacts import MAX_SPACING, MIN_SPACING, Contacts
from ..tables.custom import CustomTable, build_custom_table
from ..tables.merged import Overlap, Share
from ..tables.on_demand import cached_table, find_cached
from ..types import Array, Indices, Mask, Progress
from .cells import VANISHING, CellFamily, Geometry, Given, Interval, Properties, Rule
from .regions import nearest_run, points_between
from .source import Coefficients

# Raise it when what a cached table holds changes.
VERSION = 2


class Region(NamedTuple):
    """The cells that a family is held to."""

    a: Interval
    scale: Interval  # as a share of that at which the obstacles touch


POSSIBLE = Region((MIN_SPACING, MAX_SPACING), (1e-3, 0.999))
# One table of this region serves every filter in it, as sliders need.
USUAL = Region((0.2, 5.0), (0.05, 0.98))


@dataclass(frozen=True, eq=False, repr=False)
class CustomProperties(Properties):
    """R is the radius of one circle with the obstacles' area."""

    scale: Array


class CustomCells(CellFamily):
    """The cells of one set of obstacles, with K and D from a table that is built on demand."""

    size, blocking = "scale", np.zeros(4, bool)
    obstacles: tuple[Shape, ...]

    def __init__(self, obstacles: tuple[Shape, ...]) -> None:
        self._area, self._perimeter = np.sum([(shape.area, shape.perimeter) for shape in obstacles], axis=0)
        self._key = cache_key(f"shapes-{VERSION}", [shape.stored() for shape in obstacles])
        self.obstacles, self.contacts = obstacles, Contacts(obstacles, f"{self._key} contacts")
        self._region = POSSIBLE
        self._table: CustomTable | None = None
        self._stored = b""
        self._held: dict[str, Any] = {}  # shared by the copies
        most = float(self.largest(np.geomspace(*POSSIBLE.a, 201)).max())
        self.ranges = {"phi": (0.0, 1.0), "scale": (0.0, most), "a": POSSIBLE.a}
        self.rules = [
            *VANISHING,
            Rule("The obstacles vanish", "scale", -1, "must be above 0", lambda g: g.size <= 0, own=True),
            Rule("The cell is too short", "a", -1, f"the least is {MIN_SPACING:g}", lambda g: g.gaps[2] < 0),
            Rule("The cell is too long", "a", 1, f"the most is {MAX_SPACING:g}", lambda g: g.gaps[3] < 0),
            Rule(
                "Obstacles touch",
                "scale",
                1,
                lambda g: f"the most is {g.size * (1 + g.gaps[0]):.4g}",
                lambda g: ~(g.gaps[0] >= 0),
                gap=0,
            ),
            Rule(
                "The obstacles are too small to mesh",
                "scale",
                -1,
                lambda g: f"the least is {g.size / (1 + g.gaps[1]):.4g}",
                lambda g: g.gaps[1] < 0,
                gap=1,
            ),
        ]

    def usual(self) -> Self:
        narrowed = copy(self)
        narrowed._region = USUAL
        return narrowed

    def largest(self, a: Array) -> Array:
        return self._region.scale[1] * self.contacts.largest(a)

    def _scales(self, a: Array) -> Array:
        """The least and the most."""
        least, most = np.outer(self._region.scale, self.contacts.largest(a))
        # Where merged obstacles part, K and D change too sharply for a table of a whole region.
        if self._region is USUAL and self.contacts.merges:
            least = np.maximum(least, 1.02 * self.contacts.parting(a))
        return np.array([least, most])

    def _solid(self, scale: Array, a: Array) -> Array:
        """The obstacles' area at scale 1."""
        if not self.contacts.merges:
            return self._area + 0 * a
        overlap = self._held.get("overlap") or self._held.setdefault("overlap", Overlap(self.contacts))
        measured = cached_table(f"{self._key} overlap", overlap.measure)
        share: Share = self._held.get("share") or self._held.setdefault("share", Share(overlap, measured))
        return self._area * share(scale, a)

    def resolve(self, given: Given) -> Geometry:
        if "phi" not in given:
            scale, a = given["scale"], given["a"]
            phi = 1 - self._solid(scale, a) * scale**2 / a
        else:
            phi, solid = given["phi"], np.full_like(given["phi"], self._area)
            # The area depends only weakly on the scale and on a, and only if obstacles merge.
            for _ in range(100):
                a = given["a"] if "a" in given else solid * given["scale"] ** 2 / (1 - phi)
                scale = given["scale"] if "scale" in given else np.sqrt((1 - phi) * a / solid)
                solid, before = self._solid(scale, a), solid
                if not (np.abs(solid - before) > 1e-12 * before).any():
                    break
        (least, most), (shortest, longest) = self._scales(a), self._region.a
        return Geometry(phi, scale, a, np.array([most / scale, scale / least, a / shortest, longest / a]) - 1)

    def bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        distinct, index = np.unique(values, return_inverse=True)
        # A little inside, because the edge is interpolated.
        a = distinct if other == "a" else np.geomspace(*self._region.a, 201)
        scales = self._scales(a) * [[1 + 2e-4], [1 - 2e-4]]
        with np.errstate(all="ignore"):
            solids = np.array([self._solid(scale, a) * scale**2 / a for scale in scales])
            if other == "a":
                possible = (a >= self._region.a[0]) & (a <= self._region.a[1]) & (scales[0] < scales[1])
                ends = scales if name == "scale" else 1 - solids
            else:
                if near is not None and name != "a":
                    near = self.resolve({other: distinct, name: np.full_like(distinct, near)}).a
                band, held = (scales, distinct) if other == "scale" else (solids, 1 - distinct)
                possible, *spacings = nearest_run(a, band, held, 1.0 if near is None else near)
                ends = np.array([self.resolve({other: distinct, "a": end}).of(name) for end in spacings])
        low, high = np.where(possible, np.sort(ends, axis=0), [[np.inf], [-np.inf]])
        return low[index], high[index]

    def tightest(self, start: Given, end: Given) -> tuple[Indices, Array]:
        """Places close enough together to check the pieces by, and to tabulate them by."""
        first, second = (np.log(self.geometry(cells)[1:3]) for cells in (start, end))
        return points_between(np.nan_to_num(np.abs(second - first).sum(axis=0), posinf=0))

    def is_usual(self, given: Given) -> Mask:
        """Which cells lie in the `USUAL` region."""
        return self.usual().geometry(given).gaps.min(axis=0) >= 0

    def tabulated(self, given: Given, progress: Progress | None = None) -> Self:
        key = f"{self._key} usual"
        if not (self.is_usual(given).all() and (stored := find_cached(key)) is not None):
            _, scale, a, _ = self.resolve(given)
            key = f"{self._key} {hashlib.sha256(np.array([scale, a]).tobytes()).hexdigest()}"
            stored = cached_table(
                key, lambda: build_custom_table(self.obstacles, self.contacts, scale, a, progress)
            )
        return self.with_table(stored.tobytes())

    def has_usual(self) -> bool:
        """Whether the table of the `USUAL` region is cached."""
        return find_cached(f"{self._key} usual") is not None

    def tabulate_usual(self, progress: Progress | None = None) -> None:
        """Build and cache the table of the `USUAL` region."""

        def build() -> Array:
            a = np.geomspace(*USUAL.a, 121)
            a = a[np.less(*self.usual()._scales(a))]
            if not a.size:
                return np.zeros(1)
            # Even in the logarithm of the gap, and so of the scale where that is small.
            widest, narrowest = np.log(self.contacts.largest(a) / self.usual()._scales(a) - 1)
            odds = np.linspace(widest, narrowest, 121)
            scale = self.contacts.largest(a) / (1 + np.exp(odds))
            return build_custom_table(self.obstacles, self.contacts, scale.ravel(), np.tile(a, 121), progress)

        cached_table(f"{self._key} usual", build)

    def look_up(self, geometry: Geometry) -> Properties:
        if self._table is None:
            raise DesignError("These obstacles must be tabulated first.", "obstacles")
        phi, scale, a, _ = geometry
        K11, K22, D11, D22, K12, D12, wet = self._table(scale, a)
        R, F = np.sqrt((1 - phi) * a / np.pi), wet * self._perimeter * scale / (a * phi)
        return CustomProperties(phi, R, a, K11, K22, D11, D22, F, K12, D12, scale)

    def at_rest(self, geometry: Geometry, wall_rate: Array | float) -> Coefficients:
        cell = self.look_up(geometry)
        surface = cell.phi * cell.F
        return Coefficients(cell.phi, cell.K11, cell.phi * cell.D11, surface, wall_rate * surface)

    def in_flow(self, scale: Array, a: Array, cell_peclet: Array | float) -> NoReturn:
        raise DesignError(
            "The fast-flow model is tabulated for lattices of circles only, not for custom shapes. "
            "Use the paper's model (epsilon = 0), or circles.",
            "epsilon",
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """The table goes along, so that another process need not solve its cells again."""
        return _restored, (self.obstacles, self._region is USUAL, self._stored)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def with_table(self, stored: bytes) -> Self:
        """The family, reading K and D from this table."""
        ready = copy(self)
        ready._stored, ready._table = stored, _table(self.contacts, stored)
        return ready


def _restored(obstacles: tuple[Shape, ...], usual: bool, stored: bytes) -> CustomCells:
    cells = custom_cells(obstacles).usual() if usual else custom_cells(obstacles)
    return cells.with_table(stored) if stored else cells


@lru_cache(32)
def _table(contacts: Contacts, stored: bytes) -> CustomTable:
    return CustomTable(contacts, np.frombuffer(stored))


custom_cells = lru_cache(64)(CustomCells)
