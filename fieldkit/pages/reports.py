"""Judged records as JSON, and as tables for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fieldkit.pages import stock, tables
from fieldkit.pages.findings import remarks
from fieldkit.pages.recorded_verdicts import round_as_recorded
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.job import Job
from fieldkit.project.judging import checks_of
from fieldkit.project.kinds import kind_named
from fieldkit.project.status import condense_items
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.decision_records import Approval
from fieldkit.review.review import Review
from fieldkit.rules.check import Check, worst
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.names import natural_order
from fieldkit.schema.parts import Parts
from fieldkit.schema.record import Fields, Record, is_blank
from fieldkit.store.rows import column_name
from fieldkit.stressing.result import Round, StressingResult
from fieldkit.units.dates import today
from fieldkit.views.blocks import Column, Table, columns_of
from fieldkit.views.records import table_of

_LOGS = {
    "pulls": tables.STRESSING,
    "strength": tables.STRENGTH,
    "grout": tables.GROUTING,
    "tendons": tables.SCHEDULE,
}
_TERMINAL_COLUMNS = {
    "pulls": (
        "Member",
        "Tendon",
        "Date",
        "Expected",
        "Measured",
        "Deviation",
        "Elongation",
        "Verdict",
        "Remarks",
    ),
}


def report(job: Job, kind: str, progress: Progress = ignore_progress) -> list[dict[str, Any]]:
    """Return the records of one kind with their verdicts, as JSON objects."""
    job.reload_if_changed()
    if kind == "stock":
        return stock.stock_json(job, progress)
    judged = {"pulls": _pulls, "strength": _strength, "grout": _grout}.get(kind)
    if not judged:
        return [
            fields_json(record) | _checks_json(checks) | _approval_json(job, record)
            for record, checks in _judged_records(job, kind, progress)
        ]
    members = track_progress(job.member_names(), "Judging", progress)
    return [entry for name in members for entry in judged(job.review(name))]


def report_table(job: Job, kind: str, progress: Progress = ignore_progress) -> Table:
    """Return the records of one kind with their verdicts, as a table for the terminal."""
    if kind == "stock":
        return stock.stock_table(stock.read_stock(job, progress), today())
    if log := _LOGS.get(kind):
        members = track_progress(job.member_names(), "Judging", progress)
        table = Table(
            log.title,
            log.columns,
            [row for rows in log.rows_by_member(job, members) for row in rows],
        )
        return table.select_columns(_TERMINAL_COLUMNS[kind]) if kind in _TERMINAL_COLUMNS else table
    cls = kind_named(kind)
    judged = _judged_records(job, kind, progress)
    table = table_of(cls.kind.title, cls, [record for record, _ in judged], job.rules.show)
    if not any(checks for _, checks in judged):
        return table
    rows = [
        [*row, worst(own) if own else None, remarks(own)]
        for row, (_, own) in zip(table.rows, judged, strict=True)
    ]
    return Table(table.title, [*table.columns, Column("Verdict"), Column("Remarks")], rows)


def status_table(items: Iterable[OpenItem]) -> Table:
    rows = [(item.urgency, item.subject, item.message) for item in condense_items(items)]
    return Table("", columns_of("State", "Subject", "What is needed"), rows)


def _round(review: Review, stressing: StressingResult, done: Round) -> dict[str, Any]:
    """Return one round of a tendon's pulls as JSON, with its verdict then and now."""
    recorded = round_as_recorded(review, stressing, done)
    cleared = review.standing_checks(done)[len(done.checks) :]
    return {
        "date": done.date,
        "verdict": done.verdict.word,
        "expected_mm": done.expected,
        "measured_mm": done.measured,
        "deviation_pct": done.deviation,
        "checks": [check.as_json() for check in done.checks],
        "recorded_verdict": recorded.verdict.word,
        "recorded_expected_mm": recorded.expected,
        "cleared_flags": [check.message for check in cleared],
    }


def _pulls(review: Review) -> Iterator[dict[str, Any]]:
    for stressing in review.file.stressings():
        yield {
            "member": review.file.name,
            "tendon": stressing.tendon.tendon,
            **({"group": stressing.tendon.group} if stressing.tendon.group else {}),
            **_round(review, stressing, stressing.governing),
            "earlier": [_round(review, stressing, done) for done in stressing.earlier],
        }


def _strength(review: Review) -> Iterator[dict[str, Any]]:
    if review.file.strength.tests or review.file.strength.estimates:
        check = review.file.strength_check()
        yield {"member": review.file.name, **_checks_json([check])}


def _grout(review: Review) -> Iterator[dict[str, Any]]:
    for duct in review.work.ducts:
        yield {
            "member": review.file.name,
            "tendon": duct.tendon.tendon,
            "date": duct.date,
            **_checks_json(duct.checks),
        }


def standing_records(job: Job, cls: type[Record]) -> list[Record]:
    """Return the records that stand, in an order that is the same on every laptop."""

    def place(record: Record) -> tuple[Any, ...]:
        day = getattr(record, "date", "")
        return natural_order(record.scope()), day, natural_order(record.describe()), record.root

    return sorted(job.store.load(cls), key=place)


def _judged_records(job: Job, kind: str, progress: Progress) -> list[tuple[Record, list[Check]]]:
    records = standing_records(job, kind_named(kind))
    return [(one, checks_of(job, one)) for one in track_progress(records, "Judging", progress)]


def fields_json(item: Fields) -> dict[str, Any]:
    """Return a record's fields as JSON, under the database's column names."""
    entry: dict[str, Any] = {}
    for name, spec in item.fields.items():
        value = getattr(item, name)
        if isinstance(value, tuple | Parts):
            value = [fields_json(part) if spec.part else part for part in value]
        if not spec.hidden:
            entry[column_name(spec)] = None if is_blank(value) else value
    return entry


def _checks_json(checks: Sequence[Check]) -> dict[str, Any]:
    verdict = worst(checks).word if checks else None
    return {"verdict": verdict, "checks": [check.as_json() for check in checks]}


def _approval_json(job: Job, record: Record) -> dict[str, Any]:
    if not isinstance(record, Approval):
        return {}
    file = job.review(record.member).file
    kept = (one for one in file.tendons_in(record.group) if not file.has_tail_to_cut(one))
    return {
        "withdrawn_fails": [str(one) for one in withdrawn_fails(job, record.member)],
        "tails_not_for_cutting": [tendon.tendon for tendon in kept],
    }
