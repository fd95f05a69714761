import errno
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from fieldkit import files
from fieldkit.errors import FileError
from fieldkit.files import read_bytes, write_atomically
from fieldkit.progress import track_progress
from tui.commands import main


@pytest.fixture
def book(tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(b"old")
    return path


def test_a_file_changes_only_once_it_is_whole(book):
    with write_atomically(book) as scratch:
        scratch.write_bytes(b"new")
        assert book.read_bytes() == b"old"
    assert book.read_bytes() == b"new"
    assert list(book.parent.iterdir()) == [book]


def test_a_full_disk_leaves_the_old_file(book):
    with pytest.raises(FileError, match="book.xlsx: the disk is full"), write_atomically(book):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert book.read_bytes() == b"old"
    assert list(book.parent.iterdir()) == [book]


def test_a_workbook_open_in_excel(book, monkeypatch):
    def as_windows_does(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", as_windows_does)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    with pytest.raises(FileError, match="open in Excel"), write_atomically(book):
        pass
    assert list(book.parent.iterdir()) == [book]


@pytest.mark.parametrize(
    ("name", "message"),
    [("gone/book.xlsx", "its folder is not there"), (".", "it is a folder"), ("a\0", "file name")],
)
def test_a_place_that_cannot_be_written(tmp_path, name, message):
    with pytest.raises(FileError, match=message), write_atomically(tmp_path / name):
        pass


def test_a_project_that_appears_meanwhile_is_not_overwritten(job, tmp_path):
    with pytest.raises(FileError, match="never overwritten"), write_atomically(tmp_path / "new"):
        shutil.copyfile(job.path, tmp_path / "new")


def test_only_long_abandoned_scratch_files_are_swept(book):
    old, fresh = (book.with_name(f".fieldkit-{digit * 12}.part") for digit in "01")
    users = book.with_name("download.part")
    for path in (old, fresh, users):
        path.touch()
    for path in (old, users):
        os.utime(path, (10**9, 10**9))
    with write_atomically(book):
        pass
    assert set(book.parent.iterdir()) == {book, fresh, users}


@pytest.mark.parametrize("name", ["site.fieldkit", "site.xlsx", "site.csv"])
def test_no_command_overwrites_a_project_whatever_its_name(job, tmp_path, name):
    target = shutil.copyfile(job.path, tmp_path / name)
    before = target.read_bytes()
    for command in (
        ["init"],
        ["template", "pulls"],
        ["export", job.path],
        ["export", target],
        ["backup", job.path],
        ["backup", target],
    ):
        result = CliRunner().invoke(main, [*map(str, command), str(target)])
        assert result.exit_code == 2, command
        assert target.read_bytes() == before


def test_a_file_over_the_limit_is_not_read(book):
    book.write_bytes(b"x" * (2**20 + 1))
    with pytest.raises(FileError, match="larger than the limit of 1 MB"):
        read_bytes(book, 2**20)


def test_progress_rises_and_is_not_reported_for_every_item():
    told = []
    assert list(track_progress(range(1000), "Saving", lambda *now: told.append(now))) == [
        *range(1000)
    ]
    assert told == [("Saving", done, 1000) for done in range(0, 1000, 6)]


def test_a_rename_waits_for_a_virus_scanner(book, monkeypatch):
    replace = Path.replace
    pauses = []

    def held_for_a_moment(old, new):
        if len(pauses) < 3:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", held_for_a_moment)
    monkeypatch.setattr(files.time, "sleep", pauses.append)
    with write_atomically(book) as scratch:
        scratch.write_bytes(b"new")
    assert book.read_bytes() == b"new"


def test_a_file_that_is_only_in_the_cloud(book, monkeypatch):
    def as_windows_does(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(Path, "open", as_windows_does)
    with pytest.raises(FileError, match="only in OneDrive or another cloud, and not on this disk"):
        read_bytes(book, 100)
    with pytest.raises(FileError, match="a character that is not allowed"):
        read_bytes(book.with_name("what?.csv"), 100)


@pytest.mark.parametrize(("attributes", "is_in_cloud"), [(0x20, False), (0x400020, True)])
def test_a_placeholder_is_known_by_its_attributes(attributes, is_in_cloud):
    path = SimpleNamespace(stat=lambda: SimpleNamespace(st_file_attributes=attributes))
    assert files.is_in_cloud_only(path) == is_in_cloud


@pytest.mark.parametrize(
    ("folder", "service"),
    [
        ("OneDrive - Roads/Documents", "OneDrive"),
        ("Dropbox/jobs", "Dropbox"),
        ("Redirected/Documents", "OneDrive"),
        ("Dropboxes", ""),
    ],
)
def test_a_synced_folder_is_known(tmp_path, monkeypatch, folder, service):
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "Redirected"))
    assert files.find_sync_service(tmp_path / folder) == service


@pytest.mark.parametrize(
    ("start", "lifted"), [("C:\\", "\\\\?\\C:\\"), ("\\\\nas\\jobs\\", "\\\\?\\UNC\\nas\\jobs\\")]
)
def test_a_path_is_given_windows_prefix_only_if_it_would_be_too_long(start, lifted):
    name = "a" * 200
    assert files.lift_windows_limit(start + name, 0) == start + name
    assert files.lift_windows_limit(start + name, 60) == lifted + name
    assert files.lift_windows_limit(lifted + name, 60) == lifted + name
