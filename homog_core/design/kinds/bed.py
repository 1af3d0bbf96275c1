"""The packed bed: grains that take up a solute or catch particles, from their data sheet."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar

from ...errors import DesignError
from ...medium.real.bed import ParticleBed, SorbentBed
from ...medium.real.particles import Particles
from ...physical.sorption.fouling import WATERS
from ...physical.sorption.solute import COEFFICIENTS, Solute
from ...physical.units import Quantity, measures
from ...transport.grains.bed import PorousBed, Sorbent
from .. import data_sheet as sheet
from ..data_sheet import Layers, face_velocity, one_of, scaled
from ..design import Design
from ..parameters import Choice, Graded, Layered, Parameter, WallRate
from ..real import Example, RealFilter
from ..sieves import Mesh, mesh_diameters
from ..solutes import Solutes

FLOWS = {"velocity", "flow_rate"}
SOLUTES_HELP = (
    "Each has a feed and an isotherm, as in name=PFOA; feed=70 ng/L; K=90 L/g; diffusivity=5e-10 m2/s"
)
# The argument that says what a bed is fed, that feed in words, and the traits that it gives.
FEEDS = {
    "solutes": ("solutes with isotherms", ("sorbent", "solutes")),
    "diffusivity": ("a solute", ("sorbent", "fixed capacity")),
    "particle_diameter": ("particles", ("particles",)),
}
GRAINS = {"grain_density": '"0.8 g/mL"', "grain_porosity": "0.64"}
# The parts of the examples. A solute is in its stored form, which is read only when an example is opened.
CONTACTOR: dict[str, Any] = {
    "mesh": "12x40",
    "phi": 0.44,
    "velocity": "10 m/h",
    "grain_density": "0.803 g/mL",
    "grain_porosity": 0.641,
}
TCE = {
    "name": "TCE",
    "isotherm": {"type": "Freundlich", "K": "5026 (µg/g)(L/µg)^(1/n)", "exponent": 0.43},
    "diffusivity": "8.5e-10 m²/s",
    "molar_mass": "131.4 g/mol",
    "chemical_class": "halogenated alkene",
}
WEAK = TCE | {
    "name": "Weak solute",
    "feed": "500 µg/L",
    "isotherm": {"type": "Freundlich", "K": "700 (µg/g)(L/µg)^(1/n)", "exponent": 0.55},
    "diffusivity": "9e-10 m²/s",
    "molar_mass": "97 g/mol",
}


class Bed(RealFilter):
    """A bed of grains, which is fed either a solute or particles."""

    key, label, words, rank = "bed", "Packed bed", "a packed bed", 1
    diameter_name = "grain_diameter"
    examples: ClassVar = {
        "carbon": Example(
            "Carbon bed",
            {
                "thickness": 1.5,
                "grain_diameter": 8.5e-4,
                "phi": 0.4,
                "velocity": 10 / 3600,
                "diffusivity": 6e-10,
                "adsorption": 1e-5,
                "capacity": 0.02,
                "grain_density": 800.0,
                "feed": 1e-3,
            },
            "These numbers are typical of a bed of 12 × 40 mesh carbon. The capacity and "
            "the uptake rate depend on the solute, and are illustrative: take yours from a column test.",
        ),
        "tce": Example(
            "TCE on carbon",
            CONTACTOR | {"thickness": "1.67 m", "solutes": [TCE | {"feed": "100 µg/L"}], "target": "5 µg/L"},
            "The isotherm of trichloroethylene and the grains' properties are those of the US EPA's example "
            "of Calgon F400 carbon, quoted second-hand. The water is clean, so the life is an upper bound.",
        ),
        "competing": Example(
            "Two solutes that compete",
            CONTACTOR | {"thickness": "1 m", "solutes": [WEAK, TCE | {"feed": "300 µg/L"}]},
            "Trichloroethylene pushes a weaker solute off the carbon, which then leaves above its feed. The "
            "weak solute's constants are illustrative.",
        ),
        "sand": Example(
            "Sand filter",
            {
                "thickness": 0.7,
                "grain_diameter": 6e-4,
                "phi": 0.42,
                "velocity": 5 / 3600,
                "particle_diameter": 5e-6,
                "particle_density": 1050.0,
            },
            "These numbers are typical of a clean rapid sand filter, fed well-coagulated particles "
            "that all stick.",
            run={"feed": "5 mg/L", "max_pressure_drop": "1.5 mH2O", "max_penetration": 0.5},
        ),
        "anthracite": Example(
            "Anthracite over sand",
            {
                "thickness": (0.45, 0.3),
                "grain_diameter": (1e-3, 5.5e-4),
                "phi": (0.5, 0.42),
                "velocity": 10 / 3600,
                "particle_diameter": 2e-5,
                "particle_density": 1050.0,
            },
            "These numbers are typical of a dual-media filter in a waterworks, fed floc that all sticks, and "
            "of no one plant.",
            run={"feed": "5 mg/L", "max_pressure_drop": "1.5 mH2O", "max_penetration": 0.1},
        ),
    }

    def __init__(self, **arguments: Any) -> None:
        if measures(arguments.get("threshold"), "concentration"):
            arguments["target"] = arguments.pop("threshold")
        super().__init__(**arguments)

    @property
    def traits(self) -> frozenset[str]:
        """What it is fed, and "capacity" if it was told how much its grains hold."""
        if self.particle_diameter:
            return super().traits | {"particles"}
        if self.solutes:
            return (super().traits - {"one rate"}) | {"sorbent", "solutes", "capacity"}
        return super().traits | {"sorbent", "fixed capacity"} | ({"capacity"} if self.capacity else set())

    def source(self) -> SorbentBed | ParticleBed:
        """The checked bed, as the steady solvers see it. With solutes, that is for the first of them."""
        if self.solutes:
            return self.porous_bed.clean_bed(self.solutes[0])
        if self.diffusivity:
            return self._packing(self.diffusivity)
        shared = self.thickness, self.phi, self.grain_diameter, sheet.flow(self.values)
        particles = Particles(self.particle_diameter, self.value("particle_density"))
        rates = self.value("sticking"), self.value("hamaker")
        return ParticleBed(*shared, particles, *rates, column_diameter=self.column_diameter)

    def _packing(self, diffusivity: float) -> SorbentBed:
        shared = self.thickness, self.phi, self.grain_diameter, sheet.flow(self.values)
        return SorbentBed(*shared, diffusivity, self.adsorption, column_diameter=self.column_diameter)

    @cached_property
    def porous_bed(self) -> PorousBed:
        """The checked bed with its solutes, as the solver for porous grains sees it."""
        layers = Layers(self._thicknesses())
        grains = [layers.each(name, self.values[name]) for name in GRAINS]
        sorbents = tuple(map(Sorbent, layers.edges[1:].tolist(), *grains))
        # Each solute brings its own diffusivity.
        return PorousBed(self._packing(0.0), sorbents, self.solutes, water=self.fouling)

    def _thicknesses(self) -> float | tuple[float, ...]:
        if "thickness" in self.given:
            return self.parameters["thickness"].read(self.given["thickness"])
        return self.thickness

    def arguments(self) -> dict[str, Any]:
        """Its layers stay apart if a solute differs between them."""
        by_layer = ("isotherm", *COEFFICIENTS)
        if any(isinstance(getattr(each, name), tuple) for each in self.solutes or () for name in by_layer):
            return super().arguments() | {"thickness": self._thicknesses()}
        return super().arguments()

    def work_out(self, values: dict[str, Any], layers: Layers) -> None:
        """The thickness, the velocity, the grains' diameter and the porosity."""
        time = values.get("contact_time")
        if time and "thickness" in values:
            if FLOWS & values.keys():
                raise DesignError(
                    "Give only two of the thickness, the flow and the contact_time.", "contact_time"
                )
            values["velocity"] = values["thickness"] / time
        values["velocity"] = face_velocity(values, _face(values))
        if time:
            values.setdefault("thickness", values["velocity"] * time)
        if "thickness" not in values:
            raise DesignError("Give the thickness.", "thickness")
        if one_of(values, "grain_diameter", "mesh") == "mesh":
            values["grain_diameter"] = layers.profile("mesh", mesh_diameters(values["mesh"], len(layers)))
        if one_of(values, "phi", "solidity") == "solidity":
            values["phi"] = scaled(values["solidity"], -1, 1)
        self._check_feed(values)

    def _check_feed(self, values: dict[str, Any]) -> None:
        feeds = [name for name in FEEDS if name in values]
        if len(feeds) != 1 and "solutes" not in feeds:
            raise DesignError(
                "Give either a solute's diffusivity or a particle_diameter, and not both. "
                "Or give solutes, each with its isotherm.",
                "diffusivity",
            )
        fed, traits = FEEDS[feeds[0]]
        if "sorbent" in traits and values.get("sticking") == 1:
            del values["sticking"]  # That is the usual value, so it says nothing of the feed.
        for name in values:
            if self.parameters[name].only not in (None, *traits):
                advice = " Each Solute has its own feed, isotherm and rates." * ("solutes" in traits)
                raise DesignError(f"This bed is fed {fed}, so it takes no {name}.{advice}", name)
        if "threshold" in values and "target" in values:
            one_of(values, "threshold", "target")
        if "solutes" not in traits and isinstance(values.get("grain_density"), tuple):
            raise DesignError(
                "Only a bed with solutes takes a grain_density for each layer.", "grain_density"
            )
        for name, example in GRAINS.items():
            if "solutes" in traits and name not in values:
                raise DesignError(
                    f"A bed with solutes needs the {name}. A carbon's is about {example}.", name
                )

    def follows(self) -> dict[str, Any]:
        """The solidity and the contact time, and the flow rate if the column's size is known."""
        found = {"solidity": scaled(self.phi, -1, 1), "contact_time": self.thickness / self.velocity}
        face = _face(self.values)
        if face:
            found["flow_rate"] = self.velocity * face
        return found

    def replaced_by(self, changes: Mapping[str, Any]) -> set[str]:
        """Any two of the thickness, the flow and the contact time fix the third."""
        new = {name for name, value in changes.items() if value is not None}
        replaced = super().replaced_by(changes) - FLOWS - {"contact_time"}
        for pair in FLOWS, {"area", "column_diameter"}, {"threshold", "target"}:
            if pair & new:
                replaced |= (pair & self.given.keys()) - changes.keys()
        held = (self.given.keys() - replaced - changes.keys()) | new
        if {"thickness", "contact_time"} <= held and FLOWS & held:
            first_to_go = {"contact_time"}, FLOWS & held, {"thickness"}
            replaced |= next((names for names in first_to_go if not names & new), set())
        return replaced


