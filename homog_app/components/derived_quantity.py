"""The numbers of the design panel: the quantity that follows from the two that are set."""

import numpy as np

from homog_core import Design
from homog_core.types import Array

PLACES = np.array([0, 0.5, 1])
DERIVED_QUANTITY_KEYS = "follower-inlet", "follower-middle", "follower-outlet"


def derived_quantity_frame(design: Design, given: dict[str, Array] | None = None) -> dict[str, Array]:
    """`given` holds the two set quantities of many designs, each at `PLACES`."""
    name = next(name for name in design.names if name not in design.profiles)
    geometry = design.family.geometry(given or {key: line(PLACES) for key, line in design.profiles.items()})
    return dict(zip(DERIVED_QUANTITY_KEYS, geometry.of(name).reshape(-1, 3).T, strict=True))
