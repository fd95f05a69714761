"""What went into a batch of grout, and how much it can make."""

from collections.abc import Iterator

from fieldkit.grouting.records import Batch, Grouting, Mix
from fieldkit.rules.check import WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Source
from fieldkit.units.dates import day_text
from fieldkit.units.dimensions import VOLUME

CEMENT_DENSITY = 3150.0  # kg/m³, of Portland cement's grains.
_SAND_DENSITY = 2650.0  # kg/m³, of quartz.


def cement_in(batch: Batch | Mix, rules: Rules) -> float | None:
    """Return the kg of cement. If both a weight and bags are given, use the lesser."""
    if not batch.bags:
        return batch.cement
    in_bags = batch.bags * rules.settings.bag_weight
    return min(in_bags, batch.cement or in_bags)


def water_cement_of(batch: Batch, rules: Rules) -> float | None:
    """Return a batch's water and ice over its cement, by weight."""
    cement = cement_in(batch, rules)
    return batch.all_water / cement if cement and batch.all_water else None


def litres_made(batch: Batch, rules: Rules) -> float | None:
    """Return the volume of a batch: that of its cement, its sand and its water."""
    cement = cement_in(batch, rules)
    if not (cement and batch.all_water):
        return None
    solids = cement / CEMENT_DENSITY + (batch.sand or 0.0) / _SAND_DENSITY
    return solids * 1000 + batch.all_water


def ducts_of_day(day: str, source: Source) -> list[Grouting]:
    """Return the grouting records of one day, in every member."""
    members = source.scopes_on_day(Grouting, day)
    records = (one for member in members for one in source.load(Grouting, member))
    return [one for one in records if day_text(one.date) == day]


def litres_pumped_from(batch: Batch, source: Source) -> float:
    """Return the volume pumped from a named batch. A row that was entered twice counts once."""
    volumes = {
        (one.scope(), name_key(one.tendon), one.began, one.volume)
        for one in ducts_of_day(day_text(batch.date), source)
        if same_name(one.batch, batch.batch)
    }
    return sum(sorted(volume or 0.0 for *_, volume in volumes))


def yield_checks(grouting: Grouting, batch: Batch, source: Source, rules: Rules) -> Iterator[Check]:
    """Yield a watch if more was pumped from a duct's batch than that can have made."""
    if not (batch.batch or grouting.volume):
        return
    tolerance = rules.setting("grout_yield_tolerance")
    made = litres_made(batch, rules)
    if not (tolerance and made):
        return
    pumped = litres_pumped_from(batch, source) if batch.batch else grouting.volume or 0.0
    most = made * (1 + tolerance.value / 100)
    if exceeds(pumped, most):
        named = f"batch {batch.batch}" if batch.batch else "its batch"
        message = (
            f"{rules.show(pumped, VOLUME)} was pumped from {named}, which makes only about "
            f"{rules.show(made, VOLUME)}: check the volumes, and log each batch."
        )
        yield Check("batch_yield", WATCH, message, tolerance.clause, pumped, most, VOLUME)
