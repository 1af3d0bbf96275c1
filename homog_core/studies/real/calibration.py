"""`calibrate_mat` and `fit_mat`: a mat's effective fibre diameter and charge, from what was measured."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...design.design import Design
from ...design.parameters import Parameter, is_list, read_positive
from ...errors import DesignError, choice
from ...medium.profiles import Linear
from ...medium.real.mat import FibreMat
from ...medium.real.roots import root_within
from ...physical.units import Quantity, format_quantity
from ...results import Result
from ...types import Array
from .efficiency import checked_sizes, fibre_mat_source

# The charges that are searched, in C/m². Air breaks down well before the highest.
LEAST_CHARGE, MOST_CHARGE = 1e-12, 5e-3
# A fit may scale the fibres by this much, either way.
MOST_SCALING = 10.0
EFFICIENCY = Parameter("Efficiency", "As measured", None, "%", limits=(0, 1), name="efficiency")
FITTED = "fibre_diameter", "charge"


@dataclass(frozen=True, eq=False, repr=False)
class MatFit(Result):
    """A mat that has been fitted to a measured curve of efficiency against particle size.

    Attributes
    ----------
    design : Design
        The fitted mat.
    values, errors : dict
        By name, each fitted quantity and its standard error: "fibre_diameter" in m, and "charge" in C/m². For
        a graded mat they are those of the mean over the depth, and of the highest charge.
    correlation : float or None
        That of the two estimates, if two were fitted.
    warnings : tuple of str
        Reasons to doubt the fit.
    diameters_m, measured, fitted : array
        The particles' sizes, and the efficiency at each as measured and as fitted.
    """

    design: Design = field(repr=False)
    values: Mapping[str, float]
    errors: Mapping[str, float]
    correlation: float | None
    warnings: tuple[str, ...]
    diameters_m: Array = field(repr=False)
    measured: Array = field(repr=False)
    fitted: Array = field(repr=False)


def calibrate_mat(
    design: Design, *, pressure_drop: Quantity | None = None, efficiency: float | str | None = None
) -> Design:
    """Find a mat's effective fibre diameter from its pressure drop, and then its charge from its efficiency.

    Both must have been measured at the design's velocity. Layers keep the ratios of their diameters and of
    their charges, and a mat that had no charge gets a uniform one.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, with the particles of the test.
    pressure_drop : quantity, optional
        In Pa. Without it the fibres keep their diameter.
    efficiency : float or str, optional
        The share of the design's particles that was removed, by mass, such as "97.5 %". Without it the fibres
        keep their charge.

    Returns
    -------
    Design
        The mat that gives both measurements.

    Raises
    ------
    DesignError
        If no charge gives that efficiency, as when the uncharged mat already removes more.

    Examples
    --------
    >>> import homog_core as hc
    >>> guess = hc.fibre_mat(thickness="0.25 mm", fibre_diameter="2 µm", phi=0.89, velocity="9.44 cm/s",
    ...                      slip=True, particle_diameter="75 nm", particle_spread=1.86,
    ...                      particle_density=2160)
    >>> mat = hc.calibrate_mat(guess, pressure_drop="111 Pa", efficiency="97.15 %").mat
    >>> print(f"{mat.fibre_diameter.mid * 1e6:.1f} µm, {mat.charge.mid * 1e6:.0f} µC/m²")
    3.0 µm, 50 µC/m²
    """
    mat = _with_measured_drop(fibre_mat_source(design, "calibrate"), pressure_drop)
    if efficiency is not None:
        mat = _charged_to_remove(mat, EFFICIENCY.read_one(efficiency))
    elif pressure_drop is None:
        raise DesignError("Give a measured pressure_drop, a measured efficiency, or both.", "pressure_drop")
    return _as_design(design, mat)


def fit_mat(
    design: Design,
    diameters: Sequence[Quantity] | Array,
    efficiencies: Sequence[float | str] | Array,
    *,
    fit: Sequence[str] | None = None,
    pressure_drop: Quantity | None = None,
) -> MatFit:
    """Fit a mat's fibre diameter and charge to its measured efficiency against particle size.

    The fit is by least squares in arcsin √penetration, which gives each reading the weight that it has when
    particles are counted. The standard errors follow from the scatter about the fit, so they take the model
    to be right.

    Parameters
    ----------
    design : Design
        From `fibre_mat`, with the velocity of the test and the density of its particles.
    diameters : list of quantities
        The particles' sizes, in m.
    efficiencies : list of float or str
        The share of each that was removed, from 0 to 1, or as text such as "95 %".
    fit : list of str, optional
        "fibre_diameter", "charge" or both. By default it is both, or only the charge with a `pressure_drop`.
    pressure_drop : quantity, optional
        As measured, in Pa. It sets the fibre diameter, as in `calibrate_mat`.

    Returns
    -------
    MatFit
        With the fitted `design`, and the `values` with their `errors`.

    Examples
    --------
    >>> import homog_core as hc
    >>> guess = hc.fibre_mat(thickness="0.3 mm", fibre_diameter="3 µm", phi=0.9, velocity=0.1, slip=True)
    >>> sizes = ["30 nm", "50 nm", "100 nm", "200 nm", "400 nm"]
    >>> found = hc.fit_mat(guess, sizes, [0.86, 0.78, 0.77, 0.81, 0.90])
    >>> print(f"{found.values['charge'] * 1e6:.0f} ± {found.errors['charge'] * 1e6:.1f} µC/m²")
    29 ± 1.5 µC/m²
    """
    from scipy.optimize import least_squares

    mat = _with_measured_drop(fibre_mat_source(design, "calibrate"), pressure_drop)
    names = _fitted_names(fit, pressure_drop is not None)
    sizes = checked_sizes(diameters)
    measured = _checked_efficiencies(efficiencies, len(sizes), len(names))
    angles, start = np.arcsin(np.sqrt(1 - measured)), mat.mean(mat.diameter)

    def mat_at(logs: Array) -> FibreMat:
        values, found = dict(zip(names, np.exp(logs), strict=True)), mat
        if "fibre_diameter" in values:
            found = found.scaled("diameter", values["fibre_diameter"] / start)
        if "charge" in values:
            found = _with_charge(found, values["charge"])
        return found

    def residuals(logs: Array) -> Array:
        # Scaled, so that the search's tolerances mean the same for a filter that passes almost nothing.
        return (np.arcsin(np.exp(-mat_at(logs).attenuation(sizes) / 2)) - angles) / angles.max()

    ranges = {"fibre_diameter": (start / MOST_SCALING, start * MOST_SCALING), "charge": (1e-8, MOST_CHARGE)}
    bounds = np.log([ranges[name] for name in names]).T
    # Where a mat catches everything the residuals are flat, so the search sets out from several places.
    searches = [
        least_squares(residuals, each, bounds=bounds, gtol=1e-12) for each in _starts(residuals, bounds)
    ]
    best = min(searches, key=lambda search: search.cost)
    relative, correlation = _relative_errors(best.jac, best.fun)
    fitted_mat, values = mat_at(best.x), np.exp(best.x)
    fitted = -np.expm1(-fitted_mat.attenuation(sizes))
    at_bound = np.abs(bounds - best.x).min(axis=0) < 0.05
    return MatFit(
        design=_as_design(design, fitted_mat),
        values=dict(zip(names, values.tolist(), strict=True)),
        errors=dict(zip(names, (values * relative).tolist(), strict=True)),
        correlation=correlation,
        warnings=tuple(_doubts(names, at_bound | (relative > 0.5), np.abs(fitted - measured).max())),
        diameters_m=sizes,
        measured=measured,
        fitted=fitted,
    )


def _with_measured_drop(mat: FibreMat, pressure_drop: Quantity | None) -> FibreMat:
    if pressure_drop is None:
        return mat
    return mat.with_pressure_drop(read_positive("pressure_drop", pressure_drop, "pressure"))


def _with_charge(mat: FibreMat, highest: float) -> FibreMat:
    if not mat.charged:
        return replace(mat, charge=Linear(highest))
    return mat.scaled("charge", highest / mat.charge(mat.knots).max())


def _charged_to_remove(mat: FibreMat, efficiency: float) -> FibreMat:
    if efficiency == 1:
        raise DesignError("No mat removes everything. Give the efficiency to more digits.", "efficiency")
    wanted = -math.log1p(-efficiency)

    def miss(log_charge: float) -> float:
        return math.log(_with_charge(mat, math.exp(log_charge)).aerosol_attenuation()[0][0] / wanted)

    uncharged = mat.discharged().aerosol_attenuation()[0][0]
    if uncharged > wanted * (1 + 1e-9):
        raise DesignError(
            f"With no charge this mat already removes {-100 * math.expm1(-uncharged):.6g} %, which is more "
            "than was measured. Check the test's particles and velocity. An uneven or leaking mat also "
            "removes less than these formulas say.",
            "efficiency",
        )
    if miss(math.log(LEAST_CHARGE)) >= 0:
        return mat.discharged()
    found = root_within(miss, math.log(3e-5), math.log(LEAST_CHARGE), math.log(MOST_CHARGE))
    if found is None:
        raise DesignError(
            f"Even a charge of {format_quantity(MOST_CHARGE, 'surface charge')} does not remove that much. "
            "Check the mat's thickness, and the test's particles and velocity.",
            "efficiency",
        )
    return _with_charge(mat, math.exp(found))


def _as_design(design: Design, mat: FibreMat) -> Design:
    """The design with the mat's fibres and charge, and all else as it was given."""
    changed = design.with_parameters(fibre_diameter=mat.diameter, charge=mat.charge if mat.charged else None)
    return changed.changed(kind=changed.mat.as_given_in(design.mat))


