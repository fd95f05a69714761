"""Counts the flags that sound work raises: `python -m tests.benchmarks.good_job [TENDONS]`.

Each tendon gets its own friction and E, and each reading an error. The true elongation is worked
here from the closed form for one arc, so the flags that the scatter earns are known beforehand.
"""

import math
import random
import sys
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldkit.grouting.records import Grouting
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.rules.open_item import QUERIES
from tests.store.helpers import copy_of
from tests.support import import_text

IN_A_MEMBER = 20
FORCE, AREA, MODULUS, SET = 130, 98.7, 195_000, 6  # For each strand: kN, mm², MPa and mm.
HEADERS = {
    "members": "member,cast,specified transfer strength",
    "groups": "member,group,strength,minimum age,after",
    "temperatures": "member,date,temperature",
    "strength": "member,date,specimen,curing,strength",
    "tendons": "member,tendon,group,size,jacking force,anchor set,type,strands,mu,K,length,angle",
    "pulls": "member,tendon,date,jack,method,gauge,reading",
}


class Design(NamedTuple):
    type: str
    strands: int
    mu: float
    wobble: float
    length: float
    angle: float

    def elongation(self, force, friction=1.0, modulus=MODULUS):
        exponent = friction * (self.mu * self.angle + self.wobble * self.length)
        return force * self.length * 1e6 / (AREA * modulus) * -math.expm1(-exponent) / exponent


def some_design(scatter, is_slab):
    if is_slab:
        return Design("unbonded", 1, 0.07, 0.003, scatter.randint(12, 30), 0.3)
    return Design("bonded", 12, 0.2, 0.002, scatter.randint(20, 40), 0.25)


def simulate(job, tendons, seed=1):
    """Fill a job. Return the verdicts that the scatter itself earns, by (member, tendon, check).

    Each girder has two stages, a logger and grouted ducts. Three laptops share the members.
    """
    scatter, earned = random.Random(seed), {}
    by_laptop = [{kind: [] for kind in HEADERS} for _ in range(3)]
    for number in range(tendons):
        place, turn = divmod(number, IN_A_MEMBER)
        member, name, is_slab = f"M{place}", f"T{turn}", place % 2
        rows = by_laptop[place % 3]
        if not turn:
            cast(rows, member, is_slab, scatter)
        design = some_design(scatter, is_slab)
        stage = "" if is_slab else f"Stage {1 + turn % 2}"
        rows["tendons"].append(
            f"{member},{name},{stage},12.7 strand,{FORCE * design.strands},{SET},"
            + ",".join(map(str, design))
        )
        start = f"{member},{name},{'2026-03-25' if stage == 'Stage 2' else '2026-03-10'},LC"
        for check, off in pull(rows, start, design, scatter):
            if off > 5:
                earned[member, name, check] = "fail" if off > 7 else "watch"
    import_text(job, "jacks", "jack,gauge unit,calibrated\nLC,kN,2026-01-05\n")
    laptops = [copy_of(job, f"laptop {number}") for number in range(3)]
    for laptop, rows in zip(laptops, by_laptop, strict=True):
        for kind, header in HEADERS.items():
            import_text(laptop, kind, "\n".join([header, *rows[kind]]))
        grout_what_can_be_approved(laptop)
        laptop.close()
    merge(job, [laptop.path for laptop in laptops])
    return earned


def cast(rows, member, is_slab, scatter):
    rows["members"].append(f"{member},2026-02-24,{28 if is_slab else 36}")
    for day, mean in (("09", 34), ("24", 44))[: 1 if is_slab else 2]:
        broken = (f"{scatter.gauss(mean, 1.5):.1f}" for _ in range(3))
        rows["strength"] += (f"{member},2026-03-{day},6x12,field,{mpa}" for mpa in broken)
    if not is_slab:
        rows["groups"] += f"{member},Stage 1,28,10,", f"{member},Stage 2,,28,Stage 1"
        for hour in range(72):
            when = datetime(2026, 2, 24, 12) + timedelta(hours=hour)
            heat = 25 + 20 * math.sin(math.pi * hour / 72) + scatter.gauss(0, 0.3)
            rows["temperatures"].append(f"{member},{when:%Y-%m-%d %H:%M},{heat:.1f}")


def pull(rows, start, design, scatter):
    """Add a pull's rows. Yield each check with how far out, in percent, the reading truly is."""
    whole = FORCE * design.strands
    gauge = round(whole * scatter.gauss(1, 0.005), 1)
    actual = scatter.gauss(1, 0.15), MODULUS * scatter.gauss(1, 0.015)
    force = gauge / design.strands
    # A slab's mark is read after seating, and a girder's ram from a datum at 20%.
    datum, less = (0, SET) if design.strands == 1 else (FORCE / 5, 0)
    read = round(design.elongation(force - datum, *actual) - less + scatter.gauss(0, 1))
    if datum:
        rows["pulls"] += f"{start},ram,{whole / 5},20", f"{start},ram,{gauge},{20 + read}"
    else:
        rows["pulls"].append(f"{start},mark,{gauge},{read}")
    for check, at in (("elongation", force), ("implied_force", FORCE)):
        yield check, abs(read / (design.elongation(at - datum) - less) - 1) * 100


def grout_what_can_be_approved(job):
    approvals = ["member,group,date,by"]
    ducts = [
        "member,tendon,date,batch,cement,water,calcium chloride,added water,grout temperature,"
        "member temperature,notes"
    ]
    for member in job.member_names():
        review = job.review(member)
        for group, day in zip(review.file.groups, ("03-12", "03-27"), strict=False):
            tendons = review.file.tendons_in(group.group)
            if not review.obstacle_to_approving(tendons):
                approvals.append(f"{member},{group.group},2026-{day},Engineer")
                mixed = f"2026-{day},{member},200,84,no,no,25,20,No leaks"
                ducts += (f"{member},{one.tendon},{mixed}" for one in tendons)
    import_text(job, "approvals", "\n".join(approvals))
    import_text(job, "grout", "\n".join(ducts))


def raised(job):
    """Return every check that did not pass, by (member, tendon, check)."""
    return {
        (member, tendon, check.id): check.verdict.word
        for member in job.member_names()
        for flag in job.review(member).single_flags
        for tendon in flag.tendons or [""]
        for check in flag.checks
    }


if __name__ == "__main__":
    with TemporaryDirectory() as folder, Job.create(Path(folder, "good.fieldkit"), {}) as job:
        earned = simulate(job, int([*sys.argv, 2000][1]))
        found = raised(job)
        print("Ducts grouted:", len(job.store.load(Grouting)))
        print("Queries:", sum(item.remedy == QUERIES for item in status(job)))
    for (check, verdict), count in sorted(Counter((k[2], v) for k, v in found.items()).items()):
        print(f"{check:16}{verdict:8}{count}")
    print("False alarms:", len(found.items() - earned.items()))
    print("Missed:", len(earned.items() - found.items()))
