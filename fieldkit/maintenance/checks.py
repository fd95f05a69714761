"""The checks on a finding and on a remedial action."""

from collections.abc import Iterator, Sequence

from fieldkit.errors import refuse
from fieldkit.maintenance.defects import find_defect, list_defects_called
from fieldkit.maintenance.records import (
    CLAUSES,
    LISTS,
    MEASURES,
    Action,
    Finding,
    Structure,
    rank_severity,
    to_list_name,
)
from fieldkit.maintenance.severity import OWNERS_GUIDE, explain_unknown, is_severe
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import join_names, same_name
from fieldkit.units.dates import day_text


def finding_checks(finding: Finding, file: StructureFile) -> Iterator[Check]:
    """Yield a check for a hazard, a severity or a threshold. A finding never gives a pass."""
    if finding.hazard:
        yield Check(
            "hazard",
            FAIL,
            "A hazard to third parties: act at once.",
            CLAUSES["evaluation"],
        )
    if is_severe(finding.severity) and not finding.gone:
        yield Check(
            "severity", WATCH, f"Rated {finding.severity}: tell the engineer.", OWNERS_GUIDE
        )
    elif finding.is_defect and finding.severity and not rank_severity(finding.severity):
        yield Check("severity", INCOMPLETE, explain_unknown(finding.severity), OWNERS_GUIDE)
    for name, dimension in MEASURES.items():
        value = getattr(finding, name)
        threshold = getattr(file.structure, f"{name}_threshold")
        if value is not None and threshold is not None and exceeds(value, threshold):
            limit = Limit(threshold, f"the owner's threshold, {CLAUSES['threshold']}")
            what = name.replace("_", " ").capitalize()
            yield file.rules.at_most(
                name, what, value, limit, dimension, "tell the engineer", WATCH
            )
    if name := find_unjudged_measure([finding], file.structure):
        value = getattr(finding, name)
        dimension = MEASURES[name]
        read = f"{name.replace('_', ' ').capitalize()} {file.rules.show.exact(value, dimension)}"
        message = f"{read} has no threshold: set one on the structure."
        yield Check(name, WATCH, message, CLAUSES["threshold"], value, None, dimension)


def find_unjudged_measure(findings: Sequence[Finding], structure: Structure) -> str:
    """Return the measure for which a defect needs a threshold and has none, or nothing.

    A crack's width always needs one. Its length or extent does only if nothing else judges it.
    """
    measured = [name for name in MEASURES if any(getattr(one, name) for one in findings)]
    lacking = [name for name in measured if getattr(structure, f"{name}_threshold") is None]
    return lacking[0] if lacking and (lacking == measured or "crack_width" in lacking) else ""


def check_defect_names(action: Action, file: StructureFile) -> list[str]:
    """Return warnings on what an action is for. Refuse a name that is no defect or series."""
    series = list(map(to_list_name, file.series_names))
    warnings = []
    if action.measure == "removal" and not action.defects:
        warnings.append(
            "A removal that names no defect is of the whole structure: once it is finished, "
            "nothing is due on it. If only a part is removed, name its defects."
        )
    for name in action.defects:
        called = list_defects_called(file.defects, name)
        if called and not find_defect(called, name, action.first_date):
            rivals = join_names(one.name for one in called)
            warnings.append(f'"{name}" could be any of {rivals}, so it answers none. Name each.')
        elif not (called or any(same_name(name, one) for one in series)):
            known = join_names([*(one.name for one in file.defects), *series])
            cause = f'no finding or series is called "{name}"'
            raise refuse("defects", f"{cause}. Known: {known}" if known else cause)
    return warnings


def plan_gaps(action: Action) -> list[str]:
    """Return the fields that should have been filled in before the work began."""
    required_fields = LISTS["actions"][action.measure]["plan"]
    # Only repair and strengthening need a dated plan under the code.
    late = day_text(action.planned) > day_text(action.started) or (
        required_fields and not action.planned
    )
    blank = [name for name in required_fields or ["plan"] if not getattr(action, name)]
    return ["planned", *blank] if late else blank


def action_checks(action: Action) -> list[Check]:
    """Check that an action was planned before it began, and passed its quality tests."""
    measure = LISTS["actions"][action.measure]
    clause = measure["clause"]
    checks = []
    if action.started and action.is_works:
        words = {"planned": "a plan dated before it", "plan": "a plan"}
        if gaps := [words.get(name, action.fields[name].label) for name in plan_gaps(action)]:
            message = f"Begun without {', '.join(gaps)}."
            checks.append(Check("plan", FAIL if measure["plan"] else WATCH, message, clause))
        else:
            checks.append(Check("plan", PASS, "Planned before it began.", clause))
    if action.tests_passed:
        checks.append(Check("quality_tests", PASS, "Its quality tests passed.", clause))
    elif action.tests_passed is not None:
        checks.append(
            Check("quality_tests", FAIL, "Its quality tests failed: make it good.", clause)
        )
    elif action.finished and measure["plan"]:
        checks.append(
            Check("quality_tests", INCOMPLETE, "Record whether its tests passed.", clause)
        )
    return checks
