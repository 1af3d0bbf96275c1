"""Reasons not to believe a fit.

The limits are ours.

- Residuals have a pattern if neighbours are more alike than noise allows, and their running mean passes 1.5
  % of the curve's height. A smaller pattern gets a note, with the factor by which the errors may be too
  small.
- With no pattern, they are large if their root mean square passes 20 % of that height, or if one reading
  outweighs all the rest.
- A parameter is not fixed if its error passes 25 %, if it ran to the end of its range, or if fewer than two
  readings lie on the front.
"""

import numpy as np
from scipy.special import chdtrc

from ...physical.units import format_quantity
from ...types import Array
from .estimate import Estimate, LeastSquares

LABELS = {"phi": "the porosity", "dispersion_m2_s": "the dispersion", "rate_per_s": "the rate", "K": "K"}
UNCONVERGED = "The search stopped before it converged, so a better fit may exist."
# In standard deviations of the residuals' serial correlation. Noise alone passes it once in 1,000 fits.
SIGNIFICANT = 3.1
MAX_MISFIT = 0.015  # the height of a pattern that passes, as a share of the curve's
MAX_RELATIVE_ERROR = 0.25
BEST_PRECISION = 1e-3  # of a reading, as a share of the curve's height, however small the residuals
MIN_FINAL_SHARE = 0.75  # of the feed, at which a saturating run has shown its capacity
MIN_PORE_VOLUMES = 0.9  # at which a tracer has shown the porosity
MIN_POROSITY = 0.02


def serial_correlation(residuals: Array) -> float:
    """The correlation of each residual with the next, or 0 if noise could account for it."""
    products, size = residuals[1:] * residuals[:-1], float(residuals @ residuals)
    # Noise may be larger in one part of the curve, so the variance of the sum comes from its own terms.
    # A true pattern swells those too, but not the differences of neighbours, which give a second bound.
    # That is generous, at twelve times the variance of even noise, because it may rest on few terms.
    from_differences = np.sum(np.diff(residuals) ** 4)
    variance = max(min(float(products @ products), float(from_differences)), size**2 / len(residuals))
    return float(products.sum() / size) if products.sum() > SIGNIFICANT * variance**0.5 else 0.0


def uneven_noise(estimate: LeastSquares, times_s: Array, values: Array) -> Array:
    """By how much to widen each error, where the readings that fix it are clearly noisier than the rest.

    This is White's sandwich estimate. For even noise it is less steady than the usual one, and is not used.
    """
    residuals, noise = values - estimate.fitted, estimate.noise(values)
    influence = np.linalg.pinv(estimate.jacobian) ** 2
    patterned = serial_correlation(residuals[np.argsort(times_s, kind="stable")])
    even = np.ones(len(estimate.names))
    if patterned or not noise or not influence.any(axis=1).all():
        return even
    weights = influence / influence.max(axis=1, keepdims=True)
    weights /= weights.sum(axis=1, keepdims=True)
    ratio, readings = weights @ (residuals / noise) ** 2, 1 / np.sum(weights**2, axis=1)
    return np.sqrt(np.maximum(ratio, 1)) if chdtrc(readings, ratio * readings).min() < 1e-3 else even


def review(
    estimate: Estimate, times_s: Array, values: Array, least_errors: Array
) -> tuple[dict[str, str], list[str]]:
    """Warnings by what they doubt, which is a parameter or "residuals", and lesser notes.

    `least_errors` holds the relative error of each parameter that other fits to the same data call for.
    """
    cause = _cause_of_pattern(estimate, values[np.argsort(times_s, kind="stable")])
    warnings, notes = review_residuals(estimate, times_s, values, cause)
    warnings |= _unfixed(estimate, least_noise(estimate, values), times_s, least_errors)
    if "phi" in estimate.names and (impossible := _impossible_porosity(estimate)):
        warnings["phi"] = f"{impossible} {warnings.get('phi', '')}".strip()
    if not estimate.converged and not warnings:
        warnings["convergence"] = UNCONVERGED
    return warnings, notes


def least_noise(estimate: LeastSquares, values: Array) -> float:
    """The noise by which to judge whether a parameter is fixed. It is never below `BEST_PRECISION`."""
    return max(estimate.noise(values), BEST_PRECISION * _height(estimate, values))


def _height(estimate: LeastSquares, values: Array) -> float:
    return float(max(np.abs(estimate.fitted).max(), np.abs(np.quantile(values, 0.95)), 1e-12))


