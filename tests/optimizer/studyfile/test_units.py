import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from critload import InputError
from critload.studyfile.quantities.parser import parse_quantity
from critload.studyfile.quantities.units import (
    AREA,
    DENSITY,
    EXPANSION,
    FORCE,
    FREQUENCY,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    NUMBER,
    STRESS,
    TEMPERATURE,
    parse_unit,
)

FORMS = [
    (
        LENGTH,
        1.2,
        ["1.2 m", "1200mm", "1,2 m", "1 200 mm", "1\u202f200\u00a0MM", "1,200.0 mm", "1.200,0 mm", "1.2e3 mm"],
    ),
    (LENGTH, 0.0381, ["1.5 in", '1.5"', "1 1/2 in", "1½ inches", "0.125 ft", "38100 µm"]),
    (LENGTH, -0.05, ["−50 mm", "–5 cm"]),
    (AREA, 2e-18, ["2 nm^2", "2 nm²", "2 nm2"]),
    (STRESS, 72.4e9, ["72.4 GPa", "72,4 gpa", "72400 N/mm²", "72400 N/mm2", "72.4 kN/mm^2", "7.24×10⁴ MPa"]),
    (STRESS, 6.894757293e9, ["1e6 psi", "1,000,000 psi", "1000 ksi", "1 Msi", "1e6 lbf/in²"]),
    (DENSITY, 2780, ["2780 kg/m^3", "2.78 g/cm3", "2,78 g/cm³", "2.78 g/cc", "2780 kg·m⁻³", "2.78e-9 t/mm^3"]),
    (DENSITY, 27679.90471, ["1 lb/in^3", "1728 pcf"]),
    (FORCE, 4448.221615, ["1 kip", "1000 lbf", "1000 lbs"]),
    (LINE_LOAD, 2000, ["2 kN/m", "2 N/mm", "2 KN/M", "2 kN per m"]),
    (MOMENT, 3000, ["3 kN*m", "3 kNm", "3 kN·m", "3 kN m", "3 kN-m", "3e6 N.mm"]),
    (LENGTH, 3.81, ["12'-6\"", "12' 6\"", "12′6″", "12’-6”", "12 ft 6 in", "12ft-6in", "12'6''", "12'-6"]),
    (LENGTH, 0.3429, ["1'-1 1/2\"", "1' 1½\"", "1 ft 1.5 in", "13-1/2 in"]),
    (FORCE, 4448.221615, ["1 k", "1000#", "453.59237 kp"]),
    (LINE_LOAD, 14593.90294, ["1 k/ft", "1 K/FT", "1 kips per foot", "1000 #/ft", "1 klf", "1000 lb/lin ft"]),
    (MOMENT, 1355.817948, ["1 k-ft", "1 ft-kips", "12 k-in", "1000 ft·lb", "12000 inlb"]),
    (MOMENT, 1e-3, ["1 mNm", "1 mN m", "1 Nmm"]),
    (MOMENT, 1e6, ["1 MNm", "1 MNM", "1e5 kNcm"]),
    (DENSITY, 16.01846337, ["1 lb/cu ft", "1 pounds per cubic foot"]),
    (TEMPERATURE, 393.15, ["120 degC", "120 °C", "120℃", "120 deg C", "248 degF", "248°F", "393.15 K", "120 Celsius"]),
    (TEMPERATURE, 233.15, ["−40 °C", "-40 degrees Fahrenheit"]),
    (EXPANSION, 18e-6, ["18 ppm/K", "18e-6 /K", "18e-6 1/°C", "18 µm/(m K)", "18e-6 K⁻¹", "10 µin/in/°F", "18e-6/K"]),
    (NUMBER, 0.2, [0.2, "20 %", "20%", "0,2", ".2", "20\u00a0%"]),
]


@pytest.mark.parametrize("text", ["50 Hz", "0.05 kHz", "3000 rpm", "3000 rev/min", "50 1/s", "314.159265 rad/s"])
def test_a_frequency_is_in_cycles(text):
    assert parse_quantity(text, FREQUENCY) == approx(50)


@pytest.mark.parametrize(("dimension", "value", "text"), [(d, v, text) for d, v, texts in FORMS for text in texts])
def test_forms(dimension, value, text):
    assert parse_quantity(text, dimension) == approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("text", "dimension", "cause"),
    [
        ("1,200 mm", LENGTH, "write 1200 or 1.200"),
        ("5 mn", FORCE, "milli or mega"),
        ("5 mnm", MOMENT, "milli or mega"),
        ("10k", FORCE, "kips or thousands"),
        ("1 k/m", LINE_LOAD, "not a known unit"),
        ("2 t", FORCE, "kgf or kN"),
        ("12'-14\"", LENGTH, "not a known unit"),
        (0, TEMPERATURE, "no scale"),
        ("6 kg", LENGTH, "is a mass"),
        (6, LENGTH, '"6 mm"'),
        ("6 furlongs", LENGTH, "not a known unit"),
        ("1.2.3 m", LENGTH, "cannot be read"),
        ("1e999 m", LENGTH, "exponent"),
        (float("nan"), NUMBER, "usable"),
        (True, NUMBER, "plain number"),
    ],
)
def test_a_refusal_names_the_cause(text, dimension, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, dimension)


@settings(max_examples=200)
@given(
    st.floats(1e-20, 1e20),
    st.sampled_from([(LENGTH, "in"), (STRESS, "N/mm^2"), (MOMENT, "lbf*ft"), (NUMBER, "%"), (DENSITY, "g/cm3")]),
)
def test_what_is_printed_parses_back(value, unit):
    assert parse_quantity(parse_unit(unit[1], unit[0]).show(value, 13), unit[0]) == approx(value, rel=1e-11, abs=0)


@settings(max_examples=500, deadline=2000)
@given(st.text("0123.,e-−+ /^*²⁻%mkNgPa()½'×") | st.text(), st.sampled_from([LENGTH, STRESS, NUMBER]))
def test_no_text_gets_past_input_error(text, dimension):
    try:
        assert abs(parse_quantity(text, dimension)) < 1e40
    except InputError as error:
        assert error.problem
