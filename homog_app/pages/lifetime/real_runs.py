"""The runs that only real filters have: loading with particles, and a sorbent bed's life. All are in SI."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from homog_core import Design, breakthrough
from homog_core.medium.conditions import Conditions
from homog_core.studies.real.breakthrough import rough_breakthrough
from homog_core.studies.real.capacity import bed_volumes_held
from homog_core.studies.real.grading import uniform_equivalent
from homog_core.studies.real.loading import load, load_to_limit
from homog_core.studies.real.loading_conditions import LoadingConditions
from homog_core.transport.transient.problem import Effort
from homog_core.transport.transient.rough import ROUGH
from homog_core.transport.transient.solve import check_problem, solve_problem
from homog_core.types import Array, Indices, Progress

from .runs import Run, sampled, section_of

Variant = Literal["as given", "reversed", "uniform", "discharged"]
IN_SI = {"time": 1.0}
MAX_FILM_TIMES, MAX_FILM_PLACES = 61, 240
PREVIEW_REFINEMENT = 0.5
# The fronts inside a bed of fixed capacity are only drawn. Its numbers come from `breakthrough`.
FRONTS = Effort(tolerance=5e-4, work=1.5e6)
MAX_UNREMARKED_ERROR = 0.02
SMEARED = "The front inside the bed is too thin to resolve, and is drawn wider than it is. The curve is not."
LIQUID_DENSITY = 100.0  # in kg/m³


class Loading(NamedTuple):
    """The settings of `solve_loading`, and which `variant` of the design to load."""

    conditions: LoadingConditions
    variant: Variant = "as given"
    preview: bool = False

    def solve(self, design: Design, progress: Progress | None = None) -> Run:
        """Load the filter. Only the design as given is refused if it cannot start or cannot end."""
        source: Any = design.kind.source()
        if self.variant == "reversed":
            source = source.reversed()
        elif self.variant == "uniform":
            source = uniform_equivalent(source)
        elif self.variant == "discharged":
            source = source.discharged()
        if self.variant == "as given" and not self.preview:
            life = load_to_limit(source, self.conditions)
        else:
            life = load(source, self.conditions, PREVIEW_REFINEMENT if self.preview else 1.0)
        depth = design.kind.length_m
        rows, places = thinned(len(life.times_s), MAX_FILM_TIMES), thinned(len(life.depth_m), MAX_FILM_PLACES)
        x = life.depth_m[places] / depth
        return Run(
            life.times_s,
            {
                "drop": life.pressure_drop_Pa,
                "head": life.head_loss_m,
                "efficiency": 100 * (1 - life.penetration),
                "mass": life.mass_held_kg_m2,
            },
            x,
            {"dust": life.fullness[rows][:, places]},
            {
                "life": life.life_s if life.life_s < math.inf else None,
                "mass_held": life.held_kg_m2,
                "energy": life.energy_J_m2,
                "cake_time": life.cake_time_s,
                "cake_depth": life.cake_depth_m,
                "ended_by": life.ended_by,
                "diameter": source.mean(source.diameter),
                "in_liquid": source.flow.density > LIQUID_DENSITY,
            },
            IN_SI,
            warnings=life.warnings,
            field_times=life.times_s[rows],
            section=section_of(source, design, x) | {"faces": life.layer_faces_m / depth},
            cakes=life.cake_thickness_m[rows] / depth if life.layer_faces_m.size else None,
        )


class Sorption(NamedTuple):
    """A sorbent bed holds its own feed and threshold, so its run has no settings but its effort."""

    preview: bool = False

    def solve(self, design: Design, progress: Progress | None = None) -> Run:
        """Follow the bed until it is full. The curves, fields and crossings are numbered by solute."""
        bed: Any = design.kind
        life = rough_breakthrough(design) if self.preview else breakthrough(design)
        source = bed.source()
        solutes, warnings = life.solutes, list(life.warnings)
        if life.profile_times_s is not None:
            rows = thinned(len(life.profile_times_s), MAX_FILM_TIMES)
            times, x = life.profile_times_s[rows], life.depth_m / design.kind.length_m
            profiles = [
                (each.C[rows], each.loading_kg_kg[rows] / (each.loading_kg_kg.max() or 1))
                for each in solutes.values()
            ]
        else:
            volumes = np.linspace(0, life.bed_volumes[-1], MAX_FILM_TIMES)
            held = bed_volumes_held(bed, source.mean_solidity, None, None, None, measured=False)
            problem = check_problem(Conditions(**design.conditions), held, 1.0, None)
            fronts = solve_problem(source, problem, volumes, None, ROUGH if self.preview else FRONTS)
            times, x = np.linspace(0, life.times_s[-1], MAX_FILM_TIMES), fronts.x
            profiles = [(fronts.C, fronts.coverage)]
            if fronts.error > MAX_UNREMARKED_ERROR:
                warnings.append(SMEARED)
        places = np.linspace(0, 1, 101)
        curves, crossings = {}, []
        fields: dict[str, Array] = {}
        outlets: list[Any] = list(solutes.values()) or [life]
        for index, solute in enumerate(outlets):
            C, loading = profiles[index]
            curves[f"outlet{index}"] = solute.C_out
            fields |= {f"front{index}-": sampled(places, x, C), f"load{index}-": sampled(places, x, loading)}
            crossings.append((_finite(solute.breakthrough_time_s), solute.threshold))
        used = np.trapezoid(life.loading, life.depth_m) / design.kind.length_m
        ends = life.breakthrough_time_s < math.inf
        numbers = {
            "bed_life": _finite(life.breakthrough_time_s),
            "bed_volumes": _finite(life.breakthrough_bed_volumes),
            "bed_used": float(used) if ends else None,
            "carbon_use": life.carbon_use_kg_m3 if ends else None,
            "names": list(solutes),
            "crossings": crossings,
            "limiting": life.limiting_solute,
            "assumptions": life.assumptions,
        }
        section = section_of(source, design, places)
        return Run(life.times_s, curves, places, fields, numbers, IN_SI, "", warnings, times, section)


def thinned(count: int, most: int) -> Indices:
    """Return at most `most` evenly spread indices below `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _finite(value: float) -> float | None:
    return value if value < math.inf else None
