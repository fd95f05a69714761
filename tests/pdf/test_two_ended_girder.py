"""A girder jacked at both ends, as its record, its calculation and its card give it."""

import re
import shutil

import pytest

from fieldkit.changes.change import Change
from fieldkit.errors import FieldkitError
from fieldkit.export import export
from fieldkit.export.card_tables import list_pulls
from fieldkit.export.elongation_working import elongation_steps
from fieldkit.export.member_record import member_record
from fieldkit.export.record_code import record_code
from fieldkit.project.jacks import jacks_by_end
from fieldkit.project.job import Job
from fieldkit.review.contexts import MemberContext
from fieldkit.stressing.schedule import Tendon
from tests.pdf.reading import pages_of, printed
from tests.support import add, import_text

JACKS = (
    "jack,gauge unit,ram area (cm2),efficiency (%),length in jack (mm),calibrated\n"
    "J1,kg/cm2,631,97,550,today\nJ2,kg/cm2,631,98.5,550,today\n"
)
SCHEDULE = (
    "member,tendon,type,size,strands,jacking force (kN),mu,K (1/m),anchor set (mm),length (m),"
    "angle (rad),E (MPa),coil,elongation each end (mm),drawing basis,ends\n"
)
CABLE = "bonded,12.7 strand,19,2600,0.17,0.002,6,40.6,0.16,195000,K1,138"


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    path = tmp_path_factory.mktemp("girder") / "girder.fieldkit"
    with Job.create(path, {"ram_steps": "every 50 kgf/cm2", "client": "Northern Roads"}) as job:
        import_text(job, "jacks", JACKS)
        add(job, "coils", coil="K1", area="99.3", modulus="198400")
        rows = [f"G1,C{n},{CABLE},before seating,both\n" for n in range(1, 5)]
        rows.append(f"G2,C1,{CABLE},after seating,A then B\n")
        import_text(job, "tendons", SCHEDULE + "".join(rows))
    return path


@pytest.fixture
def girder(planned, tmp_path):
    with Job.open(shutil.copyfile(planned, tmp_path / "girder.fieldkit")) as job:
        yield job


def stress(job, member="G1", tendons=("C1",)):
    """Pull both ends, reading each ram at every 50 kgf/cm²."""
    rows = [
        f"{member},{tendon},{end},today,{jack},ram,{gauge},{round(4 + gauge * 0.325)}\n"
        for tendon in tendons
        for end, jack, final in (("A", "J1", 433), ("B", "J2", 426))
        for gauge in (*range(50, 401, 50), final)
    ]
    import_text(job, "pulls", "member,tendon,end,date,jack,method,gauge,reading\n" + "".join(rows))


def results(job, member):
    file = job.review(member).file
    steps = elongation_steps(file.stressings()[0].governing, file.rules)
    return {step.label: step.result.value for step in steps}


def test_the_working_agrees_with_a_hand_calculation(girder):
    stress(girder)
    # 433 × 631 × 0.97 kgf is 2599.0 kN, and 426 × 631 × 0.985 is 2596.5. At 50: 300.1 and 304.8.
    by_hand = {
        "Force at A": 2599.0,
        "Force at B": 2596.5,
        "Drawing": 276,
        "For the coil": 269.63,  # × 98.7 × 195,000 / (99.3 × 198,400)
        "For the force": 269.40,  # × 5195.5 / 5200
        "Below the datum": 238.03,  # less 269.63 × 604.9 / 5200
        "Strand in the jack": 244.78,  # and 4590.6 kN × 550 mm / 374,321 kN
        "Expected": 244.78,
        "Measured": 247,  # 145 - 20 and 142 - 20
        "Deviation": 0.91,
    }
    assert results(girder, "G1") == pytest.approx(by_hand, abs=0.06)


def test_a_drawing_after_seating_gets_its_sets_back_and_only_the_first_end_has_a_datum(girder):
    stress(girder, "G2")
    worked = results(girder, "G2")
    assert worked["Before seating"] == 276 + 2 * 6 and "Friction" not in worked
    # The second end is already tight at its datum. The first has nearly all the elongation.
    assert worked["For the force"] - worked["Below the datum"] == pytest.approx(31.6, abs=0.3)


def test_no_working_in_the_demo_leaves_more_than_a_millimetre_to_friction(demo):
    files = (demo.review(name).file for name in demo.member_names())
    rounds = [done for file in files for one in file.stressings() for done in one.rounds]
    assert len(rounds) > 50
    for done in rounds:
        steps = elongation_steps(done, demo.rules)
        at = [step.label for step in steps].index("Expected")
        assert steps[at].result.value == pytest.approx(done.expected)
        assert steps[at - 1].label != "Friction" or (
            steps[at - 2].result.value == pytest.approx(done.expected, abs=1)
        )


