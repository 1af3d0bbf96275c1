"""Clogging: a lattice's obstacles grow with what they capture, beside those of its reverse."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Self

import numpy as np

from homog_core import DesignError
from homog_core.design import edits
from homog_core.types import Array

from ....figures.style import Figure, axis, decades, from_zero, line
from ....framework.sliders import Slider
from ....framework.workspace import Workspace
from ..background import cached_run
from ..figures import OUTLET, along, entry_line, in_time, mark, moving, profiles
from ..film_key import concentration_key, swatch
from ..runs import Clogging
from ..script import design_text
from ..settings import DEPOSIT, RATIO, switched, value_of
from ..sketches import clogging_sketches
from ..timeline import MOVING, OWN, REVERSED, Entry, Timeline
from .base import Headline, Line, Model, spaced

CURVES = "pressure_drop", "Pe", "C_out"
POINTS_A_LINE = 25
EVENTS = {"pressure": "ΔP rose", "flow": "Flow fell", "contact": "Obstacles met", "table": "Tables ended"}
EARLY_ENDINGS = {"contact": "met", "table": "left the tables"}
NUMBERS = """\
numbers = result.lifetime * time, result.solute_captured * captured, result.volume_filtered * filtered
numbers += (result.choke_x,)
"""
UNITS = """\
deposit = {deposit!r}
time = scales.cell_height / ({speed} * deposit)  # the seconds in a unit of τ
filtered = time * scales.diffusivity / scales.length
captured = filtered * deposit
"""


class CloggingModel(Model):
    """`solve_clogging`, on the page."""

    key, label, study, symbol, opens_at = "clogging", "Clogging", "clogging", "τ", 0.9
    help = "Obstacles grow with what they capture, until the filter chokes"
    all_headlines = (
        Headline("lifetime", "Lifetime", "time"),
        Headline("solute_captured", "Solute captured", "solute_captured", "m³/m²"),
        Headline("volume_filtered", "Volume filtered", "volume_filtered", "m³/m²"),
        Headline("choke_x", "Tightest at x", digits=3),
    )
    settings: Clogging

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        hold = switched(workspace, "hold")
        self.settings = Clogging(value_of(RATIO, workspace), hold, value_of(DEPOSIT, workspace))

    @classmethod
    def rows(cls, workspace: Workspace) -> set[str]:
        """The deposit only sets the real time, so it needs scales."""
        rows = {"hold", "pressure-ratio"}
        return rows | {"deposit"} if workspace.design.scales else rows

    def entries(self) -> list[Entry]:
        """A graded design is run beside its reverse."""
        entries, turned = super().entries(), edits.reverse(self.design)
        if turned.profiles != self.design.profiles:
            with suppress(DesignError):
                entries.append(Entry(REVERSED, turned, cached_run(turned, self.settings)))
        return entries

    @classmethod
    def sketches(cls, models: Sequence[Self]) -> list[list[Entry] | None]:
        """All the lives of a track are solved together."""
        designs = [model.design for model in models]
        groups, turned = {OWN: designs}, [edits.reverse(design) for design in designs]
        if any(one.profiles != other.profiles for one, other in zip(turned, designs, strict=True)):
            groups[REVERSED] = turned
        flat = [(label, design) for label, group in groups.items() for design in group]
        settings = [model.settings for model in models] * len(groups)
        runs = clogging_sketches([design for _, design in flat], settings)
        entries = [run and Entry(*each, run) for each, run in zip(flat, runs, strict=True)]
        steps = [[entry for entry in entries[k :: len(models)] if entry] for k in range(len(models))]
        return [step if len(step) == len(groups) else None for step in steps]

    def points(self, slider: Slider) -> tuple[int, int]:
        """A compressible filter costs more, so only a track that spans decades gets as many."""
        count = 13 if self.design.stiffness and not slider.scale.logarithmic else 21
        return count, count

    def figures(self, timeline: Timeline) -> dict[str, Figure]:
        """The pressure drop or the flow, the throats, and the outlet concentration."""
        if self.settings.hold == "flow":
            title = "ΔP (Pa)" if timeline.physical else "ΔP (μVL/h²)"
            main = {"Pressure drop": _to_the_end(timeline, "pressure-drop", "pressure_drop", "flow", title)}
        else:
            title = "Flow velocity (m/s)" if timeline.physical else "Flow Pe (𝒟/L)"
            main = {"Flow": _to_the_end(timeline, "flow", "Pe", "flow", title)}
        own = timeline.own.run
        clean = line(own.x, own.fields["throat"][0], "Clean", "along", dash="dot", width=1.3, uid="clean")
        throats, room = profiles(timeline, "throat", "along"), axis("Throat (cell heights)", range=[0, 1.02])
        return main | {
            "Room left for the flow": along(timeline, "throat", [*throats, clean], room),
            "Outlet concentration": _to_the_end(timeline, "outlet", "C_out", "solute", OUTLET),
        }

    def lines(self, timeline: Timeline) -> dict[str, Line]:
        """A rough life has few times, and its curves are nearly straight in their logarithms."""
        own, places = timeline.own.run, np.linspace(0, 1, 51)
        lines = {"clean": Line(places, np.interp(places, own.x, own.fields["throat"][0]), in_time=False)}
        for entry in timeline.entries:
            if entry.label not in MOVING:
                continue
            times, curves, run = timeline.times(entry), entry.run.curves, MOVING[entry.label]
            x = spaced(times, np.log(curves["ratio"]), POINTS_A_LINE)
            for name in filter(curves.__contains__, CURVES):
                logs = np.log(np.maximum(curves[name] * timeline.factor(entry, name), 1e-300))
                y = np.exp(np.interp(x, times, logs))
                lines |= {f"{run}-{name}": Line(x, y), f"{run}-{name}-end": Line(x[-1], y[-1])}
        return lines

    def caption(self, timeline: Timeline, headline: Headline) -> str:
        """Each gives the reversed filter's number, and says if a life is only a lower bound."""
        turned, is_life = timeline.find(REVERSED), headline.key == "lifetime"
        if is_life and _ends_early(timeline.own):
            return "at least: it has not choked yet"
        if not turned:
            return ""
        bound = "at least " if is_life and _ends_early(turned) else ""
        return f"reversed: {bound}{headline.text(timeline, turned)}"

    def story(self, timeline: Timeline) -> tuple[Any, bool]:
        """How the life ended, and which way round lasts longer."""
        turned, early = timeline.find(REVERSED), _ends_early(timeline.own)
        why = _why(timeline.own, turned) if turned and not early else ""
        return f"{timeline.own.run.remark} {why}".strip(), early

    def ending(self, entry: Entry) -> str | None:
        """The event of `solve_clogging`, in words."""
        return EVENTS[entry.run.numbers["event"]]

    def film(self, timeline: Timeline) -> dict[str, Any]:
        """The obstacles grow."""
        return {"grows": True, "pressureHeld": self.settings.hold == "pressure", "most": 1.0}

    def film_key(self, timeline: Timeline) -> list[Any]:
        """The deposit, and the fluid's tint."""
        return [*swatch("Deposit"), *concentration_key(1)]

    def reading(self, entry: Entry) -> Array:
        """The resistance, over the clean filter's."""
        return entry.run.curves["ratio"]

    def film_ending(self, entry: Entry) -> dict[str, Any] | None:
        """Where it choked, or where the model ended."""
        numbers = entry.run.numbers
        if _ends_early(entry):
            return {"verb": EARLY_ENDINGS[numbers["event"]], "x": numbers["contact_x"]}
        return {"verb": "choked", "x": numbers["choke_x"]}

    def script(self, timeline: Timeline, entry: Entry) -> str:
        """The slow time is turned into seconds as `slow_units` does it."""
        text, arguments = design_text(entry.design)
        ratio, hold, deposit = self.settings
        text += f"result = hc.solve_clogging({arguments}, pressure_ratio={ratio!r}, hold={hold!r})\n"
        if not timeline.physical:
            return f"{text}time = filtered = captured = 1\n{NUMBERS}"
        is_perfect = entry.design.gamma == np.inf
        speed = "scales.diffusivity / scales.cell_height" if is_perfect else "scales.adsorption"
        return text + UNITS.format(deposit=deposit, speed=speed) + NUMBERS


