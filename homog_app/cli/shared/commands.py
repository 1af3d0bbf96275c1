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
    """A parameter whose type is a dataclass, or has `flags`, is a group. A `DesignError` exits with 2."""
    parameters = flags_of(function)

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


def flag(name: str, annotation: Any) -> inspect.Parameter:
    """An optional flag, for a group whose `flags` are not known until the core is imported."""
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def flags_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The flags of a command or of a group. Two groups that have a flag of one name share the first's."""
    found: dict[str, inspect.Parameter] = {}
    for parameter in _parameters(function):
        for each in flags_of(parameter.annotation) if _is_group(parameter) else [parameter]:
            found.setdefault(each.name, each)
    return list(found.values())


def _parameters(function: Any) -> list[inspect.Parameter]:
    if hasattr(function, "flags"):
        return function.flags()
    return list(inspect.signature(function).parameters.values())


def _is_group(parameter: inspect.Parameter) -> bool:
    return is_dataclass(parameter.annotation) or hasattr(parameter.annotation, "flags")


def _call(function: Callable[..., Any], given: dict[str, Any]) -> Any:
    arguments = {}
    for each in _parameters(function):
        arguments[each.name] = _call(each.annotation, given) if _is_group(each) else given[each.name]
    return function(**arguments)


def use_utf8() -> None:
    """Windows writes to pipes and files in a code page that has no φ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
