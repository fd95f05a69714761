"""Photos and documents on their way into and out of the project file."""

import hashlib
import io
import os
import tempfile
import warnings
import weakref
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import IO

from fieldkit.errors import FileError, refuse
from fieldkit.files import explain_os_error, read_bytes, storable_name, write_atomically
from fieldkit.maintenance.records import Attachment
from fieldkit.store.store import Store

LARGEST_ATTACHMENT = 20 * 2**20
_PHOTOS = (".jpg", ".jpeg", ".png", ".gif", ".bmp", ".webp", ".tif", ".tiff")
_PHOTO_FORMATS = ("JPEG", "PNG", "GIF", "BMP", "WEBP", "TIFF")
_PRINTED_PIXELS = (900, 900)


class Spool:
    """Content by digest, waiting on disk to be saved: an import may attach hundreds of photos."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}

    @cached_property
    def _file(self) -> IO[bytes]:
        file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def __setitem__(self, digest: str, content: bytes) -> None:
        if digest not in self._sizes:
            try:
                self._file.seek(sum(self._sizes.values()))
                self._file.write(content)
                self._file.flush()
            except OSError as error:
                raise explain_os_error(error, Path("the attachments"), "make a copy of") from error
            self._sizes[digest] = len(content)

    def __iter__(self) -> Iterator[tuple[str, bytes]]:
        if self._sizes:
            self._file.seek(0)
        return ((digest, self._file.read(size)) for digest, size in self._sizes.items())


def read_attachment(typed: str, imported_from: Path | None) -> tuple[str, str, bytes]:
    """Return a file's name, digest and content. A path in an imported file is relative to it."""
    spelt = typed.strip('"').replace("\\", "/")  # A list made on Windows is read anywhere.
    path = Path(os.path.expanduser(spelt))  # noqa: PTH111 (Path's raises for an unknown user)
    path = imported_from.parent / path if imported_from else path
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110
        raise refuse("file", f"{path} is not a file")
    try:
        content = read_bytes(path, LARGEST_ATTACHMENT)
    except FileError as error:
        raise refuse("file", str(error).rstrip(".")) from error
    if not content:
        raise refuse("file", f"{path.name} is empty")
    if is_photo(path.name) and make_thumbnail(content) is None:
        raise refuse("file", f"{path.name} cannot be read as a picture")
    return storable_name(path), hashlib.sha256(content).hexdigest(), content


def is_photo(name: str) -> bool:
    return name.lower().endswith(_PHOTOS)


def make_thumbnail(content: bytes) -> bytes | None:
    """Return a small upright JPEG, or None if it is not a picture."""
    from PIL import Image, ImageOps

    small = io.BytesIO()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=_PHOTO_FORMATS) as picture,
        ):
            picture.thumbnail(_PRINTED_PIXELS)
            upright = ImageOps.exif_transpose(picture).convert("RGBA")
            paper = Image.new("RGB", upright.size, "white")
            paper.paste(upright, mask=upright)
            paper.save(small, "JPEG", quality=80)
    except Exception:  # noqa: BLE001 (Pillow raises many kinds of error for a broken file)
        return None
    return small.getvalue()


def save_copy(store: Store, attachment: Attachment, target: Path) -> None:
    content = store.file(attachment.digest)
    if content is None:
        raise FileError(f"The content of {attachment.file} is missing from the project file.")
    with write_atomically(target, replace=False) as scratch:
        scratch.write_bytes(content)
