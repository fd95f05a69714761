"""The checks on one duct's grouting."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from fieldkit.grouting import batch_checks as checks
from fieldkit.grouting.cubes import CubeEvidence, last_day_of_all
from fieldkit.grouting.quantities import duct_volume
from fieldkit.grouting.records import Batch, Grouting, Mix
from fieldkit.members.records import Temperature
from fieldkit.rules.check import (
    FAIL,
    PASS,
    PROJECT_SETTING,
    WATCH,
    Check,
    Verdict,
    doubt_checks,
    exceeds,
    worst,
    worst_of_each,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.rules.unchecked import no_limit_set, not_checked
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Source, fingerprint
from fieldkit.schema.source import find
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_of, day_text, days_between, has_time, is_no_later

_OBSERVED = {
    "added_water": (
        "No water was added later.",
        "Water was added to revive it: discard the grout.",
    ),
    "passage": ("The duct passed its test.", "The duct is blocked: clear it."),
    "drained": ("The duct was dry.", "Water stood in the duct: look for frost cracks."),
    "steady_flow": ("Steady flow at the outlet.", "No steady flow at the outlet: keep pumping."),
}


@dataclass(frozen=True)
class GroutingResult:
    """One duct's grouting records, with their batches, cubes and checks."""

    tendon: Tendon
    records: Sequence[Grouting]
    batches: Sequence[Batch]
    cubes: Sequence[CubeEvidence]  # One for each record.
    checks: Sequence[Check]

    @property
    def hardened(self) -> str:
        """The day by which all its grout had hardened, or ""."""
        return last_day_of_all([one.hardened.day if one.hardened else "" for one in self.cubes])

    @property
    def frost_proof(self) -> str:
        """The day after which a frost can do its grout no harm, or ""."""
        return _frost_proof_by(self.cubes)

    @property
    def pumped(self) -> float | None:
        """The litres pumped into it, if any volume was recorded."""
        return _sum_recorded(_batch_volumes(self.records))

    @property
    def verdict(self) -> Verdict:
        return worst(self.checks)

    @property
    def date(self) -> str:
        return self.records[-1].date

    def value(self, id: str) -> float | None:
        """Return the measured value of the check with this id, if there is one."""
        return next((check.value for check in self.checks if check.id == id), None)

    def basis(self) -> str:
        """Return a digest that changes when any of its records or batches does."""
        return fingerprint(sorted(item.id for item in (*self.records, *self.batches)))


def batch_of(grouting: Grouting, source: Source) -> Batch:
    """Return the batch that filled a duct. Values on the duct's own record take precedence."""
    own = grouting.own_batch()
    shared = next(
        (b for b in source.load(Batch, day_text(grouting.date)) if b.key() == own.key()), None
    )
    return shared.changed(**own.values()) if shared else own


def judge_grouting(
    tendon: Tendon,
    records: Iterable[Grouting],
    source: Source,
    rules: Rules,
    holds: Iterable[Check],
    due: date | None = None,
) -> GroutingResult:
    """Judge all the batches pumped into one duct. `due` is the day by which it was to be done."""
    records = sorted(records, key=lambda grouting: (grouting.date, grouting.batch, grouting.id))
    batches = [batch_of(grouting, source) for grouting in records]
    cubes = [CubeEvidence(grouting, source, rules) for grouting in records]
    found: list[Check] = []
    for grouting, batch, evidence in zip(records, batches, cubes, strict=True):
        mix = find(source, Mix, batch.mix)
        found += checks.batch_checks(batch, mix, rules)
        found += _observed_checks(grouting, rules)
        found += _pumping_checks(grouting, batch, rules)
        found += evidence.checks()
        found += doubt_checks((grouting, batch, mix, tendon, rules.disputed, *evidence.cubes))
    found += _member_temperature_checks(tendon, records, _frost_proof_by(cubes), source, rules)
    found += duct_size_checks(tendon, rules)
    found += _volume_checks(tendon, records, rules)
    found += _lateness_checks(records[0], due, rules)
    return GroutingResult(tendon, records, batches, cubes, worst_of_each([*found, *holds]))


def _frost_proof_by(cubes: Sequence[CubeEvidence]) -> str:
    return last_day_of_all([one.frost_proof for one in cubes])


def _lateness_checks(first: Grouting, due: date | None, rules: Rules) -> Iterator[Check]:
    if due and (late := (day_of(first.date) - due).days) > 0:
        message = (
            f"Grouted {format_count(late, 'day')} after it was due, on {due}: "
            "tell the engineer, since the steel may have rusted."
        )
        yield Check(
            "grouted_late", WATCH, message, rules.source_of("days_to_grout"), late, 0, d.DAYS
        )


def _observed_checks(grouting: Grouting, rules: Rules) -> Iterator[Check]:
    if grouting.added_water is None:
        clause = rules.clause("added_water")
        yield checks.not_recorded_check("added_water", "whether water was added later", clause)
    good = {
        "added_water": checks.negate(grouting.added_water),
        "passage": grouting.passage,
        "drained": grouting.drained,
        "steady_flow": grouting.steady_flow,
    }
    for id, (if_good, if_bad) in _OBSERVED.items():
        yield from checks.yes_no_checks(id, good[id], rules.clause(id), if_good, if_bad)
    texts = ("No leaks.", "Grout leaked: check that the duct is full.")
    yield from checks.yes_no_checks("leaks", checks.negate(grouting.leaks), "", *texts, WATCH)


