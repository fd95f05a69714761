from datetime import date

from fieldkit.maintenance.history import structure_facts, timeline
from fieldkit.pages.structure import construction_entries
from tests.maintenance.upkeep import act, crack, evaluate, inspect, repair, structure
from tests.review import work
from tests.support import add


def story(job, construction=()):
    return [tuple(row[1:]) for row in timeline(job.structure("Bridge"), construction).rows]


def test_the_history_begins_with_the_construction(job):
    work.member(job, structure="Bridge")
    work.pull(work.girder(job), reading=work.SHORT)
    work.dispose(job)
    work.approve(job)
    work.grout(job, water="99")
    structure(job, completed="2026-05-01", inspected="2026-05-05")
    told = [what for what, *_ in story(job, construction_entries(job.review("G1")))]
    assert told == [
        "cast",
        "stressing flag",
        "disposition",
        "approved",
        "grouting flag",
        "completed",
        "initial inspection",
    ]


def test_a_stranger_can_follow_a_defect(job):
    structure(job)
    add(
        job, "incidents", incident="impact", date="2021-01-09", structures="Bridge", notes="A lorry"
    )
    crack(
        job,
        "extraordinary",
        "2021-01-10",
        "0.4",
        hazard="yes",
        mechanism="excessive loading",
        by="Inspector",
    )
    evaluate(job, "2021-01-10", "none")
    evaluate(job, "2021-01-10", "remedial", date="2021-01-12")
    repair(job, planned="2021-04-05", plan_accepted="Engineer", test_results="Full depth")
    act(job, "functional improvement", "Paint")
    rows = story(job)
    assert [(what, flag and flag.word) for what, flag, _ in rows[2:]] == [
        ("impact", None),
        ("extraordinary inspection", "fail"),
        ("evaluation", None),
        ("evaluation", None),
        ("repair begun", "fail"),
        ("repair planned", None),
        ("repair finished", None),
        ("functional improvement proposed", None),
    ]
    text = " ".join(text for *_, text in rows)
    for fact in (
        "A lorry",
        "0.4 mm",
        "HAZARD",
        "excessive loading",
        "(Inspector)",
        "Epoxy",
        "Full depth",
    ):
        assert fact in text


def test_what_is_noted_without_a_defect_is_kept(job):
    inspect(
        structure(job),
        "regular",
        "2021-01-10",
        location="Span 2",
        tapping="sound",
        tests="Core 45 MPa",
    )
    assert all(fact in story(job)[-1][2] for fact in ("No defect", "Span 2", "sound", "45 MPa"))


def test_a_series_is_told_by_its_first_and_last_readings(job):
    add(structure(job), "series", structure="Bridge", series="sag", unit="mm")
    for month in (1, 2, 3):
        add(
            job,
            "monitoring",
            structure="Bridge",
            series="sag",
            date=f"2021-0{month}-01",
            value=str(month * 4),
        )
    assert [text for *_, text in story(job)[2:]] == [
        "sag: 4 mm, reading 1 of 3.",
        "sag: 12 mm, reading 3 of 3.",
    ]


def test_a_restriction_shows_on_the_structure_while_in_force(job):
    act(
        structure(job),
        "usage restriction",
        plan="10 t limit",
        started="2021-01-01",
        finished="2022-01-01",
    )
    days = (date(2020, 12, 31), date(2021, 1, 1), date(2022, 1, 1))
    shown = [
        [note.text for note in structure_facts(job.structure("Bridge", day))[:-1]] for day in days
    ]
    assert shown == [[], ["Restriction in force since 2021-01-01: 10 t limit"], []]
