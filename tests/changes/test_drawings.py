"""Schedules, jacks and specifications, imported as they are printed."""

import csv

import pytest
from pytest import approx

from fieldkit.changes.importing import import_file
from fieldkit.forms.import_template import write_template
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.rules.specification import RULE_FIELDS, SpecifiedRule
from fieldkit.schema.ranges import expand_names
from fieldkit.stressing.schedule import Tendon
from tests.support import add, import_text

COLUMNS = "member,tendon,type,strands,area,E,fpu,mu,K,anchor set"
STEEL = "bonded,2,100,200000,2000,0,0,0"  # AE is 40,000 kN, and it breaks at 400 kN.


def schedule(columns, *rows):
    """Each row starts with its tendon's name."""
    lines = (f"G,{row.replace('|', f',{STEEL},', 1)}" for row in rows)
    return "\n".join([f"{COLUMNS},{columns}", *lines])


def faults(job, kind, text):
    path = job.path.with_name("refused.csv")
    path.write_text(text, encoding="utf-8")
    return [(fault.row, fault.field) for fault in import_file(job, KINDS[kind], path).faults]


def plan_of(job, name="T"):
    file = job.review("G").file
    return file.plan(file.tendon(name))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("8-10", "8 9 10"),
        ("S08 to S10", "S08 S09 S10"),
        ("S-1 – S-3", "S-1 S-2 S-3"),
        ("G1-1 THRU G1-3", "G1-1 G1-2 G1-3"),
        ("1a thru 2a", "1a 2a"),
        ("S1, 2 & S7-S8 AND T1", "S1 S2 S7 S8 T1"),
        ("G1-C2", "G1-C2"),
        ("Band", "Band"),
    ],
)
def test_a_range_stands_for_its_names(text, names):
    assert expand_names(text) == names.split()


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (["1-4|300,20,5,1"], (2, "quantity")),
        (["4 to 1|300,20,4,1"], (2, "tendon")),
        (["1-99999|300,20,99999,1"], (2, "tendon")),
        (["1-4|300,20,4,1", "4-6|300,20,3,1"], (3, "tendon")),
        (["2|300,20,,1", "1-4|300,20,4,1"], (3, "tendon")),
        (["1|300,20,1,3"], (2, "live_ends")),
        (["1|75%,20,1,1"], (2, "jacking_force")),
    ],
)
def test_a_doubtful_row_is_refused(job, rows, fault):
    assert faults(job, "tendons", schedule("force,length,qty,live ends", *rows)) == [fault]


@pytest.mark.parametrize(
    ("column", "text"),
    [
        ("jacking force (kN)", "75% UTS"),
        ("jacking force", "0.75 fpu"),
        ("jacking force (% UTS)", "75"),
        ("jacking stress", "75% of GUTS"),
        ("force per strand", "150"),
    ],
)
def test_each_way_of_giving_the_force(job, column, text):
    import_text(job, "tendons", schedule(f"{column},length", f"T|{text},20"))
    assert (plan_of(job).force, plan_of(job).elongation("A")) == approx((300, 150))
    assert plan_of(job).tendon.jacking_force is None


def test_a_schedules_total_row_is_skipped_and_live_ends_may_end_in_a_point(job):
    text = schedule("force,length,qty,live ends", "1-2|300,20,2.0,2.0", "3|300,20,1,1")
    tendons = import_text(job, "tendons", f"{text}\nTotal{',' * 11}40,3,3").records
    assert [tendon.ends for tendon in tendons] == ["A then B", "A then B", "A"]


def test_turns_and_a_flat_duct_are_kept_as_typed(job):
    text = schedule("force,length,stages,order,duct bore (in)", 'T|300,20.125,"50,100","2,5",3x1')
    (tendon,) = import_text(job, "tendons", text).records
    assert (tendon.length, tendon.turn(50), tendon.turn(100)) == (20.125, 2, 5)
    assert tendon.duct_area == approx((2 + 3.14159 / 4) * 25.4**2)
    assert faults(job, "tendons", schedule("force,length,order", 'U|300,20,"2, 5"')) == [
        (2, "order")
    ]


def test_ordinates_need_no_names_after_the_first_row_and_a_fault_names_its_row(job):
    first = schedule("force,x,height,length", "T|300,0,4000,")
    later = "\n" + "," * 11
    import_text(job, "tendons", f"{first}{later}3,0,")
    assert plan_of(job).length == approx(5)
    assert faults(job, "tendons", f"{first}{later}3,9,{later}2,0,") == [(4, "x")]
    assert faults(job, "tendons", f"{first}5{later}3,0,") == [(2, "length")]


