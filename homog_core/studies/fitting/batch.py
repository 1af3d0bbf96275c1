"""`fit_isotherm`: an isotherm's constants from batch tests."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import least_squares

from ...errors import DesignError, choice
from ...physical.sorption.isotherms import ISOTHERMS, MAX_LOADING, Isotherm
from ...physical.units import as_si_array, format_quantity
from ...results import Result, data_frame
from ...types import Array
from .diagnostics import BEST_PRECISION, serial_correlation, unfixed_parameters
from .estimate import LeastSquares, near_bounds

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_BOTTLES = 10_000
REACH = np.log(1e3)  # of the search, to each side of the first guess
MAX_SCATTER = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class IsothermFit(Result):
    """An isotherm fitted to batch tests.

    Attributes
    ----------
    isotherm : Henry, Langmuir or Freundlich
        For a `Solute`. Freundlich's K is in micrograms if most concentrations are below 1 mg/L, and otherwise
        in milligrams.
    errors, relative_errors : dict
        One standard error of each constant by its name, in SI and as a share of the constant. That of
        Freundlich's K is for the units that it is given in.
    rms : float
        The root mean square of the residuals in ln q, which is the scatter as a share of the loading.
    concentrations_kg_m3, loadings_kg_kg, fitted_kg_kg : array
        The data in the order given, and the isotherm at each concentration.
    warnings : tuple of str
        Reasons not to believe the fit.
    """

    isotherm: Isotherm
    errors: dict[str, float]
    relative_errors: dict[str, float]
    rms: float
    concentrations_kg_m3: Array
    loadings_kg_kg: Array
    fitted_kg_kg: Array
    warnings: tuple[str, ...]

    def to_pandas(self) -> "DataFrame":
        """The columns concentration_kg_m3, loading_kg_kg and fitted_kg_kg."""
        data = {"concentration_kg_m3": self.concentrations_kg_m3, "loading_kg_kg": self.loadings_kg_kg}
        return data_frame(data | {"fitted_kg_kg": self.fitted_kg_kg})


def fit_isotherm(
    concentrations: Any,
    loadings: Any = None,
    model: str | type[Isotherm] = "Freundlich",
    *,
    initial: Any = None,
    doses: Any = None,
) -> IsothermFit:
    """Fit an isotherm to batch tests, by least squares in the logarithm of the loading.

    That gives each bottle the same relative error. For Freundlich's isotherm it is the usual straight line on
    logarithmic axes. Each list holds texts with units or numbers in SI, or is a pint array.

    Parameters
    ----------
    concentrations : list of quantities
        What is left in each bottle at equilibrium, in kg/m³.
    loadings : list of quantities
        What the sorbent in each bottle then holds, in kg/kg.
    model : {"Freundlich", "Langmuir", "Henry"}
        The isotherm, by its name or as its class.
    initial, doses : quantity or list of quantities, optional
        In place of `loadings`: the concentration before the sorbent was added, and the mass of sorbent in a
        unit volume. Both are in kg/m³.

    Returns
    -------
    IsothermFit

    Examples
    --------
    >>> import homog_core as hc
    >>> fit = hc.fit_isotherm(["3 µg/L", "10 µg/L", "30 µg/L", "100 µg/L"],
    ...                       ["8.2 mg/g", "13.1 mg/g", "22.0 mg/g", "36.5 mg/g"])
    >>> round(fit.isotherm.exponent, 2), round(fit.errors["exponent"], 2), fit.warnings
    (0.43, 0.01, ())
    """
    name = model.__name__ if isinstance(model, type) else str(model).capitalize()
    choice("model", name, ISOTHERMS)
    c = as_si_array("concentrations", concentrations, "concentration", MAX_BOTTLES)
    q = _loadings(c, loadings, initial, doses)
    if (wrong := np.flatnonzero((c <= 0) | (q <= 0) | (q > MAX_LOADING))).size:
        raise DesignError(
            f"Bottle {wrong[0] + 1} has {format_quantity(c[wrong[0]], 'concentration')} and "
            f"{format_quantity(q[wrong[0]], 'loading')}. Both must be above 0, and the loading at most "
            f"{MAX_LOADING:g} g/g. Leave out blanks and non-detects, and give units: a bare number is in SI.",
            "loadings",
        )
    guess = ISOTHERMS[name].first_guess(c, q)
    names, start = tuple(guess.constants()), np.log(list(guess.constants().values()))
    if len(c) <= len(names) or len(np.unique(c)) < len(names):
        raise DesignError(
            f"{name}'s isotherm needs {len(names) + 1} bottles or more, at different concentrations.",
            "concentrations",
        )
    limits = np.log([guess.constant_range(each) for each in names]).T
    bounds = np.array([np.maximum(start - REACH, limits[0]), np.minimum(start + REACH, limits[1])])

    def isotherm(x: Array) -> Isotherm:
        return guess.with_constants(**dict(zip(names, np.exp(x).tolist(), strict=True)))

    inside = bounds[0] + 1e-9, bounds[1] - 1e-9
    found = least_squares(
        lambda x: np.log(isotherm(x).loading(c) / q), np.clip(start, *inside), "3-point", inside, xtol=1e-10
    )
    best = isotherm(found.x).rounded()
    estimate = LeastSquares(names, found.fun, found.jac, found.success, near_bounds(names, found.x, bounds))
    noise, unit_errors = estimate.noise(0 * q), estimate.unit_covariance()[0]
    relative = dict(zip(names, (noise * unit_errors).tolist(), strict=True))
    advice = "Test a wider range of concentrations, or try another isotherm."
    warnings = list(unfixed_parameters(estimate, max(noise, BEST_PRECISION) * unit_errors, advice).values())
    if noise > MAX_SCATTER or (noise > 0.02 and serial_correlation(found.fun[np.argsort(c)])):
        warnings.append(
            f"{name}'s isotherm does not follow the data well: they lie about {100 * noise:.0f} % from it. "
            "Try another isotherm, or a narrower range of concentrations."
        )
    return IsothermFit(
        isotherm=best,
        errors={each: share * best.constants()[each] for each, share in relative.items()},
        relative_errors=relative,
        rms=float(np.sqrt(np.mean(found.fun**2))),
        concentrations_kg_m3=c,
        loadings_kg_kg=q,
        fitted_kg_kg=best.loading(c),
        warnings=tuple(warnings),
    )


def _loadings(c: Array, loadings: Any, initial: Any, doses: Any) -> Array:
    if (loadings is None) == (initial is None) or (initial is None) != (doses is None):
        raise DesignError(
            "Give either the loadings, or both the initial concentration and the doses.", "loadings"
        )
    if loadings is not None:
        return _for_each_bottle("loadings", loadings, "loading", len(c), shared=False)
    before = _for_each_bottle("initial", initial, "concentration", len(c), shared=True)
    mass = _for_each_bottle("doses", doses, "concentration", len(c), shared=True)
    if mass.min() <= 0:
        raise DesignError("Every dose must be above 0. Leave out the blanks.", "doses")
    return (before - c) / mass


def _for_each_bottle(name: str, values: Any, kind: str, count: int, shared: bool) -> Array:
    found = as_si_array(name, values, kind, MAX_BOTTLES)
    if len(found) != count and not (shared and len(found) == 1):
        raise DesignError(f"There are {count} concentrations, but {name} has {len(found)} values.", name)
    return found
