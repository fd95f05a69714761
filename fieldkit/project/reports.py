"""Judged records as JSON, and as tables for a terminal."""

import json
from collections.abc import Iterator
from typing import Any

from fieldkit.chain.flags import standing_checks
from fieldkit.chain.kept import as_recorded
from fieldkit.chain.review import Review
from fieldkit.progress import Progress, quietly, tracked
from fieldkit.project import tables
from fieldkit.project.job import Job
from fieldkit.project.judging import checks_of
from fieldkit.project.kinds import kind_named
from fieldkit.rules.check import worst
from fieldkit.store.rows import column_name, to_row
from fieldkit.stressing.result import Round, Stressing
from fieldkit.views.blocks import Column, Table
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


def report(job: Job, kind: str, progress: Progress = quietly) -> list[dict[str, Any]]:
    job.catch_up()
    judged = {"pulls": _pulls, "strength": _strength, "grout": _grout}.get(kind)
    if not judged:
        return list(_records(job, kind))
    members = tracked(job.member_names(), "Judging", progress)
    return [entry for name in members for entry in judged(job.review(name))]


def report_table(job: Job, kind: str, progress: Progress = quietly) -> Table:
    if log := _LOGS.get(kind):
        members = tracked(job.member_names(), "Judging", progress)
        table = Table(
            log.title, log.columns, [row for name in members for row in log.rows(job.review(name))]
        )
        return table.only(_TERMINAL_COLUMNS[kind]) if kind in _TERMINAL_COLUMNS else table
    cls = kind_named(kind)
    records = job.store.load(cls)
    table, checks = (
        table_of(cls.kind.title, cls, records, job.rules.show),
        [checks_of(job, one) for one in records],
    )
    if not any(checks):
        return table
    rows = [
        [*row, worst(own) if own else None, tables.remarks(own)]
        for row, own in zip(table.rows, checks, strict=True)
    ]
    return Table(table.title, [*table.columns, Column("Verdict"), Column("Remarks")], rows)


def _round(review: Review, stressing: Stressing, done: Round) -> dict[str, Any]:
    kept = as_recorded(review.file.kept(stressing.tendon.tendon, "stressing", done.basis))
    cleared = standing_checks(review.file, stressing, done)[len(done.checks) :]
    return {
        "date": done.date,
        "verdict": done.verdict.word,
        "expected_mm": done.expected,
        "measured_mm": done.measured,
        "deviation_pct": done.deviation,
        "checks": [check.as_json() for check in done.checks],
        "recorded_verdict": kept.verdict if kept else None,
        "recorded_expected_mm": kept.expected if kept else None,
        "cleared_flags": [check.message for check in cleared],
    }


def _pulls(review: Review) -> Iterator[dict[str, Any]]:
    for stressing in review.file.stressings():
        yield {
            "member": review.file.name,
            "tendon": stressing.tendon.tendon,
            **_round(review, stressing, stressing.governing),
            "earlier": [_round(review, stressing, done) for done in stressing.earlier],
        }


def _strength(review: Review) -> Iterator[dict[str, Any]]:
    if review.file.strength.tests or review.file.strength.estimates:
        check = review.file.may_be_stressed()
        yield {
            "member": review.file.name,
            "verdict": check.verdict.word,
            "checks": [check.as_json()],
        }


def _grout(review: Review) -> Iterator[dict[str, Any]]:
    for tendon in review.file.tendons:
        if duct := review.grouted(tendon):
            yield {
                "member": review.file.name,
                "tendon": tendon.tendon,
                "date": duct.date,
                "verdict": duct.verdict.word,
                "checks": [check.as_json() for check in duct.checks],
            }


def _records(job: Job, kind: str) -> Iterator[dict[str, Any]]:
    """Any other kind: its stored columns, and its checks if it has any."""
    cls = kind_named(kind)
    shown = {column_name(spec): spec for spec in cls.fields.values() if not spec.hidden}
    for record in job.store.load(cls):
        row, checks = to_row(record), checks_of(job, record)
        entry: dict[str, Any] = {column: row.get(column) for column in shown}
        for column, spec in shown.items():
            if spec.type in ("parts", "names", "shares"):
                entry[column] = json.loads(entry[column] or "[]")
            elif spec.type == "flag":
                entry[column] = getattr(record, spec.name)
        yield entry | (
            {"verdict": worst(checks).word, "checks": [c.as_json() for c in checks]}
            if checks
            else {}
        )
