"""Excel's limits, each passed on purpose. `written` holds every file to all of them."""

from datetime import date

import pytest

from fieldkit.views.blocks import Column, Link, Note, Plot, Series, Step, Table, Working
from fieldkit.workbook import list_sheet, stream
from fieldkit.workbook.excel import SheetNames
from fieldkit.workbook.model import ListSheet, NewPage, PageSheet, TabGroup
from tests.workbook.reading import charted, lines, links
from tests.workbook.strictness import length


def record(*parts, subtitle="Project: Job"):
    return PageSheet("Record", TabGroup.RECORDS, "Member G1", subtitle, parts)


def log(*cells):
    return ListSheet("Log", TabGroup.LOGS, Table("", [Column("X")], [[cell] for cell in cells]))


def test_sheet_names_are_legal_and_distinct():
    names = SheetNames()
    claimed = {
        "Record A/1": "Record A-1",
        "Record a:1": "Record a-1 (2)",
        "Record O'Neil [x]?": "Record O-Neil -x--",
        "Record _x0041_": "Record -x0041_",
        "Record I": "Record I",
        "Record \u0131": "Record \u0131 (2)",  # In capitals a dotless i is I.
        "Record 🌉": "Record -",
    }
    assert {wanted: names.claim(wanted) for wanted in claimed} == claimed


def test_a_long_sheet_name_keeps_the_end_that_tells_it_apart():
    names = SheetNames()
    wanted = (f"Record Northbound viaduct, span 12, girder {n}" for n in ("G1", "G2", "G2"))
    assert [names.claim(name) for name in wanted] == [
        "Record Northbou…n 12, girder G1",
        "Record Northbou…n 12, girder G2",
        "Record Northb…12, girder G2 (2)",
    ]


def test_a_cell_is_cut_at_what_excel_counts(written):
    # Each takes two of the 32,767, and half of one is no character.
    assert written(log("🌉" * 20_000))["Log"]["A2"].value == "🌉" * 16_383


@pytest.mark.parametrize("letter", ["&", "🌉", "x"])
def test_a_long_project_name_fits_the_header_and_the_files_title(written, letter):
    workbook = written(log("a"), title=letter * 300)
    assert 250 < length(workbook.properties.title) <= 255
    assert workbook["Log"].oddHeader.left.text.startswith(letter * 50)


def test_long_titles_fit_a_row_and_a_chart(written):
    long = "crack\n" * 2000
    plot = Plot(long, Column(long), Column(long), [Series(long, [(1, 1)])])
    sheet = written(record(plot, Working(long, [Step("a", "b")]), subtitle=long))["Record"]
    assert sheet.row_dimensions[2].height < 100
    assert sheet._charts[0].title.tx.rich.p[0].r[0].t.startswith("Crack crack")


def test_a_chart_has_at_most_255_series(written):
    dots = Series("deviation", [(1, float(n)) for n in range(300)], "points")
    plot = Plot("Bias", Column("jack"), Column("y"), [dots], ticks=["J1"])
    assert len(written(record(plot))["Record"]._charts[0].series) == 255


def test_a_chart_that_starts_before_1900_is_drawn_by_the_year(written):
    points = [(date(year, 1, 1).toordinal(), 0.1) for year in (1890, 1950)]
    plot = Plot("Crack", Column("date"), Column("y"), [Series("read", points)], dated=True)
    workbook = written(record(plot))
    years = [cell.value for cell in workbook["Chart data"]["C"][1:]]
    assert years == pytest.approx([1890, 1950], abs=0.01)
    assert charted(workbook, workbook["Record"]._charts[0]) == [("read", [0.1, 0.1])]


def test_pages_past_the_last_break_are_still_written(written):
    sheet = written(record(*[NewPage("Card"), Note("a")] * 1100))["Record"]
    assert lines(sheet).count(["Card"]) == 1100


def test_links_past_the_limit_are_left_as_text(written, monkeypatch):
    monkeypatch.setattr(stream, "MOST_LINKS", 3)
    sheet = written(log(*[Link("G1", "Log", 1)] * 5))["Log"]
    assert (len(links(sheet)), lines(sheet)[1:]) == (3, [["G1"]] * 5)


def test_rows_past_the_limit_go_on_to_another_sheet(written, monkeypatch):
    monkeypatch.setattr(list_sheet, "MOST_ROWS", 3)
    workbook = written(log(*"abcde"))
    found = {sheet.title: "".join(cell.value for cell in sheet["A"]) for sheet in workbook}
    assert found == {"Log": "Xab", "Log (2)": "Xcd", "Log (3)": "Xe"}
