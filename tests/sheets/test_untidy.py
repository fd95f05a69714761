"""Each untidy file gives the clean file's records, or a message that names the cause."""

import csv
import io
import re

import pytest

from fieldkit.errors import FileError
from fieldkit.schema.parsing import ParseOptions
from tests.sheets.reading import clean, read, sample_rows
from tests.support import SAMPLE_ORDER


@pytest.fixture
def from_text(tmp_path):
    def reading(kind, text, saved_as="utf-8", **options):
        path = tmp_path / "file.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(saved_as))
        return read(kind, path, **options)

    return reading


def text_of(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def cells(rows, pattern, change):
    return [rows[0], *([re.sub(f"^{pattern}$", change, cell) for cell in row] for row in rows[1:])]


def units_below(rows):
    split = [re.fullmatch(r"(.*?)(?: \((.*)\))?", header).groups("") for header in rows[0]]
    return [*zip(*split, strict=True), *rows[1:]]


def totalled(rows):
    return [*rows, ["Total", *("99" if "(" in header else "" for header in rows[0][1:])]]


ISO = r"(\d{4})-(\d\d)-(\d\d)"
MONTHS = "- Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
BENGALI = str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯")
FORMS = {
    "byte-order mark": lambda rows: text_of(rows).encode("utf-8-sig"),
    "Unicode text": lambda rows: text_of(rows, "\t").encode("utf-16"),
    "unmarked UTF-16": lambda rows: text_of(rows).encode("utf-16-be"),
    "code page": lambda rows: text_of(rows).replace("m2)", "m²)").encode("cp1252"),
    "old line ends": lambda rows: text_of(rows, lineterminator="\r").rstrip(),
    "all quoted": lambda rows: text_of(rows, quoting=csv.QUOTE_ALL),
    "spaces": lambda rows: text_of(rows).replace(",", " , "),
    "declared separator": lambda rows: "sep=|\n" + text_of(rows, "|"),
    "decimal commas": lambda rows: text_of(cells(rows, r"(\d+)\.(\d+)", r"\1,\2"), ";"),
    "thousands": lambda rows: text_of(cells(rows, r"(\d+)(\d{3})", r"\1,\2")),
    "lakhs": lambda rows: text_of(cells(rows, "195000", "1,95,000"), "\t"),
    "Bengali digits": lambda rows: text_of(
        cells(rows, r"[\d.-]+", lambda found: found[0].translate(BENGALI))
    ),
    "titles": lambda rows: text_of([["Acme, Ltd; site 4"], ["Date:", "1 May"], [], *rows]),
    "unit row": lambda rows: text_of(units_below(rows)),
    "blank rows": lambda rows: text_of([one for row in rows for one in (row, [], [""] * len(row))]),
    "total row": lambda rows: text_of(totalled(rows)),
    "footer": lambda rows: text_of([*rows, [], ["Prepared by: office", "Checked by:"]]),
    "header on each page": lambda rows: text_of([*rows[:2], rows[0], *rows[2:]]),
    "capitals": lambda rows: text_of([[header.upper() for header in rows[0]], *rows[1:]]),
    "snake case": lambda rows: text_of(
        [[re.sub(r"[ (]+", "_", h.replace("1/", "per_")).rstrip(")") for h in rows[0]], *rows[1:]]
    ),
    "wrapped headers": lambda rows: text_of([[h.replace(" ", "\n") for h in rows[0]], *rows[1:]]),
    "reversed": lambda rows: text_of([row[::-1] for row in rows]),
    "serial numbers": lambda rows: text_of([[at or "Sl", *row] for at, row in enumerate(rows)]),
    "named months": lambda rows: text_of(
        cells(rows, ISO, lambda day: f"{day[3]}-{MONTHS[int(day[2])]}-{day[1]}")
    ),
    "code fence": lambda rows: f"```csv\n{text_of(rows)}```\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_reads_as_its_clean_file(from_text, form):
    for kind in SAMPLE_ORDER:
        assert from_text(kind, FORMS[form](sample_rows(kind))).said() == clean(kind), kind


def test_the_trades_other_names_for_columns(from_text):
    rows = sample_rows("pulls")
    rows[0][:2], rows[0][6:8] = ["Girder", "Cable No."], ["Pressure", "Extension in mm"]
    assert from_text("pulls", text_of(rows)).said() == clean("pulls")
    rows = sample_rows("tendons")
    rows[0][12] = "Wedge set [mm]"
    assert from_text("tendons", text_of(rows)).said() == clean("tendons")


@pytest.mark.parametrize("stand_in", ["", "-do-", "〃", '"'])
def test_a_member_written_once_applies_to_the_rows_below(from_text, stand_in):
    rows = sample_rows("pulls")
    for row in (*rows[2:8], *rows[9:]):
        row[0] = stand_in
    found = from_text("pulls", text_of(rows))
    assert found.said() == clean("pulls")
    assert ("taken from the row above: rows 3, 4" in found.notes) == (not stand_in)


def test_a_dash_is_a_blank(from_text):
    assert from_text("tendons", text_of(cells(sample_rows("tendons"), "", "-"))).said() == clean(
        "tendons"
    )
    assert from_text("members", "member,structure,span\nG1,n/a,N/A").said() == [{"member": "g1"}]


def test_names_that_look_like_something_else(from_text):
    names = ["NA", "007", "1-2", "1e3", "null", "Mean Creek", "Total Tower", "#4", "=1+1", "[/x]"]
    found = from_text("members", text_of([["member", "span"], *([name, ""] for name in names)]))
    assert found.column("member") == names
    assert from_text("members", 'member\n="007"').column("member") == ["007"]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Größe ÄÖÜ", "cp1252"),
        ("Γέφυρα ποταμού", "cp1253"),
        ("Новый мост", "cp1251"),
        ("大きい橋", "cp932"),
    ],
)
def test_a_guessed_code_page_is_named(from_text, name, page):
    found = from_text("structures", f"structure\n{name}", page)
    assert found.column("structure") == [name]
    assert f"code page {page}" in found.notes


