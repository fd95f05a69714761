"""Frozen records made of declared fields, and the protocol by which they are fetched."""

import builtins
import dataclasses
import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, lru_cache
from math import inf
from typing import (
    Any,
    ClassVar,
    Concatenate,
    Literal,
    NamedTuple,
    ParamSpec,
    Protocol,
    Self,
    TypeVar,
    cast,
    dataclass_transform,
)

from fieldkit.schema import counted_names
from fieldkit.schema.names import name_key
from fieldkit.schema.parts import Parts
from fieldkit.units.dates import day_text
from fieldkit.units.dimensions import Dimension

NEW = "new"
CORRECTION = "correction"
REVISION = "revision"
VOID = "void"
SET_ASIDE = "set aside"
BLANKS = (None, "", ())


FieldType = Literal[
    "text", "name", "names", "number", "count", "shares", "choice", "flag", "date", "parts", "file"
]
DimensionFinder = Callable[[Mapping[str, Any], "Source"], Dimension | None]
# Given a text and its column's unit, returns the text of each field that it stands for, or None.
Notation = Callable[[str, str], Mapping[str, str] | None]


@dataclass(frozen=True, eq=False)
class Field:
    """One declared field: its type, label, unit and range, and how forms and files treat it."""

    type: FieldType
    name: str = ""
    label: str = ""
    help: str = ""
    aliases: str = ""  # Other headers for this column, separated by commas.
    required: bool = False
    default: Any = None
    folded: bool = False  # Shown in a form only on request.
    sticky: bool = False  # Kept in the form for the next record.
    hidden: bool = False  # Filled in by the program.
    or_year: bool = False  # A date that may be a year alone.
    unidentifying: bool = False  # Left out of import ids, since format 1 ignored its column.
    dimension: Dimension | None = None
    find_dimension: DimensionFinder | None = None  # Where the unit depends on another field.
    keeps_unit: bool = False  # That unit is noted with the value, in case it changes.
    unlikely_above: float = inf  # More than this is a query, since it could hide a fail.
    sibling: str = ""  # The field that takes the value when its unit is that field's.
    notation: Notation | None = None  # Reads what is not a plain number, such as 70x19.
    may_give: str = ""  # A required field that its notation can give, so that it needs no column.
    # For a text that is read as one of several fields, given the values before it.
    find_field: "Callable[[Mapping[str, Any]], Field | None] | None" = None
    low: float = 0.0
    high: float = 1e15
    positive: bool = False
    share: bool = False  # A percentage so large that 0.98 can only mean 98%.
    choices: Mapping[str, tuple[str, ...]] = dataclasses.field(default_factory=dict)
    other: bool = False  # Takes words that are not among the choices.
    refers: str = ""  # The kind of record that this names.
    creates: bool = False  # An unknown name is created, not refused.
    may_be_unknown: bool = False  # An unknown name is kept. Judging then holds the work.
    within: str = "member"  # The field with the member, where it names a tendon or a group.
    takes_ranges: bool = False  # A list of names may say "S1 to S9".
    takes_interval: bool = False  # Shares may be "every 50 bar" instead, which stays text.
    takes_counts: bool = False  # A name may be several, each with a count: "K1 x7, K2 x5".
    part: "builtins.type[Fields] | None" = None
    marker: str = ""  # Rows that fill this field of the part make the list, with no numbering.
    instead_of: str = ""  # A form offers it after that field, while that one is blank.
    describes: str = ""  # The list of parts without which this field means nothing.

    @cached_property
    def is_program_note(self) -> bool:
        """Whether it only notes how the record was saved, and is no part of what that says."""
        return self.hidden and self.unidentifying

    def names_in(self, value: str | tuple[str, ...]) -> Sequence[str]:
        """Return the names that a value of this field holds."""
        if isinstance(value, tuple):
            return value
        return counted_names.names_in(value) if self.takes_counts else [value]


class Doubt(NamedTuple):
    """An open query about a record."""

    token: str
    message: str


class Role(Enum):
    """The part that a kind of record plays in a judgement."""

    EVIDENCE = auto()  # What was measured or done. Correcting it may clear its flag.
    CRITERIA = auto()  # What evidence is judged against. Changing it never clears a flag.
    DECISION = auto()  # A person's answer to a flag or a finding.
    BOOKKEEPING = auto()  # Written by the program, about other records.


@dataclass(frozen=True)
class Kind:
    """What is true of every record of one class."""

    name: str
    title: str
    singular: str
    role: Role
    scope: str  # The field that records are fetched by: usually their member or structure.
    key: tuple[str, ...] = ()  # Fields that identify a record. Empty for events.
    fills_in: bool = False  # A second row for a key adds to the first, not replaces it.
    # Fields that come later, and by a list of their own. A row that leaves them blank keeps them.
    added_later: tuple[str, ...] = ()
    # Fields that a file keeps as they are if it has no column for them. A blank cell clears one.
    kept_unless_given: tuple[str, ...] = ()
    is_read_by_day: bool = False  # Judging gathers one day's records from every member.
    internal: bool = False
    about: str = ""
    named_in_member: str = ""  # The field with its name, if that is unique only within a member.

    @cached_property
    def name_field(self) -> str:
        """The field that holds a record's own name, in a kind that others refer to."""
        return self.named_in_member or self.scope

    def only_adds(self, given: Collection[str]) -> bool:
        """Return whether a row with these fields only adds to a record, like a threading list."""
        others = set(given) - {*self.key, "notes"}
        return bool(others) and others <= set(self.added_later) and set(self.key) <= set(given)


