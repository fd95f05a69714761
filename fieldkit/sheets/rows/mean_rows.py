"""Finds a row under a test's specimens that is only their mean, with no label to say so."""

import re
from statistics import fmean

from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.files.grid import RawCell, cell_at
from fieldkit.sheets.layout import SheetLayout

UNLABELLED_MEAN = "Left out as the mean of the specimens above (--keep-rows reads them)"
_MOST_SPECIMENS = 12


def is_mean_row(layout: SheetLayout, number: int, records: list[int]) -> bool:
    """Say whether a row is the mean of the `records` just above. Refuse it if it may be either."""
    vocabulary, rows = vocabulary_of(layout.cls), layout.grid.rows
    if layout.is_tidy or vocabulary.across != "specimen":
        return False
    row, fields = rows[number - 1], {at: one.field for at, one in layout.columns.items()}
    places = [
        at for at in range(len(layout.headers)) if at not in fields or fields[at].type != "text"
    ]
    filled = [at for at in places if cell_at(row, at) != ""]
    measured = [at for at in filled if at in fields and fields[at].name in vocabulary.measures]
    names = [at for at, spec in fields.items() if spec.type in ("name", "date")]
    for count in range(2, min(len(records), _MOST_SPECIMENS) + 1) if measured else ():
        above = [rows[one - 1] for one in records[-count:]]
        if any(
            cell_at(one, at) not in ("", cell_at(above[0], at)) for one in above for at in names
        ):
            break  # These rows are of more than one test.
        if not _is_mean(row[measured[0]], [cell_at(one, measured[0]) for one in above]):
            continue
        columns = {at: [cell_at(one, at) for one in above] for at in places}
        means = [at for at in filled if _is_mean(row[at], columns[at])]
        if not set(measured) <= set(means):
            continue
        others = [at for at in filled if at not in means]
        lacks_label = any("" not in columns[at] for at in places if at not in filled)
        if lacks_label and not others:
            return True
        # A merged name covers the mean's row too, and unnumbered specimens look just like it.
        is_merged = lacks_label and all(row[at] == columns[at][-1] for at in others)
        starts_test = count == len(records) or any(
            columns[at][0] != "" for at in places if at not in filled
        )
        below = rows[number] if number < len(rows) else []
        ends_test = [at for at in places if cell_at(below, at) != ""] != filled
        is_bare = not others and starts_test and ends_test and len(filled) < len(places)
        if is_merged or is_bare:
            cause = (
                "equals the mean of the specimens above, and has no number of its own. "
                f"Give --skip-rows {number} if it is their mean, or --keep-rows {number}"
            )
            layout.refuse("", cause, number, layout.headers[measured[0]])
            break
    return False


def _is_mean(cell: RawCell, above: list[RawCell]) -> bool:
    """Say whether a cell is the mean of others, to the decimals that it shows."""
    found = [
        re.fullmatch(r"(\d{1,15})(?:[.,](\d+))?(?: \D.*)?", str(one)) for one in (cell, *above)
    ]
    numbers = [float(f"{one[1]}.{one[2] or 0}") for one in found if one]
    if not found[0] or len(numbers) < len(found):
        return False
    decimals = len((found[0][2] or "").rstrip("" if isinstance(cell, str) else "0"))
    return abs(numbers[0] - fmean(numbers[1:])) <= 0.5 / 10.0 ** min(decimals, 6) + 1e-9
