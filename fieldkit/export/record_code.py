"""The code printed on a member's record, by which paper is checked against the project.

Its first group comes from the member's name. The other two are a digest of what the record shows,
in base units and in no order, so any laptop with the same rows makes the same code. No code is
stored: an old one is recognised by taking back the member's saves, one by one, until it matches.
"""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fieldkit.grouting.records import Batch, Cube, Grouting, Mix
from fieldkit.members.records import Member
from fieldkit.pages.corrections import describe_differences
from fieldkit.pages.member import record_status, review_with_bed
from fieldkit.project.job import Job
from fieldkit.project.judging import other_checks
from fieldkit.project.kinds import KINDS
from fieldkit.review.camber import levels_of
from fieldkit.review.contexts import MemberContext
from fieldkit.review.criteria import SHARED_CRITERIA
from fieldkit.review.member_file import MemberFile
from fieldkit.review.pours import related_members
from fieldkit.review.records import LiftOff
from fieldkit.review.review import OPEN, Review
from fieldkit.review.saved_doubts import SavedDoubt
from fieldkit.rules.check import Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import NEW, REVISION, VOID, Record, Role, content, fingerprint
from fieldkit.schema.source import RewoundSource, find
from fieldkit.store.records import Undo
from fieldkit.strength.records import Concrete, Specimen
from fieldkit.stressing.jack import Jack, calibration_in_force
from fieldkit.units.dates import day_text

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # With no I, L, O or U, which are misread.
_MISREAD = str.maketrans("ILO", "110", "- ")
_GROUP = 4
_MOST_SAVES_TAKEN_BACK = 400
_MOST_CHANGES_TOLD = 20
_OWN_KINDS = tuple(cls for cls in KINDS.values() if cls.kind.scope == "member")


class CodeAnswer(NamedTuple):
    """Whether a printed record still stands, and the sentences that say so."""

    stands: bool
    lines: Sequence[str]


def _letters(count: int, *things: object) -> str:
    number = int(fingerprint(*things), 16)
    return "".join(_ALPHABET[number >> 5 * place & 31] for place in range(count))


def record_code(review: Review) -> str:
    """Return the code of a member's record as it stands, such as 7K2M-Q0XD-93BF."""
    facts = sorted(ascii(fact) for one in review_with_bed(review) for fact in _facts_shown(one))
    digest = _letters(2 * _GROUP, facts)
    return f"{_letters(_GROUP, name_key(review.file.name))}-{digest[:_GROUP]}-{digest[_GROUP:]}"


def record_scopes(file: MemberFile) -> list[tuple[type[Record], str]]:
    """Return where a member's records are: under its name, and under its days of grouting."""
    ducts = file.source.versions(Grouting, file.name)
    days = sorted({day_text(one.date) for one in ducts if _is_for(one, file)})
    own = [(cls, file.name) for cls in _OWN_KINDS]
    return own + [(cls, day) for day in days for cls in (Batch, Cube)]


def corrections_shown(review: Review) -> Iterator[tuple[Record, Record]]:
    """Yield (before, after) for each change that a record lists.

    A reissued plan is not one, and nor is filling in the blanks of a member or a bed.
    """
    file = review.file
    batches = {one.root for duct in review.work.ducts for one in duct.batches}
    for cls, scope in record_scopes(file):
        here = (one for one in file.source.versions(cls, scope) if one.scope() == name_key(scope))
        versions = {one.id: one for one in here}
        for after in versions.values():
            is_reissue = cls.kind.role is Role.CRITERIA and after.action == REVISION
            is_own = after.root in batches if cls is Batch else _is_for(after, file)
            before = versions.get(after.replaces)
            if before and is_own and not is_reissue and not _only_fills_in(before, after):
                yield before, after


def _only_fills_in(before: Record, after: Record) -> bool:
    is_piecemeal = after.kind.fills_in and after.kind.role is Role.CRITERIA
    return is_piecemeal and content(before).items() < content(after).items()


