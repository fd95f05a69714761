"""A lift-off against the force expected at its age."""

from fieldkit.mechanics.force import force_at_end
from fieldkit.members.concrete import MissingInput, require_input
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import LiftOff
from fieldkit.rules.check import (
    FAIL,
    INCOMPLETE,
    PASS,
    Check,
    doubt_checks,
    exceeds,
)
from fieldkit.rules.unchecked import not_checked
from fieldkit.stressing.jack import Jack, calibration_in_force
from fieldkit.stressing.pull_checks import calibration_check, format_deviation
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.transfer.losses import BnbcLosses
from fieldkit.transfer.prestress import SeatedTendon
from fieldkit.transfer.shortening import loss_from_later_tendons
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, days_between, has_time, is_no_later


def liftoff_checks(file: MemberFile, test: LiftOff) -> list[Check]:
    """Judge a lift-off force against the seated force less the losses so far."""
    rules = file.rules_for(test.tendon)
    tolerance = rules.settings.liftoff_tolerance
    clause = rules.source_of("liftoff_tolerance")
    try:
        jack = require_input(
            calibration_in_force(file.source.load(Jack, test.jack), test.date), f"jack {test.jack}"
        )
        seated, lost, notes = _force_at_age(file, test)
    except MissingInput as lacking:
        message = f"The force expected {lacking}."
        return [Check("lift_off", INCOMPLETE, message, clause, end=test.end)]
    force = jack.force(test.gauge)
    expected = seated - lost
    percent = (force / expected - 1) * 100
    outside = exceeds(abs(percent), tolerance)
    message = (
        f"Lift-off {rules.show(force, d.FORCE)} against {rules.show(expected, d.FORCE)} "
        f"({rules.show(seated, d.FORCE)} seated − {rules.show(lost, d.FORCE)} lost so far): "
        f"{format_deviation(percent, tolerance)}, {'over' if outside else 'within'} {tolerance:g}%."
    ) + (" Tell the engineer." if outside else "")
    verdict = FAIL if outside else PASS
    check = Check("lift_off", verdict, message, clause, percent, tolerance, d.PERCENT)
    calibration = calibration_check(jack, test.date, [test.gauge], rules)
    conflicts = doubt_checks((jack, file.tendon(test.tendon)))
    return [check._replace(end=test.end), calibration, *notes, *conflicts]


def _force_at_age(file: MemberFile, test: LiftOff) -> tuple[float, float, list[Check]]:
    """Return the seated force and the losses up to the test in kN, and a note of any left out."""
    tendon = require_input(file.tendon(test.tendon), f"tendon {test.tendon}")
    plan = require_input(file.plan(tendon), "a workable plan")
    done = require_input(file.stressing_by(tendon, test.date), "a pull before it").governing
    if not plan.has_profile:
        raise MissingInput("the tendon's profile")
    if not done.plan:
        raise MissingInput("a pull that can be judged")
    require_input(done.seated or None, "steel that is neither broken nor slack")
    if not test.one_strand and done.plan.strands * len(done.seated) < tendon.strands:
        raise MissingInput("every strand to be stressed")
    locked = SeatedTendon.of(done)
    share = (
        1 / (locked.plan.strands * len(locked.curves) * done.holding) if test.one_strand else 1.0
    )
    seated = sum(force_at_end(curve, test.end) for curve in locked.curves) * share
    require_input(seated or None, "a pull that left some force")
    same_day = day_text(test.date) == day_text(done.date)
    if test.losses is not None or (same_day and not has_time(test.date)):
        return seated, seated * (test.losses or 0.0) / 100, []
    prestress = file.prestress(test.date)
    age = days_between(done.date, test.date)
    try:
        if tendon.pretensioned:
            stress = 0.0 if same_day else BnbcLosses(prestress, file.rules.show).by_age(age)
        else:
            later = _find_later_tendons(file, tendon, done, test.date)
            stress = loss_from_later_tendons(prestress, file.rules, locked, later)
            stress += 0.0 if same_day else BnbcLosses(prestress, file.rules.show).slow_by_age(age)
    except MissingInput as lacking:
        if not same_day:
            raise MissingInput(
                f"the losses so far, or to calculate them {lacking.args[0]}"
            ) from None
        why = f"the loss from tendons stressed after it {lacking}"
        return seated, 0.0, [not_checked("shortening", why, end=test.end)]
    return seated, stress * locked.area / 1000 * share, []


def _find_later_tendons(
    file: MemberFile, tendon: Tendon, done: Round, tested: str
) -> list[tuple[SeatedTendon, float]]:
    """Return the tendons that gained force between this one's lock-off and the test.

    Each has the share of its force that came in that time.
    """
    last = max(done.pulls, key=lambda pull: (pull.date, pull.stage))
    later = []
    for other in file.post_tensioned:
        stressing = file.stressing_by(other, tested) if other is not tendon else None
        if not (stressing and stressing.governing.seated):
            continue
        pulls = [pull for one in stressing.rounds for pull in one.pulls]
        reached = max(pull.stage for pull in stressing.governing.pulls)
        before = max((p.stage for p in pulls if _came_first(p, other, last, tendon)), default=0.0)
        at_most = max(
            (p.stage for p in pulls if not _came_first(last, tendon, p, other)), default=0
        )
        # Where nothing gives the order, half of the doubtful force is taken as later.
        if (share := 1 - (before + at_most) / 2 / reached) > 0:
            later.append((SeatedTendon.of(stressing.governing), share))
    return later


def _came_first(pull: Pull, tendon: Tendon, other_pull: Pull, other: Tendon) -> bool:
    """Say whether a pull is known to precede another: by time, else by stage and turn."""
    earlier = is_no_later(pull.date, other_pull.date)
    later = is_no_later(other_pull.date, pull.date)
    if earlier != later:
        return earlier
    turn = tendon.turn(pull.stage)
    other_turn = other.turn(other_pull.stage)
    has_stage_turns = bool(tendon.later_turns or other.later_turns)
    if turn and other_turn and (pull.stage == other_pull.stage or has_stage_turns):
        return turn < other_turn
    return pull.stage < other_pull.stage
