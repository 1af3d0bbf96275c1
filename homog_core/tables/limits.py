"""Exact and asymptotic forms that carry K and D of the rectangular lattice beyond a solved cell.

Values are rows K11, K22, D11, D22, for a cell 1 high.

Each form starts from the table's own edge, so values are continuous.

- In long cells, with a ≥ 4, a/K11, a/(φD11) − a and a(1 − φD22) are constant, and aK22 − a³/12 is quadratic
  in a. The error is below 1e-7. Very short cells are the same after a quarter turn.
- A vanishing obstacle is a point force in the flow, and a dipole in the solute.
- A closing throat follows lubrication theory: K falls as the gap to the power 2.5, and 1/D rises as its
  inverse square root.
"""

import numpy as np

from ..types import Array

# From a = 4 on, neighbouring columns feel each other by less than 1e-7.
ANCHORS = np.array([4.0, 8.0, 16.0])


def porosity(R: Array, a: Array) -> Array:
    """φ of one circle of radius R in an a × 1 cell."""
    return 1 - np.pi * R * (R / a)


def quarter_turn(values: Array, a: Array) -> Array:
    """From the cell (R/a, 1/a) to the cell (R, a)."""
    K11, K22, D11, D22 = values
    return np.array([K22 * a**2, K11 * a**2, D22, D11])


def lengthen(anchored: Array, R: Array, a: Array) -> Array:
    """From the cells (R, ANCHORS), given as 4 × anchor × cell, to (R, a). The added length is open fluid.

    Along x1 it resists diffusion in series, and flow not at all. Along x2 it conducts in parallel, and
    widens a Poiseuille channel with slip, so aK22 − a³/12 is quadratic in a.
    """
    K11, _, D11, D22 = anchored[:, 0]
    short = ANCHORS[0]
    before, after = porosity(R, short), porosity(R, a)
    excess = ANCHORS[:, None] * anchored[1] - ANCHORS[:, None] ** 3 / 12
    square, linear, constant = np.linalg.solve(np.vander(ANCHORS), excess)
    return np.array(
        [
            K11 * a / short,
            a**2 / 12 + square * a + linear + constant / a,
            a / (a - short + short / (before * D11)) / after,
            (a - short + short * before * D22) / a / after,
        ]
    )


def shrink(values: Array, ratio: Array, a: Array) -> Array:
    """Shrink a small obstacle by `ratio`. To the flow it is a point force, and to the solute a dipole."""
    return np.vstack([values[:2] - a * np.log(ratio) / (4 * np.pi), 1 - (1 - values[2:]) * ratio**2])


def narrow(values: Array, gaps: Array, narrower: Array) -> Array:
    """Close narrow throats further, by lubrication theory. Gaps are (1 − 2R, a − 2R), in diameters."""
    phi, denser = (1 - np.pi / 4 / (1 + each).prod(axis=0) for each in (gaps, narrower))
    resistance = (1 + gaps[::-1]) / (1 + gaps) / (phi * values[2:])
    # The added resistance is π (narrower^−½ − gaps^−½) / √2, written so that it holds at contact.
    root = np.sqrt(narrower)
    ratio = resistance * root / (resistance * root + np.pi / np.sqrt(2) * (1 - root / np.sqrt(gaps)))
    ratio *= phi / denser  # The throat sets φD.
    return np.vstack([values[:2] * (narrower / gaps) ** 2.5, values[2:] * ratio])
