"""Isotherms: what a sorbent holds in equilibrium with a concentration. A new one is one subclass."""

import reprlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import DesignError, choice, number, number_between
from ...types import Array
from .competition import IdealAdsorbedSolution, Independent, SharedSites
from .constants import FREUNDLICH_EXAMPLE, TypedFloat, as_typed, read_constant, split_freundlich

MAX_LOADING = 5.0  # in kg/kg
EXPONENTS = 0.05, 2.0
ISOTHERMS: dict[str, type["Isotherm"]] = {}


@dataclass(frozen=True, repr=False)
class Isotherm(ABC):
    """The loading q of a sorbent, in kg/kg, against the concentration c around it, in kg/m³.

    A subclass is a frozen dataclass of its constants. It gives `loading` and `concentration`, and names the
    rule of `competition` if its solutes compete. Its first constant scales the loading. A constant reads as a
    float in SI, and is stored as it was typed.
    """

    competition: ClassVar[type[Independent]] = Independent
    ranges: ClassVar[dict[str, tuple[float, float]]] = {}

    def __init_subclass__(cls) -> None:
        ISOTHERMS[cls.__name__] = cls

    @abstractmethod
    def loading(self, concentration: Any) -> Any:
        """Return q in kg/kg for the solute alone, at a concentration or an array of them in kg/m³."""

    @abstractmethod
    def concentration(self, loading: Any) -> Any:
        """Return c in kg/m³ for the solute alone, at a loading or an array of them in kg/kg."""

    @classmethod
    def first_guess(cls, concentrations: Array, loadings: Array) -> Self:
        """Return an isotherm near these data in SI, from which `fit_isotherm` starts."""
        raise DesignError(f"{cls.__name__} gives no first_guess, so it cannot be fitted.", "model")

    def constant_range(self, name: str) -> tuple[float, float]:
        """Return the least and the most in SI that a fit may give a constant."""
        return self.ranges.get(name, (1e-30, 1e30))

    def by_mass(self, molar_mass: float | None) -> Self:
        """Return the same isotherm by mass, for a solute whose molar mass is this, in kg/mol."""
        return self

    def constants(self) -> dict[str, float]:
        """Return each constant by its name, in SI."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.init}

    def with_constants(self, **constants: Any) -> Self:
        """Return a copy with these constants, which are in SI as `constants` gives them."""
        return replace(self, **constants)

    def rounded(self) -> Self:
        """Return a copy in which each constant that a fit left has six figures."""
        fitted = {name: each for name, each in self.constants().items() if not isinstance(each, TypedFloat)}
        return replace(self, **{name: float(f"{each:.6g}") for name, each in fitted.items()})

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON, with each constant as it was typed."""
        return {"type": type(self).__name__} | {
            name: as_typed(each) for name, each in self.constants().items()
        }

    @staticmethod
    def from_dict(data: Any) -> "Isotherm":
        """Return the isotherm whose `to_dict` gave `data`."""
        if not isinstance(data, dict):
            raise DesignError(
                f"An isotherm must be {' or '.join(ISOTHERMS)}, not {reprlib.repr(data)}.", "isotherm"
            )
        constants = dict(data)
        choice("The isotherm's type", constants.pop("type", None), ISOTHERMS)
        kind = ISOTHERMS[data["type"]]
        names = [each.name for each in fields(kind) if each.init]
        if set(constants) != set(names):
            raise DesignError(f"{kind.__name__}'s isotherm takes {' and '.join(names)}.", "isotherm")
        return kind(**constants)

    def __repr__(self) -> str:
        constants = ", ".join(f"{name}={as_typed(each)!r}" for name, each in self.constants().items())
        return f"{type(self).__name__}({constants})"


@dataclass(frozen=True, repr=False)
class Henry(Isotherm):
    """A linear isotherm, q = K c. Solutes that follow it do not compete.

    Parameters
    ----------
    K : quantity
        The distribution coefficient in m³/kg, such as "90 L/g". At 0 the solute only enters the pores.
    """

    ranges: ClassVar = {"K": (1e-12, 1e9)}

    K: Any

    def __post_init__(self) -> None:
        if isinstance(self.K, str) and "1/n" in self.K:
            raise DesignError("That K is Freundlich's, and needs its exponent too.", "exponent")
        object.__setattr__(self, "K", read_constant("K", self.K, "volume per mass", 0, self.ranges["K"][1]))

    @classmethod
    def first_guess(cls, concentrations: Array, loadings: Array) -> Self:
        """Return the isotherm through the data's middle."""
        return cls(float(np.median(loadings / concentrations)))

    def loading(self, concentration: Any) -> Any:
        """Return q in kg/kg, at a concentration or an array of them in kg/m³."""
        return self.K * concentration

    def concentration(self, loading: Any) -> Any:
        """Return c in kg/m³, at a loading or an array of them in kg/kg."""
        return loading / self.K


