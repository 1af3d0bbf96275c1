"""`fit_bed`: a solute's isotherm and diffusivities, from the outlet of a pilot or of a small column."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...design.design import Design, check_design
from ...design.parameters import is_list
from ...errors import DesignError, choice
from ...physical.sorption.solute import COEFFICIENTS, Solute
from ...physical.units import Quantity, as_si_array, format_quantity
from ...results import Result, data_frame
from ...transport.grains.bed import PorousBed
from ...transport.grains.history import History
from ...types import Array
from ..real.assumed import CLEAN_WATER, assumptions
from ..real.bed_life import Breakthrough
from ..real.breakthrough import breakthrough, read_dispersion
from .arguments import MAX_POINTS, MAX_SHARE, checked_curve
from .bed_search import BedSearch
from .diagnostics import UNCONVERGED, label, least_noise, review_residuals, uneven_noise, unfixed_parameters
from .estimate import LeastSquares
from .scale_up import scale_up

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_FITTED = 4
MIN_FILLED = 0.5  # of its capacity, at which a bed has shown it
# A sorbent's constants range over decades, so one that is known to within itself is still of use.
LOOSE_ERROR = 1.0
ADVICE = "Fit fewer constants, or run the column for longer."
PATTERN_CAUSE = "Fouling, competition, a wrong influent or another isotherm can do that."


@dataclass(frozen=True, eq=False, repr=False)
class BedFit(Result):
    """A solute's constants, fitted to the outlet of a bed.

    Attributes
    ----------
    solute : Solute
        The solute with the fitted constants.
    design : Design
        The tested bed, with that solute.
    constants, errors : dict
        Each fitted constant and one standard error of it, by its name and in SI.
    correlation : array
        Between the errors, in the order of `constants`.
    rms : float
        The root mean square of the residuals, as a share of the mean feed.
    times_s, concentrations_kg_m3, fitted_kg_m3 : array
        The measured curve in the order given, and the model at its times.
    warnings : tuple of str
        Reasons not to believe the fit. `doubted` has the subject of each: a constant's name, "residuals" or
        "convergence".
    notes, assumptions : tuple of str
        Lesser doubts, and each coefficient that was neither given nor fitted.
    dispersion_m2_s : float or None
        The dispersion D*/φ, if one was given.
    """

    solute: Solute
    design: Design
    constants: dict[str, float]
    errors: dict[str, float]
    correlation: Array
    rms: float
    times_s: Array
    concentrations_kg_m3: Array
    fitted_kg_m3: Array
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    doubted: tuple[str, ...] = field(repr=False)
    dispersion_m2_s: float | None = field(repr=False)

    def to_pandas(self) -> "DataFrame":
        """A table of the measured and the fitted curve, with a row for each reading."""
        return data_frame(self.columns())

    def columns(self) -> dict[str, Array]:
        """The curves by name, as `to_pandas` heads them."""
        measured, fitted = self.concentrations_kg_m3, self.fitted_kg_m3
        columns = {"measured_kg_m3": measured, "fitted_kg_m3": fitted, "residual_kg_m3": measured - fitted}
        return {"time_s": self.times_s} | columns

    def scaled_design(self, *, scaling: str = "constant diffusivity", feed: Any = None, **bed: Any) -> Design:
        """Return the design that `predict` solves for the same arguments, to save, sweep or optimise.

        A design holds no dispersion, so give `breakthrough` any that the fit was given.
        """
        return scale_up(self.design, self.solute.name, self.dispersion_m2_s, scaling, feed, bed).design

    def predict(
        self,
        *,
        scaling: str = "constant diffusivity",
        feed: Any = None,
        threshold: Quantity | None = None,
        times: Any = None,
        **bed: Any,
    ) -> Breakthrough:
        """Find the breakthrough of another bed of the same sorbent, such as the plant's.

        Parameters
        ----------
        scaling : {"constant diffusivity", "proportional diffusivity"}
            Whether the diffusivities inside a grain stay the same, or are in proportion to its diameter.
            For larger grains than were tested, the first gives the wider front and so the shorter life.
        feed : quantity or (times, concentrations), optional
            The fitted solute's new feed. Unless it is given, each solute has the mean of its measured feed.
        threshold, times : optional
            As for `breakthrough`.
        **bed
            The arguments of `packed_bed` that differ, such as `thickness`, `velocity`, `contact_time`, `mesh`
            or `grain_diameter`.

        Returns
        -------
        Breakthrough
            Its `assumptions` start with how the constants were carried over, and its `warnings` with the
            fit's own.
        """
        scaled = scale_up(self.design, self.solute.name, self.dispersion_m2_s, scaling, feed, bed)
        life = breakthrough(scaled.design, times=times, threshold=threshold, dispersion=scaled.dispersion)
        warnings = [FITTED_WATER if warning == CLEAN_WATER else warning for warning in life.warnings]
        return replace(
            life, assumptions=(*scaled.assumptions, *life.assumptions), warnings=(*self.warnings, *warnings)
        )


FITTED_WATER = (
    "The constants include only the fouling that the test saw. A longer run, or a water with more organic "
    "matter, fouls the sorbent more, so the life is an upper bound."
)


def fit_bed(
    design: Design,
    curve: Any,
    fit: Sequence[str] | None = None,
    *,
    solute: str | None = None,
    dispersion: Quantity | None = None,
) -> BedFit:
    """Fit a solute's constants to the measured outlet of a bed, by unweighted least squares.

    The model is that of `breakthrough`. Read the result's `warnings` before you use it.

    Parameters
    ----------
    design : Design
        The tested bed, from `packed_bed` with `solutes`. Each solute's `feed` is its measured influent. Its
        constants are where the search starts, and need not be close.
    curve : (times, concentrations) or MeasuredCurve
        The times since the feed began, in s, and the outlet's concentrations, in kg/m³. Each may be a list of
        texts with units, or a pint array. A `MeasuredCurve` holds shares of a constant feed.
    fit : list of str, optional
        Up to four of the isotherm's constants ("K", "exponent", "capacity", "affinity") and of
        "pore_diffusivity", "surface_diffusivity" and "film_coefficient". Unless given, they are K or the
        capacity, and the pore diffusivity, or the surface diffusivity if the solute has one above 0.
    solute : str, optional
        The name of the measured solute, if the bed has several. The others keep their constants.
    dispersion : quantity, optional
        D*/φ in m²/s, in place of the correlation's. 0 is plug flow.

    Returns
    -------
    BedFit
        With the fitted `solute` and `design`, the `errors`, the `warnings`, and `predict`.
    """
    check_design(design, "breakthrough")
    if not design.bed.solutes:
        raise DesignError("fit_bed needs a bed with solutes. For a fixed capacity, use fit_column.", "design")
    spread = read_dispersion(dispersion)
    bed = replace(design.bed.porous_bed, dispersion=spread)
    index = _solute_index(bed, solute)
    names, highest = _fitted_names(bed.solutes[index], fit), bed.highest_feeds[index]
    times, values = _measured(curve, bed.solutes[index], len(names))
    search = BedSearch(bed, index, names, times / bed.contact_time, values)
    x, estimate, history = search.run()
    found = search.bed(x, rounded=True)

    unit_errors, correlation = estimate.unit_covariance()
    widening = uneven_noise(estimate, times, values)
    warnings, notes = review_residuals(estimate, times, values, PATTERN_CAUSE)
    if widening.max() > 1:
        notes.append("The noise is larger on some readings than on others, and the errors allow for that.")
    noise = least_noise(estimate, values)
    on_front = estimate.readings_on_front(times, noise)
    warnings |= unfixed_parameters(estimate, noise * unit_errors * widening, ADVICE, on_front, LOOSE_ERROR)
    warnings = _unfilled(found, index, estimate, history) | warnings
    if not estimate.converged and not warnings:
        warnings["convergence"] = UNCONVERGED
    fitted = found.solutes[index]
    constants = {name: float(_constant(fitted, name)) for name in names}
    if constants.get("pore_diffusivity", 0) > (found.diffusivity(fitted) or np.inf):
        notes.append(
            "The pore diffusivity is above that in the free fluid, so it includes surface diffusion."
        )
    relative = estimate.noise(values) * unit_errors * widening
    return BedFit(
        solute=fitted,
        design=design.changed(kind=design.bed.edited(solutes=found.solutes)),
        constants=constants,
        errors={name: float(share * constants[name]) for name, share in zip(names, relative, strict=True)},
        correlation=correlation,
        rms=float(np.sqrt(np.mean((values - estimate.fitted) ** 2)) * highest / fitted.mean_feed),
        times_s=times,
        concentrations_kg_m3=values * highest,
        fitted_kg_m3=np.maximum(estimate.fitted, 0) * highest,
        warnings=tuple(warnings.values()),
        notes=tuple(notes),
        assumptions=tuple(assumptions(found)),
        doubted=tuple(warnings),
        dispersion_m2_s=spread,
    )


def _constant(solute: Solute, name: str) -> float:
    return getattr(solute if name in COEFFICIENTS else solute.isotherm, name)


def _solute_index(bed: PorousBed, name: str | None) -> int:
    names = [solute.name for solute in bed.solutes]
    if name is None and len(names) == 1:
        return 0
    choice("solute", name, names)
    return names.index(str(name))


def _fitted_names(solute: Solute, fit: Any) -> tuple[str, ...]:
    """The constants to fit, checked against those that this solute has."""
    own = [] if isinstance(solute.isotherm, tuple) else list(solute.isotherm.constants())
    if fit is None:
        fit = [*own[:1], "surface_diffusivity" if solute.surface_diffusivity else "pore_diffusivity"]
    if isinstance(fit, str):
        fit = [fit]
    if not isinstance(fit, list | tuple) or not 1 <= len(fit) <= MAX_FITTED:
        raise DesignError(
            f'fit must list 1 to {MAX_FITTED} constants, such as ["K", "pore_diffusivity"], '
            f"not {reprlib.repr(fit)}.",
            "fit",
        )
    # One curve cannot tell the layers apart, so a constant that is given by layer is not on offer.
    shared = [name for name in COEFFICIENTS if not isinstance(getattr(solute, name), tuple)]
    for name in fit:
        choice("A fitted constant", name, own + shared)
    return tuple(dict.fromkeys(fit))


def _measured(curve: Any, solute: Solute, fitted: int) -> tuple[Array, Array]:
    """The times in s, and the outlet as a share of the highest feed."""
    if hasattr(curve, "times_s") and hasattr(curve, "values"):
        if isinstance(solute.feed, tuple):
            raise DesignError(
                "This curve holds shares of a constant feed, but the solute's feed varies. "
                "Give (times, concentrations).",
                "curve",
            )
    elif is_list(curve) and len(curve) == 2:
        shares = as_si_array("concentrations", curve[1], "concentration", MAX_POINTS) / solute.highest_feed
        if np.mean(shares > MAX_SHARE) > 0.1:
            outlet, feed = (
                format_quantity(each * solute.highest_feed, "concentration", 3)
                for each in (shares.max(), 1.0)
            )
            raise DesignError(
                f"The outlet reaches {outlet}, but the feed is at most {feed}. Give concentrations with "
                "their units, or in kg/m³, and not shares of the feed.",
                "curve",
            )
        curve = as_si_array("times", curve[0], "time", MAX_POINTS), shares
    times, values = checked_curve(curve)
    if times.min() < 0:
        raise DesignError(
            "The curve's times count from the start of the feed, so none may be negative.", "curve"
        )
    if len(np.unique(times[times > 0])) <= fitted:
        raise DesignError(
            f"To fit {fitted} constants takes readings at {fitted + 1} times after 0 or more.", "curve"
        )
    return times, values


def _unfilled(bed: PorousBed, index: int, estimate: LeastSquares, history: History) -> dict[str, str]:
    """A warning for the isotherm's first constant, if the bed ended far from full."""
    scale = next(iter(bed.isotherms[0][index].constants()))
    feeds = np.array([solute.mean_feed for solute in bed.solutes])
    column = history.column
    sorbed = (history.sorbed.sum(axis=1)[..., index] @ column.grain_volumes[:, 0]).max() * bed.highest_feeds[
        index
    ]
    filled = sorbed / (bed.grain_volumes @ bed.held(feeds))[index]
    if scale not in estimate.names or filled >= MIN_FILLED or bed.water is not None:
        return {}
    return {
        scale: f"The data do not fix {label(scale)}: the fitted bed uses only {100 * filled:.2g} % of its "
        "capacity, so the rest is extrapolated, and the standard error does not allow for that. Run until "
        "the bed is full."
    }
