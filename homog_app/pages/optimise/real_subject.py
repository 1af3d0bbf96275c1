"""A real filter as the subject of the page. All of it follows from what the filter's kind declares."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import groupby, pairwise, product
from typing import Any

import numpy as np
from dash import html

import homog_core as hc
from homog_core import Design, DesignError
from homog_core.design.data_sheet import Layers
from homog_core.design.parameters import Parameter
from homog_core.design.real import Example, RealFilter
from homog_core.physical.units import parse_number
from homog_core.studies.optimisation.parameter_problem import MAX_LAYERS
from homog_core.studies.real.classification import CLASSES
from homog_core.studies.real.measures import LOADED, RUN_ARGUMENTS, SIZES, Measurement, take_run
from homog_core.studies.real.standards import STANDARDS
from homog_core.types import Array

from ...components.real_design import example_of
from ...components.real_values import number_text, unit_in_si, value_words, with_unit
from ...figures.quantities import QUANTITIES
from ...figures.sweep_map import Axis
from ...framework.sliders import Slider
from . import real_map
from .amounts import extremes, known_values, titled, usual_range
from .real_limits import (
    AREA,
    COLUMNS,
    LIMITED,
    LIMITS,
    OBJECTIVES,
    OPPOSED_BY,
    RUN,
    SLOW,
    efficiency_limit,
    has_column,
    own_limit,
    parameter_of,
)
from .results import swept
from .script import call, in_units
from .subject import Box, Column, Control, Curves, Objective, Subject, Variable

# Designs a side. A rating costs several times more with cells to look up, or a range of sizes and charges.
POINTS, DEAR_POINTS, SLOW_POINTS = 25, 17, 15
# A trade-off of a result that needs a solve in time has this many points.
SLOW_FRONT = 6
RUN_HINTS = dict.fromkeys(RUN, "none ({})") | {"feed": "{}", "deposit_density": "usual ({})"}
ENDS = {"from": "at least", "to": "at most"}


def searchable(kind: type[RealFilter] | RealFilter) -> dict[str, Parameter]:
    """The parameters that a filter's maker chooses, as against those of its feed and its fluid."""
    return {
        name: each
        for name, each in kind.parameters.items()
        if each.is_number and not each.instead_of and (each.section == "main" or each.search)
    }


@lru_cache(64)
def _figures(design: Design, measurement: Measurement) -> dict[str, Any]:
    """One reply asks for the same ones several times."""
    return measurement.figures(design)


