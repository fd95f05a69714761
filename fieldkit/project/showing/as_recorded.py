"""The verdict or target that a record was given, where it differs from today's."""

from fieldkit.chain.kept import as_recorded
from fieldkit.chain.records import (
    KeptVerdict,
)
from fieldkit.chain.review import Review
from fieldkit.grouting.result import Grouted
from fieldkit.rules.check import Verdict
from fieldkit.stressing.result import Round, Stressing
from fieldkit.units import dimensions as d


def _if_changed(kept: KeptVerdict | None, today: Verdict) -> Verdict | None:
    return Verdict[kept.verdict.upper()] if kept and kept.verdict != today.word else None


def kept_of(review: Review, stressing: Stressing, done: Round) -> KeptVerdict | None:
    return as_recorded(review.file.kept(stressing.tendon.tendon, "stressing", done.basis))


def recorded_stressing(review: Review, stressing: Stressing, done: Round) -> Verdict | None:
    return _if_changed(kept_of(review, stressing, done), done.verdict)


def recorded_grouting(review: Review, duct: Grouted) -> Verdict | None:
    kept = as_recorded(review.file.kept(duct.tendon.tendon, "grouting", duct.basis()))
    return _if_changed(kept, duct.verdict)


def recorded_target(review: Review, stressing: Stressing, done: Round) -> str:
    """A sentence, if the elongation expected has changed since the pull."""
    kept, show = kept_of(review, stressing, done), review.file.rules.show
    if not (kept and kept.expected and done.expected):
        return ""
    then, now = show(kept.expected, d.SHORT), show(done.expected, d.SHORT)
    return "" if then == now else f"When it was recorded, {then} was expected."
