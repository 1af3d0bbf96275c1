"""`homog optimise`."""

from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.design import DesignFlags
from .shared.loading import RunFlags
from .shared.numbers import count_flag, number_flag
from .shared.output import Output, progress_bar, say
from .shared.real import RealFlags, describes_real_filter, flag_name, refuse_lattice_flags

if TYPE_CHECKING:
    from homog_core import Design

FRONTS = "graded", "uniform"
LABELS = {
    "filter": "Filter",
    "pressure_drop": "ΔP",
    "pressure_drop_Pa": "ΔP (Pa)",
    "lifetime_s": "Lifetime (s)",
    "log_reduction": "Log reduction",
    "penetration": "Penetration",
    "efficiency": "Efficiency",
    "quality_factor_per_Pa": "Quality factor (1/Pa)",
    "most_penetrating_m": "Most penetrating size (m)",
    "breakthrough_time_s": "Breakthrough (s)",
    "held_kg_m2": "Held (kg/m²)",
    "life_s": "Life (s)",
    "class_label": "Class",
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
        """A lattice's arguments of `optimise`. Says how each was read, if the design has physical scales."""
        from homog_core import DesignError
        from homog_core.design.typed_limits import (
            KINDS,
            describe_limit,
            read_argument,
            read_limit,
            read_range,
        )

        scales, deposit = design.scales, self.read_deposit()
        if deposit is not None and not scales:
            raise DesignError("--deposit needs physical scales. Give them too, or leave it out.")
        if design.kind is not design.kind.as_lattice:  # A chip's bare number could be in Pa.
            read_argument("max_pressure_drop", self.max_pressure_drop, scales, has_two_readings=True)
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


@dataclass(frozen=True)
class RealLimits:
    """The flags that bound the search for a real filter, beside --max-pressure-drop."""

    vary: Annotated[
        list[str] | None,
        _limit("--vary", "A real filter's range, such as fibre-diameter=2um:40um.", "NAME=FROM:TO"),
    ] = None
    max_penetration: Annotated[str | None, _limit("--max-penetration", "Such as 5%.")] = None
    min_efficiency: Annotated[str | None, _limit("--min-efficiency", "Such as 95%.")] = None
    min_log_reduction: Annotated[str | None, _limit("--min-log-reduction", "Such as 3.")] = None
    min_class: Annotated[str | None, _limit("--min-class", 'Such as N95 or "MERV 13".', "CLASS")] = None
    min_breakthrough_time: Annotated[str | None, _limit("--min-breakthrough-time", "Such as 90d.")] = None
    min_held: Annotated[str | None, _limit("--min-held", "The mass held, such as 25g/m2.")] = None
    min_life: Annotated[str | None, _limit("--min-life", "Until the run ends, such as 48h.")] = None
    at: Annotated[str | None, _limit("--at", "Judge removal at given or most_penetrating.", "SIZE")] = None

    def read(self) -> dict[str, Any]:
        """The arguments of `optimise` that were given, each with its unit."""
        from homog_core import DesignError
        from homog_core.design.typed_limits import share_unit

        arguments = {name: value for name, value in vars(self).items() if value and name != "vary"}
        for text in self.vary or ():
            name, _, ends = (part.strip() for part in text.partition("="))
            if ends.count(":") != 1:
                raise DesignError(f'--vary takes NAME=FROM:TO, such as phi=0.9:0.98, not "{text[:80]}".')
            arguments[name.replace("-", "_")] = share_unit(*ends.split(":"))
        return arguments


def command(
    flags: DesignFlags,
    real: RealFlags,
    run: RunFlags,
    limits: Limits,
    real_limits: RealLimits,
    output: Output,
    objective: Annotated[
        str,
        typer.Option(
            help="C_out, pressure_drop, unevenness, surface or lifetime. For a real filter: penetration, "
            "pressure_drop, quality_factor, breakthrough_time, held or life."
        ),
    ] = "C_out",
    against: Annotated[
        str | None, typer.Option(help="A second objective: print the trade-off curve.")
    ] = None,
    knots: Annotated[
        int | None, count_flag("--knots", "From 1, which is uniform, to 20. Otherwise 6.")
    ] = None,
    growing: Annotated[bool, typer.Option("--growing", help="Radii only grow with depth.")] = False,
    pressure_ratio: Annotated[
        float | None, number_flag("--pressure-ratio", "The growth in resistance that ends life. Otherwise 3.")
    ] = None,
    hold: Annotated[str | None, typer.Option(help="flow or pressure, as it clogs. Otherwise flow.")] = None,
    seed: Annotated[int, count_flag("--seed", "Of the random starts.")] = 0,
    file: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The design file to write, with the best uniform filter pinned."),
    ] = None,
) -> None:
    """Find the best filter under limits, beside the best uniform one.

    Pe, gamma, the inlet, the lattice, any depth and the scales come from the design, but no other geometry.
    A real filter keeps all that no --vary names. For it, --layers may be the number of layers to choose.

    \b
    Examples:
      homog optimise --max-pressure-drop 60 --min-gap 0.1 -o best.json
      homog optimise design.json --objective surface --max-C-out 0.4 --R-range 2um:9um
      homog optimise --objective C_out --against pressure_drop --min-gap 0.1 --csv
      homog optimise --example mask --max-pressure-drop 120Pa --vary thickness=0.1mm:2mm --vary phi=0.85:0.98
    """
    from homog_core import DesignError, optimise, trade_off

    if file and against:
        raise DesignError("A trade-off is many designs, so it cannot go to --output. Use --csv or --json.")
    if file and (file.is_dir() or not file.resolve().parent.is_dir()):
        raise DesignError(f"{file} cannot be written: give a file in a folder that exists.")
    arguments: dict[str, Any] = {"objective": objective, "seed": seed}
    start: tuple[Design, ...] = ()
    search = {"knots": knots, "growing": growing or None, "pressure_ratio": pressure_ratio, "hold": hold}
    if real_limits.read() or run != RunFlags() or describes_real_filter(real, flags, []):
        design, own = _real_arguments(real, run, limits)
        refuse_lattice_flags(SimpleNamespace(flags=flags, **search))
        start, arguments = (design,), arguments | own | real_limits.read()
    else:
        design, own = _lattice_arguments(flags, limits)
        arguments |= own | {name: value for name, value in search.items() if value is not None}
    with progress_bar("Searching") as progress:
        if against:
            found = trade_off(*start, against=against, **arguments, progress=progress)
        else:
            found = optimise(*start, **arguments, progress=progress)
    deposit = limits.read_deposit()
    if against:
        rows = [_row(name, each, design, deposit) for name in FRONTS for each in getattr(found, name)]
        output.rows(rows, labels=LABELS)
    else:
        _report(found, design, deposit, output, file)


