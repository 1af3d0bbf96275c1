"""`homog optimise`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.design import DesignFlags
from .shared.output import Output, progress_bar, say

if TYPE_CHECKING:
    from homog_core import Design, Optimum

LABELS = {
    "filter": "Filter",
    "pressure_drop": "ΔP",
    "pressure_drop_Pa": "ΔP (Pa)",
    "gain": "Gain",
    "binding": "Binding",
}


def _limit(flag: str, help: str, metavar: str = "NUMBER") -> Any:
    return typer.Option(flag, help=help, metavar=metavar, rich_help_panel="Limits")


@dataclass(frozen=True)
class Limits:
    max_C_out: Annotated[str | None, _limit("--max-C-out", "The most solute that may pass.")] = None
    max_pressure_drop: Annotated[str | None, _limit("--max-pressure-drop", "Such as 60, or 2kPa.")] = None
    max_unevenness: Annotated[str | None, _limit("--max-unevenness", "Of the uptake along x.")] = None
    max_surface: Annotated[str | None, _limit("--max-surface", "The integral of phi F.")] = None
    min_lifetime: Annotated[str | None, _limit("--min-lifetime", "Until the filter clogs.")] = None
    min_gap: Annotated[str | None, _limit("--min-gap", "Such as 0.1, or 2um.")] = None
    R_range: Annotated[
        str | None, _limit("--R-range", "Otherwise 0.1:0.45. One value fixes R.", "FROM:TO")
    ] = None
    a_range: Annotated[str | None, _limit("--a-range", "Otherwise 0.5:3. One value fixes a.", "FROM:TO")] = (
        None
    )
    fixed_phi: Annotated[str | None, _limit("--fixed-phi", "The porosity everywhere.")] = None

    def read(self, design: "Design") -> dict[str, Any]:
        from homog_core.design.typed_limits import read_limit

        limits: dict[str, Any] = {}
        for flag, text in vars(self).items():
            name = flag.removesuffix("_range").removeprefix("fixed_")
            if text is not None:
                ends = [
                    read_limit(name, end, design.scales)
                    for end in (text.split(":") if name in "Ra" else [text])
                ]
                limits[name] = ends if len(ends) > 1 else ends[0]
        return limits


def command(
    flags: DesignFlags,
    limits: Limits,
    output: Output,
    objective: Annotated[
        str, typer.Option(help="C_out, pressure_drop, unevenness, surface or lifetime.")
    ] = "C_out",
    against: Annotated[
        str | None, typer.Option(help="A second objective: print the trade-off curve.")
    ] = None,
    knots: Annotated[int, typer.Option(help="From 1, which is uniform, to 20.")] = 6,
    growing: Annotated[bool, typer.Option("--growing", help="Radii only grow with depth.")] = False,
    pressure_ratio: Annotated[float, typer.Option(help="The growth in resistance that ends the life.")] = 3.0,
    hold: Annotated[str, typer.Option(help="flow or pressure, while the filter clogs.")] = "flow",
    seed: Annotated[int, typer.Option(help="Of the random starts.")] = 0,
    file: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The design file to write, with the best uniform filter pinned."),
    ] = None,
) -> None:
    """Find the best filter under limits, beside the best uniform one.

    Pe, gamma, the inlet, the lattice and the scales come from the design. Its geometry is not used.

    \b
    Examples:
      homog optimise --max-pressure-drop 60 --min-gap 0.1 -o best.json
      homog optimise design.json --objective surface --max-C-out 0.4 --R-range 2um:9um
      homog optimise --objective C_out --against pressure_drop --min-gap 0.1 --csv
    """
    from homog_core import DesignError, optimise, trade_off

    if any(
        getattr(flags, name + part) is not None for name in ("phi", "R", "a") for part in ("", "_gradient")
    ):
        raise DesignError(
            "The optimiser chooses the geometry. Bound it with --R-range, --a-range or --fixed-phi."
        )
    if file and against:
        raise DesignError("A trade-off is many designs, so it cannot go to --output. Use --csv or --json.")
    if file and (file.is_dir() or not file.resolve().parent.is_dir()):
        raise DesignError(f"{file} cannot be written: give a file in a folder that exists.")
    design = flags.design()
    if design.obstacles:
        say("The optimiser chooses circles, so this design's own shapes are not used.")
    arguments: dict[str, Any] = (
        design.conditions | limits.read(design) | {"lattice": design.lattice, "objective": objective}
    )
    arguments |= {
        "knots": knots,
        "growing": growing,
        "pressure_ratio": pressure_ratio,
        "hold": hold,
        "seed": seed,
    }
    with progress_bar("Searching") as progress:
        found = trade_off(against=against, **arguments, progress=progress) if against else None  # type: ignore[arg-type]
        best = None if found else optimise(**arguments, progress=progress)
    if found:
        curves = {"graded": found.graded, "uniform": found.uniform}
        output.rows([_row(kind, each, design) for kind in curves for each in curves[kind]], labels=LABELS)
    if best:
        _report(best, design, output, file)


def _row(kind: str, found: "Optimum", design: "Design") -> dict[str, Any]:
    names = "C_out", "pressure_drop", "unevenness", "surface", "lifetime"
    row = {"filter": kind} | {name: value for name in names if (value := getattr(found, name)) is not None}
    if design.scales:
        row["pressure_drop_Pa"] = design.scales.pressure_Pa(found.pressure_drop)
    return row | {"binding": " ".join(found.binding)}


def _report(best: "Optimum", design: "Design", output: Output, file: Path | None) -> None:
    from homog_core import DesignError

    from ..pages.optimise.results import as_document, verdict

    document = as_document(best, design)
    rows = [
        _row(kind, each, design) for kind, each in (("best", best), ("best uniform", best.uniform)) if each
    ]
    output.rows(rows, labels=LABELS, details={"gain": best.gain, "design": document.stored()})
    say(verdict(best.objective, best.gain))
    if file:
        try:
            file.write_text(document.to_json(), encoding="utf-8")
        except OSError as error:
            link = document.to_link()
            raise DesignError(
                f"{file} cannot be written: {error.strerror}. The design's link is {link}"
            ) from None
        say(f"Wrote {file}.")
