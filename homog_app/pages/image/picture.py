"""The picture that a workspace holds, and the settings that divide it into pore and solid."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from homog_core.errors import DesignError
from homog_core.io.pictures.read import read_micrograph
from homog_core.pictures.example import example_micrograph
from homog_core.pictures.image import AXES, Image
from homog_core.pictures.limits import pixel_budget
from homog_core.pictures.micrograph import MAX_LABELS, Micrograph, histogram, otsu
from homog_core.pictures.typed import parse_crop, parse_pores
from homog_core.types import Array

from ...framework.uploads import HeldFile
from ...framework.workspace import Workspace

SLOT = "image"
# A request's process holds the greys, and a job's 2 GB hold a solve of about a quarter as many.
MAX_PIXELS = 70_000_000
LEVELS = 256
BINNINGS = {str(factor): f"{factor}×" for factor in range(1, 5)}


@dataclass(frozen=True, eq=False)
class Greys:
    """A cropped picture, with what every request needs to know of its greys."""

    picture: Micrograph

    @cached_property
    def histogram(self) -> tuple[Array, Array]:
        """The greys that occur, and the count of each."""
        return histogram(self.picture.grey)

    @cached_property
    def levels(self) -> Array:
        """The grey that each level of the preview stands for, which are also the threshold's steps."""
        greys = self.histogram[0]
        if self.picture.grey.dtype == np.uint8 and greys[-1] >= LEVELS / 4:
            return np.arange(LEVELS, dtype=float)
        span = greys[-1] - greys[0]
        return np.linspace(greys[0], greys[-1], LEVELS).round(4 - int(np.floor(np.log10(span))))

    @cached_property
    def automatic_threshold(self) -> float:
        """Otsu's threshold, or the grey midway between two."""
        greys, counts = self.histogram
        return float(greys.mean()) if len(greys) == 2 else otsu(greys, counts)[0]

    def dark_share(self, thresholds: Any) -> Any:
        """The share of the pixels whose grey is at most each threshold."""
        greys, counts = self.histogram
        return np.r_[0, np.cumsum(counts)][np.searchsorted(greys, thresholds, "right")] / counts.sum()


@lru_cache(2)
def _opened(file: HeldFile | None, crop: str) -> Greys:
    if file is None:
        picture = example_micrograph()
    elif file.contents is None:
        raise DesignError(
            f"The link left out {file.name}, which is too large for it. Open that file again.", SLOT
        )
    else:
        with pixel_budget(MAX_PIXELS):
            picture = read_micrograph(file.contents)
    greys = Greys(picture.cropped(parse_crop(crop)))
    if len(greys.histogram[0]) == 1:
        raise DesignError("The picture shows nothing: all of its pixels have the same grey.", SLOT)
    return greys


def greys_of(workspace: Workspace) -> Greys:
    """The user's picture, or else the example."""
    return _opened(workspace.files.get(SLOT), workspace.options.get("image-crop", ""))


def pores_of(workspace: Workspace) -> str | int | None:
    """Which phase is pore. It is None until the user has said so of their own picture."""
    usual = "" if SLOT in workspace.files else "dark"
    return parse_pores(workspace.options.get("image-pores", usual))


def threshold_of(workspace: Workspace) -> float | None:
    """The threshold that is shown, or None if the pores are given by their label."""
    if isinstance(pores_of(workspace), int):
        return None
    return workspace.number("image-threshold", greys_of(workspace).automatic_threshold, "Threshold")


def along_of(workspace: Workspace) -> str:
    """The direction of the flow."""
    return workspace.chosen("image-along", AXES[: greys_of(workspace).picture.grey.ndim])


def reading_of(workspace: Workspace) -> dict[str, Any]:
    """The arguments of `read_image` that the user has given, but for the crop."""
    given = {
        "pixel": workspace.options.get("image-pixel") or None,
        "pores": pores_of(workspace),
        "threshold": threshold_of(workspace) if "image-threshold" in workspace.options else None,
        "binning": int(workspace.chosen("image-binning", BINNINGS)),
    }
    return {name: value for name, value in given.items() if value is not None}


@lru_cache(2)
def _segmented(greys: Greys, reading: tuple[tuple[str, Any], ...]) -> Image:
    return greys.picture.segmented(**dict(reading))


def image_of(workspace: Workspace) -> Image:
    """The pores, once the user has given all that is needed."""
    greys, reading = greys_of(workspace), reading_of(workspace)
    if "pores" not in reading:
        raise DesignError("Say which phase is pore: the dark one, the light one, or one value.", "pores")
    if "pixel" not in reading and not any(greys.picture.spacing_m):
        raise DesignError("The file does not say how large a pixel is. Type that, such as 2 µm.", "pixel")
    if isinstance(reading["pores"], str) and 2 < len(greys.histogram[0]) <= MAX_LABELS:
        # The page shows the threshold between these few greys, so it is no silent guess.
        reading["threshold"] = threshold_of(workspace)
    return _segmented(greys, tuple(reading.items()))