def test_numbered_segments_stay_segments_beside_a_column_of_stations(job):
    text = schedule("force,segment,length,x,curve", "T|300,1,8,0,R=50", "T|300,2,12,8,")
    result = import_text(job, "tendons", text)
    assert (plan_of(job).length, plan_of(job).tendon.points) == (20, ())
    assert any('Ignored "x"' in note for note in result.notes)


def test_a_member_like_another_takes_its_design_and_none_of_its_history(job):
    add(job, "coils", coil="R1", modulus="195000")
    import_text(job, "tendons", schedule("force,length,installed,coil", "T|300,20,2026-01-05,R1"))
    import_text(job, "members", "member,cast,transfer strength,drawing\nG,2026-01-06,30,D1")
    text = "member,like,drawing\nH1 to H2,G,D2"
    assert import_text(job, "members", text).added == 2
    file = job.review("H2").file
    member, (tendon,) = file.member, file.tendons
    assert (member.specified_transfer_strength, member.drawing, member.cast) == (30, "D2", "")
    assert (tendon.length, tendon.installed, tendon.coil) == (20, "", "")
    assert import_text(job, "members", text).skipped == 2 and len(job.store.load(Tendon)) == 3
    assert faults(job, "members", "member,like\nH3,Nobody") == [(2, "like")]


def test_a_like_row_that_comes_again_says_whose_tendons_it_revised(job):
    like = "member,like\nH1,G"
    import_text(job, "tendons", schedule("force,length", "T|300,20"))
    import_text(job, "members", like)
    assert import_text(job, "members", like).notes == []
    import_text(job, "tendons", schedule("force,length", "T|300,25"))
    again = import_text(job, "members", like)
    assert (again.added, again.revised, again.skipped) == (0, 1, 0)
    assert again.notes == ["Revised the tendons of H1 to be like G's."]


def test_a_gauge_falls_once_from_an_overstress_and_the_file_can_come_again(job):
    import_text(job, "tendons", schedule("force,length,overstress", "T|300,20,105", "U|300,20,"))
    add(job, "jacks", jack="J", gauge_unit="kN", calibrated="2026-01-05")

    def pull(name, day, *steps):
        rows = (f"G,{name},2026-03-{day},J,ram,{step}" for step in steps)
        return "\n".join(["member,tendon,date,jack,method,gauge,reading", *rows])

    steps = "60,10", "300,131", "315,138", "300,130"
    import_text(job, "pulls", pull("T", 10, *steps))
    assert import_text(job, "pulls", pull("T", 10, *steps)).skipped == 4
    (stressing,) = job.review("G").file.stressings()
    assert (stressing.governing.expected, stressing.governing.measured) == approx((120, 120))
    assert faults(job, "pulls", pull("T", 11, *steps, "290,125")) == [(6, "gauge")]
    assert faults(job, "pulls", pull("U", 10, *steps)) == [(5, "gauge")]


def test_the_shortest_length_that_covers_a_tendon_governs(job):
    rows = "6,S1,", "12%,S2,20 ft", "9,S3,12"
    lines = (f"Elongation post-tensioned,{row}" for row in rows)
    import_text(job, "specification", "\n".join(["rule,value,clause,up to length", *lines]))
    limits = [job.rules.for_length(m).limit("elongation_post_tensioned") for m in (6, 12, 13, 0)]
    assert limits == [(12, "S2"), (9, "S3"), (6, "S1"), (6, "S1")]


def test_a_specified_setting_keeps_its_unit_and_cites_its_clause(job):
    import_text(job, "specification", "rule,value,clause\nset tolerance,1/8 in,Spec 4")
    assert job.store.load(SpecifiedRule)[0].value == "0.125 in"
    assert job.rules.setting("set_tolerance") == (approx(3.175), "Spec 4")


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ("jacking fpu,80,S,", "value"),
        ("force tolerance,3 mm,S,", "value"),
        ("days to grout,,S,", "value"),
        ("days to grout,7,S,12", "up_to_length"),
        ("units,us,S,", "rule"),
    ],
)
def test_a_rule_that_cannot_hold_is_refused(job, row, field):
    assert faults(job, "specification", f"rule,value,clause,up to length\n{row}") == [(2, field)]


@pytest.mark.parametrize("units", ["si", "us", "mks"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_template_lists_every_rule_and_changes_nothing_until_it_is_edited(
    tmp_path, units, suffix
):
    path = tmp_path / f"rules{suffix}"
    with Job.create(tmp_path / "own.fieldkit", {"units": units, "rules": "aashto"}) as job:
        write_template(SpecifiedRule, path, job.rules.show, job.rules)
        result = import_file(job, SpecifiedRule, path)
    assert (result.faults, result.added) == ([], 0)
    if suffix == ".csv":
        rows = csv.DictReader(path.read_text(encoding="ascii").splitlines())
        values = {row["rule"]: row["value"] for row in rows}
        assert len(values) == len(RULE_FIELDS) and values["jacking fpu"] == "0.75"
