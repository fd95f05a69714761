"""A member's printed grouting record."""

from collections.abc import Iterator

from fieldkit.export.checks import check_list
from fieldkit.grouting.quantities import duct_volume
from fieldkit.pages import grout_tables
from fieldkit.pages.recorded_verdicts import recorded_grouting
from fieldkit.pages.remarks import site_remarks
from fieldkit.review.review import Review
from fieldkit.schema.names import join_names
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Cell, Column, Note, Table, columns_of, date_cell
from fieldkit.workbook.model import Part

_MOST_COLUMNS = 13  # That an upright page can hold.


def grouting_evidence(review: Review) -> Iterator[Part]:
    """Yield every reading of the ducts and their batches, then the cubes and the vents."""
    yield from _duct_tables(review)
    yield from _batch_tables(review)
    for log in (grout_tables.CUBES, grout_tables.VENTS):
        yield grout_tables.table_for_member(log, review)
    empty = review.file.ungrouted_names()
    left = f"Not grouted: {join_names(empty, 100)}." if empty else "Every bonded tendon is grouted."
    records = [one for duct in review.work.ducts for one in duct.records]
    by, *notes = [*site_remarks(records)] or [""]
    yield Note(f"{left} {by}".strip())
    yield from map(Note, notes)


def duct_checks(review: Review) -> Iterator[Part]:
    """Yield each check, on the duct where it came out worst."""
    return check_list(
        (one.tendon.tendon, check) for one in review.work.ducts for check in one.checks
    )


def _duct_tables(review: Review) -> Iterator[Table]:
    """Yield a row for each batch pumped into each duct. If it is too wide, split the table."""
    while_pumping = grout_tables.WHILE_PUMPING
    at_outlet = grout_tables.AT_THE_OUTLET
    whole = _with_verdicts(review, [*while_pumping, *at_outlet])
    if len(whole.columns) <= _MOST_COLUMNS:
        yield whole
        return
    yield _with_verdicts(review, while_pumping)
    yield grout_tables.pumping_table(review, "At the outlet, and the hold", at_outlet)


def _with_verdicts(review: Review, names: list[str]) -> Table:
    """Return some readings of the ducts, with each duct's verdict on its last row."""
    table = grout_tables.pumping_table(review, "Ducts", names)
    endings: list[list[Cell]] = []
    for duct in grout_tables.fillings_of(review):
        endings += [[None] * 4] * (len(duct.records) - 1)
        hardened = date_cell(duct.hardened) or "awaited"
        recorded = recorded_grouting(review, duct)
        endings.append([duct_volume(duct.tendon), hardened, duct.verdict, recorded])
    columns = [*table.columns, Column("Duct holds", d.VOLUME)]
    columns += columns_of("Hardened", "Verdict", "As recorded")
    rows = [[*row, *ending] for row, ending in zip(table.rows, endings, strict=True)]
    return Table(table.title, columns, rows).without_blanks()


def _batch_tables(review: Review) -> Iterator[Table]:
    """Yield a row for each batch. If it is too wide, the tests have a table of their own."""
    whole = grout_tables.batch_table(
        review, "Batches", [*grout_tables.MIXING, *grout_tables.TESTING]
    )
    if len(whole.columns) <= _MOST_COLUMNS:
        yield whole
        return
    yield grout_tables.batch_table(review, "Batches", grout_tables.MIXING)
    yield grout_tables.batch_table(review, "Tests of the batches", grout_tables.TESTING)