def _is_for(record: Record, file: MemberFile) -> bool:
    return same_name(getattr(record, "member", "") or file.name, file.name)


def _said(record: Record) -> object:
    """Return what a record says, without the digests that tie it to one laptop's ids."""
    told = (item for item in content(record).items() if not record.fields[item[0]].hidden)
    return record.kind.name, sorted(told), record.disputed


def _rounded(figure: float | None) -> str:
    return "" if figure is None else f"{round(figure, 6) + 0.0:.5g}"


def _facts_shown(review: Review) -> Iterator[object]:
    file = review.file
    yield file.rules.name, bool(review.approval)
    for cls, scope in record_scopes(file):
        if cls is not Batch:
            yield from (_said(one) for one in file.source.load(cls, scope) if _is_for(one, file))
    yield from {ascii(_said(one)) for one in set(_shared_records(review)) if one}
    for before, after in corrections_shown(review):
        yield _said(before), _said(after), after.action, after.why
    for undo in file.source.load(Undo):
        fails = json.loads(undo.fails or "[]")
        yield from ((undo.reason, one[1]) for one in fails if same_name(one[0], file.name))
    for flag in review.flags:
        decided = review.disposition(flag)
        tendons = sorted(map(name_key, flag.tendons))
        yield tendons, flag.topic, int(flag.verdict), review.state(flag), decided and _said(decided)
    for one in file.stressings():
        yield (
            name_key(one.tendon.tendon),
            int(one.governing.verdict),
            _rounded(one.governing.expected),
        )
    # These can rest on another member's records, as a bed's release does on its castings' tests.
    yield from ((one.id, _rounded(one.value)) for _, _, one in other_checks(review))
    yield from ((_rounded(one.rise), _rounded(one.expected)) for one in levels_of(file))
    # Only the limits that it was held to, so that a setting for other work does not void it.
    limits = {(one.id, one.limit, one.clause, one.verdict) for one in _checks_made(review)}
    yield from {
        (id, _rounded(limit), clause, int(verdict))
        for id, limit, clause, verdict in limits
        if limit is not None
    }


def _shared_records(review: Review) -> Iterator[Record | None]:
    """Yield the calibrations, coils, concrete, batches and mixes that the member used."""
    file = review.file
    source = review.file.source
    rounds = (done for one in file.stressings() for done in one.rounds)
    yield from (outcome.jacked.jack for done in rounds for outcome in done.outcomes)
    for test in file.records(LiftOff):
        yield calibration_in_force(source.load(Jack, test.jack), test.date)
    for plan in filter(None, map(file.plan, file.tendons)):
        yield from plan.threading.coils
    yield find(source, Concrete, file.member.concrete)
    for pour in (one for one in file.pours if one is not file and not file.bed):
        yield from (pour.member, *pour.records(Specimen))
    for batch in (one for duct in review.work.ducts for one in duct.batches):
        yield from (batch, find(source, Mix, batch.mix))


def _checks_made(review: Review) -> Iterator[Check]:
    file = review.file
    yield file.strength_check()
    yield from (check for part in review.stressing_record for check in part.checks)
    yield from (check for duct in review.work.ducts for check in duct.checks)
    yield from (check for _, _, check in other_checks(review))


