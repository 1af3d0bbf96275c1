"""Real filters to start from, and which lattice designs stand in for one."""

from typing import Any, NamedTuple

import numpy as np

from ...medium.real.particles import Flow, Particles
from ..design import Design
from .arguments import remade
from .bed import packed_bed
from .chip import pillar_array
from .mat import fibre_mat


class RealExample(NamedTuple):
    """A filter, and where its numbers come from."""

    design: Design
    source: str


EXAMPLES = {
    "mask": RealExample(
        fibre_mat(name="A mask's layer", thickness=2e-4, fibre_diameter=3e-6, phi=0.9, velocity=0.08),
        "These numbers are typical of melt-blown polypropylene, and of no one product. A real mask is also "
        "charged, which raises its efficiency a great deal and is not modelled.",
    ),
    "glass": RealExample(
        fibre_mat(name="Glass-fibre sheet", thickness=4e-4, fibre_diameter=7e-7, phi=0.94, velocity=0.053),
        "These numbers are typical of a high-efficiency sheet at the usual test velocity of 5.3 cm/s, and "
        "of no one product. One effective diameter stands for its blend of fibres.",
    ),
    "carbon": RealExample(
        packed_bed(
            name="Carbon bed",
            thickness=1.5,
            grain_diameter=8.5e-4,
            phi=0.4,
            velocity=10 / 3600,
            diffusivity=6e-10,
            adsorption=1e-5,
            capacity=0.02,
            grain_density=800.0,
            feed=1e-3,
        ),
        "These numbers are typical of 12 × 40 mesh carbon with 9 minutes of contact. The capacity and the "
        "uptake rate depend on the solute, and are illustrative: take yours from a column test.",
    ),
    "sand": RealExample(
        packed_bed(
            name="Sand filter",
            thickness=0.7,
            grain_diameter=6e-4,
            phi=0.42,
            velocity=5 / 3600,
            particle_diameter=5e-6,
            particle_density=1050.0,
        ),
        "These numbers are typical of a clean rapid sand filter, fed well-coagulated particles "
        "that all stick.",
    ),
    "chip": RealExample(
        pillar_array(
            name="Capture chip",
            thickness=5e-3,
            pillar_diameter=2e-5,
            pitch=4e-5,
            depth=5e-5,
            velocity=2e-4,
            diffusivity=6e-11,
            adsorption=1e-6,
            lattice="staggered",
        ),
        "These numbers are typical of coated pillars that bind a protein, and of no one device. "
        "The binding rate is illustrative.",
    ),
}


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
        return remade(EXAMPLES["carbon"].design, **shared, **solute, grain_diameter=diameter)
    sizes = np.geomspace(1e-5, 1e-9, 401)
    diffusivities = Particles(sizes, 1000).diffusivity(Flow(scales.velocity, scales.viscosity, 1, gas=True))
    size = float(f"{np.interp(scales.diffusivity, diffusivities, sizes):.2g}")
    return fibre_mat(**shared, fibre_diameter=diameter, particle_diameter=size)
