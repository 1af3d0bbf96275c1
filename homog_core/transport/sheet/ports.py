"""`Port`: a stretch of the sheet's edge."""

import reprlib
from dataclasses import dataclass
from typing import Literal

from ...errors import DesignError, choice, number

Side = Literal["left", "right", "bottom", "top"]
SIDES: tuple[Side, ...] = "left", "right", "bottom", "top"
MIN_WIDTH, MAX_WIDTH = 1e-4, 1e4
MIN_SHARE = 1e-6  # of its side, that a port takes
ROUNDING = 1e-12


@dataclass(frozen=True)
class Port:
    """A stretch of a sheet's edge, through which fluid enters or leaves.

    Parameters
    ----------
    side : {"left", "right", "bottom", "top"}
        The left side is at x = 0, and the bottom at y = 0.
    start, end : float
        Its ends, in filter lengths: values of y on the left and right, and of x on the bottom and top.
    """

    side: Side
    start: float
    end: float

    def __post_init__(self) -> None:
        choice("side", self.side, SIDES)
        for name in "start", "end":
            object.__setattr__(self, name, number(name, getattr(self, name)))
        if not 0 <= self.start < self.end:
            raise DesignError(
                f"A port from {self.start:g} to {self.end:g} cannot be: it must start at 0 or above, "
                "and end above its start, such as from 0.1 to 0.3.",
                "start" if self.start < 0 else "end",
            )

    @property
    def length(self) -> float:
        """In filter lengths."""
        return self.end - self.start


def normal_axis(side: str) -> int:
    """0 if flow crosses this side along x, and 1 if along y."""
    return SIDES.index(side) // 2


def is_far(side: str) -> bool:
    """Whether the side is the right or the top."""
    return side in ("right", "top")


def side_length(side: str, width: float) -> float:
    """In filter lengths."""
    return (width, 1.0)[normal_axis(side)]


def checked_ports(inlet: object, outlet: object, width: float) -> tuple[Port, Port]:
    """None stands for the whole of the left side, or of the right."""
    first = _on_its_side("inlet", Port("left", 0, width) if inlet is None else inlet, width)
    second = _on_its_side("outlet", Port("right", 0, width) if outlet is None else outlet, width)
    low, high = max(first.start, second.start), min(first.end, second.end)
    if first.side == second.side and high - low > ROUNDING * high:
        raise DesignError(
            f"The inlet and the outlet overlap from {low:g} to {high:g} on the {first.side} side. "
            "End one where the other starts, or move one to another side.",
            "outlet",
        )
    return first, second


def _on_its_side(name: str, port: object, width: float) -> Port:
    if not isinstance(port, Port):
        raise DesignError(
            f'{name} must be a Port, such as Port("left", 0.1, 0.3), not {reprlib.repr(port)}.', name
        )
    span = side_length(port.side, width)
    if port.end > span * (1 + ROUNDING):
        raise DesignError(
            f"The {name} ends at {port.end:g}, past the end of the {port.side} side. The most is {span:g}.",
            name,
        )
    if port.length < MIN_SHARE * span * (1 - 1e-6):
        raise DesignError(
            f"The {name} is {port.length:g} long, and on the {port.side} side the least is "
            f"{MIN_SHARE * span:g}.",
            name,
        )
    return port
