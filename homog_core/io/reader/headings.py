"""What a column's heading means: "Porosity (%)" is φ, in per cent."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

QUANTITIES = ("phi", "R", "a")
NAMES = {
    "x": "x position pos distance dist depth location xcoord xpos posicion posizione tiefe profondeur",
    "phi": "phi varphi φ ø porosity por poro void voidage porositat porositaet porosite porosidad porosita "
    "porosidade porositeit пористость 孔隙率 空隙率",
    "R": "r radius radii rayon radio raggio raio straal радиус 半径",
    "a": "a spacing aspect pitch abstand espacement espaciado",
    "solid": "solid solids solidity",
    "diameter": "diameter diam durchmesser diametre diametro",
    "from": "from start",
    "to": "to end",
    "thickness": "thickness",
}
# These count only when no column has a plainer name.
VAGUE_NAMES = {"x": "z y length arc coordinate coord", "phi": "ε eps epsilon", "R": "rad", "a": "ar"}
ROLES = {name: role for table in (NAMES, VAGUE_NAMES) for role in table for name in table[role].split()}
VAGUE = {name for names in VAGUE_NAMES.values() for name in names.split()}
FILLER = re.compile(
    r"the|of|along|from|inlet|filter|axial|local|cell|obstacles?|pillar|post|fib(er|re)|grain|particle|cylinder"
    r"|layer|lattice|ratio|fraction|frac|volume|values?|normali[sz]ed|norm|(non|dimension)(dimensional|less)?"
    r"|dimensional|relative|scaled|streamwise|horizontal|longitudinal|comp\d|p|heights?"
)
NO_UNIT = re.compile(r"|1|-+|–|—|−|0\s*(-|–|to|\.+)\s*1|none|unitless|nd|[lh]|(\w+) ?/ ?([lh]|\2)")
PERCENT = re.compile(r"(vol\.?[ -]?)?(%|percent(age)?|per cent|pct)( ?(vol|v/v))?")
LENGTH = re.compile(r"[nμumcdk]?m|microns?|(nano|micro|milli|centi)?met(er|re)s?|in|inch(es)?|ft|feet")
BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


class Heading(NamedTuple):
    role: str
    unit: str  # "", "%", or whatever else was written
    doubt: int  # of two columns with one role, the less doubtful is read


def read_heading(cell: object) -> Heading | None:
    return _read(cell) if isinstance(cell, str) and len(cell) <= 80 else None


def roles(cells: Sequence[object]) -> set[str]:
    return {heading.role for cell in cells if (heading := read_heading(cell))}


def is_complete(found: set[str]) -> bool:
    quantities = {{"solid": "phi", "diameter": "R"}.get(role, role) for role in found} & set(QUANTITIES)
    return len(quantities) >= 2 and bool(found & {"x", "thickness"} or found >= {"from", "to"})


def read_unit(text: str) -> str:
    unit = unicodedata.normalize("NFKC", text).strip().strip("()[]{}").strip().lower().removeprefix("in ")
    if PERCENT.fullmatch(unit):
        return "%"
    return "" if NO_UNIT.fullmatch(unit) or all(map(FILLER.fullmatch, unit.split())) else unit


def is_unit(text: str) -> bool:
    return (unit := read_unit(text)) in ("", "%") or bool(LENGTH.fullmatch(unit))


@functools.lru_cache(maxsize=1024)
def _read(cell: str) -> Heading | None:
    text = "".join(
        c for c in unicodedata.normalize("NFKD", cell) if unicodedata.category(c) not in ("Mn", "Cf")
    )
    # COMSOL appends "@ t=0", and MATLAB drops the space from "Aspect ratio".
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text.partition("@")[0]).replace("\\mu ", "μ")
    text = re.sub(r"[$\\*'\"]", "", text).strip()
    text = re.sub(r"(?i)^cell[ _](length|width)", "spacing", re.sub(r"^% ?(.+)", r"\1 %", text))
    notes = [note.strip().lower() for note in BRACKETS.findall(text)]
    words = re.findall(r"%|[^\s_,/:.=%-]+", BRACKETS.sub(" ", text).lower())
    units = [unit for note in notes if note not in ROLES and (unit := read_unit(note))]
    if len(words) > 1 and is_unit(words[-1]) and not words[-1].isdigit():
        units.insert(0, read_unit(words.pop()))
        words = words[:-1] if words[-1] == "in" else words
    names = [word for word in words if word in ROLES and not (word == "from" and "inlet" in words)]
    if any(word not in ROLES and not FILLER.fullmatch(word) for word in words):
        symbols = [note for note in notes if note in ROLES]
        return Heading(ROLES[symbols[0]], next(filter(None, units), ""), 2) if symbols else None
    found = {ROLES[name] for name in names if name not in VAGUE} or {ROLES[name] for name in names}
    if found in ({"x", "from"}, {"x", "to"}):
        found.remove("x")
    if len(found) != 1 or ("r" in names and "l" in text.lower().split("/")[1:]):
        return None
    # "A" may be an area and "r" a coordinate, if "a" or "R" is there too.
    doubt = 2 if VAGUE.issuperset(names) else int(bool(re.match(r"[Ar]\b", text)))
    return Heading(found.pop(), next(filter(None, units), ""), doubt)
