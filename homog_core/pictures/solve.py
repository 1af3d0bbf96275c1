"""`solve_image`: the cell problems on a picture's own pixels."""

import math
import reprlib
from functools import partial

import numpy as np

from ..errors import DesignError, number_between
from ..physical.units import Quantity, as_si
from ..types import Array, Progress
from .connectivity import through_cell, through_sample
from .diffusion import solve_diffusion
from .doubts import pixel_errors, warnings_for
from .fields import ImageFields, xyz_order
from .flow import solve_flow
from .grid import Grid, Transport, no_transport
from .image import Image
from .krylov import Report
from .limits import MAX_FLOW_PORE_PIXELS, MAX_SOLVED_PIXELS, size_in_words
from .profile import ImageProfile, grain_spacing, local_conductance, smoothed
from .solution import ImageSolution
from .surface import count_in_layers, surface_profile
from .threads import threads_for

# A picture with fewer pixels takes so little time that it is solved more tightly by default.
SMALL_PIXELS = 100_000
TOLERANCE, SMALL_TOLERANCE = 1e-4, 1e-8
# Single precision halves a stack's memory and time, and is good for tolerances from this up.
SINGLE_PRECISION_TOLERANCE = 1e-5
FLOW_COST = 15  # in solves of diffusion
PROGRESS_STEPS = 100


