import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from homog_core import DesignError
from homog_core.physical.units import KINDS, as_si, format_quantity, parse_list, parse_number, parse_quantity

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
        ("2 widgets", "not a known unit"),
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


INCH, FOOT, GALLON, POUND = 0.0254, 0.3048, 231 * 0.0254**3, 0.45359237
DATA_SHEETS = {
    (
        "length",
        1.5 * INCH,
    ): "1½ in|1 ½ in|1 1/2 in|1-1/2\"|1-½″|1 1⁄2 inches|1¹⁄₂ IN|1 1/2”|1.5''|3/2 in.|1 1/2-in",
    ("length", -1.25 * INCH): '-1-1/4"|−1¼ in',
    ("length", 63 * INCH): "5 ft 3 in|5' 3\"|5¼ ft",
    ("length", 2e-3): "2 Mm|2 MM|0·2 Cm|2000 µ|2000 UM|2000000 NM|2[mm]|2 (mm)",
    ("velocity", 20 * GALLON / FOOT**2 / 86400): "20 GFD|20 gfd|20 gpd/ft2|20 gal/ft²/day|20 gal/(ft2·d)",
    ("velocity", 0.2032): "40 cfm/ft2|40 CFM/sq ft|40 cfm/ft²|40 ft3/min/ft2|40 FPM|40 cfm per sq. ft.",
    ("velocity", 0.003): "3[mm/s]|3 [mm/s]|3 Mm/s|3 mms-1|10.8 mh-1|3 l/m²/s|10800 L/m2-h|10800 Lm-2h-1",
    ("velocity", 0.15 / 86400): "15 cm/d|15 cm/day|15 cm d⁻¹",
    (
        "viscosity",
        1e-3,
    ): "1 MPA.S|1 MPAS|1 mpa.s|1 mpas|1 CPS|0.001 PA.S|0.001 Pas|0.001 kg/ms|0.001 N-s/m2|1000 µPas",
    (
        "density",
        1000,
    ): "1 gr/ml|1 gr/cm3|1 GR/CC|1 gm/cc|1 G/ML|1 g/Ml|1 Mg/m3|1 t/m3|1 gcm-3|1000 KG/M3",
    (
        "pressure",
        980.665,
    ): "10 cmH2O|10 cm H₂O|100 mmH2O|100 mm w.c.|100 mmWS|0.1 m of water|100 mmAq|0.1 mH2O",
    ("pressure", 249.08891): '1 inH2O|1 in. w.g.|1" WC|1 iwg|1 inch of water|1/12 ftH2O',
    ("pressure", 1e5): "0.1 MPA|0.1 Mpa|100 KPA|100 kpa|1e5 pa|1000 MBAR|1000 Mbar|1000 hpa|1e8 mPa",
    ("pressure", POUND * 9.80665 / INCH**2): "1 PSI|1 psid|1 lb/in2",
    ("pressure", 98066.5): "1 kg/cm2|1 kgf/cm²",
    ("pressure", 133.322387415): "1 mmHg|1 mm Hg|1 MMHG",
    ("area", 0.01): "100 cm2|100 cm²|100 sq cm|0,01 m^2",
    ("permeability", 1e-10 / 101325): "1 mD|0.001 darcy|0.001 D",
    ("time", 5400): "1½ h|1,5 h|90 mins|1 h 30 min|1h30min|1.5 HRS|1/16 d",
    ("time", 365.25 * 86400): "1 year|1 yr|365.25 days|1 a",
    ("rate", 0.5): "0.5 1/s|0.5/s|0,5 s-1|0.5 s⁻¹|30 per minute|30 /min|1/2 1/s",
    ("flow rate", 1e-3): "60 L/min|60 lpm|1000 mL/s|1000 ML/S|3.6 m3/h|3,6 m³/h|3.6 CMH|60000 cc/min",
    ("flow rate", FOOT**3 / 60): "1 cfm|1 CFM|1 cu ft/min",
    ("flow rate", GALLON / 60): "1 gpm|1 GPM|1 US gal/min|1 Gal/min|60 gph",
    ("basis weight", 0.025): "25 g/m2|25 gsm|25 GSM|25 gr/m²|25 gm-2|25 g m⁻²",
    ("basis weight", POUND / 16 / (3 * FOOT) ** 2): "1 oz/yd2|1 osy|1 oz/sq yd",
    ("flow rate", 42 * 3.785411784e-3 / 86400): "1 bbl/d|1 BPD|1 barrel per day|0.001 kbbl/d|1 oil barrel/d",
    ("flow rate", 3785.411784 / 86400): "1 mgal/d|1 Mgal/day|1 MGD|3.785411784 MLD",
    ("flow rate", 31 * 3.785411784e-3 / 3600): "1 beer barrel/h",
    ("flow rate", 4.54609e-3 / 60): "1 igpm|1 UK gpm",
    ("density", 500): "0.5 mt/m3|0.5 MT/m3|0.5 metric ton/m3|0.5 tonnes/m3|0.5 te/m3",
    ("density", 907.18474): "1 short ton/m3|1 US ton per cubic metre",
    ("density", 1016.0469088): "1 long ton/m3",
    ("molar concentration", 4): "4 mM|4 mol/m3|4 mmol/L|4 MMOL/L|4000 µM|4000 uM|0.004 M|4 µmol/mL",
    ("molar loading", 2.4): "2.4 mmol/g|2.4 mol/kg|2400 µmol/g|2,4 mmol g-1",
    ("concentration", 0.05): "50 mg/L|50 MG/L|50 Mg/l|50000 µg/L|50000 ug/l|50 g/m3|50 mgL-1|50 mcg/mL",
    ("concentration", POUND / 7000 / GALLON): "1 gr/gal",
    ("loading", 0.02): "20 mg/g|20 g/kg|20 MG/G|0.02 kg/kg|2 wt%|2 %|20 mg g-1",
    ("energy", 1e-20): "1e-20 J|10 zJ|1e-13 erg",
}


