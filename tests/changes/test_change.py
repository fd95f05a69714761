import os
import sqlite3
from datetime import date

import pytest

from fieldkit.changes.change import Change
from fieldkit.changes.importing import import_file
from fieldkit.errors import InputError
from fieldkit.pages.corrections import (
    all_corrections,
    describe_differences,
    history_table,
)
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.store.verify import verify
from tests.store.helpers import (
    PULLS,
    SCHEDULE,
    contents,
    correct,
    judged,
    live,
    monostrand,
    one,
    pull_report,
    records_in,
    set_setting,
    typed,
    void,
)
from tests.support import SAMPLE_ORDER, SAMPLES, add, import_samples, import_text

CYLINDER = "member,date,specimen,curing,strength (MPa),by\n"
ROW = "G1,2026-03-20,cylinder 150x300,field,40,Lab\n"


def test_every_table_refuses_update_and_delete(samples):
    db = samples.store.db
    for table in contents(samples.path):
        columns = db.execute(f"SELECT name, type FROM pragma_table_info('{table}')").fetchall()
        filler = {"TEXT": "x", "INTEGER": 10**6, "REAL": 1.0, "BLOB": b"x"}
        marks = ", ".join("?" * len(columns))
        db.execute(f"INSERT INTO {table} VALUES ({marks})", [filler[type] for _, type in columns])
        for statement in (f"DELETE FROM {table}", f"UPDATE {table} SET {columns[0][0]} = 1"):
            with pytest.raises(sqlite3.IntegrityError, match="append only"):
                db.execute(statement)
    db.rollback()


def test_a_record_says_who_entered_it_when_and_where(job, monkeypatch):
    monkeypatch.setattr("platform.node", lambda: "laptop-2")
    job.user = "Crew 2"
    (entry,) = job.store.entries(add(job, "members", member="G1").id)
    assert (entry.laptop, entry.entered_by) == ("laptop-2", "Crew 2")
    assert len(entry.entered) == len("2026-03-10 14:30:00+06:00")


def test_a_correction_stands_and_the_old_value_stays(samples):
    old = one(samples, "pulls", tendon="S3")
    new = correct(samples, old, "Misread the tape", reading=161.0)
    assert (new.replaces, new.root, new.why) == (old.id, old.id, "Misread the tape")
    assert pull_report(samples, "S3")["measured_mm"] == 161
    assert [version.reading for version in samples.store.history(new)] == [146, 161]
    ((before, after),) = (pair for pair in all_corrections(samples) if pair[1].id == new.id)
    assert (
        describe_differences(samples, before, after, samples.rules.show)
        == "reading: 146 mm → 161 mm"
    )
    first, second = history_table(samples, [new]).rows
    assert (first[1], second[1]) == ("new", "correction")
    assert "reading 146 mm" in first[-1]
    assert verify(samples.path) == []


def test_a_change_needs_a_reason_and_filling_a_blank_does_not(samples):
    member = one(samples, "members", member="G1")
    for record, changes in (
        (one(samples, "pulls", tendon="S3"), {"notes": "late"}),
        (member, {"specified_transfer_strength": 20.0}),
        (member, {"member": "G9"}),
        (one(samples, "tendons", member="G1", tendon="C1"), {"ends": "both"}),
        (one(samples, "jacks", jack="M20"), {"efficiency": 90.0}),
    ):
        with pytest.raises(InputError, match="say why"):
            correct(samples, record, " ", **changes)
    assert correct(samples, member, "", drawing="D-1").action == "revision"


def test_a_correction_that_changes_nothing_saves_nothing(samples):
    before = contents(samples.path)
    correct(samples, one(samples, "pulls", tendon="S3"))
    assert contents(samples.path) == before


def test_a_correction_from_a_form_keeps_the_hidden_fields(samples):
    text = {"member": "L2", "tendon": "S1", "date": "2026-03-13", "jack": "M20", "pull": "2"}
    text |= {"method": "mark", "gauge": "35"}
    change = Change(samples)
    old = change.add(typed(samples, "pulls", reading="160", **text).changed(sitting="one"))
    change.save()
    change = Change(samples)
    assert change.correct(old, typed(samples, "pulls", reading="162", **text), "x").sitting == "one"


def test_a_stale_version_cannot_be_corrected_or_voided(samples):
    old = one(samples, "pulls", tendon="S3")
    with Job.open(samples.path) as other:
        correct(other, old, reading=150.0)
    with pytest.raises(InputError, match="changed elsewhere"):
        correct(samples, old, reading=151.0)
    with pytest.raises(InputError, match="changed elsewhere"):
        void(samples, old)


