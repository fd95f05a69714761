"""What an engineer at a desk needs in order to decide: figures, likely causes and notes."""

from collections.abc import Iterator, Sequence

from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import SKIPPED
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.findings import checks_to_show
from fieldkit.pages.tendon import diagnosis_of
from fieldkit.project.job import Job
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.flags import Flag
from fieldkit.review.gate import describe_kept_tails
from fieldkit.review.group_record import GroupRecord
from fieldkit.review.registry import REGISTERED, kinds_with
from fieldkit.review.review import OPEN, Review
from fieldkit.schema.names import format_count, join_names, name_key
from fieldkit.schema.record import Role
from fieldkit.stressing.pull_checks import format_deviation
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text
from fieldkit.units.dimensions import FORCE, SHORT
from fieldkit.views.records import describe_fields

_MOST_LISTED = 6


def describe_evidence(job: Job, review: Review, asked_of: Flag | GroupRecord | Inspection) -> str:
    """Return the evidence on a member's flag or approval, a line for each point."""
    if isinstance(asked_of, Flag):
        tendons = list(filter(None, map(review.file.tendon, asked_of.tendons)))
        lines = list(_flag_lines(job, review, asked_of, tendons))
    else:
        assert isinstance(asked_of, GroupRecord)
        tendons = list(asked_of.tendons)
        lines = list(_approval_lines(review, asked_of))
    names = {name_key(tendon.tendon) for tendon in tendons}
    lines += _note_lines(review, names)
    withdrawn = withdrawn_fails(job, review.file.name)
    is_whole = isinstance(asked_of, GroupRecord) or not names
    lines += (str(one) for one in withdrawn if is_whole or name_key(one.tendon) in names)
    return "\n".join(dict.fromkeys(filter(None, lines)))


def _flag_lines(job: Job, review: Review, flag: Flag, tendons: Sequence[Tendon]) -> Iterator[str]:
    """Yield what the engineer needs to decide a flag: checks, readings, causes, neighbours."""
    yield from (one.message for one in checks_to_show(flag.checks) if one is not flag.checks[0])
    if decided := review.disposition(flag):
        yield f"{decided.by} decided to {decided.decision} on {day_text(decided.date)}."
    stressing = review.file.stressing(tendons[0]) if len(tendons) == 1 else None
    if not (stressing and flag.for_approval and flag.topic != "plan"):
        return
    show = review.file.rules.show
    for outcome in stressing.governing.outcomes[:_MOST_LISTED]:
        pull = outcome.pull
        jack = outcome.jacked.jack
        read = "nothing" if pull.measured is None else show(pull.measured, SHORT)
        yield (
            f"End {pull.end}, {day_text(pull.date)}, jack {jack.jack} at {pull.last.gauge:g} "
            f"{jack.gauge_unit} ({show(outcome.jacked.force, FORCE)} of "
            f"{show(outcome.jacked.required, FORCE)}): {read} read, "
            f"{show(outcome.expected, SHORT)} expected."
        )
    if diagnosis := diagnosis_of(job, review, stressing.governing, widely=False):
        yield f"Likely: {join_names(diagnosis.likeliest, 4) or 'no single cause'}."
    others = [one for one in review.file.tendons_in(tendons[0].group) if one not in tendons]
    yield _describe_deviations(review, others, "Its other")


def _describe_deviations(review: Review, tendons: Sequence[Tendon], opening: str) -> str:
    judged = filter(None, map(review.file.stressing, tendons))
    rounds = [(one.tendon.tendon, one.governing.deviation) for one in judged]
    read = [(name, percent) for name, percent in rounds if percent is not None]
    if len(read) > _MOST_LISTED:
        least, *_, most = sorted(percent for _, percent in read)
        span = f"{_signed(least)} to {_signed(most)}"
        return f"{opening} elongations: {format_count(len(read), 'tendon')}, {span}."
    each = ", ".join(f"{name} {_signed(percent)}" for name, percent in read)
    return f"{opening} elongations: {each}." if each else ""


def _signed(percent: float) -> str:
    """Return a deviation with a true minus sign, at which a cell cannot wrap."""
    return format_deviation(percent).replace("-", "−")


def _approval_lines(review: Review, record: GroupRecord) -> Iterator[str]:
    yield _describe_deviations(review, record.tendons, "The")
    judged = filter(None, map(review.file.stressing, record.tendons))
    strengths = filter(None, (one.governing.check("strength") for one in judged))
    if weakest := min(strengths, key=lambda check: check.value or 0, default=None):
        yield f"Concrete. {weakest.message}"
    apart = (flag for flag in review.flags if not flag.for_approval)
    for flag in (*record.flags, *(one for one in apart if review.state(one) == OPEN)):
        yield f"{flag.verdict.name}, {flag.subject} ({flag.topic}): {review.state(flag)}."
    yield describe_kept_tails(review.file, record.tendons)


def _note_lines(review: Review, tendons: set[str]) -> Iterator[str]:
    """Yield what was written beside the records of these tendons, and of their member."""
    for cls in (one for one in kinds_with(Role.EVIDENCE, "member") if not REGISTERED[one].is_log):
        for record in review.file.records(cls):
            tendon = getattr(record, "tendon", "")
            if tendon and tendons and name_key(tendon) not in tendons:
                continue
            for text in filter(None, (getattr(record, name, "") for name in ("reason", "notes"))):
                by = getattr(record, "by", "") or "the site"
                yield f"Note by {by} on {f'{cls.kind.singular} {tendon}'.strip()}: {text}"


def describe_inspection(file: StructureFile, inspection: Inspection) -> str:
    """Return an inspection's findings and notes, a line for each."""
    said = ("structure", "date", "inspection", "checklist", "by")
    lines = [describe_fields(one, file.rules.show, said) for one in inspection.findings]
    if skipped := inspection.items_marked(SKIPPED):
        lines.append(f"Not looked at: {join_names(skipped, _MOST_LISTED)}.")
    seen = file.defects_seen_at(inspection)
    if earlier := [one.description for one in file.open_defects if one not in seen]:
        lines.append(f"Also open: {join_names(earlier, _MOST_LISTED)}.")
    return "\n".join(filter(None, lines))
