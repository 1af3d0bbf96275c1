"""How large a table may be."""

from ...errors import DesignError

MAX_BYTES = 32_000_000
MAX_UNPACKED_BYTES = 100_000_000
# Of a workbook with its empty cells, which are dropped as it is unpacked.
MAX_FORMATTED_BYTES = 500_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 4_000_000
MAX_TITLE_ROWS = 200
MAX_ZIP_PARTS = 1000
# Some programs follow each row with an empty one.
MAX_LINES = 2 * (MAX_ROWS + MAX_TITLE_ROWS)


def check_size(count: int, most: int, things: str) -> None:
    """Refuse a `count` of `things` past `most`."""
    if count > most:
        raise DesignError(f"The table is too large: it has more than {most:,} {things}, which is the limit.")
