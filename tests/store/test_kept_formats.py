"""Each format's site.fieldkit was written in that format, and must never be written again.

Every later version must open them whole. They have every kind of record, from two laptops. The
second is the first, upgraded and worked on, and so on.
"""

import hashlib
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from fieldkit.changes.importing import import_file
from fieldkit.export import export
from fieldkit.export.record_code import check_code
from fieldkit.project.conflicts import find_conflicts
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS, STORED
from fieldkit.project.merging import merge
from fieldkit.store import formats, rows
from fieldkit.store.verify import verify
from tests.store.helpers import judged, live, one

HERE = Path(__file__).parent
TABLES_IN_FORMAT = {1: 33, 2: 40, 3: 45}


@pytest.fixture(scope="module", params=TABLES_IN_FORMAT)
def version(request):
    return request.param


@pytest.fixture(scope="module")
def kept(version):
    return HERE / f"format{version}" / "site.fieldkit"


@pytest.fixture
def old(kept, tmp_path):
    with Job.open(shutil.copyfile(kept, tmp_path / "site.fieldkit")) as job:
        yield job


@pytest.fixture(scope="module")
def tables(kept, version):
    """The rows of each table of records, read without the program."""
    with closing(sqlite3.connect(":memory:")) as db:
        db.deserialize(kept.read_bytes())
        assert db.execute("PRAGMA user_version").fetchone() == (version,)
        db.row_factory = lambda cursor, row: {
            column[0]: value
            for column, value in zip(cursor.description, row, strict=True)
            if value is not None
        }
        names = db.execute("SELECT name FROM sqlite_master WHERE sql LIKE '%replaces TEXT%'")
        return {
            table["name"]: db.execute(f"SELECT * FROM {table['name']}").fetchall()
            for table in names.fetchall()
        }


def test_it_has_every_kind_of_record_and_of_version(tables, version):
    assert len(tables) == TABLES_IN_FORMAT[version] and all(tables.values())
    actions = {row["action"] for table in tables.values() for row in table}
    assert actions == {"new", "correction", "revision", "void", "set aside"}


def test_every_value_of_every_version_is_read(old, tables):
    classes = {cls.kind.name: cls for cls in STORED}
    for table, stored in tables.items():
        versions = (
            each
            for head in old.store.unreplaced_versions(classes[table])
            for each in old.store.history(head)
        )
        read = {each.id: rows.to_row(each) for each in versions}
        for row in (each for each in stored if each.get("coil") != "Undone"):
            assert row.items() <= read[row["id"]].items(), table


def test_it_verifies_and_can_be_judged_exported_and_merged(old, job, tmp_path):
    assert verify(old.path) == []
    export(old, tmp_path / "site.xlsx")
    merge(job, [old.path])
    assert judged(job) == judged(old)


def test_its_renames_void_conflict_and_photo_hold(old):
    assert one(old, "pulls", member="Roof", tendon="Nord 1").reading == 163
    assert not live(old, "temperatures", member="Roof")
    (conflict,) = find_conflicts(old.store)
    assert {rival.reading for rival in conflict.rivals} == {157, 160}
    for photo in live(old, "attachments"):
        assert hashlib.sha256(old.store.file(photo.digest)).hexdigest() == photo.digest


def test_what_the_engineer_signed_still_stands(old):
    for approval in live(old, "approvals"):
        assert old.review(approval.member).approval, approval
    for decided in live(old, "dispositions"):
        review = old.review(decided.member)
        answers = [each.id for flag in review.flags for each in review.dispositions(flag)]
        assert decided.id in answers, decided


@pytest.mark.parametrize("kind", ["tendons", "strength", "pulls"])
def test_the_files_that_it_imported_are_still_known(old, kind):
    again = import_file(old, KINDS[kind], HERE / "format1" / f"{kind}.csv")
    assert (again.added, again.revised, again.skipped) == (0, 0, 2)


def test_the_record_codes_that_format_2_printed_still_verify(tmp_path):
    printed = (HERE / "format2" / "record-codes.txt").read_text(encoding="utf-8").split()
    copy = shutil.copyfile(HERE / "format2" / "site.fieldkit", tmp_path / "site.fieldkit")
    with Job.open(copy) as job:
        assert len(printed) == len(job.member_names())
        assert [code for code in printed if not check_code(job, code).stands] == []


def test_every_format_has_a_kept_file():
    assert len(formats.scripts()) == len(TABLES_IN_FORMAT)


def test_its_scripts_are_unchanged(kept, version):
    with closing(sqlite3.connect(":memory:")) as then, closing(sqlite3.connect(":memory:")) as made:
        then.deserialize(kept.read_bytes())
        for script in formats.scripts()[:version]:
            made.executescript(script.read_text(encoding="utf-8"))
        schema = "SELECT sql FROM sqlite_master WHERE tbl_name NOT GLOB '_sqlite*' ORDER BY name"
        assert made.execute(schema).fetchall() == then.execute(schema).fetchall()
