"""`Parameter`: the one declaration of a quantity that a kind of filter takes."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from ..errors import DesignError, choice, number
from ..medium.conditions import is_infinite
from ..medium.profiles import Linear, Piecewise, single
from ..physical.scales import PERFECT_SINK
from ..physical.units import Quantity, as_si, format_quantity, parse_number
from .model import load_profile, store_profile

Layered = Quantity | Sequence[Quantity]
"""One value, or a value for each layer."""
Graded = Quantity | Linear | Piecewise | Sequence[Quantity]
"""One value, a profile in SI, or a value for each layer."""

MAX_ROWS = 10_000
ANY_POSITIVE = 1e-30, 1e30


@dataclass(frozen=True)
class Parameter:
    """A number that a kind of filter takes, with its unit, its range, its label and its help.

    It annotates an argument of the kind's maker. The stored form, the flag, the slider, the sweep's axis and
    the optimiser's variable all follow from it. A parameter that is not a number is a subclass.

    Parameters
    ----------
    label, help : str
        Its name in words, and one line that explains it.
    quantity : str, optional
        What it measures, as a key of `homog_core.physical.units.KINDS`. Without one it has no unit.
    unit : str
        The unit that pages show it in, such as "µm" or "%".
    slider : (float, float), optional
        The ends of its slider, in that unit. Without them it has only a box.
    limits : (float, float)
        The least and the most that it may be, in SI. They are far past any use.
    varies : {"never", "by layer", "graded"}
        Whether it takes a list with a value for each layer, or a profile along the filter as well.
    instead_of : str, optional
        The parameter that it sets, if it is another way to give that one.
    usual : optional
        What the model takes, in SI, when it is not given.
    absent : str
        What it means to leave it out, if that is a choice of its own, such as "No floor or lid".
    only : str, optional
        A trait that a filter must have for it to apply.
    section : str
        The group of controls that it belongs to on a page.
    search : (float, float), optional
        The range in SI over which the optimiser varies it, when it is given no ranges.
    in_air : float
        How many times higher its slider runs in air than in water.
    symbol : str
        Its symbol in the equations.
    """

    label: str
    help: str
    quantity: str | None = None
    unit: str = ""
    slider: tuple[float, float] | None = None
    _: KW_ONLY
    limits: tuple[float, float] = ANY_POSITIVE
    varies: Literal["never", "by layer", "graded"] = "never"
    instead_of: str | None = None
    usual: Any = None
    absent: str = ""
    only: str | None = None
    section: str = "main"
    search: tuple[float, float] | None = None
    in_air: float = 1.0
    symbol: str = ""
    # The maker's signature fills these in.
    name: str = ""
    default: Any = None
    required: bool = False

    @property
    def is_number(self) -> bool:
        """Whether it can be an axis of a sweep, or a variable of the optimiser."""
        return True

    @property
    def type_name(self) -> str:
        """The short name of its type, which `help` shows."""
        return {"never": "Quantity", "by layer": "Layered", "graded": "Graded"}[self.varies]

    @property
    def repeats(self) -> bool:
        """Whether its flag may be repeated although it does not vary by layer, as for a list of things."""
        return False

    def from_flag(self, typed: Any) -> Any:
        """The maker's argument for what its flag was given, which is a list if the flag may be repeated."""
        return typed[0] if isinstance(typed, list) and len(typed) == 1 else typed

    def keep(self, value: Any) -> Any:
        """The value as a design holds it: text stays as it was typed, and a list becomes a tuple."""
        if self.varies == "graded" and isinstance(value, Linear):
            return single(self.name, value)
        if self.varies == "graded" and isinstance(value, Piecewise):
            self._check_rows(len(value.x))
            return value
        if self.varies != "never" and is_list(value):
            self._check_rows(len(value))
            return tuple(self._keep_one(each) for each in value)
        return self._keep_one(value)

    def read(self, value: Any) -> Any:
        """A value from `keep` in SI: a number, a profile, or a tuple with a number for each layer."""
        if isinstance(value, Linear | Piecewise):
            return value
        if isinstance(value, tuple):
            return tuple(self.read_one(each) for each in value)
        return self.read_one(value)

    def read_one(self, value: Any) -> Any:
        """One value in SI, checked against the limits."""
        return self.checked(self.in_si(value))

    def in_si(self, value: Any) -> float:
        """One value in SI, whatever its size."""
        if isinstance(value, str):
            return _parsed(self.name, value, self.quantity)
        if self.quantity:
            return as_si(self.name, value, self.quantity)
        return number(self.name, value)

    def checked(self, value: float) -> float:
        """The value in SI, which must lie within the limits."""
        low, high = self.limits
        if low <= value <= high:
            return value
        rule = f"between {self.in_words(low)} and {self.in_words(high)}"
        if value <= 0 < low:
            rule = "above 0"
        words = self.name.replace("phi", "porosity").replace("_", " ")
        raise DesignError(f"The {words} is {self.in_words(value)}, and must be {rule}.", self.name)

    def in_words(self, value: float) -> str:
        """A value in SI as text, in a handy unit."""
        return format_quantity(value, self.quantity) if self.quantity else f"{value:g}"

    def store(self, value: Any) -> Any:
        """A value from `keep` as plain data for JSON."""
        if isinstance(value, Linear | Piecewise):
            return store_profile(value)
        return list(value) if isinstance(value, tuple) else value

    def load(self, stored: Any) -> Any:
        """The value that `store` was given."""
        return load_profile(stored) if isinstance(stored, Mapping) else stored

    def literal(self, value: Any) -> str:
        """A value from `keep` as Python source, in a script that has imported `homog_core` as `hc`."""
        if isinstance(value, Piecewise):
            return f"hc.Piecewise({value.x.tolist()}, {value.values.tolist()})"
        if isinstance(value, Linear):
            return f"hc.Linear({value.mid!r}, {value.gradient!r})"
        return repr(self.store(value))

    def _keep_one(self, value: Any) -> Any:
        return value if isinstance(value, str) else self.in_si(value)

    def _check_rows(self, count: int) -> None:
        if count > MAX_ROWS:
            raise DesignError(f"{self.name} has {count:,} points, and the most is {MAX_ROWS:,}.", self.name)


