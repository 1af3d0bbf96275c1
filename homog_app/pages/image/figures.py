"""The figures of `/image`."""

from typing import Any

import numpy as np

from homog_core.pictures.solution import bruggeman, kozeny_carman
from homog_core.types import Array, Mask

from ...figures.style import MARGIN, Figure, Trace, axis, decades, figure, from_zero, line
from .picture import LEVELS, Greys
from .png import png_source
from .solving import FIRST_SHADE, MAX_SIDE

TINT = 27, 132, 199, 130  # of the pores: red, green, blue and opacity
SOLID_COLOUR, SEALED_COLOUR = (150, 155, 165), (255, 255, 255)
# Five stops of Matplotlib's "viridis".
RAMP = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
HISTOGRAM_BINS = 64
EMPTY = figure([], {"visible": False}, {"visible": False})


def in_slice(stack: np.ndarray, share: float) -> np.ndarray:
    """The slice that lies this share of the way through a stack, or a flat picture itself."""
    return stack if stack.ndim == 2 else stack[min(int(share * len(stack)), len(stack) - 1)]


def _layer(pixels: np.ndarray, step: float, palette: Any = None, **more: Any) -> Trace:
    place = {"x0": step / 2, "y0": step / 2, "dx": step, "dy": step}
    return {"type": "image", "source": png_source(pixels, palette), "hoverinfo": "skip", **place, **more}


def _on_axes(traces: list[Trace], shape: tuple[int, ...], step: float, unit: str) -> Figure:
    shared = {"showgrid": False, "showline": False, "constrain": "domain"}
    x = axis(f"x ({unit})", range=[0, shape[1] * step], **shared)
    y = axis(f"y ({unit})", range=[shape[0] * step, 0], scaleanchor="x", **shared)
    return figure(traces, x, y, showlegend=False, margin=MARGIN | {"t": 8}, uirevision=f"{shape} {step}")


def picture_figure(greys: Greys, pores: Mask | None, share: float, pores_are_dark: bool) -> Figure:
    """One slice with its `pores` tinted. The axes count the file's pixels from the crop's corner."""
    grey = in_slice(greys.picture.grey, share)
    step = -(-max(grey.shape) // MAX_SIDE)
    # A pixel's level is the first threshold that makes it dark.
    levels = np.searchsorted(greys.levels, grey[::step, ::step]).clip(0, LEVELS - 1).astype(np.uint8)
    traces = [_layer(levels, step, uid="image-greys")]
    if pores is not None:
        meta = {"tint": TINT, "dark": pores_are_dark}
        tinted = pores[::step, ::step].astype(np.uint8)
        traces.append(_layer(tinted, step, [(0, 0, 0, 0), TINT], uid="image-tint", meta=meta))
    return _on_axes(traces, levels.shape, step, "pixels")


def histogram_figure(greys: Greys, threshold: float | None) -> Figure:
    """How common each grey is, with the threshold."""
    counts, edges = np.histogram(
        greys.histogram[0], HISTOGRAM_BINS, _grey_range(greys), weights=greys.histogram[1]
    )
    shares = 100 * counts / counts.sum()
    traces = [
        line(
            np.repeat(edges, 2),
            np.r_[0, np.repeat(shares, 2), 0],
            "Greys",
            "neutral",
            width=1.5,
            fill="tozeroy",
        )
    ]
    if threshold is not None:
        traces.append(
            line([threshold] * 2, [0, 100], "Threshold", "along", uid="image-mark", meta="decoration")
        )
    y = axis("Share of pixels (%)", range=[0, 1.1 * shares.max()])
    return figure(traces, axis("Grey", range=_grey_range(greys)), y, uirevision=str(_grey_range(greys)))


def _grey_range(greys: Greys) -> tuple[float, float]:
    half = (greys.levels[1] - greys.levels[0]) / 2
    return float(greys.levels[0] - half), float(greys.levels[-1] + half)


def field_figure(field: dict[str, Any] | None, width_m: float, share: float) -> Figure:
    """The size of the velocity or of the diffusive flux in one slice, with the solid in grey."""
    if field is None:
        return EMPTY
    shades = in_slice(np.frombuffer(field["shades"], np.uint8).reshape(field["shape"]), share)
    stops = np.linspace(0, 1, len(RAMP))
    ramp = np.column_stack([np.interp(np.linspace(0, 1, 256 - FIRST_SHADE), stops, each) for each in RAMP.T])
    size, unit = _length_unit(width_m)
    step = width_m / size / shades.shape[1]
    marker = {
        "color": [0],
        "cmin": 0,
        "cmax": field["top"],
        "colorscale": [
            [stop, "rgb({},{},{})".format(*colour)] for stop, colour in zip(stops.tolist(), RAMP, strict=True)
        ],
        "colorbar": {"thickness": 12, "outlinewidth": 0},
    }
    key = {
        "type": "scatter",
        "mode": "markers",
        "x": [None],
        "y": [None],
        "marker": marker,
        "meta": "decoration",
    }
    return _on_axes(
        [_layer(shades, step, [SOLID_COLOUR, SEALED_COLOUR, *ramp]), key], shades.shape, step, unit
    )


def _length_unit(length_m: float) -> tuple[float, str]:
    return (1e-6, "µm") if length_m < 2e-3 else (1e-3, "mm")


def profile_figures(profile: dict[str, Array] | None, ndim: int) -> dict[str, Figure]:
    """The coefficients along the depth, with Kozeny and Carman's and Bruggeman's estimates."""
    figures = dict.fromkeys(["porosity", "permeability", "surface"], EMPTY)
    if profile is None:
        return figures
    size, unit = _length_unit(float(profile["depth_m"][-1]))
    depth, phi, surface = profile["depth_m"] / size, profile["phi"], profile["surface_per_m"]

    def along_depth(traces: list[Trace], y: dict[str, Any]) -> Figure:
        return figure(traces, axis(f"Depth ({unit})", rangemode="tozero"), y, uirevision=None)

    traces = [
        line(depth, phi, "φ", "neutral"),
        line(depth, profile["net_diffusivity"], "φD", "diffusion"),
        line(depth, bruggeman(phi, ndim), "Bruggeman", "diffusion", dash="dash", width=1.5),
    ]
    figures["porosity"] = along_depth(traces, axis("φ and φD", range=[0, 1]))
    traces = [line(depth, surface / 1000, "Surface", "solute", showlegend=False)]
    figures["surface"] = along_depth(traces, axis("Surface (mm²/mm³)", **from_zero([surface / 1000])))
    K = profile.get("permeability_m2")
    if K is not None and K.any():
        has_walls = surface > 1e-3 * surface.max()
        estimate = kozeny_carman(phi[has_walls], surface[has_walls])
        traces = [
            line(depth, K, "K", "flow"),
            line(depth[has_walls], estimate, "Kozeny–Carman", "flow", dash="dash", width=1.5),
        ]
        figures["permeability"] = along_depth(traces, axis("K (m²)", **decades([K])))
    return figures
