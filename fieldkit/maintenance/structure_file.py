"""One structure's records, gathered into inspections and defects."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from functools import cached_property, lru_cache

from fieldkit.maintenance.defects import Defect, find_defect, gather_defects
from fieldkit.maintenance.evaluated import covers, knows_of
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import (
    DECISIONS,
    Action,
    Attachment,
    EvaluatedFindings,
    Evaluation,
    Finding,
    Incident,
    MonitoredSeries,
    MonitorReading,
    Structure,
    rank_severity,
    to_list_name,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import R, Record, Source
from fieldkit.schema.source import find
from fieldkit.units.dates import END_OF_TIME, add_months, day_text, is_no_later


@lru_cache(maxsize=64)  # A flood may name a whole road, and each structure asks.
def _keys_of(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(name_key, names))


class StructureFile:
    """One structure's inspections, defects and actions, as of a given day."""

    def __init__(
        self,
        name: str,
        source: Source,
        rules: Rules,
        as_of: date,
        day_entered: Callable[[Record], date | None] = lambda record: None,
    ) -> None:
        """`day_entered` gives the day on which a record was first saved, if that is known."""
        self.structure = find(source, Structure, name) or Structure(structure=name)
        self.name = self.structure.structure
        self.source = source
        self.rules = rules
        self.as_of = as_of
        self._day_entered = day_entered

    @property
    def was_old_when_entered(self) -> bool:
        """Whether it had stood so long that nobody can be late with its initial inspection."""
        completed = self.structure.completion_day
        if completed is None:
            return False
        entered = self._day_entered(self.structure) or self.as_of
        return add_months(completed, 12 * self.rules.settings.old_structure_age) < entered

    def records(self, cls: type[R]) -> list[R]:
        """Return its records of one class, oldest first."""
        records = self.source.load(cls, self.name)
        return sorted(records, key=lambda record: (getattr(record, "date", ""), record.root))

    @cached_property
    def inspections(self) -> list[Inspection]:
        """Its inspections, oldest first. Findings of one day and kind make one inspection."""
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
        """Return an inspection with the evaluation that governs it."""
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
        return max((one.day for one in self.inspections_made if one.kind == kind), default="")

    @cached_property
    def inspections_made(self) -> list[Inspection]:
        """The inspections, without any visit at which every item was skipped."""
        return [one for one in self.inspections if one.was_made]

    @cached_property
    def actions(self) -> list[Action]:
        return sorted(
            self.records(Action), key=lambda action: (action.started or END_OF_TIME, action.name)
        )

    @cached_property
    def actions_so_far(self) -> list[Action]:
        """The actions as they stood on `as_of`, with any later start or finish left blank."""
        day = self.as_of.isoformat()
        known = []
        for action in self.actions:
            if day_text(action.finished) > day:
                action = action.changed(finished="", tests_passed=None)
            dates = [day_text(when) for when in (action.planned, action.started) if when]
            if not dates or min(dates) <= day:
                known.append(
                    action.changed(started="") if day_text(action.started) > day else action
                )
        return known

    def actions_on_series(self, series: str) -> list[Action]:
        """Return the actions that name a monitored series."""
        return [
            one
            for one in self.actions_so_far
            if any(same_name(to_list_name(series), named) for named in one.defects)
        ]

    @cached_property
    def attachments(self) -> list[Attachment]:
        """Its photos and documents by their day, and then in the order taken."""
        return sorted(self.records(Attachment), key=lambda item: item.order_taken)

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
        findings = (finding for one in self.inspections for finding in one.defects)
        return gather_defects(findings, self.actions_so_far)

    @property
    def open_defects(self) -> list[Defect]:
        """The defects that are open, the most severe first."""
        still_open = (one for one in self.defects if one.is_open)
        return sorted(still_open, key=lambda one: -rank_severity(one.severity))

    def defects_seen_at(self, inspection: Inspection) -> list[Defect]:
        """Return the defects of which an inspection has a finding."""
        seen = set(inspection.findings)
        return [one for one in self.defects if not seen.isdisjoint(one.findings)]

    def describe_defect(self, name: str, when: str = "") -> str:
        """Return the finding and place of the defect that a name meant, or else that name."""
        defect = find_defect(self.defects, name, when)
        return defect.description if defect else name

    @cached_property
    def incidents(self) -> list[Incident]:
        key = name_key(self.name)
        reached = (one for one in self.source.load(Incident) if key in _keys_of(one.structures))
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
