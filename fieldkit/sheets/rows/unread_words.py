"""The one rule for words that were not read: if they report something wrong, they are a doubt."""

import re
from itertools import zip_longest

from fieldkit.rules.trouble import LONGEST_REMARK, affirms, find_troubles, trouble_pattern
from fieldkit.sheets.columns.headers import column_option, header_key
from fieldkit.sheets.columns.vocabulary import WORDS
from fieldkit.sheets.files.grid import filled_cells, name_cell
from fieldkit.sheets.layout import SheetDoubt, SheetLayout, Weight
from fieldkit.sheets.rows.rules import split_rows
from fieldkit.sheets.rows.unread_figures import Unread

_FIGURE = re.compile(r"(?<![\w/:.-])\d+(?![\w/:-])")  # And not part of a date or a name.


def doubt_words(layout: SheetLayout, unread: list[Unread]) -> None:
    """Doubt the remarks in the columns, round the records, and in the cells' comments."""
    body, outside = split_rows(layout)
    trouble = f"(?:{trouble_pattern(layout.cls.kind.name)})"
    legend = " ".join(str(cell)[:LONGEST_REMARK] for row in outside.values() for cell in row)
    codes = re.finditer(rf"\b([a-z]{{1,2}}) ?= ?{trouble}", legend, re.I)  # "B = Broken strand"
    _doubt_columns(layout, body, trouble, {code[1].lower() for code in codes})
    for number, row in outside.items():
        labels = [one.label for one in unread if number in one.cells]
        _doubt_line(layout, number, list(map(str, filled_cells(row))), labels, trouble)
    _doubt_comments(layout, set(body), trouble)


def _doubt_line(
    layout: SheetLayout, number: int, cells: list[str], labels: list[str], trouble: str
) -> None:
    """Doubt trouble in a line round the records. Its `labels` were weighed with their figures."""
    for text, beside in zip_longest(cells, cells[1:], fillvalue=""):
        said = f"{text} {beside}" if text.endswith(":") else text
        is_title = number < layout.header_row and not re.search(r"[\d:]", said)
        is_weighed = any(label in text and re.search(trouble, label, re.I) for label in labels)
        # The next cell may be the value of a label, such as "nil".
        is_trouble = re.search(trouble, text, re.I) and affirms(f"{text} {beside}", trouble)
        if is_trouble and not (is_title or is_weighed):
            layout.doubt(_quote(layout, f"row {number}", said, [], f"--skip-rows {number}"))


def _doubt_columns(layout: SheetLayout, body: list[int], trouble: str, codes: set[str]) -> None:
    """Doubt each cell in a column of remarks that tells of trouble, or says something failed."""
    for at in layout.remark_columns:
        is_notes = at in layout.columns
        texts = {cell for cell in layout.cells_below(at) if isinstance(cell, str)}
        troubled = {text for text in texts if text.lower() in codes or affirms(text, trouble)}
        adverse = {text for text in texts if not is_notes and _is_adverse(layout, text)}
        for number in body:
            text = str(layout.cell(number, at))
            if text in troubled or text in adverse:
                doubt = _quote(layout, name_cell(number, at), text, [number], column_option(at))
                weight = Weight.TELLS_OF_TROUBLE if text in troubled else Weight.MAY_MATTER
                remark = text if is_notes and text.lower() not in codes else ""
                key = layout.key_of_column(at)
                layout.doubt(doubt._replace(key=key, weight=weight, remark=remark))


def _doubt_comments(layout: SheetLayout, body: set[int], trouble: str) -> None:
    """Doubt a comment that tells of trouble, or that is on a record and has a figure."""
    for (row, at), text in sorted(layout.grid.marks.comments.items()):
        cell = name_cell(row + 1, at)
        doubt = _quote(layout, f"the comment on {cell}", text, [row + 1], f'--column "{cell}="')
        doubt = doubt._replace(key=header_key(cell), is_one_off=True)
        has_figure = layout.asks and _FIGURE.search(text.rpartition(":\n")[2])  # After its author.
        if affirms(text, trouble) and row + 1 not in layout.options.skip_rows:
            layout.doubt(doubt)
        elif row + 1 in body and (has_figure or _is_adverse(layout, text)):
            layout.doubt(doubt._replace(weight=Weight.MAY_MATTER))


def _is_adverse(layout: SheetLayout, text: str) -> bool:
    return layout.asks and affirms(text, WORDS["unread"]["adverse"])


def _quote(layout: SheetLayout, place: str, text: str, rows: list[int], option: str) -> SheetDoubt:
    finding = f'says "{" ".join(text.split())[:200]}"'
    remedy = next((one.advice for one in find_troubles(text, layout.cls.kind.name)), "check it")
    advice = f"{remedy.capitalize()}, or if it reports nothing, ignore it with {option}"
    return SheetDoubt(place, finding, place, advice, rows, Weight.TELLS_OF_TROUBLE)