def test_a_record_moved_to_another_member_leaves_the_first(samples):
    first, second = (
        correct(samples, each, by="Lab") for each in live(samples, "strength", member="G1")
    )
    correct(samples, first, member="L2", date="2026-03-11")
    assert [each.id for each in samples.store.load(type(first), "G1")] == [second.id]
    assert len(samples.store.load(type(first), "L2")) == 3


def test_a_voided_record_no_longer_counts_and_is_not_imported_again(samples):
    void(samples, one(samples, "pulls", tendon="S3"))
    import_samples(samples, ["pulls"])
    assert not live(samples, "pulls", tendon="S3")
    assert samples.store.query("SELECT action FROM pulls WHERE tendon = 'S3'") == [
        ("new",),
        ("void",),
    ]


def test_what_other_records_name_cannot_be_voided(samples):
    tendon = one(samples, "tendons", tendon="S3")
    with pytest.raises(InputError, match="still has 1 pull reading"):
        void(samples, tendon)
    with pytest.raises(InputError, match="still has 3 pull readings"):
        void(samples, one(samples, "jacks", jack="M20"))
    void(samples, one(samples, "pulls", tendon="S3"), tendon)
    assert not live(samples, "tendons", tendon="S3")


def test_a_voided_name_can_be_typed_again(job):
    void(job, add(job, "members", member="G1"))
    add(job, "members", member="G1")
    assert job.member_names() == ["G1"]


def test_typing_a_name_twice_does_not_overwrite_it(samples):
    jack = {"jack": "m20", "gauge_unit": "MPa", "ram_area": "40 cm2", "calibrated": "2026-02-01"}
    with pytest.raises(InputError, match="already exists"):
        add(samples, "jacks", efficiency="90", length_in_jack="0", **jack)


def test_the_same_files_again_add_nothing(samples):
    before = records_in(samples.path)
    import_samples(samples)
    assert records_in(samples.path) == before
    noted = contents(samples.path)
    import_samples(samples)
    assert contents(samples.path) == noted


def test_equal_rows_are_two_records_and_a_grown_sheet_adds_only_its_new_rows(samples):
    assert import_text(samples, "strength", CYLINDER + ROW * 2).added == 2
    grown = import_text(samples, "strength", CYLINDER + ROW.replace("G1", " g1 ") * 3)
    assert (grown.added, grown.skipped) == (1, 2)


def test_a_changed_plan_is_a_revision_and_going_back_is_said(job):
    import_text(job, "tendons", SCHEDULE + monostrand("L1", "S1", 20))
    assert import_text(job, "tendons", SCHEDULE + monostrand("L1", "S1", 22)).revised == 1
    assert one(job, "tendons").why == "Imported from tendons.csv"
    back = import_text(job, "tendons", SCHEDULE + monostrand("L1", "S1", 20))
    assert "Took tendon L1 S1 back to an earlier version." in back.notes
    assert one(job, "tendons").segments[0].length == 20


def test_the_old_file_does_not_undo_a_correction(samples):
    tendon = correct(samples, one(samples, "tendons", tendon="S1"), mu=0.09)
    correct(samples, tendon, "", notes="Seen")
    again = import_file(samples, KINDS["tendons"], SAMPLES / "tendons.csv")
    assert "Kept the correction made to tendon L2 S1." in again.notes
    assert one(samples, "tendons", tendon="S1").mu == 0.09


@pytest.mark.parametrize(
    ("kind", "field", "old"),
    [
        ("members", "member", "G1"),
        ("tendons", "tendon", "S3"),
        ("jacks", "jack", "M20"),
        ("structures", "structure", "River Bridge"),
    ],
)
def test_records_follow_a_rename(samples, kind, field, old):
    add(
        samples, "incidents", incident="flood", date="2026-06-01", structures="River Bridge", by="X"
    )
    before, new = repr(judged(samples)), f"{old}x"
    correct(samples, one(samples, kind, **{field: old}), **{field: new})
    with Job.open(samples.path) as reopened:
        assert not live(reopened, kind, **{field: old})
        # The finding's own words still say "G1 web".
        assert repr(judged(reopened)).replace(new, old) == before
    stored = records_in(samples.path)
    import_samples(samples, SAMPLE_ORDER)
    assert records_in(samples.path) == stored


