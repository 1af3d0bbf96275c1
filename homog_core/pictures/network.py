"""A network of conductances between pixels, or between groups of them. Its matrix is a graph Laplacian."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy import sparse

from ..types import Indices, Mask
from .threads import Threads

Values = NDArray[np.floating[Any]]

# Rows are taken in bands of at most this many, which keeps temporary arrays small and gives each thread some.
BAND_ROWS = 2**18
# With more nodes than this, unit conductances are held as bytes: slower, but a sixth less memory.
COMPACT_NODES = 12_000_000


class Band(NamedTuple):
    """The conductances from some consecutive nodes of one colour to all the nodes."""

    rows: slice
    links: sparse.csr_array


class Network:
    """Nodes joined by conductances, each with a further conductance `ground` to a potential of zero.

    Nodes are coloured like a chessboard, and the red ones are numbered first. The network is `bipartite` if
    every link joins a red node to a black one, which fails only across a periodic cell of an odd size.
    """

    def __init__(
        self, red: list[Band], black: list[Band], ground: Values, bipartite: bool, threads: Threads
    ) -> None:
        self.red, self.black, self.ground, self.bipartite = red, black, ground, bipartite
        self.threads = threads if len(ground) > BAND_ROWS // 2 else Threads()
        self.size, self.reds = len(ground), red[-1].rows.stop
        ones = np.ones_like(ground)
        self.diagonal = ground + np.concatenate(self.on_bands(lambda band: band.links @ ones, red + black))

    def on_bands(self, function: Callable[[Band], Any], bands: list[Band]) -> list[Any]:
        """The function's result for each of these bands, worked out on the network's threads."""
        return self.threads.map(function, bands)

    def outflow(self, potential: Values) -> Values:
        """The matrix times a potential: the net current out of each node."""
        result = self.diagonal * potential

        def subtract_inflow(band: Band) -> None:
            result[band.rows] -= band.links @ potential

        self.on_bands(subtract_inflow, self.red + self.black)
        return result

    def relax(self, potential: Values, source: Values, bands: list[Band]) -> None:
        """Balance the currents at the nodes of one colour, in place: half a Gauss–Seidel sweep."""

        def balanced(band: Band) -> Values:
            inflow = band.links @ potential
            inflow += source[band.rows]
            inflow /= self.diagonal[band.rows]
            return inflow

        for band, values in zip(bands, self.on_bands(balanced, bands), strict=True):
            potential[band.rows] = values

    def links(self) -> sparse.csr_array:
        """All the conductances between nodes, as one symmetric matrix."""
        return sparse.vstack([band.links for band in self.red + self.black], format="csr")


def bands_between(start: int, stop: int, threads: Threads) -> list[slice]:
    """Even bands of the rows from `start` to `stop`."""
    count = 1
    if stop - start > BAND_ROWS // 4:
        count = threads.size * -((start - stop) // (BAND_ROWS * threads.size))
    return [slice(*ends) for ends in pairwise(np.linspace(start, stop, count + 1).astype(int).tolist())]


def is_bipartite(shape: Sequence[int], periodic: bool) -> bool:
    """Whether a chessboard's colours alternate across every face of a grid."""
    return not periodic or all(count % 2 == 0 for count in shape)


class PixelNodes:
    """The pixels of a mask as the nodes of a network."""

    def __init__(self, mask: Mask, periodic: bool) -> None:
        self.mask, self.periodic = mask, periodic
        black = np.zeros((), bool)
        for count in reversed(mask.shape):
            black = np.logical_xor.outer(np.arange(count) % 2 == 1, black)
        self._colours = mask & ~black, mask & black
        self.pixels = np.concatenate([np.flatnonzero(colour) for colour in self._colours])
        self.reds = int(np.count_nonzero(self._colours[0]))

    def gather(self, field: NDArray[Any]) -> NDArray[Any]:
        """A field's values at the nodes."""
        return field.ravel().take(self.pixels)

    def scatter(self, values: NDArray[Any], elsewhere: float = 0) -> NDArray[Any]:
        """The field that has these values at the nodes."""
        field = np.full(self.mask.size, elsewhere, values.dtype)
        field[self.pixels] = values
        return field.reshape(self.mask.shape)

    def numbers(self) -> Indices:
        """The number of each pixel's node, or −1 if it has none."""
        return self.scatter(np.arange(len(self.pixels), dtype=np.int32), -1)

    def network(
        self,
        ground: NDArray[Any],
        dtype: DTypeLike,
        threads: Threads,
        conductances: Sequence[Values] | None = None,
    ) -> Network:
        """Link neighbouring pixels.

        `ground` is a field. `conductances` has a field for each axis, of the link from each pixel to the next
        one along it. Without them every link has a conductance of 1.
        """
        size, ndim = len(self.pixels), self.mask.ndim
        if self.periodic:
            numbers = np.pad(self.numbers(), 1, "wrap")
        else:
            numbers = np.pad(self.numbers(), 1, constant_values=-1)
        strides = np.array(numbers.strides) // numbers.itemsize
        # Each node's place in the padded array, less one step along every axis.
        corners = np.concatenate([np.flatnonzero(np.pad(colour, (0, 2))) for colour in self._colours])
        shifted = [numbers.ravel()[strides.sum() + step :] for step in (*strides, *-strides)]
        fields = []
        if conductances is not None:
            fields = [*conductances, *(np.roll(field, 1, axis) for axis, field in enumerate(conductances))]

        if conductances is None and size > COMPACT_NODES:
            weight_type: DTypeLike = np.int8
        else:
            weight_type = dtype

        def band(rows: slice) -> Band:
            neighbours = np.stack([view.take(corners[rows]) for view in shifted], axis=1)
            weights = (neighbours >= 0).astype(weight_type)
            for side, field in enumerate(fields):
                weights[:, side] *= field.ravel().take(self.pixels[rows])
            # A missing neighbour stays as a link of no conductance, since rows of equal length are faster.
            np.maximum(neighbours, 0, out=neighbours)
            starts = np.arange(0, neighbours.size + 1, 2 * ndim, dtype=np.int32)
            return Band(
                rows, sparse.csr_array((weights.ravel(), neighbours.ravel(), starts), (len(weights), size))
            )

        red = threads.map(band, bands_between(0, self.reds, threads))
        black = threads.map(band, bands_between(self.reds, size, threads))
        bipartite = is_bipartite(self.mask.shape, self.periodic)
        return Network(red, black, self.gather(ground).astype(dtype), bipartite, threads)
