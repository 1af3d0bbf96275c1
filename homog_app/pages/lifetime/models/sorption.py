"""A sorbent bed's life: each solute's front moves down the bed, and breaks through."""

from collections.abc import Sequence
from typing import Any, Self

from dash import html

from homog_core import DesignError

from ....figures.style import COLOURS, Figure, Trace, axis, plain
from ....framework.sliders import Slider
from ....framework.workspace import Workspace
from ..figures import CAPTURED, OUTLET, along, entry_line, guide, in_time, mark, moving, profiles
from ..film_key import concentration_key, swatch
from ..real_runs import Sorption
from ..script import design_text
from ..timeline import OWN, Entry, Timeline
from .base import Gauge, Headline, Model, figures

SOLUTE_COLOURS = [COLOURS[name] for name in ("solute", "across", "along", "diffusion", "flow")]
MAX_SOLUTES = 10
# An outlet this far above its feed shows that the solute is being pushed out.
DISPLACED = 1.02
NUMBERS = """\
life = hc.breakthrough(design)
used = np.trapezoid(life.loading, life.depth_m) / design.kind.thickness
numbers = life.breakthrough_time_s, life.breakthrough_bed_volumes, used, life.carbon_use_kg_m3
"""


class SorptionModel(Model):
    """`breakthrough`, on the page."""

    key, label, study, opens_at = "bed-life", "Breakthrough", "breakthrough", 0.4
    help = "The grains fill from the inlet down, until solute reaches the outlet"
    all_headlines = (
        Headline("bed_life", "Bed life", "time"),
        Headline("bed_volumes", "Bed volumes", caption="treated by then"),
        Headline(
            "bed_used", "Capacity used", unit="%", caption="at breakthrough", digits=3, size=0.01, absent="–"
        ),
        Headline("carbon_use", "Sorbent use", "", "g/m³", "per volume treated", 3, 1e-3, "–"),
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.settings = Sorption()

    @classmethod
    def sketches(cls, models: Sequence[Self]) -> list[list[Entry] | None]:
        """Each bed is solved by itself."""
        found: list[list[Entry] | None] = []
        for model in models:
            try:
                found.append([Entry(OWN, model.design, Sorption(preview=True).solve(model.design))])
            except DesignError:
                found.append(None)
        return found

    def points(self, slider: Slider) -> tuple[int, int]:
        """Porous grains are slow to solve, and a life is nearly a power of each slider."""
        return 10, 21

    def figures(self, timeline: Timeline) -> dict[str, Figure]:
        """The outlet against time, and the concentration and the load with depth."""
        outlets, crossings = [], []
        fronts: list[Trace] = []
        loads: list[Trace] = []
        for entry in timeline.entries:
            for index, (time, threshold) in enumerate(entry.run.numbers["crossings"]):
                colour, key = _colour(timeline, entry, index), f"outlet{index}"
                curve = entry_line(
                    entry, timeline.times(entry), entry.run.curves[key], colour, **moving(entry, key)
                )
                outlets.append(curve | {"name": _name(entry, index)})
                when = None if time is None else time / timeline.unit_s
                crossings.append(mark(entry, when, threshold, colour, f"crossing{index}"))
        for index in range(MAX_SOLUTES):
            entries = [entry for entry in timeline.filmed if f"front{index}-" in entry.run.fields]
            for traces, field in (fronts, "front"), (loads, "load"):
                for entry, trace in zip(entries, profiles(timeline, f"{field}{index}-", ""), strict=True):
                    is_alone = field == "load" and len(timeline.own.run.curves) == 1
                    trace["line"]["color"] = CAPTURED if is_alone else _colour(timeline, entry, index)
                    traces.append(trace | {"name": _name(entry, index)})
        top = 1.04 * self.film(timeline)["most"]
        feed = guide([0, 1e3 * timeline.end], [1, 1], "Feed", dash="dot")
        concentration = axis("C (share of the feed)", range=[0, top])
        load = axis("Load (share of its highest)", range=[0, 1.04])
        return {
            "Breakthrough": in_time(
                timeline, "breakthrough", [*outlets, feed, *crossings], axis(OUTLET, range=[0, top])
            ),
            "Between the grains": along(timeline, "fronts", fronts, concentration, "y"),
            "On the grains": along(timeline, "loads", loads, load),
        }

    def caption(self, timeline: Timeline, headline: Headline) -> str:
        """The life's says what ends it."""
        numbers = timeline.own.run.numbers
        if headline.key != "bed_life":
            return headline.caption
        if numbers["bed_life"] is None:
            return "no target is reached"
        if numbers["limiting"]:
            return f"until {numbers['limiting']} reaches its target"
        return f"to {figures(100 * numbers['crossings'][0][1], 3)} % of the feed"

    def story(self, timeline: Timeline) -> tuple[Any, bool]:
        """Which solutes are pushed out, and what the model assumed."""
        run, parts = timeline.own.run, []
        for index, name in enumerate(run.numbers["names"]):
            peak = run.curves[f"outlet{index}"].max()
            if peak > DISPLACED:
                parts.append(
                    f"{name} is pushed off the grains by what adsorbs more strongly, and leaves at up to "
                    f"{peak:.3g} times its feed. "
                )
        if not run.numbers["assumptions"]:
            return "".join(parts), False
        assumed = html.Ul([html.Li(sentence) for sentence in run.numbers["assumptions"]])
        return [*parts, html.Details([html.Summary("What was assumed"), assumed])], False

    def film(self, timeline: Timeline) -> dict[str, Any]:
        """Each solute has a lane of its own."""
        fronts = [
            rows for each in timeline.entries for name, rows in each.run.fields.items() if "front" in name
        ]
        outlets = [curve for each in timeline.entries for curve in each.run.curves.values()]
        count = max(len(each.run.curves) for each in timeline.entries)
        lanes = [{"tint": f"front{index}-", "fill": f"load{index}-"} for index in range(count)]
        return {"most": max(1.0, *(float(values.max()) for values in (*fronts, *outlets))), "lanes": lanes}

    def lane_looks(self, timeline: Timeline, entry: Entry) -> list[dict[str, str]]:
        """Each lane has its solute's name and colour."""
        names = entry.run.numbers["names"]
        return [{"name": name, "colour": _colour(timeline, entry, index)} for index, name in enumerate(names)]

    def film_key(self, timeline: Timeline) -> list[Any]:
        """With several solutes, each lane is labelled in the picture."""
        key = swatch("Load on the grains")
        if len(timeline.own.run.curves) > 1:
            return key
        return [*key, *concentration_key(self.film(timeline)["most"])]

    def gauges(self, timeline: Timeline) -> Sequence[Gauge]:
        """The outlet's concentration, if there is one solute."""
        if any(len(entry.run.curves) > 1 for entry in timeline.entries):
            return ()
        return [Gauge("outlet0", "outlet at {} % of the feed", 0.01)]

    def script(self, timeline: Timeline, entry: Entry) -> str:
        """The bed holds all that its run needs."""
        return design_text(entry.design)[0] + NUMBERS


def _name(entry: Entry, index: int) -> str:
    names = entry.run.numbers["names"]
    if not names:
        return plain(entry.name)
    return plain(names[index] if entry.label == OWN else f"{entry.label} {names[index]}")


def _colour(timeline: Timeline, entry: Entry, index: int) -> str:
    """A solute has the same colour in every bed."""
    own, names = timeline.own.run.numbers["names"], entry.run.numbers["names"]
    if names and names[index] in own:
        index = own.index(names[index])
    return SOLUTE_COLOURS[index % len(SOLUTE_COLOURS)]
