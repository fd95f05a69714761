"""Groups rows into the values of records. A tendon's segments, for one, make a single record."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fieldkit.errors import Fault
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Field
from fieldkit.sheets.layout import Cells, Row, SheetLayout
from fieldkit.sheets.rows.reading import date_text


class TypedRecord(NamedTuple):
    """One record's values, and the rows that it came from: one for each of its parts."""

    rows: tuple[int, ...]
    typed: dict[str, Any]

    def row_of_part(self, index: int) -> int:
        return self.rows[min(index, len(self.rows) - 1)]


def group_into_records(layout: SheetLayout, rows: list[Row]) -> Iterator[TypedRecord]:
    """Yield each record's values. Several rows make one if each is a part, such as a segment."""
    fixed: Cells = dict(layout.options.fixed)
    if not layout.grid.delimiter:
        rows = [(n, {name: date_text(cell) for name, cell in cells.items()}) for n, cells in rows]
    lists = [spec for spec in layout.cls.fields.values() if spec.part]
    if not lists:
        yield from (TypedRecord((n,), {**fixed, **cells} if fixed else cells) for n, cells in rows)
        return
    of_parts = {name for spec in lists for name in (spec.name, *_part_fields(spec))}
    unused_beside = {parts: sorted(_names_unused(layout, parts, lists)) for parts in lists}
    unused: dict[str, list[int]] = {}
    for group in _group_rows(layout, lists, rows):
        parts = _list_given(lists, group)
        is_numbered = not parts.marker or any(parts.name in cells for _, cells in group)
        if is_numbered:
            group.sort(key=lambda row: _part_number(row[1], parts) or 0)
        for name in unused_beside[parts]:
            if [cells.pop(name) for _, cells in group if name in cells]:
                unused.setdefault(name, []).append(group[0][0])
        faults = _numbering_faults(layout, parts, group) if is_numbered else []
        faults = faults or list(_find_disagreements(layout, parts, of_parts, group))
        layout.faults += faults
        if not faults:
            yield _join_rows(parts, lists, group, fixed)
    for name, numbers in unused.items():
        why = "which belongs to ordinates: two or more rows with x, and no segments"
        layout.note_rows(f'Ignored "{layout.header_of(name)}", {why}', numbers)


def _part_fields(parts: Field) -> Mapping[str, Field]:
    assert parts.part
    return parts.part.fields


def _list_given(lists: Sequence[Field], group: list[Row]) -> Field:
    """Return the list of parts that the rows fill. Whole, numbered rows of the first one win."""
    usual = lists[0]
    required = {usual.name, *(name for name, spec in _part_fields(usual).items() if spec.required)}
    if len(group) < 2 or required <= group[-1][1].keys():
        return usual
    marked = (one for one in lists[1:] if sum(one.marker in cells for _, cells in group) > 1)
    return next(marked, usual)


def _names_unused(layout: SheetLayout, parts: Field, lists: Sequence[Field]) -> set[str]:
    """Return the columns that mean nothing beside `parts`, since they belong to a marked list."""
    names = set()
    for other in lists:
        if other.marker and other is not parts:
            about = (one.name for one in layout.cls.fields.values() if one.describes == other.name)
            names |= {other.name, *about, *_part_fields(other)}
    return {name for name in names - _part_fields(parts).keys() if layout.header_of(name)}


def _group_rows(layout: SheetLayout, lists: Sequence[Field], rows: list[Row]) -> list[list[Row]]:
    """Return the rows of each record, which share its names or continue the row above."""
    names = layout.cls.kind.key
    required = [name for name in names if layout.cls.fields[name].required]
    fixed = {name: name_key(layout.options.fixed.get(name, "")) for name in names}
    groups: dict[object, list[Row]] = {}
    current: dict[str, str] = {}  # The names of the record above.
    for number, cells in rows:
        given = {name: key for name in names if (key := name_key(str(cells.get(name, ""))))}
        if not (current and given.items() <= current.items() and _is_later_part(cells, lists)):
            current = fixed | given
        identity = tuple(current.values()) if all(map(current.get, required)) else number
        groups.setdefault(identity, []).append((number, cells))
    return list(groups.values())


def _is_later_part(cells: Cells, lists: Sequence[Field]) -> bool:
    """Return whether a row may leave out its record's names, since it continues the row above."""
    is_numbered = any((_part_number(cells, one) or 0) > 1 for one in lists)
    return is_numbered or any(one.marker in cells and one.name not in cells for one in lists)


def _part_number(cells: Cells, parts: Field) -> int | None:
    whole = re.fullmatch(r"(\d{1,9})(?:[.,]0*)?", name_key(str(cells.get(parts.name))))
    return int(whole[1]) if whole else None


def _numbering_faults(layout: SheetLayout, parts: Field, group: list[Row]) -> list[Fault]:
    """Return a fault if the rows are not numbered 1, 2, 3. The first may have no number."""
    start = 0 if _part_number(group[0][1], parts) == 0 else 1
    for wanted, row in enumerate(group, start):
        number = _part_number(row[1], parts)
        is_numbered = parts.name in row[1]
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


def _find_disagreements(
    layout: SheetLayout, parts: Field, of_parts: set[str], group: list[Row]
) -> Iterator[Fault]:
    """Yield a fault for each row that contradicts an earlier row of the same record."""
    first: Cells = {}
    for number, cells in group if len(group) > 1 else ():
        if not parts.marker and cells.keys().isdisjoint(_part_fields(parts)):
            yield Fault(parts.name, "has no values", number, layout.header_of(parts.name))
        for name, cell in cells.items():
            if name in of_parts or first.setdefault(name, cell) == cell or name == "notes":
                continue
            if name_key(str(first[name])) != name_key(str(cell)):
                said_in = next(row for row, own in group if name in own)
                cause = f"differs from row {said_in} of the same {layout.cls.kind.singular}"
                yield Fault(name, cause, number, layout.header_of(name))


def _join_rows(parts: Field, lists: list[Field], group: list[Row], fixed: Cells) -> TypedRecord:
    """Return one record's values, with a part for each of its rows."""
    typed: dict[str, Any] = dict(fixed)
    for _, cells in reversed(group):
        typed |= cells
    if "notes" in typed:
        remarks = dict.fromkeys(str(cells["notes"]) for _, cells in group if "notes" in cells)
        typed["notes"] = "; ".join(remarks) or typed["notes"]
    filled = [{**fixed, **cells} if fixed else cells for _, cells in group]
    typed[parts.name] = [] if typed.keys().isdisjoint(_part_fields(parts)) else filled
    for rival in (one for one in lists if one is not parts):
        # It keeps its own cells, so that giving both is refused and not passed over.
        names = (typed.keys() & _part_fields(rival)) - _part_fields(parts).keys()
        rows = filled if names and parts.marker else ()
        typed[rival.name] = [{name: row[name] for name in names if name in row} for row in rows]
    return TypedRecord(tuple([number for number, _ in group]), typed)
