"""Judges a member's evidence again under each set of criteria that has stood since it was saved.

Only the changes that judging has read are replayed, each recorded state once.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from fieldkit.review.checked_parts import CheckedPart
from fieldkit.review.contexts import MemberContext
from fieldkit.review.criteria import RULE_CRITERIA, shared_scopes
from fieldkit.review.criteria_history import CriteriaHistory, PastEvidence, PastState, oldest_first
from fieldkit.review.member_file import MemberFile
from fieldkit.review.pours import possible_beds, related_members
from fieldkit.review.registry import REGISTERED, kinds_with
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Setting, changes_the_rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import REVISION, VOID, Record, Role, Source, content
from fieldkit.schema.source import RewoundSource, Scope
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text, is_no_later


class PastFile(NamedTuple):
    """A member under some earlier criteria, and the evidence that they apply to."""

    file: MemberFile
    evidence: PastEvidence


class Replay:
    """The earlier states of one member's criteria."""

    def __init__(self, file: MemberFile) -> None:
        self._file = file
        self._source = file.source.base
        self._files: dict[PastState, MemberFile] = {}
        self._histories: dict[frozenset[str], _History] = {}
        self._new_certificates: frozenset[str] = frozenset()
        self.past_files: list[PastFile] = []

    def earlier_parts(self, judge: Callable[[MemberFile], list[CheckedPart]]) -> list[CheckedPart]:
        """Return what `judge` gave under earlier criteria. It must have judged today's already."""
        judged: dict[PastState, list[CheckedPart]] = {}
        # An earlier plan may read what today's does not, so go on until nothing new is read.
        while unjudged := (states := self._states_that_were_read()).keys() - judged.keys():
            for state in unjudged:
                judged[state] = judge(self._file_in(state))
        parts: list[CheckedPart] = []
        for state in oldest_first(states):
            evidence = states[state]
            self.past_files.append(PastFile(self._files[state], evidence))
            own = [one for one in judged[state] if not one.evidence.isdisjoint(evidence.existing)]
            is_superseded = not state.unwritten.isdisjoint(self._new_certificates)
            parts += map(_without_calibration_checks, own) if is_superseded else own
        for state in self._states_before_revisions():
            parts += judge(self._file_in(state))
        return parts

    def _states_before_revisions(self) -> Iterator[PastState]:
        """Yield the evidence as it was before each import that overwrote some, with no reason."""
        for cls, scope in list(self._file.source.loaded):
            if (
                cls.kind.role is not Role.EVIDENCE
                or not cls.kind.key
                or cls.kind.scope == "structure"
            ):
                continue
            versions = {one.id: one for one in self._source.versions(cls, scope)}
            for version in versions.values():
                before = versions.get(version.replaces)
                is_revision = before and version.action == REVISION
                if (
                    before
                    and is_revision
                    and not content(before).items() <= content(version).items()
                ):
                    yield PastState(frozenset(_with_successors(version, versions.values())))

    def _file_in(self, state: PastState) -> MemberFile:
        if state not in self._files:
            source = RewoundSource(self._source, *state)
            rules = Rules.of(source, self._file.rules.show.system)
            self._files[state] = MemberFile(self._file.name, source, rules, accepted=None)
        return self._files[state]

    def _states_that_were_read(self) -> dict[PastState, PastEvidence]:
        """Return the earlier states, without the changes that no judging has read."""
        files = [self._file, *self._files.values()]
        scopes = {scope for file in files for scope in file.source.loaded}
        history = self._history(scopes)
        if not history.states:
            return {}
        rule_names = set[str]().union(*(file.rules.names_read for file in files))
        read = {one.id for one in history.rule_versions if _rule_name(one) in rule_names}
        for cls, name in scopes:
            if cls.kind.role is Role.CRITERIA and cls not in RULE_CRITERIA:
                read.update(self._source.version_ids(cls, name))
                read.update(one.id for one in self._source.undone_versions(cls, name))
        states: dict[PastState, PastEvidence] = {}
        for state, evidence in history.states.items():
            narrowed = PastState(state.unwritten & read, state.restored & read)
            # A certificate that came late shows the jack was calibrated, but excuses no reading.
            with_certificates = narrowed._replace(
                unwritten=narrowed.unwritten - history.certificates
            )
            for one in filter(any, {narrowed, with_certificates}):
                joined = states.setdefault(one, PastEvidence(set(), set()))
                joined.existing.update(evidence.existing)
                joined.saved_under.update(evidence.saved_under if one == narrowed else ())
        self._new_certificates = history.certificates
        return states

    def _history(self, scopes_read: Iterable[Scope]) -> "_History":
        """Return the history of the related members, and of any other whose criteria were read."""
        read = (
            name_key(name)
            for cls, name in scopes_read
            if name and (cls.kind.role, cls.kind.scope) == (Role.CRITERIA, "member")
        )
        members = frozenset((*self._related, *read))
        if members not in self._histories:
            self._histories[members] = _find_history(self._file, sorted(members))
        return self._histories[members]

    @cached_property
    def _related(self) -> list[str]:
        return related_members(self._source, self._file.name)


