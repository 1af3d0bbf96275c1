"""What views use of Dash: components, which are only descriptions for its renderer, and callbacks.

Dash itself would bring Flask and a second of imports.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

CALLBACKS: dict[str, Callable[..., Any]] = {}
"""The callbacks that pages declare for themselves, by their output, such as "cell-fields-reply.data"."""


class Component:
    """A component of any type. Its properties are its attributes."""

    namespace = ""

    def __init__(self, children: Any = None, **properties: Any) -> None:
        vars(self).update(properties, children=children)

    def to_plotly_json(self) -> dict[str, Any]:
        """Return it in the form that Dash's renderer reads."""
        return {"props": vars(self), "type": type(self).__name__, "namespace": self.namespace}


class _Library:
    def __init__(self, namespace: str) -> None:
        self._namespace = namespace

    def __getattr__(self, name: str) -> type:
        return _component_type(self._namespace, name)


@cache
def _component_type(namespace: str, name: str) -> type:
    return type(name, (Component,), {"namespace": namespace})


def _dependency(id: str, property: str) -> str:
    return f"{id}.{property}"


def _callback(output: str, *inputs: str, **options: object) -> Callable[[Any], Any]:
    return lambda function: CALLBACKS.setdefault(output, function)


def _clientside_callback(*arguments: object, **options: object) -> None:
    """Do nothing, since the site's scripts already hold every such callback."""


def install() -> None:
    """Give these names to the placeholder that `absent.install` has put in Dash's place."""
    vars(import_module("dash")).update(
        html=_Library("dash_html_components"),
        dcc=_Library("dash_core_components"),
        Input=_dependency,
        Output=_dependency,
        State=_dependency,
        callback=_callback,
        clientside_callback=_clientside_callback,
    )
