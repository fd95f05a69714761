"""Which field each column holds, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fieldkit.schema.fields import Field
from fieldkit.schema.record import Record, per_class
from fieldkit.sheets.grid import RawCell
from fieldkit.units.dimensions import FORCE, STRESS
from fieldkit.units.numbers import plain_text

IGNORE = "(ignore)"
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*")
_LONGEST_HEADER = 120


class Match(NamedTuple):
    field: Field
    unit: str = ""
    rank: int = 0  # Where two columns claim a field, the lower wins.


def header_key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold().replace("µ", "μ").replace("#", "no"))


@per_class
def importable(cls: type[Record]) -> dict[str, Field]:
    """A record's own fields, each list of parts followed by the part's fields."""
    specs: dict[str, Field] = {}
    for name, spec in cls.fields.items():
        if not spec.hidden:
            specs |= {name: spec, **(spec.part.fields if spec.part else {})}
    return specs


@per_class
def _spellings(cls: type[Record]) -> dict[str, Match]:
    specs = importable(cls).values()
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


def takes_unit(spec: Field, unit: str, cls: type[Record]) -> bool:
    sibling = cls.fields[spec.sibling].dimension if spec.sibling else None
    dimensions = (STRESS, FORCE) if spec.find_dimension else (spec.dimension, sibling)
    return any(dimension and dimension.find(unit) for dimension in dimensions)


def match_header(
    cls: type[Record], header: str, chosen: Mapping[str, str] | None = None
) -> Match | None:
    """`chosen` holds the user's own matches, from a header's key to a field's name."""
    header, known = plain_text(header[:_LONGEST_HEADER]), _spellings(cls)
    bracketed = _BRACKETED.fullmatch(header)
    label, unit = (bracketed[1], bracketed[2].strip()) if bracketed else (header, "")
    if pick := (chosen or {}).get(header_key(header)):
        spec = importable(cls).get(pick)
        return Match(spec, unit) if spec else None
    if label.endswith("%") and not unit:
        label, unit = label[:-1], "%"
    if found := known.get(header_key(label)):
        return found._replace(unit=unit)
    for gap in re.finditer(r"(?:,? in |[ _,/]+)", header):
        found, unit = known.get(header_key(header[: gap.start()])), header[gap.end() :]
        unit = unit.replace("_per_", "/").replace("per_", "/").replace("_", "/")
        if found and takes_unit(found.field, unit, cls):
            return found._replace(unit=unit)
    return None


def header_score(
    cls: type[Record], row: Sequence[RawCell], chosen: Mapping[str, str] | None = None
) -> int:
    matches = (match_header(cls, cell, chosen) for cell in row if isinstance(cell, str) and cell)
    return len({match.field.name for match in matches if match})
