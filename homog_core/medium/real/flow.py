"""The fluid that passes through a real filter."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...errors import DesignError

BOLTZMANN, GRAVITY = 1.380649e-23, 9.80665
ROOM_TEMPERATURE, ATMOSPHERE = 293.15, 101325.0
# Air at that temperature and pressure.
AIR_VISCOSITY, AIR_DENSITY, AIR_MEAN_FREE_PATH = 1.81e-5, 1.204, 66e-9
SUTHERLAND_TEMPERATURE = 110.4
LIQUID_WATER = 273.15, 373.15
# A gas has one density while its pressure drop is below the first of these shares of its pressure, which
# overstates the drop by 2.5 % at most. Above the second it expands in full.
EXPANSION_ONSET = 0.05, 0.1


class Flow(NamedTuple):
    """A fluid at its face velocity. For a gas, all of these are the values at the outlet.

    The absolute `pressure` may be None: it is then that of air with this density and temperature.
    """

    velocity: float
    viscosity: float
    density: float
    gas: bool
    temperature: float = ROOM_TEMPERATURE
    pressure: float | None = None

    def at(self, temperature: float | None = None, pressure: float | None = None) -> "Flow":
        """Take air or water from 20 °C and 1 atm to this temperature in K and absolute pressure in Pa.

        Air is an ideal gas with Sutherland's viscosity. Water has Vogel's viscosity, and keeps its density.
        """
        if temperature is None:
            temperature = ROOM_TEMPERATURE
        if self.gas:
            warming = temperature / ROOM_TEMPERATURE
            sutherland = (ROOM_TEMPERATURE + SUTHERLAND_TEMPERATURE) / (temperature + SUTHERLAND_TEMPERATURE)
            viscosity = self.viscosity * warming**1.5 * sutherland
            density = self.density * ((pressure or ATMOSPHERE) / ATMOSPHERE) / warming
            return Flow(self.velocity, viscosity, density, True, temperature, pressure)
        if not LIQUID_WATER[0] <= temperature <= LIQUID_WATER[1]:
            raise DesignError(
                f"The temperature is {temperature:g} K, and water is liquid only from 273.15 to 373.15 K. "
                'A bare number is in kelvin: for Celsius, write "20 °C".',
                "temperature",
            )
        vogel = 10 ** (247.8 / (temperature - 140) - 247.8 / (ROOM_TEMPERATURE - 140))
        return Flow(self.velocity, self.viscosity * vogel, self.density, False, temperature, pressure)

    @property
    def thermal_energy(self) -> float:
        """k_B T, in J."""
        return BOLTZMANN * self.temperature

    @property
    def outlet_pressure(self) -> float:
        """A gas's absolute pressure, in Pa."""
        if self.pressure is not None:
            return self.pressure
        return ATMOSPHERE * (self.density / AIR_DENSITY) * (self.temperature / ROOM_TEMPERATURE)

    @property
    def mean_free_path(self) -> float:
        """In m, and 0 in a liquid. By kinetic theory it goes as μ/√(ρp), which for air is μ/(ρ√T)."""
        if not self.gas:
            return 0.0
        crowding = math.sqrt(self.density / AIR_DENSITY * (self.outlet_pressure / ATMOSPHERE))
        return AIR_MEAN_FREE_PATH * (self.viscosity / AIR_VISCOSITY) / crowding

    def reynolds(self, diameter: Any) -> Any:
        """Re = ρVd/μ."""
        return self.density * self.velocity * diameter / self.viscosity

    def compressibility(self, drop: float) -> float:
        """In 1/Pa, for a filter whose pressure drop would be `drop` if the fluid had one density."""
        if not self.gas:
            return 0.0
        low, high = EXPANSION_ONSET
        onset = min(max((drop / self.outlet_pressure - low) / (high - low), 0.0), 1.0)
        return onset**2 * (3 - 2 * onset) / self.outlet_pressure

    def expanded(self, drop: float) -> float:
        """The pressure drop, from that at one density. In isothermal flow, p_in² − p_out² = 2 p_out ΔP."""
        return float(2 * drop / (1 + np.sqrt(1 + 2 * self.compressibility(drop) * drop)))

    def at_one_density(self, drop: float) -> float:
        """The inverse of `expanded`. The iteration converges, since the onset of expansion is gentle."""
        found = drop
        for _ in range(50):
            found = drop * (1 + self.compressibility(found) * drop / 2)
        return found
