"""`homog sweep`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.design import DesignFlags
from .shared.loading import RunFlags
from .shared.numbers import count_flag
from .shared.output import progress_bar, say
from .shared.real import RealFlags, describes_real_filter, refuse_lattice_flags

if TYPE_CHECKING:
    from homog_core.types import Array

FORMS = "NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log or NAME=1,2,5"


def command(
    flags: DesignFlags,
    real: RealFlags,
    run: RunFlags,
    vary: Annotated[
        list[str],
        typer.Option(metavar="NAME=VALUES", help=f"{FORMS}. NAME is a flag such as phi, a-gradient or Pe."),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The CSV file to write. Otherwise it is printed.")
    ] = None,
    workers: Annotated[int | None, count_flag("--workers", "Otherwise one a core, or the cluster's.")] = None,
) -> None:
    """Solve every combination of some numbers of a design, and write CSV.

    A real filter's numbers are its maker's, with their units, and are written in SI.
    After an interrupt, the same command goes on from where it stopped.

    \b
    Examples:
      homog sweep --vary phi=0.6:0.9:31 --vary phi-gradient=-0.3:0.3:61 -o sweep.csv
      homog sweep design.json --vary Pe=0.1:100:50:log --vary gamma=1,10
      homog sweep --example mask --vary fibre-diameter=1um:10um:10:log --vary velocity=5,10,20cm/s
    """
    import numpy as np

    from homog_core import DesignError
    from homog_core.io.sweep_csv import SweepFile

    names = [_name(text).removesuffix("_gradient") for text in vary]
    if run != RunFlags() or describes_real_filter(real, flags, names):
        design, arguments = run.beside(real)
        refuse_lattice_flags(flags)
        axes = dict(_axis(text, design.kind.parameters) for text in vary)
    else:
        design, arguments = flags.design(), None
        axes = dict(_axis(text, {}) for text in vary)
    if len(axes) < len(vary):
        raise DesignError("--vary names one quantity twice.")
    table = SweepFile(design, dict(zip(axes, np.ix_(*axes.values()), strict=True)), arguments)
    if output is None:
        sys.stdout.writelines(table.text(workers=workers))
        return
    try:
        with progress_bar("Designs") as progress:
            kept = table.write(output, workers=workers, progress=progress)
    except KeyboardInterrupt:
        say("Stopped. Run the same command to go on from here.")
        raise typer.Exit(130) from None
    earlier = f", {kept:,} of them from an earlier run" if kept else ""
    say(f"Wrote {table.size:,} designs to {output}{earlier}.")


def _name(text: str) -> str:
    name = text.partition("=")[0].strip().replace("-", "_")
    return {"pe": "Pe", "r": "R", "r_gradient": "R_gradient"}.get(name, name)


def _axis(text: str, parameters: Any) -> "tuple[str, Array]":
    """The name and the values of one --vary. The values of any of `parameters` have its units."""
    import numpy as np

    from homog_core import DesignError
    from homog_core.design.typed_limits import share_unit
    from homog_core.errors import number_array
    from homog_core.physical.units import parse_list, parse_number, parse_quantity
    from homog_core.studies.lattice_grid import MAX_DESIGNS

    name, values = _name(text), text.partition("=")[2].strip()
    quantity = getattr(parameters.get(name.removesuffix("_gradient")), "quantity", None)

    def read(one: str) -> float:
        return parse_quantity(one, quantity) if quantity else parse_number(one)

    try:
        if ":" not in values:
            listed = parse_list(values, quantity)
            if not listed.values or (quantity and not listed.has_unit):
                return name, np.array([read(values)])
            return name, number_array(name, listed.values)
        first, last, count, *scale = values.split(":")
        ends, size = [read(each) for each in share_unit(first, last)], int(count)
        space = {"": np.linspace, "log": np.geomspace}[":".join(scale)]
    except (ValueError, KeyError) as error:
        cause = f" {error}" if isinstance(error, DesignError) else ""
        raise DesignError(f'--vary takes {FORMS}, with finite numbers, not "{text[:80]}".{cause}') from None
    if not 1 <= size <= MAX_DESIGNS:
        raise DesignError(f"--vary {name} has {size:,} values, and must have from 1 to {MAX_DESIGNS:,}.")
    if np.abs(number_array(name, ends)).max() > 1e300 or (scale and min(ends) <= 0):
        raise DesignError(f"--vary {name} needs both ends below 1e300, and above 0 on a log scale.")
    return name, space(*ends, size)  # type: ignore[operator]
