"""`homog rate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.output import Output, say
from .shared.real import RealFlags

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
}


def command(
    flags: RealFlags,
    output: Output,
    curve: Annotated[
        bool, typer.Option("--curve", help="Print the efficiency or the breakthrough curve instead.")
    ] = False,
    save: Annotated[str | None, typer.Option(metavar="FILE", help="Write the design file too.")] = None,
) -> None:
    """Rate a fibre mat, a packed bed or a pillar chip, in its maker's own quantities.

    The diameter that you give chooses the kind. Give each quantity with its unit.

    \b
    Examples:
      homog rate --thickness 0.5mm --fibre-diameter 10um --phi 0.9 --velocity 10cm/s --particle-diameter 100nm
      homog rate --example carbon --mesh 8x30 --contact-time 15min --feed 0.2mg/L
      homog rate --example glass --curve --csv
      homog rate design.json --velocity 5cm/s --json
    """
    import homog_core as hc

    design = flags.design()
    rating, found = hc.rate(design), _curve(design, needed=curve)
    warnings = found.warnings if isinstance(found, hc.Breakthrough) else rating.warnings
    for warning in warnings:
        say(f"Warning: {warning}")
    if save:
        _save(design, save)
    if curve:
        output.rows(_rows(found), details={"warnings": warnings})
        return
    values = {
        name: getattr(each, name)
        for each in (rating, found)
        for name in LABELS
        if isinstance(getattr(each, name, None), float)
    }
    output.record(
        ({"name": design.name} if design.name else {}) | values, labels=LABELS, details={"warnings": warnings}
    )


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


def _save(design: "Design", path: str) -> None:
    from homog_core import DesignError
    from homog_core.io.documents import Document

    try:
        Path(path).write_text(Document(design=design).to_json(), encoding="utf-8")
    except OSError as error:
        raise DesignError(f"{path[:300]} cannot be written: {error.strerror}.") from None
