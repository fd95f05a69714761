"""Rejoins what a workbook of ours keeps on two tabs, such as jacks and their tables' points."""

from dataclasses import replace

from fieldkit.schema.record import Record
from fieldkit.sheets.files.grid import Grid, RawCell, cell_at
from fieldkit.sheets.files.spreadsheet import Spreadsheet


def part_tab_titles(cls: type[Record], book: Spreadsheet) -> list[str]:
    """Return the tabs that hold this kind's parts, by the names that an export gives them."""
    names = {f"{cls.kind.singular} {spec.label}s" for spec in cls.fields.values() if spec.part}
    return [title for title in book.titles if title.casefold() in names]


def join_parts(records: Grid, parts: Grid, key_count: int) -> Grid:
    """Return the records with a row for each part. The first `key_count` columns name a part's.

    A record keeps its row number, and its later parts go to the foot.
    """
    if not (records.rows and parts.rows):
        return records
    header = list(records.rows[0])
    shared = {at: header.index(text) for at, text in enumerate(parts.rows[0]) if text in header}
    keys = {at: place for at, place in shared.items() if at < key_count}
    own = [at for at in range(len(parts.rows[0])) if at not in shared]
    by_key: dict[tuple[RawCell, ...], list[list[RawCell]]] = {}
    for row in parts.rows[1:]:
        key = tuple(cell_at(row, at) for at in keys)
        by_key.setdefault(key, []).append([cell_at(row, at) for at in own])
    rows = [header + [parts.rows[0][at] for at in own]]
    later_rows: list[list[RawCell]] = []
    for row in records.rows[1:]:
        cells = [cell_at(row, at) for at in range(len(header))]
        first, *later = by_key.get(tuple(cells[at] for at in keys.values()), [[]])
        rows.append(cells + first)
        later_rows += (cells + part for part in later)
    return replace(records, rows=rows + later_rows)
