"""Writes reference/studies.md from the table of which filter can do which study. Run it after a change.

The page is kept in the repository, so that the manual builds without homog's dependencies. A test checks it.
"""

from pathlib import Path

import homog_core as hc
from homog_core.design.capabilities import NEEDS, STUDIES
from homog_core.design.kind import FilterKind
from homog_core.design.real import examples
from homog_core.physical.scales import EXAMPLES

PAGE = Path(__file__).resolve().parents[1] / "reference/studies.md"
INTRODUCTION = """\
# Which filter does which study

Each cell is a tick, or the number of the reason why not. Errors and the pages give the same reasons.
The lattices here have physical scales. A real filter's column stands for one example, and for any like it.
"""


def filters() -> dict[str, FilterKind]:
    """One filter for each column, by its heading. Examples that can do the same studies share a column."""
    circles = hc.Design(phi=0.8, a=1, scales=EXAMPLES[0].scales)
    found = {
        "Circles": circles.kind,
        "Spheres": circles.changed(lattice="spheres").kind,
        "Custom shapes": circles.changed(obstacles=[hc.Ellipse(0.3, 0.1)]).kind,
        "Compressible": circles.changed(stiffness=1000.0).kind,
    }
    seen = set()
    for design, *_ in examples().values():
        profile = design.kind.key, *map(design.kind.can, STUDIES)
        if profile not in seen:
            seen.add(profile)
            found[f"{design.kind.label}: {design.name}"] = design.kind
    return found


def page() -> str:
    """The page's text."""
    columns, traits = filters(), list(NEEDS)
    rows = [["Study", "Function", *columns], ["---"] * (2 + len(columns))]
    for study in STUDIES.values():
        cells = []
        for kind in columns.values():
            lacking = [trait for trait in study.needs if trait not in kind.traits]
            cells.append(str(traits.index(lacking[0]) + 1) if lacking else "✓")
        rows.append([study.words, f"`{study.function}`", *cells])
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    reasons = "".join(
        f"{number}. The study {need.reason.format(words='this filter')}. {need.advice}".strip() + "\n"
        for number, need in enumerate(NEEDS.values(), 1)
    )
    return f"{INTRODUCTION}\n{table}\n{reasons}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
