"""Which part of a project an export covers."""

from collections.abc import Iterator
from datetime import date

from fieldkit.errors import refuse
from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.maintenance.records import Incident
from fieldkit.members.records import Member
from fieldkit.pages import tables
from fieldkit.pages.stock_filter import list_matching
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.structure_names import resolve_structure
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Fields, Record, declare_fields
from fieldkit.schema.source import find
from fieldkit.stressing.bed import Bed
from fieldkit.units.dates import END_OF_TIME, day_text
from fieldkit.units.dimensions import SYSTEMS

_WORK = tuple(cls for cls in KINDS.values() if cls.kind.scope == "member" and "date" in cls.fields)


@declare_fields
class Selection(Fields):
    """Which part of a project to export, in which units and on which paper."""

    member: str = f.name("If blank, every member.", refers="members")
    structure: str = f.name("If blank, every structure.", refers="structures")
    matching: str = f.text("Only such structures, as on the stock screen.", folded=True)
    since: str = f.when("Leave out work before this day.", label="from")
    until: str = f.when("Leave out work after this day.", label="to")
    units: str = f.choice(SYSTEMS, "If blank, the project's.")
    paper: str = f.choice(("A4", "Letter"), "If blank, the project's.")

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.until and day_text(self.since) > day_text(self.until):
            yield "until", "is before the first day"

    def describe(self) -> str:
        parts = (
            ("member", self.member),
            ("structure", self.structure),
            ("structures matching", self.matching),
            ("from", self.since),
            ("to", self.until),
        )
        return (
            ", ".join(f"{label} {value}" for label, value in parts if value) or "the whole project"
        )


class ExportFilter:
    """Records are left out of the sheets only. They are still judged on all the evidence."""

    def __init__(self, job: Job, selection: Selection) -> None:
        self.selection = selection
        # One member's export must not have to list all the others.
        named = find(job.store, Member, selection.member)
        self.members = [named.member] if named else job.member_names()
        self.structures = job.structure_names() if selection.structure or not named else []
        if selection.structure:
            wanted = resolve_structure(job.store, selection.structure)
            self.structures = _only(self.structures, "structure", wanted)
            self.members = job.members_of(self.structures[0])
        elif selection.matching:
            self.structures = list_matching(job, selection.matching)
            self.members = [one for name in self.structures for one in job.members_of(name)]
        if selection.member:
            self.members = _only(self.members, "member", selection.member)
            self.structures = []
        self.has_dates = bool(selection.since or selection.until)
        self._whole = not (selection.member or selection.structure or selection.matching)
        if not self._whole:
            self.members = _add_beds(job, self.members)
        self._members = set(map(name_key, self.members))
        self._structures = set(map(name_key, self.structures))
        ducts = () if self._whole else (job.store.load(Grouting, name) for name in self.members)
        self._grouting_days = {day_text(duct.date) for own in ducts for duct in own}

    def includes_date(self, when: str) -> bool:
        first = day_text(self.selection.since)
        last = day_text(self.selection.until) or END_OF_TIME
        return not when or first <= day_text(when) <= last

    def includes_record(self, record: Record) -> bool:
        """Return whether a record is exported. Jacks, coils, mixes and the like always are."""
        if not self.includes_date(getattr(record, "date", "")):
            return False
        if self._whole:
            return True
        if isinstance(record, Incident):
            return not self._structures.isdisjoint(map(name_key, record.structures))
        if isinstance(record, Batch | Cube):
            member = getattr(record, "member", "")
            ours = not member or name_key(member) in self._members
            return ours and record.scope() in self._grouting_days
        keys = {"member": self._members, "structure": self._structures}.get(record.kind.scope)
        return keys is None or record.scope() in keys

    def includes_item(self, item: OpenItem) -> bool:
        if item.structure:
            return name_key(item.structure) in self._structures
        if item.member:
            return self._whole or name_key(item.member) in self._members
        return self._whole or bool(self.members) or item.remedy != "jacks"

    def rows_of(self, log: tables.Log, review: Review) -> Iterator[tables.Row]:
        """Yield a member's rows within the dates, and its open flags whenever they were raised."""
        for row in log.rows(review):
            is_open = log is tables.FLAGS and row[log.place("Disposition")] == OPEN
            days = (cell.isoformat() for cell in row if isinstance(cell, date))
            if not self.has_dates or is_open or self.includes_date(next(days, "")):
                yield row

    def was_worked_on(self, file: MemberFile) -> bool:
        """Return whether any of a member's work is within the dates. Its record prints whole."""
        work = (record for cls in _WORK for record in file.records(cls))
        return not self.has_dates or any(map(self.includes_record, work))


def _only(names: list[str], field: str, wanted: str) -> list[str]:
    found = [name for name in names if same_name(name, wanted)]
    if not found:
        raise refuse(field, f'there is no {field} "{wanted}" in this selection')
    return found


def _add_beds(job: Job, members: list[str]) -> list[str]:
    """Return the members and their beds, where a precast member's strands are recorded."""
    keys = set(map(name_key, members))
    beds = (bed for bed in job.store.load(Bed) if not keys.isdisjoint(map(name_key, bed.casts)))
    return [bed.member for bed in beds if name_key(bed.member) not in keys] + members
