"""Lets `sweep`, `optimise` and `trade_off` take a `Design` first."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar, overload

from ..design.design import Design
from ..design.real.arguments import real_kind
from ..design.typed_limits import KINDS, read_limit
from ..errors import DesignError
from .real.rating import check_design

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found", covariant=True)
# Arguments of a lattice's studies. With any of them, a chip is studied as the lattice that it is.
LATTICE_ARGUMENTS = {"Pe", "gamma", "epsilon", "inlet", "phi", "R", "a", "knots", "min_gap", "growing"}


class Study(Protocol[Arguments, Found]):
    """A study that takes a design too."""

    @overload
    def __call__(self, design: Design, **keywords: Any) -> Any: ...
    @overload
    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Found: ...


def accepts_design(
    real: Callable[..., Any], geometry: bool = False
) -> Callable[[Callable[Arguments, Found]], Study[Arguments, Found]]:
    """A real filter goes to `real`. A lattice design fills in its conditions, and its `geometry` if asked."""

    def decorate(study: Callable[..., Found]) -> Any:
        @wraps(study)
        def either(design: Any = None, **keywords: Any) -> Any:
            if design is None:
                return study(**keywords)
            check_design(design)
            if design.random_medium or (real_kind(design) and not LATTICE_ARGUMENTS & keywords.keys()):
                return real(design, **keywords)
            design.check_rigid("A sweep" if geometry else "The optimiser")
            own = design.conditions | {"lattice": design.lattice, "depth": design.depth}
            if geometry:
                own |= design.profiles | {"obstacles": design.obstacles}
            elif design.obstacles:
                raise DesignError(
                    "The optimiser chooses circles, but this design has obstacles of its own.", "obstacles"
                )
            return study(
                **own | {name: _dimensionless(name, value, design) for name, value in keywords.items()}
            )

        return either

    return decorate


def _dimensionless(name: str, value: Any, design: Design) -> Any:
    if name in KINDS and isinstance(value, tuple):
        return tuple(_dimensionless(name, each, design) for each in value)
    return read_limit(name, value, design.scales) if name in KINDS and isinstance(value, str) else value
