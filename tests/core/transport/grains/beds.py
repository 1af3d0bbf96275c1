"""Beds of porous grains for the solver's tests, and the exact curve of a linear one."""

import numpy as np

from homog_core.medium.profiles import Linear, as_profile
from homog_core.medium.real.bed import SorbentBed
from homog_core.medium.real.particles import Flow
from homog_core.physical.sorption.isotherms import Freundlich, Langmuir
from homog_core.physical.sorption.solute import Solute
from homog_core.transport.grains.bed import PorousBed, Sorbent
from homog_core.transport.grains.solve import solve_bed

CARBON = Sorbent(end=1.0, density=800.0, porosity=0.6)


def porous_bed(
    *solutes, thickness=1.0, diameter=1e-3, phi=0.42, velocity=1 / 360, sorbents=(CARBON,), **options
):
    packing = SorbentBed(
        thickness=thickness,
        phi=as_profile("phi", phi),
        diameter=Linear(diameter) if isinstance(diameter, float) else diameter,
        flow=Flow(velocity, 1e-3, 998.0, False),
        diffusivity=1e-9,
    )
    return PorousBed(packing, tuple(sorbents), solutes, **options)


def reference_solutes(case):
    solutes = []
    for index, given in enumerate(case["solutes"]):
        given = {"name": f"solute {index}"} | given
        if "K" in given:
            isotherm = Freundlich(given.pop("K"), given.pop("exponent"))
        else:
            isotherm = Langmuir(given.pop("capacity"), given.pop("affinity"))
        if stop := case.get("feed_stops_s"):
            given["feed"] = [0, stop, stop], [given["feed"], given["feed"], 0]
        solutes.append(Solute(isotherm=isotherm, **given))
    return solutes


def solved(bed, times=None, level=0.1):
    return solve_bed(bed, times, np.full(len(bed.solutes), level))


def area_above(solution):
    times = solution.history.samples
    return np.trapezoid(1 - solution.history.outlet(times), times, axis=0)


def linear_outlet(layers, feed, end, count=2**15):
    """Plug flow through layers of (contact time, φ, R, k_f, ε_p + ρ K, D_e), by a damped FFT."""
    times, damping = np.arange(count) * 4 * end / count, 3 / end
    s = damping + 2j * np.pi * np.fft.rfftfreq(count, times[1])
    exponent = 0
    for contact, phi, radius, film, capacity, diffusivity in layers:
        z = radius * np.sqrt(s * capacity / diffusivity)
        grain = diffusivity / radius * (z * (1 + np.exp(-2 * z)) / (1 - np.exp(-2 * z)) - 1)
        exponent = exponent + contact * (phi * s + (1 - phi) * 3 / radius / (1 / film + 1 / grain))
    fed = feed(times) * np.exp(-damping * times)
    fed[0] /= 2
    outlet = np.fft.irfft(np.fft.rfft(fed) * np.exp(-exponent)) * np.exp(damping * times)
    return times[: count // 4], outlet[: count // 4]
