"""The demo, and through it the parts of the workbook that the samples do not reach."""

from collections import Counter
from datetime import date
from itertools import takewhile

import pytest

from fieldkit.changes.demo import create_demo
from fieldkit.project.kinds import KINDS
from fieldkit.project.status import status
from fieldkit.review.progress import chain_of, next_step
from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.units import dates
from tests.workbook.reading import (
    charted,
    exported,
    line_of,
    lines,
    onward,
    page,
    page_heights,
    text_of,
    width_of,
)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with create_demo(tmp_path_factory.mktemp("demo") / "demo.fieldkit") as job:
        yield job


@pytest.fixture(scope="module")
def book(demo):
    return exported(demo)


def test_it_has_passes_watches_and_fails(demo):
    pulled = (one for name in demo.member_names() for one in demo.review(name).file.stressings())
    assert Counter(one.governing.verdict for one in pulled) == {PASS: 52, WATCH: 3, FAIL: 3}


def test_it_has_a_member_at_each_step(demo):
    steps = {
        "G8": "cast",
        "G7": "await strength",
        "G6": "stress",
        "G4": "approve",
        "G3": "cut tails",
        "X2": "grout",
        "G2": "await cubes",
        "X1": "seal",
        "G1": "done",
        "Bed 2": "stress",
        "Bed 1": "done",
        "G9": "grout Stage 1",
        "K3": "await strength",
    }
    assert {
        name: next_step(demo.review(name), chain_of(demo.review(name))) for name in steps
    } == steps


def test_it_has_ten_years_of_history(demo):
    first, *_, last = demo.structure("Old River Bridge").inspections
    assert (dates.today() - date.fromisoformat(first.day)).days > 3652
    assert (dates.today() - date.fromisoformat(last.day)).days < 365


@pytest.mark.parametrize("day", [date(2028, 2, 29), date(2031, 8, 31), date(2040, 1, 1)])
def test_the_same_things_are_open_on_any_day(demo, tmp_path, monkeypatch, day):
    def what_is_open(job):
        return Counter((item.id, item.urgency, item.subject) for item in status(job))

    class Calendar(date):
        @classmethod
        def today(cls):
            return day

    usual = what_is_open(demo)
    monkeypatch.setattr(dates, "date", Calendar)
    assert dates.today() == day
    with create_demo(tmp_path / "later.fieldkit") as later:
        assert what_is_open(later) == usual


def test_every_kind_of_record_is_there_as_entered(book):
    shared = lines(book["Other records"]) + lines(book["Settings"])
    for title in (cls.kind.title for cls in KINDS.values()):
        assert book[title].max_row > 1 if title in book else [title] in shared
    assert line_of(shared, "R-101")[1:3] == [99.1, 196_500]
    assert book["Corrections"].max_row == 2


def test_no_sheet_prints_under_seven_points(book):
    for sheet in book:
        width = width_of(sheet) * 5.25
        inches = 11.69 if sheet.page_setup.orientation == "landscape" else 8.27
        assert 10 * (inches - 0.8) * 72 / width >= 7, sheet.title


def test_no_record_has_a_page_with_next_to_nothing_on_it(book):
    for sheet in book:
        if sheet.title.startswith(("Record", "Field card", "History")):
            assert min(map(sum, page_heights(sheet))) > 130, sheet.title


def test_the_engineers_tools_are_in_the_workbook(book):
    causes = text_of(lines(book["Likely causes"]))
    assert "G5 C2" in causes and "blocked duct" in causes
    assert "G2 C2" not in causes  # The engineer has given its cause.
    deviations = book["Deviations"]
    assert len(deviations._charts) == 4
    assert "Friction of strand in metal duct" in text_of(lines(deviations))
    girder = lines(book["Record G1"])
    assert line_of(girder, "Required force")[2] == 4 * 1650
    for tool in ("Fibre stress", "Bearing stress", "Elastic shortening", "Effective prestress"):
        assert tool in text_of(girder)
    assert "Maturity estimate (not a test)" in text_of(lines(book["Record G7"]))
    assert "Lift-off" in text_of(lines(book["Record G2"]))
    assert "Prestress lost to unreplaced broken steel" in text_of(lines(book["Record G3"]))


def test_a_beds_corrections_each_have_a_line(book):
    own = onward(book["Record Bed 1"], "Annex: the targets")
    # Half of the 2 mm that the bed shortens, for strands pulled singly.
    given = {"Dead-end seating": 3, "Live-end seating": 6, "Bed shortening": 1}
    assert {label: line_of(own, label)[2] for label in given} == given


def test_a_finished_members_strength_is_told_as_it_stood_at_transfer(book):
    girder, plank = (page(book[f"Record {name}"], "Strength") for name in ("G4", "P2"))
    (stressed,), (released,) = (
        [
            line[1]
            for line in takewhile(lambda line: line != ["Strength tests"], own)
            if line[0] == "✓ PASS"
        ]
        for own in (girder, plank)
    )
    assert stressed.startswith("On the day of stressing") and "35.0 MPa" in stressed
    assert released.startswith("On the day of release, P2") and "30.7 MPa" in released


def test_a_grouting_record_has_its_cubes_above_the_signatures(book):
    own = onward(book["Record X1"], "Grouting")
    signed = own[: own.index(["Contractor", "Inspector", "Engineer"])]
    assert "17.2, 18.3, 17.9" in text_of(signed)


def test_a_card_tells_ends_pulled_together_from_ends_pulled_in_turn(book):
    own = page(book["Field card"], "G6, drawing CB-120 rev B")
    ends = [line[1] for line in own if line[0] in ("C1", "C3", "C4")]
    assert ends == ["A", "A first", "B second", "A with B", "B with A"]


def test_a_beds_card_says_when_to_mark(book):
    # 15 kN on a 40 cm² ram is 3.75 MPa, and the dial reads in halves.
    own = page(book["Field card"], "Bed 2, drawing CB-131 rev A")
    assert "at the initial pull: 3.5 MPa" in text_of(own)


def test_a_cracks_trend_is_charted_against_its_threshold(book):
    series = dict(charted(book, book["History Old River Bridge"]._charts[0]))
    assert series["threshold"] == [0.3, 0.3]
    assert series["read"] == [0.08, 0.11, 0.13, 0.16, 0.17, 0.2, 0.22, 0.24]
    assert len(book["Inspections Old River Bridge"]._images) == 1


def test_a_precast_member_is_exported_with_its_bed(demo):
    names = exported(demo, member="P1").sheetnames
    assert [name for name in names if name.startswith("Record")] == ["Record Bed 1", "Record P1"]
