"""A kind that is declared in one file, `foam.py`, takes part in the whole product.

The checks run in a process of their own, as the pages learn the kinds when they are first imported.
"""

import math
import subprocess
import sys

import numpy as np
import pytest

import homog_core as hc
from homog_core.io.documents import Document, from_json, from_link
from tests.support import ROOT


def check_the_core(design):
    """The foam has −ln(penetration) = 3 k L/(V d), and ΔP = 100 μ V L/d²."""
    document = Document(design=design)
    for copy in from_json(document.to_json().encode()), from_link(document.to_link()):
        assert copy.design.kind.given == design.kind.given
    rating = hc.rate(design)
    assert (rating.penetration, rating.pressure_drop_Pa) == pytest.approx((math.exp(-2), 200 / 9))
    swept = hc.sweep(design, pore_size=["200 µm", "600 µm"])
    assert swept.penetration == pytest.approx(np.exp([-3, -1]))
    best = hc.optimise(design, max_pressure_drop="50 Pa")
    assert best.design.kind.pore_size == pytest.approx(2e-4, rel=1e-3)


def check_the_page():
    from homog_app.framework.workspace import Workspace
    from homog_app.pages import load_pages
    from tests.app.pages.real.tab import Tab

    page = load_pages()["/real"]
    ids = {getattr(each, "id", None) for each in page.layout()._traverse()}
    assert {"real-kind-foam", "example-sponge", "foam-pore-size", "foam-velocity-box"} <= ids
    tab = Tab().act("real-kind-chosen", "foam")
    assert set(tab.reply["controls"] | tab.reply["props"]) <= ids
    assert tab.number("passes") == pytest.approx(100 * math.exp(-1))
    assert tab.type("velocity", "0.5").number("passes") == pytest.approx(100 * math.exp(-2))
    assert tab.props("real-curve")["figure"]["data"]
    slider = next(each for each in page.sliders if each.id == "foam-pore-size")
    rows = page.rows(Workspace(**tab.workspace), slider, np.array([200.0, 600.0]))
    assert rows["passes"].ravel() == pytest.approx(100 * np.exp([-3, -1]))


def test_a_new_kind_saves_links_rates_sweeps_optimises_and_is_on_the_page():
    done = subprocess.run(
        [sys.executable, "-m", "tests.app.pages.real.test_new_kind"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stdout) == (0, "checked\n"), done.stderr


if __name__ == "__main__":
    from tests.app.pages.real.foam import foam

    check_the_core(foam(thickness="20 mm", pore_size="300 µm"))
    check_the_page()
    print("checked")
