"""The force that a member's measured elongations imply, against what its design requires."""

from typing import NamedTuple

from fieldkit.chain.events import broken_share
from fieldkit.chain.member_file import MemberFile
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.tables import Limit, elongation_flags
from fieldkit.schema.names import listed
from fieldkit.stressing.pull_checks import elongation_limit, signed
from fieldkit.units.dimensions import FORCE, PERCENT
from fieldkit.views.blocks import Amount, Block, Note, Step, Working


class _Total(NamedTuple):
    implied: float
    required: float
    waiting: list[str]  # The tendons that neither figure includes.
    limit: Limit

    @property
    def percent(self) -> float:
        return (self.implied / self.required - 1) * 100


def _total(file: MemberFile) -> _Total | None:
    implied, planned, waiting, limits = 0.0, 0.0, [], []
    for owner in filter(None, (file.cast_on, file)):
        for tendon in owner.tendons:
            plan, stressing = owner.plan(tendon), owner.stressing(tendon)
            done = stressing.governing if stressing else None
            if plan and done and done.complete and done.measured is not None and done.at_required:
                whole = 1 - broken_share(owner, tendon)
                implied += plan.design_force * whole * done.measured / done.at_required
                planned += plan.design_force
                limits.append(elongation_limit(plan, file.rules))
            else:
                waiting.append(tendon.tendon)
    required = planned if waiting else file.member.required_force or planned
    return _Total(implied, required, waiting, min(limits)) if limits else None


def _check(file: MemberFile, total: _Total) -> Check:
    """On the elongation's flags. A force that the design states is a least: more is no fault."""
    limit, percent, show = total.limit.value, total.percent, file.rules.show
    inner, is_least = min(elongation_flags()[0], limit), bool(file.member.required_force)
    out = -percent if is_least else abs(percent)
    if total.waiting:
        verdict, standing = INCOMPLETE, f"so far, without {listed(total.waiting)}"
    elif exceeds(out, limit):
        verdict, standing = FAIL, f"over {limit:g}%: tell the engineer"
    elif exceeds(out, inner):
        verdict, standing = WATCH, f"over {inner:g}% but within {limit:g}%"
    else:
        verdict, standing = PASS, "enough" if is_least and out <= 0 else f"within {inner:g}%"
    message = (
        f"The elongations imply {show(total.implied, FORCE)} against "
        f"{show(total.required, FORCE)} required: {signed(percent, limit)}, {standing}."
    )
    return Check("member_force", verdict, message, total.limit.clause, percent, limit, PERCENT)


def member_force_checks(file: MemberFile) -> list[Check]:
    """Only against a force that the design states. The schedule's is judged tendon by tendon."""
    total = _total(file) if file.member.required_force else None
    return [_check(file, total)] if total and not total.waiting else []


def implied_total(file: MemberFile) -> Block:
    total = _total(file)
    if not total:
        return Note("The force implied by elongation needs a fully measured tendon.")
    check, stated = _check(file, total), file.member.required_force and not total.waiting
    summed = "Σ required force × measured / expected, less broken steel"
    source = "as the design states it" if stated else "Σ required force of the same tendons"
    clause = file.rules.clause("implied_force")
    steps = [
        Step("Implied force", summed, Amount(total.implied, FORCE), clause),
        Step("Required force", source, Amount(total.required, FORCE)),
        Step("Member force", check.message, check.verdict, check.clause),
    ]
    return Working("Force implied by the elongations", steps)
