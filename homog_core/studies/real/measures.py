"""What sweeps and the optimiser measure of a real filter."""

import math
from collections.abc import Collection

from ...design.design import Design
from .breakthrough import breakthrough
from .efficiency import most_penetrating, particle_filter
from .rating import rate


def measure(design: Design, extra: Collection[str] = ()) -> dict[str, float]:
    """The figures of `rate`, by name. `extra` may ask for "most_penetrating" and "breakthrough_time" too."""
    rating = rate(design)
    names = "penetration", "efficiency", "log_reduction", "pressure_drop_Pa", "quality_factor_per_Pa"
    found = {name: getattr(rating, name) for name in names}
    if "most_penetrating" in extra:
        size, attenuation = most_penetrating(particle_filter(design))
        found |= {
            "most_penetrating_m": size,
            "max_penetration": math.exp(-attenuation),
            "min_log_reduction": attenuation / math.log(10),
        }
    if "breakthrough_time" in extra:
        found["breakthrough_time_s"] = breakthrough(design).breakthrough_time_s
    return found
