"""Which pull comes next at the jack, and with what."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldkit.errors import FieldkitError, refuse
from fieldkit.project.jacks import jack_and_method
from fieldkit.project.job import Job
from fieldkit.review.member_file import MemberFile
from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import METHODS, Pull
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.targets import Turn, planned_turns
from fieldkit.units.dates import now


@declare_fields
class Crew(Fields):
    """The jack, method and name, which are asked for once and kept from pull to pull."""

    jack: str = f.name(refers="jacks", required=True)
    method: str = f.choice(
        METHODS,
        "mark: a paint mark, read after seating. ram: read in stages. total: from paper.",
        required=True,
    )
    by: str = f.person()
    second_jack: str = f.name("At end B, when both ends are pulled together.", refers="jacks")
    end: str = f.choice(("A", "B"), "If this crew works at one end only.", folded=True)
    by_strand: bool | None = f.flag(
        "Pull a multistrand tendon one strand at a time.", label="strand by strand", folded=True
    )
    date: str = f.when("For copying up paper. If blank, each pull is timed now.", folded=True)

    def refuse_unknown_jacks(self, job: Job) -> None:
        for name in ("jack", "second_jack"):
            if getattr(self, name) and not job.store.load(Jack, getattr(self, name)):
                raise refuse(name, "is not in the project: F2 adds a jack")


@declare_fields
class Restress(Fields):
    """The answers that begin a restress."""

    how: str = f.choice(
        ("from slack", "top-up"),
        "From slack: let down, or replaced, and pulled afresh. Top-up: not let down.",
        required=True,
    )
    end: str = f.choice(("A", "B"), "Where the jack goes first. A top-up is of that end only.")
    strand: int | None = f.count("The strand that is pulled again.", high=500)


def usual_crew(file: MemberFile, tendon: Tendon) -> dict[str, str]:
    """Return the form's text for the likeliest jack and method for a tendon."""
    plan = file.plan(tendon)
    singly = bool(file.bed and file.bed.pulled == "singly" and tendon.strands > 1)
    jack = None
    method = ""
    if plan:
        jack, method = jack_and_method(file, plan.one_strand() if singly else plan)
    usual = {"jack": jack.jack if jack else "", "method": method}
    return usual | {"by_strand": "yes", "method": "mark"} if singly else usual


class PullTask(NamedTuple):
    """What one filling-in of the jack screen records: one pull, or two made together."""

    tendon: str
    turns: tuple[Turn, ...]
    number: int | None = None
    top_up: bool | None = None  # Given only on the pull that begins a restress.
    replacing: Sequence[Pull] = ()

    def describe(self) -> str:
        turn = self.turns[0]
        ends = " and ".join(each.end for each in self.turns)
        details = (
            f"ends {ends}" if len(self.turns) > 1 else f"end {ends}",
            f"strand {turn.strand}" if turn.strand else "",
            f"{turn.stage:g}% stage" if turn.stage < 100 else "",
            ("top-up" if self.top_up else f"pull {self.number}") if self.number else "",
        )
        return ", ".join(filter(None, details))


def _simultaneous_turns(tendon: Tendon, turn: Turn, waiting: Sequence[Turn]) -> tuple[Turn, ...]:
    pair = (turn._replace(end="A"), turn._replace(end="B"))
    return pair if tendon.ends == "both" and set(pair) <= set(waiting) else (turn,)


def _covers(pull: Pull, turn: Turn) -> bool:
    strand = pull.last.strand if turn.strand else None
    return (pull.end, strand) == (turn.end, turn.strand) and pull.stage >= turn.stage


def _governing_pulls(file: MemberFile, tendon: Tendon) -> Sequence[Pull]:
    stressing = file.stressing(tendon)
    return stressing.governing.pulls if stressing else ()


def is_pulled_by_strand(file: MemberFile, tendon: Tendon) -> bool:
    pulls = _governing_pulls(file, tendon)
    return tendon.strands > 1 and bool(pulls) and bool(pulls[0].last.strand)


def slack_strands(file: MemberFile, tendon: Tendon) -> int:
    """Return how many strands await a pull after a replacement or detensioning."""
    stressing = file.stressing(tendon)
    return stressing.governing.slack if stressing else 0


def tendon_of(file: MemberFile, task: PullTask) -> Tendon:
    tendon = file.tendon(task.tendon)
    if not tendon:
        raise FieldkitError(f"{task.tendon} is no longer in the schedule of {file.name}.")
    return tendon


def find_saved_pull(file: MemberFile, tendon: Tendon, task: PullTask) -> Pull | None:
    """Return the saved pull that already does this task, if there is one."""
    pulls = _governing_pulls(file, tendon)
    if task.top_up is not None:
        pulls = [pull for pull in pulls if (pull.last.pull or 1) >= (task.number or 1)]
    return next((p for p in pulls for turn in task.turns if _covers(p, turn)), None)


