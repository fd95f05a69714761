"""The checks on a mix and on a batch of it."""

from collections.abc import Iterator

from fieldkit.grouting.records import Batch, Mix
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, Verdict
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import same_name
from fieldkit.units import dimensions as d


def answered(
    id: str, good: bool | None, clause: str, if_good: str, if_bad: str, bad: Verdict = FAIL
) -> Iterator[Check]:
    """A yes-or-no check, which appears only once it is answered."""
    if good is not None:
        yield Check(id, PASS if good else bad, if_good if good else if_bad, clause)


def unanswered(id: str, what: str, clause: str, dimension: d.Dimension = d.PLAIN) -> Check:
    return Check(id, INCOMPLETE, f"Not recorded: {what}.", clause, dimension=dimension)


def water_cement_check(cement: float | None, water: float | None, rules: Rules) -> Check:
    limit = rules.limit("water_cement")
    if not (cement and water):
        return unanswered("water_cement", "the cement and the water", limit.clause)
    advice = f"this cement takes at most {rules.show(cement * limit.value, d.WATER)}"
    return rules.at_most("water_cement", "Water/cement", water / cement, limit, d.PLAIN, advice)


def chloride_check(present: bool | None, rules: Rules) -> Check:
    clause = rules.clause("calcium_chloride")
    good = None if present is None else not present
    texts = ("No calcium chloride.", "Calcium chloride is forbidden: discard the grout.")
    missing = unanswered("calcium_chloride", "whether calcium chloride was used", clause)
    return next(answered("calcium_chloride", good, clause, *texts), missing)


def grout_temperature_check(degrees: float | None, rules: Rules) -> Check:
    limit = rules.limit("grout_temperature")
    if degrees is None:
        return unanswered(
            "grout_temperature", "the grout's temperature", limit.clause, d.TEMPERATURE
        )
    return rules.at_most(
        "grout_temperature", "Grout at", degrees, limit, d.TEMPERATURE, "cool the water or stop"
    )


def mix_checks(mix: Mix, rules: Rules) -> list[Check]:
    water_cement = water_cement_check(mix.cement, mix.water, rules)
    return [water_cement, chloride_check(mix.calcium_chloride, rules), _basis_check(mix, rules)]


def _basis_check(mix: Mix, rules: Rules) -> Check:
    trial_only = rules.optional_clause("grout_trial")
    clause = trial_only or rules.clause("grout_proportions")
    if mix.basis == "trial" or (mix.basis and not trial_only):
        return Check("mix", PASS, f"Mix {mix.mix} rests on {mix.basis}.", clause)
    wanted = "a trial" if trial_only else "a trial or documented experience"
    return Check("mix", FAIL, f"Mix {mix.mix} must rest on {wanted}: record it on the mix.", clause)


def batch_checks(batch: Batch, mix: Mix | None, rules: Rules) -> Iterator[Check]:
    yield water_cement_check(batch.cement, batch.water, rules)
    said = [
        item.calcium_chloride for item in (batch, mix) if item and item.calcium_chloride is not None
    ]
    yield chloride_check(any(said) if said else None, rules)
    if batch.mixing_temperature is not None:
        yield grout_temperature_check(batch.mixing_temperature, rules)
    if mix:
        yield _basis_check(mix, rules)
    if mix and mix.cement_type and batch.cement_type:
        yield from answered(
            "cement_type",
            same_name(mix.cement_type, batch.cement_type),
            rules.clause("grout_cement"),
            "The cement is the mix's.",
            f"Mix {mix.mix} was proved with {mix.cement_type}: use it, or make a new trial.",
        )
    texts = ("Mixed mechanically and screened.", "Grout must be mixed mechanically and screened.")
    yield from answered("mixing", batch.screened, rules.clause("grout_mixing"), *texts)
    yield from _fresh_grout_checks(batch, rules)


def _fresh_grout_checks(batch: Batch, rules: Rules) -> Iterator[Check]:
    advice = "correct the batch before pumping"
    if batch.flow_time is not None:
        what = (
            f"Flow time ({rules.settings.flow_cone})" if rules.settings.flow_cone else "Flow time"
        )
        if least := rules.setting("least_flow_time"):
            yield rules.at_least("flow_time", what, batch.flow_time, least, d.SECONDS, advice)
        if most := rules.setting("most_flow_time"):
            yield rules.at_most("flow_time", what, batch.flow_time, most, d.SECONDS, advice)
    no_bleed = rules.optional_clause("grout_bleed")
    bleed = Limit(0.0, no_bleed) if no_bleed else rules.setting("grout_bleed")
    if batch.bleed is not None and bleed:
        yield rules.at_most("bleed", "Bleed", batch.bleed, bleed, d.PERCENT, advice)
    if batch.density is not None and (density := rules.setting("grout_density")):
        yield rules.at_least("density", "Density", batch.density, density, d.DENSITY, advice)


def leak_checks(leaks: bool | None) -> Iterator[Check]:
    good = None if leaks is None else not leaks
    return answered("leaks", good, "", "No leaks.", "Grout leaked: check the duct is full.", WATCH)
