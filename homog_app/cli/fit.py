"""`homog fit`."""

import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.bed_fit import BedFlags, fit_bed_to_table
from .shared.output import Output, say
from .shared.real import save_design
from .shared.tables import HeadingRow, Sheet, SkipRows, advising_flags

if TYPE_CHECKING:
    from homog_core import ColumnFit, ColumnPrediction

LABELS = {
    "phi": "Porosity φ",
    "dispersion_m2_s": "Dispersion D (m²/s)",
    "rate_per_s": "Rate s (1/s)",
    "capacity": "Capacity (bed volumes)",
    "pore_velocity_m_s": "Pore velocity (m/s)",
    "peclet": "Péclet number",
    "rms": "Residuals' RMS",
    "breakthrough_time_s": "Predicted breakthrough (s)",
}
LABELS |= {f"error_of_{name}": "  standard error" for name in LABELS}
NUMBERS = {"phi", "threshold", "rate_exponent"}


def _text(help: str) -> Any:
    return typer.Option(help=help, metavar="TEXT", show_default=False)


@dataclass(frozen=True)
class ReadingFlags:
    """The keywords of `read_curve`."""

    sheet: Sheet = None
    curve: Annotated[
        str | None, _text("The curve's heading, label or column number, if there are several.")
    ] = None
    time_unit: Annotated[str | None, _text("For times with no unit: min, say, or 0.8 d.")] = None
    start: Annotated[str | None, _text("When the feed began: a note's words, first, or a time.")] = None
    baseline: Annotated[str | None, _text("The reading with no solute: a number, first or last.")] = None
    feed: Annotated[
        str | None, _text("The feed's level above the baseline, first, last, or area for a pulse.")
    ] = None
    scale: Annotated[str | None, _text("What the readings are, such as linear, ln, log10 or -log10.")] = None
    date_order: Annotated[str | None, _text("dmy, mdy or ymd, if the dates leave it open.")] = None
    columns: Annotated[
        str | None, _text("Which column is which, by heading or number, as in time=3,curve=Cond,unused=1.")
    ] = None
    heading_row: HeadingRow = None
    skip_rows: SkipRows = None


@dataclass(frozen=True)
class ColumnFlags:
    """The keywords of `fit_column`."""

    length: Annotated[str | None, _text("The packing's length, such as 20cm.")] = None
    velocity: Annotated[str | None, _text("The Darcy velocity, such as 1mm/s.")] = None
    flow_rate: Annotated[str | None, _text("With --diameter, in place of --velocity.")] = None
    diameter: Annotated[str | None, _text("The column's inner diameter.")] = None
    pulse: Annotated[str | None, _text("How long the feed lasted, if it stopped.")] = None
    delay: Annotated[str | None, _text("The time spent in tubing.")] = None
    washout: Annotated[
        bool | None, typer.Option(help="Whether a full column was flushed. By default the curve decides.")
    ] = None
    model: Annotated[str, typer.Option(help="tracer or saturating.")] = "tracer"
    phi: Annotated[str | None, _text("The porosity, for a saturating run.")] = None
    dispersion: Annotated[str | None, _text("The dispersion D*/φ, for a saturating run.")] = None


@dataclass(frozen=True)
class PredictionFlags:
    """The keywords of `ColumnFit.predict`. Any of them asks for a prediction."""

    predict_length: Annotated[str | None, _text("Predict the breakthrough of a column this long.")] = None
    predict_velocity: Annotated[str | None, _text("Or at this Darcy velocity.")] = None
    predict_flow_rate: Annotated[str | None, _text("Or at this flow rate.")] = None
    predict_diameter: Annotated[str | None, _text("Or of this diameter.")] = None
    threshold: Annotated[str | None, _text("The share of the feed at breakthrough: 0.1 unless given.")] = None
    rate_exponent: Annotated[
        str | None, _text("The rate goes as velocity to this power: 0 unless given.")
    ] = None


