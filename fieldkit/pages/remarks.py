"""What the site wrote beside its readings, for whoever signs them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fieldkit.grouting.records import Grouting
from fieldkit.schema.names import join_names
from fieldkit.stressing.pulls import Reading


def site_remarks(records: Sequence[Reading] | Sequence[Grouting]) -> Iterator[str]:
    """Yield who made the records, and then their notes."""
    if by := join_names(filter(None, (one.by for one in records))):
        yield f"Recorded by {by}."
    yield from site_notes(records)


def site_notes(records: Sequence[Reading] | Sequence[Grouting]) -> Iterator[str]:
    """Yield each reason or note once, with its tendons."""
    tendons: dict[tuple[str, str], list[str]] = defaultdict(list)
    for one in records:
        tendons["Reason for passing a hold point", one.reason].append(one.tendon)
        tendons["Note", one.notes].append(one.tendon)
    for (what, text), names in tendons.items():
        if text:
            yield f"{what}, {join_names(names, 12)}: {text.removesuffix('.')}."
