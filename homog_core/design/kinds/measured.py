"""A filter of measured profiles: `measured_filter` takes numbers, and `imaged_filter` a picture."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np

from ...errors import DesignError, choice
from ...medium.measured import RANGES, MeasuredMedium
from ...medium.profiles import Linear
from ...physical.units import Quantity
from ...pictures.thumbnail import thumbnail_of, thumbnail_pores
from ...types import Progress
from .. import data_sheet as sheet
from ..data_sheet import Layers
from ..design import Design
from ..kind import FilterKind, kind_named
from ..parameters import Choice, Graded, Layered, Parameter
from ..real import Example, RealFilter

if TYPE_CHECKING:
    from ...pictures.image import Image
    from ...pictures.solution import ImageSolution

# By the key of a kind that can stand for it: the dimensions in which its fibres or grains are round.
ROUND_IN = {"mat": 2, "bed": 3}


@dataclass(frozen=True)
class Thumbnail(Parameter):
    """The likeness of the picture that a filter came from. It changes no result."""

    is_number = False
    type_name = "str"

    def keep(self, value: Any) -> Any:
        """The text, which must be a thumbnail's."""
        thumbnail_pores(value)
        return value

    def read(self, value: Any) -> Any:
        """The text itself."""
        return value


class Measured(RealFilter):
    """A filter whose porosity, permeability, tortuosity and surface are known along its depth."""

    key, label, words, rank = "measured", "Measured", "a filter of measured profiles", 3
    examples: ClassVar = {
        "membrane": Example(
            "Graded membrane",
            {
                "thickness": "0.2 mm",
                "phi": Linear(0.72, -0.24),
                "permeability": Linear(8e-12, -1.4e-11),
                "tortuosity": Linear(1.8, 1),
                "surface": Linear(1.5e5, 1.4e5),
                "velocity": "30 µm/s",
                "diffusivity": "1e-9 m2/s",
                "adsorption": "3 µm/s",
            },
            "The profiles are made up, to show what a table of your own would give.",
        )
    }

    @property
    def traits(self) -> frozenset[str]:
        """Its coefficients are given as profiles."""
        return super().traits | {"profiles"}

    @property
    def conditions(self) -> dict[str, Any]:
        """Its source holds its own rates, and its user chooses the inlet."""
        return super().conditions | {"inlet": self.inlet}

    def source(self) -> MeasuredMedium:
        """The checked profiles, as the solvers see them."""
        taken = {
            name: self.values[name]
            for name in ("thickness", *RANGES, "velocity", "diffusivity", "adsorption")
        }
        return MeasuredMedium(**taken, viscosity=sheet.flow(self.values).viscosity)

    def work_out(self, values: dict[str, Any], layers: Layers) -> None:
        """The velocity."""
        values["velocity"] = sheet.face_velocity(values, values.get("area"))

    def follows(self) -> dict[str, Any]:
        """The flow rate, if the area of the face is known."""
        return {"flow_rate": self.velocity * self.area} if self.area else {}

    def with_lattice_fields(self, fields: Mapping[str, Any]) -> FilterKind:
        """Of a lattice's fields, it has only the inlet."""
        others = dict(fields)
        inlet = others.pop("inlet", self.inlet)
        super().with_lattice_fields(others)
        return self.edited(inlet=inlet)

    def in_slow_flow(self) -> "Measured":
        """The same profiles with a flow and a solute to start from, for which the paper's model holds."""
        source, diffusivity = self.source(), 1e-9
        velocity = diffusivity / source.pore_size
        adsorption = velocity * min(1 / (source.mean_surface * source.thickness), 0.05)
        rates = {"velocity": velocity, "adsorption": adsorption}
        return self.edited(
            diffusivity=diffusivity, **{name: float(f"{rate:.1g}") for name, rate in rates.items()}
        )

    def uniform(self) -> "Measured":
        """The ungraded filter whose four profiles are the means of these."""
        x = self.source().knots
        return self.with_parameters(**{name: float(np.trapezoid(self.values[name](x), x)) for name in RANGES})

    def counterpart(self, key: str, **arguments: Any) -> Design:
        """The "mat" or the "bed" with the same porosity, surface and flow, for use in fast flow.

        A bed is fed the same solute. Further `arguments` go to its maker, such as a mat's
        `particle_diameter`.
        """
        choice("key", key, ROUND_IN)
        kind = kind_named(key)
        shared = ["thickness", "phi", "velocity", "fluid", "viscosity"]
        if key == "bed" and "particle_diameter" not in arguments:
            shared += ["diffusivity", "adsorption"]
        own = {name: value for name, value in self.arguments().items() if name in shared}
        own[kind.diameter_name] = self.source().equivalent_diameter(ROUND_IN[key])
        return kind.maker(**own | arguments)


