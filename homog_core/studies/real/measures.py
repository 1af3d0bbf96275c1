"""What sweeps and the optimiser measure of a real filter."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...design.design import Design
from ...errors import DesignError, choice
from .breakthrough import breakthrough
from .classification import class_margins
from .efficiency import efficiency_curve, most_penetrating, particle_filter
from .loading import load, load_to_limit
from .loading_conditions import LoadingConditions, loading_conditions
from .rating import rate

RATED = "penetration", "efficiency", "log_reduction", "pressure_drop_Pa", "quality_factor_per_Pa"
LOADED = frozenset({"held_kg_m2", "life_s"})
SIZES = "given", "most_penetrating"
# The argument of `solve_loading` that each stands for. A study's own limits are on the clean filter.
RUN_ARGUMENTS = {
    "feed": "feed",
    "final_pressure_drop": "max_pressure_drop",
    "final_penetration": "max_penetration",
    "deposit_density": "deposit_density",
    "max_filling": "max_filling",
    "pressure_factor": "pressure_factor",
}


@dataclass(frozen=True)
class Measurement:
    """What to find of each filter, beside its rating.

    `wanted` names the figures, and `at` is the particle size at which removal is judged. Life and the mass
    held come from the loading `run`, and "class_margin" is the distance from `min_class`.
    """

    wanted: frozenset[str]
    at: str = "given"
    run: LoadingConditions | None = None
    min_class: str | None = None

    def __post_init__(self) -> None:
        choice("at", self.at, SIZES)
        if self.wanted & LOADED and not self.run:
            raise DesignError(
                'Life and the mass held need a feed and an end, such as feed="1 mg/m³" and '
                'final_pressure_drop="200 Pa".',
                "feed",
            )

    def with_all_of(self, design: Design) -> "Measurement":
        """With every figure that this design and the run can give."""
        by_trait = {"particles": "most_penetrating_m", "capacity": "breakthrough_time_s"}
        wanted = {name for trait, name in by_trait.items() if trait in design.kind.traits}
        return replace(self, wanted=self.wanted | wanted).with_run()

    def with_run(self) -> "Measurement":
        """With the figures of its loading run too, if it has one."""
        return replace(self, wanted=self.wanted | LOADED) if self.run else self

    def figures(self, design: Design) -> dict[str, Any]:
        """The figures of one filter, by the names that results give them."""
        rating = rate(design)
        found = {name: getattr(rating, name) for name in RATED}
        if self.at == "most_penetrating" or "most_penetrating_m" in self.wanted:
            size, attenuation = most_penetrating(particle_filter(design))
            found |= {"most_penetrating_m": size, "max_penetration": math.exp(-attenuation)}
        if self.at == "most_penetrating":
            found |= {
                "log_reduction": attenuation / math.log(10),
                "penetration": math.exp(-attenuation),
                "efficiency": -math.expm1(-attenuation),
                "quality_factor_per_Pa": attenuation / rating.pressure_drop_Pa,
            }
        if "breakthrough_time_s" in self.wanted:
            found["breakthrough_time_s"] = breakthrough(design).breakthrough_time_s
        if self.run and self.wanted & LOADED:
            loaded = load_to_limit(particle_filter(design), self.run)
            found |= {name: getattr(loaded, name) for name in sorted(LOADED)}
        if self.min_class:
            margins = list(class_margins(design, self.min_class).values())
            found |= {"class_margin": min(margins), "class_margin_parts": margins}
        return found

    def parts(self, design: Design, figures: dict[str, Any]) -> dict[str, list[float]]:
        """For a run that has two ends, its life and its mass held if each end alone stopped it.

        The run's own figure is the lesser, and has a kink where they cross, at which a search would stall.
        """
        if not (
            self.run and self.run.max_pressure_drop and self.run.max_penetration and self.wanted & LOADED
        ):
            return {}
        found: dict[str, list[float]] = {f"{name}_parts": [] for name in LOADED}
        for alone in replace(self.run, max_penetration=None), replace(self.run, max_pressure_drop=None):
            try:
                loaded = load(particle_filter(design), alone)
            except DesignError:  # This end never comes.
                loaded = None
            for name in LOADED:
                found[f"{name}_parts"].append(min(getattr(loaded, name, math.inf), 1e3 * figures[name]))
        return found

    def warnings(self, design: Design) -> tuple[str, ...]:
        """The reasons to doubt those figures."""
        study = efficiency_curve if self.at == "most_penetrating" else rate
        return study(design).warnings


def take_run(design: Design, arguments: dict[str, Any]) -> LoadingConditions | None:
    """Remove the arguments of a loading run from a study's `arguments`, and check them."""
    own = design.kind.parameters.keys() if "particles" not in design.kind.traits else ()
    names = [name for name in RUN_ARGUMENTS if name in arguments and name not in own]
    given = {RUN_ARGUMENTS[name]: arguments.pop(name) for name in names}
    if all(value is None for value in given.values()):
        return None
    design.kind.require("loading")
    try:
        return loading_conditions(**given)
    except DesignError as error:
        text, quantity = str(error), error.quantity
        for name, passed_as in RUN_ARGUMENTS.items():
            text = text.replace(passed_as, name)
            quantity = name if quantity == passed_as else quantity
        raise DesignError(text, quantity) from None