class Fields:
    """Anything made of declared fields: a record, a part of one, or a form's answers."""

    fields: ClassVar[dict[str, Field]]
    shorthand: ClassVar[Mapping[str, Field]] = {}  # Read from a row, but not stored.

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Build from values. Blank fields fall back on the class, which saves memory."""
        made = object.__new__(cls)
        made.__dict__.update(values)
        return made

    def values(self) -> dict[str, Any]:
        """Return the fields that are filled in, in declared order."""
        return {name: value for name in self.fields if (value := getattr(self, name)) not in BLANKS}

    def changed(self, **changes: Any) -> Self:
        made = self.of(self.__dict__)
        made.__dict__.update(changes)
        return made

    def faults(self) -> Iterator[tuple[str, str]]:
        """Yield (field, cause) for whatever cannot be true of these values together."""
        return iter(())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.values()})"


class Record(Fields):
    """One stored version. `root` is the id of the first version in its line of corrections."""

    kind: ClassVar[Kind]
    id: str = ""
    root: str = ""
    replaces: str = ""
    action: str = NEW
    why: str = ""
    disputed: bool = False  # A rival version exists and nobody has chosen yet.
    doubt: Doubt | None = None  # Set while judging, if a query about it is open.

    def key(self) -> tuple[str, ...]:
        return tuple([name_key(str(getattr(self, name))) for name in self.kind.key])

    def scope(self) -> str:
        if not (name := self.kind.scope):
            return ""
        value = str(getattr(self, name))
        return day_text(value) if self.fields[name].type == "date" else name_key(value)

    def describe(self) -> str:
        """Return the names that tell this record from others, such as "G1 C2 2026-03-10"."""
        usual = ("structure", "member", "group", "tendon", "end", "series", "date")
        values = (getattr(self, name, "") for name in self.kind.key or usual)
        return " ".join(str(value) for value in values if value)

    def in_current_unit(self, source: "Source") -> Self:
        """Return the record with its value converted, if its jack or series has changed unit."""
        return self

    @property
    def subject(self) -> str:
        """The record's kind and name, for use in a sentence."""
        return f"{self.kind.singular} {self.describe()}"

    @property
    def remark_fields(self) -> tuple[str, ...]:
        """The fields that change no result, in which two accounts of one thing may differ."""
        return "notes", "by"


P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Fields)
R = TypeVar("R", bound=Record)


class Source(Protocol):
    """A project's records. `scope` picks those of one member, name or day."""

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        """Return the versions that stand."""

    def versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        """Return every version, standing or not, and each correction that moved one elsewhere."""

    def version_ids(self, cls: type[Record], scope: str | None = None) -> Sequence[str]:
        """Return the ids of `versions`, which is much quicker."""

    def undone_versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        """Return the versions that no longer count, since their import or merge was undone."""

    def scopes_on_day(self, cls: type[Record], day: str) -> Sequence[str]:
        """Return the scopes that have ever had a record dated on a day."""

    def scope_keys(self, cls: type[Record], scope: str) -> Sequence[str]:
        """Return the key of every name that a scope has had."""


def cache_per_class(
    function: Callable[Concatenate[type[F], P], T],
) -> Callable[Concatenate[type[F], P], T]:
    """Cache a function of a class. lru_cache's own type does not accept one."""
    return cast("Callable[Concatenate[type[F], P], T]", lru_cache(maxsize=256)(function))


def is_blank(value: object) -> bool:
    return value in BLANKS


@dataclass_transform(frozen_default=True, kw_only_default=True)
def declare_fields(cls: type[F]) -> type[F]:
    dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)
    specs = ((item.name, item.metadata["field"]) for item in dataclasses.fields(cls))  # type: ignore[arg-type]
    cls.fields = {
        name: dataclasses.replace(spec, name=name, label=spec.label or name.replace("_", " "))
        for name, spec in specs
    }
    return cls


@dataclass_transform(frozen_default=True, kw_only_default=True)
def record(kind: Kind) -> Callable[[type[R]], type[R]]:
    def declare(cls: type[R]) -> type[R]:
        cls.kind = dataclasses.replace(kind, about=" ".join((cls.__doc__ or "").split()))
        return declare_fields(cls)

    return declare


class WrittenOut(str):
    """Text that stands for itself inside a fingerprint, with no quotes."""

    __slots__ = ()
    __repr__ = str.__str__


def comparable_value(value: Any) -> Any:
    """Return a value with the noise of unit conversion taken out.

    Record ids depend on this form.
    """
    if value is None or type(value) is str:
        return value
    if isinstance(value, float):
        return f"{value + 0.0:.9g}"
    if isinstance(value, tuple):
        return [comparable_value(item) for item in value]
    if type(value) is Parts:  # As Python would print a list of (name, text) pairs for each row.
        formats = [(name, f"('{name}', '%.9g')") for name in sorted(value.columns)]
        return WrittenOut(f"[[{'], ['.join(value.format_rows(formats, ', '))}]]")
    return value


def content(item: Fields) -> dict[str, Any]:
    """Return a record's values in a form that is equal for two records that say the same."""
    fields = item.fields
    return {
        name: name_key(value) if spec.type == "name" else comparable_value(value)
        for name, value in vars(item).items()
        if (spec := fields.get(name)) and value != spec.default and value not in BLANKS
        if not spec.is_program_note
    }


def fingerprint(*things: object) -> str:
    # ascii(), unlike repr(), does not depend on the Unicode version that Python was built with.
    return hashlib.sha256(ascii(things).encode("ascii")).hexdigest()[:32]


def remarks_on(record: Record) -> tuple[object, ...]:
    """Return the values of a record's `remark_fields`."""
    return tuple([getattr(record, name, "") for name in record.remark_fields])


def content_without_remarks(record: Record) -> str:
    """Return text that is equal for two rows that differ only in their `remark_fields`."""
    remarks = record.remark_fields
    return ascii(sorted(item for item in content(record).items() if item[0] not in remarks))
