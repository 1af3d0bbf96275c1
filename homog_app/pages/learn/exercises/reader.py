"""From the text of a file of exercises to a `Sheet`. `docs/guide/exercises.md` describes the format.

Nothing in a file is ever evaluated: each name is looked up in a table, and each number is parsed.
"""

import re
import unicodedata
from typing import NamedTuple

from homog_core.errors import choice

from .designs import read_switch
from .prose import PLACEHOLDER, checked_prose
from .results import OF_LATTICES, OF_REAL_FILTERS
from .sheet import Case, Exercise, Line, LineError, Sheet, at_line
from .variation import read_values

VERSION = 1
FORMAT_LINE = f"Format: homog exercises {VERSION}"
MAX_EXERCISES, MAX_VARIABLES, MAX_CASES, MAX_LINE, MAX_PLACEHOLDERS, MAX_TITLE = 30, 6, 6, 2000, 100, 100
SETTINGS = "id", "vary", "design", "pin", "case NAME", "run", "answer", "tolerance", "link"
NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,19}")
HEADING = re.compile(r" {0,3}(#{1,6})(?!#)\s*(.*)")
FENCE = re.compile(r"\s*(?:`{3,}|~{3,})\s*(\w*)\s*")


class _Setting(NamedTuple):
    """An unindented line of an exercise's block, and the indented lines below it."""

    value: Line
    fields: dict[str, Line]


def read_sheet(text: str) -> Sheet:
    """Read the form of a file. Whether its designs and results exist shows when they are worked out."""
    # An accent may be stored apart from its letter, which must not change an exercise's key.
    text = unicodedata.normalize("NFC", text.removeprefix("\ufeff"))
    sections: list[list[Line]] = [[]]
    for number, words in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if len(words) > MAX_LINE:
            raise LineError(number, f"A line may hold at most {MAX_LINE:,} characters. Break it.")
        if re.search(r"[\x00-\x08\x0b-\x1f\x7f]", words):
            raise LineError(number, "This is not plain text. Save the file as text, in UTF-8.")
        if _level(words) == 2:
            sections.append([])
        sections[-1].append(Line(number, words.rstrip()))
    title, introduction = _head(sections[0])
    if len(sections) == 1:
        raise LineError(sections[0][-1].number, 'There is no exercise. Start each with "## " and its title.')
    exercises: dict[str, Exercise] = {}
    for section in sections[1:]:
        if len(exercises) == MAX_EXERCISES:
            raise LineError(section[0].number, f"A file may hold at most {MAX_EXERCISES} exercises.")
        exercise = _exercise(section)
        if exercise.key in exercises:
            raise LineError(section[0].number, 'An earlier exercise has this title or id. Give an "id:".')
        exercises[exercise.key] = exercise
    return Sheet(title, introduction, exercises)


def _level(text: str) -> int:
    heading = HEADING.match(text)
    return len(heading[1]) if heading else 0


def _title(line: Line) -> str:
    title = line.text.strip().strip("#").strip()
    if not 0 < len(title) <= MAX_TITLE or "{{" in title:
        raise LineError(line.number, f"A title needs from 1 to {MAX_TITLE} characters, and no placeholder.")
    return title


def _prose(lines: list[Line], start: int) -> Line:
    """Join lines of prose. Those that were taken out of it stay as empty ones, so that numbers hold."""
    by_number = dict(lines)
    for line in lines:
        if FENCE.fullmatch(line.text):
            raise LineError(line.number, 'An exercise has one ```exercise block, under its "## " title.')
        if _level(line.text) or re.match(r"[\s*_]*(solution|answer)[*_]*(:|$)", line.text, re.IGNORECASE):
            raise LineError(line.number, 'The only headings are "# Title", "## Exercise" and "### Solution".')
    numbers = range(start, max(by_number, default=0) + 1)
    prose = checked_prose(start, [by_number.get(number, "") for number in numbers])
    if len(PLACEHOLDER.findall(prose.text)) > MAX_PLACEHOLDERS:
        raise LineError(start, f"A question or a solution may hold at most {MAX_PLACEHOLDERS} placeholders.")
    return prose


def _head(lines: list[Line]) -> tuple[str, str]:
    title, version, rest = "", None, []
    for line in lines:
        stated = re.fullmatch(r"format ?: ?homog exercises (\S+)", " ".join(line.text.lower().split()))
        if stated and not version:
            version = Line(line.number, stated[1])
        elif _level(line.text) == 1 and not title:
            title = _title(line)
        else:
            rest.append(line)
    if not version:
        raise LineError(1, f'A file of exercises needs the line "{FORMAT_LINE}" above its first exercise.')
    if version.text != str(VERSION):
        raise LineError(version.number, f"This homog reads version {VERSION}, and not {version.text[:20]}.")
    for line in rest:
        if PLACEHOLDER.search(line.text):
            raise LineError(line.number, "A placeholder can stand only in an exercise.")
    return title or "Homework", _prose(rest, 1).text.strip()


