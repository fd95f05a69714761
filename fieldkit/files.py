"""Atomic writing and size-limited reading of files, with errors in plain words."""

import errno
import ntpath
import os
import re
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fieldkit.errors import FileError

PROJECT_SUFFIX = ".fieldkit"
DISK_FULL = "the disk is full. Free some space and try again"
IN_CLOUD_ONLY = (
    "it seems to be only in OneDrive or another cloud, and not on this disk. "
    'With a network, choose "Always keep on this device" for it'
)

_SQLITE_HEADER = b"SQLite format 3\x00"
_ABANDONED_AFTER_SECONDS = 24 * 3600
_RENAME_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # In seconds.
_LONGEST_WINDOWS_PATH = 247  # For a folder. A file's may be 12 longer.
# Windows' attributes and macOS's flag for a file whose content a sync has not fetched.
_OFFLINE_OR_RECALLED = 0x1000 | 0x40000 | 0x400000
_DATALESS = 0x40000000
_SYNCED_FOLDER = re.compile(
    r"(OneDrive|Dropbox|Google ?Drive|My Drive|iCloud ?Drive|Nextcloud|ownCloud)(?![a-z]).*", re.I
)
_SYNC_MARKERS = {".dropbox.cache": "Dropbox", ".stfolder": "Syncthing"}


def is_database(path: Path) -> bool:
    try:
        if not path.is_file():  # Opening a pipe would wait for ever.
            return False
        with path.open("rb") as file:
            return file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER
    except OSError:
        return False


def storable_name(path: Path) -> str:
    """Return the file's name, replacing any bytes that SQLite would refuse as text."""
    return path.name.encode("utf-8", "replace").decode("utf-8")


def is_in_cloud_only(path: Path) -> bool:
    """Return whether a file is a sync's placeholder, with no content on the disk."""
    with suppress(OSError):
        found = path.stat()
        attributes = getattr(found, "st_file_attributes", 0)
        return bool(attributes & _OFFLINE_OR_RECALLED or getattr(found, "st_flags", 0) & _DATALESS)
    return False


def find_sync_service(folder: Path) -> str:
    """Return the name of the service that syncs a folder, or "" if none is known to."""
    folder = folder.resolve()
    for variable in ("OneDrive", "OneDriveCommercial", "OneDriveConsumer"):
        if (root := os.environ.get(variable)) and folder.is_relative_to(Path(root).resolve()):
            return "OneDrive"
    for parent in (folder, *folder.parents):
        if named := _SYNCED_FOLDER.fullmatch(parent.name):
            return named[1]
        for marker, service in _SYNC_MARKERS.items():
            if os.path.isdir(parent / marker):  # noqa: PTH112 (Path.is_dir can raise)
                return service
    return ""


def is_read_only(path: Path) -> bool:
    """Return whether a file or its folder cannot be written.

    The folder is tried, since os.access does not know of Windows' permissions.
    """
    trial = _scratch_beside(path)
    try:
        trial.touch()
        trial.unlink()
    except OSError as error:
        return isinstance(error, PermissionError) or error.errno == errno.EROFS
    return not os.access(path, os.W_OK)


def allow_long_path(path: Path, room: int = 0) -> Path:
    """Return the path in a form that Windows accepts, even with `room` more characters."""
    return Path(lift_windows_limit(str(path), room)) if sys.platform == "win32" else path


def lift_windows_limit(path: str, room: int) -> str:
    """Return a Windows path that is too long with the prefix that lifts the limit."""
    whole = ntpath.abspath(path)
    if len(whole) + room <= _LONGEST_WINDOWS_PATH or whole.startswith("\\\\?\\"):
        return path
    is_on_network = whole.startswith("\\\\")
    return f"\\\\?\\UNC{whole[1:]}" if is_on_network else f"\\\\?\\{whole}"


def rename_patiently(old: Path, new: Path) -> None:
    """Rename a file over any other, waiting a little while a virus scanner holds either."""
    for pause in _RENAME_PAUSES:
        with suppress(PermissionError):
            old.replace(new)
            return
        time.sleep(pause)
    old.replace(new)


def explain_os_error(error: OSError, path: Path, doing: str) -> FileError:
    """Return a FileError that says why `doing` (a verb such as "read") failed on `path`."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause = DISK_FULL
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        in_a_folder = os.path.isdir(path.parent)  # noqa: PTH112 (Path.is_dir can raise)
        cause = "there is no such file" if in_a_folder else "its folder is not there"
    elif os.path.isdir(path):  # noqa: PTH112
        cause = "it is a folder"
    elif error.errno == errno.EINVAL and not os.path.exists(path):  # noqa: PTH110
        cause = 'its name has a character that is not allowed, such as ? * " or |'
    elif error.errno == errno.EINVAL or (doing != "write" and is_in_cloud_only(path)):
        cause = IN_CLOUD_ONLY  # All that Windows tells Python of it is "Invalid argument".
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        reading = doing in ("read", "open")
        barred = "you may not read it" if reading else "it or its folder is read-only"
        cause = f"{barred}, or it is open in Excel or another program. Close it and try again"
    else:
        cause = error.strerror or str(error)
    return FileError(f"Cannot {doing} {path}: {cause}.")


@contextmanager
def write_atomically(path: Path, replace: bool = True) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only if the block succeeds."""
    if "\0" in str(path):
        raise FileError("Cannot write there: that is not a file name.")
    scratch = _scratch_beside(path)
    try:
        _refuse_to_overwrite(path, replace)
        _remove_abandoned_files(path.parent)
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        _refuse_to_overwrite(path, replace)  # Again, since the writing may have taken minutes.
        rename_patiently(scratch, path)
        _sync_folder(path.parent)
    except OSError as error:
        raise explain_os_error(error, path, "write") from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def _scratch_beside(path: Path) -> Path:
    return allow_long_path(path.parent / f".fieldkit-{secrets.token_hex(6)}.part")


def _refuse_to_overwrite(path: Path, replace: bool) -> None:
    """Raise an error if a path is taken. Even with `replace`, a project is never replaced."""
    if not path.exists():
        return
    if path.is_dir():
        raise IsADirectoryError
    if path.suffix.lower() == PROJECT_SUFFIX or is_database(path):
        raise FileError(f"{path} is a project file, and is never overwritten. Choose another name.")
    if not (replace and path.is_file()):
        raise FileError(f"{path} already exists. Choose another name.")
    if not os.access(path, os.W_OK):  # A rename would ignore the file's read-only flag.
        raise PermissionError


def _remove_abandoned_files(folder: Path) -> None:
    """Remove old temporary files left by programs that were killed while writing."""
    with suppress(OSError):
        for scratch in folder.glob(".fieldkit-????????????.part*"):
            if time.time() - scratch.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                scratch.unlink()


def _sync_folder(folder: Path) -> None:
    """Flush a folder so that a rename survives a power cut. Windows has no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def read_bytes(path: Path, limit: int) -> bytes:
    """Return a file's content. Raise FileError if it is unreadable or over `limit` bytes."""
    try:
        with path.open("rb") as file:
            too_big = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_big else file.read(limit + 1)
    except OSError as error:
        raise explain_os_error(error, path, "read") from error
    except ValueError as error:
        raise FileError(f"Cannot read {path}: that is not a file name.") from error
    if too_big or len(content) > limit:
        raise FileError(f"{path.name} is larger than the limit of {limit // 2**20} MB.")
    return content
