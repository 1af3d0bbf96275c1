"""The mat or the bed that a lattice with physical scales plainly stands for."""

from typing import Any

import numpy as np

from ..medium.real.particles import Flow, Particles
from ..physical.scales import FLUIDS
from .design import Design
from .kinds.mat import fibre_mat
from .real import examples


def resembles(design: Design) -> str | None:
    """ "mat" or "bed", if a lattice with physical scales plainly stands for one."""
    if not design.scales or design.obstacles:
        return None
    middle = np.array([0.5])
    phi = design.family.geometry({name: profile(middle) for name, profile in design.profiles.items()}).phi[0]
    if phi >= 0.7 and design.scales.viscosity < 1e-4:
        return "mat"
    return (
        "bed" if phi <= 0.6 and design.scales.length >= 0.02 and design.scales.cell_height >= 1e-4 else None
    )


def real_counterpart(design: Design) -> Design | None:
    """The uniform mat or bed that a lattice `resembles`, with the cell at its mid-point, and its flow.

    A mat is fed the particles that have the lattice's diffusivity. A bed takes the carbon bed's capacity.
    """
    if not (kind := resembles(design)) or not (scales := design.scales):
        return None
    cell = design.family.geometry(
        {name: profile(np.array([0.5])) for name, profile in design.profiles.items()}
    )
    diameter = 2 * float(cell.size[0]) * scales.cell_height
    fluid = "air" if scales.viscosity < 1e-4 else "water"
    shared: dict[str, Any] = {
        "thickness": scales.length,
        "phi": float(cell.phi[0]),
        "velocity": scales.velocity,
    }
    shared |= {"name": "", "fluid": fluid, "viscosity": scales.viscosity, "density": scales.density}
    if kind == "bed":
        solute = {"diffusivity": scales.diffusivity, "adsorption": scales.adsorption}
        return examples()["carbon"].design.with_parameters(**shared, **solute, grain_diameter=diameter)
    sizes = np.geomspace(1e-5, 1e-9, 401)
    air = Flow(scales.velocity, scales.viscosity, scales.density or FLUIDS["air"].density, gas=True)
    diffusivities = Particles(sizes, 1000).diffusivity(air)
    size = float(f"{np.interp(scales.diffusivity, diffusivities, sizes):.2g}")
    return fibre_mat(**shared, fibre_diameter=diameter, particle_diameter=size)
