"""The kinds of quantity that people type, and the units that each is shown in."""

from typing import NamedTuple

Dimension = tuple[int, ...]  # powers of length, mass, time, amount of substance, current and temperature

DARCY_M2 = 1e-7 / 101325  # 1 cm/s of a 1 cP fluid, under 1 atm/cm


class Kind(NamedTuple):
    """A kind of quantity. `shown_in` gives the size in SI of each handy unit, smallest first."""

    dimension: Dimension
    example: str
    shown_in: dict[str, float]
    si_unit: str


TIMES = {"µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "days": 86400, "years": 365.25 * 86400}
FLOW_RATES = {"µL/min": 1e-9 / 60, "mL/min": 1e-6 / 60, "L/min": 1e-3 / 60, "m³/s": 1}
VELOCITIES = {"nm/s": 1e-9, "µm/s": 1e-6, "mm/s": 1e-3, "m/s": 1}
CONCENTRATIONS = {"ng/L": 1e-9, "µg/L": 1e-6, "mg/L": 1e-3, "g/L": 1}
MOLAR_CONCENTRATIONS = {"nmol/L": 1e-6, "µmol/L": 1e-3, "mmol/L": 1, "mol/L": 1e3}
VOLUMES_PER_MASS = {"mL/g": 1e-3, "L/g": 1, "L/mg": 1e3, "L/µg": 1e6}

KINDS = {
    "length": Kind((1, 0, 0, 0, 0, 0), "20 µm", {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "m": 1}, "m"),
    "velocity": Kind((1, 0, -1, 0, 0, 0), "0.5 mm/s", VELOCITIES, "m/s"),
    "diffusivity": Kind((2, 0, -1, 0, 0, 0), "1e-9 m²/s", {"m²/s": 1}, "m²/s"),
    "viscosity": Kind((-1, 1, -1, 0, 0, 0), "1 mPa·s", {"µPa·s": 1e-6, "mPa·s": 1e-3, "Pa·s": 1}, "Pa·s"),
    "density": Kind((-3, 1, 0, 0, 0, 0), "998 kg/m³", {"kg/m³": 1}, "kg/m³"),
    "pressure": Kind((-1, 1, -2, 0, 0, 0), "2 kPa", {"mPa": 1e-3, "Pa": 1, "kPa": 1e3, "MPa": 1e6}, "Pa"),
    "area": Kind((2, 0, 0, 0, 0, 0), "100 cm²", {"mm²": 1e-6, "cm²": 1e-4, "m²": 1}, "m²"),
    "permeability": Kind((2, 0, 0, 0, 0, 0), "1e-12 m²", {"m²": 1}, "m²"),
    "time": Kind((0, 0, 1, 0, 0, 0), "5 min", TIMES, "s"),
    "rate": Kind((0, 0, -1, 0, 0, 0), "0.1 1/s", {"1/s": 1}, "1/s"),
    "volume": Kind((3, 0, 0, 0, 0, 0), "50 mL", {"µL": 1e-9, "mL": 1e-6, "L": 1e-3, "m³": 1}, "m³"),
    "mass": Kind((0, 1, 0, 0, 0, 0), "15 g", {"µg": 1e-9, "mg": 1e-6, "g": 1e-3, "kg": 1}, "kg"),
    "flow rate": Kind((3, 0, -1, 0, 0, 0), "85 L/min", FLOW_RATES, "m³/s"),
    "basis weight": Kind((-2, 1, 0, 0, 0, 0), "25 g/m²", {"g/m²": 1e-3, "kg/m²": 1}, "kg/m²"),
    "concentration": Kind((-3, 1, 0, 0, 0, 0), "50 mg/L", CONCENTRATIONS, "kg/m³"),
    "loading": Kind((0, 0, 0, 0, 0, 0), "20 mg/g", {"µg/g": 1e-6, "mg/g": 1e-3, "g/g": 1}, "kg/kg"),
    "molar concentration": Kind((-3, 0, 0, 1, 0, 0), "4 mmol/L", MOLAR_CONCENTRATIONS, "mol/m³"),
    "molar loading": Kind((0, -1, 0, 1, 0, 0), "2 mmol/g", {"µmol/g": 1e-3, "mmol/g": 1}, "mol/kg"),
    "molar mass": Kind((0, 1, 0, -1, 0, 0), "131.4 g/mol", {"g/mol": 1e-3, "kg/mol": 1}, "kg/mol"),
    "molar volume": Kind((3, 0, 0, -1, 0, 0), "98 cm³/mol", {"cm³/mol": 1e-6, "m³/mol": 1}, "m³/mol"),
    "volume per mass": Kind((3, -1, 0, 0, 0, 0), "90 L/g", VOLUMES_PER_MASS, "m³/kg"),
    "specific surface": Kind((-1, 0, 0, 0, 0, 0), "3000 m²/m³", {"m²/m³": 1}, "1/m"),
    "energy": Kind((2, 1, -2, 0, 0, 0), "1e-20 J", {"J": 1}, "J"),
    "surface charge": Kind((-2, 0, 1, 0, 1, 0), "50 µC/m²", {"µC/m²": 1e-6, "C/m²": 1}, "C/m²"),
    "temperature": Kind((0, 0, 0, 0, 0, 1), "20 °C", {"K": 1}, "K"),
    "absolute pressure": Kind((-1, 1, -2, 0, 0, 0), "1 atm", {"Pa": 1, "kPa": 1e3, "MPa": 1e6}, "Pa"),
}
