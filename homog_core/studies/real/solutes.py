"""The breakthrough of solutes that have isotherms, from the solver for porous grains."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ...errors import DesignError
from ...physical.units import format_quantity
from ...transport.grains.bed import PorousBed
from ...transport.grains.lead_lag import cycle_length
from ...transport.grains.solve import BedSolution, solve_bed
from ...transport.transient.feed import Feed
from ...types import Array
from .assumed import assumptions, doubts
from .bed_life import DAY, Breakthrough, LeadAndLag, SoluteBreakthrough

MAX_PROFILES = 201


def follow_solutes(
    bed: PorousBed, times_s: Array | None, targets: Array, work: float | None = None
) -> Breakthrough:
    """Solve the bed, and find when each solute reaches its concentration in `targets`."""
    contact, levels = bed.contact_time, targets / bed.highest_feeds
    solution = solve_bed(bed, None if times_s is None else times_s / contact, levels, work)
    history, crossings = solution.history, solution.crossings
    if times_s is None:
        volumes = history.plotting_times()
        times_s = volumes * contact
    else:
        volumes = times_s / contact
    # The polynomials dip below 0 ahead of a front, by less than their error.
    outlet = np.maximum(history.outlet(volumes), 0)
    shown = np.linspace(0, len(volumes) - 1, min(len(volumes), MAX_PROFILES)).round().astype(int)
    limiting, life = int(crossings.argmin()), float(crossings.min())
    x, layers, C, loadings = history.profiles(np.r_[volumes[shown], min(life, history.times[-1])])
    C, loadings = np.maximum(C, 0), np.maximum(loadings, 0)
    held = bed.stoichiometric_bed_volumes(np.array([solute.mean_feed for solute in bed.solutes]))
    curves = {
        solute.name: SoluteBreakthrough(
            concentration_kg_m3=outlet[:, index] * bed.highest_feeds[index],
            feed_kg_m3=Feed(*solute.feed_table())(times_s),
            C_out=outlet[:, index],
            threshold=float(levels[index]),
            target_kg_m3=float(targets[index]),
            breakthrough_time_s=float(crossings[index] * contact),
            breakthrough_days=float(crossings[index] * contact / DAY),
            breakthrough_bed_volumes=float(crossings[index]),
            stoichiometric_bed_volumes=float(held[index]),
            C=C[:-1, :, index],
            loading_kg_kg=loadings[:-1, :, index],
        )
        for index, solute in enumerate(bed.solutes)
    }
    when_full = np.array([layer[limiting].loading(bed.highest_feeds[limiting]) for layer in bed.isotherms])
    return Breakthrough(
        times_s=times_s,
        times_days=times_s / DAY,
        bed_volumes=volumes,
        C_out=outlet[:, 0],
        threshold=float(levels[0]),
        breakthrough_time_s=life * contact,
        breakthrough_days=life * contact / DAY,
        breakthrough_bed_volumes=life,
        stoichiometric_bed_volumes=float(held[0]),
        depth_m=x * bed.packing.thickness,
        loading=np.minimum(loadings[-1, :, limiting] / when_full[layers], 1),
        warnings=(*doubts(bed), *_warnings(bed, solution, targets)),
        carbon_use_kg_m3=bed.bulk_density / life,
        solutes=curves,
        limiting_solute=bed.solutes[limiting].name if life < math.inf else None,
        assumptions=tuple(assumptions(bed)),
        profile_times_s=times_s[shown],
        mass_balance_error=solution.imbalance,
        _solve_lead_and_lag=partial(_lead_and_lag, bed, targets),
    )


def _warnings(bed: PorousBed, solution: BedSolution, targets: Array) -> list[str]:
    found = []
    capacities = bed.grain_volumes @ bed.capacities
    for solute, crossing, capacity, target in zip(
        bed.solutes, solution.crossings, capacities, targets, strict=True
    ):
        if crossing == math.inf:
            found.append(
                f"{solute.name} never reaches {format_quantity(target, 'concentration', 3)} at the outlet."
            )
        elif crossing < min(20, 0.01 * capacity):
            found.append(
                f"Even the clean bed lets too much {solute.name} through, so it breaks through at once. "
                "Deepen the bed, slow the flow or use finer grains."
            )
    if solution.doubt == math.inf:
        found.append("The fronts are so sharp that the curves could not be checked on a finer mesh.")
    elif solution.doubt is not None:
        found.append(
            "The fronts are so sharp, or the bed so uneven, that the finest meshes still disagree, by "
            f"{100 * solution.doubt:.2g} % of the feed at most."
        )
    return found


def _lead_and_lag(bed: PorousBed, targets: Array) -> LeadAndLag:
    steady = replace(bed, solutes=tuple(replace(solute, feed=solute.mean_feed) for solute in bed.solutes))
    levels = targets / steady.highest_feeds
    single = solve_bed(steady, np.zeros(1), levels)
    alone = float(single.crossings.min())
    if alone == math.inf:
        raise DesignError(
            "At its mean feed no solute reaches its target, so no vessel is changed out.", "threshold"
        )
    cycle = cycle_length(steady, single.resolution, levels)
    return LeadAndLag(cycle * bed.contact_time / DAY, cycle, bed.bulk_density / cycle, cycle / alone)
