"""A Python script that reproduces the numbers on `/real`."""

from collections.abc import Sequence
from typing import Any

from homog_core import Design, Linear, Piecewise

from ...figures.filter import PIN_LETTERS
from .shown import arguments_of, borrowed, real_filter, real_kind, variety

RATING = """\
rating = hc.rate(design)
print({label!r})
print(f"  penetration = {{rating.penetration:.6g}}")
print(f"  pressure drop = {{rating.pressure_drop_Pa:.6g}} Pa")
print(f"  quality factor = {{rating.quality_factor_per_Pa:.6g}} /Pa")
"""
SIZES = """\
curve = hc.efficiency_curve(design)
print(f"  most penetrating size = {curve.most_penetrating_m:.4g} m")
"""
BREAKTHROUGH = """\
curve = hc.breakthrough(design)
print(f"  days to breakthrough = {curve.breakthrough_days:.6g}")
print(f"  bed volumes to breakthrough = {curve.breakthrough_bed_volumes:.6g}")
"""
CURVES = {"mat": SIZES, "sand": SIZES, "sorbent": BREAKTHROUGH, "chip": ""}


def _literal(value: Any) -> str:
    if isinstance(value, Piecewise):
        return f"hc.Piecewise({value.x.tolist()}, {value.values.tolist()})"
    if isinstance(value, Linear):
        return f"hc.Linear({_literal(value.mid)}, {_literal(value.gradient)})"
    return repr(float(f"{value:.12g}") if isinstance(value, float) else value)


def _lines(label: str, design: Design) -> str:
    given = "".join(
        f"    {name}={_literal(v)},\n" for name, v in (arguments_of(design) | borrowed(design)).items()
    )
    made = f"design = hc.{real_filter(design).maker.__name__}(  # in SI\n{given})\n"
    return made + RATING.format(label=f"{label} {design.name}".strip()) + CURVES[variety(design)]


def script(design: Design, pins: Sequence[Design]) -> str:
    """It rates each pin that is a real filter, and then the design."""
    pinned = [
        _lines(f"Pin {letter}:", pin)
        for letter, pin in zip(PIN_LETTERS, pins, strict=False)
        if real_kind(pin)
    ]
    return "\n".join(["import homog_core as hc\n", *pinned, _lines("This filter:", design)])
