"""Which jack a tendon is likely to be pulled with, for targets that are worked out ahead."""

from collections.abc import Mapping

from fieldkit.review.member_file import MemberFile
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Source
from fieldkit.stressing.jack import Jack, calibration_in_force
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Reading
from fieldkit.units.convert import to_base
from fieldkit.units.dates import END_OF_TIME
from fieldkit.units.dimensions import STRESS

# Stressing pumps work between about these pressures, in MPa. Used only to suggest a jack.
_USUAL_PRESSURES = (8, 100)


def current_jacks(source: Source) -> list[Jack]:
    """Return each jack's latest calibration."""
    by_name = {
        name_key(jack.jack): jack
        for jack in sorted(source.load(Jack), key=lambda jack: jack.calibrated)
    }
    return [by_name[name] for name in sorted(by_name)]


def is_suitable(jack: Jack, force: float) -> bool:
    gauge = jack.gauge(force)
    if jack.reads_force or len(jack.points) > 1:
        return jack.covers(gauge)
    return _USUAL_PRESSURES[0] <= to_base(gauge, jack.gauge_unit, STRESS) <= _USUAL_PRESSURES[1]


def jack_and_method(file: MemberFile, plan: Plan) -> tuple[Jack | None, str]:
    """Return the jack and method last used on this tendon or its member, else any that suits."""
    earlier = file.of_tendon(Reading, plan.tendon.tendon) or file.records(Reading)
    usual = "mark" if plan.strands == 1 else "ram"
    if earlier and not earlier[-1].strand:
        jack = calibration_in_force(file.source.load(Jack, earlier[-1].jack), END_OF_TIME)
        if jack and (earlier[-1].tendon == plan.tendon.tendon or is_suitable(jack, plan.force)):
            # A total is how paper is copied up, and not how a pull is read.
            return jack, usual if earlier[-1].method == "total" else earlier[-1].method
    suitable = (jack for jack in current_jacks(file.source) if is_suitable(jack, plan.force))
    return next(suitable, None), usual


def jacks_by_end(file: MemberFile, plan: Plan) -> dict[str, Jack]:
    """Return the likeliest jack at each live end, or nothing if no jack suits.

    An end keeps the jack that last pulled it on this member. Ends pulled together get two jacks.
    """
    usual, _ = jack_and_method(file, plan)
    if not usual:
        return {}
    suitable = [jack for jack in current_jacks(file.source) if is_suitable(jack, plan.force)]
    by_name = {name_key(jack.jack): jack for jack in (*suitable, usual)}
    jacks = dict.fromkeys(plan.tendon.live_ends, usual)
    for reading in (*file.records(Reading), *file.of_tendon(Reading, plan.tendon.tendon)):
        if reading.end in jacks and name_key(reading.jack) in by_name:
            jacks[reading.end] = by_name[name_key(reading.jack)]
    if lacks_second_jack(plan, jacks):
        jacks["B"] = next((jack for jack in suitable if jack.jack != jacks["A"].jack), jacks["A"])
    return jacks


def lacks_second_jack(plan: Plan, jacks: Mapping[str, Jack]) -> bool:
    """Tell whether one jack stands at two ends that are to be pulled together."""
    return plan.tendon.ends == "both" and jacks["A"].jack == jacks["B"].jack
