"""From a plain function to a subcommand."""

import functools
import inspect
import io
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

import typer

from .output import say


def as_command(function: Callable[..., None]) -> Callable[..., None]:
    """A parameter whose type is a dataclass becomes one flag a field. A `DesignError` exits with 2."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(function)
    def run(**given: Any) -> None:
        from homog_core import DesignError

        try:
            for name, group in groups.items():
                given[name] = group(**{key: given.pop(key) for key in inspect.signature(group).parameters})
            function(**given)
        except DesignError as error:
            say(str(error))
            raise typer.Exit(2) from None

    run.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    )
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def use_utf8() -> None:
    """Windows writes to pipes and files in a code page that has no φ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
