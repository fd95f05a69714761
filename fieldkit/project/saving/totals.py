"""Totals that a merge has joined from two crews' readings, and so no laptop gave a verdict.

A merge adds no record of its own, or its result would depend on the order of merging. Such a
total's verdict is kept just before the first change that could clear its flag.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fieldkit.chain.records import KeptVerdict
from fieldkit.progress import Progress, tracked
from fieldkit.project.job import Job
from fieldkit.project.saving.keeping import stressing_verdicts
from fieldkit.rules.settings import changes_the_rules
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Bed, Coil


def verdicts_before(
    job: Job, changes: Iterable[Record], progress: Progress
) -> Iterator[KeptVerdict]:
    members, everywhere = set(), False
    for record in changes:
        if _reaches_every_member(job, record):
            everywhere = True
        elif _may_clear_its_members_flag(record):
            members.add(record.scope())
    if everywhere or members:
        joined = _judged_in_parts(job)
        reached = [member for member in joined if everywhere or member in members]
        for member in tracked(reached, "Judging", progress):
            review = job.review(member, job.store)
            yield from stressing_verdicts(review, joined[member])


def _reaches_every_member(job: Job, record: Record) -> bool:
    if isinstance(record, Jack | Coil):
        return bool(job.store.load(type(record), record.scope()))
    return changes_the_rules(record)


def _may_clear_its_members_flag(record: Record) -> bool:
    if record.kind.scope != "member" or isinstance(record, Reading):
        return False
    return bool(record.replaces) or isinstance(record, Bed)


def _judged_in_parts(job: Job) -> dict[str, set[str]]:
    """By member, the tendons that have verdicts on more than one set of readings."""
    names, first_basis = job.store.names, dict[tuple[str, str], str]()
    found: dict[str, set[str]] = defaultdict(set)
    sql = "SELECT scope, tendon, basis FROM verdicts WHERE topic = 'stressing'"
    for scope, spelt, basis in job.store.query(sql):
        member = name_key(names.current("members", scope))
        tendon = names.current("tendons", spelt, member)
        if first_basis.setdefault((member, name_key(tendon)), basis) != basis:
            found[member].add(tendon)
    return found
