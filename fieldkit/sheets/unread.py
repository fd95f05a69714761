"""Lists what a sheet says and no record holds: spare columns, and values round the table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fieldkit.sheets.facts import labelled_values
from fieldkit.sheets.grid import RawCell, cell_at, column_letter
from fieldkit.sheets.headers import LONGEST_HEADER, header_key, is_unit, split_label_and_unit
from fieldkit.sheets.layout import AS_CHOSEN, Layout
from fieldkit.sheets.vocabulary import WORDS, split_phrases, vocabulary_of, words_of

_MEASURED, _NOT_OBSERVED = (frozenset(WORDS[key].split()) for key in ("measured", "not_observed"))


class Unread(NamedTuple):
    """A column that is not read, or one labelled value above or below the records."""

    label: str
    row: int  # For a column, the header's.
    column: int | None = None
    value: RawCell = ""

    def cell_for(self, layout: Layout, number: int) -> RawCell:
        """Return what this says of the record in a row."""
        is_column = self.column is not None
        return cell_at(layout.grid.rows[number - 1], self.column or 0) if is_column else self.value

    def has_phrase(self, listed: str) -> bool:
        """Say whether the label has every word of one of these phrases."""
        words = words_of(self.label.lower().replace("re-", "re"))
        return any(phrase <= words for phrase in split_phrases(listed))

    def find_key(self, phrases: Mapping[str, str]) -> str:
        """Return the first key that lists a phrase of the label, or ""."""
        return next((key for key, listed in phrases.items() if self.has_phrase(listed)), "")

    @property
    def unit(self) -> str:
        """The unit that the label ends in, with or without brackets."""
        unit = split_label_and_unit(self.label)[1] or self.label.rpartition(" ")[2]
        return unit if is_unit(unit) else ""

    @property
    def how_to_ignore(self) -> str:
        """The option with which the user says that this does not matter."""
        if self.column is None:
            return f'--column "{self.label}=" or --skip-rows {self.row}'
        return f'--column "column {column_letter(self.column)}="'


def find_unread(layout: Layout) -> list[Unread]:
    """Return what is not read, except plans, limits and what the user chose to ignore."""
    found = [
        Unread(header[:LONGEST_HEADER], layout.header_row, at)
        for at, header in enumerate(layout.headers)
        if header and at not in layout.columns and layout.not_read.get(at) != AS_CHOSEN
    ]
    for number, row in rows_outside_records(layout):
        values = labelled_values(layout.cls, [_with_colon(layout, cell) for cell in row])
        found += [
            Unread(label, number, None, value)
            for label, value in values
            if header_key(label) not in layout.options.columns
        ]
    minima = {words - {"min"} for one in found if "min" in (words := words_of(one.label))}
    return [one for one in found if not _is_limit(layout, one, minima)]


def _is_limit(layout: Layout, one: Unread, minima: set[frozenset[str]]) -> bool:
    """Say whether a label is a plan or a limit, as a maximum is on top or beside its minimum."""
    words = words_of(one.label)
    if not words.isdisjoint(_MEASURED):
        return False
    is_set_maximum = "max" in words and (one.row < layout.header_row or words - {"max"} in minima)
    return is_set_maximum or not words.isdisjoint(_NOT_OBSERVED)


def rows_outside_records(layout: Layout) -> Iterator[tuple[int, Sequence[RawCell]]]:
    """Yield the rows above the header and those that were passed over, as they are seen."""
    marks = layout.grid.marks
    for number in (*range(1, layout.header_row), *layout.passed_over):
        if number - 1 not in marks.hidden_rows and number not in layout.options.skip_rows:
            cells = enumerate(layout.grid.rows[number - 1])
            yield number, ["-" if (number - 1, at) in marks.struck else cell for at, cell in cells]


def _with_colon(layout: Layout, cell: RawCell) -> RawCell:
    """Return a cell such as `Slip` as a label, so that the cell after it is its value."""
    vocabulary = vocabulary_of(layout.cls)
    listed = ",".join((*vocabulary.never_ignored.values(), *vocabulary.checked.values()))
    is_short_text = isinstance(cell, str) and 0 < len(cell) < 40 and not {":", "="} & set(cell)
    return f"{cell}:" if is_short_text and Unread(str(cell), 0).has_phrase(listed) else cell
