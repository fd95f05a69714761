"""Photos and documents on their way into and out of the project file."""

import hashlib
import os
import tempfile
import weakref
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, NamedTuple

from fieldkit.errors import FileError, refuse
from fieldkit.files import explain_os_error, read_bytes, storable_name, write_atomically
from fieldkit.maintenance.records import Attachment
from fieldkit.project.photos import (
    STORED_PIXELS,
    is_heic,
    is_photo,
    make_thumbnail,
    read_time_taken,
    reduce_photo,
)
from fieldkit.schema.names import join_names, natural_order
from fieldkit.store import database
from fieldkit.store.store import Store
from fieldkit.units.dates import END_OF_TIME

LARGEST_ATTACHMENT = 20 * 2**20
_PRINTED_PIXELS = 640  # About 270 to the inch, at three across a page.
PHOTOS_ARE_REDUCED = (
    f"Large photos are kept as copies of {STORED_PIXELS:,} pixels. Your files are not changed. "
    'The setting "keep originals" stores them whole.'
)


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


class Photo(NamedTuple):
    """A picture in a folder."""

    path: Path
    taken: str  # Blank if it does not say.


def locate_file(typed: str, imported_from: Path | None) -> Path:
    """Return the path that was typed. One in an imported file is relative to that file."""
    spelt = typed.strip('"').replace("\\", "/")  # A list made on Windows is read anywhere.
    path = Path(os.path.expanduser(spelt))  # noqa: PTH111 (Path's raises for an unknown user)
    return imported_from.parent / path if imported_from else path


def list_photos(folder: Path, warn: Callable[[str], None]) -> list[Photo]:
    """Return a folder's photos in the order taken, then by name. Warn of its other files.

    Return none if it is not a folder. Raise InputError if it is one with no photo, or with a HEIC.
    """
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir can raise)
        return []
    try:
        files = [path for path in folder.iterdir() if path.is_file() and path.name[0] != "."]
    except OSError as error:
        raise refuse("file", str(explain_os_error(error, folder, "read")).rstrip(".")) from error
    files.sort(key=lambda path: natural_order(path.name))
    photos = [Photo(path, read_time_taken(path)) for path in files if is_photo(path.name)]
    converted = {photo.path.stem for photo in photos}
    if heics := [path.name for path in files if is_heic(path.name) and path.stem not in converted]:
        raise refuse("file", _explain_heic(join_names(heics)))
    if not photos:
        raise refuse("file", f"{folder} is a folder with no photos")
    if others := [storable_name(path) for path in files if not is_photo(path.name)]:
        warn(f"Left out of the folder, as not printable photos: {join_names(others, 8)}.")
    return sorted(photos, key=lambda photo: photo.taken or END_OF_TIME)


def _explain_heic(names: str) -> str:
    return f"HEIC cannot be printed. Save {names} as JPEG, or set the camera to Most Compatible"


def read_attached_file(path: Path) -> bytes:
    """Return a file's content, or raise InputError if it cannot be attached."""
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110
        raise refuse("file", f"{path} is not a file")
    try:
        content = read_bytes(path, LARGEST_ATTACHMENT)
    except FileError as error:
        raise refuse("file", str(error).rstrip(".")) from error
    if not content:
        raise refuse("file", f"{path.name} is empty")
    if is_heic(path.name, content):
        raise refuse("file", _explain_heic(path.name))
    return content


def digest_of(content: bytes) -> str:
    """Return the key under which this content is stored."""
    return hashlib.sha256(content).hexdigest()


def attach_file(
    attachment: Attachment, path: Path, store: Store, spool: Spool, keep_originals: bool
) -> Attachment:
    """Return the attachment as it is stored, and put any new content in the spool."""
    content = read_attached_file(path)
    given = digest_of(content)
    taken = read_time_taken(content) if is_photo(path.name) else ""
    attachment = attachment.changed(
        file=storable_name(path), digest=given, original="", taken=taken
    )
    if store.query("SELECT 1 FROM files WHERE digest = ?", [given]):
        return attachment
    if is_photo(path.name) and not keep_originals:
        if stored := _find_reduced_copy(store, given):
            return attachment.changed(digest=stored, original=given)
        if reduced := reduce_photo(content):
            spool[digest_of(reduced)] = reduced
            return attachment.changed(digest=digest_of(reduced), original=given)
    if is_photo(path.name) and make_thumbnail(content) is None:
        raise refuse("file", f"{path.name} cannot be read as a picture")
    spool[given] = content
    return attachment


def _find_reduced_copy(store: Store, original: str) -> str:
    """Return the digest of the copy that is stored of a photo, or ""."""
    sql = "SELECT digest FROM attachments JOIN files USING (digest) WHERE original = ? LIMIT 1"
    return next((digest for (digest,) in store.query(sql, [original])), "")


def read_for_print(store: Store, attachment: Attachment) -> bytes | None:
    """Return an attachment as a JPEG of the size that is printed, or None if it is no picture."""
    if not is_photo(attachment.file):
        return None
    with database.translate_errors(store.path), database.reading_once(store.db):
        return make_thumbnail(store.file(attachment.digest) or b"", _PRINTED_PIXELS)


def name_for_copy(attachment: Attachment) -> str:
    """Return a file name for the stored content. A reduced copy is a JPEG, whatever was given."""
    name = Path(attachment.file)
    is_renamed = attachment.original and name.suffix.lower() not in (".jpg", ".jpeg")
    return f"{name.stem}.jpg" if is_renamed else attachment.file


def save_copy(store: Store, attachment: Attachment, target: Path) -> None:
    content = store.file(attachment.digest)
    if content is None:
        raise FileError(f"The content of {attachment.file} is missing from the project file.")
    with write_atomically(target, replace=False) as scratch:
        scratch.write_bytes(content)
