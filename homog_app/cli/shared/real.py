"""The flags that describe a real filter. They follow from the parameters that each kind declares."""

import inspect
from collections.abc import Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .commands import flag
from .output import say
from .tables import TABLE_FLAGS, advising_flags

if TYPE_CHECKING:
    from homog_core import Design
    from homog_core.design.parameters import Parameter
    from homog_core.design.real import RealFilter


def flag_name(name: str) -> str:
    """The flag of an argument, such as "--fibre-diameter"."""
    return f"--{name.replace('_', '-')}"


class RealFlags:
    """A design file or an example, and the flags that override it."""

    def __init__(
        self, source: str | None, example: str | None, kind: str | None, layers: str | None, **flags: Any
    ) -> None:
        self.source, self.example, self.kind, self.layers = source, example, kind, layers
        self.table = {name: flags.pop(name, None) for name in TABLE_FLAGS}
        self.given = {name: value for name, value in flags.items() if value not in (None, [])}

    @staticmethod
    def flags() -> list[inspect.Parameter]:
        """One flag for each parameter of any kind. The core is imported only when these are asked for."""
        from homog_core.design.kind import real_kinds

        kinds = real_kinds()
        examples = ", ".join(key for kind in kinds.values() for key in kind.examples)
        source = typer.Argument(help="A design file, or a link in quotes. Flags override it.")
        declared: dict[str, dict[str, Parameter]] = {}
        for key, kind in kinds.items():
            for name, parameter in kind.parameters.items():
                if parameter.section != "hidden":
                    declared.setdefault(name, {})[key] = parameter
        return [
            flag("source", Annotated[str | None, source]),
            _text_flag("example", f"Start from one of {examples}."),
            _text_flag("kind", f"One of {', '.join(kinds)}, if no other flag says which."),
            _text_flag(
                "layers", "A file of thickness or depth, porosity and diameter, or of measured profiles."
            ),
            *(flag(name, annotation) for name, annotation in TABLE_FLAGS.items()),
            *(_parameter_flag(name, by_kind, len(kinds)) for name, by_kind in declared.items()),
        ]

    def design(self) -> "Design":
        """The design file or the example under the flags, or else the filter that the flags alone give."""
        from homog_core import DesignError
        from homog_core.design.real import RealFilter

        start = self.start()
        if any(self.table.values()) and not self.layers:
            raise DesignError("--columns, --heading-row, --skip-rows and --sheet need a table in --layers.")
        if start and not (self.given or self.layers):
            return start
        if start and not isinstance(start.kind, RealFilter):
            raise DesignError("These flags change a real filter, but the design is a lattice.")
        kind: Any = type(start.kind) if start else self._kind()
        for name in self.given:
            if name not in kind.parameters:
                raise DesignError(f"A {kind.key} takes no {flag_name(name)}.")
        given = {name: kind.parameters[name].from_flag(value) for name, value in self.given.items()}
        if self.layers:
            given = self._from_table(self.layers, kind, given, replaces=start is not None) | given
        if start:
            return self._changed(start, given)
        for name, parameter in kind.parameters.items():
            if parameter.required and name not in given:
                raise DesignError(f"A {kind.key} needs {flag_name(name)}.")
        return kind.maker(**given)

    def _from_table(self, path: str, kind: Any, given: Mapping[str, Any], replaces: bool) -> dict[str, Any]:
        """The arguments that a table of layers gives. A filter that it `replaces` lends it none."""
        from homog_core import read_layers, read_measured

        if "permeability" in kind.parameters:
            with advising_flags():
                measured = read_measured(path, **self.table)
            say(" ".join(measured.understood))
            return measured.require(list(given))
        with advising_flags():
            table = read_layers(path, **self.table)
        say(" ".join(table.understood))
        if not replaces:
            return table.arguments(kind.diameter_name)
        stood_in_for = {kind.parameters[name].instead_of for name in given}
        settled = {*given, *stood_in_for} | ({"phi"} - kind.parameters.keys())
        return table.require(kind.diameter_name, settled)

    def start(self) -> "Design | None":
        """The design file or the example, if either was given."""
        from homog_core import DesignError, read_design
        from homog_core.design.real import examples
        from homog_core.errors import choice

        if self.example is None:
            return None if self.source is None else read_design(self.source)
        if self.source is not None:
            raise DesignError("Give a design or an --example, not both.")
        choice("--example", self.example, examples())
        say(examples()[self.example].source)
        return examples()[self.example].design

    def _changed(self, start: Any, given: Mapping[str, Any]) -> "Design":
        from homog_core import DesignError

        own = start.kind.values
        if "diffusivity" in own.keys() - given.keys() and given.get("fluid", own["fluid"]) != own["fluid"]:
            raise DesignError(
                f"The diffusivity is the solute's in {own['fluid']}. Give --diffusivity with --fluid."
            )
        kind = start.kind.with_parameters(**given).as_given_in(start.kind)
        return start.changed(kind=kind, name="" if self.example else start.name)

    def _kind(self) -> "type[RealFilter]":
        """The kind that --kind names, or else the one that takes most of the flags that were given."""
        from homog_core import DesignError
        from homog_core.design.kind import real_kinds
        from homog_core.errors import choice

        kinds = real_kinds()
        if self.kind:
            choice("--kind", self.kind, kinds)
            return kinds[self.kind]
        by_diameter = [kind for kind in kinds.values() if kind.diameter_name in self.given]
        taken = {kind: len(self.given.keys() & kind.parameters.keys()) for kind in kinds.values()}
        likeliest = by_diameter or [kind for kind in taken if taken[kind] == max(taken.values())]
        if len(likeliest) > 1:
            diameters = [flag_name(kind.diameter_name) for kind in kinds.values() if kind.diameter_name]
            raise DesignError(f"Give one of {', '.join(diameters)}, or a --kind, or an --example.")
        return likeliest[0]


