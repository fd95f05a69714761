"""One structure's records, gathered into inspections and defects."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from fieldkit.maintenance.records import (
    LISTS,
    Action,
    Attachment,
    Evaluation,
    Finding,
    Incident,
    Structure,
)
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import R
from fieldkit.schema.source import Source, find


class Inspection(NamedTuple):
    day: str
    kind: str
    findings: Sequence[Finding]
    evaluation: Evaluation | None

    @property
    def defects(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_defect]


class Defect(NamedTuple):
    label: str
    findings: Sequence[Finding]  # Oldest first.
    repaired: str  # When the latest work that names it was finished.

    @property
    def is_open(self) -> bool:
        last = self.findings[-1]
        return not last.gone and last.date[:10] > self.repaired[:10]


class StructureFile:
    def __init__(self, name: str, source: Source, rules: Rules, as_of: date) -> None:
        self.structure = find(source, Structure, name) or Structure(structure=name)
        self.name, self.source, self.rules = self.structure.structure, source, rules
        self.as_of = as_of

    def records(self, cls: type[R]) -> list[R]:
        """Oldest first."""
        records = self.source.load(cls, self.name)
        return sorted(records, key=lambda record: (getattr(record, "date", ""), record.root))

    @cached_property
    def inspections(self) -> list[Inspection]:
        grouped: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for finding in self.records(Finding):
            grouped[finding.date[:10], finding.inspection].append(finding)
        decided = {(e.inspected[:10], e.inspection): e for e in self.records(Evaluation)}
        return [
            Inspection(
                day,
                kind,
                sorted(findings, key=lambda finding: finding.label),
                decided.get((day, kind)) or decided.get((day, "")),
            )
            for (day, kind), findings in sorted(grouped.items())
        ]

    def last(self, kind: str) -> str:
        return max((one.day for one in self.inspections if one.kind == kind), default="")

    @cached_property
    def actions(self) -> list[Action]:
        return sorted(self.records(Action), key=lambda action: (action.started or "9", action.name))

    def names_defect(self, action: Action, label: str) -> bool:
        return any(same_name(named, label) for named in action.defects)

    @cached_property
    def defects(self) -> list[Defect]:
        grouped: dict[str, list[Finding]] = defaultdict(list)
        for inspection in self.inspections:
            for finding in inspection.defects:
                grouped[name_key(finding.label)].append(finding)
        mending = [
            action
            for action in self.actions
            if action.is_works and action.measure != "emergency action"
        ]
        return [
            Defect(
                findings[0].label,
                findings,
                max((a.finished for a in mending if self.names_defect(a, key)), default=""),
            )
            for key, findings in grouped.items()
        ]

    @cached_property
    def incidents(self) -> list[Incident]:
        reached = (
            i
            for i in self.source.load(Incident)
            if any(same_name(s, self.name) for s in i.structures)
        )
        return sorted(reached, key=lambda incident: incident.date)

    def attachments_of(self, day: str) -> list[Attachment]:
        return [item for item in self.records(Attachment) if item.date[:10] == day]

    def in_force(self, measure: str) -> list[Action]:
        today = self.as_of.isoformat()
        return [
            action
            for action in self.actions
            if action.measure == measure
            and action.started
            and action.started[:10] <= today
            and not (action.finished and action.finished[:10] <= today)
        ]

    @property
    def removed(self) -> bool:
        """A removal that names no defect is of the whole structure."""
        today = self.as_of.isoformat()
        whole = (a for a in self.actions if a.measure == "removal" and not a.defects)
        return any(action.finished and action.finished[:10] <= today for action in whole)


def action_checks(action: Action) -> list[Check]:
    rules = LISTS["actions"][action.measure]
    clause, checks = rules["clause"], []
    if action.started:
        lacking = [name.replace("_", " ") for name in rules["plan"] if not getattr(action, name)]
        if not action.planned or action.planned[:10] > action.started[:10]:
            lacking.insert(0, "a plan dated before it began")
        if not rules["plan"] and not action.plan:
            lacking.append("a description")
        if lacking and action.is_works:
            # Only repair and strengthening are bound by the code to a plan beforehand.
            message = f"Begun without {', '.join(lacking)}."
            checks.append(Check("plan", FAIL if rules["plan"] else WATCH, message, clause))
        elif action.is_works:
            checks.append(Check("plan", PASS, f"Planned on {action.planned[:10]}.", clause))
    if action.tests_passed is not None:
        message = "Its quality tests " + (
            "passed." if action.tests_passed else "failed: make it good."
        )
        checks.append(
            Check("quality_tests", PASS if action.tests_passed else FAIL, message, clause)
        )
    elif action.finished and rules["plan"]:
        checks.append(
            Check("quality_tests", INCOMPLETE, "Record whether its tests passed.", clause)
        )
    return checks
