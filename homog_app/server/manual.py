"""Serves the built manual at /manual/, as static files."""

import os
from html import escape
from pathlib import Path

import flask
from werkzeug.exceptions import NotFound
from werkzeug.security import safe_join
from werkzeug.wrappers import Response

_PACKAGE = Path(__file__).resolve().parents[1]
# Inside the package in a wheel, and beside it in a checkout.
SITE = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parent / "site"

NOTICE = """<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<body style="max-width: 40rem; margin: 3rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif">
<h1>{title}</h1>
{text}
</html>"""
NOT_BUILT = """<p>In a checkout, this command builds it, and then serves the dashboard:</p>
<pre>python run.py</pre>
<p>Installing with <code>pip install .</code> builds it too.
The same text is in the checkout's <code>{source}</code>.</p>"""


def serve_manual(server: flask.Flask, prefix: str) -> None:
    """Add the route. `prefix` is the path under which a proxy shows the server."""

    def notice(title: str, text: str) -> Response:
        return flask.Response(NOTICE.format(title=title, text=text), 404)

    @server.get("/manual")
    def start() -> Response:
        return flask.redirect(f"{prefix}/manual/")

    @server.get("/manual/")
    @server.get("/manual/<path:path>")
    def manual(path: str = "") -> Response:
        if not (SITE / "index.html").is_file():
            source = escape(f"docs/{path.strip('/') or 'index'}.md")
            return notice("The manual is not built", NOT_BUILT.format(source=source))
        try:
            return flask.send_from_directory(SITE, path if path.rpartition("/")[2] else f"{path}index.html")
        except NotFound:
            # A page's links are relative to its folder, so its address needs the final slash.
            if os.path.isfile(safe_join(str(SITE), path, "index.html") or ""):
                return flask.redirect(f"{prefix}/manual/{path}/")
            return notice(
                "The manual has no such page", f'<p><a href="{prefix}/manual/">Go to its start</a></p>'
            )
