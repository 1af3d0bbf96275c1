"""A Python script that reproduces what `/optimise` shows."""

from typing import Any

from homog_core import Linear, Piecewise
from homog_core.design.controls import RATES, controls_of

from ...framework.scripts import literal
from ...framework.workspace import Workspace
from .heat_map import map_axes
from .limits import job_inputs

BEST = """\
for name, found in ("Best filter", best), ("Best uniform filter", best.uniform):
    if found:
        print(f"{name}: C_out = {found.C_out:.5g}, dimensionless pressure drop = {found.pressure_drop:.5g}")
"""
CURVE = """\
for kind in "graded", "uniform":
    for found in getattr(curves, kind):
        print(kind, f"{getattr(found, curves.against):.5g}", f"{getattr(found, curves.objective):.5g}")
"""
MAP = 'print(f"{found.feasible.sum():,} are possible. The least C_out is {np.nanmin(found.C_out):.5g}.")\n'


def _call(name: str, arguments: dict[str, Any]) -> str:
    return f"{name}(\n" + "".join(f"    {key}={text},\n" for key, text in arguments.items()) + ")\n"


def _sweep(workspace: Workspace) -> str:
    design, lines = workspace.design, []
    design.check_rigid("A sweep")
    texts = {name: literal(value) for name, value in controls_of(design).items()}
    for (name, axis), index in zip(map_axes(workspace).items(), ("", "[:, None]"), strict=True):
        ends = ", ".join(repr(float(end)) for end in axis.values[[0, -1]])
        spacing = "geomspace" if axis.logarithmic else "linspace"
        lines.append(f"{name} = np.{spacing}({ends}, {len(axis.values)}){index}\n")
        texts[name] = name

    def profile(name: str, held: Linear | Piecewise) -> str:
        if isinstance(held, Linear):
            return f"hc.Linear({texts[name]}, {texts[name + '_gradient']})"
        return f"hc.Piecewise({held.x.tolist()}, {held.values.tolist()})"

    arguments = {name: profile(name, held) for name, held in design.profiles.items()}
    arguments |= {
        **{name: texts[name] for name in RATES if name in texts},
        "inlet": repr(design.inlet),
        "lattice": repr(design.lattice),
    }
    if design.depth:
        arguments["depth"] = repr(design.depth)
    if design.obstacles:
        arguments["obstacles"] = "[" + ", ".join(f"hc.{shape!r}" for shape in design.obstacles) + "]"
    return "".join(lines) + _call("found = hc.sweep", arguments) + MAP


def optimise_script(workspace: Workspace, tab: str) -> str:
    """The script of the open tab."""
    if tab == "map":
        return "import numpy as np\n\nimport homog_core as hc\n\n" + _sweep(workspace)
    arguments = {
        name: literal(value) for name, value in job_inputs(workspace, tab == "curve")["arguments"].items()
    }
    body = (
        _call("best = hc.optimise", arguments) + BEST
        if tab == "best"
        else _call("curves = hc.trade_off", arguments) + CURVE
    )
    return "import homog_core as hc\n\n" + body
