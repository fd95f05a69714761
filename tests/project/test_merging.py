import random
from contextlib import ExitStack, suppress
from datetime import datetime
from itertools import permutations
from pathlib import Path

import pytest

from fieldkit.changes.importing import import_file
from fieldkit.errors import DamagedProject, FileError, InputError
from fieldkit.project.conflicts import find_conflicts
from fieldkit.project.kinds import KINDS, STORED
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.review.contexts import Context, CriteriaList
from fieldkit.store import backups
from fieldkit.store.verify import verify
from tests.review import work
from tests.store.helpers import (
    AS_OF,
    PULLS,
    SCHEDULE,
    choose,
    contents,
    copy_of,
    correct,
    judged,
    live,
    monostrand,
    one,
    picture,
    pull_report,
    scribble_on,
    set_setting,
    tamper,
    void,
)
from tests.support import add, import_samples, import_text

PLANS = ["tendons", "jacks", "members", "strength"]
END_A = "G1,C3,A,2026-03-10,J250,ram,68.7,15,Crew 1\nG1,C3,A,2026-03-10,J250,ram,343.4,119,Crew 1\n"
END_B = (
    "G1,C3,B,2026-03-10,J251,ram,67.35,15,Crew 2\nG1,C3,B,2026-03-10,J251,ram,336.75,{},Crew 2\n"
)


@pytest.fixture
def laptop():
    with ExitStack() as stack:
        yield lambda job, name: stack.enter_context(copy_of(job, name))


@pytest.fixture
def other(samples, laptop):
    return laptop(samples, "other")


@pytest.fixture
def crews(new_job):
    """Two laptops that each set the job up for themselves."""
    return import_samples(new_job(), PLANS), import_samples(new_job(), PLANS)


def exchange(first, second):
    merge(first, [second.path])
    merge(second, [first.path])


def test_two_crews_ends_become_one_total(crews, samples):
    first, second = crews
    import_text(first, "pulls", PULLS + END_A)
    import_text(second, "pulls", PULLS + END_B.format(140))
    assert pull_report(first, "C3")["verdict"] == "incomplete"
    merged = merge(first, [second.path])
    assert merged == ({"pulls": 2}, 0, [])
    assert merged.summary(saved=True) == "Added 2 records (pulls: 2)."
    joined, on_one_laptop = pull_report(first, "C3"), pull_report(samples, "C3")
    assert joined["measured_mm"] == (119 - 15) + (140 - 15)
    assert (joined["verdict"], joined["checks"]) == (
        on_one_laptop["verdict"],
        on_one_laptop["checks"],
    )


@pytest.mark.parametrize("cure", ["plan", "limit"])
def test_a_joined_total_that_failed_stays_flagged_after_a_change(crews, cure):
    first, second = crews
    import_text(first, "pulls", PULLS + END_A)
    import_text(second, "pulls", PULLS + END_B.format(118))
    merge(first, [second.path])

    def elongation():
        checks = pull_report(first, "C3")["checks"]
        return next(check for check in checks if check["id"] == "elongation")["verdict"]

    assert elongation() == "fail"
    if cure == "plan":
        correct(first, one(first, "tendons", tendon="C3"), modulus=210_000.0)
    else:
        add(first, "overrides", limit="elongation post tensioned", value="15", reason="Spec")
    assert elongation() != "fail"
    assert ("out_of_tolerance", "G1 C3") in [(i.id, i.subject) for i in status(first, AS_OF)]


def test_the_other_file_is_untouched_and_a_backup_comes_first(samples, other):
    add(other, "members", member="G9")
    before, theirs = contents(samples.path), other.path.read_bytes()
    stamp = other.path.stat().st_mtime_ns
    merge(samples, [other.path])
    assert (other.path.read_bytes(), other.path.stat().st_mtime_ns) == (theirs, stamp)
    assert list(other.path.parent.glob("other*")) == [other.path]
    (backup,) = backups.list_backups(samples.path)
    assert backup.name.endswith("before-merge.fieldkit")
    assert contents(backup) == before
    assert "G9" in samples.member_names()


