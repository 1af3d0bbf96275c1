"""The path from obstacles to a filter. A step's frame holds all that moves, and its plot shows that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from homog_core import Design, DesignError, Linear, Properties, properties
from homog_core.medium.lattices import LATTICES
from homog_core.tables.store import FAST_FLOW_LATTICES

from ...components.lattice import TINTS, lattice_frame
from ...figures.filter import PLOTS, Curve
from ...figures.models import MODELS
from ...figures.readings import SolvedDesign
from ...figures.style import Figure, axis, figure, line
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from . import fast_flow, text
from .paper.panel import SPACING, Case, Cell, Panel
from .sliders import CELL_PECLET, DAMKOHLER, GAMMA, GRADIENT, PE, SIZE, A, R

PLACES = np.linspace(0, 1, 101)
ALONG = axis("x (filter lengths)", range=[0, 1])
UP_TO_ONE = {"range": [0, 1.02]}
# Frames have one shape, so each has enough obstacles for the smallest cells. The rest fall off the end.
COLUMNS = np.arange(round(1 / SIZE.scale.values[0])) + 0.5
ROW_HEIGHT, PLAIN_TINT = 0.1, np.full(len(TINTS), 0.15)


class Plot(NamedTuple):
    """A step's axes, and the curves that its frame holds."""

    title: str
    xaxis: dict[str, Any]
    yaxis: dict[str, Any]
    curves: tuple[Curve, ...]


@dataclass(frozen=True)
class Step:
    """One lesson: its words, sliders, numbers and plot."""

    label: str
    title: str
    text: str
    sliders: tuple[Slider, ...]
    numbers: Mapping[str, str]  # headings, by key of the frame
    frame: Callable[[Workspace], Frame]
    plot: Plot
    case: Callable[[Workspace], Case] | None = None
    corrections: tuple[str, ...] = ()
    field: Callable[[], Figure] | None = None  # in place of the picture of the lattice

    def panel(self, frame: Frame) -> Panel:
        """The step's plot of this frame."""
        traces = [
            line(frame[f"{key}:x"], frame[key], name, colour, dash=dash, uid=key)
            for key, name, colour, dash in self.plot.curves
        ]
        for trace in traces:
            if trace["uid"] in ("here", "open"):
                trace["line"]["width"] = 1.3
            if trace["uid"] == "here":
                trace["meta"] = "decoration"
        return Panel(self.plot.title, figure(traces, self.plot.xaxis, self.plot.yaxis))


def _graded(workspace: Workspace) -> Design:
    return Design(phi=Linear(0.8, GRADIENT.checked(workspace)), a=Linear(1))


def _two_scales(workspace: Workspace) -> Frame:
    epsilon, medium = SIZE.checked(workspace), _graded(workspace).medium()
    x = epsilon * COLUMNS
    radii = medium.properties(np.minimum(x, 1)).R
    angles = np.linspace(0, np.pi, 13)
    cuts = x[:, None] - epsilon * radii[:, None] * np.cos(angles)
    return {
        "lattice-epsilon": epsilon,
        "lattice-x": x,
        "lattice-R": radii,
        "lattice-tint": PLAIN_TINT,
        "open": np.r_[1, np.ravel(1 - 2 * radii[:, None] * np.sin(angles)), 1],
        "open:x": np.r_[0, cuts.ravel(), epsilon * len(x)],
        "mean": medium.properties(PLACES).phi,
        "mean:x": PLACES,
    }


def _cell(workspace: Workspace) -> Cell:
    cell = Cell(R.checked(workspace), A.checked(workspace))
    try:
        properties(R=cell.R, a=cell.a)
    except DesignError as error:
        raise DesignError(str(error), A.id) from None
    return cell


def _quantities(cell: Properties) -> dict[str, Any]:
    net = {"phiD11": cell.phi * cell.D11, "phiD22": cell.phi * cell.D22}
    return vars(cell) | net


def _cell_frame(keys: tuple[str, ...], height: tuple[float, float], workspace: Workspace) -> Frame:
    """The curves `keys` against spacing, and an upright line at this cell."""
    radius, a = _cell(workspace)
    spacings = 2 * radius + (A.scale.values[-1] - 2 * radius) * PLACES**2
    curves = _quantities(properties(R=radius, a=spacings))
    return {
        **{f"cell-{key}": number for key, number in _quantities(properties(R=radius, a=a)).items()},
        **{key: curves[key] for key in keys},
        **{f"{key}:x": spacings for key in keys},
        "here": height,
        "here:x": (a, a),
        "lattice-epsilon": ROW_HEIGHT,
        "lattice-x": ROW_HEIGHT * a * COLUMNS,
        "lattice-R": np.full(len(COLUMNS), radius),
        "lattice-tint": PLAIN_TINT,
    }


def _cell_step(
    label: str,
    title: str,
    words: str,
    numbers: dict[str, str],
    plot: str,
    yaxis: dict[str, Any],
    *curves: Curve,
) -> Step:
    height = tuple(10.0**end if yaxis.get("type") == "log" else end for end in yaxis["range"])
    return Step(
        label,
        title,
        words,
        (R, A),
        {f"cell-{key}": heading for key, heading in numbers.items()},
        partial(_cell_frame, tuple(curve.key for curve in curves), height),
        Plot(
            plot, axis(SPACING, range=[0, 3]), yaxis, (*curves, Curve("here", "This cell", "neutral", "dot"))
        ),
        _cell,
    )


