"""Which part of a project an export covers."""

from collections.abc import Iterator

from fieldkit.chain.member_file import MemberFile
from fieldkit.errors import refuse
from fieldkit.grouting.records import Grouting
from fieldkit.project.job import Job
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Fields, Record, declared
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dimensions import SYSTEMS


@declared
class Selection(Fields):
    member: str = f.name("If blank, every member.", refers="members")
    structure: str = f.name("If blank, every structure.", refers="structures")
    since: str = f.when("Leave out work before this day.", label="from")
    until: str = f.when("Leave out work after this day.", label="to")
    units: str = f.choice(SYSTEMS, "If blank, the project's.")
    paper: str = f.choice(("A4", "Letter"), "If blank, the project's.")

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.until and self.since[:10] > self.until[:10]:
            yield "until", "is before the first day"

    def describe(self) -> str:
        parts = (
            ("member", self.member),
            ("structure", self.structure),
            ("from", self.since),
            ("to", self.until),
        )
        return (
            ", ".join(f"{label} {value}" for label, value in parts if value) or "the whole project"
        )


class Selected:
    """Records are left out of the sheets only. They are still judged on all the evidence."""

    def __init__(self, job: Job, selection: Selection) -> None:
        self.selection = selection
        self.members, self.structures = job.member_names(), job.structure_names()
        if selection.structure:
            self.structures = _only(self.structures, "structure", selection.structure)
            self.members = job.members_of(self.structures[0])
        if selection.member:
            self.members, self.structures = _only(self.members, "member", selection.member), []
        self._keys = {
            "member": set(map(name_key, self.members)),
            "structure": set(map(name_key, self.structures)),
        }
        self._whole = not (selection.member or selection.structure)

    def spans(self, when: str) -> bool:
        return not when or self.selection.since[:10] <= when[:10] <= (
            self.selection.until[:10] or "9"
        )

    def holds(self, record: Record, dated: bool = True) -> bool:
        if dated and not self.spans(getattr(record, "date", "")):
            return False
        keys = self._keys.get(record.kind.scope)
        return self._whole or keys is None or record.scope() in keys

    def concerns(self, item: OpenItem) -> bool:
        return not item.structure or name_key(item.structure) in self._keys["structure"]

    def was_worked_on(self, file: MemberFile) -> bool:
        """A signed record is printed whole, if any of its work falls within the dates."""
        if not (self.selection.since or self.selection.until):
            return True
        work = (*file.records(Reading), *file.records(Specimen), *file.records(Grouting))
        return any(map(self.holds, work))


def _only(names: list[str], field: str, wanted: str) -> list[str]:
    found = [name for name in names if same_name(name, wanted)]
    if not found:
        raise refuse(field, f'there is no {field} "{wanted}" in this selection')
    return found
