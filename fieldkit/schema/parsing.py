"""Typed text to a record, and back. Forms and files both come through here."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from fieldkit.errors import AmbiguousValue, Fault, InputError, UnreadableValue
from fieldkit.schema.counted_names import read_counts, write_counts
from fieldkit.schema.names import tidy_name
from fieldkit.schema.parts import Parts
from fieldkit.schema.record import F, Field, Fields, Source, cache_per_class, is_blank
from fieldkit.schema.source import Overlay
from fieldkit.units.convert import from_base
from fieldkit.units.dates import day_text, is_year, parse_date, read_time_alone
from fieldkit.units.dimensions import Dimension, unit_key
from fieldkit.units.display import Display, format_significant
from fieldkit.units.intervals import read_interval
from fieldkit.units.numbers import COMMA, POINT, UNSAID, normalise_text
from fieldkit.units.quantities import parse_quantity, resolve_unit, split_quantity

LONGEST_NAME = 100
LONGEST_TEXT = 10_000
MOST_PARTS = 500
_MOST_LISTED = 40  # Choices in one message.

# A field's text, or a spreadsheet's own number, or for parts a list of such mappings.
Typed = Mapping[str, Any]


@dataclass(frozen=True)
class ParseOptions:
    """How to read what the text itself does not say. The mappings are by field name."""

    system: str = "si"
    mark: str = UNSAID
    date_order: str = ""
    bag_weight: float = 50.0  # kg
    units: Mapping[str, str] = field(default_factory=dict)
    marks: Mapping[str, str] = field(default_factory=dict)
    date_orders: Mapping[str, str] = field(default_factory=dict)


def part_key(parts: str, index: int, name: str) -> str:
    return f"{parts}.{index}.{name}"


def parse(
    cls: type[F],
    typed: Typed,
    options: ParseOptions,
    source: Source | None = None,
    before: F | None = None,
) -> F:
    """Return a record made from typed text, or raise InputError with every fault.

    A field whose text is unchanged from `before` keeps its exact stored value.
    """
    return _parse(cls, typed, options, source or Overlay(), before, {})


def _parse(
    cls: type[F],
    typed: Typed,
    options: ParseOptions,
    source: Source,
    before: F | None,
    outer: Mapping[str, Any],
) -> F:
    """Parse typed values. `outer` has those of the enclosing record, which may decide a unit."""
    values: dict[str, Any] = {}
    faults: list[Fault] = []
    unchanged = format_fields(before, options, source) if before else {}
    for name, spec in cls.fields.items() if before else _fields_to_read(cls, *typed):
        given: Any = typed.get(name)
        if isinstance(given, str):
            given = given.strip()
        is_as_before = bool(before) and given == unchanged[name]
        if before and (spec.hidden or (is_as_before and not spec.find_dimension)):
            values.setdefault(name, getattr(before, name))
        elif given in (None, "", []):
            if spec.required and name not in values:  # A notation may have given it.
                faults.append(Fault(name, "is needed", label=spec.label))
        elif spec.part:
            values[name] = _parse_parts(spec, given, options, source, values, faults)
        else:
            try:
                values |= _read_field(cls, spec, given, typed, options, source, values, outer)
                if is_as_before and spec.keeps_unit and getattr(before, "unit_stated", None):
                    values["unit_stated"] = True
            except UnreadableValue as error:
                is_ambiguous = isinstance(error, AmbiguousValue)
                faults.append(Fault(name, str(error), None, spec.label, is_ambiguous))
    made = cls.of(values)
    for name, cause in () if faults else made.faults():
        label = cls.fields[name].label if name in cls.fields else ""
        faults.append(Fault(name, cause, label=label))
    if faults:
        raise InputError(faults)
    return made


def _read_field(
    cls: type[Fields],
    spec: Field,
    given: Any,
    typed: Typed,
    options: ParseOptions,
    source: Source,
    earlier: Mapping[str, Any],
    outer: Mapping[str, Any],
) -> dict[str, Any]:
    """Return the values that one field's text gives. `earlier` has those of the fields before."""
    name = spec.name
    if spec.notation and (meant := _read_notation(cls, spec, given, typed, options)):
        return meant
    if spec.find_field:
        return {name: _spell_value(spec.find_field(earlier), given, options, name)}
    target = _field_for_unit(cls, spec, given, options)
    if target is not spec and str(typed.get(target.name) or "").strip():
        raise UnreadableValue(f"is a second {target.label}: give one")
    if spec.type == "date" and "date" in earlier and (clock := read_time_alone(str(given))):
        given = f"{day_text(earlier['date'])} {clock}"  # Such as the time mixed.
    dimension = dimension_of(target, outer or earlier, source)
    values = {target.name: parse_value(target, given, options, dimension, name)}
    if spec.keeps_unit and dimension:
        values["given_unit"] = dimension.base
        values["unit_stated"] = _states_unit(given, options, name) or None
    return values


