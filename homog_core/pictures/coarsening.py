"""Coarser networks for multigrid: the nodes that join inside a block of two pixels a side become one node.

Pores on the two sides of a thin wall thus stay apart at every level, however winding the path between them.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components

from ..types import Indices
from .network import Band, Network, PixelNodes, bands_between, is_bipartite


class Aggregates(NamedTuple):
    """Each fine node's coarse one, and the flat index of each coarse node's block in a grid of `shape`."""

    parent: Indices
    blocks: Indices
    shape: tuple[int, ...]
    reds: int


@cache
def _clusters_in_block(ndim: int) -> Indices:
    """For each pattern of pores in a block, written as bits, the cluster of each corner, counted from 1."""
    corners = 2**ndim
    patterns = (np.arange(2**corners)[:, None] >> np.arange(corners)) & 1
    return np.array([ndimage.label(bits.reshape((2,) * ndim))[0].ravel() for bits in patterns])


def aggregate_pixels(nodes: PixelNodes) -> Aggregates:
    """The aggregates of a network of pixels, from a table of all the patterns that a block can have."""
    mask = np.pad(nodes.mask, [(0, count % 2) for count in nodes.mask.shape]).view(np.uint8)
    corners = [tuple(slice(start, None, 2) for start in corner) for corner in np.ndindex((2,) * mask.ndim)]
    bits = np.sum([mask[corner] << bit for bit, corner in enumerate(corners)], axis=0, dtype=np.uint8)
    patterns, table = bits.astype(np.intp), _clusters_in_block(mask.ndim)
    counts = table.max(axis=1).take(patterns)
    before = np.cumsum(counts, dtype=np.int32).reshape(counts.shape) - counts - 1
    parents = np.empty(mask.shape, np.int32)
    for bit, corner in enumerate(corners):
        parents[corner] = before + table[:, bit].take(patterns)
    parent = nodes.gather(parents[tuple(map(slice, nodes.mask.shape))])
    return _red_first(parent, np.repeat(np.arange(counts.size), counts.ravel()), counts.shape)


def aggregate_nodes(network: Network, finer: Aggregates) -> Aggregates:
    """The aggregates of a network that was itself made from the aggregates `finer`."""
    shape = tuple((count + 1) // 2 for count in finer.shape)
    places = tuple(place // 2 for place in np.unravel_index(finer.blocks, finer.shape))
    block = np.ravel_multi_index(places, shape).astype(np.int32)
    inner = network.links()
    inner.data = np.repeat(block, np.diff(inner.indptr)) == block.take(inner.indices)
    inner.eliminate_zeros()
    # The links are symmetric, so the strong components are the components, and need no transpose.
    count, parent = connected_components(inner, connection="strong")
    blocks = np.empty(count, int)
    blocks[parent] = block
    return _red_first(parent, blocks, shape)


def _red_first(parent: Indices, blocks: Indices, shape: tuple[int, ...]) -> Aggregates:
    black = np.sum(np.unravel_index(blocks, shape), axis=0) & 1 == 1
    order = np.concatenate([np.flatnonzero(~black), np.flatnonzero(black)])
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    return Aggregates(rank.take(parent), blocks[order], shape, int(np.count_nonzero(~black)))


def summation(parent: Indices, count: int, dtype: np.dtype) -> sparse.csc_array:
    """The matrix that adds the values of fine nodes into their `count` parents."""
    starts = np.arange(len(parent) + 1, dtype=np.int32)
    return sparse.csc_array((np.ones(len(parent), dtype), parent, starts), (count, len(parent)))


def coarsened(network: Network, aggregates: Aggregates, periodic: bool) -> Network:
    """The Galerkin product: conductances between aggregates add up, and those inside one drop out."""
    parent, count, dtype = aggregates.parent, len(aggregates.blocks), network.ground.dtype

    def between_parents(band: Band) -> sparse.coo_array:
        links = band.links
        to_parents = sparse.csr_array(
            (links.data, parent.take(links.indices), links.indptr), (links.shape[0], count)
        )
        return (summation(parent[band.rows], count, dtype).tocsr() @ to_parents).tocoo()

    # In a bipartite network the red rows hold every link once.
    parts = network.on_bands(
        between_parents, network.red if network.bipartite else network.red + network.black
    )
    rows, columns, weights = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("row", "col", "data")
    )
    del parts
    weights[rows == columns] = 0
    links = sparse.csr_array((weights, (rows, columns)), (count, count))
    links = links + links.T
    if not network.bipartite:
        links /= 2
    red, black = (
        [Band(band, links[band]) for band in bands_between(start, stop, network.threads)]
        for start, stop in ((0, aggregates.reds), (aggregates.reds, count))
    )
    ground = summation(parent, count, dtype) @ network.ground
    return Network(red, black, ground, is_bipartite(aggregates.shape, periodic), network.threads)
