"""`ImageSolution`: what `solve_image` finds."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..results import Result
from ..types import Array, Mask
from .fields import ImageFields
from .image import Image
from .profile import ImageProfile

if TYPE_CHECKING:
    from pandas import DataFrame

KOZENY_CONSTANT = 5
BRUGGEMAN_EXPONENTS = {2: 2.0, 3: 1.5}


def kozeny_carman(phi: Any, surface: Any) -> Any:
    """Kozeny and Carman's permeability, from the porosity and the surface per volume of the sample."""
    return phi**3 / (KOZENY_CONSTANT * surface**2)


def bruggeman(phi: Any, ndim: int) -> Any:
    """Bruggeman's net diffusivity φD, between circles or spheres."""
    return phi ** BRUGGEMAN_EXPONENTS[ndim]


@dataclass(frozen=True, repr=False, eq=False)
class ImageSolution(Result):
    """A picture's transport coefficients in one direction.

    Attributes
    ----------
    phi : float
        The porosity φ, which counts every pore.
    net_diffusivity : float
        φD: the diffusive flux, as a share of the flux through open fluid.
    tortuosity : float
        The tortuosity factor φ/(φD). It is infinite if no pore leads through.
    permeability_m2 : float or None
        The permeability K, if the flow was solved.
    surface_per_m : float
        The area of all the walls, per volume of the sample.
    open_phi : float
        The share of the volume in pores that lead through the picture.
    errors : dict
        The likely relative error that the size of the pixels causes in `net_diffusivity`, `tortuosity` and
        `permeability_m2`. It is an estimate, not a bound, and leaves out the choice of threshold.
    warnings : tuple of str
        Sentences on anything that makes the numbers doubtful.
    along : str
        The direction of the flow: "x", "y" or "z".
    periodic : bool
        Whether the picture was solved as one cell of a periodic medium.
    net_diffusivity_tensor, permeability_tensor_m2 : array or None
        The full tensors of a periodic cell, with rows and columns in the order x, y, z.
    profile : ImageProfile
        The coefficients along the depth.
    fields : ImageFields
        Has `concentration`, `diffusive_flux`, `pressure`, `velocity` and `open_pores` on the pixels.
    image : Image
        The picture that was solved.
    """

    phi: float
    net_diffusivity: float
    tortuosity: float
    permeability_m2: float | None
    surface_per_m: float
    open_phi: float
    errors: dict[str, float]
    warnings: tuple[str, ...]
    along: str
    periodic: bool
    net_diffusivity_tensor: Array | None
    permeability_tensor_m2: Array | None
    profile: ImageProfile = field(repr=False)
    fields: ImageFields = field(repr=False)
    image: Image = field(repr=False)

    @property
    def kozeny_carman_m2(self) -> float:
        """Kozeny and Carman's estimate of the permeability, φ³/(5 S²), where S is `surface_per_m`."""
        if self.surface_per_m == 0:
            return math.inf if self.phi else 0.0
        return kozeny_carman(self.phi, self.surface_per_m)

    @property
    def bruggeman(self) -> float:
        """Bruggeman's estimate of φD: φ^1.5 for a stack, and φ² for a flat picture."""
        return bruggeman(self.phi, self.image.pores.ndim)

    def section(self) -> Mask:
        """A flat picture of the pores with the flow from left to right. A stack is cut through its middle."""
        pores = np.moveaxis(self.image.pores, self.image.axis(self.along), -1)
        return pores if pores.ndim == 2 else pores[len(pores) // 2]

    def to_pandas(self) -> "DataFrame":
        """The `profile`, as a table with a row for each layer of pixels."""
        return self.profile.to_pandas()
