import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldkit.errors import UnreadableValue
from fieldkit.units import dimensions as d
from fieldkit.units.convert import from_base, to_base
from fieldkit.units.numbers import COMMA, DISPUTED, POINT, UNSAID, detect_decimal_mark
from fieldkit.units.quantities import parse_quantity

# The defined values: 1 in = 25.4 mm, 1 lb = 0.45359237 kg, g = 9.80665 m/s², 1 gal = 231 in³.
INCH, POUND, G = 25.4, 0.45359237, 9.80665
PSI = POUND * G / INCH**2


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("7 1/4 in", d.SHORT, 184.15),
        ('7-1/4"', d.SHORT, 184.15),
        ("7¼″", d.SHORT, 184.15),
        ("3/8 inch", d.SHORT, 9.525),
        ("-1/2 in", d.SHORT, -12.7),
        ("24'-6\"", d.LENGTH, 7.4676),
        ("24’ 6”", d.LENGTH, 7.4676),
        ("24 ft 6 in", d.LENGTH, 7.4676),
        ("24'-6 1/2\"", d.LENGTH, 7.4803),
        ("24'", d.LENGTH, 7.3152),
        ("12,5 mm", d.SHORT, 12.5),
        ("12.5MM", d.SHORT, 12.5),
        (".5", d.SHORT, 0.5),
        ("1.2e3", d.SHORT, 1200),
        ("১৬১.৫", d.SHORT, 161.5),
        ("১২,৫ মিটার", d.LENGTH, 12.5),
        ("１６１ ㎜", d.SHORT, 161),
        ("−3", d.SHORT, -3),
        ("1,95,000", d.STRESS, 195_000),
        ("1,950,000 kg/cm²", d.STRESS, 19_500 * G),
        ("1.950.000,5 ksc", d.STRESS, 19_500.005 * G),
        ("195\u202f000", d.STRESS, 195_000),
        ("195'000", d.STRESS, 195_000),
        ("195 GPa", d.STRESS, 195_000),
        ("195 kN/mm2", d.STRESS, 195_000),
        ("32 mpa", d.STRENGTH, 32),
        ("32 N per sq. mm", d.STRENGTH, 32),
        ("270 ksi", d.STRESS, 270_000 * PSI),
        ("4000 psi", d.STRENGTH, 4000 * PSI),
        ("343 bar", d.PRESSURE, 34.3),
        ("1650 KN", d.FORCE, 1650),
        ("168 T", d.FORCE, 168 * G),
        ("168 ton", d.FORCE, 168 * G),
        ("33 kips", d.FORCE, 33 * POUND * G),
        ("14000 kg", d.FORCE, 14 * G),
        ("0.153 in^2", d.AREA, 0.153 * INCH**2),
        ("50000 mm2", d.RAM_AREA, 500),
        ("9°", d.ANGLE, math.pi / 20),
        ("0.001 per ft", d.WOBBLE, 1 / 304.8),
        ("0.002 1/m", d.WOBBLE, 0.002),
        ("90 F", d.TEMPERATURE, 290 / 9),
        ("-40 ℉", d.TEMPERATURE, -40),
        ("32 ºC", d.TEMPERATURE, 32),
        ("5 gal", d.WATER, 5 * 231 * 2.54**3 / 1000),
        ("94 lb", d.MASS, 94 * POUND),
        ("1.9 g/cc", d.DENSITY, 1900),
        ("1 kip-ft", d.MOMENT, POUND * G * 0.3048),
        ("2 years", d.MONTHS, 24),
        ("36 h", d.DAYS, 1.5),
    ],
)
def test_a_quantity_as_it_is_typed(text, dimension, expected):
    assert parse_quantity(text, dimension) == pytest.approx(expected, rel=1e-12)


def test_the_cell_wins_over_the_header_and_that_over_the_project():
    assert parse_quantity("2", d.SHORT, "us") == pytest.approx(50.8)
    assert parse_quantity("2", d.SHORT, "us", unit="cm") == pytest.approx(20)
    assert parse_quantity("2 mm", d.SHORT, "us", unit="cm") == 2
    assert parse_quantity("10", d.FORCE, "mks") == pytest.approx(98.0665)


