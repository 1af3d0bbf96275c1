"""The real dashboard, with one more page that holds two jobs. Its argument is a start method."""

import multiprocessing
import sys

import multiprocess
from dash import html
from job_tasks import obey

from homog_app.components.design_sliders import DESIGN_SLIDERS
from homog_app.components.job_panel import job_panel, job_result
from homog_app.components.widgets import command, live_number, slider_row
from homog_app.framework.exports import export
from homog_app.framework.jobs.job import Job
from homog_app.framework.page import Page, View
from homog_app.pages import load_pages

PAGES = load_pages()

adopted = set()


def inputs(workspace):
    return {name: workspace.options.get(name) for name in ("folder", "fate")} | {
        "number": workspace.design.Pe
    }


def missing(workspace):
    wanted = workspace.number("auto", 0)
    return inputs(workspace) | {"number": wanted} if wanted and wanted not in adopted else None


FIRST = Job("first", "Run the first", inputs, obey)
SECOND = Job("second", "Run the second", inputs, obey, leads_to=lambda _, value: f"trial?arrived={value}")
Job("auto", "Preparing", missing, obey, automatic=["/trial"], adopt=lambda _, value: adopted.add(value))
PE = next(slider for slider in DESIGN_SLIDERS if slider.quantity == "Pe")


def layout():
    answer = job_result(FIRST, html.P(id="answer"), id="result")
    save = command("Download", "download", **{"data-kind": "trial"})
    parts = [html.H1("Trial"), slider_row(PE), live_number("Pe"), job_panel(FIRST), job_panel(SECOND)]
    return html.Div([*parts, answer, html.P(id="adopted"), save], className="prose stack")


def view(workspace):
    found = FIRST.outcome(workspace)
    text = f"{found.value:g}{' so far' * found.partial}{' stale' * found.stale}" if found else "none"
    props = {
        "answer": {"children": text},
        "adopted": {"children": str(workspace.number("auto", 0) in adopted)},
    }
    return View(props, {"Pe": workspace.design.Pe})


@export
def trial(workspace, _):
    return "trial.txt", str(FIRST.outcome(workspace).value)


if __name__ == "__main__":
    for library in multiprocessing, multiprocess:
        library.set_start_method(sys.argv[1])
    PAGES["/trial"] = Page("/trial", "Trial", 99, layout, view, sliders=[PE])

    from homog_app.server.dashboard import server
    from homog_app.server.serving import serve

    serve(server)
