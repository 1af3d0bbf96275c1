"""What the solves on one picture share. The picture is turned so that its first axis runs along the flow."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..types import Array, Mask
from .connectivity import OpenPores
from .network import Values
from .threads import Threads


class Grid(NamedTuple):
    """The open pores of a sample or of a periodic cell, and how to solve on them. Lengths are in pixels."""

    pores: OpenPores
    periodic: bool
    tolerance: float
    dtype: type[np.floating[Any]]
    threads: Threads

    def links(self, mask: Mask, axis: int) -> Mask:
        """Where a pixel of the mask has another next along the axis."""
        linked = mask & np.roll(mask, -1, axis)
        if not self.periodic:
            linked[layer(axis, -1)] = False
        return linked


class Transport(NamedTuple):
    """A solved cell problem, under a unit mean gradient along the first axis.

    `tensor` is φD, or K in pixels squared; a sample has only its first entry. `dissipation` is the sum over
    each cross-section, and `wall_share` the part of the whole that lies beside the walls. `potential` is the
    concentration or the pressure less its mean fall, and `flux` has a field for each axis, on the face after
    each pixel.
    """

    tensor: Array
    dissipation: Array
    wall_share: float
    potential: Values
    flux: list[Values]


def no_transport(tensor: Array, shape: tuple[int, ...]) -> Transport:
    """The solution if no pore leads along the first axis."""
    nothing = np.broadcast_to(np.float32(0), shape)
    return Transport(tensor, np.zeros(shape[0]), 0.0, nothing, [nothing] * len(shape))


def layer(axis: int, index: int | slice) -> tuple[int | slice, ...]:
    """The index that picks these layers across an axis."""
    return (*[slice(None)] * axis, index)


def section_sums(one: NDArray[Any], other: NDArray[Any]) -> Array:
    """The sum of two fields' product over each cross-section."""
    return np.vecdot(one, other).reshape(len(one), -1).sum(axis=1, dtype=float)