def _states_unit(given: Any, options: ParseOptions, column: str) -> bool:
    """Return whether a value that has been read has a unit of its own, or its column's."""
    if options.units.get(column):
        return True
    mark = options.marks.get(column, options.mark)
    return isinstance(given, str) and bool(split_quantity(given, mark)[1])


@cache_per_class
def _fields_to_read(cls: type[Fields], *given: str) -> list[tuple[str, Field]]:
    return [(name, spec) for name, spec in cls.fields.items() if spec.required or name in given]


def _parse_parts(
    spec: Field,
    rows: list[Typed],
    options: ParseOptions,
    source: Source,
    outer: Mapping[str, Any],
    faults: list[Fault],
) -> Sequence[Fields]:
    """Return a record's table. Its rows may hold the record's own cells too."""
    assert spec.part
    if len(rows) > MOST_PARTS:
        cause = f"has more than the limit of {MOST_PARTS} {spec.label}s"
        faults.append(Fault(spec.name, cause, label=spec.label))
        return ()
    parsed = []
    for index, row in enumerate(rows):
        if any(str(row.get(name, "")).strip() for name in spec.part.fields):
            try:
                parsed.append(_parse(spec.part, row, options, source, None, outer).values())
            except InputError as error:
                faults += (
                    f._replace(field=part_key(spec.name, index, f.field)) for f in error.faults
                )
    return Parts.of_rows(spec.part, parsed) or ()


def _read_notation(
    cls: type[Fields], spec: Field, given: Any, typed: Typed, options: ParseOptions
) -> dict[str, Any]:
    """Return the values that a text such as 70x19 stands for. A plain number gives none."""
    assert spec.notation
    is_number = isinstance(given, int | float)
    text = normalise_text(str(given)[:LONGEST_NAME])
    texts = spec.notation(text, options.units.get(spec.name, "")) or {}
    if not texts:
        return {}
    own = ParseOptions(
        options.system, POINT if is_number else options.marks.get(spec.name, options.mark)
    )
    values = {name: parse_value(cls.fields[name], text, own) for name, text in texts.items()}
    for name in values.keys() - {spec.name}:
        other = cls.fields[name]
        if str(typed.get(name) or "").strip() and (
            parse_value(other, typed[name], options) != values[name]
        ):
            raise UnreadableValue(f"differs from the {other.label}: give one")
    return values


def _spell_value(spec: Field | None, given: Any, options: ParseOptions, column: str) -> str:
    """Return a value of `spec` as text that reads the same in any project, in the unit typed."""
    if spec is None:  # The field that decides it is wrong, and has a message of its own.
        return str(given)
    value = parse_value(spec, given, options, column=column)
    if spec.type != "number" or not spec.dimension:
        return format_value(spec, value, ParseOptions())
    mark = options.marks.get(column, options.mark) if isinstance(given, str) else POINT
    typed = split_quantity(str(given), mark)[1] or options.units.get(column, "")
    unit = resolve_unit(
        typed or spec.dimension.unit(options.system), spec.dimension, options.system
    )
    number = format_significant(from_base(value, unit, spec.dimension), 9)
    return number + unit if unit in ("", "%") else f"{number} {unit}"


def _field_for_unit(cls: type[Fields], spec: Field, given: Any, options: ParseOptions) -> Field:
    if not spec.sibling:
        return spec
    sibling = cls.fields[spec.sibling]
    unit = split_quantity(str(given), POINT)[1] or options.units.get(spec.name, "")
    return sibling if sibling.dimension and sibling.dimension.find(unit) else spec


def dimension_of(spec: Field, values: Mapping[str, Any], source: Source) -> Dimension | None:
    return spec.find_dimension(values, source) if spec.find_dimension else spec.dimension


def parse_value(
    spec: Field,
    given: Any,
    options: ParseOptions,
    dimension: Dimension | None = None,
    column: str = "",
) -> Any:
    """Return one field's value from its text, or raise UnreadableValue."""
    column = column or spec.name
    is_number = isinstance(given, (int, float)) and not isinstance(given, bool)
    text = f"{given:.15g}" if is_number else str(given)
    if len(text) > LONGEST_TEXT:
        raise UnreadableValue(f"is longer than the limit of {LONGEST_TEXT:,} characters")
    if spec.type in ("number", "count"):
        mark = POINT if is_number else options.marks.get(column, options.mark)
        unit = options.units.get(column, "")
        if dimension is None and spec.find_dimension:
            # The field that decides the unit is wrong, and has a message of its own.
            return split_quantity(text, mark)[0]
        return _number(spec, text, dimension or spec.dimension, options.system, unit, mark)
    if spec.type == "shares":
        interval = read_interval(text) if spec.takes_interval else None
        return str(interval) if interval else _shares(spec, text)
    if spec.or_year and is_year(normalise_text(text)):
        return normalise_text(text)
    if spec.type == "date":
        return _date(text, options.date_orders.get(column, options.date_order))
    if spec.type in ("choice", "flag"):
        chosen = _choice(spec, text)
        return chosen == "yes" if spec.type == "flag" else chosen
    text = _tidy_text(text)
    if spec.type == "names":
        return tuple(_name(piece) for piece in re.split("[,;]", text) if piece.strip())
    if spec.takes_counts and (counts := read_counts(tidy_name(text))) and len(counts) > 1:
        return write_counts([(_name(name), count) for name, count in counts])
    return _name(text) if spec.type == "name" else text


