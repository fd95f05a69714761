"""The fails that went away because their evidence was corrected, voided or undone."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.review.pours import related_members
from fieldkit.review.review import Review
from fieldkit.rules.check import FAIL
from fieldkit.schema.names import same_name
from fieldkit.schema.record import VOID, Record, Role
from fieldkit.schema.source import RewoundSource
from fieldkit.store.entries import FirstEntry
from fieldkit.store.records import Undo
from fieldkit.units.dates import day_text


class WithdrawnFail(NamedTuple):
    tendon: str
    message: str
    record: str  # The kind of thing that was changed, in words.
    how_withdrawn: str  # Corrected, voided or undone.
    why: str
    entry: FirstEntry

    @property
    def entered(self) -> str:
        return self.entry.entered[:16]

    @property
    def by(self) -> str:
        return self.entry.entered_by or f"an unnamed user of {self.entry.laptop}"

    def __str__(self) -> str:
        failed = f"{self.tendon or 'The member'} failed"
        return (
            f"{failed} before its {self.record} was {self.how_withdrawn} by {self.by} on "
            f"{day_text(self.entered)} ({self.why}): {self.message}"
        )


def _evidence_versions(job: Job, member: str) -> list[Record]:
    store = job.store
    own = [
        cls
        for cls in KINDS.values()
        if (cls.kind.role, cls.kind.scope) == (Role.EVIDENCE, "member")
    ]
    days = {day_text(grouting.date) for grouting in store.versions(Grouting, member)}
    scopes = [(cls, name) for name in related_members(store, member) for cls in own]
    scopes += [(cls, day) for day in sorted(days) for cls in (Batch, Cube)]
    found = {one.id: one for cls, scope in scopes for one in store.versions(cls, scope)}
    return list(found.values())


def list_fails(review: Review) -> dict[object, tuple[str, str]]:
    """Return the tendons and the message of each fail, under a key that outlasts a correction."""
    return {
        (flag.tendons, flag.topic, check.id, check.end): (", ".join(flag.tendons), check.message)
        for flag in review.single_flags
        for check in flag.checks
        if check.verdict == FAIL and (check is flag.checks[0] or check.id != "implied_force")
    }


def withdrawn_fails(job: Job, member: str) -> Iterator[WithdrawnFail]:
    """Yield each of a member's fails that went with a correction, a voiding or an undo."""
    yield from _changed_fails(job, member)
    store = job.store
    for undo in store.load(Undo):
        for owner, tendon, message in json.loads(undo.fails or "[]"):
            if same_name(store.names.current("members", owner), member):
                entry = store.first_entries([undo.id])[undo.id]
                yield WithdrawnFail(
                    tendon, message, "import or merge", "undone", undo.reason, entry
                )


def _changed_fails(job: Job, member: str) -> Iterator[WithdrawnFail]:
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
        rewound = (
            RewoundSource(job.store, {one.id for one in in_order[start:]})
            for start in (places[0], places[-1] + 1)
        )
        before, after = (list_fails(job.review(member, source)) for source in rewound)
        how = "voided" if change.action == VOID else "corrected"
        for key, fail in before.items():
            if key not in after:
                yield WithdrawnFail(*fail, change.kind.singular, how, change.why, entry)