def test_an_unrelated_rename_does_not_make_old_rows_look_new(samples):
    floods = "incident,date,structures,by\nflood,2026-06-01,River Bridge,Inspector\n"
    import_text(samples, "incidents", floods)
    correct(samples, one(samples, "jacks", jack="M20"), jack="M21")
    assert import_text(samples, "incidents", floods).skipped == 1


def test_renames_chain_and_can_be_undone(samples):
    for old, new in (("L2", "L3"), ("L3", "L4")):
        correct(samples, one(samples, "members", member=old), member=new)
    correct(samples, one(samples, "tendons", tendon="S1"), tendon="T1")
    correct(samples, one(samples, "members", member="L4"), member="L2")
    assert one(samples, "pulls", tendon="T1").member == "L2"


def test_rows_under_an_old_name_say_where_they_went(samples):
    correct(samples, one(samples, "members", member="G1"), member="G7")
    notes = import_text(samples, "strength", CYLINDER + ROW).notes
    assert "G1 was renamed G7, so what is given for G1 goes to G7." in notes
    assert one(samples, "strength", date="2026-03-20").member == "G7"


def test_renaming_a_series_says_that_its_readings_do_not_follow(samples):
    series, change = add(samples, "series", structure="Depot", series="Sag"), Change(samples)
    change.correct(series, series.changed(series="Deflection"), "Clearer")
    assert "series Depot Sag do not follow" in change.staged.warnings[0]


def test_a_name_that_is_or_was_anothers_is_refused(samples):
    with pytest.raises(InputError, match="is, or was, another member's name"):
        correct(samples, one(samples, "members", member="G1"), member="l2")
    correct(samples, one(samples, "members", member="L2"), member="L3")
    with pytest.raises(InputError, match="is, or was, another member's name"):
        correct(samples, one(samples, "members", member="G1"), member="L2")


def test_a_rename_does_not_escape_the_other_checks(samples):
    with pytest.raises(InputError, match="specimen"):
        correct(samples, one(samples, "members", member="G1"), member="G7", cast="2026-04-01")
    with pytest.raises(InputError, match="cannot move"):
        correct(samples, one(samples, "tendons", tendon="S1"), member="G1")


def test_a_setting_keeps_its_history(job):
    for value in (8.0, 6.0):
        set_setting(job, force_tolerance=value)
    assert job.rules.settings.force_tolerance == 6
    ((before, after),) = all_corrections(job)
    assert describe_differences(job, before, after, job.rules.show).endswith("%")
    assert (before.value, after.value) == ("8.0", "6.0")


def test_a_new_projects_settings_are_read_in_its_units(new_job):
    settings = new_job(units="us", set_tolerance="1/8", days_to_grout="").rules.settings
    assert (settings.set_tolerance, settings.days_to_grout) == (pytest.approx(25.4 / 8), None)


def test_a_future_date_is_saved_with_a_warning(job, monkeypatch):
    monkeypatch.setattr("fieldkit.changes.staging.today", lambda: date(2026, 3, 1))
    notes = import_text(job, "members", "member,cast\nG1,2026-03-02\n").notes
    assert any("2026-03-02 is in the future" in note for note in notes)


def test_a_faulty_row_keeps_the_whole_file_out(samples):
    before, path = contents(samples.path), samples.path.with_name("pulls.csv")
    rows = "G1,C2,A,2026-03-10,J250,mark,340,200,X\nG1,C99,A,2026-03-10,J250,mark,340,200,X\n"
    path.write_text(PULLS + rows, encoding="utf-8")
    assert import_file(samples, KINDS["pulls"], path).faults
    assert contents(samples.path) == before


@pytest.mark.parametrize("text", ["'; DROP TABLE members; --", '"=1+1"', "[/x] %_\\", "গার্ডার ১"])
def test_any_text_stays_text(job, text):
    add(job, "members", member=text, notes=text)
    (member,) = job.store.load(KINDS["members"], text)
    assert member.member == member.notes == text
    assert verify(job.path) == []


def test_a_file_name_that_is_not_text_can_be_a_reason(samples):
    try:
        path = samples.path.with_name(os.fsdecode(b"caf\xe9.csv"))
        path.write_text("member,drawing\nG1,D-2\n", encoding="utf-8")
    except (OSError, UnicodeError):
        pytest.skip("this system allows no such name")
    import_file(samples, KINDS["members"], path)
    assert one(samples, "members", member="G1").why == "Imported from caf?.csv"
