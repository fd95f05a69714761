import zipfile
from datetime import date
from pathlib import Path

import pytest
from openpyxl import Workbook

from fieldkit.errors import FileError
from tests.sheets.reading import clean, read, write_site_workbook
from tests.support import SAMPLE_ORDER

FILES = Path(__file__).parent / "files"


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def site(request, tmp_path_factory):
    if request.param == "xlsx":
        return write_site_workbook(tmp_path_factory.mktemp("site") / "site.xlsx")
    return FILES / f"site.{request.param}"


def workbook(folder, **sheets):
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize("kind", SAMPLE_ORDER)
def test_each_kind_finds_its_sheet_under_a_title_with_merged_cells(site, kind):
    found = read(kind, site)
    assert found.said() == clean(kind)
    assert f'Read the sheet "Sheet{SAMPLE_ORDER.index(kind) + 1}"' in found.notes
    assert "row above" not in found.notes


def test_cells_are_read_as_they_are_shown(site):
    found = read("batches", site, sheet="formats")
    assert found.column("batch") == ["007", "NA", "1-2"]
    assert found.column("bleed") == pytest.approx([0.2, 0.2, 1.234])
    assert found.column("mixed") == ["2026-03-16 09:00", "", ""]
    assert found.column("notes") == ["=1+1", "#N/A", ""]


def test_what_a_spreadsheet_put_in_place_of_a_value_is_refused(site):
    first, second = read("batches", site, sheet="Mishaps").faults
    assert first.startswith('row 2, column "batch": the spreadsheet made this a date')
    assert second == 'row 3, column "water (L)": holds the spreadsheet error #DIV/0!'


def test_a_missing_sheet_is_refused_with_the_list(site):
    with pytest.raises(FileError, match='no sheet "Pulls". It has: Cover, Sheet1'):
        read("pulls", site, sheet="Pulls")


def test_the_content_decides_the_format_not_the_name(site, tmp_path):
    (tmp_path / "jacks.csv").write_bytes(site.read_bytes())
    assert read("jacks", tmp_path / "jacks.csv").said() == clean("jacks")


def test_a_sheet_named_for_the_kind_is_taken_first(tmp_path):
    path = workbook(tmp_path, old=[["member", "cast"], ["G0"]], Members=[["member"], ["G1"]])
    found = read("members", path)
    assert found.column("member") == ["G1"]
    assert "and not: old" in found.notes


def test_a_formula_with_no_saved_result_is_not_a_blank(tmp_path):
    path = workbook(
        tmp_path, a=[["member", "span (m)", "notes"], ["G1", "=15*2"], ["G2", 3, "=1+1"]]
    )
    found = read("members", path)
    assert found.faults == [
        'row 2, column "span (m)": "=15*2" is a formula with no saved result: give the number'
    ]
    assert found.records[0].notes == "=1+1"


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out(tmp_path):
    path = workbook(
        tmp_path, a=[["member", "cast"], ["G1", date(2026, 3, 4)], ["G2", "13/04/2026"]]
    )
    assert "swapped day and month" in read("members", path).notes


def test_a_cut_short_file_and_another_document_are_refused(site, tmp_path):
    (tmp_path / "cut").write_bytes(site.read_bytes()[:3000])
    with zipfile.ZipFile(tmp_path / "letter.docx", "w") as letter:
        letter.writestr("word/document.xml", "<document/>")
    for name in ("cut", "letter.docx"):
        with pytest.raises(FileError, match="cannot be read as a spreadsheet"):
            read("pulls", tmp_path / name)
