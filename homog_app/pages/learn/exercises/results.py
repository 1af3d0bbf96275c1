"""The named results that an exercise may ask for or quote. Each runs in a browser too."""

from collections.abc import Callable, Mapping
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import homog_core as hc
from homog_core.errors import choice


class Studies:
    """The studies of one design, each of which is run when it is first needed."""

    def __init__(self, design: hc.Design, run: Callable[[], Mapping[str, Any]]) -> None:
        self.design, self._run = design, run

    @cached_property
    def steady(self) -> "hc.FilterSolution":
        """The steady filter."""
        return hc.solve_filter(self.design)

    @cached_property
    def cell(self) -> "hc.Properties":
        """The cell at mid-depth, with no flow."""
        design = self.design.loaded()
        middle = {name: float(profile(0.5)) for name, profile in design.profiles.items()}  # type: ignore[arg-type]
        return hc.properties(**middle, lattice=design.lattice, depth=design.depth)

    @cached_property
    def rating(self) -> "hc.Rating":
        """The clean real filter."""
        return hc.rate(self.design)

    @cached_property
    def curve(self) -> "hc.EfficiencyCurve":
        """The efficiency against the size of a particle."""
        return hc.efficiency_curve(self.design)

    @cached_property
    def loading(self) -> "hc.LoadingSolution":
        """The filter from clean to spent."""
        return hc.solve_loading(self.design, **self._run())

    @cached_property
    def breakthrough(self) -> "hc.Breakthrough":
        """The outlet of a sorbent bed in time."""
        return hc.breakthrough(self.design)


class Result(NamedTuple):
    """Where `Studies` holds a result in SI, and its kind of quantity, which is None if it has no unit."""

    place: str
    kind: str | None = None
    usual_unit: str = ""


OF_LATTICES = {
    **{
        name: Result(f"steady.{name}")
        for name in ("C_out", "fraction_removed", "log_reduction", "pressure_drop")
    },
    **{name: Result(f"cell.{name}") for name in ("phi", "R", "a", "F", "K11", "K22", "D11", "D22")},
}
OF_REAL_FILTERS = {
    **{name: Result(f"rating.{name}") for name in ("efficiency", "penetration", "log_reduction")},
    "pressure_drop": Result("rating.pressure_drop_Pa", "pressure", "Pa"),
    "most_penetrating_size": Result("curve.most_penetrating_m", "length", "nm"),
    "max_penetration": Result("curve.max_penetration"),
    "life": Result("loading.life_s", "time", "h"),
    "held": Result("loading.held_kg_m2", "basis weight", "g/m²"),
    "breakthrough_time": Result("breakthrough.breakthrough_time_s", "time", "days"),
    "bed_volumes": Result("breakthrough.breakthrough_bed_volumes"),
}


def result_named(name: str, studies: Studies) -> tuple[float, Result]:
    """Return a result's value in SI, and its description."""
    results = OF_LATTICES if studies.design.kind.key == "lattice" else OF_REAL_FILTERS
    choice(f"A result of {studies.design.kind.words}", name, results)
    return float(attrgetter(results[name].place)(studies)), results[name]
