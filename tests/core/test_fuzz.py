"""Whatever a parser is given, it answers with a result or a `DesignError`. Tables are tested in io/."""

import base64
import json
import zlib
from contextlib import suppress

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core.design.typed_limits import KINDS as LIMITS
from homog_core.design.typed_limits import read_limit
from homog_core.geometry.shapes import shape_from_stored
from homog_core.geometry.walls import measure_cell
from homog_core.io.documents import from_json, from_link
from homog_core.physical.scales import EXAMPLES
from homog_core.physical.units import KINDS, parse_list, parse_quantity
from tests.support import TESTS

MANY = settings(max_examples=300)
LINK = (TESTS / "samples" / "link-v1.txt").read_text().strip()
FILES = [
    (TESTS / "samples" / name).read_text("utf-8") for name in ("design-v1.json", "design-v1-shapes.json")
]
NUMBERS = st.floats(-1, 1) | st.floats() | st.integers() | st.sampled_from([0, 0.5, 1e-320, 1e308])
ANYTHING = st.recursive(
    st.none() | st.booleans() | NUMBERS | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=5), inner, max_size=3),
    max_leaves=8,
)
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 4),
        st.text(max_size=3) | st.sampled_from([*'"{}[],-e', "1e999", "NaN", "\\ud800"]),
    ),
    max_size=3,
)
WORDS = [
    *"0159.,-+/*^() ²³⁻µ×e",
    "**",
    "1e400",
    "10",
    "m",
    "mm",
    "s",
    "Pa",
    "kg",
    "cP",
    "per",
    "degC",
    "dB",
    "%",
    "nan",
    "__class__",
]


def edited(text, edits):
    for place, length, new in edits:
        start = int(place * len(text))
        text = text[:start] + new + text[start + length :]
    return text


def assert_refused_or_reopens(read, source):
    """What opens must also save, and open again the same. Only the first reading may refuse."""
    try:
        document = read(source)
    except hc.DesignError:
        return
    assert from_json(document.to_json().encode()).stored() == document.stored()
    if link := document.to_link():
        assert from_link(link).stored() == document.stored()


@MANY
@given(EDITS, st.binary(max_size=30))
def test_links(edits, noise):
    for link in edited(LINK, edits), "#d=" + base64.urlsafe_b64encode(zlib.compress(noise)).decode():
        assert_refused_or_reopens(from_link, link)


@MANY
@given(st.sampled_from(FILES), EDITS, st.sampled_from(["utf-8", "utf-16", "latin-1"]))
@example(json.dumps(json.loads(FILES[0])).replace("Two layers", "\\ud800"), [], "utf-8")
def test_design_files(text, edits, encoding):
    assert_refused_or_reopens(from_json, edited(text, edits).encode(encoding, "replace"))


@MANY
@given(
    st.lists(st.sampled_from(WORDS), max_size=12).map("".join) | st.text(max_size=120),
    st.sampled_from([*KINDS]),
)
@example("9**9**9 m", "length")
@example("1 m**9**9**9", "length")
@example("1 " + "(" * 97, "length")
def test_units(text, kind):
    with suppress(hc.DesignError):
        assert np.isfinite(parse_quantity(text, kind))
    with suppress(hc.DesignError):
        assert np.isfinite(parse_list(text, kind).values).all()
    for name in "knots", *LIMITS:
        with suppress(hc.DesignError):
            assert not np.isnan(read_limit(name, text, EXAMPLES[0].scales, 1e-5))


@st.composite
def stored_shapes(draw):
    points = [(0, 0), (0.3, 0), (0.3, 0.2), (0, 0.3)]
    shapes = [hc.Circle(0.2), hc.Ellipse(0.3, 0.1), hc.Polygon(points), hc.Spline(points)]
    stored = draw(st.sampled_from(shapes)).stored()
    pair = st.tuples(NUMBERS, NUMBERS).map(list)
    value = draw(ANYTHING | NUMBERS | pair | st.lists(pair, max_size=6))
    return stored | {draw(st.sampled_from([*stored, "other"])): value}


@MANY
@given(stored_shapes() | ANYTHING, st.floats(0.3, 3))
def test_shapes(stored, a):
    with suppress(hc.DesignError):
        assert 0 <= measure_cell(a, [shape_from_stored(stored)]).phi <= 1
