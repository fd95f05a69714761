"""The checks that a member stayed warm until its grout had hardened."""

from collections.abc import Iterator, Sequence

from fieldkit.grouting.batch_checks import not_recorded_check
from fieldkit.grouting.records import Grouting
from fieldkit.members.records import Temperature
from fieldkit.rules.check import FAIL, PASS, WATCH, Check, doubt_checks, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.record import Source
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, is_no_later


def frost_checks(
    tendon: Tendon, records: Sequence[Grouting], hardened: str, source: Source, rules: Rules
) -> Iterator[Check]:
    """Judge the coldest reading of the member, from grouting until the day `hardened`."""
    limit = rules.limit("member_temperature")
    first = records[0]
    if any(grouting.member_temperature is None for grouting in records):
        yield not_recorded_check(
            "member_temperature", "the member's temperature", limit.clause, d.TEMPERATURE
        )
    logged = [
        item
        for member in dict.fromkeys((first.member, *tendon.through))
        for item in source.load(Temperature, member)
        if is_hardening(first.date, hardened, item.date)
    ]
    yield from doubt_checks(logged)
    readings = [(g.member_temperature, g.date) for g in records if g.member_temperature is not None]
    readings += [(item.temperature, item.date) for item in logged]
    if readings:
        cold = [when for degrees, when in readings if not exceeds(degrees, limit.value)]
        check = member_temperature_check(*min(readings), rules)
        cold_days = tuple(sorted(set(map(day_text, cold))))
        yield check._replace(date=max(cold, default=""), readings=cold_days)


def is_hardening(grouted: str, hardened: str, when: str) -> bool:
    """Say whether `when` falls between grouting and hardening, which may be blank."""
    return is_no_later(grouted, when) and (not hardened or is_no_later(when, hardened))


def member_temperature_check(degrees: float, when: str, rules: Rules) -> Check:
    """Check a member's temperature in °C. The code says "above", so the limit itself fails."""
    limit = rules.limit("member_temperature")
    show = rules.show
    warm = exceeds(degrees, limit.value)
    message = (
        f"Member at {show.format_against(degrees, limit.value, d.TEMPERATURE)} on {day_text(when)} "
        f"is {'above' if warm else 'not above'} {show.exact(limit.value, d.TEMPERATURE)}"
    ) + ("." if warm else ": warm it until the grout hardens.")
    verdict = PASS if warm else FAIL
    return Check(
        "member_temperature", verdict, message, limit.clause, degrees, limit.value, d.TEMPERATURE
    )


def air_checks(grouting: Grouting, rules: Rules) -> Iterator[Check]:
    """Yield a watch if the air was as cold as the member must never be."""
    degrees = grouting.air_temperature
    limit = rules.limit("member_temperature")
    if degrees is not None and not exceeds(degrees, limit.value):
        shown = rules.show(degrees, d.TEMPERATURE)
        message = f"The air was at {shown}: keep the member warm, and log its temperature."
        yield Check("air_temperature", WATCH, message, "", degrees, None, d.TEMPERATURE)
