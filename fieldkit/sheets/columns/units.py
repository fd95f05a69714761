"""Finds the unit or origin of a figure whose own header has none, from the rest of the sheet."""

import re
from collections.abc import Iterator

from fieldkit.schema.record import Field, Role
from fieldkit.sheets.columns.headers import Match, takes_unit
from fieldkit.sheets.columns.vocabulary import WORDS, vocabulary_of, words_of
from fieldkit.sheets.columns.wording import NotRead, has_unit, interpret_header
from fieldkit.sheets.files.grid import column_letter
from fieldkit.sheets.layout import SheetLayout
from fieldkit.units.dimensions import unit_key

_FOOTER_ROWS = 20
_QUANTITIES = {"temperature", "pressure"}  # A remark on one is about every column of it.
_FROM_MIDDLE = re.compile(WORDS["from_middle"], re.IGNORECASE)
_SENTENCE = re.compile(
    r"\b([a-z]+?)s?(?: (?:readings?|values?|are|is|given|measured|recorded))* in ([^\s,;()]+)",
    re.IGNORECASE,
)


def take_stated_units(layout: SheetLayout) -> None:
    """Give a bare reading the unit that a remark states, or else that of its calculated value."""
    vocabulary, is_evidence = vocabulary_of(layout.cls), layout.cls.kind.role is Role.EVIDENCE
    named = (*vocabulary.measures, *vocabulary.title_words)
    for at, match in list(layout.columns.items()):
        spec = match.field
        if match.unit or not (spec.name in named or (is_evidence and has_unit(spec))):
            continue
        stated = list(units_in_remarks(layout, spec))
        # Scripts rely on a tidy table's bare figures being in the project's or the jack's unit.
        is_weak = bool(stated) and spec.name in vocabulary.title_words and not _is_ordinate(spec)
        if not (stated or (layout.is_tidy and spec.find_dimension)):
            stated = list(_in_other_headers(layout, spec))
        if not stated:
            stated, is_weak = list(_in_like_columns(layout, spec)), True
        if not stated:
            continue
        unit, source = stated[0]
        option = f'--column "column {column_letter(at)}={spec.label} ({unit})"'
        if is_weak and layout.is_tidy:
            layout.warn(
                f'"{layout.headers[at]}" was read in the project\'s unit. If it is in {unit}, as '
                f"{source} suggests, give {option}."
            )
        elif other := next((one for one, _ in stated if _differ(spec, one, unit)), ""):
            cause = f"has no unit, and the sheet speaks of {unit} and {other}. Say which: {option}"
            layout.refuse(spec.name, cause, header=layout.headers[at])
        else:
            layout.columns[at] = match._replace(unit=unit)
            layout.notes.append(f'Took {unit}, from {source}, for "{layout.headers[at]}".')


def _differ(spec: Field, one: str, other: str) -> bool:
    if spec.dimension and not spec.find_dimension:
        return spec.dimension.find(one) != spec.dimension.find(other)
    return unit_key(one) != unit_key(other)


def _is_ordinate(spec: Field) -> bool:
    return spec.name in ("x", "height", "offset")


def _read_remarks(layout: SheetLayout) -> Iterator[tuple[int, str]]:
    """Yield the number and text of each row above the header, and of each remark at the foot."""
    rows = layout.grid.rows
    footer = range(max(layout.first_row, len(rows) - _FOOTER_ROWS), len(rows))
    for at in (*range(layout.header_row - 1), *footer):
        cells = [cell for cell in rows[at] if cell != ""]
        is_left_out = at in layout.grid.marks.hidden_rows or at + 1 in layout.options.skip_rows
        if not (is_left_out or (at in footer and len(cells) > 2)):  # A record's remark is its own.
            yield at + 1, " ; ".join(map(str, cells))[:1000]


def units_in_remarks(layout: SheetLayout, spec: Field) -> Iterator[tuple[str, str]]:
    """Yield the unit and place of each remark such as "All elongations are in cm"."""
    own_words = vocabulary_of(layout.cls).title_words.get(spec.name, "").split()
    for number, text in _read_remarks(layout):
        for word, ending in _SENTENCE.findall(text):
            about, unit = interpret_header(layout.cls, word), ending.rstrip(".")
            is_about = isinstance(about, Match) and about.field is spec
            is_about |= bool(words_of(word) & words_of(spec.label) & _QUANTITIES)
            is_about |= word.lower() in own_words or f"{word.lower()}s" in own_words
            if is_about and takes_unit(spec, unit, layout.cls):
                yield unit, f"row {number}"


def refuse_stations_from_middle(layout: SheetLayout) -> None:
    """Refuse ordinates whose title measures them from mid span, since x runs from end A."""
    if vocabulary_of(layout.cls).across == "station" and layout.gives("height"):
        for number, text in _read_remarks(layout):
            if found := _FROM_MIDDLE.search(text):
                cause = (
                    f'"{found[0]}…" does not start at end A, as x must. Measure the stations from '
                    f"end A, or give --skip-rows {number} if they are"
                )
                layout.refuse("", cause, number, "x")


def _in_like_columns(layout: SheetLayout, spec: Field) -> Iterator[tuple[str, str]]:
    """Yield the unit and header of each other temperature, since a sheet uses one scale."""
    for match, header in layout.sources() if "temperature" in spec.label else ():
        if match.unit and match.field.dimension is spec.dimension:
            yield match.unit, f'"{header}"'


def _in_other_headers(layout: SheetLayout, spec: Field) -> Iterator[tuple[str, str]]:
    """Yield the unit and header of each calculated value, limit or total of the field."""
    for header in (layout.headers[at] for at in sorted(layout.not_read)):
        said = interpret_header(layout.cls, header)
        is_about = isinstance(said, NotRead) and said.about is spec
        if is_about and said and said.unit and takes_unit(spec, said.unit, layout.cls):
            yield said.unit, f'"{header}"'
