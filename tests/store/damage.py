"""Damages a project at random and salvages it: `python -m tests.store.damage MINUTES [SEED]`."""

import random
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.changes.undo import undo_latest
from fieldkit.errors import FileError
from fieldkit.project.job import Job
from fieldkit.project.kinds import STORED
from fieldkit.project.status import status
from fieldkit.store.salvage import UNCHECKED, salvage
from fieldkit.store.verify import verify
from tests.store.helpers import contents, correct, live, picture, void
from tests.support import add, import_samples

PAGE = 4096


def make_project(folder):
    """Return a project with corrections, a voiding, an undo and a photo of several pages."""
    with import_samples(Job.create(folder / "whole.fieldkit", {})) as job:
        undo_latest(job, "To try it")
        first, second, *_ = live(job, "pulls")
        correct(job, correct(job, first, notes="Long note. " * 600), notes="Short")
        void(job, second)
        photo = picture(folder / "photo.png")
        photo.write_bytes(photo.read_bytes() + random.Random(0).randbytes(3 * PAGE))
        structure = live(job, "structures")[0].structure
        add(job, "attachments", structure=structure, date="2026-11-01", file=str(photo))
    return job.path


def damage(content, chance):
    damaged = bytearray(content)
    # Most pages are empty tables and indexes, whose loss shows nothing.
    starts = range(0, len(content), PAGE)
    full = [at for at in starts if content.count(0, at, at + PAGE) < PAGE * 0.9]
    for _ in range(chance.choice((1, 1, 2, 5, 30))):
        page = chance.choice(full)
        at = page + chance.choice((chance.randrange(24), chance.randrange(PAGE)))
        other, size = chance.choice(full), chance.choice((1, 8, 512))
        match chance.randrange(5):
            case 0:
                damaged[page : page + PAGE] = bytes(PAGE)
            case 1:
                damaged[page : page + PAGE] = content[other : other + PAGE]
            case 2:
                damaged[at : at + size] = chance.randbytes(size)
            case _:
                damaged[at] ^= 1 << chance.randrange(8)
    return bytes(damaged[: chance.randrange(len(damaged))] if chance.random() < 0.1 else damaged)


def salvage_once(whole, seed):
    """Return what became of one damaged copy. No loss and no changed record may go untold."""
    content = damage(whole.read_bytes(), random.Random(seed))
    with TemporaryDirectory() as folder:
        broken, new = Path(folder, "broken.fieldkit"), Path(folder, "new.fieldkit")
        broken.write_bytes(content)
        try:
            result = salvage(broken, new, STORED)
        except FileError:
            assert not new.exists()
            return "unreadable"
        assert broken.read_bytes() == content
        assert verify(new) == []
        before, after = contents(whole), contents(new)
        unchecked = {entry[1] for entry in after["entries"] if entry[4] == UNCHECKED}
        for table in (cls.kind.name for cls in STORED if cls.kind.name != "losses"):
            assert {row[0] for row in set(after[table]) - set(before[table])} <= unchecked
            assert result.lost or after[table] == before[table]
        with Job.open(new) as job:
            assert ("records_lost" in {item.id for item in status(job)}) == bool(result.lost)
    return "loss told" if result.lost else "whole"


if __name__ == "__main__":
    until, seed = time.monotonic() + 60 * float(sys.argv[1]), int([*sys.argv, 0][2])
    counts, slowest = Counter(), 0.0
    with TemporaryDirectory() as scratch:
        project = make_project(Path(scratch))
        while (began := time.monotonic()) < until:
            try:
                counts[salvage_once(project, seed)] += 1
            except Exception as fault:  # noqa: BLE001 (the run goes on to the next seed)
                counts["faults"] += 1
                print(f"Seed {seed}: {fault!r}", flush=True)
            slowest, seed = max(slowest, time.monotonic() - began), seed + 1
    print(dict(counts), f"slowest {slowest:.1f} s")
    sys.exit(bool(counts["faults"]))
