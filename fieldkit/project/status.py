"""What is open across the whole project."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple, TypeVar

from fieldkit.maintenance.standing import FEW_STRUCTURES
from fieldkit.members.records import Member
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.cache import Dated, ResultCache
from fieldkit.project.conflicts import find_conflicts
from fieldkit.project.jacks import current_jacks
from fieldkit.project.job import Job
from fieldkit.project.stock import StockSurvey
from fieldkit.review.open_items import days_that_change_verdicts, due_dates, member_items
from fieldkit.review.review import Review
from fieldkit.review.stray_grout import stray_grout_items
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.parsing import format_fields
from fieldkit.schema.record import Record, Source
from fieldkit.schema.source import DatedSource
from fieldkit.store import synced
from fieldkit.store.records import Loss
from fieldkit.stressing.jack import Jack, calibration_in_force
from fieldkit.units.dates import today

T = TypeVar("T")
# Items that a member has one of for each tendon, and that read better as one line.
_MANY = {
    "unstressed": "to stress",
    "slip_check_due": "with slip to read",
    "grouting_overdue": "overdue for grouting",
    "grouting_due": "to grout",
    "cubes_awaited": "awaiting field-cured grout cubes",
    "cube_strength_due": "with grout cubes to break",
    "vent_check_due": "with vents to check",
}
# Items that every structure of a new register has, and what one line says of them all.
_OF_A_REGISTER = {
    "initial_inspection_due": "with no initial inspection on record",
    "maintenance_plan_missing": "with no category or interval",
}
_OF_THE_JACK = ("jack", "gauge_unit", "ram_area", "length_in_jack", "gauge_number", "division")


def open_cache(job: Job, as_of: date | None = None) -> ResultCache:
    """Return the cache of the project as it is now."""
    job.reload_if_changed()
    return ResultCache(job.store, as_of or today(), (job.shared_answers.digest, as_of))


def each_member(
    job: Job, view: str, work: Callable[[Review], T], names: Iterable[str] | None = None
) -> Iterator[T]:
    """Yield what `work` gives for each member, from the cache unless the member has changed.

    `view` names the work. It must depend on nothing but the review.
    """
    cache = open_cache(job)
    try:
        for name in job.member_names() if names is None else names:
            yield cache.result(view, name, partial(_work_on_member, job, name, work))
    finally:
        cache.write()


def _work_on_member(job: Job, name: str, work: Callable[[Review], T], source: Source) -> Dated:
    review = job.review(name, source)
    return Dated(work(review), days_that_change_verdicts(review))


class ItemBatch(NamedTuple):
    """The open items of one member or structure, or a few of the project's own."""

    items: Sequence[OpenItem]
    done: int  # Members so far, or structures.
    total: int
    review: Review | None = None  # The member's, if it was judged afresh.
    summary: Any = None  # A structure's standing, or a member's summary if one was asked for.


# Given a member and its items, returns the items to keep and anything else to keep with them.
Summariser = Callable[[Review, list[OpenItem]], tuple[Sequence[OpenItem], Any]]


def status(
    job: Job, as_of: date | None = None, progress: Progress = ignore_progress
) -> list[OpenItem]:
    """Return what is open, worst first. With `as_of`, records dated after it are left out."""
    items: list[OpenItem] = []
    for batch in gather_items(job, as_of):
        progress("Judging", batch.done, batch.total)
        items += batch.items
    return sort_worst_first(items)


def gather_items(
    job: Job,
    as_of: date | None = None,
    members: Sequence[str] | None = None,
    afresh_under: Rules | None = None,
    structures: Sequence[str] | None = None,
) -> Iterator[ItemBatch]:
    """Yield the open items of the records, and then what is missing from the file.

    A document to be signed gives its rules as `afresh_under`, and nothing comes from the cache.
    """
    job.reload_if_changed()
    cache = None if afresh_under else open_cache(job, as_of)
    names = job.member_names() if members is None else members
    yield from gather_recorded_items(job, names, cache, as_of, afresh_under, structures=structures)
    yield ItemBatch([*file_items(job)], len(names), len(names))


def _keep_items(review: Review, items: list[OpenItem]) -> tuple[Sequence[OpenItem], None]:
    return items, None


def gather_recorded_items(
    job: Job,
    members: Sequence[str],
    cache: ResultCache | None,
    as_of: date | None = None,
    rules: Rules | None = None,
    summarise: Summariser = _keep_items,
    structures: Sequence[str] | None = None,
) -> Iterator[ItemBatch]:
    """Yield the open items of each member, then those of structures, jacks and conflicts."""
    day = as_of or today()
    total = len(members)
    is_stressing = False
    shared = job.shared_answers.as_of(as_of.isoformat()) if as_of else job.shared_answers
    view = summarise.__name__ + (" as of" if as_of else "")

    def so_far(source: Source) -> Source:
        return DatedSource(source, as_of.isoformat()) if as_of else source

    def review_of(name: str, source: Source) -> Review:
        return Review.of(name, so_far(source), rules or job.rules, shared)

    def list_member(name: str, source: Source) -> Dated:
        items = list(member_items(review := review_of(name, source), day))
        return Dated(summarise(review, items), due_dates(review, items))

    try:
        for done, name in enumerate(members):
            if cache:
                review = None
                items, summary = cache.result(view, name, partial(list_member, name))
            else:
                review = review_of(name, job.store)
                items, summary = summarise(review, list(member_items(review, day)))
            is_stressing = is_stressing or any(item.remedy == "pulls" for item in items)
            yield ItemBatch(items, done, total, review, summary)
        survey = StockSurvey(job, cache, as_of, rules, structures)
        for done, standing in enumerate(survey):
            yield ItemBatch(standing.items, done, len(survey), summary=standing)
        # Calibrations matter until the last tendon is stressed.
        if is_stressing or not job.store.load(Member):
            yield ItemBatch([*_jack_items(so_far(job.store), job.rules, day)], total, total)
        yield ItemBatch(_stray_items(job, cache, so_far, view), total, total)
        yield ItemBatch([*_conflict_items(job, cache)], total, total)
    finally:
        if cache:
            cache.write()


