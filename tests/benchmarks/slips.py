"""Makes every ordinary slip in every job with a fail: `python -m tests.benchmarks.slips`.

A slip is caught if a file is refused, or a flag or a query is left open, or G1 cannot be
approved. BELIEVABLE has those that nothing can catch, since they turn the one bad row into an
ordinary good one.
"""

from collections import Counter
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.review.review import OPEN
from fieldkit.rules.check import FAIL
from fieldkit.rules.open_item import QUERIES
from tests.review.failed_jobs import CASES, enter
from tests.store.helpers import copy_of

# A figure in one unit under the heading of another: kgf/cm² or psi for MPa, cm or inches for mm.
UNIT_FACTORS = (10.2, 1 / 10.2, 145, 25.4, 1 / 25.4)
OTHER_NAMES = {"G1": "G2", "G2": "G1", "C1": "C2", "J": "J2", "A": "B", "M1": "M2", "1": "2"}
NAMES = ("member", "tendon", "jack", "end", "mix", "batch")
TWICE, TWO_LAPTOPS = "twice", "two laptops"
BELIEVABLE = {
    ("temperatures", "member", "G2"),  # A frost on a member that has no grout.
    ("temperatures", "date", "2026-03-07 04:00"),  # A frost before the grouting.
    ("events", "slip", "0.3922"),
    ("events", "slip", "0.1575"),
    ("grout", "grout_temperature", "3.725"),
    ("grout", "grout_temperature", "1.496"),
}


class Slip(NamedTuple):
    case: str
    place: int  # Of its row.
    column: str
    how: str
    text: str = ""

    @property
    def is_believable(self):
        is_in_bad_row = self.place == len(CASES[self.case].before)
        return is_in_bad_row and (self.case, self.column, self.text) in BELIEVABLE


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
    case = CASES[slip.case]
    for _, of_kind in groupby(enumerate(case.rows), lambda placed: placed[1].kind):
        rows = dict(of_kind)
        if not (
            enter_with_slip(job, rows, slip) if slip.place in rows else enter(job, *rows.values())
        ):
            return True
    return is_held(job, case.holds)


def enter_with_slip(job, rows, slip):
    row = rows[slip.place]
    if slip.how == TWICE:
        return enter(job, *rows.values(), row)
    if slip.how != TWO_LAPTOPS:
        return enter(job, *(rows | {slip.place: row.but(**{slip.column: slip.text})}).values())
    with copy_of(job, "other") as other:
        enter(job, *rows.values())
        enter(other, row.but(notes="Copied from the paper"))
    return merge(job, [other.path])


def is_held(job, work):
    reviews = [job.review(name) for name in job.member_names()]
    if any(review.state(flag) == OPEN for review in reviews for flag in review.flags):
        return True
    if any(item.remedy in (QUERIES, "conflicts") for item in status(job)):
        return True
    return work == "approve" and bool(job.review("G1").approval_obstacle)


def main():
    outcomes = Counter()
    for slip in every_slip():
        with TemporaryDirectory() as folder, Job.create(Path(folder, "job.fieldkit"), {}) as job:
            outcome = "caught" if is_caught(job, slip) else "HIDDEN"
        outcome = "believable" if outcome == "HIDDEN" and slip.is_believable else outcome
        outcomes[outcome] += 1
        if outcome == "HIDDEN":
            print(slip, CASES[slip.case].rows[slip.place].kind, flush=True)
    print(dict(outcomes))


if __name__ == "__main__":
    main()
