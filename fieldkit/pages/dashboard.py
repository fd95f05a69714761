"""What the home screen shows: who must do what, and how far each step of the chain has come."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from fieldkit.maintenance.standing import FEW_STRUCTURES, Standing, rank_stock
from fieldkit.pages.stock_filter import filter_for_item
from fieldkit.project import status
from fieldkit.project.cache import ResultCache
from fieldkit.project.job import Job
from fieldkit.review.progress import LINKS, ChainStep, chain_of
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.rules.open_item import QUERIES, OpenItem, Urgency
from fieldkit.schema.names import format_count, join_names
from fieldkit.units.dates import today
from fieldkit.units.dimensions import PERCENT, STRENGTH
from fieldkit.units.display import Display

CREW, INSPECTOR, ENGINEER = ROLES = ("Crew", "Inspector", "Engineer")

# By the kind of record that resolves an item: who makes it, and the work in a few words.
_WORK = {
    "pulls": (CREW, "to stress"),
    "grout": (CREW, "to grout"),
    "releases": (CREW, "to release"),
    "finishing": (CREW, "to cut or seal"),
    "jacks": (CREW, "to calibrate"),
    "strength": (INSPECTOR, "to test for strength"),
    "cubes": (INSPECTOR, "awaiting cubes"),
    "vents": (INSPECTOR, "with vents to check"),
    "checklists": (INSPECTOR, "to check"),
    "inspections": (INSPECTOR, "to inspect"),
    "dispositions": (ENGINEER, "to decide"),
    "evaluations": (ENGINEER, "to evaluate"),
    "approvals": (ENGINEER, "to approve"),
    "actions": (ENGINEER, "to remedy"),
    "events": (CREW, "to record"),
    QUERIES: (ENGINEER, "in doubt"),
    "conflicts": (ENGINEER, "in conflict"),
    "merge": (ENGINEER, "to merge"),
    "losses": (ENGINEER, "to recover"),
}
_OTHER_WORK = (ENGINEER, "to set up")
# By an item's id, where one duct may have two items that would otherwise count as two ducts.
_COUNTED_APART = {"cube_strength_due": "with cubes to break"}
# A query goes to whoever made the record, and has the paper to check it against.
_ROLE_OF_TRADE = {
    "Stressing": CREW,
    "Strength": INSPECTOR,
    "Grouting": INSPECTOR,
    "Maintenance": INSPECTOR,
}
# By an item's id, where the words above would say too little.
_HEADLINES = {
    "immediate_action": "hazard to others: act at once",
    "restress_due": "to restress",
    "slip_check_due": "slip to read",
    "cube_factor_needed": "cube factor to set",
    "work_due": "work to finish, then accept",
    "tails_uncut": "tails to cut",
    "unsealed": "anchorages to seal",
    "checklist_due": "checklist to answer",
    "cube_strength_due": "grout cubes to break",
    "regrouting_due": "void: grout it again",
    "vent_check_due": "caps and vents to check",
    "cubes_awaited": "keep warm until cubes pass",
    "severe_defect": "severe or critical defect",
    "severity_unknown": "defect to rate again",
    "threshold_missing": "threshold to set",
    "threshold_passed": "past its threshold",
    "maintenance_plan_missing": "maintenance plan to set",
    "finding_undescribed": "finding to describe",
    "evaluation_pending": "inspection to evaluate",
    "remedial_action_due": "remedy to plan",
    "action_plan": "remedy lacks its plan",
    "action_quality_tests": "remedy's tests to settle",
    "action_unfinished": "remedy to finish",
    "records_lost": "records lost: merge or retype",
    "conflicted_copy": "conflicted copy to merge",
    "query_flag": "query: check the record",
    "temporary_stressed": "temporary: to let down",
    "unscheduled": "not in the schedule",
    "conflict": "rival versions: choose one",
}


class Task(NamedTuple):
    """An open item, or several alike, with the figure and few words that stand for it."""

    item: OpenItem
    role: str
    headline: str
    figure: str = ""
    size: int = 1  # How many items it stands for.
    stock_filter: str = ""  # Picks its structures from the stock, if it stands for many.
    keywords: str = ""  # Their names, for a search.

    @property
    def is_stop(self) -> bool:
        """Whether it is a danger or a fail. Concrete that is still gaining strength only waits."""
        return self.item.urgency <= Urgency.FAILED and self.item.id != "awaiting_strength"

    def lead(self, day: date) -> str:
        """Return the figure that matters most: its own, or else the days to its due date."""
        if self.figure or not self.item.due:
            return self.figure
        days = (self.item.due - day).days
        span = format_count(abs(days), "day")
        late = "ago" if self.item.urgency == Urgency.DANGER else "late"
        return f"in {span}" if days > 0 else f"{span} {late}" if days else "today"


class Dashboard:
    """Every task of a project, worst first, and the totals of each step of the chain."""

    def __init__(self) -> None:
        self.tasks: list[Task] = []
        self._done = Counter[str]()
        self._total = Counter[str]()

    def gather(self, job: Job) -> Iterator[float]:
        """Read the project through one cache, yielding the share done as it goes.

        The whole is kept too, so that a project opened again on the same day is one look-up, and
        then nothing is yielded.
        """
        cache = status.open_cache(job)
        if kept := cache.recall_whole("dashboard"):
            self.tasks, self._done, self._total = kept
        else:
            yield 0.0
            yield from self._survey(job, cache)
            cache.keep_whole("dashboard", (self.tasks, self._done, self._total))
        # These depend on the files beside the project, so they are never cached.
        self.tasks += map(_task_for, status.file_items(job))
        self.tasks.sort(key=lambda task: task.item.urgency)

    def _survey(self, job: Job, cache: ResultCache) -> Iterator[float]:
        """Gather the tasks and the totals of the whole project, yielding the share done."""
        tasks: list[Task] = []
        standings: list[Standing] = []
        names = job.member_names()
        for batch in status.gather_recorded_items(job, names, cache, summarise=_summarise_member):
            if isinstance(batch.summary, Standing):
                standings.append(batch.summary)
            else:
                own, chain = batch.summary or (map(_task_for, batch.items), ())
                tasks += own
                for step, done, total in chain:
                    self._done[step] += done
                    self._total[step] += total
            yield batch.done / (batch.total or 1)
        tasks += _stock_tasks(rank_stock(standings, cache.day))
        by_item = {id(task.item): task for task in tasks}
        ordered = status.sort_worst_first(task.item for task in tasks)
        self.tasks = [by_item[id(item)] for item in ordered]

    @property
    def steps(self) -> list[ChainStep]:
        """The steps that any member has, each summed over the project."""
        used = (name for name in LINKS if self._total[name])
        return [ChainStep(name, self._done[name], self._total[name]) for name in used]


def summarise_tasks(tasks: Sequence[Task]) -> str:
    """Return the work in one line, such as "12 to stress, 3 to grout (1 overdue)"."""
    counts = Counter[str]()
    overdue = Counter[str]()
    for task in tasks:
        words = _COUNTED_APART.get(task.item.id) or _WORK.get(task.item.remedy, _OTHER_WORK)[1]
        counts[words] += task.size
        overdue[words] += task.size * (task.item.urgency == Urgency.OVERDUE)
    return ", ".join(
        f"{count:,} {words}" + (f" ({overdue[words]:,} overdue)" if overdue[words] else "")
        for words, count in counts.items()
    )


def _summarise_member(review: Review, items: list[OpenItem]) -> tuple[list[OpenItem], object]:
    """Return a member's items condensed, with its tasks and the counts of its chain."""
    sizes = Counter((item.id, item.group) for item in items)
    condensed = status.condense_items(items)
    lines = Counter((item.id, item.group) for item in condensed)
    checks = {flag.digest: flag.checks[0] for flag in review.flags}
    tasks = []
    for item in condensed:
        alike = item.id, item.group
        if item.id == "awaiting_strength":
            tasks.append(_strength_task(item, review))
        elif check := checks.get(item.prefill.get("covers", "")):
            headline = _HEADLINES.get(item.id, f"{check.label.lower()}: to decide")
            figure = _figure_of(check, review.file.rules.show)
            tasks.append(_task_for(item)._replace(headline=headline, figure=figure))
        elif item.tendon and lines[alike] == 1 and (sizes[alike] > 1 or not item.due):
            size = sizes[alike]
            tasks.append(_task_for(item)._replace(figure=format_count(size, "tendon"), size=size))
        else:
            tasks.append(_task_for(item))
    # A bed's chain already counts the members that are cast on it.
    chain = [] if review.file.cast_on else chain_of(review)
    counts = [(step.name, int(step.done), step.of) for step in chain]
    return condensed, (tasks, counts)


