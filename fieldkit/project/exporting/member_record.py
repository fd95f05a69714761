"""One member's printed sheet: stressing, strength, grouting, and its state at transfer."""

from collections.abc import Iterator

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.review import Review
from fieldkit.project import pages
from fieldkit.project.exporting.grouting_record import grouting_record
from fieldkit.project.exporting.stressing_record import jacks_used, stressing_record, worst_checks
from fieldkit.rules.settings import Override
from fieldkit.schema.names import counted, listed
from fieldkit.strength.records import Specimen
from fieldkit.transfer.page import transfer_blocks
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Facts, Note, Plot, dated
from fieldkit.workbook.model import NewPage, PageSheet, Part, Signatures, Tabs


def member_record(review: Review, project: str) -> tuple[PageSheet, str]:
    """The sheet and what it holds. A member with nothing recorded has no parts."""
    sections = {
        "stressing": list(stressing_record(review)),
        "strength": list(_strength_record(review)),
        "grouting": list(grouting_record(review)),
        "stresses at transfer": list(_at_transfer(review.file)),
    }
    name, parts = review.file.name, [part for own in sections.values() for part in own]
    title = name if review.file.bed else f"Member {name}"
    sheet = PageSheet(f"Record {name}", Tabs.RECORDS, title, _subtitle(review.file, project), parts)
    return sheet, f"To print and sign: {', '.join(what for what in sections if sections[what])}."


def _subtitle(file: MemberFile, project: str) -> str:
    """It heads every page, since pages get parted."""
    overrides = len(file.source.load(Override))
    jacks = (
        f"{jack.jack} (calibrated {jack.calibrated[:10] or 'on no known date'})"
        for jack in jacks_used(file.cast_on or file)
    )
    facts = {
        "Project": project,
        "Structure": file.member.structure,
        "Drawing": file.member.drawing or "not given",
        "Rules": file.rules.title + (f", {counted(overrides, 'override')}" if overrides else ""),
        "Jack": listed(jacks),
    }
    return "     ".join(f"{label}: {value}" for label, value in facts.items() if value)


def _strength_record(review: Review) -> Iterator[Part]:
    file, member = review.file, review.file.member
    if not (file.strength.tests or file.strength.estimates or file.patches.tests):
        return
    yield NewPage("Strength record")
    yield Facts(
        "",
        [
            ("Cast", dated(member.cast) or "not recorded"),
            ("Tendons", listed(tendon.tendon for tendon in (file.cast_on or file).tendons)),
            ("Tested by", listed(filter(None, (one.by for one in file.records(Specimen))))),
        ],
    )
    for check in worst_checks(file).checks:
        if check.id == "strength":
            yield Note(f"On the day of stressing {check.message} ({check.clause})", check.verdict)
    blocks = pages.strength_blocks(review)
    yield from (block for block in blocks if not isinstance(block, Plot))
    yield from _specimens(file)
    yield from (block for block in blocks if isinstance(block, Plot))
    yield Signatures()


def _specimens(file: MemberFile) -> Iterator[Part]:
    show = file.rules.show
    each = (
        f"{test.date[:10]}: " + ", ".join(show.number(s.result, d.STRENGTH) for s in test.specimens)
        for test in file.strength.tests
    )
    if file.strength.tests:
        yield Note(f"Each specimen, in {show.unit(d.STRENGTH)}.  {';  '.join(each)}.")


def _at_transfer(file: MemberFile) -> Iterator[Part]:
    member = file.member
    described = member.shape or member.use or any(tendon.plate_area for tendon in file.tendons)
    if described and (file.cast_on or file).stressings():
        yield NewPage("At transfer, and after")
        yield from transfer_blocks(file.prestress(), file.rules)
