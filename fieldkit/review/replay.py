"""Flags that a change of criteria would have cleared, found by judging under the old criteria."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fieldkit.grouting.records import Grouting, Mix
from fieldkit.maintenance.due import structure_items
from fieldkit.maintenance.records import Finding, MonitorReading
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.review import contexts
from fieldkit.review.checked_parts import CheckedPart
from fieldkit.review.contexts import CriteriaHistory, MemberContext, PastCriteria, StructureContext
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import Finishing, FrictionTest, LiftOff, Release
from fieldkit.rules.check import INCOMPLETE, PASS, WATCH, Check, worst_of_each
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import changes_the_rules
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record
from fieldkit.schema.source import FilteredSource
from fieldkit.strength.records import Specimen
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil
from fieldkit.units.dates import day_text

_OF_TENDONS = (Reading, Event, LiftOff, FrictionTest, Grouting)
_OF_MEMBERS = (Specimen, Finishing, Release)
# Checks that only say a record has not come yet. They rightly clear when it does.
_AWAITING_RECORDS = (
    "approval",
    "stressed",
    "grouted",
    "release",
    "order",
    "conflict",
    "final_stage",
    "slack",
    "plan",
)


class PastFile(NamedTuple):
    """A member's evidence under some earlier criteria."""

    file: MemberFile
    criteria: PastCriteria

    def filter_applicable(self, judged: Iterable[CheckedPart]) -> Iterator[CheckedPart]:
        """Yield what rests on evidence that was on record when these criteria stood."""
        return (one for one in judged if not self.criteria.binds.isdisjoint(one.evidence))


def past_files(file: MemberFile) -> list[PastFile]:
    """Return the member under each set of criteria that has stood since it had evidence."""
    source = file.source
    group = contexts.bed_group(source, file.name)
    own = [context for name in group for context in source.load(MemberContext, name)]
    # A laptop that changed the project's criteria may not have known this member.
    known = {context.shared for context in own}
    own += (one for one in source.load(MemberContext, "") if one.shared not in known)
    evidence = [
        record
        for name in group
        for cls in (*_OF_TENDONS, *_OF_MEMBERS)
        for record in source.load(cls, name)
    ]
    roots = {record.root for record in evidence}
    if any(file.member.root in context.evidence for context in own):
        roots.add(file.member.root)
    scopes = [*contexts.member_scopes(source, file.name), *contexts.shared_scopes()]
    history = CriteriaHistory(source, own, scopes, roots)
    versions = history.later_versions()
    if not versions:
        return []
    changed = _changes_that_matter(file, history, versions, evidence)
    return [
        PastFile(MemberFile(file.name, past.source, _rules_then(file, past)), past)
        for past in history.replays(_group_by_name(versions), changed)
    ]


def _rules_then(file: MemberFile, past: PastCriteria) -> Rules:
    return Rules.of(past.source, file.rules.settings.units)


def _group_by_name(versions: Sequence[Record]) -> list[list[Record]]:
    """Group the versions by what they first named. A rule or a bed matters even by its absence."""
    by_id = {version.id: version for version in versions}
    things: dict[object, list[Record]] = defaultdict(list)
    for version in versions:
        if not isinstance(version, (*contexts.RULE_CRITERIA, Bed)):
            first = by_id.get(version.root, version)
            name = first.scope() if isinstance(first, Jack) else first.key()
            things[type(version), name].append(version)
    return list(things.values())


def _changes_that_matter(
    file: MemberFile,
    history: CriteriaHistory,
    versions: Sequence[Record],
    evidence: Sequence[Record],
) -> set[str]:
    """Return the ids of the versions that could change a judgement of this evidence."""
    of_tendon: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for one in evidence:
        of_tendon[one.scope(), name_key(getattr(one, "tendon", ""))].append(one.root)
    last_day = max((day_text(getattr(one, "date", "")) for one in evidence), default="")
    jacks = {name_key(getattr(one, "jack", "")) for one in evidence}
    in_use = {
        one.root
        for one in versions
        if isinstance(one, Jack) and one.scope() in jacks and day_text(one.calibrated) <= last_day
    }
    coils: set[str] = set()
    if any(isinstance(one, Coil) for one in versions):
        group = contexts.bed_group(file.source, file.name)
        tendons = (one for name in group for one in file.source.versions(Tendon, name))
        coils = {name_key(getattr(one, "coil", "")) for one in (*evidence, *tendons)}

    def matters(version: Record) -> bool:
        match version:
            case Tendon():  # A plan may be mended freely until its own tendon is worked on.
                return version.id in history.written_since(of_tendon.get(version.key(), ()))
            case Jack():
                return version.root in in_use
            case Coil():
                return version.scope() in coils
            case Mix():
                return any(isinstance(one, Grouting) for one in evidence)
        return changes_the_rules(version) or not isinstance(version, contexts.RULE_CRITERIA)

    return {version.id for version in versions if matters(version)}


