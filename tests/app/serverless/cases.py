"""The requests that the site must answer as the server does, and how their replies are compared."""

import json
import math
import re

import orjson

from homog_app.framework.actions import PREPARED
from homog_app.pages.learn.page import TOPICS
from homog_app.server.loop import answer
from homog_app.serverless.worker import arrival
from homog_core.design.real import examples
from homog_core.medium.lattices import LATTICES
from homog_core.tables.store import FAST_FLOW_LATTICES

TOLERANCE = 1e-9
# A bed of porous grains is drawn at the solver's own time steps. Their lengths follow an estimate of the
# error, which magnifies rounding: a change of one bit in the input moves the server's own curves by 1e-7.
# Its films are also rounded to five decimals. Its single numbers, such as its life, keep TOLERANCE.
GRAIN_CURVES = re.compile(r"^/\w+ (tce|competing)/(?!frame/[^/]+/0$)")
GRAIN_TOLERANCE = 3e-5
# On /lifetime a chip clogs, which needs SciPy.
NEED_SCIPY = {"/lifetime chip"}


def request(page, *actions, **options):
    first = arrival(page, options)
    return first | {"actions": first["actions"] + [{"type": type, "value": value} for type, value in actions]}


def cases():
    """Return each request by a name that begins with its page."""
    found = {page: request(page) for page in ("/", "/cell", "/optimise", "/real")}
    found["/lifetime breakthrough"] = request("/lifetime", model="breakthrough")
    for design in (design for group in PREPARED.values() for design in group):
        found[f"/ {design.name}"] = request("/", ("preset", design.name))
    for lattice in LATTICES:
        found[f"/ {lattice}"] = request("/", ("lattice", lattice), ("pin", None), ("reverse", None))
        found[f"/cell {lattice}"] = request("/cell", **{"cell-lattice": lattice})
    for lattice in FAST_FLOW_LATTICES:
        found[f"/ {lattice}, fast"] = request("/", ("lattice", lattice), ("flow-model", "fast"))
    found["/ in units"] = request("/", ("units", "physical"), ("scale", {"id": "velocity", "to": "3 ft/h"}))
    found["/ with another pair"] = request("/", ("pair", "R,a"))
    found["/ under load"] = request("/", ("compression", "soft"))
    found["/ between plates"] = request("/", ("depth", "0.5"))
    for topic in TOPICS:
        found[f"/learn {topic}"] = request("/learn", topic=topic)
    for key in "mask", "sand":
        found[f"/optimise {key}"] = request("/optimise", ("real-example", key))
    for key in examples():
        found[f"/real {key}"] = request("/real", example=key)
        found[f"/lifetime {key}"] = request("/lifetime", ("real-example", key))
    return {name: each for name, each in found.items() if name not in NEED_SCIPY}


def served(message, store="reply"):
    return json.loads(orjson.dumps(answer(store, message, None)))


def largest(value):
    """Return the largest magnitude in a list of numbers, or in a list of such lists."""
    if isinstance(value, list):
        return max(map(largest, value), default=0.0)
    return abs(value) if isinstance(value, float) else 0.0


def differences(ours, theirs, place="", scale=0.0):
    """Yield each place where two replies differ. A number in a list is held to the list's largest."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in sorted(ours.keys() | theirs.keys()):
            yield from differences(ours.get(key), theirs.get(key), f"{place}/{key}")
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        scale = scale or largest(theirs)
        for index, pair in enumerate(zip(ours, theirs, strict=True)):
            yield from differences(*pair, f"{place}/{index}", scale)
    elif isinstance(ours, int | float) and isinstance(theirs, int | float):
        tolerance = GRAIN_TOLERANCE if GRAIN_CURVES.search(place) else TOLERANCE
        if not math.isclose(ours, theirs, rel_tol=tolerance, abs_tol=tolerance * scale):
            yield f"{place}: {ours!r} is not {theirs!r}"
    elif place.endswith("/film/0") and isinstance(ours, str):  # It is JSON, held as text.
        yield from differences(json.loads(ours), json.loads(theirs), f"{place}/json")
    elif ours != theirs:
        yield f"{place}: {str(ours)[:200]} is not {str(theirs)[:200]}"
