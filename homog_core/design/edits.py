"""Changes to a design that need the model's own relations."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict

import numpy as np

from ..errors import DesignError, number_between
from ..geometry.shapes import Shape, checked_obstacles
from ..medium.cells import CellFamily
from ..medium.conditions import is_infinite
from ..medium.profiles import Linear, Piecewise
from ..medium.quantities import ALL_SYMBOLS
from ..numerics.line_fit import fit_logarithms
from ..physical.scales import Scales
from .design import Design
from .lattice import stiffness_unit

PLACES = np.linspace(0, 1, 201)
# Where a design is too far from possible to say what its third quantity is.
TYPICAL = {"phi": 0.8, "R": 0.25, "scale": 1.0, "a": 1.0}


def with_profiles(design: Design, profiles: Mapping[str, Linear | Piecewise], **more: object) -> Design:
    """A profile of R makes the obstacles circles."""
    circles = {"obstacles": None} if "R" in profiles else {}
    if more.get("obstacles"):
        circles["depth"] = None  # Only pillars on a lattice stand between plates.
    return design.changed(**{**dict.fromkeys(ALL_SYMBOLS), **profiles, **circles, **more})


def with_lattice(design: Design, lattice: str) -> Design:
    """Circles on this lattice, in place of any custom obstacles."""
    if design.scale:
        design = with_pair(design, ("phi", "a"))
    return design.changed(
        lattice=lattice, obstacles=None, depth=None if lattice == "spheres" else design.depth
    )


def with_obstacles(design: Design, obstacles: Sequence[Shape], a: float = 1.0) -> Design:
    """The uniform filter of the a × 1 cell that holds these obstacles."""
    from ..geometry.walls import measure_cell
    from ..medium.custom_shapes import POSSIBLE

    obstacles, a = checked_obstacles(obstacles), number_between("a", a, *POSSIBLE.a)
    walls = measure_cell(a, obstacles)
    if walls.passable.trace() < 1.5:
        raise DesignError(
            "These obstacles join those of the next cell in a wall, so they cannot be graded. "
            "Shrink them until fluid passes both along and across.",
            "obstacles",
        )

    def held(size: float) -> list[Shape]:
        return [shape.scaled(size, (shape.centroid[0] / a, shape.centroid[1])) for shape in obstacles]

    # A design holds its obstacles at a = 1, where those that overlap here must overlap too, and no others.
    resized = a < 1 if walls.merged else a > 1 and len(obstacles) > 1 and _crowded(held(1))
    profiles = {"phi": Linear(float(f"{walls.phi:.12g}")), "a": Linear(a)}
    shapes = obstacles if a == 1 else held(1 / a if resized else 1)
    return with_profiles(design, profiles, obstacles=shapes, lattice="rectangular")


def _crowded(obstacles: Sequence[Shape]) -> bool:
    from ..geometry.walls import measure_cell

    try:
        return measure_cell(1, obstacles).merged
    except DesignError:
        return True


def reverse(design: Design) -> Design:
    """The same filter, with its inlet and outlet swapped."""

    def turned(profile: Linear | Piecewise) -> Linear | Piecewise:
        if isinstance(profile, Linear):
            return Linear(profile.mid, 0 - profile.gradient)
        return Piecewise(1 - profile.x[::-1], profile.values[::-1])

    return with_profiles(design, {name: turned(profile) for name, profile in design.profiles.items()})


def uniform(design: Design) -> Design:
    """The ungraded filter with the same cell at x = ½."""
    middle = np.array([0.5])
    return with_profiles(
        design, {name: Linear(profile(middle)[0]) for name, profile in design.profiles.items()}
    )


def with_scales(design: Design, scales: Scales | None) -> Design:
    """Pe and γ follow the scales, and so does ε if the fast-flow model is on. None keeps their values.

    A stiffness and a preload that were known in Pa keep those values.
    """
    if not scales:
        return design.changed(scales=None)
    epsilon = scales.epsilon if design.epsilon else 0.0
    stiffness = design.stiffness
    if stiffness and design.scales:
        stiffness *= stiffness_unit(design.scales) / stiffness_unit(scales)
    rates = {"Pe": scales.Pe, "gamma": scales.gamma, "epsilon": epsilon}
    return design.changed(scales=scales, stiffness=stiffness, **rates)


def with_fast_flow(design: Design, on: bool = True) -> Design:
    """Choose the model. ε comes from the physical scales, or else from the number of cells that is drawn."""
    if not on or design.epsilon:
        return design if on else design.changed(epsilon=0.0)
    return design.changed(epsilon=cell_size(design))


def cell_size(design: Design) -> float:
    """ε: the design's own, that of its scales, or else that of the filter as it is drawn."""
    if design.epsilon:
        return design.epsilon
    if design.scales:
        return design.scales.epsilon
    spacings = design.family.geometry({name: profile(PLACES) for name, profile in design.profiles.items()}).a
    usable = np.isfinite(spacings) & (spacings > 0)
    epsilon = np.mean(1 / spacings[usable]) / design.cells if usable.any() else 1 / design.cells
    return float(f"{epsilon:.3g}")


