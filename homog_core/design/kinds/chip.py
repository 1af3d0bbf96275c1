"""The pillar chip: a lattice of pillars in fast flow, in a chip designer's quantities."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from ...errors import DesignError
from ...medium.lattices import MAX_DEPTH, MIN_DEPTH
from ...medium.medium import Medium
from ...medium.profiles import Linear, Piecewise
from ...physical.scales import FLUIDS, Scales
from ...physical.units import Quantity, format_quantity
from ...tables.fast_flow_nodes import MAX_CELL_PECLET, RADIUS_RANGE
from .. import data_sheet as sheet
from ..data_sheet import Layers, face_velocity, one_of, scaled
from ..design import Design
from ..kind import FilterKind
from ..lattice import LatticeFilter
from ..parameters import Choice, Graded, Layered, Parameter, WallRate
from ..real import Example, RealFilter

# With any of these, a study of a chip is that of its lattice, in dimensionless numbers.
LATTICE_ARGUMENTS = {"Pe", "gamma", "epsilon", "inlet", "phi", "R", "a", "knots", "min_gap", "growing"}
PLACES = np.linspace(0, 1, 201)


class Chip(RealFilter):
    """An array of pillars. It is given by its maker's arguments, or by the fields of its lattice."""

    key, label, words, rank = "chip", "Pillar chip", "a pillar chip", 2
    diameter_name = "pillar_diameter"
    examples: ClassVar = {
        "chip": Example(
            "Capture chip",
            {
                "thickness": 5e-3,
                "pillar_diameter": 2e-5,
                "pitch": 4e-5,
                "depth": 5e-5,
                "velocity": 2e-4,
                "diffusivity": 6e-11,
                "adsorption": 1e-6,
                "lattice": "staggered",
            },
            "These numbers are typical of coated pillars that bind a protein, and of no one device. "
            "The binding rate is illustrative.",
        )
    }
    _given_lattice: LatticeFilter | None = None

    @classmethod
    def of_lattice(cls, lattice: LatticeFilter) -> Self | None:
        """The chip that is given by this lattice. None if `pillar_array` describes no such filter."""
        is_pillars = lattice.lattice != "spheres" and lattice.traits >= {"sizes", "rigid", "round"}
        if not (is_pillars and lattice.epsilon and lattice.inlet == "flux"):
            return None
        # A lattice may be impossible while its user mends it, so its numbers are not checked here.
        chip = cls.__new__(cls)
        chip._given_lattice, chip.values = lattice, _values_of(lattice)
        chip.given = chip.arguments()
        return chip

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """The chip from its "parameters", or from a lattice's fields."""
        if "parameters" in stored:
            return super().from_stored(stored)
        chip = cls.of_lattice(LatticeFilter(**stored))
        if chip is None:
            raise DesignError("A chip needs rigid pillars, scales, the fast-flow model and the flux inlet.")
        return chip

    @cached_property
    def as_lattice(self) -> LatticeFilter:
        """The lattice that it is, with physical scales, the flux inlet and our fast-flow model."""
        if self._given_lattice:
            return self._given_lattice
        flow = sheet.flow(self.values)
        scales = Scales(
            length=self.thickness,
            cell_height=self.pitch,
            velocity=self.velocity,
            diffusivity=self.diffusivity,
            adsorption=math.inf if self.adsorption is None else self.adsorption,
            viscosity=flow.viscosity,
            density=flow.density,
        )
        return LatticeFilter(
            R=_times(self.pillar_diameter, 0.5 / self.pitch),
            a=_times(self.spacing, 1 / self.pitch) if self.spacing else Linear(1.0),
            lattice=self.lattice,
            depth=self.depth and _rounded(self.depth / self.pitch),
            scales=scales,
            inlet="flux",
            epsilon=scales.epsilon,
        )

    @property
    def traits(self) -> frozenset[str]:
        """Those of its lattice."""
        return self.as_lattice.traits

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """Those of its lattice, in cell heights."""
        return self.as_lattice.profiles

    @property
    def conditions(self) -> dict[str, Any]:
        """Those of its lattice."""
        return self.as_lattice.conditions

    @property
    def pressure_unit_Pa(self) -> float:
        """That of its lattice."""
        return self.as_lattice.pressure_unit_Pa

    @property
    def format_version(self) -> int:
        """Version 2 holds a chip whose lattice alone shows it to be one."""
        return 3 if "kind" in self.stored() else 2

    def source(self) -> Medium:
        """The checked pillars, as the solvers see them."""
        return self.as_lattice.source()

    def warnings(self, source: Medium) -> list[str]:
        """Those of its lattice, and one if the floor and the lid have more area than the pillars."""
        found = self.as_lattice.warnings(source)
        if self.as_lattice.depth:
            cells = source.properties(PLACES)
            ratio = float(np.mean(2 * cells.phi) / np.mean(cells.phi * cells.F * self.as_lattice.depth))
            if ratio > 1:
                found.append(
                    f"The floor and the lid have {ratio:.2g} times the pillars' area, but are taken to catch "
                    "nothing. If they are coated too, the chip captures more than this."
                )
        return found

    def stored(self, **options: Any) -> dict[str, Any]:
        """Its arguments, or the lattice's fields if it was given by those."""
        if not self._given_lattice:
            return super().stored()
        fields = self._given_lattice.stored(**options)
        return fields if self._given_lattice.migrated() == self else {"kind": self.key, **fields}

    def with_lattice_fields(self, fields: Mapping[str, Any]) -> FilterKind:
        """It stays a chip for as long as it can be one, and keeps each argument that did not change."""
        lattice = self.as_lattice.changed(**fields)
        chip = self.of_lattice(lattice)
        if chip is None or self._given_lattice:
            return chip or lattice
        old, new = _values_of(self.as_lattice), chip.values
        moved = {name: chip.given.get(name) for name in old | new if old.get(name) != new.get(name)}
        try:
            edited = self.edited(**moved)
        except DesignError:
            return chip
        return edited if edited == chip else chip

    def taking(self, arguments: Collection[str]) -> FilterKind:
        """Its lattice, for a study that is given a lattice's arguments."""
        return self.as_lattice if LATTICE_ARGUMENTS & set(arguments) else self

    def work_out(self, values: dict[str, Any], layers: Layers) -> None:
        """The velocity. The pillars must also fit their pitch."""
        values["velocity"] = face_velocity(values, _face(values))
        diameter, pitch = values["pillar_diameter"], values["pitch"]
        sizes = diameter(np.array([0.0, 1.0])) if isinstance(diameter, Linear) else diameter.values
        wrong = sizes[(sizes <= 0) | (sizes >= pitch)]
        if wrong.size:
            raise DesignError(
                f"The pillar diameter is {format_quantity(wrong[0], 'length')}, and must be above 0 "
                f"and below the pitch, {format_quantity(pitch, 'length')}.",
                "pillar_diameter",
            )

    def follows(self) -> dict[str, Any]:
        """The flow rate, if the channel's size is known."""
        face = _face(self.values)
        return {"flow_rate": self.velocity * face} if face else {}

    def replaced_by(self, changes: Mapping[str, Any]) -> set[str]:
        """The channel's width and its cross-section replace each other."""
        replaced = super().replaced_by(changes)
        if changes.get("area") or changes.get("width"):
            replaced |= ({"area", "width"} & self.given.keys()) - changes.keys()
        return replaced

    def search_ranges(self) -> dict[str, tuple[float, float]]:
        """The pillars may fill from a tenth to nine tenths of the pitch."""
        return {"pillar_diameter": (0.1 * self.pitch, 0.9 * self.pitch)}

    def attainable(self) -> dict[str, tuple[float, float]]:
        """The ranges that keep it within the fast-flow tables. A ratio is the outlet's over the inlet's."""
        if not isinstance(self.pillar_diameter, Linear):
            return {}
        pitch = self.pitch
        R = self.pillar_diameter.mid / (2 * pitch)
        spread = abs(self.pillar_diameter.gradient) / (2 * self.pillar_diameter.mid)
        low, high = RADIUS_RANGE[0] / (1 - spread), RADIUS_RANGE[1] / (1 + spread)
        most_spread = min(RADIUS_RANGE[1] / R - 1, 1 - RADIUS_RANGE[0] / R)
        ratio = (1 + most_spread) / (1 - most_spread)
        room = MAX_CELL_PECLET * self.diffusivity / (pitch * self.velocity)
        return {
            "thickness": (pitch, math.inf),
            "depth": (MIN_DEPTH * pitch, MAX_DEPTH * pitch),
            "pillar_diameter": (2 * low * pitch, 2 * high * pitch),
            "pillar_diameter ratio": (1 / ratio, ratio),
            "pitch": (pitch * R / high, min(pitch * R / low, pitch * room, self.thickness)),
            "velocity": (0, self.velocity * room),
            "diffusivity": (self.diffusivity / room, math.inf),
        }

    def defining_values(self) -> Mapping[str, Any]:
        """Its lattice, to the digits that survive the change to cell heights."""
        lattice = self.as_lattice
        sizes = {name: _times(profile, 1.0) for name, profile in lattice.profiles.items()}
        return dict(lattice) | sizes | {"depth": _rounded(lattice.depth or 0.0)}


