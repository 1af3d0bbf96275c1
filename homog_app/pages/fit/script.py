"""The page's files: its script, its numbers, and the data as they were given."""

import csv
import io
import textwrap
from typing import Any

from homog_core import ColumnFit, DesignError
from homog_core.types import Array

from ...figures.tables import safe_cell
from ...framework.exports import File, export
from ...framework.workspace import Workspace
from .analysis import READING, Analysis, analyse

MAX_LISTED_POINTS = 5000
REPORT = """\
for name, error in fit.errors.items():
    print(f"{name} = {getattr(fit, name):.6g} +/- {error:.2g}")
for warning in fit.warnings:
    print("Warning:", warning)
"""
PREDICTED = 'print(f"breakthrough_time_s = {prediction.breakthrough_time_s:.6g}")\n'


def _call(function: str, *first: str, **keywords: Any) -> str:
    arguments = [*first, *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"{function}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")\n"


def _listed(name: str, values: Array) -> str:
    numbers = ", ".join(f"{value:.10g}" for value in values)
    lines = textwrap.fill(
        numbers, 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )
    return f"{name} = [\n{lines},\n]\n"


def _fitted(workspace: Workspace) -> tuple[Analysis, ColumnFit]:
    found = analyse(workspace)
    if not found.fit:
        raise DesignError(" ".join(["There is no fit yet.", *found.refused.values(), *found.asked.values()]))
    return found, found.fit


@export
def fit_python(workspace: Workspace, _: object) -> File:
    """A script that repeats the fit and the prediction. It holds the curve, unless that is very long."""
    found, fit = _fitted(workspace)
    name = (found.file and found.file.name) or "curve.csv"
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
    """The parameters in SI with their standard errors, and any warnings."""
    fit = _fitted(workspace)[1]
    rows: list[tuple[object, ...]] = [("quantity", "value", "standard_error")]
    rows += [(name, getattr(fit, name), error) for name, error in fit.errors.items()]
    rows += [("rms", fit.rms, ""), *(("warning", text, "") for text in fit.warnings)]
    csv.writer(text := io.StringIO()).writerows(map(safe_cell, row) for row in rows)
    return "fit-parameters.csv", "\ufeff" + text.getvalue()


@export
def fit_curve(workspace: Workspace, _: object) -> File:
    """Every point of the curve, though the plot of a long one draws fewer."""
    fit = _fitted(workspace)[1]
    rows = zip(fit.times_s, fit.values, fit.fitted, fit.residuals, strict=True)
    csv.writer(text := io.StringIO()).writerows([("time_s", "measured", "fitted", "residual"), *rows])
    return "fit-curve.csv", text.getvalue()


@export
def fit_example_file(workspace: Workspace, _: object) -> File:
    """The simulated logger's file."""
    file = analyse(Workspace(options={"model": workspace.options.get("model", "")})).file
    assert file
    return file
