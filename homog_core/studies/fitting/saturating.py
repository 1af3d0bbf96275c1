"""Rate and capacity from the curve of a bed that fills up."""

import numpy as np
from scipy.optimize import brentq, least_squares

from ...errors import DesignError
from ...transport.transient.outlet import Discretisation
from ...types import Array
from .column import UniformColumn
from .estimate import Estimate, near_bounds, thinned
from .exact import bohart_adams, tracer_outlet

NAMES = "rate_per_s", "capacity"
MIN_TRANSFER_UNITS, MAX_TRANSFER_UNITS = 1e-3, 3e3
TRIAL_TRANSFER_UNITS = 0.3, 1.5, 6.0, 30.0, 200.0
STEP = 0.01  # of a finite difference, as a share of the change that moves the front by its own width
NEAR = 10  # such steps, within which the last derivatives serve again
MAX_SOLVES = 25


def fit_saturating(known: UniformColumn, times_s: Array, values: Array) -> Estimate:
    """The search is in the logarithms of sL/V and of the capacity in pore volumes."""
    last = known.pore_volumes(times_s)[0].max()
    bounds = np.log([[MIN_TRANSFER_UNITS, 1e-4 * min(last, 1)], [MAX_TRANSFER_UNITS, 1e4 * last]])
    start = np.clip(_starting_values(known, times_s, values, bounds), bounds[0] + 1e-3, bounds[1] - 1e-3)
    height = np.abs(values).max()
    solved: dict[bytes, tuple[Array, Discretisation | None]] = {}
    slopes: list[tuple[Array, Array]] = []

    # The unknown is 1 plus the change from the start, so that the first step changes neither by over e-fold.
    def column_at(x: Array) -> UniformColumn:
        units, retention = np.exp(start + x - 1).tolist()
        return known.changed(rate_per_s=units / known.bed_volume_s, capacity=retention * known.phi)

    def solve(x: Array) -> tuple[Array, Discretisation | None]:
        if (key := x.tobytes()) not in solved:
            solved[key] = column_at(x).solve(times_s)
        return solved[key]

    def residuals(x: Array) -> Array:
        try:
            return (solve(x)[0] - values) / height
        except DesignError:  # A front too sharp to follow: the optimiser then takes a shorter step.
            return np.full(len(values), np.inf)

    def jacobian(x: Array) -> Array:
        steps = STEP / np.array([1, 1 + min(column_at(x).transfer_units, known.peclet) / 2])
        if not slopes or (np.abs(x - slopes[-1][0]) > NEAR * steps).any():
            here, mesh = solve(x)
            beside = np.array([column_at(x + step).solve(times_s, mesh)[0] for step in np.diag(steps)])
            slopes.append((x.copy(), (beside - here).T / (steps * height)))
        return slopes[-1][1].copy()

    try:
        solve(np.ones(2))
        best = least_squares(
            residuals,
            np.ones(2),
            jacobian,
            bounds=tuple(bounds - start + 1),
            ftol=0.01 / len(values),  # a step of a tenth of a standard error
            xtol=3e-5,
            gtol=1e-12,
            max_nfev=MAX_SOLVES,
        )
    except DesignError:
        raise DesignError(
            f"At Pe = {known.peclet:.3g} this front is too sharp to follow. Fit it as plug flow, with a "
            "dispersion of 0.",
            "dispersion",
        ) from None
    limits = near_bounds(NAMES, start + best.x - 1, bounds)
    return Estimate(NAMES, solve(best.x)[0], height * best.jac, best.status > 0, limits, column_at(best.x))


def _starting_values(known: UniformColumn, times_s: Array, values: Array, bounds: Array) -> Array:
    """From the plug-flow curve, times the tracer's for the first arrival."""
    times, values = thinned(times_s, values, 400)
    T, pulse = known.pore_volumes(times)
    Pe = min(known.peclet, 1e7)
    arrival, height = tracer_outlet(T, Pe, pulse), np.abs(values).max() or 1.0

    def misfit(x: Array) -> Array:
        return (arrival * bohart_adams(T, *np.exp(x)) - values) / height

    jump = T[np.cumsum(2 * values - 1).argmin()] - 1
    retentions = np.clip(np.r_[np.geomspace(0.01, 30, 30) * T[-1], jump], *np.exp(bounds[:, 1] + [0.1, -0.1]))
    fits = []
    for units in TRIAL_TRANSFER_UNITS:
        start = min((np.log([units, each]) for each in retentions), key=lambda x: np.sum(misfit(x) ** 2))
        fits.append(least_squares(misfit, start, bounds=tuple(bounds), ftol=1e-4, max_nfev=30))
    units, retention = np.exp(min(fits, key=lambda fit: fit.cost).x)
    # The front's foot has the slope λ, with λ²/Pe + λ = sL/V, and its top sL/V. Plug flow finds their mean.
    foot = brentq(lambda foot: foot * np.sqrt(1 + foot / Pe) - units, 0, units)
    # Where dispersion alone accounts for the front's width, a larger rate changes little but the cost.
    return np.log([min(units**2 / foot, 300 + units), retention])
