"""How the reader asks: the error that only the user can settle, and the wording that its messages share."""

import re
from collections.abc import Collection, Iterable

from ...errors import DesignError

MAX_LISTED = 8


class Question(DesignError):
    """A table that can be read in more than one way.

    `quantity` is the keyword that settles it. `columns` and `rows` are those in doubt, for a preview to
    mark: columns by their index, and rows by their number.
    """

    def __init__(
        self, message: str, quantity: str | None = None, columns: Iterable[int] = (), rows: Iterable[int] = ()
    ) -> None:
        super().__init__(message, quantity)
        self.columns = tuple(columns)
        self.rows = tuple(rows)


def listed(items: Iterable[object]) -> str:
    """List the first few items, and count the rest."""
    texts = [str(item) for item in items]
    if len(texts) > MAX_LISTED:
        return f"{', '.join(texts[:MAX_LISTED])} and {len(texts) - MAX_LISTED:,} more"
    return ", ".join(texts)


def quoted(names: Iterable[str]) -> str:
    """List the first few names in quotation marks."""
    return listed(f'"{name[:60]}"' for name in names)


def counted(count: int, noun: str) -> str:
    """Write "1 row" or "2 rows"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def matching(wanted: object, names: Collection[str]) -> list[str]:
    """The names that `wanted` fits best: exactly, in any case, without their units, as a word or a part."""
    text = str(wanted).strip().casefold()
    fits = (
        [name for name in names if name == wanted],
        [name for name in names if name.casefold() == text],
        [name for name in names if text and re.split(r" ?[(\[]", name)[0].casefold() == text],
        [name for name in names if text and text in re.split(r"[\W_]+", name.casefold())],
        [name for name in names if text and text in name.casefold()],
    )
    return next(filter(None, fits), [])


def pick(keyword: str, wanted: object, names: Collection[str]) -> str:
    """The one name that `wanted` fits, which was given as `keyword`."""
    found = matching(wanted, names)
    if len(found) != 1:
        raise DesignError(
            f'{keyword} is "{str(wanted)[:60]}", and must be one of {quoted(found or names)}.', keyword
        )
    return found[0]
