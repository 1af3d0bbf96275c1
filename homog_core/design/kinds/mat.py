"""The fibre mat: a nonwoven, from its data sheet."""

from typing import Annotated, Any, ClassVar

import numpy as np

from ...errors import DesignError
from ...medium.profiles import Linear, Piecewise
from ...medium.real.mat import UNCHARGED, FibreMat
from ...medium.real.particles import Particles
from ...physical.units import Quantity, format_quantity
from .. import data_sheet as sheet
from ..data_sheet import Layers, face_velocity, one_of, scaled
from ..design import Design
from ..parameters import Graded, Layered, Parameter, Switch
from ..real import Example, RealFilter


class Mat(RealFilter):
    """A mat of fibres that catches particles."""

    key, label, words, rank = "mat", "Fibre mat", "a fibre mat", 0
    diameter_name = "fibre_diameter"
    examples: ClassVar = {
        "mask": Example(
            "A mask's layer",
            {
                "thickness": 2e-4,
                "fibre_diameter": 3e-6,
                "phi": 0.9,
                "velocity": 0.08,
                "slip": True,
                "fibre_density": 910.0,
            },
            "These numbers are typical of melt-blown polypropylene, and of no one product. A real mask is "
            "also charged, which raises its efficiency a great deal: see the N95 layer.",
            run={"feed": "1 mg/m³", "max_pressure_drop": "250 Pa"},
        ),
        "glass": Example(
            "Glass-fibre sheet",
            {"thickness": 4e-4, "fibre_diameter": 7e-7, "phi": 0.94, "velocity": 0.053, "slip": True},
            "These numbers are typical of a high-efficiency sheet at the usual test velocity of 5.3 cm/s, "
            "and of no one product. One effective diameter stands for its blend of fibres.",
            run={"feed": "1 mg/m³", "max_pressure_drop": "1200 Pa"},
            standard="EN 1822",
        ),
        "n95": Example(
            "N95 layer",
            {
                "thickness": 2.5e-4,
                "fibre_diameter": 3e-6,
                "phi": 0.89,
                "fibre_density": 910.0,
                "flow_rate": "85 L/min",
                "area": "150 cm²",
                "slip": True,
                "charge": 5e-5,
                "particle_diameter": 7.5e-8,
                "particle_spread": 1.86,
                "particle_density": 2160.0,
            },
            "These numbers are typical of a charged melt-blown layer, and of no one product. The flow and "
            "the salt are those of NIOSH's test. The charge is illustrative: find yours from a measured "
            "efficiency.",
            run={"feed": "1 mg/m³", "max_pressure_drop": "343 Pa"},
            standard="NIOSH",
        ),
        "nanofibre": Example(
            "Nanofibre coating",
            {
                "thickness": (1e-6, 3e-4),
                "fibre_diameter": (2e-7, 1.8e-5),
                "phi": (0.9, 0.85),
                "velocity": 0.053,
                "slip": True,
            },
            "These numbers are typical of electrospun fibres on a coarse backing, and of no one product. "
            "Fibres so fine are at the edge of the formulas' range.",
            run={"feed": "1 mg/m³", "max_pressure_drop": "250 Pa"},
            standard="MERV",
        ),
        "ventilation": Example(
            "Graded ventilation medium",
            {
                "thickness": (7.5e-4,) * 4,
                "fibre_diameter": (2.4e-5, 1.2e-5, 6e-6, 3e-6),
                "phi": 0.97,
                "velocity": 0.15,
                "slip": True,
                "particle_diameter": 5e-7,
                "particle_spread": 2.0,
                "particle_density": 2650.0,
            },
            "These numbers are typical of a lofty medium for bag filters that is fed fine mineral dust, and "
            "of no one product. The velocity is that through the flat medium.",
            run={"feed": "1 mg/m³", "max_pressure_drop": "200 Pa"},
            standard="ISO 16890",
        ),
    }

    @property
    def traits(self) -> frozenset[str]:
        """A mat is always fed particles."""
        return super().traits | {"particles", "fibres"}

    def source(self) -> FibreMat:
        """The checked mat, as the solvers see it."""
        return _source(self.values)

    def work_out(self, values: dict[str, Any], layers: Layers) -> None:
        """The porosity, the velocity, and the fibres' effective diameter if a pressure drop was measured."""
        given = one_of(values, "phi", "solidity", "basis_weight")
        if given == "basis_weight":
            values["solidity"] = _solidity_by_weight(values, layers)
        if given != "phi":
            values["phi"] = scaled(values["solidity"], -1, 1)
        values["velocity"] = face_velocity(values, values.get("area"))
        if "pressure_drop" in values:
            values.setdefault("fibre_diameter", Linear(1e-6))
            values["fibre_diameter"] = _source(values).with_pressure_drop(values["pressure_drop"]).diameter
        if "fibre_diameter" not in values:
            raise DesignError("Give the fibre_diameter.", "fibre_diameter")

    def follows(self) -> dict[str, Any]:
        """The solidity and the pressure drop, and the basis weight and the flow rate if they can be known."""
        source = self.source()
        found = {"solidity": scaled(self.phi, -1, 1), "pressure_drop": source.pressure_drop}
        if self.fibre_density:
            x, weights = source.quadrature
            solid_density = (1 - self.phi(x)) * self.fibre_density(x)
            found["basis_weight"] = self.thickness * float(solid_density @ weights)
        if self.area:
            found["flow_rate"] = self.velocity * self.area
        return found

    def replaced_by(self, changes: Any) -> set[str]:
        """A measured pressure drop scales graded fibres, so it does not replace them."""
        replaced = super().replaced_by(changes)
        if isinstance(self.given.get("fibre_diameter"), Linear | Piecewise | tuple):
            replaced.discard("fibre_diameter")
        return replaced


