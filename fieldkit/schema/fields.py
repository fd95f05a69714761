"""The declaration of one field, and a maker for each type of field."""

import builtins
import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from fieldkit.units.dimensions import PERCENT, PLAIN, Dimension

if TYPE_CHECKING:
    from fieldkit.schema.record import Fields
    from fieldkit.schema.source import Source

FieldType = Literal[
    "text", "name", "names", "number", "count", "shares", "choice", "flag", "date", "parts", "file"
]
DimensionFinder = Callable[[Mapping[str, Any], "Source"], Dimension | None]
# Given a text and its column's unit, returns the text of each field that it stands for, or None.
Notation = Callable[[str, str], Mapping[str, str] | None]


@dataclass(frozen=True, eq=False)
class Field:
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
    dimension: Dimension | None = None
    find_dimension: DimensionFinder | None = None  # Where the unit depends on another field.
    sibling: str = ""  # The field that takes the value when its unit is that field's.
    notation: Notation | None = None  # Reads what is not a plain number, such as 70x19.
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
    part: "builtins.type[Fields] | None" = None
    marker: str = ""  # Rows that fill this field of the part make the list, with no numbering.
    instead_of: str = ""  # A form offers it after that field, while that one is blank.
    describes: str = ""  # The list of parts without which this field means nothing.


class Options(TypedDict, total=False):
    label: str
    aliases: str
    required: bool
    default: Any
    folded: bool
    sticky: bool
    hidden: bool
    marker: str
    instead_of: str
    describes: str


class NumberOptions(Options, total=False):
    low: float
    high: float
    positive: bool
    share: bool
    sibling: str
    notation: Notation
    find_dimension: DimensionFinder


def _declare(type: FieldType, help: str, blank: Any, options: Mapping[str, Any], **own: Any) -> Any:
    spec = Field(type, help=help, **{"default": blank, **options, **own})
    return dataclasses.field(default=spec.default, metadata={"field": spec})


def shorthand(**declared: Any) -> dict[str, Field]:
    """Columns that are not stored, since they only say which records a row stands for."""
    return {
        name: dataclasses.replace(item.metadata["field"], name=name, label=name.replace("_", " "))
        for name, item in declared.items()
    }


def text(help: str = "", **options: Unpack[Options]) -> Any:
    return _declare("text", help, "", options)


def value_of(
    find_field: Callable[[Mapping[str, Any]], Field | None], help: str, **options: Unpack[Options]
) -> Any:
    """A value for whichever field an earlier one names, kept as text with its unit."""
    return _declare("text", help, "", options, find_field=find_field)


def name(
    help: str = "", refers: str = "", creates: bool = False, **options: Unpack[Options]
) -> Any:
    return _declare("name", help, "", options, refers=refers, creates=creates)


def names(
    help: str = "", refers: str = "", creates: bool = False, **options: Unpack[Options]
) -> Any:
    return _declare("names", help, (), options, refers=refers, creates=creates)


def number(dimension: Dimension = PLAIN, help: str = "", **options: Unpack[NumberOptions]) -> Any:
    return _declare("number", help, None, options, dimension=dimension)


def count(help: str = "", **options: Unpack[NumberOptions]) -> Any:
    return _declare("count", help, None, {"low": 1, "high": 100_000, **options}, dimension=PLAIN)


def shares(help: str = "", **options: Unpack[Options]) -> Any:
    """Rising percentages of a force, ending at 100."""
    return _declare("shares", help, (), options, dimension=PERCENT, low=5, high=100, share=True)


def choice(
    choices: Iterable[str] | Mapping[str, Iterable[str]],
    help: str = "",
    other: bool = False,
    **options: Unpack[Options],
) -> Any:
    """`choices` may map each choice to its other spellings."""
    spelt = {key: tuple(choices[key]) if isinstance(choices, Mapping) else () for key in choices}
    return _declare("choice", help, "", options, choices=spelt, other=other)


def flag(help: str = "", **options: Unpack[Options]) -> Any:
    spelt = {"yes": ("y", "true", "1", "✓", "হ্যাঁ"), "no": ("n", "false", "0", "none", "nil", "না")}
    return _declare("flag", help, None, options, choices=spelt)


def when(help: str = "", **options: Unpack[Options]) -> Any:
    return _declare("date", help, "", options)


def parts(part: "type[Fields]", help: str = "", **options: Unpack[Options]) -> Any:
    """A short list inside a record, such as a tendon's segments."""
    return _declare("parts", help, (), options, part=part)


def file(help: str = "", **options: Unpack[Options]) -> Any:
    return _declare("file", help, "", options)


def event_date(
    help: str = "When it was done. A time may follow the date.", aliases: str = ""
) -> Any:
    return when(help, required=True, sticky=True, aliases=f"date and time, timestamp, {aliases}")


def person(required: bool = False) -> Any:
    aliases = "recorded by, operator, inspector, crew, tested by, engineer, signed by"
    return text("Your name or crew.", sticky=True, required=required, aliases=aliases)


def remarks(folded: bool = True) -> Any:
    return text(folded=folded, aliases="note, remarks, remark, comment, comments")


def hold_reason() -> Any:
    return text("Why the work went past a hold point.", label="hold point reason", folded=True)


def member_name(creates: bool = False, required: bool = True) -> Any:
    return name(
        "The girder, slab or pour." + (" A new name creates it." if creates else ""),
        refers="members",
        creates=creates,
        required=required,
        sticky=True,
        aliases="girder, beam, slab, pour, element, bed, member name, member id, girder no",
    )


def tendon_name(required: bool = True, known: bool = True) -> Any:
    return name(
        "Its mark on the drawing.",
        refers="tendons" if known else "",
        label="tendon",
        required=required,
        aliases="cable, cable no, cable id, cable mark, tendon no, tendon id, tendon mark, "
        "tendon name, duct no",
    )