class _History(NamedTuple):
    states: dict[PastState, PastEvidence]
    rule_versions: list[Record]
    certificates: frozenset[str] = (
        frozenset()
    )  # The versions of calibrations that were added since.


def _without_calibration_checks(part: CheckedPart) -> CheckedPart:
    return part._replace(checks=[check for check in part.checks if check.id != "calibration"])


def _with_successors(version: Record, versions: Collection[Record]) -> Iterator[str]:
    yield version.id
    for later in (one for one in versions if one.replaces == version.id):
        yield from _with_successors(later, versions)


def _rule_name(version: Record) -> str:
    """Return the name of the limit or setting that a version of a rule gives."""
    if isinstance(version, Setting):
        return version.setting
    return version.key()[0].replace(" ", "_")


def _find_history(file: MemberFile, members: Sequence[str]) -> _History:
    """Return the earlier states of the criteria that a member's evidence has stood under."""
    source = file.source.base
    contexts = _contexts_of(source, members)
    evidence = _evidence_of(file)
    roots = {record.root for record in evidence}
    if any(file.member.root in context.evidence for context in contexts):  # As its casting is.
        roots.add(file.member.root)
    if not roots:
        return _History({}, [])
    scopes: list[Scope] = [*product(kinds_with(Role.CRITERIA, "member"), members)]
    history = CriteriaHistory(source, contexts, [*scopes, *shared_scopes()], roots)
    versions = history.later_versions()
    changed = _changes_that_matter(history, versions, evidence)
    states = history.past_states(_group_by_name(versions), changed)
    rules = [one for one in versions if isinstance(one, RULE_CRITERIA)]
    for cls in RULE_CRITERIA:
        rules += source.undone_versions(cls)
    since_pulls = history.written_since(one.root for one in evidence if getattr(one, "jack", ""))
    certificates = {one.id for one in versions if isinstance(one, Jack) and one.root in since_pulls}
    return _History(states, rules, frozenset(certificates))


def _contexts_of(source: Source, members: Sequence[str]) -> list[MemberContext]:
    """Return the notes of which criteria stood at each save that bears on some members."""
    contexts = [context for name in members for context in source.load(MemberContext, name)]
    # A laptop that changed the project's criteria may not have known this member.
    known = {context.shared for context in contexts}
    return contexts + [one for one in source.load(MemberContext, "") if one.shared not in known]


def _evidence_of(file: MemberFile) -> list[Record]:
    """Return the evidence of a member and its bed, without the long logs."""
    source = file.source.base
    kinds = [cls for cls in kinds_with(Role.EVIDENCE, "member") if not REGISTERED[cls].is_log]
    evidence: list[Record] = []
    for name in (file.name, *possible_beds(source, file.name)):
        for cls in kinds:
            evidence += source.load(cls, name)
    return evidence


def _group_by_name(versions: Sequence[Record]) -> list[list[Record]]:
    """Group the versions by what they first named. A rule or a bed matters even by its absence."""
    by_id = {version.id: version for version in versions}
    things: dict[object, list[Record]] = defaultdict(list)
    for version in versions:
        if not isinstance(version, (*RULE_CRITERIA, Bed)):
            first = by_id.get(version.root, version)
            name = first.scope() if isinstance(first, Jack) else first.key()
            things[type(version), name].append(version)
    return list(things.values())


def _changes_that_matter(
    history: CriteriaHistory, versions: Sequence[Record], evidence: Sequence[Record]
) -> set[str]:
    """Return the ids of the versions that could change a judgement of this evidence."""
    if not versions:
        return set()
    of_tendon: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for one in evidence:
        of_tendon[one.scope(), name_key(getattr(one, "tendon", ""))].append(one.root)
    last_day = max((day_text(getattr(one, "date", "")) for one in evidence), default="")
    calibrations = (one for one in versions if isinstance(one, Jack))
    in_force = {one.root for one in calibrations if is_no_later(one.calibrated, last_day)}
    # Another group may have waited for a tendon that was since taken out of its own.
    grouped = {one.id: one.group for one in versions if isinstance(one, Tendon) and one.group}
    regrouped = {
        one.id
        for one in versions
        if isinstance(one, Tendon) and one.replaces in grouped
        if one.action == VOID or not same_name(one.group, grouped[one.replaces])
    }

    def matters(version: Record) -> bool:
        if isinstance(version, Tendon):  # A plan may be mended until its own tendon is worked on.
            return version.id in regrouped or version.id in history.written_since(
                of_tendon.get(version.key(), ())
            )
        if isinstance(version, Jack):
            return version.root in in_force
        return changes_the_rules(version) or not isinstance(version, RULE_CRITERIA)

    return {version.id for version in versions if matters(version)}