@Mat.declare
def fibre_mat(
    *,
    thickness: Annotated[
        Layered,
        Parameter(
            "Thickness", "Of the mat, along the flow", "length", "mm", (0.01, 100),
            limits=sheet.THICKNESSES, varies="by layer",
        ),
    ],
    fibre_diameter: Annotated[
        Graded | None,
        Parameter(
            "Fibre diameter", "Finer fibres catch more, and resist more", "length", "µm", (0.1, 100),
            limits=sheet.ANY, varies="graded", search=(1e-6, 50e-6),
        ),
    ] = None,
    phi: Annotated[
        Graded | None,
        Parameter(
            "Porosity", "The share of the mat that is open", None, "%",
            limits=sheet.ANY, varies="graded", search=(0.7, 0.99), section="sheet",
        ),
    ] = None,
    solidity: Annotated[
        Graded | None,
        Parameter(
            "Solidity", "The fibres' share of the volume: 1 − porosity", None, "%", (0.3, 40),
            limits=sheet.ANY, varies="graded", instead_of="phi",
        ),
    ] = None,
    velocity: Annotated[
        Quantity | None,
        Parameter("Face velocity", sheet.FACE, "velocity", "cm/s", (0.1, 1000), limits=sheet.VELOCITIES),
    ] = None,
    fluid: Annotated[str, sheet.FLUID] = "air",
    slip: Annotated[bool, Switch("Slip", "Air slips past fine fibres, which lowers their drag")] = False,
    charge: Annotated[
        Graded | None,
        Parameter(
            "Charge", "On an electret's fibres. Find it from a measured efficiency", "surface charge",
            "µC/m²", (1, 500), limits=sheet.ANY, varies="graded", absent="Uncharged", symbol="σ",
        ),
    ] = None,
    particle_diameter: Annotated[
        Quantity,
        Parameter(
            "Particle diameter", "The size that the headline is for. With a spread, the count median",
            "length", "nm", (10, 10_000), limits=sheet.PARTICLE_DIAMETERS, section="feed",
        ),
    ] = 300e-9,
    particle_density: Annotated[
        Quantity,
        Parameter(
            "Particle density", "Oil is about 900, and salt 2160", "density", "kg/m³", (200, 20_000),
            limits=sheet.DENSITIES, section="feed",
        ),
    ] = 1000.0,
    particle_spread: Annotated[
        float | str | None,
        Parameter(
            "Spread of sizes", "The geometric standard deviation. 1 is a single size", None, "", (1, 3),
            limits=(1, 5), usual=1.0, section="feed",
        ),
    ] = None,
    basis_weight: Annotated[
        Layered | None,
        Parameter(
            "Basis weight", "The mat's mass per area", "basis weight", "g/m²",
            varies="by layer", instead_of="phi", section="sheet",
        ),
    ] = None,
    fibre_density: Annotated[
        Layered | None,
        Parameter(
            "Fibre density", "Of the fibres' material. Polypropylene is 910", "density", "kg/m³",
            varies="graded", section="sheet",
        ),
    ] = None,
    flow_rate: Annotated[Quantity | None, sheet.FLOW_RATE] = None,
    area: Annotated[Quantity | None, sheet.AREA] = None,
    pressure_drop: Annotated[
        Quantity | None,
        Parameter(
            "Measured pressure drop", "It sets the fibres' effective diameter", "pressure", "Pa",
            instead_of="fibre_diameter", section="sheet",
        ),
    ] = None,
    fibre_permittivity: Annotated[
        float | str | None,
        Parameter(
            "Fibre permittivity", "Relative, for a charged mat. Polypropylene's is 2.2",
            limits=(1, 1e4), usual=2.2, section="sheet",
        ),
    ] = None,
    particle_permittivity: Annotated[
        float | str | None,
        Parameter(
            "Particle permittivity", "Relative, for a charged mat. Salt's is 5.9",
            limits=(1, 1e4), usual=5.9, section="sheet",
        ),
    ] = None,
    temperature: Annotated[Quantity | None, sheet.TEMPERATURE] = None,
    pressure: Annotated[Quantity | None, sheet.PRESSURE] = None,
    viscosity: Annotated[Quantity | None, sheet.VISCOSITY] = None,
    density: Annotated[Quantity | None, sheet.DENSITY] = None,
    name: str = "",
) -> Design:  # fmt: skip
    """Describe a mat of fibres that catches particles, such as a layer of a mask or an air filter.

    Its pressure drop is Davies's, and its capture is that of single-fibre theory, with slip and charge if
    they are given. Bounce is not modelled. A quantity is text with a unit, a pint quantity or a number in SI.
    A graded one may also be `Linear` or `Piecewise` in SI, or a list with a value for each layer.

    Parameters
    ----------
    thickness : quantity or list of them
        In m. A list gives layers, from the inlet on.
    fibre_diameter : graded quantity
        In m. It may be left to `pressure_drop`.
    phi, solidity : graded number
        The porosity, or the fibres' share of the volume, which is 1 − φ. Give one, or `basis_weight`.
    velocity : quantity
        The face velocity, in m/s. Or give `flow_rate` and `area`.
    fluid : {"air", "water"}
        At 20 °C and 1 atm, unless `temperature` and `pressure` are given.
    slip : bool
        Whether air slips past the fibres. It does, and that matters for those below a few µm.
    charge : graded quantity, optional
        An electret's peak surface charge σ, in C/m², such as "50 µC/m²". `calibrate_mat` finds it.
    particle_diameter, particle_density : quantity
        In m and kg/m³. With a spread, the diameter is the count median.
    particle_spread : float, optional
        The geometric standard deviation of a lognormal aerosol: 1, a single size, unless given.
    basis_weight, fibre_density : quantity, optional
        The mat's mass per area in kg/m², and the density of the fibres' material in kg/m³.
        A list gives each layer's. One basis weight is that of all the layers together.
    flow_rate, area : quantity, optional
        In m³/s and m².
    pressure_drop : quantity, optional
        As measured at this velocity, in Pa. The fibres are scaled to the effective diameter that gives it.
    fibre_permittivity, particle_permittivity : float, optional
        Relative, for a charged mat: 2.2 for polypropylene and 5.9 for salt, unless given.
    temperature, pressure : quantity, optional
        The fluid's, in K or as text such as "80 °C", and its absolute pressure at the outlet, in Pa.
    viscosity, density : quantity, optional
        In Pa·s and kg/m³, in place of the fluid's own.
    name : str
        A label.

    Returns
    -------
    Design
        For `rate`, `efficiency_curve`, `classify`, `solve_loading`, `solve_filter`, `sweep` and `optimise`.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness="0.5 mm", fibre_diameter="10 µm", phi=0.9, velocity="10 cm/s",
    ...                    particle_diameter="100 nm")
    >>> print(f"{hc.rate(mat).penetration:.2f}")
    0.89
    """
    return Mat.make(locals())


