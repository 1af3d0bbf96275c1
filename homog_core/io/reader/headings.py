"""What a column's heading means: "Porosity (%)" is φ, in per cent."""

import functools
import re
import unicodedata
from collections.abc import Sequence

from .schema import Heading, Schema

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
IMAGE_UNIT = re.compile(r"voxels?|vox|vx|pixels?|pix|px|slices?")
SLICE = re.compile(r"slices?|schicht|image|frame|voxels?|pixels?")
# Image analysis adds these. A heading with one counts only when no column has a plainer name.
IMAGE_WORDS = re.compile(
    r"mean|average|avg|total|tot|overall|open|connected|effective|areal?|planar|2d|3d|per|number|num|no|nr"
    r"|index|idx|id|#|pores?|profile"
)
BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def read_heading(cell: object) -> Heading | None:
    """What a cell means as a profile's heading, if anything."""
    return _read(cell) if isinstance(cell, str) and len(cell) <= 80 else None


def roles(cells: Sequence[object]) -> set[str]:
    """The roles of those `cells` that are known headings."""
    return {heading.role for cell in cells if (heading := read_heading(cell))}


def is_complete(found: set[str]) -> bool:
    """Whether these roles make a profile: a place, and two of φ, R and a."""
    quantities = {{"solid": "phi", "diameter": "R"}.get(role, role) for role in found} & set(QUANTITIES)
    return len(quantities) >= 2 and _has_place(found)


def gives_porosity(found: set[str]) -> bool:
    """Whether these roles give a place and φ, as image analysis does."""
    return bool(found & {"phi", "solid"}) and _has_place(found)


def _has_place(found: set[str]) -> bool:
    return bool(found & {"x", "thickness"} or found >= {"from", "to"})


def read_unit(text: str) -> str:
    """A unit in lower case without its brackets, or "" for a mark that there is none."""
    unit = unicodedata.normalize("NFKC", text).strip().strip("()[]{}").strip().lower().removeprefix("in ")
    if PERCENT.fullmatch(unit):
        return "%"
    return "" if NO_UNIT.fullmatch(unit) or all(map(FILLER.fullmatch, unit.split())) else unit


def is_unit(text: str) -> bool:
    """Whether `text` is a unit that a profile may have."""
    return (unit := read_unit(text)) in ("", "%") or bool(
        LENGTH.fullmatch(unit) or IMAGE_UNIT.fullmatch(unit)
    )


@functools.lru_cache(maxsize=1024)
def _read(cell: str) -> Heading | None:
    text = "".join(
        c for c in unicodedata.normalize("NFKD", cell) if unicodedata.category(c) not in ("Mn", "Cf")
    )
    # COMSOL appends "@ t=0", and MATLAB drops the space from "Aspect ratio".
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text.partition("@")[0]).replace("\\mu ", "μ")
    text = re.sub(r"[$\\*'\"]", "", text).strip()
    text = re.sub(r"(?i)^cell[ _](length|width)", "spacing", re.sub(r"^% ?(.+)", r"\1 %", text))
    text = re.sub(r"(?i)\bpo\(tot\)", "total porosity", text)  # as CTAn writes it
    notes = [note.strip().lower() for note in BRACKETS.findall(text)]
    words = re.findall(r"%|[^\s_,/:.=%-]+", BRACKETS.sub(" ", text).lower())
    units = [unit for note in notes if note not in ROLES and (unit := read_unit(note))]
    if len(words) > 1 and is_unit(words[-1]) and not words[-1].isdigit():
        units.insert(0, read_unit(words.pop()))
        words = words[:-1] if words[-1] == "in" else words
    if words == ["height"]:
        return Heading("x", next(filter(None, units), ""), 3)
    plain = [word for word in words if not (IMAGE_WORDS.fullmatch(word) or SLICE.fullmatch(word))]
    if not plain and any(map(SLICE.fullmatch, words)) and not {"area", "mean", "total"} & set(words):
        return Heading("x", "slices", 3) if not {"pore", "pores"} & set(words) else None
    # Not for sizes: a pore's radius is not the obstacle's.
    if plain != words and (heading := _read(" ".join(plain))) and heading.role in ("phi", "solid", "x"):
        return Heading(heading.role, next(filter(None, units), heading.unit), 2)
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


def _join_words(words: list[str]) -> list[str]:
    """Put "Aspect ratio" and "x (mm)" together again."""
    titles: list[str] = []
    for word in words:
        last = titles[-1] if titles else ""
        opened = last.count("(") + last.count("[") > last.count(")") + last.count("]") or last.endswith(
            ("@", "/")
        )
        trails = word.lower() in ("ratio", "fraction", "number", "%") or (
            len(word) > 1
            and is_unit(word)
            and not (FILLER.fullmatch(word.lower()) or SLICE.fullmatch(word.lower()))
        )
        leads = FILLER.fullmatch(last.lower()) and last.lower() not in ("layer", "cell", "p", "from")
        leads = leads or last.lower() in ("mean", "average", "total", "open")
        if last and (
            opened
            or word.startswith(("(", "[", "@", "/"))
            or ((trails or leads) and read_heading(f"{last} {word}"))
        ):
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    return titles


PROFILE = Schema(
    read_heading,
    read_unit,
    is_unit,
    is_units_row=lambda words: all(map(is_unit, words)),
    score=lambda cells: is_complete(roles(cells)),
    best_score=1,
    min_numbers=3,
    join_words=_join_words,
    needs="A profile needs a column x, and two of porosity φ, radius R and spacing a, such as: x, phi, a.",
)
POROSITY = PROFILE._replace(
    score=lambda cells: gives_porosity(roles(cells)),
    min_numbers=2,
    needs="Porosity alone does not fix the cell. Give the spacing a or the radius R, or add its column.",
)
