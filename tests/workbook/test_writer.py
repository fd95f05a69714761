import errno
import tempfile
from pathlib import Path

import pytest

from fieldkit.errors import FileError
from fieldkit.units.display import Display
from fieldkit.views.blocks import Column, Table
from fieldkit.workbook.model import Book, ListSheet, TabGroup
from fieldkit.workbook.writer import write_workbook


def log(name="Log", tabs=TabGroup.LOGS, value="a"):
    return ListSheet(name, tabs, Table("", [Column("X")], [[value]]))


@pytest.fixture
def earlier(tmp_path, monkeypatch):
    """An earlier export, alone in the folder that also takes the temporary files."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = tmp_path / "book.xlsx"
    path.write_bytes(b"earlier")
    yield path
    assert list(tmp_path.iterdir()) == [path]


def test_tabs_stand_in_their_groups_whatever_the_order_of_writing(written):
    workbook = written(
        log("Raw", TabGroup.ENTERED), log("B"), log("A"), log("Summary", TabGroup.OVERVIEW)
    )
    assert workbook.sheetnames == ["Summary", "B", "A", "Raw"]
    assert workbook.active.title == "Summary"


def test_an_earlier_file_is_replaced(earlier, written):
    assert written(log(value="new"))["Log"]["A2"].value == "new"


def test_an_interruption_leaves_the_earlier_file(earlier):
    def sheets():
        yield log()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_workbook(Book("Job", "", "A4", Display(), sheets()), earlier)
    assert earlier.read_bytes() == b"earlier"


def test_a_full_disk_in_the_middle_of_a_sheet_is_told_plainly(earlier):
    def fail(doing, done, total):
        if done:
            raise OSError(errno.ENOSPC, "No space left on device")

    sheet = ListSheet("Log", TabGroup.LOGS, Table("", [Column("X")], [["a"], ["b"]]))
    with pytest.raises(FileError, match="disk is full"):
        write_workbook(Book("Job", "", "A4", Display(), [sheet]), earlier, fail)
    assert earlier.read_bytes() == b"earlier"


def test_a_disk_that_fills_while_zipping_leaves_no_file_open(earlier, monkeypatch):
    """Windows cannot delete an open file, so the partial one would keep its space."""
    handles = []

    def fill(archive, *_):
        handles.append(archive.fp)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("zipfile.ZipFile.write", fill)
    with pytest.raises(FileError, match="disk is full"):
        write_workbook(Book("Job", "", "A4", Display(), [log()]), earlier)
    assert handles[0].closed
    assert [path.name for path in earlier.parent.iterdir()] == [earlier.name]


def test_a_workbook_open_in_excel_is_told_plainly(earlier, written, monkeypatch):
    def locked(*_):  # As Windows answers an attempt to replace an open file.
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr("os.replace", locked)
    with pytest.raises(FileError, match="open in Excel"):
        written(log())
    assert earlier.read_bytes() == b"earlier"
