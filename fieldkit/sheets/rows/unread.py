"""Lists what a sheet says and no record holds: spare columns, and values round the table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fieldkit.sheets.columns.facts import labelled_values
from fieldkit.sheets.columns.headers import (
    LONGEST_HEADER,
    header_key,
    is_unit,
    split_label_and_unit,
)
from fieldkit.sheets.columns.vocabulary import WORDS, split_phrases, vocabulary_of, words_of
from fieldkit.sheets.columns.wording import split_repeat
from fieldkit.sheets.files.grid import RawCell, cell_at, column_letter
from fieldkit.sheets.layout import AS_CHOSEN, SheetLayout

_MEASURED, _NOT_OBSERVED = (frozenset(WORDS[key].split()) for key in ("measured", "not_observed"))
_OBSERVING = _MEASURED.union(WORDS["observing"].split())
NOT_ZERO = re.compile(r"[-+]?[0.,]*[1-9¼-¾⅛-⅞]")
_STATED_LIMIT = re.compile(WORDS["stated_limit"], re.IGNORECASE)


class Unread(NamedTuple):
    """A column that is not read, or one labelled value above or below the records."""

    label: str
    row: int  # For a column, the header's.
    column: int | None = None
    value: RawCell = ""

    def cell_for(self, layout: SheetLayout, number: int) -> RawCell:
        """Return what this says of the record in a row."""
        is_column = self.column is not None
        return cell_at(layout.grid.rows[number - 1], self.column or 0) if is_column else self.value

    def has_phrase(self, listed: str) -> bool:
        """Say whether the label has every word of one of these phrases."""
        words = _label_words(self.label)
        return any(phrase <= words for phrase in split_phrases(listed))

    def is_observation(self, layout: SheetLayout) -> bool:
        """Say whether every word of the label is known to speak of what happened."""
        label = split_repeat(layout.cls, self.label.replace(f"({self.unit})", " "))[0]
        words = _label_words(self.label)
        phrases = (one for one in split_phrases(_watched_phrases(layout)) if one <= words)
        others = _label_words(label).difference(_OBSERVING, *phrases)
        return all(word[0].isdigit() or is_unit(word) for word in others)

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


def find_unread(layout: SheetLayout) -> list[Unread]:
    """Return what is not read, except what the user chose to ignore."""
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
    return found


def is_limit(layout: SheetLayout, one: Unread, unread: Sequence[Unread]) -> bool:
    """Say whether a label is a plan or a limit, as a maximum is on top or beside its minimum."""
    words = words_of(one.label)
    if not words.isdisjoint(_MEASURED):
        return False
    if words & _NOT_OBSERVED or _STATED_LIMIT.search(one.label):
        return True
    has_minimum = (words_of(other.label) == words ^ {"max", "min"} for other in unread)
    return "max" in words and (one.row < layout.header_row or any(has_minimum))


def rows_outside_records(layout: SheetLayout) -> Iterator[tuple[int, Sequence[RawCell]]]:
    """Yield the rows above the header and those that were passed over, as they are seen."""
    marks = layout.grid.marks
    for number in (*range(1, layout.header_row), *layout.passed_over):
        if number - 1 not in marks.hidden_rows and number not in layout.options.skip_rows:
            cells = enumerate(layout.grid.rows[number - 1])
            yield number, ["-" if (number - 1, at) in marks.struck else cell for at, cell in cells]


def _with_colon(layout: SheetLayout, cell: RawCell) -> RawCell:
    """Return a cell such as `Slip` as a label, so that the cell after it is its value."""
    if not isinstance(cell, str) or {":", "="} & set(cell):
        return cell
    is_short = len(cell) < 40 or (len(cell) <= 60 and cell.endswith("?"))
    return f"{cell}:" if is_short and Unread(cell, 0).has_phrase(_watched_phrases(layout)) else cell


def _watched_phrases(layout: SheetLayout) -> str:
    vocabulary = vocabulary_of(layout.cls)
    return ",".join((*vocabulary.never_ignored.values(), *vocabulary.checked.values()))


def _label_words(label: str) -> frozenset[str]:
    return words_of(label.lower().replace("re-", "re"))
