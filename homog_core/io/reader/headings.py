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
    "solid": "solid solids solidity svf packungsdichte",
    "diameter": "diameter diam dia durchmesser diametre diametro faserdurchmesser korndurchmesser korngroße",
    "from": "from start top",
    "to": "to end bottom",
    "thickness": "thickness thick dicke schichtdicke schichthohe epaisseur espesor spessore",
}
# These count only when no column has a plainer name.
VAGUE_NAMES = {
    "x": "z y length arc coordinate coord",
    "phi": "ε eps epsilon",
    "solid": "α alpha",
    "R": "rad",
    "diameter": "size d df dp dg dm d10 d50 es",
    "a": "ar",
}
ROLES = {name: role for table in (NAMES, VAGUE_NAMES) for role in table for name in table[role].split()}
VAGUE = {name for names in VAGUE_NAMES.values() for name in names.split()}
FILLER = re.compile(
    r"the|of|along|from|inlet|filter|axial|local|cell|obstacles?|pillar|post|fib(er|re)|grain|particle|cylinder"
    r"|layer|lattice|ratio|fraction|frac|volume|values?|normali[sz]ed|norm|(non|dimension)(dimensional|less)?"
    r"|dimensional|relative|scaled|streamwise|horizontal|longitudinal|comp\d|p|heights?|bed|media|medium"
    r"|bead|sand|filament|granule|inter(particle|granular)|external"
)
# Several words that name one quantity.
PHRASES = {
    r"packing[ _](density|fraction)|fib(er|re)[ _](volume[ _])?fraction": "solidity",
    r"(grain|fib(er|re)|particle|bead|media|sand|granule)[ _]size": r"\1 diameter",
    r"^cell[ _](length|width)": "spacing",
    r"\bpo\(tot\)": "total porosity",  # as CTAn writes it
}
# The pores inside a grain are not the bed's, and the size of a pore or a vessel is not a grain's.
NOT_THE_PACKINGS = {
    "phi": re.compile(r"\b(intra\w*|internal|inner|micro|particle|grain|bead|granule|pellet)\b"),
    "diameter": re.compile(r"\b(pores?|bed|filter|column|vessel|mesh|voxel|pixel|slice|image|frame)\b"),
}
NO_UNIT = re.compile(r"|1|-+|–|—|−|0\s*(-|–|to|\.+)\s*1|none|unitless|nd|[lh]|(\w+) ?/ ?([lh]|\2)")
PERCENT = re.compile(r"(vol\.?[ -]?)?(%|percent(age)?|per cent|pct)( ?(vol|v/v))?")
LENGTH = re.compile(r"[nμumcdk]?m|microns?|(nano|micro|milli|centi)?met(er|re)s?|in|inch(es)?|ft|feet")
IMAGE_UNIT = re.compile(r"voxels?|vox|vx|pixels?|pix|px|slices?")
SLICE = re.compile(r"slices?|schicht|image|frame|voxels?|pixels?")
# Image analysis and data sheets add these. A heading with one counts only when no column has a plainer name.
QUALIFIER = re.compile(
    r"mean|average|avg|total|tot|overall|open|connected|effective|areal?|planar|2d|3d|per|number|num|no|nr"
    r"|index|idx|id|#|pores?|profile|median|nominal|equivalent|geometric|sauter|measured|bulk|clean|initial"
)
BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def read_heading(cell: object) -> Heading | None:
    """What a cell means as a profile's heading, if anything."""
    return _read(cell) if isinstance(cell, str) and len(cell) <= 80 else None


def roles(cells: Sequence[object]) -> set[str]:
    """The roles of those `cells` that are known headings."""
    return {heading.role for heading in map(read_heading, cells) if heading}


def is_complete(found: set[str]) -> bool:
    """Whether these roles make a profile: a place, and two of φ, R and a."""
    quantities = {{"solid": "phi", "diameter": "R"}.get(role, role) for role in found} & set(QUANTITIES)
    return len(quantities) >= 2 and has_place(found)


def gives_porosity(found: set[str]) -> bool:
    """Whether these roles give a place and φ, as image analysis does."""
    return bool(found & {"phi", "solid"}) and has_place(found)


def has_place(found: set[str]) -> bool:
    """Whether these roles say where each row is along the filter."""
    return bool(found & {"x", "thickness"} or found >= {"from", "to"})


def read_unit(text: str) -> str:
    """A unit in lower case without its brackets, or "" for a mark that there is none."""
    unit = unicodedata.normalize("NFKC", text).strip().strip("()[]{}").strip().lower().removeprefix("in ")
    if PERCENT.fullmatch(unit):
        return "%"
    return "" if NO_UNIT.fullmatch(unit) or all(map(FILLER.fullmatch, unit.split())) else unit


