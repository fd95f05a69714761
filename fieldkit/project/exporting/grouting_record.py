"""A member's printed grouting record."""

from collections.abc import Iterator, Sequence

from fieldkit.chain.review import Review
from fieldkit.grouting.quantities import duct_volume
from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.grouting.result import Grouted
from fieldkit.project import pages, tables
from fieldkit.project.exporting.closest import closest_calls
from fieldkit.schema.names import listed, same_name
from fieldkit.schema.record import content
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Cell, Column, Note, Table, dated
from fieldkit.views.records import field_cell, field_column, table_of
from fieldkit.workbook.model import NewPage, Part, Signatures

_PUMPING = (
    "tendon date batch passage grout_temperature member_temperature peak_pressure hold_pressure "
    "hold_time steady_flow leaks added_water volume"
).split()


def grouting_record(review: Review) -> Iterator[Part]:
    file = review.file
    ducts = [duct for tendon in file.tendons if (duct := review.grouted(tendon))]
    if not ducts:
        return
    yield NewPage("Grouting record")
    yield _ducts(review, ducts)
    yield _batches(review, ducts)
    empty = [t.tendon for t in file.tendons if t.type == "bonded" and not review.grouted(t)]
    told = [f"Not grouted: {listed(empty, 100)}." if empty else "Every bonded tendon is grouted."]
    records = [one for duct in ducts for one in duct.records]
    if by := listed(filter(None, (one.by for one in records))):
        told.append(f"Recorded by {by}.")
    if reasons := listed(filter(None, (one.reason for one in records)), 20):
        told.append(f"Reasons given for passing a hold point: {reasons}")
    yield Note(" ".join(told))
    yield pages.flag_table(
        review, (flag for flag in review.flags if flag.topic in tables.DUCT_TOPICS)
    )
    yield Signatures()
    yield NewPage("Grouting record: the checks", may_follow=True)
    yield closest_calls((duct.tendon.tendon, check) for duct in ducts for check in duct.checks)
    yield table_of("Cubes", Cube, _cubes(review, records), file.rules.show)


def _ducts(review: Review, ducts: Sequence[Grouted]) -> Table:
    """A duct that took two batches has two rows, and is judged on the last."""
    specs = [Grouting.fields[name] for name in _PUMPING]
    rows: list[list[Cell]] = []
    for duct in ducts:
        for record in duct.records:
            rows.append([field_cell(record, spec, review.file.rules.show) for spec in specs])
            rows[-1] += [None] * 4
        rows[-1][-4:] = (
            duct_volume(duct.tendon),
            dated(duct.hardened) or "awaited",
            duct.verdict,
            tables.recorded_grouting(review, duct),
        )
    columns = [*map(field_column, specs), Column("Duct holds", d.VOLUME)]
    columns += map(Column, ("Hardened", "Verdict", "As recorded"))
    return Table("Ducts", columns, rows).without_blanks()


def _batches(review: Review, ducts: Sequence[Grouted]) -> Table:
    """A batch with no name is known by the ducts that it filled."""
    batches: dict[str, Batch] = {}
    filled: dict[str, list[str]] = {}
    for duct in ducts:
        for batch in duct.batches:
            key = str(sorted(content(batch).items()))
            batches[key] = batch.changed(by="")
            filled.setdefault(key, []).append(duct.tendon.tendon)
    table = table_of("Batches", Batch, list(batches.values()), review.file.rules.show)
    rows = [
        [*row, one.water / one.cement if one.water and one.cement else None, listed(names, 12)]
        for row, one, names in zip(table.rows, batches.values(), filled.values(), strict=True)
    ]
    columns = [*table.columns, Column("Water / cement", d.PLAIN), Column("Ducts")]
    return Table(table.title, columns, rows)


def _cubes(review: Review, records: Sequence[Grouting]) -> list[Cube]:
    file = review.file
    return [
        cube
        for day in sorted({record.date[:10] for record in records})
        for cube in file.source.load(Cube, day)
        if not cube.member or same_name(cube.member, file.name)
    ]