@dataclass(frozen=True, repr=False)
class Langmuir(Isotherm):
    """An isotherm that levels off, q = q_m b c/(1 + b c). In a mixture the denominator is 1 + Σ b_j c_j.

    Parameters
    ----------
    capacity : quantity
        The loading q_m at which every site is taken, in kg/kg, such as "100 mg/g".
    affinity : quantity
        The constant b in m³/kg, such as "3 L/mg". Half of the sites are taken at c = 1/b.
    """

    competition = SharedSites
    ranges: ClassVar = {"capacity": (1e-15, MAX_LOADING), "affinity": (1e-9, 1e15)}

    capacity: Any
    affinity: Any

    def __post_init__(self) -> None:
        capacity = read_constant("capacity", self.capacity, "loading", *self.ranges["capacity"])
        affinity = read_constant("affinity", self.affinity, "volume per mass", *self.ranges["affinity"])
        object.__setattr__(self, "capacity", capacity)
        object.__setattr__(self, "affinity", affinity)

    @classmethod
    def first_guess(cls, concentrations: Array, loadings: Array) -> Self:
        """Return an isotherm that bends among the data."""
        return cls(float(loadings.max()), float(1 / np.median(concentrations)))

    def loading(self, concentration: Any) -> Any:
        """Return q in kg/kg for the solute alone, at a concentration or an array of them in kg/m³."""
        return self.capacity * self.affinity * concentration / (1 + self.affinity * concentration)

    def concentration(self, loading: Any) -> Any:
        """Return c in kg/m³ for the solute alone, at a loading or an array of them in kg/kg."""
        return loading / (self.affinity * (self.capacity - loading))


@dataclass(frozen=True, repr=False)
class Freundlich(Isotherm):
    """A power law, q = K c^(1/n). Solutes that follow it compete by ideal adsorbed solution theory.

    Parameters
    ----------
    K : str or float
        The constant with both of its units, by mass or by moles, such as "5026 (µg/g)(L/µg)^(1/n)",
        "98 (mg/g)(L/mg)^(1/n)" or "312 (µmol/g)(L/µmol)^(1/n)". A bare number is in SI,
        (kg/kg)(m³/kg)^(1/n), which no table uses.
    exponent : float
        The power 1/n, from 0.05 to 2. It is below 1 for a favourable isotherm.

    Attributes
    ----------
    by_moles : bool
        Whether K was given by moles. The attribute K is then in (mol/kg)(m³/mol)^(1/n), and `loading` and
        `concentration` need `by_mass` first.

    Examples
    --------
    >>> import homog_core as hc
    >>> tce = hc.Freundlich("5026 (µg/g)(L/µg)^(1/n)", exponent=0.43)
    >>> round(1e3 * tce.loading(1e-4), 1)  # in mg/g, at 100 µg/L
    36.4
    """

    competition = IdealAdsorbedSolution
    ranges: ClassVar = {"exponent": EXPONENTS}

    K: Any
    exponent: float
    by_moles: bool = field(init=False, default=False)

    def __post_init__(self) -> None:
        exponent = number("exponent", self.exponent)
        if exponent > EXPONENTS[1]:
            raise DesignError(
                f"The exponent is 1/n, and at most {EXPONENTS[1]:g}. "
                f"If {exponent:g} is n, give {1 / exponent:.3g}.",
                "exponent",
            )
        object.__setattr__(self, "exponent", number_between("exponent", exponent, *EXPONENTS))
        given = as_typed(self.K)
        if hasattr(given, "m_as"):
            raise DesignError(f'Give Freundlich\'s K as text, such as "{FREUNDLICH_EXAMPLE}".', "K")
        if isinstance(given, str):
            value, unit = split_freundlich(given, exponent)
            object.__setattr__(self, "by_moles", unit.by_moles)
            K: float = TypedFloat(value * unit.size(exponent), given)
        else:
            K = number("K", given)
        if not 1e-30 <= K <= 1e30:
            raise DesignError(f"Freundlich's K is {K:g} in SI, and must be from 1e-30 to 1e30.", "K")
        object.__setattr__(self, "K", K)

    @classmethod
    def first_guess(cls, concentrations: Array, loadings: Array) -> Self:
        """Return a square root through the data's middle, in the units that suit their size."""
        mass, size = ("µg", 1e-6) if np.median(concentrations) < 1e-3 else ("mg", 1e-3)
        K = np.median(loadings / size / np.sqrt(concentrations / size))
        return cls(f"{K:.6g} ({mass}/g)(L/{mass})^(1/n)", 0.5)

    def loading(self, concentration: Any) -> Any:
        """Return q in kg/kg for the solute alone, at a concentration or an array of them in kg/m³."""
        return self.by_mass(None).K * concentration**self.exponent

    def concentration(self, loading: Any) -> Any:
        """Return c in kg/m³ for the solute alone, at a loading or an array of them in kg/kg."""
        return (loading / self.by_mass(None).K) ** (1 / self.exponent)

    def by_mass(self, molar_mass: float | None) -> Self:
        """Return the same isotherm by mass, for a solute whose molar mass is this, in kg/mol."""
        if not self.by_moles:
            return self
        if molar_mass is None:
            raise DesignError(
                "Freundlich's K is by moles, so the solute's molar_mass is needed.", "molar_mass"
            )
        return replace(self, K=self.K * molar_mass ** (1 - self.exponent))

    def with_constants(self, **constants: Any) -> Self:
        """Return a copy with these constants. K is in SI at the present exponent, and keeps its unit."""
        if "K" in constants and isinstance(self.K, TypedFloat):
            unit = split_freundlich(self.K.text, self.exponent)[1]
            constants["K"] = f"{constants['K'] / unit.size(self.exponent):.10g} {unit.text}"
        return replace(self, **constants)

    def rounded(self) -> Self:
        """Return a copy in which each constant that a fit left has six figures."""
        if not isinstance(self.K, TypedFloat):
            return super().rounded()
        number, unit = split_freundlich(self.K.text, self.exponent)
        return replace(self, K=f"{number:.6g} {unit.text}", exponent=float(f"{self.exponent:.6g}"))
