"""The daily report."""

from datetime import timedelta

from fieldkit.units.dates import today
from tests.pdf.reading import printed


def test_a_day_has_its_own_work_and_knows_nothing_of_later_days(samples):
    (page,) = printed(samples, "day", since="2026-03-12")
    work, _, rest = page.partition("What failed")
    failed, _, waiting = rest.partition("What waits")
    assert "L2 3 tendons: S1, S2, S3; elongation -8.3% to +1.1%" in work and "G1" not in work
    assert "L2 S3 Elongation 146.0 mm" in failed and "G1" not in failed
    assert "engineer ✗ FAIL L2 S3" in waiting
    assert "Tendons stressed: 5 of 8" in waiting and "Ducts grouted: 0 of 4" in waiting


def test_the_busiest_days_still_take_one_page_and_say_what_is_left_out(demo):
    since = (today() - timedelta(days=90)).isoformat()
    (page,) = printed(demo, "day", since=since, until=today().isoformat(), paper="Letter")
    assert all(work in page for work in ("Stressed", "Tested", "Grouted", "Inspected"))
    assert "restressed ✗ FAIL X1 C1" in page and "the workbook has them all" in page
    assert "Canal Roads Authority" in page