def test_freezing_is_exactly_zero():
    assert parse_quantity("32 F", d.TEMPERATURE) == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12 kN", "a unit of force, not of length"),
        ("12 furlongs", "not a unit of length"),
        ("NaN", "not a number"),
        ("inf", "not a number"),
        ("", "not a number"),
        ("--3", "not a number"),
        ("1e999", "too large"),
        ("9**9**9", "not a unit"),
        ("71/4", "not a fraction"),
        ("161/163", "not a fraction"),
        ("1/0", "not a fraction"),
        ("160-163", "not one number"),
        ("12 5", "not one number"),
        ("24'-13\"", "not feet and inches"),
        ("1,2,3", "out of place"),
        ("1,650", "ambiguous"),
        ("=1+1", "formula"),
        ("1" * 81, "too long"),
    ],
)
def test_what_is_not_a_length_says_why(text, cause):
    with pytest.raises(UnreadableValue, match=cause):
        parse_quantity(text, d.SHORT)


def test_a_ton_is_refused_where_it_could_be_a_short_one():
    with pytest.raises(UnreadableValue, match="short ton"):
        parse_quantity("15 ton", d.FORCE, "us")
    assert parse_quantity("15 tonne", d.FORCE, "us") == pytest.approx(15 * G)


@pytest.mark.parametrize(
    ("mark", "with_comma", "with_point"),
    [(POINT, 1650, 1.65), (COMMA, 1.65, 1650), (UNSAID, None, 1.65), (DISPUTED, None, None)],
)
def test_three_digits_after_a_separator_need_the_decimal_mark(mark, with_comma, with_point):
    for text, expected in (("1,650", with_comma), ("1.650", with_point)):
        if expected is None:
            with pytest.raises(UnreadableValue, match="ambiguous"):
                parse_quantity(text, d.FORCE, mark=mark)
        else:
            assert parse_quantity(text, d.FORCE, mark=mark) == expected
    assert parse_quantity("0,002", d.WOBBLE, mark=mark) == 0.002


@pytest.mark.parametrize(
    ("mark", "texts"),
    [
        (POINT, ["12.5", "0.002", "1,650.5", "1,95,000", "-3.25 mm"]),
        (COMMA, ["12,5", "0,002", "1.650,5", "1.950.000", "1 650,5"]),
        (UNSAID, ["1,650", "1.650", "12", "12.", "see 3.1"]),
    ],
)
def test_which_numbers_prove_the_decimal_mark(mark, texts):
    assert [detect_decimal_mark(text) for text in texts] == [mark] * len(texts)


@pytest.mark.parametrize("name", d.BY_NAME)
def test_every_spelling_is_one_unit_and_converts_back(name):
    dimension = d.BY_NAME[name]
    for unit in dimension.units:
        assert {dimension.find(one) for one in (unit.label, *unit.spellings.split())} == {unit}
        base = to_base(12.5, unit.label, dimension)
        assert from_base(base, unit.label, dimension) == pytest.approx(12.5)
    assert all(dimension.find(dimension.unit(system)) for system in d.SYSTEMS)


PIECES = [*"0179.,-+/ '\"e*(%²৭¼\x00\ud800", "000", "ft", "in", "mm", "kN", "F", "e308", "nan"]


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=100),
    st.sampled_from(list(d.BY_NAME.values())),
    st.sampled_from([POINT, COMMA, UNSAID, DISPUTED]),
)
def test_any_text_is_a_finite_number_or_is_refused(text, dimension, mark):
    try:
        assert math.isfinite(parse_quantity(text, dimension, "us", mark=mark))
    except UnreadableValue as error:
        assert str(error)


def test_a_number_that_overflows_in_conversion_is_refused():
    with pytest.raises(UnreadableValue, match="too large"):
        parse_quantity("1e308 ft", d.SHORT)
