"""`solve_loading`: a mat that fills with dust, or a bed that fills with floc, over its whole life."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from ...design.design import Design
from ...errors import DesignError
from ...medium.real.deposit import DepositLaw
from ...medium.real.flow import GRAVITY
from ...medium.real.mat import FibreMat
from ...medium.real.particle_filter import ParticleFilter
from ...physical.units import Quantity, format_quantity
from ...results import Result, data_frame
from ...transport.loading import State, march
from ...types import Array
from .efficiency import particle_filter
from .loading_conditions import LoadingConditions, loading_conditions, with_factor
from .loading_gauges import Ending, Gauges

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class LoadingSolution(Result):
    """A filter from clean to spent, at a constant flow. Masses and energies are per m² of its face.

    Attributes
    ----------
    life_s, held_kg_m2 : float
        How long it lasts, and the mass that it then holds, with any cake.
    ended_by : {"pressure_drop", "penetration"}
        The limit that it reached. Beside another in `compare_grading`, a bed may end by "saturation": it is
        full, has reached neither, and has an infinite life.
    energy_J_m2, mean_pressure_drop_Pa : float
        What the fan or the pump uses over the life, and the pressure drop averaged over that time.
    cake_time_s, cake_depth_m : float or None
        When the first cake starts, and the depth of the layer's face that it lies on. None if none forms.
    pressure_factor : float
        The factor on the rise of the pressure drop: as given, or as found from `measured_capacity`.
    warnings : tuple of str
        Those of `rate`, and any about the run.
    times_s : array
        The times of the solver's steps, from 0 to the end.
    pressure_drop_Pa, head_loss_m, penetration, mass_held_kg_m2 : array
        At each time. The head is in metres of the fluid itself, and the penetration is by mass.
    depth_m, slice_edges_m : array
        The middles and the edges of the slices, which crowd towards the face of each layer.
    deposit_kg_m3, fullness : array
        With a row for each time and a column for each slice: the mass held in a volume of the filter, and
        its share of the most that can be held there.
    layer_faces_m : array
        The depths at which a cake can form. A bed has none.
    cake_kg_m2, cake_thickness_m : array
        With a row for each time, and a column for each of those faces.
    """

    life_s: float
    held_kg_m2: float
    ended_by: Ending
    energy_J_m2: float
    mean_pressure_drop_Pa: float
    cake_time_s: float | None
    cake_depth_m: float | None
    pressure_factor: float
    warnings: tuple[str, ...]
    times_s: Array = field(repr=False)
    pressure_drop_Pa: Array = field(repr=False)
    head_loss_m: Array = field(repr=False)
    penetration: Array = field(repr=False)
    mass_held_kg_m2: Array = field(repr=False)
    depth_m: Array = field(repr=False)
    slice_edges_m: Array = field(repr=False)
    deposit_kg_m3: Array = field(repr=False)
    fullness: Array = field(repr=False)
    layer_faces_m: Array = field(repr=False)
    cake_kg_m2: Array = field(repr=False)
    cake_thickness_m: Array = field(repr=False)
    _load_discharged: "Callable[[], LoadingSolution] | None" = field(repr=False)

    @cached_property
    def discharged(self) -> "LoadingSolution | None":
        """The same run of a charged mat with no charge, which bounds what screening does. Otherwise None."""
        if self._load_discharged is None:
            return None
        return self._load_discharged()

    def columns(self) -> dict[str, Array]:
        """The curves against time by name, as `to_pandas` heads them."""
        names = "pressure_drop_Pa", "penetration", "mass_held_kg_m2"
        return {"time_s": self.times_s} | {name: getattr(self, name) for name in names}

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each time."""
        return data_frame(self.columns())


