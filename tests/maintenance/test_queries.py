"""What cannot be placed among a structure's records is listed, and a reading keeps its unit."""

import pytest

from fieldkit.project.status import status
from tests.app.driving import using
from tests.review import work
from tests.support import add, import_text

SERIES = "structure,series,unit,threshold\nBr,sag,{},{}\n"


@pytest.fixture
def bridge(job):
    add(job, "structures", structure="Br", category="A")
    import_text(job, "series", SERIES.format("in", 1))
    return job


def read(job, value, series="sag", date="2026-03-01"):
    return add(job, "monitoring", structure="Br", series=series, date=date, value=value)


def queries(job):
    return [item.message for item in status(job) if item.id == "query_flag"]


def test_a_reading_is_converted_when_its_series_takes_a_new_unit(bridge):
    read(bridge, "0.9")
    import_text(bridge, "series", SERIES.format("mm", 20))
    assert work.stored(bridge, "monitoring")[0].value == pytest.approx(22.86)
    assert "threshold_passed" in {item.id for item in status(bridge)}
    assert queries(bridge) == []


def test_mending_a_slip_in_the_unit_leaves_the_figures_as_they_were_read(bridge):
    read(bridge, "0.9")
    work.correct(bridge, work.stored(bridge, "series")[0], unit="mm")
    assert (work.stored(bridge, "monitoring")[0].value, queries(bridge)) == (0.9, [])


@pytest.mark.parametrize(
    ("unit", "threshold", "told"),
    [("kN", 5, "was given in in"), ("mm", "", "its threshold did not")],
)
def test_a_unit_that_cannot_be_followed_is_a_query(bridge, unit, threshold, told):
    read(bridge, "0.9")
    import_text(bridge, "series", SERIES.format(unit, threshold))
    (query,) = queries(bridge)
    assert told in query


def test_a_finding_dated_in_the_future_is_a_query_and_its_notes_are_not(bridge):
    found = {"inspection": "routine", "finding": "rust", "location": "web"}
    add(bridge, "inspections", structure="Br", date="2026-03-01", notes="Strand broken", **found)
    assert queries(bridge) == []
    add(bridge, "inspections", structure="Br", date="2062-03-01", **found)
    assert "is dated in the future" in queries(bridge)[0]


async def test_enter_opens_a_reading_in_a_misspelt_series_to_correct_it(bridge):
    read(bridge, "1.5", series="sagg")
    async with using(bridge) as user:
        assert "is in a series that has no record" in await user.open_item("query")
        while user.app.screen.form.key != "series":
            await user.keys("<down>")
        await user.keys("sag<up><up>Misspelt<f10>")
    bridge.reload_if_changed()
    assert queries(bridge) == []
    assert "threshold_passed" in {item.id for item in status(bridge)}