def test_a_dry_run_tells_the_same_and_writes_nothing(samples, other):
    correct(samples, one(samples, "pulls", tendon="S3"), reading=150.0)
    correct(other, one(other, "pulls", tendon="S3"), reading=160.0)
    before = samples.path.read_bytes()
    foretold = merge(samples, [other.path], dry_run=True)
    assert (
        foretold.summary(False) == "Would add 1 record (pulls: 1). 1 conflict to settle in the app."
    )
    assert samples.path.read_bytes() == before
    assert not backups.list_backups(samples.path)
    assert merge(samples, [other.path]) == foretold


def test_a_file_merged_with_itself_gains_nothing(samples):
    assert merge(samples, [samples.path]).summary(True) == "Added nothing."


def test_a_different_job_is_a_warning_and_still_merged(samples, new_job):
    stranger = new_job(rules="aashto")
    add(stranger, "members", member="G1", structure="Harbour Viaduct")
    merged = merge(samples, [stranger.path])
    assert "looks like a different job: it shares no structure" in merged.warnings[0]
    assert "uses the aashto rules" in merged.warnings[1]
    assert "Harbour Viaduct" in samples.structure_names()
    (warning,) = merge(new_job(name="Depot"), [new_job(name="Harbour").path]).warnings
    assert 'different job: it is named "Harbour"' in warning


@pytest.mark.parametrize("harm", ["changed", "page", "cut", "text", "table"])
def test_one_unfit_file_stops_the_whole_merge(samples, other, laptop, harm):
    good = laptop(samples, "good")
    add(good, "members", member="G9")
    add(other, "members", member="G8")
    other.close()
    {
        "changed": lambda: tamper(other.path, "UPDATE members SET notes = 'x'"),
        "table": lambda: tamper(other.path, "ALTER TABLE pulls DROP COLUMN gauge"),
        "page": lambda: scribble_on(other.path, "pulls"),
        "cut": lambda: other.path.write_bytes(other.path.read_bytes()[:50_000]),
        "text": lambda: other.path.write_bytes(b"member,tendon\n" * 100),
    }[harm]()
    before = samples.path.read_bytes()
    with pytest.raises(FileError, match="other.fieldkit fails verification") as refused:
        merge(samples, [good.path, other.path])
    assert not isinstance(refused.value, DamagedProject)  # That would offer to restore this one.
    assert samples.path.read_bytes() == before


@pytest.mark.parametrize("years", [(2001, 2099), (2099, 2001)])
def test_rival_corrections_are_a_conflict_until_chosen(samples, other, monkeypatch, years):
    for job, reading, year in zip((samples, other), (160.0, 161.0), years, strict=True):

        class WrongClock(datetime):
            @classmethod
            def now(cls, year=year):
                return datetime(year, 6, 1)

        monkeypatch.setattr("fieldkit.store.entries.datetime", WrongClock)
        correct(job, one(job, "pulls", tendon="S3"), reading=reading)
    exchange(samples, other)
    for job in (samples, other):
        (conflict,) = find_conflicts(job.store)
        assert {rival.reading for rival in conflict.rivals} == {160, 161}
        assert "conflict" in [item.id for item in status(job, AS_OF)]
        assert pull_report(job, "S3")["verdict"] in ("incomplete", "fail")
    with pytest.raises(InputError, match="Choose one"):
        correct(samples, one(samples, "pulls", tendon="S3"), reading=1.0)
    choose(samples, conflict, reading=160)
    with pytest.raises(InputError, match="changed elsewhere"):
        choose(samples, conflict, reading=161)
    assert merge(other, [samples.path]).conflicts == 0
    assert pull_report(other, "S3")["measured_mm"] == 160


@pytest.mark.parametrize(("second_choice", "left"), [(160, 0), (161, 1)])
def test_two_laptops_that_each_choose_must_agree(samples, other, second_choice, left):
    for job, reading in ((samples, 160.0), (other, 161.0)):
        correct(job, one(job, "pulls", tendon="S3"), reading=reading)
    exchange(samples, other)
    choose(samples, *find_conflicts(samples.store), reading=160)
    choose(other, *find_conflicts(other.store), reading=second_choice)
    assert merge(samples, [other.path]).conflicts == left
    assert len(live(samples, "pulls", tendon="S3")) == 1


