"""The parameter of a packed bed that holds its solutes."""

import reprlib
from dataclasses import dataclass
from typing import Any

from ..errors import DesignError
from ..physical.sorption.constants import as_typed
from ..physical.sorption.solute import MAX_SOLUTES, Solute
from .parameters import Parameter


@dataclass(frozen=True)
class Solutes(Parameter):
    """A list of `Solute`, each of which keeps its own quantities as they were typed."""

    is_number = False
    repeats = True
    type_name = "list[Solute]"

    def from_flag(self, typed: Any) -> Any:
        """A solute for each text, such as "name=PFOA; feed=70 ng/L; K=90 L/g; diffusivity=5e-10 m2/s"."""
        return [Solute.from_text(text) for text in typed]

    def keep(self, value: Any) -> Any:
        """A tuple of solutes, from one or from a list. Each may be given in its stored form."""
        if isinstance(value, Solute):
            return (value,)
        if not isinstance(value, list | tuple) or not 1 <= len(value) <= MAX_SOLUTES:
            raise DesignError(
                f"solutes must be a list of 1 to {MAX_SOLUTES} hc.Solute, not {reprlib.repr(value)}.",
                self.name,
            )
        return tuple(each if isinstance(each, Solute) else Solute.from_dict(each) for each in value)

    def read(self, value: Any) -> Any:
        """The solutes themselves, whose quantities read in SI."""
        return value

    def store(self, value: Any) -> Any:
        """A list with a dictionary for each solute."""
        return [solute.to_dict() for solute in value]

    def load(self, stored: Any) -> Any:
        """The stored list, which `keep` reads."""
        return stored

    def literal(self, value: Any) -> str:
        """The list as Python source, with a line for each of a solute's arguments."""
        calls = []
        for solute in value:
            lines = [f"            {name}={_source(getattr(solute, name))},\n" for name in solute.to_dict()]
            calls.append(f"        hc.Solute(\n{''.join(lines)}        ),\n")
        return f"[\n{''.join(calls)}    ]"


def _source(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_source, value))}]"
    if hasattr(value, "constants"):
        return f"hc.{value!r}"
    return repr(as_typed(value))
