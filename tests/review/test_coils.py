"""Coils, and the trade's names for steel. The tendons are those of `work`."""

import pytest

from fieldkit.errors import InputError
from fieldkit.stressing.plan_checks import plan_checks
from tests.review import work
from tests.review.work import correct, flags, pull, pull_checks, stored
from tests.support import add, import_text

NOMINAL = 117.63  # The mm drawn at 100 mm² and 200 GPa.


def with_coils(job, strands="1", **typed):
    work.girder(job, strands=strands, **typed)
    add(job, "coils", coil="K1", area="100", modulus="210 GPa")
    add(job, "coils", coil="K2", area="98", modulus="190 GPa")
    return job


def drawn(job):
    """The mm that the last round should draw out, before its 6 mm of set."""
    file = job.review("G1").file
    return file.stressing(file.tendon("C1")).governing.expected + 6


def restress(job, **typed):
    pull(job, date="2026-03-13", pull="2", top_up="no", **typed)


@pytest.mark.parametrize(
    ("between", "count", "modulus"),
    [("", "", 210), ("detensioned", "", 210), ("replaced", "1", 210), ("replaced", "4", 200)],
)
def test_the_coil_stays_with_the_steel_until_that_is_replaced(job, between, count, modulus):
    pull(with_coils(job, strands="4"), gauge="480", coil="K1")
    if between:
        work.event(job, between, strands=count)
    restress(job, gauge="480")
    assert drawn(job) == pytest.approx(NOMINAL * 200 / modulus, abs=0.02)


def test_naming_a_softer_coil_at_the_restress_is_no_way_to_pass(job):
    pull(with_coils(job), reading="120", coil="K1")
    restress(job, reading="120", coil="K2")
    assert pull_checks(job)["coil"].verdict.word == "incomplete"
    work.event(job, "replaced", strands="1")
    assert "coil" not in pull_checks(job)


@pytest.mark.parametrize(
    "spelt", ["K1 x3, K2 x1", "k1×3; K2 X 1", "3 x K1 + 1 x K2", "K1 (3), K2 (1)"]
)
def test_a_cable_from_two_coils_is_as_stiff_as_its_strands_together(job, spelt):
    pull(with_coils(job, strands="4"), gauge="480", coil=spelt)
    stiffness = (3 * 100 * 210 + 98 * 190) / 4
    assert drawn(job) == pytest.approx(NOMINAL * 100 * 200 / stiffness, abs=0.02)
    assert stored(job, "pulls")[0].coil == "K1 x3, K2 x1"


@pytest.mark.parametrize(
    ("spelt", "told"),
    [("K1 x3, K2 x2", "counts 5 strands"), ("K1 x3", "counts 3"), ("K1 x3, K9 x1", 'coil "K9"')],
)
def test_the_counts_must_add_up_and_the_coils_be_known(job, spelt, told):
    with pytest.raises(InputError, match=told):
        work.tendon(with_coils(job), "C2", strands="4", coil=spelt)


def test_a_coil_in_a_list_follows_its_renaming_and_cannot_be_voided(job):
    work.tendon(with_coils(job), "C2", strands="4", coil="K1 x3, K2 x1")
    correct(job, stored(job, "coils", "K2")[0], coil="K7")
    assert job.review("G1").file.tendon("C2").coil == "K1 x3, K7 x1"
    with pytest.raises(InputError, match="still has 1 tendon"):
        work.void(job, stored(job, "coils", "K7")[0])


def test_a_threading_list_fills_in_and_outlives_a_new_issue_of_the_schedule(job):
    schedule = "member,tendon,type,size,strands,force,mu,K,anchor set,length\n"
    schedule += "G1,C2,bonded,12.7,1,{},0.2,0.002,6,20\n"
    import_text(with_coils(job), "tendons", schedule.format(120))
    assert import_text(job, "tendons", "member,tendon,coil\nG1,C2,K1\n").revised == 1
    import_text(job, "tendons", schedule.format(125))
    tendon = job.review("G1").file.tendon("C2")
    assert (tendon.coil, tendon.jacking_force) == ("K1", 125)
    with pytest.raises(AssertionError, match="G1 C9 is not in the schedule"):
        import_text(job, "tendons", "member,tendon,coil\nG1,C9,K1\n")


def test_a_coil_that_is_given_after_the_pull_clears_no_fail(job):
    pull(with_coils(job), reading="122")
    import_text(job, "tendons", "member,tendon,coil\nG1,C1,K2\n")
    assert flags(job) == [("stressing", "C1", "fail", "open")]


def test_a_pull_says_that_it_used_nominal_figures_once_the_project_has_coils(job):
    pull(work.girder(job))
    assert "coil" not in pull_checks(job)
    add(job, "coils", coil="K1", modulus="210 GPa")
    assert "nominal" in pull_checks(job)["coil"].message
    assert flags(job) == []


@pytest.mark.parametrize(
    ("size", "strands", "area"),
    [("12T13", 12, 98.7), ("19 t 15", 19, 140), ("7K15.7", 7, 150), ("4 x 0.6", 4, 140)],
)
def test_a_cables_name_gives_its_count_and_size(job, size, strands, area):
    text = "member,tendon,type,size,force,mu,K,anchor set,length\n"
    notes = import_text(job, "tendons", f"{text}G1,C1,bonded,{size},75% UTS,0.2,0.002,6,20\n").notes
    (tendon,) = stored(job, "tendons")
    assert (tendon.strands, tendon.nominal("area")) == (strands, area)
    assert any("Took T" in note for note in notes) == size.endswith(("13", "15"))


def test_a_count_that_contradicts_the_cables_name_is_refused(job):
    with pytest.raises(InputError, match="differs from the strands"):
        work.tendon(job, size="12T13", strands="7", area=None)


@pytest.mark.parametrize(
    ("size", "strands", "force", "fails"),
    [
        ("1/2", 1, "33.04 kip", False),  # 0.8 x 0.153 in² x 270 ksi is 33.05 kip.
        ("0.5", 1, "33.1 kip", True),
        ("0.6", 1, "46.9 kip", False),  # 46.87 kip, to three figures.
        ("0.6", 1, "46.88 kip", False),  # 0.8 x the table's 58.6 kip.
        ("12.7", 1, "33.04 kip", False),
        ("0.6", 1, "46.95 kip", True),
        ("12.7", 1, "147 kN", False),  # 146.87 kN.
        ("12.7", 12, "1764 kN", False),  # The same for each strand.
        ("12.7", 12, "1765 kN", True),
    ],
)
def test_a_force_that_is_the_limit_to_three_figures_is_on_it(job, size, strands, force, fails):
    work.set_settings(job, rules="aci423")
    steel = {"size": size, "strands": str(strands), "area": None, "fpu": None}
    tendon = work.tendon(job, jacking_force=force, **steel)
    checks = plan_checks(job.review("G1").file.plan(tendon), job.rules)
    assert work.verdicts(checks)["jacking_stress"] == ("fail" if fails else "pass")