def _tidy_text(text: str) -> str:
    """Return text in one normal form, whichever system or editor saved it."""
    if not text.isascii():
        whole = text.encode("utf-8", "replace").decode("utf-8")
        text = unicodedata.normalize("NFC", whole).replace("\xa0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _date(text: str, order: str) -> str:
    return _spelt_date(text, order) if text[:1].isdigit() else parse_date(text, order)


_spelt_date = lru_cache(maxsize=1024)(parse_date)  # "today" must not be remembered.


def _name(text: str) -> str:
    name = tidy_name(text)
    if not name or len(name) > LONGEST_NAME:
        raise UnreadableValue(f"a name has 1 to {LONGEST_NAME} characters")
    return name


@lru_cache(maxsize=4096)
def _number(
    spec: Field, text: str, dimension: Dimension, system: str, unit: str, mark: str
) -> float:
    """Return a quantity in its base unit. Refuse one that is outside its field's range."""
    value = parse_quantity(text, dimension, system, unit, mark)
    if spec.share and 0 < value <= 1 and "%" not in text:
        value *= 100
    show = Display(system).exact
    if value < 0 <= spec.low:
        raise UnreadableValue(f'"{text}" cannot be negative')
    if spec.positive and value <= 0:
        raise UnreadableValue("must be more than zero")
    if not spec.low - 1e-9 <= value <= spec.high + 1e-9:
        side, bound = ("least", spec.low) if value < spec.low else ("most", spec.high)
        advice = ": check the number and its unit" if dimension.base else ""
        raise UnreadableValue(
            f"{show(value, dimension)} is out of range (at {side} {show(bound, dimension)}){advice}"
        )
    if spec.type == "count" and value != int(value):
        raise UnreadableValue(f'"{text}" is not a whole number')
    return int(value) if spec.type == "count" else value


def _shares(spec: Field, text: str) -> tuple[float, ...]:
    pieces = [piece for piece in re.split(r"[,;/%\s]+", normalise_text(text)) if piece]
    shares = [_number(spec, piece, spec.dimension, "si", "", POINT) for piece in pieces]
    if not shares or shares != sorted(set(shares)):
        raise UnreadableValue("give rising percentages, such as 50, 100")
    return tuple(shares if shares[-1] == 100 else [*shares, 100.0])


def _spelling(text: str) -> str:
    return re.sub(r"[-_,()]", "", unit_key(normalise_text(text)).replace("×", "x"))


@lru_cache(maxsize=1024)
def _choice(spec: Field, text: str) -> str:
    """Return the choice that a text spells, or refuse it with a list of choices."""
    for choice, others in spec.choices.items():
        if _spelling(text) in map(_spelling, (choice, *others)):
            return choice
    if spec.other:
        return _name(_tidy_text(text))
    if len(spec.choices) > _MOST_LISTED:
        nearest = get_close_matches(text[:LONGEST_NAME].lower(), spec.choices, 3, 0.0)
        listed = ", ".join(f'"{choice}"' for choice in nearest)
        raise UnreadableValue(f'"{tidy_name(text[:40])}" is not known. The nearest are {listed}')
    raise UnreadableValue(f'"{tidy_name(text[:40])}" is not one of: {", ".join(spec.choices)}')


def format_value(
    spec: Field, value: Any, options: ParseOptions, dimension: Dimension | None = None
) -> str:
    """Return the text that would be typed to give `value`."""
    if is_blank(value):
        return ""
    if spec.type == "number":
        dimension = dimension or spec.dimension
        text = format_significant(
            Display(options.system).value(value, dimension) if dimension else value, 7
        )
        return text.replace(POINT, COMMA) if options.mark == COMMA else text
    if spec.type == "flag":
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(
            item if isinstance(item, str) else format_significant(item) for item in value
        )
    return str(value)


def format_fields(
    item: Fields, options: ParseOptions, source: Source | None = None
) -> dict[str, Any]:
    """Return the text that would be typed in each field to give this record."""
    values = item.values()
    typed: dict[str, Any] = {}
    for name, spec in item.fields.items():
        if spec.part:
            typed[name] = [format_fields(part, options) for part in values.get(name, ())]
        else:
            dimension = dimension_of(spec, values, source or Overlay())
            typed[name] = format_value(spec, values.get(name), options, dimension)
    return typed