def _source(values: dict[str, Any]) -> FibreMat:
    def value(name: str) -> Any:
        return values.get(name, Mat.parameters[name].usual)

    particles = Particles(
        value("particle_diameter"),
        value("particle_density"),
        value("particle_spread"),
        value("particle_permittivity"),
    )
    return FibreMat(
        value("thickness"),
        value("phi"),
        value("fibre_diameter"),
        sheet.flow(values),
        particles,
        slip=value("slip"),
        charge=values.get("charge", UNCHARGED),
        permittivity=value("fibre_permittivity"),
    )


def _solidity_by_weight(values: dict[str, Any], layers: Layers) -> Linear | Piecewise:
    """The mass per area, over that of a solid sheet as thick: of each layer, or of the whole mat."""
    if "fibre_density" not in values:
        raise DesignError("Give the fibre_density.", "fibre_density")
    weights = values["basis_weight"]
    solids = values["fibre_density"]((layers.edges[1:] + layers.edges[:-1]) / 2) * layers.thicknesses
    if isinstance(weights, tuple):
        weights = np.array(layers.each("basis_weight", weights))
    else:
        weights, solids = np.array([weights]), np.array([solids.sum()])
    for weight, solid in zip(weights, solids, strict=True):
        if weight >= solid:
            raise DesignError(
                f"The basis weight is {format_quantity(weight, 'basis weight')}, but a solid sheet of that "
                f"thickness and density weighs only {format_quantity(solid, 'basis weight')}.",
                "basis_weight",
            )
    return sheet.layered(weights / solids, layers.edges)