def solve_image(
    image: Image,
    *,
    along: str = "x",
    periodic: bool = False,
    flow: bool = True,
    smoothing: Quantity | None = None,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> ImageSolution:
    """Find a picture's porosity, net diffusivity, permeability and surface, and their profiles.

    Laplace's and Stokes's equations are solved by finite volumes, with the walls on the faces of the pixels.
    Pores that do not join the two ends give exact zeros and a warning.

    Parameters
    ----------
    image : Image
        The picture or the stack.
    along : {"x", "y", "z"}
        The direction of the flow: from left to right, from top to bottom, or through the slices.
    periodic : bool
        If true, the picture is one cell of a periodic medium, and the result has the full tensors. Otherwise
        it is a sample with a fixed concentration and pressure on each end, and sealed, slippery sides.
    flow : bool
        Whether to find the permeability too, which takes 10 to 20 times as long as the rest.
    smoothing : length, optional
        The standard deviation of the Gaussian that smooths the profiles. By default it is half the distance
        between grains.
    tolerance : float, optional
        The estimated relative error in φD and K at which to stop iterating, from 1e-12 to 0.01. By default it
        is 1e-4, or 1e-8 for a picture of under 100,000 pixels.
    progress : callable, optional
        Called with (done, total) as the solves converge.

    Returns
    -------
    ImageSolution

    Examples
    --------
    >>> y, x = np.mgrid[:64, :64] - 31.5
    >>> cell = hc.Image(np.hypot(x, y) > 19.2, pixel="1 µm")
    >>> solved = hc.solve_image(cell, periodic=True)
    >>> print(f"{solved.permeability_m2:.2g} m² ± {solved.errors['permeability_m2']:.0%}")
    4.5e-11 m² ± 1%
    """
    _check(image, periodic, flow)
    axis, pixel = image.axis(along), image.pixel_m
    pores = np.ascontiguousarray(np.moveaxis(image.pores, axis, 0))
    if tolerance is None:
        tolerance = SMALL_TOLERANCE if pores.size < SMALL_PIXELS else TOLERANCE
    tolerance = number_between("tolerance", tolerance, 1e-12, 0.01)
    single = pores.ndim == 3 and tolerance >= SINGLE_PRECISION_TOLERANCE

    phi, surface = count_in_layers(pores) / pores[0].size, surface_profile(pores, periodic)
    if smoothing is None:
        width = min(grain_spacing(image.phi, surface.mean(), pores.ndim) / 2, len(pores) / 4)
    else:
        width = (
            number_between("smoothing", as_si("smoothing", smoothing, "length"), 0, len(pores) * pixel)
            / pixel
        )

    open_pores = through_cell(pores) if periodic else through_sample(pores)
    with threads_for(pores.size) as threads:
        grid = Grid(open_pores, periodic, tolerance, np.float32 if single else np.float64, threads)
        diffusion, stokes = _solve(grid, flow, progress)

    def tensor(solved: Transport) -> Array:
        order = xyz_order(axis, pores.ndim)
        return solved.tensor[np.ix_(order, order)]

    net_diffusivity = float(diffusion.tensor[0, 0])
    open_phi = np.count_nonzero(open_pores.mask) / pores.size
    errors = pixel_errors(diffusion, stokes)
    return ImageSolution(
        phi=image.phi,
        net_diffusivity=net_diffusivity,
        tortuosity=image.phi / net_diffusivity if net_diffusivity else math.inf,
        permeability_m2=float(stokes.tensor[0, 0]) * pixel**2 if stokes else None,
        surface_per_m=float(surface.mean()) / pixel,
        open_phi=float(open_phi),
        errors=errors,
        warnings=warnings_for(image, along, not net_diffusivity, open_phi, errors),
        along=along,
        periodic=bool(periodic),
        net_diffusivity_tensor=tensor(diffusion) if periodic else None,
        permeability_tensor_m2=tensor(stokes) * pixel**2 if periodic and stokes else None,
        profile=ImageProfile(
            depth_m=np.arange(0.5, len(pores)) * pixel,
            phi=smoothed(phi, width, periodic),
            net_diffusivity=local_conductance(diffusion, width, periodic),
            permeability_m2=local_conductance(stokes, width, periodic) * pixel**2 if stokes else None,
            surface_per_m=smoothed(surface, width, periodic) / pixel,
            smoothing_m=float(width * pixel),
        ),
        fields=ImageFields(open_pores.mask, axis, periodic, diffusion, stokes),
        image=image,
    )


def _check(image: Image, periodic: bool, flow: bool) -> None:
    if not isinstance(image, Image):
        raise DesignError(
            f"image must be an Image, from read_image or Image(pores, pixel=...), not {reprlib.repr(image)}.",
            "image",
        )
    for name, value in ("periodic", periodic), ("flow", flow):
        if not isinstance(value, bool | np.bool_):
            raise DesignError(f"{name} must be True or False, not {reprlib.repr(value)}.", name)
    if image.pores.size > MAX_SOLVED_PIXELS:
        raise DesignError(
            f"The picture has {size_in_words(image.pores.shape)} pixels, "
            f"and at most {MAX_SOLVED_PIXELS:,} can be "
            "solved. Crop it or bin it.",
            "image",
        )
    if not flow:
        return
    count = np.count_nonzero(image.pores)
    if count > MAX_FLOW_PORE_PIXELS:
        raise DesignError(
            f"The picture has {count:,} pore pixels, and the flow can be solved in at most "
            f"{MAX_FLOW_PORE_PIXELS:,}. Crop it, bin it, or leave out the flow with flow=False.",
            "flow",
        )
    if count == image.pores.size:
        raise DesignError(
            "The picture has no solid, so its permeability is infinite. Check which phase is pore, "
            "or give flow=False.",
            "flow",
        )


def _solve(grid: Grid, flow: bool, progress: Progress | None) -> tuple[Transport, Transport | None]:
    mask, count = grid.pores.mask, len(grid.pores.axes)
    if not count:
        nothing = no_transport(np.zeros((mask.ndim, mask.ndim)), mask.shape)
        return nothing, nothing if flow else None
    reports = _reports([1] * count + [FLOW_COST] * count * flow, progress)
    diffusion = solve_diffusion(grid, reports[:count])
    stokes = solve_flow(grid, reports[count:]) if flow else None
    reports[-1](1)
    return diffusion, stokes


def _reports(costs: list[int], progress: Progress | None) -> list[Report]:
    """A report for each solve, which moves `progress` through that solve's part of the whole."""
    done = 0

    def report(index: int, share: float) -> None:
        nonlocal done
        done = max(done, int(PROGRESS_STEPS * (sum(costs[:index]) + share * costs[index]) / sum(costs)))
        if progress:
            progress(done, PROGRESS_STEPS)

    return [partial(report, index) for index in range(len(costs))]
