"""The five laws of failing closed, for every kind, through seeded undos, merges and the like."""

import random
import shutil
from contextlib import ExitStack, suppress

import pytest

from fieldkit.changes.change import Change
from fieldkit.changes.undo import undo_latest
from fieldkit.errors import FieldkitError
from fieldkit.forms.scripted import find_standing
from fieldkit.members.records import Member
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS, STORED
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.gate import Work
from fieldkit.rules.check import FAIL, WATCH
from fieldkit.schema.record import Role
from fieldkit.store.salvage import salvage
from tests.review import work
from tests.review.failed_jobs import BATCH, CASES, CUBE, GROUTED, TENDON, enter, fill, flags_of, row
from tests.review.test_every_kind import accept
from tests.store.helpers import scribble_on

EVIDENCE = [kind for kind in CASES if KINDS[kind].kind.role is Role.EVIDENCE]
DATED = [kind for kind in CASES if "date" in CASES[kind].bad.cells]


class Site:
    """A job that is passed from laptop to laptop. G1 may come to have another name."""

    def __init__(self, job, seed, files):
        self.job, self.chance, self._files, self._count = job, random.Random(seed), files, 0

    def _new_path(self):
        self._count += 1
        return self.job.path.with_name(f"copy{self._count}.fieldkit")

    def copy(self):
        return self._files.enter_context(Job.open(shutil.copyfile(self.job.path, self._new_path())))

    @property
    def member(self):
        return self.job.store.names.current("members", "G1")

    @property
    def review(self):
        return self.job.review(self.member)

    def rename(self, job=None):
        job = job or self.job
        for member in job.store.load(Member, job.store.names.current("members", "G1")):
            if not member.disputed:
                work.correct(job, member, member=f"N{self.chance.randrange(10**6)}")

    def merge_both_ways(self):
        other = self.copy()
        enter(other, row("members", member=f"X{self._count}"))
        if self.chance.random() < 0.5:
            self.rename(other)
        first, second = self.chance.sample([self.job, other], 2)
        merge(first, [second.path])
        self.job = first

    def undo_something_else(self):
        enter(self.job, row("coils", coil=f"K{self.chance.randrange(10**6)}", area="100"))
        undo_latest(self.job, "The wrong file")

    def undo_elsewhere(self):
        """Another laptop undoes the latest imports, and is then merged in."""
        other = self.copy()
        with suppress(FieldkitError):
            for _ in range(self.chance.randint(1, 3)):
                undo_latest(other, "The wrong file")
        merge(self.job, [other.path])

    def salvage(self, table="coils"):
        damaged = shutil.copyfile(self.job.path, self._new_path())
        scribble_on(damaged, table)
        rescued = self._new_path()
        salvage(damaged, rescued, STORED)
        self.job = self._files.enter_context(Job.open(rescued))

    def shuffle(self, *others):
        """Take each step that should change no verdict, and any others, in a random order."""
        steps = [self.rename, self.merge_both_ways, self.undo_something_else, self.salvage, *others]
        for step in self.chance.sample(steps, len(steps)):
            step()
            yield


@pytest.fixture
def site(job, request):
    with ExitStack() as files:
        yield Site(job, request.node.name, files)


def case_flags(site, case):
    return flags_of(site.job, case, site.member)


@pytest.mark.parametrize("kind", EVIDENCE)
def test_every_row_is_judged_or_is_a_query(site, kind):
    """Another laptop undoes the schedule, so the rows are left without their tendon."""
    case = CASES[kind]
    last_tendon = max(at for at, one in enumerate(case.rows) if one.kind == TENDON.kind)
    fill(site.job, case.rows[: last_tendon + 1])
    other = site.copy()
    undo_latest(other, "The wrong drawing")
    fill(site.job, case.rows[last_tendon + 1 :])
    for _ in site.shuffle(lambda: merge(site.job, [other.path])):
        review = site.review
        parts = (part for holds in (Work.APPROVE, Work.SEAL, None) for part in review.parts(holds))
        judged = {root for part in parts if part.checks for root in part.evidence}
        queried = {one.record.root for own in review.file.source.queries.values() for one in own}
        of_tendons = [cls for cls in map(KINDS.get, EVIDENCE) if "tendon" in cls.fields]
        rows = {one.root for cls in of_tendons for one in review.file.records(cls)}
        assert rows <= judged | queried
        assert any(flag.verdict >= case.verdict or flag.query for flag in review.flags) or any(
            withdrawn_fails(site.job, site.member)
        )


