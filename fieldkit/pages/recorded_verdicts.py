"""The verdict or target that a record was given, where it differs from today's."""

from collections.abc import Iterable
from typing import NamedTuple

from fieldkit.grouting.result import GroutingResult
from fieldkit.review.checked_parts import roots_of
from fieldkit.review.gate import Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.review.records import KeptVerdict
from fieldkit.review.review import Review
from fieldkit.rules.check import Verdict, worst
from fieldkit.schema.record import Record
from fieldkit.stressing.result import Round, StressingResult
from fieldkit.units import dimensions as d


class RecordedVerdict(NamedTuple):
    verdict: Verdict
    expected: float | None = None


def _files_when_saved(review: Review, holds: Work, records: Iterable[Record]) -> list[MemberFile]:
    """Return the member under the criteria that these were saved with, if those have changed."""
    review.parts(holds)  # The replay is made with them.
    past_files = review.replay.past_files
    roots = roots_of(records) if past_files else frozenset()
    return [past.file for past in past_files if roots & past.evidence.saved_under]


def _stored_verdicts(review: Review, tendon: str, topic: str, basis: str) -> list[RecordedVerdict]:
    return [
        RecordedVerdict(
            Verdict.__members__.get(one.verdict.upper(), Verdict.INCOMPLETE), one.expected
        )
        for one in review.file.of_tendon(KeptVerdict, tendon)
        if (one.topic, one.basis) == (topic, basis)
    ]


def round_as_recorded(review: Review, stressing: StressingResult, done: Round) -> RecordedVerdict:
    """Return a round's verdict and target under the criteria of its day. Of several, the worst."""
    name = stressing.tendon.tendon
    found = _stored_verdicts(review, name, "stressing", done.basis)
    for file in _files_when_saved(
        review, Work.APPROVE, (one for pull in done.pulls for one in pull.readings)
    ):
        then = file.stressing(tendon) if (tendon := file.tendon(name)) else None
        rounds = (one for one in (then.rounds if then else ()) if one.basis == done.basis)
        found += (RecordedVerdict(one.verdict, one.expected) for one in rounds)
    return max(
        found, key=lambda one: one.verdict, default=RecordedVerdict(done.verdict, done.expected)
    )


def recorded_stressing(review: Review, stressing: StressingResult, done: Round) -> Verdict | None:
    then = round_as_recorded(review, stressing, done).verdict
    return then if then != done.verdict else None


def recorded_grouting(review: Review, duct: GroutingResult) -> Verdict | None:
    name = duct.tendon.tendon
    found = [one.verdict for one in _stored_verdicts(review, name, "grouting", duct.basis())]
    approval = [check for check in duct.checks if check.id == "approval"]
    for file in _files_when_saved(review, Work.SEAL, duct.records):
        if tendon := file.tendon(name):
            then = MemberWork(file).judge_grouting(tendon, duct.records)
            found.append(worst([*then.checks, *approval]))
    return max(found) if found and max(found) != duct.verdict else None


def recorded_target(review: Review, stressing: StressingResult, done: Round) -> str:
    """Return a sentence if the elongation expected has changed since the pull."""
    expected = round_as_recorded(review, stressing, done).expected
    show = review.file.rules.show
    if not (expected and done.expected):
        return ""
    then = show(expected, d.SHORT)
    now = show(done.expected, d.SHORT)
    return "" if then == now else f"When it was recorded, {then} was expected."
