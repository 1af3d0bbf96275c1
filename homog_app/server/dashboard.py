"""The Dash application: the frame around every page, and the callbacks that they share."""

from functools import partial
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from homog_core.errors import DesignError
from homog_core.tables.on_demand import cached_only

from ..pages import load_pages
from .callback_check import check_callbacks
from .gateway import guard, path_prefix, refuse, site_url
from .jobs import connect
from .loop import EXCHANGES, answer
from .manual import serve_manual
from .shell import shell

_PACKAGE = Path(__file__).resolve().parents[1]
# Inside the package in a wheel, and beside it in a checkout.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
try:
    PREFIX, SITE_URL, PAGES = path_prefix(), site_url(), load_pages()
except DesignError as error:
    refuse(str(error))

app = Dash(
    __name__,
    title="homog",
    update_title="",
    assets_folder=str(ASSETS),
    assets_path_ignore=["^serverless$"],  # Only `homog site` uses those.
    requests_pathname_prefix=f"{PREFIX}/" if PREFIX else None,
    suppress_callback_exceptions=True,
    health_endpoint="healthz",
)
app.index_string = app.index_string.replace("<html>", '<html lang="en-GB">').replace(
    "{%favicon%}", f'<link rel="icon" href="{app.get_asset_url("0-shared/favicon.svg")}">'
)
app.layout = shell(PAGES.values(), app.get_relative_path, SITE_URL)
server = app.server
guard(server, PREFIX)
check_callbacks(app)
serve_manual(server, PREFIX)
# Tabulating a shape is a job's work, never a request's.
server.wsgi_app = cached_only()(server.wsgi_app)


@app.callback(Output("page", "children"), Input("location", "pathname"))
def show_page(pathname: str) -> Any:
    """The layout of the page at this path, or a note that there is none."""
    page = PAGES.get(f"/{pathname.removeprefix(app.get_relative_path('/')[:-1]).strip('/')}")
    if page is None:
        return html.Div(
            [html.H1("No such page"), dcc.Link("Open the filter", href=app.get_relative_path("/"))],
            className="prose",
        )
    return [page.layout(), dcc.Store(id="shown-page", data=page.manifest())]


for _store, _exchange in EXCHANGES.items():
    app.callback(
        Output(_store, "data"),
        Input(_exchange.request, "data"),
        State("job-tickets", "data"),
        prevent_initial_call=True,
    )(partial(answer, _store))
connect(app)
app.clientside_callback(
    "file => homog.files.receive(file)", Input("export", "data"), prevent_initial_call=True
)
# Dash runs a callback for a new component only if it has an output.
app.clientside_callback(
    "page => (homog.session.arrive(page), false)",
    Output("shown-page", "clear_data"),
    Input("shown-page", "data"),
)
app.clientside_callback(
    """reply => {
        if (reply.busy) return homog.session.refused(reply);
        homog.session.receive(reply);
        homog.jobs.receive(reply);
    }""",
    Input("reply", "data"),
    prevent_initial_call=True,
)
app.clientside_callback(
    "track => { track.busy ? homog.connection.refused() : homog.tracks.receive(track); }",
    Input("track", "data"),
    prevent_initial_call=True,
)
