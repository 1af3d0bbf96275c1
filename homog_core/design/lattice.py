"""`LatticeFilter`: the paper's kind of filter, a graded lattice of obstacles in dimensionless numbers."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ..errors import DesignError, number_between
from ..medium.cells import CellFamily
from ..medium.families import cells_of, check_lattice
from ..medium.medium import Medium
from ..medium.placement import count_cells
from ..medium.profiles import Linear, Piecewise
from ..medium.quantities import chosen
from ..physical.assumptions import Assumption, check_assumptions
from ..physical.rescaling import resized_rates, resized_scales
from ..physical.scales import Scales
from ..transport.compression import MAX_PRELOAD, Compression, OverloadError, compress
from ..types import Progress
from .kind import FilterKind, kind_named
from .model import Model, Number, StoredProfile
from .parameters import Parameter
from .stored_fields import Rate, StoredObstacles, StoredScales

MAX_CELLS = 400
# Far past any use, and near enough that the compliance stays a finite float.
MIN_STIFFNESS, MAX_STIFFNESS = 1e-100, 1e100
# Fields that version 1 lacks, which are stored only if they are set.
OPTIONAL = "epsilon", "depth", "stiffness", "preload"


def stiffness_unit(scales: Scales) -> float:
    """μ𝒟/h², in Pa: the unit of a design's stiffness, which does not depend on its flow."""
    return scales.viscosity * scales.diffusivity / scales.cell_height**2


def _graded(label: str, symbol: str, help: str) -> Parameter:
    return Parameter(label, help, varies="graded", symbol=symbol)


class LatticeFilter(Model, FilterKind):
    """A lattice and how it is run. `Design` is its maker, and documents each field."""

    key: ClassVar[str] = "lattice"
    label: ClassVar[str] = "Lattice"
    words: ClassVar[str] = "a lattice"

    phi: Annotated[StoredProfile | None, _graded("Porosity", "φ", "The fluid's volume fraction")] = None
    R: Annotated[StoredProfile | None, _graded("Obstacle radius", "R", "In cell heights")] = None
    scale: Annotated[StoredProfile | None, _graded("Obstacle scale", "λ", "Relative to the drawn size")] = (
        None
    )
    a: Annotated[StoredProfile | None, _graded("Spacing", "a", "Cell length over height")] = None
    obstacles: StoredObstacles | None = None
    lattice: Annotated[str, Field(strict=True)] = "rectangular"
    Pe: Annotated[Number, Parameter("Péclet number", "Advection against diffusion", symbol="Pe")] = 1.0
    gamma: Annotated[Rate, Parameter("Adsorption rate", "Adsorption against diffusion", symbol="γ")] = 1.0
    inlet: Literal["fixed", "flux"] = "fixed"
    cells: Annotated[int, Field(strict=True, ge=1, le=MAX_CELLS)] = 20
    scales: StoredScales | None = None
    epsilon: Annotated[
        Number, Parameter("Cell size", "A cell's height over the filter's length", symbol="ε")
    ] = 0.0
    depth: Number | None = None
    stiffness: Number | None = None
    preload: Number = 0.0

    @model_validator(mode="after")
    def _settle(self) -> Self:
        chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))
        check_lattice(self.lattice, self.obstacles)
        if self.depth is not None:
            cells_of(self.lattice, self.obstacles, self.depth)
        if self.stiffness is not None and not MIN_STIFFNESS <= self.stiffness <= MAX_STIFFNESS:
            rule = "above 0" if self.stiffness <= 0 else f"from {MIN_STIFFNESS:g} to {MAX_STIFFNESS:g} μ𝒟/h²"
            raise DesignError(f"The stiffness must be {rule}.", "stiffness")
        if number_between("preload", self.preload, 0, MAX_PRELOAD) and not self.stiffness:
            raise DesignError("A rigid filter takes no preload. Give it a stiffness too.", "preload")
        if self.scales:
            self._follow_scales()
        return self

    def _follow_scales(self) -> None:
        for name in ("Pe", "gamma", "epsilon") if self.epsilon else ("Pe", "gamma"):
            given, derived = getattr(self, name), getattr(self.scales, name)
            if name in self.model_fields_set and not math.isclose(given, derived, rel_tol=1e-6):
                raise DesignError(
                    f"{name} is {given:g}, but the scales make it {derived:g}. Give only one.", name
                )
            vars(self)[name] = derived

    @property
    def traits(self) -> frozenset[str]:
        """It has cells, and the rest depends on its obstacles, its scales and its stiffness."""
        held = {
            "cells": True,
            "one rate": True,
            "sizes": self.scales is not None,
            "rigid": not self.stiffness,
            "round": not self.obstacles,
            "flat": not self.depth and self.lattice != "spheres",
        }
        return frozenset(trait for trait, holds in held.items() if holds)

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The two profiles that were given, by name."""
        return chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))

    @property
    def conditions(self) -> dict[str, Any]:
        """The keyword arguments of `solve_filter`. `epsilon` is among them in fast flow only."""
        fast = {"epsilon": self.epsilon} if self.epsilon else {}
        return {"Pe": self.Pe, "gamma": self.gamma, "inlet": self.inlet, **fast}

    @property
    def length_m(self) -> float:
        """The length that its scales give."""
        assert self.scales
        return self.scales.length

    @property
    def pressure_unit_Pa(self) -> float:
        """μVL/h², from its scales."""
        assert self.scales
        return float(self.scales.pressure_Pa(1.0))

    @property
    def format_version(self) -> int:
        """The first version of design files that can hold it."""
        later = self.epsilon or self.gamma == math.inf or self.stiffness or "flat" not in self.traits
        return 2 if later else 1

    @property
    def as_lattice(self) -> Self:
        """Itself."""
        return self

    @property
    def family(self) -> CellFamily:
        """The cells that its lattice or obstacles can make."""
        return cells_of(self.lattice, self.obstacles, self.depth)

    def stored(self, **options: Any) -> dict[str, Any]:
        """A design of the paper's model is stored as version 1 stored it."""
        fields = self.model_dump(**options)
        return {name: value for name, value in fields.items() if name not in OPTIONAL or value}

    def with_lattice_fields(self, fields: Mapping[str, Any]) -> FilterKind:
        """The lattice with these fields replaced."""
        return self.changed(**fields).migrated()

    def migrated(self) -> FilterKind:
        """Before format version 3 a chip had no kind of its own, and was given by a lattice's fields.

        So fields that `pillar_array` could have made still make a chip. Nowhere else is a kind inferred.
        """
        if self.scales and self.epsilon and self.R and self.a:
            return kind_named("chip").of_lattice(self) or self
        return self

    def taking(self, arguments: Collection[str]) -> FilterKind:
        """Pillars that are set by their porosity can be studied as a chip too, by a chip's own arguments."""
        chip = kind_named("chip")
        if chip.parameters.keys() - type(self).model_fields.keys() & set(arguments):
            return chip.of_lattice(self) or self
        return self

    def source(self, progress: Progress | None = None) -> Medium:
        """The checked filter. `progress` counts the cell solves that custom shapes may need."""
        if self.stiffness:
            raise DesignError(
                "This design is compressible, so its flow changes its geometry, its length, Pe and γ. "
                "Take them all from design.loaded(), or from design.rigid() to leave the load out.",
                "stiffness",
            )
        return Medium(
            **self.profiles,
            lattice=self.lattice,
            obstacles=self.obstacles,
            depth=self.depth,
            progress=progress,
        )

    def warnings(self, source: Medium) -> list[str]:
        """A sentence for each of the model's assumptions that it breaks."""
        return [each.message for each in self.assumptions(source) if each.broken]

    @property
    def compliance(self) -> float:
        """β = μVL/(h²E), which is Pe over the stiffness. It is 0 for a rigid filter."""
        return self.Pe / self.stiffness if self.stiffness else 0.0

    def rigid(self) -> Self:
        """The unloaded filter, which no flow squeezes."""
        return self.changed(stiffness=None, preload=0.0) if self.stiffness else self

    def compression(self) -> Compression:
        """`compress` of the unloaded filter, under its own flow and preload."""
        return _compression(self)

    def loaded(self) -> Self:
        """The rigid lattice that it is squeezed into, with Pe, γ, ε and scales on the new length."""
        if not self.stiffness:
            return self
        squeezed = self.compression()
        rates = resized_rates(squeezed.length, Pe=self.Pe, gamma=self.gamma, epsilon=self.epsilon)
        if self.gamma < 0:  # The message that refuses it must quote the user's number.
            rates["gamma"] = self.gamma
        return self.rigid().changed(
            **{**dict.fromkeys(self.profiles), **squeezed.medium.profiles},
            **rates,
            scales=self.scales and resized_scales(self.scales, squeezed.length),
        )

    def real_cells(self, medium: Medium | None = None) -> float | None:
        """How many cells long the filter is, if `scales` or `epsilon` says. `medium` saves making it."""
        if self.stiffness:
            return self.loaded().real_cells()
        epsilon = self.scales.epsilon if self.scales else self.epsilon
        return count_cells(medium or self.source(), epsilon) if epsilon > 0 else None

    def assumptions(self, medium: Medium | None = None) -> tuple[Assumption, ...]:
        """`check_assumptions` of its own model. It is empty unless `scales` or `epsilon` sizes a cell."""
        if not (self.scales or self.epsilon):
            return ()
        if self.stiffness:
            return self.loaded().assumptions()
        known: dict[str, Any] = {"epsilon": self.epsilon, "Pe": self.Pe}
        if self.scales:
            known = {"scales": self.scales}
        return check_assumptions(medium or self.source(), **known, fast_flow=bool(self.epsilon))


