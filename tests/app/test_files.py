"""Importing, exporting, merging, backing up and restoring, from the app."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from fieldkit.changes.change import Change
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.store.backups import list_backups
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from tests.app.conftest import SLAB
from tests.app.driving import using
from tests.support import add

PULL = {"member": "L1", "date": "today", "jack": "M1", "method": "mark", "gauge": "35"}


def tendons(job):
    job.reload_if_changed()
    return {one.tendon: one for one in job.store.load(Tendon)}


async def test_an_unknown_column_is_matched_once_and_remembered(job, tmp_path):
    (tmp_path / "one.csv").write_text(SLAB.replace("jacking force", "Zug"), encoding="utf-8")
    (tmp_path / "two.csv").write_text(
        SLAB.replace("jacking force", "Zug").replace(",S", ",T"), encoding="utf-8"
    )
    async with using(job) as user:
        await user.open_item("import")
        screen = await user.keys("one.csv\n")
        assert "3 faults, so nothing can be imported" in screen and '"Zug"' in screen
        assert "3 added" in await user.keys("jacking f<f10>")
        assert tendons(job) == {}
        await user.keys("<f10>")
        assert "PASS" not in user.line_with("Tendons: 3 added")  # Going in is no verdict.

        await user.find("import tendons")
        assert "3 added" in await user.keys("two.csv\n")
        await user.keys("\n")
    assert [one.jacking_force for one in tendons(job).values()] == [140] * 6


async def test_a_sheet_is_picked_and_a_missing_column_typed_once(job, tmp_path):
    book = openpyxl.Workbook()
    rows = [line.split(",")[1:] for line in SLAB.splitlines()]
    for sheet, own in ((book.active, rows), (book.create_sheet("Level 2"), rows[:2])):
        for row in own:
            sheet.append(row)
    book.save(tmp_path / "slabs.xlsx")
    async with using(job) as user:
        await user.open_item("import")
        assert "this column is missing" in await user.keys("slabs.xlsx\n")
        assert "1 added" in await user.keys("Level\nL2\n")
        await user.keys("<f10>")
    assert [one.describe() for one in tendons(job).values()] == ["L2 S1"]


async def test_a_template_is_written_and_a_missing_file_is_named(job, tmp_path):
    async with using(job) as user:
        await user.open_item("import")
        assert "there is no such file" in await user.keys("nothing.csv\n")
        assert "nothing.csv" in user.line_with("File*")
        assert "Fill it in" in await user.keys("<f2>\n")
    assert (tmp_path / "tendons.xlsx").exists()


async def test_export_takes_a_selection_and_asks_before_replacing_another_file(slab, tmp_path):
    (tmp_path / "job1-review.xlsx").write_bytes(b"signed")
    async with using(slab) as user:
        assert "is there already" in await user.keys("<f9>\n\n")
        assert (tmp_path / "job1-review.xlsx").read_bytes() == b"signed"
        assert "Exported member L1" in await user.keys(
            "<up><up>full\nl1<up>L1<tab><tab><tab><tab><tab>us<f10>"
        )
    headings = list(openpyxl.load_workbook(tmp_path / "l1.xlsx")["Schedule"].values)
    assert any("Length (ft)" in row for row in headings)


async def test_esc_asks_before_it_throws_an_exports_filters_away(slab):
    async with using(slab) as user:
        assert "Throw away" not in await user.keys("<f9><escape>")
        assert "Throw away what you typed?" in await user.keys("<f9>rec\nL1<escape>")


async def test_a_members_record_is_printed_and_its_code_checked(slab, tmp_path):
    async with using(slab) as user:
        assert "job1-L1-record.pdf" in await user.keys("<f9>rec\nL1\n")
        assert "Exported member L1" in await user.keys("\n")
        text = PdfReader(tmp_path / "job1-L1-record.pdf").pages[0].extract_text()
        code = re.search(r"Record code: (\S+)", text)[1]
        await user.find("verify a printed")
        assert "still stands" in await user.keys(f"{code}\n")
        assert "does not know" in await user.keys("<escape>9\n")


async def test_the_day_and_a_bengali_card_are_written_from_the_app(slab, tmp_path):
    async with using(slab) as user:
        assert "language" not in (await user.keys("<f9>day\n")).lower()
        assert "Exported" in await user.keys("\n")
        assert "Exported" in await user.keys("<f9>card\nL1\n<down>b<f10>")
    (day,) = tmp_path.glob("job1-day-2*.pdf")
    assert "Daily report" in PdfReader(day).pages[0].extract_text()
    assert "L1-এর" in PdfReader(tmp_path / "job1-L1-card.pdf").pages[0].extract_text()


async def test_a_workbook_open_in_excel_gets_a_message_and_the_form_stays(slab, monkeypatch):
    def locked(source, target):
        raise PermissionError(13, "Permission denied")

    async with using(slab) as user:
        monkeypatch.setattr(Path, "replace", locked)
        screen = await user.keys("<f9>\nmine.xlsx\n")
        assert "open in Excel" in screen and "File* mine.xlsx" in screen


def corrected(path, reading, why):
    with Job.open(path) as job:
        change, (old,) = Change(job), job.store.load(Reading)
        change.correct(old, old.changed(reading=reading), why)
        change.save()


async def test_a_merge_is_previewed_and_its_conflict_settled(slab, tmp_path):
    add(slab, "pulls", tendon="S1", reading="100", **PULL)
    other = shutil.copyfile(slab.path, tmp_path / "stick.fieldkit")
    corrected(slab.path, 134.0, "From the field book")
    corrected(other, 110.0, "From memory")
    async with using(slab) as user:
        await user.find("merge")
        assert "Would add" in await user.keys("stick.fieldkit\n")
        assert "1 conflict" in await user.keys("<f10>")
        screen = await user.open_item("rival versions from")
        assert "reading 134 mm" in screen and "reading 110 mm" in screen
        assert "Settled" in await user.keys("reading 134\nThe book was written at the jack\n")
    slab.reload_if_changed()
    assert [(one.reading, one.disputed) for one in slab.store.load(Reading)] == [(134, False)]


async def test_rival_notes_are_shown_as_they_were_typed(slab, tmp_path):
    add(slab, "pulls", tendon="S1", reading="134", **PULL)
    other = shutil.copyfile(slab.path, tmp_path / "stick.fieldkit")
    for path, notes in ((slab.path, "wet; slip: 2 → 3"), (other, "dry; no slip")):
        with Job.open(path) as job:
            (old,), change = job.store.load(Reading), Change(job)
            change.correct(old, old.changed(notes=notes), "From the field book")
            change.save()
    merge(slab, [other])
    async with using(slab) as user:
        await user.open_item("rival versions from")
        said = {row.row.cells[-1] for row in user.app.screen.rows.matching}
    assert said == {"notes wet; slip: 2 → 3", "notes dry; no slip"}


async def test_a_damaged_project_is_restored_from_the_backup_made_on_closing(slab):
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n134\n")
    assert len(list_backups(slab.path)) == 1
    slab.close()
    slab.path.write_bytes(b"\0" * 4096 + slab.path.read_bytes()[4096:])
    async with using(slab) as user:
        assert "newest sound backup" in user.text
        assert "The damaged file is kept" in await user.keys("<f10>")
        assert len(user.app.job.store.load(Reading)) == 1


async def test_only_looking_makes_no_backup(slab):
    async with using(slab) as user:
        await user.keys("<f6>\n")
    assert list_backups(slab.path) == []


async def test_a_backup_is_made_on_request_and_verify_names_an_outside_edit(slab, tmp_path):
    async with using(slab) as user:
        await user.find("back up")
        assert "never overwritten" in await user.keys("job1.fieldkit\n")
        assert "Backed up" in await user.keys("stick.fieldkit\n")
        assert "is sound" in await user.find("verify")
        with closing(sqlite3.connect(slab.path)) as db, db:
            db.execute("DROP TRIGGER jacks_no_update")
            db.execute("UPDATE jacks SET ram_area_cm2 = 41")
        await user.keys("<escape>")
        assert "M1" in await user.find("verify") and "was changed" in user.text
    with Job.open(tmp_path / "stick.fieldkit") as copy:
        assert len(tendons(copy)) == 3


async def test_a_second_copy_of_the_app_is_told_so(slab):
    async with using(slab), using(slab) as second:
        assert "open in another fieldkit window" in second.text


@pytest.mark.parametrize(
    ("name", "cause"), [("notes.txt", "not a fieldkit project"), ("gone", "no such file")]
)
async def test_opening_what_is_not_a_project_says_so(tmp_path, name, cause):
    (tmp_path / "notes.txt").write_text("hello", encoding="utf-8")
    async with using() as user:
        assert cause in await user.keys(f"<f3>{name}\n")
        assert user.line_with("File*").startswith(f"File* {name}")


async def test_a_save_that_cannot_reach_the_disk_keeps_the_form(slab, tmp_path):
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n134")
        user.app.job.store.db.execute("PRAGMA query_only = ON")
        assert "read-only" in await user.keys("\n")
        assert user.line_with("Elongation (mm)").endswith("134")
        user.app.job.store.db.execute("PRAGMA query_only = OFF")
        assert "Saved S1" in await user.keys("\n")


async def test_a_file_is_chosen_in_the_picker(job, tmp_path):
    (tmp_path / "a [b] folder").mkdir()
    (tmp_path / "a [b] folder" / "[i]slab.csv").write_text(SLAB, encoding="utf-8")
    async with using(job) as user:
        await user.open_item("import")
        await user.keys("<f3>")
        for shown in ("a [b] folder", "[i]slab.csv"):
            await user.wait_for(shown)
            await user.pilot.press("down", "enter")
        await user.pilot.press("enter")
        assert "3 added" in await user.keys("\n")


async def test_esc_stops_an_export_and_leaves_no_file(demo, tmp_path):
    async with using(demo) as user:
        assert "Exporting was stopped" in await user.keys("<f9>\n\n<escape>")
    assert not list(tmp_path.glob("*.xlsx*"))


async def test_closing_backs_up_behind_progress_and_says_if_that_failed(slab):
    Path(f"{slab.path}.backups").write_text("in the way", encoding="utf-8")
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n134\n<escape>")
        assert "The automatic backup failed" in await user.find("close the")
        assert "New project" in user.text


async def test_a_project_that_does_not_verify_is_restored_from_the_app(slab):
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n134\n")
    with closing(sqlite3.connect(slab.path)) as db, db:
        db.execute("DROP TRIGGER jacks_no_update")
        db.execute("UPDATE jacks SET ram_area_cm2 = 41")
    slab.close()
    async with using(slab) as user:
        await user.find("verify")
        assert "newest sound backup" in await user.keys("<f2>")
        assert "Restored" in await user.keys("<f10>")
        assert "is sound" in await user.find("verify")
