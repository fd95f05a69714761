import pytest
from openpyxl import load_workbook

from fieldkit.units.display import Display
from fieldkit.workbook.model import Book
from fieldkit.workbook.writer import write_workbook
from tests.workbook.strictness import assert_excel_accepts


@pytest.fixture
def written(tmp_path):
    """Writes sheets to book.xlsx and reads them back."""

    def write(*sheets, units="si", paper="A4", title="Job"):
        write_workbook(Book(title, "Footer", paper, Display(units), sheets), tmp_path / "book.xlsx")
        assert_excel_accepts(tmp_path / "book.xlsx")
        return load_workbook(tmp_path / "book.xlsx")

    return write
