"""The headings of a feed or a measured curve: "Time (h)" is the time, in hours."""

import functools
import re
import unicodedata
from collections.abc import Sequence

from .grid import is_numeric
from .headings import BRACKETS
from .schema import Heading, Schema

TIME = re.compile(
    r"t|tau|τ|(?:run|elapsed|date)?time(?:stamp)?s?|elapsed|clock|(?:lauf|uhr)?zeit|temps|tiempo|tempo|tijd"
    r"|tid|czas|время|时间|時間|시간"
)
DATE = re.compile(r"date|datum|fecha|duration|dauer|duree")
VOLUMES = re.compile(r"(?i)\b(?:(?:pore|bed)[ _]?vol\w*|pvs?|bvs?|throughput|volume)(?:\b|_)")
DAY_FRACTION = re.compile(r"(?i)day[ _]fraction|fraction of (?:the |a )?day")
TIME_UNIT = re.compile(
    r"[mμun]?s|(?:milli|micro)?sec(?:ond)?s?|sek|min(?:ute)?s?|minuten|h|hrs?|hours?|std|stunden|d|days?|tage"
    r"|weeks?|wks?|months?|yrs?|years?|[hm]{1,2}(?::[ms]{1,2})+(?:\.\w+)?",
    re.IGNORECASE,
)
CONCENTRATION = re.compile(
    r"c|c0|c(?:in|out|e|t|f)|conc\w*|konz\w*|feed|inlet|outlet|influent|effluent|zulauf|ablauf|tracer"
    r"|концентрация|浓度|濃度"
)
# An instrument's reading, which is never a share of the feed.
SIGNAL = re.compile(r"abs(?:orbance)?|signal|photometer|conductivity|ec|uv|voltage|fluorescence|turbidity")
# Logged beside a curve, but no curve of a solute.
AUXILIARY = re.compile(
    r"temp(?:erature?)?|pressure|druck|flow(?:rate)?|std|sd|stdev|err(?:or)?|uncertainty|index|row|no|nr|id"
    r"|unnamed"
)
OTHER_UNIT = re.compile(
    r"[\wμ%]{1,6} ?/ ?[\w^]{1,4}|%|pp[mbt]|[mμun]?M|m?(?i:v|volts?|au)|a\.u\."
    r"|(?i:ntu|[kh]?pa|m?bar|psi|°c|ml)"
)
NO_UNIT = re.compile(r"|1|-+|–|—|−|none|unitless|dimensionless|non-?dimensional|nd", re.IGNORECASE)
SCALED_TIME = re.compile(
    r"(?i)L\^?2 ?/ ?D|a\.?u\.?|(?:scaled|normali[sz]ed|non-?dim\.?|model|arb\.?)(?: units?)?"
)
QUALIFIER = re.compile(
    r"elapsed|run|feed|inlet|outlet|influent|effluent|relative|normali[sz]ed", re.IGNORECASE
)


def read_heading(cell: object) -> Heading | None:
    """The role is "time", "concentration", "signal", "auxiliary" or, for any other words, "other"."""
    return _read(cell[:200]) if isinstance(cell, str) and cell.strip() else None


def read_unit(text: str) -> str:
    """A unit without its brackets, or "" for a mark that there is none."""
    unit = unicodedata.normalize("NFKC", text).strip().strip("()[]{}").strip().removeprefix("in ")
    return "" if NO_UNIT.fullmatch(unit) else unit


def is_unit(text: str) -> bool:
    """Whether `text` is a unit that a logger might write."""
    unit = read_unit(text)
    return not unit or bool(TIME_UNIT.fullmatch(unit) or OTHER_UNIT.fullmatch(unit))


