"""The three requests of the drag loop, and their answers as JSON."""

import gzip
import json
from collections.abc import Callable
from typing import Any, NamedTuple

import orjson
from dash.development.base_component import Component
from plotly.utils import PlotlyJSONEncoder

from homog_core.tables.on_demand import cached_only

from ..framework.replies import Message, explain, export, settle
from ..framework.tracks import ALLOWANCE, track
from .jobs import with_jobs


class Exchange(NamedTuple):
    """The browser asks by setting the store `request`."""

    request: str
    answer: Callable[[Message, Any], Message]


EXCHANGES = {
    "reply": Exchange("request", with_jobs(settle)),
    "track": Exchange("track-request", with_jobs(track)),
    "export": Exchange("export-request", with_jobs(export)),
}
"""By the store that holds the answer."""


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if isinstance(value, Component) else value.tolist()


def answer(store: str, request: Message, tickets: Any) -> orjson.Fragment:
    """Encoded already, because Dash's encoder walks a reply in Python, which costs more than the solve."""
    reply = EXCHANGES[store].answer(request, tickets)
    try:
        return orjson.Fragment(
            orjson.dumps(reply, _plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)
        )
    except orjson.JSONEncodeError:  # As for a lone surrogate, or a huge integer, in a user's input.
        return orjson.Fragment(json.dumps(reply, cls=PlotlyJSONEncoder))


def response(store: str, data: object) -> bytes:
    """The body of Dash's response to a callback that fills this store."""
    return orjson.dumps({"multi": True, "response": {store: {"data": data}}})


def failure(serial: object, text: str) -> Message:
    """What stands in for a reply or a track. The page shows the text, and keeps its design."""
    return {"serial": serial, "error": {"text": text}, "notices": [], "steps": [], "values": {}}


def respond(store: str, allowance: float, compress: bool, body: bytes) -> bytes:
    """Answer a callback's request as Dash would, but without Flask and Dash, which cost a fifth of a drag."""
    call = json.loads(body)
    request = call["inputs"][0]["value"]
    ALLOWANCE.set(allowance)
    try:
        with cached_only():
            found = response(store, answer(store, request, call["state"][0].get("value")))
    except Exception as error:
        found = response(store, failure(request["serial"], explain(error)))
    return gzip.compress(found, 1) if compress else found
