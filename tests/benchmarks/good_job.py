"""Counts the flags that sound work raises: `python -m tests.benchmarks.good_job [TENDONS]`.

Each tendon gets its own friction and E, and each reading an error. The true elongation is worked
here from the closed form for one arc, so the flags that the scatter earns are known beforehand.
"""

import math
import random
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldkit.project.job import Job
from tests.support import import_text

IN_A_MEMBER = 20
FORCE, AREA, MODULUS, SET = 130, 98.7, 195_000, 6  # For each strand: kN, mm², MPa and mm.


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
    """Fill a job. Return the verdicts that the scatter itself earns, by (member, tendon, check)."""
    scatter, earned = random.Random(seed), {}
    rows = {kind: [] for kind in ("members", "strength", "tendons", "pulls")}
    for number in range(tendons):
        member, name = f"M{number // IN_A_MEMBER}", f"T{number % IN_A_MEMBER}"
        if name == "T0":
            rows["members"].append(f"{member},2026-02-24,28")
            broken = (f"{scatter.gauss(34, 1.5):.1f}" for _ in range(3))
            rows["strength"] += (f"{member},2026-03-09,6x12,field,{mpa}" for mpa in broken)
        design = some_design(scatter, is_slab=number // IN_A_MEMBER % 2)
        whole = FORCE * design.strands
        rows["tendons"].append(
            f"{member},{name},12.7 strand,{whole},{SET},{','.join(map(str, design))}"
        )
        gauge = round(whole * scatter.gauss(1, 0.005), 1)
        actual = scatter.gauss(1, 0.15), MODULUS * scatter.gauss(1, 0.015)
        force, start = gauge / design.strands, f"{member},{name},2026-03-10,LC"
        # A slab's mark is read after seating, and a girder's ram from a datum at 20%.
        datum, less = (0, SET) if design.strands == 1 else (FORCE / 5, 0)
        read = round(design.elongation(force - datum, *actual) - less + scatter.gauss(0, 1))
        if datum:
            rows["pulls"] += f"{start},ram,{whole / 5},20", f"{start},ram,{gauge},{20 + read}"
        else:
            rows["pulls"].append(f"{start},mark,{gauge},{read}")
        for check, at in (("elongation", force), ("implied_force", FORCE)):
            off = abs(read / (design.elongation(at - datum) - less) - 1) * 100
            if off > 5:
                earned[member, name, check] = "fail" if off > 7 else "watch"
    headers = {
        "members": "member,cast,specified transfer strength",
        "strength": "member,date,specimen,curing,strength",
        "tendons": "member,tendon,size,jacking force,anchor set,type,strands,mu,K,length,angle",
        "pulls": "member,tendon,date,jack,method,gauge,reading",
    }
    import_text(job, "jacks", "jack,gauge unit,calibrated\nLC,kN,2026-01-05\n")
    for kind, header in headers.items():
        import_text(job, kind, "\n".join([header, *rows[kind]]))
    return earned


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
        earned, found = simulate(job, int([*sys.argv, 2000][1])), raised(job)
    for (check, verdict), count in sorted(Counter((k[2], v) for k, v in found.items()).items()):
        print(f"{check:16}{verdict:8}{count}")
    print("False alarms:", len(found.items() - earned.items()))
    print("Missed:", len(earned.items() - found.items()))
