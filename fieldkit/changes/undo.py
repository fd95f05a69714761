"""Takes back the latest import or merge, by adding a record that says so."""

import json
from collections import Counter
from typing import NamedTuple

from fieldkit.errors import FieldkitError, refuse
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.dependents import describe_dependents
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.status import each_member
from fieldkit.project.withdrawn import Fails, list_fails
from fieldkit.review.held_work import Hold, find_holds
from fieldkit.review.review import Review
from fieldkit.review.structure_replay import standing_structure_items
from fieldkit.rules.open_item import Urgency
from fieldkit.rules.settings import Setting
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.record import Record
from fieldkit.store import arrivals
from fieldkit.store.entries import Entry, insert
from fieldkit.store.identity import random_id
from fieldkit.store.records import Undo
from fieldkit.store.renames import own_name_field
from fieldkit.stressing.schedule import Tendon

_SHOWN = (Setting.kind.name, *KINDS)


class UndoResult(NamedTuple):
    what: str
    fails: list[str]  # Those that go with it, which the engineer will be shown.
    reopened: list[str]  # The members whose approval no longer stands.

    def summary(self, saved: bool) -> list[str]:
        gone = [f"A fail goes with it, and is listed for the engineer. {one}" for one in self.fails]
        if self.reopened:
            gone.append(f"It reopens the approval of {join_names(self.reopened)}.")
        return [f"{'Undid' if saved else 'Would undo'} {self.what}.", *gone]


class _Standing(NamedTuple):
    """What an undo may take away."""

    fails: dict[object, tuple[str, str, str]]  # Member or structure, tendon and message.
    approved: list[str]
    holds: dict[Hold, tuple[str, str, str]]
    tendons: set[str]  # Their roots.

    def list_fails_missing_from(self, after: "_Standing") -> list[tuple[str, str, str]]:
        """Return the fails that have gone, and the holds on tendons that are still there."""
        gone = [fail for key, fail in self.fails.items() if key not in after.fails]
        lifted = (key for key in self.holds if key not in after.holds)
        held = (self.holds[key] for key in lifted if key.tendon in after.tendons)
        return [*gone, *dict.fromkeys(held)]


class _Rehearsed(Exception):
    """Rolls back the transaction in which an undo was tried."""


def undo_latest(
    job: Job, reason: str, dry_run: bool = False, progress: Progress = ignore_progress
) -> UndoResult:
    """Undo the latest import or merge that stands. Refuse if later work rests on it."""
    if not (reason.strip() or dry_run):
        raise refuse("reason", "is needed: say why it is being undone")
    job.reload_if_changed()
    job.store.refuse_if_swapped()
    store = job.store
    state = store.state()
    store.query("SELECT 1 FROM arrivals")  # Says in plain words if the file cannot be read.
    latest = arrivals.latest_not_undone(store.db)
    if not latest:
        raise FieldkitError("There is no import or merge left to undo in this file.")
    arrival = latest[0]
    undo, *of_repeats = (_make_undo(one, reason.strip()) for one in latest)
    before = _find_standing(job, progress)
    counts, after = _rehearse(job, [undo, *of_repeats], arrival, progress)
    gone = before.list_fails_missing_from(after)
    told = ", ".join(f"{kind}: {counts[kind]}" for kind in _SHOWN if counts[kind]) or "no records"
    what = f"the {arrival.how} of {arrival.files} on {arrival.arrived} ({told})"
    if not dry_run:
        with store.writing():
            if store.state()[:2] != state[:2]:
                raise FieldkitError(
                    "Nothing was undone: another program saved meanwhile. Try again."
                )
            undo = undo.changed(what=what, fails=json.dumps(gone, ensure_ascii=False))
            insert(store.db, [undo, *of_repeats], Entry.now(job.user))
        job.invalidate()
    fails = [f"{f'{owner} {tendon}'.strip()}: {said}" for owner, tendon, said in gone]
    return UndoResult(what, fails, sorted(set(before.approved).difference(after.approved)))


def _make_undo(arrival: arrivals.Arrival, reason: str) -> Undo:
    id = random_id()
    what = f"the repeated import of {arrival.files} on {arrival.arrived}"
    return Undo.of({"id": id, "root": id, "arrival": arrival.id, "reason": reason, "what": what})


def _rehearse(
    job: Job, undos: list[Undo], arrival: arrivals.Arrival, progress: Progress
) -> tuple[Counter[str], _Standing]:
    """Return how many records of each kind the undo takes back, and what is left standing."""
    store = job.store
    named = [one for cls in KINDS.values() if own_name_field(cls) for one in store.load(cls)]
    try:
        with store.writing():
            already = arrivals.undone_records(store.db)
            insert(store.db, undos, Entry.now())
            store.clear_cache()
            job.invalidate()
            undone = arrivals.undone_records(store.db)
            going = {id: kind for id, kind in undone.items() if id not in already}
            _refuse_if_built_on(job, arrival, going, [one for one in named if one.id in going])
            result = Counter(going.values()), _find_standing(job, progress)
            raise _Rehearsed
    except _Rehearsed:
        return result
    finally:
        job.invalidate()


def _refuse_if_built_on(
    job: Job, arrival: arrivals.Arrival, going: dict[str, str], named: list[Record]
) -> None:
    """Refuse to undo an import or a merge if later records rest on what it brought."""
    store = job.store
    refused = f"The {arrival.how} of {arrival.files} cannot be undone"
    for record in named:
        stands = any(one.key() == record.key() for one in store.load(type(record), record.scope()))
        if not stands and (users := describe_dependents(record, store)):
            raise FieldkitError(f"{refused}: {record.subject} has {users} since. Void those first.")
    # A row corrected since an import stands by itself. After a merge it could not be passed on.
    tables = set(going.values()) if arrival.how == arrivals.MERGE else ()
    replaced = (id for table in tables for (id,) in store.query(f"SELECT replaces FROM {table}"))
    if changed := sum(id in going for id in replaced):
        raise FieldkitError(
            f"{refused}: {format_count(changed, 'record')} from it have been changed since. "
            "The backup made before it is in the project's folder of backups."
        )


def _find_standing(job: Job, progress: Progress) -> _Standing:
    """Return each fail, hold and danger, and the members that are approved."""
    standing = _Standing({}, [], {}, {tendon.root for tendon in job.store.load(Tendon)})
    names = job.member_names()
    judged = each_member(job, "Fails", _judge_member, names)
    for at, (name, (fails, holds, is_approved)) in enumerate(zip(names, judged, strict=True)):
        progress("Judging", at, len(names))
        standing.approved.extend([name] if is_approved else [])
        standing.fails.update({(name, key): (name, *fail) for key, fail in fails.items()})
        standing.holds.update({hold: (name, "", message) for hold, message in holds.items()})
    for name in job.structure_names():
        for item in standing_structure_items(job.structure(name), being_built=True):
            if item.urgency == Urgency.DANGER or item.id in ("threshold_passed", "severe_defect"):
                standing.fails[name, item.message] = name, "", item.message
    return standing


def _judge_member(review: Review) -> tuple[Fails, dict[Hold, str], bool]:
    return list_fails(review), find_holds(review), bool(review.approval)
