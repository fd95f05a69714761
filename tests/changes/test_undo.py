"""Taking back an import or a merge."""

import pytest

from fieldkit.changes.undo import undo_latest
from fieldkit.errors import FieldkitError
from fieldkit.pages import corrections
from fieldkit.pages.reports import report
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.store.verify import verify
from tests.review.work import approve, girder
from tests.store.helpers import SCHEDULE, contents, copy_of, correct, judged, live, monostrand, one
from tests.support import SAMPLE_ORDER, add, import_samples, import_text

BEFORE_PULLS = SAMPLE_ORDER[: SAMPLE_ORDER.index("pulls")]


def test_an_undo_only_adds_rows_and_the_same_file_can_come_in_again(job):
    before = judged(import_samples(job, BEFORE_PULLS))
    after, rows = judged(import_samples(job, ["pulls"])), contents(job.path)
    undo_latest(job, "Yesterday's sheet")
    assert judged(job) == before
    assert all(set(rows[table]) <= set(now) for table, now in contents(job.path).items())
    assert judged(import_samples(job, ["pulls"])) == after
    assert verify(job.path) == []


def test_what_an_import_revised_returns_and_what_was_there_stays(job):
    import_text(job, "tendons", SCHEDULE + monostrand("M", "T1") + monostrand("M", "T2"))
    revised = monostrand("M", "T1", 25) + monostrand("M", "T2") + monostrand("M", "T3")
    import_text(job, "tendons", SCHEDULE + revised)
    undo_latest(job, "A superseded drawing")
    lengths = {one.tendon: one.segments[0].length for one in live(job, "tendons")}
    assert lengths == {"T1": 20, "T2": 20}
    undo_latest(job, "The wrong job")
    assert job.member_names() == []
    with pytest.raises(FieldkitError, match="no import or merge left"):
        undo_latest(job, "Once more")


def test_a_fail_that_is_undone_is_listed_for_the_engineer(job):
    import_samples(job, [*BEFORE_PULLS, "pulls"])
    job.user = "Foreman"
    (told,) = undo_latest(job, "Retyping it").fails
    assert told.startswith("L2 S3")
    (fail,) = withdrawn_fails(job, "L2")
    assert (fail.tendon, fail.how_withdrawn, fail.by) == ("S3", "undone", "Foreman")
    before, after = next(corrections.all_corrections(job))
    *_, action, by, _, reason, change = corrections.version_row(job, before, after, job.rules.show)
    assert (action, by, reason, change) == ("undone", "Foreman", "Retyping it", told)


def test_a_preview_saves_nothing_and_a_reason_is_needed(samples):
    rows = contents(samples.path)
    assert "inspections.csv" in undo_latest(samples, "", dry_run=True).what
    with pytest.raises(FieldkitError, match="reason"):
        undo_latest(samples, " ")
    assert contents(samples.path) == rows


def test_an_import_that_later_work_rests_on_is_not_undone(job):
    import_text(job, "tendons", SCHEDULE + monostrand("M", "T1"))
    add(
        job,
        "strength",
        member="M",
        date="2026-03-09",
        strength="30",
        specimen="cylinder",
        curing="field",
    )
    with pytest.raises(FieldkitError, match="cannot be undone: .* has 1 "):
        undo_latest(job, "The wrong job")
    assert len(live(job, "tendons")) == 1


def test_the_other_laptop_keeps_its_records_when_a_merge_is_undone(job):
    before = judged(import_samples(job, BEFORE_PULLS))
    with copy_of(job, "crew") as crew:
        theirs = judged(import_samples(crew, ["pulls"]))
        merge(job, [crew.path])
        undo_latest(job, "Too early")
        assert judged(job) == before
        merge(crew, [job.path])
        assert judged(crew) == theirs
        merge(job, [crew.path])
        assert judged(job) == theirs


def test_an_undone_import_goes_from_other_laptops_unless_they_made_it_too(job):
    import_samples(job, BEFORE_PULLS)
    with copy_of(job, "importer") as importer:
        import_samples(importer, ["pulls"])
        with copy_of(import_samples(job, ["pulls"]), "follower") as follower:
            undo_latest(job, "Yesterday's sheet")
            for other in (importer, follower):
                merge(other, [job.path])
            assert report(importer, "pulls") and not report(follower, "pulls")


def test_a_merge_whose_records_were_corrected_since_is_not_undone(job):
    with copy_of(import_samples(job, BEFORE_PULLS), "crew") as crew:
        merge(job, [import_samples(crew, ["pulls"]).path])
    correct(job, one(job, "pulls", tendon="S3"), notes="Checked")
    with pytest.raises(FieldkitError, match="changed since"):
        undo_latest(job, "Too early")


def test_an_undo_names_the_approval_that_it_reopens(job):
    row = "G1,C1,2026-03-10,J,mark,120,112"
    import_text(girder(job), "pulls", f"member,tendon,date,jack,method,gauge,reading\n{row}\n")
    approve(job)
    assert "It reopens the approval of G1." in undo_latest(job, "", dry_run=True).summary(False)
