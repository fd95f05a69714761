"""Records which findings an evaluation covered, so that a new or worse one reopens it."""

import json
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from fieldkit.maintenance.records import EvaluatedFindings, Evaluation, Finding
from fieldkit.rules.check import exceeds
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Source, fingerprint
from fieldkit.units.dates import day_text

_RIVALS = "evaluations"  # A note's key for the other evaluations that its inspection had.


def _summarise(findings: Iterable[Finding]) -> dict[str, tuple[str, list[float]]]:
    """Return a digest and the scores of each finding that reports anything, by its root."""
    return {
        one.root: (fingerprint(name_key(one.finding), name_key(one.tests))[:8], one.scores)
        for one in findings
        if any(one.scores) or one.tests
    }


def covers(note: EvaluatedFindings, findings: Iterable[Finding]) -> bool:
    """Say whether every finding was there when the note was made, and is no worse now."""
    seen = _read_note(note)
    return seen is not None and all(
        root in seen and seen[root][0] == words and not _is_worse(scores, seen[root][1])
        for root, (words, scores) in _summarise(findings).items()
    )


def _is_worse(scores: Iterable[float], before: Iterable[float]) -> bool:
    """Say whether any score has risen. A finding that is not rated lacks the last one."""
    return any(exceeds(now, then) for now, then in zip_longest(scores, before, fillvalue=0.0))


def knows_of(note: EvaluatedFindings, other: Evaluation) -> bool:
    """Say whether another evaluation was in the project when the note was made."""
    return other.root in (_read_note(note) or {}).get(_RIVALS, ())


def _read_note(note: EvaluatedFindings) -> dict[str, Any] | None:
    """Return what a note holds. A damaged one gives None, and so covers nothing."""
    try:
        return dict(json.loads(note.findings))
    except (ValueError, TypeError):
        return None


def note_findings(evaluation: Evaluation, source: Source) -> Iterator[EvaluatedFindings]:
    """Yield a note of its inspection's findings as they stand, unless that note exists."""
    findings = (
        one
        for one in source.load(Finding, evaluation.structure)
        if (day_text(one.date), one.inspection)
        == (day_text(evaluation.inspected), evaluation.inspection)
    )
    others = sorted(
        one.root
        for one in source.load(Evaluation, evaluation.structure)
        if one.subject_key == evaluation.subject_key and one.root != evaluation.root
    )
    seen = json.dumps(_summarise(findings) | ({_RIVALS: others} if others else {}), sort_keys=True)
    id = fingerprint(EvaluatedFindings.kind.name, evaluation.root, seen)
    if all(note.id != id for note in source.load(EvaluatedFindings, evaluation.structure)):
        note = EvaluatedFindings(
            structure=evaluation.structure, evaluation=evaluation.root, findings=seen
        )
        yield note.changed(id=id, root=id)


def note_findings_before(finding: Finding, source: Source) -> list[EvaluatedFindings]:
    """Return notes for the format 1 evaluations of a finding's day, before that finding is saved.

    Those have no note, and are taken to have seen all that is there until something changes.
    """
    evaluations = source.load(Evaluation, finding.structure)
    own = [one for one in evaluations if day_text(one.inspected) == day_text(finding.date)]
    if not own:
        return []
    noted = {note.evaluation for note in source.load(EvaluatedFindings, finding.structure)}
    return [note for one in own if one.root not in noted for note in note_findings(one, source)]
