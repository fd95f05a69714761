from datetime import date, datetime

import openpyxl
import pytest

import fieldkit
from tests.support import SAMPLE_ORDER, SAMPLES


@pytest.fixture
def project(tmp_path):
    with fieldkit.Project.create(str(tmp_path / "bridge.fieldkit")) as made:
        for kind in SAMPLE_ORDER:
            made.import_file(kind, SAMPLES / f"{kind}.csv")
        yield made


def test_calc_needs_no_project():
    first = fieldkit.calc(SAMPLES / "tendons.csv", rules="aashto", units="us")[0]
    assert first["ends"]["A"]["elongation_mm"] == pytest.approx(265.90, abs=0.05)


def test_calc_warns_of_a_unit_that_it_assumed(tmp_path):
    text = (SAMPLES / "tendons.csv").read_text(encoding="utf-8").replace("length (m)", "length")
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    with pytest.warns(UserWarning, match='assumed "length" in m'):
        fieldkit.calc(tmp_path / "t.csv")


def test_reports_and_status(project):
    assert project.report("pulls")[-1]["deviation_pct"] == pytest.approx(-8.33, abs=0.01)
    items = project.status(date(2026, 11, 10))
    assert items[0]["id"] == "immediate_action"
    assert project.status(datetime(2026, 11, 10, 9, 30)) == items


def test_import_counts(project):
    result = project.import_file("jacks", SAMPLES / "jacks.csv", dry_run=True)
    assert result == {"added": 0, "revised": 0, "skipped": 3, "notes": []}


def test_a_refusal_lists_its_faults(project, tmp_path):
    (tmp_path / "m.csv").write_text("member,Span (m)\nG1,-3", encoding="utf-8")
    with pytest.raises(fieldkit.InputError) as refusal:
        project.import_file("members", tmp_path / "m.csv")
    (fault,) = refusal.value.faults
    assert (fault.row, fault.label, fault.cause) == (2, "Span (m)", '"-3" cannot be negative')


def test_every_other_refusal_is_a_fieldkit_error(project, tmp_path):
    for mistake in (
        lambda: fieldkit.Project(tmp_path / "lost.fieldkit"),
        lambda: fieldkit.Project.create(tmp_path / "bridge.fieldkit"),
        lambda: fieldkit.calc(SAMPLES / "tendons.csv", rules="eurocode"),
        lambda: project.report("cables"),
        lambda: project.export(tmp_path / "o.xlsx", member="G7"),
    ):
        with pytest.raises(fieldkit.FieldkitError):
            mistake()


def test_export_backup_merge_and_verify(project, tmp_path):
    project.export(tmp_path / "o.xlsx", since=date(2026, 3, 11), units="us", paper="Letter")
    assert openpyxl.load_workbook(tmp_path / "o.xlsx", read_only=True).sheetnames
    project.backup(tmp_path / "copy.fieldkit")
    with fieldkit.Project.create(tmp_path / "office.fieldkit") as office:
        merged = office.merge(tmp_path / "copy.fieldkit")
        assert (merged["added"]["pulls"], merged["conflicts"], merged["warnings"]) == (10, 0, [])
        assert (office.report("pulls"), office.verify()) == (project.report("pulls"), [])


@pytest.fixture
def scripted(tmp_path):
    with fieldkit.Project.create(tmp_path / "scripted.fieldkit") as made:
        made.add("jacks", {"jack": "LC", "gauge unit": "kN", "calibrated": "2026-01-05"})
        steel = {"type": "unbonded", "strands": 1, "area (mm2)": 100, "E": "200 GPa", "fpu": 1860}
        path = {"mu": 0, "K": 0, "anchor set": 6, "length (m)": 20}  # 140 mm, or 134 seated.
        made.add("tendons", {"member": "L1", "tendon": "S1", "jacking force": 140} | steel | path)
        yield made


PULL = {"member": "L1", "tendon": "S1", "date": "2026-03-10", "jack": "LC", "method": "mark"}


def test_a_script_adds_corrects_and_voids_by_any_spelling_of_a_column(scripted):
    added = scripted.add("pulls", PULL | {"Gauge": "140", "reading (in)": "4 3/4"})
    assert scripted.records("pulls") == [added]
    assert added["reading_mm"] == pytest.approx(120.65)
    corrected = scripted.correct(added["id"], {"reading_mm": 134}, reason="Misread")
    assert scripted.dataframe("pulls")["deviation_pct"].tolist() == pytest.approx([0], abs=1e-9)
    assert "checks" not in scripted.dataframe("pulls")
    with pytest.raises(fieldkit.FieldkitError, match="has been corrected or voided since"):
        scripted.void(added["id"], reason="Stale")
    scripted.void(corrected["id"], reason="Another tendon")
    assert scripted.records("pulls") == []


def test_a_row_from_records_can_be_added_again(scripted):
    (row,) = scripted.records("tendons")
    del row["id"]
    copy = scripted.add("tendons", row | {"tendon": "S2"})
    assert copy == row | {"tendon": "S2", "id": copy["id"]}


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (
            lambda one: one.add("pulls", PULL | {"gauge": 140, "raeding": 3}),
            "raeding: is not a column",
        ),
        (lambda one: one.add("pulls", PULL), "gauge: is needed"),
        (
            lambda one: one.correct(
                one.records("jacks")[0]["id"], {"gauge unit": "tf"}, reason=" "
            ),
            "say why",
        ),
        (lambda one: one.void("nothing", reason="x"), "No record has the id"),
        (lambda one: one.clearance("L9", "stress"), 'no member "L9"'),
        (lambda one: one.clearance("L1", "paint"), "not a piece of work"),
        (lambda one: one.clearance("L1", "stress", group="A"), 'no group "A"'),
        (lambda one: one.clearance("L1", "stress", tendon="S9"), 'no tendon "S9"'),
    ],
)
def test_a_scripts_mistake_is_named(scripted, call, told):
    with pytest.raises(fieldkit.FieldkitError, match=told):
        call(scripted)


def test_clearance_holds_every_work_on_a_member_that_has_nothing_to_show(scripted):
    for work in ("stress", "release", "approve", "cut", "grout", "seal"):
        assert {"incomplete", "fail"} & {
            check["verdict"] for check in scripted.clearance("L1", work)
        }
