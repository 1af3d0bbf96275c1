"""The entry terms B, τ₀ and p of the fast-flow model, fitted to resolved filters of perfect sinks.

They are chosen so that the model's own −ln C_out matches that of resolved filters, from one column (three if
staggered) to about a thousand, in relative least squares. Filters under eight columns count for less. A weak
pull towards B = 0, τ₀ = 0.07 and p = 0.8 keeps the three smooth where the filters do not determine them.

B is negative where the first columns take less than later ones. That is so in slow flow, and in dense
staggered filters, whose n columns have only n − 1 throats. There p is 1 and τ₀ exceeds |B|/0.9, so the sink
stays positive.
"""

import numpy as np

from ..types import Array

# A weak pull towards these keeps the parameters smooth where the filters do not determine them.
TYPICAL = np.array([0.0, np.log(0.07), np.log(0.8)])
PRIOR_WEIGHT = np.array([0.002, 0.02, 0.03])
# Filters with fewer columns than this count for less: they are hardly a porous medium.
FEW_COLUMNS = 8
SLAB_EDGES = np.linspace(0, 1, 33) ** 3
STEPS, DAMPING, LONGEST_STEP, DIFFERENCE = 24, 0.6, 0.5, 1e-5
# B is stored in units of the attenuation by one column, plus this.
EXCESS_SCALE = 0.1
# A negative B lowers the sink at the inlet by at most this share. Below `SMALL_EXCESS`, p goes to 1.
DEEPEST_DEFICIT, SMALL_EXCESS = 0.9, 0.004


def entry_terms(parameters: Array, column_attenuation: Array) -> tuple[Array, Array, Array]:
    """B, τ₀ and p, from three free parameters and λ_m a. Whatever those are, 1 + B dg/dτ stays positive.

    B is negative where the first columns take less than later ones: n staggered columns have n − 1 throats.
    """
    excess = parameters[0] * (EXCESS_SCALE + column_attenuation)
    length, exponent = np.exp(parameters[1:])
    surplus, deficit = np.maximum(excess, 0) ** 2, np.minimum(excess, 0) / DEEPEST_DEFICIT
    return (
        excess,
        np.sqrt(length * length + deficit * deficit),
        1 + (exponent - 1) * surplus / (surplus + SMALL_EXCESS**2),
    )


def model_attenuation(
    entry: tuple[Array, ...],
    peclet: Array,
    dispersion: Array,
    sink_rate: Array,
    decay_rate: Array,
    length: Array,
) -> Array:
    """−ln C_out of uniform filters of perfect sinks with a flux inlet, by the fast-flow model."""
    excess, entry_length, exponent = entry
    # From the outlet upstream, by each slab's exact exponentials. `uptake` is −D* C′/C.
    uptake = attenuation = np.zeros(())
    remaining = np.exp(-((decay_rate * length / entry_length) ** exponent))
    for end, start in zip(SLAB_EDGES[:0:-1], SLAB_EDGES[-2::-1], strict=True):
        width, after = (end - start) * length, remaining
        remaining = np.exp(-((decay_rate * start * length / entry_length) ** exponent))
        sink = sink_rate * (1 + excess * (remaining - after) / (decay_rate * width))
        root = np.sqrt(peclet**2 + 4 * dispersion * sink)
        slow = 2 * dispersion * sink / (root + peclet)
        reflected = (slow - uptake) / (slow + peclet + uptake)
        damped = reflected * np.exp(-root * width / dispersion)
        uptake = (slow - (slow + peclet) * damped) / (1 + damped)
        attenuation = attenuation + slow * width / dispersion + np.log((1 + damped) / (1 + reflected))
    return attenuation + np.log1p(uptake / peclet)


def fit_entry(
    peclet: Array, dispersion: Array, decay_rate: Array, a: Array, columns: Array, attenuations: Array
) -> Array:
    """The parameters of `entry_terms`, for cells whose filters of so many `columns` have these −ln C_out.

    Gauss–Newton on the relative errors, for every cell at once.
    """
    weights = np.minimum(columns / FEW_COLUMNS, 1) ** 2
    peclet, dispersion, decay, a = (each[..., None] for each in (peclet, dispersion, decay_rate, a))
    sink = (dispersion * decay + peclet) * decay

    def residuals(parameters: Array) -> Array:
        entry = entry_terms(np.moveaxis(parameters, -1, 0)[..., None], decay * a)
        errors = model_attenuation(entry, peclet, dispersion, sink, decay, a * columns) / attenuations - 1
        return np.concatenate([weights * errors, PRIOR_WEIGHT * (parameters - TYPICAL)], axis=-1)

    parameters = np.broadcast_to(TYPICAL, (*decay_rate.shape, 3))
    for _ in range(STEPS):
        now = residuals(parameters)
        slopes = np.stack([residuals(parameters + DIFFERENCE * axis) - now for axis in np.eye(3)], -2)
        slopes /= DIFFERENCE
        step = np.linalg.solve(slopes @ slopes.swapaxes(-1, -2), slopes @ now[..., None])[..., 0]
        size = np.abs(step).max(axis=-1, keepdims=True)
        parameters = parameters - DAMPING * step / np.maximum(size / LONGEST_STEP, 1)
    return np.moveaxis(parameters, -1, 0)
