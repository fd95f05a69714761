"""The records as they were entered: a sheet for each kind, the corrections and the settings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fieldkit.maintenance.records import MonitoredSeries, MonitorReading
from fieldkit.project import corrections
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.selection import Selected
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import COSMETIC
from fieldkit.schema.fields import Field
from fieldkit.schema.names import natural_order, same_name
from fieldkit.schema.parsing import dimension_of
from fieldkit.schema.record import Fields, Record
from fieldkit.schema.source import Source
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, Table
from fieldkit.views.records import (
    capitalised,
    facts_of,
    field_cell,
    field_column,
    fields_in_use,
)
from fieldkit.workbook.model import ListSheet, PageSheet, Sheet, Tabs

CORRECTIONS = "Corrections"
_NAMING = ("tendon", "date")
_MONITORED = MonitorReading.fields["value"]


def sheets(job: Job, selected: Selected, rules: Rules) -> Iterator[tuple[Sheet, str]]:
    store, show = job.store, rules.show
    changes = _corrections(job, selected, show)
    none = "" if changes.table.rows else " Nothing so far."
    yield changes, f"What was changed or voided, by whom and why.{none}"
    for cls in KINDS.values():
        records = [
            record
            for scope in sorted(store.scopes(cls), key=natural_order)
            for record in sorted(filter(selected.holds, store.load(cls, scope)), key=_order)
        ]
        if records:
            yield from _sheets_of(cls, records, store, show)
    about = "The figures that no code gives, as this project has set them."
    yield PageSheet("Settings", Tabs.ENTERED, "Project settings", about, [_settings(job)]), about


def _order(record: Record) -> tuple[str, list[str | int]]:
    return getattr(record, "date", "")[:10], natural_order(getattr(record, "tendon", ""))


def _sheets_of(
    cls: type[Record], records: Sequence[Record], source: Source, show: Display
) -> Iterator[tuple[Sheet, str]]:
    """A record's parts, such as a tendon's segments, have a sheet of their own."""
    specs, kind = fields_in_use(cls, records), cls.kind
    keys = specs[: 2 if len(specs) > 1 and specs[1].name in (*kind.key, *_NAMING) else 1]
    own = _Columns([spec for spec in specs if not spec.part], source, show)
    table = Table("", own.columns, [own.cells(record) for record in records])
    about = f"As entered: {kind.title.lower()}."
    yield ListSheet(kind.title, Tabs.ENTERED, table, len(keys), may_split=True), about
    for spec in specs:
        if spec.part:
            parts = [part for record in records for part in getattr(record, spec.name)]
            names = _Columns([cls.fields[name] for name in kind.key], source, show)
            values = _Columns(fields_in_use(spec.part, parts), source, show)
            rows = [
                [*names.cells(record), number, *values.cells(part, record)]
                for record in records
                for number, part in enumerate(getattr(record, spec.name), 1)
            ]
            columns = [*names.columns, Column(capitalised(spec.label)), *values.columns]
            name = f"{capitalised(kind.singular)} {spec.label}s"
            sheet = ListSheet(name, Tabs.ENTERED, Table("", columns, rows), len(keys))
            yield sheet, f"As entered: the {spec.label}s of each {kind.singular}, in order."


class _Columns:
    """A number whose unit differs from row to row, such as a gauge, has its unit beside it."""

    def __init__(self, specs: Sequence[Field], source: Source, show: Display) -> None:
        self.specs, self.source, self.show = specs, source, show
        self.columns: list[Column] = []
        for spec in specs:
            self.columns.append(field_column(spec))
            if spec.find_dimension or spec is _MONITORED:
                self.columns.append(Column(f"{capitalised(spec.label)} unit"))

    def cells(self, item: Fields, parent: Fields | None = None) -> list[Cell]:
        row: list[Cell] = []
        for spec in self.specs:
            if spec.find_dimension:
                row += self._with_unit(getattr(item, spec.name), spec, vars(parent or item))
            elif spec is _MONITORED and isinstance(item, MonitorReading):
                known = self.source.load(MonitoredSeries, item.structure)
                units = (one.unit for one in known if same_name(one.series, item.series))
                row += item.value, next(units, None)
            else:
                row.append(field_cell(item, spec, self.show))
        return row

    def _with_unit(self, value: float | None, spec: Field, given: Mapping[str, Any]) -> list[Cell]:
        dimension = dimension_of(spec, given, self.source)
        if value is None or dimension is None:
            return [value, None]
        return [round(self.show.value(value, dimension), 6), self.show.unit(dimension)]


def _settings(job: Job) -> Table:
    settings = job.rules.settings
    values = dict(facts_of(settings, job.store))
    rows: list[list[Cell]] = [
        [label, values.get(label), spec.help]
        for name, spec in settings.fields.items()
        if name not in COSMETIC and (label := capitalised(spec.label))
    ]
    return Table("", [*map(Column, ("Setting", "Value", "Meaning"))], rows)


def _corrections(job: Job, selected: Selected, show: Display) -> ListSheet:
    followed = job.store.names.followed
    rows = [
        corrections.version_row(job, before, after, show)
        for before, after in corrections.all_corrections(job)
        if selected.holds(followed(before)) or selected.holds(followed(after))
    ]
    rows.sort(key=lambda row: str(row[0]))
    return ListSheet(CORRECTIONS, Tabs.LOGS, Table("", corrections.COLUMNS, rows))
