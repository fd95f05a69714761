"""The corrections that a member's record lists. A plan that was mended before any work is none."""

from collections.abc import Iterator, Sequence

from fieldkit.export.record_code import corrections_shown, record_scopes
from fieldkit.members.records import Member
from fieldkit.pages import corrections
from fieldkit.project.job import Job
from fieldkit.review.contexts import MemberContext
from fieldkit.review.criteria import member_scopes
from fieldkit.review.criteria_history import CriteriaHistory
from fieldkit.review.pours import related_members
from fieldkit.review.registry import kinds_with
from fieldkit.review.review import Review
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record, Role
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.schedule import Tendon
from fieldkit.views.blocks import Table

_COLUMNS = ("Entered", "Record", "Subject", "Action", "By", "Change", "Reason")


def corrections_table(job: Job, review: Review) -> Table:
    """Return the changes to a member's readings, and to its plans once work had begun."""
    changes = [*corrections_shown(review), *_moves(job, review)]
    plans = [after for _, after in changes if after.kind.role is Role.CRITERIA]
    early = _made_before_work(job, review.file.member, plans) if plans else set()
    rows = [
        corrections.version_row(job, before, after, review.file.rules.show)
        for before, after in changes
        if after.id not in early
    ]
    table = Table("Corrections", corrections.COLUMNS, sorted(rows, key=lambda row: str(row[0])))
    return table.select_columns(_COLUMNS)


def _moves(job: Job, review: Review) -> Iterator[tuple[Record, Record]]:
    """Yield (before, after) for each record that was moved to or from the member."""
    store = job.store
    for cls, scope in record_scopes(review.file):
        for after in (one for one in store.versions(cls, scope) if one.replaces):
            # A move between two of its own days of grouting is listed under the day that it left.
            if after.scope() != name_key(scope) or cls.kind.scope == "member":
                history = map(store.names.apply_renames, store.history(after))
                earlier = (one for one in history if one.id == after.replaces)
                yield from ((one, after) for one in earlier if one.scope() != after.scope())


def _made_before_work(job: Job, member: Member, edits: Sequence[Record]) -> set[str]:
    """Return the ids of the edits that were saved before any evidence that they bear on.

    A plan bears on work at the jack, and a member's particulars on its tests too. An edit counts as
    early only if the order of saving and the criteria noted with the evidence both say so.
    """
    store = job.store
    names = related_members(store, member.member)
    evidence = [
        version
        for cls in kinds_with(Role.EVIDENCE, "member")
        for name in names
        for version in (*store.versions(cls, name), *store.undone_versions(cls, name))
    ]
    on_tendons = [one for one in evidence if getattr(one, "tendon", "")]
    contexts = [one for name in names for one in store.load(MemberContext, name)]
    scopes = member_scopes(store, member.member)
    history = CriteriaHistory(store, contexts, scopes, {one.root for one in evidence})
    entries = store.first_entries(one.id for one in (*evidence, *edits))
    early = set()
    for work, of_plans in ((on_tendons, True), (evidence, False)):
        first = min((entries[one.id] for one in work), default=None)
        later = history.written_since(one.root for one in work)
        for edit in edits:
            is_first = first is None or entries[edit.id] < first
            if isinstance(edit, Tendon | Bed) == of_plans and is_first and edit.id not in later:
                early.add(edit.id)
    return early
