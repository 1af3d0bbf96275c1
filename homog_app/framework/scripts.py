"""A Python script that reproduces the numbers shown."""

import math
import textwrap
from dataclasses import asdict
from typing import Any

from homog_core import Design, Linear, Piecewise
from homog_core.io.documents import Document

from ..figures.filter import PIN_LETTERS

REPORT = """\
def report(name, medium, scales=None, length=1, **conditions):
    result = hc.solve_filter(medium, **conditions)
    drop = scales.pressure_Pa(result.pressure_drop) if scales else result.pressure_drop * length
    print(name)
    print(f"  C_out = {result.C_out:.6g}")
    print(f"  pressure drop = {drop:.6g}{' Pa' if scales else ''}")
    if result.fraction_removed < 0.9999:
        print(f"  removed = {100 * result.fraction_removed:.6g} %")
    else:
        print(f"  log reduction = {result.log_reduction:.6g}")
    return result
"""
LOADED = """\
# The compliance is Pe over the stiffness. From here on, all is on the loaded length.
loaded = hc.compress(medium, compliance={Pe!r} / {stiffness!r}, preload={preload!r})
medium, length = loaded.medium, loaded.length
"""
ON_NEW_LENGTH = {"Pe": " * length", "gamma": " * length**2", "epsilon": " / length"}


def left_out(words: str) -> str:
    """Return a comment on what a script lacks. The page shows it too, when the script is copied."""
    return f"# It leaves out {words}.\n"


def literal(value: object) -> str:
    """The value as Python reads it. The `repr` of a perfect sink's γ would not do."""
    return 'float("inf")' if isinstance(value, float) and value == math.inf else repr(value)


def _profile(profile: Linear | Piecewise) -> str:
    if isinstance(profile, Linear):
        return f"hc.Linear({profile.mid!r}, {profile.gradient!r})" if profile.gradient else repr(profile.mid)
    lists = (
        textwrap.fill(repr(column.tolist()), 100, break_on_hyphens=False)
        for column in (profile.x, profile.values)
    )
    return "hc.Piecewise(\n" + textwrap.indent(",\n".join(lists), " " * 8) + ",\n    )"


def design_lines(design: Design) -> tuple[str, str]:
    """Lines that define `medium` and any `scales`, and the keyword arguments of a solver."""
    design.check_lattice()
    profiles = "".join(f"    {name}={_profile(profile)},\n" for name, profile in design.profiles.items())
    shapes = "".join(f"        hc.{shape!r},\n" for shape in design.obstacles or ())
    kind = f"obstacles=[\n{shapes}    ]" if shapes else f"lattice={design.lattice!r}"
    kind += f",\n    depth={design.depth!r}" if design.depth else ""
    text = f"medium = hc.Medium(\n{profiles}    {kind},\n)\n"
    rates = {name: literal(value) for name, value in design.conditions.items()}
    if design.scales:
        fields = "".join(f"    {name}={literal(value)},\n" for name, value in asdict(design.scales).items())
        text += f"scales = hc.Scales(  # in SI\n{fields})\n"
        rates |= {name: f"scales.{name}" for name in rates if name != "inlet"}
    if design.stiffness:
        text += LOADED.format(Pe=design.Pe, stiffness=design.stiffness, preload=design.preload)
        if design.scales:
            text += 'scales = hc.Scales(**vars(scales) | {"length": scales.length * length})\n'
        else:
            rates |= {name: rates[name] + factor for name, factor in ON_NEW_LENGTH.items() if name in rates}
    return text, ", ".join(f"{name}={value}" for name, value in rates.items())


def _call(label: str, design: Design) -> str:
    if "profiles" in design.kind.traits:
        kind: Any = design.kind
        numbers = 'f"C_out = {result.C_out:.6g}, ΔP = {result.pressure_drop:.6g} Pa"'
        name = f"{label} {design.name}".strip()
        return (
            f"design = {kind.python_call()}\nresult = hc.solve_filter(design)\nprint({name!r}, {numbers})\n"
        )
    text, rates = design_lines(design)
    rates += ", scales=scales" if design.scales else ", length=length" if design.stiffness else ""
    return text + f"result = report({f'{label} {design.name}'.strip()!r}, medium, {rates})\n"


def python_script(document: Document) -> str:
    """A script that solves each pin and then the design, and prints their results."""
    pins = []
    for letter, pin in zip(PIN_LETTERS, document.pins, strict=False):
        if not pin.kind.can("cells") and "profiles" not in pin.kind.traits:
            pins.append(left_out(f"pin {letter}, which is {pin.kind.words}"))
        else:
            pins.append(_call(f"Pin {letter}:", pin))
    return "\n".join(
        ["import homog_core as hc\n\n", REPORT + "\n", *pins, _call("This filter:", document.design)]
    )
