import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from fieldkit.errors import FileError
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS, STORED
from fieldkit.project.merging import merge
from fieldkit.store import backups, formats, rows
from fieldkit.store.verify import verify
from fieldkit.version import __version__
from tests.store.helpers import contents, judged

SQL_TYPES = {"number": "REAL", "count": "INTEGER", "flag": "INTEGER"}

ADD_A_COLUMN = "ALTER TABLE pulls ADD COLUMN weather TEXT;\n"


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Makes this a later version of the program, with these further format scripts."""

    def later(*texts):
        scripts = formats.scripts()
        for text in texts:
            scripts.append(tmp_path / f"{len(scripts) + 1:03}.sql")
            scripts[-1].write_text(text, encoding="utf-8")
        monkeypatch.setattr(formats, "scripts", lambda: scripts)

    return later


def format_of(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def test_the_scripts_make_exactly_the_declared_fields(job):
    tables = formats.read_layout(job.store.db).record_tables
    assert set(tables) == {cls.kind.name for cls in STORED}
    for cls in STORED:
        made = dict(job.store.query("SELECT name, type FROM pragma_table_info(?)", [cls.kind.name]))
        declared = [
            (rows.column_name(spec), SQL_TYPES.get(spec.type, "TEXT"))
            for spec in cls.fields.values()
        ]
        declared += [(name, "TEXT") for name in (*rows.VERSION_COLUMNS, "scope")]
        assert sorted(made.items()) == sorted(declared), cls.kind.name


def test_the_file_is_one_strict_durable_database(request, unflushed, monkeypatch):
    monkeypatch.setattr("fieldkit.store.database.FLUSHING", unflushed)
    samples = request.getfixturevalue("samples")
    asked = ("journal_mode", "synchronous")
    assert [samples.store.query(f"PRAGMA {name}")[0][0] for name in asked] == ["delete", 3]
    strict = {
        name for (name,) in samples.store.query("SELECT name FROM pragma_table_list WHERE strict")
    }
    assert strict == {"arrivals", *contents(samples.path)}
    assert list(samples.path.parent.iterdir()) == [samples.path]


def test_an_older_file_is_backed_up_then_upgraded_once(samples, release):
    before, results, was = contents(samples.path), judged(samples), format_of(samples.path)
    release(ADD_A_COLUMN, "CREATE INDEX by_weather ON pulls (weather)")
    assert verify(samples.path) == []
    assert format_of(samples.path) == was
    for _ in range(2):
        with Job.open(samples.path) as upgraded:
            assert judged(upgraded) == results
            assert upgraded.store.query("PRAGMA index_info(by_weather)")
    (backup,) = backups.list_backups(samples.path)
    assert backup.name.endswith("before-upgrade.fieldkit")
    assert (format_of(backup), contents(backup)) == (was, before)
    assert format_of(samples.path) == was + 2
    assert verify(samples.path) == []


def test_a_failed_upgrade_takes_no_step(samples, release):
    before = samples.path.read_bytes()
    release(ADD_A_COLUMN, "DELETE FROM pulls;")
    with pytest.raises(FileError):
        Job.open(samples.path)
    assert samples.path.read_bytes() == before


def test_there_is_no_upgrade_without_its_backup(samples, release):
    before = samples.path.read_bytes()
    samples.path.with_name(f"{samples.path.name}.backups").touch()
    release(ADD_A_COLUMN)
    with pytest.raises(FileError, match="backup folder"):
        Job.open(samples.path)
    assert samples.path.read_bytes() == before


def test_an_older_file_is_merged_and_stays_as_it_was(samples, release, new_job):
    before = samples.path.read_bytes()
    release(ADD_A_COLUMN)
    assert merge(newer := new_job(), [samples.path]).added["pulls"] == 10
    assert verify(newer.path) == []
    assert samples.path.read_bytes() == before


def test_a_newer_file_is_refused_and_left_alone(job, tmp_path):
    newer = shutil.copyfile(job.path, tmp_path / "newer.fieldkit")
    with closing(sqlite3.connect(newer)) as db:
        db.execute(f"PRAGMA user_version = {len(formats.scripts()) + 1}")
    before = newer.read_bytes()
    for use in (Job.open, verify, lambda path: merge(job, [path])):
        with pytest.raises(FileError, match="newer.fieldkit was written by a newer version"):
            use(newer)
    assert newer.read_bytes() == before


def test_a_newer_file_names_the_version_that_it_needs(job, tmp_path):
    assert formats.version_needed(job.store.db) == "0.3.0"
    newer = shutil.copyfile(job.path, tmp_path / "newer.fieldkit")
    with closing(sqlite3.connect(newer)) as db:
        db.execute("PRAGMA user_version = 9")
    with pytest.raises(FileError, match=f"This is {__version__}, and it needs a later one"):
        Job.open(newer)
    with closing(sqlite3.connect(newer)) as db:
        db.executescript("DROP VIEW needs; CREATE VIEW needs AS SELECT 9 format, '1.2.0' version")
    with pytest.raises(FileError, match="it needs fieldkit 1.2.0 or later"):
        Job.open(newer)


def test_the_docs_describe_every_table_and_the_format(job):
    page = (Path(__file__).parents[2] / "docs" / "database.md").read_text(encoding="utf-8")
    tables = page.partition("## Tables")[2].partition("\n## ")[0]
    stored = set(formats.read_layout(job.store.db).tables) - {"sqlite_sequence"}
    assert set(re.findall(r"(?m)^\| `(\w+)` \|", tables)) == stored - set(KINDS)
    assert f"is the format, now {format_of(job.path)}," in page