def with_rate(design: Design, name: str, value: float) -> Design:
    """Set "Pe", "gamma" or "epsilon". With scales, that sets the flow, adsorption or cell height."""
    if not design.scales or (name == "epsilon" and not value):
        return design.changed(**{name: value})
    fields = asdict(design.scales)
    if name == "epsilon":
        scales = Scales(**fields | {"cell_height": number_between(name, value, 0, 1e30) * fields["length"]})
        return with_fast_flow(with_scales(design, scales))
    field = "velocity" if name == "Pe" else "adsorption"
    rate = value if name == "gamma" and is_infinite(value) else number_between(name, value, 0, 1e100)
    speed = rate / getattr(Scales(**fields | {field: 1.0}), name)
    return with_scales(design, Scales(**fields | {field: speed}))


def with_pair(design: Design, pair: Collection[str]) -> Design:
    """The nearest design in which these two quantities are linear."""
    lines = {name: line for name in pair if isinstance(line := design.profiles.get(name), Linear)}
    geometry = design.family.geometry({name: profile(PLACES) for name, profile in design.profiles.items()})
    for name in pair:
        if name not in lines:
            lines[name] = _fit(design.family, name, geometry.of(name), lines)
    return with_profiles(design, lines)


def _fit(cells: CellFamily, name: str, target: np.ndarray, held: Mapping[str, Linear]) -> Linear:
    """The line of least relative misfit, among those that are possible beside the `held` one."""
    # φ is fitted by its solid share, which is what R and a are proportional to.
    origin, sign = (1, -1) if name == "phi" else (0, 1)
    target = sign * (target - origin)
    known = (target > 1e-100) & (target < 1e100)
    if not known.any():
        return Linear(TYPICAL[name])
    scale = np.median(target[known])
    if np.ptp(target[known]) < 1e-12 * scale:
        return Linear(float(f"{origin + sign * scale:.12g}"))

    ends = np.column_stack([1 - PLACES, PLACES])
    rows, least = np.empty((0, 2)), np.empty(0)
    for other, line in held.items():
        limits = np.array(cells.bounds(name, other, line(PLACES), origin + sign * scale))
        low, high = np.sort(sign * (limits - origin), axis=0) / scale
        if np.isfinite(low).all():
            margin = 1e-3 * np.minimum(high - low, 1)
            capped = np.isfinite(high)
            rows = np.vstack([rows, ends, -ends[capped]])
            least = np.r_[least, low + margin, (margin - high)[capped]]
    best = fit_logarithms(ends[known], np.log(target[known] / scale), rows, least)
    inlet, outlet = origin + sign * scale * best
    digits = 4 - int(np.floor(np.log10(scale)))
    return Linear(round((inlet + outlet) / 2, digits), round(outlet - inlet, digits))