def solve_loading(
    design: Design,
    *,
    feed: Quantity,
    max_pressure_drop: Quantity | None = None,
    max_penetration: float | str | None = None,
    deposit_density: Quantity | None = None,
    max_filling: float | str | None = None,
    pressure_factor: float | None = None,
    measured_capacity: Quantity | None = None,
    drive_efficiency: float | str = 1.0,
) -> LoadingSolution:
    """Load a mat with dust or a bed with floc, at a constant flow, until it reaches a limit.

    In a mat, what is caught acts as more fibres, so the drag and the capture both rise, and a cake grows on a
    layer whose pores are full. That model is ours. In a bed, capture falls in a straight line with the
    deposit, which narrows the pores. Neither has been compared with experiment.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, or from `packed_bed` with particles. Its particles are what is fed.
    feed : quantity
        Their mass in a volume of the fluid, in kg/m³.
    max_pressure_drop : quantity, optional
        The pressure drop that ends the run, in Pa. A head such as "1.5 mH2O" serves too.
    max_penetration : float, optional
        The share of the mass getting through that ends it. Give either limit, or both.
    deposit_density : quantity, optional
        For a bed, the mass of solids in a volume of floc, in kg/m³: 30 g/L unless given.
    max_filling : float, optional
        The share of the pores that the deposit can fill: 0.15 in a mat and 0.3 in a bed, unless given.
    pressure_factor : float, optional
        Multiplies the rise of the pressure drop over the clean filter's: 1 unless given.
    measured_capacity : quantity, optional
        The mass that this filter was measured to hold at `max_pressure_drop`, in kg/m². The
        `pressure_factor` that gives it is found, for use on other designs with the same dust.
    drive_efficiency : float
        The fan's or the pump's, which divides the energy. At 1 the energy is the work done on the fluid.

    Returns
    -------
    LoadingSolution
        With `life_s`, `held_kg_m2`, `ended_by`, the curves over `times_s`, and the deposit with depth.

    Raises
    ------
    DesignError
        If the clean filter is already past a limit, or if it can never reach one. The message says why.

    Examples
    --------
    >>> import homog_core as hc
    >>> sand = hc.packed_bed(thickness="0.75 m", grain_diameter="0.55 mm", phi=0.42, velocity="8 m/h",
    ...                      particle_diameter="8 µm", particle_density=1050)
    >>> run = hc.solve_loading(sand, feed="5 mg/L", max_pressure_drop="1.5 mH2O", max_penetration=0.1)
    >>> print(f"{run.life_s / 3600:.0f} h, ended by {run.ended_by}")
    36 h, ended by penetration
    """
    source = particle_filter(design, "loading")
    conditions = loading_conditions(
        feed=feed,
        max_pressure_drop=max_pressure_drop,
        max_penetration=max_penetration,
        deposit_density=deposit_density,
        max_filling=max_filling,
        pressure_factor=pressure_factor,
        measured_capacity=measured_capacity,
        drive_efficiency=drive_efficiency,
    )
    return load_to_limit(source, conditions)


def load_to_limit(source: ParticleFilter, conditions: LoadingConditions) -> LoadingSolution:
    """`load`, but a run that cannot start or cannot end is a `DesignError` that says why."""
    run = load(source, conditions)
    drop = format_quantity(run.pressure_drop_Pa[-1], "pressure")
    if run.ended_by == "saturation" and conditions.measured_capacity:
        raise DesignError(
            f"This bed is full at {format_quantity(run.held_kg_m2, 'basis weight')}, which is less than the "
            "measured capacity. Raise the deposit density.",
            "measured_capacity",
        )
    if run.ended_by == "saturation":
        raise DesignError(
            f"This bed never reaches its limit. It stops catching once it is full, with a pressure drop of "
            f"{drop}. Give a lower limit on the pressure drop, or a limit on penetration such as 10 %.",
            "max_pressure_drop",
        )
    if run.life_s == 0 and run.ended_by == "pressure_drop":
        raise DesignError(
            f"The clean filter's pressure drop is already {drop}. Give a limit above that.",
            "max_pressure_drop",
        )
    if run.life_s == 0:
        raise DesignError(
            f"The clean filter already lets {100 * run.penetration[0]:.3g} % through. Give a limit on "
            "penetration above that.",
            "max_penetration",
        )
    return run


