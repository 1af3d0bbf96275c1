"""Loading: a filter fills with particles, beside its reverse and a uniform filter of its clean efficiency."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from dash import html

from homog_core import DesignError
from homog_core.physical.units import format_quantity

from ....figures.style import COLOURS, Figure, Trace, axis
from ....framework.sliders import Slider
from ....framework.workspace import Workspace
from ..background import cached_run
from ..figures import CAPTURED, along, entry_line, guide, in_time, mark, moving, profiles, with_cursor
from ..film_key import ramp, swatch
from ..loading_run import BOXES, FACTOR, at_its_box, conditions_of, run_arguments
from ..real_runs import Loading, Variant
from ..runs import Run
from ..script import design_text
from ..settings import switched
from ..timeline import DISCHARGED, OWN, REVERSED, UNIFORM, Entry, Timeline
from .base import Gauge, Headline, Model
from .verdict import verdict

VARIANTS: dict[str, Variant] = {DISCHARGED: "discharged", REVERSED: "reversed", UNIFORM: "uniform"}
ENDINGS = {"pressure_drop": "Pressure drop", "penetration": "Penetration", "saturation": "Full"}
KWH = 3.6e6
OURS = "The loading model is ours, and has not been compared with experiment."
CALIBRATED = "Here it is calibrated by your measured capacity."
NUMBERS = "numbers = life.life_s, life.held_kg_m2, {gain}, life.energy_J_m2{cake}\n"
GRADING = """\
grading = hc.compare_grading(design, **run)
life = grading.graded
print(f"Reversed: {{grading.reversed.held_kg_m2 / {size!r}:.4g}} {unit} held")
print(f"Uniform: {{grading.uniform.held_kg_m2 / {size!r}:.4g}} {unit} held")
"""
DISCHARGE = 'print(f"Discharged: {{life.discharged.held_kg_m2 / {size!r}:.4g}} {unit} held")\n'


class Units(NamedTuple):
    """The trade's words and units for a loading run."""

    drop_curve: str
    drop_name: str
    drop_unit: str
    mass_unit: str
    mass_size: float


PRESSURE = Units("drop", "Pressure drop", "Pa", "g/m²", 1e-3)
HEAD = Units("head", "Head loss", "m", "kg/m²", 1.0)


