"""Finds the unit of a reading whose own header has none, from the rest of the sheet."""

import re
from collections.abc import Iterator

from fieldkit.schema.record import Field, Role
from fieldkit.sheets.grid import column_letter
from fieldkit.sheets.headers import Match, takes_unit
from fieldkit.sheets.layout import Layout
from fieldkit.sheets.vocabulary import vocabulary_of, words_of
from fieldkit.sheets.wording import NotRead, has_unit, interpret_header
from fieldkit.units.dimensions import unit_key

_FOOTER_ROWS = 20
_QUANTITIES = {"temperature", "pressure"}  # A remark on one is about every column of it.
_SENTENCE = re.compile(
    r"\b([a-z]+?)s?(?: (?:readings?|values?|are|is|given|measured|recorded))* in ([^\s,;()]+)",
    re.IGNORECASE,
)


def take_stated_units(layout: Layout) -> None:
    """Give a bare reading the unit that a remark states, or else that of its calculated value."""
    measures, is_evidence = (
        vocabulary_of(layout.cls).measures,
        layout.cls.kind.role is Role.EVIDENCE,
    )
    for at, match in layout.columns.items():
        spec = match.field
        is_reading = spec.name in measures or (is_evidence and has_unit(spec))
        # A tidy table's bare gauge is in its jack's unit.
        if match.unit or not is_reading or (layout.is_tidy and spec.find_dimension):
            continue
        stated = list(_in_remarks(layout, spec)) or list(_in_other_headers(layout, spec))
        if not stated:
            continue
        unit, source = stated[0]
        if other := next((one for one, _ in stated if _differ(spec, one, unit)), ""):
            cause = (
                f"has no unit, and the sheet speaks of {unit} and {other}. Say which, as with "
                f'--column "column {column_letter(at)}={spec.label} ({unit})"'
            )
            layout.refuse(spec.name, cause, header=layout.headers[at])
        else:
            layout.columns[at] = match._replace(unit=unit)
            layout.notes.append(f'Took {unit}, from {source}, for "{layout.headers[at]}".')


def _differ(spec: Field, one: str, other: str) -> bool:
    if spec.dimension and not spec.find_dimension:
        return spec.dimension.find(one) != spec.dimension.find(other)
    return unit_key(one) != unit_key(other)


def _in_remarks(layout: Layout, spec: Field) -> Iterator[tuple[str, str]]:
    """Yield the unit and place of each remark such as "All elongations are in cm"."""
    rows = layout.grid.rows
    footer = range(max(layout.first_row, len(rows) - _FOOTER_ROWS), len(rows))
    for at in (*range(layout.header_row - 1), *footer):
        cells = [cell for cell in rows[at] if cell != ""]
        is_left_out = at in layout.grid.marks.hidden_rows or at + 1 in layout.options.skip_rows
        if is_left_out or (at in footer and len(cells) > 2):  # A record's remark is its own.
            continue
        for word, ending in _SENTENCE.findall(" ; ".join(map(str, cells))[:1000]):
            about, unit = interpret_header(layout.cls, word), ending.rstrip(".")
            is_about = isinstance(about, Match) and about.field is spec
            is_about |= bool(words_of(word) & words_of(spec.label) & _QUANTITIES)
            if is_about and takes_unit(spec, unit, layout.cls):
                yield unit, f"row {at + 1}"


def _in_other_headers(layout: Layout, spec: Field) -> Iterator[tuple[str, str]]:
    """Yield the unit and header of each calculated value, limit or total of the field."""
    for header in (layout.headers[at] for at in sorted(layout.not_read)):
        said = interpret_header(layout.cls, header)
        is_about = isinstance(said, NotRead) and said.about is spec
        if is_about and said and said.unit and takes_unit(spec, said.unit, layout.cls):
            yield said.unit, f'"{header}"'
