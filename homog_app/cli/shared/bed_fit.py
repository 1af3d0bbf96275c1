"""`homog fit --bed`: a solute's constants, from a table of a bed's influent and effluent."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .output import Output, say
from .tables import advising_flags

if TYPE_CHECKING:
    from homog_core import BedFit, Breakthrough, Design, Solute

LABELS = {
    "K": "K (SI)",
    "exponent": "Exponent 1/n",
    "capacity": "Capacity (kg/kg)",
    "affinity": "Affinity (m³/kg)",
    "film_coefficient": "Film coefficient (m/s)",
    "pore_diffusivity": "Pore diffusivity (m²/s)",
    "surface_diffusivity": "Surface diffusivity (m²/s)",
    "isotherm": "Isotherm",
    "rms": "Residuals' RMS, over the mean influent",
    "breakthrough_days": "Predicted days to breakthrough",
    "breakthrough_bed_volumes": "Predicted bed volumes",
    "carbon_use_kg_m3": "Predicted carbon use (kg/m³)",
}
LABELS |= {f"error_of_{name}": "  standard error" for name in LABELS}
# The flags of a column's fit that a bed's takes too, each with its keyword here.
READING = {"sheet", "time_unit", "start", "date_order", "columns", "heading_row", "skip_rows"}
PREDICTING = {
    "predict_length": "thickness",
    "predict_velocity": "velocity",
    "predict_flow_rate": "flow_rate",
    "predict_diameter": "column_diameter",
    "predict_grain_diameter": "grain_diameter",
    "predict_mesh": "mesh",
    "predict_contact_time": "contact_time",
    "scaling": "scaling",
    "threshold": "threshold",
}


def _text(help: str) -> Any:
    return typer.Option(help=help, metavar="TEXT", show_default=False)


@dataclass(frozen=True)
class BedFlags:
    """The flags that only a bed with solutes takes."""

    bed: Annotated[str | None, _text("A design file of the tested bed, with its solutes.")] = None
    solute: Annotated[str | None, _text("With --bed: the solute to fit, if it has several.")] = None
    constants: Annotated[str | None, _text("With --bed: what to fit, as in K,pore_diffusivity.")] = None
    unit: Annotated[str | None, _text("With --bed: the concentrations' unit, if the table has none.")] = None
    influent: Annotated[str | None, _text("With --bed: the influent's heading or column number.")] = None
    effluent: Annotated[str | None, _text("With --bed: the effluent's heading or column number.")] = None
    predict_grain_diameter: Annotated[str | None, _text("With --bed: predict for grains of this size.")] = (
        None
    )
    predict_mesh: Annotated[str | None, _text("With --bed: or of this mesh, such as 12x40.")] = None
    predict_contact_time: Annotated[str | None, _text("With --bed: at this empty-bed contact time.")] = None
    scaling: Annotated[str | None, _text("With --bed: constant or proportional diffusivity.")] = None
    save: Annotated[
        str | None, _text("With --bed: write the fitted bed's design file, or the predicted one's.")
    ] = None


def fit_bed_to_table(table: Any, given: dict[str, Any], output: Output, history: bool) -> "Design":
    """Fit and print, with the flags in `given` as they were typed. Return the design to save."""
    import homog_core as hc

    own = {"bed", "solute", "constants", "unit", "influent", "effluent", "dispersion", "save"}
    for name in sorted(given.keys() - own - READING - PREDICTING.keys()):
        raise hc.DesignError(
            f"--{name.replace('_', '-')} is for a column's fit. With --bed, the design describes the bed."
        )
    design = hc.read_design(given["bed"])
    solute = _measured_solute(design, given.get("solute"))
    reading = {name: given[name] for name in given.keys() & (READING | {"unit", "influent", "effluent"})}
    with advising_flags():
        data = hc.read_pilot(table, solute=solute.name, **reading)
    solutes = [replace(each, feed=data.influent) if each is solute else each for each in design.bed.solutes]
    names = [name.strip() for name in given["constants"].split(",")] if "constants" in given else None
    dispersion = 0 if given.get("dispersion") == "0" else given.get("dispersion")
    tested = design.changed(kind=design.bed.edited(solutes=solutes))
    fit = hc.fit_bed(tested, data.effluent, names, solute=solute.name, dispersion=dispersion)

    changes = {keyword: given[name] for name, keyword in PREDICTING.items() if name in given}
    if changes.get("scaling") in ("constant", "proportional"):
        changes["scaling"] += " diffusivity"
    life = fit.predict(**changes) if changes else None
    said = life or fit
    for line in (*data.notes, *fit.notes, *said.assumptions, *(f"Warning: {each}" for each in said.warnings)):
        say(line)
    details = {"warnings": said.warnings, "notes": (*data.notes, *fit.notes), "assumptions": said.assumptions}
    if history:
        columns = said.columns()
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        output.rows(rows, details=_summary(fit, life) | details)
    else:
        output.record(_summary(fit, life), labels=LABELS, details=details)
    if life is None:
        return fit.design
    return fit.scaled_design(**changes)


def _measured_solute(design: "Design", name: str | None) -> "Solute":
    from homog_core import DesignError
    from homog_core.errors import choice

    if "solutes" not in design.kind.traits:
        raise DesignError(
            "--bed needs a bed with solutes. `homog rate --solutes … --save bed.json` writes one."
        )
    solutes = {solute.name: solute for solute in design.bed.solutes}
    if name is None and len(solutes) == 1:
        return design.bed.solutes[0]
    choice("--solute", name, solutes)
    return solutes[name]


def _summary(fit: "BedFit", life: "Breakthrough | None") -> dict[str, Any]:
    summary: dict[str, Any] = {}
    for name, value in fit.constants.items():
        summary |= {name: value, f"error_of_{name}": fit.errors[name]}
    summary |= {"isotherm": repr(fit.solute.isotherm), "rms": fit.rms}
    if life is not None:
        summary |= {name: getattr(life, name) for name in LABELS if hasattr(life, name)}
    return summary
