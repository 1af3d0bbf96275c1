"""`pillar_array`: a chip of pillars, which is an ordinary lattice in fast flow."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import DesignError, choice
from ...medium.lattices import MAX_DEPTH, MIN_DEPTH
from ...medium.profiles import Linear
from ...physical.scales import FLUIDS, Scales
from ...physical.units import Quantity, format_quantity
from ...tables.fast_flow_nodes import MAX_CELL_PECLET, RADIUS_RANGE
from ..design import Design
from .data_sheet import Depth, Graded, face_velocity, positive, scaled


def pillar_array(
    *,
    thickness: Quantity | Sequence[Quantity],
    pillar_diameter: Graded,
    pitch: Quantity,
    velocity: Quantity | None = None,
    diffusivity: Quantity,
    fluid: str = "water",
    adsorption: Quantity | None = None,
    lattice: str = "rectangular",
    spacing: Graded | None = None,
    depth: Quantity | None = None,
    flow_rate: Quantity | None = None,
    area: Quantity | None = None,
    viscosity: Quantity | None = None,
    density: Quantity | None = None,
    name: str = "",
) -> Design:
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
    flow_rate, area : quantity, optional
        A flow in m³/s, through a channel of this cross-section in m².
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
    choice("fluid", fluid, FLUIDS)
    choice("lattice", lattice, ("rectangular", "staggered"))
    length, height = Depth(thickness), positive("pitch", pitch)
    scales = Scales(
        length=length.total,
        cell_height=height,
        velocity=face_velocity(velocity, flow_rate, area),
        diffusivity=diffusivity,
        adsorption=math.inf if adsorption is None else adsorption,
        viscosity=FLUIDS[fluid].viscosity if viscosity is None else viscosity,
        density=FLUIDS[fluid].density if density is None else density,
    )
    diameter = length.profile("pillar_diameter", pillar_diameter)
    sizes = diameter(np.array([0.0, 1.0])) if isinstance(diameter, Linear) else diameter.values
    if (wrong := (sizes <= 0) | (sizes >= height)).any():
        raise DesignError(
            f"The pillar diameter is {format_quantity(sizes[wrong][0], 'length')}, and must be above 0 "
            f"and below the pitch, {format_quantity(height, 'length')}.",
            "pillar_diameter",
        )
    a = Linear(1.0) if spacing is None else scaled(length.profile("spacing", spacing), 1 / height)
    design = Design(
        name=name,
        R=scaled(diameter, 0.5 / height),
        a=a,
        lattice=lattice,
        depth=None if depth is None else positive("depth", depth) / height,
        scales=scales,
        inlet="flux",
        epsilon=scales.epsilon,
    )
    design.medium()
    return design


def chip_ranges(chip: Design) -> dict[str, tuple[float, float]]:
    """By argument, the range in SI that keeps a chip within the fast-flow tables, if the rest is held."""
    if not (chip.scales and isinstance(chip.R, Linear)):
        return {}
    scales, R = chip.scales, chip.R.mid
    spread = abs(chip.R.gradient) / (2 * R)
    low, high = RADIUS_RANGE[0] / (1 - spread), RADIUS_RANGE[1] / (1 + spread)
    most_spread = min(RADIUS_RANGE[1] / R - 1, 1 - RADIUS_RANGE[0] / R)
    ratio, pitch = (1 + most_spread) / (1 - most_spread), scales.cell_height
    room = MAX_CELL_PECLET / (scales.epsilon * scales.Pe)
    return {
        "thickness": (pitch, math.inf),
        "depth": (MIN_DEPTH * pitch, MAX_DEPTH * pitch),
        "pillar_diameter": (2 * low * pitch, 2 * high * pitch),
        "pillar_diameter ratio": (1 / ratio, ratio),
        "pitch": (pitch * R / high, min(pitch * R / low, pitch * room, scales.length)),
        "velocity": (0, scales.velocity * room),
        "diffusivity": (scales.diffusivity / room, math.inf),
    }