@pytest.mark.parametrize("bad", [BATCH.but(date="2062-03-16"), CUBE.but(grouted="2026-03-15")])
def test_grout_that_belongs_to_no_duct_is_a_query_until_it_is_put_right(site, bad):
    fill(site.job, [*GROUTED, bad])
    for _ in site.shuffle():
        (item,) = (item for item in status(site.job) if item.id == "query_flag")
    change = Change(site.job)
    change.void([find_standing(site.job, item.prefill["record"])], "Entered by mistake")
    change.save()
    assert "query_flag" not in {item.id for item in status(site.job)}


# A misdated batch leaves its member, so the test above has it.
@pytest.mark.parametrize("kind", [kind for kind in DATED if kind != "batches"])
def test_a_warning_stays_open_until_it_is_answered(site, kind):
    case = CASES[kind]
    doubted = site.chance.choice([{"date": "2062-03-12"}, {"notes": "1 strand broken"}])
    doubted = {"date": "2062-03-12"} if kind == "cubes" else doubted
    fill(site.job, [*case.before, case.bad.but(**doubted), *case.after])
    for _ in site.shuffle():
        assert "query_flag" in {item.id for item in status(site.job)}
        assert any(flag.query and site.review.is_unsettled(flag) for flag in site.review.flags)
    for flag in (one for one in site.review.flags if one.query):
        assert accept(site.job, flag, date="today")
    assert "query_flag" not in {item.id for item in status(site.job)}


@pytest.mark.parametrize("kind", [kind for kind in CASES if CASES[kind].verdict == FAIL])
def test_bad_news_is_open_or_listed_whatever_happens_to_the_file(site, kind):
    case = CASES[kind]
    fill(site.job, case.rows)

    def revise():
        if case.easing and site.member == "G1":
            enter(site.job, case.easing)

    def damage():
        site.salvage(site.chance.choice([kind, "pulls"]))

    for _ in site.shuffle(site.undo_elsewhere, revise, damage):
        is_open = any(map(site.review.is_unsettled, site.review.flags))
        is_listed = any(withdrawn_fails(site.job, site.member))
        assert is_open or is_listed or site.review.shared.losses


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.parametrize("was_seen", [False, True])
def test_an_acceptance_overrules_only_what_its_laptop_held(site, kind, was_seen):
    case = CASES[kind]
    flag, *_ = case_flags(site, case) if fill(site.job, case.rows) else ()
    chief = site.copy()
    assert accept(chief, flag, decision="replace", date="2026-03-24")
    if was_seen:
        merge(site.job, [chief.path])
    for day in site.chance.sample(["2026-03-25", "2026-03-26", "2026-03-27"], 2):
        assert accept(site.job, flag, date=day, by="Junior")
    merge(site.job, [chief.path])
    for _ in site.shuffle():
        state = site.review.state(case_flags(site, case)[0])
        # A release's check names its member, so renaming that asks the question again.
        is_asked_again = kind == "releases" and site.member != "G1"
        assert state == ("open" if is_asked_again else "accept" if was_seen else "replace due")


@pytest.mark.parametrize("kind", [kind for kind in CASES if CASES[kind].worse])
def test_an_answer_covers_only_what_it_saw(site, kind):
    case = CASES[kind]
    for flag in fill(site.job, case.rows).review("G1").flags:
        assert accept(site.job, flag)
    other = site.copy()
    assert enter(other, *[case.worse] * (1 + (kind == "strength")))
    merge(site.job, [other.path])
    for _ in site.shuffle():
        review = site.review
        assert any(one.verdict >= WATCH and review.state(one) == "open" for one in review.flags)
