"""The `homog` command. Each module here is a subcommand: its function `command`, under the module's name.

`homog --help` imports them all, so they import the core only inside their functions.
"""

import pkgutil
from importlib import import_module
from typing import Any

import typer

from .shared.commands import as_command, use_utf8

HELP = """Design graded porous filters, and explore their homogenised model.

\b
Examples:
  homog serve
  homog solve --phi 0.8 --phi-gradient -0.3 --a 1 --Pe 5
  homog solve design.json --json
  homog cell --phi 0.8 --a 2
  homog solve --help
"""


class Program(typer.Typer):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        use_utf8()
        return super().__call__(*args, **kwargs)


# Plain help prints in half the time of rich help.
app = Program(
    name="homog",
    help=HELP,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)


@app.callback()
def _group() -> None:
    pass


for _module in pkgutil.iter_modules(__path__):
    if not _module.ispkg and not _module.name.startswith("_"):
        app.command(_module.name)(as_command(import_module(f"{__name__}.{_module.name}").command))
