"""The records as they were entered, and the settings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fieldkit.export.selection import ExportFilter
from fieldkit.maintenance.records import Attachment, Incident, MonitoredSeries, MonitorReading
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.review.records import FrictionTest, LiftOff, Release
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import COSMETIC, Override
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.names import format_count, natural_order, same_name
from fieldkit.schema.parsing import dimension_of
from fieldkit.schema.record import Field, Fields, Record, Source
from fieldkit.strength.records import Concrete
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.steel import Coil
from fieldkit.units.dates import day_text
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Cell, Column, Note, Table, columns_of
from fieldkit.views.records import (
    capitalise_label,
    facts_of,
    field_cell,
    field_column,
    fields_in_use,
)
from fieldkit.workbook.model import ListSheet, PageSheet, Sheet, TabGroup

OTHER_RECORDS = "Other records"
# Kinds that a job has few of share one sheet. A sheet each would print as nearly empty pages.
_FEW = (Coil, Concrete, Bed, LiftOff, FrictionTest, Release, Attachment, MonitoredSeries, Incident)
_RULES = (SpecifiedRule, Override)
_NAMING = ("tendon", "date")
_MONITORED = MonitorReading.fields["value"]


def sheets(job: Job, selected: ExportFilter, rules: Rules) -> Iterator[tuple[Sheet, str]]:
    """Yield the sheets of records as entered, then the settings, each with its description."""
    shared: list[Table] = []
    overrides: list[Table] = []
    for cls in KINDS.values():
        for sheet in sheets_of_kind(cls, job, selected, rules.show):
            if cls in (*_RULES, *_FEW):
                table = sheet.table._replace(title=sheet.name)
                (overrides if cls in _RULES else shared).append(table.without_blanks())
            else:
                yield sheet, f"As entered: {format_count(len(sheet.table.rows), 'row')}."
    if shared:
        about = f"As entered: {', '.join(table.title.lower() for table in shared)}."
        subtitle = f"Project: {job.name}"
        yield PageSheet(OTHER_RECORDS, TabGroup.ENTERED, OTHER_RECORDS, subtitle, shared), about
    about = "What the project has set where no code gives a figure, or in place of the code's."
    parts = [*overrides, *_settings(job)]
    yield PageSheet("Settings", TabGroup.ENTERED, "Project settings", about, parts), about


def _order(record: Record) -> tuple[str, list[str | int]]:
    return day_text(getattr(record, "date", "")), natural_order(getattr(record, "tendon", ""))


def sheets_of_kind(
    cls: type[Record], job: Job, selected: ExportFilter, show: Display
) -> Iterator[ListSheet]:
    """Yield a sheet of the records, if there are any, and one of their parts, such as segments."""
    source = job.store
    records = [
        record
        for scope in sorted(source.scopes(cls), key=natural_order)
        for record in sorted(filter(selected.includes_record, source.load(cls, scope)), key=_order)
    ]
    if not records:
        return
    specs = fields_in_use(cls, records)
    kind = cls.kind
    keys = specs[: 2 if len(specs) > 1 and specs[1].name in (*kind.key, *_NAMING) else 1]
    own = _Columns([spec for spec in specs if not spec.part], source, show)
    table = Table("", own.columns, [own.cells(record) for record in records])
    yield ListSheet(kind.title, TabGroup.ENTERED, table, len(keys), may_split=True)
    for spec in specs:
        if spec.part:
            parts = [part for record in records for part in getattr(record, spec.name)]
            names = _Columns([cls.fields[name] for name in kind.key], source, show)
            values = _Columns(fields_in_use(spec.part, parts), source, show)
            rows = [
                [*named, number, *values.cells(part, record)]
                for record, named in zip(records, map(names.cells, records), strict=True)
                for number, part in enumerate(getattr(record, spec.name), 1)
            ]
            columns = [*names.columns, Column(capitalise_label(spec.label)), *values.columns]
            name = f"{capitalise_label(kind.singular)} {spec.label}s"
            yield ListSheet(name, TabGroup.ENTERED, Table("", columns, rows), len(keys))


class _Columns:
    """A number whose unit differs from row to row, such as a gauge, has its unit beside it."""

    def __init__(self, specs: Sequence[Field], source: Source, show: Display) -> None:
        self.specs = specs
        self.source = source
        self.show = show
        self.columns: list[Column] = []
        for spec in specs:
            self.columns.append(field_column(spec))
            if spec.find_dimension or spec is _MONITORED:
                self.columns.append(Column(f"{capitalise_label(spec.label)} unit"))

    def cells(self, item: Fields, parent: Fields | None = None) -> list[Cell]:
        """Return a record's row. A figure with a unit of its own takes two cells."""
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


def _settings(job: Job) -> Iterator[Block]:
    settings = job.rules.settings
    values = dict(facts_of(settings, job.store))
    specs = (spec for name, spec in settings.fields.items() if name not in COSMETIC)
    helps = {capitalise_label(spec.label): spec.help for spec in specs}
    rows = [[label, values[label], helps[label]] for label in helps if label in values]
    yield Table("Settings", columns_of("Setting", "Value", "Meaning"), rows)
    if blank := [label.lower() for label in helps if label not in values]:
        yield Note(f"Not set: {', '.join(blank)}.")