def _stray_items(
    job: Job, cache: ResultCache | None, so_far: Callable[[Source], Source], view: str
) -> list[OpenItem]:
    """Return the queries on grout that belongs to no member."""

    def find_strays(source: Source) -> Dated:
        return Dated(stray_grout_items(so_far(source), job.rules))

    if not cache:
        return stray_grout_items(so_far(job.store), job.rules)
    items: list[OpenItem] = cache.result("strays", view, find_strays, given=cache.day)
    return items


def _jack_items(source: Source, rules: Rules, day: date) -> Iterator[OpenItem]:
    for latest in current_jacks(source):
        jack = calibration_in_force(source.load(Jack, latest.jack), day.isoformat()) or latest
        yield from _calibration_items(jack, rules, day)


def _calibration_items(jack: Jack, rules: Rules, day: date) -> Iterator[OpenItem]:
    """Yield an item if a jack's calibration is missing, has run out or soon will."""
    expires = jack.expires(rules)
    if not jack.calibrated:
        urgency = Urgency.MISSING
        message = "It has no calibration date: add its certificate."
    elif expires and expires < day:
        urgency = Urgency.OVERDUE
        message = f"Recalibrate it: its calibration ran out on {expires}."
    elif expires and expires - timedelta(days=rules.settings.notice) <= day:
        urgency = Urgency.DUE
        message = f"Recalibrate it by {expires}, when its calibration runs out."
    else:
        return
    # What describes the jack carries over. A certificate's line or table must be typed afresh.
    typed = format_fields(jack, rules.parse_options)
    prefill = {name: typed[name] for name in _OF_THE_JACK if typed[name]} | {"calibrated": ""}
    if jack.slope or jack.points:
        prefill.pop("ram_area", None)
    elif jack.ram_area:
        prefill["efficiency"] = typed["efficiency"]
    subject = f"Jack {jack.jack}"
    clause = jack.expiry_clause(rules)
    yield OpenItem("calibration_due", urgency, subject, message, "jacks", prefill, expires, clause)


def _conflict_items(job: Job, cache: ResultCache | None) -> Iterator[OpenItem]:
    """Yield an item for each record that has rival versions from different laptops."""

    def find_contested(cls: type[Record]) -> list[str]:
        if not cache:
            return job.store.contested_scopes(cls)
        table = cls.kind.name
        scopes: list[str] = cache.result(
            "contested", table, lambda _: Dated(job.store.contested_scopes(cls)), [table]
        )
        return scopes

    for conflict in find_conflicts(job.store, find_contested):
        message = f"{len(conflict.rivals)} rival versions from different laptops: choose one."
        yield OpenItem("conflict", Urgency.FAILED, conflict.subject, message, "conflicts")


def file_items(job: Job) -> Iterator[OpenItem]:
    """Yield what is missing from the file: records lost in a salvage, or left in a synced copy."""
    store = job.store
    unanswered = {loss.id for loss in job.shared_answers.losses}
    for loss in store.load(Loss):
        if loss.id in unanswered:
            message = (
                f"{loss.told} Merge a backup or another laptop, or enter them again. The work is "
                "held until they are back, or the engineer has answered for them."
            )
            yield OpenItem(
                "records_lost", Urgency.FAILED, loss.file, message, "losses", {"id": loss.id}
            )
    for copy in synced.find_conflicted_copies(job.path, store.db):
        message = "This conflicted copy has records that the project lacks: merge it."
        yield OpenItem(
            "conflicted_copy", Urgency.MISSING, copy.name, message, "merge", {"file": str(copy)}
        )


def sort_worst_first(items: Iterable[OpenItem]) -> list[OpenItem]:
    """Sort by urgency. A plan flag that like tendons share in several members is listed once."""
    distinct: dict[object, OpenItem] = {}
    for at, item in enumerate(sorted(items, key=lambda item: (item.urgency, item.due or date.max))):
        distinct.setdefault(item.question or at, item)
    return list(distinct.values())


def condense_items(items: Iterable[OpenItem]) -> list[OpenItem]:
    """Return the items with one line for a member's like tendons, and for a register's blanks."""
    items = list(items)
    undated = Counter(item.id for item in items if item.id in _OF_A_REGISTER and not item.due)
    groups: dict[object, list[OpenItem]] = defaultdict(list)
    for at, item in enumerate(items):
        is_of_register = undated[item.id] > FEW_STRUCTURES and not item.due
        is_one_of_many = item.id in _MANY or is_of_register
        groups[(item.id, item.member, item.group) if is_one_of_many else at].append(item)
    return [group[0] if len(group) == 1 else _merge_items(group) for group in groups.values()]


def _merge_items(group: Sequence[OpenItem]) -> OpenItem:
    """Return one item that stands for the like items of many tendons or structures."""
    first = group[0]
    if first.id in _OF_A_REGISTER:
        count = f"{len(group):,} structures"
        names = join_names(item.structure for item in group)
        message = f"{count} {_OF_A_REGISTER[first.id]}: {names}."
        return first._replace(subject=count, message=message, structure="", prefill={})
    due = f", {'from' if first.id == 'unstressed' else 'due'} {first.due}" if first.due else ""
    names = join_names(item.tendon for item in group)
    message = f"{format_count(len(group), 'tendon')} {_MANY[first.id]}{due}: {names}."
    return first._replace(subject=f"{first.member} {first.group}".strip(), message=message)
