"""Works the published examples in data/examples.toml."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fieldkit.datafiles import load_data_table
from fieldkit.mechanics.force import force_at, set_zone
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.schema.parsing import parse
from fieldkit.schema.source import Overlay
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.schedule import Tendon


def _set_length(plan: Plan) -> float:
    return set_zone(plan.stressed.peak, plan.stressed.seated)


# Each takes the plan and a distance from the jack, in m.
_FIGURES: dict[str, Callable[[Plan, float], float]] = {
    "elongation": lambda plan, _: plan.elongation("A"),
    "peak force": lambda plan, x: force_at(plan.stressed.peak, x),
    "seated force": lambda plan, x: force_at(plan.stressed.seated, x),
    "set length": lambda plan, _: _set_length(plan),
    "set loss": lambda plan, _: plan.force - force_at(plan.stressed.seated, 0),
    "force where the set ends": lambda plan, _: force_at(plan.stressed.seated, _set_length(plan)),
    "stretch in the jack": lambda plan, x: plan.stretch(plan.force, x * 1000),
}


class WorkedFigure(NamedTuple):
    source: str
    name: str
    published: float
    worked: float
    tolerance: float  # A share of the published figure.

    @property
    def agrees(self) -> bool:
        return abs(self.worked - self.published) <= self.tolerance * self.published


def work_examples() -> Iterator[WorkedFigure]:
    """Yield each published figure beside the program's."""
    table = load_data_table("examples")
    rules = Rules(Settings())
    for example in table["example"]:
        tendon = parse(Tendon, table["common"] | example["tendon"], rules.parse_options)
        plan = plan_for(tendon, Overlay(), rules)
        for name, x, published, tolerance in example["figures"]:
            worked = _FIGURES[name](plan, x)
            yield WorkedFigure(example["source"], name, published, worked, tolerance)
