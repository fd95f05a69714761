"""What did not pass, worded for a row or a page."""

from collections.abc import Iterable, Sequence

from fieldkit.project.job import Job
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.flags import Flag
from fieldkit.review.review import Review
from fieldkit.rules.check import INCOMPLETE, PASS, Check, select_flagged
from fieldkit.rules.tables import elongation_flags
from fieldkit.rules.unchecked import describe_unchecked
from fieldkit.schema.names import join_names
from fieldkit.stressing.pull_checks import flags_raised
from fieldkit.stressing.result import Round
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import BoldText, Cell, Table, columns_of, date_cell


def _distinct_flags(checks: Sequence[Check]) -> list[Check]:
    """Return what did not pass, with the implied force only if worse than the elongation."""
    elongation = next((check.verdict for check in checks if check.id == "elongation"), PASS)
    return [
        check
        for check in select_flagged(checks)
        if not check.id.endswith("implied_force") or check.verdict > elongation
    ]


def remarks(checks: Sequence[Check]) -> str:
    """Return what did not pass, and what could not be checked, as sentences."""
    told = [check.message for check in _distinct_flags(checks)]
    return " ".join([*told, describe_unchecked(checks)]).strip()


def is_grouting_flag(flag: Flag) -> bool:
    return flag.topic == "grouting" or (flag.topic == "hold point" and bool(flag.tendons))


def flag_words(done: Round) -> list[Cell]:
    if done.deviation is None:
        return [None] * len(elongation_flags())
    return [
        BoldText("OVER") if raised else "within" for raised in flags_raised(done.deviation).values()
    ]


def checks_to_show(checks: Sequence[Check]) -> list[Check]:
    """Return what did not pass, without checks that only repeat the elongation's."""
    awaited = ("jacking_force", INCOMPLETE)
    return [check for check in _distinct_flags(checks) if (check.id, check.verdict) != awaited]


def flag_table(review: Review, flags: Iterable[Flag]) -> Table:
    """Return a row for each flag, with the engineer's answer if it has one."""
    rows = []
    for flag in flags:
        finding = remarks(flag.checks)
        if decided := review.disposition(flag):
            signed = f"{decided.by}, {day_text(decided.date)}"
            finding += f" Cause: {decided.cause}. {decided.reason} ({signed})"
        tendons = join_names(flag.tendons, 3)
        rows.append((tendons, flag.topic, flag.verdict, review.state(flag), finding))
    return Table("Flags", columns_of("Tendons", "Flag", "Verdict", "Disposition", "Finding"), rows)


def withdrawn_table(job: Job, member: str) -> Table:
    """Return the member's fails that were corrected, voided or undone, with who did it and why."""
    rows = [
        (
            one.tendon,
            one.how_withdrawn,
            date_cell(one.entered),
            one.by,
            f"{one.message} Reason: {one.why}",
        )
        for one in withdrawn_fails(job, member)
    ]
    columns = columns_of("Tendon", "Was", "On", "By", "The fail, and why it was changed")
    return Table("Fails that were corrected, voided or undone", columns, rows)
