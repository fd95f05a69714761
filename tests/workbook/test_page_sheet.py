import io
from datetime import date

import pytest
from PIL import Image

from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Column, Facts, Note, Plot, Series, Table
from fieldkit.workbook.model import NewPage, PageSheet, Photos, Signatures, TabGroup
from tests.workbook.reading import charted, lines, page_heights, pages, text_of, width_of


def record(*parts, name="Record"):
    return PageSheet(name, TabGroup.RECORDS, "Member G1", "Project: Job", parts)


def tendons(count):
    return Table("", [Column("Tendon"), Column("Net")], [[f"S{n}", 1.0] for n in range(count)])


@pytest.mark.parametrize(("paper", "inches"), [("A4", (11.69, 8.27)), ("Letter", (11, 8.5))])
def test_pages_fit_the_paper_lose_no_row_and_never_hold_signatures_alone(written, paper, inches):
    counts = [1, *range(28, 42, 3), 70]
    sheets = (record(NewPage("Pulls"), tendons(n), Signatures(), name=f"R{n}") for n in counts)
    for count, sheet in zip(counts, written(*sheets, paper=paper), strict=True):
        margins, own = sheet.page_margins, pages(sheet)
        scale = (inches[0] - margins.left - margins.right) * 72 / (width_of(sheet) * 5.25)
        heading = sheet.row_dimensions[1].height + sheet.row_dimensions[2].height
        for heights in page_heights(sheet):
            printed = (heading + sum(heights)) * scale
            assert printed <= (inches[1] - margins.top - margins.bottom) * 72
        names = [line[0] for page in own for line in page if line[1:] == [1]]
        assert names == [f"S{n}" for n in range(count)]
        assert [f"S{count - 1}", 1] in own[-1]
        assert ["Contractor", "Inspector", "Engineer"] in own[-1]
        assert all(page[:2] == [["Pulls, continued"], ["Tendon", "Net"]] for page in own[1:])


def test_rows_are_pressed_on_every_page_if_that_saves_one(written):
    # An A4 page holds 33 of these rows at their usual height, and 38 pressed.
    workbook = written(*(record(tendons(n), name=f"R{n}") for n in (64, 74)))
    assert [len(pages(sheet)) for sheet in workbook] == [2, 2]
    assert [sheet.row_dimensions[10].height < 16 for sheet in workbook] == [False, True]


def test_its_title_is_frozen_and_repeated(written):
    sheet = written(record(NewPage("One"), Note("a"), NewPage("Two"), Note("b")))["Record"]
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A3", "$1:$2")
    assert pages(sheet) == [[["One"], ["a"]], [["Two"], ["b"]]]


def test_a_wide_table_widens_the_page_and_clips_nothing(written):
    table = Table("", [Column(str(n)) for n in range(20)], [[date(2026, 1, 1)] * 20])
    assert width_of(written(record(table))["Record"]) >= 20 * 10


def test_text_taller_than_a_row_goes_on_in_the_next(written):
    text = " ".join(f"word{n}" for n in range(1200))
    sheet = written(record(Facts("", [("Notes", text)])))["Record"]
    assert text_of(lines(sheet)[2:]).split() == ["Notes", *text.split()]
    assert max(row.height for row in sheet.row_dimensions.values()) <= 409


def test_signatures_are_not_parted_from_the_rows_by_a_closing_remark(written):
    parts = ((tendons(n), Note("Not approved."), Signatures()) for n in range(30, 38))
    for sheet in written(*(record(*own, name=f"R{at}") for at, own in enumerate(parts))):
        assert ["Tendon", "Net"] in pages(sheet)[-1]


def test_a_plot_is_a_native_chart_in_the_books_units(written):
    series = [Series("limit", [(0, 25.4), (9, 25.4)], "limit"), Series("=1", [(3, 50.8)], "points")]
    plot = Plot("Gain", Column("age", d.DAYS), Column("reading", d.SHORT), series)
    workbook = written(record(plot), units="us")
    (chart,) = workbook["Record"]._charts
    assert charted(workbook, chart) == [("limit", [1, 1]), ("=1", [2])]
    assert chart.y_axis.title.tx.rich.p[0].r[0].t == "reading (in)"
    assert chart.y_axis.scaling.min == 0
    assert workbook["Chart data"].sheet_state == "hidden"


def test_points_that_share_a_name_stand_over_it(written):
    series = [
        Series("+7%", [(0.5, 7), (2.5, 7)], "limit"),
        Series("deviation", [(1, 1.0), (1, 2.0), (2, -3.0)], "points"),
    ]
    workbook = written(
        record(Plot("Bias", Column("jack"), Column("y"), series, ticks=["J1", "J2"]))
    )
    assert charted(workbook, workbook["Record"]._charts[0]) == [
        ("+7%", [7] * 4),
        ("deviation", [None, 1, -3, None]),
        ("deviation", [None, 2, None, None]),
    ]


def test_a_dated_chart_spans_its_dates_not_the_years_since_1900(written):
    points = [(date(year, 6, 1).toordinal(), 0.1) for year in (2019, 2026)]
    plot = Plot("Crack", Column("date"), Column("y"), [Series("read", points)], dated=True)
    scaling = written(record(plot))["Record"]._charts[0].x_axis.scaling
    # In Excel, 2019-01-01 is day 43,466 and 2027-01-01 is day 46,388.
    assert (scaling.min, scaling.max) == pytest.approx((43_466, 46_388), abs=3)


def test_a_photo_stays_on_the_page_of_its_finding(written):
    content = io.BytesIO()
    Image.new("RGB", (300, 200)).save(content, "JPEG")
    sheet = written(record(tendons(30), Note("Crack"), Photos([(content.getvalue(), "photo")])))
    assert pages(sheet["Record"])[-1] == [["Crack"], ["photo"]]


def test_photos_keep_their_shape_and_their_captions(written):
    content = io.BytesIO()
    Image.new("RGB", (300, 900)).save(content, "JPEG")
    sheet = written(record(Photos([(content.getvalue(), f"photo {n}") for n in range(4)])))[
        "Record"
    ]
    sizes = [image.anchor.ext for image in sheet._images]
    assert [size.height / size.width for size in sizes] == pytest.approx([3] * 4, rel=0.02)
    assert text_of(lines(sheet)[2:]) == "photo 0 photo 1 photo 2 photo 3"