def test_the_same_correction_twice_is_no_conflict(samples, other):
    for job in (samples, other):
        correct(job, one(job, "pulls", tendon="S3"), reading=160.0)
    assert merge(samples, [other.path]).conflicts == 0
    correct(samples, one(samples, "pulls", tendon="S3"), reading=162.0)
    assert merge(other, [samples.path]).conflicts == 0
    assert one(other, "pulls", tendon="S3").reading == 162


@pytest.mark.parametrize(("action", "left"), [("void", 0), ("correction", 1)])
def test_a_void_and_a_correction_are_rivals(samples, other, action, left):
    void(samples, one(samples, "pulls", tendon="S3"))
    correct(other, one(other, "pulls", tendon="S3"), reading=160.0)
    merge(samples, [other.path])
    choose(samples, *find_conflicts(samples.store), action=action)
    assert len(live(samples, "pulls", tendon="S3")) == left


def test_a_specimen_claimed_by_two_members_is_in_doubt_in_both(samples, other):
    specimen = live(samples, "strength", member="G1")[0]
    correct(samples, specimen, strength=20.0)
    correct(other, specimen, member="L2")
    assert merge(samples, [other.path]).conflicts == 1
    for member in ("G1", "L2"):
        assert sum(each.disputed for each in samples.store.load(type(specimen), member)) == 1


def test_a_tendon_voided_here_and_stressed_there_is_a_conflict(crews):
    first, second = crews
    void(first, one(first, "tendons", tendon="S3"))
    import_text(second, "pulls", PULLS + "L2,S3,A,2026-03-12,M20,mark,35,146,Crew 2\n")
    merge(first, [second.path])
    (conflict,) = find_conflicts(first.store)
    assert conflict.subject == "tendon L2 S3"
    with pytest.raises(InputError, match="still has 1 pull reading"):
        choose(first, conflict, action="void")
    choose(first, conflict, action="new")
    assert not find_conflicts(first.store)
    assert pull_report(first, "S3")["measured_mm"] == 146


def test_two_plans_for_one_tendon_conflict_and_no_import_settles_it(new_job):
    first, second = new_job(), new_job()
    for job, length in ((first, 20), (second, 22)):
        import_text(job, "tendons", SCHEDULE + monostrand("L1", "S1", length))
    assert merge(first, [second.path]).conflicts == 1
    for length in (20, 22):
        assert import_text(first, "tendons", SCHEDULE + monostrand("L1", "S1", length)).skipped == 1
    path = first.path.with_name("third.csv")
    path.write_text(SCHEDULE + monostrand("L1", "S1", 24), encoding="utf-8")
    assert "rival versions" in str(*import_file(first, KINDS["tendons"], path).faults)
    assert len(find_conflicts(first.store)) == 1


def test_a_member_named_on_one_laptop_and_described_on_another_is_one(new_job):
    first, second = import_samples(new_job(), ["tendons"]), import_samples(new_job(), ["members"])
    assert merge(first, [second.path]).conflicts == 0
    assert one(first, "members", member="G1").specified_transfer_strength == 32


@pytest.mark.parametrize(
    ("kind", "where", "field"),
    [
        ("pulls", {"tendon": "C1", "gauge": 210}, "notes"),
        ("tendons", {"member": "G1", "tendon": "C1"}, "notes"),
        ("jacks", {"jack": "J250"}, "certificate"),
        ("members", {"member": "G1"}, "drawing"),
        ("strength", {"strength": 33.1}, "notes"),
    ],
)
def test_nothing_that_rests_on_a_conflict_passes(samples, other, kind, where, field):
    assert pull_report(samples, "C1")["verdict"] == "pass"
    for job in (samples, other):
        correct(job, one(job, kind, **where), **{field: job.path.stem})
    merge(samples, [other.path])
    assert pull_report(samples, "C1")["verdict"] == "incomplete"


def test_a_laptop_that_died_in_mid_save_gives_what_it_had_saved(samples, other, tmp_path):
    add(other, "members", member="G9")
    db, dead = other.store.db, tmp_path / "dead.fieldkit"
    db.execute("PRAGMA cache_size = 1")  # So that the unfinished save reaches the file.
    db.executemany("INSERT INTO files VALUES (?, zeroblob(9000))", [(str(n),) for n in range(99)])
    left = {
        Path(f"{dead}{end}"): Path(f"{other.path}{end}").read_bytes() for end in ("", "-journal")
    }
    db.rollback()
    assert left[dead] != other.path.read_bytes()
    for path, content in left.items():
        path.write_bytes(content)
    assert merge(samples, [dead]) == ({"members": 1}, 0, [])
    assert {path: path.read_bytes() for path in left} == left


