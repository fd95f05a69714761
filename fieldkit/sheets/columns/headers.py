"""Matches a header to a field by the labels and aliases that the field declares."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from fieldkit.schema.record import Field, Fields, cache_per_class
from fieldkit.sheets.files.grid import column_letter
from fieldkit.units.dimensions import BY_NAME, FORCE, STRESS
from fieldkit.units.numbers import normalise_text

IGNORE = "(ignore)"
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*")
LONGEST_HEADER = 120
DATE_PATTERN = re.compile(r"[dmy]+([-/. ])[dm]+\1[dmy]+( hh?:mm(:ss)?)?", re.IGNORECASE)
# Of two columns for one field, the lower rank wins.
CHOSEN, BY_LABEL, BY_SYNONYM = range(3)


class Match(NamedTuple):
    """What a column holds: its field and unit and, if it is repeated, for which end and step."""

    field: Field
    unit: str = ""
    rank: int = CHOSEN
    end: str = ""  # A, B, 1st or 2nd.
    step: str = ""  # The stage, specimen, run or station.
    is_declared: bool = True  # Matched by the field's own label or aliases.
    is_exact: bool = False  # Such as "Test date", which wins over a vague header.
    is_vague: bool = False

    @property
    def is_repeated(self) -> bool:
        return bool(self.end or self.step)

    @property
    def key(self) -> str:
        """The name of its cell in a row that is not yet unfolded."""
        name = self.field.name
        return f"{name}|{self.end}|{self.step}" if self.end or self.step else name


def header_key(text: str) -> str:
    """Return a header without case, spaces or punctuation, for looking it up."""
    return re.sub(r"[\W_]+", "", normalise_text(text).casefold().replace("#", "no"))


def position_key(at: int) -> str:
    """Return the key by which the user names a column by its letter, as in "column F"."""
    return header_key(f"column {column_letter(at)}")


def column_option(at: int, field: str = "") -> str:
    """Return the option that matches a column to a field, or with none, ignores it."""
    return f'--column "column {column_letter(at)}={field}"'


@cache_per_class
def importable_fields(cls: type[Fields]) -> dict[str, Field]:
    """Return every field that a file may have a column for, with those of parts and shorthand."""
    specs: dict[str, Field] = {}
    for name, spec in cls.fields.items():
        if not spec.hidden:
            specs[name] = spec
            for own in spec.part.fields.values() if spec.part else ():
                specs.setdefault(own.name, own)
    return specs | dict(cls.shorthand)


@cache_per_class
def _spellings(cls: type[Fields]) -> dict[str, Match]:
    specs = importable_fields(cls).values()
    spelt = [(alias, spec, BY_SYNONYM) for spec in specs for alias in spec.aliases.split(",")]
    spelt += [(name, spec, BY_LABEL) for spec in specs for name in (spec.name, spec.label)]
    known = {header_key(text): Match(spec, rank=rank) for text, spec, rank in spelt}
    known.pop("", None)
    return known


def takes_unit(spec: Field, unit: str, cls: type[Fields]) -> bool:
    """Return whether a field's values can be in this unit."""
    sibling = cls.fields[spec.sibling].dimension if spec.sibling else None
    if spec.find_field:
        return is_unit(unit)
    dimensions = (STRESS, FORCE) if spec.find_dimension else (spec.dimension, sibling)
    return any(dimension and dimension.find(unit) for dimension in dimensions)


def has_unit(spec: Field) -> bool:
    """Return whether a field is a number that is measured in some unit."""
    return bool(spec.find_dimension or (spec.dimension and spec.dimension.base))


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Return whether `text` spells a unit of any quantity."""
    return bool(text) and any(one.find(text) for one in BY_NAME.values() if one.base)


def match_header(cls: type[Fields], header: str) -> Match | None:
    """Return the field that a header names by its label or an alias, with any unit."""
    header = normalise_text(header[:LONGEST_HEADER])
    known = _spellings(cls)
    label, unit = split_label_and_unit(header)
    if found := known.get(header_key(label)):
        return found._replace(unit=unit)
    for label, unit in possible_splits(header):
        if (found := known.get(header_key(label))) and takes_unit(found.field, unit, cls):
            return found._replace(unit=unit)
    return None


def split_label_and_unit(header: str) -> tuple[str, str]:
    """Return a header's label, and the unit in brackets after it."""
    if bracketed := _BRACKETED.fullmatch(header):
        return bracketed[1], bracketed[2].strip()
    return (header[:-1], "%") if header.endswith("%") else (header, "")


def possible_splits(header: str) -> Iterator[tuple[str, str]]:
    """Yield each way to read a header as a label and a unit: `length in m`, `wobble_per_m`."""
    for gap in re.finditer(r",? in |[ _,/]+", header):
        unit = re.sub("_?per_|_", "/", header[gap.end() :])
        yield header[: gap.start()], unit
