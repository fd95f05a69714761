"""Which field each column holds, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fieldkit.schema.record import Field, Fields, cache_per_class
from fieldkit.sheets.grid import RawCell
from fieldkit.units.dimensions import BY_NAME, FORCE, STRESS
from fieldkit.units.numbers import normalise_text

IGNORE = "(ignore)"
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*")
_LONGEST_HEADER = 120


class Match(NamedTuple):
    field: Field
    unit: str = ""
    rank: int = 0  # Where two columns claim a field, the lower wins.


def header_key(text: str) -> str:
    return re.sub(r"[\W_]+", "", normalise_text(text).casefold().replace("#", "no"))


@cache_per_class
def importable_fields(cls: type[Fields]) -> dict[str, Field]:
    """A record's own fields, each list of parts with the part's fields, and its shorthand."""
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
    known = {
        header_key(alias): Match(spec, rank=2)
        for spec in specs
        for alias in spec.aliases.split(",")
    }
    known |= {
        header_key(name): Match(spec, rank=1) for spec in specs for name in (spec.name, spec.label)
    }
    known.pop("", None)
    return known


def takes_unit(spec: Field, unit: str, cls: type[Fields]) -> bool:
    sibling = cls.fields[spec.sibling].dimension if spec.sibling else None
    if spec.find_field:
        return any(dimension.find(unit) for dimension in BY_NAME.values() if dimension.base)
    dimensions = (STRESS, FORCE) if spec.find_dimension else (spec.dimension, sibling)
    return any(dimension and dimension.find(unit) for dimension in dimensions)


def match_header(
    cls: type[Fields], header: str, chosen: Mapping[str, str] | None = None
) -> Match | None:
    """`chosen` holds the user's own matches, from a header's key to a field's name."""
    header, known = normalise_text(header[:_LONGEST_HEADER]), _spellings(cls)
    label, unit = _label_and_unit(header)
    if header and (pick := (chosen or {}).get(header_key(header))):
        name, picked_unit = _label_and_unit(pick)
        if not (spec := importable_fields(cls).get(name)):
            return None
        endings = (end for _, end in _splits(header) if takes_unit(spec, end, cls))
        return Match(spec, picked_unit or unit or next(endings, ""))
    if found := known.get(header_key(label)):
        return found._replace(unit=unit)
    for label, unit in _splits(header):
        if (found := known.get(header_key(label))) and takes_unit(found.field, unit, cls):
            return found._replace(unit=unit)
    return None


def _label_and_unit(header: str) -> tuple[str, str]:
    if bracketed := _BRACKETED.fullmatch(header):
        return bracketed[1], bracketed[2].strip()
    return (header[:-1], "%") if header.endswith("%") else (header, "")


def _splits(header: str) -> Iterator[tuple[str, str]]:
    """Each way that it could be a label and then a unit: `length in m`, `wobble_per_m`."""
    for gap in re.finditer(r",? in |[ _,/]+", header):
        unit = re.sub("_?per_|_", "/", header[gap.end() :])
        yield header[: gap.start()], unit


def header_score(
    cls: type[Fields], row: Sequence[RawCell], chosen: Mapping[str, str] | None = None
) -> int:
    matches = (match_header(cls, cell, chosen) for cell in row if isinstance(cell, str) and cell)
    return len({match.field.name for match in matches if match})
