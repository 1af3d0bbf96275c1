"""Numeric flags, which are read as the pages read their boxes."""

from typing import Any

import typer


def number_flag(flag: str, help: str, *aliases: str) -> Any:
    """The option for a `float` parameter, as in `Annotated[float, number_flag("--Pe", "…")]`."""
    return typer.Option(flag, *aliases, help=help, metavar="NUMBER", parser=read_number)


def count_flag(
    flag: str, help: str, *aliases: str, metavar: str = "INTEGER", within: tuple[int, int] | None = None
) -> Any:
    """The option for an `int` parameter. `within` gives the least and the most."""

    def read(text: str | int) -> int:
        count = read_count(text)
        if within and not within[0] <= count <= within[1]:
            raise typer.BadParameter(f"{count} is not in the range from {within[0]} to {within[1]}.")
        return count

    return typer.Option(flag, *aliases, help=help, metavar=metavar, parser=read)


def read_number(text: str | float) -> float:
    """A flag's number. Infinity and NaN pass, so that the solver says whether it takes them."""
    from homog_core import DesignError
    from homog_core.physical.units import parse_number

    if not isinstance(text, str) or text.strip().lower().lstrip("+-") in ("inf", "infinity", "nan"):
        return float(text)
    try:
        return parse_number(text)
    except DesignError as error:
        raise typer.BadParameter(str(error)) from None


def read_count(text: str | int) -> int:
    """A flag's whole number."""
    if isinstance(text, int) or (text.isdecimal() and len(text) < 100):
        return int(text)
    if text[-4:-3] in (".", ",") and text[-3:].isdigit():
        raise typer.BadParameter(f'"{text[:40]}" is ambiguous. Write a whole number with digits alone.')
    if not (value := read_number(text)).is_integer():
        raise typer.BadParameter(f"{value:g} is not a whole number.")
    return int(value)
