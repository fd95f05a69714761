"""Which findings are one defect, what it is called, and how it stands."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fieldkit.maintenance.records import LISTS, Action, Finding, rank_severity
from fieldkit.schema.names import name_key
from fieldkit.schema.record import is_blank
from fieldkit.units.dates import day_text, is_no_later

_Part = tuple[str, str]  # The keys of a member and an element. Either may be blank.
_DISTANCE = re.compile(r"[\d.]+ ?(mm|cm|m|ft)\b")


@dataclass(frozen=True, eq=False)
class Defect:
    """All the findings that share a label, a member, an element and a place."""

    findings: Sequence[Finding]  # Oldest first.
    actions: Sequence[Action] = ()  # Those that name it.
    shares_label: bool = False  # Its label was also given to a defect in another place.

    @property
    def label(self) -> str:
        """Its own label, or else its finding and location. Another member may have the same."""
        return self.findings[0].label

    @cached_property
    def _summary(self) -> Finding:
        """A finding with the latest that was said of what and where it is."""
        said = {name: self._last_said(name) for name in ("location", "member", "element")}
        return self.findings[0].changed(finding=self._last_said("what"), **said)

    def _last_said(self, name: str) -> str:
        return next(filter(None, (getattr(one, name) for one in reversed(self.findings))), "")

    @property
    def name(self) -> str:
        """What an action or a photo calls it. No other defect of the structure has this name."""
        if self.shares_label:
            return self._name_with_place(self._summary)
        return self._summary.defect_name if self._summary.part else self.label

    @property
    def earlier_names(self) -> list[str]:
        """Each name that it has had, which an action may still use."""
        placed = map(self._name_with_place, self.findings if self.shares_label else ())
        return [*(one.defect_name for one in self.findings), *placed]

    def _name_with_place(self, finding: Finding) -> str:
        return finding.changed(defect=f"{self.label} at {finding.location}").defect_name

    @property
    def description(self) -> str:
        """Its finding and place, after any label."""
        return self._summary.description

    @cached_property
    def since_repair(self) -> list[Finding]:
        """The findings after the last repair. On that day, only an initial inspection counts."""
        day = day_text(max((one.finished for one in self.actions if one.mends), default=""))
        return [
            one
            for one in self.findings
            if (day_text(one.date), one.inspection == "initial") > (day, False)
        ]

    @cached_property
    def latest(self) -> list[Finding]:
        """The findings of the last day that it was seen. The worst of them governs."""
        return _of_last_day(self.since_repair or self.findings)

    @property
    def is_open(self) -> bool:
        return bool(self.since_repair) and not all(one.gone for one in self.latest)

    def last_given(self, field: str) -> list[Any]:
        """Return a field's values on the last day that gave one, since any repair."""
        findings = self.since_repair or self.findings
        giving = [one for one in findings if not is_blank(getattr(one, field))]
        return [getattr(one, field) for one in _of_last_day(giving)]

    @property
    def severity(self) -> str:
        """The worst rating of the last day that it was rated, or "" if it never was."""
        return max(self.last_given("severity"), key=rank_severity, default="")

    @property
    def estimated_cost(self) -> float | None:
        """The highest estimate of the last day that gave one."""
        return max(self.last_given("estimated_cost"), default=None)

    def as_it_stood(self, day: str) -> "Defect | None":
        """Return the defect at the end of a day, or None if it had not been seen by then."""
        findings = [one for one in self.findings if is_no_later(one.date, day)]
        actions = [one for one in self.actions if is_no_later(one.finished, day)]
        return replace(self, findings=findings, actions=actions) if findings else None

    @property
    def prefill(self) -> dict[str, str]:
        """The form text that identifies this defect in a new finding."""
        last = self.findings[-1]
        known = self._summary if last.defect else last
        same = {name: getattr(known, name) for name in ("location", "member", "element")}
        same |= {name: getattr(last, name) for name in ("structure", "origin", "crack_pattern")}
        same |= {"finding": last.what, "defect": last.defect}
        return {name: text for name, text in same.items() if text}