def load(source: ParticleFilter, conditions: LoadingConditions, refinement: float = 1.0) -> LoadingSolution:
    """Load a checked filter. One that starts past a limit has a life of 0, which suits a search.

    `refinement` divides the slices, the steps and the classes of size.
    """
    classes = source.particles.size_classes(coarse=True, refinement=refinement)
    filling = conditions.max_filling or source.usual_filling
    law = source.deposit_law(classes.diameters, filling, conditions.deposit_density, refinement)
    gauges = Gauges(source, law, classes.diameters, conditions)
    clean = State(0.0, np.zeros_like(law.clean), law.clean)
    if ended_by := gauges.past_when_clean():
        return _solution(source, law, gauges, [clean], ended_by)
    _check_that_it_can_end(law, conditions)
    states = march(law, classes.by_mass, lambda state: max(gauges.progress(state).values()), refinement)
    progress = gauges.progress(states[-1])
    ended_by = max(progress, key=progress.__getitem__)
    if progress[ended_by] < 1 - 1e-6:
        ended_by = "saturation"
    if ended_by == "held":
        return load(source, with_factor(conditions, gauges.factor_at(states[-1])), refinement)
    return _solution(source, law, gauges, states, ended_by)


def _check_that_it_can_end(law: DepositLaw, conditions: LoadingConditions) -> None:
    if law.clean.max() < 1e-30:
        raise DesignError("Nothing sticks to this filter, so it never fills or reaches a limit.", "sticking")
    if conditions.max_pressure_drop is None and np.isinf(law.capacity).any():
        raise DesignError(
            "A mat catches more as it fills, so it never reaches a limit on penetration. Give a limit on "
            "its pressure drop.",
            "max_pressure_drop",
        )


def _solution(
    source: ParticleFilter, law: DepositLaw, gauges: Gauges, states: list[State], ended_by: Ending
) -> LoadingSolution:
    conditions, flow = gauges.conditions, source.flow
    times = np.array([state.fed for state in states]) / (conditions.feed * flow.velocity)
    drops = np.array([gauges.pressure_drop(state) for state in states])
    held = np.array([state.held.sum(axis=0) for state in states])
    in_slices, in_cakes = law.split(held)
    edges = law.slices.edges * source.thickness
    fullness = in_slices / law.split(law.capacity)[0]
    faces = edges[law.slices.faces][: in_cakes.shape[1]]
    cake_time, cake_depth = _first_cake(times, in_cakes, faces)
    cake_density = (conditions.max_filling or source.usual_filling) * source.particles.density
    impulse = float(np.diff(times) @ (drops[1:] + drops[:-1])) / 2
    warnings, discharged = source.warnings(), None
    if isinstance(source, FibreMat) and source.charged:
        discharged = partial(load, source.discharged(), conditions)
        warnings.append(
            "Dust screens the fibres' charge, which is not modelled. These figures are for the mat as made, "
            "and a real one lies between that and the same mat discharged."
        )
    return LoadingSolution(
        life_s=math.inf if ended_by == "saturation" else float(times[-1]),
        held_kg_m2=float(held[-1].sum()),
        ended_by=ended_by,
        energy_J_m2=impulse * flow.velocity / conditions.drive_efficiency,
        mean_pressure_drop_Pa=impulse / float(times[-1]) if times[-1] else float(drops[0]),
        cake_time_s=cake_time,
        cake_depth_m=cake_depth,
        pressure_factor=conditions.pressure_factor,
        warnings=tuple(warnings),
        times_s=times,
        pressure_drop_Pa=drops,
        head_loss_m=drops / (flow.density * GRAVITY),
        penetration=np.exp([-gauges.attenuation(state) for state in states]),
        mass_held_kg_m2=held.sum(axis=1),
        depth_m=law.slices.middles * source.thickness,
        slice_edges_m=edges,
        deposit_kg_m3=in_slices / np.diff(edges),
        fullness=np.minimum(fullness, 1),
        layer_faces_m=faces,
        cake_kg_m2=in_cakes,
        cake_thickness_m=in_cakes / cake_density,
        _load_discharged=discharged,
    )


def _first_cake(times: Array, cakes: Array, faces: Array) -> tuple[float | None, float | None]:
    """When the first cake starts, to within half a step, and the depth of its face."""
    formed = np.flatnonzero(cakes.any(axis=1))
    if not formed.size:
        return None, None
    first = formed[0]
    return float(times[first - 1] + times[first]) / 2, float(faces[cakes[first].argmax()])
