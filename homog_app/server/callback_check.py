"""Refuse a malformed request for a callback with status 400. Dash trusts its shape, and would give 500."""

from typing import Any

import flask
from dash import Dash

MALFORMED = "This is not a request that the dashboard's pages send. Reload the page."


def check_callbacks(app: Dash) -> None:
    """Hold each request for a callback to what the application has declared of that callback."""
    path = f"{app.config.routes_pathname_prefix}_dash-update-component"

    @app.server.before_request
    def check() -> None:
        if (flask.request.method, flask.request.path) != ("POST", path):
            return
        try:
            well_formed = _is_well_formed(flask.request.get_json(), app.callback_map)
        except RecursionError:
            well_formed = False
        if not well_formed:
            flask.abort(400, MALFORMED)


def _is_well_formed(body: Any, callbacks: dict[str, Any]) -> bool:
    """Say whether a parsed request names one of the server's callbacks, and gives what that one takes."""
    if not isinstance(body, dict) or not isinstance(body.get("output"), str):
        return False
    declared = callbacks.get(body["output"], {})
    if "callback" not in declared:
        return False
    if any(body.get(key) is not None for key in ("streamDownlink", "streamCancel")):  # No page streams.
        return False
    changed = body.get("changedPropIds", [])
    if not isinstance(changed, list) or not all(isinstance(name, str) for name in changed):
        return False
    if _names([body.get("outputs")]) != [body["output"]]:
        return False
    if any(_names(body.get(part, [])) != _names(declared[part]) for part in ("inputs", "state")):
        return False
    if declared.get("background"):  # Its polls carry no value, and Dash itself answers a bad one.
        return True
    given = body["inputs"][0]
    if given["property"] == "pathname":
        return isinstance(given.get("value"), str)
    return isinstance(given.get("value"), dict)


def _names(properties: Any) -> list[str] | None:
    """Return each property in a list as "id.property", or None if it is no list of properties."""
    if not isinstance(properties, list) or not all(isinstance(each, dict) for each in properties):
        return None
    return [f"{each.get('id')}.{each.get('property')}" for each in properties]
