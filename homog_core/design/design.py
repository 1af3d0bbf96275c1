"""`Design`: the one description of a filter that links, files, pages and the command line share."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    model_validator,
)

from ..errors import DesignError
from ..geometry.shapes import MAX_OBSTACLES, Shape, checked_obstacles, shape_from_stored
from ..medium.cells import CellFamily
from ..medium.families import cells_of, check_lattice
from ..medium.medium import Medium
from ..medium.profiles import MAX_POINTS, Linear, Piecewise, single
from ..medium.quantities import chosen
from ..physical.scales import Scales
from ..types import Progress

MAX_NAME, MAX_CELLS = 80, 400
SCALE_KEYS = {
    "length": "length_m",
    "cell_height": "cell_height_m",
    "velocity": "velocity_m_per_s",
    "diffusivity": "diffusivity_m2_per_s",
    "adsorption": "adsorption_m_per_s",
    "viscosity": "viscosity_Pa_s",
    "density": "density_kg_per_m3",
}

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Column = Annotated[list[Number], Field(max_length=MAX_POINTS, fail_fast=True)]


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            first = error.errors(include_input=False)[0]
            if isinstance(cause := first.get("ctx", {}).get("error"), DesignError):
                raise _placed(cause, first["loc"]) from None
            path = [str(part)[:40] for part in first["loc"]]
            raise DesignError(f"{'.'.join(path)}: {first['msg']}.", path[0] if path else None) from None

    def changed(self, **fields: Any) -> Self:
        """A checked copy."""
        return type(self)(**dict(self) | fields)


def _placed(error: DesignError, path: tuple[int | str, ...]) -> DesignError:
    """A file holds several profiles and designs, so say which is at fault."""
    match path:
        case ("pins", int(index), *_):
            return DesignError(f"Pin {index + 1}: {error}", error.quantity)
        case ("phi" | "R" | "scale" | "a" as name, *_):
            return DesignError(f"{name}: {error}", name)
    return error


class _Points(Model):
    x: Column
    values: Column


def _load_profile(value: object) -> Linear | Piecewise:
    if isinstance(value, Piecewise):
        return value
    if not isinstance(value, Mapping):
        return single("A profile", value if isinstance(value, Linear) else Linear(value))
    if value.keys() == {"x", "values"}:
        return Piecewise(**dict(_Points(**value)))
    if value.keys() == {"mid", "gradient"}:
        return single("A profile", Linear(**value))
    raise DesignError('A profile must have "mid" and "gradient", or "x" and "values".')


def _store_profile(profile: Linear | Piecewise) -> dict[str, Any]:
    if isinstance(profile, Linear):
        return asdict(profile)
    return {"x": profile.x.tolist(), "values": profile.values.tolist()}


def _load_scales(value: object) -> Scales:
    if isinstance(value, Scales):
        return value
    needed = set(SCALE_KEYS.values())
    if not isinstance(value, Mapping) or {*value, SCALE_KEYS["density"]} != needed:
        raise DesignError(
            f"scales must have {', '.join(SCALE_KEYS.values())}. The last may be left out.", "scales"
        )
    return Scales(**{name: value[key] for name, key in SCALE_KEYS.items() if key in value})


def _store_scales(scales: Scales) -> dict[str, float]:
    return {SCALE_KEYS[name]: value for name, value in asdict(scales).items() if value is not None}


def _load_obstacles(value: object) -> tuple[Shape, ...]:
    if not isinstance(value, list | tuple):
        raise DesignError('obstacles must be a list, such as [{"kind": "circle", "R": 0.25}].', "obstacles")
    if len(value) > MAX_OBSTACLES:
        raise DesignError(f"A cell needs 1 to {MAX_OBSTACLES} obstacles, not {len(value)}.", "obstacles")
    return checked_obstacles([each if isinstance(each, Shape) else shape_from_stored(each) for each in value])


def _store_obstacles(obstacles: tuple[Shape, ...]) -> list[dict[str, Any]]:
    return [shape.stored() for shape in obstacles]


StoredObstacles = Annotated[
    tuple[Shape, ...], PlainValidator(_load_obstacles), PlainSerializer(_store_obstacles)
]
StoredProfile = Annotated[Linear | Piecewise, PlainValidator(_load_profile), PlainSerializer(_store_profile)]
StoredScales = Annotated[Scales, PlainValidator(_load_scales), PlainSerializer(_store_scales)]


class Design(Model):
    """A filter and how it is run.

    A design is well formed, but may be impossible: it holds the user's numbers while they mend them.
    `medium()` and the solvers say what is wrong. With `scales`, Pe and γ follow from them.
    """

    name: Annotated[str, Field(strict=True, max_length=MAX_NAME)] = ""
    phi: StoredProfile | None = None
    R: StoredProfile | None = None
    scale: StoredProfile | None = None  # of `obstacles`, in place of R
    a: StoredProfile | None = None
    obstacles: StoredObstacles | None = None
    lattice: Literal["rectangular", "staggered"] = "rectangular"
    Pe: Number = 1.0
    gamma: Number = 1.0
    inlet: Literal["fixed", "flux"] = "fixed"
    cells: Annotated[int, Field(strict=True, ge=1, le=MAX_CELLS)] = 20  # drawn, when no scales fix it
    scales: StoredScales | None = None

    @model_validator(mode="after")
    def _settle(self) -> Self:
        chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))
        check_lattice(self.lattice, self.obstacles)
        for name in ("Pe", "gamma") if self.scales else ():
            given, derived = getattr(self, name), getattr(self.scales, name)
            if name in self.model_fields_set and abs(given - derived) > 1e-6 * derived:
                raise DesignError(
                    f"{name} is {given:g}, but the scales make it {derived:g}. Give only one.", name
                )
            vars(self)[name] = derived
        return self

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        return chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))

    @property
    def names(self) -> tuple[str, str, str]:
        """The three quantities, of which two are given."""
        return "phi", "scale" if self.obstacles else "R", "a"

    @property
    def family(self) -> CellFamily:
        return cells_of(self.lattice, self.obstacles)

    @property
    def conditions(self) -> dict[str, Any]:
        """The keyword arguments of `solve_filter`."""
        return {"Pe": self.Pe, "gamma": self.gamma, "inlet": self.inlet}

    def medium(self, progress: Progress | None = None) -> Medium:
        return Medium(**self.profiles, lattice=self.lattice, obstacles=self.obstacles, progress=progress)
