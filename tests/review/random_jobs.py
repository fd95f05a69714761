"""Random jobs on three laptops, checked after every step against what must always hold.

`python -m tests.review.random_jobs STEPS [FIRST_SEED]` makes a long run.
"""

import random
import shutil
import sys
from collections import Counter
from contextlib import ExitStack, suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.errors import InputError
from fieldkit.progress import ignore_progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.merging import take_in
from fieldkit.project.status import status
from fieldkit.review.structure_replay import standing_structure_items
from fieldkit.rules.check import FAIL, WATCH
from fieldkit.schema.record import Role
from fieldkit.store import union
from tests.review import work
from tests.support import add

STEPS_IN_A_JOB = 32
LAST_DAY = date(2026, 12, 1)
# These wait for a record, such as an approval, and say nothing of the work's quality.
WAITING = {"approval", "stressed", "grouted", "release", "order", "conflict"}
CRITERIA = {name for name, cls in KINDS.items() if cls.kind.role is Role.CRITERIA} | {"settings"}
EDITS = {
    "tendons": {
        "modulus": ["180 GPa", "200 GPa", "222 GPa"],
        "fpu": ["1600", "1860"],
        "anchor_set": ["2", "6"],
        "duct_bore": ["", "14", "60"],
        "ends": ["A", "A then B"],
    },
    "members": {"required_force": ["", "200", "900"], "specified_transfer_strength": ["20", "36"]},
    "jacks": {"slope": ["", "0.9", "1.1"], "calibrated": ["2025-06-01", "2026-02-01"]},
    "beds": {
        "splice_slip": ["0", "12"],
        "cutting_points": ["", "Both ends"],
        "member": ["Bed", "Spare bed"],
    },
    "structures": {"crack_width_threshold": ["", "0.3", "1"]},
    "series": {"threshold": ["", "10", "30"], "structure": ["Bridge", "Culvert"]},
}
SETTINGS = {
    "force_tolerance": ["2", "5", "15"],
    "slip_allowed": ["", "2", "30"],
    "calibration_valid": ["", "1", "6"],
    "liftoff_tolerance": ["2", "20"],
    "grout_hold_time": ["", "60"],
    "days_to_grout": ["", "1"],
    "hold_before_stressing": ["yes", "no"],
}
LIMITS = {"elongation post tensioned": ["4", "15"], "water cement": ["0.4", "0.5"]}
CORRECTIONS = {
    "pulls": {"reading": ["100", "112", "125"]},
    "strength": {"strength": ["22", "35"]},
    "grout": {"water": ["84", "95"]},
    "inspections": {"crack_width": ["0.1", "0.8"]},
}


