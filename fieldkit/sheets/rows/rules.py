"""Tells a table's totals, remarks, signatures and unused lines from its records."""

import re
from collections.abc import Sequence
from datetime import date

from fieldkit.schema.names import name_key
from fieldkit.schema.record import Role
from fieldkit.sheets.columns.facts import facts_in_row, is_same_value
from fieldkit.sheets.columns.vocabulary import WORDS, vocabulary_of, words_of
from fieldkit.sheets.files.grid import RawCell, cell_at, column_letter
from fieldkit.sheets.layout import Fact, SheetLayout
from fieldkit.sheets.rows.unread import NOT_ZERO, Unread
from fieldkit.units.numbers import normalise_text

TOTALS_OR_REMARKS = "Skipped as totals or remarks"
NOTHING_MEASURED = "Left out, since nothing was measured"
PLANNED_VALUES = "Left out as calculated or specified values (--keep-rows reads them)"

_PLANNED, _NEUTRAL = (frozenset(WORDS["rows"][key].split()) for key in ("planned", "neutral"))
_MEASURED = frozenset([*WORDS["measured"].split(), "site", "field"])
_TOTAL = re.compile(r"((grand |sub[- ]?)?totals?|sum|average|mean|মোট)(?!\w)[ :]*", re.IGNORECASE)
_STATISTIC = re.compile(r"(avg|ave|min(imum)?|max(imum)?|std\.? ?dev\w*)[ .:]*", re.IGNORECASE)
_WORKING = re.compile(
    r"(net|design|theoretical|calculated|required|expected|measured|corrected|modified|standard) "
    r"[a-z]{4,}.*|%? ?(variation|deviation|difference).*",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"# |(notes?|remarks?|source) ?:|signature( of|:|$)|page \d+( of \d+)?$"
    r"|(prepared|checked|approved|signed|printed|exported|generated) (by|on|at|from)\b",
    re.IGNORECASE,
)
_LABEL = re.compile(
    r"[^\W\d][^:]{1,60}:(?!\d\d).*|\w+ by|sign(ed|ature)", re.IGNORECASE | re.DOTALL
)
_REFERENCE = re.compile(WORDS["reference_equipment"], re.IGNORECASE)
_NUMBER = re.compile(r"[-+ ]*[.,]?\d|[¼-¾⅛-⅞#=]")