def command(
    reading: ReadingFlags,
    column: ColumnFlags,
    another: PredictionFlags,
    bed: BedFlags,
    output: Output,
    file: Annotated[
        Path | None, typer.Argument(help="A CSV, text or xlsx file, or - for standard input.")
    ] = None,
    history: Annotated[
        bool, typer.Option("--history", help="Print the fitted curve instead, or the predicted one.")
    ] = False,
) -> None:
    """Fit a column to a measured curve, and predict another column's breakthrough.

    A tracer gives the porosity and the dispersion. A saturating run then gives the rate and the capacity.
    With --bed, a table of influent and effluent gives a solute's isotherm and diffusivity instead.
    Warnings, and how the file was read, go to standard error.

    \b
    Examples:
      homog fit tracer.csv --length 20cm --flow-rate 30mL/min --diameter 25mm --delay 15s
      homog fit carbon.csv --length 20cm --velocity 1mm/s --model saturating --phi 0.41 \\
          --dispersion "6e-6 m2/s" --predict-length 1m
      homog fit pilot.csv --bed pilot.json --predict-length 2m --threshold 5ug/L
    """
    from homog_core import DesignError, fit_column, read_curve

    if file is None:
        raise DesignError("Name the file that holds the curve, as in: homog fit tracer.csv --length 20cm")
    table = sys.stdin.buffer.read() if str(file) == "-" else file
    if bed.bed is not None:
        typed = {**asdict(reading), **asdict(column), **asdict(another), **asdict(bed)}
        given = {name: value for name, value in typed.items() if value is not None}
        if column.model == ColumnFlags.model:
            del given["model"]
        design = fit_bed_to_table(table, given, output, history)
        if bed.save:
            save_design(design, bed.save)
        return
    for name in _given(bed):
        raise DesignError(f"{_flag(name)} needs --bed, the design file of the tested bed.")
    with advising_flags():
        curve = read_curve(table, **_given(reading))
    for note in curve.notes:
        say(note)
    keywords = _given(column)
    fit = fit_column(curve, length=keywords.pop("length", None), **keywords)
    changes = {name.removeprefix("predict_"): value for name, value in _given(another).items()}
    if column.flow_rate and {"flow_rate", "diameter"} & set(changes):
        changes = {"flow_rate": column.flow_rate, "diameter": column.diameter} | changes
    prediction = fit.predict(**changes) if changes else None
    assumed = prediction.assumptions if prediction else ()
    for line in (*fit.notes, *assumed, *(f"Warning: {warning}" for warning in fit.warnings)):
        say(line)
    details = {"warnings": fit.warnings, "notes": (*curve.notes, *fit.notes), "assumptions": assumed}
    if history:
        output.rows(_rows(fit, prediction), details=_summary(fit, prediction) | details)
    else:
        output.record(_summary(fit, prediction), labels=LABELS, details=details)


def _given(flags: Any) -> dict[str, Any]:
    from homog_core.physical.units import parse_number

    given = {name: value for name, value in asdict(flags).items() if value is not None}
    numbers = {name: parse_number(given[name], _flag(name)) for name in NUMBERS & set(given)}
    # Zero needs no unit.
    return given | numbers | {name: 0 for name in ("delay", "dispersion") if given.get(name) == "0"}


def _flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def _summary(fit: "ColumnFit", prediction: "ColumnPrediction | None") -> dict[str, float]:
    summary: dict[str, float] = {}
    for name, error in fit.errors.items():
        summary |= {name: getattr(fit, name), f"error_of_{name}": error}
    derived = ("pore_velocity_m_s", "peclet") * (fit.model == "tracer")
    summary |= {name: getattr(fit, name) for name in (*derived, "rms")}
    if prediction:
        summary["breakthrough_time_s"] = prediction.breakthrough_time_s
        summary["error_of_breakthrough_time_s"] = prediction.breakthrough_error_s
    return summary


def _rows(fit: "ColumnFit", prediction: "ColumnPrediction | None") -> list[dict[str, float]]:
    if prediction:
        columns = {
            "time_s": prediction.times_s,
            "bed_volumes": prediction.bed_volumes,
            "C_out": prediction.C_out,
        }
    else:
        columns = {
            "time_s": fit.times_s,
            "measured": fit.values,
            "fitted": fit.fitted,
            "residual": fit.residuals,
        }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
