"""`packed_bed`: a bed of grains, from its data sheet."""

from collections.abc import Sequence

from ...errors import DesignError
from ...physical.units import Quantity
from ..design import Design
from ..random_media import Bed
from .data_sheet import Depth, Graded, face_velocity, mesh_diameter, one_of, optional, positive, scaled


def packed_bed(
    *,
    thickness: Quantity | Sequence[Quantity] | None = None,
    grain_diameter: Graded | None = None,
    phi: Graded | None = None,
    velocity: Quantity | None = None,
    fluid: str = "water",
    diffusivity: Quantity | None = None,
    adsorption: Quantity | None = None,
    particle_diameter: Quantity | None = None,
    particle_density: Quantity | None = None,
    sticking: float | None = None,
    hamaker: Quantity | None = None,
    capacity: Quantity | None = None,
    grain_density: Quantity | None = None,
    feed: Quantity | None = None,
    threshold: float | None = None,
    solidity: Graded | None = None,
    mesh: str | int | tuple[int, int] | None = None,
    flow_rate: Quantity | None = None,
    area: Quantity | None = None,
    column_diameter: Quantity | None = None,
    contact_time: Quantity | None = None,
    viscosity: Quantity | None = None,
    density: Quantity | None = None,
    name: str = "",
) -> Design:
    """Describe a bed of grains that takes up a solute, as carbon does, or catches particles, as sand does.

    Its pressure drop is Ergun's. Give `diffusivity` for a solute, or `particle_diameter` for particles.
    Quantities, graded quantities and layers are as for `fibre_mat`.

    Parameters
    ----------
    thickness : quantity or list of them
        The bed's depth, in m. A list gives layers, from the inlet on.
    grain_diameter : graded quantity
        In m. Or give `mesh`.
    phi, solidity : graded number
        The porosity between the grains, or 1 − φ. Give one.
    velocity : quantity
        The face (superficial) velocity, in m/s. Or give `flow_rate`, or `contact_time`.
    fluid : {"water", "air"}
        At 20 °C and 1 atm.
    diffusivity : quantity, optional
        The solute's, in m²/s.
    adsorption : quantity, optional
        The rate k at which a grain's outer surface takes solute up, in m/s. It includes diffusion inside the
        grain. Without it, only the film of fluid round the grain limits uptake.
    particle_diameter, particle_density : quantity, optional
        In m and kg/m³. The density is 1000 kg/m³ unless given.
    sticking : float, optional
        The share of the particles that stay when they touch a grain: 1 unless given.
    hamaker : quantity, optional
        The Hamaker constant, in J: 1e-20 unless given.
    capacity, grain_density, feed, threshold : optional
        Kept in the design, for `breakthrough`.
    mesh : str, int or (int, int), optional
        US sieves, such as "12x40". The diameter is the geometric mean of their openings.
    flow_rate, area, column_diameter : quantity, optional
        A flow in m³/s, through an area in m² or a round column of this diameter in m.
    contact_time : quantity, optional
        The empty-bed contact time L/V, in s. It gives the thickness or the velocity, if one is left out.
    viscosity, density : quantity, optional
        In Pa·s and kg/m³, in place of the fluid's own.
    name : str
        A label.

    Returns
    -------
    Design
        For `rate`, `breakthrough`, `efficiency_curve`, the one-dimensional solvers, `sweep` and `optimise`.

    Examples
    --------
    >>> import homog_core as hc
    >>> bed = hc.packed_bed(thickness="1 m", grain_diameter="1 mm", phi=0.4, contact_time="6 min",
    ...                     diffusivity="6e-10 m2/s")
    >>> round(hc.rate(bed).pressure_drop_Pa)
    2475
    """
    time = None if contact_time is None else positive("contact_time", contact_time, "time")
    if time and thickness is not None:
        if any(each is not None for each in (velocity, flow_rate)):
            raise DesignError(
                "Give only two of the thickness, the flow and the contact_time.", "contact_time"
            )
        velocity = Depth(thickness).total / time
    speed = face_velocity(velocity, flow_rate, area, column_diameter)
    depth = Depth(speed * time if time and thickness is None else thickness)
    if one_of(grain_diameter=grain_diameter, mesh=mesh) == "mesh":
        grain_diameter = mesh_diameter(mesh)
    by_porosity = one_of(phi=phi, solidity=solidity) == "phi"
    bed = Bed(
        thickness=depth.total,
        phi=depth.profile("phi", phi) if by_porosity else scaled(depth.profile("solidity", solidity), -1, 1),
        grain_diameter=depth.profile("grain_diameter", grain_diameter),
        velocity=speed,
        fluid=fluid,
        **optional(viscosity=viscosity, density=density, diffusivity=diffusivity, adsorption=adsorption),
        **optional(capacity=capacity, grain_density=grain_density, feed=feed, threshold=threshold),
        **optional(particle_diameter=particle_diameter, particle_density=particle_density, hamaker=hamaker),
        # All that touches a grain sticks, unless it is said otherwise.
        **optional(sticking=None if diffusivity is not None and sticking == 1 else sticking),
    )
    bed.source()
    return Design(name=name, bed=bed)
