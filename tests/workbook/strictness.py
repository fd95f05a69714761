"""Reads a workbook's XML for what makes Excel offer to repair it. LibreOffice forgives all these.

The orders are those of the ECMA-376 schema, and the limits are Excel's.
"""

import math
import posixpath
import re
from collections import defaultdict
from itertools import pairwise
from zipfile import ZipFile

from lxml import etree
from openpyxl.utils import coordinate_to_tuple, range_boundaries

SHEET_ORDER = (
    "sheetPr dimension sheetViews sheetFormatPr cols sheetData autoFilter mergeCells hyperlinks "
    "printOptions pageMargins pageSetup headerFooter rowBreaks drawing"
).split()
RELATIONSHIP = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
REFERENCE = re.compile(r"'([^']+)'!\$?[A-Z]*\$?([1-9]\d*)(?::\$?[A-Z]*\$?([1-9]\d*))?")


def assert_excel_accepts(path):
    with ZipFile(path) as package:
        names = package.namelist()
        assert len(names) == len({name.lower() for name in names})
        parts = {name for name in names if name.endswith((".xml", ".rels"))}

        def read(name):
            return etree.fromstring(package.read(name))

        for name in (name for name in parts if name.endswith(".rels")):
            assert set(_targets(name, read(name)).values()) <= set(names), name
        book, styles = read("xl/workbook.xml"), read("xl/styles.xml")
        formats = len(styles.find("{*}cellXfs"))
        assert formats <= 65_490 and len(styles.find("{*}fonts")) <= 512
        assert len(styles.findall("{*}numFmts/*")) <= 200
        assert all(length(one.text) <= 255 for one in read("docProps/core.xml"))

        files = _targets("xl/_rels/workbook.xml.rels", read("xl/_rels/workbook.xml.rels"))
        sheets = book.findall("{*}sheets/*")
        _names([one.get("name") for one in sheets])
        assert sheets[0].get("state") == "visible"
        rows, references = {}, _defined_names(book, sheets)
        for one in sheets:
            sheet = read(files[one.get(RELATIONSHIP)])
            rows[one.get("name")] = _sheet(sheet, formats)
            references += (link.get("location") for link in sheet.iterfind("{*}hyperlinks/*"))
        for name in (name for name in parts if name.startswith("xl/charts/chart")):
            references += _chart(read(name))
        for reference in references:
            name, first, last = REFERENCE.fullmatch(reference).groups()
            assert int(first) <= int(last or first) <= rows[name], reference


def length(text):
    return len((text or "").encode("utf-16-le")) // 2


def _targets(name, relationships):
    folder = posixpath.dirname(posixpath.dirname(name))
    return {
        one.get("Id"): posixpath.join(folder, one.get("Target")).lstrip("/")
        for one in relationships
    }


def _names(names):
    for name in names:
        assert 0 < length(name) <= 31 and name.lower() != "history", name
        assert not re.search(r"[][:*?/\\']|_x[0-9A-Fa-f]{4}_", name), name
    assert len({name.upper() for name in names}) == len(names)


def _defined_names(book, sheets):
    defined = book.findall("{*}definedNames/*")
    assert len({(one.get("name"), one.get("localSheetId")) for one in defined}) == len(defined)
    for one in defined:
        assert one.text.startswith(f"'{sheets[int(one.get('localSheetId'))].get('name')}'!")
    return [one.text for one in defined]


def _rising(numbers):
    return all(low < high for low, high in pairwise(numbers))


def _sheet(sheet, formats):
    """How many rows it has."""
    assert _rising(SHEET_ORDER.index(etree.QName(child).localname) for child in sheet)
    for holder in ("cols", "mergeCells", "hyperlinks", "rowBreaks"):
        for found in sheet.iterfind(f"{{*}}{holder}"):
            assert len(found) == int(found.get("count", len(found))) > 0, holder
    columns = sheet.findall("{*}cols/*")
    edges = [edge for c in columns for edge in (int(c.get("min")), int(c.get("max")) + 0.5)]
    assert _rising([0, *edges, 16_385])
    assert all(0 < float(column.get("width")) <= 255 for column in columns)

    rows = sheet.findall("{*}sheetData/*")
    assert _rising([0, *(int(row.get("r")) for row in rows), 1_048_577])
    for row in rows:
        _row(row, formats)
    _merges(sheet.iterfind("{*}mergeCells/*"))
    assert len(sheet.findall("{*}hyperlinks/*")) <= 65_530
    breaks = [int(one.get("id")) for one in sheet.iterfind("{*}rowBreaks/*")]
    assert len(breaks) <= 1026 and _rising([0, *breaks, len(rows)])
    for text in (one.text or "" for one in sheet.find("{*}headerFooter")):
        assert length(text) <= 255 and "&" not in re.sub("&[&LRAPN9]", "", text), text
    return len(rows)


def _row(row, formats):
    assert 0 < float(row.get("ht", 15)) <= 409.5
    places = [coordinate_to_tuple(cell.get("r")) for cell in row]
    assert _rising(places) and {number for number, _ in places} <= {int(row.get("r"))}
    for cell in row:
        assert int(cell.get("s")) < formats and cell.find("{*}f") is None
        text = "".join(cell.itertext())
        if cell.get("t") == "inlineStr":
            assert length(text) <= 32_767
        elif text:
            assert cell.get("t") == "n" and math.isfinite(float(text))


def _merges(merges):
    by_row = defaultdict(list)
    for merge in merges:
        left, top, right, bottom = range_boundaries(merge.get("ref"))
        assert top == bottom
        by_row[top] += left, right
    assert all(map(_rising, by_row.values()))


def _chart(chart):
    """The ranges that it draws."""
    series = [one.get("val") for one in chart.iterfind(".//{*}ser/{*}idx")]
    assert 0 < len(series) == len(set(series)) <= 255
    assert all(length(one.text) <= 255 for one in chart.iter("{*}t", "{*}v"))
    for reference in chart.iter("{*}numRef", "{*}strRef"):
        _, first, last = REFERENCE.fullmatch(reference[0].text).groups()
        assert int(reference[1].find("{*}ptCount").get("val")) == int(last) - int(first) + 1
        assert reference[1].find("{*}pt") is not None
    for scaling in chart.iter("{*}scaling"):
        ends = [float(end.get("val")) for tag in ("{*}min", "{*}max") for end in scaling.iter(tag)]
        assert _rising(ends) and all(map(math.isfinite, ends))
    for axis in chart.iter("{*}valAx"):
        if axis.xpath("*[starts-with(@formatCode, 'yyyy')]"):
            assert float(axis.find("{*}scaling/{*}min").get("val")) >= 0
    return [one.text for one in chart.iter("{*}f")]
