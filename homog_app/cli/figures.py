"""`homog figures`."""

from pathlib import Path
from typing import Annotated

import typer

from .shared.output import Output

KINDS = "svg", "png", "pdf"


def command(
    output: Output,
    folder: Annotated[
        Path, typer.Argument(help="Where to write. Files of the same name are replaced.")
    ] = Path("figures"),
    numbers: Annotated[
        list[int] | None,
        typer.Option("--figure", metavar="4..10", help="Only this figure. Repeat it for several."),
    ] = None,
    kinds: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="svg|png|pdf", help="Repeat it for several.  [default: svg]"),
    ] = None,
) -> None:
    """Write the paper's figures 4 to 10, and their data.

    Each figure is computed afresh and written as one image, with a CSV file for each of its panels.

    \b
    Examples:
      homog figures
      homog figures slides --figure 5 --figure 8 --format png
      homog figures --format svg --format pdf --json
    """
    from homog_core.errors import DesignError, choice

    from ..pages.learn.paper import FIGURES

    kinds = list(dict.fromkeys(kind.lower() for kind in kinds or ["svg"]))
    for kind in kinds:
        choice("--format", kind, KINDS)
    for number in numbers or ():
        if number not in FIGURES:
            raise DesignError(f"--figure is {number}, and must be from {min(FIGURES)} to {max(FIGURES)}.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        rows = [row for number in dict.fromkeys(numbers or FIGURES) for row in _write(folder, number, kinds)]
    except OSError as error:
        cause = "it is a file, not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise DesignError(f"{error.filename or folder} cannot be written: {cause}.") from None
    output.rows(rows, labels={"figure": "Figure", "file": "File", "holds": "Holds"})


def _write(folder: Path, number: int, kinds: list[str]) -> list[dict[str, object]]:
    from ..figures.tables import figure_csv
    from ..pages.learn.paper import paper_figure
    from ..pages.learn.paper.printing import drawn, image

    panels = paper_figure(number)
    figure = drawn(panels)
    files = [(f"figure-{number}.{kind}", "Every panel", image(figure, kind)) for kind in kinds]
    # The byte-order mark makes Excel read φ and ² as such.
    files += [
        (f"figure-{number}{letter}.csv", panel.title, figure_csv(panel.figure).encode("utf-8-sig"))
        for letter, panel in panels.items()
    ]
    for name, _, contents in files:
        (folder / name).write_bytes(contents)
    return [{"figure": number, "file": str(folder / name), "holds": holds} for name, holds, _ in files]
