"""What Excel and instruments write, beyond plain cells."""

import re
import struct
import zipfile

import pytest
from openpyxl.comments import Comment
from openpyxl.worksheet.filters import AutoFilter, FilterColumn, Filters
from openpyxl.worksheet.table import Table

from fieldkit.errors import FileError
from tests.sheets.reading import read
from tests.sheets.site_forms import save
from tests.sheets.test_limits import FILES, repacked
from tests.sheets.test_site_layouts import CUBE, CUBES, restyled

PULL = ["member", "tendon", "date", "jack", "method", "gauge", "reading"]
REGISTER = {"A": [CUBES, [*CUBE, 20], [*CUBE, 35]]}


def pull(tendon):
    return ["G1", tendon, "2026-03-25", "J1", "mark", 35, 129]


def write_named_workbook(path):
    """files/named.xls and files/named.ods are this workbook, saved again by LibreOffice."""

    def change(book):
        book.active["B3"].number_format = "0.00"
        book.active["B4"].number_format = '"T"00'
        book.active["G3"].comment = Comment("1 strand broken", "Site")

    return restyled(path, {"A": [PULL, pull(1.1), pull(1.1), pull(7)]}, change)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_names_and_comments_are_read_as_they_are_shown(tmp_path, suffix):
    is_new = suffix == "xlsx"
    path = write_named_workbook(tmp_path / "a.xlsx") if is_new else FILES / f"named.{suffix}"
    found = read("pulls", path)
    assert found.column("tendon") == ["1.1", "1.10", "T07"]
    assert found.column("reading") == [129] * 3
    assert 'the comment on cell G3 says "1 strand broken"' in found.notes
    assert read("pulls", path, columns={"cellg3": "(ignore)"}).outcome == "read"


@pytest.mark.parametrize(("number", "name"), [(1.1, "1.10"), (7, "7"), (1.125, "1.125")])
def test_a_name_above_the_header_is_as_shown_unless_that_hides_or_adds_nothing(
    tmp_path, number, name
):
    def change(book):
        book.active["B1"].number_format = "0.00"

    facts = ["Cable:", number, "Girder:", "G1", "Date:", "2026-03-25", "Jack:", "J1"]
    rows = [facts, ["Method", "Gauge", "Elongation"], ["mark", 35, 129]]
    assert read("pulls", restyled(tmp_path / "a.xlsx", {"A": rows}, change)).column("tendon") == [
        name
    ]


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("Crew 2:\nread by the day shift", "read"),
        ("No slip", "read"),
        ("first read as 98", "watched"),
        (
            "[Threaded comment]\n\nAny edits to it will not be kept.\n\nComment:\n wire broke",
            "queried",
        ),
    ],
)
def test_a_comment_is_weighed_by_its_words(tmp_path, text, outcome):
    def change(book):
        book.active["G2"].comment = Comment(text, "Site")

    path = restyled(tmp_path / "a.xlsx", {"A": [PULL, pull("T1")]}, change)
    assert read("pulls", path).outcome == outcome


def test_a_tables_filter_drops_no_row_and_a_row_hidden_by_hand_is_asked_about(tmp_path):
    def hide(book):
        book.active.row_dimensions[2].hidden = True

    def hide_by_filter(book):
        shown = FilterColumn(colId=4, filters=Filters(filter=["35"]))
        chosen = AutoFilter(ref="A1:E3", filterColumn=[shown])
        book.active.add_table(Table(displayName="Register", ref="A1:E3", autoFilter=chosen))
        hide(book)

    filtered = read("strength", restyled(tmp_path / "a.xlsx", REGISTER, hide_by_filter))
    assert filtered.column("strength") == [20, 35] and filtered.outcome == "read"
    path = restyled(tmp_path / "a.xlsx", REGISTER, hide)
    assert read("strength", path).outcome == "watched"
    assert read("strength", path, skip_rows={2}).outcome == "read"


def test_a_second_tab_of_the_same_columns_is_asked_about(tmp_path):
    tabs = {"Week 1": [CUBES, [*CUBE, 35]], "Week 2": [CUBES, [*CUBE, 20]], "Week 3": [CUBES]}
    found = read("strength", save(tabs, tmp_path / "a.xlsx"))
    assert found.outcome == "watched" and found.notes.count("Warning") == 1
    assert read("strength", tmp_path / "a.xlsx", sheet="Week 2").outcome == "read"


def test_a_zip_may_date_a_part_in_two_ways(tmp_path):
    path = save(REGISTER, tmp_path / "a.xlsx")
    content = bytearray(path.read_bytes())
    with zipfile.ZipFile(path) as archive:
        for part in archive.infolist():
            struct.pack_into("<HH", content, part.header_offset + 10, 0x6000, 0x5021)
    path.write_bytes(content)
    assert read("strength", path).column("strength") == [20, 35]


def test_cells_may_have_a_prefix_and_no_address(tmp_path):
    def change(xml):
        xml = re.sub(rb' r="\w+"|<dimension [^>]*>', b"", xml)
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    made = save({"A": [CUBES, *[[*CUBE, 30]] * 120]}, tmp_path / "a.xlsx")
    path = repacked(made, tmp_path / "b.xlsx", "xl/worksheets/sheet1.xml", change)
    assert read("strength", path).column("strength") == [30] * 120


def test_a_binary_workbook_is_named_as_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
        archive.writestr("xl/workbook.bin", b"\x83\x01")
    with pytest.raises(FileError, match=r"binary workbook \(xlsb\). Open it and save it as xlsx"):
        read("strength", tmp_path / "a.xlsb")
