"""The records as they were entered: a sheet for each kind, the corrections and the settings."""

from collections.abc import Iterator, Sequence
from typing import Any

from fieldkit.project import corrections
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.selection import Selected
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Override
from fieldkit.schema.fields import Field
from fieldkit.schema.names import natural_order
from fieldkit.schema.parsing import dimension_of
from fieldkit.schema.record import Record
from fieldkit.schema.source import Source
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, Facts, Table
from fieldkit.views.records import (
    capitalised,
    facts_of,
    field_cell,
    field_column,
    fields_in_use,
    table_of,
)
from fieldkit.workbook.model import ListSheet, PageSheet, Sheet, Tabs

CORRECTIONS = "Corrections"


def sheets(job: Job, selected: Selected, rules: Rules) -> Iterator[tuple[Sheet, str]]:
    store, show = job.store, rules.show
    yield _corrections(job, selected, show), "What was changed or voided, by whom and why."
    for cls in KINDS.values():
        scopes = sorted(store.scopes(cls), key=natural_order)
        records = [one for at in scopes for one in store.load(cls, at) if selected.holds(one)]
        if not records:
            continue
        specs = fields_in_use(cls, records)
        keys = 2 if [spec.name for spec in specs[:2]] == ["member", "tendon"] else 1
        table = _as_entered([spec for spec in specs if not spec.part], records, store, show)
        yield ListSheet(cls.kind.title, Tabs.ENTERED, table, keys), cls.kind.about
        for spec in (spec for spec in specs if spec.part):
            name = f"{capitalised(cls.kind.singular)} {spec.label}s"[-31:]
            parts = _parts(spec, specs[:keys], records, show)
            about = f"The {spec.label}s of each {cls.kind.singular}, in order."
            yield ListSheet(name, Tabs.ENTERED, parts, keys + 1), about
    about = (
        "The project's own choices. A limit that is not listed here is the code's, or unchecked."
    )
    settings = Facts("", facts_of(rules.settings, store))
    yield PageSheet("Settings", Tabs.ENTERED, "Project settings", about, [settings]), about


def _as_entered(
    specs: Sequence[Field], records: Sequence[Record], source: Source, show: Display
) -> Table:
    """A number whose unit differs from row to row, such as a gauge, has its unit beside it."""
    columns: list[Column] = []
    for spec in specs:
        columns.append(field_column(spec))
        columns += [Column(f"{columns[-1].label} unit")] if spec.find_dimension else []
    rows = []
    for record in records:
        row: list[Cell] = []
        for spec in specs:
            if spec.find_dimension:
                row += _with_unit(record, spec, source, show)
            else:
                row.append(field_cell(record, spec, show))
        rows.append(row)
    return Table("", columns, rows)


def _with_unit(record: Record, spec: Field, source: Source, show: Display) -> list[Cell]:
    value, dimension = getattr(record, spec.name), dimension_of(spec, vars(record), source)
    if value is None or dimension is None:
        return [value, None]
    return [round(show.value(value, dimension), 6), show.unit(dimension)]


def _parts(spec: Field, keys: Sequence[Field], records: Sequence[Record], show: Display) -> Table:
    owners: list[list[Cell]] = []
    parts: list[Any] = []
    for record in records:
        names = [field_cell(record, key, show) for key in keys]
        parts += getattr(record, spec.name)
        owners += ([*names, at] for at, _ in enumerate(getattr(record, spec.name), 1))
    own = table_of("", type(parts[0]), parts, show)
    columns = [*map(field_column, keys), Column(capitalised(spec.label)), *own.columns]
    return Table("", columns, [[*a, *b] for a, b in zip(owners, own.rows, strict=True)])


def _corrections(job: Job, selected: Selected, show: Display) -> ListSheet:
    followed = job.store.names.followed
    rows = [
        corrections.version_row(job, before, after, show)
        for before, after in corrections.all_corrections(job)
        if selected.holds(followed(before)) or selected.holds(followed(after))
    ]
    rows.sort(key=lambda row: str(row[0]))
    return ListSheet(CORRECTIONS, Tabs.LOGS, Table("", corrections.COLUMNS, rows))


def overrides_table(source: Source, title: str) -> Table:
    overrides = [dict(facts_of(one, source)) for one in source.load(Override)]
    labels = ("Limit", "Value", "Reason", "By")
    rows = [[one.get(label) for label in labels] for one in overrides]
    return Table(title, [*map(Column, labels)], rows)
