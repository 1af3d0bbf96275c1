"""The fast-flow model against resolved filters, and its time beside that of the paper's model."""

import json
import math
import time
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import homog_core as hc

CASES = json.loads((Path(__file__).parents[1] / "tests/reference/fast_filters.json").read_text())
# The paper's model has no perfect sink. It gets this Damköhler number instead.
NEARLY_PERFECT = 1000


def compare(case: dict[str, Any]) -> tuple[float, float, float]:
    """The errors in −ln C_out of the fast-flow model and of the paper's, and the ratio of their times."""
    lines: dict[str, Any] = {name: hc.Linear(*line) for name, line in case["medium"].items()}
    solve = partial(
        hc.solve_filter, hc.Medium(**lines, lattice=case["lattice"]), Pe=case["Pe"], inlet=case["inlet"]
    )
    fast = partial(solve, gamma=case["gamma"] or math.inf, epsilon=case["epsilon"])
    paper = partial(solve, gamma=case["gamma"] or NEARLY_PERFECT / case["epsilon"] ** 2)
    ours, theirs = (
        abs(each().log_reduction * math.log(10) / case["attenuation"] - 1) for each in (fast, paper)
    )
    slower, quicker = (
        min(timeit.repeat(each, timer=time.process_time, number=3, repeat=15)) for each in (fast, paper)
    )
    return ours, theirs, slower / quicker


def main() -> None:
    rows = [(case["epsilon"] * case["Pe"], *compare(case)) for case in CASES]
    for most in 1e3, 1e4:
        _, ours, theirs, _ = zip(*(row for row in rows if row[0] <= 1.001 * most), strict=True)
        print(
            f"{len(ours)} filters up to εPe = {most:g}: fast flow within {max(ours):.1%}. "
            f"The paper's model is within 3 % in {sum(error < 0.03 for error in theirs)}, "
            f"and up to {1 + max(theirs):.0f} times too large"
        )
    ratios = sorted(row[3] for row in rows)
    print(f"Time over the paper's model: {ratios[len(ratios) // 2]:.1f} typically, {ratios[-1]:.1f} at most")


if __name__ == "__main__":
    main()
