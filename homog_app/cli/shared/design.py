"""The flags that describe a filter. A subcommand takes `flags: DesignFlags`, and calls `flags.design()`."""

import math
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .load import LoadFlags
from .numbers import number_flag
from .output import progress_bar, say
from .scales import ScaleFlags
from .shapes import ShapeFlags
from .tables import TABLE_FLAGS, Columns, HeadingRow, Sheet, SkipRows, advising_flags

if TYPE_CHECKING:
    from homog_core import Design


LATTICE_HELP = "rectangular, staggered or spheres. Otherwise rectangular."


@dataclass(frozen=True)
class DesignFlags:
    """A source, and the flags that override it."""

    source: Annotated[
        str | None,
        typer.Argument(help="A design file, a link in quotes, or a profile. Flags override it."),
    ] = None
    phi: Annotated[float | None, number_flag("--phi", "The porosity at x = 1/2.")] = None
    phi_gradient: Annotated[float | None, number_flag("--phi-gradient", "Its rise from inlet to outlet.")] = (
        None
    )
    R: Annotated[float | None, number_flag("--R", "The obstacles' radius at x = 1/2, in cell heights.")] = (
        None
    )
    R_gradient: Annotated[float | None, number_flag("--R-gradient", "Its rise from inlet to outlet.")] = None
    a: Annotated[float | None, number_flag("--a", "The spacing at x = 1/2, in cell heights.")] = None
    a_gradient: Annotated[float | None, number_flag("--a-gradient", "Its rise from inlet to outlet.")] = None
    scale: Annotated[float | None, number_flag("--scale", "The size of your own obstacles, for R.")] = None
    scale_gradient: Annotated[float | None, number_flag("--scale-gradient", "Its rise.")] = None
    profile: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A table of x and two of phi, R and a: CSV, text or xlsx."),
    ] = None
    columns: Columns = None
    heading_row: HeadingRow = None
    skip_rows: SkipRows = None
    sheet: Sheet = None
    lattice: Annotated[str | None, typer.Option(help=LATTICE_HELP)] = None
    Pe: Annotated[float | None, number_flag("--Pe", "The Péclet number. Otherwise 1.", "--pe")] = None
    gamma: Annotated[
        float | None, number_flag("--gamma", "The adsorption rate, or inf for a perfect sink. Otherwise 1.")
    ] = None
    inlet: Annotated[str | None, typer.Option(help="fixed or flux. Otherwise fixed.")] = None
    epsilon: Annotated[
        float | None, number_flag("--epsilon", "Cell height over length. Above 0, the fast-flow model.")
    ] = None
    fast_flow: Annotated[
        bool | None,
        typer.Option(
            "--fast-flow/--no-fast-flow", help="The fast-flow model, or the paper's.", show_default=False
        ),
    ] = None
    shapes: ShapeFlags = field(default_factory=ShapeFlags)
    scales: ScaleFlags = field(default_factory=ScaleFlags)
    load: LoadFlags = field(default_factory=LoadFlags)

    def design(self) -> "Design":
        """The source under the flags. Tells the user which of the model's assumptions it breaks."""
        from homog_core import DesignError, read_design
        from homog_core.design.presets import DEFAULT

        design, profile, length_m = DEFAULT, self.profile, None
        if self.source is not None and is_design(self.source):
            design = read_design(self.source)
            design.check_lattice()
        elif self.source is not None:
            if profile is not None:
                raise DesignError(f"{self.source} is not a design file, so it cannot go with --profile.")
            profile = self.source
        design = design.changed(**self._given("inlet"))
        profiles: dict[str, Any] = design.profiles if self.source is not None else {}
        if profile is not None:
            profiles, length_m = self._read_profile(profile, design)
        elif self._given(*TABLE_FLAGS):
            name = next(iter(self._given(*TABLE_FLAGS))).replace("_", "-")
            raise DesignError(f"--{name} says how to read a profile, but none was given.")
        if self.load.depth is not None:  # The flag's own comes last, once the scales are known.
            design = design.changed(depth=None)
        depth, design = design.depth, self._with_geometry(design, profiles)
        if depth and not design.depth:
            say("Only circles stand between plates, so the design's depth is not used.")
        design = self.scales.apply(design, self._given("Pe", "gamma"), length_m)
        design = self.load.apply(self._with_model(design))
        design.loaded()  # Refuses a load that it cannot bear.
        if design.obstacles:
            with progress_bar("Tabulating the obstacles") as progress:
                design.medium(progress)
        for assumption in assumptions(design):
            if assumption["broken"]:
                say(f"Warning: {assumption['message']}")
        return design

    def loaded(self) -> "Design":
        """The rigid filter that `design()` is squeezed into. Tells the user what that does to the results."""
        design = self.design()
        if design.stiffness:
            say(
                f"The flow squeezes this filter to {design.compression().length:.4g} of its length. It keeps "
                "that shape here, and dimensionless numbers are on that length."
            )
        return design.loaded()

    def _with_model(self, design: "Design") -> "Design":
        from homog_core import DesignError
        from homog_core.design import edits

        if self.epsilon is None:
            return design if self.fast_flow is None else edits.with_fast_flow(design, self.fast_flow)
        if self.fast_flow not in (None, bool(self.epsilon)):
            raise DesignError("--epsilon above 0 is the fast-flow model, and 0 the paper's. Give one flag.")
        if design.scales and self.epsilon:
            raise DesignError(
                f"The physical scales fix ε at {design.scales.epsilon:.3g}. Give --fast-flow instead.",
                "epsilon",
            )
        return edits.with_rate(design, "epsilon", self.epsilon)

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def _read_profile(self, path: str, design: "Design") -> tuple[dict[str, Any], float | None]:
        from homog_core import DesignError
        from homog_core.io.reader import parse_profile
        from homog_core.io.reader.headings import POROSITY
        from homog_core.io.reader.table import read_file

        try:
            with open(path, "rb") as file:
                data, name = read_file(file)[0], Path(path).name
        except OSError as error:
            raise DesignError(f"{path[:300]} cannot be read: {error.strerror}.") from None
        # A table of porosity alone takes its other quantity from the flags, or else from the source.
        sizes = (
            {
                n: line
                for n, line in replace(self, phi=None, phi_gradient=None)._geometry({}).items()
                if n in ("a", "R")
            }
            if self._given("a", "R")
            else {}
        )
        if not sizes and self.source is not None and self.source != path:
            sizes = next(({n: design.profiles[n]} for n in ("a", "R") if n in design.profiles), {})
        decisions = self._given(*TABLE_FLAGS)
        if self.columns and "=" not in self.columns:
            decisions["columns"] = self.columns.split(",")  # headings for a table that has none
        try:
            with advising_flags():
                table = parse_profile(
                    data,
                    name,
                    cell_height=self.scales.cell_height or getattr(design.scales, "cell_height", None),
                    lattice=self.lattice or design.lattice,
                    **decisions,
                    **sizes,
                )
        except DesignError as error:
            if POROSITY.needs not in str(error):
                raise
            raise DesignError(f"{error} The flags are --a and --R, as in --a 1.", "a") from None
        say(" ".join(table.understood))
        return dict(table.medium.profiles), table.length_m

    def _with_geometry(self, design: "Design", held: dict[str, Any]) -> "Design":
        from homog_core import DesignError, Linear
        from homog_core.design.edits import with_profiles
        from homog_core.design.presets import DEFAULT
        from homog_core.errors import choice
        from homog_core.medium.lattices import LATTICES

        profiles, kind = self._geometry(held), self._given("lattice")
        if kind:
            choice("--lattice", self.lattice, LATTICES)
        if obstacles := self.shapes.obstacles():
            if "R" in profiles:
                raise DesignError(
                    "R is a circle's radius. Set your own obstacles by two of phi, scale and a."
                )
            kind = {"lattice": "rectangular", "obstacles": obstacles} | kind
            # The obstacles stand as they were given, in a square cell, unless told otherwise.
            for name in "a", "scale":
                if len(profiles) < 2:
                    profiles.setdefault(name, Linear(1))
        elif "scale" in profiles and not design.obstacles:
            raise DesignError(
                "--scale sizes obstacles of your own, such as --ellipse 0.3,0.1. Circles take --R."
            )
        return with_profiles(design, profiles or DEFAULT.profiles, **kind)

    def _geometry(self, held: dict[str, Any]) -> dict[str, Any]:
        """A flag replaces one number of `held`. Flags for two quantities replace the pair."""
        from homog_core import DesignError, Linear
        from homog_core.errors import number

        lines = {}
        for name in "phi", "R", "scale", "a":
            mid, gradient, old = getattr(self, name), getattr(self, f"{name}_gradient"), held.get(name)
            if mid is None and gradient is None:
                continue
            if isinstance(old, Linear):
                mid, gradient = (
                    old.mid if mid is None else mid,
                    old.gradient if gradient is None else gradient,
                )
            if mid is None:
                raise DesignError(f"--{name}-gradient needs --{name}, the value at x = ½.", name)
            lines[name] = Linear(number(f"--{name}", mid), number(f"--{name}-gradient", gradient or 0.0))
        if len(lines) == 1 and len(held | lines) == 3:
            raise DesignError(
                f"The source is set by {' and '.join(held)}, which fix {next(iter(lines))}. "
                f"Give --{' or --'.join(held)} too, to say which is kept."
            )
        return lines if len(lines) > 1 else held | lines


def assumptions(design: "Design") -> list[dict[str, Any]]:
    """The model's assumptions, if physical scales or ε give the design a cell size to judge."""
    return [*map(asdict, design.assumptions())]


def conditions(design: "Design") -> dict[str, Any]:
    """Pe, γ, the inlet and any ε, for printing. A perfect sink is "inf", as in a design file."""
    return design.conditions | ({"gamma": "inf"} if math.isinf(design.gamma) else {})


def is_design(source: str) -> bool:
    """Whether `source` is a link or a design file, and so not a profile."""
    if (
        "#d=" in source
        or source.lower().startswith(("http://", "https://"))
        or source.lower().endswith(".json")
    ):
        return True
    try:
        if not Path(source).is_file():  # A pipe can be read only once.
            return False
        with open(source, "rb") as file:
            start = file.read(2000).replace(b"\0", b"")
        return start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{") or b"homog-design" in start
    except OSError:
        return False
