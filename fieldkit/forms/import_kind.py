"""Proposes the kind of record that a file holds, from its headers."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fieldkit.files import read_bytes
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.finder import find_layout
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.columns.wording import NotRead, interpret_header
from fieldkit.sheets.files.delimited import read_delimited
from fieldkit.sheets.files.grid import LARGEST_FILE, Grid, OversizeSheet
from fieldkit.sheets.files.spreadsheet import Spreadsheet, is_spreadsheet
from fieldkit.sheets.layout import ImportOptions
from fieldkit.sheets.register import is_detail
from fieldkit.sheets.tabs import TOP_ROWS

_MOST_TABS = 5


def propose_kind(kinds: Iterable[type[Record]], path: Path, options: ImportOptions) -> type[Record]:
    """Return the kind whose fields the file's headers and facts name best."""
    content = read_bytes(path, LARGEST_FILE)
    grids = []
    if is_spreadsheet(content):
        book = Spreadsheet(content, path.name)
        titles = [one for one in book.titles if one.casefold() == options.sheet.casefold()]
        for title in titles or [one for one in book.titles if one not in book.hidden][:_MOST_TABS]:
            with suppress(OversizeSheet):
                grids.append(book.read_tab(title, TOP_ROWS))
    else:
        whole = read_delimited(content, path.name, lambda row: 0, options.encoding)
        grids.append(Grid(whole.rows[:TOP_ROWS], whole.delimiter))
    return max(kinds, key=lambda cls: max((_score_fit(cls, grid) for grid in grids), default=0))


def _score_fit(cls: type[Record], grid: Grid) -> float:
    """Count the columns and facts that a kind reads, less some for each that it needs and lacks."""
    layout = find_layout(cls, grid, ImportOptions())
    unmet = sum(not any(map(layout.gives, group)) for group in vocabulary_of(cls).needs)
    measured = sum(map(layout.gives, vocabulary_of(cls).measures))
    meanings = (interpret_header(cls, layout.headers[at]) for at in layout.not_read)
    planned = any(isinstance(one, NotRead) and one.about for one in meanings)
    is_named = grid.sheet.casefold() == cls.kind.name
    columns = sum(not is_detail(match) for match in layout.columns.values())
    found = columns + (len(layout.facts) + measured) / 2 + 1.5 * planned + 100 * is_named
    return found - 0.6 * (len(layout.missing) + unmet) - len(cls.fields) / 1000