@Chip.declare
def pillar_array(
    *,
    thickness: Annotated[
        Layered,
        Parameter("Length", "Of the array, along the flow", "length", "mm", (0.1, 100), varies="by layer"),
    ],
    pillar_diameter: Annotated[
        Graded,
        Parameter(
            "Pillar diameter", "Wider pillars leave narrower gaps", "length", "µm", (1, 1000),
            limits=sheet.ANY, varies="graded",
        ),
    ],
    pitch: Annotated[
        Quantity,
        Parameter("Pitch", "From the centre of one pillar to that of the next", "length", "µm", (1, 1000)),
    ],
    depth: Annotated[
        Quantity | None,
        Parameter(
            "Channel height", "From the floor to the lid, which add drag", "length", "µm", (1, 1000),
            absent="No floor or lid",
        ),
    ] = None,
    velocity: Annotated[
        Quantity | None,
        Parameter(
            "Face velocity", "The flow rate over the channel's section", "velocity", "mm/s", (0.001, 100)
        ),
    ] = None,
    lattice: Annotated[
        str,
        Choice(
            "Pillars", "How the columns are set",
            options={"rectangular": "In line", "staggered": "Staggered"},
        ),
    ] = "rectangular",
    diffusivity: Annotated[
        Quantity,
        Parameter(
            "Diffusivity", "A protein's is about 60 in water", "diffusivity", "µm²/s", (0.1, 10_000),
            section="feed",
        ),
    ],
    adsorption: Annotated[
        Quantity | None,
        WallRate(
            "Binding rate", "The flux into a wall, over the concentration", "velocity", "µm/s", (0.001, 1000),
            limits=(0.0, 1e30), absent="Walls bind all that touches them", section="feed",
        ),
    ] = None,
    fluid: Annotated[str, sheet.FLUID] = "water",
    spacing: Annotated[
        Graded | None,
        Parameter(
            "Spacing along the flow", "From one column to the next. Otherwise the pitch", "length", "µm",
            limits=sheet.ANY, varies="graded", section="sheet",
        ),
    ] = None,
    flow_rate: Annotated[Quantity | None, replace(sheet.FLOW_RATE, unit="µL/min")] = None,
    width: Annotated[
        Quantity | None, Parameter("Channel width", "From side to side", "length", "mm", section="sheet")
    ] = None,
    area: Annotated[Quantity | None, replace(sheet.AREA, unit="mm²")] = None,
    viscosity: Annotated[Quantity | None, sheet.VISCOSITY] = None,
    density: Annotated[Quantity | None, sheet.DENSITY] = None,
    name: str = "",
) -> Design:  # fmt: skip
    """Describe an ordered array of pillars that capture a solute, as on a microfluidic chip.

    It is a lattice design with physical scales, the flux inlet and our fast-flow model, so every solver
    takes it. Quantities, graded quantities and layers are as for `fibre_mat`.

    Parameters
    ----------
    thickness : quantity or list of them
        The array's length along the flow, in m. A list gives sections, from the inlet on.
    pillar_diameter : graded quantity
        In m.
    pitch : quantity
        From centre to centre across the flow, in m.
    velocity : quantity
        The face velocity, in m/s. Or give `flow_rate` and `area`.
    diffusivity : quantity
        The solute's, in m²/s.
    fluid : {"water", "air"}
        At 20 °C and 1 atm.
    adsorption : quantity, optional
        The rate k at which a pillar's wall binds solute, in m/s. Without it, the wall is a perfect sink.
    lattice : {"rectangular", "staggered"}
        As for `Medium`.
    spacing : graded quantity, optional
        From one column of pillars to the next, along the flow, in m. It is the pitch unless given.
    depth : quantity, optional
        The pillars' height, from the floor to the lid, in m. Those two add drag. Without it, the pillars
        are far taller than their gaps.
    flow_rate, area, width : quantity, optional
        A flow in m³/s, through a channel of this cross-section in m², or of this width in m and its `depth`.
    viscosity, density : quantity, optional
        In Pa·s and kg/m³, in place of the fluid's own.
    name : str
        A label.

    Returns
    -------
    Design
        For `rate`, and for every solver of lattices.

    Examples
    --------
    >>> import homog_core as hc
    >>> chip = hc.pillar_array(thickness="5 mm", pillar_diameter="20 µm", pitch="40 µm", velocity="1 mm/s",
    ...                        diffusivity="6e-11 m2/s", adsorption="1 µm/s")
    >>> round(hc.rate(chip).pressure_drop_Pa)
    157
    """
    return Chip.make(locals())


