"""The job of `/image`. It imports no Dash, so that its process starts quickly."""

from typing import Any

import numpy as np

import homog_core as hc
from homog_core.io.pictures.write import profile_csv

from ...framework.jobs.report import Report
from ...framework.workspace import Workspace
from .picture import along_of, image_of

SOLVES = {"both": "K and φD", "diffusion": "φD only"}
# What fits in a job's 2 GB of memory.
MAX_PIXELS, MAX_FLOW_PORE_PIXELS = 17_000_000, 1_500_000
# The fields are thinned to this many pixels a side, and slices, before they go to the page.
MAX_SIDE, MAX_SHOWN_PIXELS = 1000, 3_000_000
MAX_PROFILE_POINTS = 400
SOLID, SEALED, FIRST_SHADE = 0, 1, 2
NUMBERS = (
    "phi",
    "net_diffusivity",
    "tortuosity",
    "permeability_m2",
    "surface_per_m",
    "kozeny_carman_m2",
    "bruggeman",
)


def inputs(workspace: Workspace) -> dict[str, Any]:
    """The pores as bits, which are far smaller than the file, and how to solve them."""
    image, flow = image_of(workspace), workspace.chosen("image-solve", SOLVES) == "both"
    advice = "Crop it or bin it, or run “homog image” on it."
    if image.pores.size > MAX_PIXELS:
        raise hc.DesignError(
            f"The page solves up to {MAX_PIXELS:,} pixels, and this picture has {image.pores.size:,}. "
            f"{advice}"
        )
    count = round(image.phi * image.pores.size)
    if flow and count > MAX_FLOW_PORE_PIXELS:
        raise hc.DesignError(
            f"The page solves the flow in up to {MAX_FLOW_PORE_PIXELS:,} pore pixels, and this picture has "
            f"{count:,}. Choose “φD only”. {advice.replace('Crop', 'Or crop')}"
        )
    return {
        "bits": np.packbits(image.pores).tobytes(),
        "shape": list(image.pores.shape),
        "pixel_m": image.pixel_m,
        "along": along_of(workspace),
        "flow": flow,
    }


def run(asked: dict[str, Any], report: Report) -> dict[str, Any]:
    """The numbers, the profiles, the fields to draw, and the filter that the picture makes."""
    bits = np.unpackbits(np.frombuffer(asked["bits"], np.uint8), count=int(np.prod(asked["shape"])))
    image = hc.Image(bits.view(bool).reshape(asked["shape"]), asked["pixel_m"])
    solved = hc.solve_image(image, along=asked["along"], flow=asked["flow"], progress=report)
    columns = solved.profile.columns()
    every = -(-len(columns["depth_m"]) // MAX_PROFILE_POINTS)
    value: dict[str, Any] = {
        "numbers": {name: _finite(getattr(solved, name)) for name in NUMBERS},
        "errors": solved.errors,
        "warnings": solved.warnings,
        "profile": {name: values[::every] for name, values in columns.items() if name != "tortuosity"},
        "csv": profile_csv(solved),
        "fields": {},
        "design": None,
    }
    if not solved.net_diffusivity:
        return value
    value["fields"]["flux"] = _shades(solved, solved.fields.diffusive_flux)
    if asked["flow"]:
        value["fields"]["flow"] = _shades(solved, solved.fields.velocity)
        # The page replaces this flow and this solute when the filter is used.
        design = hc.imaged_filter(solved, velocity=1.0, diffusivity=1.0, adsorption=0.0)
        value["design"] = design.model_dump(mode="json", exclude_none=True)
    return value


def _finite(number: float | None) -> float | None:
    return number if number is not None and np.isfinite(number) else None


def thinning(shape: tuple[int, ...]) -> int:
    """Every this-many-th pixel of a picture is drawn."""
    return max(
        -(-max(shape[-2:]) // MAX_SIDE), int(np.ceil((np.prod(shape) / MAX_SHOWN_PIXELS) ** (1 / len(shape))))
    )


def _shades(solved: hc.ImageSolution, vectors: np.ndarray) -> dict[str, Any]:
    """A vector's size as a byte for each pixel, and the size that the last shade stands for."""
    pores = solved.image.pores
    kept = (slice(None, None, thinning(pores.shape)),) * pores.ndim
    sizes, is_open = np.linalg.norm(vectors[kept], axis=-1), solved.fields.open_pores[kept]
    top = float(np.quantile(sizes[is_open], 0.995)) if is_open.any() else 0.0
    top = top or 1.0
    shades = FIRST_SHADE + np.rint(np.minimum(sizes / top, 1) * (255 - FIRST_SHADE))
    shades = np.select([is_open, pores[kept]], [shades, SEALED], SOLID)
    return {"shades": shades.astype(np.uint8).tobytes(), "shape": list(shades.shape), "top": top}
