"""The review workbook goes out, is filled in, and comes back. The tendons are those of `work`."""

import shutil
import subprocess

import openpyxl
import pytest

from fieldkit.changes.importing import import_file
from fieldkit.changes.reply import import_reply
from fieldkit.changes.undo import undo_latest
from fieldkit.errors import FileError
from fieldkit.export import export
from fieldkit.project.kinds import KINDS
from fieldkit.project.merging import merge
from fieldkit.units.dates import today
from tests.app.driving import using
from tests.review import failed_jobs, test_stages, work
from tests.review.work import SHORT, flags, pull, stored
from tests.store.helpers import copy_of
from tests.support import add, import_text

BOTH = {"G1": "approve", "G1 C1": "accept"}


@pytest.fixture
def failed(job):
    work.girder(job, "C1", "C2")
    pull(job, reading=SHORT, notes="Stiff to pull", by="Crew 1")
    pull(job, "C2")
    return job


def send(job, name="review.xlsx"):
    path = job.path.with_name(name)
    export(job, path, review=True)
    return path


def rows_of(path):
    sheet = openpyxl.load_workbook(path)["For the engineer"]
    headings = [cell.value for cell in sheet[1]]
    return sheet, [dict(zip(headings, row, strict=True)) for row in sheet.iter_rows(min_row=2)]


def fill_in(path, decisions, **cells):
    """Answer the rows of each subject that take that decision."""
    sheet, rows = rows_of(path)
    for row in rows:
        decision = decisions.get(row["Subject"].value, decisions.get("*"))
        if decision and decision in (row["Choose"].value or ""):
            answer = {"Decision": decision, "Cause": "friction", "Reason": "Seen", "By": "RE"}
            for heading, text in (answer | cells).items():
                row[heading].value = text
    sheet.parent.save(path)
    return path


def refusals(result):
    return {one.row.subject: one.refusal for one in result.outcomes if one.refusal}


def test_a_row_has_what_is_needed_to_decide(failed):
    work.correct(failed, work.pull(failed, "C2", "80", date="2026-03-12", pull="2"), reading="111")
    sheet, rows = rows_of(send(failed))
    evidence = {row["Subject"].value: row["Evidence"].value for row in reversed(rows)}
    for told in ("120 kN", "100.0 mm read, 111.6 mm expected", "Likely: ", "Crew 1", "Stiff to"):
        assert told in evidence["G1 C1"]
    for told in ("C1 −10.4%", "34.0 MPa", "C2 failed before its pull reading was corrected"):
        assert told in evidence["G1"]
    assert "accept,restress,replace,approve" in sheet.data_validations.dataValidation[0].formula1


def test_flags_are_answered_before_approvals_and_a_blank_date_is_today(failed):
    path = fill_in(send(failed), BOTH)
    sheet, _ = rows_of(path)
    sheet.move_range("A2:N2", rows=5)  # The flag now comes after the approval.
    sheet.row_dimensions[7].hidden = True
    sheet.parent.save(path)
    assert import_reply(failed, path).added == 2
    approval = failed.review("G1").approval
    assert (approval.by, approval.date, approval.notes) == ("RE", str(today()), "Seen")


def test_the_same_reply_adds_nothing_here_or_from_another_laptop(failed, monkeypatch):
    path = fill_in(send(failed), BOTH)
    with copy_of(failed, "other") as other:
        import_reply(other, path)
    import_reply(failed, path)
    again = import_reply(failed, path)
    assert (again.added, again.skipped, again.notes) == (0, 2, [])
    assert merge(failed, [other.path]).added == {}


def test_an_undone_reply_can_come_in_again(failed):
    path = fill_in(send(failed), BOTH)
    import_reply(failed, path)
    undo_latest(failed, "The wrong file")
    assert not failed.review("G1").approval
    assert import_reply(failed, path).added == 2
    assert failed.review("G1").approval


def test_a_milder_second_thought_must_be_given_in_the_app(failed):
    path = fill_in(send(failed), {"G1 C1": "restress"})
    import_reply(failed, path)
    assert list(refusals(import_reply(failed, fill_in(path, BOTH)))) == ["G1"]
    assert flags(failed) == [("stressing", "C1", "fail", "restress due")]
    work.dispose(failed, date="today")
    assert flags(failed) == [("stressing", "C1", "fail", "accept")]


@pytest.mark.parametrize("decisions", [("replace", "accept"), ("accept", "replace")])
def test_of_two_people_who_answer_copies_of_one_workbook_the_stricter_stands(failed, decisions):
    path = send(failed)
    for decision, name in zip(decisions, ("Chief", "Junior"), strict=True):
        result = import_reply(failed, fill_in(path, {"G1 C1": decision}, By=name))
    assert "The stricter stands" in result.notes[0]
    assert flags(failed) == [("stressing", "C1", "fail", "replace due")]


