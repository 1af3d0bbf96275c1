"""A lattice as the subject of the page: dimensionless numbers, with units if it has physical scales."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

import homog_core as hc
from homog_core import Design, DesignError, Linear, Piecewise
from homog_core.design.controls import RATES, controls_of, sweep_arguments, with_controls
from homog_core.design.typed_limits import describe_limit, read_limit
from homog_core.medium.conditions import Conditions
from homog_core.physical.rescaling import pascals_per_unit
from homog_core.studies.filter_batch import cost_of
from homog_core.studies.lattice_grid import LatticeGrid
from homog_core.studies.measures import MEASURES, results_of
from homog_core.studies.optimisation.lattice_problem import lattice_problem
from homog_core.studies.optimisation.optimise import defaults
from homog_core.tables.fast_flow import MAX_CELL_PECLET
from homog_core.types import Array

from ...components.derived_quantity import derived_quantity_frame
from ...components.validity import validity
from ...figures.quantities import CONTROL_TITLES, QUANTITIES
from ...figures.readings import SolvedDesign
from ...figures.style import ALONG
from ...figures.sweep_map import Axis
from ...framework.actions import typed_number, unnamed
from ...framework.page import Frame
from ...framework.scripts import literal
from ...framework.sliders import Slider
from .script import call
from .subject import Box, Column, Control, Curves, Objective, Subject, Variable

# Points a side, and the work that a map may take, in solves of a smooth filter in a batch.
POINTS, WORK = 100, 60_000
# A fast-flow filter costs about this many of those, at worst: when each has its own Péclet number.
FAST_FLOW_COST = 16
# Each control's symbol, and the usual ends of its axis.
CONTROLS = {
    "phi": ("φ", 0.3, 1.0),
    "phi_gradient": ("dφ/dx", -0.6, 0.6),
    "R": ("R", 0.0, 0.5),
    "R_gradient": ("dR/dx", -0.5, 0.5),
    "scale": ("λ", 0.2, 2.0),
    "scale_gradient": ("dλ/dx", -1.0, 1.0),
    "a": ("a", 0.2, 5.0),
    "a_gradient": ("da/dx", -2.0, 2.0),
    "Pe": ("Pe", 0.01, 100.0),
    "gamma": ("γ", 0.01, 100.0),
    "epsilon": ("ε", 0.003, 0.1),
}
COLUMNS = {
    name: Column(label, words, *QUANTITIES[name])
    for name, (label, words) in {
        "C_out": ("C_out", "C_out"),
        "log_reduction": ("Log reduction", "log reduction"),
        "pressure_drop": ("ΔP", "dimensionless pressure drop"),
        "fraction_removed": ("Solute removed", "share removed"),
        "removal_rate": ("Removal rate", "removal rate"),
        "unevenness": ("Unevenness", "unevenness"),
        "surface": ("Surface", "surface"),
        "lifetime": ("Life τ", "life"),
    }.items()
}
OBJECTIVES = {
    "C_out": Objective("C_out", "The least solute at the outlet", "C_out"),
    "pressure_drop": Objective("ΔP", "The lowest pressure drop", "pressure_drop"),
    "unevenness": Objective(
        "Evenness", "The most even uptake: its standard deviation along x, over its mean", "unevenness"
    ),
    "surface": Objective(
        "Surface", "The least obstacle surface ∫φF dx, which is the cost of a coating", "surface"
    ),
    "lifetime": Objective("Life", "The longest slow time τ until the filter clogs", "lifetime"),
}
VARIABLES = {"R": Variable("Radius R"), "a": Variable("Spacing a")}
# A box with no hint must be filled.
BOXES = {
    "max_pressure_drop": Box("Pressure drop ΔP at most", "60"),
    "max_C_out": Box("Outlet C_out at most"),
    "max_unevenness": Box("Unevenness at most"),
    "max_surface": Box("Surface at most"),
    "min_lifetime": Box("Clogging life at least"),
    "R_from": Box("Radius R at least", "0.1", ""),
    "R_to": Box("Radius R at most", "0.45", ""),
    "a_from": Box("Spacing a at least", "0.5", ""),
    "a_to": Box("Spacing a at most", "3", ""),
    "min_gap": Box("Narrowest gap at least", "0.1"),
    "fixed_phi": Box("Porosity φ fixed at"),
    "knots": Box("Knots, from 1 to 20", "6", ""),
    "pressure_ratio": Box("Clogged at resistance ×", "3", ""),
    "deposit": Box("Deposit, by volume of feed", hint="e.g. 1e-5"),
}
# The argument of `optimise` that a box gives, where that is not its own name.
ARGUMENTS = {"R_from": "R", "R_to": "R", "a_from": "a", "a_to": "a", "fixed_phi": "phi"}
RADII, HOLDS = ("any", "growing"), ("flow", "pressure")
SETTING = {"Pe", "gamma", "inlet", "epsilon", "cells", "scales", "depth", "lattice"}


class LatticeSubject(Subject):
    """The search chooses the radius and the spacing at each knot. The design gives the conditions."""

    address, page_name, pressure_column, places = "", "Filter", "pressure_drop", "knots"

    @cached_property
    def _solved(self) -> SolvedDesign:
        return SolvedDesign.of(self.design)

    def columns(self) -> dict[str, Column]:
        """The pressure drop is in Pa if the design has scales."""
        scales = self.design.scales
        if not scales:
            return COLUMNS
        pascals = float(scales.pressure_Pa(1.0))
        size = 1 / pascals if pascals else np.inf
        return COLUMNS | {"pressure_drop": Column("ΔP", "pressure drop", "ΔP (Pa)", "flow", "Pa", size)}

    def notice(self) -> Any:
        """Which of the model's assumptions it breaks."""
        return validity(self._solved)

    def panel_frame(self) -> Frame:
        """The quantity that follows from the two that are set."""
        return derived_quantity_frame(self.design)

    def controls(self) -> dict[str, Control]:
        """A perfect sink has no γ to vary, and physical scales tie ε to the other rates."""
        tied = "epsilon" if self.design.scales else None
        return {
            name: Control(
                CONTROLS[name][0],
                CONTROL_TITLES[name],
                value,
                self._usual_ends(name, value),
                spans_decades=name in ("a", *RATES),
                sets=name,
            )
            for name, value in controls_of(self.design).items()
            if np.isfinite(value) and name != tied
        }

    def _usual_ends(self, name: str, value: float) -> tuple[float, float]:
        (low, high), epsilon = CONTROLS[name][1:], self.design.epsilon
        if name in ("Pe", "gamma") and epsilon > 1e-12:
            # From where diffusion wins on a cell to well past where it loses.
            low, high = (float(f"{end / epsilon ** (1 + (name == 'gamma')):.1g}") for end in (0.01, 1000))
            if name == "Pe":
                return min(low, value), max(float(f"{MAX_CELL_PECLET / epsilon:.3g}"), value)
        if name in ("a", *RATES) and value > 0:
            return min(low, float(f"{value / 3:.1g}")), max(high, float(f"{min(value, 1e99) * 3:.1g}"))
        return min(low, value), max(high, value)

    def colours(self) -> list[str]:
        """All that a steady solve gives."""
        return [name for name in COLUMNS if name != "lifetime"]

    def is_slow(self, columns: Any) -> bool:
        """A life needs a clogging run."""
        return "lifetime" in columns

    def map_points(self, colour: str) -> int:
        """A long table and fast flow are slow, and get fewer."""
        cost = cost_of(self.design.profiles) * (FAST_FLOW_COST if self.design.epsilon else 1)
        return int(min(np.sqrt(WORK / cost), POINTS))

    def frame_counts(self, slider: Slider) -> tuple[int, int]:
        """A track that spans decades needs more."""
        return (17, 31) if slider.scale.logarithmic else (9, 21)

    def end_option(self, side: str, name: str, end: str) -> str:
        """The ends belong to the axis."""
        return f"{side}_{end}"

    def read_end(self, name: str, text: str) -> tuple[float, str]:
        """It is a plain number."""
        value = typed_number("An end of the map", text)
        return value, f"{value:.12g}"

    def with_controls(self, values: Mapping[str, float]) -> Design:
        """A prepared design loses its name."""
        return with_controls(unnamed(self.workspace).design, values)

    def _rest(self, axes: Mapping[str, Axis]) -> Design:
        return with_controls(self.design.changed(name="", scales=None), dict.fromkeys(axes, 1))

    def map_key(self, axes: Mapping[str, Axis]) -> str:
        """All of the design but the two controls. Of its scales, only the unit of pressure counts."""
        scales = self.design.scales
        unit = f"{pascals_per_unit(scales, 1.0):.12g}" if scales else ""
        return self._rest(axes).model_dump_json(exclude_none=True) + unit

    def map_values(self, axes: Mapping[str, Axis], colour: str) -> tuple[Array, Array]:
        """One batched solve."""
        (across, x), (up, y) = axes.items()
        values = {across: x.values, up: y.values[:, None]}
        arguments = sweep_arguments(self._rest(axes), values)
        phi = arguments.get("phi")
        if isinstance(phi, Linear):
            # Where only rounding parts φ from 1, the solver would spend most of the map's time on that noise.
            room = 1 - (phi.mid + np.abs(phi.gradient) / 2)
            arguments["phi"] = Linear(phi.mid - 1e-10 * ((room > 0) & (room < 1e-12)), phi.gradient)
        found = LatticeGrid(**arguments).usual().solve(workers=1)
        drops = found.pressure_drop
        if self.design.scales:
            drops = drops * pascals_per_unit(self.design.scales, values.get("Pe", self.design.Pe))
        return drops if colour == "pressure_drop" else getattr(found, colour), drops

    def map_script(self, axes: Mapping[str, Axis], colour: str) -> str:
        """The sweep of its own arguments."""
        design = self.design
        texts = {name: literal(value) for name, value in controls_of(design).items()}
        texts |= {name: name for name in axes}

        def profile(name: str, held: Linear | Piecewise) -> str:
            if isinstance(held, Linear):
                return f"hc.Linear({texts[name]}, {texts[name + '_gradient']})"
            return f"hc.Piecewise({held.x.tolist()}, {held.values.tolist()})"

        arguments = {name: profile(name, held) for name, held in design.profiles.items()}
        arguments |= {name: texts[name] for name in RATES if name in texts}
        arguments |= {"inlet": repr(design.inlet), "lattice": repr(design.lattice)}
        if design.depth:
            arguments["depth"] = repr(design.depth)
        if design.obstacles:
            arguments["obstacles"] = "[" + ", ".join(f"hc.{shape!r}" for shape in design.obstacles) + "]"
        shown = f"found.{colour}"
        if colour == "pressure_drop" and design.scales:
            shown += f" * {texts['Pe']} * {float(pascals_per_unit(design.scales, 1.0))!r}  # in Pa"
        return call("found = hc.sweep", arguments) + f"shown = {shown}\n"

    def objectives(self) -> dict[str, Objective]:
        """Every lattice has them all."""
        return OBJECTIVES

    def variables(self) -> dict[str, Variable]:
        """A range whose ends are equal holds one."""
        return VARIABLES

    def _all_boxes(self, tab: str) -> dict[str, Box]:
        if tab != "curve":
            return BOXES
        # A limit on either objective would only cut the curve short.
        traded = [MEASURES[name].limit for name in self.aims(True)]
        return BOXES | {name: BOXES[name]._replace(default="") for name in traded}

    def _needs_life(self, tab: str) -> bool:
        return bool(self.option("min_lifetime")) or "lifetime" in self.aims(tab == "curve")

    def boxes(self, tab: str) -> dict[str, Box]:
        """Those that define a life show once one is asked for."""
        if tab == "map":
            return {}
        unused = set() if self._needs_life(tab) else {"pressure_ratio", "deposit"}
        if not self.design.scales:
            unused.add("deposit")
        return {name: box for name, box in self._all_boxes(tab).items() if name not in unused}

    def switches(self, tab: str) -> dict[str, Sequence[str]]:
        """Whether radii may shrink, and what is held while it clogs."""
        if tab == "map":
            return {}
        return {"radii": RADII, "hold": HOLDS} if self._needs_life(tab) else {"radii": RADII}

    def _deposit(self, name: str) -> float | None:
        text = self.option("deposit")
        if name == "min_lifetime" and text and self.design.scales:
            return read_limit("deposit", text, None)
        return None

    def _read(self, name: str, text: str) -> float:
        return read_limit(ARGUMENTS.get(name, name), text, self.design.scales, self._deposit(name))

    def read_as(self, name: str, text: str) -> str:
        """The dimensionless number, and what it is in physical units."""
        value = self._read(name, text)
        return describe_limit(ARGUMENTS.get(name, name), value, self.design.scales, self._deposit(name))

    def form_help(self) -> str:
        """What a bare number means, and what the design gives."""
        units = "Lengths are in cell heights. For Pa and µm, set the design's units to Physical."
        if self.design.scales:
            units = (
                "Limits take units, such as 2 Pa, 5 µm, 3e4 m²/m³ or 30 days. Bare numbers are dimensionless."
            )
        return f"{units} The design gives Pe, γ, the inlet, the model, the lattice and any depth."

    def search(self, tab: str) -> tuple[Design, dict[str, Any]]:
        """The arguments are checked here, so that a slip shows at once and costs no job."""
        design, values = self.design, {}
        for name, box in self.boxes(tab).items():
            text = self.text(name, box)
            if text and name != "deposit":
                values[name] = self._read(name, text)
            elif not box.hint:
                raise DesignError(f'"{box.label}" needs a number, such as {box.default}.')
        knots = values.pop("knots")
        arguments: dict[str, Any] = {
            name: [values.pop(f"{name}_from"), values.pop(f"{name}_to")] for name in VARIABLES
        }
        arguments |= design.conditions | {ARGUMENTS.get(name, name): value for name, value in values.items()}
        objective, *against = self.aims(tab == "curve")
        arguments |= {"objective": objective, "hold": self.chosen("hold", HOLDS)}
        arguments |= {"knots": int(knots) if knots.is_integer() else knots, "lattice": design.lattice}
        if design.depth:
            arguments["depth"] = design.depth
        arguments["growing"] = self.chosen("radii", RADII) == "growing"
        lattice_problem(defaults() | arguments, *against)
        if against:
            arguments["against"] = against[0]
        # The search chooses the geometry, so a change to the design's own leaves its result standing.
        setting = design.model_dump(mode="json", include=SETTING)
        return Design(phi=Linear(0.8), a=Linear(1), **setting), arguments

    def script_start(self) -> tuple[str, str]:
        """The arguments hold all that is needed."""
        return "", ""

    def measured(self, design: Design, names: Sequence[str], arguments: Mapping[str, Any]) -> dict[str, Any]:
        """A design with no scales has no pressure drop to set beside one in Pa."""
        medium, conditions = design.medium(), design.conditions
        values = results_of(medium, Conditions(**conditions), hc.solve_filter(medium, **conditions))
        if "lifetime" in names:
            life = {key: arguments[key] for key in ("pressure_ratio", "hold") if key in arguments}
            values["lifetime"] = hc.solve_clogging(medium, **conditions, **life).lifetime
        if self.design.scales and "pressure_drop" in names:
            if not design.scales:
                raise DesignError("It has no pressure drop in Pa.")
            values["pressure_drop"] = design.scales.pressure_Pa(values["pressure_drop"])
        return {name: values[name] for name in names}

    def curves(self, x: Array | None = None) -> tuple[Curves, Curves]:
        """R and a, and C."""
        if x is None:
            near_inlet = self._solved.medium.mesh_edges(np.geomspace(1e-4, 0.01, 9))[:200]
            x = np.union1d(np.linspace(0, 1, 101), near_inlet)
        values = self._solved.curves(x)
        return (
            Curves(ALONG, "R, a (cell heights)", "neutral", x, values, {"R": "dash", "a": "solid"}),
            Curves(ALONG, *QUANTITIES["C"], x, values, {"C": "solid"}),
        )
