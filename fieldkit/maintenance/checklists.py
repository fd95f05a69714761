"""What an inspection looks at: its clause's items, then the parts that this structure has."""

import re
from collections.abc import Iterator, Mapping, Sequence

from fieldkit.maintenance.records import CLEAR, FOUND, LISTS, SKIPPED, Finding, Structure

PARTS = LISTS["parts"]
_FINDING_OF = {"free lime": "efflorescence", "hammer tapping": "hollow sound"}


def list_items(kind: str, structure: Structure, has_members: bool) -> list[str]:
    """Return the checklist of one kind of inspection. A structure of no known type has it all."""
    inspection = LISTS["inspections"].get(kind, {})
    has_parts = {
        "bridge": bool(structure.road) or not _is_of_type(structure, "not_a_bridge"),
        "prestressed": has_members
        or _is_of_type(structure, "prestressed")
        or not _is_of_type(structure, "not_prestressed"),
    }
    parts = [item for item, part in PARTS.items() if has_parts[part["of"]]]
    return [*inspection.get("checklist", ()), *(parts if inspection.get("parts") else ())]


def _is_of_type(structure: Structure, group: str) -> bool:
    return re.search(rf"\b({LISTS['types'][group]})\b", structure.type, re.IGNORECASE) is not None


def write_answers(answers: Mapping[str, str]) -> str:
    """Return a checklist's answers as the text that a finding holds."""
    return "; ".join(f"{item}: {answer}" for item, answer in answers.items())


def read_answers(checklist: str) -> Iterator[tuple[str, str]]:
    """Yield each item of a finding's checklist with its answer."""
    for piece in filter(str.strip, checklist.split(";")):
        item, _, answer = piece.rpartition(":")
        yield item.strip(), answer.strip().casefold()


def summarise_answers(checklist: str) -> str:
    """Return a checklist with its items grouped by their answer. Free text is left as it is."""
    items: dict[str, list[str]] = {FOUND: [], SKIPPED: [], CLEAR: []}
    for item, answer in read_answers(checklist):
        if not item or answer not in items:
            return checklist
        items[answer].append(item)
    groups = (f"{answer.capitalize()}: {', '.join(own)}" for answer, own in items.items() if own)
    return ". ".join(groups)


def prefill_for(item: str) -> dict[str, str]:
    """Return the text that a finding starts with, when this item was marked as found."""
    if item in PARTS:
        return {"finding": "", **PARTS[item]["prefill"]}
    wanted = _FINDING_OF.get(item, item.removesuffix("s"))
    return {"finding": wanted if wanted in LISTS["findings"] else ""}


def is_described_by(item: str, defects: Sequence[Finding]) -> bool:
    """Say whether an item that was found has its finding. A part's must mention that part."""
    if item not in PARTS:
        return bool(defects)
    return any(item.removesuffix("s") in one.description.casefold() for one in defects)
