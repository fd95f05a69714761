from datetime import date, datetime

import pytest
from python_calamine import CalamineWorkbook

from fieldkit.rules.check import Verdict
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Amount, Column, Link, Table
from fieldkit.workbook.model import ListSheet, TabGroup


def column_of(*cells, dimension=None):
    return ListSheet(
        "Log", TabGroup.LOGS, Table("", [Column("X", dimension)], [[c] for c in cells])
    )


@pytest.mark.parametrize(
    "text", ["=1+1", "#N/A", "+1", "-2", "@A1", "007", "1-2", "NA", "TRUE", "'a", "[/x] <&>", "সেতু"]
)
def test_text_stays_text(written, text):
    cell = written(column_of(text))["Log"]["A2"]
    assert (cell.value, cell.data_type) == (text, "s")


@pytest.mark.parametrize("unwritable", ["\x00", "\x07", "\x1b", "\ufffe", "\uffff", "\ud800"])
def test_a_character_that_xml_cannot_hold_is_marked(written, unwritable):
    assert written(column_of(f"a{unwritable}b"))["Log"]["A2"].value == "a\ufffdb"


def test_text_that_looks_like_excels_own_escape_is_escaped(written):
    assert written(column_of("_x0041_"))["Log"]["A2"].value == "_x005F_x0041_"


def test_a_second_reader_finds_the_same_types(written, tmp_path):
    cells = ["=1+1", 2.5, date(2026, 3, 10), datetime(2026, 3, 10, 9, 30)]
    written(column_of(*cells))
    with CalamineWorkbook.from_path(tmp_path / "book.xlsx") as workbook:
        sheet = workbook.get_sheet_by_name("Log", load_merged_cells=False)
        assert sheet.to_python()[1:] == [[cell] for cell in cells]


@pytest.mark.parametrize(
    ("units", "heading", "value"),
    [("si", "X (kN)", 1650), ("us", "X (kip)", 1650 / 4.448222), ("mks", "X (tf)", 1650 / 9.80665)],
)
def test_a_number_is_converted_unrounded_with_its_unit_in_the_heading(
    written, units, heading, value
):
    sheet = written(column_of(1650.0, dimension=d.FORCE), units=units)["Log"]
    assert sheet["A1"].value == heading
    assert sheet["A2"].value == pytest.approx(value, rel=1e-6)


def test_conversion_leaves_no_noise(written):
    assert written(column_of(184.15, dimension=d.SHORT), units="us")["Log"]["A2"].value == 7.25


def test_an_amount_keeps_its_unit_in_its_format(written):
    cell = written(column_of(Amount(6.0, d.SHORT)))["Log"]["A2"]
    assert cell.value == 6
    assert cell.number_format.startswith('0.0" mm"')


def test_what_excel_cannot_show_is_text_or_blank(written):
    sheet = written(column_of(date(1890, 3, 4), float("nan"), float("inf"), True))["Log"]
    assert [cell.value for cell in sheet["A"][1:]] == ["1890-03-04", None, None, "yes"]


def test_verdicts_differ_without_colour(written):
    cells = written(column_of(*Verdict))["Log"]["A"][1:]
    assert [cell.value for cell in cells] == ["✓ PASS", "! WATCH", "? INCOMPLETE", "✗ FAIL"]
    white = [cell.font.color is not None and cell.font.color.rgb == "00FFFFFF" for cell in cells]
    assert len({(c.font.b, c.font.i, w) for c, w in zip(cells, white, strict=True)}) == 4


@pytest.mark.parametrize(
    ("cell", "dimension", "digits"),
    [(123456789.0, d.FORCE, 10), (-0.123456789, None, 10), (datetime(2026, 3, 10, 9), None, 14)],
)
def test_a_column_is_as_wide_as_its_widest_number(written, cell, dimension, digits):
    others = [float(n) for n in range(100)] if isinstance(cell, float) else []
    sheet = written(column_of(*others, cell, *others, dimension=dimension))["Log"]
    assert sheet.column_dimensions["A"].width > digits + 0.7


@pytest.mark.parametrize(("text", "lines"), [("0000000 " * 100, 8), ("a\nb\nc", 3)])
def test_a_row_is_as_tall_as_its_text(written, text, lines):
    sheet = written(column_of(*map(str, range(100)), text))["Log"]
    assert sheet.row_dimensions[102].height >= lines * 13


@pytest.mark.parametrize(("paper", "code"), [("A4", 9), ("Letter", 1)])
def test_it_is_set_up_to_filter_and_print(written, paper, code):
    table = Table("", [*map(Column, "ABC")], [["G1", "C1", 1.0]] * 3)
    sheet = written(ListSheet("Log", TabGroup.LOGS, table, keys=2), paper=paper, title="R&D")["Log"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("C2", "A1:C4")
    assert (sheet.print_title_rows, sheet.page_setup.paperSize) == ("$1:$1", code)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight) == (1, 0)
    assert (sheet.oddHeader.left.text, sheet.oddFooter.right.text) == ("R&&D", "Page &P of &N")


def test_a_table_too_wide_to_read_goes_on_row_for_row(written):
    columns = [Column("Name"), *(Column(f"C{at}") for at in range(40))]
    rows = [[name, *[date(2026, 1, 1)] * 40] for name in ("G1", "G2")]
    workbook = written(
        ListSheet("Wide", TabGroup.ENTERED, Table("", columns, rows), may_split=True)
    )
    assert workbook.sheetnames == ["Wide", "Wide (2)", "Wide (3)"]
    assert [c.value for sheet in workbook for c in sheet[1][1:]] == [c.label for c in columns[1:]]
    assert {tuple(cell.value for cell in sheet["A"]) for sheet in workbook} == {
        ("Name", "G1", "G2")
    }


def test_a_link_names_its_row(written):
    cell = written(column_of(Link("G1 C1", "Log", 3), "there"))["Log"]["A2"]
    assert (cell.value, cell.hyperlink.location) == ("G1 C1", "'Log'!A3")