@Measured.declare
def measured_filter(
    *,
    thickness: Annotated[
        Layered,
        Parameter(
            "Thickness", "Along the flow", "length", "mm", (0.01, 100),
            limits=sheet.THICKNESSES, varies="by layer",
        ),
    ],
    phi: Annotated[
        Graded,
        Parameter(
            "Porosity", "The pores' share of the volume", slider=(0.05, 0.99),
            limits=sheet.ANY, varies="graded", symbol="φ",
        ),
    ],
    permeability: Annotated[
        Graded,
        Parameter(
            "Permeability", "Along the flow, in Darcy's law", "permeability", "µm²", (0.001, 1000),
            limits=sheet.ANY, varies="graded", symbol="K",
        ),
    ],
    tortuosity: Annotated[
        Graded,
        Parameter(
            "Tortuosity", "The porosity over the net diffusivity φD", slider=(1, 10),
            limits=sheet.ANY, varies="graded", symbol="τ",
        ),
    ],
    surface: Annotated[
        Graded,
        Parameter(
            "Surface", "The walls' area, per volume of the filter", "specific surface", "1/mm", (1, 10_000),
            limits=sheet.ANY, varies="graded", symbol="S",
        ),
    ],
    velocity: Annotated[
        Quantity | None,
        Parameter("Face velocity", sheet.FACE, "velocity", "µm/s", (0.1, 10_000), limits=sheet.VELOCITIES),
    ] = None,
    diffusivity: Annotated[
        Quantity,
        Parameter(
            "Diffusivity", "The solute's, in open fluid", "diffusivity", "µm²/s", (1, 10_000),
            limits=(1e-20, 1.0), section="feed", in_air=1e4,
        ),
    ],
    adsorption: Annotated[
        Quantity,
        Parameter(
            "Adsorption rate", "The flux into a wall, over the concentration", "velocity", "µm/s",
            (0.001, 1000), limits=(0.0, 1e3), section="feed",
        ),
    ],
    fluid: Annotated[str, sheet.FLUID] = "water",
    inlet: Annotated[
        str,
        Choice(
            "Inlet", "What is held at the inlet", section="feed",
            options={"flux": "Flux", "fixed": "Concentration"},
        ),
    ] = "flux",
    flow_rate: Annotated[Quantity | None, replace(sheet.FLOW_RATE, unit="mL/min")] = None,
    area: Annotated[Quantity | None, sheet.AREA] = None,
    viscosity: Annotated[Quantity | None, sheet.VISCOSITY] = None,
    thumbnail: Annotated[
        str | None, Thumbnail("Picture", "The picture that the profiles came from", section="hidden")
    ] = None,
    name: str = "",
) -> Design:  # fmt: skip
    """Describe a filter by its measured porosity, permeability, tortuosity and surface.

    They are used as they are, in the paper's model, so the flow must be slow on the scale of a pore.
    Quantities, graded quantities and layers are as for `fibre_mat`. The solvers measure time in bed volumes,
    and pressure in Pa.

    Parameters
    ----------
    thickness : quantity or list of them
        Along the flow, in m. A list gives layers, from the inlet on.
    phi : graded number
        The porosity φ.
    permeability : graded quantity
        K along the flow, in m².
    tortuosity : graded number
        The tortuosity factor τ = φ/(φD), which is at least 1. It is not the ratio of two lengths.
    surface : graded quantity
        The area of the walls per volume of the filter, in 1/m.
    velocity : quantity
        The face velocity, in m/s. Or give `flow_rate` and `area`.
    diffusivity : quantity
        The solute's in open fluid, in m²/s.
    adsorption : quantity
        The rate k at which a wall binds solute, in m/s.
    fluid : {"water", "air"}
        At 20 °C and 1 atm.
    inlet : {"flux", "fixed"}
        As for `solve_filter`. `rate` always takes the flux inlet.
    flow_rate, area : quantity, optional
        A flow in m³/s, through a face of this area in m².
    viscosity : quantity, optional
        In Pa·s, in place of the fluid's own.
    thumbnail : str, optional
        A small likeness of the picture, which `imaged_filter` writes.
    name : str
        A label.

    Returns
    -------
    Design
        For `rate`, `solve_filter`, `solve_transient` and `sweep`.

    Examples
    --------
    >>> membrane = hc.measured_filter(thickness="0.2 mm", phi=0.7, permeability="2 darcy", tortuosity=1.6,
    ...                               surface="1.2e5 m2/m3", velocity="30 µm/s", diffusivity="1e-9 m2/s",
    ...                               adsorption="3 µm/s")
    >>> print(f"{hc.rate(membrane).pressure_drop_Pa:.2f} Pa")
    3.05 Pa
    """
    return Measured.make(locals())