def test_a_code_page_that_cannot_be_told_is_asked_for(from_text):
    with pytest.raises(FileError, match="gbk or cp949"):
        from_text("structures", "structure\n한강 대교", "cp949")
    for name, page in (("한강 대교", "cp949"), ("Łódź", "cp1250")):
        found = from_text("structures", f"structure\n{name}", page, encoding=page)
        assert found.column("structure") == [name]


def test_a_utf8_file_that_an_old_editor_added_to(from_text):
    found = from_text("structures", "structure\nসেতু\n".encode() + "Érable".encode("cp1252"))
    assert found.column("structure") == ["সেতু", "Érable"]


@pytest.mark.parametrize(
    ("text", "options", "force"),
    [
        ('member,required force\nG1,"1,650"', {}, 1650),
        ('member,required force,span\nG1,1.650,"12,5"', {}, 1.65),
        ('member,required force,span\nG1,"1,650","12,5"', {}, 1.65),
        (
            "member;required force\nG1;1,650\nG2;12,5",
            {"parse_options": ParseOptions(mark=".")},
            1.65,
        ),
        ("member;required force\nG1;1,650\nG2;12.5", {}, 1650),
        ("member;required force;span\nG1;1.650;12,5", {}, 1650),
        ("member;required force\nG1;1,650", {"parse_options": ParseOptions(mark=".")}, 1650),
        ("member;required force\nG1;1,650", {"decimal_mark": "comma"}, 1.65),
        ("member;required force\nG1;1,650", {}, None),
        ("member;required force\nG1;1.650", {}, None),
        ("member\trequired force\nG1\t1,650\nG2\t12,5\nG3\t12.5", {}, None),
    ],
)
def test_what_decides_the_decimal_mark(from_text, text, options, force):
    found = from_text("members", text, **options)
    if force:
        assert found.column("required_force")[0] == force
    else:
        assert re.match('row 2, column "required force": .* ambiguous', found.faults[0])


@pytest.mark.parametrize(
    ("text", "options", "cast"),
    [
        ("member,cast\nG1,03/04/2026\nG2,13/04/2026", {}, "2026-04-03"),
        ("member,cast\nG1,03/04/2026\nG2,04/13/2026", {"date_order": "day first"}, "2026-03-04"),
        (
            "member,cast\nG1,03/04/2026",
            {"parse_options": ParseOptions(date_order="day first")},
            "2026-04-03",
        ),
        ("member,cast (mm/dd/yyyy)\nG1,03/04/2026", {}, "2026-03-04"),
        ("member,cast\n,dd.mm.yy\nG1,03.04.2026", {}, "2026-04-03"),
    ],
)
def test_what_decides_the_date_order(from_text, text, options, cast):
    assert from_text("members", text, **options).column("cast")[0] == cast