class RandomJob:
    def __init__(self, seed, folder, stack):
        self.random, self.clock = random.Random(seed), datetime(2026, 3, 10, 8)
        self.counts = Counter()
        paths = [Path(folder, f"{seed}-{name}.fieldkit") for name in ("one", "two", "office")]
        with Job.create(paths[0], {}) as first:
            self._set_up(first)
        for path in paths[1:]:
            shutil.copyfile(paths[0], path)
        self.laptops = [stack.enter_context(Job.open(path)) for path in paths]

    def _set_up(self, job):
        pick = self.random.choice
        add(job, "structures", structure="Bridge", crack_width_threshold="0.3")
        add(job, "structures", structure="Culvert")
        add(job, "series", structure="Bridge", series="Sag", threshold="10")
        work.member(job, structure="Bridge")
        work.jack(job)
        for name in ("C1", "C2"):
            ends, strands = pick(["A", "A", "A then B", "both"]), pick("1123")
            work.tendon(job, name, type=pick(["bonded", "unbonded"]), ends=ends, strands=strands)
        work.break_specimens(job, "33", "35")
        if self.random.random() < 0.25:
            work.bed(job, casts=["P1"])

    def now(self):
        self.clock += timedelta(hours=self.random.choice([1, 5, 30]))
        return f"{self.clock:%Y-%m-%d %H:%M}"

    def some(self, job, kind):
        found = sorted(work.stored(job, kind), key=lambda one: (one.describe(), str(one.values())))
        return self.random.choice(found) if found else None

    def edit(self, job, table):
        kind = self.random.choice(list(table))
        if record := self.some(job, kind):
            field = self.random.choice(list(table[kind]))
            work.correct(job, record, **{field: self.random.choice(table[kind][field])})

    def change_criteria(self, job):
        pick, roll = self.random.choice, self.random.random()
        if roll < 0.55:
            self.edit(job, EDITS)
        elif roll < 0.8:
            work.set_settings(job, **{(name := pick(list(SETTINGS))): pick(SETTINGS[name])})
        elif rule := self.some(job, pick(["overrides", "specification"])):
            work.void(job, rule)
        elif roll < 0.9:
            work.override(job, (name := pick(list(LIMITS))), pick(LIMITS[name]))
        else:
            rule = pick([*LIMITS, "mean elongation"])
            add(job, "specification", rule=rule, value=pick(LIMITS.get(rule, ["2"])), clause="7")

    def pull(self, job):
        tendon, pick = self.some(job, "tendons"), self.random.choice
        number = job.review(tendon.member).file.next_pull_number(tendon.tendon)
        strand = pick([None, None, None, "1"]) if tendon.strands > 1 else None
        top_up = number > 1 and self.random.random() < 0.25
        whole = 120 if tendon.pretensioned else 112
        shares = {"both": [0.48, 0.48], "A then B": [1, 0]}.get(tendon.ends, [1])
        for end, share in zip(tendon.live_ends, shares, strict=True):
            reading = 2 if top_up else whole * share * pick([1, 1, 1, 1, 0.94, 0.88, 1.1])
            work.pull(
                job,
                tendon.tendon,
                f"{reading:.0f}",
                tendon.member,
                end=end,
                date=self.now(),
                gauge=str(120 * (1 if strand else tendon.strands)),
                strand=strand,
                pull=str(number),
                top_up=("yes" if top_up else "no") if number > 1 else None,
            )

    def record_evidence(self, job):
        pick, when = self.random.choice, self.now()
        tendon = pick(["C1", "C2"])
        on_girder = {"member": "G1", "tendon": tendon, "date": when}
        on_bridge = {"structure": "Bridge", "date": when}
        crack = {"inspection": "routine", "finding": "crack", "location": pick(["web", "soffit"])}
        pick(
            [
                lambda: work.event(job, "slip", tendon, when, slip=pick(["1", "20"])),
                lambda: work.event(job, pick(["broken", "replaced"]), tendon, when, strands="1"),
                lambda: work.event(job, "detensioned", tendon, when),
                lambda: work.break_specimens(job, *[pick(["22", "38"])] * 2, date=when),
                lambda: add(job, "liftoffs", jack="J", end="A", gauge="105", **on_girder),
                lambda: add(job, "friction", live_force="120", dead_force="100", **on_girder),
                lambda: work.grout(job, tendon, date=when, water=pick(["84", "95"]), volume="30"),
                lambda: work.finish(job, pick(["cut", "sealed"]), when),
                lambda: add(job, "releases", member="Bed", date=when, as_planned="yes"),
                lambda: add(job, "inspections", crack_width="0.8", **crack, **on_bridge),
                lambda: add(job, "monitoring", series="Sag", value=pick(["5", "20"]), **on_bridge),
            ]
        )()

    def void(self, job):
        if record := self.some(job, self.random.choice(["pulls", "events", "strength", "grout"])):
            work.void(job, record)

    def decide(self, job):
        """Accept most of the girder's flags, then try to approve it."""
        for flag in job.review("G1").blocking_flags:
            if self.random.random() < 0.85:
                typed = {"cause": "other", "decision": "accept", "reason": "Seen", "by": "Engineer"}
                add(job, "dispositions", date=self.now(), **flag.prefill, **typed)
        work.approve(job, self.now())
        self.counts["approvals"] += 1

    def step(self):
        job, roll = self.random.choice(self.laptops), self.random.random()
        if roll < 0.1:
            other = self.random.choice([one for one in self.laptops if one is not job])
            before = flagged(job)
            if take_rows(job, other) <= CRITERIA:
                self.check_nothing_vanished(job, before)
        elif roll < 0.25 or job is self.laptops[-1] and roll < 0.5:
            before = flagged(job)
            with suppress(InputError):
                self.change_criteria(job)
            self.check_nothing_vanished(job, before)
        elif job is not self.laptops[-1]:
            actions = [self.pull, self.record_evidence, self.decide, self.void, self.correct]
            with suppress(InputError):
                self.random.choices(actions, [8, 6, 3, 1, 1])[0](job)
        check_approval(job)

    def correct(self, job):
        self.edit(job, CORRECTIONS)

    def check_nothing_vanished(self, job, before):
        after = flagged(job)
        self.counts["flags kept"] += len(before)
        lost = {key: was for key, was in before.items() if after.get(key, 0) < min(was, WATCH)}
        eased = {key for key, was in before.items() if was == FAIL and after.get(key) == WATCH}
        assert not lost and not eased, (lost, eased)

    def check_laptops_agree(self):
        for job in self.random.sample(self.laptops, 3):
            for other in self.random.sample([one for one in self.laptops if one is not job], 2):
                take_rows(job, other)
        first, *others = (
            [item.as_json() for item in status(job, LAST_DAY)] for job in self.laptops
        )
        assert all(other == first for other in others)


