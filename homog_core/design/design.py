"""`Design`: the one description of a filter that links, files, pages and the command line share."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from ..errors import DesignError, number_between
from ..medium.cells import CellFamily
from ..medium.families import cells_of, check_lattice
from ..medium.medium import Medium
from ..medium.placement import count_cells
from ..medium.profiles import Linear, Piecewise
from ..medium.quantities import chosen
from ..medium.source import CoefficientSource
from ..physical.assumptions import Assumption, check_assumptions
from ..physical.scales import Scales
from ..transport.compression import MAX_PRELOAD, Compression, OverloadError, compress
from ..types import Progress
from .model import Model as Model
from .model import Number, StoredProfile
from .random_media import Bed, Mat
from .stored_fields import Rate, StoredObstacles, StoredScales

MAX_NAME, MAX_CELLS = 80, 400

# Far past any use, and near enough that the compliance stays a finite float.
MIN_STIFFNESS, MAX_STIFFNESS = 1e-100, 1e100
# Fields that version 1 lacks, which are stored only if they are set.
OPTIONAL = "epsilon", "depth", "stiffness", "preload", "mat", "bed"


def stiffness_unit(scales: Scales) -> float:
    """μ𝒟/h², in Pa: the unit of a design's stiffness, which does not depend on its flow."""
    return scales.viscosity * scales.diffusivity / scales.cell_height**2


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
    obstacles, lattice, depth
        As for `Medium`.
    Pe, gamma, inlet, epsilon
        As for `solve_filter`. With `scales`, Pe and γ follow from them, and ε is either 0 or theirs.
    stiffness : float, optional
        E h²/(μ𝒟), which makes the filter compressible: the compliance of `compress` is Pe over it, so a
        faster flow squeezes more. All else describes the unloaded filter, and solvers solve `loaded()`.
    preload : float
        As for `compress`. It needs a stiffness.
    cells : int
        How many cells long the filter is drawn, and resolved at the pore scale, when nothing else fixes that.
    scales : Scales, optional
        The physical sizes, which give results their units.
    mat, bed : optional
        A fibre mat or a packed bed in SI, in place of all but `name`. `fibre_mat` and `packed_bed` make them.
        The solvers then measure time in bed volumes, and pressure in Pa.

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
    depth: Number | None = None
    stiffness: Number | None = None
    preload: Number = 0.0
    mat: Mat | None = None
    bed: Bed | None = None

    @model_serializer(mode="wrap")
    def _store(self, standard: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A design of the paper's model is stored as version 1 stored it."""
        stored = standard(self).items()
        if self.random_medium:
            return {name: value for name, value in stored if name in ("name", self.random_medium.kind)}
        return {name: value for name, value in stored if name not in OPTIONAL or value}

    @model_validator(mode="after")
    def _settle(self) -> Self:
        if random := self.random_medium:
            vars(self)["inlet"] = self.inlet if "inlet" in self.model_fields_set else "flux"
            for name, field in type(self).model_fields.items():
                usual = "flux" if name == "inlet" else field.default
                if name not in ("name", random.kind) and getattr(self, name) != usual:
                    raise DesignError(f"This design is {random.words}, which takes no {name}.", name)
            return self
        chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))
        check_lattice(self.lattice, self.obstacles)
        if self.depth is not None:
            cells_of(self.lattice, self.obstacles, self.depth)
        if self.stiffness is not None and not MIN_STIFFNESS <= self.stiffness <= MAX_STIFFNESS:
            rule = "above 0" if self.stiffness <= 0 else f"from {MIN_STIFFNESS:g} to {MAX_STIFFNESS:g} μ𝒟/h²"
            raise DesignError(f"The stiffness must be {rule}.", "stiffness")
        if number_between("preload", self.preload, 0, MAX_PRELOAD) and not self.stiffness:
            raise DesignError("A rigid filter takes no preload. Give it a stiffness too.", "preload")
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
    def random_medium(self) -> Mat | Bed | None:
        """Its mat or its bed. None for a lattice."""
        return self.mat or self.bed

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The two profiles that were given, by name."""
        if self.random_medium:
            return self.random_medium.profiles
        return chosen(self.phi, self.R, self.scale, self.a, bool(self.obstacles))

    @property
    def names(self) -> tuple[str, str, str]:
        """The three quantities, of which two are given."""
        return "phi", "scale" if self.obstacles else "R", "a"

    @property
    def family(self) -> CellFamily:
        """The cells that its lattice or obstacles can make."""
        return cells_of(self.lattice, self.obstacles, self.depth)

    @property
    def conditions(self) -> dict[str, Any]:
        """The keyword arguments of `solve_filter`. `epsilon` is among them in fast flow only."""
        fast = {"epsilon": self.epsilon} if self.epsilon else {}
        return {"Pe": self.Pe, "gamma": self.gamma, "inlet": self.inlet, **fast}

    @property
    def format_version(self) -> int:
        """The first version of design files that can hold it."""
        later = (
            self.epsilon
            or self.gamma == math.inf
            or self.random_medium
            or self.depth
            or self.stiffness
            or self.lattice == "spheres"
        )
        return 2 if later else 1

    def check_lattice(self) -> None:
        """Refuse a mat or a bed, for work that needs a lattice's cells."""
        if self.random_medium:
            raise DesignError(
                f"This design is {self.random_medium.words}, which is random and has no lattice of cells. "
                'Rate it on the page "Real filters", with `homog rate`, or with hc.rate.'
            )

    def medium(self, progress: Progress | None = None) -> Medium:
        """The checked filter. `progress` counts the cell solves that custom shapes may need."""
        self.check_lattice()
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

    @property
    def compliance(self) -> float:
        """β = μVL/(h²E), which is Pe over the stiffness. 0 if it is rigid."""
        return self.Pe / self.stiffness if self.stiffness else 0.0

    def rigid(self) -> "Design":
        """The unloaded filter, which no flow squeezes."""
        return self.changed(stiffness=None, preload=0.0) if self.stiffness else self

    def unloaded_medium(self) -> Medium:
        """The checked filter, before any load."""
        return self.rigid().medium()

    def compression(self) -> Compression:
        """`compress` of the unloaded filter, under its own flow and preload."""
        return _compression(self)

    def loaded(self) -> "Design":
        """The rigid design that it is squeezed into, with Pe, γ, ε and scales on the new length.

        A solver's dimensionless results are on that length too, so convert them with these scales.
        A rigid design gives itself.
        """
        if not self.stiffness:
            return self
        squeezed = self.compression()
        length = squeezed.length
        return self.rigid().changed(
            **{**dict.fromkeys(self.profiles), **squeezed.medium.profiles},
            Pe=self.Pe * length,
            gamma=self.gamma * length**2 if self.gamma > 0 else self.gamma,  # A fault keeps its number.
            epsilon=self.epsilon / length,
            scales=self.scales and replace(self.scales, length=self.scales.length * length),
        )

    def check_rigid(self, work: str) -> None:
        """Refuse a compressible design, for `work` such as "A sweep"."""
        if self.stiffness:
            raise DesignError(
                f"{work} cannot take a compressible filter. Make it rigid: with the switch Compression, "
                "--stiffness none, or design.rigid().",
                "stiffness",
            )

    def real_cells(self, medium: Medium | None = None) -> float | None:
        """How many cells long the filter is, if `scales` or `epsilon` says. `medium` saves making it."""
        if self.stiffness:
            return self.loaded().real_cells()
        epsilon = self.scales.epsilon if self.scales else self.epsilon
        return count_cells(medium or self.medium(), epsilon) if epsilon > 0 else None

    def assumptions(self, medium: Medium | None = None) -> tuple[Assumption, ...]:
        """`check_assumptions` of its own model. Empty unless `scales` or `epsilon` sizes a cell."""
        if not (self.scales or self.epsilon):
            return ()
        if self.stiffness:
            return self.loaded().assumptions()
        known: dict[str, Any] = (
            {"scales": self.scales} if self.scales else {"epsilon": self.epsilon, "Pe": self.Pe}
        )
        return check_assumptions(medium or self.medium(), **known, fast_flow=bool(self.epsilon))

    def solver_arguments(self, names: tuple[str, ...]) -> tuple[CoefficientSource, dict[str, Any]]:
        """For a solver with the keyword arguments `names`: the medium, and those that the design fixes."""
        if self.random_medium and "inlet" in names and "cells" not in names:
            return self.random_medium.source(), self.conditions
        if self.stiffness:
            return self.loaded().solver_arguments(names)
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
        given = (name for name in given if name != "inlet" or not self.random_medium)
        return f"Design({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"

    __str__ = __repr__


@lru_cache(16)
def _compression(design: Design) -> Compression:
    """One page asks for the same one several times."""
    if design.obstacles:
        raise DesignError(
            "Compression is modelled for circles and spheres, not for custom shapes. They must be rigid.",
            "stiffness",
        )
    if design.Pe < 0:
        raise DesignError(f"Pe is {design.Pe:g}, and must not be negative.", "Pe")
    try:
        return compress(design.unloaded_medium(), compliance=design.compliance, preload=design.preload)
    except OverloadError as error:
        raise _in_own_units(error, design) from None


def _in_own_units(error: OverloadError, design: Design) -> DesignError:
    """Add the limit as the user gives it: a stiffness and not a compliance, and in Pa if there are scales."""
    unit, symbol = (stiffness_unit(design.scales), " Pa") if design.scales else (1.0, "")
    if error.quantity == "preload":
        most = error.limit * (design.stiffness or 0) * unit
        return DesignError(f"{error} That is {most:.4g} Pa." if symbol else str(error), "preload")
    least = 1.001 * unit * design.Pe / error.limit if error.limit else math.inf
    return DesignError(f"{error} At this flow, that is a stiffness above {least:.4g}{symbol}.", "stiffness")
