"""Builds a stock from a register, with a year's made-up inspections.

`python -m tests.benchmarks.big_stock PROJECT [REGISTER.csv]`. With no register, one of 20,415
structures is made up too.
"""

import csv
import random
import sys
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit import Project

NATIONAL = 20_415
FINDINGS = "structure,date,kind,finding,location,element,crack width (mm),severity,estimated cost,"
FINDINGS += "third-party hazard"
PLANS = "structure,category,routine interval,regular interval,crack width threshold"
EVALUATIONS = "structure,inspected,kind,decision,reason,date,by"
COSTS = {"minor": 5_000, "moderate": 40_000, "severe": 300_000, "critical": 2_000_000}


def write_csv(path, header, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def made_up_register(path, count):
    chance = random.Random(1)
    rows = [
        (
            f"N{number // 400 + 1}",
            round(number % 400 * 0.7, 1),
            chance.choice(["Box Culvert", "RCC Girder Bridge", "PC Girder Bridge"]),
            chance.choice([".", f"Crossing {number}"]),
            100_001 + number,
            chance.randint(1950, 2012),
            chance.choice("ABCD"),
            f"District {number // 300}",
        )
        for number in range(count)
    ]
    return write_csv(path, "road,km,type,name,structureNr,year built,condition,district", rows)


def first_rows(register, path, count):
    lines = register.read_text(encoding="utf-8").splitlines()[: count + 1]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def made_up_defect(chance):
    severity = chance.choices(list(COSTS), (60, 30, 8, 2))[0]
    finding = chance.choice(["crack", "spalling", "leakage", "rust stain"])
    width = round(chance.uniform(0.05, 0.35), 2) if finding == "crack" else ""
    hazard = "yes" if chance.random() < 0.01 else ""
    place = f"span {chance.randint(1, 9)}", chance.choice(["deck", "girder", "pier", "railing"])
    return finding, *place, width, severity, COSTS[severity] * chance.randint(1, 4), hazard


def a_years_work(names):
    """Each structure is inspected once. A third have defects, and most are evaluated."""
    chance = random.Random(2)
    findings = []
    evaluations = []
    for name in names:
        day = date.today() - timedelta(chance.randint(1, 380))
        defects = [made_up_defect(chance) for _ in range(chance.choice([0] * 6 + [1, 2, 3]))]
        findings += [(name, day, "routine", *found) for found in defects or [("none",)]]
        if chance.random() < 0.8:
            decision = "remedial action" if len(defects) > 2 else "no further action"
            evaluations.append((name, day, "routine", decision, "Seen", day, "Engineer"))
    return findings, evaluations


def build(path, count=NATIONAL, register=None):
    with TemporaryDirectory() as scratch, Project.create(path) as project:
        file = Path(scratch, "file.csv")
        listed = first_rows(register, file, count) if register else made_up_register(file, count)
        project.import_file("structures", listed)
        names = [one["structure"] for one in project.report("structures")]
        plans = [(name, "ABBC"[at % 4], 12, 60, 0.3) for at, name in enumerate(names)]
        project.import_file("structures", write_csv(file, PLANS, plans))
        findings, evaluations = a_years_work(names)
        project.import_file("inspections", write_csv(file, FINDINGS, findings))
        project.import_file("evaluations", write_csv(file, EVALUATIONS, evaluations))
    return path


if __name__ == "__main__":
    build(Path(sys.argv[1]), register=Path(sys.argv[2]) if sys.argv[2:] else None)
