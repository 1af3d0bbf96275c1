"""How large a profile file may be."""

from ...errors import DesignError

MAX_BYTES = 32_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 4_000_000
MAX_TITLE_ROWS = 200
MAX_ZIP_PARTS = 1000
# Some programs follow each row with an empty one.
MAX_LINES = 2 * (MAX_ROWS + MAX_TITLE_ROWS)


def check_size(count: int, most: int, things: str) -> None:
    if count > most:
        raise DesignError(
            f"The profile is too large: it has more than {most:,} {things}, which is the limit."
        )
