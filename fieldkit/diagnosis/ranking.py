"""Ranks the causes of a flagged pull, in groups that its readings cannot tell apart."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import linear_regression
from typing import NamedTuple

from fieldkit.diagnosis import jumps, shared_causes, tendon_causes
from fieldkit.diagnosis.causes import Cause, Symptom
from fieldkit.diagnosis.evidence import Evidence, Neighbour
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import same_name
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.result import Round
from fieldkit.units.dates import days_between
from fieldkit.units.dimensions import SHORT
from fieldkit.views.blocks import Block, Column, Note, Table

CLAUSE = "BNBC 9.5.2.5.2"
MOST_NEIGHBOURS = 40
MOST_GROUPS = 4
# A cause is left out when its group's best is this many times likelier, and so is a group.
_NEGLIGIBLE_CAUSE = 200
_NEGLIGIBLE_GROUP = 10_000
_CAUSE_COLUMNS = (Column("Cause"), Column("Evidence, and what to check"))


class Group(NamedTuple):
    """Causes that the readings cannot tell apart, and the check that would."""

    pattern: str
    causes: Sequence[Cause]
    to_separate: str


class Diagnosis(NamedTuple):
    groups: Sequence[Group]
    line: str  # Whether the stage readings keep to a straight line.

    @property
    def likeliest(self) -> list[str]:
        return [cause.title for cause in self.groups[0].causes] if self.groups else []


def diagnose(stressed: Round, others: Iterable[Neighbour], rules: Rules) -> Diagnosis | None:
    """Return the ranked causes of a flagged elongation, or None if none is flagged."""
    outcomes = _suspect_pulls(stressed)
    if not outcomes:
        return None
    evidence = Evidence(outcomes, _nearest_neighbours(outcomes[0], others), rules)
    by_sign: dict[Symptom, dict[str, Cause]] = defaultdict(dict)
    possible = (
        cause for kind in (tendon_causes, shared_causes, jumps) for cause in kind.causes(evidence)
    )
    for cause in sorted(possible, key=lambda cause: -cause.weight):
        by_sign[cause.sign].setdefault(cause.name, cause._replace(is_long=evidence.share > 0))
    weights = {sign: sum(c.weight for c in causes.values()) for sign, causes in by_sign.items()}
    signs = sorted(weights, key=lambda sign: -weights[sign])[:MOST_GROUPS]
    groups = [
        _group(evidence, sign, list(by_sign[sign].values()))
        for sign in signs
        if weights[sign] * _NEGLIGIBLE_GROUP > weights[signs[0]]
    ]
    return Diagnosis(groups, _describe_straightness(evidence))


def _suspect_pulls(stressed: Round) -> list[PullOutcome]:
    """Return the pulls to diagnose: those of the strand whose elongation is furthest out."""
    flagged = {check.id for check in stressed.checks if check.verdict and check.value is not None}
    totals = flagged & {"elongation", "strand_elongation"}
    if not totals and "first_end" not in flagged:
        return []
    strands: dict[int | None, list[PullOutcome]] = defaultdict(list)
    for outcome in stressed.outcomes:
        if outcome.pull.measured is not None:
            strands[outcome.pull.last.strand].append(outcome)

    def error(outcomes: list[PullOutcome]) -> float:
        return abs(sum((o.pull.measured or 0.0) - o.expected for o in outcomes))

    suspects = (own if totals else own[:1] for own in strands.values())
    worst = max(suspects, key=error, default=[])
    return worst if sum(outcome.expected for outcome in worst) > 0 else []


def _nearest_neighbours(outcome: PullOutcome, others: Iterable[Neighbour]) -> list[Neighbour]:
    """Return the other tendons' pulls to compare with: same member first, then by date."""
    tendon = outcome.plan.tendon

    def distance(other: Neighbour) -> tuple[bool, float]:
        days = abs(days_between(other.date, outcome.pull.date))
        return not same_name(other.member, tendon.member), days

    rest = (
        other for other in others if (other.member, other.tendon) != (tendon.member, tendon.tendon)
    )
    return sorted(rest, key=distance)[:MOST_NEIGHBOURS]


def _group(evidence: Evidence, sign: Symptom, causes: list[Cause]) -> Group:
    """Return causes that fit the same symptom, with a way to tell them apart on site."""
    causes = [cause for cause in causes if cause.weight * _NEGLIGIBLE_CAUSE >= causes[0].weight]
    if sign.step:
        pattern = f"A jump on the way to {evidence.place(sign.step)}"
        separate = "Measure the tail against its paint mark: that shows what really came out."
    elif sign.shared_with:
        pattern = "Shared with other pulls"
        separate = "Pull the next tendon with another jack, or from another coil or member."
    elif evidence.staged:
        pattern = "This tendon alone, in proportion to the gauge"
        separate = (
            "Lift off both ends: a low far end means friction or a blockage. "
            "Otherwise check the steel and the length."
        )
    else:
        pattern = "This tendon alone"
        separate = "Read it again, then lift off, or pull the next one by ram in stages."
    return Group(pattern, causes, separate if len(causes) > 1 else "")


def _describe_straightness(evidence: Evidence) -> str:
    """Say whether the readings keep to a line and, if not, where they leave it."""
    points = evidence.points
    if not evidence.staged or len(set(evidence.line)) < 3:
        return "There are too few stage readings to show a line."
    slope, start = linear_regression(evidence.line, [point.measured for point in points])
    if all(abs(p.measured - start - slope * p.expected) < 2 * evidence.noise for p in points):
        return "The stage readings keep to a straight line."
    index = max(range(1, len(points)), key=lambda i: evidence.best_size(evidence.step(i))[1])
    size = evidence.rules.show(evidence.best_size(evidence.step(index))[0], SHORT)
    between = f"{evidence.place(index - 1)} and {evidence.place(index)}"
    return f"The readings leave a straight line between {between}, by {size}."


def diagnosis_blocks(diagnosis: Diagnosis) -> list[Block]:
    """Return a diagnosis as a page: a table of causes for each symptom, likeliest first."""
    blocks: list[Block] = [
        Note(f"{diagnosis.line} These are suggestions: the cause must be found ({CLAUSE}).")
    ]
    for rank, group in enumerate(diagnosis.groups, 1):
        rows = [[cause.title, f"{cause.evidence} {cause.next_check}"] for cause in group.causes]
        blocks.append(Table(f"{rank}. {group.pattern}", _CAUSE_COLUMNS, rows))
        if group.to_separate:
            blocks.append(Note(f"To tell these apart: {group.to_separate}"))
    return blocks