def _pumping_checks(grouting: Grouting, batch: Batch, rules: Rules) -> Iterator[Check]:
    yield checks.grout_temperature_check(grouting.grout_temperature, rules)
    # Peak pressure has a default limit, so that limit alone does not require the reading.
    peak = grouting.peak_pressure
    limit = rules.setting("grout_peak_pressure")
    if peak is not None and limit:
        advice = "stop, and look for a blockage or a burst"
        yield rules.at_most("peak_pressure", "Peak pressure", peak, limit, d.PRESSURE, advice)
    elif peak is not None:
        yield no_limit_set("peak_pressure", "peak pressure")
    for id, dimension in (("hold_pressure", d.PRESSURE), ("hold_time", d.SECONDS)):
        value = getattr(grouting, id)
        what = id.replace("_", " ")
        yield from checks.setting_checks(
            id, what, value, dimension, "hold again", rules, least=f"grout_{id}"
        )
    timed = (
        has_time(batch.mixed)
        and has_time(grouting.date)
        and is_no_later(batch.mixed, grouting.date)
    )
    minutes = days_between(batch.mixed, grouting.date) * 1440 if timed else None
    what = "time from mixing to pumping"
    yield from checks.setting_checks(
        "working_time",
        what,
        minutes,
        d.MINUTES,
        "mix a new batch",
        rules,
        most="grout_working_time",
    )


def _member_temperature_checks(
    tendon: Tendon, records: Sequence[Grouting], hardened: str, source: Source, rules: Rules
) -> Iterator[Check]:
    limit = rules.limit("member_temperature")
    first = records[0]
    if any(grouting.member_temperature is None for grouting in records):
        yield checks.not_recorded_check(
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
        yield member_temperature_check(*min(readings), rules)._replace(date=max(cold, default=""))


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


def duct_size_checks(tendon: Tendon, rules: Rules) -> Iterator[Check]:
    """Yield the check that a bonded tendon's duct leaves room for grout."""
    area = tendon.duct_area
    bore = tendon.least_bore
    if not (area and bore) or tendon.type != "bonded":
        return
    advice = "grout may not surround the steel"
    if tendon.strands > 1:
        ratio = area / tendon.nominal_area
        what = "Duct area over steel area"
        limit = rules.limit("duct_area_ratio")
        yield rules.at_least("duct_size", what, ratio, limit, d.PLAIN, advice)
        return
    limit = rules.limit("duct_clearance")
    diameter = tendon.nominal("diameter")
    if diameter:
        yield rules.at_least("duct_size", "Duct clearance", bore - diameter, limit, d.SHORT, advice)
    else:
        message = "The duct's clearance is unknown: give the tendon its size or diameter."
        yield Check("duct_size", WATCH, message, limit.clause, None, limit.value, d.SHORT)


def _batch_volumes(records: Sequence[Grouting]) -> list[float | None]:
    """Return the litres of each fill, or None where it has no volume."""
    # A row that was edited and imported again repeats its batch, its time and its volume.
    return [volume for *_, volume in {(g.batch or g.id, g.date, g.volume) for g in records}]


def _sum_recorded(volumes: Sequence[float | None]) -> float | None:
    recorded = sorted(volume for volume in volumes if volume is not None)
    return sum(recorded) if recorded else None


def _volume_checks(tendon: Tendon, records: Sequence[Grouting], rules: Rules) -> Iterator[Check]:
    """Judge the volume pumped, if any was recorded, against what the duct holds."""
    volumes = _batch_volumes(records)
    if (pumped := _sum_recorded(volumes)) is None:
        return
    holds = duct_volume(tendon)
    settings = rules.settings
    least = holds or _least_duct_volume(tendon, rules)
    is_short = exceeds(least, pumped)
    if holds and settings.grout_volume_excess:
        most = Limit(holds * settings.grout_volume_excess, rules.source_of("grout_volume_excess"))
        if exceeds(pumped, most.value):
            advice = f"the duct holds {rules.show(holds, d.VOLUME)}, so look for a leak"
            yield rules.at_most("volume", "Volume pumped", pumped, most, d.VOLUME, advice, WATCH)
            return
    if settings.grout_volume_short == "not checked":
        return
    if is_short and None in volumes:
        yield not_checked("volume", "one of the duct's batches has no volume", PROJECT_SETTING)
    elif holds:
        limit = Limit(holds, rules.source_of("grout_volume_short"))
        advice = "the duct may have voids"
        verdict = Verdict[settings.grout_volume_short.upper()]
        yield rules.at_least("volume", "Volume pumped", pumped, limit, d.VOLUME, advice, verdict)
    elif is_short:
        limit = Limit(least, rules.source_of("grout_volume_short"))
        advice = "even the smallest duct allowed holds more, so look for voids and give the bore"
        yield rules.at_least("volume", "Volume pumped", pumped, limit, d.VOLUME, advice, WATCH)
    else:
        lacking = "duct bore" if tendon.length else "length"
        yield not_checked("volume", f"the volume needs the tendon's {lacking}", PROJECT_SETTING)


def _least_duct_volume(tendon: Tendon, rules: Rules) -> float:
    """Return the litres of grout in the smallest duct that the rules allow for this steel."""
    steel = tendon.nominal_area
    if tendon.strands > 1:
        duct = rules.limit("duct_area_ratio").value * steel
    else:
        diameter = tendon.nominal("diameter") or math.sqrt(4 * steel / math.pi)
        duct = math.pi / 4 * (diameter + rules.limit("duct_clearance").value) ** 2
    return (duct - steel) * tendon.length / 1000
