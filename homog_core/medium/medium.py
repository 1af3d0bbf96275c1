"""`Medium`: a filter's geometry along its whole length, checked once and for all."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, choice, number_array
from ..tables.lookup import shipped_lookup
from ..types import Array
from .advice import linear_advice, medium_error, stretch
from .geometry import LATTICES, Geometry, Given, attempt, broken_rule, resolve, two_of
from .profiles import Function, Piecewise, Profile, ProfileLike, as_profile
from .properties import Properties, look_up

# A function is checked at every 1/16,384 of the length, and again wherever a solver reads it.
SAMPLES = np.linspace(0, 1, 2**14 + 1)
ENDS = np.array([0.0, 1.0])


class Medium:
    """Circles on a lattice, graded along x by any two of φ, R and a.

    Each is a number, `Linear`, `Piecewise` or a function of x. An impossible medium is a `DesignError`.
    """

    def __init__(
        self,
        *,
        phi: ProfileLike | None = None,
        R: ProfileLike | None = None,
        a: ProfileLike | None = None,
        lattice: str = "rectangular",
    ) -> None:
        choice("lattice", lattice, LATTICES)
        self._lattice = lattice
        self._profiles = {name: as_profile(name, value) for name, value in two_of(phi, R, a).items()}
        tables = [profile.x for profile in self._profiles.values() if isinstance(profile, Piecewise)]
        knots = np.unique(np.concatenate(tables)) if tables else ENDS
        self._sampled = any(isinstance(profile, Function) for profile in self._profiles.values())

        x, given = self._critical_values(np.union1d(knots, SAMPLES) if self._sampled else knots)
        gaps = self._checked(x, given).gaps[0]
        self._closed = x[gaps == 0]

        # A step gets a piece of its own, a few floats wide.
        steps = [table[1:][np.diff(table) == 0] * (1 - 1e-15) for table in tables]
        features = [_features(p(SAMPLES)) for p in self._profiles.values() if isinstance(p, Function)]
        self._breaks = np.unique(np.concatenate([knots, *steps, *features])) if steps or features else None

    @property
    def lattice(self) -> str:
        return self._lattice

    @property
    def obstacles(self) -> None:
        """The custom shapes, or None for circles."""
        return None

    @property
    def profiles(self) -> Mapping[str, Profile]:
        """The two profiles that were given, by name. A number has become a `Linear`."""
        return MappingProxyType(self._profiles)

    def __repr__(self) -> str:
        profiles = ", ".join(f"{name}={profile!r}" for name, profile in self._profiles.items())
        return f"Medium({profiles}, lattice={self.lattice!r})"

    def properties(self, x: ArrayLike) -> Properties:
        """As `homog_core.properties`, at places along the filter."""
        places = number_array("x", x)
        if (outside := (places < 0) | (places > 1)).any():
            raise DesignError(f"x is {places[outside].flat[0]:g}, and must be between 0 and 1.", "x")
        return look_up(self._geometry(places.ravel()), places.shape)

    # The rest serves the solvers.

    def _edges(self, even: Array) -> Array:
        """`even`, and every place where the medium has a kink, a step or a narrow feature."""
        return even if self._breaks is None else np.union1d(even, self._breaks)

    def _coefficients(self, x: Array) -> Array:
        """Rows 1/K11, 1/(φD11) and φF: the resistances to flow and to diffusion, and the surface per volume."""
        phi, R, a, gaps = self._geometry(x)
        if self._closed.size or (self._sampled and not gaps[0].all()):
            raise self._blocked(self._closed if self._closed.size else x[gaps[0] == 0])
        K, D = shipped_lookup().along(R, gaps)
        return np.array([1 / K, 1 / (phi * D), 2 * np.pi * R / a])

    def _geometry(self, x: Array) -> Geometry:
        given = {name: profile(x) for name, profile in self._profiles.items()}
        return self._checked(x, given) if self._sampled else resolve(given)

    def _checked(self, x: Array, given: Given) -> Geometry:
        geometry = attempt(given)
        if rule := broken_rule(given, geometry):
            raise medium_error(self._profiles, rule, x, given)
        return geometry

    def _critical_values(self, knots: Array) -> tuple[Array, Given]:
        """The places where a rule is nearest to breaking, if the profiles are linear between `knots`."""
        x, given = knots, {name: profile(knots) for name, profile in self._profiles.items()}
        ends = {
            name: profile.before(knots) if isinstance(profile, Piecewise) else given[name]
            for name, profile in self._profiles.items()
        }
        extra = [(knots, ends)] if len(knots) > 2 or any(ends[n] is not given[n] for n in ends) else []
        # Every rule is linear in what was given, except that R² = (1 − φ) a/π may peak inside a piece.
        if "R" not in given:
            solid, a = 1 - given["phi"][:-1], given["a"][:-1]
            with np.errstate(all="ignore"):
                rise, growth = 1 - ends["phi"][1:] - solid, ends["a"][1:] - a
                peak = -(solid / rise + a / growth) / 2
                inside = (rise * growth < 0) & (peak > 0) & (peak < 1)
            if inside.any():
                places = knots[:-1][inside] + peak[inside] * np.diff(knots)[inside]
                extra.append((places, {name: profile(places) for name, profile in self._profiles.items()}))
        for places, values in extra:
            x, given = np.r_[places, x], {name: np.r_[values[name], given[name]] for name in given}
        return x, given

    def _blocked(self, closed: Array) -> DesignError:
        start, end = closed.min(), closed.max()
        throughout = not self._geometry(np.linspace(start, end, 64)[1:-1]).gaps[0].any()
        names = sorted(self._profiles, key=lambda name: name != "R")
        advice = linear_advice(self._profiles, names) or "Keep R below 0.5."
        return DesignError(
            f"The filter is blocked {stretch(start, end if throughout else start)}: "
            f"R reaches 0.5, so the obstacles touch and nothing can pass. {advice}",
            names[0],
        )


def _features(samples: Array) -> Array:
    """Edges that resolve a sampled function: close together wherever a parabola over 64 samples misses it."""
    spans = np.lib.stride_tricks.sliding_window_view(samples, 65)[::64]
    t = np.linspace(-1, 1, 65)
    parabolas = spans[:, ::32] @ np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2])
    rough = np.abs(spans - parabolas).max(axis=1) > 1e-6 * spans[:, 32]
    return np.r_[SAMPLES[::64], SAMPLES[:-1].reshape(-1, 64)[rough, ::2].ravel()]
