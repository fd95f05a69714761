"""Rescuing the records of a damaged file."""

import shutil

import pytest

from fieldkit.changes.undo import undo_latest
from fieldkit.errors import FileError
from fieldkit.project.job import Job
from fieldkit.project.kinds import STORED
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.store.salvage import salvage
from tests.review import work
from tests.store.damage import PAGE, make_project, salvage_once
from tests.store.helpers import contents, judged, live, scribble_on, tamper


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return make_project(tmp_path_factory.mktemp("salvage"))


@pytest.fixture
def broken(whole, tmp_path):
    return shutil.copyfile(whole, tmp_path / "broken.fieldkit")


def rescue(path):
    new = path.with_name("new.fieldkit")
    return salvage(path, new, STORED).lost, new


@pytest.mark.parametrize("seed", [*range(10), 1243, 1441, 1585])
def test_random_damage_is_rescued_or_told(whole, seed):
    assert salvage_once(whole, seed) in ("whole", "loss told", "unreadable")


def test_a_lost_first_page_and_a_lost_index_lose_nothing(whole, broken):
    scribble_on(broken, "pulls_scope")
    broken.write_bytes(bytes(PAGE) + broken.read_bytes()[PAGE:])
    lost, new = rescue(broken)
    assert not lost
    assert contents(new) == contents(whole)


def test_a_loss_is_named_and_stays_open_until_a_merge_makes_it_good(whole, broken):
    scribble_on(broken, "jacks")
    lost, new = rescue(broken)
    with Job.open(new) as job, Job.open(whole) as original:
        assert lost.startswith(f"Lost: jacks: {len(live(original, 'jacks'))}, entered 20")
        assert "records_lost" in {item.id for item in status(job)}
        merge(job, [whole])
        assert judged(job) == judged(original)


def test_salvage_does_not_make_an_altered_record_look_sound(broken):
    tamper(broken, "UPDATE pulls SET reading_mm = 159 WHERE tendon = 'S3'")
    lost, new = rescue(broken)
    assert lost.startswith("Lost: pulls: 1,")
    with Job.open(new) as job:
        assert live(job, "pulls", tendon="S3") == []


def test_a_record_whose_entry_is_lost_is_kept_and_told(whole, broken):
    tamper(broken, "DELETE FROM entries WHERE kind = 'pulls'")
    lost, new = rescue(broken)
    assert lost.startswith("Kept without the digest")
    assert contents(new)["pulls"] == contents(whole)["pulls"]


def test_the_records_are_kept_when_every_entry_is_lost(whole, broken):
    tamper(broken, "DELETE FROM entries")
    lost, new = rescue(broken)
    assert lost.startswith("Kept without the digest")
    assert contents(new)["pulls"] == contents(whole)["pulls"]


def test_a_loss_holds_the_stressing_again_once_its_merge_is_undone(job, tmp_path):
    work.break_specimens(work.girder(job), "20", "20", date=work.PULLED)
    damaged = shutil.copyfile(job.path, tmp_path / "damaged.fieldkit")
    tamper(damaged, f"DELETE FROM strength WHERE date = '{work.PULLED}'")
    with Job.open(rescue(damaged)[1]) as rescued:
        assert work.gate(rescued).id == "records_lost"
        merge(rescued, [job.path])
        assert work.gate(rescued).id == "strength"
        undo_latest(rescued, "Wrong file")
        assert work.gate(rescued).id == "records_lost"


def test_a_correction_whose_original_is_lost_can_be_merged_on(broken, new_job):
    tamper(broken, "DELETE FROM pulls WHERE notes LIKE 'Long note%'")
    elsewhere = new_job()
    merge(elsewhere, [rescue(broken)[1]])
    assert contents(elsewhere.path)["pulls"] == contents(broken)["pulls"]


def test_a_file_with_no_records_is_refused_and_nothing_is_written(broken):
    broken.write_bytes(b"not a project" * 999)
    with pytest.raises(FileError, match="No record can be read"):
        rescue(broken)
    assert [path.name for path in broken.parent.iterdir()] == [broken.name]
