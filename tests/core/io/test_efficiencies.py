"""A measured curve of efficiency against size is read as its headings say, or refused."""

import pytest

from homog_core import DesignError
from homog_core.io.efficiencies import parse_efficiencies


@pytest.mark.parametrize(
    "text",
    [
        "diameter (nm), efficiency (%)\n50, 0.8\n300, 95",
        "Particle size [µm];Penetration\n0,05;0,992\n0,3;0,05",
        "Test of 3 May\n\nrun\tdp (um)\tE (%)\tE error (%)\n1\t0.05\t0.8\t0.1\n2\t0.3\t95\t0.2",
        "size,removal\n50 nm,0.8 %\n0.3 µm,95 %",
        "size,efficiency\nnm,%\n50,0.8\n300,95",
    ],
)
def test_each_way_of_writing_one_curve_gives_that_curve(text):
    for contents in text, text.encode("utf-16"), text.replace("\n", "\r\n").encode("cp1252"):
        curve = parse_efficiencies(contents)
        assert curve.diameters_m == pytest.approx([5e-8, 3e-7])
        assert curve.efficiencies == pytest.approx([0.008, 0.95])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("size,efficiency\n50,0.8\n300,0.9", "no unit"),
        ("size (nm),efficiency\n50,80\n300,95", "from 0 to 1"),
        ("size (nm),efficiency new,efficiency aged\n50,0.8,0.7\n300,0.9,0.8", "Keep one"),
        ("size (nm),log penetration\n50,0.8\n300,0.9", "needs the particles' size"),
        ("size (nm),efficiency\n0,0.8\n300,0.9", "above 0"),
        ("50,0.8\n300,0.9", "needs the particles' size"),
    ],
)
def test_a_doubtful_curve_is_refused_with_its_cause(text, says):
    with pytest.raises(DesignError, match=says):
        parse_efficiencies(text)