def check_code(job: Job, typed: str) -> CodeAnswer:
    """Tell whether the record with this code still stands, and if not what has changed."""
    job.reload_if_changed()
    code = typed.strip().upper().translate(_MISREAD)
    lines = [f'This project does not know the record code "{typed.strip()}".']
    for member in job.member_names() if len(code) == 3 * _GROUP else ():
        names = job.store.scope_keys(Member, member)
        if code[:_GROUP] not in (_letters(_GROUP, name_key(name)) for name in (member, *names)):
            continue
        review = job.review(member)
        now = record_code(review)
        if now.translate(_MISREAD) == code:
            return CodeAnswer(
                True, [f"The record of {member} still stands. {record_status(review)}."]
            )
        if record_code(job.review_without_queries(member)).translate(_MISREAD) == code:
            opening = (
                f"The records of {member} are as printed, but a verdict has been corrected since:"
            )
            told = [
                *_list_open_flags(review),
                *(one.message for one in review.shared.loss_checks()),
            ]
            return CodeAnswer(False, [opening, *told, f"Its code is now {now}."])
        if changes := _changes_since(job, review, code):
            told = changes[:_MOST_CHANGES_TOLD]
            told += [f"And {len(changes) - len(told)} more."] if changes != told else []
            opening = f"The record of {member} has changed since it was printed:"
            return CodeAnswer(False, [opening, *told, f"Its code is now {now}."])
        lines.append(
            f"It begins like a code of {member}, which is now {now}. It was mistyped, or printed "
            "from rows that are not in this file, or before a rename, an undo or a record's move."
        )
        if told := _list_open_flags(review):
            lines.append(
                "Or an earlier version printed it, and a verdict has been corrected since:"
            )
            lines += told
    return CodeAnswer(False, lines)


def _changes_since(job: Job, review: Review, code: str) -> list[str]:
    """Return a sentence for each change since the member had this code, if it ever had."""
    store = job.store
    file = review.file
    group = [job.review(name).file for name in related_members(store, file.name)]
    scopes: list[tuple[type[Record], str | None]] = [(MemberContext, one.name) for one in group]
    scopes += [scope for one in group for scope in record_scopes(one)]
    scopes += [(SavedDoubt, one.name) for one in group]
    scopes += [(cls, None) for cls in (*SHARED_CRITERIA, Undo)]
    versions = {one.id: one for cls, scope in scopes for one in store.versions(cls, scope)}
    versions |= {one.id: one for one in job.shared_answers.dispositions}
    entries = store.first_entries(versions)
    # Merged rows reached this file in one order, and were first entered in another.
    by_arrival = sorted(versions, key=lambda id: entries[id].seq, reverse=True)
    by_time = sorted(versions, key=entries.__getitem__, reverse=True)
    for order in (by_arrival, by_time) if by_arrival != by_time else (by_arrival,):
        unwritten = set[str]()
        changed = list[str]()
        later = record_code(review)
        saves = groupby(order, lambda id: (entries[id].entered, type(versions[id])))
        for _, (_, save) in zip(range(_MOST_SAVES_TAKEN_BACK), saves, strict=False):
            ids = list(save)
            unwritten.update(ids)
            if isinstance(versions[ids[0]], MemberContext):
                continue
            earlier = _code_without(job, file.name, unwritten)
            changed += ids if earlier != later else ()
            if (later := earlier).translate(_MISREAD) == code:
                told = (
                    f"{entries[id].entered[:16]}: {_describe_change(job, versions[id], versions)}"
                    for id in reversed(changed)
                )
                return list(dict.fromkeys(told))
    return []


def _code_without(job: Job, member: str, unwritten: set[str]) -> str:
    source = RewoundSource(job.store, unwritten)
    decided = [one for one in job.shared_answers.dispositions if one.id not in unwritten]
    shared = job.shared_answers._replace(dispositions=decided)
    return record_code(Review.of(member, source, Rules.of(source), shared))


def _list_open_flags(review: Review) -> list[str]:
    unsettled = [flag for flag in review.flags if review.state(flag) == OPEN]
    return [f"{flag.subject}: {flag.message}" for flag in unsettled[:_MOST_CHANGES_TOLD]]


def _describe_change(job: Job, version: Record, versions: dict[str, Record]) -> str:
    done = {NEW: "added", VOID: "voided", REVISION: "revised"}.get(version.action, "corrected")
    before = versions.get(version.replaces)
    changes = describe_differences(job, before, version, job.rules.show) if before else ""
    details = "; ".join(filter(None, (changes, version.why)))
    return f"{version.subject} was {done}" + (f" ({details})." if details else ".")
