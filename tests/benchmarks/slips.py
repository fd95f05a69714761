"""Makes every ordinary slip in every job with a fail: `python -m tests.benchmarks.slips`.

After the slip, the engineer tries to approve, and the crew to carry on. The slip is caught if its
file is refused, or a member is left with an unsettled flag, or G1 cannot be approved or sealed.
"""

from collections import Counter
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.rules.check import FAIL
from fieldkit.rules.open_item import Urgency
from tests.review.failed_jobs import CASES, enter
from tests.store.helpers import copy_of

# A figure in one unit under the heading of another: kgf/cm² or psi for MPa, cm or inches for mm.
UNIT_FACTORS = (10.2, 1 / 10.2, 145, 25.4, 1 / 25.4)
OTHER_NAMES = {"G1": "G2", "G2": "G1", "C1": "C2", "J": "J2", "A": "B", "M1": "M2", "1": "2"}
NAMES = ("member", "tendon", "jack", "end", "mix", "batch")
TWICE, TWO_LAPTOPS = "twice", "two laptops"


class Slip(NamedTuple):
    case: str
    place: int  # Of its row.
    column: str
    how: str
    text: str = ""


def slips_in(case):
    for place, row in enumerate(CASES[case].rows):
        yield from (Slip(case, place, "", how) for how in (TWICE, TWO_LAPTOPS))
        for column, text in row.cells.items():
            yield from (Slip(case, place, column, *one) for one in _miswritten(column, text))


def _miswritten(column, text):
    if column in NAMES:
        yield "name", OTHER_NAMES[text]
    elif text.startswith("202"):
        day = date.fromisoformat(text[:10])
        yield from (("year", f"{year}{text[4:]}") for year in (day.year - 1, 2062))
        others = [day + timedelta(days=gap) for gap in (-10, -1, 1, 10)]
        others += [date(day.year, day.day, day.month)] if day.day <= 12 else []
        yield from (("day", f"{other}{text[10:]}") for other in others)
    elif text.lstrip("-").replace(".", "").isdigit() and float(text):
        yield from (("unit", f"{float(text) * factor:.4g}") for factor in UNIT_FACTORS)


def every_slip():
    return [slip for case in CASES if CASES[case].verdict == FAIL for slip in slips_in(case)]


def is_caught(job, slip):
    rows = CASES[slip.case].rows
    for place, row in enumerate(rows):
        if place != slip.place:
            enter(job, row)
        elif slip.how == TWO_LAPTOPS:
            with copy_of(job, "other") as other:
                enter(job, row)
                enter(other, row.but(notes="Copied from the paper"))
            merge(job, [other.path])
        elif not enter(
            job, *([row] * 2 if slip.how == TWICE else [row.but(**{slip.column: slip.text})])
        ):
            return True
    reviews = [job.review(name) for name in job.member_names()]
    if any(review.is_unsettled(flag) for review in reviews for flag in review.flags):
        return True
    if any(item.urgency in (Urgency.FAILED, Urgency.MISSING) for item in status(job)):
        return True
    return CASES[slip.case].holds == "approve" and bool(job.review("G1").approval_obstacle)


def main():
    outcomes = Counter()
    for slip in every_slip():
        with TemporaryDirectory() as folder, Job.create(Path(folder, "job.fieldkit"), {}) as job:
            outcome = "caught" if is_caught(job, slip) else "HIDDEN"
        outcomes[outcome] += 1
        if outcome == "HIDDEN":
            print(slip, CASES[slip.case].rows[slip.place].kind, flush=True)
    print(dict(outcomes))


if __name__ == "__main__":
    main()
