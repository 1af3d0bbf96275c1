"""The flags that say how a table is read, and the reader's advice in their words."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

Columns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="TEXT",
        help='Which column of the table is which, by heading or number, as in "phi=Voids,unused=3".',
    ),
]
HeadingRow = Annotated[
    str | None,
    typer.Option(
        "--heading-row", metavar="ROW", help="The table's row of headings: its number, or words in it."
    ),
]
SkipRows = Annotated[
    str | None,
    typer.Option("--skip-rows", metavar="ROWS", help="The table's rows to leave out, such as 4,7."),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The workbook's sheet, if several hold a table.")
]
TABLE_FLAGS = {"columns": Columns, "heading_row": HeadingRow, "skip_rows": SkipRows, "sheet": Sheet}
# In columns="feed=2", the second is a role and no keyword.
KEYWORD = re.compile(
    rf'(?<!")\b({"|".join(TABLE_FLAGS)}|curve|time_unit|date_order|scale|start|baseline|feed|solute|unit|(?:in|ef)fluent)='
)


@contextmanager
def advising_flags(prefix: str = "") -> Iterator[None]:
    """Turn the keywords in a reader's refusal into flags, so that time_unit="min" reads --time-unit "min"."""
    from homog_core import DesignError

    try:
        yield
    except DesignError as error:
        message = KEYWORD.sub(lambda found: f"--{prefix}{found[1].replace('_', '-')} ", str(error))
        raise DesignError(message, error.quantity) from None
