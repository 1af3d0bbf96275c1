"""What a file of exercises holds. Each part remembers its line, so that a mistake can be placed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from homog_core.errors import DesignError


class Line(NamedTuple):
    """Text from a file, and the number of the line on which it starts."""

    number: int
    text: str


class LineError(DesignError):
    """A mistake in a file of exercises, whose message starts with its line."""

    def __init__(self, number: int, message: str) -> None:
        super().__init__(f"Line {number}: {message}")


@contextmanager
def at_line(number: int, fields: Mapping[str, Line] | None = None) -> Iterator[None]:
    """Place any `DesignError` on this line, or on that of the one of `fields` that the error names."""
    try:
        yield
    except LineError:
        raise
    except DesignError as error:
        if fields and error.quantity and error.quantity in fields:
            number = fields[error.quantity].number
        raise LineError(number, str(error)) from None


class Case(NamedTuple):
    """A design of an exercise. `base` is "lattice", a maker's name, or "example" and an example's key."""

    base: Line
    fields: Mapping[str, Line]


@dataclass(frozen=True, eq=False)
class Exercise:
    """A question, before its numbers are drawn. Any of its text may hold placeholders, such as {{t}}."""

    key: str
    title: str
    question: Line
    solution: Line
    # By name, the values that each varying number may take, as text.
    variables: Mapping[str, tuple[str, ...]]
    # By name. "design" is always there, and "pin" is pinned beside it when the filter is opened.
    cases: Mapping[str, Case]
    # The arguments of `solve_loading`.
    run: Mapping[str, Line]
    # A result's name or the ratio of two, and then perhaps "in" and a unit.
    answer: Line
    tolerance: Line
    has_link: bool


class Sheet(NamedTuple):
    """A file of exercises: its title, the text under that, and each exercise by its key."""

    title: str
    introduction: str
    exercises: Mapping[str, Exercise]