def _real_arguments(real: RealFlags, run: RunFlags, limits: Limits) -> "tuple[Design, dict[str, Any]]":
    from homog_core import DesignError

    arguments: dict[str, Any] = {}
    for name, text in vars(limits).items():
        if name in ("max_C_out", "max_pressure_drop"):
            arguments[name] = text
        elif text is not None:
            raise DesignError(f"{flag_name(name)} is for a lattice. Give a real filter's ranges by --vary.")
    if real.layers and real.layers.isdigit():
        arguments["layers"], real.layers = int(real.layers), None
    design, loading = run.beside(real)
    return design, arguments | loading


def _lattice_arguments(flags: DesignFlags, limits: Limits) -> "tuple[Design, dict[str, Any]]":
    from homog_core import DesignError

    geometry = [name + part for name in ("phi", "R", "a") for part in ("", "_gradient")]
    if any(getattr(flags, name) is not None for name in geometry):
        raise DesignError(
            "The optimiser chooses the geometry. Bound it with --R-range, --a-range or --fixed-phi."
        )
    design = flags.design()
    design.check_rigid("The optimiser")
    if design.obstacles:
        say("The optimiser chooses circles, so this design's own shapes are not used.")
    return design, design.conditions | limits.read(design) | {
        "lattice": design.lattice,
        "depth": design.depth,
    }


def _row(label: str, found: Any, design: "Design", deposit: float | None) -> dict[str, Any]:
    from homog_core import RealOptimum
    from homog_core.studies.measures import MEASURES
    from homog_core.transport.clogging.physical import slow_units

    is_real = isinstance(found, RealOptimum)
    figures = {
        name: getattr(found, name) for name in ([*found.figures, "class_label"] if is_real else MEASURES)
    }
    row = {"filter": label} | {name: value for name, value in figures.items() if value is not None}
    if design.scales and not is_real:
        row["pressure_drop_Pa"] = design.scales.pressure_Pa(found.pressure_drop)
        if deposit is not None and found.lifetime is not None:
            row["lifetime_s"] = found.lifetime * slow_units(design.scales, deposit).time_s
    row["binding"] = " ".join(found.binding)
    return row | ({"log_reduction": found.log_reduction} if design.epsilon else {})


def _report(best: Any, design: "Design", deposit: float | None, output: Output, file: Path | None) -> None:
    from homog_core import DesignError

    from ..pages.optimise.results import as_document, verdict

    document = as_document(best, design)
    rows = [
        _row(kind, each, design, deposit)
        for kind, each in (("best", best), ("best uniform", best.uniform))
        if each
    ]
    output.rows(rows, labels=LABELS, details={"gain": best.gain, "design": document.stored()})
    for warning in getattr(best, "warnings", ()):
        say(f"Warning: {warning}")
    if hasattr(best, "design"):
        say(f"The best filter is {best.design.kind.python_call()}")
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
