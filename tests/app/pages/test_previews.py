"""What a drag shows from rough solves and blended frames is close to the exact result."""

import numpy as np
import pytest

from benchmarks.previews import CASES, along_track

# Previews are hardest near the ends of a track, and for γ where the walls begin to fill.
SHARES = 0.015, 0.25, 0.35, 0.75, 0.95


@pytest.mark.parametrize(
    ("case", "slider", "in_numbers", "in_plot"),
    [
        ("clogging", "phi-mid", 0.01, 0.01),
        ("clogging", "gamma", 0.02, 0.02),
        ("breakthrough", "phi-mid", 0.01, 0.01),
        ("breakthrough", "capacity", 0.01, 0.01),
        ("breakthrough", "gamma", 0.05, 0.03),
        ("sheet", "a-mid", 0.05, 0.01),
        ("sheet", "gamma", 0.05, 0.01),
        ("sheet", "Pe", 0.05, 0.01),
        ("sheet", "outlet-start", 0.05, 0.01),
        ("map", "a-mid", 0, 0.05),
        ("map", "gamma", 0, 0.05),
    ],
)
@pytest.mark.usefixtures("node")
def test_the_browsers_blend_of_the_fewest_frames_is_near_the_exact_result(case, slider, in_numbers, in_plot):
    _, errors = along_track(CASES[case], slider, SHARES)
    assert len(errors) == len(SHARES)
    assert (np.array(errors) <= (in_numbers, in_plot)).all()
