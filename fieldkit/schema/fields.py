"""A function to declare each type of field."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, Unpack

from fieldkit.schema.record import DimensionFinder, Field, Fields, FieldType, Notation
from fieldkit.units.dimensions import PERCENT, PLAIN, Dimension


class Options(TypedDict, total=False):
    label: str
    aliases: str
    required: bool
    default: Any
    folded: bool
    sticky: bool
    hidden: bool
    or_year: bool
    unidentifying: bool
    marker: str
    instead_of: str
    describes: str
    may_be_unknown: bool
    within: str
    takes_ranges: bool
    takes_counts: bool
    takes_interval: bool
    notation: Notation
    may_give: str


class NumberOptions(Options, total=False):
    low: float
    high: float
    positive: bool
    share: bool
    sibling: str
    find_dimension: DimensionFinder
    keeps_unit: bool
    unlikely_above: float


def _declare(type: FieldType, help: str, blank: Any, options: Mapping[str, Any], **own: Any) -> Any:
    spec = Field(type, help=help, **{"default": blank, **options, **own})
    return dataclasses.field(default=spec.default, metadata={"field": spec})


def shorthand(**declared: Any) -> dict[str, Field]:
    """Declare columns that are not stored, since they only say which records a row stands for."""
    return {
        name: dataclasses.replace(item.metadata["field"], name=name, label=name.replace("_", " "))
        for name, item in declared.items()
    }


def text(help: str = "", **options: Unpack[Options]) -> Any:
    return _declare("text", help, "", options)


def value_of(
    find_field: Callable[[Mapping[str, Any]], Field | None], help: str, **options: Unpack[Options]
) -> Any:
    """Declare a value for whichever field an earlier one names, kept as text with its unit."""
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
    """Declare a list of rising percentages of a force, ending at 100."""
    return _declare("shares", help, (), options, dimension=PERCENT, low=5, high=100, share=True)


def choice(
    choices: Iterable[str] | Mapping[str, Iterable[str]],
    help: str = "",
    other: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Declare a choice. `choices` may map each one to its other spellings."""
    spelt = {key: tuple(choices[key]) if isinstance(choices, Mapping) else () for key in choices}
    return _declare("choice", help, "", options, choices=spelt, other=other)


def flag(help: str = "", **options: Unpack[Options]) -> Any:
    spelt = {"yes": ("y", "true", "1", "✓", "হ্যাঁ"), "no": ("n", "false", "0", "none", "nil", "না")}
    return _declare("flag", help, None, options, choices=spelt)


def when(help: str = "", **options: Unpack[Options]) -> Any:
    return _declare("date", help, "", options)


def parts(part: type[Fields], help: str = "", **options: Unpack[Options]) -> Any:
    """Declare a short list inside a record, such as a tendon's segments."""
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


def group_name(help: str, creates: bool = False, folded: bool = False) -> Any:
    return name(help, refers="groups", creates=creates, folded=folded)


def given_unit() -> Any:
    """Declare the note of the unit that a value was saved in."""
    return text(
        "The unit of its jack or series when it was saved.", hidden=True, unidentifying=True
    )


def unit_stated() -> Any:
    """Declare the note that a value came with its unit, and was not just a figure off a dial."""
    return flag("The value was given with a unit.", hidden=True, unidentifying=True)