def test_a_time_column_joins_the_date(from_text):
    found = from_text("temperatures", "member,date,Time,temperature\nG1,13/3/2026,2:30 pm,20")
    assert found.column("date") == ["2026-03-13 14:30"]
    assert "Ignored" not in found.notes


def test_units_from_the_cell_the_header_or_the_project(from_text):
    text = "member,span (ft),depth,width\nG1,100,40,200 mm\nG2,30 m,,"
    found = from_text("members", text, parse_options=ParseOptions("us"))
    assert found.column("span") == pytest.approx([30.48, 30])
    assert (found.records[0].depth, found.records[0].width) == pytest.approx((1016, 200))
    assert found.notes == 'No unit was given, so it assumed "depth" in in.'


def test_columns_and_values_that_the_user_supplies(from_text):
    columns = {"girderref": "member", "lgft": "span", "hgt": "depth (cm)", "notes": "(ignore)"}
    text = "Girder ref,Lg ft,Hgt,notes\nG1,100,150,x"
    (made,) = from_text("members", text, columns=columns, fixed={"structure": "Depot"}).records
    assert (made.member, made.structure, made.notes) == ("G1", "Depot", "")
    assert (made.span, made.depth) == pytest.approx((30.48, 1500))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "The file is empty"),
        ("G1,30\nG2,31", 'column "member": this column is missing'),
        ("member,Span (kN)\nG1,30", 'row 1, column "Span (kN)": "kN" is a unit of force'),
        ("member,span (m),span (ft)\nG1,30,98", 'column "span (ft)": is a second column'),
        ("member,span (m)\n,ft\nG1,30", 'has another unit, "ft", in the row below'),
        ("member,span,depth\n,m,hands\nG1,30,2", '"hands" is not a unit of length'),
        ("member,cast\nG1,03/04/2026", 'row 2, column "cast": "03/04/2026" is ambiguous'),
        ("member,cast\nG1,13/04/2026\nG2,04/13/2026", "mixes day-first and month-first"),
        ("member,span\nG1,12,5", "row 2: has more cells than the header"),
        ("member,span,notes\nG1,12,5,\nG2,30,", "row 2: has more cells than the header"),
        ("member,span\n#REF!,30", 'row 2, column "member": holds the spreadsheet error #REF!'),
        ("Title\n\nmember,span\n\nG1,NaN", 'row 5, column "span": "NaN" is not a number'),
    ],
)
def test_a_fault_names_its_place_and_cause(from_text, text, fault):
    assert fault in from_text("members", text).faults[0]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("member,colour\nG1,red", 'Ignored unknown columns: "colour".'),
        ("All in feet\nmember,span\nG1,30", "Skipped above the header: row 1."),
        ("member,span\nG1,30\nTOTAL,30", "Skipped as totals or remarks: row 3."),
        ("member,,span\nG1,old,30", "Ignored cells that have no header: row 2."),
        ("member,span,notes\nG1,12,5,", "Check for a comma in a number"),
        ('member,span,notes\nG1,30,"about\nG2,31,2"', "Check for a stray quote"),
        ("member,creep coefficient (%)\nG1,2", 'not converted: "creep coefficient (%)"'),
        ("member,span", "There are no records"),
    ],
)
def test_nothing_is_passed_over_in_silence(from_text, text, note):
    found = from_text("members", text)
    assert note in found.notes
    assert not found.faults


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'member,notes\nG1,ok\nG2,"open\nG3,lost', "row 3: a quote is opened and never closed"),
        (b"%PDF-1.7", "a PDF"),
        (b"<html><table>", "a web page"),
        (b"MZ\x90\x00\x03 and so on", "not a text file"),
        (b"\xef\xbb\xbfmember\n\xff", "not valid utf-8"),
    ],
)
def test_a_file_that_is_not_a_table(from_text, content, cause):
    with pytest.raises(FileError, match=cause):
        from_text("members", content)
