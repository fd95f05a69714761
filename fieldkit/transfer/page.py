"""The transfer tools' results. A tool that lacks an input names it and gives no number."""

from collections.abc import Callable, Iterator

from fieldkit.members.concrete import MissingInput
from fieldkit.rules.check import Check
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.plan_checks import steel_limit
from fieldkit.transfer.losses import ITEMISED, Loss, lump_sum
from fieldkit.transfer.prestress import Prestress
from fieldkit.transfer.stresses import bearing_stresses, fibre_stresses, missing_input_check
from fieldkit.units.dimensions import STRESS
from fieldkit.views.blocks import Amount, Block, Checks, Note, Step, Working

Tool = Callable[[Prestress, Rules], tuple[list[Step], list[Check]]]


def _effective_prestress(
    prestress: Prestress, rules: Rules, losses: dict[str, Callable[[], Loss]]
) -> tuple[list[Step], list[Check]]:
    """Return the working and check of the effective prestress after these losses."""
    steel = prestress.steel
    initial = prestress.steel_stress()
    steps = [Step("Stress after seating", "mean at midspan", Amount(initial, STRESS))]
    found = []
    for label, loss in losses.items():
        try:
            found.append(loss())
            steps.append(
                Step(label, found[-1].working, Amount(found[-1].stress, STRESS), found[-1].clause)
            )
        except MissingInput as lacking:
            steps.append(Step(label, str(lacking)))
    if len(found) < len(losses):
        return steps, []
    lost = sum(loss.stress for loss in found)
    working = f"{rules.show(initial, STRESS)} − {rules.show(lost, STRESS)}"
    steps.append(Step("Effective prestress", working, Amount(initial - lost, STRESS)))
    limit = steel_limit(steel, rules, "effective_fpu", "effective_fpy")
    if not limit:
        return steps, []
    what = "Effective stress"
    advice = "tell the engineer"
    return steps, [rules.at_most("effective_stress", what, initial - lost, limit, STRESS, advice)]


def itemised_losses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    return _effective_prestress(
        prestress, rules, ITEMISED[rules.method("itemised_losses")](prestress, rules.show).items()
    )


def lump_sum_losses(prestress: Prestress, rules: Rules) -> tuple[list[Step], list[Check]]:
    loss = lump_sum(prestress, rules.method("lump_sum_losses"))
    return _effective_prestress(prestress, rules, {"Lump sum": lambda: loss})


def _has_anchorages(prestress: Prestress) -> bool:
    return any(not tendon.plan.tendon.pretensioned for tendon in prestress.tendons)


def _tools(prestress: Prestress, rules: Rules) -> Iterator[tuple[str, Tool]]:
    yield "Fibre stresses at transfer (compression positive)", fibre_stresses
    if not prestress.tendons or _has_anchorages(prestress):
        yield "Anchor bearing", bearing_stresses
    yield "Losses, itemised", itemised_losses
    if rules.method("lump_sum_losses"):
        yield "Losses, lump sum", lump_sum_losses


def transfer_blocks(prestress: Prestress, rules: Rules) -> list[Block]:
    """Return each transfer calculation's working and checks, or a note of what it lacks."""
    blocks: list[Block] = []
    for title, tool in _tools(prestress, rules):
        try:
            steps, checks = tool(prestress, rules)
            blocks += [Working(title, steps), Checks("", checks)]
        except MissingInput as lacking:
            blocks.append(Note(f"{title}: {lacking}."))
    return blocks


def transfer_checks(prestress: Prestress, rules: Rules) -> Iterator[Check]:
    """Yield the checks on concrete stress, with a note for each that lacks an input.

    Losses are estimates, and never flags.
    """
    tools = {"fibre_stress": fibre_stresses} if prestress.tendons else {}
    if _has_anchorages(prestress):
        tools["bearing_stress"] = bearing_stresses
    for id, tool in tools.items():
        try:
            yield from tool(prestress, rules)[1]
        except MissingInput as lacking:
            yield missing_input_check(id, id.replace("_", " "), lacking)
