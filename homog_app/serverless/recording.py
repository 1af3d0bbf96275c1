"""Write down what the served dashboard sends whatever the design is: its scripts, layouts and callbacks.

It runs as `python -m homog_app.serverless.recording FOLDER`, with HOMOG_PREFIX set to `ROOT_MARK`.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from plotly.utils import PlotlyJSONEncoder

from ..framework.in_browser import PREBUILT
from ..framework.replies import settle
from ..framework.workspace import Workspace
from ..pages.cell.fields import DRIVES, fields_reply
from ..pages.learn.links import case_link
from ..pages.learn.steps import STEPS
from ..server.dashboard import PAGES, app, server, show_page
from . import ROOT_MARK
from .worker import arrival, page_modules

SUITES = f"{ROOT_MARK}/_dash-component-suites/"
# These settings of Dash describe the builder's machine, or name another host.
PRIVATE_SETTINGS = "python_version", "dash_version_url", "end_id"


def record(folder: Path) -> dict[str, Any]:
    """Write the scripts and the styles into `folder`, and return all else that was recorded."""
    client = server.test_client()
    # A comment in Dash's page holds a script, which tells Internet Explorer that it is too old.
    index = re.sub(r"(?s)<!--.*?-->", "", client.get(f"{ROOT_MARK}/").text)

    def joined(addresses: list[str], separator: bytes) -> bytes:
        return separator.join(client.get(address).data for address in addresses)

    sources = re.findall(r'<script src="([^"]+)"', index)
    libraries = [source for source in sources if source.startswith(SUITES) and "dash_table" not in source]
    own = [source for source in sources if not source.startswith(SUITES)]
    inline = "\n".join(re.findall(r"<script>\n(.*?)</script>", index, re.DOTALL))
    files = {
        # Dash's components look for their lazy parts beside the script that holds them.
        "dash.js": joined(libraries, b"\n;\n"),
        "plotly.js": client.get(f"{SUITES}plotly/package_data/plotly.min.js").data,
        "homog.js": joined(own, b"\n;\n") + inline.encode(),
        "homog.css": joined(re.findall(r'<link rel="stylesheet" href="([^"]+)"', index), b"\n"),
    }
    for path in app.registered_paths["dash"]:
        if re.fullmatch(r"dcc/async-\w+\.js", path):
            files[path.removeprefix("dcc/")] = client.get(f"{SUITES}dash/{path}").data
    for name, contents in files.items():
        (folder / name).write_bytes(re.sub(rb"(?m)^//# sourceMappingURL=.*", b"", contents))

    config = json.loads(re.findall(r'id="_dash-config"[^>]*>(.*?)</script>', index)[0])
    return {
        "config": {key: value for key, value in config.items() if key not in PRIVATE_SETTINGS},
        "layout": client.get(f"{ROOT_MARK}/_dash-layout").json,
        "callbacks": client.get(f"{ROOT_MARK}/_dash-dependencies").json,
        "modules": page_modules(),
        "pages": {
            path: {"title": page.title, "layout": show_page(ROOT_MARK + path)} for path, page in PAGES.items()
        },
        "answers": list(_cell_fields()),
        "prebuilt": {name: function() for name, function in PREBUILT.items()},
    }


def _cell_fields() -> Iterator[dict[str, Any]]:
    """Yield the finite-element pictures of the cell that /cell opens on, and of those in the lessons."""
    workspace = Workspace()
    links = (case_link(step.case(workspace), workspace.document) for step in STEPS.values() if step.case)
    addresses = {"cell", *(link for link in links if link.startswith("cell"))}
    for address in sorted(addresses):
        for drive in DRIVES:
            reply = settle(arrival("/cell", dict(parse_qsl(urlsplit(address).query), drive=drive)))
            key = int(reply["frame"]["fields-key"][0])
            fields = fields_reply({"key": key, "workspace": reply["workspace"]})
            if "figures" not in fields:
                sys.exit(f"The fields of /{address} were not solved: {fields}")
            yield {"output": "cell-fields-reply.data", "given": {"key": key}, "answer": {"value": fields}}


if __name__ == "__main__":
    Path("recorded.json").write_text(json.dumps(record(Path(sys.argv[1])), cls=PlotlyJSONEncoder))
