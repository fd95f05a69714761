"""Which pull comes next at the jack, and with what."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldkit.chain.member_file import MemberFile
from fieldkit.errors import refuse
from fieldkit.project.job import Job
from fieldkit.schema import fields as f
from fieldkit.schema.record import Fields, declared
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import METHODS, Pull
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.targets import Turn, planned_turns


@declared
class Crew(Fields):
    """Asked once, and kept from pull to pull."""

    jack: str = f.name(refers="jacks", required=True)
    method: str = f.choice(
        METHODS, "mark: a paint mark, read after seating. ram: read in stages.", required=True
    )
    by: str = f.who()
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


@declared
class Restress(Fields):
    how: str = f.choice(
        ("from slack", "top-up"),
        "From slack: let down, or replaced, and pulled afresh. Top-up: not let down.",
        required=True,
    )
    end: str = f.choice(("A", "B"), "Where the jack goes first.")
    strand: int | None = f.count("If only one strand is pulled again.", high=500)


class Task(NamedTuple):
    """What one filling-in of the jack screen records: one pull, or two made together."""

    tendon: str
    turns: tuple[Turn, ...]
    number: int | None = None
    top_up: bool | None = None  # Given only on the pull that begins a restress.
    replacing: Sequence[Pull] = ()

    def describe(self) -> str:
        turn, ends = self.turns[0], " and ".join(turn.end for turn in self.turns)
        details = (
            f"end{'s' * (len(self.turns) - 1)} {ends}",
            f"strand {turn.strand}" if turn.strand else "",
            f"{turn.stage:g}% stage" if turn.stage < 100 else "",
            ("top-up" if self.top_up else f"pull {self.number}") if self.number else "",
        )
        return ", ".join(filter(None, details))


def _together(tendon: Tendon, turn: Turn, waiting: Sequence[Turn]) -> tuple[Turn, ...]:
    pair = (turn._replace(end="A"), turn._replace(end="B"))
    return pair if tendon.ends == "both" and set(pair) <= set(waiting) else (turn,)


def tasks_of(file: MemberFile, tendon: Tendon, crew: Crew | None = None) -> list[Task]:
    """What is still to be pulled on a tendon, in the planned order."""
    plan, stressing = file.plan(tendon), file.stressing(tendon)
    if not plan:
        return []
    pulls = stressing.governing.pulls if stressing else ()
    by_strand = any(p.last.strand for p in pulls) if pulls else bool(crew and crew.by_strand)
    waiting = [
        turn
        for turn in planned_turns(plan, by_strand)
        if not (crew and crew.end not in ("", turn.end))
        and not any(
            (pull.end, pull.last.strand if turn.strand else None) == (turn.end, turn.strand)
            and pull.stage >= turn.stage
            for pull in pulls
        )
    ]

    def number(turn: Turn) -> int | None:
        own = (p.last.pull or 0 for p in pulls if not turn.strand or p.last.strand == turn.strand)
        return max(own, default=0) or None

    grouped = dict.fromkeys(_together(tendon, turn, waiting) for turn in waiting)
    return [Task(tendon.tendon, turns, number(turns[0])) for turns in grouped]


def tendons_from(file: MemberFile, name: str, step: int = 1) -> Iterator[Tendon]:
    """Round the member once, ending with this tendon."""
    tendons, here = file.tendons, file.tendon(name)
    start = tendons.index(here) if here else -1
    return (tendons[(start + step * on) % len(tendons)] for on in range(1, len(tendons) + 1))


def next_task(file: MemberFile, crew: Crew | None, after: Task | None = None) -> Task | None:
    """A tendon is finished at one stage, and the member at that stage before the next."""
    tendons = list(tendons_from(file, after.tendon if after else ""))
    if after:
        own = tasks_of(file, tendons[-1], crew) if tendons else []
        if own and own[0].turns[0].stage <= after.turns[0].stage:
            return own[0]
    lowest = min((stage for tendon in tendons for stage in tendon.stages), default=100.0)
    best: Task | None = None
    for task in (tasks[0] for tendon in tendons if (tasks := tasks_of(file, tendon, crew))):
        if task.turns[0].stage <= lowest:
            return task
        if not best or task.turns[0].stage < best.turns[0].stage:
            best = task
    return best


def task_beside(file: MemberFile, crew: Crew, task: Task, step: int) -> Task:
    """The next or previous pull that waits. With no step, this one as this crew would make it."""
    here = file.tendon(task.tendon)
    own = tasks_of(file, here, crew) if here else []
    if not step:
        stage = task.turns[0].stage
        alike = (one for one in own if one.turns[0].stage == stage)
        return task if task in own else next(alike, task)
    others = (tasks_of(file, one, crew) for one in tendons_from(file, task.tendon, step))
    return next((tasks[0] for tasks in others if tasks), task)


def restress_task(file: MemberFile, tendon: Tendon, asked: Restress, crew: Crew | None) -> Task:
    stressing, end = file.stressing(tendon), asked.end or tendon.live_ends[0]
    if (asked.strand or 0) > tendon.strands:
        raise refuse("strand", f"{tendon.tendon} has only {tendon.strands}")
    rounds = (*stressing.earlier, stressing.governing) if stressing else ()
    number = max((pull.last.pull or 1 for done in rounds for pull in done.pulls), default=1) + 1
    turn = Turn(end, 100.0, asked.strand if tendon.strands > 1 else None)
    ends = (crew.end,) if crew and crew.end else (asked.end,) if asked.end else ("A", "B")
    turns = _together(tendon, turn, [turn._replace(end=one) for one in ends])
    return Task(tendon.tendon, turns, number, asked.how == "top-up")


def correction_task(tendon: Tendon, pull: Pull) -> Task:
    last = pull.last
    turns = (Turn(last.end, pull.stage, last.strand),)
    return Task(tendon.tendon, turns, last.pull, pull.given("top_up"), (pull,))
