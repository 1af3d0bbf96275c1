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
    parameters = _flags(function)

    @functools.wraps(function)
    def run(**given: Any) -> None:
        from homog_core import DesignError

        try:
            _call(function, given)
        except DesignError as error:
            say(str(error))
            raise typer.Exit(2) from None

    run.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    )
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _is_group(parameter: inspect.Parameter) -> bool:
    return is_dataclass(parameter.annotation)


def _flags(function: Callable[..., Any]) -> list[inspect.Parameter]:
    parameters = inspect.signature(function).parameters.values()
    return [flag for p in parameters for flag in (_flags(p.annotation) if _is_group(p) else [p])]


def _call(function: Callable[..., Any], given: dict[str, Any]) -> Any:
    parameters = inspect.signature(function).parameters.values()
    return function(
        **{p.name: _call(p.annotation, given) if _is_group(p) else given[p.name] for p in parameters}
    )


def use_utf8() -> None:
    """Windows writes to pipes and files in a code page that has no φ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
