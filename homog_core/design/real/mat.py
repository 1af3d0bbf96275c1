"""`fibre_mat`: a nonwoven, from its data sheet."""

import math
from collections.abc import Sequence

from ...errors import DesignError
from ...medium.profiles import Linear
from ...physical.units import Quantity
from ..design import Design
from ..random_media import Mat
from .data_sheet import Depth, Graded, face_velocity, one_of, optional, positive, scaled, solidity_by_weight


def fibre_mat(
    *,
    thickness: Quantity | Sequence[Quantity],
    fibre_diameter: Graded | None = None,
    phi: Graded | None = None,
    velocity: Quantity | None = None,
    fluid: str = "air",
    particle_diameter: Quantity = 300e-9,
    particle_density: Quantity = 1000.0,
    solidity: Graded | None = None,
    basis_weight: Quantity | None = None,
    fibre_density: Quantity | None = None,
    flow_rate: Quantity | None = None,
    area: Quantity | None = None,
    pressure_drop: Quantity | None = None,
    viscosity: Quantity | None = None,
    density: Quantity | None = None,
    name: str = "",
) -> Design:
    """Describe a mat of fibres that catches particles, such as a layer of a mask or an air filter.

    Its pressure drop is Davies's, and its capture is that of single-fibre theory. Electrets, bounce and cake
    are not modelled. A quantity is text with a unit, a pint quantity or a number in SI. A graded one may also
    be `Linear` or `Piecewise` in SI, or a list with a value for each layer.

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
        At 20 °C and 1 atm.
    particle_diameter, particle_density : quantity
        In m and kg/m³.
    basis_weight, fibre_density : quantity, optional
        The mat's mass per area in kg/m², and the density of the fibres' material in kg/m³.
    flow_rate, area : quantity, optional
        In m³/s and m².
    pressure_drop : quantity, optional
        As measured at this velocity, in Pa. The fibres are scaled to the effective diameter that gives it.
    viscosity, density : quantity, optional
        In Pa·s and kg/m³, in place of the fluid's own.
    name : str
        A label.

    Returns
    -------
    Design
        For `rate`, `efficiency_curve`, `solve_filter`, `sweep` and `optimise`.

    Examples
    --------
    >>> import homog_core as hc
    >>> mat = hc.fibre_mat(thickness="0.5 mm", fibre_diameter="10 µm", phi=0.9, velocity="10 cm/s",
    ...                    particle_diameter="100 nm")
    >>> print(f"{hc.rate(mat).penetration:.2f}")
    0.89
    """
    depth = Depth(thickness)
    given = one_of(phi=phi, solidity=solidity, basis_weight=basis_weight)
    if given == "basis_weight":
        solidity = solidity_by_weight(basis_weight, fibre_density, depth.total)
    elif fibre_density is not None:
        raise DesignError("A fibre_density goes with a basis_weight.", "fibre_density")
    calibrated = fibre_diameter is None and pressure_drop is not None
    mat = Mat(
        thickness=depth.total,
        phi=depth.profile("phi", phi)
        if given == "phi"
        else scaled(depth.profile("solidity", solidity), -1, 1),
        fibre_diameter=Linear(1e-6) if calibrated else depth.profile("fibre_diameter", fibre_diameter),
        velocity=face_velocity(velocity, flow_rate, area),
        fluid=fluid,
        **optional(
            particle_diameter=positive("particle_diameter", particle_diameter),
            particle_density=particle_density,
            viscosity=viscosity,
            density=density,
        ),
    )
    if pressure_drop is not None:
        mat = _calibrated(mat, positive("pressure_drop", pressure_drop, "pressure"))
    mat.source()
    return Design(name=name, mat=mat)


def _calibrated(mat: Mat, measured: float) -> Mat:
    """Davies's pressure drop goes as 1/d²."""
    source = mat.source()
    x, weights = source.quadrature
    predicted = mat.thickness * float(source.pressure_gradient(*source.at(x)) @ weights)
    return mat.changed(fibre_diameter=scaled(mat.fibre_diameter, math.sqrt(predicted / measured)))
