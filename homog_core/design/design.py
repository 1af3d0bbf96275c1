"""`Design`: the one description of a filter that links, files, pages and the command line share."""

import inspect
import reprlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, InstanceOf, SerializationInfo, model_serializer

from ..errors import DesignError
from ..geometry.shapes import Shape
from ..medium.cells import CellFamily
from ..medium.medium import Medium
from ..medium.profiles import Linear, Piecewise
from ..medium.source import CoefficientSource
from ..physical.assumptions import Assumption
from ..physical.scales import Scales
from ..transport.compression import Compression
from ..types import Progress
from .capabilities import NEEDS
from .kind import FilterKind, kind_named
from .lattice import NO_LATTICE, LatticeFilter
from .model import Model
from .version_2 import KEYS, from_version_2

MAX_NAME = 80
LATTICE_FIELDS = frozenset(LatticeFilter.model_fields)


class Design(Model):
    """A filter and how it is run: what a link, a design file, the command line and every page share.

    It holds one kind of filter. `fibre_mat`, `packed_bed` and `pillar_array` make the real kinds, and the
    arguments below make a lattice. All of those but `scales` are dimensionless, with lengths in cell heights.

    The solvers of the filter take a design in place of a medium and its conditions. A design is well formed,
    but may be impossible: it holds the user's numbers while they mend them, and a solver says what is wrong.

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
        Another design's `mat` or `bed`, in place of all but `name`. The solvers then measure time in bed
        volumes, and pressure in Pa.

    Attributes
    ----------
    kind
        The filter itself. `kind.key` names its kind, such as "lattice", "mat", "bed" or "chip". For a real
        filter, `kind.given` holds its maker's arguments as they were given, and `kind.values` has them in
        SI.

    Examples
    --------
    >>> import homog_core as hc
    >>> design = hc.Design(phi=hc.Linear(0.8, -0.3), a=1, inlet="flux")
    >>> print(f"{hc.solve_filter(design).C_out:.4f}")
    0.3320
    """

    name: Annotated[str, Field(strict=True, max_length=MAX_NAME)] = ""
    kind: InstanceOf[FilterKind]

    if TYPE_CHECKING:  # The properties themselves are made below the class.
        phi: Linear | Piecewise | None
        R: Linear | Piecewise | None
        scale: Linear | Piecewise | None
        a: Linear | Piecewise | None
        obstacles: tuple[Shape, ...] | None
        lattice: str
        Pe: float
        gamma: float
        inlet: Literal["fixed", "flux"]
        cells: int
        scales: Scales | None
        epsilon: float
        depth: float | None
        stiffness: float | None
        preload: float

    def __init__(self, /, name: str = "", **fields: Any) -> None:
        super().__init__(name=name, kind=_kind_from(fields))

    @model_serializer
    def _store(self, info: SerializationInfo) -> dict[str, Any]:
        stored = {"name": self.name, **self.kind.stored(mode=info.mode, exclude_none=info.exclude_none)}
        wanted = (stored.keys() if info.include is None else set(info.include)) - set(info.exclude or ())
        return {name: value for name, value in stored.items() if name in wanted}

    def changed(self, **fields: Any) -> Self:
        """A checked copy, with these of the arguments of `Design` replaced."""
        name = fields.pop("name", self.name)
        if self.kind.key in KEYS and self.kind.key in fields:
            return type(self)(name, **{"inlet": self.inlet} | fields)
        return type(self)(name, **{"kind": self.kind} | fields)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """The same as `changed(**update)`."""
        return self.changed(**update or {})

    def with_parameters(self, **changes: Any) -> Self:
        """A real filter with these of its maker's arguments replaced, and every other quantity held.

        For example, a mat that was given by its basis weight keeps its porosity when its thickness changes.
        None removes an argument.
        """
        kind: Any = self.kind.taking(changes.keys() - LATTICE_FIELDS)
        if isinstance(kind, LatticeFilter):
            raise DesignError(
                "This design is not a real filter. Make one with fibre_mat, packed_bed or pillar_array."
            )
        name = changes.pop("name", self.name)
        return type(self)(name, kind=kind.with_parameters(**changes))

    @property
    def _lattice(self) -> LatticeFilter:
        return self.kind.as_lattice or NO_LATTICE

    @property
    def random_medium(self) -> Any:
        """Its `kind`, if that has no lattice of cells, as a mat or a bed has not. Otherwise None."""
        return None if self.kind.as_lattice else self.kind

    @property
    def mat(self) -> Any:
        """Its `kind` if it is a fibre mat, with its maker's arguments as attributes in SI. Otherwise None."""
        return self.kind if self.kind.key == "mat" else None

    @property
    def bed(self) -> Any:
        """Its `kind` if it is a packed bed, as for `mat`. Otherwise None."""
        return self.kind if self.kind.key == "bed" else None

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The two profiles that were given, by name."""
        return self.kind.profiles

    @property
    def names(self) -> tuple[str, str, str]:
        """The three quantities, of which two are given."""
        return "phi", "scale" if self.obstacles else "R", "a"

    @property
    def family(self) -> CellFamily:
        """The cells that its lattice or obstacles can make."""
        return self._lattice.family

    @property
    def conditions(self) -> dict[str, Any]:
        """The keyword arguments of `solve_filter`. `epsilon` is among them in fast flow only."""
        return self.kind.conditions

    @property
    def format_version(self) -> int:
        """The first version of design files that can hold it."""
        return self.kind.format_version

    def check_lattice(self) -> None:
        """Refuse a mat or a bed, for work that needs a lattice's cells."""
        if not self.kind.can("cells"):
            need = NEEDS["cells"]
            raise DesignError(f"This {need.reason.format(words=self.kind.words)}. {need.advice}")

    def check_rigid(self, work: str) -> None:
        """Refuse a compressible design, for `work` such as "A sweep"."""
        if "rigid" not in self.kind.traits:
            need = NEEDS["rigid"]
            raise DesignError(f"{work} {need.reason}. {need.advice}", need.quantity)

    def medium(self, progress: Progress | None = None) -> Medium:
        """The checked filter. `progress` counts the cell solves that custom shapes may need."""
        self.check_lattice()
        return self._lattice.source(progress)

    @property
    def compliance(self) -> float:
        """β = μVL/(h²E), which is Pe over the stiffness. It is 0 for a rigid filter."""
        return self._lattice.compliance

    def rigid(self) -> "Design":
        """The unloaded filter, which no flow squeezes."""
        return self.changed(stiffness=None, preload=0.0) if self.stiffness else self

    def unloaded_medium(self) -> Medium:
        """The checked filter, before any load."""
        return self.rigid().medium()

    def compression(self) -> Compression:
        """`compress` of the unloaded filter, under its own flow and preload."""
        self.check_lattice()
        return self._lattice.compression()

    def loaded(self) -> "Design":
        """The rigid design that it is squeezed into, with Pe, γ, ε and scales on the new length.

        A solver's dimensionless results are on that length too, so convert them with these scales.
        A rigid design gives itself.
        """
        return self.changed(kind=self._lattice.loaded().migrated()) if self.stiffness else self

    def real_cells(self, medium: Medium | None = None) -> float | None:
        """How many cells long the filter is, if `scales` or `epsilon` says. `medium` saves making it."""
        return self._lattice.real_cells(medium)

    def assumptions(self, medium: Medium | None = None) -> tuple[Assumption, ...]:
        """`check_assumptions` of its own model. It is empty unless `scales` or `epsilon` sizes a cell."""
        return self._lattice.assumptions(medium)

    def solver_arguments(self, names: tuple[str, ...]) -> tuple[CoefficientSource, dict[str, Any]]:
        """For a solver with the keyword arguments `names`: the medium, and those that the design fixes."""
        design = self.loaded()
        source = design.kind.source()
        if "inlet" not in names and design.inlet != "fixed":
            raise DesignError(
                "This solver holds C = 1 at the inlet, but the design has the flux inlet. "
                'Pass design.changed(inlet="fixed").',
                "inlet",
            )
        own = {name: value for name, value in design.conditions.items() if name in names}
        if "cells" in names and isinstance(source, Medium):
            own["cells"] = max(round(design.real_cells(source) or design.cells), 1)
        return source, own

    def __iter__(self) -> Any:
        """Yield arguments from which `Design` makes it again, so that `dict(design)` holds its fields."""
        yield "name", self.name
        yield from ((name, getattr(self, name)) for name in LatticeFilter.model_fields)
        yield from ((key, getattr(self, key)) for key in KEYS)
        if self.kind.as_lattice is None and self.kind.key not in KEYS:
            yield "kind", self.kind

    def __repr__(self) -> str:
        parts = [f"name={self.name!r}"] if self.name else []
        if not isinstance(self.kind, LatticeFilter):
            parts.append(f"kind={self.kind!r}")
        else:
            for name, field in LatticeFilter.model_fields.items():
                if getattr(self, name) != field.default:
                    parts.append(f"{name}={getattr(self, name)!r}")
        return f"Design({', '.join(parts)})"

    __str__ = __repr__


