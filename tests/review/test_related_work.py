"""Bad news on one part of a job holds the work that rests on it, and good news holds nothing.

The tendons are those of `work`: 112 mm passes and 100 mm fails.
"""

import pytest

from fieldkit.errors import InputError
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.rules.trouble import find_troubles
from tests.app.driving import using
from tests.review import work
from tests.review.test_stages import cantilever, failing, free, jointed_slab, two_stages
from tests.review.work import SHORT, break_specimens, correct, dispose, flags, pull, stored
from tests.store.helpers import copy_of
from tests.support import add, import_text

SCHEDULE = "member,tendon,type,size,strands,jacking force,mu,K,anchor set,length"
REVISED = "G1,C1,bonded,12.7 strand,1,125,0.15,0.002,6,20"


def ties(job):
    tendon = job.review("G1").file.tendon("C1")
    return tendon.group, tendon.through, tendon.continues, tendon.continues_tendon, tendon.temporary


def tied(job):
    return cantilever(job, group="Top", continues="S1", continues_tendon="C9", temporary="yes")


def test_a_schedule_without_those_columns_leaves_a_tendons_ties(job):
    assert import_text(tied(job), "tendons", f"{SCHEDULE}\n{REVISED}\n").revised == 1
    assert ties(job) == ("Top", ("S1", "S2", "S3"), "S1", "C9", True)


def test_a_blank_cell_clears_its_own_tie_alone(job):
    import_text(tied(job), "tendons", f"{SCHEDULE},group,continues\n{REVISED},,\n")
    assert ties(job) == ("", ("S1", "S2", "S3"), "", "", True)


def test_stages_that_no_tendon_is_in_are_a_query(job):
    pull(work.girder(job))
    add(job, "groups", member="G1", group="Second", minimum_age="28")
    assert flags(job) == [("query", "", "incomplete", "open")]


@pytest.mark.parametrize(
    ("typed", "is_told"), [({}, True), ({"group": "Stage II"}, True), ({"temporary": "yes"}, False)]
)
def test_a_tendon_outside_the_stages_is_pointed_out(job, typed, is_told):
    work.tendon(two_stages(job), "C3", **typed)
    assert flags(job) == [("query", "", "watch", "open")] * is_told


@pytest.mark.parametrize(("decision", "is_free"), [("accept", True), ("restress", False)])
def test_a_stage_waits_for_the_restress_that_was_ordered_in_the_one_before(job, decision, is_free):
    pull(two_stages(job), reading=SHORT, date="2026-03-11")
    dispose(job, decision=decision)
    break_specimens(job, "48", "48", date="2026-03-29")
    assert free(job, "stress", group="Stage 2") == is_free
    pull(job, "C2", date="2026-03-30")
    assert free(job, "approve", group="Stage 2") == is_free


@pytest.mark.parametrize("wobble", ["0.0021", "0.008"])
def test_a_revised_plan_does_not_end_an_order_to_restress(job, wobble):
    """With K at 0.008 the mark should move 104.9 mm, so that 100 mm would pass."""
    pull(two_stages(job), reading=SHORT, date="2026-03-11")
    dispose(job, decision="restress")
    break_specimens(job, "48", "48", date="2026-03-29")
    correct(job, job.review("G1").file.tendon("C1"), wobble=wobble)
    assert ("stressing", "C1", "fail", "restress due") in flags(job)
    assert not free(job, "stress", group="Stage 2")
    dispose(job)
    assert free(job, "stress", group="Stage 2")


def test_a_revised_plan_does_not_let_a_restress_stand_for_a_replacement(job):
    pull(work.girder(job), reading=SHORT)
    dispose(job, decision="replace")
    correct(job, job.review("G1").file.tendon("C1"), wobble="0.0021")
    pull(job, date="2026-03-12", pull="2", top_up="no")
    assert not free(job, "approve")


def test_a_revised_plan_reopens_a_flag_that_was_accepted(job):
    pull(work.girder(job), reading=SHORT)
    dispose(job)
    correct(job, job.review("G1").file.tendon("C1"), wobble="0.0019")
    assert flags(job) == [("stressing", "C1", "fail", "open")]


def test_a_restress_that_was_done_frees_the_next_stage(job):
    pull(two_stages(job), reading=SHORT, date="2026-03-11")
    dispose(job, decision="restress")
    pull(job, date="2026-03-12", pull="2", top_up="no")
    break_specimens(job, "48", "48", date="2026-03-29")
    pull(job, "C2", date="2026-03-30")
    assert free(job, "approve", group="Stage 2")


