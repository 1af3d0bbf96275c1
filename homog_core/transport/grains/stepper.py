"""One Rosenbrock step of a column.

The state holds w, s and c. Only p(s) is not linear, and w = s + ε p is a constraint, so solute is conserved
to rounding. Grains meet only through c: each is eliminated by a small inverse, which leaves a banded system.
"""

from functools import partial

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...numerics import dgbtrf, dgbtrs
from ...types import Array
from . import rodas
from .column import Column

DIFFERENCE = 1e-7
_FEED_TIMES = (rodas.TIMES + rodas.RATES)[:, None, None]


class Stepper:
    """Holds a column's state in `rows[0]`, and the increments of the last step's stages in the other rows.

    The arrays are so small that NumPy's overhead is most of the cost. So the stages work in place, on
    constants that already have their full shape.
    """

    def __init__(self, column: Column) -> None:
        self.column = column
        places, solutes, nodes = column.shape
        self._size = size = places * solutes * nodes
        self.rows = np.zeros((1 + rodas.STAGES, 2 * size + places * solutes))
        self.held, self.sorbed, self.between = self._split(self.rows)
        self._combined, self._new = np.empty((2, self.rows.shape[1])), np.empty(self.rows.shape[1])
        self._argument, self._history = (self._split(row) for row in self._combined)
        self._new_parts = self._split(self._new)
        self._new_grains = self._new[: 2 * size].reshape(2, places, -1)
        self._stages = [
            (rodas.COMBINATIONS[stage, :, : stage + 1].copy(), self.rows[: stage + 1], self.rows[stage + 1])
            for stage in range(rodas.STAGES)
        ]
        self._porosity = np.broadcast_to(column.porosity, column.shape).copy()
        # The first of these leaves s alone, and each of the others moves one solute's.
        self._probes = np.eye(solutes + 1, solutes, -1)[:, None, :, None] * np.ones(column.shape)
        self._least_probe = DIFFERENCE * 1e-3 * (column.capacities[..., None] - self._porosity)
        self._pore = column.pore[..., None] * column.grain.laplacian
        self._surface = column.surface[..., None] * column.grain.laplacian
        self._identity = np.broadcast_to(np.eye(nodes), self._pore.shape).copy()
        self._in_pores = column.porosity[..., None] * self._identity
        self._response = np.empty((2, places, solutes * nodes, solutes))
        self._inflows = np.zeros((rodas.STAGES, places, solutes))
        # The band, and views of its diagonal and of the blocks that couple the solutes at one place.
        self._band = np.empty_like(column.flow)
        self._diagonal = self._band[:, :, 2 * column.bandwidth]
        along, across, down = self._band.strides
        self._blocks = as_strided(self._diagonal, (places, solutes, solutes), (along, down, across - down))

    def _split(self, states: Array) -> tuple[Array, Array, Array]:
        """Views of w, s and c, in a state or in a row of states."""
        size, shape = self._size, (*states.shape[:-1], *self.column.shape)
        return (
            states[..., :size].reshape(shape),
            states[..., size : 2 * size].reshape(shape),
            states[..., 2 * size :].reshape(shape[:-1]),
        )

    def linearise(self, time: float) -> None:
        """Find p and its derivatives by s, at the present state."""
        self._time, strength = time, None
        if self.column.bed.water is not None:
            strength = self.column.fouling(np.array([time]))[0]
        sorbed = self.sorbed[0]
        change = DIFFERENCE * np.abs(sorbed) + self._least_probe
        found = self.column.concentrations(sorbed + self._probes * change, strength)
        self.in_pores = found[0]
        # At each place, the derivative of solute i's p by solute j's s, at each node.
        self._slopes = (found[1:] - found[0]).transpose(1, 2, 0, 3) / change[:, None]
        if len(found) == 2:
            self._times_slopes = self._slopes[:, 0].__mul__
        else:
            self._times_slopes = partial(np.einsum, "xijn,xjn->xin", np.ascontiguousarray(self._slopes))

    def _factorise(self, scale: float, pore: Array) -> None:
        """Prepare the stages' solves. `scale` is hγ, by which the grains' equations are multiplied."""
        column = self.column
        places, solutes, nodes = column.shape
        film = scale * column.film
        self._on_pores = scale * pore + self._in_pores
        self._on_pores[..., -1, -1] += film
        matrix = self._on_pores[:, :, :, None, :] * self._slopes[:, :, None]
        np.einsum("xiaib->xiab", matrix)[...] += scale * self._surface + self._identity
        self._inverse = np.linalg.inv(matrix.reshape(places, solutes * nodes, -1))
        # How a grain's s, p and w answer to c.
        sorbed = np.multiply(self._inverse[:, :, nodes - 1 :: nodes], film[:, None], out=self._response[1])
        in_pores = np.einsum("xijn,xjnk->xink", self._slopes, sorbed.reshape(*column.shape, -1))
        np.add(sorbed, column.porosity * in_pores.reshape(sorbed.shape), out=self._response[0])
        self._storage = column.storage / scale
        self._band[...] = column.flow
        self._diagonal += self._storage + column.exchange
        self._blocks -= column.exchange[..., None] * in_pores[:, :, -1]
        matrix, width = self._band.reshape(places * solutes, -1).T, column.bandwidth
        self._factors, self._pivots, _ = dgbtrf(matrix, width, width, overwrite_ab=1)

    def attempt(self, length: float, feed: Array, slope: Array) -> None:
        """Fill the stages of a step, over which the feed starts at `feed` and changes at the rate `slope`."""
        column, scale, fouling = self.column, rodas.GAMMA * length, None
        if column.bed.water is None:
            self._factorise(scale, self._pore)
        else:
            fouling = _Fouling(column, self._time, length, self.sorbed[0], self.in_pores)
            self._factorise(scale, fouling.pore[..., None] * column.grain.laplacian)
        inlet = column.element.inlet[:, None]
        self._inflows[:, : len(inlet)] = inlet * (feed + length * slope * _FEED_TIMES)
        times_slopes, width, argument = self._times_slopes, column.bandwidth, self._combined[0]
        sorbed, (held_before, _, between_before) = self._argument[1], self._history
        new_held, new_sorbed, new_between = self._new_parts
        by_place, sorbed_by_place = held_before.reshape(len(sorbed), -1), self._new_grains[1]
        between_in_a_row = new_between.ravel()
        for stage, (combination, earlier, increment) in enumerate(self._stages):
            combination.dot(earlier, self._combined)
            if fouling is not None:
                in_pores = fouling.in_pores(stage, sorbed, held_before)
            elif stage == 0:
                in_pores = self.in_pores
            else:
                in_pores = column.concentrations(sorbed, None)
            # On the tangent, p is this offset plus the slopes times s.
            offset = in_pores - times_slopes(sorbed)
            # First each grain is solved as if c were 0 around it.
            held_before -= np.matvec(self._on_pores, offset)
            np.matvec(self._inverse, by_place, sorbed_by_place)
            offset += times_slopes(new_sorbed)
            np.add(new_sorbed, self._porosity * offset, new_held)
            np.add(self._storage * between_before, self._inflows[stage], new_between)
            new_between += column.exchange * offset[..., -1]
            dgbtrs(self._factors, width, width, between_in_a_row, self._pivots, overwrite_b=1)
            if len(feed) == 1:
                self._new_grains += self._response[..., 0] * new_between
            else:
                self._new_grains += np.matvec(self._response, new_between)
            np.subtract(self._new, argument, increment)

    def accept(self) -> None:
        """Move the state to the end of the last attempt."""
        self.rows[0] = self._new


class _Fouling:
    """What fouling adds to the stages of one step, as the isotherm and the tortuosity change with time."""

    def __init__(self, column: Column, time: float, length: float, sorbed: Array, in_pores: Array) -> None:
        self._column, self._scale, share = column, rodas.GAMMA * length, 1e-4
        self._strengths, pores = column.fouling(time + length * np.r_[rodas.TIMES, share])
        self.pore = pores[0]
        self._pore_changes = pores - self.pore
        self._drift = (column.concentrations(sorbed, self._strengths[-1]) - in_pores) / share
        self._flux_drift = self._pore_changes[-1] / share * in_pores

    def in_pores(self, stage: int, sorbed: Array, held_before: Array) -> Array:
        """Return the stage's p. Take from `held_before` the diffusion that the step's matrix lacks."""
        in_pores = self._column.concentrations(sorbed, self._strengths[stage])
        potential = self._pore_changes[stage] * in_pores + rodas.RATES[stage] * self._flux_drift
        held_before -= self._scale * (potential @ self._column.grain.laplacian.T)
        return in_pores + rodas.RATES[stage] * self._drift
