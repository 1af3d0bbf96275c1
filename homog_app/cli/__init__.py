"""The `homog` command. Each module here is a subcommand: its function `command`, under the module's name.

`homog --help` imports them all, so they import the core only inside their functions.
"""

import pkgutil
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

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
# Plain help prints in half the time of rich help.
SETTINGS: dict[str, Any] = {
    "rich_markup_mode": None,
    "pretty_exceptions_enable": False,
    "context_settings": {"help_option_names": ["--help", "-h"], "max_content_width": 110},
}
COMMANDS = {
    module.name: import_module(f"{__name__}.{module.name}").command
    for module in pkgutil.iter_modules(__path__)
    if not module.ispkg and not module.name.startswith("_")
}


def _alone(name: str) -> typer.Typer:
    """The program that is one subcommand, with all of its flags."""
    program = typer.Typer(add_completion=False, **SETTINGS)
    program.command(name, context_settings=SETTINGS["context_settings"])(as_command(COMMANDS[name]))
    return program


class Subcommands(TyperGroup):
    """Only the subcommand that is run is given its flags, as those of real filters come from the core."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, _, rest = super().resolve_command(ctx, args)
        return name, name and typer.main.get_command(_alone(name)), rest


class Program(typer.Typer):
    """The `homog` command."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        use_utf8()
        match sys.argv[1:]:
            case [name, "--help" | "-h"] if name in COMMANDS and not args and "args" not in kwargs:
                # Typer would first load pydantic, to parse flags that help has no use for.
                return _alone(name)(["--help"], prog_name=f"homog {name}")
        return super().__call__(*args, **kwargs)


app = Program(
    name="homog", cls=Subcommands, help=HELP, add_completion=False, no_args_is_help=True, **SETTINGS
)


def _show_version(asked: bool) -> None:
    if asked:
        from homog_core import __version__

        typer.echo(f"homog {__version__}")
        raise typer.Exit


@app.callback()
def _group(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


for _name, _command in COMMANDS.items():
    # Left to itself, the list of commands cuts a long first line short.
    app.command(_name, short_help=(_command.__doc__ or "").partition("\n")[0])(lambda: None)