def _design(workspace: Workspace) -> Design:
    return _graded(workspace).changed(Pe=PE.checked(workspace), gamma=GAMMA.checked(workspace))


def _filter(workspace: Workspace) -> Frame:
    reading = SolvedDesign.of(_design(workspace))
    C = np.interp(PLACES, reading.solution.x, reading.solution.C)
    return {**reading.numbers(), **lattice_frame(reading, reading.design.cells), "C": C, "C:x": PLACES}


STEPS = {
    "scales": Step(
        "Two scales",
        "Many obstacles, one smooth medium",
        text.SCALES,
        (SIZE, GRADIENT),
        {},
        _two_scales,
        Plot(
            "The open share of a cut across the filter",
            ALONG,
            axis("Fluid (share of the cut)", **UP_TO_ONE),
            (
                Curve("open", "At each cut", "neutral"),
                Curve("mean", "Mean over a cell, φ", "neutral", "dash"),
            ),
        ),
    ),
    "obstacles": _cell_step(
        "One cell",
        "One cell stands for its neighbours",
        text.OBSTACLES,
        {"phi": "Porosity φ", "F": "Wall for each unit of fluid F"},
        "Porosity and wall at this radius",
        axis("φ (share); F (per cell height)", range=[0, 4]),
        Curve("phi", "φ", "neutral"),
        Curve("F", "F", "solute", "dash"),
    ),
    "flow": _cell_step(
        "Flow",
        "Flow through one cell",
        text.FLOW,
        {"K11": "Permeability along K₁₁", "K22": "Permeability across K₂₂"},
        "Permeability at this radius",
        axis(PLOTS["permeability"].axis, type="log", range=[-6, 0], dtick=1),
        *PLOTS["permeability"].curves,
    ),
    "diffusion": _cell_step(
        "Diffusion",
        "Diffusion through one cell",
        text.DIFFUSION,
        {"D11": "Effective D₁₁", "phiD11": "Net φD₁₁", "D22": "Effective D₂₂", "phiD22": "Net φD₂₂"},
        "Net diffusivity at this radius",
        axis(PLOTS["diffusivity"].axis, **UP_TO_ONE),
        *PLOTS["diffusivity"].curves,
    ),
    "filter": Step(
        "The filter",
        "One equation for the whole filter",
        text.FILTER,
        (GRADIENT, PE, GAMMA),
        {"C_out": "Outlet concentration", "pressure_drop": "Pressure drop ΔP"},
        _filter,
        Plot(
            "Concentration",
            ALONG,
            axis(PLOTS["concentration"].axis, **UP_TO_ONE),
            PLOTS["concentration"].curves,
        ),
        _design,
        (text.FILTER_CORRECTION,),
    ),
    "fast-flow": Step(
        "Fast flow",
        "Why the paper's model fails in fast flow",
        text.FAST_FLOW,
        (CELL_PECLET, DAMKOHLER),
        {"paper-logs": "Log reduction: paper", "fast-logs": "With fast flow", "overstated": "Their ratio"},
        fast_flow.two_models,
        Plot(
            f"What {fast_flow.COLUMNS} columns remove",
            axis(
                "Damköhler number ε²γ",
                type="log",
                range=np.log10(fast_flow.DAMKOHLERS[[0, -1]]).tolist(),
                dtick=1,
            ),
            axis("Log reduction", type="log", range=np.log10(fast_flow.LOG_REDUCTIONS).tolist(), dtick=2),
            (
                Curve("paper", MODELS["paper"], "solute", "dash"),
                Curve("fast", MODELS["fast"], "solute"),
                Curve("here", "This filter", "neutral", "dot"),
            ),
        ),
        fast_flow.sticky_design,
    ),
    "lanes": Step(
        "Lanes",
        "An ordered lattice leaves lanes open",
        text.LANES,
        (CELL_PECLET,),
        {"first-column": "The first column takes (%)", "deep-column": "One deep inside takes (%)"},
        fast_flow.lanes,
        Plot(
            "Solute left in the stream, with perfect sinks",
            axis("Columns passed (count)", range=[0, fast_flow.COLUMNS]),
            axis("C (share of the feed)", **UP_TO_ONE),
            (
                *(
                    Curve(name, lattice.label, "solute", dash)
                    for (name, lattice), dash in zip(LATTICES.items(), cycle(["solid", "dash", "dashdot"]))
                    if name in FAST_FLOW_LATTICES
                ),
                Curve("remixed", "Remixed each column", "neutral", "dot"),
            ),
        ),
        fast_flow.sink_design,
        field=fast_flow.lanes_picture,
    ),
}
LOGARITHMIC = frozenset(
    {"K11", "K22", "cell-K11", "cell-K22", "C_out", "C_out:logs", "pressure_drop", "here:x"}
    | {"paper", "fast", "paper-logs", "fast-logs", "overstated", "first-column", "deep-column"}
)