class RealSubject(Subject):
    """The search chooses each parameter that is given a range, and each graded one layer by layer."""

    address, page_name, pressure_column, places = "real", "Real filters", "pressure_drop_Pa", "layers"

    @cached_property
    def kind(self) -> RealFilter:
        """The filter, as it was given."""
        assert isinstance(self.design.kind, RealFilter)
        return self.design.kind

    @cached_property
    def _values(self) -> dict[str, Any]:
        return known_values(self.kind)

    @cached_property
    def _rating(self) -> hc.Rating:
        return hc.rate(self.design)

    def columns(self) -> dict[str, Column]:
        """Those of any real filter."""
        return COLUMNS

    def notice(self) -> Any:
        """The formulas that it uses outside their ranges."""
        return cautions("this design", self._rating.warnings)

    def controls(self) -> dict[str, Control]:
        """Each of its numbers."""
        return real_map.controls_of(self.kind)

    def colours(self) -> list[str]:
        """Each result that it has."""
        return [name for name in COLUMNS if has_column(self.kind, name)]

    def is_slow(self, columns: Collection[str]) -> bool:
        """Breakthrough and loading are solves in time."""
        return not SLOW.isdisjoint(columns)

    def map_points(self, colour: str) -> int:
        """Its designs are solved one at a time."""
        if colour in SLOW:
            return SLOW_POINTS
        with suppress(DesignError):
            if not self.kind.can("cells") and not getattr(self.kind.source(), "mixed_feed", False):
                return POINTS
        return DEAR_POINTS

    def frame_counts(self, slider: Slider) -> tuple[int, int]:
        """Each frame rates every design of a coarse map."""
        return 9, 17

    def end_option(self, side: str, name: str, end: str) -> str:
        """The ends have units, so they belong to the control."""
        return f"map_{name}_{end}"

    def read_end(self, name: str, text: str) -> tuple[float, str]:
        """It may have any unit of its quantity."""
        if name not in self.kind.parameters:
            return parse_number(text, "The ratio"), text
        parameter = parameter_of(self.kind, f"{name}_end")
        text = with_unit(parameter, text)
        return float(f"{parameter.in_si(text) / unit_in_si(parameter):.12g}"), text

    def with_controls(self, values: Mapping[str, float]) -> Design:
        """All that did not move stays as it was given."""
        moved: Any = real_map.design_at(self.design, values).kind
        return Design(kind=moved.as_given_in(self.kind))

    def _rest(self, axes: Mapping[str, Axis]) -> Design:
        """The first possible design among nine on the map, which does not depend on where the dot is."""
        samples = [axis.at(np.array([0.5, 0, 1]) * (len(axis.values) - 1)) for axis in axes.values()]
        for point in product(*samples):
            with suppress(DesignError):
                rounded = (float(f"{value:.6g}") for value in point)
                return real_map.design_at(self.design, dict(zip(axes, rounded, strict=True)))
        return self.design

    def map_key(self, axes: Mapping[str, Axis]) -> str:
        """One design of the map stands for them all."""
        return self._rest(axes).model_dump_json(exclude_none=True)

    def map_inputs(self, axes: Mapping[str, Axis], colour: str) -> dict[str, Any]:
        """One design of the map, the profiles over the map, and any loading run."""
        rest: Any = self._rest(axes)
        (across, x), (up, y) = axes.items()
        profiles = real_map.profiles_at(rest.kind, {across: x.values, up: y.values[:, None]})
        return {
            "design": rest.model_dump(mode="json", exclude_none=True),
            "profiles": {
                name: [np.asarray(each).tolist() for each in pair] for name, pair in profiles.items()
            },
            "run": self._run() if colour in LOADED else {},
            "figure": colour,
            "points": len(x.values),
        }

    def map_values(self, axes: Mapping[str, Axis], colour: str) -> tuple[Array, Array]:
        """A rating of each design."""
        values, drops = swept(self.map_inputs(axes, colour))
        return values / COLUMNS[colour].size, drops

    def map_script(self, axes: Mapping[str, Axis], colour: str) -> str:
        """The sweep of its maker's arguments."""
        arguments = real_map.sweep_sources(self.kind, list(axes))
        if colour in LOADED:
            arguments |= {name: repr(text) for name, text in self._run().items()}
        lines, first = self.script_start()
        shown = in_units(f"found.{colour}", COLUMNS[colour])
        return lines + call("found = hc.sweep", arguments, first) + f"shown = {shown}\n"

    def objectives(self) -> dict[str, Objective]:
        """Those whose results it has."""
        return {name: each for name, each in OBJECTIVES.items() if has_column(self.kind, each.column)}

    def variables(self) -> dict[str, Variable]:
        """At first, those vary for which its kind declares a range, or else the thickness does."""
        found, usual = {}, self.kind.search_ranges().keys() or {"thickness"}
        for name, parameter in searchable(self.kind).items():
            if self.kind.applies(name):
                varies = self.option(f"vary_{name}", "yes" if name in usual else "no") == "yes"
                held = parameter.absent or "Not given"
                if name in self._values:
                    held = f"Held at {_span(parameter, *extremes(self._values[name]))} {parameter.unit}"
                found[name] = Variable(parameter.label, varies, held)
        return found

    def _range_boxes(self, name: str) -> dict[str, Box]:
        parameter = self.kind.parameters[name]
        ends = usual_range(self.kind, name, self._values.get(name))
        if name not in self.kind.search_ranges():
            ends = np.clip(ends, *self.kind.attainable().get(name, ends)).tolist()
        return {
            f"{name}_{end}": Box(f"{parameter.label} {words}", value_words(parameter, value), parameter.unit)
            for (end, words), value in zip(ENDS.items(), ends, strict=True)
        }

    def _class(self) -> str:
        return self.chosen("min_class", ["", *CLASSES]) if self._has_classes else ""

    @property
    def _has_classes(self) -> bool:
        return self.kind.can("classify") and self.kind.values.get("fluid") == "air"

    def _at(self) -> str:
        return self.chosen("at", SIZES) if self.kind.can("efficiency_curve") else SIZES[0]

    def _limit_boxes(self, tab: str) -> dict[str, Box]:
        """The limit that opposes the objective starts at the design's own figure, unless a class does."""
        boxes = {
            name: Box(parameter.label, hint=f"none ({parameter.unit})")
            for name, parameter in LIMITS.items()
            if has_column(self.kind, LIMITED[name])
        }
        opposed, *others = {OPPOSED_BY[name] for name in self.aims(tab == "curve")}
        if not others and not (opposed == "min_efficiency" and self._class()):
            with suppress(DesignError):
                own = own_limit(opposed, _figures(self.design, Measurement(frozenset(), self._at())))
                boxes[opposed] = boxes[opposed]._replace(default=own, origin="This design's own")
        return boxes

    def _run_example(self) -> Example | None:
        """The design's own example, or else the first of its kind that has a run in the same fluid."""
        usual = self.kind.parameters["fluid"].default if "fluid" in self.kind.parameters else None
        for each in example_of(self.workspace), *self.kind.examples.values():
            if each and each.run and each.arguments.get("fluid", usual) == self.kind.values.get("fluid"):
                return each
        return None

    def _run_boxes(self) -> dict[str, Box]:
        example, boxes = self._run_example(), {}
        for name in RUN:
            parameter = parameter_of(self.kind, name)
            box = Box(parameter.label, hint=RUN_HINTS[name].format(parameter.unit))
            if example and RUN_ARGUMENTS[name] in example.run:
                is_own = example is example_of(self.workspace)
                origin = "The example's" if is_own else f"From the example “{example.name}”"
                box = box._replace(
                    default=value_words(parameter, example.run[RUN_ARGUMENTS[name]]), origin=origin
                )
            boxes[name] = box
        if "fibres" in self.kind.traits:  # Dust on fibres has the density of its particles.
            del boxes["deposit_density"]
        return boxes

    def _needs_run(self, tab: str) -> bool:
        if tab == "map":
            return self.chosen("colour", self.colours()) in LOADED
        wanted = {OBJECTIVES[name].column for name in self.aims(tab == "curve")}
        wanted |= {column for name, column in LIMITED.items() if self.option(name)}
        return self.kind.can("loading") and not LOADED.isdisjoint(wanted)

    def boxes(self, tab: str) -> dict[str, Box]:
        """The run shows once a life is asked for, and the area once a respirator's class is."""
        boxes = self._run_boxes() if self._needs_run(tab) else {}
        if tab == "map":
            return boxes
        boxes |= self._limit_boxes(tab)
        varied = [name for name, each in self.variables().items() if each.varies]
        for name in varied:
            boxes |= self._range_boxes(name)
        if any(self.kind.parameters[name].varies == "graded" for name in varied):
            boxes["layers"] = Box(f"Layers, from 1 to {MAX_LAYERS}", "3", "")
        if self._class() and STANDARDS[CLASSES[self._class()]].flow_rate:
            own = value_words(AREA, self._values["area"], 12) if "area" in self._values else ""
            boxes["area"] = Box(AREA.label, own, "e.g. 150 cm²", "This design's own")
        return boxes

    def switches(self, tab: str) -> dict[str, Sequence[str]]:
        """The size at which particles are judged, and the class."""
        found: dict[str, Sequence[str]] = {}
        if tab != "map" and self.kind.can("efficiency_curve"):
            found["at"] = SIZES
        if tab != "map" and self._has_classes:
            found["min_class"] = ["", *CLASSES]
        return found

    def completed(self, name: str, text: str) -> str:
        """A bare number takes the box's unit now, so that it means the same whatever changes later."""
        with suppress(DesignError, KeyError):
            return with_unit(parameter_of(self.kind, name), text)
        return text

    def _read(self, name: str, text: str) -> dict[str, Any]:
        """The argument of `optimise` that a box gives, once it is checked."""
        if name == "min_efficiency":
            return dict([efficiency_limit(text)])
        if name == "layers":
            count = parse_number(text, "The number of layers")
            if not (count.is_integer() and 1 <= count <= MAX_LAYERS):
                raise DesignError(f"The number of layers must be a whole number from 1 to {MAX_LAYERS}.")
            return {name: int(count)}
        parameter = parameter_of(self.kind, name)
        text = with_unit(parameter, text)
        parameter.read_one(text)
        return {name: text}

    def read_as(self, name: str, text: str) -> str:
        """Text in another unit is shown in the box's own too."""
        self._read(name, text)
        if name in ("min_efficiency", "layers"):
            return text
        parameter = parameter_of(self.kind, name)
        if text.endswith(f" {parameter.unit}"):
            return text
        return value_words(parameter, parameter.in_si(with_unit(parameter, text)))

    def _arguments(self, boxes: Mapping[str, Box]) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for name, box in boxes.items():
            text = self.text(name, box)
            if text:
                try:
                    arguments |= self._read(name, text)
                except DesignError as error:
                    raise DesignError(f'Mend "{box.label}". {error}') from None
            elif name == "area":
                raise DesignError(f'{self._class()} is tested on a whole respirator. Fill in "{box.label}".')
            elif name == "feed" or name not in LIMITS | RUN:
                raise DesignError(f'"{box.label}" needs a number.')
        return arguments

    def _run(self) -> dict[str, Any]:
        run = self._arguments(self._run_boxes())
        if not run.keys() & {"final_pressure_drop", "final_penetration"}:
            raise DesignError(
                "The run needs an end. Give a final pressure drop, a final penetration or both."
            )
        return run

    def form_help(self) -> str:
        """How layers are laid, and what the design gives."""
        return (
            "Boxes take any unit, and the efficiency takes logs, as in 3 log. Layers are equally thick. "
            "The design gives all that is held, with any grading that it has."
        )

    def search(self, tab: str) -> tuple[Design, dict[str, Any]]:
        """Each argument is text with its unit, as it was typed."""
        aims = self.aims(tab == "curve")
        arguments: dict[str, Any] = dict(zip(("objective", "against"), aims, strict=False))
        if len(set(aims)) < len(aims):
            raise DesignError("A trade-off needs two different objectives.")
        arguments |= self._arguments(self.boxes(tab))
        if self._needs_run(tab):
            arguments |= self._run()
        varied = {name: each.label for name, each in self.variables().items() if each.varies}
        if not varied:
            raise DesignError('Every quantity is held. Press "Vary" beside at least one.')
        for name, label in varied.items():
            low, high = arguments[name] = tuple(arguments.pop(f"{name}_{end}") for end in ENDS)
            if self.kind.parameters[name].in_si(low) > self.kind.parameters[name].in_si(high):
                raise DesignError(f"The range of {label.lower()} runs backwards, from {low} to {high}.")
        if self._at() != SIZES[0]:
            arguments["at"] = self._at()
        if self._class():
            arguments["min_class"] = self._class()
        if tab == "curve" and (
            self._needs_run(tab) or self.is_slow([OBJECTIVES[name].column for name in aims])
        ):
            arguments["points"] = SLOW_FRONT
        return self.design.changed(name=""), arguments

    def script_start(self) -> tuple[str, str]:
        """The call of its maker."""
        return f"design = {self.kind.python_call()}\n", "design"

    def measured(self, design: Design, names: Sequence[str], arguments: Mapping[str, Any]) -> dict[str, Any]:
        """Any filter that has these results can be measured, whatever its kind."""
        design.kind.require("rate")
        if not all(has_column(design.kind, name) for name in SLOW.intersection(names)):  # type: ignore[arg-type]
            raise DesignError("It has no such result.")
        run = None
        if LOADED.intersection(names):
            run = take_run(design, {name: arguments[name] for name in RUN if name in arguments})
        figures = _figures(design, Measurement(SLOW.intersection(names), arguments.get("at", SIZES[0]), run))
        found = {name: figures[name] / COLUMNS[name].size for name in names if name in COLUMNS}
        if "class_label" in names:
            standard = CLASSES[arguments["min_class"]]
            found["class_label"] = hc.classify(design, standard, area=arguments.get("area")).label
        return found

    def curves(self, x: Array | None = None) -> tuple[Curves, Curves]:
        """The diameter of its fibres, grains or pillars, and the concentration in the clean filter."""
        name = self.kind.diameter_name or next(iter(self.kind.profiles), "thickness")
        parameter, value = self.kind.parameters[name], self._values.get(name, 0.0)
        if x is None:
            steps = np.asarray(getattr(value, "x", []))[:200]
            x = np.unique(np.clip([*np.linspace(0, 1, 101), *(steps - 1e-9), *(steps + 1e-9)], 0, 1))
        thickness = self.kind.parameters["thickness"]
        along, depth = titled("Depth", thickness.unit), x * self.kind.length_m
        sizes = (value(x) if callable(value) else np.full_like(x, value)) / unit_in_si(parameter)
        C = np.interp(depth, self._rating.depth_m, self._rating.C)
        depth = depth / unit_in_si(thickness)
        title = titled(parameter.label, parameter.unit)
        return (
            Curves(along, title, "along", depth, {"size": sizes}, {"size": "solid"}),
            Curves(along, *QUANTITIES["C"], depth, {"C": C}, {"C": "solid"}),
        )

    def layers(self) -> list[dict[str, str]]:
        """Each quantity that the search could vary, in its maker's unit. Equal neighbours are one layer."""
        thickness = self.kind.parameters["thickness"]
        edges = Layers(thickness.read(self.kind.given.get("thickness", self.kind.length_m))).edges
        rows = []
        for cells, equal in groupby(pairwise(edges), key=lambda ends: self._cells(*ends)):
            depth = self.kind.length_m * sum(end - start for start, end in equal)
            rows.append({titled(thickness.label, thickness.unit): number_text(thickness, depth, 4)} | cells)
        return rows

    def _cells(self, start: float, end: float) -> dict[str, str]:
        """What the filter is between two shares of its thickness."""
        cells, inside = {}, np.linspace(start + 1e-9, end - 1e-9, 21)
        for name, parameter in searchable(self.kind).items():
            if name in self._values and name != "thickness":
                value = self._values[name]
                along = np.atleast_1d(value(inside) if callable(value) else value)
                cells[titled(parameter.label, parameter.unit)] = _span(parameter, along.min(), along.max())
        return cells


def _span(parameter: Parameter, low: float, high: float) -> str:
    """One value or a range in the parameter's unit, such as "3 to 24"."""
    return " to ".join(dict.fromkeys(number_text(parameter, end, 4) for end in (low, high)))


def cautions(subject: str, warnings: Sequence[str]) -> html.Details | None:
    """The warnings on a filter, folded under their count."""
    if not warnings:
        return None
    count = "1 caution" if len(warnings) == 1 else f"{len(warnings)} cautions"
    items = html.Ul([html.Li(each) for each in warnings])
    return html.Details([html.Summary(f"{count} on {subject}"), items], className="message warning")
