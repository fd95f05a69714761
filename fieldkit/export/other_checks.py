"""A member's checklists, tests and events, as its record gives them."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

from fieldkit.export.checks import governing_checks
from fieldkit.project.judging import other_checks
from fieldkit.review.records import CHECKLISTS, ChecklistAnswer
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.rules.unchecked import describe_unchecked
from fieldkit.schema.names import join_names
from fieldkit.views.blocks import Block, Checks, Note

_MOST_TOLD = 6  # Of the passes of one check.


def other_check_blocks(review: Review, told: Container[Check]) -> Iterator[Block]:
    """Yield what did not pass and is not in `told`, then a few lines for all the rest."""
    found = [(tendon, check) for tendon, _, check in other_checks(review)]
    flagged = [
        check._replace(end=f"{tendon} {check.end}".strip())
        for tendon, check in found
        if check.verdict and check not in told
    ]
    yield Checks("Tests and events that did not pass", flagged)
    tests = [(tendon, check) for tendon, check in found if check.id != "checklist"]
    passes: dict[str, list[tuple[str, Check]]] = defaultdict(list)
    for tendon, check in tests:
        if check.was_made and not check.verdict:
            passes[check.id].append((tendon, check))
    yield from (Note(_describe_passes(own)) for own in passes.values())
    if unmade := describe_unchecked(check for _, check in tests):
        yield Note(unmade)
    yield from _checklist_notes(review.file.records(ChecklistAnswer))


def _describe_passes(passes: Sequence[tuple[str, Check]]) -> str:
    """Return one check's passes in a paragraph. Of many, only the one with least to spare."""
    label = passes[0][1]._replace(end="").label
    tendons: dict[str, list[str]] = defaultdict(list)
    for tendon, check in passes:
        tendons[check.message].append(f"{tendon} {check.end}".strip())
    if len(tendons) > _MOST_TOLD:
        (nearest,) = governing_checks(passes)
        return f"{label}, passed {len(passes)} times. Nearest its limit, {nearest.message}"
    told = []
    for message, own in tendons.items():
        names = join_names((name for name in own if not message.startswith(f"{name}:")), 12)
        told.append(f"{names}: {message}" if names else message)
    clauses = join_names(filter(None, (check.clause for _, check in passes)))
    return f"{label}, passed{f' ({clauses})' if clauses else ''}. {' '.join(told)}"


def _checklist_notes(answers: Sequence[ChecklistAnswer]) -> Iterator[Note]:
    """Yield a line for each checklist, with its items gathered under their answers."""
    for name, checklist in CHECKLISTS.items():
        items: dict[str, list[str]] = defaultdict(list)
        for item in checklist["items"]:
            for answer in (one for one in answers if one.item == item):
                items[answer.answer].append(item)
        told = (f"{said.capitalize()}: {', '.join(own)}." for said, own in items.items())
        if items:
            yield Note(f"Checklist, {name}. {' '.join(told)}")