def cleared_checks(then: Iterable[Check], today: Sequence[Check]) -> list[Check]:
    """Return the checks that were flagged then, and are judged better today or not at all.

    Supplying missing criteria, such as a certificate, completes a check. Evidence that fell short
    of a limit and counts only under new criteria is left as a watch.
    """
    now = {(check.id, check.end): check.verdict for check in today}
    cleared = []
    for check in then:
        current = now.get((check.id, check.end))
        if not check.verdict or check.id in _AWAITING_RECORDS:
            continue
        if current is not None and check.verdict == INCOMPLETE:
            if check.limit is not None and current < WATCH:
                cleared.append(check._replace(verdict=WATCH))
        elif current in (None, INCOMPLETE) or check.verdict > (current or PASS):
            cleared.append(check)
    return cleared


def add_cleared_flags(
    today: Sequence[CheckedPart], earlier: Iterable[CheckedPart]
) -> list[CheckedPart]:
    """Return today's judgements, with whatever the earlier ones flagged and they do not."""
    by_owner = {one.identity: one for one in today}
    # New criteria can change a plan's owner, or how a tendon's pulls form rounds.
    latest = {(one.tendon, one.topic): one for one in today if one.topic == "plan" or one.done}
    cleared: dict[object, list[Check]] = defaultdict(list)
    for old in earlier:
        heir = by_owner.get(old.identity) or latest.get((old.tendon, old.topic))
        if checks := cleared_checks(old.checks, heir.checks if heir else ()):
            cleared[old.identity] += checks
            if old.identity not in by_owner:
                today = [*today, old._replace(checks=())]
                by_owner[old.identity] = old._replace(checks=heir.checks if heir else ())
    return [
        one._replace(
            checks=[*one.checks, *map(_mark_cleared, worst_of_each(cleared[one.identity]))]
        )
        if one.identity in cleared
        else one
        for one in today
    ]


def _mark_cleared(check: Check) -> Check:
    return check._replace(message=f"Before a later change cleared it: {check.message}")


def standing_structure_items(file: StructureFile, being_built: bool) -> list[OpenItem]:
    """Return a structure's open items, with each threshold that was passed before it was moved."""
    items = list(structure_items(file, being_built))
    listed = {_threshold_of(item) for item in items}
    for past in _past_structures(file):
        for item in structure_items(past, being_built):
            if (passed := _threshold_of(item)) and passed not in listed:
                listed.add(passed)
                message = f"{item.message} The threshold has been changed since."
                items.append(item._replace(message=message))
    return items


def _threshold_of(item: OpenItem) -> str:
    return name_key(item.prefill["defects"]) if item.id == "threshold_passed" else ""


def _past_structures(file: StructureFile) -> Iterator[StructureFile]:
    """Yield the structure under each earlier set of thresholds, with the evidence that it binds."""
    source, measured = file.source, (Finding, MonitorReading)
    roots = {record.root for cls in measured for record in source.load(cls, file.name)}
    gone = {finding.root for finding in source.load(Finding, file.name) if finding.gone}
    own = source.load(StructureContext, file.name)
    history = CriteriaHistory(source, own, contexts.structure_scopes(file.name), roots)
    versions = history.later_versions()
    for past in history.replays((), {version.id for version in versions}):
        later = roots - past.binds - gone
        bound = FilteredSource(past.source, partial(_is_not_among, later))
        yield StructureFile(file.name, bound, file.rules, file.as_of)


def _is_not_among(roots: set[str], record: Record) -> bool:
    return record.root not in roots
