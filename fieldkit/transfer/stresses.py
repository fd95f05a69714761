"""Concrete stresses at transfer: top and bottom fibres, and under the bearing plates."""

from collections.abc import Mapping
from itertools import product
from math import sqrt
from typing import Any

from fieldkit.datafiles import load_data_table
from fieldkit.members.concrete import MissingInput, require_input
from fieldkit.rules.check import PASS, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.rules.unchecked import not_checked
from fieldkit.stressing.schedule import Tendon
from fieldkit.transfer.prestress import STATIONS, ContradictoryInput, Prestress, SeatedTendon
from fieldkit.transfer.shortening import resultant_after_release
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.views.blocks import Amount, Step

_ADVICE = "tell the engineer before stressing more"


def missing_input_check(id: str, what: str, lacking: MissingInput, end: str = "") -> Check:
    """Return a note of the missing input, which is a watch if the inputs contradict each other."""
    note = not_checked(id, f"{what} {lacking}", end=end)
    return note._replace(verdict=WATCH) if isinstance(lacking, ContradictoryInput) else note


def fibre_stresses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    """Judge both fibres at each station that has its inputs. Raises MissingInput if none has."""
    section = prestress.section
    show = rules.show
    mantissa, power = f"{show.value(section.inertia, d.INERTIA):.3e}".split("e")
    inertia = f"{mantissa}e{int(power)} {show.unit(d.INERTIA)}"
    working = f"I {inertia}, centroid {show(section.centroid, d.SHORT)} up"
    steps = [Step("Section", working, Amount(section.area, d.AREA))]
    checks = []
    lacks = []
    for station in STATIONS:
        try:
            own_steps, own_checks = _judge_station(prestress, rules, station)
            steps += own_steps
            checks += own_checks
        except MissingInput as lacking:
            lacks.append(lacking)
            checks.append(
                missing_input_check("fibre_stress", f"stress at {station}", lacking, station)
            )
    if len(lacks) == len(STATIONS):
        raise max(lacks, key=lambda lack: isinstance(lack, ContradictoryInput))
    return steps, checks


