"""The code on a printed record: what keeps it, what voids it, and what `verify` then says."""

import pytest
from click.testing import CliRunner

from fieldkit.changes.change import Change
from fieldkit.export.record_code import check_code, record_code
from fieldkit.project.merging import merge
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from tests.pdf.reading import code_on, printed
from tests.support import SAMPLE_ORDER, SAMPLES, add, import_samples, import_text
from tests.workbook.reading import exported_sheet
from tui.commands import main

TEST = {"date": "today", "specimen": "cylinder 150x300", "curing": "field", "strength": "40"}


def code_of(job, member="G1"):
    return record_code(job.review(member))


def correct(job, record, **values):
    change = Change(job)
    change.correct(record, record.changed(**values), "Misread")
    change.save()


def change_settings(job, **values):
    change = Change(job)
    change.set_settings(job.rules.settings.changed(**values))
    change.save()


def correct_a_reading(job):
    reading = max(job.store.load(Reading, "G1"), key=lambda one: one.reading)
    correct(job, reading, reading=reading.reading + 1)


def correct_its_jack(job):
    correct(job, job.store.load(Jack, job.store.load(Reading, "G1")[0].jack)[0], certificate="X9")


def test_verify_tells_by_its_exit_code(samples):
    def verify(code):
        result = CliRunner().invoke(main, ["verify", str(samples.path), "--code", code])
        return result.exit_code, result.output

    before = samples.store.state()
    code = code_on(printed(samples, member="G1")[0])
    assert samples.store.state() == before
    assert verify(code)[0] == verify(code.lower().replace("-", " "))[0] == 0
    for unknown in ("", "NONSENSE", code[:-1] + "AB"[code[-1] == "A"]):
        assert verify(unknown)[0] == 1 and "does not know" in verify(unknown)[1]
    correct_a_reading(samples)
    assert verify(code)[0] == 1 and "Misread" in verify(code)[1]


def test_units_change_no_members_code(demo):
    for member in demo.member_names():
        reviews = (demo.review(member, rules=Rules.of(demo.store, one)) for one in ("us", "mks"))
        assert set(map(record_code, reviews)) == {code_of(demo, member)}, member


def test_another_laptop_with_the_same_rows_in_another_order_agrees(samples, new_job):
    other, merged = import_samples(new_job(paper="Letter"), ["tendons"]), new_job()
    for kind in SAMPLE_ORDER[1:]:
        # A tendon's readings mean something only in their order.
        tendon_of = (lambda row: row.split(",")[:2]) if kind == "pulls" else str
        header, *rows = (SAMPLES / f"{kind}.csv").read_text("utf-8").splitlines()
        import_text(other, kind, "\n".join([header, *sorted(rows, key=tendon_of, reverse=True)]))
    merge(merged, [samples.path])
    for member in samples.member_names():
        assert code_of(samples, member) == code_of(other, member) == code_of(merged, member)


def test_other_work_leaves_the_code_standing(samples):
    code = code_of(samples)
    other = next(name for name in samples.member_names() if name != "G1")
    add(samples, "strength", member=other, **TEST)
    add(samples, "jacks", jack="Spare", gauge_unit="MPa", ram_area="40", calibrated="today")
    change_settings(samples, name="Renamed", units="us", notice=10.0)
    assert check_code(samples, code).stands


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (correct_a_reading, "was corrected (reading:"),
        (correct_its_jack, "X9"),
        (lambda job: correct(job, job.store.load(Tendon, "G1")[0], mu=0.21), "0.21"),
        (lambda job: add(job, "strength", member="G1", **TEST), "was added"),
        (lambda job: change_settings(job, force_tolerance=4.0), "force_tolerance"),
    ],
)
def test_a_change_to_what_it_shows_is_named_on_any_laptop(samples, new_job, change, told):
    code, merged = code_of(samples), new_job()
    change(samples)
    add(samples, "jacks", jack="Spare", gauge_unit="MPa", ram_area="40", calibrated="today")
    merge(merged, [samples.path])
    for job in (samples, merged):
        stands, lines = check_code(job, code)
        assert not stands and told in " ".join(lines) and "Spare" not in " ".join(lines)


def test_the_workbook_prints_the_same_code(samples):
    cells = (str(cell) for row in exported_sheet(samples, "Record G1").values for cell in row)
    assert any(f"Record code: {code_of(samples)}" in cell for cell in cells)
