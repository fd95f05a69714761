import csv

import openpyxl
import pytest

from fieldkit.changes.demo import create_demo
from fieldkit.changes.importing import import_file
from fieldkit.datafiles import data_path
from fieldkit.forms.import_template import write_template
from fieldkit.project.kinds import KINDS
from fieldkit.schema.parsing import ParseOptions, format_fields
from fieldkit.sheets.columns.headers import importable_fields, match_header
from fieldkit.units.dimensions import SYSTEMS
from fieldkit.units.display import Display
from tests.sheets.reading import read
from tests.store.helpers import records_in
from tests.support import SAMPLE_ORDER, SAMPLES, import_samples, import_text

CYLINDERS = "member,date,specimen,curing,strength (MPa)\n"
CYLINDER = "G1,2026-03-09,cylinder 150x300,field,30\n"


def attempt(job, kind, text, **options):
    path = job.path.with_name("attempt.csv")
    path.write_text(text, encoding="utf-8")
    return import_file(job, KINDS[kind], path, **options)


def counts(result):
    return result.added, result.revised, result.skipped


def ids(job, kind):
    return sorted(record.id for record in job.store.load(KINDS[kind]))


def test_the_same_files_again_add_nothing(samples):
    before = records_in(samples.path)
    again = [import_file(samples, KINDS[kind], SAMPLES / f"{kind}.csv") for kind in SAMPLE_ORDER]
    assert list(map(counts, again)) == [(0, 0, rows) for rows in (8, 3, 2, 4, 10, 2, 2, 3)]
    assert records_in(samples.path) == before


def test_equal_rows_are_separate_records_and_a_grown_sheet_adds_only_the_new(samples):
    assert counts(import_text(samples, "strength", CYLINDERS + CYLINDER * 2)) == (2, 0, 0)
    assert counts(import_text(samples, "strength", CYLINDERS + CYLINDER * 3)) == (1, 0, 2)


def test_the_same_record_saved_another_way_is_known(samples):
    import_text(samples, "strength", CYLINDERS + CYLINDER)
    again = (
        "Girder;Date;Specimen;Curing;Strength (bar)\n g১ ;9 Mar 2026;Cylinder 150×300;FIELD;300,0"
    )
    assert counts(import_text(samples, "strength", again)) == (0, 0, 1)


def test_two_laptops_give_the_same_files_the_same_ids(new_job):
    first, second = import_samples(new_job()), import_samples(new_job(units="us"))
    assert all(ids(first, kind) == ids(second, kind) for kind in SAMPLE_ORDER)


def test_a_changed_plan_is_a_revision(samples):
    schedule = (SAMPLES / "tendons.csv").read_text(encoding="utf-8")
    assert counts(import_text(samples, "tendons", schedule.replace("A,6,0.1", "A,7,0.1"))) == (
        0,
        1,
        7,
    )
    assert samples.store.load(KINDS["tendons"], "L2")[-1].length == 7


def test_one_bad_row_saves_nothing_and_every_fault_is_listed(samples):
    before = samples.path.read_bytes()
    result = attempt(
        samples,
        "pulls",
        "Member,Cable,Date,JACK,Method,Pressure,Extension (mm)\n"
        "L2,S4,2026-03-12,M20,mark,35,37\n"
        "L2,S9,2026-03-12,M21,mark,35,12 kN\n"
        "G1,C2,30 Feb 2026,J250,guess,NaN,20\n",
    )
    assert [(fault.row, fault.label) for fault in result.faults] == [
        *((3, header) for header in ("Extension (mm)", "Cable", "JACK")),
        *((4, header) for header in ("Date", "Method", "Pressure")),
    ]
    assert samples.path.read_bytes() == before


def test_a_refused_schedule_creates_no_member(job):
    schedule = (SAMPLES / "tendons.csv").read_text(encoding="utf-8")
    (fault,) = attempt(job, "tendons", schedule.replace("A,6,0.1", "A,-6,0.1")).faults
    assert str(fault) == 'row 16, column "length (m)": "-6" cannot be negative'
    assert job.member_names() == []


def test_a_dry_run_counts_and_saves_nothing(job):
    result = import_file(job, KINDS["tendons"], SAMPLES / "tendons.csv", dry_run=True)
    assert (counts(result), len(result.records), job.member_names()) == ((8, 0, 0), 8, [])


def test_a_member_cannot_be_moved_to_another_structure(samples):
    (fault,) = attempt(samples, "members", "member,structure\nG1,Depot").faults
    assert (fault.row, fault.label) == (2, "structure")


def test_a_file_of_another_kind_is_pointed_out(samples):
    result = import_file(samples, KINDS["members"], SAMPLES / "strength.csv", dry_run=True)
    assert "Its columns look more like strength: check the kind." in result.notes


