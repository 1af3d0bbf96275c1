"""Every filter of the paper's figures 8 and 9, and the one that the dashboard opens on, at Pe = γ = 1."""

from typing import Any

from ..medium.profiles import Linear
from .design import Design


def _trend(symbol: str, gradient: float) -> str:
    return f"{symbol} {'rising' if gradient > 0 else 'falling' if gradient else 'uniform'}"


def _figure_8(held: str, value: float) -> list[Design]:
    fixed: dict[str, Any] = {held: value}
    return [
        Design(name=f"{_trend('φ', m)}, {held} = {value:g}", phi=Linear(0.8, m), **fixed)
        for m in (-0.3, 0, 0.3)
    ]


def _figure_9(graded: str, mid: float, steepness: float) -> list[Design]:
    lines: dict[float, Any] = {m: {graded: Linear(mid, m)} for m in (-steepness, 0, steepness)}
    return [
        Design(name=f"{_trend(graded, m)}, φ = {phi:g}", phi=Linear(phi), **line)
        for phi in (0.7, 0.8, 0.9)
        for m, line in lines.items()
    ]


PRESETS = {
    "Figure 8: porosity graded by radius": _figure_8("a", 1),
    "Figure 8: porosity graded by spacing": _figure_8("R", 0.4),
    "Figure 9: one porosity, graded radius": _figure_9("R", 0.36, 0.14),
    "Figure 9: one porosity, graded spacing": _figure_9("a", 1.34, 1.8),
}
DEFAULT = Design(phi=Linear(0.8, -0.3), a=Linear(1))
# Long cells make it anisotropic. It stays attainable as spheres, and with φ lower by 0.15.
OPENING = Design(phi=Linear(0.8, -0.2), a=Linear(1.5))
