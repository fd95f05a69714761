"""What happened to a tendon after lock-off, and the steel that it has lost."""

from collections.abc import Iterator

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import Event
from fieldkit.rules.check import FAIL, PASS, PROJECT_SETTING, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import counted
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d

_WIRES_IN_A_STRAND = 7


def event_check(event: Event, rules: Rules) -> Check:
    day = event.date[:10]
    if event.event == "slip":
        allowed = rules.setting("slip_allowed")
        limit, beyond = (allowed, FAIL) if allowed else (Limit(0.0, PROJECT_SETTING), WATCH)
        what, advice = f"Slip on {day} of", "tell the engineer"
        return rules.at_most("slip", what, event.slip or 0.0, limit, d.SHORT, advice, beyond)
    if event.needs_patch:
        message = f"A {event.event} on {day}: patch it, and test the patch before a restress."
        return Check("void", FAIL, message, rules.clause("patch"))
    steel = " and ".join(
        counted(n, what) for n, what in ((event.strands, "strand"), (event.wires, "wire")) if n
    )
    verdict, advice = (WATCH, ": tell the engineer") if event.event == "broken" else (PASS, "")
    message = f"{steel} {event.event} on {day}{advice}."
    return Check(event.event, verdict, message, rules.limit("broken_steel").clause)


def wires_in_one(tendon: Tendon) -> int:
    return (tendon.wires_per_strand or _WIRES_IN_A_STRAND) if tendon.steel_form == "strand" else 1


def broken_share(file: MemberFile, tendon: Tendon) -> float:
    """The share of a tendon's steel that is broken and not replaced."""
    broken, wires = 0.0, wires_in_one(tendon)
    for event in sorted(file.of_tendon(Event, tendon.tendon), key=lambda e: (e.date[:10], e.event)):
        amount = (event.strands or 0) + (event.wires or 0) / wires
        broken = max(broken + amount * {"broken": 1, "replaced": -1}.get(event.event, 0), 0.0)
    return min(broken / tendon.strands, 1.0)


def broken_steel_checks(file: MemberFile) -> Iterator[Check]:
    if not any(event.event == "broken" for event in file.records(Event)):
        return
    plans = [plan for tendon in file.tendons if (plan := file.plan(tendon))]
    lost = sum(plan.design_force * broken_share(file, plan.tendon) for plan in plans)
    percent = lost / (sum(plan.design_force for plan in plans) or 1.0) * 100
    what, limit = "Prestress lost to unreplaced broken steel", file.rules.limit("broken_steel")
    yield file.rules.at_most("broken_steel", what, percent, limit, d.PERCENT, "replace it")
