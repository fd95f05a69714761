import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from fieldkit.errors import DamagedProject, FileError
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.store import backups, database
from fieldkit.store.verify import verify
from tests.store.helpers import contents, scribble_on, tamper
from tests.support import add, import_samples


def back_up(job, reason="on-close"):
    return backups.automatic_backup(job.store.db, job.path, reason)


def test_a_backup_of_an_open_project_is_whole(samples, tmp_path):
    backups.backup(samples.store.db, samples.path, copy := tmp_path / "copy.fieldkit")
    assert contents(copy) == contents(samples.path)
    assert verify(copy) == []
    assert not list(tmp_path.glob(".*"))


def test_each_reason_keeps_its_newest_ten(job):
    first = back_up(job, "before-merge")
    made = [back_up(job, "merge") for _ in range(12)]
    assert backups.list_backups(job.path) == [*reversed(made[2:]), first]


def test_the_number_orders_backups_and_not_the_clock(job):
    first = back_up(job)
    ahead = first.rename(first.with_name("000001-2099-01-01-0000-on-close.fieldkit"))
    assert [back_up(job), ahead] == backups.list_backups(job.path)


def test_a_damaged_file_is_not_backed_up(samples):
    good = back_up(samples)
    samples.close()
    scribble_on(samples.path, "pulls")
    with Job.open(samples.path) as damaged, pytest.raises(DamagedProject):
        back_up(damaged)
    assert list(good.parent.iterdir()) == [good]


@pytest.mark.parametrize("left", [b"", b"\0" * 5000, None], ids=["emptied", "zeroed", "cut"])
def test_restoring_uses_the_newest_sound_backup_and_keeps_the_damaged_file(samples, left):
    path = samples.path
    back_up(samples)
    add(samples, "members", member="G9")
    sound = back_up(samples)
    scribble_on(back_up(samples), "tendons")
    samples.close()
    path.write_bytes(left := path.read_bytes()[:20_000] if left is None else left)
    with pytest.raises(DamagedProject):
        Job.open(path)
    assert backups.newest_sound_backup(path) == sound
    assert backups.restore(path, sound).read_bytes() == left
    with Job.open(path) as restored:
        assert restored.member_names() == ["G1", "G9", "L2"]
    assert verify(path) == []


def test_an_altered_record_is_not_restored_from_a_backup_that_shares_it(samples):
    sound = back_up(samples)
    tamper(samples.path, "UPDATE pulls SET reading_mm = 161")
    altered = back_up(samples)
    assert backups.newest_sound_backup(samples.path) == sound
    samples.close()
    scribble_on(samples.path, "pulls")
    assert backups.newest_sound_backup(samples.path) == altered


def test_a_second_restore_keeps_both_damaged_files_with_their_journals(job):
    source = back_up(job)
    job.close()
    first = backups.restore(job.path, source)
    job.path.with_name(f"{job.path.name}-journal").write_bytes(b"stale")
    second = backups.restore(job.path, source)
    journal = second.with_name(f"{second.name}-journal")
    assert set(job.path.parent.iterdir()) == {job.path, source.parent, first, second, journal}


def test_a_damaged_backup_replaces_nothing(samples):
    scribble_on(source := back_up(samples), "pulls")
    before = samples.path.read_bytes()
    assert backups.newest_sound_backup(samples.path) is None
    with pytest.raises(DamagedProject):
        backups.restore(samples.path, source)
    assert samples.path.read_bytes() == before


def test_a_deleted_project_points_to_its_backups_and_can_be_restored(samples):
    source = back_up(samples)
    samples.close()
    samples.path.unlink()
    with pytest.raises(FileError, match="Its backups are in job1.fieldkit.backups"):
        Job.open(samples.path)
    backups.restore(samples.path, source)
    assert contents(samples.path) == contents(source)


def test_a_save_waits_for_a_backup(job, tmp_path, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.1)
    copying = Event()

    def slowly(doing, done, total):
        if not copying.is_set():
            copying.set()
            time.sleep(0.5)

    def back_up_slowly():
        with Job.open(job.path) as own:
            backups.backup(own.store.db, own.path, tmp_path / "copy.fieldkit", slowly)

    with ThreadPoolExecutor() as pool:
        backing_up = pool.submit(back_up_slowly)
        copying.wait()
        add(job, "members", member="G9")
        backing_up.result()
    assert job.member_names() == ["G9"] and verify(tmp_path / "copy.fieldkit") == []


def test_a_merge_that_adds_nothing_writes_no_backup(samples, new_job):
    same_files = import_samples(new_job())
    assert merge(samples, [same_files.path, samples.path]).added == {}
    assert backups.list_backups(samples.path) == []
    add(same_files, "members", member="G9")
    for _ in range(2):
        merge(samples, [same_files.path])
    assert len(backups.list_backups(samples.path)) == 1
