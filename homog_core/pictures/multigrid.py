"""A multigrid preconditioner for a network of pixels: plain aggregation, red-black smoothing and W-cycles."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .coarsening import Aggregates, aggregate_nodes, aggregate_pixels, coarsened, summation
from .network import Network, PixelNodes, Values

# A network with no more nodes than this is factorised. The key is the number of dimensions.
COARSEST_NODES = {2: 3000, 3: 1000}
# A potential that is constant on each aggregate is too stiff, so its correction is scaled up (Braess, 1995).
# Below 2, the cycle stays positive definite.
OVERCORRECTION = 1.6


class Multigrid:
    """An approximate inverse of a network's matrix, which is symmetric and positive definite."""

    def __init__(self, network: Network, nodes: PixelNodes, finer: Aggregates | None = None) -> None:
        self.network = network
        self.coarse: Multigrid | None = None
        if network.size <= COARSEST_NODES[nodes.mask.ndim] or (finer and max(finer.shape) == 1):
            links = network.links().astype(float)
            matrix = sparse.diags_array(network.ground + links.sum(axis=1)) - links
            self._factors = splu(
                matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
            return
        aggregates = aggregate_nodes(network, finer) if finer else aggregate_pixels(nodes)
        self.coarse = Multigrid(coarsened(network, aggregates, nodes.periodic), nodes, aggregates)
        # After a sweep of a bipartite network only the red nodes are out of balance.
        self._parent = aggregates.parent[: network.reds if network.bipartite else None].copy()
        self._restriction = summation(self._parent, self.coarse.network.size, network.ground.dtype)

    def __call__(self, source: Values) -> Values:
        """The potential that these currents into the nodes would roughly cause."""
        network = self.network
        if self.coarse is None:
            return self._factors.solve(source.astype(float)).astype(source.dtype)
        potential, red = np.zeros_like(source), slice(network.reds)
        np.divide(source[red], network.diagonal[red], out=potential[red])
        network.relax(potential, source, network.black)
        if network.bipartite:
            residual = np.concatenate(network.on_bands(lambda band: band.links @ potential, network.red))
        else:
            residual = source - network.outflow(potential)
        correction = self._correction(self.coarse, self._restriction @ residual)
        potential[: len(self._parent)] += correction.take(self._parent)
        network.relax(potential, source, network.black)
        network.relax(potential, source, network.red)
        return potential

    def _correction(self, coarse: "Multigrid", source: Values) -> Values:
        correction = coarse(source)
        if coarse.coarse is not None:
            # Two visits to a level that has hardly shrunk would make the work grow faster than the pixels.
            if 2.2 * coarse.network.size > self.network.size:
                return correction
            correction += coarse(source - coarse.network.outflow(correction))
        return OVERCORRECTION * correction