def _task_for(item: OpenItem) -> Task:
    role, words = _WORK.get(item.remedy, _OTHER_WORK)
    if item.id.endswith("_inspection_due"):
        words = item.id.removesuffix("_due").replace("_", " ")
    if item.id == "unstressed" and item.due and item.due > today():
        words = f"to stress from {item.due}"
    return Task(item, _ROLE_OF_TRADE.get(item.trade, role), _HEADLINES.get(item.id, words))


def _stock_tasks(ranked: Sequence[Standing]) -> Iterator[Task]:
    """Yield the structures' tasks. What many of them share is one task, which opens the stock.

    Of many dangers or fails, those of the first few structures are still listed one by one.
    """
    alike: dict[tuple[str, Urgency], list[OpenItem]] = defaultdict(list)
    for item in (item for standing in ranked for item in standing.items):
        alike[item.id, item.urgency].append(item)
    for items in alike.values():
        first = _task_for(items[0])
        if len({item.structure for item in items}) <= FEW_STRUCTURES:
            yield from map(_task_for, items)
            continue
        listed = FEW_STRUCTURES if first.is_stop else 0
        yield from map(_task_for, items[:listed])
        yield _task_for_many(items[listed:], is_the_rest=first.is_stop)


def _task_for_many(items: Sequence[OpenItem], is_the_rest: bool) -> Task:
    """Return one task that stands for the like items of many structures."""
    names = list(dict.fromkeys(item.structure for item in items))
    count = f"{len(names):,}" + (" more" if is_the_rest else "")
    subject = f"{count} structure" + "s" * (len(names) > 1)
    message = f"{join_names(names)}. Enter lists them by rank."
    item = items[0]._replace(subject=subject, message=message, due=None)
    return _task_for(item)._replace(
        size=len(items),
        stock_filter=filter_for_item(item.id),
        keywords=" ".join(one.subject for one in items),
    )


def _strength_task(item: OpenItem, review: Review) -> Task:
    """Return the wait for strength, led by the strength so far."""
    show = review.file.rules.show
    task = _task_for(item)
    if item.required is None:
        return task._replace(headline="required strength to set")
    specimens = "cubes" if review.file.relative(item.member).strength.is_cube_job else "cylinders"
    needs = f"needs {show.exact(item.required, STRENGTH)}: log {specimens}"
    so_far = "" if item.reached is None else show(item.reached, STRENGTH)
    return task._replace(headline=needs, figure=so_far)


def _figure_of(check: Check, show: Display) -> str:
    if (value := check.value_as_read) is None:
        return ""
    if check.dimension is PERCENT:
        return f"{value:+.1f}%"
    return show(value, check.dimension) if check.dimension.base else f"{value:.3g}"