@pytest.mark.parametrize(("decision", "is_free"), [("accept", True), ("restress", False)])
def test_a_length_waits_for_the_answer_to_a_fail_on_the_one_before(job, decision, is_free):
    pull(jointed_slab(job), reading=SHORT)
    assert not free(job, "stress", "G2")
    pull(job, "D1", member="G2", date="2026-03-14")
    assert flags(job, "G2") == [("hold point", "D1", "incomplete", "open")]
    dispose(job, decision=decision)
    assert free(job, "approve", "G2") == is_free


@pytest.mark.parametrize("what", ["detensioned", "broken"])
def test_losing_the_first_length_reopens_the_second(job, what):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    work.approve(job, member="G2")
    assert free(job, "grout", "G2")
    work.event(job, what, strands="1")
    assert not free(job, "grout", "G2")


BAD_NEWS = {
    "remark": lambda job: correct(job, stored(job, "pulls", "G1")[0], notes="One strand broke"),
    "lift-off": lambda job: add(
        job, "liftoffs", member="G1", tendon="C1", date=work.PULLED, jack="J", gauge="60"
    ),
    "unjudged lift-off": lambda job: add(
        job, "liftoffs", member="G1", tendon="C1", date="2026-03-12", jack="J", gauge="60"
    ),
    "one weak cylinder": lambda job: break_specimens(job, "20", date="2026-03-11"),
    "weak test": lambda job: break_specimens(job, "20", "20", date="2026-03-11"),
    "break": lambda job: work.event(job, "broken", strands="1"),
}


@pytest.mark.parametrize("news", BAD_NEWS)
@pytest.mark.parametrize("member", ["G2", "G3"])
def test_bad_news_on_one_length_holds_each_that_follows(job, news, member):
    pull(jointed_slab(job))
    work.member(job, "G3")
    break_specimens(job, "33", "35", member="G3")
    work.tendon(job, "D1", "G3", continues="G2")
    pull(job, "D1", member="G2")
    assert free(job, "stress", member)
    BAD_NEWS[news](job)
    assert not free(job, "stress", member)


@pytest.mark.parametrize("news", ["remark", "weak test", "break"])
def test_accepting_one_trouble_on_an_earlier_length_does_not_accept_the_next(job, news):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    BAD_NEWS["lift-off"](job)
    dispose(job, "D1", "hold point", member="G2", date="2026-03-20")
    assert free(job, "approve", "G2")
    BAD_NEWS[news](job)
    assert not free(job, "approve", "G2")


def test_cutting_the_tie_to_a_broken_length_after_the_pull_keeps_the_flag(job):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    BAD_NEWS["break"](job)
    correct(job, job.review("G2").file.tendon("D1"), continues="", continues_tendon="")
    (flag,) = job.review("G2").blocking_flags
    assert flag.message.startswith("Before a later change cleared it: It carries on from G1 C1")


def test_a_break_that_was_voided_is_listed_on_the_length_that_follows(job):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    work.void(job, BAD_NEWS["break"](job))
    (listed,) = withdrawn_fails(job, "G2")
    assert "It carries on from G1 C1" in listed.message


def test_a_stage_waits_for_the_restress_that_a_lift_off_called_for(job):
    pull(two_stages(job), date="2026-03-11")
    add(job, "liftoffs", member="G1", tendon="C1", date="2026-03-11", jack="J", gauge="60")
    dispose(job, topic="lift-off", decision="restress")
    break_specimens(job, "48", "48", date="2026-03-29")
    assert not free(job, "stress", group="Stage 2")
    pull(job, date="2026-03-12", pull="2", top_up="no")
    assert free(job, "stress", group="Stage 2")


@pytest.mark.parametrize(("day", "is_done"), [("11", False), ("13", True), ("15", True)])
def test_a_pull_from_before_a_failed_lift_off_is_not_its_restress(job, day, is_done):
    pull(work.girder(job))
    test = {"date": "2026-03-13", "jack": "J", "gauge": "60", "losses": "2"}
    add(job, "liftoffs", member="G1", tendon="C1", **test)
    dispose(job, topic="lift-off", decision="restress", date="2026-03-14")
    pull(job, date=f"2026-03-{day}", pull="2", top_up="no")
    assert free(job, "approve") == is_done


def test_a_later_weak_test_holds_a_group_that_was_made_afterwards(job):
    pull(work.girder(job))
    break_specimens(job, "20", "20", date="2026-03-11")
    add(job, "groups", member="G1", group="First", strength="18")
    correct(job, job.review("G1").file.tendon("C1"), group="First")
    assert not free(job, "approve")