def check_run(arguments: Mapping[str, Any]) -> None:
    """Refuse mistaken arguments of `imaged_filter` before a picture is solved, which can take minutes."""
    Measured.make({**dict.fromkeys(["thickness", *RANGES], 1.0), **arguments})


def imaged_filter(
    image: "Image | ImageSolution",
    *,
    along: str | None = None,
    progress: Progress | None = None,
    **arguments: Any,
) -> Design:
    """Describe the filter that a picture shows, with its coefficients along the depth.

    The design holds up to 65 points of each profile and a thumbnail, not the picture, so it fits in a link.

    Parameters
    ----------
    image : Image or ImageSolution
        The picture, which is then solved, or its solution with the flow.
    along : {"x", "y", "z"}, optional
        The direction of the flow, which is "x" unless a solution says otherwise.
    progress : callable, optional
        As for `solve_image`.
    **arguments
        `velocity`, `diffusivity`, `adsorption`, and any other arguments of `measured_filter`, such as `fluid`
        and `inlet`. One that the picture gives too, such as `thickness`, replaces the picture's.

    Returns
    -------
    Design

    Examples
    --------
    >>> y, x = np.mgrid[:32, :320] + 0.5
    >>> image = hc.Image(np.hypot(x % 32 - 16, y - 16) > 6 + x / 64, pixel="1 µm")
    >>> design = hc.imaged_filter(image, velocity="10 µm/s", diffusivity=1e-9, adsorption="1 µm/s")
    >>> print(f"{hc.rate(design).efficiency:.0%}")
    75%
    """
    from ...pictures.image import Image
    from ...pictures.knots import knots_of
    from ...pictures.solution import ImageSolution
    from ...pictures.solve import solve_image

    check_run(arguments)
    if isinstance(image, Image):
        solved = solve_image(image, along=along or "x", progress=progress)
    elif isinstance(image, ImageSolution):
        solved = image
    else:
        raise DesignError(f"image must be an Image or its solution, not {reprlib.repr(image)}.", "image")
    if along not in (None, solved.along):
        raise DesignError(f"The picture was solved along {solved.along}, not {reprlib.repr(along)}.", "along")
    if solved.permeability_m2 is None:
        raise DesignError("A filter needs the permeability. Solve the picture with its flow.", "flow")
    if not solved.net_diffusivity:
        raise DesignError(
            f"The pores do not join the two ends along {solved.along}, so the filter is blocked. "
            "Check which phase is pore, and the threshold.",
            "image",
        )
    measured = knots_of(solved.profile) | {"thumbnail": thumbnail_of(solved.section())}
    return Measured.make(measured | arguments)
