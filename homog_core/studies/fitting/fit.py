"""`fit_column`."""

import numpy as np

from ...errors import DesignError, choice, number
from ...physical.units import Quantity, format_quantity
from ...types import Array
from .arguments import MIN_POINTS, CurveLike, checked_curve, darcy_velocity, positive
from .column import UniformColumn
from .diagnostics import review, uneven_noise
from .peak_area import check_tracer_pulse, fit_pulse_of_unknown_feed
from .result import ColumnFit, Model
from .rivals import rival_errors
from .saturating import fit_saturating
from .tracer import MAX_PECLET, MIN_PECLET, fit_step_or_washout, fit_tracer

MODELS = "tracer", "saturating"
MAX_PORE_VOLUMES = 1e9


def fit_column(
    curve: CurveLike,
    *,
    length: Quantity,
    velocity: Quantity | None = None,
    flow_rate: Quantity | None = None,
    diameter: Quantity | None = None,
    pulse: Quantity | None = None,
    delay: Quantity = 0,
    model: Model = "tracer",
    phi: float | None = None,
    dispersion: Quantity | None = None,
    washout: bool | None = None,
) -> ColumnFit:
    """Fit a uniform column to its measured outlet curve, by unweighted least squares.

    The model is φ C_t = φD C″ − V C′ − s (1 − θ) C and capacity × θ_t = s (1 − θ) C, with the flux inlet and
    C′ = 0 at the outlet. A tracer has s = 0, and gives φ and D. A saturating run then gives s and the
    capacity. No starting values are needed. Read the result's `warnings` before you use it.

    A quantity is text with a unit, a pint quantity, or a number in SI.

    Parameters
    ----------
    curve : MeasuredCurve or (times_s, values)
        Seconds since the feed changed, and the outlet's concentration as a share of the feed's. For a curve
        that was read with ``feed="area"``, the feed's level is the one at which all of the pulse comes out.
    length : quantity
        The length L of the packing.
    velocity : quantity
        The Darcy velocity V: the flow rate over the empty column's section.
    flow_rate, diameter : quantity, optional
        In place of `velocity`: the flow, and the column's inner diameter.
    pulse : quantity, optional
        How long the feed lasted. Without it, the feed goes on to the end.
    delay : quantity
        The time spent in tubing, before and after the column.
    model : {"tracer", "saturating"}
        What to fit.
    phi, dispersion : float and quantity
        For a saturating run: the porosity, and D = D*/φ at this velocity. A dispersion of 0 is plug flow.
    washout : bool, optional
        Whether the column started full of tracer, and was flushed. Unless you say, a curve that falls from
        the start is taken for a washout, and the result's `notes` say so.

    Returns
    -------
    ColumnFit

    Examples
    --------
    >>> import homog_core as hc
    >>> times_s = [120, 160, 200, 240, 280, 320, 360, 400]
    >>> values = [0.01, 0.08, 0.27, 0.55, 0.77, 0.90, 0.96, 0.99]
    >>> fit = hc.fit_column((times_s, values), length="30 cm", velocity="0.5 mm/s")
    >>> round(fit.phi, 2), fit.warnings
    (0.4, ())
    >>> round(fit.predict(length="60 cm", threshold=0.5).breakthrough_time_s, -1)
    470.0
    """
    choice("model", model, MODELS)
    if not isinstance(washout, bool | np.bool_ | None):
        raise DesignError(f"washout must be True, False or None, not {washout!r:.40}.", "washout")
    times, values = checked_curve(curve)
    known = UniformColumn(
        positive("length", length, "length"),
        darcy_velocity(velocity, flow_rate, diameter),
        phi=1.0,
        dispersion_m2_s=0.0,
        pulse_s=None if pulse is None else positive("pulse", pulse, "time"),
        delay_s=positive("delay", delay, "time", or_zero=True),
    )
    _check_times(times, known)
    inferred: list[str] = []
    level_warning = None
    if getattr(curve, "feed_from_area", False):
        check_tracer_pulse(known, model, washout)
    if model == "saturating":
        estimate = fit_saturating(_packed(known, phi, dispersion, washout), times, values)
    elif phi is not None or dispersion is not None:
        raise DesignError(
            "A tracer's fit finds phi and the dispersion. Leave them out, or fit the saturating model.",
            "model",
        )
    elif getattr(curve, "feed_from_area", False):
        estimate, values, note, level_warning = fit_pulse_of_unknown_feed(known, times, values)
        inferred.append(note)
    elif washout is None and pulse is None:
        estimate = fit_step_or_washout(known, times, values)
        inferred += ["The curve falls, so it was fitted as a washout."] * estimate.column.washout
    else:
        estimate = fit_tracer(known.changed(washout=bool(washout)), times, values)

    column, (unit_errors, correlation) = estimate.column, estimate.unit_errors()
    widening = uneven_noise(estimate, times, values)
    if widening.max() > 1:
        inferred.append("The noise is larger on some readings than on others, and the errors allow for that.")
    usual, least = estimate.noise(values) * unit_errors * widening, rival_errors(estimate, times, values)
    if (least > 1.5 * usual).any():
        inferred.append(
            "Few readings lie on the front, so other values fit nearly as well. The errors allow for that."
        )
    relative = np.maximum(usual, least).tolist()
    warnings, notes = review(estimate, times, values, least)
    if level_warning:
        warnings["feed"] = level_warning
    return ColumnFit(
        model=model,
        phi=column.phi,
        dispersion_m2_s=column.dispersion_m2_s,
        rate_per_s=column.rate_per_s,
        capacity=column.capacity,
        errors={
            name: share * getattr(column, name) for name, share in zip(estimate.names, relative, strict=True)
        },
        correlation=correlation,
        rms=float(np.sqrt(np.mean((values - estimate.fitted) ** 2))),
        times_s=times,
        values=values,
        fitted=estimate.fitted,
        warnings=tuple(warnings.values()),
        notes=(*inferred, *notes),
        doubted=tuple(warnings),
        column=column,
    )


