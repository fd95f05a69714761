"""Midnight is a time in a column that has other times, and otherwise means that none was given."""

from datetime import datetime, time

import pytest

from tests.sheets.reading import read
from tests.sheets.site_forms import save

LOG = ["2026-03-13 22:00", "2026-03-14 00:00"]


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        (["13/03/2026 00:00:00", "14/03/2026 12:00 AM"], ["2026-03-13", "2026-03-14"]),
        (["13/03/2026 22:00:00", "14/03/2026 12:00 AM"], LOG),
        ([datetime(2026, 3, 13), datetime(2026, 3, 14)], ["2026-03-13", "2026-03-14"]),
        ([datetime(2026, 3, 13, 22), datetime(2026, 3, 14)], LOG),
        ([46094 + 22 / 24, 46095], LOG),
        (["2026-03-13 22:00", "2026-03-14"], ["2026-03-13 22:00", "2026-03-14"]),
    ],
)
def test_a_column_of_dates(tmp_path, cells, dates):
    rows = [["member", "date", "temperature"], *(["G1", cell, 20] for cell in cells)]
    assert read("temperatures", save({"A": rows}, tmp_path / "a.xlsx")).column("date") == dates


@pytest.mark.parametrize(("hour", "dates"), [(22, LOG), (0, ["2026-03-13", "2026-03-14"])])
def test_a_column_of_times(tmp_path, hour, dates):
    rows = [
        ["member", "date", "time", "temperature"],
        ["G1", datetime(2026, 3, 13), time(hour), 20],
        ["G1", datetime(2026, 3, 14), time(0), 20],
    ]
    assert read("temperatures", save({"A": rows}, tmp_path / "a.xlsx")).column("date") == dates


def test_a_date_above_the_header(sheet):
    found = sheet("temperatures", "Girder:,G1,Date:,2026-03-13 00:00:00\nNo,Temp\n1,20")
    assert found.column("date") == ["2026-03-13"]