def test_four_cables_read_in_nine_steps_take_four_pages(girder):
    stress(girder, tendons=("C1", "C2", "C3", "C4"))
    pages = printed(girder, member="G1", paper="Letter")
    assert len(pages) <= 4 and "Northern Roads" in pages[0]
    assert "Approved with comments" in pages[-1] and "Rejected" in pages[-1]
    sheet = next(page for page in pages if "Cable C1" in page).partition("Cable C1")[2]
    assert "2 × 138.0 at each end" in sheet and "99.3 mm², E 198400 MPa" in sheet
    assert re.search(r" 433 145.0 125.0 \S+ 426 142.0 122.0 ", sheet)


def test_the_calculation_and_the_card_name_the_jack_at_each_end(girder):
    (page,) = printed(girder, "calculation", member="G1")
    assert re.search(r"J1 \S+ \S+ A ram .*? 433 kgf.*?J2 \S+ \S+ B ram .*? 426 kgf", page)
    pages = printed(girder, "card", member="G1")
    assert len(pages) <= 2 and "Northern Roads" in pages[0]
    assert "C1 B with A J2 50: 100: 150: 200: 250: 300: 350: 400:" in pages[0]
    assert "C1 A with B J1 433" in pages[0] and "C1 B with A J2 426" in pages[0]


def test_a_cards_two_targets_add_up_to_the_total(girder):
    file = girder.review("G1").file
    plan = file.plan(file.tendons[0])
    first, second = list_pulls([plan], jacks_by_end(file, plan), "ram", file.rules)
    # The hand calculation above, at the required force: 269.63 - 31.37 + 6.75.
    assert first.target.elongation + second.target.elongation == pytest.approx(245.0, abs=0.1)


def test_one_jack_for_two_ends_together_is_warned_of(job):
    import_text(job, "jacks", JACKS.partition("J2")[0])
    add(job, "coils", coil="K1", area="99.3")
    import_text(job, "tendons", f"{SCHEDULE}G1,C1,{CABLE},before seating,both\n")
    for document in ("card", "calculation"):
        assert "only one jack suits" in printed(job, document)[0]


def test_the_title_block_changes_no_code_and_starts_no_replay(girder):
    stress(girder)
    code = record_code(girder.review("G1"))
    contexts = len(girder.store.load(MemberContext))
    import_text(girder, "specification", "rule,value,clause\ncontract,NR/26/114,Agreement\n")
    change = Change(girder)
    change.set_settings(girder.rules.own_settings.changed(consultant="Delta Consultants"))
    change.save()
    review = girder.review("G1")
    assert record_code(review) == code and not review.replay.past_files
    assert len(girder.store.load(MemberContext)) == contexts
    title = dict(member_record(girder, review).parts[0].items)
    named = [title[label] for label in ("Consultant", "Contract", "Rules")]
    assert named == ["Delta Consultants", "NR/26/114", "BNBC"]


def test_a_plan_is_listed_as_corrected_only_once_work_has_begun(girder):
    def set_mu(mu):
        (tendon,) = girder.store.load(Tendon, "G2")
        change = Change(girder)
        change.correct(tendon, tendon.changed(mu=mu), "From the drawing")
        change.save()
        return repr(member_record(girder, girder.review("G2")).parts)

    assert "Corrections" not in set_mu(0.181)
    stress(girder, "G2")
    listed = set_mu(0.192)
    assert "0.181 → 0.192" in listed and "0.17 → 0.181" not in listed


def test_a_site_corrects_a_phrase_and_is_told_of_a_slip_in_its_file(girder):
    folder = girder.path.with_name("fieldkit-templates")
    folder.mkdir()
    path = girder.path.with_suffix(".pdf")
    (folder / "fr.toml").write_text('"Time" = "Heure"', "utf-8-sig")
    export(girder, path, document="card", language="FR")
    assert "Time Heure" in pages_of(path)[0]
    for text, told in (
        ('"Time" = Heure', "line 1"),
        ('"Time" = 3', "must be text"),
        ('"Time" = "{heure}"', "no blank named"),
    ):
        (folder / "bn.toml").write_text(text, "utf-8")
        with pytest.raises(FieldkitError, match=f"bn.toml.*{told}"):
            export(girder, path, document="card", language="bn")
    with pytest.raises(FieldkitError, match="not one of en, bn, fr"):
        export(girder, path, document="card", language="xx")
    with pytest.raises(FieldkitError, match="Only the card"):
        export(girder, path, language="bn")