@Bed.declare
def packed_bed(
    *,
    thickness: Annotated[
        Layered | None,
        Parameter(
            "Bed depth", "Along the flow", "length", "m", (0.01, 10),
            limits=sheet.THICKNESSES, varies="by layer",
        ),
    ] = None,
    grain_diameter: Annotated[
        Graded | None,
        Parameter(
            "Grain diameter", "Finer grains take up faster, and resist more", "length", "mm", (0.1, 10),
            limits=sheet.ANY, varies="graded", search=(0.2e-3, 5e-3),
        ),
    ] = None,
    phi: Annotated[
        Graded | None,
        Parameter(
            "Porosity", "The share of the bed between the grains", None, "%", (30, 75),
            limits=sheet.ANY, varies="graded",
        ),
    ] = None,
    velocity: Annotated[
        Quantity | None,
        Parameter(
            "Face velocity", sheet.FACE, "velocity", "m/h", (0.1, 100), limits=sheet.VELOCITIES, in_air=100
        ),
    ] = None,
    fluid: Annotated[str, sheet.FLUID] = "water",
    solutes: Annotated[
        Sequence[Solute] | None,
        Solutes("Solutes", SOLUTES_HELP, only="solutes", section="feed"),
    ] = None,
    feed: Annotated[
        Quantity | None,
        Parameter(
            "Feed concentration", "Of the solute, as it enters", "concentration", "mg/L", (0.001, 1000),
            limits=(1e-18, 1e4), only="fixed capacity", section="feed",
        ),
    ] = None,
    capacity: Annotated[
        Quantity | None,
        Parameter(
            "Capacity", "What the grains hold when full, at this feed", "loading", "mg/g", (0.01, 1000),
            limits=(1e-15, 1e3), only="fixed capacity", section="feed",
        ),
    ] = None,
    threshold: Annotated[
        Quantity | None,
        Parameter(
            "Breakthrough at", "The share of the feed that may come through", None, "%", (1, 95),
            limits=(1e-4, 0.99), usual=0.1, only="sorbent", section="feed",
        ),
    ] = None,
    target: Annotated[
        Quantity | None,
        Parameter(
            "Target", "The concentration that may come through", "concentration", "µg/L", (0.001, 1000),
            limits=(1e-18, 1e4), absent="A share of the feed instead", only="sorbent", section="feed",
        ),
    ] = None,
    fouling: Annotated[
        str | None,
        Choice(
            "Fouling", "By natural organic matter, as in a named water",
            options={name: name for name in WATERS}, absent="None, so the life is an upper bound",
            only="solutes", section="feed",
        ),
    ] = None,
    grain_density: Annotated[
        Layered | None,
        Parameter(
            "Grain density", "The bulk density, over 1 less the porosity", "density", "g/mL", (0.3, 5),
            limits=sheet.DENSITIES, varies="by layer", only="sorbent", section="rates",
        ),
    ] = None,
    grain_porosity: Annotated[
        Layered | None,
        Parameter(
            "Grain porosity", "The share of a grain that is pores", None, "%", (5, 90),
            limits=(0.001, 0.999), varies="by layer", only="solutes", section="rates",
        ),
    ] = None,
    diffusivity: Annotated[
        Quantity | None,
        Parameter(
            "Diffusivity", "A small molecule's is about 1000 in water", "diffusivity", "µm²/s", (10, 1e4),
            limits=(1e-18, 1.0), only="fixed capacity", section="rates", in_air=1e4,
        ),
    ] = None,
    adsorption: Annotated[
        Quantity | None,
        WallRate(
            "Uptake rate", "Into a grain's surface, from a column test", "velocity", "µm/s", (0.1, 1000),
            limits=(0.0, 1e6), absent="No limit but the film round each grain", only="fixed capacity",
            section="rates", in_air=1000,
        ),
    ] = None,
    particle_diameter: Annotated[
        Quantity | None,
        Parameter(
            "Particle diameter", "The size that the headline is for", "length", "µm", (0.01, 100),
            limits=sheet.PARTICLE_DIAMETERS, only="particles", section="feed",
        ),
    ] = None,
    particle_density: Annotated[
        Quantity | None,
        Parameter(
            "Particle density", "Flocs are about 1050, and clay 2600", "density", "kg/m³", (500, 20_000),
            limits=sheet.DENSITIES, usual=1000.0, only="particles", section="feed",
        ),
    ] = None,
    sticking: Annotated[
        float | None,
        Parameter(
            "Sticking", "Of the particles that touch a grain, those that stay", None, "%", (0.1, 100),
            limits=(0.0, 1.0), usual=1.0, only="particles", section="feed",
        ),
    ] = None,
    hamaker: Annotated[
        Quantity | None,
        Parameter(
            "Hamaker constant", "Of the attraction between a particle and a grain", "energy", "J",
            limits=(1e-24, 1e-17), usual=1e-20, only="particles", section="fluid",
        ),
    ] = None,
    solidity: Annotated[
        Graded | None,
        Parameter(
            "Solidity", "The grains' share of the volume: 1 − porosity", None, "%",
            limits=sheet.ANY, varies="graded", instead_of="phi", section="sheet",
        ),
    ] = None,
    mesh: Annotated[
        str | int | tuple[int, int] | Sequence[str] | None,
        Mesh(
            "US mesh", "Two sieves, such as 12x40",
            varies="by layer", instead_of="grain_diameter",
        ),
    ] = None,
    flow_rate: Annotated[Quantity | None, sheet.FLOW_RATE] = None,
    area: Annotated[Quantity | None, sheet.AREA] = None,
    column_diameter: Annotated[
        Quantity | None, Parameter("Column diameter", "In place of the area", "length", "m", section="sheet")
    ] = None,
    contact_time: Annotated[
        Quantity | None,
        Parameter(
            "Empty-bed contact time", "The bed's depth over the face velocity", "time", "min", (0.5, 60),
            instead_of="velocity",
        ),
    ] = None,
    temperature: Annotated[Quantity | None, sheet.TEMPERATURE] = None,
    pressure: Annotated[Quantity | None, sheet.PRESSURE] = None,
    viscosity: Annotated[Quantity | None, sheet.VISCOSITY] = None,
    density: Annotated[Quantity | None, sheet.DENSITY] = None,
    name: str = "",
) -> Design:  # fmt: skip
    """Describe a bed of grains that takes up a solute, as carbon does, or catches particles, as sand does.

    Its pressure drop is Ergun's. Give `solutes` to design with isotherms, `diffusivity` for one solute of a
    fixed capacity, or `particle_diameter` for particles. Quantities, graded quantities and layers are as
    for `fibre_mat`.

    Parameters
    ----------
    thickness : quantity or list of them
        The bed's depth, in m. A list gives layers, from the inlet on.
    grain_diameter : graded quantity
        In m. Or give `mesh`.
    phi, solidity : graded number
        The porosity between the grains, or 1 − φ. Give one.
    velocity : quantity
        The face (superficial) velocity, in m/s. Or give `flow_rate`, or `contact_time`.
    fluid : {"water", "air"}
        At 20 °C and 1 atm, unless `temperature` and `pressure` are given.
    solutes : list of Solute, optional
        Up to ten, each with its feed and its isotherm. They need `grain_density` and `grain_porosity`.
    grain_density, grain_porosity : quantity and float, or a list with one for each layer, optional
        A grain's apparent density in kg/m³, which is the bulk density over 1 − φ, and its share of pores.
    fouling : {"Rhine", "Portage", "Karlsruhe", "Wausau", "Houghton"}, optional
        The water whose natural organic matter weakens the carbon, by the US EPA's correlation.
    threshold, target : quantity, optional
        What counts as breakthrough: a share of the feed, which is 0.1 unless given, or a concentration in
        kg/m³. A `threshold` that has the unit of a concentration is taken as the `target`.
    diffusivity : quantity, optional
        That of the one solute in a bed of fixed capacity, in m²/s.
    adsorption : quantity, optional
        The rate k at which a grain's outer surface takes solute up, in m/s. It includes diffusion inside the
        grain. Without it, only the film of fluid round the grain limits uptake.
    particle_diameter, particle_density : quantity, optional
        In m and kg/m³. The density is 1000 kg/m³ unless given.
    sticking : float, optional
        The share of the particles that stay when they touch a grain: 1 unless given.
    hamaker : quantity, optional
        The Hamaker constant, in J: 1e-20 unless given.
    capacity, feed : quantity, optional
        Those of a bed of fixed capacity, which are kept in the design for `breakthrough`.
    mesh : str, int or (int, int), or a list of them, optional
        US sieves, such as "12x40". The diameter is the geometric mean of their openings.
        A list of texts gives each layer's.
    flow_rate, area, column_diameter : quantity, optional
        A flow in m³/s, through an area in m² or a round column of this diameter in m.
    contact_time : quantity, optional
        The empty-bed contact time L/V, in s. It gives the thickness or the velocity, if one is left out.
    temperature, pressure : quantity, optional
        The fluid's, in K or as text such as "5 °C", and a gas's absolute pressure at the outlet, in Pa.
    viscosity, density : quantity, optional
        In Pa·s and kg/m³, in place of the fluid's own.
    name : str
        A label.

    Returns
    -------
    Design
        For `rate`, `breakthrough`, `efficiency_curve`, the one-dimensional solvers, `sweep` and `optimise`.

    Examples
    --------
    >>> import homog_core as hc
    >>> bed = hc.packed_bed(thickness="1 m", grain_diameter="1 mm", phi=0.4, contact_time="6 min",
    ...                     diffusivity="6e-10 m2/s")
    >>> round(hc.rate(bed).pressure_drop_Pa)
    2475
    """
    return Bed.make(locals())


def _face(values: Mapping[str, Any]) -> float | None:
    """The column's cross-section in m², if it is known."""
    if "column_diameter" in values:
        one_of(values, "area", "column_diameter")
        return math.pi / 4 * values["column_diameter"] ** 2
    return values.get("area")
