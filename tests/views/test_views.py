from datetime import date, datetime

import pytest

from fieldkit.grouting.records import Batch
from fieldkit.rules.check import FAIL
from fieldkit.units import dimensions as d
from fieldkit.units.display import Display
from fieldkit.views.blocks import Amount, Column, Table, cell_text, date_cell
from fieldkit.views.records import describe_fields, table_of

BATCH = Batch(batch="1", date="2026-03-20", cement=200.0, screened=True, notes="Lumps")


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (None, ""),
        (FAIL, "✗ FAIL"),
        (Amount(25.4, d.SHORT), "1.00 in"),
        (date_cell("2026-03-10"), "2026-03-10"),
        (date_cell("2026-03-10 09:30"), "2026-03-10 09:30"),
        (False, "no"),
        (343.0, "343"),
    ],
)
def test_a_cell_as_text(cell, text):
    assert cell_text(cell, Display("us")) == text


def test_a_table_gives_up_columns():
    table = Table("", [*map(Column, "ABC")], [[0.0, None, "x"], [1.0, "", None]])
    assert table.select_columns("CA").rows == [["x", 0.0], [None, 1.0]]
    assert [column.label for column in table.without_blanks().columns] == ["A", "C"]


def test_a_table_of_records_has_only_the_fields_in_use():
    later = Batch(batch="2", date="2026-03-20", mixed="2026-03-20 09:00")
    table = table_of("", Batch, [BATCH, later], Display())
    labels = ["Batch", "Date", "Cement", "Time mixed", "Screened", "Notes"]
    assert [column.label for column in table.columns] == labels
    assert table.rows == [
        ["1", date(2026, 3, 20), 200.0, None, "yes", "Lumps"],
        ["2", date(2026, 3, 20), None, datetime(2026, 3, 20, 9), None, None],
    ]


def test_a_record_as_a_sentence():
    told = describe_fields(BATCH, Display(), leaving_out=("batch", "date"))
    assert told == "cement 200 kg; screened yes; notes: Lumps"
