"""`homog site`."""

from pathlib import Path
from typing import Annotated

import typer

from .shared.exercises import Homework
from .shared.output import say


def command(
    homework: Homework,
    folder: Annotated[Path, typer.Argument(help="A new or empty folder, or one that holds an earlier site.")],
) -> None:
    """Write the dashboard as static files, which need no server.

    Its Python then runs in each visitor's browser. Building it needs Node.js with npm, and a network
    connection the first time.

    \b
    Examples:
      homog site public
      homog site public --exercises homework.md
    """
    homework.apply()
    from ..serverless.builder import write_site

    write_site(folder, say)
    say(f"Wrote the site in {folder}. Put it on any file host, or try it with:")
    say(f'  python -m http.server --bind 127.0.0.1 --directory "{folder}"')