def _fitted_names(fit: Any, drop_measured: bool) -> list[str]:
    if fit is None:
        return ["charge"] if drop_measured else list(FITTED)
    given = list(fit) if is_list(fit) else [fit]
    for name in given or [None]:
        choice("fit", name, FITTED)
    if drop_measured and "fibre_diameter" in given:
        raise DesignError("The pressure_drop sets the fibre_diameter, so that cannot be fitted too.", "fit")
    return [name for name in FITTED if name in given]


def _checked_efficiencies(given: Any, count: int, unknowns: int) -> Array:
    if not is_list(given) or len(given) != count:
        raise DesignError(f"Give a list of {count} efficiencies: one for each diameter.", "efficiencies")
    if count <= unknowns:
        raise DesignError(
            f"This fit needs at least {unknowns + 1} readings. For one, use calibrate_mat.", "efficiencies"
        )
    measured = np.array([EFFICIENCY.read_one(each) for each in given])
    if (measured == 1).all():
        raise DesignError(
            "Every efficiency is 100 %, which any mat that is good enough would give.", "efficiencies"
        )
    return measured


def _starts(residuals: Callable[[Array], Array], bounds: Array) -> Array:
    """The three best points of a coarse grid."""
    axes = np.linspace(bounds[0], bounds[1], 13)[1:-1].T
    grid = np.reshape(np.meshgrid(*axes), (len(axes), -1)).T
    return grid[np.argsort([np.linalg.norm(residuals(point)) for point in grid])[:3]]


def _relative_errors(jacobian: Array, residuals: Array) -> tuple[Array, float | None]:
    """The standard error of each logarithm, from (JᵀJ)⁻¹, and the correlation if there are two."""
    noise = math.sqrt(residuals @ residuals / (len(residuals) - jacobian.shape[1]))
    sizes = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-100)
    if len(sizes) == 1:
        return noise / sizes, None
    cosine = float(np.clip(jacobian[:, 0] @ jacobian[:, 1] / sizes.prod(), -1, 1))
    return noise / (sizes * math.sqrt(max(1 - cosine**2, 1e-16))), -cosine


def _doubts(names: list[str], undetermined: Array, worst_miss: float) -> list[str]:
    advice = {
        "charge": "The mat may have none: fit only the fibre diameter.",
        "fibre_diameter": "Give a measured pressure drop, or a better first guess.",
    }
    found = [
        f"These readings do not determine the {name.replace('_', ' ')}. {advice[name]}"
        for name, doubted in zip(names, undetermined, strict=True)
        if doubted
    ]
    if worst_miss > 0.1:
        found.append(
            f"The fit misses a reading by {100 * worst_miss:.0f} percentage points, so the model may not "
            "suit this mat. Check that the readings are efficiencies, and not penetrations."
        )
    return found
