"""The pages about one structure."""

from collections.abc import Iterable, Iterator

from fieldkit.maintenance import history
from fieldkit.maintenance.prediction import (
    Measurements,
    gather_measurements,
    predict,
    prediction_working,
    trend_plot,
)
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.findings import remarks
from fieldkit.pages.stock import COST, severity_cell
from fieldkit.review.decision_records import Approval
from fieldkit.review.review import Review
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Block, Cell, Note, Table, columns_of

_FEWEST_CHARTED = 3  # Two readings always lie on a line.


def construction_entries(review: Review) -> Iterator[history.HistoryLine]:
    """Yield a member's casting, flags and approvals for its structure's history."""
    file = review.file
    if file.member.cast:
        yield history.HistoryLine(file.member.cast, "cast", f"{file.name} was cast.")
    start = file.member.cast or min((one.governing.date for one in file.stressings()), default="")
    for flag in review.flags:
        text = f"{flag.subject}: {remarks(flag.checks)}"
        yield history.HistoryLine(flag.date or start, f"{flag.topic} flag", text, flag.verdict)
        for decided in review.dispositions(flag):
            why = f"Cause: {decided.cause}. {decided.reason} ({decided.by})"
            text = f"{flag.subject}: {decided.decision}. {why}"
            yield history.HistoryLine(decided.date, "disposition", text)
    for approval in file.records(Approval):
        text = f"The stressing of {file.name} ({approval.by})."
        yield history.HistoryLine(approval.date, "approved", text)


def structure_page(file: StructureFile, construction: Iterable[history.HistoryLine]) -> list[Block]:
    return [*structure_blocks(file), history.timeline(file, construction)]


def structure_blocks(file: StructureFile) -> list[Block]:
    return [*history.structure_facts(file), defects_table(file)]


def defects_table(file: StructureFile) -> Table:
    """Return every defect: the open ones first, by severity."""
    closed = [one for one in file.defects if not one.is_open]
    rows: list[list[Cell]] = [
        [
            day_text(one.findings[0].date),
            day_text(one.findings[-1].date),
            severity_cell(one.severity),
            one.estimated_cost if one.is_open else None,
            "open" if one.is_open else "closed",
            one.description,
        ]
        for one in (*file.open_defects, *closed)
    ]
    columns = [
        *columns_of("First seen", "Last seen", "Severity"),
        COST._replace(label="Cost"),
        *columns_of("State", "Defect"),
    ]
    return Table("Defects", columns, rows).without_blanks()


def labelled_defect_notes(file: StructureFile) -> list[Note]:
    """Return what each open defect's own label stands for, to go beside a form that names one."""
    return [Note(one.description) for one in file.open_defects if one.findings[0].defect]


def trend_blocks(file: StructureFile, rooted: bool) -> Iterator[Block]:
    """Yield each measurement's plot on the chosen trend, with the working of both trends."""
    for track in gather_measurements(file):
        yield from _track_blocks(track, file, rooted)


def charted_trends(file: StructureFile) -> list[Block]:
    """Return the trends to print, which leave out what has too few readings for a chart."""
    tracks = (one for one in gather_measurements(file) if len(one.points) >= _FEWEST_CHARTED)
    return [block for track in tracks for block in _track_blocks(track, file, rooted=False)]


def _track_blocks(track: Measurements, file: StructureFile, rooted: bool) -> Iterator[Block]:
    if len(track.points) >= _FEWEST_CHARTED:
        yield trend_plot(track, file, rooted)
    yield prediction_working(track, file, rooted)
    if predict(track, file, not rooted):
        yield prediction_working(track, file, not rooted)