def test_a_fail_on_the_tendon_beside_the_first_length_holds_nothing(job):
    pull(jointed_slab(job))
    pull(job, "C2", SHORT)
    assert free(job, "stress", "G2")


def test_two_members_may_each_continue_a_tendon_of_the_other(job):
    work.tendon(jointed_slab(job), "D2", "G2")
    work.tendon(job, "C3", continues="G2", continues_tendon="D2")
    for member, name in (("G1", "C1"), ("G2", "D2"), ("G1", "C3"), ("G2", "D1")):
        pull(job, name, member=member)
    assert flags(job) == flags(job, "G2") == []


def test_two_tendons_cannot_both_continue_one_length_unasked(job):
    work.tendon(jointed_slab(job), "D2", "G2", continues="G1", continues_tendon="C1")
    assert [flag[:2] for flag in flags(job, "G2")] == [("query", "D1"), ("query", "D2")]


@pytest.mark.parametrize(("item", "holds"), [("tendon height", True), ("ends protected", False)])
def test_a_segments_no_at_a_hold_point_holds_the_approval(job, item, holds):
    pull(cantilever(job))
    work.set_settings(job, hold_before_pour="yes", hold_sealing="yes")
    add(job, "checklists", member="S2", item=item, answer="no", date=work.CAST)
    assert free(job, "approve") != holds


def test_a_segments_no_holds_the_pull_through_it(job):
    work.set_settings(cantilever(job), hold_before_stressing="yes")
    work.answer_checklist(job, "before stressing", work.TESTED)
    assert free(job, "stress")
    add(job, "checklists", member="S2", item="no voids", answer="no", date=work.TESTED)
    assert not free(job, "stress")


def test_a_query_on_a_segments_concrete_holds_the_approval(job):
    pull(cantilever(job))
    told = {"answer": "yes", "date": work.TESTED, "notes": "Honeycomb behind the plate"}
    add(job, "checklists", member="S2", item="no voids", **told)
    assert flags(job) == [("query", "", "incomplete", "open")]


def ready_bed(job, *others):
    work.member(work.bed(job, casts=["P1", *others]), "P1", cast="2026-03-11")
    for name in ("T1", "T2"):
        pull(job, name, "120", "Bed")
    break_specimens(job, "35", "35", member="P1", date="2026-03-14")
    return job


def test_a_hole_in_a_plank_holds_its_beds_release(job):
    assert free(ready_bed(job), "release", "Bed")
    add(job, "events", member="P1", event="void", date="2026-03-13")
    assert not free(job, "release", "Bed")


def test_a_hole_found_after_the_release_is_the_planks_alone(job):
    add(ready_bed(job), "releases", member="Bed", date="2026-03-15", as_planned="yes")
    add(job, "events", member="P1", event="void", date="2026-03-16")
    assert flags(job, "Bed") == []


@pytest.mark.parametrize(("structure", "fails"), [(None, {"hazard"}), ("Another", set())])
def test_a_hazard_counts_unless_the_member_is_of_another_structure(job, structure, fails):
    work.member(work.girder(job), structure=structure)
    add(job, "structures", structure="Bridge")
    danger = {"inspection": "routine", "finding": "spalling", "location": "web", "hazard": "yes"}
    add(job, "inspections", structure="Bridge", member="G1", date="2026-03-09", **danger)
    pull(job)
    assert failing(job) == fails


def hazard(job, member, date="2026-03-09"):
    add(job, "structures", structure="Bridge")
    danger = {"inspection": "routine", "finding": "spalling", "location": "web", "hazard": "yes"}
    return add(job, "inspections", structure="Bridge", member=member, date=date, **danger)


def test_a_hazard_with_a_wrong_year_still_holds_the_pull(job):
    hazard(work.girder(job), "G1", date="2062-03-09")
    assert work.gate(job).id == "hazard"


def test_a_hazard_on_a_plank_holds_its_beds_release(job):
    hazard(ready_bed(job), "P1")
    assert work.gate(job, "release", "Bed").id == "hazard"


def test_voiding_a_hazard_that_failed_a_pull_is_listed(job):
    finding = hazard(work.girder(job), "G1")
    pull(job)
    work.void(job, finding)
    (listed,) = withdrawn_fails(job, "G1")
    assert "has an open hazard" in listed.message


def test_voiding_a_break_that_was_within_the_limit_is_listed(job):
    pull(work.girder(job, strands="72"), gauge=str(72 * 120))
    work.void(job, work.event(job, "broken", strands="1"))
    assert [one.how_withdrawn for one in withdrawn_fails(job, "G1")] == ["voided"]


