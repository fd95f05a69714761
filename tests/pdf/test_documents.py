"""Each PDF, read back and compared with the JSON reports."""

import re

import pytest
import typst
from click.testing import CliRunner
from PIL import Image
from pypdf import PdfReader

from fieldkit.changes.change import Change
from fieldkit.errors import FieldkitError
from fieldkit.export import DOCUMENTS, export
from fieldkit.export.selection import Selection
from fieldkit.pages.reports import report
from fieldkit.pages.tables import OTHER_CHECKS
from fieldkit.project.job import Job
from tests.benchmarks.big_job import build
from tests.pdf.reading import code_on, pages_of, printed, text_on
from tests.support import add, import_text
from tui.commands import main

SCHEDULE = (
    "member,tendon,type,steel,strands,area (mm2),E (MPa),fpu (MPa),jacking force (kN),mu,K (1/m),"
    "anchor set (mm),ends,length (m),angle (rad),stages\n"
)
MONO = "unbonded,strand,1,98.7,195000,1860,140,0.07,0.0033,6,A,24,0.45"


def slab(job, member="L1", names=("S1",), stages=""):
    add(job, "jacks", jack="M1", gauge_unit="MPa", ram_area="40", calibrated="today")
    rows = "".join(f'{member},{name},{MONO},"{stages}"\n' for name in names)
    import_text(job, "tendons", SCHEDULE + rows)
    return job


def set_logo(job, name):
    change = Change(job)
    change.set_settings(job.rules.settings.changed(logo=name))
    change.save()


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize(
    ("member", "most"), [("G1", 4), ("G2", 4), ("G5", 4), ("L1", 2), ("L2", 2)]
)
def test_a_record_gives_every_pull_as_reported_in_a_few_pages(
    demo, demo_pages, member, most, paper
):
    pages = demo_pages(member=member, paper=paper)
    text = " ".join(pages)
    assert len(pages) <= most and "Signature" in pages[-1]
    assert len({code_on(page) for page in pages}) == 1
    pulls = [one for one in report(demo, "pulls") if one["member"] == member]
    assert pulls
    for pull in pulls:
        figures = f"{pull['expected_mm']:.1f} {pull['measured_mm']:.1f} {pull['deviation_pct']:.1f}"
        verdict = re.search(re.escape(figures) + " .*?(PASS|WATCH|INCOMPLETE|FAIL)", text)
        assert verdict and verdict[1].lower() == pull["verdict"], figures


def test_the_first_page_has_the_fails_dispositions_and_corrections(demo_pages):
    first = demo_pages(member="G1", paper="A4")[0]
    assert "FAIL accept Peak pressure 1.15 MPa" in first  # Though grouting comes last.
    first = demo_pages(member="L2", paper="A4")[0]
    assert "Fails that were corrected" in first and "116 mm → 161 mm" in first


def test_every_page_says_when_a_record_is_not_approved(demo_pages):
    assert all("NOT APPROVED, 1 fail open" in page for page in demo_pages(member="G5", paper="A4"))
    assert not any("NOT APPROVED" in page for page in demo_pages(member="G1", paper="A4"))


def test_a_check_that_was_not_made_is_never_printed_as_passed(demo_pages):
    passed, unmade = (
        demo_pages(member="G1", paper="A4")[-1].split("Passed:")[-1].split("Not checked:")
    )
    assert "calcium chloride" in passed
    for without_limit in ("flow time", "bleed", "hold pressure", "hold time"):
        assert without_limit in unmade and without_limit not in passed


def test_what_does_not_apply_is_never_printed_as_passed(demo, demo_pages):
    text = " ".join(demo_pages(member="G1", paper="A4"))
    assert "Not applicable: sheathing, couplers." in text and "PASS Checklist" not in text
    rows = [row for row in OTHER_CHECKS.rows(demo.review("G1")) if "not applicable" in row[-1]]
    assert {row[OTHER_CHECKS.place("Verdict")] for row in rows} == {None}
    assert "Overrides of BNBC: water cement 0.44" in text


def test_like_tendons_share_a_page_of_calculation(job):
    (page,) = printed(slab(job, names=("S1", "S2")), "calculation")
    # By hand: 140 kN × 24 m × (1 - exp(-0.1107)) / 0.1107 / 19246.5 kN, and 140 kN / 40 cm².
    assert "S1, S2 of L1" in page and "165.3 mm" in page and "35 MPa" in page
    assert "Force along the tendon" in page and "BNBC 9.4.5" in page


def test_each_of_the_demos_calculations_and_cards_is_one_page(demo):
    assert all("Prepared by" in page for page in printed(demo, "calculation", paper="Letter"))
    assert all("Only for jack" in page and "Signature" in page for page in printed(demo, "card"))


def test_a_card_takes_every_tendon_through_one_stage_before_the_next(job):
    slab(job, names=("S1", "S2"), stages="50, 100")
    add(job, "jacks", jack="M2", gauge_unit="MPa", ram_area="50", calibrated="today")
    (page,) = printed(job, "card")
    own, other = page.split("With another jack")
    assert re.findall(r"S\d A(?: 50%)?", own) == ["S1 A 50%", "S2 A 50%", "S1 A", "S2 A"]
    assert "S1, S2 A 28 " in other  # 140 kN on 50 cm².


