"""Points a lattice that plainly stands for a mat or a bed to the page that rates those."""

from dash import html

from homog_core import Design
from homog_core.design.counterparts import resembles

from .widgets import attributes, command

LIKENESS = {"mat": "a fibre mat", "bed": "a packed bed"}


def real_pointer(design: Design) -> html.P | None:
    """A note with a button, or None."""
    if not (kind := resembles(design)):
        return None
    words = LIKENESS[kind]
    return html.P(
        [
            f"This looks like {words}. Real ones are random, and an ordered lattice can be far out "
            "for them. ",
            command(
                f"Rate {words} in Real filters",
                "real-filters",
                className="quiet",
                **attributes(data_example="own"),
            ),
        ],
        id="real-pointer",
        className="message warning",
    )