class LoadingModel(Model):
    """`solve_loading` and `compare_grading`, on the page."""

    key, label, study, opens_at = "loading", "Loading", "loading", 0.9
    help = "The filter fills with what it catches, at a steady flow, until it reaches a limit"
    all_headlines = (
        Headline("life", "Life", "time", digits=3),
        Headline("mass_held", "Dust held", digits=3),
        Headline("gain", "Gain over uniform", unit="×", digits=3, absent="–"),
        Headline("energy", "Energy", unit="kWh/m²", digits=3, size=KWH),
        Headline("cake_time", "Cake forms after", "time", digits=2),
    )
    settings: Loading

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.arguments = run_arguments(workspace)
        self.settings = Loading(conditions_of(self.arguments))
        self.against_mass = switched(workspace, "against") == "mass"

    @classmethod
    def rows(cls, workspace: Workspace) -> set[str]:
        """The feed, the limits, the calibration and the plots' axis."""
        return {"against", *(box.id for box in BOXES if box.applies(workspace.design))}

    def _beside(self) -> set[str]:
        """Return the labels of the filters that are drawn beside the design."""
        source: Any = self.design.kind.source()
        labels = {DISCHARGED} if getattr(source, "charged", False) else set()
        if any(np.ptp(profile(source.knots)) for profile in source.profiles.values()):
            labels |= {REVERSED, UNIFORM}
        return labels

    def _with_gain(self, runs: dict[str, Run], is_graded: bool) -> list[Entry]:
        own, even = runs[OWN], runs.get(UNIFORM)
        gain = None if is_graded else 1.0
        if even and even.numbers["life"]:
            gain = own.numbers["mass_held"] / even.numbers["mass_held"]
        runs = runs | {OWN: replace(own, numbers=own.numbers | {"gain": gain})}
        return [Entry(label, self.design, run) for label, run in runs.items()]

    def entries(self) -> list[Entry]:
        """A graded filter is run beside its reverse and the uniform one, and a charged mat discharged too."""
        with at_its_box():
            runs, beside = {OWN: cached_run(self.design, self.settings)}, self._beside()
        for label, variant in VARIANTS.items():
            if label in beside:
                with suppress(DesignError):
                    runs[label] = cached_run(self.design, self.settings._replace(variant=variant))
        return self._with_gain(runs, UNIFORM in beside)

    @classmethod
    def sketches(cls, models: Sequence[Self]) -> list[list[Entry] | None]:
        """A track may pass from uniform to graded, so a filter stands in for any companion that it lacks."""
        return [model._sketch() for model in models]

    def _sketch(self) -> list[Entry] | None:
        settings = self.settings._replace(preview=True)
        try:
            own, beside = settings.solve(self.design), self._beside()
            if not own.numbers["life"]:
                return None
            runs = dict.fromkeys((OWN, *VARIANTS), own)
            runs |= {label: settings._replace(variant=VARIANTS[label]).solve(self.design) for label in beside}
        except DesignError:
            return None
        return self._with_gain(runs, UNIFORM in beside)

    def points(self, slider: Slider) -> tuple[int, int]:
        """A life falls steeply to nothing where the clean filter nears a limit, so it needs many."""
        return 25, 61

    def figures(self, timeline: Timeline) -> dict[str, Figure]:
        """The pressure drop, the deposit with depth, and the efficiency."""
        units, curves = _units(timeline), [entry.run.curves for entry in timeline.entries]
        limits, own = self.settings.conditions, timeline.own.run.curves
        drop_limit = limits.max_pressure_drop
        if drop_limit:
            drop_limit *= own[units.drop_curve][0] / own["drop"][0]
        highest = max(drop_limit or 0, *(each[units.drop_curve].max() for each in curves))
        drop = axis(f"{units.drop_name} ({units.drop_unit})", range=[0, 1.1 * highest])
        efficiency_limit = limits.max_penetration and 100 * (1 - limits.max_penetration)
        lowest = min(efficiency_limit or 100, *(each["efficiency"].min() for each in curves))
        room = max(0.08 * (100 - lowest), 1e-6)
        efficiency = axis("Removed, by mass (%)", range=[max(lowest - room, 0), 100 + room / 2])
        fullness = axis("Deposit (share of full)", range=[0, 1.04])
        if _crowds_at_faces(timeline):
            fullness |= {"type": "log", "range": [-3, 0.1], "dtick": 1, "exponentformat": "none"}
        return {
            units.drop_name: self._over_life(timeline, units.drop_curve, "flow", drop, drop_limit),
            "Deposit with depth": along(timeline, "deposit", profiles(timeline, "dust", CAPTURED), fullness),
            "Efficiency": self._over_life(timeline, "efficiency", "solute", efficiency, efficiency_limit),
        }

    def _over_life(
        self, timeline: Timeline, curve: str, colour: str, yaxis: dict[str, Any], limit: float | None
    ) -> Figure:
        units, name = _units(timeline), f"{curve}-by-mass" if self.against_mass else curve
        traces: list[Trace] = []
        ends = []
        for entry in timeline.entries:
            x = entry.run.curves["mass"] / units.mass_size if self.against_mass else timeline.times(entry)
            y = entry.run.curves[curve]
            traces.append(entry_line(entry, x, y, colour, **moving(entry, name)))
            if entry.label == DISCHARGED:
                traces[-1] |= {"fill": "tonexty", "fillcolor": _faint(COLOURS[colour])}
            else:
                ends.append(mark(entry, x[-1], y[-1], colour, f"{name}-end"))
        last = max(trace["x"][-1] for trace in traces)
        if limit:
            traces.append(guide([0, 1e3 * last], [limit] * 2, dash="dash"))
        if not self.against_mass:
            return in_time(timeline, name, [*traces, *ends], yaxis)
        own = timeline.own
        held = np.interp(timeline.now, timeline.times(own), own.run.curves["mass"]) / units.mass_size
        xaxis = axis(f"Mass held ({units.mass_unit})", range=[0, 1.03 * last])
        return with_cursor(name, [*traces, *ends], xaxis, yaxis, "mass-now", float(held))

    def headlines(self, timeline: Timeline) -> Sequence[Headline]:
        """A filter whose layers have no face to cake on has no time at which they do."""
        units, own = _units(timeline), timeline.own.run
        life, held, gain, energy, cake = self.all_headlines
        name = "Solids held" if own.numbers["in_liquid"] else held.name
        shown = [life, held._replace(name=name, unit=units.mass_unit, size=units.mass_size), gain, energy]
        return shown if own.cakes is None else [*shown, cake]

    def caption(self, timeline: Timeline, headline: Headline) -> str:
        """They say what ended the run, where the cake lies, and what a discharged mat would give."""
        numbers, discharged = timeline.own.run.numbers, timeline.find(DISCHARGED)
        if discharged and headline.key in ("life", "mass_held", "energy"):
            return f"discharged: {headline.text(timeline, discharged)}"
        if headline.key == "life" and numbers["ended_by"] == "penetration":
            return "until too much gets through"
        if headline.key == "cake_time" and numbers["cake_depth"]:
            return f"on the layer {format_quantity(numbers['cake_depth'], 'length', 3)} in"
        if headline.key == "cake_time":
            return "none forms" if numbers["cake_depth"] is None else "on the inlet face"
        return {
            "life": f"to the limit on {_units(timeline).drop_name.lower()}",
            "mass_held": "per area of the face",
            "gain": "in the mass held",
            "energy": "work done on the flow",
        }[headline.key]

    def story(self, timeline: Timeline) -> tuple[Any, bool]:
        """Whether the gradient helps, and whose the model is."""
        answer, detail = verdict(timeline, self.headlines(timeline)[1])
        caveat = f"{OURS} {CALIBRATED}" if FACTOR in self.arguments else OURS
        return [html.B(answer), f" {detail} ", html.Span(caveat, className="caveat")], False

    def ending(self, entry: Entry) -> str | None:
        """The limit that was reached."""
        return ENDINGS[entry.run.numbers["ended_by"]]

    def film(self, timeline: Timeline) -> dict[str, Any]:
        """The section darkens with its deposit."""
        power = 1 / 3 if _crowds_at_faces(timeline) else 1
        return {"most": 1.0, "lanes": [{"tint": "dust", "colour": CAPTURED, "power": power}]}

    def film_key(self, timeline: Timeline) -> list[Any]:
        """The deposit, and a cake if one can form."""
        if _crowds_at_faces(timeline):
            return [*swatch("Cake", "cake"), *ramp("Clean", "full, by cube root", CAPTURED)]
        return ramp("Clean", "full", CAPTURED)

    def gauges(self, timeline: Timeline) -> Sequence[Gauge]:
        """The pressure drop, the mass held and the efficiency."""
        units = _units(timeline)
        return [
            Gauge(units.drop_curve, f"{units.drop_name.lower()} {{}} {units.drop_unit}"),
            Gauge("mass", f"{{}} {units.mass_unit} held", units.mass_size),
            Gauge("efficiency", "{} % removed"),
        ]

    def film_ending(self, entry: Entry) -> dict[str, Any] | None:
        """A filter that has reached its limit is spent."""
        return {"verb": "full" if entry.run.numbers["life"] is None else "spent"}

    def script(self, timeline: Timeline, entry: Entry) -> str:
        """The design's own lines also print the filters that are drawn beside it."""
        if entry.label in VARIANTS:
            return ""
        units, is_own = _units(timeline), entry.label == OWN
        mass = {"size": units.mass_size, "unit": units.mass_unit}
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        text = f"{design_text(entry.design)[0]}run = dict({arguments})\n"
        gain = repr(entry.run.numbers.get("gain"))
        if is_own and timeline.find(UNIFORM):
            text += GRADING.format(**mass)
            gain = "grading.gain_over_uniform" if entry.run.numbers["gain"] else gain
        else:
            text += "life = hc.solve_loading(design, **run)\n"
        if is_own and timeline.find(DISCHARGED):
            text += DISCHARGE.format(**mass)
        cake = "" if timeline.own.run.cakes is None else ", life.cake_time_s"
        return text + NUMBERS.format(gain=gain, cake=cake)


def _units(timeline: Timeline) -> Units:
    """A deep filter of a liquid is judged by its head loss, and any other by its pressure drop."""
    own = timeline.own.run
    return HEAD if own.numbers["in_liquid"] and own.cakes is None else PRESSURE


def _crowds_at_faces(timeline: Timeline) -> bool:
    """Say whether the deposit spans decades, as it does wherever a cake can form."""
    return timeline.own.run.cakes is not None


def _faint(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},0.15)"
