"""A structure's condition in a few lines: its defects, what has changed, and what was decided."""

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.history import describe_outcome
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import MEASURES, rank_severity
from fieldkit.maintenance.standing import Standing
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.rules.check import FAIL, WATCH, exceeds
from fieldkit.rules.open_item import Urgency
from fieldkit.schema.names import format_count
from fieldkit.units.dates import day_text
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, BoldText, Note, Table, columns_of
from fieldkit.views.records import capitalise_label


class Change(IntEnum):
    """What became of a defect between two inspections, the most telling first."""

    WORSE = 0
    NEW = 1
    NOT_SEEN_AGAIN = 2
    BETTER = 3
    REPAIRED = 4
    GONE = 5
    UNCHANGED = 6

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")


def describe_condition(standing: Standing) -> Note:
    """Return the hazards, the open defects by severity, and their cost, with a verdict if bad."""
    sentences = []
    if standing.hazards:
        sentences.append(f"{format_count(standing.hazards, 'hazard')} to third parties")
    if standing.defects:
        counts = Counter(one.severity or "not rated" for one in standing.defects)
        by_severity = ", ".join(f"{count} {severity}" for severity, count in counts.items())
        sentences.append(f"{format_count(len(standing.defects), 'open defect')}: {by_severity}")
    elif standing.last_inspection:
        sentences.append(f"No open defect. Last inspected on {standing.last_inspection}")
    else:
        sentences.append("Not inspected yet")
    if standing.thresholds_passed:
        sentences.append(f"{format_count(standing.thresholds_passed, 'reading')} past a threshold")
    if standing.estimated_cost:
        uncosted = sum(one.estimated_cost is None for one in standing.defects)
        besides = f", besides {uncosted} not costed" if uncosted else ""
        sentences.append(f"Estimated cost {standing.estimated_cost:,.0f}{besides}")
    is_failing = any(item.urgency <= Urgency.FAILED for item in standing.items)
    verdict = FAIL if is_failing else WATCH if standing.thresholds_passed else None
    return Note(". ".join(sentences) + ".", verdict)


def describe_sizes(defect: Defect, show: Display) -> str:
    """Return the last that was measured of a defect, such as "width 0.2 mm"."""
    sizes = (
        f"{name.removeprefix('crack_')} {show.exact(max(values), dimension)}"
        for name, dimension in MEASURES.items()
        if (values := defect.last_given(name))
    )
    return ", ".join(sizes)


def _describe_state(defect: Defect | None, show: Display) -> str:
    if not (defect and defect.is_open):
        return ""
    hazard = "hazard" if any(one.hazard for one in defect.latest) else ""
    return ", ".join(filter(None, (defect.severity, describe_sizes(defect, show), hazard)))


def changes_since_last(file: StructureFile) -> list[Block]:
    """Return what the latest inspection, and any work, changed since the inspection before it."""
    visits = [one for one in file.inspections if one.was_made or one.defects]
    days = sorted({one.day for one in visits})
    if len(days) < 2:
        return [Note("There is no earlier inspection to compare with.")]
    *_, earlier, latest = days
    show = file.rules.show
    changed = []
    for defect in file.defects:
        before = defect.as_it_stood(earlier)
        if (change := _find_change(before, defect, latest)) is not None:
            changed.append((change, defect, before))
    changed.sort(key=lambda one: (one[0], -rank_severity(one[1].severity)))
    rows = [
        [
            BoldText(change.words) if change <= Change.NEW else change.words,
            _describe_state(before, show),
            "" if change == Change.NOT_SEEN_AGAIN else _describe_state(defect, show),
            defect.description,
        ]
        for change, defect, before in changed
    ]
    if not rows:
        return [Note(f"Nothing has changed between {earlier} and {latest}.")]
    columns = columns_of("Change", f"By {earlier}", f"On {latest}", "Defect")
    return [Table("", columns, rows).without_blanks()]


def _find_change(before: Defect | None, now: Defect, latest_day: str) -> Change | None:
    """Return what became of a defect, or None if it was closed before and still is."""
    is_seen = day_text(now.findings[-1].date) == latest_day
    if not (before and before.is_open):
        if now.is_open:
            return Change.NEW
        return Change.REPAIRED if is_seen and not now.since_repair else None
    if not now.is_open:
        return Change.GONE if now.since_repair else Change.REPAIRED
    if not is_seen:
        return Change.NOT_SEEN_AGAIN
    pairs = list(_compare_readings(before, now))
    if any(exceeds(new, old) for old, new in pairs):
        return Change.WORSE
    return Change.BETTER if any(exceeds(old, new) for old, new in pairs) else Change.UNCHANGED


def _compare_readings(before: Defect, now: Defect) -> Iterator[tuple[float, float]]:
    """Yield the earlier and later figure of whatever was read both times. More is worse."""
    if before.severity and now.severity:
        yield rank_severity(before.severity), rank_severity(now.severity)
    for name in MEASURES:
        if before.last_given(name) and now.last_given(name):
            yield max(before.last_given(name)), max(now.last_given(name))
    yield any(before.last_given("hazard")), any(now.last_given("hazard"))


def describe_decisions(file: StructureFile, standing: Standing) -> list[Note]:
    """Return the decision on the latest day's inspections, and the date of the next."""
    latest = [one for one in file.inspections if one.day == file.inspections[-1].day]
    notes = [Note(_describe_decision(one, file)) for one in latest]
    if following := standing.next_inspection:
        notes.append(
            Note(f"Next inspection: {following.kind}, due {following.due}{following.why}.")
        )
    return notes or [Note("There is no inspection to decide on.")]


def _describe_decision(inspection: Inspection, file: StructureFile) -> str:
    """Return the engineer's decision on an inspection as sentences, or that it is awaited."""
    subject = f"{capitalise_label(inspection.kind)} inspection of {inspection.day}"
    decided = inspection.evaluation
    if not decided and inspection.awaits_evaluation:
        return f"{subject}: the engineer's decision is awaited."
    if not decided:
        return f"{subject}. {describe_outcome(inspection, file) or 'It needs no decision'}."
    told = (
        f"{subject}: {decided.decision}. {decided.reason} ({decided.by}, {day_text(decided.date)})"
    )
    if inspection.is_reopened:
        told += ". A finding is new or worse since, so a new decision is awaited."
    return told