def _judge_station(
    prestress: Prestress, rules: Rules, station: str
) -> tuple[list[Step], list[Check]]:
    """Return the working and the checks for the top and bottom fibres at one section."""
    section = prestress.section
    show = rules.show
    along = STATIONS[station]
    (force, height) = prestress.resultant(along)
    moment = prestress.moment(along)
    shortening = ""
    if any(tendon.plan.tendon.pretensioned for tendon in prestress.tendons):
        try:
            force, height = resultant_after_release(prestress, rules, along)
            shortening = ", after elastic shortening"
        except MissingInput as lacking:
            shortening = f", before elastic shortening, which {lacking}"
    eccentricity = section.centroid - height
    loads = f"e {show(eccentricity, d.SHORT)}, self-weight M {show(moment, d.MOMENT)}{shortening}"
    steps = [Step(f"P at {station}", loads, Amount(force, d.FORCE))]
    checks = []
    fibres = (
        ("top", section.depth, -section.inertia / (section.depth - section.centroid)),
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
    """Judge one fibre's stress in MPa. Compression is positive."""
    if stress >= 0:
        kind = "pretensioned" if prestress.pretensioned else "post_tensioned"
        share = _limit_for_station(rules, at_end, "transfer_compression", f"_{kind}")
        limit = Limit(share.value * prestress.strength, share.clause)
        return rules.at_most("fibre_stress", "Compression", stress, limit, d.FIBRE, _ADVICE)
    member = prestress.member
    reinforced = "_reinforced" if member.bonded_reinforcement else ""
    ceiling = rules.optional_limit(f"segmental_tension{reinforced}") if member.segmental else None
    ceiling = ceiling or (
        rules.optional_limit("transfer_tension_reinforced") if reinforced else None
    )
    factor = ceiling or _limit_for_station(rules, at_end, "transfer_tension")
    limit = Limit(factor.value * sqrt(prestress.strength), factor.clause)
    if ceiling:
        return rules.at_most("fibre_stress", "Tension", -stress, limit, d.FIBRE, _ADVICE)
    # With no ceiling, the figure is only where bonded reinforcement becomes required.
    limit = min(limit, rules.optional_limit("transfer_tension_stress") or limit)
    advice = "bonded reinforcement must carry it"
    check = rules.at_most("fibre_stress", "Tension", -stress, limit, d.FIBRE, advice)
    if check.verdict and reinforced:
        return check._replace(verdict=PASS, message=f"{check.message} The member has it.")
    return check


def _limit_for_station(rules: Rules, at_end: bool, name: str, suffix: str = "") -> Limit:
    """Return the limit for a member's ends where one applies, or else the general limit."""
    return (rules.optional_limit(f"{name}_ends") if at_end else None) or rules.limit(name + suffix)


def bearing_stresses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    """Judge the anchorage nearest each limit. One that lacks an input does not hide the others."""
    anchored = [one for one in prestress.tendons if not one.plan.tendon.pretensioned]
    require_input(anchored or prestress.tendons or None, "a stressed tendon")
    method = load_data_table("methods")["bearing"][rules.method("bearing")]
    judges = {"bearing_stress": _jacking_bearing}
    if "service" in method:
        judges["service_bearing"] = _seated_bearing
    judged: list[tuple[Step, Check]] = []
    lacks: dict[str, MissingInput] = {}
    for tendon, (id, judge) in product(anchored or prestress.tendons, judges.items()):
        try:
            judged.append(judge(prestress, tendon, method, rules))
        except MissingInput as lacking:
            lacks.setdefault(id, lacking)
    if not judged:
        raise lacks["bearing_stress"]
    judged.sort(key=lambda pair: (pair[1].value or 0) / (pair[1].limit or 1))
    governing = {check.id: (step, check) for step, check in judged}.values()
    notes = [missing_input_check(id, "bearing", lack, "elsewhere") for id, lack in lacks.items()]
    return [step for step, _ in governing], [*(check for _, check in governing), *notes]


def _plate_areas(tendon: Tendon) -> tuple[float, float]:
    """Return the plate's gross area, and its area less the opening, in mm²."""
    plate = require_input(tendon.plate_area, f"the plate area of {tendon.tendon}")
    return plate, plate - (tendon.plate_opening or 0.0)


def _jacking_bearing(
    prestress: Prestress, locked: SeatedTendon, method: Mapping[str, Any], rules: Rules
) -> tuple[Step, Check]:
    """Judge the concrete under an anchor plate at the greatest jacking force."""
    show = rules.show
    tendon = locked.plan.tendon
    plate, net = _plate_areas(tendon)
    support = require_input(tendon.support_area, f"the support area of {tendon.tendon}")
    strength = prestress.strength
    phi = method["phi_lightweight" if prestress.member.lightweight else "phi"]
    share = phi * min(method["factor"] * (support / plate) ** (1 / method["root"]), method["cap"])
    stress = method["load_factor"] * locked.peak * 1000 / net
    working = (
        f"{method['load_factor']:g} × {show(locked.peak, d.FORCE)} / {show(net, d.AREA)}; "
        f"allowed {share:.3f} × {show(strength, d.STRENGTH)}"
    )
    what = f"Bearing under {tendon.tendon}"
    limit = Limit(share * strength, method["clause"])
    step = Step(what, working, Amount(stress, d.FIBRE), limit.clause)
    return step, rules.at_most("bearing_stress", what, stress, limit, d.FIBRE, _ADVICE)


def _seated_bearing(
    prestress: Prestress, locked: SeatedTendon, method: Mapping[str, Any], rules: Rules
) -> tuple[Step, Check]:
    """Judge the concrete under an anchor plate after seating, against a limit for service."""
    show = rules.show
    tendon = locked.plan.tendon
    service = method["service"]
    _, net = _plate_areas(tendon)
    seated = max(locked.force(0.0), locked.force(1.0))
    allowed = min(to_base(service["psi"], "psi", d.FIBRE), service["share"] * prestress.strength)
    what = f"Seated bearing, {tendon.tendon}"
    limit = Limit(allowed, service["clause"])
    working = f"{show(seated, d.FORCE)} before losses / {show(net, d.AREA)}"
    stress = seated * 1000 / net
    advice = "the limit is for service, so check it after losses"
    step = Step(what, working, Amount(stress, d.FIBRE), limit.clause)
    return step, rules.at_most("service_bearing", what, stress, limit, d.FIBRE, advice, WATCH)
