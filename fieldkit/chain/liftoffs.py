"""A lift-off against the force expected at its age."""

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import LiftOff
from fieldkit.mechanics.force import force_at_end
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, PROJECT_SETTING, Check, exceeds
from fieldkit.stressing.jack import Jack, in_force
from fieldkit.stressing.pull_checks import calibration_check, signed
from fieldkit.transfer.losses import Bnbc
from fieldkit.transfer.prestress import Lacking, LockedOff, need
from fieldkit.units import dimensions as d
from fieldkit.units.dates import days_between


def liftoff_checks(file: MemberFile, test: LiftOff) -> list[Check]:
    rules, tolerance = file.rules, file.rules.settings.liftoff_tolerance
    try:
        jack = need(in_force(file.source.load(Jack, test.jack), test.date), f"jack {test.jack}")
        seated, lost = _force_at_age(file, test)
    except Lacking as lacking:
        message = f"The force expected {lacking}."
        return [Check("lift_off", INCOMPLETE, message, PROJECT_SETTING, end=test.end)]
    force, expected = jack.force(test.gauge), seated - lost
    percent = (force / expected - 1) * 100
    outside = exceeds(abs(percent), tolerance)
    message = (
        f"Lift-off {rules.show(force, d.FORCE)} against {rules.show(expected, d.FORCE)} "
        f"({rules.show(seated, d.FORCE)} seated − {rules.show(lost, d.FORCE)} lost so far): "
        f"{signed(percent, tolerance)}, {'over' if outside else 'within'} {tolerance:g}%."
    ) + (" Tell the engineer." if outside else "")
    verdict = FAIL if outside else PASS
    check = Check("lift_off", verdict, message, PROJECT_SETTING, percent, tolerance, d.PERCENT)
    return [check._replace(end=test.end), calibration_check(jack, test.date, [test.gauge], rules)]


def _force_at_age(file: MemberFile, test: LiftOff) -> tuple[float, float]:
    """The seated force, and the losses up to the test. On the day of stressing there are none."""
    tendon = need(file.tendon(test.tendon), f"tendon {test.tendon}")
    plan = need(file.plan(tendon), "a workable plan")
    done = need(file.stressing_by(tendon, test.date), "a pull before it").governing
    if not plan.has_profile:
        raise Lacking("the tendon's profile")
    if not done.outcomes:
        raise Lacking("a pull that can be judged")
    if not test.one_strand and done.outcomes[0].plan.strands * len(done.seated) < tendon.strands:
        raise Lacking("every strand to be stressed")
    locked = LockedOff.of(done)
    share = 1 / (locked.plan.strands * len(locked.curves)) if test.one_strand else 1.0
    seated = sum(force_at_end(curve, test.end) for curve in done.seated) * share
    need(seated or None, "a pull that left some force")
    if test.losses is not None or test.date[:10] == done.date[:10]:
        return seated, seated * (test.losses or 0.0) / 100
    age = days_between(done.date, test.date)
    try:
        stress = Bnbc(file.prestress(test.date), file.rules.show).by_age(age)
    except Lacking as lacking:
        raise Lacking(f"the losses so far, or to calculate them {lacking.args[0]}") from None
    return seated, stress * locked.area / 1000 * share
