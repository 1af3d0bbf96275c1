"""Plotly figures in the house style. `figure(result)` draws any result, for a notebook or a script.

The modules here give plain dicts, because building a `go.Figure` is too slow for the dashboard.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = ["figure"]


def figure(result: object, show: str | None = None) -> "Figure":
    """Draw a result of `homog_core`, or a design.

    Parameters
    ----------
    result
        A `Design`, or what a solver, `sweep`, `optimise` or `trade_off` returned.
    show
        The quantity to draw, such as "pressure". By default it is the result's main one. A name that the
        result lacks gives a `DesignError` that lists those it has.

    Returns
    -------
    plotly.graph_objects.Figure
        Its axes name their units. A design with physical scales has permeability and pressure in SI.

    Examples
    --------
    >>> from homog_app.figures import figure
    >>> result = hc.solve_filter(hc.Medium(phi=0.8, a=1), Pe=1, gamma=1)
    >>> figure(result, "pressure").layout.yaxis.title.text
    'P (μVL/h²)'
    """
    # Imported here, so that a job that needs one small module of this package starts quickly.
    import plotly.graph_objects as go

    from homog_core.errors import choice

    from .results import drawings

    offered = drawings(result)
    show = next(iter(offered)) if show is None else show
    choice("show", show, offered)
    return go.Figure(offered[show]()).update_layout(template="none", paper_bgcolor="white")
