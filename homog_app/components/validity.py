"""Which of the model's assumptions the design breaks."""

from collections.abc import Sequence
from typing import Any

from dash import html

from homog_core.physical.assumptions import Assumption

from ..figures.readings import Reading


def validity(reading: Reading) -> Any:
    """Only a design with physical scales or with fast flow has a real cell size to judge."""
    assumptions = reading.design.assumptions(reading.medium)
    return assumptions_notice(assumptions, "This design") if assumptions else None


def assumptions_notice(assumptions: Sequence[Assumption], subject: str) -> Any:
    """A warning that lists the broken assumptions, or a line that says that they hold."""
    if broken := [assumption for assumption in assumptions if assumption.broken]:
        title = f"{subject} breaks {len(broken)} of the model's assumptions"
        return html.Div(
            [html.B(title), html.Ul([html.Li(a.message) for a in broken])], className="message warning"
        )
    summary = ", ".join(f"{each.symbol} = {each.value:.2g}" for each in assumptions).replace("e-0", "e-")
    return html.P(f"The model's assumptions hold: {summary}.", className="help")
