"""Chooses which tabs of a workbook to read."""

from dataclasses import replace

from fieldkit.errors import FileError
from fieldkit.schema.names import join_names, name_key
from fieldkit.schema.record import Record, Role
from fieldkit.sheets.columns.finder import find_layout
from fieldkit.sheets.files.grid import HEADER_WITHIN, HELP_SHEET, Grid, OversizeSheet
from fieldkit.sheets.files.spreadsheet import Spreadsheet
from fieldkit.sheets.layout import ImportOptions, SheetLayout
from fieldkit.sheets.rows.reading import data_rows

TOP_ROWS = HEADER_WITHIN + 5  # Enough for a header of several rows, and its units.


def read_tabs(cls: type[Record], book: Spreadsheet, options: ImportOptions) -> list[Grid]:
    """Return the tab that is asked for, else the one named for the kind, else the best ones."""
    if options.sheet:
        named = [one for one in book.titles if one.casefold() == options.sheet.casefold()]
        if not named:
            listed = ", ".join(book.titles)
            raise FileError(f'{book.name} has no sheet "{options.sheet}". It has: {listed}.')
        return [book.read_tab(named[0])]
    visible = [title for title in book.titles if title not in book.hidden]
    if not visible:
        raise FileError(f"{book.name} has no sheet that is not hidden. Name one with --sheet.")
    titles = [title for title in visible if title.casefold() == cls.kind.name][:1] or visible
    chosen = titles if len(titles) == 1 else _choose_titles(cls, book, titles, options)
    if len(chosen) > 1 and (options.skip_rows or options.keep_rows):
        raise FileError(f"{book.name} has several sheets to read. Say whose rows with --sheet.")
    grids = [book.read_tab(title) for title in chosen]
    others = [
        f"{title} (hidden)" if title in book.hidden else title
        for title in book.titles
        if title not in (*chosen, HELP_SHEET)
    ]
    if others or len(chosen) > 1:
        read = (
            f'the sheet "{chosen[0]}"'
            if len(chosen) == 1
            else f"the sheets {join_names(chosen, 8)}"
        )
        note = f"Read {read}, and not: {', '.join(others)}." if others else f"Read {read}."
        grids[0] = replace(grids[0], notes=[note])
    return grids


def _choose_titles(
    cls: type[Record], book: Spreadsheet, titles: list[str], options: ImportOptions
) -> list[str]:
    """Return the tab whose header fits best, or all that name a subject of their own."""
    layouts: dict[str, SheetLayout] = {}
    oversize = None
    for title in titles:
        try:
            layouts[title] = find_layout(cls, book.read_tab(title, TOP_ROWS), options)
        except OversizeSheet as error:
            oversize = OversizeSheet(f'The sheet "{title}" of {error}')
    if oversize and all(_count_missing(layout) for layout in layouts.values()):
        raise oversize
    best = max(layouts, key=lambda title: (layouts[title].is_tidy, layouts[title].score))
    if layouts[best].is_tidy:
        return [best]
    fewest = min(map(_count_missing, layouts.values()))
    fields = {match.field for match in layouts[best].columns.values()}
    subjects: dict[object, str] = {}
    unnamed = []
    for title, layout in layouts.items():
        own, subject = {match.field for match in layout.columns.values()}, _subject_of(layout)
        is_alike = len(own & fields) > len(fields) / 2
        if len(layout.grid.rows) < TOP_ROWS and not (any(data_rows(layout)) or layout.faults):
            continue  # A blank form.
        if subject and (is_alike or _count_missing(layout) == fewest):
            if (twin := subjects.setdefault(subject, title)) != title:
                cause = f'The sheets "{twin}" and "{title}" of {book.name} name the same subject'
                raise FileError(f"{cause}. Choose one with --sheet.")
        elif own == fields:
            unnamed.append(title)
    if subjects and unnamed:
        cause = f'The sheet "{unnamed[0]}" of {book.name} does not name its subject, as others do'
        raise FileError(f"{cause}. Name it above the header, or read one at a time with --sheet.")
    return list(subjects.values()) or [best]


def _count_missing(layout: SheetLayout) -> int:
    return len(layout.missing) if layout.columns else len(layout.cls.fields)


def _subject_of(layout: SheetLayout) -> frozenset[tuple[str, str]]:
    """Return the facts that tell a tab from its fellows, or nothing if it names no subject."""
    kind = layout.cls.kind
    names = {kind.scope, "tendon", "series", *kind.key}
    telling = names | ({"end", "date", "stage"} if kind.role is Role.EVIDENCE else set())
    said = {f.match.key: name_key(str(f.value)) for f in layout.facts if f.match.key in telling}
    return frozenset(() if names.isdisjoint(said) else said.items())
