"""Two simulated runs of one laboratory column, written as a data logger would write them, and a pilot."""

from functools import cache

import numpy as np

from ...errors import choice
from .arguments import darcy_velocity
from .column import UniformColumn

SET_UP = {"length": "20 cm", "flow_rate": "30 mL/min", "diameter": "25 mm", "delay": "15 s"}
READING = {"start": "feed on", "baseline": "1.5", "feed": "50 mg/L"}
PHI, DISPERSION_M2_S, RATE_PER_S, CAPACITY = 0.41, 6e-6, 0.035, 120.0
# Seconds between rows, and rows after the note.
SAMPLING = {"tracer": (2, 90), "saturating": (300, 160)}
ROWS_BEFORE, NOISE = 4, 0.008


def true_column(model: str) -> UniformColumn:
    """The column that the simulated run was made from."""
    choice("example", model, SAMPLING)
    velocity = darcy_velocity(None, SET_UP["flow_rate"], SET_UP["diameter"])
    uptake = (RATE_PER_S, CAPACITY) if model == "saturating" else (0.0, 0.0)
    return UniformColumn(0.2, velocity, PHI, DISPERSION_M2_S, *uptake, delay_s=15.0)


@cache
def logger_file(model: str) -> str:
    """The "tracer" or "saturating" run, with clock times, a note among the rows, a baseline and noise."""
    column, (step, count) = true_column(model), SAMPLING[model]
    times = step * np.arange(-ROWS_BEFORE, count + 1.0)
    # The legacy generator's stream is the same in every version of NumPy.
    readings = 1.5 + 50 * (column.outlet(times) + np.random.RandomState(1).normal(0, NOISE, len(times)))
    clock = 9 * 3600 + times.astype(int)
    rows = [
        f"{t // 3600:02}:{t // 60 % 60:02}:{t % 60:02}\t{reading:.2f}"
        for t, reading in zip(clock, readings, strict=True)
    ]
    rows.insert(ROWS_BEFORE, READING["start"])
    return "\n".join([f"# Simulated, not measured: a {model} run", "Time\tDye (mg/L)", *rows, ""])


# The manual's pilot of trichloroethylene on carbon. It has these constants, and 2 % of noise.
PILOT_TRUTH = {"K": "1900 (µg/g)(L/µg)^(1/n)", "exponent": 0.43, "surface_diffusivity": 6e-15}
PILOT_FILE = """\
# Simulated, not measured: a pilot of carbon
Time (d),Influent TCE (ug/L),Effluent TCE (ug/L)
0,104,0.0
14,110,0.0
28,104,0.4
42,84,5.8
56,111,24.1
70,105,48.8
84,94,67.6
98,107,81.2
112,104,91.9
126,104,97.1
140,100,103.0
168,107,104.5
"""
