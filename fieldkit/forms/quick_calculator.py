"""One tendon worked out with no project."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fieldkit.errors import InputError
from fieldkit.forms.calculator import rules_for
from fieldkit.forms.form_context import elongation_note
from fieldkit.forms.pending_record import nest_parts
from fieldkit.rules.check import select_flagged
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import Field
from fieldkit.schema.source import Overlay
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.targets import gauge_target
from fieldkit.units.display import format_significant
from fieldkit.views.blocks import Block, Checks, Note

_OF_JACK = ("gauge_unit", "ram_area", "efficiency")
# What only a project has a use for.
_LEFT_OUT = (
    "member tendon coil order later_turns installed notes duct_bore duct_width duct_height "
    "end_height midspan_height plate_area plate_opening support_area relaxation"
).split()

FIELDS: list[Field] = [
    Settings.fields["units"],
    *(spec for name, spec in Tendon.fields.items() if name not in _LEFT_OUT),
    replace(Jack.fields["gauge_unit"], required=False, help="For a gauge target, if you want one."),
    replace(Jack.fields["ram_area"], help=""),
    replace(Jack.fields["efficiency"], folded=True),
    replace(Settings.fields["rules"], folded=True),
]


def rules_of(typed: Mapping[str, str]) -> Rules:
    return rules_for(typed.get("rules", ""), typed.get("units", ""))


def quick_plan(typed: Mapping[str, str]) -> Plan:
    rules = rules_of(typed)
    texts = {**nest_parts(Tendon, typed), "member": "-", "tendon": "-"}
    return plan_for(parse(Tendon, texts, rules.parse_options), Overlay(), rules)


def quick_answer(typed: Mapping[str, str]) -> list[Block]:
    """Return the elongation, gauge target and flags. Raises InputError if input is missing."""
    plan = quick_plan(typed)
    rules = rules_of(typed)
    blocks: list[Block] = [elongation_note(plan, rules)]
    if typed.get("gauge_unit") or typed.get("ram_area"):
        jack = parse(
            Jack, {"jack": "-", **{n: typed.get(n) for n in _OF_JACK}}, rules.parse_options
        )
        forces = dict.fromkeys(map(plan.force_at, plan.tendon.live_ends))
        gauge = " and ".join(
            format_significant(gauge_target(plan, rules, jack, force)) for force in forces
        )
        blocks.append(Note(f"Gauge target: {gauge} {jack.gauge_unit}."))
    return [*blocks, Checks("", select_flagged(plan_checks(plan, rules)))]


def answer_so_far(typed: Mapping[str, str]) -> Iterator[Block]:
    try:
        yield from quick_answer(typed)
    except InputError as error:
        yield Note(f"No answer yet. {error.faults[0]}.")