def is_unit(text: str) -> bool:
    """Whether `text` is a unit that a profile may have."""
    unit = read_unit(text)
    return unit in ("", "%") or bool(LENGTH.fullmatch(unit) or IMAGE_UNIT.fullmatch(unit))


def unit_in(title: str) -> str:
    """The unit that any heading states, in brackets or as its last word."""
    return _split(title[:200])[2]


def _split(cell: str) -> tuple[list[str], list[str], str]:
    """A heading's words, its notes in brackets, and its unit."""
    letters = unicodedata.normalize("NFKD", cell)
    text = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    # COMSOL appends "@ t=0", and MATLAB drops the space from "Aspect ratio".
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text.partition("@")[0]).replace("\\mu ", "μ")
    text = re.sub(r"^% ?(.+)", r"\1 %", re.sub(r"[$\\*'\"]", "", text).strip()).lower()
    for phrase, meaning in PHRASES.items():
        text = re.sub(phrase, meaning, text)
    notes = [note.strip() for note in BRACKETS.findall(text)]
    words = re.findall(r"%|[^\s_,/:.=%-]+", BRACKETS.sub(" ", text))
    units = [read_unit(note) for note in notes if note not in ROLES]
    if len(words) > 1 and is_unit(words[-1]) and not words[-1].isdigit():
        last = words.pop()
        units.insert(0, read_unit(last))
        if FILLER.fullmatch(last):
            words.append(last)
        elif words[-1] == "in":
            words.pop()
    return words, notes, next(filter(None, sorted(units, key=lambda unit: not is_unit(unit))), "")


@functools.lru_cache(maxsize=1024)
def _read(cell: str) -> Heading | None:
    words, notes, unit = _split(cell)
    heading = _from_words(words, notes, unit)
    if heading is None:
        return None
    not_the_packings = NOT_THE_PACKINGS.get({"R": "diameter"}.get(heading.role, heading.role))
    if not_the_packings and not_the_packings.search(" ".join(words + notes)):
        return None
    if heading.role == "solid" and re.search(r"g ?/|g[ ·]?c?m", unit):
        return None  # a packing density in kg/m³
    if heading.role == "diameter" and not LENGTH.fullmatch(unit) and VAGUE.issuperset(ROLES.keys() & words):
        return None  # "dp" may be a pressure drop
    if heading.role == "R" and "r" in words and "l" in cell.lower().split("/")[1:]:
        return None
    # "A" may be an area and "r" a coordinate, if "a" or "R" is there too. A mat's particles are its dust.
    if re.match(r"\W*[Ar]\b", cell) or (
        heading.role == "diameter" and {"particle", "d10", "es"} & set(words)
    ):
        return heading._replace(doubt=heading.doubt + 1)
    return heading


def _from_words(words: list[str], notes: list[str], unit: str) -> Heading | None:
    if words[-1:] == ["height"] and all(map(FILLER.fullmatch, words)) and "cell" not in words:
        return Heading("x", unit, 3) if set(words) <= {"height", "layer", "bed", "media"} else None
    plain = [word for word in words if not (QUALIFIER.fullmatch(word) or SLICE.fullmatch(word))]
    if not plain and any(map(SLICE.fullmatch, words)) and not {"area", "mean", "total"} & set(words):
        return Heading("x", "slices", 3) if not {"pore", "pores"} & set(words) else None
    if LENGTH.fullmatch(unit):
        # Beside a length, ø is the sign for a diameter. A symbol may follow a name, as in "Thickness t".
        words, plain = (["diameter" if word in "ø⌀" else word for word in each] for each in (words, plain))
        if len(plain) > 1 and plain[-1] in ("t", "l", "h"):
            words, plain = words[:-1], plain[:-1]
    if any(word not in ROLES and not FILLER.fullmatch(word) for word in plain):
        symbols = [note for note in notes if note in ROLES]
        return Heading(ROLES[symbols[0]], unit, 2) if symbols else None
    names = [word for word in plain if word in ROLES and not (word == "from" and "inlet" in words)]
    found = {ROLES[name] for name in names if name not in VAGUE} or {ROLES[name] for name in names}
    if "x" in found and len(found & {"from", "to"}) == 1 and len(found) == 2:
        found.remove("x")
    if len(found) != 1:
        return None
    role = found.pop()
    if plain == words:
        return Heading(role, unit, 2 if VAGUE.issuperset(names) else 0)
    is_of_the_whole = role in ("from", "to", "a") or (
        role == "thickness" and {"total", "overall"} & set(words)
    )
    is_finer = role == "diameter" and "effective" in words and "size" in words
    return None if is_of_the_whole else Heading(role, unit, 3 if is_finer else 2)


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
