"""Tells two accounts of one piece of work from two pieces of work."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import permutations

from fieldkit.review.contexts import MemberContext
from fieldkit.schema.record import R, Record, Source, content_without_remarks, remarks_on


class Accounts:
    """The sets of a member's records that were saved together, in one file or one form."""

    def __init__(self, source: Source, member: str) -> None:
        self._source = source
        self._member = member

    @cached_property
    def _saves_of(self) -> dict[str, set[MemberContext]]:
        saves: dict[str, set[MemberContext]] = defaultdict(set)
        for context in self._source.load(MemberContext, self._member):
            for root in (*context.evidence, *context.seen_with):
                saves[root].add(context)
        return saves

    def were_saved_together(self, records: Sequence[Record]) -> bool:
        """Return whether one save held them all."""
        saved = [record.root for record in records if record.root]
        if len(saved) < 2:
            return True
        saves = [self._saves_of.get(root, set()) for root in saved]
        return not any(saves) or bool(set.intersection(*saves))

    def split_by_first_save(self, roots: frozenset[str]) -> set[frozenset[str]]:
        """Return some records' roots in the sets that were first saved together."""
        saves = {save for root in roots for save in self._saves_of.get(root, ())}
        return {own for save in saves if (own := roots.intersection(save.evidence))}

    def split_by_source_sheet(self, records: Sequence[R], whole: float) -> list[tuple[R, ...]]:
        """Return the records as one group or, if several sheets gave it, as each sheet's.

        Saves are rivals if each has a row that the other lacks, and they share a row or each has
        the `whole` number that make a group.
        """
        if len(records) < 3 or self.were_saved_together(records):
            return [tuple(records)]
        by_save: dict[MemberContext, set[str]] = defaultdict(set)
        for record in records:
            for save in self._saves_of.get(record.root, ()):
                by_save[save].add(record.root)
        parts = {frozenset(part) for part in by_save.values()}
        fullest = [part for part in parts if not any(part < other for other in parts)]
        rivals = {
            part
            for part, other in permutations(fullest, 2)
            if part & other or min(len(part), len(other)) >= max(whole, 2)
        }
        if not rivals:
            return [tuple(records)]
        contested = frozenset[str]().union(*rivals)
        return [
            tuple(one for one in records if one.root in part or one.root not in contested)
            for part in sorted(rivals, key=sorted)
        ]

    def without_repeats(self, records: Sequence[R]) -> Sequence[R]:
        """Drop the rows that two laptops imported from sheets that differ only in their remarks."""
        remarks = {(getattr(one, "date", ""), remarks_on(one)) for one in records}
        ways = Counter(when for when, _ in remarks)
        alike: dict[str, list[R]] = defaultdict(list)
        for record in records if len(ways) < len(remarks) else ():
            if ways[getattr(record, "date", "")] > 1:
                alike[content_without_remarks(record)].append(record)
        repeats = {id for group in alike.values() if len(group) > 1 for id in self._repeats(group)}
        return [one for one in records if one.id not in repeats] if repeats else records

    def _repeats(self, alike: Sequence[Record]) -> set[str]:
        """Return the ids of the imported rows that are not in the sheet that has the most."""
        sheets: dict[str, list[str]] = defaultdict(list)
        for record in sorted(alike, key=lambda one: one.id):
            saves = self._saves_of.get(record.root, set())
            for sheet in [save.id for save in saves if save.imported or save.upgraded]:
                sheets[sheet].append(record.id)
        fullest = max(sheets.values(), key=lambda ids: (len(ids), ids), default=[])
        return {id for ids in sheets.values() for id in ids}.difference(fullest)
