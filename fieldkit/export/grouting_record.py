"""A member's printed grouting record."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fieldkit.export.checks import check_list
from fieldkit.grouting.quantities import duct_volume
from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.grouting.result import GroutingResult
from fieldkit.pages.findings import flag_table, is_grouting_flag
from fieldkit.pages.recorded_verdicts import recorded_grouting
from fieldkit.pages.remarks import site_remarks
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.schema.names import join_names, same_name
from fieldkit.schema.record import content
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Cell, Column, Note, Table, columns_of, date_cell
from fieldkit.views.records import field_cell, field_column, table_of
from fieldkit.workbook.model import NewPage, Part, Signatures

_PUMPING = (
    "tendon date batch passage grout_temperature member_temperature peak_pressure hold_pressure "
    "hold_time steady_flow leaks added_water volume"
).split()


def grouting_record(review: Review, changed: Table) -> Iterator[Part]:
    if not review.work.ducts:
        return
    yield from (NewPage("Grouting record"), *grouting_evidence(review))
    yield flag_table(review, filter(is_grouting_flag, review.flags))
    yield from (changed, Signatures())
    yield NewPage("Grouting record: the checks", may_follow=True)
    yield from duct_checks(review)


def grouting_evidence(review: Review) -> Iterator[Part]:
    """Yield the ducts, their batches, and what else was recorded of them."""
    ducts = review.work.ducts
    yield _duct_table(review, ducts)
    yield _batch_table(review, ducts)
    empty = review.file.ungrouted_names()
    left = f"Not grouted: {join_names(empty, 100)}." if empty else "Every bonded tendon is grouted."
    records = [one for duct in ducts for one in duct.records]
    yield Note(" ".join((left, *_describe_cubes(review.file, records), *site_remarks(records))))


def duct_checks(review: Review) -> Iterator[Part]:
    """Yield each check, on the duct where it came out worst."""
    return check_list(
        (one.tendon.tendon, check) for one in review.work.ducts for check in one.checks
    )


def _duct_table(review: Review, ducts: Sequence[GroutingResult]) -> Table:
    """Return a row for each batch pumped into each duct, with its verdict on the last."""
    specs = [Grouting.fields[name] for name in _PUMPING]
    rows: list[list[Cell]] = []
    for duct in ducts:
        for record in duct.records:
            rows.append([field_cell(record, spec, review.file.rules.show) for spec in specs])
            rows[-1] += [None] * 4
        rows[-1][-4:] = (
            duct_volume(duct.tendon),
            date_cell(duct.hardened) or "awaited",
            duct.verdict,
            recorded_grouting(review, duct),
        )
    columns = [*map(field_column, specs), Column("Duct holds", d.VOLUME)]
    columns += columns_of("Hardened", "Verdict", "As recorded")
    return Table("Ducts", columns, rows).without_blanks()


def _batch_table(review: Review, ducts: Sequence[GroutingResult]) -> Table:
    """Return the table of batches. One with no name is listed by the ducts that it filled."""
    batches: dict[str, Batch] = {}
    filled: dict[str, list[str]] = {}
    for duct in ducts:
        for batch in duct.batches:
            key = str(sorted(content(batch).items()))
            batches[key] = batch.changed(by="")
            filled.setdefault(key, []).append(duct.tendon.tendon)
    table = table_of("Batches", Batch, list(batches.values()), review.file.rules.show)
    rows = [
        [*row, one.water / one.cement if one.water and one.cement else None, join_names(names, 12)]
        for row, one, names in zip(table.rows, batches.values(), filled.values(), strict=True)
    ]
    columns = [*table.columns, Column("Water / cement", d.PLAIN), Column("Ducts")]
    return Table(table.title, columns, rows)


def _describe_cubes(file: MemberFile, records: Sequence[Grouting]) -> Iterator[str]:
    """Yield a sentence for each set of cubes that was made from the member's grout."""
    show = file.rules.show
    sets: dict[str, list[str]] = defaultdict(list)
    for day in sorted({day_text(record.date) for record in records}):
        for cube in file.source.load(Cube, day):
            if not cube.member or same_name(cube.member, file.name):
                grout = f"batch {cube.batch} of {day}" if cube.batch else f"the grout of {day}"
                name = (
                    f"Cubes from {grout}, {cube.curing}-cured and broken on {day_text(cube.date)}"
                )
                sets[name].append(show.number(cube.strength, d.STRENGTH))
    for name, results in sets.items():
        yield f"{name}: {', '.join(results)} {show.unit(d.STRENGTH)}."
