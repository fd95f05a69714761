"""Tells a table's records from its totals, remarks, signatures and unused lines."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from fieldkit.schema.names import name_key
from fieldkit.schema.record import Role
from fieldkit.sheets.columns.vocabulary import WORDS, find_phrase, words_of
from fieldkit.sheets.files.grid import RawCell, cell_at, filled_cells, first_text, name_cell
from fieldkit.sheets.layout import Cells, SheetLayout
from fieldkit.sheets.rows.mean_rows import is_mean_row
from fieldkit.units.numbers import normalise_text

# Why a row is left out. Each begins the note that lists such rows.
SKIPPED = "Left out, as you chose"
HIDDEN = "Left out, since they are hidden (--keep-rows reads them)"
STRUCK = "Left out, since they are struck out (--keep-rows reads them)"
NOTHING_READ = "Skipped, since the columns that are read are blank"
REMARKS = "Skipped as totals or remarks"
NOTHING_MEASURED = "Left out, since nothing was measured"
PLANNED = "Left out as calculated or specified values (--keep-rows reads them)"
MEAN = "Left out as the mean of the specimens above (--keep-rows reads them)"
RECORD = ""

_PLANNED_WORDS = words_of(WORDS["rows"]["planned"])
_NEUTRAL_WORDS = words_of(WORDS["rows"]["neutral"])
_MEASURED_WORDS = words_of(WORDS["measured"]) | {"site", "field"}
_TOTAL = re.compile(WORDS["rows"]["total"], re.IGNORECASE)
_STATISTIC = re.compile(WORDS["rows"]["statistic"], re.IGNORECASE)
_WORKING = re.compile(WORDS["rows"]["working"], re.IGNORECASE)
_REMARK = re.compile(WORDS["rows"]["remark"], re.IGNORECASE)
_LABEL = re.compile(WORDS["rows"]["label"], re.IGNORECASE)
_NUMBER = re.compile(r"[-+ ]*[.,]?\d|[¼-¾⅛-⅞#=]")


class Line(NamedTuple):
    """A row below the header, which may or may not be a record."""

    number: int
    row: Sequence[RawCell]
    cells: Cells  # Those of the columns that are read.
    first_text: str

    @property
    def is_labelled(self) -> bool:
        """Whether it starts like `Stressed by:` or `Total`."""
        return bool(_LABEL.fullmatch(self.first_text) or _TOTAL.fullmatch(self.first_text))


class RowClassifier:
    """Gives each row, from the top down, the outcome of the first rule that it meets."""

    def __init__(self, layout: SheetLayout) -> None:
        self.layout = layout
        self._grid = layout.grid
        self._records = layout.record_rows
        self._required = {name for name, spec in layout.cls.fields.items() if spec.required}
        self._names = self._keys_of_type("name")
        self._texts = self._keys_of_type("text")
        self._never_summed = self._keys_of_type("date", "choice", "flag") - {*layout.cls.shorthand}
        self._part_numbers = self._keys_of_type("parts")
        columns = layout.columns.items()
        self._number_places = [at for at, one in columns if one.field.type in ("number", "count")]
        measured = {at: m.key for at, m in columns if m.field.name in layout.vocabulary.measures}
        self._measures = set(measured.values())
        self._label_places = sorted(set(range(max(measured, default=0))) - layout.columns.keys())
        self._struck_rows = {row + 1 for row, _ in layout.grid.marks.struck}
        self._names_seen: set[RawCell | None] = set()
        upwards = range(len(layout.grid.rows), 0, -1)
        wide = (n for n in upwards if len(filled_cells(layout.grid.rows[n - 1])) > 1)
        self._last_wide_row = next(wide, len(upwards) + 1)
        self._last_record = self._last_wide_row - 1 if layout.is_tidy else self._find_last_record()
        self._in_footer = False
        self._rules = [rule for rule in self._list_rules() if rule.fits_tidy or not layout.is_tidy]

    def _list_rules(self) -> list["_Rule"]:
        """Return the rules in order. A row that meets none is a record, so its faults are shown."""
        options = self.layout.options
        hidden_by_hand = () if self._grid.marks.is_filtered else self._grid.marks.hidden_rows
        return [
            _Rule(lambda line: line.number in options.skip_rows, SKIPPED),
            _Rule(lambda line: line.number in options.keep_rows and bool(line.cells), RECORD),
            _Rule(lambda line: line.number - 1 in hidden_by_hand, HIDDEN),
            _Rule(lambda line: not line.cells, NOTHING_READ),
            _Rule(self._is_struck_out, STRUCK),
            _Rule(self._is_remark, REMARKS),
            _Rule(self._is_total, REMARKS),
            _Rule(self._is_footer, REMARKS),
            _Rule(self._is_summary, REMARKS, fits_tidy=False),
            _Rule(self._is_heading, REMARKS, fits_tidy=False),
            _Rule(self._numbers_the_columns, REMARKS, fits_tidy=False),
            _Rule(self._is_gap_in_log, NOTHING_MEASURED),
            _Rule(self._is_unused, NOTHING_MEASURED, fits_tidy=False),
            _Rule(self._is_other_figure, REMARKS, fits_tidy=False),
            _Rule(self._is_planned, PLANNED, fits_tidy=False),
            _Rule(lambda line: is_mean_row(self.layout, line.number), MEAN, False),
        ]

    def classify(self, line: Line) -> str:
        """Return why a row is left out, or RECORD."""
        outcome = next((rule.outcome for rule in self._rules if rule.test(line)), RECORD)
        if outcome == RECORD:
            self._records.append(line.number)
            self._names_seen.update(map(line.cells.get, self._names))
        elif outcome in (REMARKS, NOTHING_MEASURED):
            self._in_footer |= line.number > self._last_record
            if not (self._records or self.layout.is_tidy or self.layout.vocabulary.logged):
                self._refuse_lower_header(line)
        return outcome

    def _is_struck_out(self, line: Line) -> bool:
        """Return whether all of a row's values are struck out. Refuse it if only some are."""
        if line.number not in self._struck_rows:
            return False
        layout = self.layout
        read = [at for at in layout.columns if cell_at(line.row, at) != ""]
        read = [at for at in read if layout.columns[at].field.type != "text"] or read
        struck = [at for at in read if (line.number - 1, at) in layout.grid.marks.struck]
        if struck and struck != read:
            cause = (
                f"{name_cell(line.number, struck[0])} is struck out, but not its whole "
                f"row. Clear it, or give --skip-rows {line.number} or --keep-rows {line.number}"
            )
            name = layout.columns[struck[0]].field.name
            layout.refuse(name, cause, line.number, layout.headers[struck[0]])
        return struck == read

    def _is_remark(self, line: Line) -> bool:
        """Return whether a row is like `Note: …`, or is a lone phrase below the table."""
        first = line.first_text
        is_whole = self._required <= line.cells.keys()
        has_all_names = is_whole and len(self._required) > 1
        if has_all_names and (":" not in first or len(filled_cells(line.row)) > 3):
            return False
        if any(str(line.cells.get(key)).isdigit() for key in self._part_numbers):
            return False
        if _REMARK.match(first):
            return self.layout.is_tidy or not self._has_reading(line)
        is_below = line.number > self._last_wide_row and len(filled_cells(line.row)) == 1
        return is_below and " " in first and (not is_whole or self._follows_blank(line))

    def _is_total(self, line: Line) -> bool:
        """Return whether a row is a total. A member may be called Total Tower, and is not one."""
        cells = line.cells
        is_whole = self._required <= cells.keys()
        if is_whole and not self._never_summed.isdisjoint(cells):
            return False
        # The label is in the first column or a known one: elsewhere it may begin a remark.
        places = (line.row[0], *(cell for key, cell in cells.items() if key not in self._texts))
        labels = (cell for cell in places if isinstance(cell, str) and _TOTAL.match(cell))
        label = next((one for one in labels if one not in self._names_seen), "")
        if not label or (label == cells.get("method") and len(cells) > 2):
            return False
        if any(cells.get(key, label) != label for key in self._never_summed):
            return False
        return not is_whole or bool(re.fullmatch(r"(grand |sub.?)?totals?:?", name_key(label)))

    def _is_footer(self, line: Line) -> bool:
        if line.number <= self._last_record:
            return False
        is_apart = self._in_footer or self._follows_blank(line)
        has_no_figure = not re.search(r"\d", str(line.row))
        if self.layout.is_tidy:
            return bool(self._measures) and is_apart and has_no_figure
        return is_apart or has_no_figure

    def _is_summary(self, line: Line) -> bool:
        """Return whether a label such as `Mean` or `Net elongation` comes before the figures."""
        texts = [line.cells.get(key) for key in self._texts]
        for cell in line.row[: max(self._number_places, default=0)]:
            if not (isinstance(cell, str) and cell[:1].isalpha()) or cell in texts:
                continue
            label = normalise_text(cell[:100])
            if label in self._names_seen or label == line.cells.get("method"):
                continue
            if _TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label):
                return True
            is_read = label in line.cells.values()
            if _WORKING.fullmatch(label) and (is_read or not self._has_reading(line)):
                return True
        return False

    def _is_heading(self, line: Line) -> bool:
        """Return whether a row starts with a label, other than in a record's own notes."""
        if not line.is_labelled or self._has_reading(line):
            return False
        return len(line.cells) < 3 or line.first_text not in map(line.cells.get, self._texts)

    def _numbers_the_columns(self, line: Line) -> bool:
        """Return whether the first row only says (1), (2), (3), as on printed forms."""
        if line.number != self.layout.first_row + 1:
            return False
        numbers = [str(cell).strip("()[]-") for cell in filled_cells(line.row)]
        return len(numbers) > 3 and numbers == [str(n + 1) for n in range(len(numbers))]

    def _is_gap_in_log(self, line: Line) -> bool:
        """Return whether a logger wrote no reading here, as for an event or more of its header."""
        if not self.layout.vocabulary.logged:
            return False
        has_no_figure = not (self._records or re.search(r"\d", str([*line.cells.values()])))
        return has_no_figure or bool(self._measures and self._measures.isdisjoint(line.cells))

    def _is_unused(self, line: Line) -> bool:
        """Return whether a row was printed for work that is not done yet."""
        kind = self.layout.cls.kind
        is_unmeasured = self._measures and self._measures.isdisjoint(line.cells)
        has_only_names = kind.role is Role.EVIDENCE and line.cells.keys() <= self._names
        if not (is_unmeasured or (has_only_names and self._number_places)):
            return False
        if kind.key and not any(match.step for match in self.layout.columns.values()):
            return False  # Its name alone makes a record.
        # A lone phrase among the records may head a section, and so change what follows it.
        is_phrase = len(filled_cells(line.row)) == 1 and " " in line.first_text
        return not (is_phrase and line.number < self._last_record)

    def _is_other_figure(self, line: Line) -> bool:
        """Return whether a row has no gauge, and a label such as `Slip`."""
        gauges = {key for key in self._measures if key.startswith("gauge")}
        if not gauges or not gauges.isdisjoint(line.cells):
            return False
        labels = (line.cells.get("stage"), *(cell_at(line.row, at) for at in self._label_places))
        weighty = self.layout.vocabulary.never_ignored
        return any(find_phrase(words_of(str(label)[:100]), weighty) for label in labels)

    def _is_planned(self, line: Line) -> bool:
        """Return whether a label such as `Design` stands before a row's figures."""
        number = line.number
        for at in self._label_places:
            label = str(cell_at(line.row, at))[:100]
            words = words_of(label)
            if words & _PLANNED_WORDS and words <= _PLANNED_WORDS | _NEUTRAL_WORDS:
                near = self._grid.rows[max(number - 4, self.layout.first_row) : number + 3]
                others = words_of(" ".join(str(cell_at(row, at))[:100] for row in near))
                # In a row with its own name the word may be about something else.
                if others.isdisjoint(_MEASURED_WORDS) and any(map(line.cells.get, self._names)):
                    cause = (
                        f'"{label}" suggests that this row was not measured. '
                        f"Give --skip-rows {number} or --keep-rows {number}"
                    )
                    self.layout.refuse("", cause, number, self.layout.headers[at])
                return True
        return False

    def _refuse_lower_header(self, line: Line) -> None:
        """Refuse words above the first record in a column of numbers: they may split it in two."""
        worded = [at for at in self._number_places if str(cell_at(line.row, at))[:1].isalpha()]
        if worded and line.number < self._last_record and len(filled_cells(line.row)) > 1:
            cause = (
                f'"{str(line.row[worded[0]])[:40]}" seems part of the header, and is not '
                f"understood. Give --skip-rows {line.number}, and match the columns with --column"
            )
            self.layout.refuse("", cause, line.number, self.layout.headers[worded[0]])

    def _keys_of_type(self, *types: str) -> set[str]:
        return {one.key for one in self.layout.columns.values() if one.field.type in types}

    def _follows_blank(self, line: Line) -> bool:
        return not filled_cells(self._grid.rows[line.number - 2])

    def _find_last_record(self) -> int:
        """Return the number of the last row that has a figure in a column of numbers."""
        for number in range(len(self._grid.rows), self.layout.first_row, -1):
            row = self._grid.rows[number - 1]
            cells = {match.key: cell_at(row, at) for at, match in self.layout.columns.items()}
            line = Line(number, row, cells, first_text(row))
            has_figure = any(_NUMBER.match(str(cell_at(row, at))) for at in self._number_places)
            if has_figure and (not line.is_labelled or self._has_reading(line)):
                return number
        return self.layout.first_row if self._number_places else len(self._grid.rows)

    def _has_reading(self, line: Line) -> bool:
        """Return whether a row has a name and a figure, and any label is outside those columns."""
        figures = (line.cells.get(key) for key in self._measures)
        has_figure = any(not isinstance(one, date) and _NUMBER.match(str(one)) for one in figures)
        read = [cell for key, cell in line.cells.items() if key not in self._texts]
        is_label = line.first_text in read and (line.is_labelled or _REMARK.match(line.first_text))
        return has_figure and any(map(line.cells.get, self._names)) and not is_label


class _Rule(NamedTuple):
    test: Callable[[Line], bool]
    outcome: str
    fits_tidy: bool = True  # Otherwise it is only for a site's own sheet.


def split_rows(layout: SheetLayout) -> tuple[list[int], dict[int, list[RawCell]]]:
    """Return the rows that the columns run down, and the visible rows round them by number."""
    unused = (*layout.left_out.get(NOTHING_MEASURED, []), *layout.left_out.get(NOTHING_READ, []))
    body = set(layout.record_rows)
    for number, row in layout.visible_rows(unused):
        # One of the table's own lines starts with a figure, a date or a name like C2.
        if re.match(r"[^\s:]*\d", first_text(row)):
            body.add(number)
    left_out = {n for why, numbers in layout.left_out.items() if why != STRUCK for n in numbers}
    outside = {*range(1, layout.header_row), *left_out} - body
    return sorted(body), dict(layout.visible_rows(sorted(outside)))
