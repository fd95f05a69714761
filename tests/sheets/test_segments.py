"""Numbered rows that continue one record."""

import pytest

from tests.sheets.reading import read

HEADER = "member,tendon,segment,length,notes,type,size,strands,jacking force,anchor set,ends"
REST = "bonded,12.7 strand,12,1650,6,both"


@pytest.fixture
def tendons(tmp_path):
    def reading(*rows, header=HEADER, **choices):
        (tmp_path / "t.csv").write_text("\n".join((header, *rows)), encoding="utf-8")
        return read("tendons", tmp_path / "t.csv", **choices)

    return reading


def lengths(found):
    return [[segment.length for segment in segments] for segments in found.column("segments")]


def test_later_rows_need_no_names_and_may_come_in_any_order(tendons):
    found = tendons(
        f"G1,C1,1,12,,{REST}", ",,2,6", f"G1,C2,,30,,{REST}", "g1,c1,4,1", "G1,C1,3.0,22"
    )
    assert lengths(found) == [[12, 6, 22, 1], [30]]


def test_a_segment_is_not_taken_for_a_total(tendons):
    found = tendons(
        f"Total Tower,Sum,1,12,kink,{REST}",
        "Total Tower,Sum,2,6,mean drape",
        "Total Tower,Total length,,18",
    )
    assert lengths(found) == [[12, 6]]
    assert found.column("notes") == ["kink; mean drape"]


def test_a_supplied_value_fills_only_what_the_tendon_lacks(tendons):
    rows = (f"C1,1,12,,{REST}", "C1,2,6")
    found = tendons(*rows, header=HEADER[7:], fixed={"member": "G1", "ends": "A", "angle": "0.1"})
    assert (found.column("member"), found.column("ends")) == (["G1"], ["both"])
    assert [segment.angle for segment in found.records[0].segments] == [0.1, 0.1]


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        (f"G1,C1,1,6,,{REST}", 'row 3, column "segment": repeats the tendon of row 2'),
        (f"G1,C1,,6,,{REST}", "repeats the tendon of row"),
        ("G1,C1,3,6", 'row 3, column "segment": should be 2'),
        ("G1,C9,2,6", 'row 3, column "segment": should be 1'),
        ("G1,C1,2", 'row 3, column "segment": has no values'),
        ("G1,C1,2,-6", 'row 3, column "length": "-6" cannot be negative'),
        ("G1,C1,2,6,,unbonded", 'row 3, column "type": differs from row 2'),
        (f"G1,,,6,,{REST}", 'row 3, column "tendon": is needed'),
    ],
)
def test_a_row_that_does_not_continue_its_tendon(tendons, second, fault):
    (found,) = tendons(f"G1,C1,1,12,,{REST}", second).faults
    assert fault in found


def test_the_limit_on_segments(tendons):
    rows = [f"G1,C1,1,1,,{REST}", *(f"G1,C1,{number},1" for number in range(2, 502))]
    assert lengths(tendons(*rows[:-1])) == [[1] * 500]
    assert "limit of 500 segments" in tendons(*rows).faults[0]