def _of_last_day(findings: Sequence[Finding]) -> list[Finding]:
    return [one for one in findings if day_text(one.date) == day_text(findings[-1].date)]


def gather_defects(findings: Iterable[Finding], actions: Sequence[Action]) -> list[Defect]:
    """Group findings, given oldest first, into defects with the actions that name each."""
    by_label: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        by_label[name_key(finding.label)].append(finding)
    defects = []
    for alike in by_label.values():
        for of_part in _split_by_part(alike):
            places = _split_by_place(of_part)
            defects += [Defect(own, shares_label=len(places) > 1) for own in places]
    naming: dict[Defect | None, list[Action]] = defaultdict(list)
    for action in actions:
        for named in {find_defect(defects, name, action.first_date) for name in action.defects}:
            naming[named].append(action)
    return [replace(one, actions=naming[one]) for one in defects]


def _part_of(finding: Finding) -> _Part:
    return name_key(finding.member), name_key(finding.element)


def _split_by_part(alike: Sequence[Finding]) -> list[list[Finding]]:
    """Split findings of one label by their member and element.

    A finding with a label of its own, such as D10, may leave those out if only one D10 fits it.
    """
    parts = set(map(_part_of, alike))
    fullest = [part for part in parts if not any(_fills_in(other, part) for other in parts)]
    grouped: dict[_Part, list[Finding]] = defaultdict(list)
    for finding in alike:
        part = _part_of(finding)
        fitting = [other for other in fullest if finding.defect and _fills_in(other, part)]
        grouped[fitting[0] if len(fitting) == 1 else part].append(finding)
    return list(grouped.values())


def _split_by_place(alike: Sequence[Finding]) -> list[list[Finding]]:
    """Split findings of one label that cannot be one defect, as when each visit counts from D1."""
    groups: list[list[Finding]] = []
    for finding in alike:
        fitting = [own for own in groups if not any(_is_elsewhere(finding, one) for one in own)]
        if fitting:
            same_kind = [own for own in fitting if own[-1].what == finding.what]
            (same_kind or fitting)[-1].append(finding)
        else:
            groups.append([finding])
    return groups


def _is_elsewhere(finding: Finding, other: Finding) -> bool:
    """Say whether two findings are in different places, and not in one that was worded anew."""
    if finding.location == other.location:
        return False
    words = _words_of_place(finding)
    others = _words_of_place(other)
    if words <= others or others <= words:
        return False
    numbers = {word for word in words if not word.isalpha()}
    other_numbers = {word for word in others if not word.isalpha()}
    is_renumbered = bool(numbers - other_numbers and other_numbers - numbers)
    return finding.what != other.what or is_renumbered or words.isdisjoint(others)


def _words_of_place(finding: Finding) -> set[str]:
    """Return the words of a location, without small words and distances such as 2.5 m."""
    location = _DISTANCE.sub(" ", name_key(finding.location))
    return set(re.findall(r"\d+|[^\W\d]+", location)) - set(LISTS["small_words"])


def _fills_in(fuller: _Part, part: _Part) -> bool:
    """Say whether one place is another with a blank filled in."""
    agrees = all(name in ("", full) for name, full in zip(part, fuller, strict=True))
    return agrees and fuller != part


def list_defects_called(defects: Iterable[Defect], name: str) -> list[Defect]:
    """Return the defects that a name may mean: those with that full name, or else that label."""
    key = name_key(name)
    labelled = []
    named = []
    for defect in defects:
        names = (defect.name, *defect.earlier_names)
        if key in map(name_key, names):
            named.append(defect)
        elif key == name_key(defect.label):
            labelled.append(defect)
    return named or labelled


def find_defect(defects: Iterable[Defect], name: str, when: str = "") -> Defect | None:
    """Return the one defect that a name meant at some time, or None if there is doubt."""
    called = list_defects_called(defects, name)
    if len(called) > 1 and when:
        called = [one for one in called if is_no_later(one.findings[0].date, when)]
    return called[0] if len(called) == 1 else None
