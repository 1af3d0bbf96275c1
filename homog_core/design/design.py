"""`Design`: the one description of a filter that links, files, pages and the command line share."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    SerializerFunctionWrapHandler,
    ValidationError,
    WrapValidator,
    model_serializer,
    model_validator,
)

from ..errors import DesignError
from ..geometry.shapes import MAX_OBSTACLES, Shape, checked_obstacles, shape_from_stored
from ..medium.cells import CellFamily
from ..medium.conditions import is_infinite
from ..medium.families import cells_of, check_lattice
from ..medium.medium import Medium
from ..medium.placement import count_cells
from ..medium.profiles import MAX_POINTS, Linear, Piecewise, single
from ..medium.quantities import chosen
from ..physical.assumptions import Assumption, check_assumptions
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
# JSON has no infinity, so a perfect sink is stored as this text.
INFINITE = "inf"


def _store_rate(value: float) -> float | str:
    return INFINITE if value == math.inf else value


def _load_rate(value: object, finite: Callable[[object], float]) -> float:
    return math.inf if is_infinite(value) or (isinstance(value, str) and value == INFINITE) else finite(value)


Rate = Annotated[Number, WrapValidator(_load_rate), PlainSerializer(_store_rate, when_used="json")]
Column = Annotated[list[Number], Field(max_length=MAX_POINTS, fail_fast=True)]


class Model(BaseModel):
    """A frozen pydantic model whose faults are `DesignError`s."""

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
        """A checked copy, with these fields replaced."""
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


def _store_scales(scales: Scales) -> dict[str, float | str]:
    return {
        SCALE_KEYS[name]: _store_rate(value) for name, value in asdict(scales).items() if value is not None
    }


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
    """A filter and how it is run: what a link, a design file, the command line and every page share.

    Every solver takes one in place of a medium and its conditions. A design is well formed, but may be
    impossible: it holds the user's numbers while they mend them, and `medium()` and the solvers say what is
    wrong. All but `scales` is dimensionless, with lengths in cell heights.

    Parameters
    ----------
    name : str
        A label of up to 80 characters.
    phi, R, scale, a : float, Linear or Piecewise, optional
        Two of them, as for `Medium`.
    obstacles, lattice
        As for `Medium`.
    Pe, gamma, inlet, epsilon
        As for `solve_filter`. With `scales`, Pe and γ follow from them, and ε is either 0 or theirs.
    cells : int
        How many cells long the filter is drawn, and resolved at the pore scale, when nothing else fixes that.
    scales : Scales, optional
        The physical sizes, which give results their units.

    Examples
    --------
    >>> import homog_core as hc
    >>> design = hc.Design(phi=hc.Linear(0.8, -0.3), a=1, inlet="flux")
    >>> print(f"{hc.solve_filter(design).C_out:.4f}")
    0.3320
    """

    name: Annotated[str, Field(strict=True, max_length=MAX_NAME)] = ""
    phi: StoredProfile | None = None
    R: StoredProfile | None = None
    scale: StoredProfile | None = None  # of `obstacles`, in place of R
    a: StoredProfile | None = None
    obstacles: StoredObstacles | None = None
    lattice: Annotated[str, Field(strict=True)] = "rectangular"
    Pe: Number = 1.0
    gamma: Rate = 1.0
    inlet: Literal["fixed", "flux"] = "fixed"
    cells: Annotated[int, Field(strict=True, ge=1, le=MAX_CELLS)] = 20  # drawn, when no scales fix it
    scales: StoredScales | None = None
    epsilon: Number = 0.0

    @model_serializer(mode="wrap")
    def _store(self, standard: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A design of the paper's model is stored as version 1 stored it."""
        return {name: value for name, value in standard(self).items() if name != "epsilon" or value}

    @model_validator(mode="after")
    def _settle(self) -> Self:
        chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))
        check_lattice(self.lattice, self.obstacles)
        follow = ("Pe", "gamma", "epsilon") if self.epsilon else ("Pe", "gamma")
        for name in follow if self.scales else ():
            given, derived = getattr(self, name), getattr(self.scales, name)
            if name in self.model_fields_set and not math.isclose(given, derived, rel_tol=1e-6):
                raise DesignError(
                    f"{name} is {given:g}, but the scales make it {derived:g}. Give only one.", name
                )
            vars(self)[name] = derived
        return self

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The two profiles that were given, by name."""
        return chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))

    @property
    def names(self) -> tuple[str, str, str]:
        """The three quantities, of which two are given."""
        return "phi", "scale" if self.obstacles else "R", "a"

    @property
    def family(self) -> CellFamily:
        """The cells that its lattice or obstacles can make."""
        return cells_of(self.lattice, self.obstacles)

    @property
    def conditions(self) -> dict[str, Any]:
        """The keyword arguments of `solve_filter`. `epsilon` is among them in fast flow only."""
        fast = {"epsilon": self.epsilon} if self.epsilon else {}
        return {"Pe": self.Pe, "gamma": self.gamma, "inlet": self.inlet, **fast}

    @property
    def format_version(self) -> int:
        """The first version of design files that can hold it."""
        return 2 if self.epsilon or self.gamma == math.inf else 1

    def medium(self, progress: Progress | None = None) -> Medium:
        """The checked filter. `progress` counts the cell solves that custom shapes may need."""
        return Medium(**self.profiles, lattice=self.lattice, obstacles=self.obstacles, progress=progress)

    def real_cells(self, medium: Medium | None = None) -> float | None:
        """How many cells long the filter is, if `scales` or `epsilon` says. `medium` saves making it."""
        epsilon = self.scales.epsilon if self.scales else self.epsilon
        return count_cells(medium or self.medium(), epsilon) if epsilon > 0 else None

    def assumptions(self, medium: Medium | None = None) -> tuple[Assumption, ...]:
        """`check_assumptions` of its own model. Empty unless `scales` or `epsilon` sizes a cell."""
        if not (self.scales or self.epsilon):
            return ()
        known: dict[str, Any] = {"scales": self.scales} if self.scales else {"epsilon": self.epsilon}
        return check_assumptions(medium or self.medium(), **known, fast_flow=bool(self.epsilon))

    def solver_arguments(self, names: tuple[str, ...]) -> tuple[Medium, dict[str, Any]]:
        """For a solver with the keyword arguments `names`: the medium, and those that the design fixes."""
        medium = self.medium()
        if "inlet" not in names and self.inlet != "fixed":
            raise DesignError(
                "This solver holds C = 1 at the inlet, but the design has the flux inlet. "
                'Pass design.changed(inlet="fixed").',
                "inlet",
            )
        own = {name: value for name, value in self.conditions.items() if name in names}
        if "cells" in names:
            own["cells"] = max(round(self.real_cells(medium) or self.cells), 1)
        return medium, own

    def __repr__(self) -> str:
        given = (
            name for name, field in type(self).model_fields.items() if getattr(self, name) != field.default
        )
        return f"Design({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"

    __str__ = __repr__
