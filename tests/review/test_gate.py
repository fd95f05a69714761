"""What the gate says just before a piece of work is the verdict that the saved work gets."""

import random
from contextlib import suppress
from datetime import datetime, timedelta

import pytest

from fieldkit.errors import InputError
from fieldkit.pages.member import gate_answer
from fieldkit.project.judging import checks_of
from fieldkit.review.gate import Work, is_free
from fieldkit.rules.check import PASS
from tests.review import work
from tests.support import add

WORK_OF_STEP = {"cut": Work.CUT, "sealed": Work.SEAL}


class StagedJob:
    """Two members with groups, ties and a bed, worked on in any order, ready or not."""

    def __init__(self, job, seed):
        self.job, self.random = job, random.Random(seed)
        self.clock = datetime(2026, 3, 2, 8)
        self.compared = []
        pick = self.random.choice
        work.bed(job, casts=["P1"])
        for name in ("G1", "G2", "P1"):
            work.member(job, name, cast=pick(["2026-03-01", "2026-03-01", None]))
        add(
            job,
            "groups",
            member="G1",
            group="A",
            strength=pick(["", "22"]),
            minimum_age=pick(["", "5"]),
        )
        add(job, "groups", member="G1", group="B", after=pick(["", "A"]))
        work.tendon(job, "C1", group="A", temporary=pick(["", "", "yes"]))
        work.tendon(job, "C2", group="B", through=pick(["", "G1, G2"]))
        work.tendon(job, "C1", "G2", continues=pick(["", "G1"]), type=pick(["bonded", "unbonded"]))

    def now(self):
        self.clock += timedelta(hours=self.random.choice([2, 30]))
        return f"{self.clock:%Y-%m-%d %H:%M}"

    def compare(self, member, what, tendons, when, save):
        """Ask the gate, save the work, and compare each check that the gate made."""
        before = self.job.review(member).work.gate.checks(what, tendons, when)
        saved = {}
        for check in checks_of(self.job, save()):
            saved[check.id] = max(saved.get(check.id, PASS), check.verdict)
        said = {}
        for check in before:
            said[check.id] = max(said.get(check.id, PASS), check.verdict)
        assert said.items() <= saved.items()
        others = {id for id, verdict in saved.items() if verdict > PASS} - said.keys()
        assert others <= {"elongation", "implied_force", "grouted_late", "repeated_pull"}
        self.compared.append((what, is_free(before)))

    def step(self):
        job, pick, when = self.job, self.random.choice, self.now()
        member = pick(["G1", "G1", "G2", "Bed"])
        file = job.review(member).file
        tendon = pick(file.tendons)
        name, group = tendon.tendon, pick([tendon.group, tendon.group, ""])
        roll = self.random.random()
        if roll < 0.2:
            strength = pick(["25", "35", "35"])
            work.break_specimens(
                job, strength, strength, member=pick(["G1", "G2", "P1"]), date=when
            )
        elif not file.stressing(tendon) and roll < 0.75:
            reading = pick(["120" if member == "Bed" else work.GOOD] * 4 + [work.SHORT])
            self.compare(
                member,
                Work.STRESS,
                [tendon],
                when,
                lambda: work.pull(job, name, reading, member, date=when),
            )
        elif member == "Bed":
            self.compare(
                member,
                Work.RELEASE,
                file.strands,
                when,
                lambda: add(job, "releases", member="Bed", date=when, as_planned="yes"),
            )
        elif roll < 0.55:
            self.approve(member, group, when)
        elif roll < 0.8 and not file.is_grouted(tendon):
            self.compare(
                member, Work.GROUT, [tendon], when, lambda: work.grout(job, name, member, date=when)
            )
        else:
            step = pick(list(WORK_OF_STEP))
            typed = {"member": member, "group": group, "step": step, "date": when}
            self.compare(
                member,
                WORK_OF_STEP[step],
                file.tendons_in(group),
                when,
                lambda: add(job, "finishing", **typed),
            )

    def approve(self, member, group, when):
        review = self.job.review(member)
        for flag in review.blocking_flags if self.random.random() < 0.6 else ():
            typed = {"cause": "other", "decision": "accept", "reason": "Seen", "by": "Engineer"}
            add(self.job, "dispositions", date=when, **flag.prefill, **typed)
        review = self.job.review(member)
        said = is_free(review.work.gate.checks(Work.APPROVE, review.file.tendons_in(group), when))
        is_saved = False
        with suppress(InputError):
            is_saved = bool(
                add(self.job, "approvals", member=member, group=group, date=when, by="E")
            )
        assert is_saved == said
        self.compared.append((Work.APPROVE, said))


def test_the_gate_before_the_work_is_the_verdict_after_it(new_job):
    compared = set()
    for seed in range(12):
        job = StagedJob(new_job(), seed)
        for _ in range(30):
            job.step()
        compared.update(job.compared)
    assert compared == {(what, was_free) for what in Work for was_free in (True, False)}


@pytest.mark.parametrize("reading", ["120", "100"])
def test_a_plank_is_held_by_its_beds_failed_strand_on_its_page(job, reading):
    work.member(work.bed(job, casts=["P1"]), "P1", cast="2026-03-11")
    work.pull(job, "T1", reading, "Bed")
    work.pull(job, "T2", "120", "Bed")
    work.break_specimens(job, "35", "35", member="P1", date="2026-03-14")
    assert ("P1 may be released" in gate_answer(job.review("P1")).text) == (reading == "120")
