"""The flags that describe a real filter. They are the arguments of its maker in `homog_core`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .output import say

if TYPE_CHECKING:
    from homog_core import Design

# The flags that say which kind of filter is meant.
MARKS = {
    "bed": ("grain_diameter", "mesh"),
    "chip": ("pillar_diameter", "pitch"),
    "mat": ("fibre_diameter", "basis_weight", "pressure_drop"),
}
NEEDED = {"mat": ("thickness",), "bed": (), "chip": ("thickness", "pillar_diameter", "pitch", "diffusivity")}


def _flag(name: str, help: str) -> Any:
    return typer.Option(f"--{name}", help=help)


@dataclass(frozen=True)
class RealFlags:
    """A source, and the flags that override it."""

    source: Annotated[
        str | None, typer.Argument(help="A design file, or a link in quotes. Flags override it.")
    ] = None
    example: Annotated[str | None, _flag("example", "Start from mask, glass, sand, carbon or chip.")] = None
    kind: Annotated[str | None, _flag("kind", "mat, bed or chip, if no other flag says which.")] = None
    layers: Annotated[str | None, _flag("layers", "A file of thickness or depth, porosity and diameter.")] = (
        None
    )
    thickness: Annotated[
        list[str] | None, _flag("thickness", "Along the flow. For layers, repeat it from the inlet on.")
    ] = None
    fibre_diameter: Annotated[
        list[str] | None, _flag("fibre-diameter", "Makes it a mat. Repeat it for layers.")
    ] = None
    grain_diameter: Annotated[
        list[str] | None, _flag("grain-diameter", "Makes it a bed. Repeat it for layers.")
    ] = None
    pillar_diameter: Annotated[
        list[str] | None, _flag("pillar-diameter", "Makes it a chip. Repeat it for sections.")
    ] = None
    phi: Annotated[list[str] | None, _flag("phi", "The porosity. Repeat it for layers.")] = None
    solidity: Annotated[list[str] | None, _flag("solidity", "1 - phi, in its place.")] = None
    velocity: Annotated[str | None, _flag("velocity", "The face velocity.")] = None
    fluid: Annotated[
        str | None, _flag("fluid", "air or water. Otherwise air for a mat, and water for the rest.")
    ] = None
    particle_diameter: Annotated[
        str | None, _flag("particle-diameter", "For a mat, otherwise 300 nm. It makes a bed catch particles.")
    ] = None
    particle_density: Annotated[str | None, _flag("particle-density", "Otherwise 1000 kg/m3.")] = None
    sticking: Annotated[
        str | None, _flag("sticking", "The share of the particles that stay on a grain. Otherwise 1.")
    ] = None
    diffusivity: Annotated[str | None, _flag("diffusivity", "The solute's, for a bed or a chip.")] = None
    adsorption: Annotated[
        str | None, _flag("adsorption", "The walls' uptake rate, a velocity. Otherwise no limit.")
    ] = None
    capacity: Annotated[
        str | None, _flag("capacity", "What a bed's grains hold at this feed, such as 20mg/g.")
    ] = None
    grain_density: Annotated[str | None, _flag("grain-density", "A grain's apparent density.")] = None
    feed: Annotated[str | None, _flag("feed", "The concentration fed to a bed.")] = None
    threshold: Annotated[
        str | None, _flag("threshold", "The share of the feed that is breakthrough. Otherwise 0.1.")
    ] = None
    pitch: Annotated[str | None, _flag("pitch", "A chip's, from centre to centre.")] = None
    depth: Annotated[
        str | None, _flag("depth", "A chip's, from its floor to its lid. Otherwise no limit.")
    ] = None
    lattice: Annotated[str | None, _flag("lattice", "A chip's: rectangular or staggered.")] = None
    basis_weight: Annotated[
        str | None, _flag("basis-weight", "A mat's mass per area, in place of --phi.")
    ] = None
    fibre_density: Annotated[str | None, _flag("fibre-density", "Goes with --basis-weight.")] = None
    pressure_drop: Annotated[
        str | None, _flag("pressure-drop", "A mat's, as measured. It sets the effective diameter.")
    ] = None
    mesh: Annotated[str | None, _flag("mesh", "US sieves, such as 12x40, in place of --grain-diameter.")] = (
        None
    )
    flow_rate: Annotated[str | None, _flag("flow-rate", "In place of --velocity.")] = None
    area: Annotated[str | None, _flag("area", "Of the face, for --flow-rate.")] = None
    column_diameter: Annotated[str | None, _flag("column-diameter", "A bed's, for --flow-rate.")] = None
    contact_time: Annotated[str | None, _flag("contact-time", "A bed's empty-bed contact time.")] = None
    viscosity: Annotated[str | None, _flag("viscosity", "In place of the fluid's own.")] = None
    density: Annotated[str | None, _flag("density", "In place of the fluid's own.")] = None

    def design(self) -> "Design":
        """The source under the flags."""
        from homog_core import DesignError, read_layers
        from homog_core.design.kind import real_kinds
        from homog_core.errors import choice

        given = {
            name: value[0] if isinstance(value, list) and len(value) == 1 else value
            for name, value in vars(self).items()
            if value not in (None, []) and name not in ("source", "example", "kind", "layers")
        }
        start = self._start()
        if start and not (given or self.layers):
            return start
        marked = (kind for kind, marks in MARKS.items() if given.keys() & marks)
        kind = start.kind.key if start else self.kind or next(marked, None)
        if not kind or (start and kind == "lattice"):
            raise DesignError(
                "These flags change a mat, a bed or a chip, but the design is a lattice."
                if start
                else "Give a --fibre-diameter, --grain-diameter or --pillar-diameter, or an --example."
            )
        choice("--kind", kind, real_kinds())
        made = real_kinds()[kind]
        if strange := sorted(given.keys() - made.parameters.keys()):
            raise DesignError(f"A {kind} takes no --{strange[0].replace('_', '-')}.")
        if self.layers:
            table = read_layers(self.layers)
            say(" ".join(table.understood))
            given = table.arguments(made.diameter_name) | given
        if start:
            own = start.kind.values  # type: ignore[attr-defined]
            if (
                "diffusivity" in own.keys() - given.keys()
                and given.get("fluid", own["fluid"]) != own["fluid"]
            ):
                raise DesignError(
                    f"The diffusivity is the solute's in {own['fluid']}. Give --diffusivity with --fluid."
                )
            return start.with_parameters(**given, name="" if self.example else start.name)
        if missing := [name for name in NEEDED[kind] if name not in given]:
            raise DesignError(f"A {kind} needs --{missing[0].replace('_', '-')}.")
        return made.maker(**given)

    def _start(self) -> "Design | None":
        from homog_core import DesignError, read_design
        from homog_core.design.real import examples
        from homog_core.errors import choice

        if self.example is None:
            return None if self.source is None else read_design(self.source)
        if self.source is not None:
            raise DesignError("Give a design or an --example, not both.")
        choice("--example", self.example, examples())
        say(examples()[self.example].source)
        return examples()[self.example].design
