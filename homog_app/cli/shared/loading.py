"""The flags of a loading run, for a study of a filter's life. --feed is among a real filter's flags."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .real import RealFlags

if TYPE_CHECKING:
    from homog_core import Design


def _quantity(help: str) -> Any:
    return typer.Option(help=help, metavar="QUANTITY")


@dataclass(frozen=True)
class RunFlags:
    """What ends the run of a filter of particles, and what its deposit is like."""

    final_pressure_drop: Annotated[str | None, _quantity("Ends the run of a filter fed --feed.")] = None
    final_penetration: Annotated[str | None, _quantity("Ends a bed's run too, such as 10%.")] = None
    deposit_density: Annotated[str | None, _quantity("Of a bed's floc. Otherwise 30g/L.")] = None
    pressure_factor: Annotated[str | None, _quantity("On the rise of the pressure drop.")] = None

    def beside(self, real: RealFlags) -> "tuple[Design, dict[str, Any]]":
        """The design, and the run's arguments. If a run has an end, --feed is the run's."""
        from homog_core import DesignError

        arguments = {name: value for name, value in vars(self).items() if value is not None}
        if arguments and "feed" in real.given:
            arguments["feed"] = real.given.pop("feed")
        design = real.design()
        if design.kind is design.kind.as_lattice:
            raise DesignError("These flags are for a real filter, but the design is a lattice.")
        return design, arguments
