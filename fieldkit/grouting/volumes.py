"""The checks on a duct's size, and on the volume that was pumped into it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from fieldkit.grouting.amounts import litres_made
from fieldkit.grouting.quantities import duct_volume
from fieldkit.grouting.records import Batch, Grouting
from fieldkit.rules.check import PROJECT_SETTING, WATCH, Check, Verdict, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.rules.unchecked import not_checked
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Source
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text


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
    return [volume for *_, volume in {(g.batch or g.id, g.began, g.volume) for g in records}]


def litres_pumped_into(records: Sequence[Grouting]) -> float | None:
    """Return the volume that went into a duct, or None if no record gives one."""
    recorded = sorted(volume for volume in _batch_volumes(records) if volume is not None)
    return sum(recorded) if recorded else None


def volume_checks(tendon: Tendon, records: Sequence[Grouting], rules: Rules) -> Iterator[Check]:
    """Judge the volume pumped, if any was recorded, against what the duct holds."""
    volumes = _batch_volumes(records)
    if (pumped := litres_pumped_into(records)) is None:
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


def unmeasured_yield_checks(
    grouting: Grouting, batch: Batch, source: Source, rules: Rules
) -> Iterator[Check]:
    """Yield a watch if a batch alone filled more of a member's ducts than it can have."""
    tolerance = rules.setting("grout_yield_tolerance")
    made = litres_made(batch, rules)
    if grouting.volume is not None or not (batch.batch and tolerance and made):
        return
    filled = _volumes_filled_only_by(batch, grouting.member, source)
    most = made * (1 + tolerance.value / 100)
    if len(filled) > 1 and exceeds(sum(filled), most):
        message = (
            f"Batch {batch.batch} makes only about {rules.show(made, d.VOLUME)}, and its ducts "
            f"hold {rules.show(sum(filled), d.VOLUME)}: log each batch."
        )
        yield Check("batch_yield", WATCH, message, tolerance.clause, sum(filled), most, d.VOLUME)


def _volumes_filled_only_by(batch: Batch, member: str, source: Source) -> list[float]:
    """Return what each duct holds that had no other batch that day, and no grout before."""
    day = day_text(batch.date)
    so_far = [one for one in source.load(Grouting, member) if day_text(one.date) <= day]
    own = [one for one in so_far if day_text(one.date) == day and same_name(one.batch, batch.batch)]
    counts = Counter(name_key(one.tendon) for one in so_far)
    alone = {name_key(one.tendon) for one in own if not one.blocked}
    alone = {name for name in alone if counts[name] == 1}
    tendons = (one for one in source.load(Tendon, member) if name_key(one.tendon) in alone)
    return sorted(filter(None, map(duct_volume, tendons)))


def _least_duct_volume(tendon: Tendon, rules: Rules) -> float:
    """Return the litres of grout in the smallest duct that the rules allow for this steel."""
    steel = tendon.nominal_area
    if tendon.strands > 1:
        duct = rules.limit("duct_area_ratio").value * steel
    else:
        diameter = tendon.nominal("diameter") or math.sqrt(4 * steel / math.pi)
        duct = math.pi / 4 * (diameter + rules.limit("duct_clearance").value) ** 2
    return (duct - steel) * tendon.length / 1000