def test_a_hazard_follows_its_member_through_a_rename(job):
    hazard(cantilever(job), "S2")
    correct(job, job.review("S2").file.member, member="S2a")
    assert work.gate(job).id == "hazard"


def test_a_slip_told_of_at_the_cutting_holds_the_grout(job):
    told = {"step": "cut", "date": "2026-03-12", "notes": "One strand slipped"}
    add(work.approved_girder(job), "finishing", member="G1", **told)
    assert not free(job, "grout")
    assert [flag[0] for flag in flags(job)].count("query") == 1
    dispose(job, "", "query", date="2026-03-12")
    assert free(job, "grout")


def test_temporary_bars_do_not_dilute_broken_steel(job):
    work.tendon(work.girder(job, strands="12"), "B1", strands="48", temporary="yes")
    work.event(job, "broken", strands="1")
    (flag,) = job.review("G1").flags_on("", "broken steel")
    assert flag.checks[0].value == pytest.approx(100 / 12)


def test_an_approval_cannot_be_dated_before_the_slip_reading_that_it_needs(job):
    work.set_settings(work.girder(job), slip_check_after="24")
    pull(job)
    work.event(job, "slip", slip="0", date="2026-03-14")
    with pytest.raises(InputError, match="before the slip of C1 was read"):
        work.approve(job, "2026-03-13")
    assert work.approve(job, "2026-03-14")


def test_a_restress_dated_before_its_failed_pull_is_a_query(job):
    pull(work.girder(job), reading=SHORT, date="2026-03-12", pull="1")
    pull(job, date="2026-03-11", pull="2", top_up="no")
    assert ("query", "C1", "incomplete", "open") in flags(job)


def test_voiding_an_order_to_restress_is_listed(job):
    pull(work.girder(job), reading=work.WATCHED)
    work.void(job, dispose(job, decision="restress"))
    (listed,) = withdrawn_fails(job, "G1")
    assert listed.message.startswith("Engineer had decided to restress.")


def test_a_corrected_fail_is_listed_once_though_a_restress_was_ordered(job):
    reading = pull(work.girder(job), reading=SHORT)
    dispose(job, decision="restress")
    correct(job, reading, reading=work.GOOD)
    assert len(list(withdrawn_fails(job, "G1"))) == 1


def test_voiding_a_detensioning_is_listed(job):
    pull(work.girder(job))
    work.void(job, work.event(job, "detensioned"))
    (listed,) = withdrawn_fails(job, "G1")
    assert "must be pulled from slack" in listed.message


@pytest.mark.parametrize(("reading", "fails"), [("102", {"coil"}), ("106", set())])
def test_new_steel_does_not_pass_by_the_old_coil(job, reading, fails):
    """At 210 GPa the mark should move 106.0 mm. At 200 GPa, 102 mm is 8.6% short."""
    add(job, "coils", coil="K1", area="100", modulus="210 GPa")
    pull(work.girder(job, coil="K1"), reading="106")
    work.event(job, "replaced", strands="1")
    pull(job, reading=reading, date="2026-03-13", pull="2", top_up="no")
    assert failing(job) == fails
    correct(job, max(stored(job, "pulls"), key=lambda one: one.date), coil="K1")
    assert not failing(job)


@pytest.mark.parametrize(
    ("remark", "troubles"),
    [
        ("Concrete cracked behind the plate", ["cracking"]),
        ("No cracks observed", []),
        ("Only 11 strands threaded", ["steel missing"]),
        ("Gauge faulty", ["equipment"]),
        ("Strands OK, none broken", []),
        ("Free of voids", []),
        ("Duct free of debris and one strand broke", ["break", "steel break"]),
        ("None of the wedges held and a strand slipped", ["slip"]),
        ("Slip formed at the wedge", ["slip"]),
        ("Strands not broken, slip check due tomorrow", []),
        ("Anti-slip mat used, access road blocked", []),
        ("Wedge failed", ["slip"]),
        ("Slip form pier, delivery slip 4471, void former side", []),
        ("A wedge let go", ["slip"]),
        ("Strand pulled through", ["slip"]),
        ("Anchor plate sank 5 mm", ["blow-out"]),
        ("Wedge slip 6 mm as designed", []),
        ("Wedge slip 16 mm", ["slip"]),
    ],
)
def test_remarks_at_the_jack(remark, troubles):
    assert [one.key for one in find_troubles(remark, "pulls")] == troubles


async def test_a_query_opens_on_the_doubted_field(job):
    break_specimens(work.girder(job), "240")
    async with using(job) as user:
        await user.open_item("query")
        assert user.app.screen.form.key == "strength"