class NonRecordRows:
    """Says why a row is not a record. In doubt it is one, so that its faults are shown."""

    def __init__(self, layout: SheetLayout) -> None:
        self._layout, self._rows = layout, layout.grid.rows
        rows, matches = self._rows, layout.columns.values()
        self._required = [name for name, spec in layout.cls.fields.items() if spec.required]
        stored = (one for one in matches if one.field.name not in layout.cls.shorthand)
        self._never_summed = [m.key for m in stored if m.field.type in ("date", "choice", "flag")]
        self._names = [one.key for one in matches if one.field.type == "name"]
        self._texts = [one.key for one in matches if one.field.type == "text"]
        self._part_number = next((one.key for one in matches if one.field.part), "")
        self._names_seen: set[RawCell] = set()
        wide = (at for at in reversed(range(len(rows))) if sum(c != "" for c in rows[at]) > 1)
        self._table_ends = next(wide, len(rows)) + 1
        self._vocabulary = vocabulary_of(layout.cls)
        self._measures = [m.key for m in matches if m.field.name in self._vocabulary.measures]
        self._numbers = [
            at for at, m in layout.columns.items() if m.field.type in ("number", "count")
        ]
        self._last_record = len(rows) if layout.is_tidy else self._find_last_record()
        self._struck_rows = {row for row, _ in layout.grid.marks.struck}
        self._has_records = self._in_footer = False
        measured = (at for at, m in layout.columns.items() if m.key in self._measures)
        self._label_columns = [
            at for at in range(max(measured, default=0)) if at not in layout.columns
        ]

    def find_reason(self, number: int, row: Sequence[RawCell], cells: dict[str, RawCell]) -> str:
        """Return why a row is left out, or "" if it is a record."""
        is_whole = all(name in cells for name in self._required)
        is_reading = not self._layout.is_tidy and self._is_named_reading(row, cells)
        is_remark = not is_reading and self._is_remark(number, row, cells, is_whole)
        if is_remark or self._is_total(row, cells, is_whole):
            why = TOTALS_OR_REMARKS
        else:
            why = self._find_site_reason(number, row, cells)
        if not (why or self._layout.is_tidy) and self._is_other_figure(number, row, cells):
            return TOTALS_OR_REMARKS
        if not (why or self._layout.is_tidy) and self._is_planned(number, row, cells):
            return PLANNED_VALUES
        if why and not (self._has_records or self._layout.is_tidy):
            self._refuse_lower_header(number, row)
        if not why:
            self._has_records = True
            self._names_seen.update(cells.get(name, "") for name in self._names)
        elif number > self._last_record:
            self._in_footer = True
        return why

    def find_marked_reason(self, number: int, row: Sequence[RawCell]) -> str:
        """Return why the look of a row leaves it out. Refuse one that is only partly struck out."""
        layout, marks = self._layout, self._layout.grid.marks
        if number - 1 in marks.hidden_rows and not marks.is_filtered:
            return "Left out, since they are hidden (--keep-rows reads them)"
        if number - 1 in self._struck_rows:
            read = [at for at in layout.columns if cell_at(row, at) != ""]
            read = [at for at in read if layout.columns[at].field.type != "text"] or read
            struck = [at for at in read if (number - 1, at) in marks.struck]
            if struck and len(struck) == len(read):
                return "Left out, since they are struck out (--keep-rows reads them)"
            for at in struck[:1]:
                cause = (
                    f"cell {column_letter(at)}{number} is struck out, but not its whole row. "
                    f"Clear it, or give --skip-rows {number} or --keep-rows {number}"
                )
                layout.refuse(layout.columns[at].field.name, cause, number, layout.headers[at])
        return ""

    def refuse_new_facts(self, number: int, row: Sequence[RawCell]) -> None:
        """Refuse a line such as `Cable: C2` that contradicts a fact above the header."""
        layout, is_footer = self._layout, number >= self._last_record
        for fact in facts_in_row(layout.cls, row, number) if layout.facts else ():
            spec = fact.match.field
            # Below the table, a bare "Date" or "Name" belongs to a signature.
            is_clear = fact.match.is_exact or words_of(spec.label) <= words_of(fact.label)
            is_clear &= spec.type != "text" and words_of(fact.label) != {"date"}
            for above in layout.facts if is_clear or not is_footer else ():
                if above.match.key == fact.match.key and not is_same_value(above, fact):
                    if is_footer and self._is_of_reference(above, number):
                        continue
                    cause = (
                        f'differs from "{above.label}" in row {above.row}. '
                        f'Give --set "{spec.label}=…"'
                        if is_footer
                        else f"differs from row {above.row}, so another table seems to start here. "
                        f"Give it a tab of its own, or ignore this line with --skip-rows {number}"
                    )
                    layout.refuse("", cause, number, fact.label)

    def _is_of_reference(self, above: Fact, number: int) -> bool:
        """Say whether a second calibration date follows the name of a proving ring or the like."""
        if above.match.key != "calibrated" or above.match.is_vague:
            return False  # A bare "Date" on top may be the day of issue.
        return bool(_REFERENCE.search(str(self._rows[self._last_record : number])))

    def _is_other_figure(
        self, number: int, row: Sequence[RawCell], cells: dict[str, RawCell]
    ) -> bool:
        """Say whether a row has no gauge and a label such as `Slip`. Refuse it unless it is nil."""
        gauges = [key for key in self._measures if key.startswith("gauge")]
        if not gauges or not cells.keys().isdisjoint(gauges):
            return False
        for label in (cells.get("stage", ""), *(cell_at(row, at) for at in self._label_columns)):
            if advice := Unread(str(label)[:100], number).find_key(self._vocabulary.never_ignored):
                if any(NOT_ZERO.match(str(cells.get(key))) for key in self._measures):
                    cause = (
                        f"is not a stage of the pull, and could change a verdict. {advice}, "
                        f"or leave it out with --skip-rows {number}"
                    )
                    self._layout.refuse("", cause, number, str(label)[:100])
                return True
        return False

    def _is_planned(self, number: int, row: Sequence[RawCell], cells: dict[str, RawCell]) -> bool:
        """Say whether a label such as `Design` or `Specified` stands before a row's figures.

        In a row with its own name the word may be about something else, so that is refused unless
        the column also says `Actual`.
        """
        layout = self._layout
        for at in self._label_columns:
            label = cell_at(row, at)
            words = words_of(label[:100]) if isinstance(label, str) else frozenset()
            if words & _PLANNED and words <= _PLANNED | _NEUTRAL:
                near = self._rows[max(number - 4, layout.first_row) : number + 3]
                is_paired = any(words_of(str(cell_at(one, at))[:100]) & _MEASURED for one in near)
                if not is_paired and any(map(cells.get, self._names)):
                    cause = (
                        f'"{label}" suggests that this row was not measured. '
                        f"Give --skip-rows {number} or --keep-rows {number}"
                    )
                    layout.refuse("", cause, number, layout.headers[at])
                return True
        return False

    def _refuse_lower_header(self, number: int, row: Sequence[RawCell]) -> None:
        """Refuse words above the first record in a column of numbers: they may split it in two."""
        layout = self._layout
        words = [at for at in self._numbers if str(cell_at(row, at))[:1].isalpha()]
        if words and number < self._last_record and sum(cell != "" for cell in row) > 1:
            cause = (
                f'"{str(row[words[0]])[:40]}" seems part of the header, and is not understood. '
                f"Give --skip-rows {number}, and match the columns with --column"
            )
            layout.refuse("", cause, number, layout.headers[words[0]])

    def _has_number(self, row: Sequence[RawCell]) -> bool:
        cells = (cell_at(row, at) for at in self._numbers)
        return any(_NUMBER.match(str(cell)) for cell in cells)

    def _find_last_record(self) -> int:
        """Return the number of the last row that has a figure in a column of numbers."""
        for at in reversed(range(self._layout.first_row, len(self._rows))):
            row = self._rows[at]
            cells = {m.key: cell_at(row, n) for n, m in self._layout.columns.items()}
            is_label = self._is_labelled(row) and not self._is_named_reading(row, cells)
            if self._has_number(row) and not is_label:
                return at + 1
        return self._layout.first_row if self._numbers else len(self._rows)

    def _is_named_reading(self, row: Sequence[RawCell], cells: dict[str, RawCell]) -> bool:
        """Say whether a row has a name and a figure, and any label is outside those columns."""
        first = next((cell for cell in row if cell != ""), "")
        figures = (cells.get(key) for key in self._measures)
        has_figure = any(not isinstance(one, date) and _NUMBER.match(str(one)) for one in figures)
        read = (cell for key, cell in cells.items() if key not in self._texts)
        is_label = first in read and (self._is_labelled(row) or _REMARK.match(str(first)))
        return has_figure and any(map(cells.get, self._names)) and not is_label

    def _is_labelled(self, row: Sequence[RawCell]) -> bool:
        """Say whether a row starts like `Stressed by:` or `Total`."""
        first = next((str(cell) for cell in row if cell != ""), "")
        return bool(_LABEL.fullmatch(first) or _TOTAL.fullmatch(first))

    def _find_site_reason(
        self, number: int, row: Sequence[RawCell], cells: dict[str, RawCell]
    ) -> str:
        """Return why a form's row is left out: a summary, a signature or a spare line."""
        layout = self._layout
        is_unmeasured = bool(self._measures) and cells.keys().isdisjoint(self._measures)
        if layout.is_tidy:
            is_apart = self._in_footer or not any(self._rows[number - 2])
            if self._measures and is_apart and not re.search(r"\d", str(row)):
                self._in_footer = number >= self._table_ends
                return TOTALS_OR_REMARKS if self._in_footer else ""
            # A logger writes its events, such as "Stopped", in a column of their own.
            has_event = is_unmeasured and sum(cell != "" for cell in row) > len(cells)
            return NOTHING_MEASURED if has_event and self._vocabulary.logged else ""
        if (
            self._numbers
            and layout.cls.kind.role is Role.EVIDENCE
            and cells.keys() <= {*self._names}
        ):
            is_unmeasured = True  # A line that was printed for work that is not done yet.
        filled = [cell for cell in row if cell != ""]
        is_reading = self._is_named_reading(row, cells)
        texts = {cells[key] for key in self._texts if key in cells}
        leading = row[: max(self._numbers, default=0)]
        words = (c for c in leading if isinstance(c, str) and c not in texts and c[:1].isalpha())
        labels = [normalise_text(word[:100]) for word in words]
        is_summary = any(
            _TOTAL.fullmatch(label)
            or _STATISTIC.fullmatch(label)
            or (_WORKING.fullmatch(label) and (label in cells.values() or not is_reading))
            for label in labels
            if label not in self._names_seen and label != cells.get("method")
        )
        is_heading = self._is_labelled(row) and not is_reading
        is_heading = is_heading and (filled[0] not in texts or len(cells) < 3)
        is_numbering = number == layout.first_row + 1 and _counts_columns(filled)
        is_apart = self._in_footer or not any(cell != "" for cell in self._rows[number - 2])
        is_footer = number > self._last_record and (is_apart or not re.search(r"\d", str(filled)))
        if is_summary or is_heading or is_numbering or is_footer:
            return TOTALS_OR_REMARKS
        # A lone phrase among the records may head a section, and so change what follows it.
        is_phrase = len(filled) == 1 and " " in str(filled[0]) and number < self._last_record
        has_record_anyway = layout.cls.kind.key and not any(m.step for m in layout.columns.values())
        return NOTHING_MEASURED if is_unmeasured and not (is_phrase or has_record_anyway) else ""

    def _is_total(self, row: Sequence[RawCell], cells: dict[str, RawCell], is_whole: bool) -> bool:
        """Say whether a row is a total. A member may be called Total Tower, and that is not one."""
        if is_whole and any(name in cells for name in self._never_summed):
            return False
        # The label is in the first column or a known one: elsewhere it may begin a remark.
        places = (row[0], *(cell for name, cell in cells.items() if name not in self._texts))
        labels = [cell for cell in places if isinstance(cell, str) and _TOTAL.match(cell)]
        labels = [label for label in labels if label not in self._names_seen]
        if not labels or (labels[0] == cells.get("method") and len(cells) > 2):
            return False
        if any(cells.get(name, labels[0]) != labels[0] for name in self._never_summed):
            return False
        return not is_whole or bool(re.fullmatch(r"(grand |sub.?)?totals?:?", name_key(labels[0])))

    def _is_remark(
        self, number: int, row: Sequence[RawCell], cells: dict[str, RawCell], is_whole: bool
    ) -> bool:
        filled = [cell for cell in row if cell != ""]
        first = str(filled[0])
        if str(cells.get(self._part_number)).isdigit():
            return False
        if is_whole and len(self._required) > 1 and (":" not in first or len(filled) > 3):
            return False
        if _REMARK.match(first):
            return True
        stands_apart = not is_whole or not any(self._rows[number - 2])
        return len(filled) == 1 and " " in first and number > self._table_ends and stands_apart


def _counts_columns(cells: list[RawCell]) -> bool:
    """Say whether a row only numbers the columns, as printed forms do: (1), (2), (3)."""
    numbers = [str(cell).strip("()[]-") for cell in cells]
    return len(cells) > 3 and numbers == [str(n) for n in range(1, len(cells) + 1)]
