"""One duct's grouting, judged."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from fieldkit.grouting import batch_checks as checks
from fieldkit.grouting.quantities import duct_volume, steel_area
from fieldkit.grouting.records import Batch, Cube, Grouting, Mix
from fieldkit.members.records import Temperature
from fieldkit.rules.check import (
    FAIL,
    PASS,
    PROJECT_SETTING,
    Check,
    Verdict,
    conflict_checks,
    exceeds,
    worst,
    worst_of_each,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import same_name
from fieldkit.schema.record import fingerprint
from fieldkit.schema.source import Source, find
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.dates import days_between, has_time, no_later


@dataclass(frozen=True)
class Grouted:
    tendon: Tendon
    records: Sequence[Grouting]
    batches: Sequence[Batch]
    checks: Sequence[Check]
    hardened: str  # When field-cured cubes of every batch had reached the limit.

    @property
    def verdict(self) -> Verdict:
        return worst(self.checks)

    @property
    def date(self) -> str:
        return self.records[-1].date

    def value(self, id: str) -> float | None:
        return next((check.value for check in self.checks if check.id == id), None)

    def basis(self) -> str:
        return fingerprint(sorted(item.id for item in (*self.records, *self.batches)))


def batch_of(grouting: Grouting, source: Source) -> Batch:
    """Values typed on the duct's record win, so that a form is judged on what it shows."""
    own = grouting.own_batch()
    shared = next((b for b in source.load(Batch, grouting.date[:10]) if b.key() == own.key()), None)
    return shared.changed(**own.values()) if shared else own


def judge_grouting(
    tendon: Tendon,
    records: Iterable[Grouting],
    source: Source,
    rules: Rules,
    holds: Iterable[Check],
) -> Grouted:
    records = sorted(records, key=lambda grouting: (grouting.date, grouting.batch, grouting.id))
    batches = [batch_of(grouting, source) for grouting in records]
    tests = [_cube_tests(grouting, source) for grouting in records]
    hardened_each = [_hardened(own, rules) for own in tests]
    hardened = max(hardened_each) if all(hardened_each) else ""
    found: list[Check] = []
    for grouting, batch, own_tests in zip(records, batches, tests, strict=True):
        mix = find(source, Mix, batch.mix)
        found += checks.batch_checks(batch, mix, rules)
        found += _pumping_checks(grouting, batch, rules)
        found += _cube_checks(grouting, own_tests, rules)
        found += conflict_checks((grouting, batch, mix, tendon, rules.disputed))
    found += _member_temperature_checks(records, hardened, source, rules)
    found += duct_size_checks(tendon, rules)
    found += _volume_checks(tendon, records, rules)
    return Grouted(tendon, records, batches, worst_of_each([*found, *holds]), hardened)


def _pumping_checks(grouting: Grouting, batch: Batch, rules: Rules) -> Iterator[Check]:
    yield checks.grout_temperature_check(grouting.grout_temperature, rules)
    clause = rules.clause("added_water")
    if grouting.added_water is None:
        yield checks.unanswered("added_water", "whether water was added later", clause)
    else:
        texts = ("No water was added later.", "Water may not be added to revive grout: discard it.")
        yield from checks.answered("added_water", not grouting.added_water, clause, *texts)
    answers = (
        (
            "passage",
            grouting.passage,
            "The duct passed its test.",
            "The duct is blocked: clear it.",
        ),
        (
            "drained",
            grouting.drained,
            "The duct was dry.",
            "Water stood in the duct: look for frost cracks.",
        ),
        (
            "steady_flow",
            grouting.steady_flow,
            "Steady flow at the outlet.",
            "No steady flow: pump on.",
        ),
    )
    for id, good, *said in answers:
        yield from checks.answered(id, good, rules.clause(id), said[0], said[1])
    yield from checks.leak_checks(grouting.leaks)
    if grouting.peak_pressure is not None and (limit := rules.setting("grout_peak_pressure")):
        advice = "stop, and look for a blockage or a burst"
        yield rules.at_most(
            "peak_pressure", "Peak pressure", grouting.peak_pressure, limit, d.PRESSURE, advice
        )
    for name, dimension in (("hold_pressure", d.PRESSURE), ("hold_time", d.SECONDS)):
        value, what = getattr(grouting, name), name.replace("_", " ")
        if limit := rules.setting(f"grout_{name}"):
            yield (
                checks.unanswered(name, f"the {what}", PROJECT_SETTING, dimension)
                if value is None
                else rules.at_least(name, what.capitalize(), value, limit, dimension, "hold again")
            )
    if (
        has_time(batch.mixed)
        and has_time(grouting.date)
        and (limit := rules.setting("grout_working_time"))
    ):
        minutes = days_between(batch.mixed, grouting.date) * 1440
        yield rules.at_most(
            "working_time", "Time since mixing", minutes, limit, d.MINUTES, "mix afresh"
        )


