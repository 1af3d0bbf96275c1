"""The solved fields at the centres of a picture's pixels."""

import numpy as np

from ..errors import DesignError
from ..types import Mask
from .grid import Transport
from .network import Values


class ImageFields:
    """The fields on a picture, each in the shape of its `pores`, and worked out when it is asked for.

    A vector has a last axis of its x, y and perhaps z components. Every field is zero in the solid, and in
    pores that lead nowhere.
    """

    def __init__(
        self, open_pores: Mask, axis: int, periodic: bool, diffusion: Transport, flow: Transport | None
    ) -> None:
        self._open, self._axis, self._periodic = open_pores, axis, periodic
        self._diffusion, self._flow = diffusion, flow

    @property
    def open_pores(self) -> Mask:
        """True in the pores that lead through the picture."""
        return np.moveaxis(self._open, 0, self._axis)

    @property
    def concentration(self) -> Values:
        """The concentration, which falls from 1 at the inlet to 0 at the outlet."""
        return self._falling(self._diffusion)

    @property
    def diffusive_flux(self) -> Values:
        """The diffusive flux, over its mean along the flow in the whole picture."""
        return self._centred(self._diffusion)

    @property
    def pressure(self) -> Values:
        """The pressure, which falls from 1 at the inlet to 0 at the outlet."""
        return self._falling(self._solved_flow())

    @property
    def velocity(self) -> Values:
        """The velocity, over the Darcy velocity."""
        return self._centred(self._solved_flow())

    def _solved_flow(self) -> Transport:
        if self._flow is None:
            raise DesignError("The flow was not solved. Solve the picture with flow=True.", "flow")
        return self._flow

    def _falling(self, solved: Transport) -> Values:
        count = len(self._open)
        depth = np.arange(0.5, count, dtype=np.float32).reshape(-1, *[1] * (self._open.ndim - 1))
        field = (1 + (solved.potential - depth) / count) * self._open * bool(solved.tensor[0, 0])
        return np.moveaxis(field, 0, self._axis)

    def _centred(self, solved: Transport) -> Values:
        after = solved.flux
        before = [np.roll(part, 1, axis) for axis, part in enumerate(after)]
        if not self._periodic:
            # What enters through the inlet is what leaves the first layer by its other faces.
            before[0][0] = 0
            before[0][0] = sum(out[0] - back[0] for out, back in zip(after, before, strict=True))
        scale = 2 * float(solved.tensor[0, 0]) or 1.0
        parts = [(after[axis] + before[axis]) / scale for axis in xyz_order(self._axis, len(after))]
        return np.moveaxis(np.stack(parts, axis=-1), 0, self._axis)


def xyz_order(axis: int, ndim: int) -> list[int]:
    """Where x, y and z lie among the axes of a picture whose `axis` has been moved to the front."""
    moved = [axis, *(other for other in range(ndim) if other != axis)]
    return [moved.index(original) for original in reversed(range(ndim))]
