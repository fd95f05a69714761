"""The cache may change how long an answer takes, and nothing else."""

import random
import shutil
from contextlib import ExitStack
from datetime import date

import pytest

from fieldkit.pages import tables
from fieldkit.project import cache, status
from fieldkit.review.review import Review
from tests.review import work
from tests.review.random_jobs import RandomJob


def answers(job):
    names = job.member_names()
    logs = (tables.STRESSING, tables.GROUTING, tables.STRENGTH, tables.FLAGS, tables.BOARD)
    return status.status(job), [list(log.rows_by_member(job, names)) for log in logs]


@pytest.fixture
def fresh_answers(monkeypatch, tmp_path):
    def with_no_cache(job):
        with monkeypatch.context() as patch:
            patch.setattr(cache, "cache_file", lambda _: tmp_path / "no" / "\0")
            patch.setattr(cache.ResultCache, "write", lambda _: None)
            return answers(job)

    return with_no_cache


@pytest.fixture
def judged(monkeypatch):
    """The names of the members that are judged from now on."""
    names, begin = [], Review.__init__

    def note(self, file, *given):
        names.append(file.name)
        begin(self, file, *given)

    monkeypatch.setattr(Review, "__init__", note)
    return names


@pytest.mark.parametrize("seed", range(3))
def test_cached_and_fresh_agree_after_any_edit_merge_or_day(
    seed, tmp_path, monkeypatch, fresh_answers
):
    days = random.Random(seed)
    with ExitStack() as stack:
        site = RandomJob(seed, tmp_path, stack)
        for _ in range(25):
            site.step()
            day = date(2026, days.randint(3, 5), days.randint(1, 28))
            monkeypatch.setattr(status, "today", lambda day=day: day)
            assert answers(site.laptops[0]) == fresh_answers(site.laptops[0])


def test_only_the_member_that_changed_is_judged_again(samples, judged):
    status.status(samples)
    work.correct(samples, work.stored(samples, "pulls", "L2")[0], reading="150")
    judged.clear()
    status.status(samples)
    assert judged == ["L2"]


def test_a_due_date_passes_though_nothing_was_saved(job, monkeypatch):
    work.approved_girder(job)  # Its grout is due on 24 March.
    for day, waiting in ((24, "grouting_due"), (25, "grouting_overdue"), (24, "grouting_due")):
        monkeypatch.setattr(status, "today", lambda day=day: date(2026, 3, day))
        assert waiting in [item.id for item in status.status(job)]


def test_a_record_moved_to_another_member_changes_both(samples, fresh_answers):
    for member in ("L2", "G1"):
        answers(samples)
        moved = next(one for one in work.stored(samples, "strength") if one.member != member)
        work.correct(samples, moved, member=member)
        assert answers(samples) == fresh_answers(samples)


def test_a_rename_and_a_plan_disposition_reach_every_member(job, fresh_answers):
    for member in ("G1", "G2"):
        work.tendon(job, member=member, fpu="1600")
    for change in (
        lambda: work.dispose(job, topic="plan"),
        lambda: work.correct(job, work.stored(job, "members", "G2")[0], member="G3"),
        lambda: work.tendon(job, "C2", "G3"),
    ):
        answers(job)
        change()
        assert answers(job) == fresh_answers(job)


def test_a_new_version_of_the_program_judges_afresh(samples, judged, monkeypatch):
    status.status(samples)
    judged.clear()
    monkeypatch.setattr(cache, "program_stamp", lambda: "another version")
    status.status(samples)
    assert judged == ["G1", "L2"]


def flip_bytes(path, other):
    content, chance = bytearray(path.read_bytes()), random.Random(1)
    for _ in range(60):
        content[chance.randrange(100, len(content))] ^= 0x10
    path.write_bytes(content)


def make_unwritable(path, other):
    path.unlink()
    path.mkdir()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path, other: path.unlink(),
        lambda path, other: path.write_bytes(b"not a database" * 100),
        lambda path, other: path.write_bytes(path.read_bytes()[:5000]),
        lambda path, other: path.chmod(0o444),
        lambda path, other: shutil.copyfile(other, path),
        flip_bytes,
        make_unwritable,
    ],
)
def test_a_spoilt_cache_changes_no_answer(samples, job, spoil):
    answers(work.approved_girder(job))
    right = answers(samples)
    spoil(cache.cache_file(samples.path), cache.cache_file(job.path))
    assert answers(samples) == answers(samples) == right
