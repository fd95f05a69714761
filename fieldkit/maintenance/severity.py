"""How bad a defect is. The code rates none, so the guide to the ratings is the owner's."""

from collections.abc import Iterable

from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import LISTS, SEVERITIES, Action, Finding, rank_severity
from fieldkit.rules.settings import Settings
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Table, columns_of

OWNERS_GUIDE = "the owner's guide"


def is_severe(severity: str) -> bool:
    """Say whether a rating is severe or critical."""
    return rank_severity(severity) >= rank_severity("severe")


def explain_unknown(severity: str) -> str:
    return f'The severity "{severity}" is not one of {", ".join(SEVERITIES)}. Rate it again.'


def explain_severity(severity: str, settings: Settings) -> str:
    """Return the owner's line on a severity, or else the built-in one."""
    return str(getattr(settings, f"{severity}_means") or LISTS["severities"][severity]["guide"])


def severity_guide(settings: Settings) -> Table:
    """Return a line on each severity."""
    rows = [(one, explain_severity(one, settings)) for one in SEVERITIES]
    title = "Guide to severity: the owner's to replace, and not the code's"
    return Table(title, columns_of("Severity", "Meaning"), rows)


def find_severe_rating(defect: Defect, inspections: Iterable[Inspection]) -> Finding | None:
    """Return the latest finding that rates a defect severe or critical, if it still stands.

    A later, lower rating takes its place only once an engineer has evaluated that inspection.
    """
    severe = [one for one in defect.since_repair if is_severe(one.severity)]
    if not severe:
        return None
    latest = max(severe, key=lambda one: (day_text(one.date), rank_severity(one.severity)))
    evaluated = (one for one in inspections if one.evaluation and not one.is_reopened)
    later = {seen for one in evaluated if one.day > day_text(latest.date) for seen in one.findings}
    is_lowered = any(one in later and rank_severity(one.severity) for one in defect.findings)
    return None if is_lowered else latest


def list_answers(defect: Defect, rating: Finding) -> list[Action]:
    """Return the actions that can answer a severe rating."""
    as_bad = (one for one in defect.since_repair if one.severity == rating.severity)
    first_rated = min(day_text(one.date) for one in as_bad)
    return [action for action in defect.actions if can_answer(action, first_rated)]


def can_answer(action: Action, day_seen: str) -> bool:
    """Return whether an action can answer bad news that was first seen on a day.

    One that only guards or watches the defect must be in force, and no older than the news.
    """
    decided = day_text(max(action.planned, action.started)) or day_seen
    return action.is_remedy or (decided >= day_seen and not action.is_lifted)
