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
    r"|tid|czas|heure|hora|ora|время|时间|時間|시간"
)
DATE = re.compile(
    r"dates?|datum|fecha|weekday|doy|julian|jday|tag|dag|jour|dia|giorno|день|日期|日付|дата|duration|dauer|duree"
)
VOLUME = re.compile(r"(?:pore|bed)?vol(?:ume[ns]?)?|throughput|pvs?|bvs?|cvs?|ml")
VOLUME_UNIT = re.compile(r"(?i)[mμu]?l|lit(?:er|re)s?|c?m3|cc|gal(?:lons?)?|[pbc]vs?")
DAY_FRACTION = re.compile(r"(?i)day[ _]fraction|fraction of (?:the |a )?day")
TIME_UNIT = re.compile(
    r"(?-i:[mμun]s)|s|(?:milli|micro)?sec(?:ond)?s?|sek|min(?:ute)?s?|minuten|h|hrs?|hours?|std|stunden|d|days?|tage"
    r"|weeks?|wks?|months?|yrs?|years?|[hm]{1,2}(?::[ms]{1,2})+(?:\.\w+)?",
    re.IGNORECASE,
)
CONCENTRATION = re.compile(
    r"c|c0|c(?:in|out|e|t|f)|conc\w*|konz\w*|feed|inlet|outlet|influent|effluent|zulauf|ablauf|tracer"
    r"|концентрация|浓度|濃度"
)
# An instrument's reading, which is never a share of the feed.
SIGNAL = re.compile(
    r"abs(?:orbance)?|signal|photometer|(?:sp)?cond(?:uctivity|uctance)?|ec|uv\d*|voltage|fluorescence|turbidity"
)
# Logged beside a curve, but no curve of a solute.
AUXILIARY = re.compile(
    r"temp(?:erature?)?|pressure|druck|flow(?:rate)?|std|sd|stdev|err(?:or)?|uncertainty|index|row|no|nr|id"
    r"|unnamed|rec(?:ord)?|batt(?:ery|v)?"
)
# Alone, each of these numbers the rows.
COUNTER = re.compile(r"(?:#|sample|fraction|tube|vial|bottle|scan|point|reading|probe)(?: number| num| ?#)?")
PERCENT = re.compile(r"(?i)%|(?<![a-z])(?:per ?cent(?:age)?|pct|prozent)(?![a-z])")
# As in "5 % dye", which names the run and is no unit.
STRENGTH = re.compile(r"(?<![\w/])\d[\d.,]* ?%")
OF_THE_FEED = re.compile(r"(?i)penetration|breakthrough|remov|efficiency|c\w{0,4} ?/ ?c")
# Per cent of a mixture is a concentration, and no share of the feed.
OF_A_MIXTURE = re.compile(
    r"(?i)(?<![a-z])(?:vol(?:ume)?|wt|weight|mass|mol|[vw]/[vw]|co2|o2|ch4|nacl|rh)(?![a-z])"
)
OTHER_UNIT = re.compile(
    r"[\wμ%]{1,6} ?/ ?[\w^]{1,4}|%|pp[mbt]|[mμun]?M|m?(?i:v|volts?|au)|a\.u\."
    r"|(?i:[nf]tu|fnu|rfu|counts|[kh]?pa|m?bar|psi|°c|ml)|[mμu]S"
)
UNIT_IN_NAME = re.compile(
    r"(?:[ _,/]|^)([\wμ]{1,4}(?:/|_per_|_)(?i:[mμud]?l|m3|cm|kg)|pp[mbt]|mAU|mV|NTU|RFU)(?=[ _,]|$)"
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
    return not unit or bool(TIME_UNIT.fullmatch(unit) or OTHER_UNIT.fullmatch(unit) or unit == "CV")


@functools.lru_cache(maxsize=1024)
def _read(cell: str) -> Heading:
    text = "".join(c for c in unicodedata.normalize("NFKD", cell) if unicodedata.category(c) != "Cf")
    text = re.sub(r"[\u0300-\u036f$\\*'\"]", "", text)
    text = unicodedata.normalize("NFC", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", text)).strip()
    if DAY_FRACTION.search(text):
        return Heading("time", "day fraction", 0)
    notes = list(filter(None, map(read_unit, BRACKETS.findall(text))))
    name = BRACKETS.sub(" ", text).strip()
    words = re.findall(r"[^\W_]+", name.lower())
    role = _measured(words)
    if TIME.match(text.lower()) and any(map(SCALED_TIME.fullmatch, notes)) and not role:
        text, notes = name, []
    unit = _unit_of_readings(text, name, notes)
    if _is_volume(words, notes, unit, role):
        return Heading("time", "volumes", 3)
    time = _as_time(text, name, words, notes, unit)
    if role:
        # "Feed time" and "UV (min)" are times, and "C(t)" has no unit.
        ends_in_time = any(TIME.fullmatch(word) for word in words[-2:] if word != "t") and not _is_level(
            words
        )
        is_paired_axis = unit in ("s", "sec", "min", "h") or (not unit and words[-1] in ("min", "x"))
        if not (time and (ends_in_time or is_paired_axis)):
            return Heading(role, "" if TIME.fullmatch(unit) else unit, 0)
    if time:
        return time
    if any(map(AUXILIARY.fullmatch, words)) or unit in ("°C", "K") or COUNTER.fullmatch(text.lower()):
        return Heading("auxiliary", unit, 0)
    return Heading("other", unit, 0)


def _unit_of_readings(text: str, name: str, notes: list[str]) -> str:
    """A known unit comes before other words in brackets, such as a wavelength or a serial number."""
    parts = [part.strip() for note in notes for part in note.split(",")]
    known = [part for part in parts if OTHER_UNIT.fullmatch(part) and part != "%" and "/C" not in part]
    known = known or UNIT_IN_NAME.findall(name)
    if PERCENT.search(STRENGTH.sub("", text)) and (not known or OF_A_MIXTURE.fullmatch(known[-1])):
        is_of_a_mixture = OF_A_MIXTURE.search(text) and not OF_THE_FEED.search(text)
        return "% of the mixture" if is_of_a_mixture else "%"
    if name.endswith("%") and not known:
        return "% of something"  # "Port 1 %" or "Dye 5 %"
    return next(reversed(known or notes), "")


def _is_volume(words: list[str], notes: list[str], unit: str, role: str) -> bool:
    """Whether a column holds the volume that has passed, whatever was measured in it."""
    if VOLUME_UNIT.fullmatch(unit):
        return role != "auxiliary" and "flow" not in words
    if OTHER_UNIT.fullmatch(unit) or unit.startswith("%") or "fraction" in words or _is_level(words):
        return False
    if any(map(TIME_UNIT.fullmatch, notes)) or (role == "signal" and "pv" in words):
        return False
    return any(map(VOLUME.fullmatch, words))


def _as_time(text: str, name: str, words: list[str], notes: list[str], unit: str) -> Heading | None:
    """The heading of a column of times, with more doubt the less plainly it says so."""
    clock_format = re.search(r"(?i)\b[hm]{1,2}(?::[ms]{1,2})+", text)
    candidates = notes + (words[1:] or words)[::-1]
    time_unit = clock_format[0] if clock_format else next(filter(TIME_UNIT.fullmatch, candidates), "")
    if any(map(TIME.fullmatch, words)) and (time_unit or not notes or "t" not in words):
        is_plain = all(TIME.fullmatch(w) or TIME_UNIT.fullmatch(w) or w in ("in", "run") for w in words)
        # What follows "Time/" or "Time in" is a unit, even if it is not a known one.
        unknown = re.search(r"(?i)(?:/| in ) ?(\w+)$", name)
        unit = time_unit or unit or (unknown[1] if unknown else "")
        return Heading("time", unit, (not unit) + 2 * (not is_plain))
    last = words[-1] if words and not unit else ""
    is_named_by_unit = bool(TIME_UNIT.fullmatch(last)) and (len(words) == 1 or last in ("day", "days", "min"))
    is_x_axis = re.fullmatch(r"x\d*", last)
    if (
        is_named_by_unit
        or is_x_axis
        or any(map(TIME_UNIT.fullmatch, notes))
        or any(map(DATE.fullmatch, words))
    ):
        return Heading("time", time_unit, 4 if is_x_axis else 3)
    return None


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
    if are_units(titles):
        return int("time" in roles)
    return 3 * ("time" in roles) + 2 * bool(roles & {"concentration", "signal"})


def are_units(titles: Sequence[str]) -> bool:
    """Whether a row holds units and no names. One in four of its units may be unknown."""
    filled = list(filter(None, titles))
    return 4 * sum(map(is_unit, filled)) >= 3 * len(filled)


def _is_units_row(words: Sequence[str]) -> bool:
    units = list(map(read_unit, words))
    has_a_unit = any(TIME_UNIT.fullmatch(unit) or OTHER_UNIT.fullmatch(unit) for unit in units)
    return has_a_unit or not any(units)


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