def _exercise(lines: list[Line]) -> Exercise:
    heading, title = lines[0], _title(lines[0])
    block, rest = _split_block(lines)
    settings = _settings(block)
    for name in "design", "answer":
        if name not in settings or not settings[name].value.text:
            raise LineError(block[0].number, f'This exercise needs a line "{name}: …".')

    def value(name: str, default: str) -> Line:
        return settings[name].value if name in settings else Line(heading.number, default)

    def fields(name: str) -> dict[str, Line]:
        return settings[name].fields if name in settings else {}

    end = next((i for i, line in enumerate(rest) if _is_solution(line.text)), len(rest))
    question = _prose(rest[:end], heading.number)
    if not question.text.strip():
        raise LineError(heading.number, "This exercise has no question. Write it under the title.")
    identifier, link = value("id", title), value("link", "yes")
    with at_line(link.number):
        has_link = read_switch("link", link.text)
    key = "-".join(re.findall(r"[^\W_]+", identifier.text.lower()))[:60]
    if not key:
        raise LineError(identifier.number, "A title or an id needs a letter or a digit.")
    exercise = Exercise(
        key=key,
        title=title,
        question=question,
        solution=_prose(rest[end + 1 :], rest[min(end, len(rest) - 1)].number),
        variables=_variables(fields("vary")),
        cases=_cases(settings),
        run=fields("run"),
        answer=settings["answer"].value,
        tolerance=value("tolerance", "1 %"),
        has_link=has_link,
    )
    _check_use(exercise, fields("vary"))
    return exercise


def _is_solution(text: str) -> bool:
    return re.fullmatch(r" {0,3}#{3,6}\s*solution:?[\s#]*", text, re.IGNORECASE) is not None


def _split_block(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """Return an exercise's block from its opening fence on, and the other lines below its title."""
    fences = [(i, match[1]) for i, line in enumerate(lines) if (match := FENCE.fullmatch(line.text))]
    if not fences:
        raise LineError(lines[0].number, "This exercise needs a block that starts with the line ```exercise.")
    start, language = fences[0]
    if language.lower() != "exercise":
        raise LineError(lines[start].number, "An exercise's block starts with the line ```exercise.")
    if len(fences) == 1 or fences[1][1]:
        raise LineError(lines[start].number, "This block never ends. Close it with the line ```.")
    end = fences[1][0]
    return lines[start:end], lines[1:start] + lines[end + 1 :]


def _settings(block: list[Line]) -> dict[str, _Setting]:
    settings: dict[str, _Setting] = {}
    lines = [line for line in block[1:] if line.text.strip()]
    margin = min((_indent(line.text) for line in lines), default=0)
    above = ""
    for number, text in lines:
        name, colon, value = (" ".join(part.split()) for part in text.partition(":"))
        if not name or not colon:
            raise LineError(number, 'Write a name, a colon and a value, as in "tolerance: 2 %".')
        if _indent(text) == margin:
            above = _setting_name(Line(number, name), value)
            if above in settings:
                raise LineError(number, f'"{above}" is given twice.')
            settings[above] = _Setting(Line(number, value), {})
        elif not _takes_fields(above):
            raise LineError(number, 'Indent only the lines under "vary", "design", "pin", "case" or "run".')
        elif name in settings[above].fields:
            raise LineError(number, f'"{name[:40]}" is given twice.')
        elif not value:
            raise LineError(number, f'"{name[:40]}" needs a value.')
        else:
            settings[above].fields[name] = Line(number, value)
    return settings


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def _takes_fields(setting: str) -> bool:
    return setting in ("vary", "design", "pin", "run") or setting.startswith("case ")


def _setting_name(line: Line, value: str) -> str:
    first, _, second = line.text.partition(" ")
    name = f"{first.lower()} {second}".strip()
    if name.startswith("case "):
        if not NAME.fullmatch(second) or second in ("design", "pin"):
            raise LineError(line.number, 'Name a case with one word of your own, as in "case thin:".')
        return name
    with at_line(line.number):
        choice("A line that is not indented", name, SETTINGS)
    if name in ("vary", "run") and value:
        raise LineError(line.number, f'Put what belongs to "{name}:" on indented lines below it.')
    return name


def _variables(fields: dict[str, Line]) -> dict[str, tuple[str, ...]]:
    variables: dict[str, tuple[str, ...]] = {}
    for name, line in fields.items():
        if len(variables) == MAX_VARIABLES:
            raise LineError(line.number, f"At most {MAX_VARIABLES} numbers of an exercise may vary.")
        if not NAME.fullmatch(name):
            raise LineError(line.number, f"Name a number with a short word such as t, not {name[:40]!r}.")
        is_geometry = name in ("phi", "R", "a")  # These are inputs as well as results.
        if not is_geometry and name in (*OF_LATTICES, *OF_REAL_FILTERS, "answer"):
            raise LineError(line.number, f'"{name}" is the name of a result. Give this number another.')
        with at_line(line.number):
            variables[name] = read_values(line.text)
    return variables


def _cases(settings: dict[str, _Setting]) -> dict[str, Case]:
    """A case that names no design of its own is the exercise's design, with some fields changed."""
    design = Case(*settings["design"])
    cases = {"design": design}
    for name, (base, fields) in settings.items():
        if name != "pin" and not name.startswith("case "):
            continue
        if len(cases) == MAX_CASES:
            raise LineError(base.number, f"An exercise may hold at most {MAX_CASES} designs.")
        case = Case(base, fields)
        if not base.text:
            case = Case(Line(base.number, design.base.text), {**design.fields, **fields})
        cases[name.removeprefix("case ")] = case
    return cases


def _check_use(exercise: Exercise, declared: dict[str, Line]) -> None:
    """A number that no design takes would change the question, and leave its answer as it was."""
    fields = [*exercise.run.values()]
    for case in exercise.cases.values():
        fields += case.fields.values()
    used = {name.strip() for line in fields for name in PLACEHOLDER.findall(line.text)}
    for name, line in declared.items():
        if name not in used:
            raise LineError(line.number, f"No design uses {name}. Put {{{{{name}}}}} in one of its fields.")