def test_rival_settings_are_a_conflict(samples, other):
    set_setting(samples, force_tolerance=4.0)
    set_setting(other, force_tolerance=9.0)
    merge(samples, [other.path])
    choose(samples, *find_conflicts(samples.store), value="4.0")
    assert samples.rules.settings.force_tolerance == 4


def test_another_laptops_records_follow_a_rename(crews):
    first, second = crews
    correct(first, one(first, "members", member="G1"), member="G7")
    correct(first, one(first, "tendons", tendon="C3"), tendon="C8")
    import_text(first, "pulls", PULLS + END_A.replace("G1,C3", "G7,C8"))
    import_text(second, "pulls", PULLS + END_B.format(140))
    assert merge(second, [first.path]).conflicts == 0
    assert (pull_report(second, "C8")["member"], pull_report(second, "C8")["measured_mm"]) == (
        "G7",
        229,
    )


@pytest.mark.parametrize("name", ["X", "Y"])
def test_rival_renames_end_with_the_chosen_name(samples, other, name):
    for job, new in ((samples, "X"), (other, "Y")):
        correct(job, one(job, "members", member="L2"), member=new)
    merge(samples, [other.path])
    choose(samples, *find_conflicts(samples.store), member=name)
    assert merge(other, [samples.path]).conflicts == 0
    assert pull_report(other, "S1")["member"] == name


def test_a_name_in_another_case_is_the_same_record_and_both_files_verify(new_job):
    first, second = new_job(), new_job()
    first.user, second.user = "Crew 1", "Crew 2"
    import_text(first, "tendons", SCHEDULE + monostrand("L1", "S1"))
    import_text(second, "tendons", SCHEDULE + monostrand("l1", "s1"))
    exchange(first, second)
    for job in (first, second):
        entries = job.store.entries(one(job, "tendons").id)
        assert {entry.entered_by for entry in entries} == {"Crew 1", "Crew 2"}
        assert verify(job.path) == []


def test_two_cameras_photos_of_one_name_are_both_kept(samples, other, tmp_path):
    photos = set()
    for job, colour in ((samples, "red"), (other, "blue")):
        photos.add(picture(tmp_path / "IMG_1.png", colour).read_bytes())
        import_text(job, "attachments", "structure,date,file\nDepot,2026-06-02,IMG_1.png\n")
    exchange(samples, other)
    for job in (samples, other):
        assert {job.store.file(each.digest) for each in live(job, "attachments")} == photos


def test_an_altered_record_that_we_have_does_not_hold_up_the_rest(samples, other):
    add(other, "members", member="G9")
    tamper(other.path, "UPDATE pulls SET reading_mm = 161 WHERE tendon = 'S3'")
    merged = merge(samples, [other.path])
    assert merged.added == {"members": 1}
    assert "other.fieldkit has 1 altered record" in merged.warnings[0]
    assert one(samples, "pulls", tendon="S3").reading == 146
    assert verify(samples.path) == []


def test_a_merge_brings_back_a_record_removed_outside_the_program(samples, other):
    tamper(samples.path, "DELETE FROM pulls WHERE tendon = 'S3'")
    assert merge(samples, [other.path]).added == {"pulls": 1}
    assert verify(samples.path) == []


