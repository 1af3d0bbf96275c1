"""The axis title and the colour of each quantity that results hold."""

from typing import NamedTuple


class Quantity(NamedTuple):
    """`title` names the quantity and its unit. `colour` is a meaning from `style.COLOURS`."""

    title: str
    colour: str


QUANTITIES = {
    "C": Quantity("C (share of the feed)", "solute"),
    "C_out": Quantity("C<sub>out</sub> (share of the feed)", "solute"),
    "log_reduction": Quantity("Log reduction, −log<sub>10</sub> C<sub>out</sub>", "solute"),
    "pressure": Quantity("P (μVL/h²)", "flow"),
    "pressure_drop": Quantity("ΔP (μVL/h²)", "flow"),
    "uptake": Quantity("Uptake (feed × 𝒟/L²)", "solute"),
    "fraction_removed": Quantity("Removed (share of all that enters)", "solute"),
    "removal_rate": Quantity("Removal rate (feed × 𝒟/L)", "solute"),
    "unevenness": Quantity("Unevenness of uptake (deviation/mean)", "neutral"),
    "surface": Quantity("Surface ∫φF dx (per cell height)", "neutral"),
    "lifetime": Quantity("Clogging life τ (h/kχ)", "neutral"),
    "coverage": Quantity("Surface coverage θ (share of the capacity)", "neutral"),
    "throat": Quantity("Throat (cell heights)", "along"),
    "R": Quantity("Radius R (cell heights)", "neutral"),
    "penetration": Quantity("Penetration (share of the feed)", "solute"),
    "max_penetration": Quantity("Penetration at the most penetrating size", "solute"),
    "pressure_drop_Pa": Quantity("ΔP (Pa)", "flow"),
    "quality_factor_per_Pa": Quantity("Quality factor (1/Pa)", "neutral"),
    "breakthrough_time_s": Quantity("Time to breakthrough (s)", "neutral"),
    "pressure_Pa": Quantity("P (Pa)", "flow"),
    "loading": Quantity("Loading at breakthrough (share of the capacity)", "neutral"),
    "strain": Quantity("Logarithmic strain ln(a₀/a)", "neutral"),
    "Pe": Quantity("Péclet number Pe", "flow"),
}
CONTROL_TITLES = {
    "phi": "Porosity φ at the mid-point",
    "phi_gradient": "Porosity gradient dφ/dx",
    "R": "Radius R at the mid-point (cell heights)",
    "R_gradient": "Radius gradient dR/dx",
    "scale": "Scale λ at the mid-point",
    "scale_gradient": "Scale gradient dλ/dx",
    "a": "Spacing a at the mid-point (cell heights)",
    "a_gradient": "Spacing gradient da/dx",
    "Pe": "Péclet number Pe",
    "gamma": "Adsorption rate γ",
    "epsilon": "Cell height ε (filter lengths)",
}
"""What a sweep may vary."""
