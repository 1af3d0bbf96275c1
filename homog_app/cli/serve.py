"""`homog serve`."""

from typing import Annotated

import typer

from .shared.exercises import Homework


def command(
    homework: Homework,
    host: Annotated[
        str | None, typer.Option(help="The address to listen on. Otherwise HOST, or 127.0.0.1.")
    ] = None,
    port: Annotated[int | None, typer.Option(help="Otherwise PORT, or 8050. 0 picks a free one.")] = None,
) -> None:
    """Serve the dashboard.

    \b
    Examples:
      homog serve
      homog serve --port 9000
      homog serve --exercises homework.md
      homog serve --host 0.0.0.0    (for a class: anyone on the network can open it)
    """
    homework.apply()
    from ..server.loading import load_server

    server = load_server()  # First, because it imports faster.
    from ..server.serving import serve

    serve(server, host, port)