def _work(job, chance):
    """One thing that a user might do. Few names and values, so that laptops often collide."""

    def pick(kind):
        return chance.choice(sorted(live(job, kind), key=lambda each: repr(each.values())))

    def pull():
        tendon, jack = pick("tendons"), pick("jacks").jack
        reading = chance.choice((150, 160))
        row = f"{tendon.member},{tendon.tendon},A,2026-03-14,{jack},mark,35,{reading},X"
        path = job.path.with_suffix(".csv")
        path.write_text(PULLS + row, encoding="utf-8")
        import_file(job, KINDS["pulls"], path)

    def attach():
        photo = picture(job.path.with_suffix(".png"), chance.choice(("red", "blue")))
        add(job, "attachments", structure="Depot", date="2026-06-02", file=str(photo))

    def settle():
        for conflict in find_conflicts(job.store)[:1]:
            choose(job, conflict, id=chance.choice(conflict.rivals).id)

    deeds = (
        pull,
        attach,
        settle,
        settle,
        lambda: correct(job, pick("pulls"), reading=chance.choice((150.0, 160.0))),
        lambda: correct(job, pick("strength"), member=pick("members").member),
        lambda: correct(job, pick("members"), member=chance.choice("XY")),
        lambda: correct(job, pick("tendons"), tendon=chance.choice("TU")),
        lambda: correct(job, pick("tendons"), mu=chance.choice((0.1, 0.15))),
        lambda: correct(job, pick("jacks"), jack=chance.choice(("J1", "J2"))),
        lambda: void(job, pick(chance.choice(("pulls", "tendons", "strength")))),
        lambda: set_setting(job, force_tolerance=chance.choice((3.0, 4.0))),
    )
    with suppress(InputError):
        chance.choice(deeds)()


def _standing(job):
    kinds = [cls for cls in STORED if not issubclass(cls, Context | CriteriaList)]
    records = {
        (each.id, each.disputed, repr(each)) for cls in kinds for each in job.store.load(cls)
    }
    return records, [[rival.id for rival in each.rivals] for each in find_conflicts(job.store)]


@pytest.mark.parametrize("seed", range(4))
def test_a_merge_is_a_union_in_any_order_and_any_number_of_times(
    samples, laptop, monkeypatch, seed
):
    chance = random.Random(seed)
    monkeypatch.setattr("secrets.token_hex", lambda size: chance.randbytes(size).hex())
    laptops = [laptop(samples, name) for name in "abc"]
    for turn in range(1, 25):
        _work(chance.choice(laptops), chance)
        if turn in (8, 16):
            here, there = chance.sample(laptops, 2)
            merge(here, [there.path])
    held = [contents(job.path) for job in laptops]
    union = {
        table: sorted({row for its in held for row in its[table]}, key=repr) for table in held[0]
    }
    outcomes = []
    for number, (first, second, third) in enumerate(chance.sample(list(permutations(laptops)), 3)):
        joined = laptop(first, f"joined{number}")
        for others in ([[second], [third, second]], [[second, third]])[number % 2]:
            merge(joined, [job.path for job in others])
        assert _without_what_merges_wrote(contents(joined.path)) == _without_what_merges_wrote(
            union
        )
        outcomes.append((_standing(joined), judged(joined)))
    assert outcomes[0] == outcomes[1] == outcomes[2]
    assert verify(joined.path) == []
    disputed = {each.root for cls in STORED for each in joined.store.load(cls) if each.disputed}
    assert disputed <= {
        each.root for conflict in find_conflicts(joined.store) for each in conflict.family
    }
    for _ in range(40):
        for conflict in find_conflicts(joined.store)[:1]:
            choose(joined, conflict, id=conflict.rivals[0].id)
    assert not find_conflicts(joined.store)


def _without_what_merges_wrote(tables):
    """A merge notes the criteria that stood before it, and what it doubts."""
    written = {row[1] for row in tables["entries"] if row[3] != "merge"}
    return {
        name: [
            row for row in rows if (row[3] != "merge" if name == "entries" else row[0] in written)
        ]
        for name, rows in tables.items()
    } | {"files": tables["files"]}


def test_a_flag_that_only_a_merge_showed_outlives_the_next_merge(job, laptop):
    """-5.9% is a watch. It fails only with one laptop's limit of 9% and the other's E."""
    work.girder(job)
    work.override(job, "elongation post tensioned", "12")
    work.pull(job, reading=work.WATCHED)
    limits = laptop(job, "limits")
    plans = laptop(job, "plans")
    work.correct(limits, one(limits, "overrides"), value="9")
    work.correct(plans, one(plans, "tendons"), modulus="190 GPa")  # Now -10.9%.
    merge(job, [limits.path, plans.path])
    assert ("stressing", "C1", "fail", "open") in work.flags(job)
    work.correct(limits, one(limits, "overrides"), value="12")
    work.correct(plans, one(plans, "tendons"), modulus="200 GPa")
    merge(job, [limits.path, plans.path])
    assert work.pull_checks(job)["elongation"].verdict.word == "watch"
    assert ("stressing", "C1", "fail", "open") in work.flags(job)
