"""Concrete stresses at transfer: top and bottom fibres, and under the bearing plates."""

from collections.abc import Iterator
from math import sqrt

from fieldkit.datafiles import data_table
from fieldkit.rules.check import PASS, Check, worst_of_each
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.transfer.prestress import STATIONS, LockedOff, Prestress, need
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.views.blocks import Amount, Step

_ADVICE = "tell the engineer before stressing more"


def fibre_stresses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    section, show = prestress.section, rules.show
    top_modulus = section.inertia / (section.depth - section.centroid)
    working = f"I {show(section.inertia, d.INERTIA)}, centroid {show(section.centroid, d.SHORT)} up"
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
            checks.append(
                _fibre_check(prestress, rules, stress, f"{station}, {fibre}", along != 0.5)
            )
    return steps, checks


def _fibre_check(
    prestress: Prestress, rules: Rules, stress: float, where: str, at_end: bool
) -> Check:
    strength, member = prestress.strength, prestress.member
    if stress >= 0:
        kind = "pretensioned" if prestress.pretensioned else "post_tensioned"
        share = (at_end and rules.optional("transfer_compression_ends")) or rules.limit(
            f"transfer_compression_{kind}"
        )
        limit = Limit(share.value * strength, share.clause)
        check = rules.at_most("fibre_stress", "Compression", stress, limit, d.FIBRE, _ADVICE)
        return check._replace(end=where)
    suffix = "_reinforced" if member.bonded_reinforcement else ""
    factor = rules.optional(f"segmental_tension{suffix}") if member.segmental else None
    factor = factor or (rules.optional("transfer_tension_reinforced") if suffix else None)
    capped = factor is not None
    factor = (
        factor
        or (at_end and rules.optional("transfer_tension_ends"))
        or rules.limit("transfer_tension")
    )
    limit = Limit(factor.value * sqrt(strength), factor.clause)
    advice = _ADVICE if capped else "bonded reinforcement must carry it"
    check = rules.at_most("fibre_stress", "Tension", -stress, limit, d.FIBRE, advice)
    if check.verdict and member.bonded_reinforcement and not capped:
        check = check._replace(verdict=PASS, message=f"{check.message} The member has it.")
    return check._replace(end=where)


def bearing_stresses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    """The working is for the anchorage that is nearest its limit."""
    need(prestress.plan, "a stressed tendon")
    judged = [pair for tendon in prestress.tendons for pair in _bearing(prestress, tendon, rules)]
    governing = {
        check.id: (step, check)
        for step, check in sorted(
            judged, key=lambda pair: (pair[1].value or 0) / (pair[1].limit or 1)
        )
    }
    return [step for step, _ in governing.values()], worst_of_each(c for _, c in governing.values())


def _bearing(prestress: Prestress, locked: LockedOff, rules: Rules) -> Iterator[tuple[Step, Check]]:
    method, show, tendon = (
        data_table("methods")["bearing"][rules.method("bearing")],
        rules.show,
        locked.plan.tendon,
    )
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
        step = Step(what, working, Amount(seated * 1000 / net, d.FIBRE), limit.clause)
        yield (
            step,
            rules.at_most("service_bearing", what, seated * 1000 / net, limit, d.FIBRE, _ADVICE),
        )
