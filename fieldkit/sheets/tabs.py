"""Chooses which tabs of a workbook to read."""

from fieldkit.errors import FileError
from fieldkit.schema.names import join_names, name_key
from fieldkit.schema.record import Field, Record, Role
from fieldkit.sheets.columns.finder import find_layout
from fieldkit.sheets.files.grid import HEADER_WITHIN, HELP_SHEET, Grid, OversizeSheet
from fieldkit.sheets.files.spreadsheet import Spreadsheet
from fieldkit.sheets.layout import ImportOptions, SheetLayout
from fieldkit.sheets.part_tabs import join_parts, part_tab_titles
from fieldkit.sheets.rows.reading import read_rows

TOP_ROWS = HEADER_WITHIN + 5  # Enough for a header of several rows, and its units.


def read_tabs(cls: type[Record], book: Spreadsheet, options: ImportOptions) -> list[Grid]:
    """Return the tab that is asked for, else the one named for the kind, else the best ones."""
    if options.sheet:
        named = [one for one in book.titles if one.casefold() == options.sheet.casefold()]
        if not named:
            listed = ", ".join(book.titles)
            raise FileError(f'{book.name} has no sheet "{options.sheet}". It has: {listed}.')
        return [_read_with_parts(cls, book, named[0])]
    visible = [title for title in book.titles if title not in book.hidden]
    if not visible:
        raise FileError(f"{book.name} has no sheet that is not hidden. Name one with --sheet.")
    chosen = [title for title in visible if title.casefold() == cls.kind.name][:1] or visible
    layouts = _find_layouts(cls, book, chosen, options) if len(chosen) > 1 else {}
    chosen = _choose_titles(layouts, book.name) if layouts else chosen
    if len(chosen) > 1 and (options.skip_rows or options.keep_rows):
        raise FileError(f"{book.name} has several sheets to read. Say whose rows with --sheet.")
    grids = [_read_with_parts(cls, book, title) for title in chosen]
    joined = _tabs_of_parts(cls, book, chosen[0])
    others = [title for title in book.titles if title not in (*chosen, *joined, HELP_SHEET)]
    for title in others:
        if title in layouts and _fields_of(layouts[title]) == _fields_of(layouts[chosen[0]]):
            grids[0].alike_tabs += [] if _is_blank_form(layouts[title]) else [title]
    read = f'the sheet "{chosen[0]}"' if len(chosen) == 1 else f"the sheets {join_names(chosen, 8)}"
    unread = join_names((f"{one} (hidden)" if one in book.hidden else one for one in others), 12)
    if unread:
        grids[0].notes = [f"Read {read}, and not: {unread}."]
    elif len(chosen) > 1:
        grids[0].notes = [f"Read {read}."]
    return grids


def _tabs_of_parts(cls: type[Record], book: Spreadsheet, title: str) -> list[str]:
    return part_tab_titles(cls, book) if title == cls.kind.title else []


def _read_with_parts(cls: type[Record], book: Spreadsheet, title: str) -> Grid:
    grid = book.read_tab(title)
    for of_parts in _tabs_of_parts(cls, book, title):
        grid = join_parts(grid, book.read_tab(of_parts), len(cls.kind.key))
    return grid


def _find_layouts(
    cls: type[Record], book: Spreadsheet, titles: list[str], options: ImportOptions
) -> dict[str, SheetLayout]:
    """Return the layout of each tab's top. An oversize tab matters only if no other will do."""
    layouts = {}
    oversize = None
    for title in titles:
        try:
            layouts[title] = find_layout(cls, book.read_tab(title, TOP_ROWS), options)
        except OversizeSheet as error:
            oversize = OversizeSheet(f'The sheet "{title}" of {error}')
    if oversize and all(map(_count_missing, layouts.values())):
        raise oversize
    return layouts


def _choose_titles(layouts: dict[str, SheetLayout], file: str) -> list[str]:
    """Return the tab whose header fits best, or all that name a subject of their own."""
    best = max(layouts, key=lambda title: (layouts[title].is_tidy, layouts[title].score))
    if layouts[best].is_tidy:
        return [best]
    fewest = min(map(_count_missing, layouts.values()))
    fields = _fields_of(layouts[best])
    subjects: dict[object, str] = {}
    unnamed = []
    for title, layout in layouts.items():
        if _is_blank_form(layout):
            continue
        is_alike = len(_fields_of(layout) & fields) > len(fields) / 2
        if (subject := _subject_of(layout)) and (is_alike or _count_missing(layout) == fewest):
            if (twin := subjects.setdefault(subject, title)) != title:
                cause = f'The sheets "{twin}" and "{title}" of {file} name the same subject'
                raise FileError(f"{cause}. Choose one with --sheet.")
        elif _fields_of(layout) == fields:
            unnamed.append(title)
    if subjects and unnamed:
        cause = f'The sheet "{unnamed[0]}" of {file} does not name its subject, as others do'
        raise FileError(f"{cause}. Name it above the header, or read one at a time with --sheet.")
    return list(subjects.values()) or [best]


def _fields_of(layout: SheetLayout) -> set[Field]:
    return {match.field for match in layout.columns.values()}


def _is_blank_form(layout: SheetLayout) -> bool:
    return len(layout.grid.rows) < TOP_ROWS and not (any(read_rows(layout)) or layout.faults)


def _count_missing(layout: SheetLayout) -> int:
    return len(layout.missing) if layout.columns else len(layout.cls.fields)


def _subject_of(layout: SheetLayout) -> frozenset[tuple[str, str]]:
    """Return the facts that tell a tab from its fellows, or nothing if it names no subject."""
    kind = layout.cls.kind
    names = {kind.scope, "tendon", "series", *kind.key}
    telling = names | ({"end", "date", "stage"} if kind.role is Role.EVIDENCE else set())
    said = {f.match.key: name_key(str(f.value)) for f in layout.facts if f.match.key in telling}
    return frozenset(() if names.isdisjoint(said) else said.items())
