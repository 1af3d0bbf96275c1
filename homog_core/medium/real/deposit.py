"""`DepositLaw`: how the coefficients of a filter change with the particles that it has caught."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ...types import Array, Indices


@dataclass(frozen=True)
class Slices:
    """A filter cut across the flow. `edges` run from 0 to 1, and `faces` index each layer's first slice."""

    edges: Array
    faces: Indices

    @property
    def middles(self) -> Array:
        """The middle of each slice."""
        return (self.edges[1:] + self.edges[:-1]) / 2


def crowded_slices(layer_edges: Array, skin: float, count: int) -> Slices:
    """Cut each layer into `count` slices that crowd towards its face, where the deposit does.

    They are about even within the depth `skin` of the face, grow geometrically beyond it, and are even
    again in the bulk of the layer. They move smoothly with the arguments, as the optimiser needs.
    """
    edges = [layer_edges[:1]]
    for start, width in zip(layer_edges[:-1], np.diff(layer_edges), strict=True):
        span = np.log1p(width / skin)
        geometric = np.linspace(0, 1, 200)
        depth = np.expm1(span * geometric) / np.expm1(span)
        evenness = 0.7 * geometric + 0.3 * depth
        edges.append(start + width * np.interp(np.linspace(0, 1, count + 1)[1:], evenness, depth))
    return Slices(np.concatenate(edges), count * np.arange(len(layer_edges) - 1))


class DepositLaw(ABC):
    """What a loading run needs to know of a filter.

    The filter is a row of stores that the flow passes in turn: slices of the medium, and any cakes. `held`
    is the mass in each, in kg per m² of the face, with a row for each class of size.

    Attributes
    ----------
    slices : Slices
        Those of the medium.
    clean : array
        The attenuation, −ln(penetration), of each store for each size before anything is held.
    capacity : array
        The most that each store can hold, in kg/m². It is infinite for a cake.
    """

    slices: Slices
    clean: Array
    capacity: Array

    @abstractmethod
    def attenuation(self, held: Array) -> Array:
        """−ln(penetration) of each store, for each size."""

    @abstractmethod
    def pressure_drop(self, held: Array) -> float:
        """In Pa, if the fluid had one density."""

    @abstractmethod
    def overflow(self, held: Array) -> Array:
        """Move what is over a store's capacity to where it belongs, and return what each then holds."""

    def split(self, held: Array) -> tuple[Array, Array]:
        """From totals whose last axis runs over the stores, those of the slices and those of the cakes."""
        return held, held[..., :0]