def _lattice_property(name: str) -> property:
    def read(design: Design) -> Any:
        lattice = design.kind.as_lattice
        if lattice is None:
            return design.kind.conditions.get(name, getattr(NO_LATTICE, name))
        return getattr(lattice, name)

    return property(read, doc=f"The lattice's `{name}`. A filter that has no cells gives the default.")


for _name in LATTICE_FIELDS:
    setattr(Design, _name, _lattice_property(_name))
_DEFAULTS = {"name": "", **dict(LatticeFilter.model_construct()), **dict.fromkeys(KEYS)}
# `help` shows the arguments that a user gives, and not the one field that holds them.
Design.__signature__ = inspect.Signature(
    [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=v) for name, v in _DEFAULTS.items()]
)


def check_design(design: object, study: str | None = None) -> None:
    """Refuse anything but a `Design`, and one that cannot do `study`."""
    if not isinstance(design, Design):
        raise DesignError(
            f"Give a Design, as fibre_mat, packed_bed and pillar_array return, not {reprlib.repr(design)}.",
            "design",
        )
    if study:
        design.kind.require(study)


def _kind_from(fields: dict[str, Any]) -> FilterKind:
    """The filter that the arguments of `Design`, or the fields of a design file of any version, describe."""
    kind = fields.pop("kind", None)
    if isinstance(kind, str):
        return kind_named(kind).from_stored(fields)
    if kind is not None and not isinstance(kind, FilterKind):
        kind_named(kind)
    for key in KEYS:
        if fields.get(key) is None:
            fields.pop(key, None)
        elif kind is None:
            kind = from_version_2(key, fields.pop(key))
    if kind is None:
        return LatticeFilter(**fields).migrated()
    return kind.with_lattice_fields(fields) if fields else kind
