"""Concrete stresses at transfer: top and bottom fibres, and under the bearing plates."""

from collections.abc import Iterator
from math import sqrt

from fieldkit.datafiles import data_table
from fieldkit.rules.check import PASS, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.transfer.prestress import STATIONS, Lacking, LockedOff, Prestress, need
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.views.blocks import Amount, Step

_ADVICE = "tell the engineer before stressing more"


def fibre_stresses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    section, show = prestress.section, rules.show
    top_modulus = section.inertia / (section.depth - section.centroid)
    mantissa, power = f"{show.value(section.inertia, d.INERTIA):.3e}".split("e")
    inertia = f"{mantissa}e{int(power)} {show.unit(d.INERTIA)}"
    working = f"I {inertia}, centroid {show(section.centroid, d.SHORT)} up"
    steps, checks = [Step("Section", working, Amount(section.area, d.AREA))], []
    for station, along in STATIONS.items():
        (force, height), moment = prestress.resultant(along), prestress.moment(along)
        eccentricity = section.centroid - height
        loads = f"e {show(eccentricity, d.SHORT)}, self-weight M {show(moment, d.MOMENT)}"
        steps.append(Step(f"P at {station}", loads, Amount(force, d.FORCE)))
        fibres = (
            ("top", section.depth, -top_modulus),
            ("bottom", 0.0, section.inertia / section.centroid),
        )
        for fibre, level, modulus in fibres:
            stress = section.stress(level, force, height, moment)
            terms = (
                force * 1e3 / section.area,
                force * 1e3 * eccentricity / modulus,
                -moment * 1e6 / modulus,
            )
            numbers = " + ".join(show.number(term, d.FIBRE) for term in terms).replace("+ -", "− ")
            steps.append(
                Step(f"  {fibre} fibre", f"P/A, Pe/S, M/S: {numbers}", Amount(stress, d.FIBRE))
            )
            check = _fibre_check(prestress, rules, stress, at_end=along != 0.5)
            checks.append(check._replace(end=f"{station}, {fibre}"))
    return steps, checks


def _fibre_check(prestress: Prestress, rules: Rules, stress: float, at_end: bool) -> Check:
    if stress >= 0:
        kind = "pretensioned" if prestress.pretensioned else "post_tensioned"
        share = _at_ends_or(rules, at_end, "transfer_compression", f"_{kind}")
        limit = Limit(share.value * prestress.strength, share.clause)
        return rules.at_most("fibre_stress", "Compression", stress, limit, d.FIBRE, _ADVICE)
    member = prestress.member
    reinforced = "_reinforced" if member.bonded_reinforcement else ""
    ceiling = rules.optional(f"segmental_tension{reinforced}") if member.segmental else None
    ceiling = ceiling or (rules.optional("transfer_tension_reinforced") if reinforced else None)
    factor = ceiling or _at_ends_or(rules, at_end, "transfer_tension")
    limit = Limit(factor.value * sqrt(prestress.strength), factor.clause)
    if ceiling:
        return rules.at_most("fibre_stress", "Tension", -stress, limit, d.FIBRE, _ADVICE)
    # With no ceiling, the figure is only where bonded reinforcement becomes required.
    limit = min(limit, rules.optional("transfer_tension_stress") or limit)
    advice = "bonded reinforcement must carry it"
    check = rules.at_most("fibre_stress", "Tension", -stress, limit, d.FIBRE, advice)
    if check.verdict and reinforced:
        return check._replace(verdict=PASS, message=f"{check.message} The member has it.")
    return check


def _at_ends_or(rules: Rules, at_end: bool, name: str, suffix: str = "") -> Limit:
    return (rules.optional(f"{name}_ends") if at_end else None) or rules.limit(name + suffix)


def bearing_stresses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    """For the anchorage nearest its limit. One that lacks an input does not hide the others."""
    need(prestress.tendons or None, "a stressed tendon")
    judged: list[tuple[Step, Check]] = []
    lacks = []
    for tendon in prestress.tendons:
        try:
            judged.extend(_bearing(prestress, tendon, rules))
        except Lacking as lacking:
            lacks.append(lacking)
    if not judged:
        raise lacks[0]
    judged.sort(key=lambda pair: (pair[1].value or 0) / (pair[1].limit or 1))
    governing = {check.id: (step, check) for step, check in judged}.values()
    steps = [step for step, _ in governing] + [Step("Not judged", str(lack)) for lack in lacks]
    return steps, [check for _, check in governing]


def _bearing(prestress: Prestress, locked: LockedOff, rules: Rules) -> Iterator[tuple[Step, Check]]:
    method = data_table("methods")["bearing"][rules.method("bearing")]
    show, tendon = rules.show, locked.plan.tendon
    plate = need(tendon.plate_area, f"the plate area of {tendon.tendon}")
    support = need(tendon.support_area, f"the support area of {tendon.tendon}")
    net, strength = plate - (tendon.plate_opening or 0.0), prestress.strength
    phi = method["phi_lightweight" if prestress.member.lightweight else "phi"]
    share = phi * min(method["factor"] * (support / plate) ** (1 / method["root"]), method["cap"])
    stress = method["load_factor"] * locked.peak * 1000 / net
    working = (
        f"{method['load_factor']:g} × {show(locked.peak, d.FORCE)} / {show(net, d.AREA)}; "
        f"allowed {share:.3f} × {show(strength, d.STRENGTH)}"
    )
    what, limit = f"Bearing under {tendon.tendon}", Limit(share * strength, method["clause"])
    step = Step(what, working, Amount(stress, d.FIBRE), limit.clause)
    yield step, rules.at_most("bearing_stress", what, stress, limit, d.FIBRE, _ADVICE)
    if service := method.get("service"):
        seated = max(locked.force(0.0), locked.force(1.0))
        allowed = min(to_base(service["psi"], "psi", d.FIBRE), service["share"] * strength)
        what, limit = f"Seated bearing, {tendon.tendon}", Limit(allowed, service["clause"])
        working = f"{show(seated, d.FORCE)} before losses / {show(net, d.AREA)}"
        stress, advice = seated * 1000 / net, "the limit is for service, so check it after losses"
        step = Step(what, working, Amount(stress, d.FIBRE), limit.clause)
        yield step, rules.at_most("service_bearing", what, stress, limit, d.FIBRE, advice, WATCH)
