"""Mats and beds as the solvers see them, from the keys of the reference files."""

import numpy as np

from homog_core.medium.profiles import Linear, Piecewise
from homog_core.medium.real.bed import ParticleBed
from homog_core.medium.real.flow import Flow
from homog_core.medium.real.mat import FibreMat
from homog_core.medium.real.particles import Particles


def _profile(values, thickness):
    if isinstance(values, Linear | Piecewise):
        return values
    if np.ndim(values) == 0:
        return Linear(values)
    edges = np.r_[0, np.cumsum(thickness)] / np.sum(thickness)
    return Piecewise(np.repeat(edges, 2)[1:-1], np.repeat(values, 2))


def fibre_mat(
    *,
    thickness,
    fibre_diameter,
    phi,
    velocity,
    particle_diameter=3e-7,
    particle_density=1000,
    particle_spread=1,
    slip=False,
    charge=0,
    temperature=None,
    pressure=None,
):
    return FibreMat(
        float(np.sum(thickness)),
        _profile(phi, thickness),
        _profile(fibre_diameter, thickness),
        Flow(velocity, 1.81e-5, 1.204, True).at(temperature, pressure),
        Particles(particle_diameter, particle_density, particle_spread),
        slip,
        _profile(charge, thickness),
    )


def packed_bed(
    *, thickness, grain_diameter, phi, velocity, particle_diameter, particle_density=1000, sticking=1.0
):
    return ParticleBed(
        float(np.sum(thickness)),
        _profile(phi, thickness),
        _profile(grain_diameter, thickness),
        Flow(velocity, 1.002e-3, 998.2, False),
        Particles(particle_diameter, particle_density),
        sticking,
        1e-20,
    )
