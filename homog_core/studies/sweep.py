"""`sweep`: the steady filter over arrays of designs, of any kind."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from ..design.design import Design
from ..errors import choice, number_array
from ..medium.conditions import INLETS, Conditions, Inlet
from ..medium.profiles import ProfileLike
from ..medium.source import CoefficientSource
from ..transport.batch import Results
from ..transport.steady import steady_state
from ..types import Progress
from .designs import accepts_design
from .grid import Grid
from .lattice_grid import LatticeGrid
from .measures import results_of
from .parameter_grid import ParameterGrid
from .sweep_results import RealSweep, Sweep


class SourceGrid(Grid):
    """One source of coefficients, under each of the conditions that some arrays broadcast to."""

    fields = Results._fields

    def __init__(
        self, source: CoefficientSource, Pe: Any, gamma: Any, epsilon: Any = 0, inlet: Inlet = "fixed"
    ) -> None:
        choice("inlet", inlet, INLETS)
        self._source, self._inlet = source, inlet
        rates = {"Pe": Pe, "gamma": gamma, "epsilon": epsilon}
        super().__init__({name: number_array(name, rates[name], infinite=name == "gamma") for name in rates})

    def solve_one(self, numbers: Mapping[str, float]) -> Mapping[str, float]:
        """The results under these conditions."""
        conditions = Conditions(numbers["Pe"], numbers["gamma"], self._inlet, numbers["epsilon"])
        return results_of(self._source, conditions, steady_state(self._source, conditions))

    def result(self, rows: dict[str, Any]) -> Sweep:
        """The public result that holds these arrays."""
        return Sweep(**rows, inputs=self.inputs)


def _sweep_parameters(
    design: Design, *, workers: int | None = None, progress: Progress | None = None, **arguments: Any
) -> RealSweep:
    return ParameterGrid(design, arguments).solve(workers=workers, progress=progress)


def _sweep_source(
    source: CoefficientSource, *, workers: int | None = None, progress: Progress | None = None, **rates: Any
) -> Sweep:
    for name in rates:
        choice("An argument of a source's sweep", name, ("Pe", "gamma", "epsilon", "inlet"))
    return SourceGrid(source, **rates).solve(workers=workers, progress=progress)


@accepts_design("sweep", _sweep_parameters, _sweep_source)
def sweep(
    *,
    phi: ArrayLike | ProfileLike | None = None,
    R: ArrayLike | ProfileLike | None = None,
    a: ArrayLike | ProfileLike | None = None,
    scale: ArrayLike | ProfileLike | None = None,
    Pe: ArrayLike,
    gamma: ArrayLike,
    inlet: Inlet = "fixed",
    lattice: str = "rectangular",
    obstacles: Sequence[Any] | None = None,
    depth: float | None = None,
    epsilon: ArrayLike = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Solve the steady filter, as `solve_filter` does, for every design that the arguments broadcast to.

    Any number may be an array, those in a `Linear` too. An impossible design is marked, and is no error.

    A `Design` may come first, and gives whatever is left out. For a real filter, sweep its maker's arguments
    instead, as in `sweep(mat, velocity=["5 cm/s", "10 cm/s"])`. The result is then a `RealSweep`.
    A `CoefficientSource` of your own may come first too, and its `Pe`, `gamma` and `epsilon` are swept.

    Parameters
    ----------
    phi, R, a, scale, lattice, obstacles, depth
        As for `Medium`. Lengths are in cell heights.
    Pe, gamma, inlet, epsilon
        As for `solve_filter`, and all dimensionless.
    workers : int, optional
        How many processes a large sweep uses. Otherwise one for each core.
    progress : callable, optional
        Called with (done, total) designs.

    Returns
    -------
    Sweep
        Arrays of results, in the shape that the arguments broadcast to.

    Examples
    --------
    >>> import numpy as np, homog_core as hc
    >>> gradients = np.array([-0.3, 0, 0.3, 0.6])
    >>> found = hc.sweep(phi=hc.Linear(0.8, gradients), a=1, Pe=1, gamma=1, inlet="flux")
    >>> found.C_out.round(3).tolist(), found.feasible.tolist()
    ([0.332, 0.324, 0.332, nan], [True, True, True, False])
    """
    grid = LatticeGrid(Pe, gamma, inlet, lattice, obstacles, epsilon, depth, phi=phi, R=R, scale=scale, a=a)
    return grid.solve(workers=workers, progress=progress)
