"""The checks on an event, and on the steel that a member has lost."""

from collections.abc import Iterator

from fieldkit.review.member_file import MemberFile
from fieldkit.rules.check import FAIL, PASS, PROJECT_SETTING, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import format_count
from fieldkit.stressing.events import BROKEN, SLIP, Event
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text


def event_check(event: Event, rules: Rules) -> Check:
    """Judge a slip against its limit, fail a void or a blow-out, and flag broken steel."""
    day = day_text(event.date)
    if event.event == SLIP:
        allowed = rules.setting("slip_allowed")
        limit, beyond = (allowed, FAIL) if allowed else (Limit(0.0, PROJECT_SETTING), WATCH)
        what = f"Slip on {day} of"
        advice = "tell the engineer"
        return rules.at_most("slip", what, event.slip or 0.0, limit, d.SHORT, advice, beyond)
    if event.needs_patch:
        message = f"A {event.event} on {day}: patch it, and test the patch before a restress."
        return Check("void", FAIL, message, rules.clause("patch"))
    steel = " and ".join(
        format_count(n, what) for n, what in ((event.strands, "strand"), (event.wires, "wire")) if n
    )
    verdict, advice = (WATCH, ": tell the engineer") if event.event == BROKEN else (PASS, "")
    message = f"{steel or 'The tendon was'} {event.event} on {day}{advice}."
    return Check(event.event, verdict, message, rules.limit("broken_steel").clause)


def broken_steel_checks(file: MemberFile) -> Iterator[Check]:
    if not any(event.event == BROKEN for event in file.records(Event)):
        return
    plans = [plan for tendon in file.tendons if (plan := file.plan(tendon))]
    plans = [plan for plan in plans if not plan.tendon.temporary] or plans
    lost = sum(plan.design_force * file.broken_share(plan.tendon) for plan in plans)
    percent = lost / (sum(plan.design_force for plan in plans) or 1.0) * 100
    what = "Prestress lost to unreplaced broken steel"
    limit = file.rules.limit("broken_steel")
    yield file.rules.at_most("broken_steel", what, percent, limit, d.PERCENT, "replace it")
