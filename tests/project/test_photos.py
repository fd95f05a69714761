"""Photos by the folder, their reduced copies, and those of a member."""

import io

import pytest
from PIL import ExifTags, Image

from fieldkit.errors import InputError
from fieldkit.forms.pending_record import stage_record
from fieldkit.maintenance.records import Attachment
from fieldkit.project.attachments import name_for_copy
from fieldkit.project.member_attachments import attachments_of_member
from fieldkit.project.merging import merge
from fieldkit.store.verify import verify
from tests.store.helpers import copy_of, correct, live, one, picture, set_setting, void
from tests.support import add, import_text

LIST = "structure,date,file\nBridge,2026-06-02,{}\n"
HEIC = b"\0\0\0\x18ftypheic" + bytes(100)


@pytest.fixture
def bridge(job):
    add(job, "structures", structure="Bridge")
    return job


def photo(path, taken="", size=(30, 20), turned=False):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6 if turned else 1
    if taken:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = f"2026:06:02 {taken}:00"
    path.parent.mkdir(exist_ok=True)
    grain = Image.effect_noise((300, 200), 60).resize(size).convert("RGB")
    grain.save(path, exif=exif, quality=95)
    return path


def stored_picture(job, **where):
    return Image.open(io.BytesIO(job.store.file(one(job, "attachments", **where).digest)))


def test_a_folder_goes_in_at_once_in_the_order_taken(bridge, tmp_path):
    for name, taken in (("a.jpg", "11:00"), ("z.JPG", "09:00"), ("p10.jpg", ""), ("p9.jfif", "")):
        photo(tmp_path / "day" / name, taken)
    (tmp_path / "day" / "notes.txt").write_text("x")
    assert "notes.txt" in import_text(bridge, "attachments", LIST.format("day")).notes[-1]
    files = [item.file for item in bridge.structure("Bridge").attachments]
    assert files == ["z.JPG", "a.jpg", "p9.jfif", "p10.jpg"]
    photo(tmp_path / "day" / "late.jpg")
    again = import_text(bridge, "attachments", LIST.format("day/"))
    assert (again.added, again.skipped) == (1, 4)


def test_a_large_photo_is_kept_reduced_and_upright_and_the_import_says_so(bridge, tmp_path):
    path = photo(tmp_path / "big.jpg", "09:30", (3000, 1500), turned=True)
    before = path.read_bytes()
    assert "2,000 pixels" in import_text(bridge, "attachments", LIST.format("big.jpg")).notes[-1]
    kept = stored_picture(bridge)
    assert kept.size == (1000, 2000) and kept.getexif().get(ExifTags.Base.Orientation, 1) == 1
    assert "09:30" in str(kept.getexif().get_ifd(ExifTags.IFD.Exif))
    assert path.read_bytes() == before and verify(bridge.path) == []


def test_originals_are_kept_on_request_and_then_stay_as_they_are(bridge, tmp_path):
    path = photo(tmp_path / "big.jpg", size=(2400, 1200))
    with copy_of(bridge, "other") as other:
        import_text(other, "attachments", LIST.format("big.jpg"))
    set_setting(bridge, keep_originals=True)
    import_text(bridge, "attachments", LIST.format("big.jpg"))
    set_setting(bridge, keep_originals=False)
    assert import_text(bridge, "attachments", LIST.format("big.jpg")).skipped == 1
    assert merge(bridge, [other.path]).added == {}
    renamed = correct(bridge, one(bridge, "attachments"), caption="Web")
    assert bridge.store.file(renamed.digest) == path.read_bytes() and verify(bridge.path) == []


def test_a_scan_of_several_pages_is_kept_whole_and_a_reduced_copy_is_a_jpeg(bridge, tmp_path):
    page = Image.effect_noise((2100, 60), 60)
    page.save(tmp_path / "scan.tif", save_all=True, append_images=[page])
    page.save(tmp_path / "view.bmp")
    for name in ("scan.tif", "view.bmp"):
        import_text(bridge, "attachments", LIST.format(name))
    assert stored_picture(bridge, file="scan.tif").n_frames == 2
    assert list(map(name_for_copy, live(bridge, "attachments"))) == ["scan.tif", "view.jpg"]


@pytest.mark.parametrize(
    ("name", "typed"), [("a.HEIC", "a.HEIC"), ("a.jpg", "a.jpg"), ("a.heic", "")]
)
def test_heic_is_refused_with_the_way_out(bridge, tmp_path, name, typed):
    photo(tmp_path / "day" / "b.jpg").with_name(name).write_bytes(HEIC)
    row = {"structure": "Bridge", "date": "today", "file": str(tmp_path / "day" / typed)}
    with pytest.raises(InputError, match=f"Save {name} as JPEG"):
        stage_record(bridge, Attachment, row, None)


def test_a_blank_structure_in_a_list_is_the_one_above(bridge, tmp_path):
    picture(tmp_path / "a.png")
    picture(tmp_path / "b.png", "red")
    import_text(bridge, "attachments", LIST.format("a.png") + ",2026-06-02,b.png")
    assert len(bridge.structure("Bridge").attachments) == 2


def test_a_members_attachment_is_imported_corrected_renamed_and_merged(samples, tmp_path):
    picture(tmp_path / "vent.png")
    text = "member,tendon,date,file\ng1,c1,2026-03-16,vent.png\nG1,,2026-03-17,vent.png"
    with copy_of(samples, "other") as other:
        assert [import_text(other, "attachments", text).added for _ in range(2)] == [2, 0]
        correct(other, one(other, "attachments", tendon="C1"), caption="Outlet")
    correct(samples, one(samples, "members", member="G1"), member="G1a")
    assert merge(samples, [other.path]).added == {"attachments": 3}
    assert [item.caption for item in attachments_of_member(samples.store, "G1a")] == ["Outlet", ""]
    assert len(attachments_of_member(samples.store, "G1a", "C1")) == 1
    assert not attachments_of_member(samples.store, "L2") and verify(samples.path) == []


def test_a_tendon_with_a_photo_cannot_be_voided(samples, tmp_path):
    file = str(picture(tmp_path / "a.png"))
    add(samples, "attachments", member="G1", tendon="C1", date="today", file=file)
    with pytest.raises(InputError, match="1 attachment"):
        void(samples, one(samples, "tendons", member="G1", tendon="C1"))


@pytest.mark.parametrize(
    ("typed", "message"),
    [({}, "or else a member"), ({"tendon": "C1"}, "with a tendon"), ({"member": "X"}, "unknown")],
)
def test_an_attachment_belongs_to_something(samples, tmp_path, typed, message):
    with pytest.raises(InputError, match=message):
        add(samples, "attachments", date="today", file=str(picture(tmp_path / "a.png")), **typed)


def test_a_structures_list_may_mention_a_member_that_the_project_lacks(bridge, tmp_path):
    picture(tmp_path / "a.png")
    text = "structure,member,date,file\nBridge,G9,2026-06-02,a.png"
    assert "Ignored the member G9" in import_text(bridge, "attachments", text).notes[-1]
