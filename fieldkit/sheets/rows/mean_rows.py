"""Finds a row under a test's specimens that is only their mean, with no label to say so."""

import re
from statistics import fmean

from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import SheetLayout

_MOST_SPECIMENS = 12


def is_mean_row(layout: SheetLayout, number: int) -> bool:
    """Return whether a row is the mean of the records just above. Refuse it if it may be."""
    if layout.vocabulary.across != "specimen":
        return False
    records = layout.record_rows
    fields = {at: match.field for at, match in layout.columns.items()}
    texts = {at for at, spec in fields.items() if spec.type == "text"}
    places = set(range(len(layout.headers))) - texts
    filled = {at for at in places if layout.cell(number, at) != ""}
    measured = filled & {at for at in fields if fields[at].name in layout.vocabulary.measures}
    names = [at for at, spec in fields.items() if spec.type in ("name", "date")]
    for count in range(2, min(len(records), _MOST_SPECIMENS) + 1):
        above = {at: [layout.cell(one, at) for one in records[-count:]] for at in places}
        if not measured or any(set(above[at]) - {"", above[at][0]} for at in names):
            break  # These rows are of more than one test.
        if not all(_is_mean(layout.cell(number, at), above[at]) for at in measured):
            continue
        others = {at for at in filled if not _is_mean(layout.cell(number, at), above[at])}
        lacks_label = any("" not in above[at] for at in places - filled)
        if lacks_label and not others:
            return True
        # A merged name covers the mean's row too, and unnumbered specimens look just like it.
        is_merged = lacks_label and all(layout.cell(number, at) == above[at][-1] for at in others)
        starts_test = count == len(records) or any(above[at][0] != "" for at in places - filled)
        is_last = number == len(layout.grid.rows)
        ends_test = is_last or {at for at in places if layout.cell(number + 1, at) != ""} != filled
        if is_merged or (not others and starts_test and ends_test and filled != places):
            cause = (
                "equals the mean of the specimens above, and has no number of its own. "
                f"Give --skip-rows {number} if it is their mean, or --keep-rows {number}"
            )
            layout.refuse("", cause, number, layout.headers[min(measured)])
            break
    return False


def _is_mean(cell: RawCell, above: list[RawCell]) -> bool:
    """Return whether a cell is the mean of others, to the decimals that it shows."""
    pattern = r"(\d{1,15})(?:[.,](\d+))?(?: \D.*)?"
    found = [re.fullmatch(pattern, str(one)) for one in (cell, *above)]
    numbers = [float(f"{one[1]}.{one[2] or 0}") for one in found if one]
    if not found[0] or len(numbers) < len(found):
        return False
    decimals = len((found[0][2] or "").rstrip("" if isinstance(cell, str) else "0"))
    return abs(numbers[0] - fmean(numbers[1:])) <= 0.5 / 10.0 ** min(decimals, 6) + 1e-9
