"""A picture's coefficients along its depth.

They come from the one solve of the whole sample. Each layer's share of the dissipation is its share of the
resistance, 1/K or 1/(φD). It is those resistances that are smoothed, with the porosity and the surface, so
their means are still those of the whole sample.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import ndimage

from ..results import Result, data_frame
from ..types import Array
from .grid import Transport

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, repr=False, eq=False)
class ImageProfile(Result):
    """The coefficients of each layer of pixels across the flow, smoothed over about one grain.

    The means of φ, the surface, 1/(φD) and 1/K over the depth are those of the whole picture.

    Attributes
    ----------
    depth_m : array
        The distance from the inlet to the middle of each layer.
    phi : array
        The porosity φ.
    net_diffusivity : array
        φD, as a share of the diffusivity in open fluid.
    permeability_m2 : array or None
        The permeability K, if the flow was solved.
    surface_per_m : array
        The area of the walls per volume of the sample.
    smoothing_m : float
        The standard deviation of the Gaussian that smoothed the layers.
    """

    depth_m: Array
    phi: Array
    net_diffusivity: Array
    permeability_m2: Array | None
    surface_per_m: Array
    smoothing_m: float

    @property
    def tortuosity(self) -> Array:
        """The tortuosity factor φ/(φD). It is infinite if no pore leads through."""
        infinite = np.full_like(self.phi, np.inf)
        return np.divide(self.phi, self.net_diffusivity, out=infinite, where=self.net_diffusivity > 0)

    def columns(self) -> dict[str, Array]:
        """The curves, under the names of their attributes."""
        names = "depth_m", "phi", "net_diffusivity", "tortuosity", "permeability_m2", "surface_per_m"
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each layer of pixels."""
        return data_frame(self.columns())


def grain_spacing(phi: float, surface: float, ndim: int) -> float:
    """The pitch of a square or cubic lattice of round grains with this porosity and surface per volume."""
    if surface == 0:
        return math.inf
    # Where the pores are the scarcer phase, they are the grains.
    share = min(phi, 1 - phi)
    diameter = 2 * ndim * share / surface
    return diameter * (math.pi / (2 * ndim * share)) ** (1 / ndim)


def smoothed(values: Array, width: float, periodic: bool) -> Array:
    """A Gaussian average whose standard deviation is `width` layers. It keeps the sum."""
    if width < 0.1:
        return values
    return ndimage.gaussian_filter1d(values, width, mode="wrap" if periodic else "reflect")


def local_conductance(solved: Transport, width: float, periodic: bool) -> Array:
    """φD or K in each layer, from the layer's share of the dissipation.

    That share is the slope of the flux-weighted potential. Unlike the slope of the plain mean, it is never
    negative, and dead ends do not disturb it.
    """
    if solved.tensor[0, 0] == 0:
        return np.zeros_like(solved.dissipation)
    return solved.tensor[0, 0] * solved.dissipation.mean() / smoothed(solved.dissipation, width, periodic)
