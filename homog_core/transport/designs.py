"""Lets a solver take a `Design` in place of a medium and its conditions."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar, overload

from ..errors import DesignError
from ..medium.source import CoefficientSource

Arguments = ParamSpec("Arguments")
Solution = TypeVar("Solution", covariant=True)


class DesignLike(Protocol):
    """`Design`, which this folder comes before and so cannot import."""

    def solver_arguments(self, names: tuple[str, ...], /) -> tuple[CoefficientSource, dict[str, Any]]:
        """The medium, and those of the keyword arguments `names` that the design fixes."""


class Solver(Protocol[Arguments, Solution]):
    """A solver that takes a design too."""

    @overload
    def __call__(self, medium: DesignLike, **keywords: Any) -> Solution: ...
    @overload
    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Solution: ...


def accepts_design(
    study: str, *names: str
) -> Callable[[Callable[Arguments, Solution]], Solver[Arguments, Solution]]:
    """A design that can do the `study` fills in the keyword arguments `names`.

    Those that the caller gives take their place.
    """

    def decorate(solve: Callable[..., Solution]) -> Any:
        @wraps(solve)
        def solver(medium: Any, *arguments: Any, **keywords: Any) -> Solution:
            rates = sorted(keywords.keys() & {"Pe", "gamma", "epsilon"})
            if rates and getattr(medium, "stiffness", None):
                raise DesignError(
                    f"The flow sets this design's length, so {rates[0]} cannot be given beside it. "
                    f"Pass design.changed({rates[0]}=…), or design.loaded().",
                    rates[0],
                )
            if hasattr(medium, "solver_arguments"):
                medium.kind.require(study)
                medium, own = medium.solver_arguments(names)
                keywords = own | keywords
            return solve(medium, *arguments, **keywords)

        return solver

    return decorate
