"""The map of attainable cells."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from homog_core import Medium, Properties, properties
from homog_core.medium.families import cells_of
from homog_core.medium.lattices import LATTICES, lattice_named
from homog_core.types import Array

from ...figures.maps import KEY, colour_bar, listed, ramp
from ...figures.style import COLOURS, INK, MARGIN, Figure, Trace, axis, figure, line

COLUMNS, ROWS = 130, 110
AXES = {"phi": "Porosity φ (share of the cell)", "R": "Radius R (cell heights)"}


class Quantity(NamedTuple):
    """A coefficient by which the map may be coloured."""

    symbol: str
    unit: str
    help: str
    colours: str
    of: Callable[[Properties], Array]
    decades: tuple[int, int] | None = None  # The ends of a logarithmic scale. Without them it is 0 to 1.


QUANTITIES = {
    "K11": Quantity(
        "K<sub>11</sub>", "cell heights²", "Permeability along the filter", "flow", lambda c: c.K11, (-5, 1)
    ),
    "K22": Quantity(
        "K<sub>22</sub>", "cell heights²", "Permeability across the filter", "flow", lambda c: c.K22, (-5, 1)
    ),
    "phiD11": Quantity(
        "φD<sub>11</sub>",
        "relative to open fluid",
        "Net diffusivity along the filter",
        "diffusion",
        lambda c: c.phi * c.D11,
    ),
    "phiD22": Quantity(
        "φD<sub>22</sub>",
        "relative to open fluid",
        "Net diffusivity across the filter",
        "diffusion",
        lambda c: c.phi * c.D22,
    ),
    "F": Quantity(
        "F",
        "per cell height",
        "The obstacles' wall over the fluid's volume",
        "neutral",
        lambda c: c.F,
        (-2, 2),
    ),
    "K_ratio": Quantity(
        "K<sub>22</sub>/K<sub>11</sub>",
        "ratio",
        "Above 1, fluid flows more easily across the filter than along it",
        "ratio",
        lambda c: c.K22 / c.K11,
        (-3, 3),
    ),
    "D_ratio": Quantity(
        "D<sub>22</sub>/D<sub>11</sub>",
        "ratio",
        "Above 1, solute diffuses more easily across the filter than along it",
        "ratio",
        lambda c: c.D22 / c.D11,
        (-1, 1),
    ),
}


def _decade_ticks(low: int, high: int) -> dict[str, Any]:
    """The ends stand for all that lies beyond them."""
    texts = [f"10<sup>{power}</sup>".replace("-", "−") if power else "1" for power in range(low, high + 1)]
    return {
        "tickvals": list(range(low, high + 1)),
        "ticktext": ["≤" + texts[0], *texts[1:-1], "≥" + texts[-1]],
    }


def _span(plane: str, lattice: str) -> tuple[float, float]:
    least, most = cells_of(lattice).ranges[plane]
    return np.floor(20 * least) / 20, most


@lru_cache(maxsize=32)
def _region(
    plane: str, colour: str, lattice: str, depth: float | None, low: int, high: int
) -> tuple[Trace, Trace]:
    quantity, (left, right), bounds = QUANTITIES[colour], _span(plane, lattice), cells_of(lattice).bounds
    x = left + (right - left) * (np.arange(COLUMNS) + 0.5) / COLUMNS
    a = 10 ** (low + (high - low) * (np.arange(ROWS) + 0.5) / ROWS)
    across, up = np.meshgrid(x, a)
    least, most = bounds(plane, "a", up)
    inside = (across > least + 1e-9) & (across < most - 1e-9)
    cells = cells_of(lattice, depth=depth).geometry({plane: across.ravel(), "a": up.ravel()})
    for name, (first, last) in lattice_named(lattice, depth).table_ranges.items():
        inside &= ((cells.of(name) >= first) & (cells.of(name) <= last)).reshape(inside.shape)
    values = np.ones(inside.shape)
    given: dict[str, Any] = {plane: across[inside], "a": up[inside]}
    values[inside] = quantity.of(properties(**given, lattice=lattice, depth=depth))
    name, (zmin, zmax) = f"{quantity.symbol} ({quantity.unit})", quantity.decades or (0, 1)
    heatmap = {
        "type": "heatmap",
        "name": name,
        "x": x.tolist(),
        "y": a.tolist(),
        "z": listed((np.log10(values) if quantity.decades else values).round(2), ~inside),
        "customdata": listed(values, ~inside),
        "zsmooth": "best",
        "zmin": zmin,
        "zmax": zmax,
        "colorscale": ramp(quantity.colours, {"ratio": 13, "diffusion": 10}.get(quantity.colours, 12)),
        "colorbar": colour_bar(name, **(_decade_ticks(zmin, zmax) if quantity.decades else {})),
        "hoverongaps": False,
        "hovertemplate": quantity.symbol + " = %{customdata:.4~g} at (%{x:.3f}, %{y:.3~g})<extra></extra>",
    }
    spacings = np.union1d(np.logspace(low, high, 641), LATTICES[lattice].isotropic_spacing)
    edge = bounds(plane, "a", spacings)[plane == "R"]
    touching = line(edge, spacings, "Obstacles touch", "neutral", width=3, hoverinfo="skip", showlegend=False)
    return heatmap, touching | {"hovertemplate": None}


def cell_map(
    cell: Properties, plane: str, colour: str, medium: Medium | None, lattice: str, depth: float | None = None
) -> Figure:
    """`plane` is "phi" or "R". The spacings span whole decades, enough to hold the cell and the filter."""
    route = medium.properties(medium.mesh_edges(np.linspace(0, 1, 101))) if medium else None
    spacings = np.log10(np.r_[0.1, 10, cell.a, route.a if route else []])
    low, high = int(np.floor(spacings.min() + 1e-9)), int(np.ceil(spacings.max() - 1e-9))
    traces = list(_region(plane, colour, lattice, depth, low, high))
    if route:
        kept = np.unique(np.linspace(0, len(route.a) - 1, 1000).astype(int))
        x, a = getattr(route, plane)[kept], route.a[kept]
        traces += [
            line(x, a, "Filter", "solute", width=3.5),
            _dot(x[0], a[0], "Inlet", COLOURS["solute"], 10, "diamond"),
        ]
    traces.append(_dot(getattr(cell, plane), cell.a, "This cell", INK, 12, "circle") | {"uid": "picked"})
    left, right = _span(plane, lattice)
    ticks = (
        {"tickvals": [0.1, 0.2, 0.5, 1, 2, 5, 10]} if high - low == 2 else {"dtick": 1 + (high - low) // 8}
    )
    return figure(
        traces,
        axis(AXES[plane], range=[left, right + 0.004], fixedrange=True, showgrid=False),
        axis(
            "Spacing a (cell heights)",
            type="log",
            range=[low, high],
            fixedrange=True,
            showgrid=False,
            **ticks,
        ),
        margin=MARGIN | {"l": 52},
        uirevision=f"{plane} {lattice} {low} {high}",
        legend=KEY,
    )


def _dot(x: Any, a: Any, name: str, colour: str, size: int, symbol: str) -> Trace:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": "#FFFFFF", "width": 2}}
    return line([x], [a], name, colour, mode="markers", marker=marker, cliponaxis=False)
