"""`TransientSolution`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...results import Result, data_frame
from ...types import Array

if TYPE_CHECKING:
    from pandas import DataFrame

CURVES = "feed", "C_out", "fed", "passed", "held", "adsorbed"


@dataclass(frozen=True, eq=False, repr=False)
class TransientSolution(Result):
    """A filter through time, from `solve_transient`. All is dimensionless, with time in units of L²/𝒟.

    Attributes
    ----------
    x : array
        Places from the inlet, 0, to the outlet, 1, close enough to join with straight lines.
    breakthrough_time : float or None
        When C_out first reaches the threshold, which may be after the last of `times`. None if there is
        no threshold, or if it is never reached.
    error : float
        An estimate of the largest error in θ, or in C as a share of the feed.
    times : array
        The output times, in the order given.
    C, coverage : array
        The concentration, and the share θ of the walls' capacity that is used, with one row a time and
        one column a place. θ stays 0 without saturation.
    C_out, feed : array
        The concentration that leaves, and that is fed, at each time. At a jump in the feed, every value
        is the one just before it.
    fed : array
        The solute that has entered, by flow and by diffusion: the sum of the next three.
    passed, held, adsorbed : array
        The solute that has left, that is in the fluid, and that is on the walls.
    message : str
        When the threshold is reached, or why it never is. Empty if there is no threshold.
    warnings : tuple of str
        A sentence for each reason to doubt the result, such as a front too thin to resolve.
    """

    x: Array
    breakthrough_time: float | None
    error: float
    times: Array
    C: Array
    coverage: Array
    C_out: Array
    feed: Array
    fed: Array
    passed: Array
    held: Array
    adsorbed: Array
    message: str = ""
    warnings: tuple[str, ...] = ()

    def to_pandas(self) -> "DataFrame":
        """The curves against time.

        Returns
        -------
        pandas.DataFrame
            One row a time, with the columns time, feed, C_out, fed, passed, held and adsorbed.
        """
        return data_frame({"time": self.times} | {name: getattr(self, name) for name in CURVES})
