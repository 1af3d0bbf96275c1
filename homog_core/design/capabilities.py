"""The one table of which filter can do which study, and why not.

A filter has traits, and a study needs some of them. Refusals, the pages' notices and the manual's table all
come from here.
"""

from typing import NamedTuple


class Need(NamedTuple):
    """Why a filter that lacks a trait is refused.

    `reason` ends a sentence that starts with the study's name, and may hold {words}, such as "a fibre mat".
    `advice` is a whole sentence, and `quantity` is the argument to change.
    """

    reason: str
    advice: str = ""
    quantity: str = "design"


class Study(NamedTuple):
    """A study's name at the start of a sentence, the function that runs it, and the traits that it needs."""

    words: str
    function: str
    needs: tuple[str, ...] = ()


NEEDS = {
    "cells": Need(
        "needs a lattice of cells, and {words} has none",
        'Rate it on the page "Real filters", with `homog rate`, or with hc.rate.',
    ),
    "sizes": Need(
        "needs physical sizes, and this design has none",
        "Give it scales, or make one with fibre_mat, packed_bed or pillar_array.",
        "scales",
    ),
    "rigid": Need(
        "cannot take a compressible filter",
        "Make it rigid: with the switch Compression, --stiffness none, or design.rigid().",
        "stiffness",
    ),
    "round": Need(
        "is modelled for circles and spheres, but this design has obstacles of its own",
        "Choose a lattice of circles.",
        "obstacles",
    ),
    "flat": Need(
        "is two-dimensional, so it cannot hold spheres, or pillars between plates",
        "Use circles with no depth.",
        "lattice",
    ),
    "particles": Need("needs a fibre_mat, or a packed_bed that is fed particles"),
    "fibres": Need("needs a mat of fibres", "Give a design from fibre_mat."),
    "sorbent": Need(
        "needs a packed_bed that is fed a solute, with its diffusivity",
        "For a lattice or a pillar array, use solve_transient.",
    ),
    "one rate": Need("takes one rate of uptake, and knows nothing of isotherms", "Use breakthrough."),
}

STUDIES = {
    "steady": Study("The steady filter", "solve_filter"),
    "transient": Study("The filter in time", "solve_transient", ("one rate",)),
    "rate": Study("A rating", "rate", ("sizes",)),
    "efficiency_curve": Study("An efficiency curve", "efficiency_curve", ("particles",)),
    "classify": Study("A class", "classify", ("fibres",)),
    "calibrate": Study("Calibration", "calibrate_mat", ("fibres",)),
    "loading": Study("Loading", "solve_loading", ("particles",)),
    "breakthrough": Study("Breakthrough", "breakthrough", ("sorbent",)),
    "cells": Study("Anisotropy", "Design.medium", ("cells",)),
    "clogging": Study("Clogging", "solve_clogging", ("cells", "round")),
    "compression": Study("Compression", "Design.compression", ("cells", "round")),
    "sheet": Study("Flow in a sheet", "solve_sheet", ("cells",)),
    "pore_scale": Study("The resolved filter", "solve_pore_scale", ("cells", "round", "flat")),
    "sweep": Study("A sweep", "sweep", ("rigid",)),
    "optimise": Study("The optimiser", "optimise", ("rigid", "round")),
}
