"""Stretches of a filter, condensed onto the unknowns of their two ends, and joined end to end."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ..types import Array, Indices
from .channel import Channel


class Segment(NamedTuple):
    """The blocks of a Schur complement. The two that couple the ends are scaled, so that none underflows."""

    upstream: Array
    backward: Array  # the upstream rows and the downstream columns, over exp(log_backward)
    forward: Array
    downstream: Array
    log_backward: float = 0.0
    log_forward: float = 0.0

    def mirrored(self) -> "Segment":
        """The mirror image in x, with the flow still along x. Advection is skew, so that is the adjoint."""
        blocks = self.downstream.T, self.backward.T, self.forward.T, self.upstream.T
        return Segment(*blocks, self.log_backward, self.log_forward)

    def then(self, other: "Segment") -> "Segment":
        """This segment, followed by `other`."""
        inverse = np.linalg.inv(self.downstream + other.upstream)
        from_upstream, from_downstream = inverse @ self.forward, inverse @ other.backward
        backward, forward = -self.backward @ from_downstream, -other.forward @ from_upstream
        backward_size, forward_size = (max(np.abs(block).max(), 1e-300) for block in (backward, forward))
        return Segment(
            self.upstream - np.exp(self.log_backward + self.log_forward) * (self.backward @ from_upstream),
            backward / backward_size,
            forward / forward_size,
            other.downstream
            - np.exp(other.log_backward + other.log_forward) * (other.forward @ from_downstream),
            self.log_backward + other.log_backward + np.log(backward_size),
            self.log_forward + other.log_forward + np.log(forward_size),
        )

    def attenuation(self, flux_mass: Array, flux: Array, peclet: float) -> float:
        """−ln of the flow-weighted C_out, with a flux inlet. At both ends, these are ∫ w1 v u and ∫ w1 v."""
        ends = peclet / 2 * flux_mass
        outlet = np.linalg.solve(self.downstream + ends, -self.forward)
        returned = np.exp(self.log_backward + self.log_forward) * (self.backward @ outlet)
        inlet = np.linalg.solve(self.upstream + ends + returned, peclet * flux)
        return -float(np.log(2 * flux @ outlet @ inlet) + self.log_forward)


class EndSystem:
    """A channel's unknowns, less those `fixed` at zero, numbered so that those of its ends come last."""

    def __init__(self, channel: Channel, fixed: Indices) -> None:
        field = channel.spaces.field
        rank = np.full(field.dofs.max() + 1, -1)
        rank[field.dofs[:, : -field.inner]] = field.rank
        self.kept = [~np.isin(end, fixed) for end in channel.ends]
        ends = np.concatenate([end[kept] for end, kept in zip(channel.ends, self.kept, strict=True)])
        order = np.argsort(rank, kind="stable")
        order = np.r_[order[~np.isin(order, np.r_[fixed, ends])], ends]
        number = np.full(len(rank), -1)
        number[order] = np.arange(len(order))
        self.dofs, self.size, self.ends = number[field.dofs], len(order), len(ends)

        rows, columns = np.broadcast_arrays(self.dofs[:, :, None], self.dofs[:, None, :])
        self._used = (rows >= 0) & (columns >= 0)
        keys, self._entry = np.unique(columns[self._used] * self.size + rows[self._used], return_inverse=True)
        self._rows = (keys % self.size).astype(np.int32)
        self._starts = np.searchsorted(keys, np.arange(self.size + 1) * self.size).astype(np.int32)
        self._end_diagonal = np.searchsorted(
            keys, np.arange(self.size - self.ends, self.size) * (self.size + 1)
        )
        self.stiffness = self.entries(channel.spaces.stiffness)
        self.advection = self.entries(channel.advection - channel.advection.swapaxes(1, 2)) / 2

    def entries(self, local: Array) -> Array:
        """Assemble element matrices into the entries of the sparse matrix."""
        return np.bincount(self._entry, local[self._used]).astype(float)

    def vector(self, local: Array) -> Array:
        """Assemble element loads."""
        return np.bincount(self.dofs.ravel() + 1, local.ravel())[1:].astype(float)

    def matrix(self, entries: Array) -> csc_array:
        """The sparse matrix with these entries."""
        return csc_array((entries, self._rows, self._starts), shape=(self.size, self.size))


class Factors:
    """The LU factors of an `EndSystem`. Their last blocks multiply to the Schur complement."""

    def __init__(self, system: EndSystem, entries: Array) -> None:
        # A unit diagonal on the ends makes the matrix regular. It is taken off the complement again.
        entries = entries.copy()
        entries[system._end_diagonal] += 1
        options = {"SymmetricMode": True}
        self._lu = splu(system.matrix(entries), "NATURAL", 0, relax=1, panel_size=4, options=options)
        self._last, self._split = slice(system.size - system.ends, None), system.kept[0].sum()
        lower, upper = (part[:, self._last][self._last].toarray() for part in (self._lu.L, self._lu.U))
        self._shifted = lower @ upper
        self.complement = self._shifted - np.eye(system.ends)

    @property
    def segment(self) -> Segment:
        """The channel, condensed onto its ends."""
        first, second = np.split(self.complement, [self._split])
        upstream, backward, forward, downstream = (
            block for rows in (first, second) for block in np.split(rows, [self._split], axis=1)
        )
        return Segment(upstream, backward, forward, downstream)

    def solve_with_mirror(self, load: Array, mirror_load: Array) -> tuple[Array, Array]:
        """Solve on the period made of the channel and its mirror image, both in the channel's numbering."""
        sides = (load, "N", self._shifted), (mirror_load, "T", self._shifted.T)
        condensed = [shifted @ self._lu.solve(b, trans)[self._last] for b, trans, shifted in sides]
        # Least squares, as a periodic field is free up to a constant unless a mirror line holds it.
        ends = np.linalg.lstsq(self.complement + self.complement.T, sum(condensed), rcond=1e-11)[0]
        fields = []
        for (b, trans, shifted), own in zip(sides, condensed, strict=True):
            total = b.copy()
            total[self._last] += shifted @ ends - own
            fields.append(self._lu.solve(total, trans))
        return fields[0], fields[1]