def test_a_girder_of_ten_cables_has_a_card_of_one_page(tmp_path):
    with Job.open(build(tmp_path / "viaduct.fieldkit", 20)) as job:
        (page,) = printed(job, "card", member="G1", paper="Letter")
        export(job, tmp_path / "G1.pdf", Selection(member="G1", paper="Letter"))
    assert len(PdfReader(tmp_path / "G1.pdf").pages) <= 2 + 10 / 2
    assert list(dict.fromkeys(re.findall(r"C(\d+) A", page))) == [str(n) for n in range(1, 11)]


def test_an_inspection_report_has_the_findings_photo_and_next_dates(demo):
    text = " ".join(printed(demo, "inspection", structure="Old River Bridge"))
    assert all(word in text for word in ("Next routine", "web crack", "Evaluation", "Trends"))
    assert any(page.images for page in PdfReader(demo.path.with_name("inspection.pdf")).pages)


def test_the_handover_has_contents_bookmarks_and_the_same_codes(demo, demo_pages):
    path = demo.path.with_name("handover.pdf")
    export(demo, path, document="handover")
    pdf = PdfReader(path)
    pages = pdf.pages
    marks = (one for one in pdf.outline if not isinstance(one, list))
    starts = {one.title: pdf.get_destination_page_number(one) for one in marks}
    assert len(pages) <= 55 and "Contents" in text_on(pages[0])
    assert {f"Record of {one['member']}" for one in report(demo, "pulls")} <= starts.keys()
    assert code_on(text_on(pages[starts["Record of G2"]])) == code_on(
        demo_pages(member="G2", paper="A4")[0]
    )


def test_users_text_stays_text(job):
    name, note = "#panic() *a* $x$", '] #read("a") // @b <c> \\ _d_'
    slab(job, name)
    pull = {"date": "today", "jack": "M1", "method": "mark", "gauge": "35", "reading": "159"}
    add(job, "pulls", member=name, tendon="S1", notes=note, **pull)
    text = " ".join(printed(job))
    assert name in text and note in text


@pytest.fixture
def no_system_fonts(monkeypatch):
    fonts = typst.Fonts
    monkeypatch.setattr(
        typst, "Fonts", lambda **given: fonts(**given | {"include_system_fonts": False})
    )


def test_a_script_with_no_font_gets_a_warning(job, no_system_fonts):
    path = job.path.with_suffix(".pdf")
    (warning,) = export(slab(job, "பாலம்"), path, document="card")
    assert "Tamil" in warning and path.exists()


def test_bengali_prints_on_a_computer_with_no_fonts(job, no_system_fonts):
    path = job.path.with_suffix(".pdf")
    assert export(slab(job, "কলম"), path, document="card", language="bn") == []
    assert all(word in pages_of(path)[0] for word in ("Field card for কলম", "কলম-এর"))


def test_a_logo_is_printed_and_leaves_the_code_alone(samples):
    path, before = samples.path.with_suffix(".pdf"), code_on(printed(samples, member="G1")[0])
    set_logo(samples, "firm.png")
    assert "logo was left out" in export(samples, path, Selection(member="G1"))[0]
    Image.new("RGB", (300, 100), "navy").save(path.with_name("firm.png"))
    assert export(samples, path, Selection(member="G1")) == []
    assert PdfReader(path).pages[0].images and code_on(pages_of(path)[0]) == before


def test_a_firms_template_is_used_and_a_broken_one_loses_nothing(samples):
    folder = samples.path.with_name("fieldkit-templates")
    folder.mkdir()
    (folder / "document.typ").write_text("Ours: #json(bytes(sys.inputs.document)).kind", "utf-8")
    assert printed(samples) == ["Ours: record"]
    (folder / "document.typ").write_text("#nonsense()", "utf-8")
    with pytest.raises(FieldkitError, match="fieldkit-templates"):
        printed(samples)
    assert pages_of(samples.path.with_name("record.pdf")) == ["Ours: record"]


@pytest.mark.parametrize("document", DOCUMENTS)
def test_an_empty_selection_is_refused(job, document):
    with pytest.raises(FieldkitError, match="nothing to print"):
        printed(job, document)
    assert not list(job.path.parent.glob("*.pdf"))


@pytest.mark.parametrize(
    "words", ["a.xlsx --document card", "a.pdf --review", "a.pdf --review --document card", "a.doc"]
)
def test_a_name_that_does_not_suit_the_option_is_refused(samples, words):
    name, *options = words.split()
    path = samples.path.with_name(name)
    result = CliRunner().invoke(main, ["export", str(samples.path), str(path), *options])
    assert result.exit_code == 2 and not path.exists()


def test_a_big_member_with_long_names_loses_nothing_and_stays_readable(job):
    names = [f"Band {number} of the north-west bay" for number in range(200)]
    slab(job, "Level 14 transfer slab " * 3, names)
    member, note = job.member_names()[0], "The wedge was looked at again. " * 50
    rows = (
        f"{member},{name},today,M1,mark,35,{130 if at == 199 else 159},{'' if at else note}\n"
        for at, name in enumerate(names)
    )
    import_text(
        job, "pulls", "member,tendon,date,jack,method,gauge,reading,notes\n" + "".join(rows)
    )
    path = job.path.with_suffix(".pdf")
    export(job, path)
    sizes = set()

    def note_size(text, *state):
        sizes.update(state[-1:] if text.strip() else ())

    texts = (page.extract_text(visitor_text=note_size) for page in PdfReader(path).pages)
    pages = [" ".join(text.split()) for text in texts]
    assert all(f"{name} A 35" in " ".join(pages) for name in names) and "FAIL open" in pages[0]
    assert all("NOT APPROVED" in page and len(page) > 600 for page in pages)
    assert min(sizes) >= 7
