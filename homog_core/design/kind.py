"""`FilterKind`: what every kind of filter answers, so that no caller has to work out which kind it has."""

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from functools import cache
from importlib import import_module
from typing import Any, ClassVar

from ..errors import DesignError, choice
from ..medium.profiles import Linear, Piecewise
from ..medium.source import CoefficientSource
from .capabilities import NEEDS, STUDIES, Need
from .parameters import Parameter

REGISTERED: dict[str, type[Any]] = {}


class FilterKind(ABC):
    """A kind of filter. An instance is one filter of that kind, as its user gave it, and never changes."""

    key: ClassVar[str]  # in design files and flags, such as "mat"
    label: ClassVar[str]  # on a button, such as "Fibre mat"
    words: ClassVar[str]  # in a sentence, such as "a fibre mat"
    parameters: ClassVar[Mapping[str, Parameter]]

    @property
    @abstractmethod
    def traits(self) -> frozenset[str]:
        """The keys of `capabilities.NEEDS` that it meets, and any that its own parameters depend on."""

    @property
    @abstractmethod
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The quantities that set its geometry along the flow, by name."""

    @property
    @abstractmethod
    def conditions(self) -> dict[str, Any]:
        """The keyword arguments of `solve_filter` under which its `source` is solved."""

    @property
    @abstractmethod
    def length_m(self) -> float:
        """Its length along the flow. It needs the trait "sizes"."""

    @property
    @abstractmethod
    def pressure_unit_Pa(self) -> float:
        """What a solver's pressure of 1 stands for. It needs the trait "sizes"."""

    @property
    @abstractmethod
    def format_version(self) -> int:
        """The first version of design files that can hold it."""

    @abstractmethod
    def source(self) -> CoefficientSource:
        """The checked filter, as the solvers see it."""

    @abstractmethod
    def warnings(self, source: Any) -> list[str]:
        """A sentence for each assumption that it breaks. `source` is its own, which saves making it."""

    @abstractmethod
    def stored(self, **options: Any) -> dict[str, Any]:
        """Its part of a design file. The options are those of pydantic's `model_dump`."""

    @abstractmethod
    def with_lattice_fields(self, fields: Mapping[str, Any]) -> "FilterKind":
        """The filter that `Design.changed` gives for these of a lattice's fields."""

    @property
    def as_lattice(self) -> Any:
        """The `LatticeFilter` that it is, or None if it has no cells."""
        return None

    def taking(self, arguments: Collection[str]) -> "FilterKind":
        """The description of this filter that a study with these arguments is of. Only a chip has two."""
        return self

    def can(self, study: str) -> bool:
        """Whether it can do a study of `capabilities.STUDIES`."""
        return self.traits.issuperset(STUDIES[study].needs)

    def refusal(self, study: str) -> DesignError | None:
        """The error that says why it cannot do the study. None if it can."""
        need = self._unmet_need(study)
        return need and DesignError(f"{self.reason(study)} {need.advice}".strip(), need.quantity)

    def reason(self, study: str) -> str:
        """The sentence that says why it cannot do the study, with no advice. It is empty if it can."""
        need = self._unmet_need(study)
        return f"{STUDIES[study].words} {need.reason.format(words=self.words)}." if need else ""

    def _unmet_need(self, study: str) -> Need | None:
        return next((NEEDS[trait] for trait in STUDIES[study].needs if trait not in self.traits), None)

    def require(self, study: str) -> None:
        """Refuse a study that it cannot do."""
        error = self.refusal(study)
        if error:
            raise error


def real_kinds() -> dict[str, type[Any]]:
    """The class of each kind of filter that has a maker, by its key, in the order that pages show them."""
    _import_kinds()
    return dict(sorted(REGISTERED.items(), key=lambda item: item[1].rank))


def kind_named(key: Any) -> type[Any]:
    """The class of the kind with this key."""
    kinds = real_kinds()
    choice("kind", key, kinds)
    return kinds[key]


@cache
def _import_kinds() -> None:
    package = import_module(f"{__package__}.kinds")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
