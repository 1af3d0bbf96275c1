"""Which of the model's assumptions the design breaks."""

from collections.abc import Sequence
from typing import Any

from dash import html

from homog_core import Design
from homog_core.design.edits import cell_size
from homog_core.physical.assumptions import Assumption
from homog_core.tables.model_errors import model_error

from ..figures.models import is_plain_circles
from ..figures.readings import SolvedDesign
from .help import help_link


def validity(reading: SolvedDesign, with_errors: bool = True) -> Any:
    """Only a design with physical scales or with fast flow has a real cell size to judge."""
    design = reading.design
    if not (assumptions := design.assumptions(reading.medium)):
        return None
    return assumptions_notice(
        assumptions, "This design", _measured_errors(reading.given) if with_errors else ""
    )


def load_note(design: Design, more: str = "") -> html.P | None:
    """For a page that solves the loaded filter as a rigid one. `more` says what that leaves out."""
    if not design.stiffness:
        return None
    return html.P(
        f"The flow squeezes this filter to {100 * design.compression().length:.3g} % of its length. It keeps "
        f"that shape here, and dimensionless results are on that length. {more}",
        id="load-note",
        className="message warning",
    )


def _measured_errors(design: Design) -> str:
    epsilon = cell_size(design)
    found = model_error(epsilon * design.Pe, epsilon**2 * design.gamma, epsilon, bool(design.epsilon))
    if not is_plain_circles(design) or found.attenuation is None or found.pressure_drop is None:
        return ""
    logs, drop = (f"{float(f'{100 * error:.2g}'):g} %" for error in (found.attenuation, found.pressure_drop))
    return f" On resolved steady filters like it, −ln C_out was within {logs} and ΔP within {drop}."


def assumptions_notice(assumptions: Sequence[Assumption], subject: str, more: str = "") -> Any:
    """A warning that lists the broken assumptions, or a line that says that they hold."""
    if broken := [assumption for assumption in assumptions if assumption.broken]:
        title = f"{subject} breaks {len(broken)} of the model's assumptions"
        items = html.Ul([html.Li(each.message) for each in broken])
        return html.Div([html.B(title), help_link("assumptions"), items, more], className="message warning")
    summary = ", ".join(f"{each.symbol} = {each.value:.2g}" for each in assumptions).replace("e-0", "e-")
    return html.P(f"The model's assumptions hold: {summary}.{more}", className="help")
