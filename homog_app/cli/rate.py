"""`homog rate`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.output import Output, say
from .shared.real import RealFlags, save_design

if TYPE_CHECKING:
    from homog_core import Design

LABELS = {
    "name": "Design",
    "efficiency": "Share removed, when clean",
    "penetration": "Share that gets through",
    "log_reduction": "Log reduction",
    "pressure_drop_Pa": "Pressure drop (Pa)",
    "quality_factor_per_Pa": "Quality factor (1/Pa)",
    "most_penetrating_m": "Most penetrating size (m)",
    "max_penetration": "Share of that size that gets through",
    "threshold": "Breakthrough at this share of the feed",
    "breakthrough_days": "Days to breakthrough",
    "breakthrough_bed_volumes": "Bed volumes to breakthrough",
    "stoichiometric_bed_volumes": "Bed volumes that the full bed holds",
    "limiting_solute": "Solute that breaks through first",
    "carbon_use_kg_m3": "Carbon use (kg/m³)",
}


def command(
    flags: RealFlags,
    output: Output,
    curve: Annotated[
        bool, typer.Option("--curve", help="Print the efficiency or the breakthrough curve instead.")
    ] = False,
    lead_lag: Annotated[
        bool, typer.Option("--lead-lag", help="For a bed with solutes, add two such vessels in series.")
    ] = False,
    save: Annotated[str | None, typer.Option(metavar="FILE", help="Write the design file too.")] = None,
) -> None:
    """Rate a fibre mat, a packed bed or a pillar chip, in its maker's own quantities.

    The diameter that you give chooses the kind. Give each quantity with its unit.

    \b
    Examples:
      homog rate --thickness 0.5mm --fibre-diameter 10um --phi 0.9 --velocity 10cm/s --particle-diameter 100nm
      homog rate --example carbon --mesh 8x30 --contact-time 15min --feed 0.2mg/L
      homog rate --example tce --contact-time 15min --target 1ug/L --lead-lag
      homog rate --example glass --curve --csv
      homog rate design.json --velocity 5cm/s --json
    """
    import homog_core as hc

    design = flags.design()
    rating, found = hc.rate(design), _curve(design, needed=curve)
    warnings = found.warnings if isinstance(found, hc.Breakthrough) else rating.warnings
    assumed = getattr(found, "assumptions", ())
    for line in (*assumed, *(f"Warning: {warning}" for warning in warnings)):
        say(line)
    details = {"warnings": warnings} | ({"assumptions": assumed} if assumed else {})
    if save:
        save_design(design, save)
    if curve:
        output.rows(_rows(found), details=details)
        return
    values = {
        name: getattr(each, name)
        for each in (rating, found)
        for name in LABELS
        if isinstance(getattr(each, name, None), float | str)
    }
    more = _solutes(found, lead_lag)
    values |= {name: value for name, (_, value) in more.items()}
    labels = LABELS | {name: label for name, (label, _) in more.items()}
    if len(getattr(found, "solutes", ())) > 1:
        # These two are the first solute's alone, and would be read as the bed's.
        del values["threshold"], values["stoichiometric_bed_volumes"]
    output.record(({"name": design.name} if design.name else {}) | values, labels=labels, details=details)


def _solutes(life: Any, lead_lag: bool) -> dict[str, tuple[str, float]]:
    """Each solute's own breakthrough if there are several, and lead and lag, each with its label."""
    from homog_core import DesignError

    found, solutes = {}, getattr(life, "solutes", {})
    for name, each in solutes.items() if len(solutes) > 1 else ():
        found[f"breakthrough_days_of_{name}"] = f"Days until {name} breaks through", each.breakthrough_days
    if lead_lag and not solutes:
        raise DesignError("--lead-lag needs a bed with --solutes.")
    if lead_lag:
        pair = life.lead_and_lag
        found["lead_lag_change_out_days"] = "In lead and lag: days between change-outs", pair.change_out_days
        found["lead_lag_carbon_use_kg_m3"] = "  carbon use (kg/m³)", pair.carbon_use_kg_m3
        found["lead_lag_gain"] = "  gain over one vessel", pair.gain
    return found


def _curve(design: "Design", needed: bool) -> Any:
    import homog_core as hc

    kind = design.kind
    if kind.can("efficiency_curve"):
        return hc.efficiency_curve(design)
    if kind.can("breakthrough") and (needed or "capacity" in kind.traits):
        return hc.breakthrough(design)
    if needed:
        raise hc.DesignError(
            f"This design is {kind.words}, which has no such curve. "
            "`homog solve design.json --along 101` gives its profile."
        )
    return None


def _rows(curve: Any) -> list[dict[str, float]]:
    columns = curve.columns()
    return [dict(zip(columns, map(float, row), strict=True)) for row in zip(*columns.values(), strict=True)]