@pytest.mark.parametrize(("kind", "value"), DATA_SHEETS)
def test_the_units_of_data_sheets_have_their_defined_sizes(kind, value):
    texts = DATA_SHEETS[kind, value].split("|")
    read = {text: parse_quantity(text, kind) for text in texts}
    assert read == pytest.approx(dict.fromkeys(texts, value), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("1 MPa.s", "viscosity", "mPa·s, or 1e6 Pa·s"),
        ("1 mpa", "pressure", "MPa or mPa"),
        ("1 ML/d", "flow rate", "megalitres or millilitres"),
        ("1 ML/yr", "flow rate", "megalitres or millilitres"),
        ("0.5 ton/m3", "density", "metric, short or long"),
        ("2 Tons", "mass", "metric, short or long"),
        ("30 bbl/h", "flow rate", "oil holds 42"),
        ("9 lb/bbl", "density", "oil holds 42"),
        ("2 Mbbl/d", "flow rate", "a thousand in some trades"),
        ("2 Mgal/h", "flow rate", "a thousand in some trades"),
        ("3 cwt/yd3", "density", "US or imperial"),
        ("3 hs", "time", "write h or d"),
        ("4 mM", "concentration", "is in moles"),
        ("2 mmol/g", "loading", "is in moles"),
        ("4 mm", "molar concentration", "measures length"),
        ("1 Nm3/h", "flow rate", "0 °C"),
        ("5 ppm", "concentration", "by mass in water, or by volume"),
        ("5 m", "time", "minutes or months"),
        ("1h1", "time", "not a known unit"),
        ("1 min 90 s", "time", "not one time"),
        ("2 mm", "area", "measures length"),
        ("2 mm/m", "loading", "not a known unit"),
        ("1 Pm", "length", "not a known unit"),
        ("1-2 mm", "length", "not a known unit"),
        ("11/2 in", "length", '"1 1/2 in" or "5.5 in"'),
        ("1 3/2 in", "length", "fraction below 1"),
    ],
)
def test_text_with_two_readings_or_none_is_refused(text, kind, cause):
    with pytest.raises(DesignError, match=cause):
        parse_quantity(text, kind)


