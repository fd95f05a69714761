"""Atomic writing and size-limited reading of files, with errors in plain words."""

import errno
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fieldkit.errors import FileError

PROJECT_SUFFIX = ".fieldkit"
DISK_FULL = "the disk is full. Free some space and try again"

_SQLITE_HEADER = b"SQLite format 3\x00"
_ABANDONED_AFTER_SECONDS = 24 * 3600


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


def explain_os_error(error: OSError, path: Path, doing: str) -> FileError:
    """Return a FileError that says why `doing` (a verb such as "read") failed on `path`."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause = DISK_FULL
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        in_a_folder = os.path.isdir(path.parent)  # noqa: PTH112 (Path.is_dir can raise)
        cause = "there is no such file" if in_a_folder else "its folder is not there"
    elif os.path.isdir(path):  # noqa: PTH112
        cause = "it is a folder"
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
    scratch = path.parent / f".fieldkit-{secrets.token_hex(6)}.part"
    try:
        _refuse_to_overwrite(path, replace)
        _remove_abandoned_files(path.parent)
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        _refuse_to_overwrite(path, replace)  # Again, since the writing may have taken minutes.
        scratch.replace(path)
        _sync_folder(path.parent)
    except OSError as error:
        raise explain_os_error(error, path, "write") from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def _refuse_to_overwrite(path: Path, replace: bool) -> None:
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
