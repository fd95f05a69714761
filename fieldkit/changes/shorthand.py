"""Expands a schedule's shorthand into records: ranges, live ends, and members like another."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fieldkit.changes.change import ADDED, REVISED, SKIPPED, Change
from fieldkit.changes.maintenance_rows import expand_row
from fieldkit.errors import Fault, InputError, UnreadableValue, refuse
from fieldkit.members.groups import TendonGroup, in_sequence
from fieldkit.members.records import Member
from fieldkit.rules.specification import RULE_FIELDS, SpecifiedRule
from fieldkit.schema.names import format_count, join_names, same_name
from fieldkit.schema.parsing import ParseOptions, Typed, parse, parse_value
from fieldkit.schema.ranges import expand_names
from fieldkit.schema.record import R, Record, Source
from fieldkit.schema.source import find
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.notation import describe_trade_size
from fieldkit.stressing.schedule import Tendon

# What belongs to one casting, and so is not copied to another.
_NOT_DESIGN = {
    Member: ("cast", "notes"),
    Bed: ("casts", "strand_temperature", "concrete_temperature", "notes"),
    TendonGroup: ("notes",),
    Tendon: ("installed", "coil"),
}


class ShorthandReader:
    """Reads the rows of one file or form. No name in a range may come twice."""

    def __init__(self, options: ParseOptions, source: Source, warn: Callable[[str], None]) -> None:
        self.options = options
        self._source = source
        self._warn = warn
        self._from_range: dict[tuple[str, ...], bool] = {}

    def parse(self, cls: type[R], typed: Typed) -> list[R]:
        """Return the records that one row stands for, or raise InputError."""
        if note := cls is Tendon and describe_trade_size(_text(typed, "size")):
            self._warn(note)
        if cls.kind.added_later and cls.kind.only_adds(_filled_names(typed)):
            return [self._add_to_existing(cls, typed)]
        if not (cls.shorthand and any(_text(typed, name) for name in cls.shorthand)):
            return self._refuse_repeats([parse(cls, typed, self.options, self._source)])
        own = cls.kind.name_field
        names = self._names(cls, typed)
        record = (
            parse(cls, {**typed, own: names[0]}, self.options, self._source)
            if (not _text(typed, "live_ends"))
            else self._with_live_ends(cls, {**typed, own: names[0]})
        )
        others = (self._read(cls, own, name) for name in names[1:])
        return self._refuse_repeats([record, *(record.changed(**{own: name}) for name in others)])

    def _add_to_existing(self, cls: type[R], typed: Typed) -> R:
        """Return the record that a row names, with the fields that the row adds to it."""
        given = [name for name in (*cls.kind.key, *cls.kind.added_later) if _text(typed, name)]
        row = cls.of({name: self._read(cls, name, typed[name]) for name in given})
        known = (one for one in self._source.load(cls, row.scope()) if one.key() == row.key())
        if not (existing := next(known, None)):
            raise refuse(cls.kind.name_field, f"{row.subject} is not in the schedule: add it first")
        added = {name: getattr(row, name) for name in cls.kind.added_later if name in given}
        return cls.of(existing.values() | added)

    def _read(self, cls: type[Record], name: str, given: Any) -> Any:
        spec = cls.shorthand.get(name) or cls.fields[name]
        try:
            return parse_value(spec, given, self.options)
        except UnreadableValue as error:
            raise InputError([Fault(name, str(error), label=spec.label)]) from None

    def _names(self, cls: type[Record], typed: Typed) -> list[Any]:
        """Return the names that a row stands for: each of a range, or its own alone."""
        own = cls.kind.name_field
        text = _text(typed, own)
        like = _text(typed, "like")
        # "12 nos" is 12. Beside a plain name the quantity may be anything.
        number = re.match(r"\d{1,9}(?!\d)", _text(typed, "quantity"))
        quantity = int(number[0]) if number else 0
        # Beside a member called B2-1, B2-3 is a name too, and not a range.
        is_sibling = re.fullmatch(r"[^ ,&]*\d-\d+", like) and re.fullmatch(r"[^ ,&]*\d-\d+", text)
        if quantity < 2 and (not like or is_sibling or quantity):
            return [typed.get(own)]
        try:
            names = expand_names(text)
        except UnreadableValue as error:
            raise refuse(own, str(error)) from None
        if len(names) == 1:
            if quantity:
                self._warn(f'"{text}" is one name, so its quantity of {quantity} was not used.')
            return [typed.get(own)]
        if quantity and quantity != len(names):
            raise refuse("quantity", f'is {quantity}, but "{text}" names {len(names)}')
        return names

    def _with_live_ends(self, cls: type[R], typed: Typed) -> R:
        """Return the tendon, with its ends taken from its count of live ends."""
        ends = self._read(cls, "live_ends", typed["live_ends"])
        ends = {"1": "A", "2": "A then B"}.get(ends, ends)
        given = {**typed, "ends": _text(typed, "ends") or ends}
        tendon = parse(cls, given, self.options, self._source)
        assert isinstance(tendon, Tendon)
        if (len(tendon.live_ends) == 1) != (ends in ("A", "B")):
            raise refuse("live_ends", f'disagrees with the ends, "{tendon.ends}"')
        return tendon

    def _refuse_repeats(self, records: list[R]) -> list[R]:
        """Return the records, or raise InputError if a range repeats another row's tendon."""
        is_range = len(records) > 1
        for record in records if isinstance(records[0], Tendon) else ():
            key = record.key()
            if key in self._from_range and (is_range or self._from_range[key]):
                raise refuse("tendon", f"{record.describe()} is also in an earlier row")
            self._from_range[key] = is_range
        return records


