"""Oversize files are refused before they are laid out in memory, and no file gives a traceback."""

import random
import zipfile
from pathlib import Path

import pandas
import pytest
from openpyxl import Workbook

from fieldkit.errors import FileError
from fieldkit.sheets.files import spreadsheet
from tests.sheets.reading import read, write_site_workbook
from tests.support import SAMPLE_ORDER, SAMPLES

FILES = Path(__file__).parent / "files"


@pytest.fixture
def never_opened(monkeypatch):
    opened = []
    monkeypatch.setattr(pandas, "ExcelFile", lambda *given: opened.append(given))
    yield
    assert not opened


def repacked(source, target, part, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return target


def test_a_file_over_50_mb(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(50 * 2**20 + 1)
    with pytest.raises(FileError, match="limit of 50 MB"):
        read("members", tmp_path / "big.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("member\n" + "G\n" * 500_000, "limit of 500,000 rows"),
        ("member" + ",x" * 500, "limit of 500 columns"),
        ("member,notes\nG1," + "x" * 200_000, "row 2: a cell is far too long"),
    ],
    ids=["rows", "columns", "cell"],
)
def test_an_oversize_table(tmp_path, text, cause):
    (tmp_path / "big.csv").write_text(text, encoding="utf-8")
    with pytest.raises(FileError, match=cause):
        read("members", tmp_path / "big.csv")


def test_padding_to_a_spreadsheets_last_column_is_not_oversize(tmp_path):
    (tmp_path / "wide.csv").write_text(f"member{',' * 16383}\nG1{',' * 16383}", encoding="utf-8")
    assert read("members", tmp_path / "wide.csv").column("member") == ["G1"]


@pytest.mark.parametrize(
    ("cell", "cause"), [("A1048576", "rows"), ("XFD2", "columns"), ("SF400000", "cells")]
)
def test_one_far_off_cell_in_a_workbook(tmp_path, never_opened, cell, cause):
    book = Workbook()
    book.active["A1"], book.active[cell] = "member", "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(FileError, match=f"more than the limit of .* {cause}"):
        read("members", tmp_path / "far.xlsx")


def test_a_row_filled_down_to_the_end_of_an_ods(tmp_path, never_opened):
    row = b"<table:table-row "
    path = repacked(
        FILES / "site.ods",
        tmp_path / "far.ods",
        "content.xml",
        lambda xml: xml.replace(row, row + b'table:number-rows-repeated="1048576" ', 1),
    )
    with pytest.raises(FileError, match="limit of 500,000 rows"):
        read("members", path)


def test_a_workbook_that_unpacks_too_large(tmp_path, never_opened, monkeypatch):
    monkeypatch.setattr(spreadsheet, "LARGEST_UNPACKED", 2**20)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (2**20 + 1))
    with pytest.raises(FileError, match="unpacks to more than the limit of 1 MB"):
        read("members", tmp_path / "big.xlsx")


SCRAPS = [
    *(bytes([byte]) for byte in b"\"',;\t\r\n\x00\xff.-/9(<"),
    b"Total",
    b"1e999",
    b"\xe0\xa7",
]


def mangled(content, chance):
    for _ in range(chance.randint(1, 6)):
        at, scrap = chance.randrange(len(content)), chance.choice([*SCRAPS, chance.randbytes(2)])
        content = content[:at] + scrap + content[at + chance.choice([len(scrap)] * 3 + [0, 9]) :]
    return content


def outcome(kind, path):
    try:
        return "faults" if read(kind, path).faults else "read"
    except FileError:
        return "refused"


def test_mangled_text_files(tmp_path):
    chance, path, outcomes = random.Random(1), tmp_path / "file", set()
    for kind in SAMPLE_ORDER * 40:
        path.write_bytes(mangled((SAMPLES / f"{kind}.csv").read_bytes(), chance))
        outcomes.add(outcome(kind, path))
    assert outcomes == {"read", "faults", "refused"}


@pytest.mark.parametrize("part", ["xl/worksheets/sheet2.xml", "xl/styles.xml", "content.xml", ""])
def test_mangled_workbooks(tmp_path, part):
    chance, path, outcomes = random.Random(2), tmp_path / "file", set()
    source = write_site_workbook(tmp_path / "a.xlsx") if "xl/" in part else FILES / "site.ods"
    for _ in range(25):
        if part:
            repacked(source, path, part, lambda xml: mangled(xml, chance))
        else:
            path.write_bytes(mangled((FILES / "site.xls").read_bytes(), chance))
        outcomes.add(outcome("tendons", path))
    assert "refused" in outcomes
