"""Lets `sweep`, `optimise` and `trade_off` take a `Design`, or a user's own source, first."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar, overload

from ..design.design import Design, check_design
from ..design.lattice import LatticeFilter
from ..design.typed_limits import read_argument
from ..errors import DesignError
from ..medium.source import CoefficientSource

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found", covariant=True)


class Study(Protocol[Arguments, Found]):
    """A study that takes a design too."""

    @overload
    def __call__(self, design: Design | CoefficientSource, **keywords: Any) -> Any: ...
    @overload
    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Found: ...


def accepts_design(
    name: str, of_parameters: Callable[..., Any], of_source: Callable[..., Any] | None = None
) -> Callable[[Callable[Arguments, Found]], Study[Arguments, Found]]:
    """The decorated study takes a lattice's arguments, which a lattice design fills in.

    A real filter goes to `of_parameters`, and a source of coefficients to `of_source`. `name` is the study's
    in the table of what each kind can do.
    """

    def decorate(of_lattice: Callable[..., Found]) -> Any:
        @wraps(of_lattice)
        def study(design: Any = None, **keywords: Any) -> Any:
            if design is None:
                return of_lattice(**keywords)
            if isinstance(design, CoefficientSource):
                if of_source is None:
                    raise DesignError(
                        "A source of coefficients has no parameters to vary. Give a Design.", "design"
                    )
                return of_source(design, **keywords)
            check_design(design, name)
            kind = design.kind.taking(keywords.keys())
            if not isinstance(kind, LatticeFilter):
                return of_parameters(design.changed(kind=kind), **keywords)
            own = kind.conditions | {"lattice": kind.lattice, "depth": kind.depth}
            if name == "sweep":
                own |= kind.profiles | {"obstacles": kind.obstacles}
            # A chip's own bare numbers are in SI, and its lattice's are dimensionless.
            has_two_readings = kind is not design.kind
            for argument, value in keywords.items():
                own[argument] = read_argument(argument, value, kind.scales, has_two_readings)
            return of_lattice(**own)

        return study

    return decorate
