"""The flags that give a design its physical scales."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from homog_core import Design


def _quantity(help: str) -> Any:
    return typer.Option(help=help, metavar="QUANTITY")


@dataclass(frozen=True)
class ScaleFlags:
    """One flag for each field of `Scales`, and a fluid."""

    length: Annotated[str | None, _quantity('The filter\'s length, such as "2 mm".')] = None
    cell_height: Annotated[str | None, _quantity('Such as "20 um".')] = None
    velocity: Annotated[str | None, _quantity('The Darcy velocity, such as "0,5 mm/s".')] = None
    diffusivity: Annotated[str | None, _quantity('Such as "1e-9 m2/s".')] = None
    adsorption: Annotated[
        str | None, _quantity('The adsorption velocity, such as "50 nm/s", or "perfect sink".')
    ] = None
    viscosity: Annotated[str | None, _quantity('Such as "1 cP".')] = None
    density: Annotated[str | None, _quantity("Only to check that the flow creeps.")] = None
    fluid: Annotated[
        str | None, typer.Option(help="water or air: its viscosity, density and a typical diffusivity.")
    ] = None

    def apply(self, design: "Design", rates: dict[str, float], length_m: float | None = None) -> "Design":
        """With scales, Pe and γ in `rates` set the two velocities. `length_m` is a profile's own length."""
        from homog_core import DesignError, Scales
        from homog_core.design import edits
        from homog_core.errors import choice
        from homog_core.physical.scales import FIELDS, FLUIDS

        given = {name: value for name in FIELDS if (value := getattr(self, name)) is not None}
        if self.fluid is not None:
            choice("--fluid", self.fluid, FLUIDS)
            given = FLUIDS[self.fluid]._asdict() | given
        if design.scales or given:
            fields = asdict(design.scales) if design.scales else {"density": None}
            fields |= ({"length": length_m} if length_m else {}) | given
            for rate, speed in ("Pe", "velocity"), ("gamma", "adsorption"):
                if rate in rates:
                    if speed in given:
                        raise DesignError(f"--{speed} fixes {rate}. Give it or --{rate}, not both.", rate)
                    fields[speed] = 0.0  # Set below.
            if missing := [f"--{name.replace('_', '-')}" for name in FIELDS if name not in fields]:
                raise DesignError(f"Physical scales also need {', '.join(missing)}.")
            design = edits.with_scales(design, Scales(**fields))
        for rate, value in rates.items():
            design = edits.with_rate(design, rate, value)
        return design
