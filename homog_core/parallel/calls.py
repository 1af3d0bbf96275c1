"""A call and its outcome as text, so that another process can make it."""

import traceback
from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..errors import DesignError
from .plain import decode, encode


def name_of(function: Callable[..., Any]) -> str:
    """The `module:function` by which another process can import the function."""
    if function.__module__ == "__main__" or not function.__qualname__.isidentifier():
        raise TypeError(f"{function.__qualname__} must be at the top level of a module that can be imported.")
    return f"{function.__module__}:{function.__qualname__}"


def named(name: str) -> Callable[..., Any]:
    """The function that `name_of` gave this name."""
    module, _, function = name.partition(":")
    found = getattr(import_module(module), function)
    if name_of(found) != name:  # A module's imports are not its own to offer.
        raise LookupError(name)
    return found


def answer(name: str, item: str) -> str:
    """Call the named function on an encoded item, and encode its result or its error."""
    try:
        return encode({"value": named(name)(decode(item))})
    except DesignError as error:
        return encode({"refused": [str(error), error.quantity]})
    except Exception:
        return encode({"failed": traceback.format_exc()})


def value_of(reply: str | bytes) -> Any:
    """The result in a reply from `answer`. An error in it is raised here."""
    outcome = decode(reply)
    if "refused" in outcome:
        raise DesignError(*outcome["refused"])
    if "failed" in outcome:
        raise RuntimeError(f"A worker process failed.\n{outcome['failed']}")
    return outcome["value"]
