"""Two equal vessels in series, changed out in turn."""

import numpy as np

from ...types import Array
from . import rodas
from .bed import PorousBed
from .column import Column, Resolution
from .run import OutOfWorkError
from .solve import MAX_FILLINGS, MAX_WORK, start_run, too_much_work

MAX_CYCLES, REPEATS_WITHIN = 20, 2e-3


def cycle_length(bed: PorousBed, resolution: Resolution, levels: Array) -> float:
    """The bed volumes of one vessel that are treated between change-outs, once the cycles repeat.

    When the lag vessel's outlet reaches one of the `levels`, that vessel takes the lead, and one with fresh
    grains follows it. The feeds must be constant. The result is infinite if no level is ever reached.
    """
    column = Column(bed, resolution, vessels=2)
    places = column.shape[0] // 2
    lag: list[Array] = []
    lengths: list[float] = []
    for _ in range(MAX_CYCLES):
        run = start_run(column, levels, MAX_WORK / 4)
        stepper = run.stepper
        for part, values in zip((stepper.held, stepper.sorbed, stepper.between), lag, strict=False):
            part[0, :places] = values
        try:
            for now in run.advance(np.empty(0)):
                if (run.outlet >= levels).any():
                    break
                if now > MAX_FILLINGS * run.capacity.max():
                    return np.inf
        except OutOfWorkError:
            raise too_much_work() from None
        start, end = run.times[-2:]
        lengths.append(float(run.history().crossings(levels).min()))
        if len(lengths) > 2 and abs(lengths[-1] - lengths[-2]) <= REPEATS_WITHIN * lengths[-1]:
            break
        # The last step went past the change-out, and its cubic leads back there.
        share = np.clip((lengths[-1] - start) / (end - start), 0, 1)
        back = (share ** np.arange(4) - 1) @ rodas.CUBIC
        back[0] = 1
        parts = stepper.held, stepper.sorbed, stepper.between
        lag = [np.tensordot(back, part, 1)[places:] for part in parts]
        column.ages[:places] = lengths[-1]
    return (lengths[-1] + lengths[-2]) / 2
