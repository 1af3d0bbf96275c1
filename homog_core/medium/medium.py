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
from .conditions import Conditions
from .families import cells_of
from .fast_flow import DEPTH_EDGES, DecayDepth, entry_edges, with_fast_flow
from .lattices import lattice_named
from .narrowest_gaps import clearly_apart
from .profiles import Function, Piecewise, Profile, ProfileLike, as_profile
from .quantities import chosen
from .source import Coefficients, CoefficientSource, Tensors, nodes

# A function is checked at every 1/16,384 of the length, and again wherever a solver reads it.
SAMPLES = np.linspace(0, 1, 2**14 + 1)
ENDS = np.array([0.0, 1.0])


class Medium(CoefficientSource):
    """A filter's geometry: obstacles on a lattice, graded from the inlet at x = 0 to the outlet at x = 1.

    Give any two of `phi`, `R` and `a`, which fix the third; or `obstacles` with two of `phi`, `scale` and
    `a`. Each is a number, `Linear`, `Piecewise` or a function of x. Lengths are in cell heights.

    Parameters
    ----------
    phi : profile, optional
        The porosity φ: the fluid's share of the volume.
    R : profile, optional
        The obstacles' radius.
    a : profile, optional
        The spacing of the obstacles along the flow. Across it, the spacing is 1.
    lattice : {"rectangular", "staggered", "spheres"}
        The staggered lattice shifts every second column of circles by half a height. "spheres" has one
        sphere in each box a × 1 × 1.
    scale : profile, optional
        The factor by which each of `obstacles` is scaled about its own centroid.
    obstacles : sequence of shapes, optional
        Custom shapes in place of circles, as they stand at scale = a = 1. Their cells are solved here,
        which takes seconds, unless they are in the cache.
    depth : float, optional
        The distance between two plates, in cell heights, if the circles are pillars between them. The
        plates add drag. Without it the medium is two-dimensional.
    progress : callable, optional
        Called with (done, total) as those cells are solved.

    Raises
    ------
    DesignError
        If obstacles overlap or vanish anywhere. It says where, and which values would work.

    Examples
    --------
    >>> import homog_core as hc
    >>> medium = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
    >>> medium.properties([0, 1]).phi.round(2).tolist()
    [0.95, 0.65]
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
        depth: float | None = None,
        progress: Progress | None = None,
    ) -> None:
        pair = chosen(phi, R, scale, a, obstacles is not None)
        self._lattice, self._cells = lattice, cells_of(lattice, obstacles, depth)
        self._depth = None if depth is None else float(depth)
        self._profiles = {name: as_profile(name, value) for name, value in pair.items()}
        self._sampled, self._closed = False, ENDS[:0]
        self._breaks: Array | None = None
        if obstacles is None and clearly_apart(lattice_named(lattice, depth), self._profiles):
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
        """The lattice's name."""
        return self._lattice

    @property
    def depth(self) -> float | None:
        """The distance between the plates, in cell heights, or None if there are none."""
        return self._depth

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
        return f"Medium({profiles}, {kind}{f', depth={self.depth:g}' if self.depth else ''})"

    def properties(self, x: ArrayLike) -> Properties:
        """As `homog_core.properties`, at places x from 0 at the inlet to 1 at the outlet."""
        places = number_array("x", x)
        if (outside := (places < 0) | (places > 1)).any():
            raise DesignError(f"x is {places[outside].flat[0]:g}, and must be between 0 and 1.", "x")
        return self._cells.look_up(self.geometry(places.ravel())).reshaped(places.shape)

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        """Every kink, step and narrow feature of the profiles, and in fast flow the layer at the inlet."""
        if conditions is None or not conditions.epsilon:
            return self._breaks
        entry = entry_edges(conditions.epsilon)
        return entry if self._breaks is None else np.r_[entry, self._breaks]

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        """From the tables of cell solves. A filter that its obstacles block is a `DesignError`."""
        if not conditions.epsilon:
            return self._cells.at_rest(self._open_geometry(x), conditions.wall_rate)
        # Uptake at a place depends on the cells upstream, which are looked up in the same call.
        edges, count = self.mesh_edges(DEPTH_EDGES), len(x)
        places = np.concatenate([x, nodes(edges)])
        geometry = self._open_geometry(places)
        try:
            table = self._cells.in_flow(geometry.size, geometry.a, conditions.cell_peclet)
        except DesignError as error:
            raise self._placed(error, places, geometry) from None
        depth = DecayDepth(edges, table.decay_rate[count:])(x)
        rest = self._cells.at_rest(Geometry._make(row[..., :count] for row in geometry), conditions.wall_rate)
        return with_fast_flow(rest, type(table)(*(row[:count] for row in table)), depth, conditions.epsilon)

    def tensors(self, x: Array, conditions: Conditions) -> Tensors:
        """Those of the paper's model. Obstacles may block one direction."""
        cell = self.properties(x)
        K, D = np.array([[cell.K11, cell.K12, cell.K22], [cell.D11, cell.D12, cell.D22]])
        return Tensors(K, cell.phi * D, cell.phi * cell.F, conditions.gamma * cell.phi * cell.F)

    def geometry(self, x: Array) -> Geometry:
        """φ, the obstacles' size, a and the gaps at a flat array of places from 0 to 1, with no look-up."""
        given = {name: profile(x) for name, profile in self._profiles.items()}
        return self._checked(x, given) if self._sampled else self._cells.resolve(given)

    def _open_geometry(self, x: Array) -> Geometry:
        geometry = self.geometry(x)
        if self._closed.size or (self._sampled and self._shut(geometry).any()):
            raise self._blocked(self._closed if self._closed.size else x[self._shut(geometry)])
        return geometry

    def _placed(self, error: DesignError, x: Array, geometry: Geometry) -> DesignError:
        """Say where the filter leaves the fast-flow tables, at a quantity that the user gave."""
        if error.quantity not in ("R", "a"):
            return error
        margins = self._cells.fast_flow_margins(geometry).min(axis=0)
        where = "All along the filter" if margins.max() < 0 else f"At x = {x[margins.argmin()]:.4g}"
        text = str(error).replace("The ", "the ", 1) if str(error).startswith("The ") else error
        return DesignError(f"{where}, {text}", error.quantity if error.quantity in self._profiles else "phi")

    def _shut(self, geometry: Geometry) -> Mask:
        return geometry.gaps[self._cells.blocking].min(axis=0, initial=1) == 0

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
        throughout = self._shut(self.geometry(np.linspace(start, end, 64)[1:-1])).all()
        names = sorted(self._profiles, key=lambda name: name != "R")
        cell = self.geometry(closed[:1])
        # Of gaps that close together, the first is named.
        gap = int(np.where(self._cells.blocking, cell.gaps[:, 0], np.inf).argmin())
        neighbour = lattice_named(self._lattice).neighbours[gap]
        most, how = neighbour.limit, ""
        if neighbour.diagonal:
            most, how = f"{most} = {cell.size[0]:.4g}", " diagonally"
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
