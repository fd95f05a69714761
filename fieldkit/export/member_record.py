"""One member's printed sheet: stressing, strength, grouting, and its state at transfer."""

from collections.abc import Iterator

from fieldkit.export.changes import Changes
from fieldkit.export.grouting_record import grouting_record
from fieldkit.export.pull_form import jack_label, jacks_used
from fieldkit.export.record_code import record_code
from fieldkit.export.strength_record import strength_record
from fieldkit.export.stressing_record import stressing_record
from fieldkit.grouting.records import Grouting
from fieldkit.pages.camber import camber_blocks
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.rules.settings import Override
from fieldkit.schema.names import format_count, join_names
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pulls import Reading
from fieldkit.transfer.page import transfer_blocks
from fieldkit.workbook.cells import shorten_name
from fieldkit.workbook.model import NewPage, PageSheet, Part, Signatures, TabGroup

_LONGEST_DRAWING = 100


def member_record(review: Review, project: str, changes: Changes) -> tuple[PageSheet, str]:
    """Return a member's sheet and its line in the contents. With no records it has no parts."""
    file = review.file
    sections = {
        "stressing": list(
            stressing_record(review, [changes.withdrawn(file), changes.table_for(Reading, file)])
        ),
        "camber": list(_camber(file)),
        "strength": list(strength_record(review, changes.table_for(Specimen, file))),
        "grouting": list(grouting_record(review, changes.table_for(Grouting, file))),
        "stresses at transfer": list(_at_transfer(file)),
    }
    name = file.name
    parts = [part for own in sections.values() for part in own]
    title = name if file.bed else f"Member {name}"
    if parts:
        title += f"     Record code: {record_code(review)}"
    sheet = PageSheet(
        f"Record {name}", TabGroup.RECORDS, title, record_subtitle(file, project), parts
    )
    return sheet, f"To print and sign: {', '.join(what for what in sections if sections[what])}."


def record_subtitle(file: MemberFile, project: str) -> str:
    """Return the line that heads every page of a record, so that a loose page can be placed."""
    overrides = len(file.source.load(Override))
    rules = file.rules.title + (" and the specification" if file.rules.specification else "")
    facts = {
        "Project": project,
        "Structure": file.member.structure,
        "Drawing": shorten_name(file.member.drawing, _LONGEST_DRAWING) or "not given",
        "Rules": rules + (f", {format_count(overrides, 'override')}" if overrides else ""),
        "Jack": join_names(map(jack_label, jacks_used(file.cast_on or file))),
    }
    return "     ".join(f"{label}: {value}" for label, value in facts.items() if value)


def _camber(file: MemberFile) -> Iterator[Part]:
    if blocks := camber_blocks(file):
        yield from (NewPage("Camber record"), *blocks, Signatures())


def _at_transfer(file: MemberFile) -> Iterator[Part]:
    member = file.member
    described = member.shape or member.use or any(tendon.plate_area for tendon in file.tendons)
    if described and (file.cast_on or file).stressings():
        yield NewPage("At transfer, and after")
        yield from transfer_blocks(file.prestress(), file.rules)
