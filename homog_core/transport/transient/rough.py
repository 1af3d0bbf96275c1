"""A transient run at a loose tolerance, for previews."""

import math

from ...medium.conditions import Conditions
from ...medium.source import CoefficientSource
from ..steady import steady_state
from .problem import Effort

ROUGH = Effort(tolerance=5e-3, work=6e5)
# A saturation front is about 1/attenuation of the filter thick, and a thinner one takes many more steps.
MAX_ATTENUATION = 40


def cap_gamma_for_preview(medium: CoefficientSource, conditions: Conditions) -> Conditions:
    """With γ lowered to a power of 2 if the clean filter's −ln C_out is above `MAX_ATTENUATION`.

    Where the walls fill, that widens the front and leaves its speed as it is.
    """
    while (excess := steady_state(medium, conditions).log_reduction * math.log(10) / MAX_ATTENUATION) > 1:
        # The attenuation falls no faster than γ, so this never steps past the largest power that will do.
        conditions = conditions.changed(gamma=2.0 ** math.floor(math.log2(conditions.gamma / excess)))
    return conditions
