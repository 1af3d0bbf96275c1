"""What the tables of pinned designs share: a design in words, and a pin's buttons."""

from collections import Counter

import numpy as np
from dash import html

from homog_core import Design, Linear
from homog_core.design.load import stress_unit
from homog_core.medium.quantities import ALL_SYMBOLS as SYMBOLS

from .lattice import DEFAULT_LATTICE
from .widgets import attributes, button


def describe(design: Design) -> str:
    """The geometry and any fast flow in a few words, such as "φ 0.95 → 0.65, a = 1"."""
    if not design.kind.can("cells"):
        return design.kind.words
    parts = []
    for name, profile in design.profiles.items():
        if not isinstance(profile, Linear):
            parts.append(f"{SYMBOLS[name]} from {len(profile.x):,} points")
        elif profile.gradient:
            inlet, outlet = profile(np.array([0.0, 1.0]))
            parts.append(f"{SYMBOLS[name]} {inlet:.4g} → {outlet:.4g}")
        else:
            parts.append(f"{SYMBOLS[name]} = {profile.mid:.4g}")
    kinds = Counter(shape.kind for shape in design.obstacles or ())
    parts += [kind if count == 1 else f"{count} {kind}s" for kind, count in kinds.items()]
    parts += [design.lattice] * (design.lattice != DEFAULT_LATTICE)
    parts += [f"depth {design.depth:.3g}"] if design.depth else []
    for name in "stiffness", "preload":
        if value := getattr(design, name):
            parts.append(f"{name} {value * stress_unit(design, name):.4g}{' Pa' if design.scales else ''}")
    parts += [f"fast flow at ε = {design.epsilon:.3g}"] * bool(design.epsilon)
    return ", ".join(parts)


def pin_buttons(letter: str, index: int) -> list[html.Button]:
    """The buttons that open and remove one pin."""
    return [
        button(text, action, index, className="quiet", **attributes(aria_label=f"{text} pin {letter}"))
        for text, action in (("Open", "recall"), ("Remove", "unpin"))
    ]