LatticeFilter.parameters = {
    name: replace(each, name=name, default=field.default)
    for name, field in LatticeFilter.model_fields.items()
    for each in field.metadata
    if isinstance(each, Parameter)
}
# What a filter that has no cells answers for a lattice's fields.
NO_LATTICE = LatticeFilter.model_construct(inlet="flux")


@lru_cache(16)
def _compression(lattice: LatticeFilter) -> Compression:
    """One page asks for the same one several times."""
    error = lattice.refusal("compression")
    if error:
        raise DesignError(f"{error} Custom shapes must be rigid.", "stiffness")
    if lattice.Pe < 0:
        raise DesignError(f"Pe is {lattice.Pe:g}, and must not be negative.", "Pe")
    try:
        return compress(lattice.rigid().source(), compliance=lattice.compliance, preload=lattice.preload)
    except OverloadError as overload:
        raise _in_own_units(overload, lattice) from None


def _in_own_units(error: OverloadError, lattice: LatticeFilter) -> DesignError:
    """Add the limit as the user gives it: a stiffness and not a compliance, and in Pa if there are scales."""
    unit, symbol = (stiffness_unit(lattice.scales), " Pa") if lattice.scales else (1.0, "")
    if error.quantity == "preload":
        most = error.limit * (lattice.stiffness or 0) * unit
        return DesignError(f"{error} That is {most:.4g} Pa." if symbol else str(error), "preload")
    least = 1.001 * unit * lattice.Pe / error.limit if error.limit else math.inf
    return DesignError(f"{error} At this flow, that is a stiffness above {least:.4g}{symbol}.", "stiffness")