def _to_the_end(timeline: Timeline, name: str, key: str, colour: str, title: str) -> Figure:
    traces, ends, values = [], [], []
    for entry in timeline.entries:
        times, y = timeline.times(entry), entry.run.curves[key] * timeline.factor(entry, key)
        traces.append(entry_line(entry, times, y, colour, **moving(entry, key)))
        ends.append(mark(entry, times[-1], y[-1], colour, f"{key}-end"))
        values.append(y)
    low, high = min(y.min() for y in values), max(y.max() for y in values)
    extent = decades(values) if high > 50 * low > 1e-20 * high else from_zero(values)
    return in_time(timeline, name, [*traces, *ends], axis(title, **extent))


def _ends_early(entry: Entry) -> bool:
    """Say whether the model ended before the filter choked."""
    return entry.run.numbers["event"] in EARLY_ENDINGS


def _why(own: Entry, turned: Entry) -> str:
    if turned.run.numbers["event"] == "table":
        return "Reversed, it outgrows the fast-flow tables before it chokes, so that life is a lower bound."
    lives = [entry.run.numbers["lifetime"] for entry in (own, turned)]
    if not min(lives) or max(lives) < 1.02 * min(lives):
        return "Turning it round changes little." if min(lives) else ""
    winner, loser = (own, turned) if lives[0] > lives[1] else (turned, own)
    ratio = f"{max(lives) / min(lives):.3g} times as long"
    fact = f"It lasts {ratio} as when reversed" if winner is own else f"Reversed, it would last {ratio}"
    if winner.run.fields["throat"][0, 0] > loser.run.fields["throat"][0, 0]:
        return (
            f"{fact}, because obstacles grow fastest at the inlet, and wide throats there have room to spare."
        )
    return f"{fact}."