@functools.lru_cache(maxsize=1024)
def _read(cell: str) -> Heading:
    text = "".join(c for c in unicodedata.normalize("NFKD", cell) if unicodedata.category(c) != "Cf")
    text = re.sub(r"[\u0300-\u036f$\\*'\"]", "", text)
    text = unicodedata.normalize("NFC", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", text)).strip()
    units = [unit for note in BRACKETS.findall(text) if (unit := read_unit(note))]
    if (
        TIME.match(text.lower())
        and any(map(SCALED_TIME.fullmatch, units))
        and not _measured(text.lower().split())
    ):
        text, units = BRACKETS.sub("", text), []
    name = BRACKETS.sub(" ", text).strip()
    words = re.findall(r"[^\W_]+", name.lower())
    time_unit = next(filter(TIME_UNIT.fullmatch, units + (words[1:] or words)[::-1]), "")
    time_unit = (re.findall(r"(?i)\b[hm]{1,2}(?::[ms]{1,2})+", text) or [time_unit])[0]
    trailing = re.search(r"(?:[ _,/]|^)([\wμ]{1,4}(?:/|_per_|_)(?i:[mμud]?l|m3|cm|kg)|pp[mbt]|%)$", name)
    unit = units[-1] if units else trailing[1] if trailing else ""
    if DAY_FRACTION.search(text):
        return Heading("time", "day fraction", 0)
    # "Feed time" is a time, and "C(t)" has no unit.
    ends_in_time = any(TIME.fullmatch(word) for word in words[-2:] if word != "t") and not _is_level(words)
    if (role := _measured(words)) and not ends_in_time:
        return Heading(role, "" if TIME.fullmatch(unit) else unit, 0)
    if VOLUMES.search(text):
        return Heading("time", "volumes", 3)
    if any(map(TIME.fullmatch, words)) and (time_unit or not units or "t" not in words):
        plain = all(TIME.fullmatch(w) or TIME_UNIT.fullmatch(w) or w in ("in", "run") for w in words)
        # What follows "Time/" or "Time in" is a unit, even if it is not a known one.
        unknown = re.search(r"(?i)(?:/| in ) ?(\w+)$", name)
        unit = time_unit or unit or (unknown[1] if unknown else "")
        return Heading("time", unit, (not unit) + 2 * (not plain))
    named_by_unit = len(words) == 1 and time_unit and not units
    if named_by_unit or any(map(TIME_UNIT.fullmatch, units)) or any(map(DATE.fullmatch, words)):
        return Heading("time", time_unit, 3)
    if any(map(AUXILIARY.fullmatch, words)) or unit in ("°C", "K"):
        return Heading("auxiliary", unit, 0)
    return Heading("other", unit, 0)


def _measured(words: list[str]) -> str:
    for role, pattern in ("signal", SIGNAL), ("concentration", CONCENTRATION):
        if any(map(pattern.fullmatch, words)):
            return "auxiliary" if any(AUXILIARY.fullmatch(word) for word in words if word != "no") else role
    return ""


def _is_level(words: list[str]) -> bool:
    return any(word == "c" or word.startswith(("conc", "konz")) for word in words)


def _score(cells: Sequence[object]) -> int:
    titles = [cell for cell in cells if isinstance(cell, str) and cell.strip()]
    numbers = [title for title in titles if is_numeric(title)]
    roles = SERIES.roles([title for title in titles if not is_numeric(title)])
    # Numbers may name curves, as depths do, but times that run across start at 0.
    if len(titles) < 2 or (numbers and ("time" not in roles or re.fullmatch(r"0[.,]?0*", numbers[0]))):
        return 0
    if all(map(is_unit, titles)):
        return int("time" in roles)
    return 3 * ("time" in roles) + 2 * bool(roles & {"concentration", "signal"})


def _is_units_row(words: Sequence[str]) -> bool:
    return all(map(is_unit, words)) or any(TIME_UNIT.fullmatch(read_unit(word)) for word in words)


def _join_words(words: list[str]) -> list[str]:
    """Put "Elapsed time" and "Time (h)" together again."""
    titles: list[str] = []
    for word in words:
        last = titles[-1] if titles else ""
        opened = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        leads = last.endswith(("/", " in")) or (QUALIFIER.fullmatch(last) and not QUALIFIER.fullmatch(word))
        trails = word[:1] in "([/" or word == "in" or (is_unit(word) and not word.lower().startswith("c/"))
        if last and (opened or leads or trails):
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    return titles


SERIES = Schema(
    read_heading,
    read_unit,
    is_unit,
    _is_units_row,
    _score,
    best_score=5,
    min_numbers=2,
    join_words=_join_words,
    needs='It needs a column of times and one of concentrations, such as "time (s), C" above "0, 0".',
    any_headings=True,
)
