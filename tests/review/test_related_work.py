"""Bad news on one part of a job holds the work that rests on it, and good news holds nothing.

The tendons are those of `work`: 112 mm passes and 100 mm fails.
"""

import pytest

from fieldkit.errors import InputError
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.rules.trouble import find_troubles
from tests.app.driving import using
from tests.review import work
from tests.review.test_stages import cantilever, failing, free, two_stages
from tests.review.work import SHORT, break_specimens, correct, dispose, flags, pull, stored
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


def test_a_later_weak_test_holds_a_group_that_was_made_afterwards(job):
    pull(work.girder(job))
    break_specimens(job, "20", "20", date="2026-03-11")
    add(job, "groups", member="G1", group="First", strength="18")
    correct(job, job.review("G1").file.tendon("C1"), group="First")
    assert not free(job, "approve")


def test_voiding_a_break_that_was_within_the_limit_is_listed(job):
    pull(work.girder(job, strands="72"), gauge=str(72 * 120))
    work.void(job, work.event(job, "broken", strands="1"))
    assert [one.how_withdrawn for one in withdrawn_fails(job, "G1")] == ["voided"]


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


@pytest.mark.parametrize(("day", "is_done"), [("11", False), ("13", True), ("15", True)])
def test_a_pull_from_before_a_failed_lift_off_is_not_its_restress(job, day, is_done):
    pull(work.girder(job))
    test = {"date": "2026-03-13", "jack": "J", "gauge": "60", "losses": "2"}
    add(job, "liftoffs", member="G1", tendon="C1", **test)
    dispose(job, topic="lift-off", decision="restress", date="2026-03-14")
    pull(job, date=f"2026-03-{day}", pull="2", top_up="no")
    assert free(job, "approve") == is_done