def test_a_gauge_in_another_unit_is_converted_to_the_jacks(samples):
    text = "member,tendon,date,jack,method,gauge (bar),reading\nL2,S4,2026-03-12,M20,mark,350,37"
    assert import_text(samples, "pulls", text).records[0].gauge == pytest.approx(35)
    table = "jack,gauge unit,point,gauge (MPa),force (kN)\nT1,bar,1,10,100\nT1,,2,20,200"
    points = import_text(samples, "jacks", table).records[0].points
    assert [point.gauge for point in points] == pytest.approx([100, 200])


def test_an_attachment_is_looked_for_beside_the_file(samples):
    picture = next(data_path("demo").glob("*.png"))
    samples.path.with_name("crack.png").write_bytes(picture.read_bytes())
    text = "structure,date,file\nDepot,2026-07-01,"
    assert import_text(samples, "attachments", text + "crack.png").added == 1
    assert "no such file" in attempt(samples, "attachments", text + "lost.png").faults[0].cause


@pytest.mark.parametrize("kind", KINDS)
def test_no_two_columns_of_a_kind_answer_to_one_header(kind):
    for spec in importable_fields(KINDS[kind]).values():
        assert match_header(KINDS[kind], spec.label).field is spec
        for alias in filter(str.strip, spec.aliases.split(",")):
            found = match_header(KINDS[kind], alias)
            assert found.field is spec or found.rank == 1, alias


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_empty_template_is_read_without_a_fault(tmp_path, system):
    for kind, cls in KINDS.items():
        write_template(cls, tmp_path / f"{kind}.csv", Display(system))
        found = read(kind, tmp_path / f"{kind}.csv")
        assert found == ([], [], "There are no records below the header.", set())


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with create_demo(tmp_path_factory.mktemp("demo") / "demo.fieldkit") as job:
        yield job


def template_rows(record, options, source):
    typed = format_fields(record, options, source)
    typed = {name: text for name, text in typed.items() if text}
    parts = next((name for name in typed if record.fields[name].part), "")
    numbered = [{**part, parts: str(at)} for at, part in enumerate(typed.pop(parts, []), 1)] or [{}]
    rows = [{**typed, **numbered[0]}, *numbered[1:]]
    return [[row.get(name, "") for name in importable_fields(type(record))] for row in rows]


def flat(item):
    values = {}
    for name, value in item.values().items():
        if item.fields[name].part:
            values |= {(at, k): v for at, part in enumerate(value) for k, v in flat(part).items()}
        elif not item.fields[name].hidden:
            values[name] = str(value) if isinstance(value, tuple) else value
    return values


@pytest.mark.parametrize("kind", KINDS)
def test_a_filled_in_template_reads_back(demo, tmp_path, kind):
    cls = KINDS[kind]
    records = demo.store.load(cls)[:2]
    assert records
    for system, suffix in zip(SYSTEMS, (".xlsx", ".csv", ".csv"), strict=True):
        options, path = ParseOptions(system), tmp_path / f"{system}{suffix}"
        write_template(cls, path, Display(system))
        rows = [row for record in records for row in template_rows(record, options, demo.store)]
        if suffix == ".csv":
            with path.open("a", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
        else:
            book = openpyxl.load_workbook(path)
            for row in rows:
                book[kind].append(row)
            book.save(path)
        found = read(kind, path)  # With no project, so that only the headers give the units.
        assert (found.faults, found.notes) == ([], "")
        assert list(map(flat, found.records)) == [pytest.approx(flat(one)) for one in records]


@pytest.mark.parametrize(
    "header",
    [
        "member,tendon,date,jack,method,gauge,reading (kN)",
        "member,tendon,date,jack,method,dial,reading",
        "member,tendon,date,jack,method,gauge,reading,reading",
    ],
)
def test_a_fault_in_the_header_does_not_hide_those_in_the_rows(samples, header):
    rows = "\nL2,S9,2026-03-12,M20,mark,35,37\nL2,S4,30 Feb 2026,M20,mark,35,37"
    in_header, *in_rows = attempt(samples, "pulls", header + rows).faults
    assert in_header.row == 1
    assert [(fault.row, fault.label) for fault in in_rows] == [(2, "tendon"), (3, "date")]


def test_a_schedule_with_no_tendon_column_has_that_one_fault(job):
    schedule = (SAMPLES / "tendons.csv").read_text(encoding="utf-8")
    (fault,) = attempt(job, "tendons", schedule.replace("tendon,", "what,")).faults
    assert str(fault) == 'row 1, column "tendon": this column is missing'


def test_a_revision_does_not_respell_a_name(samples):
    schedule = (SAMPLES / "tendons.csv").read_text(encoding="utf-8")
    revisions = {
        "members": ("member,drawing\ng1,D-7", "member", "G1"),
        "structures": ("structure,owner\nDEPOT,The city", "structure", "Depot"),
        "jacks": ("jack,gauge unit,ram area,calibrated\nm20,MPa,40,2026-07-01", "jack", "M20"),
        "tendons": (schedule.lower().replace("a,6,0.1", "a,7,0.1"), "tendon", "S4"),
    }
    for kind, (text, field, name) in revisions.items():
        assert getattr(import_text(samples, kind, text).records[-1], field) == name
