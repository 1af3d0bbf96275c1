import json
import os
from pathlib import Path

import numpy as np
import pytest

import homog_core as hc
from homog_core.medium.lattices import LATTICES

TESTS = Path(__file__).parent
ROOT = TESTS.parent
CIRCLE_LATTICES = {name: lattice for name, lattice in LATTICES.items() if lattice.dimensions == 2}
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
    """Skip for want of a tool or of outside data. In CI, which must have them all, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def _outside_file(variable, name):
    folder = os.environ.get(variable)
    if not folder or not (path := Path(folder, name).expanduser()).is_file():
        unavailable(f"set {variable} to a folder that holds {name}: see CONTRIBUTING.md")
    return path


def public_data(name) -> Path:
    """The path of a file of other people's measurements, which the repository does not hold."""
    return _outside_file("HOMOG_PUBLIC_DATA", name)


def authors_curve(name):
    """The columns of one curve behind the paper's figures."""
    return np.loadtxt(_outside_file("HOMOG_AUTHORS_DATA", name), skiprows=1).T