@pytest.mark.parametrize(
    "text", ["2,5", "2.5", " +2.5 ", "2½", "2 1/2", "5/2", "25e-1", "0,25×10¹", "250 %", "２．５", "2·5"]
)
def test_each_way_to_type_a_bare_number_gives_the_same_float(text):
    assert parse_number(text) == 2.5


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2 5",
        "2,500",
        "1,2,3",
        "2 mm",
        "nan",
        "inf",
        "1e999",
        "1/0",
        "1_0",
        "2-3",
        "0 500",
        "1e",
        "10^-999",
    ],
)
def test_what_is_not_one_bare_number_is_refused(text):
    with pytest.raises(DesignError):
        parse_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_that_python_prints_reads_back_exactly(value):
    assert parse_number(repr(value)) == value


@pytest.mark.parametrize(
    ("texts", "values", "has_unit"),
    [
        ("0.5,1,2|0.5, 1, 2|0,5; 1; 2|0,5 1 2|0,5, 1, 2|½ 1 2|[0.5, 1, 2]|0,5\n1\n2\n", [0.5, 1, 2], False),
        ("1, 2, 3 h|1,2,3 h|1 2 3 h|1h,2h,3h|1 h 2 h 3 h|60 min; 2 h; 3 h", [3600, 7200, 10800], True),
        ("1½ h|1 1/2 h|1 h 30 min|1,5 h;|5400 s", [5400], True),
        ("1,5 min, 3 min|1,5; 3 min|1,5 min 3 min|90 s, 3 min", [90, 180], True),
        ("0, 30 s, 1 min|0 s 30 s 1 min", [0, 30, 60], True),
        ("0,5 min", [30], True),
        ("1,5|1 5", [1, 5], False),
        ("0,05", [0.05], False),
        ("100 200 300|100,200,300", [100, 200, 300], False),
        ("1 000 2 000", [1000, 2000], False),
        ("| ", [], False),
    ],
)
def test_each_way_to_type_a_list_gives_the_same_values(texts, values, has_unit):
    texts = texts.split("|")
    assert {text: parse_list(text, "time") for text in texts} == dict.fromkeys(texts, (values, has_unit))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,5 min", '"1.5 min" or "1; 5 min"'),
        ("1,5, 10", "ambiguous"),
        ("1,000 s", "ambiguous"),
        ("1 500 s", "ambiguous"),
        ("1 h, 2", "has no unit"),
        ("1, two", "not a number"),
    ],
)
def test_an_unclear_list_is_refused(text, cause):
    with pytest.raises(DesignError, match=cause):
        parse_list(text, "time")


def test_an_argument_is_text_or_a_pint_quantity_or_a_number_in_si():
    registry = pint.UnitRegistry()
    for kind in KINDS:
        assert as_si("value", registry.Quantity(3, KINDS[kind].si_unit), kind) == 3
    for value in "2 mm", 2 * registry.mm, 0.002:
        assert as_si("length", value, "length") == pytest.approx(0.002, rel=1e-15)
    for value in 2 * registry.s, [1, 2] * registry.m, "2", None, True:
        with pytest.raises(DesignError, match=r"^Cell height: ") as caught:
            as_si("cell_height", value, "length")
        assert caught.value.quantity == "cell_height"


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        *((each, "temperature", 293.15) for each in ("20 °C", "20℃", "20 C", "20 degC", "68 °F", "293.15 k")),
        ("-40 F", "temperature", 233.15),
        *((each, "surface charge", 5e-5) for each in ("50 µC/m²", "50 uc/m2", "5 nC/cm2", "5e-5 C m-2")),
        *((each, "absolute pressure", 8e5) for each in ("8 bar", "8 bara", "0.8 MPa", "800 kPa (abs)")),
    ],
)
def test_the_state_of_a_gas_and_the_charge_of_a_fibre_are_read(text, kind, value):
    assert parse_quantity(text, kind) == pytest.approx(value)


def test_a_gauge_pressure_is_not_taken_for_an_absolute_one():
    with pytest.raises(DesignError, match="absolute"):
        parse_quantity("7 barg", "absolute pressure")
