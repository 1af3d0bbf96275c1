"""A Python script that prints the numbers on `/real`, in the page's units."""

import math

from homog_core import Design
from homog_core.physical.units import unit_size

from ...components.real_design import is_real, real_filter
from ...components.real_values import unit_in_si
from ...figures.filter import PIN_LETTERS
from ...framework.exports import File, export
from ...framework.scripts import left_out
from ...framework.workspace import Workspace
from .classes import classification, figure_words
from .life import HOUR, MG_PER_LITRE, example_run, run_hours, wants_lead_and_lag
from .measurements import measured_curve
from .reading import has_head_loss, main_curve


def _printing(label: str, expression: str, unit: str = "", size: float = 1.0) -> str:
    if size == 0.01:
        expression = f"100 * {expression}"
    elif size != 1:
        expression = f"{expression} / {size:g}"
    return f'print(f"  {label} = {{{expression}:.6g}} {unit}'.rstrip() + '")'


def _lines(label: str, design: Design) -> list[str]:
    kind = real_filter(design)
    lines = [
        f"design = {kind.python_call()}",
        f"print({f'{label} {design.name}'.strip()!r})",
        "rating = hc.rate(design)",
        _printing("removed when clean", "rating.efficiency", "%", 0.01),
        _printing("penetration", "rating.penetration", "%", 0.01),
        _printing("pressure drop", "rating.pressure_drop_Pa", "Pa"),
    ]
    if has_head_loss(kind):
        lines.append(_printing("head loss", "rating.pressure_drop_Pa", "m", unit_size("mH2O", "pressure")))
    if main_curve(kind) == "size":
        size = kind.parameters["particle_diameter"]
        lines += [
            _printing("quality factor", "rating.quality_factor_per_Pa", "/Pa"),
            "curve = hc.efficiency_curve(design)",
            _printing("most penetrating size", "curve.most_penetrating_m", size.unit, unit_in_si(size)),
            _printing("penetration at that size", "curve.max_penetration", "%", 0.01),
        ]
    elif main_curve(kind) == "time":
        lines += [
            "life = hc.breakthrough(design)",
            _printing("breaks through after", "life.breakthrough_days", "days"),
            _printing("bed volumes treated", "life.breakthrough_bed_volumes"),
            _printing("sorbent use rate", "life.carbon_use_kg_m3", "mg/L", MG_PER_LITRE),
            "for name, solute in life.solutes.items():",
            '    print(f"  {name} reaches its target after {solute.breakthrough_days:.6g} days")',
            'print(*life.assumptions, sep="\\n")',
        ]
    return lines


def _class_lines(workspace: Workspace) -> list[str]:
    found = classification(workspace)
    if found is None:
        return []
    lines = [
        f"found = hc.classify(design, {found.standard!r})",
        'print(f"  class = {found.label}. {found.to_next}")',
    ]
    for name in found.figures:
        label, unit, size = figure_words(name)
        lines.append(_printing(f"{label} in that test", f"found.figures[{name!r}]", unit, size))
    return lines


def _life_lines(workspace: Workspace) -> list[str]:
    lines, run = [], example_run(workspace)
    if run and not math.isnan(run_hours(workspace)):
        arguments = ", ".join(f"{name}={value!r}" for name, value in run.items())
        lines += [
            f"run = hc.solve_loading(design, {arguments})",
            _printing("run length", "run.life_s", "hours", HOUR),
        ]
    if "solutes" in workspace.design.kind.traits and wants_lead_and_lag(workspace):
        lines.append(_printing("lead and lag change out after", "life.lead_and_lag.change_out_days", "days"))
    if measured_curve(workspace):
        lines.append(left_out("the measured curve, which hc.fit_mat can fit"))
    return lines


@export
def real_python(workspace: Workspace, _: object) -> File:
    """Write a script that rates each pin that is a real filter, and then the design."""
    lines = ["import homog_core as hc", ""]
    module = real_filter(workspace.design).maker.__module__
    if not module.startswith("homog_core."):
        lines.insert(1, f"import {module}")
    for letter, pin in zip(PIN_LETTERS, workspace.pins, strict=False):
        if is_real(pin):
            lines += [*_lines(f"Pin {letter}:", pin), ""]
        else:
            lines += [left_out(f"pin {letter}, which is a lattice")]
    return "filter.py", "\n".join(
        [
            *lines,
            *_lines("This filter:", workspace.design),
            *_class_lines(workspace),
            *_life_lines(workspace),
            "",
        ]
    )
