"""The frame around every page."""

from collections.abc import Callable, Collection

from dash import dcc, html

from homog_core.io.documents import MAX_FILE_BYTES

from ..components.help import page_help
from ..components.job_panel import automatic_panels, job_stores
from ..components.widgets import attributes, button, command, message
from ..framework.page import Page

STORES = "request", "reply", "track-request", "track", "export-request", "export"
GROUPS = {"explore": "Explore", "design": "Design a real filter", "learn": "Learn the method"}


def _navigation(pages: Collection[Page], address: Callable[[str], str]) -> html.Nav:
    """A named list of links for each thing that people come to do."""
    groups = []
    for group, name in GROUPS.items():
        links = [dcc.Link(page.title, href=address(page.path)) for page in pages if page.group == group]
        listed = html.Ul([html.Li(link) for link in links], **attributes(aria_labelledby=f"{group}-pages"))
        groups.append(html.Div([html.Span(name, id=f"{group}-pages"), listed], className="page-group"))
    return html.Nav(groups, **attributes(aria_label="Pages"))


def shell(pages: Collection[Page], address: Callable[[str], str], site_url: str | None = None) -> html.Div:
    """The header, the notices and the stores, around the place for a page. Links point to `site_url`."""
    tools = [
        command("Copy link", "copy-link"),
        command("Copy as Python", "copy-python"),
        command("Save", "save", title="Save the design, its pins, and every page's settings and data"),
        command("Open", "open", title="Open a design file"),
        command("Present", "present", title="Large type, for a projector"),
        command("Dark", "theme"),
        page_help(),
    ]
    header = html.Header(
        [
            command("Skip to the page", "skip", id="skip"),
            html.Span("homog", className="brand"),
            html.Span(id="open-page"),
            command(
                "Menu", "menu", id="menu", **attributes(aria_expanded="false", aria_controls="menu-items")
            ),
            html.Div([_navigation(pages, address), html.Div(tools, className="tools")], id="menu-items"),
            html.A("Open in homog", id="full-page", target="_blank", href=address("/")),
        ]
    )
    notices = html.Div(
        [
            html.Div(id="offline", className="message failed", role="alert"),
            *automatic_panels(),
            message("page"),
            html.Div(
                [html.Span(id="left-out"), " ", command("Save it as a file", "save")],
                id="too-long",
                className="message",
            ),
        ],
        className="notices",
    )
    elsewhere = html.Div(
        [
            html.H1("This page is for lattices"),
            html.P([html.Span(id="elsewhere-words"), " It is kept as it is."]),
            html.Div(
                [
                    command("Show it in Real filters", "real-filters", className="primary"),
                    button("Work on a lattice instead", "back-to-lattice"),
                ],
                className="row",
            ),
        ],
        id="elsewhere",
        className="prose",
        role="status",
    )
    return html.Div(
        [
            header,
            notices,
            elsewhere,
            html.Main(id="page", tabIndex=-1),
            html.Div("Preview. The exact result follows when you let go.", id="preview-note"),
            html.Div(id="toast", role="status"),
            dcc.Location(id="location", refresh=False),
            *(dcc.Store(id=id) for id in STORES),
            *job_stores(),
        ],
        id="shell",
        **attributes(data_health=address("/healthz"), data_max_bytes=MAX_FILE_BYTES, data_site_url=site_url),
    )