def _filled_names(typed: Typed) -> list[str]:
    return [name for name in typed if _text(typed, name) not in ("", "[]")]


def _text(typed: Typed, name: str) -> str:
    given = typed.get(name)
    return "" if given is None else str(given).strip()


def add_typed(change: Change, reader: ShorthandReader, cls: type[R], typed: Typed) -> list[R]:
    """Add all that one row stands for to the change, and return its records of that kind."""
    is_template_row = cls is SpecifiedRule and change.imported_from and not _text(typed, "clause")
    if is_template_row and not _text(typed, "value"):
        return []
    rows = expand_row(cls, typed, reader.options, change.staged)
    records = [record for row in rows for record in reader.parse(cls, row)]
    if isinstance(rule := records[0], SpecifiedRule):
        _warn_of_assumed_unit(change, rule, _text(typed, "value"))
    if is_template_row and _changes_nothing(records[0], change):
        change.staged.warn("Left out the rules that have their present value and no clause.")
        return []
    if like := _text(typed, "like"):
        return list(_add_like(change, records, like))
    return list(map(change.add, records))


def _changes_nothing(rule: Record, change: Change) -> bool:
    assert isinstance(rule, SpecifiedRule)
    return not (rule.up_to_length or rule.at_age) and change.job.rules.already_has(rule)


def _add_like(change: Change, members: list[R], name: str) -> Iterator[R]:
    """Add each member with the design, bed, groups and tendons of the member called `name`."""
    staged = change.staged
    model = staged.find_by_name(Member, name)
    if not model:
        raise refuse("like", f"there is no member {name} to copy")
    members = [one for one in members if not same_name(one.scope(), model.member)]
    if not members:
        raise refuse("like", "a member cannot be like itself")
    bed = find(staged, Bed, model.member)
    tendons = staged.load(Tendon, model.member)
    groups = in_sequence(staged.load(TendonGroup, model.member))
    if tied := [one.tendon for one in tendons if one.through or one.continues]:
        cause = f"{model.member}'s {join_names(tied)} runs through or continues other members"
        raise refuse("like", f"{cause}, which a copy would not: give each member its own tendons")
    given = 0
    revised = []
    for member in members:
        own = member.values()
        before = change.counts.copy()
        yield change.add(member.of(design_of(model) | own))
        is_unchanged = change.counts[SKIPPED] > before[SKIPPED]
        of_parts = _copy_parts(change, (*([bed] if bed else []), *groups, *tendons), own["member"])
        given += bool(of_parts[ADDED])
        revised += [own["member"]] if of_parts[REVISED] else []
        if is_unchanged and (of_parts[ADDED] or of_parts[REVISED]):  # Its tendons revise it.
            change.counts = before + Counter([REVISED])
    if revised:
        staged.warn(f"Revised the tendons of {join_names(revised, 8)} to be like {model.member}'s.")
    if not tendons:
        copied = f"{format_count(len(members), 'member')} like {model.member}"
        staged.warn(f"{model.member} has no tendons yet, so none were copied to {copied}.")
    elif given:
        copied = f"{format_count(given, 'member')} like {model.member}"
        staged.warn(f"Gave {format_count(len(tendons), 'tendon')} to each of {copied}.")


def _copy_parts(change: Change, parts: Iterable[Record], member: str) -> Counter[str]:
    """Copy a bed and tendons to a member, and return their counts. The summary counts members."""
    counts = change.counts.copy()
    for part in parts:
        try:
            change.add(part.of(design_of(part) | {"member": member}))
        except InputError as error:
            raise refuse("like", f"cannot copy {part.subject}: {error}") from None
    of_parts = change.counts - counts
    change.counts = counts
    return of_parts


def design_of(record: Record) -> dict[str, Any]:
    """Return the values of a record that another casting shares."""
    left_out = next(names for cls, names in _NOT_DESIGN.items() if isinstance(record, cls))
    return {name: value for name, value in record.values().items() if name not in left_out}


def _warn_of_assumed_unit(change: Change, rule: SpecifiedRule, given: str) -> None:
    """Say how a bare figure was read, since one column holds rules in many units."""
    dimension = RULE_FIELDS[rule.name].dimension
    show = change.job.rules.show
    if dimension and show.unit(dimension) not in ("", "%") and re.fullmatch(r"[-\d.,]+", given):
        change.staged.warn(f"Took {rule.rule} {given} as {show.exact(rule.decoded, dimension)}.")
