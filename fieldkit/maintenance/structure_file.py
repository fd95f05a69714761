"""One structure's records, gathered into inspections and defects."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from fieldkit.maintenance.evaluated import covers, knows_of
from fieldkit.maintenance.records import (
    DECISIONS,
    FOUND,
    Action,
    EvaluatedFindings,
    Evaluation,
    Finding,
    Incident,
    MonitoredSeries,
    MonitorReading,
    Structure,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import R, Source
from fieldkit.schema.source import find
from fieldkit.units.dates import END_OF_TIME, day_text, is_no_later


class Inspection(NamedTuple):
    """The findings of one day and kind, and the evaluation of them."""

    day: str
    kind: str
    findings: Sequence[Finding]
    evaluation: Evaluation | None
    is_reopened: bool = False  # A finding is new or worse since it was evaluated.

    @property
    def awaits_evaluation(self) -> bool:
        """Whether it needs a decision. An initial inspection does only if it found something."""
        if self.evaluation:
            return self.is_reopened
        return self.kind != "initial" or any(any(one.severities) for one in self.findings)

    @property
    def defects(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_defect]

    @property
    def undescribed(self) -> str:
        """What its checklist marks as found, in words, if no finding describes any of it."""
        answers = (one.partition(":") for own in self.findings for one in own.checklist.split(";"))
        found = [item.strip() for item, _, answer in answers if answer.strip() == FOUND]
        return f"{', '.join(found)}, not yet described" if found and not self.defects else ""


class Defect(NamedTuple):
    """All the findings that share one label."""

    label: str
    findings: Sequence[Finding]  # Oldest first.
    repaired: str  # When the latest work that mended it was finished.

    @property
    def since_repair(self) -> list[Finding]:
        """The findings after the last repair. On that day, only an initial inspection counts."""
        day = day_text(self.repaired)
        return [
            one
            for one in self.findings
            if (day_text(one.date), one.inspection == "initial") > (day, False)
        ]

    @property
    def latest(self) -> list[Finding]:
        """The findings of the last day that it was seen. The worst of them governs."""
        findings = self.since_repair or self.findings
        return [one for one in findings if day_text(one.date) == day_text(findings[-1].date)]

    @property
    def is_open(self) -> bool:
        return bool(self.since_repair) and not all(one.gone for one in self.latest)

    @property
    def prefill(self) -> dict[str, str]:
        """The form text that identifies this defect in a new finding."""
        same = ("structure", "finding", "location", "defect", "member", "origin", "crack_pattern")
        return {name: value for name in same if (value := getattr(self.findings[-1], name))}


class StructureFile:
    """One structure's inspections, defects and actions, as of a given day."""

    def __init__(self, name: str, source: Source, rules: Rules, as_of: date) -> None:
        self.structure = find(source, Structure, name) or Structure(structure=name)
        self.name, self.source, self.rules = self.structure.structure, source, rules
        self.as_of = as_of

    def records(self, cls: type[R]) -> list[R]:
        """Return its records of one class, oldest first."""
        records = self.source.load(cls, self.name)
        return sorted(records, key=lambda record: (getattr(record, "date", ""), record.root))

    @cached_property
    def inspections(self) -> list[Inspection]:
        grouped: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for finding in self.records(Finding):
            grouped[day_text(finding.date), finding.inspection].append(finding)
        decided: dict[tuple[str, str], list[Evaluation]] = defaultdict(list)
        for one in self.records(Evaluation):
            if not one.disputed:
                decided[day_text(one.inspected), one.inspection].append(one)
        return [
            self._gather_inspection(day, kind, findings, decided[day, kind])
            for (day, kind), findings in sorted(grouped.items())
        ]

    @cached_property
    def _notes_by_evaluation(self) -> dict[str, list[EvaluatedFindings]]:
        notes = defaultdict(list)
        for note in self.records(EvaluatedFindings):
            notes[note.evaluation].append(note)
        return notes

    def _gather_inspection(
        self, day: str, kind: str, findings: list[Finding], evaluations: list[Evaluation]
    ) -> Inspection:
        findings = sorted(findings, key=lambda one: one.label)
        if not evaluations:
            return Inspection(day, kind, findings, None)
        # Of one day's decisions, the most demanding governs.
        latest = max(
            evaluations, key=lambda one: (one.date, DECISIONS.index(one.decision), one.root)
        )
        # So does the most demanding of those that were made apart, on different laptops.
        apart = [one for one in evaluations if self._were_made_apart(one, latest)]
        latest = max((latest, *apart), key=lambda one: DECISIONS.index(one.decision))
        # Its own note, or that of an equally recent evaluation, must cover today's findings.
        peers = (one for one in evaluations if is_no_later(latest.date, one.date))
        notes = [note for one in peers for note in self._notes_by_evaluation[one.root]]
        # An evaluation from format 1 has no note, and counts.
        is_reopened = bool(notes) and not any(covers(note, findings) for note in notes)
        return Inspection(day, kind, findings, latest, is_reopened)

    def _were_made_apart(self, first: Evaluation, second: Evaluation) -> bool:
        """Say whether neither knew of the other. One from format 1 has no note to tell."""
        own, others = (self._notes_by_evaluation[one.root] for one in (first, second))
        met = (*(knows_of(note, second) for note in own), *(knows_of(n, first) for n in others))
        return bool(own and others) and not any(met)

    def last_inspected(self, kind: str) -> str:
        """Return the day of the latest inspection of this kind, or ""."""
        return max((one.day for one in self.inspections if one.kind == kind), default="")

    @cached_property
    def actions(self) -> list[Action]:
        return sorted(
            self.records(Action), key=lambda action: (action.started or END_OF_TIME, action.name)
        )

    @cached_property
    def actions_so_far(self) -> list[Action]:
        """The actions as they stood on `as_of`, with any later start or finish left blank."""
        day, known = self.as_of.isoformat(), []
        for action in self.actions:
            if day_text(action.finished) > day:
                action = action.changed(finished="", tests_passed=None)
            dates = [day_text(when) for when in (action.planned, action.started) if when]
            if not dates or min(dates) <= day:
                known.append(
                    action.changed(started="") if day_text(action.started) > day else action
                )
        return known

    def actions_on(self, label: str) -> list[Action]:
        """Return the actions that name this defect or series."""
        return [
            one
            for one in self.actions_so_far
            if any(same_name(label, named) for named in one.defects)
        ]

    @cached_property
    def series_names(self) -> list[str]:
        described = [one.series for one in self.records(MonitoredSeries)]
        return list(
            dict.fromkeys([*described, *(one.series for one in self.records(MonitorReading))])
        )

    def monitored_series(self) -> list[tuple[MonitoredSeries, list[MonitorReading]]]:
        """Return each series that has readings, with them, even if it has no series record."""
        described = {name_key(series.series): series for series in self.records(MonitoredSeries)}
        readings: dict[str, list[MonitorReading]] = defaultdict(list)
        for reading in self.records(MonitorReading):
            readings[name_key(reading.series)].append(reading)
        return [
            (described.get(key) or MonitoredSeries(series=own[0].series), own)
            for key, own in readings.items()
        ]

    @cached_property
    def defects(self) -> list[Defect]:
        grouped: dict[str, list[Finding]] = defaultdict(list)
        for inspection in self.inspections:
            for finding in inspection.defects:
                grouped[name_key(finding.label)].append(finding)
        return [
            Defect(
                own[0].label,
                own,
                max((a.finished for a in self.actions_on(key) if a.mends), default=""),
            )
            for key, own in grouped.items()
        ]

    @cached_property
    def incidents(self) -> list[Incident]:
        reached = (
            i
            for i in self.source.load(Incident)
            if any(same_name(s, self.name) for s in i.structures)
        )
        return sorted(reached, key=lambda incident: incident.date)

    def in_force(self, measure: str) -> list[Action]:
        """Return the actions of this kind that have started and not finished."""
        return [
            a for a in self.actions_so_far if a.measure == measure and a.started and not a.finished
        ]

    @property
    def removed(self) -> bool:
        """Whether it was demolished: a removal that names no defect, with no later finding."""
        standing = [one.date for one in self.records(Finding) if not one.gone]
        return any(
            all(is_no_later(seen, action.finished) for seen in standing)
            for action in self.actions_so_far
            if action.measure == "removal" and action.finished and not action.defects
        )
