"""Which hazards to third parties nobody has dealt with."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.records import EMERGENCY, Action, Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.units.dates import is_after, is_no_later


class Hazard(NamedTuple):
    """A defect, and the first finding of it as a hazard that is not yet answered."""

    defect: Defect
    finding: Finding


def open_hazards(file: StructureFile) -> list[Hazard]:
    """Return the hazards that no action has answered since they were seen.

    An emergency action or a removal that names no defect answers a hazard only if no other was
    open when it began.
    """
    dangerous = [one for one in file.defects if any(seen.hazard for seen in one.findings)]
    answers = {defect: list(defect.actions) for defect in dangerous}
    for action in file.actions_so_far:
        if action.started and not action.defects and action.measure in (EMERGENCY, "removal"):
            open_then = [one for one in dangerous if _was_open(one, answers[one], action.started)]
            if len(open_then) == 1:
                answers[open_then[0]].append(action)
    waiting = ((defect, _unanswered(defect, answers[defect])) for defect in dangerous)
    return [Hazard(defect, findings[0]) for defect, findings in waiting if findings]


def _was_open(defect: Defect, actions: Sequence[Action], when: str) -> bool:
    """Say whether a defect may have been an unanswered hazard at some time."""
    earlier = [one for one in actions if is_after(when, one.started)]
    return any(is_no_later(one.date, when) for one in _unanswered(defect, earlier))


def _unanswered(defect: Defect, actions: Sequence[Action]) -> list[Finding]:
    """Return the findings of a hazard that none of these actions has made safe."""
    protecting = [one for one in actions if one.started and _protects_from(one, defect)]
    return [
        finding
        for finding in defect.findings
        if finding.hazard and not any(is_no_later(finding.date, one.started) for one in protecting)
    ]


def _protects_from(action: Action, defect: Defect) -> bool:
    """Say whether an action is sound work, or a restriction that lasts as long as the hazard."""
    if action.measure != "usage restriction":
        return action.is_works and not action.has_failed
    latest_answers = {one.hazard for one in defect.latest} - {None}
    is_over = not defect.is_open or latest_answers == {False}
    return is_over or not action.finished
