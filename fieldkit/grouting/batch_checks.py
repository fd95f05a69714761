"""The checks on a mix and on a batch of it."""

import re
from collections.abc import Iterator

from fieldkit.grouting.amounts import cement_in, water_cement_of
from fieldkit.grouting.records import Batch, Grouting, Mix
from fieldkit.rules.check import (
    FAIL,
    INCOMPLETE,
    PASS,
    WATCH,
    Check,
    Verdict,
    exceeds,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.rules.trouble import affirms
from fieldkit.rules.unchecked import no_limit_set, not_checked
from fieldkit.schema.names import same_name
from fieldkit.units import dimensions as d

_FREEZING = 0.0
_CALCIUM_CHLORIDE = r"(?<!non-)(?<!non )(?:calcium chloride|cacl[2₂])(?![- ]free)"


def yes_no_checks(
    id: str, good: bool | None, clause: str, if_good: str, if_bad: str, bad: Verdict = FAIL
) -> Iterator[Check]:
    """Yield a pass or a `bad` verdict for a yes-or-no question, or nothing if it is blank."""
    if good is not None:
        yield Check(id, PASS if good else bad, if_good if good else if_bad, clause)


def negate(answer: bool | None) -> bool | None:
    """Negate a yes-or-no answer, leaving a blank one blank."""
    return None if answer is None else not answer


def not_recorded_check(id: str, what: str, clause: str, dimension: d.Dimension = d.PLAIN) -> Check:
    """Return an incomplete check which says that `what` was not recorded."""
    message = f"Not recorded: {what}."
    return Check(id, INCOMPLETE, message, clause, dimension=dimension, is_unrecorded=True)


def water_cement_check(cement: float | None, water: float | None, rules: Rules) -> Check:
    """Check the water/cement ratio. Both amounts are in kg."""
    limit = rules.limit("water_cement")
    if not (cement and water):
        return not_recorded_check("water_cement", "the cement and the water", limit.clause)
    least = rules.setting("least_water_cement")
    if least and exceeds(least.value, water / cement):
        advice = "that is too dry to pump, so check the amounts and their units"
        return rules.at_least(
            "water_cement", "Water/cement", water / cement, least, d.PLAIN, advice, WATCH
        )
    advice = f"this cement takes at most {rules.show(cement * limit.value, d.WATER)}"
    return rules.at_most("water_cement", "Water/cement", water / cement, limit, d.PLAIN, advice)


def chloride_check(present: bool | None, rules: Rules) -> Check:
    clause = rules.clause("calcium_chloride")
    texts = ("No calcium chloride.", "Calcium chloride is forbidden: discard the grout.")
    missing = not_recorded_check("calcium_chloride", "whether calcium chloride was used", clause)
    return next(yes_no_checks("calcium_chloride", negate(present), clause, *texts), missing)


def grout_temperature_check(degrees: float | None, rules: Rules) -> Check:
    """Check the grout's temperature, in °C, against its upper limit and freezing."""
    limit = rules.limit("grout_temperature")
    if degrees is None:
        return not_recorded_check(
            "grout_temperature", "the grout's temperature", limit.clause, d.TEMPERATURE
        )
    if degrees < _FREEZING:
        message = f"Grout at {rules.show(degrees, d.TEMPERATURE)} would be frozen: read it again."
        return Check("grout_temperature", WATCH, message, "", degrees, _FREEZING, d.TEMPERATURE)
    return rules.at_most(
        "grout_temperature", "Grout at", degrees, limit, d.TEMPERATURE, "cool the water or stop"
    )


def mix_checks(mix: Mix, rules: Rules) -> list[Check]:
    water_cement = water_cement_check(cement_in(mix, rules), mix.water, rules)
    return [water_cement, chloride_check(mix.calcium_chloride, rules), _basis_check(mix, rules)]


def _basis_check(mix: Mix, rules: Rules) -> Check:
    """Check that the mix was proved by a trial, or by experience where the rules allow."""
    trial_only = rules.optional_clause("grout_trial")
    clause = trial_only or rules.clause("grout_proportions")
    if not mix.basis:
        return not_recorded_check("mix", f"the trial or experience behind mix {mix.mix}", clause)
    if trial_only and mix.basis != "trial":
        return Check("mix", FAIL, f"Mix {mix.mix} must be proved by a trial: make one.", clause)
    return Check("mix", PASS, f"Mix {mix.mix} rests on {mix.basis}.", clause)


def batch_checks(batch: Batch, mix: Mix | None, rules: Rules) -> Iterator[Check]:
    """Yield the checks on a batch's proportions, mixing and fresh-grout tests."""
    yield water_cement_check(cement_in(batch, rules), batch.all_water, rules)
    answers = {batch.calcium_chloride, mix.calcium_chloride if mix else None} - {None}
    if affirms(batch.admixture, _CALCIUM_CHLORIDE):
        answers.add(True)
    yield chloride_check(any(answers) if answers else None, rules)
    if batch.mixing_temperature is not None:
        yield grout_temperature_check(batch.mixing_temperature, rules)
    if mix:
        yield from _compare_with_mix(batch, mix, rules)
    elif batch.mix:
        message = f"Mix {batch.mix} is not in the project: add it."
        yield Check("mix", INCOMPLETE, message, rules.clause("grout_proportions"))
    texts = ("Mixed mechanically and screened.", "Grout must be mixed mechanically and screened.")
    yield from yes_no_checks("mixing", batch.screened, rules.clause("grout_mixing"), *texts)
    yield from _fresh_grout_checks(batch, rules)


def _compare_with_mix(batch: Batch, mix: Mix, rules: Rules) -> Iterator[Check]:
    """Yield the checks that a batch kept to its approved mix."""
    yield _basis_check(mix, rules)
    if mix.cement_type and batch.cement_type:
        yield from yes_no_checks(
            "cement_type",
            same_name(mix.cement_type, batch.cement_type),
            rules.clause("grout_cement"),
            "The cement type matches the mix.",
            f"Mix {mix.mix} was proved with {mix.cement_type}: use it, or make a new trial.",
        )
    elif mix.cement_type or batch.cement_type:
        lacking = "the batch" if mix.cement_type else f"mix {mix.mix}"
        why = f"{lacking} has no cement type"
        yield not_checked("cement_type", why, rules.clause("grout_cement"))
    yield from _mix_water_checks(batch, mix, rules)
    yield from _admixture_checks(batch, mix, rules)


def _mix_water_checks(batch: Batch, mix: Mix, rules: Rules) -> Iterator[Check]:
    """Yield a watch if a batch is wetter than its mix."""
    ratio = water_cement_of(batch, rules)
    mix_cement = cement_in(mix, rules)
    if not (ratio and mix_cement):
        return
    # Ratios are specified to two decimals, and site water is measured no better.
    ratio = round(ratio, 2)
    proved = round(mix.water / mix_cement, 2)
    if exceeds(ratio, proved):
        message = f"Wetter than mix {mix.mix}, {ratio:g} against {proved:g}: use less water."
        clause = rules.clause("grout_proportions")
        yield Check("mix_water", WATCH, message, clause, ratio, proved)


def _admixture_checks(batch: Batch, mix: Mix, rules: Rules) -> Iterator[Check]:
    """Yield a watch if a batch's admixture shares no word with those that its mix lists."""
    used = _words_in(batch.admixture) - {"none", "nil"}
    listed = _words_in(mix.admixtures)
    if used and listed and used.isdisjoint(listed):
        message = f"{batch.admixture} is not among the admixtures of mix {mix.mix}: check it."
        yield Check("admixture", WATCH, message, rules.clause("grout_proportions"))


def _words_in(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]{3,}", text.casefold()))


def setting_checks(
    id: str,
    what: str,
    value: float | None,
    dimension: d.Dimension,
    advice: str,
    rules: Rules,
    least: str = "",
    most: str = "",
) -> Iterator[Check]:
    """Check a reading against the project settings named by `least` and `most`.

    If either setting has a value, a missing reading is incomplete.
    """
    if value is not None and not any(rules.setting(name) for name in (least, most) if name):
        yield no_limit_set(id, what)
    for name, judge in ((least, rules.at_least), (most, rules.at_most)):
        limit = rules.setting(name) if name else None
        if limit and value is None:
            yield not_recorded_check(id, f"the {what}", limit.clause, dimension)
        elif limit and value is not None:
            yield judge(id, what[0].upper() + what[1:], value, limit, dimension, advice)


def _fresh_grout_checks(batch: Batch, rules: Rules) -> Iterator[Check]:
    """Yield the checks on a batch's flow, bleed, density, expansion and segregation."""
    advice = "correct the batch before pumping"
    cone = rules.settings.flow_cone
    what = f"flow time ({cone})" if cone else "flow time"
    bounds = ("least_flow_time", "most_flow_time")
    yield from setting_checks("flow_time", what, batch.flow_time, d.SECONDS, advice, rules, *bounds)
    forbidden = rules.optional_clause("grout_bleed")
    if not forbidden or rules.setting("grout_bleed"):
        yield from setting_checks(
            "bleed", "bleed", batch.bleed, d.PERCENT, advice, rules, most="grout_bleed"
        )
    yield from setting_checks(
        "density", "density", batch.density, d.DENSITY, advice, rules, least="grout_density"
    )
    yield from setting_checks(
        "expansion", "expansion", batch.expansion, d.PERCENT, advice, rules, most="most_expansion"
    )
    if forbidden and batch.bleed is not None:
        yield rules.at_most("bleed", "Bleed", batch.bleed, Limit(0.0, forbidden), d.PERCENT, advice)
    texts = ("No segregation.", f"The grout segregated: {advice}.")
    yield from yes_no_checks(
        "segregation", negate(batch.segregated), forbidden, *texts, FAIL if forbidden else WATCH
    )


def outlet_checks(grouting: Grouting, rules: Rules) -> Iterator[Check]:
    """Hold the grout that came out to the limits on fresh grout, where it was tested."""
    advice = "keep pumping until good grout comes out"
    if (seconds := grouting.outlet_flow_time) is not None:
        bounds = ("least_flow_time", "most_flow_time")
        what = "flow time at the outlet"
        yield from setting_checks(
            "outlet_flow_time", what, seconds, d.SECONDS, advice, rules, *bounds
        )
    if (density := grouting.outlet_density) is not None:
        what = "density at the outlet"
        yield from setting_checks(
            "outlet_density", what, density, d.DENSITY, advice, rules, least="grout_density"
        )