def _member_temperature_checks(
    records: Sequence[Grouting], hardened: str, source: Source, rules: Rules
) -> Iterator[Check]:
    limit, first = rules.limit("member_temperature"), records[0]
    if any(grouting.member_temperature is None for grouting in records):
        yield checks.unanswered(
            "member_temperature", "the member's temperature", limit.clause, d.TEMPERATURE
        )
    readings = [(g.member_temperature, g.date) for g in records if g.member_temperature is not None]
    readings += [
        (item.temperature, item.date)
        for item in source.load(Temperature, first.member)
        if no_later(first.date, item.date) and (not hardened or no_later(item.date, hardened))
    ]
    if readings:
        lowest, when = min(readings)
        warm = exceeds(lowest, limit.value)
        shown = rules.show.beside(lowest, limit.value, d.TEMPERATURE)
        message = (
            f"Member at {shown} on {when[:10]} is {'above' if warm else 'not above'} "
            f"{rules.show.exact(limit.value, d.TEMPERATURE)}"
        ) + ("." if warm else ": warm it until the grout hardens.")
        verdict = PASS if warm else FAIL
        yield Check(
            "member_temperature", verdict, message, limit.clause, lowest, limit.value, d.TEMPERATURE
        )


def duct_size_checks(tendon: Tendon, rules: Rules) -> Iterator[Check]:
    if not tendon.duct_bore or tendon.type != "bonded":
        return
    advice = "grout may not surround the steel"
    if tendon.strands > 1:
        ratio = math.pi / 4 * tendon.duct_bore**2 / steel_area(tendon)
        yield rules.at_least(
            "duct_size",
            "Duct area over steel area",
            ratio,
            rules.limit("duct_area_ratio"),
            d.PLAIN,
            advice,
        )
    elif diameter := tendon.nominal("diameter"):
        clearance = tendon.duct_bore - diameter
        yield rules.at_least(
            "duct_size", "Duct clearance", clearance, rules.limit("duct_clearance"), d.SHORT, advice
        )


def _volume_checks(tendon: Tendon, records: Sequence[Grouting], rules: Rules) -> Iterator[Check]:
    theory, short = duct_volume(tendon), rules.settings.grout_volume_short
    volumes = [grouting.volume for grouting in records if grouting.volume is not None]
    if theory and volumes and short != "not checked":
        limit, advice = Limit(theory, PROJECT_SETTING), "the duct may have voids"
        yield rules.at_least(
            "volume", "Volume pumped", sum(volumes), limit, d.VOLUME, advice, Verdict[short.upper()]
        )


def _cube_tests(grouting: Grouting, source: Source) -> list[tuple[str, str, float]]:
    """(day broken, curing, mean strength) of the cubes that speak for this record's grout."""
    results: dict[tuple[str, str, str], list[float]] = defaultdict(list)
    for cube in source.load(Cube, grouting.date[:10]):
        names = ((cube.batch, grouting.batch), (cube.member, grouting.member))
        if not cube.disputed and all(not given or same_name(given, own) for given, own in names):
            results[cube.date[:10], cube.curing, cube.batch].append(cube.strength)
    return sorted((day, curing, fmean(values)) for (day, curing, _), values in results.items())


def _hardened(tests: Sequence[tuple[str, str, float]], rules: Rules) -> str:
    limit = rules.limit("grout_hardened").value
    return next(
        (day for day, curing, mean in tests if curing == "field" and not exceeds(limit, mean)), ""
    )


def _cube_checks(
    grouting: Grouting, tests: Sequence[tuple[str, str, float]], rules: Rules
) -> Iterator[Check]:
    """Cubes not yet strong enough are awaited, which is an open item and no fault."""
    if day := _hardened(tests, rules):
        mean = max(mean for when, curing, mean in tests if (when, curing) == (day, "field"))
        what = f"Field-cured cubes of {day}:"
        yield rules.at_least(
            "grout_hardened", what, mean, rules.limit("grout_hardened"), d.STRENGTH, ""
        )
    limit, age = rules.setting("grout_cube_strength"), rules.settings.grout_cube_age or 0.0
    at_age = [(day, mean) for day, _, mean in tests if days_between(grouting.date, day) >= age]
    if limit and at_age:
        day, mean = min(at_age)
        yield rules.at_least(
            "cube_strength", f"Cubes of {day}:", mean, limit, d.STRENGTH, "tell the engineer"
        )
