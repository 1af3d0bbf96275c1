"""The page's files: its script, its numbers, and the data as they were given."""

import csv
import io
import textwrap
from typing import Any

from homog_core import BedFit, ColumnFit, DesignError
from homog_core.types import Array

from ...figures.tables import safe_cell
from ...framework.exports import File, export
from ...framework.workspace import Workspace
from .analysis import READING, Analysis, analyse, unsolved
from .bed import BedAnalysis
from .bed_readout import constants

MAX_LISTED_POINTS = 5000
REPORT = """\
for name, error in fit.errors.items():
    print(f"{name} = {getattr(fit, name):.6g} +/- {error:.2g}")
for warning in fit.warnings:
    print("Warning:", warning)
"""
PREDICTED = 'print(f"breakthrough_time_s = {prediction.breakthrough_time_s:.6g}")\n'
BED_REPORT = """\
for name, error in fit.errors.items():
    print(f"{name} = {fit.constants[name]:.6g} +/- {error:.2g}, in SI")
print(fit.solute.isotherm)
for warning in fit.warnings:
    print("Warning:", warning)
"""
PLANT_REPORT = """\
for name in "breakthrough_days", "breakthrough_bed_volumes", "carbon_use_kg_m3":
    print(f"{name} = {getattr(plant, name):.6g}")
print(*plant.assumptions, sep="\\n")
"""


def _call(function: str, *first: str, **keywords: Any) -> str:
    arguments = [*first, *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"{function}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")\n"


def _listed(name: str, values: Array) -> str:
    numbers = ", ".join(f"{value:.10g}" for value in values)
    lines = textwrap.fill(
        numbers, 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )
    return f"{name} = [\n{lines},\n]\n"


def _fitted(workspace: Workspace) -> tuple[Analysis, ColumnFit | BedFit]:
    found = analyse(workspace)
    fit = found.bed.fit if found.bed else found.fit
    if not fit:
        raise DesignError(" ".join(["There is no fit yet.", *found.refused.values(), *found.asked.values()]))
    return found, fit


def _bed_script(bed: BedAnalysis, file_name: str) -> str:
    assert bed.pilot
    read = _call("data = hc.read_pilot", repr(file_name), **bed.keywords)
    read += "influent, effluent = data.influent, data.effluent\n"
    if len(bed.pilot.effluent[0]) <= MAX_LISTED_POINTS:
        points = "# Times are in s, and concentrations in kg/m3.\n"
        for name, (times, values) in {"influent": bed.pilot.influent, "effluent": bed.pilot.effluent}.items():
            points += _listed("times", times) + _listed("values", values) + f"{name} = times, values\n"
        read = f"{points}# Or, from the file:\n{textwrap.indent(read, '# ')}"
    solute = dict(bed.calls["solute"])
    isotherm = dict(solute.pop("isotherm"))
    parts = [
        "import homog_core as hc\n",
        read,
        "# The search starts from these values of the constants that it fits.\n"
        + _call(f"isotherm = hc.{isotherm.pop('type')}", **isotherm)
        + _call("solute = hc.Solute", "feed=influent", "isotherm=isotherm", **solute),
        _call("pilot = hc.packed_bed", "solutes=[solute]", **bed.calls["bed"]),
        _call("fit = hc.fit_bed", "pilot", "effluent", **bed.calls["fit"]) + BED_REPORT,
    ]
    if bed.plant:
        parts.append(_call("plant = fit.predict", **bed.calls["predict"]) + PLANT_REPORT)
    return "\n".join(parts)


@export
def fit_python(workspace: Workspace, _: object) -> File:
    """A script that repeats the fit and the prediction. It holds the curve, unless that is very long."""
    found, fit = _fitted(workspace)
    name = (found.file and found.file.name) or "curve.csv"
    if found.bed:
        return "fit.py", _bed_script(found.bed, name)
    assert isinstance(fit, ColumnFit)
    read = _call("curve = hc.read_curve", repr(name), **found.given(*READING))
    if len(fit.times_s) <= MAX_LISTED_POINTS:
        points = _listed("times_s", fit.times_s) + _listed("values", fit.values) + "curve = times_s, values\n"
        if found.curve and found.curve.feed_from_area:
            points += "# These are shares of the feed's level that the peak's area gave.\n"
        read = f"{points}# Or, from the file:\n{textwrap.indent(read, '# ')}"
    parts = [
        "import homog_core as hc\n",
        read,
        _call("fit = hc.fit_column", "curve", **found.fit_arguments()),
    ]
    parts[-1] += REPORT
    if found.prediction:
        parts.append(_call("prediction = fit.predict", **found.prediction_arguments()) + PREDICTED)
    return "fit.py", "\n".join(parts)


@export
def fit_parameters(workspace: Workspace, _: object) -> File:
    """The parameters with their errors, and any warnings. A column's are in SI, and a bed's have units."""
    found, fit = _fitted(workspace)
    rows: list[tuple[object, ...]] = [("quantity", "value", "standard_error")]
    if isinstance(fit, ColumnFit):
        rows += [(name, getattr(fit, name), error) for name, error in fit.errors.items()]
    else:
        rows = [(*rows[0], "unit"), *constants(fit, found.with_switches)]
    rows += [("rms", fit.rms, ""), *(("warning", text, "") for text in fit.warnings)]
    csv.writer(text := io.StringIO()).writerows(map(safe_cell, row) for row in rows)
    return "fit-parameters.csv", "\ufeff" + text.getvalue()


@export
def fit_curve(workspace: Workspace, _: object) -> File:
    """Every point of the curve, though the plot of a long one draws fewer."""
    fit = _fitted(workspace)[1]
    if isinstance(fit, ColumnFit):
        columns = {
            "time_s": fit.times_s,
            "measured": fit.values,
            "fitted": fit.fitted,
            "residual": fit.residuals,
        }
    else:
        columns = fit.columns()
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*columns.values(), strict=True)])
    return "fit-curve.csv", text.getvalue()


@export
def fit_example_file(workspace: Workspace, _: object) -> File:
    """The simulated example's file."""
    file = unsolved(Workspace(options={"model": workspace.options.get("model", "")})).file
    assert file
    return file
