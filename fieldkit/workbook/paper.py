"""Paper sizes, and the print set-up that every sheet shares."""

from typing import Any, NamedTuple

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from fieldkit.workbook.excel import header_text
from fieldkit.workbook.model import Book

# Margins, in inches.
_SIDE = 0.4
_TOP = 0.55
_BOTTOM = 0.5
_POINTS_PER_UNIT = 5.25  # Of column width on a screen. Printers make it more, which leaves room.
_USUAL_SCALE = 0.863  # A record's 10-point type prints at about 8.6, on any paper.


class Paper(NamedTuple):
    """A paper size, with Excel's code for it."""

    code: int
    long: float  # In inches.
    short: float

    @property
    def usual_width(self) -> int:
        """The width of a printed record, in column units."""
        return round((self.long - 2 * _SIDE) * 72 / (_USUAL_SCALE * _POINTS_PER_UNIT))

    def landscape_room(self, width: float) -> float:
        """Return a page's height in row points, once `width` is scaled to fit the paper."""
        scale = min((self.long - 2 * _SIDE) * 72 / (width * _POINTS_PER_UNIT), 1.0)
        return (self.short - _TOP - _BOTTOM) * 72 / scale


PAPERS = {"A4": Paper(9, 11.69, 8.27), "Letter": Paper(1, 11.0, 8.5)}


def set_up_to_print(sheet: Any, paper: Paper, book: Book) -> None:
    """Set a sheet's paper, margins, header and footer, and fit it to one page wide."""
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = paper.code
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins = PageMargins(_SIDE, _SIDE, _TOP, _BOTTOM, header=0.3, footer=0.25)
    sheet.HeaderFooter.scaleWithDoc = False
    names = (name for _, name in book.parties)
    for place, text in (
        (sheet.oddHeader.left, header_text(" | ".join((book.title, *names)))),
        (sheet.oddHeader.right, "&A"),
        (sheet.oddFooter.left, header_text(book.footer)),
        (sheet.oddFooter.right, "Page &P of &N"),
    ):
        place.text = text
        place.size = 9
