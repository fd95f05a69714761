"""What scripts rely on: exit codes, which stream says what, and the JSON."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

import fieldkit
from tests.support import SAMPLE_ORDER
from tui.commands import main

CHECK_KEYS = {"id", "verdict", "value", "limit", "unit", "clause", "message"}


def by_tendon(result):
    return {entry["tendon"]: entry for entry in json.loads(result.stdout)}


def check(entry, id):
    (found,) = (one for one in entry["checks"] if one["id"] == id)
    return found


def test_from_nothing_to_a_workbook(run):
    assert run("init new.fieldkit --rules ACI323 --units mks").stdout == ""
    for kind in SAMPLE_ORDER:
        assert " 0 skipped" in run(f"import new.fieldkit {kind} {kind}.csv").stdout
    assert "10 skipped" in run("import new.fieldkit Pulls pulls.csv").stdout
    pulls = by_tendon(run("report new.fieldkit pulls --json"))
    assert check(pulls["S2"], "elongation")["verdict"] == "fail"
    assert pulls["S2"]["measured_mm"] == 150
    assert run("export new.fieldkit out.xlsx").stdout == ""
    assert openpyxl.load_workbook("out.xlsx", read_only=True).sheetnames
    assert "sound" in run("verify new.fieldkit").stdout


def test_calc_gives_the_samples_published_figures(run):
    tendons = by_tendon(run("calc tendons.csv --json --units us"))
    assert list(tendons) == ["C1", "C2", "C3", "C4", "S1", "S2", "S3", "S4"]
    assert list(tendons["C1"]) == ["member", "tendon", "ends", "profile", "checks"]
    assert list(tendons["C1"]["ends"]) == ["A"]
    assert tendons["C3"]["ends"] == {
        "A": pytest.approx({"elongation_mm": 116.98, "seated_elongation_mm": 110.98}, abs=0.05),
        "B": pytest.approx({"elongation_mm": 158.94, "seated_elongation_mm": 152.94}, abs=0.05),
    }
    profile = tendons["C2"]["profile"]
    assert {0, 12, 18, 40} <= {station["x_m"] for station in profile}
    far_end = {"x_m": 40, "peak_force_kn": 1650, "seated_force_kn": 1490.9}
    assert profile[-1] == pytest.approx(far_end, abs=0.2)


def test_calc_prints_a_table_in_the_chosen_units(run):
    heading, first, *_ = run("calc tendons.csv --units us").stdout.splitlines()
    assert "Elongation (in)" in heading
    assert first.split()[:5] == ["G1", "C1", "A", "370.93", "10.47"]  # 1650 kN and 265.9 mm


def test_report_pulls(run):
    pulls = by_tendon(run("report bridge.fieldkit pulls --json"))
    assert list(pulls) == ["C1", "C3", "S1", "S2", "S3"]
    figures = [pulls["C1"][key] for key in ("expected_mm", "measured_mm", "deviation_pct")]
    assert figures == pytest.approx([214.81, 218, 1.48], abs=0.01)
    assert (pulls["C1"]["member"], pulls["C1"]["verdict"], pulls["C1"]["earlier"]) == (
        "G1",
        "pass",
        [],
    )
    elongations = [check(entry, "elongation") for entry in pulls.values()]
    assert [one["verdict"] for one in elongations] == ["pass", "pass", "pass", "watch", "fail"]
    assert (set(elongations[0]), elongations[0]["limit"], elongations[0]["unit"]) == (
        CHECK_KEYS,
        7,
        "%",
    )
    found = {(one["id"], one.get("end")) for one in pulls["C3"]["checks"]}
    assert {(id, end) for id in ("jacking_force", "jacking_stress") for end in "AB"} <= found
    assert {"implied_force", "calibration", "strength"} <= {id for id, _ in found}


def test_a_restress_governs_and_the_pull_before_it_is_listed(run):
    Path("more.csv").write_text(
        "member,tendon,date,jack,method,gauge,reading,pull\nL2,S3,2026-03-13,M20,mark,35,158,2"
    )
    run("import bridge.fieldkit pulls more.csv")
    entry = by_tendon(run("report bridge.fieldkit pulls --json"))["S3"]
    assert [entry["measured_mm"], *(one["measured_mm"] for one in entry["earlier"])] == [158, 146]


def test_report_strength_and_grout(run):
    members = json.loads(run("report bridge.fieldkit strength --json").stdout)
    assert [(one["member"], one["verdict"]) for one in members] == [
        ("G1", "pass"),
        ("L2", "incomplete"),
    ]
    strength = check(members[0], "strength")
    assert (strength["value"], strength["limit"]) == pytest.approx((33.7, 32))
    ducts = by_tendon(run("report bridge.fieldkit grout --json"))
    assert list(ducts) == ["C1", "C3"]
    for id in ("water_cement", "grout_temperature"):
        assert [check(duct, id)["verdict"] for duct in ducts.values()] == ["pass", "fail"]
    for id in ("member_temperature", "calcium_chloride", "added_water"):
        assert check(ducts["C1"], id)["verdict"] == "pass"


def test_any_other_kind_is_reported_by_its_columns(run):
    jack, *_ = json.loads(run("report bridge.fieldkit jacks --json").stdout)
    assert (jack["jack"], jack["ram_area_cm2"], jack["slope_kn"], jack["points"]) == (
        "J250",
        500,
        None,
        [],
    )
    assert (jack["verdict"], jack["checks"]) == (None, [])
    segment = by_tendon(run("report bridge.fieldkit tendons --json"))["C1"]["segments"][0]
    assert (segment["length_m"], segment["angle_rad"], segment["drape_mm"]) == (12, 0.16, None)


def test_an_empty_report_is_an_empty_list_or_a_message(run):
    assert json.loads(run("report bridge.fieldkit events --json").stdout) == []
    result = run("report bridge.fieldkit events")
    assert (result.stdout, result.stderr) == ("", "There are no events records yet.\n")


def test_status(run):
    items = json.loads(run("status bridge.fieldkit --json --as-of", "10 Nov 2026").stdout)
    assert all({"id", "subject", "due", "clause", "message"} <= item.keys() for item in items)
    assert {
        *(("unstressed", subject) for subject in ("G1 C2", "G1 C4", "L2 S4")),
        ("out_of_tolerance", "L2 S3"),
    } <= {(item["id"], item["subject"]) for item in items}
    due = {(item["id"], item["structure"]) for item in items if "structure" in item}
    assert {("evaluation_pending", "River Bridge"), ("immediate_action", "River Bridge")} <= due
    assert ("initial_inspection_due", "Depot") in due
    assert ("routine_inspection_due", "River Bridge") not in due
    assert "DANGER" in run("status bridge.fieldkit --as-of 2026-11-10").stdout.splitlines()[1]


def test_an_import_says_on_stderr_what_it_assumed_and_a_dry_run_saves_nothing(run):
    Path("m.csv").write_text("member,span,colour\nG9,30,red")
    before = Path("bridge.fieldkit").read_bytes()
    result = run("import bridge.fieldkit members m.csv --dry-run")
    assert "1 added" in result.stdout
    assert '"colour"' in result.stderr and '"span" in m' in result.stderr
    assert Path("bridge.fieldkit").read_bytes() == before


def test_the_options_that_say_how_to_read_a_file(run):
    Path("m.csv").write_bytes("Ref;cast;Lg;notes\nŁ1;03/04/2026;1,650;x".encode("cp1250"))
    run(
        "import bridge.fieldkit members m.csv --encoding cp1250 --date-order day-first"
        " --decimal-mark comma --column Ref=member --column notes= --set structure=Depot --column",
        "Lg=span (ft)",
    )
    made = json.loads(run("report bridge.fieldkit members --json").stdout)[-1]
    said = [made[key] for key in ("member", "structure", "cast", "span_m", "notes")]
    assert said == ["Ł1", "Depot", "2026-04-03", pytest.approx(1.65 * 0.3048), None]


def test_merge_and_backup(run):
    run("init crew.fieldkit")
    assert run("merge crew.fieldkit bridge.fieldkit --dry-run").stdout.startswith("Would add")
    assert json.loads(run("report crew.fieldkit pulls --json").stdout) == []
    assert "pulls: 10" in run("merge crew.fieldkit bridge.fieldkit bridge.fieldkit").stdout
    run("backup crew.fieldkit copy.fieldkit")
    copied, original = (run(f"report {name}.fieldkit pulls --json") for name in ("copy", "bridge"))
    assert copied.stdout == original.stdout


def test_verify_exits_with_1_on_damage(run):
    with closing(sqlite3.connect("bridge.fieldkit")) as db, db:
        for (name,) in db.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            db.execute(f'DROP TRIGGER "{name}"')
        db.execute("UPDATE pulls SET reading_mm = 159 WHERE tendon = 'S3'")
    assert "S3" in run("verify bridge.fieldkit", code=1).stdout
    Path("cut.fieldkit").write_bytes(Path("bridge.fieldkit").read_bytes()[:20_000])
    assert run("verify cut.fieldkit", code=1).stdout
    assert "restore a backup" in run("status cut.fieldkit", code=2).stderr


def test_the_demo_with_no_terminal_prints_its_report_and_exports(run):
    report = run("demo").stdout
    assert all(verdict in report for verdict in ("PASS", "WATCH", "FAIL"))
    assert openpyxl.load_workbook("fieldkit-demo.xlsx", read_only=True).sheetnames


ON_A_PROJECT = [
    *("open {}", "import {} jacks jacks.csv", "report {} pulls", "status {}", "export {} o.xlsx"),
    *("merge {} bridge.fieldkit", "merge bridge.fieldkit {}", "backup {} b.fieldkit", "verify {}"),
]


@pytest.mark.parametrize("command", ON_A_PROJECT)
def test_what_is_not_a_project_is_refused_and_left_alone(run, command):
    Path("folder").mkdir()
    with closing(sqlite3.connect("other.db")) as db:
        db.execute("CREATE TABLE contacts (name)")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    causes = {
        "lost": "no such file",
        "folder": "a folder",
        "jacks.csv": "not a",
        "other.db": "not a",
    }
    for name, cause in causes.items():
        result = run(command.format(name), code=2)
        assert (result.stdout, name in result.stderr, cause in result.stderr) == ("", True, True)
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "needs a terminal"),
        ("open bridge.fieldkit", "needs a terminal"),
        ("init a.fieldkit --rules eurocode", "bnbc"),
        ("init nowhere/a.fieldkit", "its folder is not there"),
        ("calc lost.csv", "no such file"),
        ("calc .", "a folder"),
        ("calc pulls.csv --json", 'column "type": this column is missing'),
        ("calc bridge.fieldkit", "it is a project file"),
        ("calc tendons.csv --encoding klingon", "not an encoding"),
        ("calc tendons.csv --column x=why", '"why" is not a column of tendons'),
        ("calc tendons.csv --column x", "HEADER=FIELD"),
        ("calc tendons.csv --set length(ft)=3", "any unit in TEXT"),
        ("template cables t.csv", "The kinds are"),
        ("template tendons t.pdf", ".csv or .xlsx"),
        ("template tendons tendons.csv", "already exists"),
        ("import bridge.fieldkit pulls jacks.csv", "look more like jacks"),
        ("import bridge.fieldkit pulls", "Missing argument"),
        ("report bridge.fieldkit cables --json", "The kinds are"),
        ("status bridge.fieldkit --as-of 03/04/2026", "--as-of"),
        ("export bridge.fieldkit o.xlsx --member G7", "G7"),
        ("export bridge.fieldkit o.xlsx --from 2026-04-01 --to 2026-03-01", "before"),
        ("export bridge.fieldkit nowhere/o.xlsx", "its folder is not there"),
    ],
)
def test_refused_input_exits_with_2_and_says_why_on_stderr(run, command, cause):
    result = run(command, code=2)
    assert (result.stdout, cause in result.stderr) == ("", True), result.stderr


@pytest.mark.parametrize(
    "command",
    ["init {}", "template jacks {}", "export bridge.fieldkit {}", "backup bridge.fieldkit {}"],
)
def test_no_command_overwrites_a_project_whatever_its_name(run, command):
    project = Path("bridge.fieldkit").read_bytes()
    for name in ("bridge.fieldkit", "project.xlsx", "project.csv"):
        Path(name).write_bytes(project)
        run(command.format(name), code=2)
        assert Path(name).read_bytes() == project


def test_text_stays_text(run):
    name, note = "=1+1 [/x] '; DROP TABLE members; -- \"", "\x1b[2J\x07 #N/A\nসেতু"
    Path("m.tsv").write_text(f'member\tnotes\n{name}\t"{note}"', encoding="utf-8")
    run("import bridge.fieldkit members m.tsv")
    members = json.loads(run("report bridge.fieldkit members --json").stdout)
    assert {one["member"]: one["notes"] for one in members}[name] == note
    table = run("report bridge.fieldkit members").stdout
    assert name in table and "\ufffd[2J\ufffd #N/A সেতু" in table
    run("export bridge.fieldkit o.xlsx --member", name)
    cells = [cell for sheet in openpyxl.load_workbook("o.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
    Path("m.tsv").write_text('member\tspan\nG1\t"\x1b[2J"', encoding="utf-8")
    assert "\ufffd[2J" in run("import bridge.fieldkit members m.tsv", code=2).stderr


@pytest.mark.parametrize("name", ["", *main.commands])
def test_each_help_has_an_example(run, name):
    assert f"Example: fieldkit {name}" in run(f"{name} --help").stdout


def test_version(run):
    assert run("--version").stdout == f"fieldkit {fieldkit.__version__}\n"
