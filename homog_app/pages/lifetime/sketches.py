"""Rough runs, which are quick enough to make a whole track of."""

from collections.abc import Hashable, Sequence
from contextlib import suppress

from homog_core import Design, DesignError, TransientSolution
from homog_core.medium.conditions import Conditions
from homog_core.transport.clogging.batch import RoughLife, rough_lives
from homog_core.transport.clogging.solve import check_operation
from homog_core.transport.transient.rough import ROUGH, cap_gamma_for_preview
from homog_core.transport.transient.solve import check_problem, solve_problem

from .runs import Clogging, Run, StartUp, clogging_units, start_up_run

# A breakthrough that may be further off, as a share of the feed, is left to the release.
MAX_ERROR = 0.1


def start_up_sketches(designs: Sequence[Design], settings: Sequence[StartUp]) -> list[Run | None]:
    """Return the run of each design under its settings, or None where it has none."""
    solved: dict[Hashable, TransientSolution] = {}
    return [_start_up(*each, solved) for each in zip(designs, settings, strict=True)]


def clogging_sketches(designs: Sequence[Design], settings: Sequence[Clogging]) -> list[Run | None]:
    """Return the life of each design under its settings, or None where it has none."""
    with suppress(DesignError):
        return _lives([design.loaded() for design in designs], settings)
    return [None] * len(designs)


def _lives(loaded: Sequence[Design], settings: Sequence[Clogging]) -> list[Run | None]:
    operations = [
        check_operation(Conditions(**design.conditions), each.pressure_ratio, each.hold)
        for design, each in zip(loaded, settings, strict=True)
    ]
    lives = rough_lives([design.medium() for design in loaded], operations)
    return [
        life and _life(life, design, each) for life, design, each in zip(lives, loaded, settings, strict=True)
    ]


def _start_up(design: Design, settings: StartUp, solved: dict[Hashable, TransientSolution]) -> Run | None:
    """`solved` holds the track's runs so far: all past a high γ are the same."""
    try:
        settings, design = settings.on_clock_of(design), design.loaded()
        medium = design.kind.source()
        problem = check_problem(Conditions(**design.conditions), *settings[:3])
        if settings.capacity and design.kind.can("cells"):
            problem = problem._replace(conditions=cap_gamma_for_preview(medium, problem.conditions))
        key = design.model_dump_json(exclude={"gamma", "scales"}), problem.conditions.gamma, settings
        if key not in solved:
            solved[key] = solve_problem(medium, problem, None, settings.threshold, ROUGH)
    except DesignError:
        return None
    return start_up_run(design, solved[key]) if solved[key].error < MAX_ERROR else None


def _life(life: RoughLife, design: Design, settings: Clogging) -> Run:
    ratio = life.resistance / life.resistance[0]
    driven = {"pressure_drop": life.resistance} if settings.hold == "flow" else {"Pe": life.Pe}
    return Run(
        life.times,
        driven | {"C_out": life.C[:, -1], "ratio": ratio},
        life.x,
        {"C": life.C, "layer": life.R - life.R[0], "throat": life.throat},
        {
            "lifetime": life.times[-1],
            "choke_x": life.choke_x,
            "solute_captured": life.captured[-1],
            "volume_filtered": life.filtered[-1],
            "chokes": float(ratio[-1] > 1 + 0.99 * (settings.pressure_ratio - 1)),
        },
        clogging_units(design, settings.deposit),
    )
