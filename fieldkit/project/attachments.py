"""Photos and documents on their way into and out of the project file."""

import hashlib
import io
from pathlib import Path

from fieldkit.errors import FileError, refuse
from fieldkit.files import read_bytes, written_whole
from fieldkit.maintenance.records import Attachment
from fieldkit.store.store import Store

LARGEST_ATTACHMENT = 20 * 2**20
_PHOTOS = (".jpg", ".jpeg", ".png", ".gif", ".bmp", ".webp", ".tif", ".tiff")
_PRINTED_PIXELS = (900, 900)


def attached(typed: str, imported_from: Path | None) -> tuple[str, str, bytes]:
    """(name, digest, content). A path in an imported file is relative to that file."""
    path = Path(typed.strip('"'))
    path = imported_from.parent / path if imported_from else path.expanduser()
    try:
        content = read_bytes(path, LARGEST_ATTACHMENT)
    except FileError as error:
        raise refuse("file", str(error).rstrip(".")) from error
    if not content:
        raise refuse("file", f"{path.name} is empty")
    if is_photo(path.name) and for_print(content) is None:
        raise refuse("file", f"{path.name} cannot be read as a picture")
    return path.name, hashlib.sha256(content).hexdigest(), content


def is_photo(name: str) -> bool:
    return name.lower().endswith(_PHOTOS)


def for_print(content: bytes) -> bytes | None:
    """A small upright JPEG, or None if it is not a picture."""
    from PIL import Image, ImageOps

    small = io.BytesIO()
    try:
        with Image.open(io.BytesIO(content)) as picture:
            picture.thumbnail(_PRINTED_PIXELS)
            ImageOps.exif_transpose(picture).convert("RGB").save(small, "JPEG", quality=80)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return small.getvalue()


def save_copy(store: Store, attachment: Attachment, target: Path) -> None:
    content = store.file(attachment.digest)
    if content is None:
        raise FileError(f"The content of {attachment.file} is missing from the project file.")
    with written_whole(target, replace=False) as scratch:
        scratch.write_bytes(content)
