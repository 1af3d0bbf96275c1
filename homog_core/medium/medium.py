"""`Medium`: a filter's geometry along its whole length, checked once and for all."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, number_array
from ..geometry.shapes import Shape
from ..types import Array, Mask, Progress
from .advice import linear_advice, medium_error, stretch
from .cells import Geometry, Given, Properties
from .circles import clearly_apart
from .families import cells_of
from .profiles import Function, Piecewise, Profile, ProfileLike, as_profile
from .quantities import chosen

# A function is checked at every 1/16,384 of the length, and again wherever a solver reads it.
SAMPLES = np.linspace(0, 1, 2**14 + 1)
ENDS = np.array([0.0, 1.0])


class Medium:
    """Circles on a lattice, graded by any two of φ, R and a; or `obstacles`, by two of φ, scale and a.

    Each is a number, `Linear`, `Piecewise` or a function of x. An impossible medium is a `DesignError`.
    Custom obstacles are tabulated here, unless they are in the cache, and `progress` counts the cell solves.
    """

    def __init__(
        self,
        *,
        phi: ProfileLike | None = None,
        R: ProfileLike | None = None,
        a: ProfileLike | None = None,
        lattice: str = "rectangular",
        scale: ProfileLike | None = None,
        obstacles: Sequence[Shape] | None = None,
        progress: Progress | None = None,
    ) -> None:
        pair = chosen(phi, R, scale, a, obstacles is not None)
        self._lattice, self._cells = lattice, cells_of(lattice, obstacles)
        self._profiles = {name: as_profile(name, value) for name, value in pair.items()}
        self._sampled, self._closed = False, ENDS[:0]
        self._breaks: Array | None = None
        if obstacles is None and clearly_apart(self._profiles):
            return
        tables = [profile.x for profile in self._profiles.values() if isinstance(profile, Piecewise)]
        knots = np.unique(np.concatenate(tables)) if tables else ENDS
        self._sampled = any(isinstance(profile, Function) for profile in self._profiles.values())

        x, given = self._critical_values(np.union1d(knots, SAMPLES) if self._sampled else knots)
        self._closed = x[self._shut(self._checked(x, given))]
        self._cells = self._cells.tabulated(given, progress)

        # A step gets a piece of its own, a few floats wide.
        steps = [table[1:][np.diff(table) == 0] * (1 - 1e-15) for table in tables]
        features = [_features(p(SAMPLES)) for p in self._profiles.values() if isinstance(p, Function)]
        self._breaks = np.unique(np.concatenate([knots, *steps, *features])) if steps or features else None

    @property
    def lattice(self) -> str:
        return self._lattice

    @property
    def obstacles(self) -> tuple[Shape, ...] | None:
        """The custom shapes, or None for circles."""
        return self._cells.obstacles

    @property
    def profiles(self) -> Mapping[str, Profile]:
        """The two profiles that were given, by name. A number has become a `Linear`."""
        return MappingProxyType(self._profiles)

    def __repr__(self) -> str:
        profiles = ", ".join(f"{name}={profile!r}" for name, profile in self._profiles.items())
        kind = f"obstacles={list(self.obstacles)!r}" if self.obstacles else f"lattice={self.lattice!r}"
        return f"Medium({profiles}, {kind})"

    def properties(self, x: ArrayLike) -> Properties:
        """As `homog_core.properties`, at places along the filter."""
        places = number_array("x", x)
        if (outside := (places < 0) | (places > 1)).any():
            raise DesignError(f"x is {places[outside].flat[0]:g}, and must be between 0 and 1.", "x")
        return self._cells.look_up(self._geometry(places.ravel()))._reshaped(places.shape)

    # The rest serves the solvers.

    def _edges(self, even: Array) -> Array:
        """`even`, and every place where the medium has a kink, a step or a narrow feature."""
        return even if self._breaks is None else np.union1d(even, self._breaks)

    def _coefficients(self, x: Array) -> Array:
        """Rows 1/K11, 1/(φD11) and φF: the resistances to flow and diffusion, and the surface per volume."""
        geometry = self._geometry(x)
        if self._closed.size or (self._sampled and self._shut(geometry).any()):
            raise self._blocked(self._closed if self._closed.size else x[self._shut(geometry)])
        return self._cells.resistances(geometry)

    def _shut(self, geometry: Geometry) -> Mask:
        return geometry.gaps[self._cells.blocking].min(axis=0, initial=1) == 0

    def _geometry(self, x: Array) -> Geometry:
        given = {name: profile(x) for name, profile in self._profiles.items()}
        return self._checked(x, given) if self._sampled else self._cells.resolve(given)

    def _checked(self, x: Array, given: Given) -> Geometry:
        geometry = self._cells.geometry(given)
        if rule := self._cells.broken_rule(given, geometry):
            raise medium_error(self._cells, self._profiles, rule, x, given)
        return geometry

    def _critical_values(self, knots: Array) -> tuple[Array, Given]:
        """The places where a rule is nearest to breaking, if the profiles are linear between `knots`."""
        x, given = knots, {name: profile(knots) for name, profile in self._profiles.items()}
        ends = {
            name: profile.before(knots) if isinstance(profile, Piecewise) else given[name]
            for name, profile in self._profiles.items()
        }
        extra = [(knots, ends)] if len(knots) > 2 or any(ends[n] is not given[n] for n in ends) else []
        start, end = {n: v[:-1] for n, v in given.items()}, {n: v[1:] for n, v in ends.items()}
        with np.errstate(all="ignore"):
            piece, share = self._cells.tightest(start, end)
            if piece.size:
                values = {n: start[n][piece] + share * (end[n][piece] - start[n][piece]) for n in given}
                extra.append((knots[piece] + share * np.diff(knots)[piece], values))
        for places, values in extra:
            x, given = np.r_[places, x], {name: np.r_[values[name], given[name]] for name in given}
        return x, given

    def _blocked(self, closed: Array) -> DesignError:
        start, end = closed.min(), closed.max()
        throughout = self._shut(self._geometry(np.linspace(start, end, 64)[1:-1])).all()
        names = sorted(self._profiles, key=lambda name: name != "R")
        cell = self._geometry(closed[:1])
        diagonal = self._lattice == "staggered" and cell.gaps[0, 0] > cell.gaps[2, 0]
        most, how = (f"½√(a² + ¼) = {cell.R[0]:.4g}", " diagonally") if diagonal else ("0.5", "")
        advice = linear_advice(self._cells, self._profiles, names) or f"Keep R below {most}."
        return DesignError(
            f"The filter is blocked {stretch(start, end if throughout else start)}: "
            f"R reaches {most}, so the obstacles touch{how} and nothing can pass. {advice}",
            names[0],
        )


def _features(samples: Array) -> Array:
    """Edges that resolve a sampled function: close together wherever a parabola over 64 samples misses it."""
    spans = np.lib.stride_tricks.sliding_window_view(samples, 65)[::64]
    t = np.linspace(-1, 1, 65)
    parabolas = spans[:, ::32] @ np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2])
    rough = np.abs(spans - parabolas).max(axis=1) > 1e-6 * spans[:, 32]
    return np.r_[SAMPLES[::64], SAMPLES[:-1].reshape(-1, 64)[rough, ::2].ravel()]
