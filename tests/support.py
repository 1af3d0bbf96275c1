import json
import os
from pathlib import Path

import numpy as np
import pytest

import homog_core as hc

TESTS = Path(__file__).parent
ROOT = TESTS.parent
NAMES = "K11", "K22", "D11", "D22"


def reference(name):
    return json.loads((TESTS / "reference" / f"{name}.json").read_text())


def linear_medium(lines):
    return hc.Medium(**{name: hc.Linear(*line) for name, line in lines.items()})


def looked_up(**cell):
    found = hc.properties(**cell)
    return np.array([getattr(found, name) for name in NAMES])


def solved(R, a, **options):
    cell = hc.solve_cell(a=a, obstacles=[hc.Circle(R)], **options)
    return np.r_[cell.K.diagonal(), cell.D.diagonal()]


def with_gaps(across, along):
    """The circle whose gaps 1 − 2R and a − 2R are these, in diameters."""
    return {"R": 0.5 / (1 + across), "a": (1 + along) / (1 + across)}


def unavailable(reason):
    """A user may lack a tool. CI may not."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def authors_curve(name):
    folder = os.environ.get("HOMOG_AUTHORS_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set HOMOG_AUTHORS_DATA to the authors' curves: see docs/theory/accuracy.md")
    return np.loadtxt(Path(folder) / name, skiprows=1).T
