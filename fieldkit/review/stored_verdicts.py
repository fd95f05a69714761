"""The verdicts that format 1 stored. They stand in for the contexts that it did not record."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence

from fieldkit.review.checked_parts import CheckedPart
from fieldkit.review.cleared_flags import cleared_checks
from fieldkit.review.contexts import MemberContext
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import KeptVerdict
from fieldkit.rules.check import INCOMPLETE, Check, Verdict


def find_stored_verdicts(file: MemberFile, judged: CheckedPart) -> list[KeptVerdict]:
    """Return the verdicts that were stored for exactly this evidence."""
    own = file.of_tendon(KeptVerdict, judged.tendon)
    if judged.topic == "plan":  # A plan may be mended freely until it is pulled.
        return [one for one in own if one.topic == "plan" and judged.evidence]
    return [one for one in own if (one.topic, one.basis) == (judged.topic, judged.basis)]


def flagged_checks(stored: KeptVerdict) -> list[Check]:
    checks = []
    for id, end, word, value, limit, *said in _rows(stored):
        if verdict := Verdict[word.upper()]:
            # With no limit, late evidence completes it. Format 1 stored the watch when rules did.
            limit = None if verdict == INCOMPLETE else limit
            checks.append(Check(id, verdict, said[1], said[0], value, limit, end=end))
    return checks


def _rows(stored: KeptVerdict) -> list[list]:  # type: ignore[type-arg]
    try:
        return list(json.loads(stored.checks)) if stored.verdict != "pass" else []
    except ValueError:  # Verification names the damage.
        return []


def restore_stored_checks(file: MemberFile, today: Iterable[CheckedPart]) -> Iterator[CheckedPart]:
    """Yield each part with the checks that format 1 flagged on it."""
    for judged in today:
        for stored in find_stored_verdicts(file, judged):
            owner = stored.basis if judged.topic == "plan" else judged.disposition_key
            yield judged._replace(disposition_key=owner, checks=flagged_checks(stored))


def carry_flags_forward(
    cleared: Iterable[CheckedPart], today: Sequence[CheckedPart]
) -> Iterator[CheckedPart]:
    """Yield the cleared flags of format 1's evidence, as flags of the parts that it grew into."""
    for old in cleared:
        for heir in today:
            alike = (heir.tendon, heir.topic) == (old.tendon, old.topic) and old.topic != "plan"
            if alike and old.basis != heir.basis and old.evidence & heir.evidence:
                yield heir._replace(checks=old.checks)
                break


def parts_of_format_1(
    file: MemberFile, today: Sequence[CheckedPart], judge: Callable[[MemberFile], list[CheckedPart]]
) -> list[CheckedPart]:
    """Return the parts with what format 1 flagged on them, or on the evidence behind them."""
    if all(one.verdict == "pass" for one in file.records(KeptVerdict)):
        return []
    carried = carry_flags_forward(_cleared_before_more_was_added(file, judge), today)
    return [*restore_stored_checks(file, today), *carried]


def _cleared_before_more_was_added(
    file: MemberFile, judge: Callable[[MemberFile], list[CheckedPart]]
) -> Iterator[CheckedPart]:
    """Yield the flags that were cleared on format 1's evidence alone."""
    contexts = file.records(MemberContext)
    added = {root for one in contexts for root in one.evidence}
    added = added.difference(*(one.evidence for one in contexts if one.upgraded))
    if not added:
        return
    old = file.keeping(lambda record: record.root not in added)
    for judged in judge(old):
        for stored in restore_stored_checks(old, [judged]):
            yield judged._replace(checks=cleared_checks(stored.checks, judged.checks))
