"""`solve_bed`: a bed of porous grains from clean to full, at a resolution that it finds for itself."""

from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array, Mask
from .bed import PorousBed
from .column import Column, Resolution
from .feeds import total_fed
from .history import History
from .resolution import first_resolution, follows_profiles, refined
from .run import OutOfWorkError, Run

# A run is trusted if its highest modes stay below this share of the feed, or if a coarser one agrees with it.
SMOOTH, AGREEMENT, CROSSINGS_AGREEMENT = 2.5e-3, 2e-3, 0.01
LOWEST_TRUSTED_LEVEL = 0.02
MAX_REFINEMENTS = 6
MAX_WORK = 2e7  # in the units of `_step_work`, which are about a microsecond
SETTLED = 1e-3
MAX_FILLINGS = 1e4  # how many times its own capacity a bed is fed, at most, unless times are given


class BedSolution(NamedTuple):
    """A run, with time in bed volumes.

    `crossings` holds when each solute reaches its level. `imbalance` is the largest share of a solute's feed
    that is neither in the bed nor past it. `doubt` is None if the run was found to be accurate, and otherwise
    how far it is from the run before, as a share of the feed.
    """

    history: History
    crossings: Array
    imbalance: float
    doubt: float | None = None

    @property
    def resolution(self) -> Resolution:
        """The resolution of the run."""
        return self.history.column.resolution


def solve_bed(bed: PorousBed, times: Array | None, levels: Array, work: float | None = None) -> BedSolution:
    """Follow a clean bed to the last of `times`, or with none until it has settled.

    It goes on until each solute's outlet reaches its share `levels` of the highest feed, if it ever does. A
    level of infinity asks for nothing. It spends at most `work`, which is `MAX_WORK` unless given.
    """
    resolution, work = first_resolution(bed), work or MAX_WORK
    needs_second_run = levels.min() < LOWEST_TRUSTED_LEVEL or not follows_profiles(bed)
    found: BedSolution | None = None
    for _ in range(1 + MAX_REFINEMENTS):
        try:
            run = _follow(bed, resolution, times, levels, work)
        except OutOfWorkError:
            break
        work -= run.attempts * _step_work(run.column)
        earlier, found = found, _solution(run, levels)
        along = _roughness_along(found.history) > SMOOTH
        inside = run.roughness_in_grains() > SMOOTH
        if earlier is None:
            if not (along or inside or needs_second_run):
                return found
            found = found._replace(doubt=np.inf)
        else:
            apart = _distance(earlier.history, found.history, times)
            if apart <= AGREEMENT and np.allclose(earlier.crossings, found.crossings, CROSSINGS_AGREEMENT):
                return found
            found = found._replace(doubt=apart)
        # If the modes name no culprit, both directions are refined.
        both = along == inside or needs_second_run
        resolution = refined(resolution, bed, along or both, inside or both)
    if found is None:
        raise too_much_work()
    return found


def solve_at_resolution(
    bed: PorousBed, resolution: Resolution, times: Array, work: float = MAX_WORK
) -> History:
    """Follow a clean bed to the last of `times` on a given mesh, with no check of that mesh."""
    try:
        return _follow(bed, resolution, times, np.full(len(bed.solutes), np.inf), work).history()
    except OutOfWorkError:
        raise too_much_work() from None


def repeat_steps(bed: PorousBed, history: History) -> History:
    """Follow a slightly different bed on the mesh and the steps of `history`, to share its error."""
    run = start_run(Column(bed, history.column.resolution), np.full(len(bed.solutes), np.inf))
    run.repeat(history)
    return run.history()


def work_done(history: History) -> float:
    """About what a run cost, in the units of `MAX_WORK`."""
    return len(history.skips) * _step_work(history.column)


def too_much_work() -> DesignError:
    """The refusal of a bed that cannot be followed within the limit on work."""
    return DesignError(
        "This bed takes too many steps to follow. Its fronts may be too sharp, as with very fine grains or a "
        "nearly flat isotherm. Try a shorter bed, fewer solutes, or a feed with fewer rows.",
        "solutes",
    )


def start_run(column: Column, levels: Array, work: float = MAX_WORK) -> Run:
    """A run that may take as many steps as `work` pays for."""
    # This also bounds the memory that the steps take.
    return Run(column, int(work / _step_work(column)), levels)


def _step_work(column: Column) -> float:
    places, solutes, nodes = column.shape
    size = solutes * nodes
    return 300 + places * (2 + 0.07 * size**2 + 1.5e-4 * size**3 + 2e-4 * solutes * column.bandwidth**2)


def _follow(bed: PorousBed, resolution: Resolution, times: Array | None, levels: Array, work: float) -> Run:
    run = start_run(Column(bed, resolution), levels, work)
    stops = np.empty(0) if times is None else times
    end = float(stops.max(initial=0))
    # No outlet reaches a level above the highest feed, unless something drives the solute off the grains.
    reachable = levels < (np.inf if bed.solutes_compete or bed.water else 1)
    waiting = reachable
    for now in run.advance(stops):
        waiting = waiting & (run.outlet < levels)
        if now >= end and ((times is not None and not waiting.any()) or _settled(run, waiting, levels)):
            break
    return run


def _settled(run: Run, waiting: Mask, levels: Array) -> bool:
    """Whether the feed's last change is past, and the bed has come to equilibrium with what is then fed."""
    last, column = run.ramps[-1], run.column
    since = (run.times[-1] - last.start) / run.capacity.max()
    if since <= 0:
        return False
    if since > MAX_FILLINGS:
        return True
    short = last.feed - run.outlet
    if short.max() > SETTLED or (waiting & (levels < last.feed)).any():
        return False
    # A slow grain may take up so little that the outlet hardly shows it.
    lacking = (column.volumes * (last.feed - run.stepper.in_pores @ column.grain.weights)).sum(axis=0)
    if lacking.max() > 2 * SETTLED:
        return False
    # A bed that washes out, or that goes on fouling, has a tail that never ends.
    if max(-short.min(), -lacking.min()) <= 2 * SETTLED:
        return True
    return since > 3 or (
        column.bed.water is not None and len(run.ramps) == 1 and not column.bed.solutes_compete
    )


def _solution(run: Run, levels: Array) -> BedSolution:
    history, fed = run.history(), total_fed(run.ramps, run.times[-1])
    imbalance = np.abs(fed - run.passed - run.stored()) / np.maximum(fed, 1e-300)
    return BedSolution(history, history.crossings(levels), float(imbalance.max()))


def _roughness_along(history: History) -> float:
    """The largest that an element's highest mode has been, weighted by how much it matters at the outlet."""
    column = history.column
    shape = len(history.skips), -1, len(column.element.nodes), column.shape[1]
    at_outlet = column.element.highest_mode @ history.between[:, 0].reshape(shape)[:, -1]
    upstream = column.element.highest_mode @ (history.sorbed[:, 0] / column.capacities).reshape(shape)
    # A rough front sends ripples down the bed in any solute that it displaces.
    weight = 0.3 if column.bed.solutes_compete else 0.02
    return float(max(np.abs(at_outlet).max(), weight * np.abs(upstream).max()))


def _distance(coarse: History, fine: History, times: Array | None) -> float:
    """The largest difference between two runs' outlets."""
    if times is None:
        times = fine.samples
    times = times[coarse.holds_at(times) & fine.holds_at(times)]
    return float(np.abs(coarse.outlet(times) - fine.outlet(times)).max(initial=0))
