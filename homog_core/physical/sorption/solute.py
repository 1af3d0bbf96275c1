"""`Solute`: one dissolved substance, how much of it is fed, and how a sorbent takes it up."""

import reprlib
from dataclasses import KW_ONLY, MISSING, dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import DesignError, choice
from ...types import Array
from ..units import parse_number
from .constants import as_typed, read_constant
from .fouling import CHEMICAL_CLASSES
from .isotherms import ISOTHERMS, MAX_LOADING, Isotherm

MAX_SOLUTES, MAX_LAYERS, MAX_FEED_ROWS, MAX_NAME = 10, 100, 2_000, 60
MAX_CONCENTRATION, MAX_TIME = 1e3, 1e12
# The coefficients that may differ between layers, each with its kind of quantity and its range in SI.
COEFFICIENTS = {
    "film_coefficient": ("velocity", 1e-12, 1e3),
    "pore_diffusivity": ("diffusivity", 0.0, 1e-3),
    "surface_diffusivity": ("diffusivity", 0.0, 1e-3),
}


@dataclass(frozen=True, repr=False)
class Solute:
    """A substance that a bed of porous grains takes up, for `packed_bed(solutes=...)`.

    Each quantity reads as a float in SI, and is stored as it was typed. The isotherm and the three
    coefficients may be lists, with one for each of the bed's layers.

    Parameters
    ----------
    name : str
        The key of its curve in a result.
    feed : quantity or (times, concentrations)
        The concentration fed, in kg/m³. The rows of a table are joined by straight lines, and a time given
        twice is a step. Times are in s. The first value holds before the table, and the last after it.
    isotherm : Henry, Langmuir or Freundlich
        What the sorbent holds in equilibrium with this solute alone.
    target : quantity, optional
        The concentration that counts as its breakthrough, in kg/m³, in place of the bed's threshold.
    diffusivity : quantity, optional
        In the free fluid, in m²/s. The coefficients that are not given follow from it.
    molar_mass : quantity, optional
        In kg/mol, such as "131.4 g/mol". Freundlich isotherms need it to compete, or if K is by moles.
    molar_volume : quantity, optional
        At the normal boiling point, in m³/mol, such as "98 cm³/mol". It gives the diffusivity in water, by
        Hayduk and Laudie's correlation, if that is not given.
    film_coefficient : quantity, optional
        k_f in m/s. It comes from the bed's correlation unless given.
    pore_diffusivity : quantity, optional
        D_p in m²/s. It is the diffusivity unless given.
    surface_diffusivity : quantity, optional
        D_s in m²/s. Unless it is given, the surface carries five times the pores' flux, or none if the bed
        fouls. Give 0 for pore diffusion alone.
    chemical_class : str, optional
        How fouling weakens its uptake: "halogenated alkene", "trihalomethane", "halogenated alkane",
        "aromatic", "pesticide", or one of nine PFAS such as "PFOA". A PFAS's name alone is enough.

    Examples
    --------
    >>> import homog_core as hc
    >>> hc.Solute(name="PFOA", feed="70 ng/L", isotherm=hc.Henry("90 L/g"), diffusivity="5e-10 m2/s").feed
    7e-08
    """

    name: str = "solute"
    _: KW_ONLY
    feed: Any
    isotherm: Any
    target: Any = None
    diffusivity: Any = None
    molar_mass: Any = None
    molar_volume: Any = None
    film_coefficient: Any = None
    pore_diffusivity: Any = None
    surface_diffusivity: Any = None
    chemical_class: str | None = None

    def __post_init__(self) -> None:
        name = self.name
        if not isinstance(name, str) or not name.strip() or len(name) > MAX_NAME or not name.isprintable():
            raise DesignError(
                f"A solute's name must be a line of 1 to {MAX_NAME} characters, not {reprlib.repr(name)}.",
                "name",
            )
        try:
            for key, value in self._read().items():
                object.__setattr__(self, key, value)
            self._check_loading()
        except DesignError as error:
            raise DesignError(f"{name}: {error}", error.quantity) from None

    def _read(self) -> dict[str, Any]:
        read = {
            "feed": _read_feed(self.feed),
            "isotherm": _by_layer("isotherm", self.isotherm, _read_isotherm),
        }
        if self.target is not None:
            read["target"] = read_constant("target", self.target, "concentration", 1e-18, MAX_CONCENTRATION)
        if self.diffusivity is not None:
            read["diffusivity"] = read_constant("diffusivity", self.diffusivity, "diffusivity", 1e-15, 1e-3)
        if self.molar_mass is not None:
            read["molar_mass"] = read_constant("molar_mass", self.molar_mass, "molar mass", 1e-3, 10)
        if self.molar_volume is not None:
            read["molar_volume"] = read_constant(
                "molar_volume", self.molar_volume, "molar volume", 1e-6, 1e-2
            )
        for name in COEFFICIENTS:
            if getattr(self, name) is not None:
                read[name] = _by_layer(name, getattr(self, name), _read_coefficient)
        if self.chemical_class is not None:
            choice("chemical_class", self.chemical_class, CHEMICAL_CLASSES)
        return read

    def _check_loading(self) -> None:
        for isotherm in self.isotherm if isinstance(self.isotherm, tuple) else [self.isotherm]:
            loading = isotherm.by_mass(self.molar_mass).loading(self.highest_feed)
            if loading > MAX_LOADING:
                raise DesignError(
                    f"At this feed the sorbent would hold {loading:.3g} times its own mass, and the most is "
                    f"{MAX_LOADING:g}. Check the units of the feed and the isotherm: bare numbers are in SI.",
                    "isotherm",
                )

    def feed_table(self) -> tuple[Array, Array]:
        """Return the feed's times in s, from 0 on, and its concentrations in kg/m³."""
        if not isinstance(self.feed, tuple):
            return np.zeros(1), np.array([float(self.feed)])
        times, values = np.array(self.feed, dtype=float)
        if times[0] > 0:
            return np.r_[0, times], np.r_[values[0], values]
        return times, values

    @property
    def highest_feed(self) -> float:
        """The highest concentration that is fed, in kg/m³."""
        return float(self.feed_table()[1].max())

    @property
    def mean_feed(self) -> float:
        """The mean concentration over the feed's table, in kg/m³. If that is 0, it is the highest."""
        times, values = self.feed_table()
        dose = float(np.trapezoid(values, times))
        if dose == 0:
            return self.highest_feed
        return dose / float(times[-1])

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON, with each quantity as it was typed."""
        data = {name: as_typed(value) for name, value in self._given().items()}
        if isinstance(self.isotherm, tuple):
            return data | {"isotherm": [each.to_dict() for each in self.isotherm]}
        return data | {"isotherm": self.isotherm.to_dict()}

    @classmethod
    def from_dict(cls, data: Any) -> "Solute":
        """Return the solute whose `to_dict` gave `data`."""
        if not isinstance(data, dict):
            raise DesignError(f"A solute must be a Solute, not {reprlib.repr(data)}.", "solutes")
        for name in data:
            choice("A solute's field", name, [each.name for each in fields(cls)])
        for each in fields(cls):
            if each.default is MISSING and each.name not in data:
                raise DesignError(f"A solute needs its {each.name}.", each.name)
        return cls(**data)

    @classmethod
    def from_text(cls, text: str) -> "Solute":
        """Return the solute of a text such as "name=PFOA; feed=70 ng/L; K=90 L/g".

        Its isotherm is the one that has the constants which are named. Freundlich's K needs its units.
        """
        given: dict[str, Any] = {}
        for part in filter(str.strip, text.split(";")):
            key, equals, value = (each.strip() for each in part.partition("="))
            if not equals or key.replace("-", "_") in given:
                raise DesignError(
                    f"A solute is name=value pairs between semicolons, each name once, "
                    f"not {part.strip()!r:.60}.",
                    "solutes",
                )
            given[key.replace("-", "_")] = value
        kinds = {name: [each.name for each in fields(kind) if each.init] for name, kind in ISOTHERMS.items()}
        constants = {key: given.pop(key) for names in kinds.values() for key in names if key in given}
        if "exponent" in constants:
            constants["exponent"] = parse_number(constants["exponent"], "exponent")
        for name, names in kinds.items():
            if set(names) == set(constants):
                return cls.from_dict(given | {"isotherm": {"type": name} | constants})
        options = ", or ".join(f"{' and '.join(names)} for {name}'s" for name, names in kinds.items())
        raise DesignError(f"A solute needs the constants of one isotherm: {options}.", "isotherm")

    def _given(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: value for name, value in values.items() if value is not None}

    def __repr__(self) -> str:
        parts = {name: repr(as_typed(value)) for name, value in self._given().items()}
        if isinstance(self.feed, tuple) and len(self.feed[0]) > 8:
            parts["feed"] = f"<{len(self.feed[0]):,} rows>"
        return f"Solute({', '.join(f'{name}={text}' for name, text in parts.items())})"


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _by_layer(name: str, value: Any, read: Any) -> Any:
    if not _is_list(value):
        return read(name, value)
    if not 1 <= len(value) <= MAX_LAYERS:
        raise DesignError(f"{name} lists {len(value):,} layers, and may list from 1 to {MAX_LAYERS}.", name)
    return tuple(read(name, each) for each in value)


def _read_isotherm(_: str, value: object) -> Isotherm:
    if isinstance(value, Isotherm):
        return value
    return Isotherm.from_dict(value)


def _read_coefficient(name: str, value: object) -> float:
    return read_constant(name, value, *COEFFICIENTS[name])


def _read_feed(feed: Any) -> Any:
    if not _is_list(feed):
        return read_constant("feed", feed, "concentration", 1e-18, MAX_CONCENTRATION)
    columns = list(feed) if len(feed) == 2 else []
    if not columns or not all(map(_is_list, columns)) or len(columns[0]) != len(columns[1]):
        raise DesignError(
            "feed must be a concentration, or (times, concentrations) of one length, such as "
            f'([0, "30 days"], ["100 µg/L", "50 µg/L"]), not {reprlib.repr(feed)}.',
            "feed",
        )
    if not 1 <= len(columns[0]) <= MAX_FEED_ROWS:
        raise DesignError(
            f"The feed has {len(columns[0]):,} rows, and may have 1 to {MAX_FEED_ROWS:,}.", "feed"
        )
    times = tuple(read_constant("feed", each, "time", 0, MAX_TIME) for each in columns[0])
    values = tuple(read_constant("feed", each, "concentration", 0, MAX_CONCENTRATION) for each in columns[1])
    for earlier, later in pairwise(times):
        if later < earlier:
            raise DesignError(
                f"The feed's times must not fall, but go from {earlier:g} s to {later:g} s.", "feed"
            )
    if max(values) < 1e-18:
        raise DesignError("The feed is 0 at every time. Give a concentration above 0.", "feed")
    return times, values
