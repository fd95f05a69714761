"""Refuses figures that are not read and could change a verdict, such as a slip."""

import re
from collections.abc import Sequence

from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.headers import Match
from fieldkit.sheets.layout import Layout, Row
from fieldkit.sheets.stated_results import StatedResults
from fieldkit.sheets.unread import Unread, find_unread
from fieldkit.sheets.vocabulary import WORDS, vocabulary_of, words_of
from fieldkit.sheets.wording import LAST_STAGE, interpret_header

_NOT_ZERO = re.compile(r"[-+]?[0.,]*[1-9¼-¾⅛-⅞]|y(es)?$", re.IGNORECASE)
_SERIAL = re.compile(r"\w+ ?(no|number|id|ref|#)\.?", re.IGNORECASE)  # "Slip No." is a paper's.


def refuse_dropped_figures(layout: Layout, rows: Sequence[Row], options: ParseOptions) -> None:
    """Refuse what must never be ignored, and results that the readings do not bear out."""
    vocabulary = vocabulary_of(layout.cls)
    if not (rows and vocabulary.never_ignored):
        return
    unread, results = find_unread(layout), StatedResults(layout, rows, options)
    for one in unread:
        if check := one.find_key(vocabulary.checked):
            results.refuse_disagreements(check, one)
        elif meaning := one.find_key(vocabulary.not_stored):
            layout.warn(f'"{one.label}" is not stored: {meaning}.')
        elif (advice := one.find_key(vocabulary.never_ignored)) and _matters(layout, one, unread):
            is_field = isinstance(interpret_header(layout.cls, one.label), Match)
            if is_field and one.row < layout.header_row:  # There, an anchor set is the design's.
                layout.warn(
                    f'"{one.label}" in row {one.row} is not read. If measured, add a column.'
                )
            else:
                cause = (
                    f"has figures that could change a verdict. {advice}, "
                    f"or ignore it with {one.how_to_ignore}"
                )
                layout.doubt(cause, one.row, one.label)
    if "highest_gauge" in vocabulary.checked:
        results.refuse_highest_row()


def _matters(layout: Layout, one: Unread, unread: Sequence[Unread]) -> bool:
    """Say whether a label has a figure other than zero, which nothing that is read accounts for."""
    words = words_of(one.label)
    if one.has_phrase(WORDS["harmless"]) or _SERIAL.fullmatch(one.label):
        return False
    if "efficiency" in words and (layout.gives("efficiency") or layout.gives("force")):
        return False
    # With both marks unread, the elongation that is read is their difference.
    if "initial" in words and any(LAST_STAGE in words_of(other.label) for other in unread):
        return False
    below = range(layout.first_row + 1, len(layout.grid.rows) + 1)
    numbers = [one.row] if one.column is None else set(below) - layout.options.skip_rows
    return any(_NOT_ZERO.match(str(one.cell_for(layout, number))) for number in numbers)
