"""A member's elongations taken together: the force they imply, their mean and their scatter."""

from statistics import fmean
from typing import NamedTuple

from fieldkit.members.groups import TendonGroup
from fieldkit.review.member_file import MemberFile
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.tables import Limit, elongation_flags
from fieldkit.schema.names import format_count, join_names
from fieldkit.stressing.pull_checks import elongation_limit, format_deviation
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dimensions import FORCE, PERCENT
from fieldkit.views.blocks import Amount, Block, Note, Step, Working

_HALF_A_DIVISION = 25.4 / 32  # mm, on a rule marked in sixteenths of an inch.


class _Total(NamedTuple):
    implied: float
    required: float
    waiting: list[str]  # The tendons that neither figure includes.
    limit: Limit
    is_stated: bool  # The design gives the required force, as a least.

    @property
    def percent(self) -> float:
        return (self.implied / self.required - 1) * 100


def _total(file: MemberFile, group: TendonGroup | None = None) -> _Total | None:
    """Sum a group's tendons, or else the member's permanent ones."""
    implied = 0.0
    planned = 0.0
    waiting = []
    limits = []
    for holder, tendon in _tendons_to_sum(file, group):
        plan = holder.plan(tendon)
        stressing = holder.stressing(tendon)
        done = stressing.governing if stressing else None
        if plan and done and done.complete and done.measured is not None and done.at_required:
            whole = 1 - holder.broken_share(tendon)
            implied += plan.design_force * whole * done.measured / done.at_required
            planned += plan.design_force
            limits.append(elongation_limit(plan, file.rules))
        else:
            waiting.append(tendon.tendon)
    stated = (group or file.member).required_force
    required = planned if waiting else stated or planned
    return _Total(implied, required, waiting, min(limits), bool(stated)) if limits else None


def _tendons_to_sum(file: MemberFile, group: TendonGroup | None) -> list[tuple[MemberFile, Tendon]]:
    if group:
        return [(file, tendon) for tendon in file.tendons_in(group.group)]
    every = [(one, tendon) for one in filter(None, (file.cast_on, file)) for tendon in one.tendons]
    return [(holder, tendon) for holder, tendon in every if not tendon.temporary] or every


def _check(file: MemberFile, total: _Total) -> Check:
    """Judge a total force on the elongation's flags. More than the design states is no fault."""
    limit = total.limit.value
    percent = total.percent
    show = file.rules.show
    inner = min(elongation_flags()[0], limit)
    is_least = total.is_stated
    out = -percent if is_least else abs(percent)
    if total.waiting:
        verdict = INCOMPLETE
        standing = f"so far, without {join_names(total.waiting)}"
    elif exceeds(out, limit):
        verdict = FAIL
        standing = f"over {limit:g}%: tell the engineer"
    elif exceeds(out, inner):
        verdict = WATCH
        standing = f"over {inner:g}% but within {limit:g}%"
    else:
        verdict = PASS
        standing = "enough" if is_least and out <= 0 else f"within {inner:g}%"
    message = (
        f"The elongations imply {show(total.implied, FORCE)} against "
        f"{show(total.required, FORCE)} required: {format_deviation(percent, limit)}, {standing}."
    )
    return Check("member_force", verdict, message, total.limit.clause, percent, limit, PERCENT)


def member_force_checks(file: MemberFile, group: TendonGroup | None = None) -> list[Check]:
    """Check the total force of the member or of one group, if the design states one."""
    total = _total(file, group) if (group or file.member).required_force else None
    if not total or total.waiting:
        return []
    check = _check(file, total)
    if group:
        check = check._replace(message=f"{group.group}: {check.message}")
    return [check]


def _finished_rounds(file: MemberFile) -> list[Round]:
    rounds = (stressing.governing for stressing in file.stressings())
    return [done for done in rounds if done.complete and done.deviation is not None]


def mean_checks(file: MemberFile) -> list[Check]:
    """Judge the mean deviation, where the specification limits it, once every tendon is in."""
    limit = file.rules.optional_limit("mean_elongation")
    rounds = _finished_rounds(file) if limit else []
    if not (limit and rounds) or len(rounds) < len(file.tendons):
        return []
    mean = fmean(done.deviation or 0.0 for done in rounds)
    outside = exceeds(abs(mean), limit.value)
    message = (
        f"The mean deviation of {format_count(len(rounds), 'tendon')} "
        f"is {format_deviation(mean, limit.value)}, "
        + (f"over {limit.value:g}%: tell the engineer." if outside else f"within {limit.value:g}%.")
    )
    verdict = FAIL if outside else PASS
    return [Check("mean_elongation", verdict, message, limit.clause, mean, limit.value, PERCENT)]


def copied_reading_checks(file: MemberFile) -> list[Check]:
    """Raise a watch if every reading is on its target, which real friction never allows."""
    fewest = file.rules.setting("exact_readings")
    rounds = _finished_rounds(file)
    if not fewest or len(rounds) < fewest.value or not all(map(_is_on_target, rounds)):
        return []
    message = (
        f"All {len(rounds)} elongations equal their targets more closely than a rule can be "
        "read: check that they were measured, and not copied."
    )
    return [Check("exact_readings", WATCH, message, fewest.clause)]


def _is_on_target(done: Round) -> bool:
    targets = filter(None, (done.expected, done.at_required))
    return any(abs((done.measured or 0.0) - target) <= _HALF_A_DIVISION for target in targets)


def implied_total(file: MemberFile) -> Block:
    """Return the working for the force that a member's elongations imply in all."""
    total = _total(file)
    if not total:
        return Note("The force implied by elongation needs a fully measured tendon.")
    check = _check(file, total)
    stated = file.member.required_force and not total.waiting
    summed = "Σ required force × measured / expected, less broken steel"
    source = "as the design states it" if stated else "Σ required force of the same tendons"
    clause = file.rules.clause("implied_force")
    steps = [
        Step("Implied force", summed, Amount(total.implied, FORCE), clause),
        Step("Required force", source, Amount(total.required, FORCE)),
        Step("Member force", check.message, check.verdict, check.clause),
    ]
    return Working("Force implied by the elongations", steps)
