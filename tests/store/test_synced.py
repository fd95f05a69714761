"""A project in a synced folder."""

import shutil
import sys
from pathlib import Path

import pytest

from fieldkit.errors import SwappedProject
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from tests.store.helpers import copy_of, live
from tests.support import add


def add_coil(job, name):
    add(job, "coils", coil=name, area="98.7", E="195000")


def coils(job):
    return sorted(one.coil for one in live(job, "coils"))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be replaced")
@pytest.mark.parametrize("keeps_a_copy", [True, False])
def test_a_swapped_file_is_told_before_the_next_save_and_can_be_merged(job, keeps_a_copy):
    with copy_of(job, "theirs") as theirs:
        add_coil(theirs, "theirs")
    add_coil(job, "ours")
    if keeps_a_copy:
        job.path.rename(job.path.with_stem(f"{job.path.stem} (conflicted copy)"))
    theirs.path.replace(job.path)
    with pytest.raises(SwappedProject, match="Nothing was saved") as swap:
        add_coil(job, "later")
    merge(job, [swap.value.copy])
    add_coil(job, "later")
    assert coils(job) == ["later", "ours", "theirs"]


@pytest.mark.parametrize(
    "ending",
    [
        " (Site's conflicted copy 2026-03-10)",
        ".sync-conflict-20260310",
        " (1)",
        "-SITE-PC2",
        "-laptop",
    ],
)
def test_a_conflicted_copy_is_pointed_out_until_it_is_merged(job, ending):
    with copy_of(job, job.path.stem + ending) as copy:
        add_coil(copy, "theirs")
    shutil.copyfile(copy.path, job.path.with_stem(f"{job.path.stem}-2026-03-10"))
    assert [one.subject for one in status(job) if one.id == "conflicted_copy"] == [copy.path.name]
    merge(job, [copy.path])
    assert "conflicted_copy" not in {one.id for one in status(job)}


@pytest.mark.parametrize("ending", ["-PHASE2", " (1)"])
def test_another_project_with_a_like_name_is_no_copy(job, ending):
    with Job.create(job.path.with_stem(job.path.stem + ending), {}) as other:
        add_coil(other, "theirs")
    assert "conflicted_copy" not in {one.id for one in status(job)}


def test_copies_of_an_older_format_are_known_by_their_first_record(tmp_path):
    files = {"site": "format2", "site-PC2": "format2", "site-PHASE2": "format1"}
    for stem, folder in files.items():
        source = Path(__file__).parent / folder / "site.fieldkit"
        if stem == "site-PHASE2":
            source = source.with_stem("wrong-passes")
        with Job.open(shutil.copyfile(source, tmp_path / f"{stem}.fieldkit")) as copy:
            add_coil(copy, stem)
    with Job.open(tmp_path / "site.fieldkit") as job:
        copies = [one.subject for one in status(job) if one.id == "conflicted_copy"]
    assert copies == ["site-PC2.fieldkit"]
