"""The flags that make a design compressible, or stand its pillars between plates."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from .numbers import number_flag

if TYPE_CHECKING:
    from homog_core import Design

NONE = ("none", "inf", "rigid")


def _flag(help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(help=help, metavar="QUANTITY")
    return option


@dataclass(frozen=True)
class LoadFlags:
    """With physical scales, each but the compliance takes a unit."""

    stiffness: Annotated[str | None, _flag('E h^2/(mu D), or with scales such as "2 kPa". Or none.')] = None
    compliance: Annotated[float | None, number_flag("--compliance", "Pe over the stiffness, for it.")] = None
    preload: Annotated[str | None, _flag('The inlet\'s stress over E, or with scales such as "50 Pa".')] = (
        None
    )
    depth: Annotated[
        str | None, _flag('Between two plates: in cell heights, or with scales such as "15 um". Or none.')
    ] = None

    def apply(self, design: "Design") -> "Design":
        """The design, whose scales and flow are settled, under these flags."""
        from homog_core import DesignError
        from homog_core.design import load

        if self.stiffness is not None and self.compliance is not None:
            raise DesignError("The compliance is Pe over the stiffness. Give --stiffness or --compliance.")
        if self.depth is not None:
            height = design.scales.cell_height if design.scales else 1
            depth = None if self.depth.lower() in NONE else _read("depth", self.depth, design) / height
            design = design.changed(depth=depth)
        if self.compliance is not None:
            design = load.with_compliance(design, self.compliance)
        if self.stiffness is not None and self.stiffness.lower() in NONE:
            design = design.rigid()
        elif self.stiffness is not None:
            design = load.with_stress(design, "stiffness", _read("stiffness", self.stiffness, design))
        if self.preload is not None:
            design = load.with_stress(design, "preload", _read("preload", self.preload, design))
        return design


def _read(name: str, text: str, design: "Design") -> float:
    """In SI if the design has scales."""
    from homog_core import DesignError
    from homog_core.physical.units import as_si, parse_number

    if design.scales and text.strip() != "0":
        return as_si(name, text, "length" if name == "depth" else "pressure")
    if text.strip()[-1:].isalpha():
        raise DesignError(f"Without physical scales, --{name} is a plain number, not {text[:40]!r}.", name)
    return parse_number(text, f"--{name}")
