"""`homog answers`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from .shared.output import Output, say

MAX_STUDENTS = 2000
LABELS = {
    "student": "Student",
    "exercise": "Exercise",
    "title": "Title",
    "numbers": "Numbers",
    "answer": "Answer",
    "unit": "Unit",
    "lowest": "Right from",
    "highest": "Right to",
}


def command(
    output: Output,
    file: Annotated[
        Path | None, typer.Argument(help="A file of exercises. Without one, the built-in exercises.")
    ] = None,
    students: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A text file with one name or seed on each line.")
    ] = None,
    student: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="One name or seed. It may be repeated.")
    ] = None,
) -> None:
    """Check a file of exercises, and print its answer key.

    With no students, it gives the answers that the page has before a name is typed.

    \b
    Examples:
      homog answers
      homog answers --student s1024 --student s1025 --json
      homog answers homework.md --students class.txt --csv
    """
    from homog_core import DesignError

    from ..pages.learn.exercises.files import BUILT_IN, checked_sheet, in_file
    from ..pages.learn.exercises.working import listed, work_out

    names = list(student or [])
    if students:
        with in_file(students):
            names += _names_in(students)
    if len(names) > MAX_STUDENTS:
        raise DesignError(f"There are {len(names):,} students, and the most is {MAX_STUDENTS:,}.")
    sheet = checked_sheet(file or BUILT_IN)
    _warn_of_namesakes(names)
    rows = []
    for name in names or [""]:
        for number, exercise in enumerate(sheet.exercises.values(), 1):
            with in_file(f"{file or BUILT_IN.name}, for {name}"):
                working = work_out(exercise, name)
            answer, unit, _ = working.answer
            lowest, highest = answer - working.margin, answer + working.margin
            cells = name, number, exercise.title, listed(working.numbers), answer, unit, lowest, highest
            rows.append(dict(zip(LABELS, cells, strict=True)))
    output.rows(rows, labels=LABELS, details={"title": sheet.title})


def _names_in(path: Path) -> list[str]:
    from homog_core import DesignError

    from ..pages.learn.exercises.files import read_text

    names = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        name = line.strip().strip(",;").strip()
        if re.fullmatch(r'"[^"]*"', name):
            name = name[1:-1]
        elif re.search(r"[,;\t]", name):
            raise DesignError(
                f"Line {number}: {name[:40]!r} looks like several columns. Give one name on each line, just "
                "as the student will type it, and in double quotes if it holds a comma."
            )
        if name:
            names.append(name)
    if not names:
        raise DesignError("The file holds no names. Give one on each line.")
    return names


def _warn_of_namesakes(names: list[str]) -> None:
    from ..pages.learn.exercises.variation import seed_of

    seen: dict[str, str] = {}
    for name in names:
        seed = seed_of(name)
        if seed in seen:
            say(f"Warning: {seen[seed]!r} and {name!r} count as one name, and get the same numbers.")
        seen.setdefault(seed, name)
