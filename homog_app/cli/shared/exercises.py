"""The flag that gives the dashboard a lecturer's exercises."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer


@dataclass(frozen=True)
class Homework:
    """A file of exercises, which /learn shows as its topic "homework"."""

    exercises: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your own exercises, for /learn. Otherwise HOMOG_EXERCISES."),
    ] = None

    def apply(self) -> None:
        """Check the file, and hand it to the dashboard. Call this before the dashboard is imported."""
        path = self.exercises or os.environ.get("HOMOG_EXERCISES")
        if path:
            from ...pages.learn.exercises.files import set_homework

            set_homework(Path(path))
