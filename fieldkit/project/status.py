"""What is open across the whole project."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.open_items import member_items
from fieldkit.chain.replay import standing_structure_items
from fieldkit.chain.review import Review
from fieldkit.members.records import Member
from fieldkit.progress import Progress, quietly, tracked
from fieldkit.project.conflicts import conflicts
from fieldkit.project.jacks import current_jacks
from fieldkit.project.job import Job
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import counted, listed, name_key
from fieldkit.schema.parsing import as_typed
from fieldkit.schema.source import AsOf, Source
from fieldkit.stressing.jack import Jack, in_force
from fieldkit.units.dates import day_of, today

# Items that a member has one of for each tendon, and that read better as one line.
_MANY = {
    "unstressed": "to stress",
    "grouting_overdue": "overdue for grouting",
    "grouting_due": "to grout",
    "cubes_awaited": "awaiting field-cured grout cubes",
    "cube_strength_due": "with grout cubes to break",
}
_OF_THE_JACK = ("jack", "gauge_unit", "ram_area", "length_in_jack", "gauge_number", "division")


def status(job: Job, as_of: date | None = None, progress: Progress = quietly) -> list[OpenItem]:
    """With `as_of`, records dated after it are left out."""
    job.catch_up()
    source: Source = AsOf(job.store, as_of.isoformat()) if as_of else job.store
    day, items = as_of or today(), list[OpenItem]()
    decided = [one for one in job.plan_dispositions if not as_of or day_of(one.date) <= as_of]
    for name in tracked(job.member_names(), "Judging", progress):
        items += member_items(Review(MemberFile(name, source, job.rules), decided), day)
    return worst_first([*items, *project_items(job, source, day, items), *conflict_items(job)])


def project_items(
    job: Job, source: Source, day: date, of_members: Iterable[OpenItem]
) -> Iterator[OpenItem]:
    being_built = {name_key(member.structure) for member in source.load(Member)}
    for name in job.structure_names():
        file = job.structure(name, day, source)
        yield from standing_structure_items(file, name_key(name) in being_built)
    # Calibrations matter until the last tendon is stressed.
    if not being_built or any(item.remedy == "pulls" for item in of_members):
        for latest in current_jacks(source):
            jack = in_force(source.load(Jack, latest.jack), day.isoformat()) or latest
            yield from _calibration_items(jack, job.rules, day)


def _calibration_items(jack: Jack, rules: Rules, day: date) -> Iterator[OpenItem]:
    expires = jack.expires(rules)
    if not jack.calibrated:
        urgency, message = Urgency.MISSING, "It has no calibration date: add its certificate."
    elif expires and expires < day:
        urgency, message = Urgency.OVERDUE, f"Recalibrate it: its calibration ran out on {expires}."
    elif expires and expires - timedelta(days=rules.settings.notice) <= day:
        urgency = Urgency.DUE
        message = f"Recalibrate it by {expires}, when its calibration runs out."
    else:
        return
    # What describes the jack carries over. A certificate's line or table must be typed afresh.
    typed = as_typed(jack, rules.habits)
    prefill = {name: typed[name] for name in _OF_THE_JACK if typed[name]} | {"calibrated": ""}
    if jack.slope or jack.points:
        prefill.pop("ram_area", None)
    elif jack.ram_area:
        prefill["efficiency"] = typed["efficiency"]
    subject = f"Jack {jack.jack}"
    clause = rules.source_of("calibration_valid")
    yield OpenItem("calibration_due", urgency, subject, message, "jacks", prefill, expires, clause)


def conflict_items(job: Job) -> Iterator[OpenItem]:
    for conflict in conflicts(job.store):
        message = f"{len(conflict.rivals)} rival versions from different laptops: choose one."
        yield OpenItem("conflict", Urgency.FAILED, conflict.subject, message, "conflicts")


def worst_first(items: Iterable[OpenItem]) -> list[OpenItem]:
    """Sort by urgency. A plan flag that like tendons share in several members is listed once."""
    distinct: dict[object, OpenItem] = {}
    for at, item in enumerate(sorted(items, key=lambda item: (item.urgency, item.due or date.max))):
        distinct.setdefault(item.question or at, item)
    return list(distinct.values())


def condensed(items: Iterable[OpenItem]) -> list[OpenItem]:
    groups: dict[object, list[OpenItem]] = defaultdict(list)
    for at, item in enumerate(items):
        groups[(item.id, item.member) if item.id in _MANY else at].append(item)
    return [group[0] if len(group) == 1 else _as_one(group) for group in groups.values()]


def _as_one(group: Sequence[OpenItem]) -> OpenItem:
    first = group[0]
    due = f", due {first.due}" if first.due else ""
    names = listed(item.tendon for item in group)
    message = f"{counted(len(group), 'tendon')} {_MANY[first.id]}{due}: {names}."
    return first._replace(subject=first.member, message=message)