@dataclass(frozen=True)
class WallRate(Parameter):
    """A rate of uptake. An infinite one, or "perfect sink", is the same as none."""

    def keep(self, value: Any) -> Any:
        """None for a perfect sink."""
        if is_infinite(value) or (isinstance(value, str) and value.strip().lower() in PERFECT_SINK):
            return None
        return super().keep(value)


@dataclass(frozen=True)
class Choice(Parameter):
    """One of a few words. `options` gives the label of each."""

    options: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)
    is_number = False
    type_name = "str"

    def keep(self, value: Any) -> Any:
        """The word, which must be one of the options."""
        choice(self.name, value, self.options)
        return value

    def read(self, value: Any) -> Any:
        """The word itself."""
        return value


@dataclass(frozen=True)
class Switch(Parameter):
    """Something that is on or off."""

    is_number = False
    type_name = "bool"

    def keep(self, value: Any) -> Any:
        """True or False."""
        if not isinstance(value, bool | np.bool_):
            raise DesignError(f"{self.name} must be True or False, not {reprlib.repr(value)}.", self.name)
        return bool(value)

    def read(self, value: Any) -> Any:
        """The value itself."""
        return value


def is_list(value: object) -> bool:
    """Whether it holds several values, as a list or an array does."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def read_number(name: str, value: object, quantity: str | None = None) -> float:
    """An argument of a study in SI. One with no unit may be text too, such as "90 %"."""
    return Parameter(name, "", quantity, name=name, limits=(-math.inf, math.inf)).in_si(value)


def read_positive(name: str, value: object, quantity: str | None = None) -> float:
    """As `read_number`, for an argument that must be given, and above 0."""
    if value is None:
        raise DesignError(f"Give the {name}.", name)
    return Parameter(name, "", quantity, name=name).read_one(value)


@lru_cache(1024)
def _parsed(name: str, text: str, quantity: str | None) -> float:
    """Each step of a drag makes a new design from the same texts."""
    return as_si(name, text, quantity) if quantity else parse_number(text, name)