def _check_times(times: Array, known: UniformColumn) -> None:
    if len(np.unique(times[times > known.delay_s])) < MIN_POINTS - 1:
        start = (
            f"the delay of {format_quantity(known.delay_s, 'time')}" if known.delay_s else "the start, t = 0"
        )
        raise DesignError(
            f"A fit needs readings at {MIN_POINTS - 1} times or more after {start}. "
            f"The curve ends at {format_quantity(times.max(), 'time')}.",
            "delay" if known.delay_s else "curve",
        )
    if not 1e-6 < (fed := (times.max() - known.delay_s) / known.bed_volume_s) < MAX_PORE_VOLUMES:
        raise DesignError(
            f"By the curve's end, {fed:.3g} bed volumes would have been fed. Check the unit of time, the "
            "length and the flow.",
            "velocity",
        )


def _packed(
    known: UniformColumn, phi: float | None, dispersion: Quantity | None, washout: bool | None
) -> UniformColumn:
    """The column of a saturating run, with the porosity and dispersion that were given."""
    if washout:
        raise DesignError("The saturating model holds its solute for good, so it has no washout.", "washout")
    if phi is None or dispersion is None:
        raise DesignError(
            "A saturating fit needs the porosity phi and the dispersion, which a tracer's fit gives. "
            'With no tracer, try 0.4 and "0 m²/s", which is plug flow.',
            "phi" if phi is None else "dispersion",
        )
    if not 1e-6 <= (phi := number("phi", phi)) <= 1:
        raise DesignError(
            f"The porosity phi is {phi:g}, and must be above 0 and at most 1, such as 0.4.", "phi"
        )
    column = known.changed(phi=phi, dispersion_m2_s=positive("dispersion", dispersion, "diffusivity", True))
    if column.dispersion_m2_s and not MIN_PECLET <= column.peclet <= MAX_PECLET:
        raise DesignError(
            f"That dispersion gives a Péclet number of {column.peclet:.3g}, which must be between "
            f"{MIN_PECLET:g} and {MAX_PECLET:g}. Check its unit, or give 0 for plug flow.",
            "dispersion",
        )
    return column
