"""Why C_out and the share removed add up to more than 1. `inlet.js` shows it while they visibly do."""

from typing import Any

from dash import html

from .widgets import attributes, button

# The least excess over 1 that is worth a word. Blended frames are good to about this.
MIN_EXCESS = 1e-3


def inlet_words(inlet: str = "a fixed inlet") -> list[Any]:
    """The reason, in a line."""
    return ["Removal exceeds 1 − ", html.I(["C", html.Sub("out")]), f": extra solute diffuses in at {inlet}."]


def inlet_note(*words: Any, prefix: str = "", offer_flux: bool = True) -> html.P:
    """`words` about the frame's `prefix` + "C_out" and "percent_removed", and the way to the flux inlet."""
    offer = button(
        "Use the flux inlet",
        "inlet",
        "flux",
        className="quiet",
        title="Solute then enters only with the flow, and the two add up to 1",
    )
    children: list[Any] = [*words, " ", offer] if offer_flux else [*words]
    return html.P(
        children,
        id="inlet-note",
        className="help",
        **attributes(data_prefix=prefix, data_min_excess=MIN_EXCESS),
    )
