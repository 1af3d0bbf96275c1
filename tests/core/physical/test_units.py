import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from homog_core import DesignError
from homog_core.physical.units import KINDS, format_quantity, parse_quantity

TYPED = {
    ("length", 20e-6): "20 µm|20 μm|20 um|20um|20 microns|20 Microns|20 micrometres|0,02 mm|0,020 mm|.02 MM"
    "|2e-5 m|2E-05m| 20\u00a0µm |+20 µm|20 000 nm|20'000 nm|20,000.0 nm|20.000,0 nm|2 x 10^-5 m|20. µm",
    ("length", 0.0127): '0.5 in|1/2 inch|½ in|0.5"|500 mils',
    ("length", 1.0): "1,000,000 µm|10³ mm|1.000 m|1 metre",
    ("velocity", 5e-4): "0,5 mm/s|0.5 mm / sec|3 cm/min|1.8 m/h|1.8 m/hr|0.5 mm s-1|0.5 mm·s⁻¹|5e-4 ms-1"
    "|0.5 mm.s^-1|0.5 millimetres per second|1800 LMH|1800 L/(m² h)|1.8 m3/m2/h|43.2 m/d|0.5 MM/S",
    ("diffusivity", 1e-9): "1e-9 m2/s|1×10⁻⁹ m²/s|1*10**-9 m**2/s|10^-9 m^2/s|1e-5 cm2/s|1000 µm²/s"
    "|1e−9 m2 s−1|1e-9 m2s-1|1·10-9 m²/s|1,0E-09 m^2 s^(-1)|1 x 10^{-9} m^{2}/s",
    ("viscosity", 1e-3): "1 cP|1 cp|1 cps|1 mPa·s|1 mPa.s|1 mPas|1 mPa s|1 mPa-s|0.001 Pa*s|0.01 P"
    "|1 centipoise|0.001 kg/(m·s)|0.001 kg/m/s|0.001 kg/m s|0.001 Ns/m2|1000 µPa s",
    ("density", 1000.0): "1000 kg/m3|1 g/cm³|1 g/cc|1 g/mL|1 kg/l|1000 kg m-3",
    ("pressure", 1e5): "1 bar|0.1 MPa",
}


@pytest.mark.parametrize(("kind", "value"), TYPED)
def test_each_way_to_type_a_quantity_gives_the_same_float(kind, value):
    texts = TYPED[kind, value].split("|")
    assert {text: parse_quantity(text, kind) for text in texts} == dict.fromkeys(texts, value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,000 mm", "ambiguous.*Write 1000 or 1"),
        ("20", "no unit"),
        ("mm", "not a length"),
        ("", "not a length"),
        ("nan m", "not a length"),
        ("2 mm/s", "measures velocity, not length"),
        ("2 blobs", "not a known unit"),
        ("2 pi m", "not a known unit"),
        ("9**9**9 m", "one number"),
        ("10**9**9 m", "one number"),
        ("1 m**99999999", "one number"),
        ("1 + 2 m", "one number"),
        ("2 3 m", "one number"),
        ("1.2.3 m", "not a number"),
        ("1e999 m", "too large"),
        ("1e-999 m", "too small"),
        ("1" * 101, "at most 100"),
        (None, "must be text"),
    ],
)
def test_a_bad_length_is_refused_with_its_cause(text, cause):
    with pytest.raises(DesignError, match=cause):
        parse_quantity(text, "length")


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (2e-5, "length", "20 µm"),
        (0.99999, "length", "1 m"),
        (0, "velocity", "0 m/s"),
        (1e-9, "diffusivity", "1e-9 m²/s"),
        (1.002e-3, "viscosity", "1.002 mPa·s"),
        (12345.6, "pressure", "12.35 kPa"),
        (7.6e-12, "permeability", "7.6e-12 m²"),
        (5400, "time", "1.5 h"),
    ],
)
def test_a_quantity_is_shown_in_a_handy_unit(value, kind, text):
    assert format_quantity(value, kind) == text


@given(st.floats(-30, 30), st.sampled_from(list(KINDS)), st.sampled_from([4, 12]))
def test_what_is_shown_reads_back(power, kind, digits):
    text = format_quantity(10**power, kind, digits)
    assert parse_quantity(text, kind) == pytest.approx(10**power, rel=10.0 ** (1 - digits), abs=0)


PIECES = "9 1 0 10 , . e - ** ^ / ( ) × ⁻ ² m µ s Pa kg Q y degC dB kdegC nan inf _ % ' per dimensionless"


@settings(max_examples=600)
@given(
    st.sampled_from(["", "1 "]),
    st.text() | st.lists(st.sampled_from([*PIECES.split(), " "])).map("".join),
    st.sampled_from(list(KINDS)),
)
def test_any_text_gives_a_finite_value_or_a_design_error(start, rest, kind):
    try:
        value = parse_quantity(start + rest, kind)
    except DesignError:
        return
    assert abs(value) < float("inf")
