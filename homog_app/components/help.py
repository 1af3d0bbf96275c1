"""Links into the manual, which the server shows at /manual/. A test checks each page and anchor."""

import json
import os

from dash import html

from .widgets import attributes

# By a page's path. Any other page leads to the manual's start.
PAGE_HELP = {
    "/": "guide/tour/#filter",
    "/cell": "guide/cell/",
    "/learn": "guide/teaching/",
    "/lifetime": "guide/lifetime/",
    "/sheet": "guide/sheet/",
    "/check": "guide/pore-scale/",
    "/optimise": "guide/optimise/",
    "/real": "guide/real-filters/",
    "/fit": "guide/fitting/",
    "/image": "guide/pictures/#the-page",
}
# What each topic is about, in words for a screen reader, and its place.
TOPICS = {
    "geometry": ("lattices and their geometry", "guide/lattices/"),
    "profile": ("your own profile", "guide/profiles/"),
    "flow": ("the two models of flow", "guide/tour/#the-papers-model-or-fast-flow"),
    "inlet": ("the two inlets", "theory/model/#the-inlet"),
    "compression": ("a filter under load", "guide/compression/"),
    "units": ("physical units", "guide/units/"),
    "assumptions": ("the model's assumptions", "guide/units/#assumptions"),
    "model-error": ("the models' measured errors", "theory/trust/#the-models-errors"),
    "cell": ("a cell's numbers", "guide/cell/#pick-a-cell"),
    "dispersion": ("a cell in a flow", "guide/cell/#in-a-flow"),
    "fields": ("a cell's fields", "guide/cell/#fields"),
    "breakthrough": ("start-up and saturation", "guide/lifetime/#start-up-and-saturation"),
    "clogging": ("clogging", "guide/lifetime/#clogging"),
    "ports": ("the sheet and its ports", "guide/sheet/#whose-model-it-is"),
    "best-filter": ("the optimiser and its limits", "guide/optimise/#the-best-filter"),
    "pore-scale": ("the resolved filter", "guide/pore-scale/#the-page"),
    "real": ("mats, beds and chips", "guide/real-filters/#on-the-dashboard"),
    "correlations": ("the correlations and their ranges", "theory/real-media/"),
    "run": ("the models of a column", "guide/fitting/"),
    "curve": ("reading a measured curve", "guide/tables/#measured-curves"),
    "prediction": ("what a prediction assumes", "guide/fitting/#what-a-prediction-assumes"),
    "doubts": ("when not to believe a fit", "guide/fitting/#when-not-to-believe-it"),
    "pictures": ("reading a picture", "guide/pictures/#read-a-picture"),
    "measured": ("tables of measured profiles", "guide/pictures/#a-table-of-measured-profiles"),
    "corrections": ("our corrections to the paper", "theory/model/#corrections-to-the-paper"),
}


def _address(place: str) -> str:
    # From the root, because a page also answers with a final slash, where a relative link would miss.
    prefix = os.environ.get("HOMOG_PREFIX", "").strip("/")
    return "/".join(["", *filter(None, [prefix]), "manual", place])


def help_link(topic: str) -> html.A:
    """A small question mark that opens one of `TOPICS`, in a tab of its own so that no job is ended."""
    about, place = TOPICS[topic]
    label = f"Help on {about}"
    return html.A(
        href=_address(place),
        target="_blank",
        className="help-link",
        title=label,
        **attributes(aria_label=label),
    )


def help_heading(title: str, topic: str) -> html.Div:
    """A heading with its `help_link`, which stays outside it so that screen readers list the title alone."""
    return html.Div([html.H2(title), help_link(topic)], className="with-help")


def page_help() -> html.A:
    """The header's link. `help.js` points it at the open page's part of the manual."""
    pages = json.dumps({path: _address(place) for path, place in PAGE_HELP.items()})
    more = attributes(data_start=_address(""), data_pages=pages)
    return html.A(
        "Help", id="help", href=_address(""), target="_blank", title="This page in the manual", **more
    )
