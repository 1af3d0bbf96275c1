"""`ColumnFit`: the fitted parameters, how far to trust them, and what they predict."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DesignError, number_array, number_between
from ...physical.units import Quantity
from ...results import Result, data_frame
from ...types import Array
from .arguments import darcy_velocity, positive
from .column import UniformColumn
from .prediction import SAME_GRAINS, ColumnPrediction, assumptions, crossing_slopes, whole_curve

if TYPE_CHECKING:
    from pandas import DataFrame

Model = Literal["tracer", "saturating"]
MAX_SCALE_UP = 1e4


@dataclass(frozen=True, repr=False, eq=False)
class ColumnFit(Result):
    """A uniform column fitted to a measured curve.

    Attributes
    ----------
    model : {"tracer", "saturating"}
        What was fitted.
    phi : float
        The porosity: fitted for a tracer, and as given for a saturating run.
    dispersion_m2_s : float
        The dispersion coefficient D = D*/φ, likewise.
    rate_per_s : float
        The sink s of the clean bed. It is 0 for a tracer.
    capacity : float
        What the solid holds, in bed volumes of feed. The bed is full after `capacity + phi` of them.
    errors : dict
        One standard error of each fitted parameter, by its attribute's name and in its unit.
    correlation : float
        Between the errors of the two fitted parameters.
    rms : float
        The root mean square of the residuals, as a share of the feed.
    times_s, values, fitted : array
        The measured curve in the order given, and the model at its times.
    warnings : tuple of str
        Reasons not to believe the fit. `doubted` has the subject of each: a fitted parameter's name,
        "residuals", "feed" or "convergence".
    notes : tuple of str
        What was inferred from the curve, and lesser doubts.
    column : UniformColumn
        The parameters together with the length, velocity, pulse and delay, in SI.
    """

    model: Model
    phi: float
    dispersion_m2_s: float
    rate_per_s: float
    capacity: float
    errors: dict[str, float]
    correlation: float
    rms: float
    times_s: Array
    values: Array
    fitted: Array
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    doubted: tuple[str, ...] = field(repr=False)
    column: UniformColumn = field(repr=False)

    @property
    def residuals(self) -> Array:
        """The measured values less the fitted ones."""
        return self.values - self.fitted

    @property
    def pore_velocity_m_s(self) -> float:
        """v = V/φ."""
        return self.column.velocity_m_s / self.phi

    @property
    def dispersivity_m(self) -> float:
        """D/v, which is about a grain's diameter in a well-packed bed."""
        return self.dispersion_m2_s / self.pore_velocity_m_s

    @property
    def peclet(self) -> float:
        """The column's Péclet number vL/D."""
        return self.column.peclet

    def at(self, times_s: ArrayLike) -> Array:
        """The fitted model at any times, in seconds on the measured curve's clock."""
        times = number_array("times_s", times_s)
        return self.column.outlet(times.ravel()).reshape(times.shape)

    def to_pandas(self) -> "DataFrame":
        """The columns time_s, measured, fitted and residual."""
        return data_frame(
            {
                "time_s": self.times_s,
                "measured": self.values,
                "fitted": self.fitted,
                "residual": self.residuals,
            }
        )

    def predict(
        self,
        *,
        length: Quantity | None = None,
        velocity: Quantity | None = None,
        flow_rate: Quantity | None = None,
        diameter: Quantity | None = None,
        threshold: float = 0.1,
        rate_exponent: float = 0.0,
    ) -> ColumnPrediction:
        """The breakthrough of a longer or faster column of the same packing, under the same feed.

        The porosity and the capacity carry over. Dispersion is in proportion to the velocity. The grains
        must be the same: a test on crushed grains overstates the life of a bed of whole ones.

        Parameters
        ----------
        length, velocity : quantity, optional
            The new length and Darcy velocity. Each is the measured column's unless given.
        flow_rate, diameter : quantity, optional
            In place of `velocity`: the new flow, and the new column's inner diameter.
        threshold : float
            The share of the feed at which the column has broken through, from 0.001 to 0.999.
        rate_exponent : float
            The rate goes as the velocity to this power: 0 if the grains limit uptake, and 1/3 if the liquid
            film around them does (Wilson and Geankoplis).

        Returns
        -------
        ColumnPrediction
        """
        threshold = number_between("threshold", threshold, 0.001, 0.999)
        rate_exponent = number_between("rate_exponent", rate_exponent, 0, 1)
        old = self.column
        if diameter is not None and flow_rate is None:
            raise DesignError("A diameter needs the flow rate through it. Give that too.", "flow_rate")
        same_flow = velocity is None and flow_rate is None
        V = old.velocity_m_s if same_flow else darcy_velocity(velocity, flow_rate, diameter)
        L = old.length_m if length is None else positive("length", length, "length")
        faster = V / old.velocity_m_s
        for name, ratio in {"length": L / old.length_m, "velocity": faster}.items():
            if not 1 / MAX_SCALE_UP <= ratio <= MAX_SCALE_UP:
                raise DesignError(
                    f"The {name} is {ratio:.3g} times the measured column's, and must be within a factor of "
                    f"{MAX_SCALE_UP:,.0f} of it.",
                    name,
                )
        rate = self.rate_per_s * faster**rate_exponent
        column = UniformColumn(L, V, self.phi, self.dispersion_m2_s * faster, rate, self.capacity)
        times, C, crossing = whole_curve(column, threshold)
        relative = [error / getattr(self, name) for name, error in self.errors.items()]
        near = np.union1d(times, crossing * np.linspace(0.98, 1.02, 600))
        a, b = crossing_slopes(column, list(self.errors), near, threshold) * np.minimum(relative, 1e6)
        error = float(np.hypot(a + self.correlation * b, np.sqrt(1 - self.correlation**2) * b))
        said = assumptions(old, column, rate_exponent)
        warnings = (*self.warnings, SAME_GRAINS) if self.capacity else self.warnings
        return ColumnPrediction(
            times, times / column.bed_volume_s, C, crossing, error, threshold, column, said, warnings
        )
