"""`homog sheet`."""

import re
import reprlib
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.design import DesignFlags, assumptions
from .shared.numbers import number_flag
from .shared.output import Output, say
from .solve import LABELS

if TYPE_CHECKING:
    from homog_core import Port, SheetSolution


def _port_flag(flag: str, help: str) -> Any:
    return typer.Option(flag, metavar="SIDE[,START,END]", help=help)


def command(
    flags: DesignFlags,
    output: Output,
    width: Annotated[float, number_flag("--width", "Along y, in filter lengths.")] = 1.0,
    source_port: Annotated[str, _port_flag("--from", "The inlet: left, right, bottom or top.")] = "left",
    sink_port: Annotated[str, _port_flag("--to", "The outlet. Its ends are in filter lengths.")] = "right",
    resolution: Annotated[float, number_flag("--resolution", "Multiplies the elements on each axis.")] = 1.0,
    fields: Annotated[bool, typer.Option("--fields", help="Print the fields instead, a node a row.")] = False,
) -> None:
    """Solve flow and transport in two dimensions, between two ports.

    \b
    Examples:
      homog sheet --phi 0.8 --a 2 --Pe 5 --from left,0.1,0.3 --to right,0.6,0.9
      homog sheet design.json --width 0.5 --from bottom --to top --json
      homog sheet --ellipse 0.3,0.1,30 --from left,0.4,0.6 --fields --csv
    """
    from homog_core import DesignError, solve_sheet
    from homog_core.errors import number_between
    from homog_core.transport.sheet.ports import MAX_WIDTH, MIN_WIDTH

    if flags.inlet not in (None, "fixed"):
        raise DesignError("A sheet's inlet always has C = 1, so --inlet must be fixed. --from places it.")
    width = number_between("--width", width, MIN_WIDTH, MAX_WIDTH)
    inlet, outlet = _port("--from", source_port, width), _port("--to", sink_port, width)
    design = flags.loaded()
    if design.inlet != "fixed":
        say("The design has a flux inlet, but a sheet's inlet always has C = 1.")
    rates = {"Pe": design.Pe, "gamma": design.gamma, "width": width}
    sheet = solve_sheet(
        design.medium(), **rates, inlet=inlet, outlet=outlet, resolution=resolution, epsilon=design.epsilon
    )
    details = {"assumptions": assumptions(design)}
    if fields:
        return output.rows(_nodes(sheet), details=details)
    values = {
        name: getattr(sheet, name) for name in ("C_out", "fraction_removed", "removal_rate", "pressure_drop")
    }
    if design.scales:
        values["pressure_drop_Pa"] = design.scales.pressure_Pa(sheet.pressure_drop)
    ports = {name: f"{p.side},{p.start:g},{p.end:g}" for name, p in (("inlet", inlet), ("outlet", outlet))}
    output.record(
        values | rates | ports, labels=LABELS | {"width": "Width", "outlet": "Outlet"}, details=details
    )


def _port(flag: str, text: str, width: float) -> "Port":
    from homog_core import DesignError, Port
    from homog_core.errors import choice
    from homog_core.physical.units import parse_list
    from homog_core.transport.sheet.ports import SIDES, side_length

    side: Any
    side, ends = [*re.split(r"[\s,:;]+", text.strip().lower(), maxsplit=1), ""][:2]
    choice(f"The side of {flag}", side, SIDES)
    try:
        start, end = parse_list(ends.replace(":", ";")).values or (0, side_length(side, width))
    except ValueError:
        raise DesignError(f"{flag} cannot be {reprlib.repr(text)}. Try {flag} {side},0.1,0.3.") from None
    return Port(side, start, end)


def _nodes(sheet: "SheetSolution") -> list[dict[str, float]]:
    import numpy as np

    grids = np.stack([*np.meshgrid(sheet.x, sheet.y), sheet.C, sheet.pressure, sheet.stream], axis=-1)
    names = "x", "y", "C", "pressure", "stream"
    return [dict(zip(names, row, strict=True)) for row in grids.reshape(-1, 5).tolist()]
