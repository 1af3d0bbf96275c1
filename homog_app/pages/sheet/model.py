"""The sheet has the paper's model only."""

import math

from homog_core import Design, DesignError
from homog_core.design import edits

NO_FAST_FLOW = (
    "The sheet cannot take fast flow, whose tables hold flow along x only. All on this page is from the "
    "paper's model."
)


def paper_design(design: Design) -> Design:
    """The design without fast flow. If it had that, show `NO_FAST_FLOW` beside its results."""
    if design.gamma == math.inf:
        raise DesignError(
            "The sheet cannot take fast flow, and so has no perfect sink. Switch the perfect sink off.",
            "perfect-sink",
        )
    return edits.with_fast_flow(design, False)
