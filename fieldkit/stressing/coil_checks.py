"""The checks on the coils that a tendon is said to be cut from."""

from collections.abc import Iterator, Sequence

from fieldkit.rules.check import INCOMPLETE, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.unchecked import not_checked
from fieldkit.schema.counted_names import names_in
from fieldkit.schema.record import Source
from fieldkit.stressing.expected import deviation
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.pull_checks import elongation_limit
from fieldkit.stressing.steel import Coil
from fieldkit.units.dimensions import AREA


def coil_checks(plan: Plan, named: Sequence[str], source: Source, rules: Rules) -> Iterator[Check]:
    """Yield the checks on a pull's coils. `named` has those of its steel's pulls, latest first."""
    if not plan.threading.name and source.version_ids(Coil):
        yield not_checked("coil", "no coil is named, so nominal figures are used for E and area")
    yield from _size_checks(plan, rules)
    for earlier in named[1:]:
        if set(names_in(earlier)).isdisjoint(names_in(named[0])):
            message = (
                f"One pull names coil {earlier}, and a later one {named[0]}: correct one, or "
                "record that the steel was replaced."
            )
            yield Check("coil", INCOMPLETE, message, "the schedule")


def new_steel_checks(
    plan: Plan, measured: float, expected: float, source: Source, rules: Rules
) -> Iterator[Check]:
    """Doubt a pull of new steel that passes only if it came from the schedule's coil."""
    if not plan.threading.name:
        return
    nominal = plan_for(plan.tendon.changed(coil=""), source, rules)
    limit = elongation_limit(plan, rules).value
    with_coil = deviation(measured, expected) or 0.0
    without = deviation(measured, expected * plan.stiffness / nominal.stiffness) or 0.0
    if exceeds(abs(without), limit) and not exceeds(abs(with_coil), limit):
        message = (
            f"The steel was replaced, and this passes only if it is of coil {plan.threading.name} "
            "too: name its coil on the pull."
        )
        yield Check("coil", INCOMPLETE, message, "the schedule")


def _size_checks(plan: Plan, rules: Rules) -> Iterator[Check]:
    """Doubt a coil whose area is that of another size of steel than the tendon's."""
    nominal = plan.tendon.nominal("area")
    for coil in plan.threading.coils:
        allowed = rules.setting("coil_area_tolerance")
        if not (allowed and nominal and coil.area):
            continue
        if exceeds(abs(coil.area / nominal - 1) * 100, allowed.value):
            message = (
                f"Coil {coil.coil} has {rules.show(coil.area, AREA)}, and the tendon's steel "
                f"{rules.show(nominal, AREA)}: correct the coil's name or its certificate."
            )
            yield Check("coil_size", INCOMPLETE, message, allowed.clause, coil.area, None, AREA)
