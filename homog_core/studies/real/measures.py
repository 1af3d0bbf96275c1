"""What sweeps and the optimiser measure of a real filter."""

import math
from dataclasses import dataclass

from ...design.design import Design
from ...errors import choice
from .breakthrough import breakthrough
from .efficiency import efficiency_curve, most_penetrating, particle_filter
from .rating import rate

RATED = "penetration", "efficiency", "log_reduction", "pressure_drop_Pa", "quality_factor_per_Pa"
SIZES = "given", "most_penetrating"


@dataclass(frozen=True)
class Measurement:
    """The figures to find beside those of `rate`, by name, and the particle size to judge removal `at`."""

    wanted: frozenset[str]
    at: str = "given"

    def __post_init__(self) -> None:
        choice("at", self.at, SIZES)

    @classmethod
    def usual(cls, design: Design) -> "Measurement":
        """All that this design can give, with no more said of how it is run."""
        by_trait = {"particles": "most_penetrating_m", "capacity": "breakthrough_time_s"}
        return cls(frozenset(name for trait, name in by_trait.items() if trait in design.kind.traits))

    @property
    def is_slow(self) -> bool:
        """Whether it needs a solve in time."""
        return "breakthrough_time_s" in self.wanted

    def figures(self, design: Design) -> dict[str, float]:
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
        return found

    def warnings(self, design: Design) -> tuple[str, ...]:
        """The reasons to doubt those figures."""
        study = efficiency_curve if self.at == "most_penetrating" else rate
        return study(design).warnings
