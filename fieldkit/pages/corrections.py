"""What was changed, from what to what, by whom and why."""

import json
from collections.abc import Iterator

from fieldkit.grouting.records import Grouting
from fieldkit.project.job import Job
from fieldkit.project.kinds import STORED
from fieldkit.review.records import FrictionTest, LiftOff
from fieldkit.rules.settings import Setting, Settings
from fieldkit.schema.record import SET_ASIDE, VOID, Fields, Record, content
from fieldkit.store.records import Undo
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Table, columns_of, date_cell
from fieldkit.views.records import describe_fields, field_text

COLUMNS = columns_of("Entered", "Record", "Subject", "Action", "By", "Laptop", "Reason", "Change")
_SHOWN_BESIDE = ("member", "tendon", "structure", "by")


def _readable(record: Record) -> Fields:
    if not isinstance(record, Setting) or record.setting not in Settings.fields:
        return record
    return Settings.of({record.setting: record.decoded})


def changed_fields(
    job: Job, before: Record, after: Record, show: Display
) -> Iterator[tuple[str, str, str]]:
    """Yield the label, old text and new text of each field that differs."""
    old = _readable(before)
    new = _readable(after)
    was = content(old)
    now = content(new)
    for name, spec in old.fields.items():
        respelt = spec.type == "name" and getattr(old, name) != getattr(new, name)
        if not spec.hidden and (respelt or was.get(name) != now.get(name)):
            first, second = (field_text(one, spec, show, job.store) for one in (old, new))
            yield spec.label, first or "blank", second or "blank"


def describe_differences(job: Job, before: Record, after: Record, show: Display) -> str:
    changes = changed_fields(job, before, after, show)
    return "; ".join(f"{label}: {old} → {new}" for label, old, new in changes)


def version_row(job: Job, before: Record | None, after: Record, show: Display) -> list[Cell]:
    """Return a row that says who saved a version, when, why, and what it changed."""
    entries = job.store.entries(after.id)
    action = after.action
    why = after.why
    if isinstance(after, Undo):
        fails = (
            f"{owner} {tendon}".strip() + f": {said}"
            for owner, tendon, said in json.loads(after.fails or "[]")
        )
        action = "undone"
        why = after.reason
        change = " ".join(fails) or "No fail went with it."
    elif before is None or after.action in (VOID, SET_ASIDE):
        change = describe_fields(_readable(after), show, _SHOWN_BESIDE)
    else:
        change = describe_differences(job, before, after, show)
    return [
        date_cell(entries[0].entered[:16]) if entries else None,
        after.kind.singular,
        after.describe(),
        action,
        entries[0].entered_by if entries else None,
        ", ".join(dict.fromkeys(entry.laptop for entry in entries)),
        why,
        change,
    ]


def history_table(job: Job, records: list[Record]) -> Table:
    """Return every version of some records, with what each one changed."""
    rows = []
    for record in records:
        versions = {version.id: version for version in job.store.history(record)}
        rows += [
            version_row(job, versions.get(one.replaces), one, job.rules.show)
            for one in versions.values()
        ]
    return Table("History", COLUMNS, rows).select_columns(
        ("Entered", "Action", "By", "Laptop", "Reason", "Change")
    )


def tendon_history(job: Job, tendon: Tendon) -> Iterator[Table]:
    """Yield tables of every version of a tendon and its work, voided ones too."""
    yield history_table(job, [tendon])._replace(title="Schedule")
    for cls in (Reading, LiftOff, FrictionTest, Event, Grouting):
        heads = map(
            job.store.names.apply_renames, job.store.unreplaced_versions(cls, tendon.member)
        )
        own = {one.root: one for one in heads if getattr(one, "tendon", "") == tendon.tendon}
        yield history_table(job, list(own.values()))._replace(title=cls.kind.title)


def all_corrections(job: Job) -> Iterator[tuple[Record, Record]]:
    """Yield (before, after) for each correction and voiding. An undo is paired with itself."""
    yield from ((undo, undo) for undo in job.store.load(Undo))
    for cls in STORED:
        yield from job.store.corrections(cls)
