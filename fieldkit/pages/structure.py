"""The pages about one structure."""

from collections.abc import Iterable, Iterator

from fieldkit.maintenance import history
from fieldkit.maintenance.prediction import (
    gather_measurements,
    predict,
    prediction_working,
    trend_plot,
)
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.findings import remarks
from fieldkit.review.decision_records import Approval
from fieldkit.review.review import Review
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Block, Table, columns_of


def construction_entries(review: Review) -> Iterator[history.Entry]:
    """Yield a member's casting, flags and approvals for its structure's history."""
    file = review.file
    if file.member.cast:
        yield history.Entry(file.member.cast, "cast", f"{file.name} was cast.")
    start = file.member.cast or min((one.governing.date for one in file.stressings()), default="")
    for flag in review.flags:
        text = f"{flag.subject}: {remarks(flag.checks)}"
        yield history.Entry(flag.date or start, f"{flag.topic} flag", text, flag.verdict)
        for decided in review.dispositions(flag):
            why = f"Cause: {decided.cause}. {decided.reason} ({decided.by})"
            text = f"{flag.subject}: {decided.decision}. {why}"
            yield history.Entry(decided.date, "disposition", text)
    for approval in file.records(Approval):
        text = f"The stressing of {file.name} ({approval.by})."
        yield history.Entry(approval.date, "approved", text)


def structure_page(file: StructureFile, construction: Iterable[history.Entry]) -> list[Block]:
    return [*structure_blocks(file), history.timeline(file, construction)]


def structure_blocks(file: StructureFile) -> list[Block]:
    columns = columns_of("First seen", "Last seen", "State", "Defect")
    rows = [
        [
            day_text(one.findings[0].date),
            day_text(one.findings[-1].date),
            "open" if one.is_open else "closed",
            one.label,
        ]
        for one in file.defects
    ]
    return [*history.structure_facts(file), Table("Defects", columns, rows)]


def trend_blocks(file: StructureFile, rooted: bool) -> Iterator[Block]:
    """Yield each measurement's plot on the chosen trend, with the working of both trends."""
    for track in gather_measurements(file):
        if len(track.points) > 1:
            yield trend_plot(track, file, rooted)
        yield prediction_working(track, file, rooted)
        if predict(track, file, not rooted):
            yield prediction_working(track, file, not rooted)
