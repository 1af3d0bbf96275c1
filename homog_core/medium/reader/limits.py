"""How large a profile file may be."""

from ...errors import DesignError

MOST_BYTES = 32_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 200
MOST_CELLS = 4_000_000
MOST_TITLE_ROWS = 200
MOST_ZIP_PARTS = 1000
# Some programs follow each row with an empty one.
MOST_LINES = 2 * (MOST_ROWS + MOST_TITLE_ROWS)


def check_size(count: int, most: int, things: str) -> None:
    if count > most:
        raise DesignError(
            f"The profile is too large: it has more than {most:,} {things}, which is the limit."
        )
