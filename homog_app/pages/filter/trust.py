"""How far to trust the headline numbers. `assets/filter/view.js` puts these values into words."""

from typing import Any

import numpy as np
from dash import html
from numpy.typing import ArrayLike

from homog_core import Design
from homog_core.tables.model_errors import ModelError, model_error
from homog_core.types import Array

from ...components.help import help_link
from ...components.widgets import live_number
from ...figures.models import is_plain_circles

# From this error in −ln C_out, a number is "not to be trusted". `view.js` has the same.
WORTHLESS = 0.5
# The paper's model is measured up to these εPe and ε²γ.
LAST_MEASURED = 1e4, 100


def _measured(cell_peclet: float, damkohler: float, epsilon: float, fast_flow: bool) -> ModelError:
    """The paper's model is not given the benefit of the doubt past conditions at which it already fails."""
    found = model_error(cell_peclet, damkohler, epsilon, fast_flow)
    if fast_flow or found.attenuation is not None:
        return found
    last = model_error(min(cell_peclet, LAST_MEASURED[0]), min(damkohler, LAST_MEASURED[1]), epsilon, False)
    return last if (last.attenuation or 0) >= WORTHLESS else found


def trust_frame(
    design: Design, Pe: ArrayLike, gamma: ArrayLike, epsilon: ArrayLike, log_reduction: ArrayLike
) -> dict[str, Array]:
    """The measured errors of the design's model at these conditions: numbers, or a track's arrays."""
    Pe, gamma, epsilon = np.broadcast_arrays(*np.atleast_1d(Pe, gamma, epsilon))
    conditions = epsilon * Pe, epsilon**2 * gamma, epsilon
    found = [
        _measured(P, Da, size, bool(design.epsilon)) for P, Da, size in np.transpose(conditions).tolist()
    ]
    errors = np.array(found, float) + (0 if is_plain_circles(design) else np.nan)
    attenuation, pressure_drop = np.nan_to_num(errors).T
    share = np.minimum(attenuation, WORTHLESS)
    return {
        "trust-Pe": conditions[0],
        "trust-Da": np.minimum(conditions[1], 1e100),
        "trust-epsilon": epsilon,
        "attenuation-error": attenuation,
        "pressure-error": pressure_drop,
        "attenuation-measured": np.isfinite(errors[:, 0]).astype(float),
        "pressure-measured": np.isfinite(errors[:, 1]).astype(float),
        # How far the resolved filter's log reduction may lie from the model's.
        "logs-error": np.maximum(log_reduction, 0) * share / (1 - share),
    }


def trust_note() -> html.P:
    """Where the errors under the headline numbers come from."""
    damkohler = html.Span([", ε²γ = ", live_number("trust-Da", digits=2)], id="trust-damkohler")
    words: list[Any] = ["The worst errors that we measured on resolved filters, near ε = "]
    words += [
        live_number("trust-epsilon", digits=2),
        ", εPe = ",
        live_number("trust-Pe", digits=2),
        damkohler,
    ]
    return html.P([*words, help_link("model-error")], id="trust-note", className="help")