def tasks_of(file: MemberFile, tendon: Tendon, crew: Crew | None = None) -> list[PullTask]:
    """Return the pulls still to be made on a tendon, in the planned order."""
    plan = file.plan(tendon)
    pulls = _governing_pulls(file, tendon)
    if not plan:
        return []
    by_strand = is_pulled_by_strand(file, tendon) if pulls else bool(crew and crew.by_strand)

    if slack_strands(file, tendon) == tendon.strands and not by_strand:
        return [restress_task(file, tendon, Restress(how="from slack"), crew)]

    def own_pulls(turn: Turn) -> list[Pull]:
        return [pull for pull in pulls if not turn.strand or pull.last.strand == turn.strand]

    def waits(turn: Turn) -> bool:
        """Tell whether a turn is still due. A restress from slack skips lower stages."""
        own = own_pulls(turn)
        passed_over = any(p.given("top_up") is False and p.stage > turn.stage for p in own)
        elsewhere = crew and crew.end not in ("", turn.end)
        return not (passed_over or elsewhere or any(_covers(pull, turn) for pull in own))

    def number(turn: Turn) -> int | None:
        return max((pull.last.pull or 0 for pull in own_pulls(turn)), default=0) or None

    waiting = list(filter(waits, planned_turns(plan, by_strand)))
    grouped = dict.fromkeys(_simultaneous_turns(tendon, turn, waiting) for turn in waiting)
    return [PullTask(tendon.tendon, turns, number(turns[0])) for turns in grouped]


def tendons_offered(file: MemberFile, name: str = "") -> list[Tendon]:
    """Return the tendons of the named one's group, or else of the group whose turn it is."""
    if here := file.tendon(name):
        return file.tendons_by_group[name_key(here.group)]
    return file.tendons_in_turn(now())


def tendons_from(file: MemberFile, name: str, step: int = 1) -> Iterator[Tendon]:
    """Yield the tendons that are offered once round, starting after the named one."""
    tendons = tendons_offered(file, name)
    here = file.tendon(name)
    start = tendons.index(here) if here else -1
    return (tendons[(start + step * on) % len(tendons)] for on in range(1, len(tendons) + 1))


def next_task(
    file: MemberFile, crew: Crew | None, after: PullTask | None = None
) -> PullTask | None:
    """Return the next pull: a tendon's other end, then every tendon at the lowest stage."""
    offered = tendons_offered(file, after.tendon if after else "")
    if any(tendon.later_turns for tendon in offered):
        return _next_in_turn(file, offered, crew)
    tendons = list(tendons_from(file, after.tendon if after else ""))
    if after:
        own = tasks_of(file, tendons[-1], crew) if tendons else []
        if own and own[0].turns[0].stage <= after.turns[0].stage:
            return own[0]
    lowest = min((stage for tendon in tendons for stage in tendon.stages), default=100.0)
    best: PullTask | None = None
    for task in (tasks[0] for tendon in tendons if (tasks := tasks_of(file, tendon, crew))):
        if task.turns[0].stage <= lowest:
            return task
        if not best or task.turns[0].stage < best.turns[0].stage:
            best = task
    return best


def _next_in_turn(
    file: MemberFile, tendons: Sequence[Tendon], crew: Crew | None
) -> PullTask | None:
    """Return the waiting pull with the earliest turn, where stages have turns of their own."""
    waiting = [
        (tendon.turn(tasks[0].turns[0].stage) or math.inf, tasks[0].turns[0].stage, place, tasks[0])
        for place, tendon in enumerate(tendons)
        if (tasks := tasks_of(file, tendon, crew))
    ]
    return min(waiting)[-1] if waiting else None


def adapt_to_crew(file: MemberFile, crew: Crew, task: PullTask) -> PullTask:
    """Return the task as it suits a crew that works at one end, or strand by strand."""
    if task.top_up is not None:
        return task
    own = tasks_of(file, tendon_of(file, task), crew)
    alike = (one for one in own if one.turns[0].stage == task.turns[0].stage)
    return task if task in own else next(alike, task)


def adjacent_task(file: MemberFile, crew: Crew, task: PullTask, step: int) -> PullTask:
    """Return the next or previous pull that is still to be made."""
    others = (tasks_of(file, one, crew) for one in tendons_from(file, task.tendon, step))
    return next((tasks[0] for tasks in others if tasks), task)


def restress_task(file: MemberFile, tendon: Tendon, asked: Restress, crew: Crew | None) -> PullTask:
    """Return a restress to the stage last reached, as the concrete may not take more."""
    top_up = asked.how == "top-up"
    own_end = asked.end or (crew.end if crew else "")
    own_end = own_end if own_end in tendon.live_ends else ""
    if (asked.strand or 0) > tendon.strands:
        raise refuse("strand", f"{tendon.tendon} has only {tendon.strands}")
    by_strand = is_pulled_by_strand(file, tendon)
    if by_strand and not asked.strand and (top_up or (crew and crew.by_strand)):
        raise refuse("strand", "is needed: this tendon's strands were pulled one by one")
    if asked.strand and top_up and not by_strand:
        raise refuse("strand", "leave it blank: this tendon was pulled whole, so top it up whole")
    pulls = _governing_pulls(file, tendon)
    stages = (p.stage for p in pulls if not asked.strand or p.last.strand in (None, asked.strand))
    stage = max(stages, default=None)
    if asked.strand and stage is None:
        raise refuse("strand", "has not been pulled yet")
    turn = Turn(own_end or tendon.live_ends[0], stage or 100.0, asked.strand)
    both = (turn._replace(end="A"), turn._replace(end="B"))
    return PullTask(
        tendon.tendon,
        _simultaneous_turns(tendon, turn, () if own_end else both),
        file.next_pull_number(tendon.tendon),
        top_up,
    )


def crew_of(pull: Pull) -> Crew:
    return Crew(jack=pull.last.jack, method=pull.last.method, by=pull.last.by, date=pull.date)


def correction_task(tendon: Tendon, pull: Pull) -> PullTask:
    last = pull.last
    turns = (Turn(last.end, pull.stage, last.strand),)
    return PullTask(tendon.tendon, turns, last.pull, pull.given("top_up"), (pull,))
