"""The controls of a sheet's width and ports. A port's ends are shares of its side, so they suit any width."""

from typing import Any

from dash import html

from homog_core import DesignError, Port
from homog_core.transport.sheet.ports import MAX_WIDTH, MIN_WIDTH, SIDES, Side, checked_ports, side_length

from ...components.help import help_heading
from ...components.widgets import attributes, pressed, slider_row, switch
from ...framework.page import Props
from ...framework.sliders import Scale, Slider, option_slider
from ...framework.workspace import Workspace

DEFAULTS: dict[str, tuple[Side, float, float]] = {"inlet": ("left", 0.1, 0.3), "outlet": ("right", 0.6, 0.9)}
SIDE_LABELS: dict[str, str] = {side: side.capitalize() for side in SIDES}
SHARES = Scale.even(0, 1, 0.002)
WIDTH = option_slider("sheet-width", "Width", "W", "Along y, in filter lengths", Scale.decades(-1, 1), 1)


def _side(workspace: Workspace, name: str) -> Side:
    chosen = workspace.options.get(f"{name}-side")
    return next((side for side in SIDES if side == chosen), DEFAULTS[name][0])


def _shares(workspace: Workspace, name: str) -> tuple[float, float]:
    _, start, end = DEFAULTS[name]
    return workspace.number(f"{name}-start", start), workspace.number(f"{name}-end", end)


def _ends(name: str) -> tuple[Slider, Slider]:
    other = next(each for each in DEFAULTS if each != name)

    def room(workspace: Workspace) -> tuple[float, float, float, float]:
        """The port's ends, between those of the free stretch that holds it."""
        (start, end), taken, slack = _shares(workspace, name), _shares(workspace, other), 1e-6
        shared = _side(workspace, name) == _side(workspace, other)
        above = start + end > sum(taken)
        low, high = taken[1] if shared and above else 0, taken[0] if shared and not above else 1
        return low - slack, start, end, high + slack

    def slider(end: str, help: str, default: float, reach: slice) -> Slider:
        label = f"{name.capitalize()} {end}"
        return option_slider(f"{name}-{end}", label, "", help, SHARES, default, lambda w: room(w)[reach])  # type: ignore[arg-type, return-value]

    return (
        slider("start", "As a share of its side", DEFAULTS[name][1], slice(0, 4, 2)),
        slider("end", "Above the start, and at most 1", DEFAULTS[name][2], slice(1, 4, 2)),
    )


ENDS = {name: _ends(name) for name in DEFAULTS}
SHEET_SLIDERS = WIDTH, *ENDS["inlet"], *ENDS["outlet"]


def blamed(error: DesignError) -> DesignError:
    """A fault of a port shows by that port's controls."""
    return DesignError(str(error), f"{error.quantity}-end") if error.quantity in DEFAULTS else error


def sheet_settings(workspace: Workspace) -> dict[str, Any]:
    """The width, inlet and outlet for `solve_sheet`."""
    width, ports = WIDTH.checked(workspace, (MIN_WIDTH, MAX_WIDTH)), []
    for name, sliders in ENDS.items():
        side, (start, end) = _side(workspace, name), (slider.checked(workspace) for slider in sliders)
        if start >= end:
            raise DesignError(f"The {name} ends at {end:g}, and must end above its start, {start:g}.", name)
        ports.append(Port(side, start * side_length(side, width), end * side_length(side, width)))
    inlet, outlet = checked_ports(ports[0], ports[1], width)
    return {"width": width, "inlet": inlet, "outlet": outlet}


def ports_card() -> html.Section:
    """The controls of the width and of both ports."""
    parts = [help_heading("Sheet", "ports"), slider_row(WIDTH)]
    for name, sliders in ENDS.items():
        parts += [
            html.Div(html.H2(name.capitalize()), className="heading"),
            switch(f"{name}-side", f"The {name}'s side", SIDE_LABELS),
            *map(slider_row, sliders),
        ]
    return html.Section(parts, className="card ports", **attributes(aria_label="Ports"))


def port_controls(workspace: Workspace) -> Props:
    """Which side each port is on."""
    inlet, outlet = (pressed(f"{name}-side", SIDE_LABELS, _side(workspace, name)) for name in DEFAULTS)
    return inlet | outlet
