"""What an import doubts is saved with it, once, about the records concerned."""

import pytest

from fieldkit.changes.importing import import_file
from fieldkit.project.kinds import KINDS
from fieldkit.review.saved_doubts import SavedDoubt
from fieldkit.sheets.layout import ImportOptions
from tests.support import import_text

HEAD = "member,tendon,date,jack,method,gauge,reading,{}\n"
S4 = "L2,S4,2026-03-12,M20,mark,35,37,{}\n"
S3 = "L2,S3,2026-03-13,M20,mark,35,60,{}\n"
G1 = {"member": "G1"}


@pytest.fixture
def load(samples, tmp_path):
    def loading(kind, text, name="pulls.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        result = import_file(samples, KINDS[kind], tmp_path / name, ImportOptions(**options))
        assert not result.faults
        return result

    return loading


def doubts(job, kind="pulls", field="tendon"):
    """Return each standing doubt's cause and words, with one field of each of its records."""
    values = {one.root: getattr(one, field) for one in job.store.load(KINDS[kind])}
    return [
        (doubt.cause, doubt.told, sorted(values[root] for root in doubt.records))
        for doubt in job.store.load(SavedDoubt)
    ]


def test_trouble_is_about_its_own_row_and_a_footer_about_all(samples, load):
    load(
        "pulls",
        HEAD.format("Seen") + S4.format("wire broke") + S3.format("ok") + "\nNote: a blow-out",
    )
    assert doubts(samples) == [
        ("trouble", 'cell H2 of pulls.csv says "wire broke"', ["S4"]),
        ("trouble", 'row 5 of pulls.csv says "Note: a blow-out"', ["S3", "S4"]),
    ]


def test_a_repeat_adds_nothing_and_a_grown_sheet_doubts_only_its_new_rows(samples, load):
    text = HEAD.format("Loss") + S4.format(5)
    load("pulls", text)
    before = doubts(samples)
    assert load("pulls", text, "pulls (2).csv").warnings
    assert doubts(samples) == before
    load("pulls", text + S3.format(6))
    told = 'cell H2 of pulls.csv has "5" for "Loss", which was not read'
    assert doubts(samples) == [("unread", told, ["S4"]), ("unread", told, ["S3"])]


def test_a_later_answer_takes_the_watch_away_but_not_trouble(samples, load):
    text = HEAD.format("Loss") + S4.format(5) + S3.format("wire broke")
    load("pulls", text)
    for _ in range(2):
        assert not load("pulls", text, columns={"loss": "(ignore)"}).warnings
        assert [cause for cause, _, _ in doubts(samples)] == ["trouble"]


@pytest.mark.parametrize("header", ["notes", "Seen"])
def test_a_new_remark_on_a_row_that_is_on_record_is_saved(samples, load, header):
    load("pulls", HEAD.format(header) + S4.format(""))
    for _ in range(2):
        assert load("pulls", HEAD.format(header) + S4.format("wire broke")).skipped == 1
        assert doubts(samples) == [("trouble", 'cell H2 of pulls.csv says "wire broke"', ["S4"])]


def test_a_remark_that_its_record_keeps_needs_no_doubt(samples, load):
    for _ in range(2):
        load("pulls", HEAD.format("notes") + S4.format("wire broke"))
    assert doubts(samples) == []


def test_a_log_of_one_day_is_read_in_the_order_that_is_near_the_casting(samples, load):
    log = "Date Time,Temp\n26/03/02 10:00,20\n26/03/02 11:00,21"
    assert load("temperatures", log, fixed=G1).records[0].date == "2026-03-02 10:00"
    assert doubts(samples) == []


def test_readings_far_from_the_casting_are_queried(samples, load):
    load("temperatures", "Date,Temp\n2000-01-01 00:10,20\n2026-03-02 11:00,21", "log.csv", fixed=G1)
    told = "row 2 of log.csv is dated 2000-01-01, far from the casting of G1 on 2026-03-01"
    assert doubts(samples, "temperatures", "temperature") == [("misdated", told, [20])]


@pytest.mark.parametrize(
    ("times", "is_doubted"),
    [
        ("11:00 12:00 01:00 02:00", True),
        ("14:00 13:00 12:00 11:00", False),
        ("01:00 01:30 01:00 01:30", False),
    ],
    ids=["a 12-hour clock", "newest first", "summer time ends"],
)
def test_a_log_runs_in_order(samples, load, times, is_doubted):
    rows = "".join(f"2026-03-02 {time},20\n" for time in times.split())
    load("temperatures", f"Date,Temp\n{rows}", fixed=G1)
    assert bool(doubts(samples, "temperatures", "date")) == is_doubted


def test_a_series_gives_its_structure_and_each_rows_unit_must_be_its_own(samples, load, tmp_path):
    import_text(samples, "series", "structure,series,unit\nDepot,gap,mm\nDepot,heat,°C")
    (reading,) = load("monitoring", "Date,Gap\n2026-07-01,4", fixed={"series": "gap"}).records
    assert (reading.structure, reading.value) == ("Depot", 4)
    text = "structure,series,date,value,unit\nDepot,gap,2026-07-02,4,{}\nDepot,heat,2026-07-02,9,C"
    assert load("monitoring", text.format("mm")).added == 2
    (tmp_path / "in.csv").write_text(text.format("in"), encoding="utf-8")
    (fault,) = import_file(samples, KINDS["monitoring"], tmp_path / "in.csv").faults
    assert "kept in mm" in fault.cause


def test_an_expiry_that_is_no_date_does_not_keep_its_jack_out(samples, load):
    load("jacks", "jack,gauge unit,calibrated,Valid upto\nJ9,kN,2026-01-05,six months", "j.csv")
    told = '"Valid upto" of j.csv says "six months", which is not a clear date'
    assert doubts(samples, "jacks", "jack") == [("unread", told, ["J9"])]
