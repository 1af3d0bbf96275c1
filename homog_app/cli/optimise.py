"""`homog optimise`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.design import DesignFlags
from .shared.numbers import count_flag, number_flag
from .shared.output import Output, progress_bar, say

if TYPE_CHECKING:
    from homog_core import Design, Optimum

LABELS = {
    "filter": "Filter",
    "pressure_drop": "ΔP",
    "pressure_drop_Pa": "ΔP (Pa)",
    "lifetime_s": "Lifetime (s)",
    "log_reduction": "Log reduction",
    "gain": "Gain",
    "binding": "Binding",
}


def _limit(flag: str, help: str, metavar: str = "NUMBER") -> Any:
    return typer.Option(flag, help=help, metavar=metavar, rich_help_panel="Limits")


@dataclass(frozen=True)
class Limits:
    """The flags that bound the search."""

    max_C_out: Annotated[str | None, _limit("--max-C-out", "The most solute that may pass.")] = None
    max_pressure_drop: Annotated[str | None, _limit("--max-pressure-drop", "Such as 60, or 2kPa.")] = None
    max_unevenness: Annotated[str | None, _limit("--max-unevenness", "Of the uptake along x.")] = None
    max_surface: Annotated[
        str | None, _limit("--max-surface", "The integral of phi F, or such as 3e4m2/m3.")
    ] = None
    min_lifetime: Annotated[
        str | None, _limit("--min-lifetime", "Until it clogs, such as 0.3, or 30d with --deposit.")
    ] = None
    min_gap: Annotated[str | None, _limit("--min-gap", "Such as 0.1, or 2um.")] = None
    R_range: Annotated[
        str | None, _limit("--R-range", "Otherwise 0.1:0.45. One value fixes R.", "FROM:TO")
    ] = None
    a_range: Annotated[str | None, _limit("--a-range", "Otherwise 0.5:3. One value fixes a.", "FROM:TO")] = (
        None
    )
    fixed_phi: Annotated[str | None, _limit("--fixed-phi", "The porosity everywhere.")] = None
    deposit: Annotated[
        str | None, _limit("--deposit", "The volume of deposit in a unit volume of feed, for real times.")
    ] = None

    def read(self, design: "Design") -> dict[str, Any]:
        """The arguments of `optimise`. Says how each limit was read, if the design has physical scales."""
        from homog_core import DesignError
        from homog_core.design.typed_limits import KINDS, describe_limit, read_limit, read_range

        scales, deposit = design.scales, self.read_deposit()
        if deposit is not None and not scales:
            raise DesignError("--deposit needs physical scales. Give them too, or leave it out.")
        limits: dict[str, Any] = {}
        for flag, text in vars(self).items():
            name = flag.removesuffix("_range").removeprefix("fixed_")
            if text is None or name == "deposit":
                continue
            is_range = flag.endswith("_range")
            ends = read_range(name, text, scales) if is_range else [read_limit(name, text, scales, deposit)]
            limits[name] = ends if len(ends) > 1 else ends[0]
            if scales and name in KINDS:
                shown = " to ".join(describe_limit(name, end, scales, deposit) for end in ends)
                say(f"--{flag.replace('_', '-')} is {shown}.")
        return limits

    def read_deposit(self) -> float | None:
        """The value of --deposit, if it was given."""
        from homog_core.physical.units import parse_number

        return None if self.deposit is None else parse_number(self.deposit, "--deposit")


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
    knots: Annotated[int, count_flag("--knots", "From 1, which is uniform, to 20.")] = 6,
    growing: Annotated[bool, typer.Option("--growing", help="Radii only grow with depth.")] = False,
    pressure_ratio: Annotated[
        float, number_flag("--pressure-ratio", "The growth in resistance that ends the life.")
    ] = 3.0,
    hold: Annotated[str, typer.Option(help="flow or pressure, while the filter clogs.")] = "flow",
    seed: Annotated[int, count_flag("--seed", "Of the random starts.")] = 0,
    file: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The design file to write, with the best uniform filter pinned."),
    ] = None,
) -> None:
    """Find the best filter under limits, beside the best uniform one.

    Pe, gamma, the inlet, the lattice, any depth and the scales come from the design, but no other geometry.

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
    design.check_rigid("The optimiser")
    if design.obstacles:
        say("The optimiser chooses circles, so this design's own shapes are not used.")
    arguments: dict[str, Any] = (
        design.conditions | limits.read(design) | {"lattice": design.lattice, "objective": objective}
    )
    arguments |= {
        "depth": design.depth,
        "knots": knots,
        "growing": growing,
        "pressure_ratio": pressure_ratio,
        "hold": hold,
        "seed": seed,
    }
    with progress_bar("Searching") as progress:
        found = trade_off(against=against, **arguments, progress=progress) if against else None
        best = None if found else optimise(**arguments, progress=progress)
    deposit = limits.read_deposit()
    if found:
        curves = {"graded": found.graded, "uniform": found.uniform}
        output.rows(
            [_row(kind, each, design, deposit) for kind in curves for each in curves[kind]], labels=LABELS
        )
    if best:
        _report(best, design, deposit, output, file)


def _row(kind: str, found: "Optimum", design: "Design", deposit: float | None) -> dict[str, Any]:
    from homog_core.transport.clogging.physical import slow_units

    names = "C_out", "pressure_drop", "unevenness", "surface", "lifetime"
    row = {"filter": kind} | {name: value for name in names if (value := getattr(found, name)) is not None}
    if design.scales:
        row["pressure_drop_Pa"] = design.scales.pressure_Pa(found.pressure_drop)
        if deposit is not None and found.lifetime is not None:
            row["lifetime_s"] = found.lifetime * slow_units(design.scales, deposit).time_s
    row["binding"] = " ".join(found.binding)
    return row | ({"log_reduction": found.log_reduction} if design.epsilon else {})


def _report(
    best: "Optimum", design: "Design", deposit: float | None, output: Output, file: Path | None
) -> None:
    from homog_core import DesignError

    from ..pages.optimise.results import as_document, verdict

    document = as_document(best, design)
    rows = [
        _row(kind, each, design, deposit)
        for kind, each in (("best", best), ("best uniform", best.uniform))
        if each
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
