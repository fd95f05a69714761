"""Rows as the values of records. Numbered rows, such as a tendon's segments, make one record."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fieldkit.errors import Fault
from fieldkit.schema.fields import Field
from fieldkit.schema.names import name_key
from fieldkit.sheets.layout import Layout
from fieldkit.sheets.rows import Row
from fieldkit.units.numbers import plain_text


class Entry(NamedTuple):
    """One record's values, and the rows that it came from: one for each of its parts."""

    rows: list[int]
    typed: dict[str, Any]


def entries_of(layout: Layout, rows: Iterable[Row], fixed: Mapping[str, str]) -> Iterator[Entry]:
    """`fixed` has the text of any field that a record leaves blank."""
    parts = next((spec for spec in layout.cls.fields.values() if spec.part), None)
    if parts is None:
        yield from (
            Entry([number], {**fixed, **cells} if fixed else cells) for number, cells in rows
        )
        return
    for group in _grouped(layout, parts, rows, fixed):
        group.sort(key=lambda row: _part_number(row, parts) or 0)
        faults = _misnumbered(layout, parts, group) or list(_disagreements(layout, parts, group))
        layout.faults += faults
        if not faults:
            yield _joined(parts, group, fixed)


def _grouped(
    layout: Layout, parts: Field, rows: Iterable[Row], fixed: Mapping[str, str]
) -> Iterable[list[Row]]:
    names = layout.cls.kind.key
    required = [at for at, name in enumerate(names) if layout.cls.fields[name].required]
    groups: dict[object, list[Row]] = {}
    key: tuple[str, ...] = ()
    for row in rows:
        given = tuple(name_key(str(row[1].get(name, ""))) for name in names)
        continues = key and (_part_number(row, parts) or 0) > 1
        if not (continues and all(mine in ("", its) for mine, its in zip(given, key, strict=True))):
            key = tuple(
                mine or name_key(fixed.get(name, ""))
                for mine, name in zip(given, names, strict=True)
            )
        groups.setdefault(key if all(key[at] for at in required) else row[0], []).append(row)
    return groups.values()


def _part_number(row: Row, parts: Field) -> int | None:
    return _whole_number(str(row[1].get(parts.name, "")))


@lru_cache(maxsize=512)
def _whole_number(text: str) -> int | None:
    whole = re.fullmatch(r"(\d{1,9})(?:[.,]0*)?", plain_text(text))
    return int(whole[1]) if whole else None


def _misnumbered(layout: Layout, parts: Field, group: list[Row]) -> list[Fault]:
    """The first row may leave its number out."""
    start = 0 if _part_number(group[0], parts) == 0 else 1
    for wanted, row in enumerate(group, start):
        number, is_numbered = _part_number(row, parts), parts.name in row[1]
        if number == wanted or (wanted == start and not is_numbered):
            continue
        if is_numbered and number != wanted - 1:
            cause = f"should be {wanted}: number the {parts.label}s 1, 2, 3"
        else:
            cause = (
                f"repeats the {layout.cls.kind.singular} of row {group[wanted - start - 1][0]}. "
                f"To continue it, number its rows 1, 2, 3 in a {parts.label} column"
            )
        return [Fault(parts.name, cause, row[0], layout.header_of(parts.name) or parts.label)]
    return []


def _disagreements(layout: Layout, parts: Field, group: list[Row]) -> Iterator[Fault]:
    assert parts.part
    first: dict[str, tuple[int, str]] = {}
    for number, cells in group if len(group) > 1 else ():
        if cells.keys().isdisjoint(parts.part.fields):
            yield Fault(parts.name, "has no values", number, layout.header_of(parts.name))
        for name, cell in cells.items():
            if name != parts.name and name not in parts.part.fields:
                said_in, said = first.setdefault(name, (number, name_key(str(cell))))
                if said != name_key(str(cell)) and name != "notes":
                    cause = f"differs from row {said_in} of the same {layout.cls.kind.singular}"
                    yield Fault(name, cause, number, layout.header_of(name))


def _joined(parts: Field, group: list[Row], fixed: Mapping[str, str]) -> Entry:
    assert parts.part
    typed: dict[str, Any] = dict(fixed)
    for _, cells in reversed(group):
        typed |= cells
    if "notes" in typed:
        remarks = dict.fromkeys(str(cells["notes"]) for _, cells in group if "notes" in cells)
        typed["notes"] = "; ".join(remarks) or typed["notes"]
    filled = ({**fixed, **cells} if fixed else cells for _, cells in group)
    typed[parts.name] = [{n: cells[n] for n in parts.part.fields if n in cells} for cells in filled]
    return Entry([number for number, _ in group], typed)
