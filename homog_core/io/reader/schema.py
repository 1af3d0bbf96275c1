"""What the one table reader needs to know of a kind of table: a profile, a feed or a measured curve."""

from collections.abc import Callable, Sequence
from typing import NamedTuple


class Heading(NamedTuple):
    """What a column's heading means."""

    role: str
    unit: str  # "", "%", or whatever else was written
    doubt: int  # of two columns with one role, the less doubtful is read


class Schema(NamedTuple):
    """The headings and units of one kind of table."""

    read_heading: Callable[[object], Heading | None]
    read_unit: Callable[[str], str]
    is_unit: Callable[[str], bool]
    is_units_row: Callable[[Sequence[str]], bool]
    score: Callable[[Sequence[object]], int]  # how like the headings a row is; 0 if it cannot be them
    best_score: int
    min_numbers: int  # in a row of data
    join_words: Callable[[list[str]], list[str]]  # into headings, where spaces separate the columns too
    needs: str  # a sentence that says which columns to give
    any_headings: bool = False  # whether a column may have a name that the reader does not know

    def roles(self, cells: Sequence[object]) -> set[str]:
        """The roles of those `cells` that are known headings."""
        return {heading.role for heading in map(self.read_heading, cells) if heading} - {"other"}