@pytest.mark.parametrize(
    "since",
    [
        lambda job: pull(job, reading=SHORT, date="2026-03-12", pull="2", top_up="no"),
        lambda job: work.event(job, "broken", wires="1"),
        lambda job: work.dispose(job, decision="restress"),
        lambda job: work.dispose(job),
        lambda job: work.correct(job, job.review("G1").file.tendon("C1"), wobble="0.001"),
    ],
)
def test_neither_row_is_saved_once_its_records_have_changed(failed, since):
    path = fill_in(send(failed), BOTH)
    since(failed)
    assert set(refusals(import_reply(failed, path))) == set(BOTH)
    assert stored(failed, "approvals") == []


def test_a_change_to_one_tendon_or_a_rename_leaves_the_other_rows_good(failed):
    path = fill_in(send(failed), BOTH)
    pull(failed, "C2", date="2026-03-12", pull="2", top_up="no")
    work.correct(failed, stored(failed, "members")[0], member="Girder 1")
    assert list(refusals(import_reply(failed, path))) == ["G1"]
    assert flags(failed, "Girder 1") == [("stressing", "C1", "fail", "accept")]


@pytest.mark.parametrize(
    ("decisions", "cells", "told"),
    [
        ({"G1": "approve"}, {}, "flags to settle first"),
        ({"G1 C1": "accept"}, {"By": None}, "by: is needed"),
        ({"G1 C1": "accept"}, {"Decision": "approve"}, "is not one of: accept"),
        ({"G1 C1": "accept"}, {"Decision": None}, "no Decision"),
        ({"G1 C1": "accept"}, {"Subject": "G1 C2"}, "another subject's"),
        ({"G1 C1": "accept"}, {"Row code": None}, "no row code"),
        ({"G1 C1": "accept"}, {"Date": "03/04/2026"}, "ambiguous"),
    ],
)
def test_a_row_that_cannot_be_saved_is_named(failed, decisions, cells, told):
    result = import_reply(failed, fill_in(send(failed), decisions, **cells))
    (note,) = result.notes
    assert note.startswith("Warning: row") and told in note
    assert result.added == 0


@pytest.mark.parametrize("kind", failed_jobs.CASES)
def test_every_kinds_flag_can_be_answered_from_the_desk(job, kind):
    failed_jobs.fill(job, failed_jobs.CASES[kind].rows)
    assert import_reply(job, fill_in(send(job), {"*": "accept"})).notes == []
    assert {state for *_, state in flags(job)} == {"accept"}


def test_each_group_is_approved_by_its_own_row(job):
    test_stages.both_stressed(job)
    import_reply(job, fill_in(send(job), {"G1 Stage 2": "approve"}))
    assert job.review("G1").approval.group == "Stage 2"


def test_one_answer_to_a_shared_plan_flag_frees_every_members_approval(job):
    import_text(
        work.girder(job, jacking_force="142"), "members", "member,like,cast\nG2,G1,2026-03-01"
    )
    work.break_specimens(job, "33", "35", member="G2")
    for member in ("G1", "G2"):
        pull(job, reading="133", gauge="142", member=member)
    result = import_reply(
        job, fill_in(send(job), {"G1": "approve", "G2": "approve", "*": "accept"})
    )
    assert result.notes == []
    assert job.review("G2").approval


def test_an_evaluation_does_not_cover_a_later_finding(job):
    add(job, "structures", structure="Br", category="A")
    found = {"structure": "Br", "date": "2026-02-02", "inspection": "routine", "finding": "crack"}
    add(job, "inspections", location="web", **found)
    path = fill_in(send(job), {"Br": "no further action"})
    assert "web" in next(row for row in rows_of(path)[1] if row["Choose"].value)["Evidence"].value
    add(job, "inspections", location="soffit", **found)
    assert list(refusals(import_reply(job, path))) == ["Br"]


def test_the_workbook_is_not_taken_as_a_file_of_dispositions(failed):
    with pytest.raises(FileError, match='import it as the kind "reply"'):
        import_file(failed, KINDS["dispositions"], send(failed))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_reply_saved_by_libreoffice_is_read(failed, tmp_path):
    path = fill_in(send(failed), BOTH, Date=today())
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "ods", "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True)
    assert import_reply(failed, path.with_suffix(".ods")).added == 2


async def test_the_app_shows_what_will_be_saved_and_what_is_out_of_date(failed):
    path = fill_in(send(failed), BOTH)
    pull(failed, "C2", date="2026-03-12", pull="2", top_up="no")
    async with using(failed) as user:
        preview = await user.keys(f"<f10>import a file\n{path}\n")
        assert "G1 approve its records have changed" in preview
        assert "G1 C1 accept RE friction. Seen" in preview
        assert "1 added, 0 already there, 1 not saved" in await user.keys("<f10>")
