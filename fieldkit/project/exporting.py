"""The project, or a part of it, as a workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from fieldkit.chain.open_items import member_items
from fieldkit.chain.records import FrictionTest
from fieldkit.chain.review import Review
from fieldkit.chain.settling import friction_fits
from fieldkit.diagnosis.bias import GROUPINGS, bias_table, deviation_plot
from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.diagnosis.ranking import MOST_NEIGHBOURS, diagnose
from fieldkit.errors import FileError
from fieldkit.maintenance.history import Entry
from fieldkit.progress import Progress, quietly, tracked
from fieldkit.project import corrections, pages, printed, status, tables
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.selection import Selected, Selection
from fieldkit.project.summary import summary_sheet
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key
from fieldkit.stressing.jack import Jack, in_force
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import today
from fieldkit.views.blocks import Column, Facts, Table
from fieldkit.views.records import facts_of, table_of
from fieldkit.workbook.model import Book, ListSheet, PageSheet, Part, SheetNames

_LOGS = (
    tables.BOARD,
    tables.FLAGS,
    tables.STRESSING,
    tables.SCHEDULE,
    tables.STRENGTH,
    tables.GROUTING,
    tables.OTHER_CHECKS,
)
_ALWAYS = (tables.STRESSING.title, tables.SCHEDULE.title)
_CAUSE_COLUMNS = tuple(
    map(Column, ("Member", "Tendon", "Rank", "Pattern", "Cause", "Evidence", "What to check"))
)
_MOST_CHARTED = 120
_WIDEST_RECORD_SHEET = 20


def export(
    job: Job, path: Path, selection: Selection | None = None, progress: Progress = quietly
) -> None:
    from fieldkit.workbook.writer import write_workbook  # openpyxl is slow to import.

    if path.suffix.lower() != ".xlsx":
        raise FileError(f"{path.name}: a workbook's name ends in .xlsx.")
    write_workbook(book_of(job, selection or Selection(), progress), path)


def book_of(job: Job, selection: Selection, progress: Progress = quietly) -> Book:
    """Nothing is read until its sheets are asked for."""
    job.catch_up()
    rules = Rules.of(job.store, selection.units)
    gathered = _Gathered(job, Selected(job, selection), rules, progress)
    return Book(job.name, selection.paper or rules.settings.paper, rules.show, gathered.sheets())


class _Gathered:
    def __init__(self, job: Job, selected: Selected, rules: Rules, progress: Progress) -> None:
        self.job, self.selected, self.rules, self.progress = job, selected, rules, progress
        self.names = SheetNames(cls.kind.title for cls in KINDS.values())
        self.rows: dict[str, list[tables.Row]] = {log.title: [] for log in _LOGS}
        self.items: list[OpenItem] = []
        self.pulls: list[Neighbour] = []
        self.causes: list[tables.Row] = []
        self.cards: list[Part] = []
        self.records: dict[str, PageSheet] = {}
        self.construction: dict[str, list[Entry]] = defaultdict(list)
        self.counts: Counter[str] = Counter()

    def _gather(self, review: Review) -> None:
        file, selected = review.file, self.selected
        self.items += member_items(review, today())
        self.construction[name_key(file.member.structure)] += pages.construction_entries(review)
        for log in _LOGS:
            when = next(
                (at for at, column in enumerate(log.columns) if column.label in ("Date", "Broken")),
                None,
            )
            for row in log.rows(review):
                day = None if when is None else row[when]
                if not isinstance(day, date) or selected.spans(day.isoformat()):
                    self.rows[log.title].append(row)
        own = status.neighbours_in(review)
        for stressing in file.stressings():
            if selected.spans(stressing.governing.date):
                found = diagnose(
                    stressing.governing, [*own, *self.pulls[-MOST_NEIGHBOURS:]], self.rules
                )
                self.causes += [
                    (
                        file.name,
                        stressing.tendon.tendon,
                        rank,
                        group.pattern,
                        cause.name,
                        cause.evidence,
                        cause.next_check,
                    )
                    for rank, group in enumerate(found.groups[:3] if found else (), 1)
                    for cause in group.causes
                ]
        self.pulls += (pull for pull in own if selected.spans(pull.date))
        self.cards += printed.field_card(review)
        record = printed.member_record(review, self.job.name, "")
        if record.parts and selected.was_worked_on(file):
            self.records[file.name] = record._replace(name=self.names.claim(f"Record {file.name}"))

    def sheets(self) -> Iterator[ListSheet | PageSheet]:
        job, selected = self.job, self.selected
        for name in tracked(selected.members, "Judging", self.progress):
            self._gather(job.review(name, rules=self.rules))
        histories = {name: self.names.claim(f"History {name}") for name in selected.structures}
        others = [
            *status.project_items(job, job.store, today(), self.items),
            *status.conflict_items(job),
        ]
        items = status.worst_first([*self.items, *filter(selected.concerns, others)])
        homes = {name: record.name for name, record in self.records.items()}
        yield summary_sheet(
            job.name, self.rules, selected.selection, self.rows, items, homes, histories
        )
        for log in tracked(_LOGS, "Writing logs", self.progress):
            if (rows := self.rows.pop(log.title)) or (log.title in _ALWAYS and selected.members):
                yield ListSheet(log.title, Table(log.title, log.columns, rows))
        if self.causes:
            yield ListSheet("Likely causes", Table("", _CAUSE_COLUMNS, self.causes))
        yield from self._analysis()
        for name in tracked(list(self.records), "Writing records", self.progress):
            yield self.records.pop(name)
        for name, sheet in histories.items():
            file = job.structure(name, rules=self.rules)
            yield printed.structure_record(
                file, self.construction[name_key(name)], job.store, job.name, sheet
            )
        if self.cards:
            subtitle = f"Project: {job.name}     Rules: {self.rules.title}     Printed from the plans of {today()}"
            yield PageSheet("Field card", "Field card", subtitle, self.cards)
        yield from self._raw_sheets()
        changes = (
            pair
            for pair in corrections.all_corrections(job)
            if selected.holds(job.store.names.followed(pair[1]), dated=False)
        )
        rows = [
            corrections.version_row(job, before, after, self.rules.show)
            for before, after in changes
        ]
        yield ListSheet(
            "Corrections", Table("", corrections.COLUMNS, sorted(rows, key=lambda row: str(row[0])))
        )
        settings = Facts("", facts_of(self.rules.settings, job.store))
        yield PageSheet(
            "Settings",
            "Project settings",
            "Figures that no code gives. One that is not listed is not checked.",
            [settings],
        )

    def _analysis(self) -> Iterator[PageSheet]:
        job, parts = self.job, list[Part]()
        latest = sorted(self.pulls, key=lambda pull: pull.date)[-_MOST_CHARTED:]
        for by in GROUPINGS if len(latest) > 1 else ():
            if by == "tendon":
                parts.append(deviation_plot(latest))
            elif len({getattr(pull, by) for pull in self.pulls}) > 1:
                parts += [deviation_plot(latest, by), bias_table(self.pulls, by)]
        tested = set(job.store.scopes(FrictionTest))
        files = (
            job.review(name, rules=self.rules).file
            for name in self.selected.members
            if name_key(name) in tested
        )
        if parts := parts + list(friction_fits(files, self.rules)):
            subtitle = (
                f"The charts show the latest {len(latest)} of {len(self.pulls)} tendons measured."
            )
            yield PageSheet("Deviations", "Elongation deviations", subtitle, parts)

    def _raw_sheets(self) -> Iterator[ListSheet]:
        store = self.job.store
        for cls in tracked(KINDS.values(), "Writing readings", self.progress):
            records = [
                one
                for scope in store.scopes(cls)
                for one in store.load(cls, scope)
                if self.selected.holds(one)
            ]
            if not records:
                continue
            table = table_of("", cls, records, self.rules.show)
            if "gauge" in cls.fields:
                table = _with_gauge_units(table, records, self.job)  # type: ignore[arg-type]
            # Too many columns print too small, so the rest go on a second sheet with the names.
            labels, title = [column.label for column in table.columns], cls.kind.title
            if len(labels) > _WIDEST_RECORD_SHEET:
                half = len(labels) // 2 + 1
                yield ListSheet(title, table.only(labels[:half]))
                table, title = (
                    table.only([*labels[: 2 if "Tendon" in labels else 1], *labels[half:]]),
                    f"{title} 2",
                )
            yield ListSheet(title, table)


def _with_gauge_units(table: Table, readings: Sequence[Reading], job: Job) -> Table:
    at = table.columns.index(Column("Gauge")) + 1
    for row, reading in zip(table.rows, readings, strict=True):
        jack = in_force(job.store.load(Jack, reading.jack), reading.date)
        row.insert(at, jack.gauge_unit if jack else None)  # type: ignore[attr-defined]
    return table._replace(columns=[*table.columns[:at], Column("Gauge unit"), *table.columns[at:]])
