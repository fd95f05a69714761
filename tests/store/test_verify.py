import random
import sqlite3
from contextlib import closing, suppress

import pytest

from fieldkit.errors import FieldkitError
from fieldkit.project.job import Job
from fieldkit.store.verify import verify
from tests.store.helpers import contents, judged, picture, scribble_on, tamper
from tests.support import add

S3 = "(SELECT id FROM pulls WHERE tendon = 'S3')"


@pytest.fixture
def path(samples, tmp_path):
    photo = picture(tmp_path / "crack.png")
    add(samples, "attachments", structure="Depot", date="2026-06-02", file=str(photo))
    samples.close()
    return samples.path


def test_a_sound_file_has_no_faults_and_is_not_written_to(path):
    before = path.read_bytes()
    assert verify(path) == []
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("sql", "start", "end"),
    [
        ("UPDATE pulls SET reading_mm = 161 WHERE tendon = 'S3'", "pulls: L2 S3 M20 A", "changed."),
        ("UPDATE pulls SET \"by\" = NULL WHERE tendon = 'S3'", "pulls: L2 S3", "was changed."),
        ("UPDATE pulls SET action = 'void' WHERE tendon = 'S3'", "pulls: L2 S3", "was changed."),
        ("UPDATE tendons SET mu = 0.01 WHERE tendon = 'S3'", "tendons: L2 S3", "changed."),
        (f"UPDATE entries SET entered_by = 'X' WHERE record = {S3}", "pulls: L2 S3", "changed."),
        ("DELETE FROM pulls WHERE tendon = 'S3'", "pulls: record", "was removed."),
        (
            f"DELETE FROM entries WHERE record = {S3}; DELETE FROM pulls WHERE tendon = 'S3'",
            "entries: 1 of",
            "perhaps with their records.",
        ),
        (
            "INSERT INTO coils (id, root, action, scope, coil) VALUES ('1', '1', 'new', 'k', 'K')",
            "coils: K (record 1)",
            "was added outside the program.",
        ),
        ("UPDATE files SET content = x'00'", "files: the content of crack.png", "was changed."),
        ("DELETE FROM files", "files: the content of crack.png", "was removed."),
    ],
)
def test_it_names_what_was_done_outside_the_program(path, sql, start, end):
    tamper(path, sql)
    (fault,) = verify(path)
    assert fault.startswith(start) and fault.endswith(end)


@pytest.mark.parametrize(
    ("sql", "fault"),
    [
        ("DROP TABLE coils", "coils: the whole table was removed."),
        ("DROP TABLE entries", "entries: the whole table was removed."),
        ("ALTER TABLE pulls DROP COLUMN notes", "pulls: column notes was removed."),
        ("DROP TRIGGER pulls_no_update", "pulls: a trigger that keeps it append-only was removed."),
    ],
)
def test_it_names_a_missing_table_column_or_trigger(path, sql, fault):
    with closing(sqlite3.connect(path)) as db:
        db.execute(sql)
    assert verify(path) == [fault]


def test_an_engineers_own_table_view_and_vacuum_do_no_harm(path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(
            "CREATE TABLE mine AS SELECT * FROM pulls; CREATE VIEW v AS SELECT 1; VACUUM"
        )
    assert verify(path) == []


def test_a_destroyed_page_is_damage(path):
    scribble_on(path, "pulls_scope")
    assert "damaged" in verify(path)[0]


def digested_contents(path):
    """An entry's last column, the import that made it, is under no digest."""
    tables = contents(path)
    return tables | {"entries": [row[:-1] for row in tables["entries"]]}


def test_a_flipped_byte_is_found_or_harmless_and_never_a_traceback(path):
    sound, before, chance = path.read_bytes(), digested_contents(path), random.Random(1)
    used = [at for at, byte in enumerate(sound) if byte]
    for at in chance.sample(used, 40):
        path.write_bytes(
            sound[:at] + bytes([sound[at] ^ 1 << chance.randrange(8)]) + sound[at + 1 :]
        )
        with suppress(FieldkitError):
            assert verify(path) or digested_contents(path) == before
        with suppress(FieldkitError), Job.open(path) as job:
            judged(job)
