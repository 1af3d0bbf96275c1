"""`homog clogging`."""

from typing import Annotated, Any

import typer

from .shared.design import DesignFlags, assumptions
from .shared.numbers import number_flag
from .shared.output import Output, say

LABELS = {
    "lifetime": "Lifetime τ",
    "event": "Ended by",
    "choke_x": "Tightest at x",
    "contact_x": "The model ends at x",
    "solute_captured": "Solute captured",
    "volume_filtered": "Volume filtered",
    "first_C_out": "C_out when clean",
    "last_C_out": "C_out at the end",
    "lifetime_s": "Lifetime (s)",
    "solute_captured_m": "Deposit captured (m³ per m² of face)",
    "volume_filtered_m": "Volume filtered (m³ per m² of face)",
}
HISTORY = "C_out", "pressure_drop", "Pe", "resistance", "captured", "filtered"


def command(
    flags: DesignFlags,
    output: Output,
    pressure_ratio: Annotated[
        float, number_flag("--pressure-ratio", "Life ends when the resistance has grown this many times.")
    ] = 3,
    hold: Annotated[str, typer.Option(help="What stays constant: flow or pressure.")] = "flow",
    deposit: Annotated[
        float | None,
        number_flag(
            "--deposit", "The volume of deposit in a unit volume of feed. With scales, it gives real times."
        ),
    ] = None,
    history: Annotated[bool, typer.Option("--history", help="Print a row for each time instead.")] = False,
) -> None:
    """Grow the obstacles with what they capture, until the filter chokes.

    The run is ended by "pressure" (ΔP rose), "flow" (the flow fell), "contact" (obstacles met along
    the flow) or "table" (they outgrew the fast-flow tables).

    \b
    Examples:
      homog clogging --Pe 5 --gamma 10 --inlet flux
      homog clogging design.json --hold pressure --pressure-ratio 10 --history --csv
    """
    from homog_core import DesignError, solve_clogging

    from ..pages.lifetime.runs import clogging_numbers, clogging_units

    design = flags.loaded()
    if deposit is not None and not design.scales:
        raise DesignError("--deposit needs physical scales. Give them too, or leave it out.")
    units = {} if deposit is None else clogging_units(design, deposit)
    options: dict[str, Any] = {"pressure_ratio": pressure_ratio, "hold": hold}
    life = solve_clogging(design.medium(), **design.conditions, **options)
    summary = clogging_numbers(life) | {"first_C_out": life.C_out[0], "last_C_out": life.C_out[-1]}
    columns = {"time": life.times} | {name: getattr(life, name) for name in HISTORY}
    if units:
        summary["lifetime_s"] = life.lifetime * units["time"]
        summary |= {
            f"{name}_m": summary[name] * units[name] for name in ("solute_captured", "volume_filtered")
        }
        columns["time_s"] = life.times * units["time"]
        columns["pressure_drop_Pa"] = life.pressure_drop * units["pressure_drop"]
        columns["velocity_m_per_s"] = life.Pe * units["Pe"]
    elif design.scales:
        say("Give --deposit to have the lifetime in seconds.")
    if life.event in ("contact", "table"):
        say(life.message)
    details = {"message": life.message, "assumptions": assumptions(design)}
    if history:
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        output.rows(rows, details=summary | details)
    else:
        output.record(summary, labels=LABELS, details=details)
