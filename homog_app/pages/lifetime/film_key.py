"""The parts of the key to the film's colours."""

from typing import Any

from dash import html


def swatch(words: str, look: str = "captured") -> list[Any]:
    """Return a patch of colour, and what it stands for."""
    return [html.Span(className=f"swatch {look}"), html.Span(words, className="swatch-words")]


def ramp(low: str, high: str, colour: str) -> list[Any]:
    """Return a tint that deepens to `colour`, between the words for its ends."""
    return [
        low,
        html.Span(className="ramp", style={"background": f"linear-gradient(90deg, #f4faf8, {colour})"}),
        high,
    ]


def concentration_key(most: float) -> list[Any]:
    """Return the fluid's tint, from 0 to `most`."""
    return [html.I("C"), " 0", html.Span(className="ramp"), f"{most:.3g}"]