def describes_real_filter(real: RealFlags, lattice_flags: Any, arguments: list[str]) -> bool:
    """Whether a command that takes lattices too is about a real filter, in its maker's quantities.

    A chip is a lattice as well, and stays one unless a flag or one of `arguments` is a chip's alone.
    """
    from homog_core import read_design
    from homog_core.design.kind import real_kinds

    from .commands import flags_of
    from .design import is_design

    lattice_names = {each.name for each in flags_of(type(lattice_flags))}
    if real.example or real.kind or real.layers or real.given.keys() - lattice_names:
        return True
    if real.source is None or not is_design(real.source):
        return False
    kind = read_design(real.source).kind
    if kind.key not in real_kinds():
        return False
    return not kind.can("cells") or bool(kind.parameters.keys() & set(arguments))


def refuse_lattice_flags(lattice_flags: Any) -> None:
    """Refuse any flag in a group, or in the groups within it, that was given but is a lattice's alone."""
    from homog_core import DesignError

    shared = {each.name for each in RealFlags.flags()}
    for name, value in vars(lattice_flags).items():
        if is_dataclass(value):
            refuse_lattice_flags(value)
        elif name not in shared and value not in (None, []):
            raise DesignError(f"{flag_name(name)} is for a lattice, and this is a real filter.")


def save_design(design: "Design", path: str) -> None:
    """Write a design file, for the flag --save."""
    from homog_core import DesignError
    from homog_core.io.documents import Document

    try:
        Path(path).write_text(Document(design=design).to_json(), encoding="utf-8")
    except OSError as error:
        raise DesignError(f"{path[:300]} cannot be written: {error.strerror}.") from None


def _text_flag(name: str, help: str) -> inspect.Parameter:
    return flag(name, Annotated[str | None, typer.Option(flag_name(name), help=help, metavar="VALUE")])


def _parameter_flag(name: str, by_kind: "Mapping[str, Parameter]", kind_count: int) -> inspect.Parameter:
    first = next(iter(by_kind.values()))
    help = f"{first.label}. {first.help}."
    if len({each.help for each in by_kind.values()}) > 1:
        help = f"{first.label}."
    if hasattr(first, "options"):
        help += f" One of {', '.join(first.options)}."
    if len(by_kind) < kind_count:
        help += f" For --kind {' or '.join(by_kind)}."
    if first.type_name == "bool":
        both = f"{flag_name(name)}/{flag_name('no_' + name)}"
        return flag(name, Annotated[bool | None, typer.Option(both, help=help, show_default=False)])
    if all(each.varies == "never" and not each.repeats for each in by_kind.values()):
        return _text_flag(name, help)
    if any(each.varies != "never" for each in by_kind.values()):
        help += " Repeat it for layers, from the inlet on."
    return flag(name, Annotated[list[str] | None, typer.Option(flag_name(name), help=help, metavar="VALUE")])
