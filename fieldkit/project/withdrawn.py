"""The fails that went away because their evidence was corrected, voided or undone."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.maintenance.records import Finding
from fieldkit.members.records import Member
from fieldkit.project.job import Job
from fieldkit.project.withdrawn_holds import withdrawn_holds
from fieldkit.review.criteria import member_scopes, shared_scopes
from fieldkit.review.decision_records import Disposition
from fieldkit.review.earlier_steel import EARLIER_STEEL
from fieldkit.review.held_work import find_holds
from fieldkit.review.pours import related_members
from fieldkit.review.registry import kinds_with
from fieldkit.review.review import Review
from fieldkit.rules.check import FAIL
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import VOID, Record, Role
from fieldkit.schema.source import RewoundSource, Scope
from fieldkit.store.entries import FirstEntry
from fieldkit.store.records import Loss, Undo
from fieldkit.store.store import Store
from fieldkit.stressing.events import BROKEN
from fieldkit.units.dates import day_text

_ORDERED = "ordered"
_HELD = "held"

Fails = dict[tuple[object, ...], tuple[str, str]]


class WithdrawnFail(NamedTuple):
    tendon: str
    message: str
    record: str  # The kind of thing that was changed, in words.
    how_withdrawn: str  # Corrected, voided or undone.
    why: str
    entry: FirstEntry
    is_loss: bool = False  # No fail is known, but records were lost that may have held one.

    @property
    def entered(self) -> str:
        return self.entry.entered[:16]

    @property
    def by(self) -> str:
        return self.entry.entered_by or f"an unnamed user of {self.entry.laptop}"

    def __str__(self) -> str:
        if self.is_loss:
            day = day_text(self.entered)
            return f"{self.message} {self.by} answered for that on {day} ({self.why})."
        failed = f"{self.tendon or 'The member'} failed"
        return (
            f"{failed} before its {self.record} was {self.how_withdrawn} by {self.by} on "
            f"{day_text(self.entered)} ({self.why}): {self.message}"
        )


def list_fails(review: Review) -> Fails:
    """Return the tendons and the message of each fail, under a key that outlasts a correction.

    Slack or broken steel, an order to redo the work, a remark of trouble and bad news on an earlier
    length count as fails, since only new work or a decision should end them.
    """
    fails: Fails = {
        (flag.tendons, flag.topic, check.id, check.end): (", ".join(flag.tendons), check.message)
        for flag in review.single_flags
        for check in flag.checks
        if check.verdict == FAIL or check.id == EARLIER_STEEL
        if check is flag.checks[0] or check.id != "implied_force"
    }
    for flag in filter(review.decisions.awaits_work, review.single_flags):
        if decided := review.disposition(flag):
            message = f"{decided.by} had decided to {decided.decision}. {flag.message}"
            fails[flag.tendons, flag.topic, _ORDERED] = ", ".join(flag.tendons), message
    for flag in filter(review.decisions.is_of_broken_steel, review.single_flags):
        fails[flag.tendons, flag.topic, BROKEN, ""] = ", ".join(flag.tendons), flag.message
    for flag in review.single_flags:
        if flag.query and flag.query.tells_of_trouble:
            key = flag.query.record.root, flag.query.rule, flag.query.saved_as
            fails[key] = ", ".join(flag.tendons), flag.message
    for stressing in review.file.stressings():
        if slack := stressing.governing.check("slack"):
            fails[stressing.tendon.tendon, slack.id] = stressing.tendon.tendon, slack.message
    return fails


def withdrawn_fails(job: Job, member: str) -> Iterator[WithdrawnFail]:
    """Yield each of a member's fails that went with a correction, a voiding or an undo."""
    history = _History(job, member)
    for save in history.corrections():
        change = save[0]
        for tendon, message in history.fails_removed_by(save):
            yield _withdrawn_by(change, history.entries[change.id], tendon, message)
    for change, entry, message in withdrawn_holds(job, member):
        yield _withdrawn_by(change, entry, "", message)
    store = job.store
    for undo in store.load(Undo):
        noted = [
            (tendon, message)
            for owner, tendon, message in json.loads(undo.fails or "[]")
            if same_name(store.names.current("members", owner), member)
        ]
        # The laptop that undid it may not have had the work that failed.
        for fail in dict.fromkeys((*noted, *history.fails_removed_by([undo]))):
            yield WithdrawnFail(
                *fail, "import or merge", "undone", undo.reason, history.entries[undo.id]
            )
    for loss in store.list_voided(Loss):
        entry = store.first_entries([loss.id])[loss.id]
        message = f"Records were lost in a salvage. {loss.told}"
        yield WithdrawnFail("", message, "loss", "answered for", loss.why, entry, is_loss=True)


def _withdrawn_by(change: Record, entry: FirstEntry, tendon: str, message: str) -> WithdrawnFail:
    how = "voided" if change.action == VOID else "corrected"
    return WithdrawnFail(tendon, message, change.kind.singular, how, change.why, entry)


