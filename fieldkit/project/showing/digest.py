"""What the app's project-wide lists need of each member, kept until its records change."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fieldkit.chain.open_items import member_items
from fieldkit.chain.review import Review
from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.project.job import Job
from fieldkit.project.showing import tables
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.names import name_key
from fieldkit.units.dates import today


class Digest(NamedTuple):
    day: date
    items: Sequence[OpenItem]
    rows: dict[str, list[tables.Row]]
    pulls: Sequence[Neighbour]


def neighbours_in(review: Review) -> list[Neighbour]:
    return [pull for one in review.file.stressings() if (pull := Neighbour.of(one.governing))]


def digest(job: Job, member: str) -> Digest:
    known: Digest | None = job.by_member.get(name_key(member))
    if known is None or known.day != today():
        review = job.review(member, job.store)
        logs = (tables.STRESSING, tables.GROUTING, tables.STRENGTH, tables.FLAGS, tables.BOARD)
        rows = {log.title: list(log.rows(review)) for log in logs}
        known = Digest(today(), list(member_items(review, today())), rows, neighbours_in(review))
        job.by_member[name_key(member)] = known
    return known
