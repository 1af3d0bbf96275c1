"""The options that describe a bed of porous grains, and the arguments of the core that they give."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from homog_core import DesignError
from homog_core.design.kinds.bed import Bed
from homog_core.design.parameters import Parameter
from homog_core.physical.sorption.isotherms import ISOTHERMS
from homog_core.physical.sorption.solute import COEFFICIENTS
from homog_core.physical.units import measures

from ...components.real_solutes import CONSTANTS, FIELDS
from ...components.real_values import has_unit, noun

Settings = Mapping[str, str]
"""The page's options, in which every switch has its choice."""

# By option, the argument of `packed_bed` that it gives. A column's fit shares those of its size and its flow.
MAKER_NAMES = {"length": "thickness", "diameter": "column_diameter"}
FLOWS = {"contact_time": ("contact_time",), "velocity": ("velocity",), "flow_rate": ("flow_rate", "diameter")}
PACKING = "grains", "phi", "grain_density", "grain_porosity"
RATES = "diffusivity", *COEFFICIENTS
PARAMETERS: dict[str, Parameter] = {
    key: Bed.parameters[MAKER_NAMES.get(key, key)]
    for key in ("length", "flow_rate", "diameter", "velocity", "contact_time", *PACKING[1:])
}
PARAMETERS |= {name: FIELDS[name] for name in (*RATES, "molar_mass")}
PARAMETERS |= {f"{kind}_{name}": each for kind, own in CONSTANTS.items() for name, each in own.items()}
# A search for an isotherm starts from this distribution coefficient in m³/kg, up to this loading in kg/kg.
FIRST_K, FIRST_LOADING = 10.0, 0.05


def isotherm_keys(settings: Settings) -> dict[str, str]:
    """By the name of each constant of the chosen isotherm, its option."""
    isotherm = settings["isotherm"]
    return {name: f"{isotherm}_{name}" for name in CONSTANTS[isotherm]}


def fittable(settings: Settings) -> dict[str, Parameter]:
    """The constants that can be fitted with the chosen isotherm."""
    return CONSTANTS[settings["isotherm"]] | {name: FIELDS[name] for name in COEFFICIENTS}


def fitted_names(settings: Settings) -> tuple[str, ...]:
    """The constants to fit. In the option, "scale" stands for the first of any isotherm."""
    offered = list(fittable(settings))
    wanted = settings.get("constants", "scale,pore_diffusivity").replace("scale", offered[0]).split(",")
    return tuple(name for name in offered if name in wanted)


def toggled(settings: Settings, name: str) -> str:
    """The option "constants" once the constant `name` has been added or taken away."""
    offered = list(fittable(settings))
    names = [each for each in offered if (each in fitted_names(settings)) != (each == name)]
    return ",".join(names).replace(offered[0], "scale") or "none"


def needed_keys(settings: Settings) -> list[str]:
    """The options that the fit cannot do without. A constant that is fitted needs no value."""
    held = [key for name, key in isotherm_keys(settings).items() if name not in fitted_names(settings)]
    return ["length", *FLOWS[settings["flow"]], *PACKING, *held, "diffusivity"]


def used_keys(settings: Settings) -> list[str]:
    """The options that describe the test, whether they are needed or not."""
    keys = [*needed_keys(settings), *isotherm_keys(settings).values(), *COEFFICIENTS, "dispersion"]
    if "molar_mass" in settings or (
        settings["isotherm"] == "Freundlich" and "mol" in settings.get("Freundlich_K", "")
    ):
        keys.append("molar_mass")
    return list(dict.fromkeys(keys))


def plant_keys(settings: Settings) -> list[str]:
    """The options that say how the plant differs from the test."""
    return [f"new_{key}" for key in ("length", *FLOWS[settings["new_flow"]], "grains", "feed")]


def argument(key: str, text: str) -> dict[str, Any]:
    """The keyword and the value that a box gives. Text that is no such quantity is refused."""
    if key == "grains":
        if not has_unit(text):
            raise DesignError(
                f'Is {text[:20]} a mesh or a diameter? Type it as "12x40", "20 mesh" or "0.8 mm".'
            )
        if measures(text, "length"):
            return {"grain_diameter": text}
        return {"mesh": text}
    name = MAKER_NAMES.get(key, key)
    if text == "0":  # Zero needs no unit.
        return {name: 0}
    parameter = PARAMETERS.get(key)
    if parameter is None or key == "Freundlich_K":
        return {name: text}
    value = replace(parameter, name=f"The {noun(parameter)}").in_si(text)
    return {name: text if parameter.quantity else value}


def solute_arguments(settings: Settings, given: Mapping[str, Any], feed: float) -> dict[str, Any]:
    """The arguments of `Solute` but its name and its feed, from those `given` by the boxes.

    A fitted constant that was left empty starts from a value that suits the highest `feed`, in kg/m³.
    """
    loading = min(FIRST_K * feed, FIRST_LOADING)
    isotherm = ISOTHERMS[settings["isotherm"]].first_guess(np.array([feed]), np.array([loading])).to_dict()
    isotherm |= {name: given[key] for name, key in isotherm_keys(settings).items() if key in given}
    return {"isotherm": isotherm} | {name: given[name] for name in (*RATES, "molar_mass") if name in given}


def bed_arguments(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `packed_bed` but its solutes, from those `given` by the boxes."""
    return {name: value for name, value in given.items() if name in Bed.parameters and name not in RATES}


def key_of(quantity: str | None, settings: Settings, flow: str) -> str:
    """The option at fault, when the core refuses `quantity` of a bed whose flow is given as `flow`."""
    keys = {name: key for key, name in MAKER_NAMES.items()} | isotherm_keys(settings)
    keys |= {"mesh": "grains", "grain_diameter": "grains", "area": "diameter", "velocity": flow}
    keys |= {"fit": "constants", "isotherm": next(iter(isotherm_keys(settings).values()))}
    return keys.get(quantity or "", quantity or "data")
