"""`rate`: the headline figures of a clean filter."""

import math
import reprlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...design.design import Design
from ...errors import DesignError
from ...medium.conditions import Conditions
from ...results import Result, data_frame
from ...transport.steady import steady_state
from ...types import Array

if TYPE_CHECKING:
    from pandas import DataFrame

# The profile is for the eye, so one pass over the panels usually serves.
STRAIGHTNESS = 5e-3


@dataclass(frozen=True, eq=False, repr=False)
class Rating(Result):
    """A clean filter in steady flow.

    Attributes
    ----------
    penetration, efficiency : float
        The shares of the feed that get through, and that are removed.
    log_reduction : float
        −log₁₀ of the penetration.
    pressure_drop_Pa : float
        Across the filter.
    quality_factor_per_Pa : float
        −ln(penetration) over the pressure drop.
    warnings : tuple of str
        A sentence for each formula that is used outside its range, with that range.
    depth_m, C, pressure_Pa : array
        Depths from the inlet, and at each the concentration as a share of the feed's, and the pressure.
    """

    penetration: float
    efficiency: float
    log_reduction: float
    pressure_drop_Pa: float
    quality_factor_per_Pa: float
    warnings: tuple[str, ...]
    depth_m: Array = field(repr=False)
    C: Array = field(repr=False)
    pressure_Pa: Array = field(repr=False)

    def to_pandas(self) -> "DataFrame":
        """A table of the profile, with a row for each depth."""
        return data_frame({name: getattr(self, name) for name in ("depth_m", "C", "pressure_Pa")})


def rate(design: Design) -> Rating:
    """Find how much a clean filter removes, and at what pressure drop.

    It solves (D* C′ − V C)′ = s C with the flux inlet, as `solve_filter` does. For a mat or a bed, D*, s and
    the drag come from published correlations. Real media often differ from those by a factor of two.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, `packed_bed` or `pillar_array`, or any other design with physical scales.

    Returns
    -------
    Rating
        With `penetration`, `log_reduction`, `pressure_drop_Pa`, `quality_factor_per_Pa` and `warnings`.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness="1 mm", fibre_diameter="2 µm", phi=0.95, velocity="10 cm/s",
    ...                    particle_diameter="200 nm")
    >>> rating = hc.rate(mat)
    >>> print(f"{rating.efficiency:.1%} at {rating.pressure_drop_Pa:.0f} Pa")
    75.5% at 326 Pa
    """
    check_design(design)
    design = design.loaded()
    conditions = Conditions(design.Pe, design.gamma, "flux", design.epsilon)
    if design.random_medium:
        source = design.random_medium.source()
        solution, warnings = steady_state(source, conditions, STRAIGHTNESS), source.warnings()
        thickness, pascals = source.thickness, 1.0
    elif design.scales:
        medium = design.medium()
        solution = steady_state(medium, conditions, STRAIGHTNESS)
        warnings = [each.message for each in design.assumptions(medium) if each.broken]
        thickness, pascals = design.scales.length, design.scales.pressure_Pa(1.0)
    else:
        raise DesignError(
            "This design has no physical sizes to rate it by. Give it scales, or make one with fibre_mat, "
            "packed_bed or pillar_array.",
            "scales",
        )
    attenuation, drop = solution.log_reduction * math.log(10), solution.pressure_drop * pascals
    return Rating(
        penetration=math.exp(-attenuation),
        efficiency=-math.expm1(-attenuation) + 0.0,
        log_reduction=solution.log_reduction,
        pressure_drop_Pa=drop,
        quality_factor_per_Pa=attenuation / drop,
        warnings=tuple(warnings),
        depth_m=solution.x * thickness,
        C=solution.C_mixed,
        pressure_Pa=solution.pressure * pascals,
    )


def check_design(design: object) -> None:
    """Refuse anything but a `Design`."""
    if not isinstance(design, Design):
        raise DesignError(
            f"Give a Design, as fibre_mat, packed_bed and pillar_array return, not {reprlib.repr(design)}.",
            "design",
        )
