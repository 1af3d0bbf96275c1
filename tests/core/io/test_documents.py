import base64
import json
import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core.io.documents import MAX_FILE_BYTES, Document, from_json, from_link, read_document
from tests.support import TESTS

SAMPLE = (TESTS / "samples" / "design-v1.json").read_bytes()
LINK = (TESTS / "samples" / "link-v1.txt").read_text().strip()
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
PROFILES = st.builds(hc.Linear, NUMBERS, NUMBERS) | st.builds(
    hc.Piecewise, st.just([0, 0.3, 0.3, 1]), st.lists(NUMBERS, min_size=4, max_size=4)
)
DESIGNS = st.builds(
    lambda **fields: hc.Design(**fields),
    name=st.text(max_size=80),
    R=PROFILES,
    a=PROFILES,
    Pe=NUMBERS,
    gamma=NUMBERS,
)
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.just(10**400)
    | st.text(max_size=5)
    | st.just("\ud800"),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["x", "mid", "self", "R"]), inner)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize("source", [TESTS / "samples" / "design-v1.json", LINK], ids=["file", "link"])
def test_version_1_opens_whole(source):
    document = read_document(source)
    design, (pin,) = document.design, document.pins
    assert (design.name, design.cells) == ("Paper’s φ filter", 30)
    assert hc.solve_filter(design.medium(), **design.conditions).C_out == pytest.approx(0.7672066, abs=1e-5)
    assert list(pin.medium().properties([0.4, 0.6]).R) == [0.2, 0.3]
    assert (pin.inlet, pin.scales.density, pin.scales.cell_height) == ("flux", 998, 2e-5)
    assert hc.read_design(source) == design


@given(DESIGNS, st.lists(DESIGNS, max_size=6))
def test_a_file_and_a_link_restore_every_bit(design, pins):
    document = Document(design=design, pins=pins)
    assert from_json(document.to_json().encode()).stored() == document.stored()
    assert from_link(document.to_link()).stored() == document.stored()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_opens(encoding):
    assert (
        from_json(SAMPLE.decode().replace("\n", "\r\n").encode(encoding)).stored()
        == from_json(SAMPLE).stored()
    )


def test_a_link_survives_being_wrapped_or_punctuated_in_a_mail():
    for link in f"{LINK[:70]}\n{LINK[70:]}", f"<{LINK}>.", LINK.replace("#d=", "%23d%3D"):
        assert from_link(link).stored() == from_json(SAMPLE).stored()


def test_every_cut_or_changed_link_is_refused_or_unharmed():
    start = LINK.index("#d=") + 3
    for place in range(start, len(LINK)):
        with pytest.raises(hc.DesignError, match="damaged"):
            from_link(LINK[:place] if place < len(LINK) - 1 else LINK[:-2])
        with suppress(hc.DesignError):
            assert from_link(f"{LINK[:place]}A{LINK[place + 1 :]}").stored() == from_json(SAMPLE).stored()


def test_a_long_design_has_no_link():
    values = np.random.default_rng(0).uniform(0.1, 0.3, 1000)
    assert Document(design=hc.Design(R=hc.Piecewise(np.linspace(0, 1, 1000), values), a=1)).to_link() is None


def test_oversize_input_is_refused():
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 3 * 2**20)).decode()
    for call, words in [
        (lambda: from_link("#d=" + bomb), "more than 1 MB"),
        (lambda: from_link("#d=" + "A" * 8001), "too long"),
        (lambda: from_json(b" " * (MAX_FILE_BYTES + 1)), "at most 24 MB"),
        (lambda: from_json(b"[" * 100_000), "nested"),
    ]:
        with pytest.raises(hc.DesignError, match=words):
            call()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 4', "version 4"),
        ('"homog-design"', '"other"', "not a design"),
        ('"Pe": 5.0', '"Pe": NaN', "Pe: .*finite"),
        ('"Pe": 5.0', '"Pe": "five"', "Pe: .*number"),
        ('"Pe": 5.0', '"Pe": 5, "Pe": 6', "given twice"),
        ('"Pe": 5.0', '"Peclet": 5', "Peclet"),
        ('"Pe": 5.0', '"R": 0.2', "all three"),
        ('"Pe": 4.0', '"Pe": 7', "the scales make it 4"),
        ('"Pe": 5.0,', '"Pe": 5.0', "line 10"),
        ('"cells": 30', '"cells": 401', "400"),
        ('"length_m"', '"length"', "length_m"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(old, new, words):
    with pytest.raises(hc.DesignError, match=words):
        from_json(SAMPLE.replace(old.encode(), new.encode()))


@settings(max_examples=400)
@given(st.data(), JSON)
def test_any_value_anywhere_gives_a_result_or_a_design_error(data, value):
    node = stored = json.loads(SAMPLE)
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or data.draw(st.integers(0, 3)) == 0:
            break
        node = node[key]
    node[key] = value
    try:
        document = from_json(json.dumps(stored).encode())
    except hc.DesignError:
        return
    assert from_json(document.to_json().encode()).stored() == document.stored()
    for design in document.design, *document.pins:
        # A design that opens may still be impossible.
        with suppress(hc.DesignError):
            assert 0 <= hc.solve_filter(design.medium(), **design.conditions).C_out <= 1


TEXT = SAMPLE.decode()
EDITED = {
    "comments": "// mine\n" + TEXT.replace('"Pe": 5.0,', '"Pe": 5.0, /* was\n 4 */ # "or 6"'),
    "trailing commas": TEXT.replace("\n}", ",\n}").replace("\n  ]", ", // last\n  ]"),
    "a code fence": f"```json\n{TEXT}```\n",
    "curly quotes": TEXT.replace('"flux"', "“flux”").replace('"Pe"', '“Pe"'),
    "no-break spaces": TEXT.replace("  ", "\xa0\xa0"),
    "keywords": TEXT.replace('"flux"', '" Flux."').replace("rectangular", "RECTANGULAR"),
    "numbers in quotes": json.dumps(json.loads(TEXT, parse_float=str, parse_int=str)),
    "an annotation": TEXT.replace('"version"', '"$schema": "x", "comment": "y", "version"'),
}


@pytest.mark.parametrize("edit", EDITED)
def test_a_file_edited_by_hand_opens_whole(edit):
    assert EDITED[edit] != TEXT
    assert from_json(EDITED[edit].encode()).stored() == from_json(SAMPLE).stored()


@pytest.mark.parametrize(
    ("name", "encoding"), [("5", "utf-8"), ("a // b, ] “c”", "utf-8"), ("Größe 5 µm", "cp1252")]
)
def test_a_name_is_kept_as_it_was_written(name, encoding):
    text = "// mine\n" + TEXT.replace("Paper’s φ filter", name)
    assert from_json(text.encode(encoding)).design.name == name


def test_whole_numbers_may_be_written_with_a_point():
    assert (
        from_json(json.dumps(json.loads(SAMPLE, parse_int=float)).encode()).stored()
        == from_json(SAMPLE).stored()
    )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \n", "it is empty"),
        (SAMPLE.decode().encode("cp1253"), "line 5 is not text in UTF-8"),
        (SAMPLE.replace(b"0.8", b"null"), "^phi: The mid-point"),
        (SAMPLE.replace(b'"flux"', b'"flow"'), "^Pin 1: inlet"),
    ],
    ids=["empty", "code page", "null", "pin"],
)
def test_a_fault_in_a_file_is_placed(data, words):
    with pytest.raises(hc.DesignError, match=words):
        from_json(data)
