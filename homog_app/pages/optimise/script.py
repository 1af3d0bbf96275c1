"""A Python script that prints what `/optimise` shows, in the page's units."""

from collections.abc import Mapping

from homog_core.studies.measures import MEASURES

from ...figures.sweep_map import Axis
from ...framework.scripts import left_out, literal
from .subject import Column, Subject

IMPORT = "import homog_core as hc\n\n"
BEST = """\
for name, found in ("Best filter", best), ("Best uniform filter", best.uniform):
    if found:
        report(name, found)
if best.gain is not None:
    print(f"Grading gains {100 * best.gain:.3g} %.")
"""
LAYERS = """\
print(best.design.kind.python_call())
"""
CURVE = """\
for kind in "graded", "uniform":
    for number, found in enumerate(getattr(curves, kind), 1):
        report(f"Best {kind} {number}", found)
"""
REPORT = """\
def report(name, found):
    figures = [
{rows}    ]
    known = [figure for figure in figures if figure[1] is not None]
    shown = [f"{{words}} = {{value / size:.5g}}{{unit}}" for words, value, size, unit in known]
{more}    print(f"{{name}}:", ", ".join(shown))


"""


def call(name: str, arguments: Mapping[str, str], first: str = "") -> str:
    """The source of a call, with a line for each argument."""
    lines = [first] if first else []
    lines += [f"{key}={text}" for key, text in arguments.items()]
    return f"{name}(\n" + "".join(f"    {line},\n" for line in lines) + ")\n"


def in_units(source: str, column: Column) -> str:
    """The source of a result in its column's unit."""
    return source if column.size == 1 else f"{source} / {column.size!r}  # in {column.unit}"


def map_script(subject: Subject, axes: Mapping[str, Axis], colour: str) -> str:
    """The sweep of the map, and the range of its colours."""
    lines, controls, column = [], subject.controls(), subject.columns()[colour]
    for (name, axis), index in zip(axes.items(), ("", "[:, None]"), strict=True):
        ends = ", ".join(repr(float(end)) for end in axis.values[[0, -1]])
        spacing = "geomspace" if axis.logarithmic else "linspace"
        unit = f"  # in {controls[name].unit}" if controls[name].unit else ""
        lines.append(f"{name} = np.{spacing}({ends}, {len(axis.values)}){index}{unit}\n")
    span = f"{{np.nanmin(shown):.5g}} to {{np.nanmax(shown):.5g}} {column.unit}".strip()
    report = f'print(f"{{found.feasible.sum():,}} are possible. The {column.words} is {span}.")\n'
    return "import numpy as np\n\n" + IMPORT + "".join(lines) + subject.map_script(axes, colour) + report


def search_script(subject: Subject, tab: str) -> str:
    """The search of the tab "best" or "curve", and its table."""
    _, arguments = subject.search(tab)
    lines, first = subject.script_start()
    rows = [
        f"        ({column.words!r}, found.{name}, {literal(column.size)}, {f' {column.unit}'.rstrip()!r}),\n"
        for name, column in subject.columns().items()
        if name in MEASURES or (first and name != "log_reduction")
    ]
    more = '    shown.append(found.class_label or "no class")\n' if "min_class" in arguments else ""
    sources = {name: literal(value) for name, value in arguments.items()}
    if tab == "best":
        body = call("best = hc.optimise", sources, first) + BEST + (LAYERS if first else "")
    else:
        body = call("curves = hc.trade_off", sources, first) + CURVE
        body += left_out("the dots of this design and of any pins")
    return IMPORT + "\n" + REPORT.format(rows="".join(rows), more=more) + lines + body
