from datetime import datetime

from fieldkit.changes.change import Change
from fieldkit.project.merging import merge
from fieldkit.stressing.pulls import Reading
from tests.support import add, import_samples, import_text
from tests.workbook.reading import (
    exported,
    followed,
    line_of,
    lines,
    links,
    listed_rows,
    pages,
    text_of,
)


def target(workbook, says):
    """The sheet and row behind the one open item whose line says this."""
    sheet = workbook["Open items"]
    (link,) = (cell for cell in links(sheet) if says in text_of([lines(sheet)[cell.row - 1]]))
    found, row = followed(workbook, link)
    return found.title, listed_rows(found)[row - 2] if row > 1 else None


def test_the_first_page_answers_three_questions(sample_book):
    (own,) = pages(next(iter(sample_book)))
    titles = [line[0].split(" (")[0] for line in own if str(line[0]).startswith("What ")]
    assert titles[:3] == ["What is done", "What is flagged", "What waits for the engineer"]
    # Of 8 tendons, C1 and C3 pass, S1 and S2 lack strength evidence, and S3 fails.
    assert line_of(own, "Tendons pulled") == ["Tendons pulled", 5, 8, 2, 2, 1]
    assert line_of(own, "Members strong enough")[1:] == [1, 2]
    assert "hazard to third parties" in line_of(own, "✗ DANGER")[2]


def test_every_link_leads_to_a_row_that_exists(sample_book):
    found = [followed(sample_book, cell) for sheet in sample_book for cell in links(sheet)]
    assert len(found) > 40
    assert all(1 <= row <= sheet.max_row for sheet, row in found)
    items = sample_book["Open items"]
    assert len(links(items)) == items.max_row - 1


def test_the_contents_list_every_other_sheet_in_order(sample_book):
    listed = [row["Sheet"] for row in listed_rows(sample_book["Contents"])]
    assert sample_book.sheetnames == ["Summary", "Open items", "Contents", *listed, "Chart data"]


def test_items_link_to_their_own_rows(sample_book):
    sheet, row = target(sample_book, "-8.3%")
    assert (sheet, row["Member"], row["Tendons"], row["Flag"]) == ("Flags", "L2", "S3", "stressing")
    sheet, row = target(sample_book, "L2 S4")
    assert (sheet, row["Tendon"]) == ("Schedule", "S4")
    sheet, row = target(sample_book, "DANGER")
    assert (sheet, row["Finding"]) == ("Inspection findings", "spalling")
    sheet, row = target(sample_book, "decide on")
    assert (row["Date"], row["Kind"]) == (datetime(2026, 11, 2), "routine")
    sheet, row = target(sample_book, "Initial inspection")
    assert (sheet, row["Structure"]) == ("Structures", "Depot")


def test_two_flags_of_a_kind_on_one_tendon_link_apart(samples):
    for day in ("2026-03-11", "2026-03-13"):
        add(samples, "events", member="G1", tendon="C1", date=day, event="broken", wires="1")
    add(samples, "jacks", jack="Spare", gauge_unit="bar", ram_area="300")
    workbook = exported(samples)
    for day in (11, 13):
        assert target(workbook, f"broken on 2026-03-{day}")[1]["Date"] == datetime(2026, 3, day)
    assert target(workbook, "Jack Spare")[1]["Jack"] == "Spare"


def test_a_conflict_links_to_its_correction(samples, new_job):
    other = import_samples(new_job())
    for job, reading in ((samples, 160.0), (other, 162.0)):
        old = next(one for one in job.store.load(Reading, "L2") if one.tendon == "S1")
        change = Change(job)
        change.correct(old, old.changed(reading=reading), "Read again")
        change.save()
    merge(samples, [other.path])
    sheet, row = target(exported(samples), "different laptops")
    assert (sheet, row["Reason"]) == ("Corrections", "Read again")


def test_many_flags_do_not_push_the_engineers_list_off_the_page(samples):
    names = [f"T{number}" for number in range(40)]
    tendons = "".join(
        f"L3,{name},unbonded,12.7 strand,1,140,0.07,0.0033,6,24,0.45\n" for name in names
    )
    header = "member,tendon,type,size,strands,jacking force,mu,K,anchor set,length,angle\n"
    import_text(samples, "tendons", header + tendons)
    pulls = "".join(f"L3,{name},2026-03-12,M20,mark,35,120\n" for name in names)
    import_text(samples, "pulls", "member,tendon,date,jack,method,gauge,reading\n" + pulls)
    add(samples, "overrides", limit="water cement", value="0.44", reason="Specification 12")
    workbook = exported(samples)
    (own,) = pages(workbook["Summary"])
    assert line_of(own, "› DUE", "L3")
    assert "water cement 0.44 (Specification 12)" in text_of(own)
    subjects = {row["Subject"] for row in listed_rows(workbook["Open items"])}
    assert subjects >= {f"L3 {name}" for name in names}
    assert target(workbook, "L3 › DUE") == ("Record L3", None)
