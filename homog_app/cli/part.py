"""`homog part`."""

from typing import Annotated, Any

import typer

from .shared.design import DesignFlags
from .shared.numbers import count_flag, number_flag
from .shared.output import Output, say

LABELS = {
    "length_m": "Length of the array (m)",
    "width_m": "Width (m)",
    "depth_m": "Depth (m)",
    "columns": "Columns",
    "rows": "Rows",
    "narrowest_gap_m": "Narrowest gap (m)",
    "thinnest_obstacle_m": "Thinnest obstacle (m)",
}


def length_flag(flag: str, help: str) -> Any:
    """The option for a length with its unit."""
    return typer.Option(flag, metavar="LENGTH", help=help)


def command(
    flags: DesignFlags,
    output: Output,
    out: Annotated[
        list[str] | None,
        typer.Option(
            "--out", "-o", metavar="FILE", help="A .dxf, .svg, .csv or .stl to write. It may be repeated."
        ),
    ] = None,
    width: Annotated[str | None, length_flag("--width", "From one side wall to the other.")] = None,
    channel_depth: Annotated[
        str | None, length_flag("--channel-depth", "From the floor to the lid. Otherwise the design's depth.")
    ] = None,
    wall: Annotated[
        str | None, length_flag("--wall", "The walls' and floor's thickness. Otherwise 1 mm.")
    ] = None,
    port: Annotated[
        str | None, length_flag("--port", "The ports' diameter, or 0 mm. Otherwise 1 mm.")
    ] = None,
    smallest_feature: Annotated[
        str | None, length_flag("--smallest-feature", "Warn of finer gaps and obstacles. Otherwise 5 µm.")
    ] = None,
    max_aspect_ratio: Annotated[
        float | None, number_flag("--max-aspect-ratio", "Warn of a higher depth over width. Otherwise 5.")
    ] = None,
    segments: Annotated[
        int | None, count_flag("--segments", "The sides of a circle in an STL. Otherwise 64.")
    ] = None,
    body: Annotated[str, typer.Option(help="What an STL holds: chip, mould or fluid.")] = "chip",
) -> None:
    """Lay out a lattice to scale, with side walls and ports, as DXF, SVG, STL or a table.

    \b
    Examples:
      homog part chip.json --width 2mm -o chip.dxf -o centres.csv
      homog part chip.json --width 2mm --channel-depth 50um --body mould -o mould.stl
    """
    import homog_core as hc

    given: dict[str, Any] = {
        "width": width,
        "depth": channel_depth,
        "wall": wall,
        "port": port,
        "smallest_feature": smallest_feature,
        "max_aspect_ratio": max_aspect_ratio,
        "segments": segments,
    }
    part = hc.make_part(flags.design(), **{name: value for name, value in given.items() if value is not None})
    for warning in part.warnings:
        say(f"Warning: {warning}")
    for path in out or ():
        part.save(path, body=body)
        say(f"Wrote {path}.")
    output.record(
        {name: getattr(part, name) for name in LABELS}, labels=LABELS, details={"warnings": part.warnings}
    )
