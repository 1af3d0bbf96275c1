"""`homog image`."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.numbers import count_flag, number_flag
from .shared.output import Output, progress_bar, say

if TYPE_CHECKING:
    from homog_core import Image, ImageSolution

LABELS = {
    "phi": "Porosity φ",
    "net_diffusivity": "Net diffusivity φD",
    "net_diffusivity_error": "  its likely relative error",
    "bruggeman": "  Bruggeman's estimate",
    "tortuosity": "Tortuosity",
    "permeability_m2": "Permeability K (m²)",
    "permeability_error": "  its likely relative error",
    "kozeny_carman_m2": "  Kozeny–Carman estimate (m²)",
    "surface_per_m": "Surface (m²/m³)",
    "C_out": "The filter's C_out",
    "pressure_drop_Pa": "The filter's ΔP (Pa)",
}


def _text(help: str, metavar: str = "QUANTITY") -> Any:
    return typer.Option(help=help, metavar=metavar)


@dataclass(frozen=True)
class PictureFlags:
    """A picture, and how to divide it into pore and solid."""

    source: Annotated[
        str | None,
        typer.Argument(help="A PNG, JPEG, TIFF or .npy, or a folder or zip of slices. Otherwise an example."),
    ] = None
    pixel: Annotated[str | None, _text("The side of a pixel, such as 2um, unless the file gives it.")] = None
    pores: Annotated[str | None, _text("dark, light, or the value of the pores' label.", "PHASE")] = None
    threshold: Annotated[
        float | None, number_flag("--threshold", "The lightest dark grey. Otherwise Otsu's.")
    ] = None
    crop: Annotated[
        str | None, _text('The pixels to keep, such as "y=0:480" or "x=10:, z=:128".', "RANGES")
    ] = None
    binning: Annotated[int, count_flag("--binning", "Join blocks of this many pixels a side.")] = 1

    def image(self) -> "Image":
        """The picture's pores."""
        from homog_core.io.pictures.read import read_micrograph
        from homog_core.pictures.example import example_micrograph
        from homog_core.pictures.typed import parse_crop, parse_pores

        pores = parse_pores(self.pores or "")
        if self.source is None:
            say("No picture was given, so this is the example, whose pores are dark.")
            picture, pores = example_micrograph(), "dark" if pores is None else pores
        else:
            picture = read_micrograph(self.source)
        picture = picture.cropped(parse_crop(self.crop or ""))
        return picture.segmented(
            pores=pores, pixel=self.pixel, threshold=self.threshold, binning=self.binning
        )


@dataclass(frozen=True)
class FilterFlags:
    """How to run the picture as a filter."""

    velocity: Annotated[str | None, _text("The face velocity, to run the picture as a filter.")] = None
    diffusivity: Annotated[str | None, _text("The solute's, in open fluid.")] = None
    adsorption: Annotated[str | None, _text("The rate at which a wall binds solute, such as 1um/s.")] = None
    fluid: Annotated[str | None, _text("water or air. Otherwise water.", "FLUID")] = None
    inlet: Annotated[str | None, _text("flux or fixed. Otherwise flux.", "INLET")] = None


def command(
    picture: PictureFlags,
    run: FilterFlags,
    output: Output,
    along: Annotated[str, typer.Option(help="The direction of the flow: x, y or z.")] = "x",
    periodic: Annotated[
        bool, typer.Option("--periodic", help="Take it as one cell, and find the tensors.")
    ] = False,
    flow: Annotated[bool, typer.Option("--flow/--no-flow", help="Find the permeability too.")] = True,
    out: Annotated[
        list[str] | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="A .csv of the profiles, a .vtu of the fields, or the filter's .json.",
        ),
    ] = None,
) -> None:
    """Find the porosity, tortuosity and permeability of a micrograph or a stack, and run it as a filter.

    \b
    Examples:
      homog image slice.png --pixel 2um --pores dark --crop y=0:480 -o profiles.csv -o fields.vtu
      homog image stack.tif --pores 0 --along z --no-flow
      homog image --velocity 10um/s --diffusivity 1e-9m2/s --adsorption 1um/s -o filter.json
    """
    import homog_core as hc
    from homog_core.design.kinds.measured import check_run
    from homog_core.io.documents import Document
    from homog_core.io.pictures.write import fields_vtu, profile_csv

    arguments = {name: value for name, value in vars(run).items() if value is not None}
    writers: dict[str, Callable[[], bytes]] = {
        ".csv": lambda: profile_csv(solved),
        ".vtu": lambda: fields_vtu(solved),
        ".json": lambda: Document(design=design).to_json().encode(),
    }
    paths = [Path(each) for each in out or ()]
    for path in paths:
        if path.suffix.lower() not in writers:
            raise hc.DesignError(f'"{path.name}" must end in .csv, .vtu or .json, to say what it is to hold.')
    is_filter = bool(arguments) or any(path.suffix.lower() == ".json" for path in paths)
    if is_filter:
        check_run(arguments)

    image = picture.image()
    with progress_bar("Solving") as progress:
        solved = hc.solve_image(image, along=along, periodic=periodic, flow=flow, progress=progress)
    numbers, warnings = _numbers(solved), list(solved.warnings)
    if is_filter:
        design = hc.imaged_filter(solved, **arguments)
        steady = hc.solve_filter(design)
        numbers |= {"C_out": steady.C_out, "pressure_drop_Pa": steady.pressure_drop}
        warnings += design.kind.warnings(design.kind.source())
    for warning in warnings:
        say(f"Note: {warning}")
    for path in paths:
        contents = writers[path.suffix.lower()]()
        try:
            path.write_bytes(contents)
        except OSError as error:
            raise hc.DesignError(f'"{path}" cannot be written: {error.strerror}.') from None
        say(f"Wrote {path}.")
    details = {
        "pixels": image.pores.shape[::-1],
        "pixel_m": image.pixel_m,
        "along": along,
        "warnings": warnings,
    }
    output.record(numbers, labels=LABELS, details=details)


def _numbers(solved: "ImageSolution") -> dict[str, Any]:
    derived = {
        "net_diffusivity_error": solved.errors["net_diffusivity"],
        "permeability_error": solved.errors.get("permeability_m2"),
    }
    found = {name: derived.get(name, getattr(solved, name, None)) for name in LABELS}
    for name, tensor in (
        ("net_diffusivity_{}", solved.net_diffusivity_tensor),
        ("permeability_{}_m2", solved.permeability_tensor_m2),
    ):
        if tensor is not None:
            for row, column in combinations_with_replacement(range(len(tensor)), 2):
                found[name.format("xyz"[row] + "xyz"[column])] = tensor[row, column]
    return {name: value for name, value in found.items() if value is not None}
