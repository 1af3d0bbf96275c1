"""A fibre mat and a packed bed, as a `Design` stores them: in SI, under their makers' argument names."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import ConfigDict, Field, model_validator

from ..errors import DesignError, choice
from ..medium.profiles import Linear, Piecewise
from ..medium.real.bed import ParticleBed, SorbentBed
from ..medium.real.mat import FibreMat
from ..medium.real.particles import Flow, Particles
from ..physical.scales import FLUIDS
from ..physical.units import format_quantity
from .model import Model, Number, StoredProfile

MAX_ROWS = 10_000
# Each number's kind of quantity, and its limits in SI. They are far past any use.
LIMITS: dict[str, tuple[str | None, float, float]] = {
    "thickness": ("length", 1e-8, 1e3),
    "velocity": ("velocity", 1e-10, 1e3),
    "viscosity": ("viscosity", 1e-7, 1e4),
    "density": ("density", 1e-3, 1e5),
    "particle_diameter": ("length", 1e-10, 1e-2),
    "particle_density": ("density", 1.0, 1e5),
    "diffusivity": ("diffusivity", 1e-18, 1.0),
    "adsorption": ("velocity", 0.0, 1e6),
    "sticking": (None, 0.0, 1.0),
    "hamaker": ("energy", 1e-24, 1e-17),
    "capacity": ("loading", 1e-15, 1e3),
    "grain_density": ("density", 1.0, 1e5),
    "feed": ("concentration", 1e-18, 1e4),
    "threshold": (None, 1e-4, 0.99),
}
SUFFIXES = {
    "length": "_m",
    "velocity": "_m_per_s",
    "viscosity": "_Pa_s",
    "density": "_kg_per_m3",
    "concentration": "_kg_per_m3",
    "diffusivity": "_m2_per_s",
    "energy": "_J",
    "loading": "_kg_per_kg",
}


def kind_of(name: str) -> str | None:
    """The kind of quantity that an argument of a real filter holds. None if it has no unit."""
    if name.endswith("diameter") or name in ("pitch", "spacing", "depth"):
        return "length"
    return LIMITS[name][0] if name in LIMITS else None


def check_limits(name: str, value: float) -> float:
    """The value, which must lie within the `LIMITS` of `name`."""
    kind, low, high = LIMITS[name]
    if not low <= value <= high:
        shown, least, most = (format_quantity(v, kind) if kind else f"{v:g}" for v in (value, low, high))
        raise DesignError(
            f"The {name.replace('_', ' ')} is {shown}, and must be between {least} and {most}.", name
        )
    return value


def _stored_key(name: str) -> str:
    return name + SUFFIXES.get(kind_of(name) or "", "")


class _RandomMedium(Model):
    model_config = ConfigDict(alias_generator=_stored_key, validate_by_name=True, serialize_by_alias=True)
    diameter_name: ClassVar[str]

    thickness: Number
    phi: StoredProfile
    velocity: Number
    fluid: Annotated[str, Field(strict=True)]
    viscosity: Number | None = None
    density: Number | None = None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        choice("fluid", self.fluid, FLUIDS)
        for name, value in self:
            if name in LIMITS and value is not None:
                check_limits(name, value)
            elif isinstance(value, Piecewise) and len(value.x) > MAX_ROWS:
                raise DesignError(f"{name} has {len(value.x):,} points, and the most is {MAX_ROWS:,}.", name)
        return self

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The porosity and the diameter, by name."""
        return {"phi": self.phi, self.diameter_name: getattr(self, self.diameter_name)}

    def _shared(self) -> tuple[Any, ...]:
        usual = FLUIDS[self.fluid]
        viscosity, density = self.viscosity or usual.viscosity, self.density or usual.density
        return (
            self.thickness,
            *self.profiles.values(),
            Flow(self.velocity, viscosity, density, self.fluid == "air"),
        )

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in self if value is not None)
        return f"{type(self).__name__}({', '.join(given)})"


class Mat(_RandomMedium):
    """The numbers of `fibre_mat`."""

    kind: ClassVar[str] = "mat"
    words: ClassVar[str] = "a fibre mat"
    diameter_name = "fibre_diameter"

    fibre_diameter: StoredProfile
    particle_diameter: Number
    particle_density: Number

    def source(self) -> FibreMat:
        """The checked mat, as the solvers see it."""
        thickness, phi, diameter, flow = self._shared()
        return FibreMat(
            thickness, phi, diameter, flow, Particles(self.particle_diameter, self.particle_density)
        )


class Bed(_RandomMedium):
    """The numbers of `packed_bed`. It is fed either a solute or particles."""

    kind: ClassVar[str] = "bed"
    words: ClassVar[str] = "a packed bed"
    diameter_name = "grain_diameter"
    solute_fields: ClassVar = "diffusivity", "adsorption", "capacity", "grain_density", "feed", "threshold"
    particle_fields: ClassVar = "particle_diameter", "particle_density", "sticking", "hamaker"

    grain_diameter: StoredProfile
    diffusivity: Number | None = None
    adsorption: Number | None = None
    capacity: Number | None = None
    grain_density: Number | None = None
    feed: Number | None = None
    threshold: Number | None = None
    particle_diameter: Number | None = None
    particle_density: Number | None = None
    sticking: Number | None = None
    hamaker: Number | None = None

    @model_validator(mode="after")
    def _one_feed(self) -> Self:
        if (self.diffusivity is None) == (self.particle_diameter is None):
            raise DesignError(
                "Give either a solute's diffusivity or a particle_diameter, and not both.", "diffusivity"
            )
        fed, others = (
            ("a solute", self.particle_fields) if self.diffusivity else ("particles", self.solute_fields)
        )
        for name in others:
            if getattr(self, name) is not None:
                raise DesignError(f"This bed is fed {fed}, so it takes no {name}.", name)
        return self

    def source(self) -> SorbentBed | ParticleBed:
        """The checked bed, as the solvers see it."""
        thickness, phi, diameter, flow = self._shared()
        if self.diffusivity:
            return SorbentBed(thickness, phi, diameter, flow, self.diffusivity, self.adsorption)
        particles = Particles(self.particle_diameter, self.particle_density or 1000.0)
        sticking = 1.0 if self.sticking is None else self.sticking
        return ParticleBed(thickness, phi, diameter, flow, particles, sticking, self.hamaker or 1e-20)
