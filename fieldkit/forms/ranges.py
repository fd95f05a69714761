"""The tolerances that a rule set leaves to the plans, asked for when a project is set up."""

from fieldkit.changes.change import Change
from fieldkit.project.job import Job
from fieldkit.rules.settings import Override
from fieldkit.schema import fields as f
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.units.dimensions import PERCENT


@declare_fields
class PlanRanges(Fields):
    force: float = f.number(
        PERCENT, "Either side of the jacking force.", label="force range", required=True, high=25
    )
    elongation: float = f.number(
        PERCENT,
        "Either side of the expected elongation.",
        label="elongation range",
        required=True,
        positive=True,
        high=25,
    )
    source: str = f.text("The drawing or specification that gives them.", required=True)


def set_ranges(job: Job, ranges: PlanRanges) -> None:
    change = Change(job)
    change.set_settings(job.rules.settings.changed(force_tolerance=ranges.force), ranges.source)
    for limit in ("elongation post tensioned", "elongation pretensioned"):
        change.add(Override(limit=limit, value=ranges.elongation, reason=ranges.source))
    change.save()
