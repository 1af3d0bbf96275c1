"""Start-up and saturation: a clean filter is fed a step, a pulse or a table."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from homog_core import Design
from homog_core.types import Array

from ....figures.style import Figure, axis, from_zero, line
from ....framework.scripts import literal
from ....framework.sliders import Slider
from ....framework.workspace import Workspace
from ..feed import MAX_PREVIEWED_ROWS, fed
from ..figures import CAPTURED, OUTLET, along, entry_line, guide, in_time, mark, moving, profiles, span
from ..film_key import concentration_key, swatch
from ..runs import StartUp
from ..script import design_text
from ..settings import CAPACITY, THRESHOLD, position, switched, value_of
from ..sketches import start_up_sketches
from ..timeline import OWN, Entry, Timeline
from .base import Gauge, Headline, Line, Model, spaced

POINTS_A_LINE = 80
BALANCE = {
    "fed": ("neutral", "dot"),
    "passed": ("solute", "solid"),
    "adsorbed": (CAPTURED, "dash"),
    "held": ("along", "dashdot"),
}
NUMBERS = """\
reached = result.breakthrough_time and result.breakthrough_time * {time}
numbers = reached, result.C_out.max(), result.adsorbed[-1] * {length}, result.times[-1] * {time}
"""


class StartUpModel(Model):
    """`solve_transient`, on the page."""

    key, label, study, opens_at = "breakthrough", "Breakthrough", "transient", 0.2
    help = "A clean filter is fed, and solute reaches its outlet"
    all_headlines = (
        Headline("breakthrough_time", "Time to the threshold", "time"),
        Headline("peak", "Highest at the outlet", caption="as a share of the feed", digits=3),
        Headline("adsorbed", "Solute adsorbed", "solute", "m × feed", "by the end of the run"),
        Headline("end", "Settled by", "time", caption="the end of the run", digits=2),
    )
    settings: StartUp

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        capacity = value_of(CAPACITY, workspace) if switched(workspace, "walls") == "saturate" else None
        self.settings = fed(workspace, StartUp(capacity, 1, None, value_of(THRESHOLD, workspace)))

    @classmethod
    def label_for(cls, design: Design) -> str:
        """Beside a real filter's own life, it is the short run at the start, or a test with a pulse."""
        has_own_life = design.kind.can("loading") or design.kind.can("breakthrough")
        return "Start-up or pulse" if has_own_life else cls.label

    @classmethod
    def rows(cls, workspace: Workspace) -> set[str]:
        """Only the chosen feed's controls are shown. A filter with sizes takes its pulse in real time."""
        rows, feed = {"walls", "feed", "threshold"}, position(workspace, "feed")
        if position(workspace, "walls") == "saturate":
            rows.add("capacity")
        if feed == "pulse":
            rows.add("pulse-time" if workspace.design.kind.can("rate") else "pulse")
        if feed == "table":
            rows.add("table")
        return rows

    @classmethod
    def sketches(cls, models: Sequence[Self]) -> list[list[Entry] | None]:
        """A long table is too slow to sketch, so a drag then settles each value."""
        feed = models[0].settings.feed
        if feed != 1 and len(feed[0]) > MAX_PREVIEWED_ROWS:
            return [None] * len(models)
        designs = [model.design for model in models]
        runs = start_up_sketches(designs, [model.settings for model in models])
        return [[Entry(OWN, each, run)] if run else None for each, run in zip(designs, runs, strict=True)]

    def points(self, slider: Slider) -> tuple[int, int]:
        """Breakthroughs cost more than lives, so only a track that spans decades gets as many."""
        count = 21 if slider.scale.logarithmic else 13
        return count, count

    def _feed_line(self, timeline: Timeline) -> tuple[Array, Array] | None:
        """Return the rows of a feed that changes, with its last value held to the end of the run."""
        own = timeline.own
        _, feed, pulse, *_ = self.settings.on_clock_of(own.design)
        if feed == 1 and not pulse:
            return None
        times, values = ([0, pulse, pulse], [1, 1, 0]) if pulse else feed
        end = max(own.run.times[-1], times[-1])
        return np.r_[times, end] * timeline.factor(own, "time"), np.r_[values, values[-1]]

    def figures(self, timeline: Timeline) -> dict[str, Figure]:
        """The breakthrough curve, the profiles along the filter, and the solute balance."""
        top = 1.04 * max(self.settings.threshold, *(each.run.fields["C"].max() for each in timeline.entries))
        return {
            "Breakthrough": self._outlet(timeline, top),
            "Along the filter": self._profiles(timeline, top),
            "Solute balance": _balance(timeline),
        }

    def _outlet(self, timeline: Timeline, top: float) -> Figure:
        traces, crossings, threshold = [], [], self.settings.threshold
        for entry in timeline.entries:
            times, reached = timeline.times(entry), self.all_headlines[0].value(timeline, entry)
            traces.append(
                entry_line(entry, times, entry.run.curves["C_out"], "solute", **moving(entry, "outlet"))
            )
            if reached is not None:
                crossings.append(mark(entry, reached, threshold, "solute", "crossing"))
        traces.append(
            guide([0, 1.03 * timeline.end], [threshold] * 2, "Threshold", dash="dash", uid="threshold")
        )
        feed = self._feed_line(timeline)
        if feed:
            traces.append(line(*feed, "Feed", "neutral", dash="dot", width=1.5, uid="feed"))
        return in_time(timeline, "breakthrough", [*traces, *crossings], axis(OUTLET, range=[0, top]))

    def _profiles(self, timeline: Timeline, top: float) -> Figure:
        own, traces, title = timeline.own, profiles(timeline, "C", "solute"), "C (share of the feed)"
        traces[0]["name"] = "C"
        if self.settings.capacity:
            x, coverage = own.run.x * span(timeline, own), timeline.field_now(own, "layer")
            traces.append(line(x, coverage, "θ", CAPTURED, dash="dash", uid="layer0"))
            title, top = f"{title}; θ", max(top, 1.04)
        return along(timeline, "profiles", traces, axis(title, range=[0, top]), "y")

    def lines(self, timeline: Timeline) -> dict[str, Line]:
        """The balance is sampled at the outlet's times, which crowd at its front."""
        own, threshold = timeline.own, self.settings.threshold
        times, curves = timeline.times(own), own.run.curves
        x, reached = spaced(times, curves["C_out"], POINTS_A_LINE), self.all_headlines[0].value(timeline, own)
        lines = {
            "own-outlet": Line(x, np.interp(x, times, curves["C_out"])),
            "own-crossing": Line(np.nan if reached is None else reached, threshold),
            "threshold": Line([0, 100 * timeline.end], [threshold] * 2),
        }
        for name in BALANCE:
            lines[f"own-{name}"] = Line(x, np.interp(x, times, curves[name]) * timeline.factor(own, "solute"))
        feed = self._feed_line(timeline)
        if feed:
            lines["feed"] = Line(*feed)
        return lines

    def caption(self, timeline: Timeline, headline: Headline) -> str:
        """The first says whether the threshold is reached."""
        if headline.key != "breakthrough_time":
            return headline.caption
        return "never reached" if headline.value(timeline, timeline.own) is None else "from a clean start"

    def story(self, timeline: Timeline) -> tuple[Any, bool]:
        """Why the threshold is never reached, if it is not."""
        return timeline.own.run.remark, False

    def film(self, timeline: Timeline) -> dict[str, Any]:
        """The tint runs up to the highest concentration anywhere."""
        highest = [float(entry.run.fields["C"].max()) for entry in timeline.entries]
        most = max(float(timeline.own.run.curves["feed"].max(initial=0)), *highest) or 1.0
        return {"most": most, "lanes": [{"tint": "C", "fill": "layer"}]}

    def film_key(self, timeline: Timeline) -> list[Any]:
        """The walls' load, and the fluid's tint."""
        return [*swatch("Share of capacity used"), *concentration_key(self.film(timeline)["most"])]

    def gauges(self, timeline: Timeline) -> Sequence[Gauge]:
        """The outlet's concentration."""
        return [Gauge("C_out", "outlet C = {}")]

    def reading(self, entry: Entry) -> Array:
        """The outlet's concentration."""
        return entry.run.curves["C_out"]

    def script(self, timeline: Timeline, entry: Entry) -> str:
        """A feed in real time is written in seconds, and put on each filter's own clock."""
        text, arguments = design_text(entry.design)
        capacity, feed, pulse, threshold, in_seconds = self.settings
        has_cells = entry.design.kind.can("cells")
        if entry.run.physical and has_cells:
            text += "time, length = scales.time_s(1.0), scales.length  # its units, in s and m\n"
        elif entry.run.physical:
            text += "length = design.kind.thickness\n"
            text += "time = length / design.kind.velocity  # one bed volume, in s\n"
        arguments += f", capacity={literal(capacity)}, threshold={threshold!r}"
        if pulse:
            arguments += f", pulse={pulse!r} / time" if in_seconds else f", pulse={pulse!r}"
        elif feed != 1:
            times = f"[t / time for t in {list(feed[0])}]" if in_seconds else list(feed[0])
            text += f"feed = {times}, {list(feed[1])}\n"
            arguments += ", feed=feed"
        units = {"time": "time", "length": "length"} if timeline.physical else {"time": 1, "length": 1}
        return f"{text}result = hc.solve_transient({arguments})\n{NUMBERS.format(**units)}"


def _balance(timeline: Timeline) -> Figure:
    own, times = timeline.own, timeline.times(timeline.own)
    totals = {key: own.run.curves[key] * timeline.factor(own, "solute") for key in BALANCE}
    traces = [
        line(times, totals[key], key.capitalize(), colour, dash=dash, width=2, **moving(own, key))
        for key, (colour, dash) in BALANCE.items()
    ]
    title = f"Solute (feed × {'m' if timeline.physical else 'L'})"
    return in_time(timeline, "balance", traces, axis(title, **from_zero(totals.values())))
