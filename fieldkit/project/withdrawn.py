"""The fails that went away because their evidence was corrected or voided."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.review.contexts import bed_group
from fieldkit.rules.check import FAIL, Check
from fieldkit.schema.record import VOID, Record, Role
from fieldkit.schema.source import RewoundSource


class WithdrawnFail(NamedTuple):
    tendon: str
    check: Check
    change: Record  # The correction or voiding.
    entered: str
    by: str

    @property
    def how_withdrawn(self) -> str:
        return "voided" if self.change.action == VOID else "corrected"

    def __str__(self) -> str:
        failed = f"{self.tendon or 'The member'} failed"
        return (
            f"{failed} before its {self.change.kind.singular} "
            f"was {self.how_withdrawn} by {self.by} on "
            f"{self.entered[:10]} ({self.change.why}): {self.check.message}"
        )


def _evidence_versions(job: Job, member: str) -> list[Record]:
    store = job.store
    own = [
        cls
        for cls in KINDS.values()
        if (cls.kind.role, cls.kind.scope) == (Role.EVIDENCE, "member")
    ]
    days = {grouting.date[:10] for grouting in store.versions(Grouting, member)}
    scopes = [(cls, name) for name in bed_group(store, member) for cls in own]
    scopes += [(cls, day) for day in sorted(days) for cls in (Batch, Cube)]
    found = {one.id: one for cls, scope in scopes for one in store.versions(cls, scope)}
    # A correction may have moved a record to another member.
    for cls, scope in scopes:
        found |= {one.id: one for one in store.moved_out(cls, scope)}
    return list(found.values())


def _fails(job: Job, member: str, unwritten: set[str]) -> dict[object, tuple[str, Check]]:
    return {
        (flag.tendons, flag.topic, check.id, check.end): (", ".join(flag.tendons), check)
        for flag in job.review(member, RewoundSource(job.store, unwritten)).single_flags
        for check in flag.checks
        if check.verdict == FAIL and (check is flag.checks[0] or check.id != "implied_force")
    }


def withdrawn_fails(job: Job, member: str) -> Iterator[WithdrawnFail]:
    """Yield each fail that stood just before a correction or voiding, and not just after it."""
    versions = _evidence_versions(job, member)
    if not any(version.replaces for version in versions):
        return
    first_entries = job.store.first_entries(version.id for version in versions)
    in_order = sorted(versions, key=lambda one: first_entries[one.id])
    saves: list[list[int]] = []
    for place, version in enumerate(in_order):
        last = [in_order[at] for at in saves[-1]] if saves and saves[-1][-1] == place - 1 else []
        # One save changes several rows for one reason, and none of them twice.
        if (
            version.replaces
            and last
            and all(one.why == version.why and one.root != version.root for one in last)
            and first_entries[last[0].id].entered == first_entries[version.id].entered
        ):
            saves[-1].append(place)
        elif version.replaces:
            saves.append([place])
    for places in saves:
        change, entry = in_order[places[0]], first_entries[in_order[places[0]].id]
        before, after = (
            _fails(job, member, {one.id for one in in_order[start:]})
            for start in (places[0], places[-1] + 1)
        )
        for key, (tendon, check) in before.items():
            if key not in after:
                by = entry.entered_by or f"an unnamed user of {entry.laptop}"
                yield WithdrawnFail(tendon, check, change, entry.entered[:16], by)
