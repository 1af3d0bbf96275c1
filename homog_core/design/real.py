"""`RealFilter`: the base of each kind of filter that a maker describes, in physical units."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, get_args

from ..errors import DesignError, choice
from ..medium.profiles import Linear, Piecewise
from .data_sheet import Layers
from .design import Design
from .kind import REGISTERED, FilterKind, real_kinds
from .lattice import NO_LATTICE
from .parameters import Parameter, is_list

Maker = TypeVar("Maker", bound=Callable[..., Design])


class Example(NamedTuple):
    """A filter to start from: its name, its maker's arguments, and where those numbers come from.

    `run` holds typical arguments of `solve_loading` for it, and `standard` suits it in `classify`.
    """

    name: str
    arguments: Mapping[str, Any]
    source: str
    run: Mapping[str, Any] = {}
    standard: str = ""


class RealFilter(FilterKind):
    """A filter that holds its maker's arguments as they were given, and works out the rest.

    A new kind is a subclass with a `source`, and a maker under its `declare`. It needs a `thickness`, and its
    source is solved at Pe = γ = 1, so that time is in bed volumes and pressure is in Pa.

    Attributes
    ----------
    given : dict
        The maker's arguments. Text stays as it was typed, with its unit.
    values : dict
        The filter in SI, after a data sheet's quantities have set those that they stand for. Each graded
        quantity is a profile. Two filters are equal if these are, and each is an attribute too.
    """

    maker: ClassVar[Callable[..., Design]]
    rank: ClassVar[int] = 100  # Pages list the kinds in this order.
    diameter_name: ClassVar[str] = ""  # The parameter that a table's column of diameters gives.
    examples: ClassVar[Mapping[str, Example]] = {}

    def __init__(self, **arguments: Any) -> None:
        self._check_names(arguments)
        self.given: dict[str, Any] = {}
        for name, parameter in self.parameters.items():
            value = arguments.get(name, parameter.default)
            if value is not None:
                value = parameter.keep(value)
            if value is not None:
                self.given[name] = value
            elif parameter.required or parameter.default is not None:
                raise DesignError(f"Give the {name}.", name)
        self.values = self._in_si()

    @classmethod
    def declare(cls, maker: Maker) -> Maker:
        """Register the kind, with the parameters that annotate the arguments of its `maker`."""
        signature = inspect.signature(maker)
        parameters, shown = {}, []
        for name, argument in signature.parameters.items():
            declared = [each for each in get_args(argument.annotation) if isinstance(each, Parameter)]
            if declared:
                required = argument.default is argument.empty
                default = None if required else argument.default
                parameters[name] = replace(declared[0], name=name, default=default, required=required)
                argument = argument.replace(annotation=_TypeName(declared[0].type_name))
            shown.append(argument)
        maker.__signature__ = signature.replace(parameters=shown)  # type: ignore[attr-defined]
        cls.parameters, cls.maker = parameters, staticmethod(maker)
        REGISTERED[cls.key] = cls
        return maker

    @classmethod
    def make(cls, arguments: Mapping[str, Any]) -> Design:
        """The checked design that a maker returns for its `arguments`."""
        given = dict(arguments)
        name = given.pop("name", "")
        return Design(name, kind=cls(**given).checked())

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """The filter that `stored` wrote, from the fields other than its "kind"."""
        given = stored.get("parameters")
        if not isinstance(given, Mapping) or len(stored) > 1:
            raise DesignError(f'A design of {cls.words} holds only a "name", its "kind" and "parameters".')
        cls._check_names(given)
        return cls(**{name: cls.parameters[name].load(value) for name, value in given.items()})

    def work_out(self, values: dict[str, Any], layers: Layers) -> None:
        """Set in `values` each parameter that another was given `instead_of`, and refuse what conflicts.

        The values are in SI. A graded one is a profile, and one that varies by layer may be a tuple.
        """

    def follows(self) -> dict[str, Any]:
        """The value in SI of each data-sheet quantity that can be worked out, whether or not it was given."""
        return {}

    def replaced_by(self, changes: Mapping[str, Any]) -> set[str]:
        """The given parameters that must give way to `changes`, because they set the same quantity."""
        targets = {self.parameters[name].instead_of or name for name in changes if changes[name] is not None}
        rivals = {name for name in self.given if (self.parameters[name].instead_of or name) in targets}
        return rivals - changes.keys()

    def edited(self, **changes: Any) -> Self:
        """The filter with these arguments, and all else as it was given. None removes an argument.

        This is what typing in a box does: a mat that was given by its basis weight keeps that weight when
        its thickness changes. `replaced_by` says what gives way.
        """
        self._check_names(changes)
        replaced = self.replaced_by(changes)
        kept = {name: value for name, value in self.given.items() if name not in replaced}
        return type(self)(**kept | changes).checked()

    def with_parameters(self, **changes: Any) -> Self:
        """The filter with these arguments, and every other of its `values` held, as a study needs."""
        by_layer = [name for name in changes.keys() & self.parameters.keys() if is_list(changes[name])]
        if is_list(self.given.get("thickness")) and any(
            self.parameters[n].varies != "never" for n in by_layer
        ):
            changes.setdefault("thickness", self.given["thickness"])
        thickness = changes.get("thickness")
        if isinstance(self._physical.given.get("thickness"), tuple) and not is_list(thickness or ()):
            # Some values are by layer, so the layers stay, and share the new thickness as they did the old.
            factor = self.parameters["thickness"].in_si(thickness) / self.length_m
            changes["thickness"] = tuple(factor * each for each in self._physical.given["thickness"])
        return self._physical.edited(**changes)

    def changed(self, **changes: Any) -> Self:
        """The same as `with_parameters`."""
        return self.with_parameters(**changes)

    def as_given_in(self, original: "RealFilter") -> Self:
        """The same filter, with each argument as `original` was given it wherever that changes nothing."""
        found = self
        for name, value in original.given.items():
            if found.given.get(name) != value:
                try:
                    restored = found.edited(**{name: value})
                except DesignError:
                    continue
                if restored == self:
                    found = restored
        return found

    def checked(self) -> Self:
        """Itself, if it is possible."""
        self.source()
        return self

    def arguments(self) -> dict[str, Any]:
        """Its `values` as arguments of its maker, in which a uniform profile is a number."""
        found = {name: _plain(value) for name, value in self.values.items()}
        if any(isinstance(v, tuple) and self.parameters[name].varies != "never" for name, v in found.items()):
            found["thickness"] = self.parameters["thickness"].read(self.given["thickness"])
        return found

    def value(self, name: str) -> Any:
        """The value in SI that the model takes for a parameter: its own, or else the usual one."""
        return self.values.get(name, self.parameters[name].usual)

    def attainable(self) -> dict[str, tuple[float, float]]:
        """The range in SI within which each parameter must stay if the rest are held, where it has one."""
        return {}

    def search_ranges(self) -> dict[str, tuple[float, float]]:
        """The range in SI of each parameter that the optimiser varies when it is given no ranges."""
        return {name: each.search for name, each in self.parameters.items() if each.search}

    def applies(self, name: str) -> bool:
        """Whether this filter can take the parameter `name`."""
        only = self.parameters[name].only
        return only is None or only in self.traits

    def python_call(self) -> str:
        """The call of its maker that gives it again, as source that has imported `homog_core` as `hc`."""
        lines = [f"    {name}={self.parameters[name].literal(v)},\n" for name, v in self.given.items()]
        module = self.maker.__module__
        prefix = "hc" if module.startswith("homog_core.") else module
        return f"{prefix}.{self.maker.__name__}(\n{''.join(lines)})"

    @property
    def traits(self) -> frozenset[str]:
        """It has physical sizes and one rate of uptake, and no load or obstacles of a user's own shape."""
        return frozenset({"sizes", "one rate", "rigid", "round"})

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """Its graded quantities in SI, by name: the porosity, and then those not from a data sheet."""
        names = ["phi", *(name for name, each in self.parameters.items() if each.section != "sheet")]
        found = {name: self.values.get(name) for name in names}
        return {name: value for name, value in found.items() if isinstance(value, Linear | Piecewise)}

    @property
    def conditions(self) -> dict[str, Any]:
        """Its source holds its own rates, so these are always the same."""
        return NO_LATTICE.conditions

    @property
    def length_m(self) -> float:
        """Its whole thickness."""
        return self.values["thickness"]

    @property
    def pressure_unit_Pa(self) -> float:
        """Its source gives pressures in Pa."""
        return 1.0

    @property
    def format_version(self) -> int:
        """Version 3 is the first to hold arguments as they were given."""
        return 3

    @property
    def kind(self) -> str:
        """The same as `key`."""
        return self.key

    def warnings(self, source: Any) -> list[str]:
        """Those of its source, if that has any."""
        return source.warnings() if hasattr(source, "warnings") else []

    def stored(self, **options: Any) -> dict[str, Any]:
        """Its key, and its arguments as they were given."""
        given = {name: self.parameters[name].store(value) for name, value in self.given.items()}
        return {"kind": self.key, "parameters": given}

    def with_lattice_fields(self, fields: Mapping[str, Any]) -> FilterKind:
        """Itself, as it has none of a lattice's fields to change."""
        own = dict(NO_LATTICE) | self.conditions
        for name, value in fields.items():
            if name not in own or value != own[name]:
                raise DesignError(f"This design is {self.words}, which takes no {name[:40]}.", name)
        return self

    @classmethod
    def _check_names(cls, names: Collection[str]) -> None:
        for name in names:
            if name not in cls.parameters:
                choice(f"An argument of {cls.maker.__name__}", name, cls.parameters)

    def _in_si(self) -> dict[str, Any]:
        values = {name: self.parameters[name].read(value) for name, value in self.given.items()}
        layers = Layers(values.get("thickness"))
        for name, value in values.items():
            if self.parameters[name].varies == "graded":
                values[name] = layers.profile(name, value)
        if "thickness" in values:
            values["thickness"] = layers.total
        self.work_out(values, layers)
        found = {}
        for name, parameter in self.parameters.items():
            if name in values and not parameter.instead_of:
                worked_out = name not in self.given and isinstance(values[name], float)
                found[name] = parameter.checked(values[name]) if worked_out else values[name]
        return found

    @cached_property
    def _physical(self) -> Self:
        return type(self)(**self.arguments())

    def __getattr__(self, name: str) -> Any:
        if name in type(self).parameters:
            return self.values.get(name)
        raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return iter(self.values.items())

    def defining_values(self) -> Mapping[str, Any]:
        """What makes two filters of this kind equal."""
        return self.arguments()

    @cached_property
    def _identity(self) -> tuple[Any, ...]:
        return tuple((name, _comparable(value)) for name, value in self.defining_values().items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={v!r}' for name, v in self.given.items())})"


class RealExample(NamedTuple):
    """A filter to start from, with the rest of its `Example`."""

    design: Design
    source: str
    run: Mapping[str, Any] = {}
    standard: str = ""


def examples() -> dict[str, RealExample]:
    """The examples of every kind, by key. Each kind's first is the one that it opens on."""
    return {key: _example(name, key) for name, kind in real_kinds().items() for key in kind.examples}


@cache
def _example(kind_key: str, key: str) -> RealExample:
    kind = REGISTERED[kind_key]
    example = kind.examples[key]
    design = kind.make({**example.arguments, "name": example.name})
    return RealExample(design, example.source, example.run, example.standard)


class _TypeName(str):
    """An annotation that `help` prints bare."""

    __slots__ = ()
    __repr__ = str.__str__


def _comparable(value: Any) -> Any:
    return (value.x.tobytes(), value.values.tobytes()) if isinstance(value, Piecewise) else value


def _plain(value: Any) -> Any:
    return value.mid if isinstance(value, Linear) and not value.gradient else value
