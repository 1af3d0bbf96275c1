"""`/image`: threshold a picture, solve it, and use it as a filter."""

from typing import Any

import numpy as np
from dash import dcc, html

from homog_core import Design, DesignError
from homog_core.pictures.typed import parse_crop
from homog_core.types import Array, Mask

from ...components.job_panel import job_result
from ...components.widgets import (
    GRAPH_CONFIG,
    attributes,
    card,
    command,
    live_number,
    message,
    plot,
    results,
)
from ...framework.actions import ActionResult, action
from ...framework.exports import File, export, file_stem
from ...framework.frames import Frame
from ...framework.jobs.job import Outcome
from ...framework.page import Page, Props, View
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from . import solving
from .figures import EMPTY, field_figure, histogram_figure, in_slice, picture_figure, profile_figures
from .panel import JOB, SLICE, THRESHOLD, controls, panel, slice_share
from .picture import SLOT, along_of, greys_of, image_of, pores_of, reading_of, threshold_of

FIELDS = {"flow": "Speed, over the Darcy velocity", "flux": "Diffusive flux, over its mean"}
PROFILES = {"porosity": "Porosity and net diffusivity", "permeability": "Permeability", "surface": "Surface"}
# What describes the flow and the solute stays when one measured filter replaces another.
KEPT = "velocity", "flow_rate", "area", "diffusivity", "adsorption", "fluid", "viscosity", "inlet"


def _headline(name: Any, key: str, unit: str = "", *below: Any) -> html.Div:
    value = html.Div([live_number(f"image-{key}", digits=3), html.Small(unit)], className="value")
    return html.Div(
        [html.H2(name), value, *(html.P(each, className="help") for each in below)], className="headline"
    )


def _error(key: str) -> list[Any]:
    return ["pixel error about ", live_number(f"image-{key}-error", digits=2), " %"]


def _picture_plot(id: str, title: str, **props: Any) -> html.Div:
    """As `widgets.plot`, but a picture has no table to export."""
    graph = dcc.Graph(id=id, figure=EMPTY, config=GRAPH_CONFIG, responsive=True)
    return card(id, title, graph, formats=("SVG", "PNG"), **props)


def layout() -> html.Div:
    """The panel beside the picture, its coefficients, its fields and its profiles."""
    porosity = html.Span(
        ["Pores are tinted: φ = ", live_number("image-share", digits=3)], id="image-share-note"
    )
    picture = _picture_plot("image-picture", "Picture", note=porosity)
    picture.className += " lead"  # type: ignore[attr-defined]
    pictures = [picture, plot("image-histogram", "Greys")]
    buttons = [
        command(
            "Use it in the filter",
            "use-image",
            id="image-use",
            className="primary",
        ),
        command("Save the profiles", "download", id="image-save", **attributes(data_kind="image-profiles")),
    ]
    headlines = [
        _headline("Tortuosity", "tortuosity", "", _error("net_diffusivity")),
        _headline(
            ["Net diffusivity ", html.I("φD")],
            "net_diffusivity",
            "",
            ["Bruggeman: ", live_number("image-bruggeman", digits=3)],
        ),
        _headline(
            ["Permeability ", html.I("K")],
            "permeability_m2",
            " m²",
            _error("permeability_m2"),
            ["Kozeny–Carman: ", live_number("image-kozeny_carman_m2", digits=3)],
        ),
        _headline("Surface", "surface_per_mm", " mm²/mm³"),
        html.Div(buttons, className="stack"),
    ]
    solved = job_result(
        JOB,
        html.Div(headlines, className="headlines"),
        message("image-use"),
        html.Div(id="image-warnings", role="status"),
        html.Div(
            [_picture_plot(f"image-{key}", title) for key, title in FIELDS.items()],
            className="image-row fields",
        ),
        html.Div([plot(f"image-{key}", title) for key, title in PROFILES.items()], className="image-row"),
        id="image-solved",
        className="stack",
        hidden=True,
    )
    body = results(
        html.Div(id="image-notes", role="status"),
        html.Div(pictures, className="image-row pictures"),
        html.P(
            "Solve the picture to see its coefficients, its flow and its profiles.",
            id="image-hint",
            className="help",
        ),
        solved,
        className="stack image-results",
    )
    children = [html.H1("From a picture to a filter", className="unseen"), panel(), body]
    return html.Div(
        children, id="image-page", className="with-panel", **attributes(data_script="image-python")
    )


def _pores_in_slice(workspace: Workspace) -> Mask | None:
    """Before any binning, and even while the size of a pixel is not known."""
    picture, pores, share = greys_of(workspace).picture, pores_of(workspace), slice_share(workspace)
    if isinstance(pores, int):
        return in_slice(picture.labelled(pores), share)
    if pores is None:
        return None
    return (in_slice(picture.grey, share) <= threshold_of(workspace)) == (pores == "dark")


def _threshold_frame(workspace: Workspace, thresholds: Array) -> dict[str, Any]:
    """A row for each threshold. `assets/image/view.js` tints the pixels on one side of the level."""
    greys, pores = greys_of(workspace), pores_of(workspace)
    dark = greys.dark_share(thresholds)
    return {
        "image-level": np.interp(thresholds, greys.levels, np.arange(len(greys.levels))),
        "image-share": {"dark": dark, "light": 1 - dark}.get(str(pores), np.nan * dark),
        "image-mark": np.tile([0.0, 100.0], (len(thresholds), 1)),
        "image-mark:x": np.repeat(thresholds[:, None], 2, axis=1),
    }


