import pytest

from fieldkit.errors import InputError
from fieldkit.schema import fields as f
from fieldkit.schema.names import natural_order, same_name
from fieldkit.schema.parsing import ParseOptions, format_fields, parse
from fieldkit.schema.record import Fields, content, declare_fields, fingerprint
from fieldkit.units import dimensions as d


def dial(values, source):
    return d.gauge_dimension(values["unit"]) if "unit" in values else None


@declare_fields
class Point(Fields):
    gauge: float = f.number(required=True, find_dimension=dial)


@declare_fields
class Form(Fields):
    name: str = f.name(required=True)
    date: str = f.when()
    mixed: str = f.when()
    length: float = f.number(d.LENGTH, high=2000)
    efficiency: float = f.number(d.PERCENT, low=50, high=110, share=True, default=100.0)
    wobble: float = f.number(d.WOBBLE, sibling="wobble_angle")
    wobble_angle: float = f.number(d.WOBBLE_ANGLE)
    strands: int = f.count()
    stages: tuple = f.shares()
    ends: str = f.choice({"A then B": ("A>B",), "12.7 strand": ()})
    leaks: bool = f.flag()
    casts: tuple = f.names()
    unit: str = f.choice(d.GAUGE_UNITS)
    points: tuple = f.parts(Point, label="point")
    notes: str = f.remarks()


def read(options=None, before=None, **typed):
    return parse(Form, {"name": "G1", **typed}, options or ParseOptions(), before=before)


def faults(**typed):
    with pytest.raises(InputError) as refusal:
        read(**typed)
    return {fault.field: fault.cause for fault in refusal.value.faults}


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("name", "  River\xa0 Bridge\u200e ", "River Bridge"),
        ("name", 7, "7"),
        ("efficiency", "0.98", 98),
        ("efficiency", "98 %", 98),
        ("efficiency", "", 100),
        ("strands", "১২", 12),
        ("stages", "30%, 60%", (30, 60, 100)),
        ("ends", "a THEN b", "A then B"),
        ("ends", "১২,৭ Strand", "12.7 strand"),
        ("leaks", "Y", True),
        ("leaks", "না", False),
        ("casts", "P1, P2;P3", ("P1", "P2", "P3")),
        ("notes", "Jose\u0301\r\nleft", "José\nleft"),
        ("notes", "=1+1 [/x] '\" \x1b[31m", "=1+1 [/x] '\" \x1b[31m"),
    ],
)
def test_a_field_as_it_is_typed(name, text, value):
    assert getattr(read(**{name: text}), name) == value


def test_every_fault_is_told_at_once_by_field():
    found = faults(name=" ", length="-3", strands="1.5", leaks="maybe", stages="60, 30")
    assert found == {
        "name": "is needed",
        "length": '"-3" cannot be negative',
        "strands": '"1.5" is not a whole number',
        "stages": "give rising percentages, such as 50, 100",
        "leaks": '"maybe" is not one of: yes, no',
    }


def test_a_range_is_told_in_the_projects_units():
    assert "at most 6561.7 ft" in faults(options=ParseOptions("us"), length="24000")["length"]


def test_a_spreadsheets_own_number_ignores_the_decimal_mark():
    assert read(ParseOptions(mark=","), length=1.655).length == 1.655


def test_a_unit_can_send_a_value_to_the_sibling_field():
    made = read(wobble="0.005 rad/m")
    assert (made.wobble, made.wobble_angle) == (None, 0.005)
    assert "give one" in faults(wobble="0.005 rad/m", wobble_angle="0.007")["wobble"]


def test_a_time_alone_is_on_the_records_day():
    assert read(date="13 Mar 2026 10:30", mixed="9:50").mixed == "2026-03-13 09:50"
    assert "not a date" in faults(mixed="9:50")["mixed"]


def test_a_part_takes_its_unit_from_its_record_and_its_faults_name_their_place():
    made = read(unit="bar", points=[{"gauge": "100"}, {"gauge": ""}, {"gauge": "20 MPa"}])
    assert [point.gauge for point in made.points] == pytest.approx([100, 200])
    assert list(faults(unit="bar", points=[{"gauge": "1"}, {"gauge": "x"}])) == ["points.1.gauge"]


def test_limits_on_text_names_and_parts():
    assert read(name="n" * 100, notes="t" * 10_000, points=[{"gauge": "1"}] * 500)
    found = faults(name="n" * 101, notes="t" * 10_001, points=[{"gauge": "1"}] * 501)
    assert "100" in found["name"] and "10,000" in found["notes"] and "500" in found["points"]


@pytest.mark.parametrize(
    "options", [ParseOptions("si"), ParseOptions("us"), ParseOptions("mks", mark=",")]
)
def test_a_record_shown_in_a_form_and_saved_again_is_unchanged(options):
    before = read(length="1.655", date="2026-03-13 10:30", stages="33.5", leaks="no", casts="P1,P2")
    assert read(options, before, **format_fields(before, options)).values() == before.values()
    assert read(options, **format_fields(before, options)).length == pytest.approx(1.655, rel=1e-6)


def test_names_ignore_case_spacing_script_of_digits_and_kind_of_dash():
    assert same_name(" g–১  East", "G-1 EAST")
    assert not same_name("007", "7")
    assert sorted(["S10", "s2", "S৩"], key=natural_order) == ["s2", "S৩", "S10"]


def test_the_same_values_in_other_units_say_the_same():
    assert content(read(length="24'-6\"", efficiency="100")) == content(read(length="7467.6 mm"))


def test_the_form_that_ids_come_from_never_changes():
    """Released files hold ids made so, and a second import relies on them."""
    said = sorted(content(read(name="Ｇ১", length="12", strands="3", leaks="no")).items())
    assert said == [("leaks", False), ("length", "12"), ("name", "g1"), ("strands", 3)]
    # The start of sha256 of the text ('a', 0).
    assert fingerprint("a", 0) == "12f8b5a58a40c9e0da657fba1ad853e2"
