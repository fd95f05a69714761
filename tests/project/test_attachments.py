import io

import pytest
from PIL import Image

from fieldkit.errors import FileError, InputError
from fieldkit.project.attachments import LARGEST_ATTACHMENT, save_copy
from fieldkit.project.photos import make_thumbnail
from tests.store.helpers import correct, live, one, picture
from tests.support import add, import_text

LIST = "structure,date,file\nDepot,2026-06-02,photos\\red.png\nDepot,2026-06-02,photos/blue.png\n"


def attach(job, path):
    return add(job, "attachments", structure="Depot", date="2026-06-02", file=str(path))


def test_a_listed_photo_is_stored_and_comes_back_as_it_was(samples, tmp_path):
    photos = [picture(tmp_path / "photos" / f"{colour}.png", colour) for colour in ("red", "blue")]
    import_text(samples, "attachments", LIST)
    for photo in photos:
        content = photo.read_bytes()
        photo.unlink()
        save_copy(
            samples.store, one(samples, "attachments", file=photo.name), tmp_path / photo.name
        )
        assert (tmp_path / photo.name).read_bytes() == content
    with pytest.raises(FileError, match="already exists"):
        save_copy(samples.store, live(samples, "attachments")[0], tmp_path / "red.png")


def test_the_list_again_adds_only_a_photo_whose_content_is_new(samples, tmp_path):
    red, blue = (picture(tmp_path / "photos" / f"{name}.png", name) for name in ("red", "blue"))
    import_text(samples, "attachments", LIST)
    red.unlink()
    assert import_text(samples, "attachments", LIST).skipped == 2
    picture(blue, "green")
    assert import_text(samples, "attachments", LIST).added == 1


def test_content_is_stored_once_and_outlives_a_new_caption(samples, tmp_path):
    photo = picture(tmp_path / "crack.png")
    attach(samples, photo)
    second = attach(samples, photo)
    photo.unlink()
    assert samples.store.file(correct(samples, second, caption="Web").digest)
    assert samples.store.query("SELECT count(*) FROM files") == [(1,)]


@pytest.mark.parametrize(
    ("size", "message"),
    [(0, "is empty"), (50, "cannot be read as a picture"), (LARGEST_ATTACHMENT + 1, "20 MB")],
)
def test_an_unfit_file_is_refused(samples, tmp_path, size, message):
    (tmp_path / "crack.jpg").write_bytes(b"x" * size)
    with pytest.raises(InputError, match=message):
        attach(samples, tmp_path / "crack.jpg")


@pytest.mark.parametrize("name", ["nothing.png", "~nobody-at-all/a.png", ".", "x" * 400])
def test_what_is_not_a_file_is_refused(samples, name):
    with pytest.raises(InputError, match="^file: "):
        attach(samples, name)


def test_a_printed_photo_is_small_upright_and_on_white():
    sideways, content = Image.new("RGBA", (1800, 900)), io.BytesIO()
    exif = Image.Exif()
    exif[0x0112] = 6  # Orientation: turned a quarter.
    sideways.save(content, "PNG", exif=exif)
    printed = Image.open(io.BytesIO(make_thumbnail(content.getvalue())))
    assert (printed.size, printed.getpixel((0, 0))) == ((450, 900), (255, 255, 255))