def take_rows(job, other):
    """Merge without the backup and verification, for speed. Return the kinds that gained rows."""
    with job.store.writing():
        added = take_in(job.store, union.Copy(other.store, []), ignore_progress)
    job.invalidate()
    return {kind for kind, count in added.items() if count and kind in (*KINDS, "settings")}


def flagged(job):
    """Return the worst verdict of each watch or fail on recorded work."""
    found = {}
    for member in job.member_names():
        review = job.review(member)
        pulled = {one.tendon for one in work.stored(job, "pulls", member)}
        for flag in review.single_flags:
            for check in flag.checks:
                for tendon in flag.tendons or [""]:
                    is_waiting = check.id in WAITING or (
                        flag.topic == "plan" and tendon not in pulled
                    )
                    if check.verdict in (WATCH, FAIL) and not is_waiting:
                        key = member, tendon, check.id
                        found[key] = max(found.get(key, WATCH), check.verdict)
    for item in standing_structure_items(job.structure("Bridge", LAST_DAY), being_built=True):
        if item.id == "threshold_passed":
            found[item.subject, item.prefill["defects"]] = WATCH
    return found


def check_approval(job):
    """Follow each tendon's rows by hand: approved steel is not slack, nor broken undisposed."""
    if not job.review("G1").approval:
        return
    rows = sorted((*work.stored(job, "pulls"), *work.stored(job, "events")), key=lambda r: r.date)
    for tendon in work.stored(job, "tendons", "G1"):
        tight, slack, broken = set(), 0, 0
        for row in (one for one in rows if (one.member, one.tendon) == ("G1", tendon.tendon)):
            if row.kind.name == "pulls":
                tight |= {row.strand} if row.strand else set(range(1, tendon.strands + 1))
                slack = max(slack - 1, 0) if row.strand else 0
            elif row.event in ("replaced", "detensioned") and tight:
                slack = min(slack + (row.strands or tendon.strands), tendon.strands)
            change = {"broken": 1, "replaced": -1}.get(getattr(row, "event", ""), 0)
            broken = max(broken + change, 0)
        assert len(tight) == tendon.strands and not slack
        decided = {(one.tendon, one.topic) for one in work.stored(job, "dispositions")}
        assert not broken or (tendon.tendon, "event") in decided


def run_job(seed, folder):
    with ExitStack() as stack:
        job = RandomJob(seed, folder, stack)
        for _ in range(STEPS_IN_A_JOB):
            job.step()
        job.check_laptops_agree()
    return job.counts


if __name__ == "__main__":
    steps, first_seed, totals = int(sys.argv[1]), int([*sys.argv, 0][2]), Counter()
    for seed in range(first_seed, first_seed + steps // STEPS_IN_A_JOB):
        with TemporaryDirectory() as scratch:
            try:
                totals += run_job(seed, scratch) + Counter(steps=STEPS_IN_A_JOB)
            except AssertionError as broken_rule:
                totals["failed jobs"] += 1
                print(f"Seed {seed}: {broken_rule!r}", flush=True)
    print(dict(totals))
    sys.exit(bool(totals["failed jobs"]))