def review_residuals(
    estimate: LeastSquares, times_s: Array, values: Array, cause: str
) -> tuple[dict[str, str], list[str]]:
    """Any warning about the residuals, and lesser notes. `cause` says what can give them a pattern."""
    order = np.argsort(times_s, kind="stable")
    times, residuals = times_s[order], (values - estimate.fitted)[order]
    height = _height(estimate, values)
    warnings, notes = {}, []
    if correlation := serial_correlation(residuals):
        window = max(3, len(residuals) // 30)
        smooth = np.convolve(residuals, np.ones(window) / window, "same")
        if np.abs(smooth).max() > MAX_MISFIT * height and np.std(residuals) > MAX_MISFIT * height / 2:
            warnings["residuals"] = _pattern(times, smooth, cause)
        elif np.std(residuals) > BEST_PRECISION * height:
            notes.append(
                "The residuals are small, but neighbours are alike, so the true errors may be "
                f"{np.sqrt((1 + correlation) / (1 - correlation)):.2g} times the standard errors."
            )
    elif (noise := estimate.noise(values)) > 0.2 * height:
        warnings["residuals"] = (
            f"The residuals are large: their RMS is {noise:.2g}, on a curve of height {height:.2g}. "
            "Check the baseline, the feed's level, the kind of run and any stray readings."
        )
    elif len(times) >= 20 and (stray := np.abs(residuals).max()) > max(0.1 * height, _others(residuals)):
        warnings["residuals"] = (
            f"One reading, at {format_quantity(times[np.abs(residuals).argmax()], 'time')}, lies {stray:.2g} "
            "from the fit, and outweighs all the others. If it is a fault, such as a bubble, leave it out."
        )
    return warnings, notes


def _others(residuals: Array) -> float:
    """Twice the norm of all but the largest."""
    return 2 * float(np.linalg.norm(np.sort(np.abs(residuals))[:-1]))


def _cause_of_pattern(estimate: Estimate, values: Array) -> str:
    column = estimate.column
    fell = values[-3:].mean() < 0.5 * np.quantile(values, 0.95)
    if fell and column.pulse_s is None and not column.washout:
        return "The curve rises and falls again, as a pulse does: give the pulse's duration."
    if column.capacity:
        return "Slow diffusion into the grains, reversible uptake or a wrong porosity or delay can do that."
    return "A long tail points to stagnant water or sorption. Check the baseline and the feed's level too."


def _pattern(times: Array, smooth: Array, cause: str) -> str:
    worst = np.abs(smooth).argmax()
    return (
        f"The residuals have a pattern: near {format_quantity(times[worst], 'time', 3)} the data lie "
        f"{abs(smooth[worst]):.2g} {'above' if smooth[worst] > 0 else 'below'} the fit. The model does not "
        f"follow this curve, so the standard errors are too small. {cause}"
    )


def unfixed_parameters(
    estimate: LeastSquares, errors: Array, advice: str, on_front: int | None = None, loose_up_to: float = 0.0
) -> dict[str, str]:
    """A warning for each parameter that the data do not fix, from its relative error in `errors`.

    `on_front` counts a curve's readings on its front. With only one, the noise in its neighbours sets the
    front's width, and the errors look small. An error up to `loose_up_to` gets milder words.
    """
    found = {}
    for name, error in zip(estimate.names, errors, strict=True):
        if on_front is not None and on_front < 2:
            why = "fewer than two readings lie on the front"
        elif name in estimate.at_limit:
            why = "it ran to the end of the range searched"
        elif error > 1:
            why = "a very different value fits as well"
        elif MAX_RELATIVE_ERROR < error <= loose_up_to:
            found[name] = f"The data set {label(name)} only loosely: it is uncertain by {100 * error:.0f} %."
            continue
        elif error > MAX_RELATIVE_ERROR:
            why = f"it is uncertain by {100 * error:.0f} %"
        else:
            continue
        found[name] = f"The data do not fix {label(name)}: {why}. {advice}"
    return found


def label(name: str) -> str:
    """A parameter's name as it stands in a sentence."""
    return LABELS.get(name, f"the {name.replace('_', ' ')}")


def _unfixed(estimate: Estimate, noise: float, times: Array, least_errors: Array) -> dict[str, str]:
    column, fitted = estimate.column, estimate.fitted
    errors = np.maximum(noise * estimate.unit_errors()[0], least_errors)
    on_front = estimate.readings_on_front(times, noise)
    found = unfixed_parameters(estimate, errors, "Measure the whole front, more closely.", on_front)
    if column.capacity and fitted.max() < MIN_FINAL_SHARE:
        found["capacity"] = (
            f"The data do not fix the capacity: the fitted curve reaches only {100 * fitted.max():.0f} % of "
            "the feed, so the rest is extrapolated, and the standard error does not allow for that. "
            "Run until the bed is full."
        )
    if not column.capacity and column.pore_volumes(times)[0].max() < MIN_PORE_VOLUMES:
        found["phi"] = (
            "The data do not fix the porosity: they end before one pore volume has passed, so it is "
            "extrapolated. Measure the whole front."
        )
    return found


def _impossible_porosity(estimate: Estimate) -> str:
    column = estimate.column
    if column.phi > 1:
        least = column.delay_s + (column.phi - 1) * column.bed_volume_s
        return (
            f"A porosity of {column.phi:.3g} is impossible: it cannot exceed 1. Time in tubing counts as "
            f"pore volume unless it is given as the delay, which would be over "
            f"{format_quantity(least, 'time', 2)}. Or the tracer sorbs, or the length or the flow is wrong."
        )
    if column.phi < MIN_POROSITY:
        return (
            f"A porosity of {column.phi:.3g} is too low for a packed column. Check the unit of time, the "
            "length, the flow and the delay, and look for a channel along the wall."
        )
    return ""
