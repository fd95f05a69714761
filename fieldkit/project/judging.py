"""The checks on any one record of a project, saved or still being typed."""

from collections.abc import Iterator

from fieldkit.errors import FieldkitError
from fieldkit.maintenance.records import Structure
from fieldkit.project.job import Job
from fieldkit.review.events import broken_steel_checks
from fieldkit.review.gate import Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import Finishing
from fieldkit.review.registry import check_record, kinds_listed_together
from fieldkit.review.review import Review
from fieldkit.rules.check import INCOMPLETE, WATCH, Check, doubt_checks
from fieldkit.schema.names import name_key, natural_order, same_name
from fieldkit.schema.record import Record, Source
from fieldkit.stressing.events import Event
from fieldkit.units.dates import day_text

_HOLD_POINTS = (
    "strength",
    "patch_strength",
    "minimum_age",
    "earlier_group",
    "earlier_length",
    "earlier_steel",
    "tail",
    "grouting_flags",
    "vent_check",
    "checklist",
    "approval",
    "stressed",
    "bonded",
    "hazard",
    "strand_flags",
    "release",
    "records_lost",
)


def hold_point_passed(checks: list[Check]) -> Check | None:
    """Return the hold point that this work went past, for which a screen asks a reason."""
    held = (check for check in checks if check.id in _HOLD_POINTS)
    return next((c for c in held if c.verdict > WATCH or (c.verdict and c.id == "approval")), None)


def checks_of(job: Job, record: Record, source: Source | None = None) -> list[Check]:
    """Return a record's checks. If it is not saved yet, `source` must hold it."""
    review = job.review(record.scope() if record.kind.scope == "member" else "", source)
    effects = _effects_of(record, review.file) if isinstance(record, Event) else ()
    checks = [*check_record(review.work, record), *effects]
    if any(check.query for check in checks) or isinstance(record, Structure):
        return checks
    standing = review.file.source.load(type(record), record.scope())
    doubted = (one for one in standing if one.doubt and one.id == record.id)
    return [*checks, *doubt_checks(doubted)] if review.file.source.queries else checks


def ask_gate(job: Job, member: str, work: str, group: str = "", tendon: str = "") -> list[Check]:
    """Return the gate's checks on work that is named in words, or refuse an unknown name."""
    job.reload_if_changed()
    if work not in list(Work):
        raise FieldkitError(f'"{work}" is not a piece of work. They are: {", ".join(Work)}.')
    review = job.review(member)
    file = review.file
    if not (file.member.id or file.tendons):
        raise FieldkitError(f'The project has no member "{member}".')
    if group and not file.group(group):
        raise FieldkitError(f'{file.name} has no group "{group}".')
    tendons = file.tendons_in(group)
    if tendon:
        tendons = [one for one in tendons if same_name(one.tendon, tendon)]
        if not tendons:
            raise FieldkitError(f'{f"{file.name} {group}".strip()} has no tendon "{tendon}".')
        if work == Work.APPROVE:  # A tendon is approved with its group.
            tendons = file.tendons_by_group[name_key(tendons[0].group)]
    return review.clearance(Work(work), tendons if group or tendon else None)


def _effects_of(event: Event, file: MemberFile) -> Iterator[Check]:
    """Yield the checks that an event changes: the steel lost, and the elongation after a slip."""
    yield from broken_steel_checks(file)
    tendon = file.tendon(event.tendon)
    if event.slip and tendon and (stressing := file.stressing(tendon)):
        changed = (c for c in stressing.governing.checks if c.id in ("elongation", "slipped_out"))
        yield from (check for check in changed if check.verdict != INCOMPLETE)


def other_checks(review: Review) -> list[tuple[str, str, Check]]:
    """Return (tendon, date, check) for all that is neither a plan, a pull nor a duct, by date."""
    found = [("", "", check) for check in broken_steel_checks(review.file)]
    for cls in kinds_listed_together():
        for record in review.file.records(cls):
            tendon = getattr(record, "tendon", "")
            when = getattr(record, "date", "")
            step = (
                f"{record.step.capitalize()} on {day_text(when)}. "
                if isinstance(record, Finishing)
                else ""
            )
            checks = check_record(review.work, record)
            found += ((tendon, when, one._replace(message=step + one.message)) for one in checks)
    return sorted(found, key=lambda one: (day_text(one[1]), natural_order(one[0])))