class _History:
    """Every version of a member's evidence, undone ones too, in the order of this file."""

    def __init__(self, job: Job, member: str) -> None:
        """Gather every version of the member's evidence, and what each undo took back."""
        self._job = job
        self._member = member
        store = job.store
        scopes = _evidence_scopes(store, member)
        self._versions = {one.id: one for scope in scopes for one in store.versions(*scope)}
        self._versions |= {one.id: one for one in _hazard_versions(store, member)}
        undos = store.load(Undo)
        scopes += [*member_scopes(store, member), *shared_scopes()] if undos else []
        undone = {one.id: one for scope in scopes for one in store.undone_versions(*scope)}
        self._undone_by = {
            undo.id: store.records_undone_by(undo) & undone.keys() if undone else set()
            for undo in undos
        }
        self._versions |= {
            id: one for id, one in undone.items() if one.kind.role is not Role.CRITERIA
        }
        has_changes = undos or any(one.replaces for one in self._versions.values())
        self.entries = store.first_entries(
            [*self._versions, *self._undone_by] if has_changes else ()
        )

    def corrections(self) -> list[list[Record]]:
        """Return the corrections and voidings, with those of one save together."""
        in_order = sorted(self._versions.values(), key=self._place) if self.entries else []
        saves: list[list[Record]] = []
        previous = None
        for version in in_order:
            if (
                version.replaces
                and saves
                and saves[-1][-1] is previous
                and self._joins(saves[-1], version)
            ):
                saves[-1].append(version)
            elif version.replaces:
                saves.append([version])
            previous = version
        return saves

    def _place(self, version: Record) -> int:
        return self.entries[version.id].seq

    def _joins(self, save: Sequence[Record], version: Record) -> bool:
        """Return whether a version was saved with others: at once, and for the same reason."""
        is_at_once = self.entries[save[0].id].entered == self.entries[version.id].entered
        return is_at_once and all(
            one.why == version.why and one.root != version.root for one in save
        )

    def fails_removed_by(self, save: Sequence[Record]) -> list[tuple[str, str]]:
        """Return the fails that stood just before a save, and not just after it."""
        own = {one.id for one in save}
        taken_back = self._undone_by.get(save[0].id, set())
        if isinstance(save[0], Undo) and not taken_back:
            return []
        later = {one.id for one in self._versions.values() if self._came_after(one, save)} - own
        undone_later = (
            ids
            for id, ids in self._undone_by.items()
            if self.entries[id].seq > self._place(save[-1])
        )
        restored = set[str]().union(*undone_later)
        before = self._fails(later | own, restored | taken_back)
        after = self._fails(later, restored)
        gone = [key for key in before if key not in after]
        # An order that went with its own fail is no further news.
        failed = {key[:2] for key in gone if key[-1] != _ORDERED}
        news = [key for key in gone if key[-1] != _ORDERED or key[:2] not in failed]
        # Nor is a hold on the next tendon, if the same thing had failed the last.
        told = {before[key][1] for key in news if key[0] != _HELD}
        return [before[key] for key in news if key[0] != _HELD or before[key][1] not in told]

    def _came_after(self, version: Record, save: Sequence[Record]) -> bool:
        """Return whether a version surely followed a save. A clock can only put it earlier."""
        if self._place(version) < self._place(save[0]):
            return False
        is_of_same_record = any(version.root == one.root for one in save)
        return (
            is_of_same_record
            or self.entries[version.id].entered >= self.entries[save[0].id].entered
        )

    def _fails(self, unwritten: set[str], restored: set[str]) -> Fails:
        source = RewoundSource(self._job.store, unwritten, restored)
        rules = Rules.of(source) if restored else None
        review = self._job.review(self._member, source, rules)
        fails = list_fails(review)
        for hold, message in find_holds(review).items():
            fails[_HELD, hold.check, hold.place] = "", message
        return fails


def _hazard_versions(store: Store, member: str) -> list[Finding]:
    """Return every version of the findings that ever told of a hazard on a related member."""
    related = related_members(store, member)
    names = {key for name in related for key in store.scope_keys(Member, name)}
    structures = {one.structure for name in related for one in store.load(Member, name)}
    findings = [one for name in structures for one in store.versions(Finding, name or None)]
    roots = {one.root for one in findings if one.hazard and name_key(one.member) in names}
    return [one for one in findings if one.root in roots]


def _evidence_scopes(store: Store, member: str) -> list[Scope]:
    kinds = [*kinds_with(Role.EVIDENCE, "member"), Disposition]
    scopes: list[Scope] = [(cls, name) for name in related_members(store, member) for cls in kinds]
    days = {day_text(grouting.date) for grouting in store.versions(Grouting, member)}
    return scopes + [(cls, day) for day in sorted(days) for cls in (Batch, Cube)]
