"""Adding the records of another project file to this one."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from fieldkit.errors import DamagedProject, FileError
from fieldkit.files import explain_os_error
from fieldkit.progress import Progress, track_progress
from fieldkit.store import arrivals, database, formats, rows, verify
from fieldkit.store.entries import ADD_ENTRY, ADD_FILE
from fieldkit.store.store import Store
from fieldkit.store.verify import Flaw


@contextmanager
def scratch_path(path: Path) -> Iterator[Path]:
    """Yield a path in a temporary folder, with the same file name so that messages match."""
    try:
        folder = TemporaryDirectory(prefix="fieldkit-", ignore_cleanup_errors=True)
    except OSError as error:
        raise explain_os_error(error, path, "make a working copy of") from error
    with folder as name:
        yield Path(name, path.name)


class Copy(NamedTuple):
    """A temporary copy of the project file being merged in."""

    store: Store
    left_out: list[Flaw]  # Rows altered in that file, of which we have the originals.


@contextmanager
def private_copy(path: Path, ours: Store, progress: Progress) -> Iterator[Copy]:
    """Yield a verified, migrated copy of a project file, leaving the original unchanged.

    Raise FileError if it has an altered row that we lack: omitting the row could hide a failure.
    """
    database.file_identity(path)
    with scratch_path(path) as copy, ExitStack() as stack:
        try:
            shutil.copyfile(path, copy)
            # A laptop that died in mid-save leaves a journal, and the file is not whole without it.
            for ending in ("-journal", "-wal"):
                if Path(f"{path}{ending}").exists():
                    shutil.copyfile(f"{path}{ending}", f"{copy}{ending}")
        except OSError as error:
            raise explain_os_error(error, path, "make a working copy of") from error
        refused = f"{path.name} fails verification, so nothing was merged."
        left_out = []
        try:
            other = stack.enter_context(closing(Store(copy)))
            with (
                database.translate_errors(copy),
                closing(verify.find_flaws(other.db, progress)) as flaws,
            ):
                for flaw in flaws:
                    if not _has_row(ours, flaw):
                        raise FileError(f"{refused} {flaw.told}")
                    left_out.append(flaw)
        except DamagedProject as error:  # Not this project's damage, so no cause to restore it.
            raise FileError(f"{refused} {error}") from error
        yield Copy(other, left_out)


def _has_row(store: Store, flaw: Flaw) -> bool:
    sql = f"SELECT 1 FROM {flaw.table} WHERE {'digest' if flaw.table == 'files' else 'id'} = ?"
    return bool(flaw.table and store.query(sql, [flaw.key]))


def add_missing(store: Store, other: Copy, progress: Progress) -> dict[str, int]:
    """Copy in the missing records, and return the count for each table. Needs a transaction."""
    ours = store.db
    theirs = other.store.db
    added = {}
    tables = formats.expected_layout(store.db).record_tables
    undone = arrivals.undone_records(ours)
    withheld = arrivals.undone_records(theirs, merges_only=True)
    ours.executemany(ADD_ENTRY, _new_entries(store, other, tables, progress))
    for table, columns in track_progress(tables.items(), "Merging", progress):
        found = theirs.execute(f"{rows.select_sql(table, columns)} ORDER BY rowid")
        offered = (row for row in found if row[0] not in withheld)
        added[table] = max(ours.executemany(rows.insert_sql(table, columns), offered).rowcount, 0)
    for id in undone.keys() - arrivals.undone_records(ours).keys():
        added[undone[id]] += 1
    ours.executemany(ADD_FILE, theirs.execute("SELECT digest, content FROM files"))
    store.clear_cache()
    return added


def _new_entries(
    store: Store, other: Copy, tables: dict[str, tuple[str, ...]], progress: Progress
) -> Iterator[tuple[Any, ...]]:
    """Yield the other file's entries that this one lacks.

    Where both files have a record, our row is kept. It may spell a name in another case, so the
    other laptop's entry is given the digest of our row.
    """
    ours = store.db
    theirs = other.store.db
    altered = {flaw.key for flaw in other.left_out}
    (total,) = theirs.execute("SELECT count(*) FROM entries").fetchone()
    offered = theirs.execute(
        "SELECT kind, record, digest, entered, laptop, entered_by, arrival FROM entries "
        f"WHERE NOT {arrivals.merged_then_undone(theirs)} ORDER BY seq"
    )
    known_of = (
        f"SELECT {arrivals.merged_then_undone(ours)}, entered, laptop, entered_by, arrival "
        "FROM entries WHERE record = ?"
    )
    row_of = {name: f"{rows.select_sql(name, tables[name])} WHERE id = ?" for name in tables}
    for table, id, digest, *entry, arrival in track_progress(offered, "Comparing", progress, total):
        known = ours.execute(known_of, [id]).fetchall()
        if table not in tables or id in altered or (False, *entry, arrival) in known:
            continue
        if known and (row := ours.execute(row_of[table], [id]).fetchone()):
            digest = rows.digest(table, dict(zip(tables[table], row, strict=True)), entry)
        yield table, id, *entry, digest, arrival
