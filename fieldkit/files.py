"""Writing a file whole or not at all, and saying plainly why it could not be written."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fieldkit.errors import FileError

_SQLITE = b"SQLite format 3\x00"


def is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(_SQLITE)) == _SQLITE
    except OSError:
        return False


def explained(error: OSError, path: Path, doing: str) -> FileError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause = "the disk is full. Free some space and try again"
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        cause = "there is no such file" if os.path.isdir(path.parent) else "its folder is not there"  # noqa: PTH112
    elif isinstance(error, IsADirectoryError):
        cause = "it is a folder"
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = "it is read-only, or open in Excel or another program. Close it and try again"
    else:
        cause = error.strerror or str(error)
    return FileError(f"Cannot {doing} {path}: {cause}.")


@contextmanager
def written_whole(path: Path, replace: bool = True) -> Iterator[Path]:
    """Yields a scratch path beside `path`, which takes its place only if all goes well."""
    scratch = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        if is_database(path) or (path.suffix == ".fieldkit" and path.exists()):
            raise FileError(
                f"{path} is a project file, and is never overwritten. Choose another name."
            )
        if path.exists() and not replace:
            raise FileError(f"{path} already exists. Choose another name.")
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise explained(error, path, "write") from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_big = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_big else file.read(limit + 1)
    except OSError as error:
        raise explained(error, path, "read") from error
    except ValueError as error:
        raise FileError(f"Cannot read {path}: that is not a file name.") from error
    if too_big or len(content) > limit:
        raise FileError(f"{path.name} is larger than the limit of {limit // 2**20} MB.")
    return content
