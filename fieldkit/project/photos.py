"""Reading pictures, and making the smaller copies that are stored and printed."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from fieldkit.units.dates import parse_date

if TYPE_CHECKING:
    from PIL.Image import Image

STORED_PIXELS = 2000  # Along the longer side.
_THUMBNAIL_PIXELS = 900
_SUFFIXES = (".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".gif", ".bmp", ".webp", ".tif", ".tiff")
_FORMATS = ("JPEG", "PNG", "GIF", "BMP", "WEBP", "TIFF")
_HEIC_SUFFIXES = (".heic", ".heif", ".hif")
_HEIC_BRANDS = (b"ftypheic", b"ftypheix", b"ftyphevc", b"ftypmif1", b"ftypmsf1")
_LONGEST_EXIF = 65_000  # What fits in a JPEG.


def is_photo(name: str) -> bool:
    """Say whether a file's name is that of a picture that can be printed."""
    return name.lower().endswith(_SUFFIXES)


def is_heic(name: str, content: bytes = b"") -> bool:
    """Say whether a file is in the format of an iPhone's camera, which cannot be printed."""
    return name.lower().endswith(_HEIC_SUFFIXES) or content[4:12] in _HEIC_BRANDS


@contextmanager
def _open_picture(source: bytes | Path) -> Iterator["Image"]:
    from PIL import Image

    file = io.BytesIO(source) if isinstance(source, bytes) else source
    with warnings.catch_warnings(action="ignore"), Image.open(file, formats=_FORMATS) as picture:
        yield picture


def _shrink(picture: "Image", pixels: int) -> "Image":
    """Return a picture upright, on white, and no larger than `pixels` either way."""
    from PIL import Image, ImageOps

    picture.thumbnail((pixels, pixels))
    upright = ImageOps.exif_transpose(picture).convert("RGBA")
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    return paper


def make_thumbnail(content: bytes, pixels: int = _THUMBNAIL_PIXELS) -> bytes | None:
    """Return a small upright JPEG, or None if it is not a picture."""
    small = io.BytesIO()
    try:
        with _open_picture(content) as picture:
            _shrink(picture, pixels).save(small, "JPEG", quality=80)
    except Exception:  # noqa: BLE001 (Pillow raises many kinds of error for a broken file)
        return None
    return small.getvalue()


def reduce_photo(content: bytes) -> bytes | None:
    """Return a JPEG of the stored size, with the camera's notes of time and place.

    Return None if the picture is small already, has several pages, or would not take less room.
    """
    from PIL.ExifTags import Base

    reduced = io.BytesIO()
    with suppress(Exception), _open_picture(content) as picture:
        # A phone's JPEG may hold a second frame, which is only a preview.
        has_pages = picture.format != "MPO" and getattr(picture, "n_frames", 1) > 1
        if has_pages or max(picture.size) <= STORED_PIXELS:
            return None
        notes = b""
        if picture.format in ("JPEG", "MPO"):
            exif = picture.getexif()
            turn = exif.pop(Base.Orientation, 1)
            with suppress(Exception):  # A photo is worth more than its notes.
                notes = exif.tobytes()
            exif[Base.Orientation] = turn
        small = _shrink(picture, STORED_PIXELS)
        small.save(reduced, "JPEG", quality=80, exif=notes if len(notes) < _LONGEST_EXIF else b"")
        return reduced.getvalue() if reduced.tell() < len(content) else None
    return None


def read_time_taken(source: bytes | Path) -> str:
    """Return when a photo was taken, by the camera's clock, or "" if it does not say."""
    from PIL.ExifTags import IFD, Base

    with suppress(Exception), _open_picture(source) as picture:
        exif = picture.getexif()
        tags = {**exif, **exif.get_ifd(IFD.Exif)}
        stamp = tags.get(Base.DateTimeOriginal) or tags[Base.DateTime]
        return parse_date(str(datetime.strptime(stamp.strip("\0 "), "%Y:%m:%d %H:%M:%S")))
    return ""