def _face(values: Mapping[str, Any]) -> float | None:
    """The channel's cross-section in m², if it is known."""
    if "width" not in values:
        return values.get("area")
    one_of(values, "area", "width")
    if "depth" in values:
        return values["width"] * values["depth"]
    if "flow_rate" in values:
        raise DesignError("A flow_rate through a channel of this width needs its depth too.", "depth")
    return None


def _values_of(lattice: LatticeFilter) -> dict[str, Any]:
    """The `values` of the chip that a lattice with physical scales is."""
    scales = lattice.scales
    assert scales
    pitch = scales.cell_height
    R, a = (_radius_or_spacing(lattice, name) for name in ("R", "a"))
    fluid = "air" if scales.viscosity < 1e-4 else "water"
    values = {
        "thickness": scales.length,
        "pillar_diameter": _times(R, 2 * pitch),
        "pitch": pitch,
        "depth": lattice.depth and _rounded(lattice.depth * pitch),
        "velocity": scales.velocity,
        "lattice": lattice.lattice,
        "diffusivity": scales.diffusivity,
        "fluid": fluid,
    }
    if scales.adsorption < math.inf:
        values["adsorption"] = scales.adsorption
    if a != Linear(1.0):
        values["spacing"] = _times(a, pitch)
    for name in "viscosity", "density":
        if getattr(scales, name) != getattr(FLUIDS[fluid], name):
            values[name] = getattr(scales, name)
    return {name: value for name, value in values.items() if value is not None}


def _radius_or_spacing(lattice: LatticeFilter, name: str) -> Linear | Piecewise:
    """The profile "R" or "a", which follows from the porosity if it was not given."""
    profiles = lattice.profiles
    if name in profiles:
        return profiles[name]
    tables = [each.x for each in profiles.values() if isinstance(each, Piecewise)]
    just_before_steps = [x[1:][np.diff(x) == 0] * (1 - 1e-12) for x in tables]
    x = np.unique(np.concatenate([PLACES, *tables, *just_before_steps]))
    with np.errstate(all="ignore"):
        values = lattice.family.geometry({each: profile(x) for each, profile in profiles.items()}).of(name)
    values = np.nan_to_num(values, posinf=0, neginf=0)
    return Piecewise(x, values) if np.ptp(values) else Linear(values[0])


def _rounded(value: float) -> float:
    """To 15 digits, so that a size that is typed comes back exactly from cell heights."""
    return float(f"{value:.15g}")


def _times(profile: Linear | Piecewise, factor: float) -> Linear | Piecewise:
    product = scaled(profile, factor)
    if isinstance(product, Linear):
        return Linear(_rounded(product.mid), _rounded(product.gradient))
    return product
