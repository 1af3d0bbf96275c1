"""“Copy as Python”: a script that prints the page's headlines, in its units, for the design and each pin."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from homog_core import Design

from ...components.real_design import has_maker
from ...framework.scripts import design_lines, left_out
from .timeline import MOVING, Timeline

START = """\
import numpy as np

import homog_core as hc

# The name of each number, its unit on the page, and the size of that unit.
HEADLINES = [
{headlines}]


def report(label, numbers):
    print(label)
    for (name, unit, size), value in zip(HEADLINES, numbers, strict=True):
        print(f"  {{name}}: none" if value is None else f"  {{name}}: {{value / size:.6g}}{{unit}}")

"""


def design_text(design: Design) -> tuple[str, str]:
    """Return lines that make the filter, with any `scales`, and a solver's arguments."""
    if not has_maker(design):
        text, rates = design_lines(design)
        return text, f"medium, {rates}"
    kind: Any = design.kind
    scales = "scales = design.scales\n" if kind.can("cells") else ""
    return f"design = {kind.python_call()}\n{scales}", "design"


def whole_script(
    timeline: Timeline, headlines: Iterable[Any], parts: Sequence[str], failed: Mapping[str, Any]
) -> str:
    """Join the `parts`, one for each entry, which set `numbers`. The pins that `failed` are named."""
    rows = []
    for headline in headlines:
        size = timeline.unit_s if headline.quantity == "time" else headline.size
        rows.append(f"    ({headline.name!r}, {headline.unit_in(timeline)!r}, {size!r}),\n")
    blocks = [START.format(headlines="".join(rows))]
    for entry, part in zip(timeline.entries, parts, strict=True):
        if part:
            label = entry.name if entry.label in MOVING else f"Pin {entry.name}"
            blocks.append(f"{part}report({label!r}, numbers)\n")
    blocks += [left_out(f"pin {letter}, which has no run on this page") for letter in failed]
    return "\n".join(blocks)