def batch(workspace: Workspace, slider: Slider, values: Array) -> Frame:
    """The threshold's frames. Each slice of a stack needs a request of its own."""
    if slider is not THRESHOLD:
        raise DesignError("A slice is drawn by the server.")
    return _threshold_frame(workspace, values)


def _sentences(texts: Any, kind: str) -> list[html.P]:
    return [html.P(text, className=kind) for text in texts]


def view(workspace: Workspace) -> View:
    """The picture under its threshold, and the last solve."""
    greys, threshold, share = greys_of(workspace), threshold_of(workspace), slice_share(workspace)
    tinted = _pores_in_slice(workspace)
    try:
        notes = _sentences(image_of(workspace).warnings, "help")
    except DesignError as error:
        notes = _sentences([str(error)], "message warning")
    if threshold is None:
        frame: dict[str, Any] = {"image-share": greys.picture.labelled(int(pores_of(workspace) or 0)).mean()}
    else:
        frame = _threshold_frame(workspace, np.array([threshold]))
    outcome = JOB.outcome(workspace)
    props: Props = {
        "image-picture": {"figure": picture_figure(greys, tinted, share, pores_of(workspace) == "dark")},
        "image-histogram": {"figure": histogram_figure(greys, threshold)},
        "image-share-note": {"hidden": tinted is None},
        "image-notes": {"children": notes},
        "image-hint": {"hidden": bool(outcome)},
        "image-solved": {"hidden": not outcome},
    }
    if not outcome:
        return View(props, frame)
    solved_props, numbers = _solved_view(outcome, share)
    return View(props | solved_props, frame | numbers)


def _solved_view(outcome: Outcome, share: float) -> tuple[Props, dict[str, float]]:
    value, shape = outcome.value, outcome.inputs["shape"]
    figures = profile_figures(value["profile"], len(shape))
    figures |= {
        key: field_figure(value["fields"].get(key), shape[-1] * outcome.inputs["pixel_m"], share)
        for key in FIELDS
    }
    props: Props = {
        "image-warnings": {"children": _sentences(value["warnings"], "message warning")},
        "image-use": {"hidden": not value["design"]},
    }
    for key, chart in figures.items():
        props |= {f"image-{key}": {"figure": chart}, f"image-{key}-card": {"hidden": not chart["data"]}}
    numbers = {name: np.nan if number is None else number for name, number in value["numbers"].items()}
    numbers["surface_per_mm"] = numbers.pop("surface_per_m") / 1000
    for name in "net_diffusivity", "permeability_m2":
        numbers[f"{name}-error"] = 100 * value["errors"].get(name, np.nan)
    return props, {f"image-{name}": number for name, number in numbers.items()}


def _current_result(workspace: Workspace) -> dict[str, Any]:
    outcome = JOB.outcome(workspace)
    if not outcome or outcome.stale:
        raise DesignError("Solve the picture as it is now first.")
    return outcome.value


def _file_name(workspace: Workspace) -> str:
    return workspace.files[SLOT].name if SLOT in workspace.files else "Example picture"


@action
def image_use(workspace: Workspace, _: object) -> ActionResult:
    """Make the solved picture the design."""
    stored = _current_result(workspace)["design"]
    if not stored:
        raise DesignError("A filter needs pores that join, and their flow.")
    before: Any = workspace.design.kind
    kind: Any = Design(**stored).kind
    if before.key == kind.key:
        kind = kind.edited(**{name: value for name, value in before.given.items() if name in KEPT})
    else:
        kind = kind.in_slow_flow()
    design = Design(_file_name(workspace)[:80], kind=kind)
    return ActionResult(workspace.with_design(design), [], answer=True)


@export
def image_profiles(workspace: Workspace, _: object) -> File:
    """The table of the profiles, which `read_measured` reads."""
    return f"{file_stem(_file_name(workspace))}-profiles.csv", _current_result(workspace)["csv"]


@export
def image_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python"."""
    image_of(workspace)
    reading = reading_of(workspace) | {"threshold": threshold_of(workspace)}
    reading["crop"] = parse_crop(workspace.options.get("image-crop", ""))
    lines = ["import homog_core as hc"]
    if SLOT in workspace.files:
        source = repr(workspace.files[SLOT].name)
    else:
        lines.append("from homog_core.pictures.example import example_micrograph")
        source = "example_micrograph().grey"
        reading.setdefault("pixel", greys_of(workspace).picture.spacing_m[0])
    arguments = "".join(f", {name}={value!r}" for name, value in reading.items() if value is not None)
    flow = workspace.chosen("image-solve", solving.SOLVES) == "both"
    lines += [
        f"\nimage = hc.read_image({source}{arguments})",
        f"solved = hc.solve_image(image, along={along_of(workspace)!r}, flow={flow})",
        "print(solved.tortuosity, solved.permeability_m2)\n",
    ]
    return "image.py", "\n".join(lines)


PAGE = Page(
    "/image",
    "Picture",
    70,
    layout,
    view,
    controls,
    [THRESHOLD, SLICE],
    batch=batch,
    needs_lattice=False,
    group="design",
)
