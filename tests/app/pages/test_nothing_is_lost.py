"""Random sequences of a page's actions never lose or change what was typed. A page is a row of `USES`."""

import pytest

from tests.app.sequences import Use, check_nothing_is_lost

RATES = "Pe-box", "gamma-box", "epsilon-box"
SIZES = {
    "scale-length": ["0,4 cm", "3 mm"],
    "scale-cell_height": ["0.05 mm", "30 um"],
    "scale-velocity": ["3.6 mm/h", "2 µm/s"],
    "scale-adsorption": ["0.1 mm/h"],
    "scale-viscosity": ["3 cP"],
}
DESIGN = Use(
    boxes={
        "phi-mid-box": ["0,75", "0.7"],
        "a-mid-box": ["1.2"],
        "Pe-box": ["3", "0.5"],
        "gamma-box": ["2"],
        "epsilon-box": ["0.02"],
        "stiffness-box": ["2,5 kPa", "4000"],
        "name": ["12", "Mine"],
        **SIZES,
    },
    switches=(
        ("units-none", "units-physical"),
        ("compression-rigid", "compression-soft"),
        ("flow-model-paper", "flow-model-fast"),
        ("perfect-sink",),
        ("inlet-fixed", "inlet-flux"),
        ("lattice-rectangular", "lattice-staggered"),
    ),
    changes={
        **dict.fromkeys(SIZES, RATES),
        "Pe-box": ("scale-velocity",),
        "gamma-box": ("scale-adsorption",),
        "epsilon-box": ("scale-cell_height", "scale-adsorption"),
        "scale-adsorption": ("gamma-box",),
    },
    start=("units-physical", "compression-soft"),
)
USES = {
    "/": DESIGN.plus({"cells": ["12"]}, [("side-tensors", "side-profiles")], solve=True),
    "/sheet": DESIGN.plus(
        {"sheet-width-box": ["2"], "inlet-end-box": ["0,4"]}, [("outlet-side-right", "outlet-side-top")]
    ),
    "/check": DESIGN.plus({"check-cells-box": ["7", "12"]}, [("check-keep-real", "check-keep-groups")]),
    "/cell": Use(
        boxes={
            "cell-phi-box": ["0.7"],
            "cell-a-box": ["1,2", "2"],
            "cell-scale-box": ["0.8"],
            "cell-peclet-box": ["5"],
        },
        switches=(("cell-lattice-rectangular", "cell-lattice-own"), ("drive-along", "drive-across")),
    ),
    "/fit": Use(
        boxes={"fit-length": ["0,25 m", "18 cm"], "fit-diameter": ["1 in"], "fit-delay": ["0.2 min"]},
        switches=(("model-tracer", "model-saturating"), ("flow-flow_rate", "flow-velocity")),
    ),
    "/image": Use(
        boxes={"image-pixel": ["0,3 um", "2 µm"], "image-crop": ["x=10:200"], "image-threshold-box": ["120"]},
        switches=(("image-pores-dark", "image-pores-light"), ("image-along-x", "image-along-y")),
    ),
    "/learn": Use(boxes={"learn-epsilon-box": ["0,05", "1/8"], "learn-gradient-box": ["0.1"]}, solve=True),
}


@pytest.mark.parametrize("path", USES)
def test_no_sequence_of_actions_loses_what_was_typed(path):
    check_nothing_is_lost(path, USES[path])
