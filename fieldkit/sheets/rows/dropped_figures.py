"""Refuses figures that are not read and could change a verdict, such as a slip."""

import re
from collections.abc import Sequence

from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.headers import Match
from fieldkit.sheets.columns.vocabulary import WORDS, vocabulary_of, words_of
from fieldkit.sheets.columns.wording import LAST_STAGE, interpret_header
from fieldkit.sheets.layout import Rows, SheetLayout
from fieldkit.sheets.rows.stated_results import StatedResults
from fieldkit.sheets.rows.unread import NOT_ZERO, Unread, find_unread, is_limit

_YES, _NO = (re.compile(said, re.IGNORECASE) for said in (r"y(es)?\.?$", r"no?\.?$"))
_HARMLESS, _REVERSING = (re.compile(WORDS[key], re.IGNORECASE) for key in ("harmless", "reversing"))


def refuse_dropped_figures(layout: SheetLayout, rows: Rows, options: ParseOptions) -> None:
    """Refuse what must never be ignored, and results that the readings do not bear out."""
    vocabulary = vocabulary_of(layout.cls)
    if not (rows and vocabulary.never_ignored):
        return
    unread, results = find_unread(layout), StatedResults(layout, rows, options)
    for one in unread:
        if check := one.find_key(vocabulary.checked):
            if not is_limit(layout, one, unread):
                results.refuse_disagreements(check, one)
        elif meaning := one.find_key(vocabulary.not_stored):
            if not is_limit(layout, one, unread):
                layout.warn(f'"{one.label}" is not stored: {meaning}.')
        elif (advice := one.find_key(vocabulary.never_ignored)) and (
            said := _find_trouble(layout, one, unread)
        ):
            is_field = isinstance(interpret_header(layout.cls, one.label), Match)
            if is_field and one.row < layout.header_row:  # There, an anchor set is the design's.
                layout.warn(
                    f'"{one.label}" in row {one.row} is not read. If measured, add a column.'
                )
            elif not any((f.row, f.label) == (one.row, one.label) for f in layout.faults):
                cause = (
                    f'has "{said[:40]}", which could change a verdict. {advice}, '
                    f"or ignore it with {one.how_to_ignore}"
                )
                layout.doubt(cause, one.row, one.label, one.is_observation(layout))
    if "highest_gauge" in vocabulary.checked:
        results.refuse_highest_row()


def _find_trouble(layout: SheetLayout, one: Unread, unread: Sequence[Unread]) -> str:
    """Return a label's first bad answer, or figure that is neither zero nor a limit, or ""."""
    if _HARMLESS.search(one.label) or _is_accounted_for(layout, one, unread):
        return ""
    below = range(layout.first_row + 1, len(layout.grid.rows) + 1)
    numbers = [one.row] if one.column is None else sorted(set(below) - layout.options.skip_rows)
    cells = (str(one.cell_for(layout, number)) for number in numbers)
    bad_answer = _NO if len(_REVERSING.findall(one.label)) % 2 else _YES
    has_figures = not is_limit(layout, one, unread)
    return next(
        (c for c in cells if bad_answer.match(c) or (has_figures and NOT_ZERO.match(c))), ""
    )


def _is_accounted_for(layout: SheetLayout, one: Unread, unread: Sequence[Unread]) -> bool:
    """Say whether what is read already includes a label's figures."""
    words = words_of(one.label)
    if "efficiency" in words and (layout.gives("efficiency") or layout.gives("force")):
        return True
    if "ice" in words and {"ice", "including"} <= words_of(layout.header_of("water")):
        return True
    # With both marks unread, the elongation that is read is their difference.
    return "initial" in words and any(LAST_STAGE in words_of(other.label) for other in unread)
