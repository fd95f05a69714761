"""A usual project of any size: `python -m tests.benchmarks.big_job TENDONS FILE`.

Of every 100 tendons, 50 are bonded cables in five girders, read on the ram in three stages and
then grouted, and 50 are monostrands in one slab pour. No two tendons are the same length. The
last member, ten monostrands, is strong enough and not yet stressed.
"""

import csv
import math
import random
import sys
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.changes.importing import import_file
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS

LAST_MEMBER = "Last pour"
LAST_TENDONS = [f"S{number}" for number in range(1, 11)]
MONO_JACK, MONO_GAUGE = "M20", 35.0
LAST_DAY = "2026-06-01"
AS_OF = date.fromisoformat(LAST_DAY)

_FIRST_CAST = date(2026, 1, 5)
_AREA, _MODULUS, _SET = 98.7, 195_000, 6
_HEADERS = {
    "jacks": "jack,gauge unit,ram area (cm2),efficiency (%),length in jack (mm),calibrated",
    "members": "member,structure,cast,specified transfer strength (MPa)",
    "tendons": "member,tendon,segment,type,steel,strands,area (mm2),E (MPa),fpu (MPa),"
    "jacking force (kN),mu,K (1/m),anchor set (mm),ends,length (m),angle (rad)",
    "strength": "member,date,specimen,curing,strength (MPa),by",
    "pulls": "member,tendon,end,date,jack,method,gauge,reading (mm),by",
    "approvals": "member,date,by",
    "grout": "member,tendon,date,cement (kg),water (L),grout temperature (C),"
    "member temperature (C),calcium chloride,water added later,by",
}


def _members(tendons):
    """(name, how many tendons), with the unstressed member last."""
    left = tendons - len(LAST_TENDONS)
    for number in count(1):
        if left <= 0:
            break
        name, size = (f"G{number}", 10) if number % 6 else (f"Pour {number // 6}", 50)
        yield name, min(size, left)
        left -= size
    yield LAST_MEMBER, len(LAST_TENDONS)


def _stretch(force, strands, segments, mu, wobble):
    """Near enough to make believable readings, in mm."""
    total = 0.0
    for length, angle in segments:
        loss = mu * angle + wobble * length
        total += force * length * (1 - math.exp(-loss)) / loss
        force *= math.exp(-loss)
    return total * 1e6 / (strands * _AREA * _MODULUS)


def _error(chance):
    """Most pulls pass. About 3% are a watch and 1% fail."""
    return chance.choices((chance.uniform(0.97, 1.03), 0.94, 0.9), (96, 3, 1))[0]


def _cable(rows, member, name, both, day, chance):
    segments = [(12, 0.12), (round(chance.uniform(4, 16), 3), 0), (12, 0.12)]
    plan = ["bonded", "strand", 12, _AREA, _MODULUS, 1860, 1600, 0.2, 0.002, _SET]
    plan.append("both" if both else "A")
    for number, segment in enumerate(segments, 1):
        shown = plan if number == 1 else [""] * len(plan)
        rows["tendons"].append([member, name, number, *shown, *segment])
    pulled = [segments[0], (segments[1][0] / 2, 0)] if both else segments
    full = _stretch(1600, 12, pulled, 0.2, 0.002) * _error(chance)
    for end, jack in (("A", "J250"), ("B", "J251"))[: 2 if both else 1]:
        for share in (0.2, 0.5, 1):
            gauge, reading = 320 * share, round(20 + full * (share - 0.2), 1)
            rows["pulls"].append([member, name, end, day(9), jack, "ram", gauge, reading, "Crew 1"])
    water = chance.randint(82, 88)
    rows["grout"].append([member, name, day(14), 200, water, 28, 25, "no", "no", "Inspector 1"])


def _monostrand(rows, member, name, day, chance):
    segment = (round(chance.uniform(18, 30), 3), 0.45)
    plan = ["unbonded", "strand", 1, _AREA, _MODULUS, 1860, 140, 0.07, 0.0033, _SET, "A"]
    rows["tendons"].append([member, name, "", *plan, *segment])
    if member != LAST_MEMBER:
        reading = round((_stretch(140, 1, [segment], 0.07, 0.0033) - _SET) * _error(chance))
        rows["pulls"].append(
            [member, name, "A", day(9), MONO_JACK, "mark", MONO_GAUGE, reading, "Crew 2"]
        )


def site_records(tendons):
    """The rows of each kind's file, in the order they are imported."""
    chance, rows = random.Random(1), {kind: [] for kind in _HEADERS}
    rows["jacks"] = [
        ["J250", "bar", 500, 100, 0, "2026-01-02"],
        ["J251", "bar", 500, 100, 0, "2026-01-02"],
        [MONO_JACK, "MPa", 40, 100, 0, "2026-01-02"],
    ]
    for number, (member, size) in enumerate(_members(tendons)):

        def day(later, cast=_FIRST_CAST + timedelta(number % 120)):
            return (cast + timedelta(later)).isoformat()

        rows["members"].append([member, f"Viaduct {number // 60 + 1}", day(0), 30])
        for age, mean in ((3, 24), (8, 35)):
            for _ in range(2):
                strength = round(chance.uniform(mean - 1.5, mean + 1.5), 1)
                rows["strength"].append(
                    [member, day(age), "cylinder 150x300", "field", strength, "Site lab"]
                )
        for place in range(1, size + 1):
            if member.startswith("G"):
                _cable(rows, member, f"C{place}", place % 2 == 0, day, chance)
            else:
                _monostrand(rows, member, f"S{place}", day, chance)
        rows["approvals"].append([member, day(11), "Site engineer"])
    return rows


def write_file(folder, kind, rows):
    path = Path(folder, f"{kind}.csv")
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([_HEADERS[kind].split(","), *rows])
    return path


def import_checked(job, path):
    faults = import_file(job, KINDS[path.stem], path).faults
    assert not faults, f"{path.name}: {faults[0]}"


def build(path, tendons, importing=import_checked):
    """Members whose stressing has no open failure are approved before they are grouted."""
    records = site_records(tendons)
    with Job.create(path, {"name": "Viaducts"}) as job, TemporaryDirectory() as folder:
        for kind in _HEADERS:
            rows = records.pop(kind)
            if kind == "approvals":
                rows = [row for row in rows if not job.review(row[0]).approval_obstacle]
            if rows:
                file = write_file(folder, kind, rows)
                del rows
                importing(job, file)
    return path


if __name__ == "__main__":
    build(Path(sys.argv[2]), int(sys.argv[1]))