def doubled_pull(job, reading, decision=""):
    """C1 was read as short on this laptop, and as `reading` on another."""
    with copy_of(work.girder(job), "other") as other:
        pull(job, reading=SHORT)
        if decision:
            dispose(job, decision=decision)
        pull(other, reading=reading)
        merge(job, [other.path])
    return job


def test_a_second_set_of_readings_hides_neither_a_fail_nor_its_order(job):
    assert flags(doubled_pull(job, work.GOOD, "replace")) == [
        ("stressing", "C1", "fail", "replace due"),
        ("stressing", "C1", "incomplete", "open"),
    ]


def test_voiding_the_failing_set_of_a_doubled_pull_is_listed(job):
    (short,) = (one for one in stored(doubled_pull(job, work.GOOD), "pulls") if one.reading < 105)
    work.void(job, short)
    (listed,) = withdrawn_fails(job, "G1")
    assert "100.0 mm" in listed.message
    assert free(job, "approve")


def test_each_failing_set_of_a_doubled_pull_has_its_flag(job):
    verdicts = [verdict for _, _, verdict, _ in flags(doubled_pull(job, "101"))]
    assert verdicts == ["fail", "fail", "incomplete"]


@pytest.mark.parametrize("is_pulled_first", [False, True])
def test_a_weak_test_that_was_corrected_is_listed_once(job, is_pulled_first):
    weak = break_specimens(work.girder(job, "C1", "C2", strong=False), "3.3", "35")[0]
    if is_pulled_first:
        pull(job)
    correct(job, weak, strength="33")
    (listed,) = withdrawn_fails(job, "G1")
    assert "under the required 30 MPa" in listed.message


def test_a_sheet_that_was_put_right_as_its_record_was_adds_no_specimen(job):
    sheet = "member,date,specimen,curing,strength\nG1,2026-03-09,cylinder 150x300,field,{}\n"
    import_text(work.girder(job, strong=False), "strength", sheet.format("3.3"))
    correct(job, stored(job, "strength")[0], strength="33")
    assert import_text(job, "strength", sheet.format("33")).added == 0
    assert not free(job, "stress")


@pytest.mark.parametrize("finals", [("110", "121"), ("121", "110")])
def test_two_laptops_ram_sheets_that_share_a_datum_hide_no_fail(job, finals):
    """From a datum at a fifth of the force the ram should move 94.1 mm. 83 mm is 12% short."""
    sheet = "member,tendon,date,jack,method,gauge,reading\n"
    row = "G1,C1,2026-03-10,J,ram,{},{}\n"
    with copy_of(work.girder(job), "other") as other:
        for laptop, final in zip((job, other), finals, strict=True):
            import_text(laptop, "pulls", sheet + row.format(24, 27) + row.format(120, final))
        merge(job, [other.path])
    assert [verdict for _, _, verdict, _ in flags(job)] == ["fail", "incomplete"]


@pytest.mark.parametrize("news", ["hole", "query"])
def test_dropping_a_segment_after_the_pull_keeps_its_bad_news(job, news):
    pull(cantilever(job))
    if news == "hole":
        add(job, "events", member="S2", event="blow-out", date="2026-03-12")
    else:
        break_specimens(job, "150", "150", member="S2", date="2026-03-12")
    correct(job, job.review("G1").file.tendon("C1"), through="S1")
    assert not free(job, "approve")


def test_a_decision_on_a_segments_hole_counts_for_the_tendon_through_it(job):
    pull(cantilever(job))
    add(job, "events", member="S2", event="blow-out", date="2026-03-12")
    dispose(job, "", "event")
    assert free(job, "approve")
    dispose(job, "", "event", "replace", member="S2")
    assert not free(job, "approve")


@pytest.mark.parametrize("tested", [work.PULLED, "2026-03-12"])
def test_renaming_a_segment_leaves_its_accepted_test_and_the_approval(job, tested):
    pull(cantilever(job))
    break_specimens(job, "20", "20", member="S2", date=tested)
    dispose(job, "", "strength")
    work.approve(job, "2026-03-12")
    correct(job, job.review("S2").file.member, member="S22")
    assert job.review("G1").approval


def test_a_release_tells_of_a_weak_test_that_was_voided(job):
    for specimen in break_specimens(ready_bed(job), "20", "20", member="P1", date="2026-03-15"):
        work.void(job, specimen)
    told = import_text(job, "releases", "member,date,as planned\nBed,2026-03-16,yes\n").notes
    assert any("20.0 MPa is under" in note and "was voided" in note for note in told)
