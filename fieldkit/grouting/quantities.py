"""How much grout a duct takes, and what goes into it."""

import math
from collections.abc import Sequence

from fieldkit.grouting.amounts import CEMENT_DENSITY
from fieldkit.rules.check import FAIL, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema import fields as f
from fieldkit.schema.names import join_names, same_name
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.units.display import round_down
from fieldkit.views.blocks import Amount, Block, Note, Step, Working


@declare_fields
class BatchQuestion(Fields):
    bags: int | None = f.count("In one batch.", high=10_000)
    bag_weight: float | None = f.number(d.MASS, "If blank, the project's.", low=1, high=2000)
    member: str = f.member_name(required=False)
    tendon: str = f.name("If blank, all the member's bonded tendons.", refers="tendons")
    duct_bore: float | None = f.number(d.SHORT, "Where the schedule has none.", low=5, high=400)
    ratio: float | None = f.number(
        d.PLAIN, "If blank, the limit.", label="water/cement", low=0.2, high=1
    )
    waste: float = f.number(d.PERCENT, "For hoses and outlets.", default=0.0, high=200)
    cement_density: float = f.number(
        d.DENSITY, default=CEMENT_DENSITY, low=2000, high=3500, folded=True
    )


def duct_volume(tendon: Tendon, bore: float | None = None) -> float | None:
    """Return the duct's volume less the steel's, in litres."""
    area = tendon.duct_area or (math.pi / 4 * bore**2 if bore else None)
    if not area or not tendon.length:
        return None
    return max(area - tendon.nominal_area, 0.0) * tendon.length / 1000


def batch_answer(question: BatchQuestion, tendons: Sequence[Tendon], rules: Rules) -> list[Block]:
    """Return the quantities for a batch of grout.

    `tendons` are the member's bonded ones, of which the question may name one.
    """
    if not (question.bags or question.member):
        return [Note("Type the number of bags, a member, or both.")]
    if question.tendon:
        tendons = [one for one in tendons if same_name(one.tendon, question.tendon)]
    limit = rules.limit("water_cement")
    ratio = question.ratio or limit.value
    bag = question.bag_weight or rules.settings.bag_weight
    steps = _water_steps(question.bags, bag, ratio, rules) if question.bags else []
    notes: list[Block] = []
    if exceeds(ratio, limit.value):
        notes.append(Note(f"Water/cement {ratio:g} is over the limit of {limit.value:g}.", FAIL))
    volumes = {tendon.tendon: duct_volume(tendon, question.duct_bore) for tendon in tendons}
    if lacking := [name for name, volume in volumes.items() if volume is None]:
        notes.append(Note(f"A volume needs the duct bore and length of {join_names(lacking)}."))
    elif volumes:
        volume = sum(filter(None, volumes.values())) * (1 + question.waste / 100)
        working = f"(bore area − steel) × length for {join_names(volumes)}, + {question.waste:g}%"
        steps.append(Step("Grout volume", working, Amount(volume, d.VOLUME)))
        per_bag = bag / question.cement_density * 1000 + bag * ratio
        working = f"cement and water at {ratio:g}, no sand"
        steps.append(Step("Grout from a bag", working, Amount(per_bag, d.VOLUME)))
        working = f"{rules.show(volume, d.VOLUME)} / {rules.show(per_bag, d.VOLUME)}"
        steps.append(Step("Bags needed", working, math.ceil(volume / per_bag)))
    elif question.member:
        missing = f"{question.member} has no bonded tendon {question.tendon}".strip()
        notes.append(Note(f"{missing}."))
    return [Working("", steps), *notes]


def _water_steps(bags: int, bag: float, ratio: float, rules: Rules) -> list[Step]:
    """Return the most water that some bags may take and, if it is less, the water at a ratio."""
    show = rules.show
    limit = rules.limit("water_cement")
    cement = f"{bags} × {show.exact(bag, d.MASS)}"
    tenth_of_unit = to_base(0.1, show.unit(d.WATER), d.WATER)
    most = Amount(round_down(limit.value * bags * bag, tenth_of_unit), d.WATER)
    steps = [Step("Most water", f"{limit.value:g} × {cement}", most, limit.clause)]
    if ratio < limit.value:
        steps.append(Step("Water", f"{ratio:g} × {cement}", Amount(ratio * bags * bag, d.WATER)))
    return steps
