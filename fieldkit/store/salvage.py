"""Copies what can be read of a damaged project into a new file, and says what was lost.

A row is kept if it matches the digest in its entry. A row whose entry is gone is kept if it still
reads as a record, and is reported as unchecked.
"""

import hashlib
import re
import shutil
import sqlite3
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from sqlite3 import Connection
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from fieldkit.errors import FileError
from fieldkit.files import explain_os_error, storable_name
from fieldkit.progress import Progress, ignore_progress
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Record, is_blank
from fieldkit.store import arrivals, database, formats, rows
from fieldkit.store.carving import Pages
from fieldkit.store.entries import ADD_ENTRY, ADD_FILE, Entry, insert
from fieldkit.store.identity import random_id
from fieldkit.store.records import Loss
from fieldkit.store.store import Store
from fieldkit.store.upgrade import contexts_of_format_1
from fieldkit.units.dates import day_text

_DIGEST = re.compile("[0-9a-f]{32}")
_TYPES = {"TEXT": str, "REAL": float, "INTEGER": int}
UNCHECKED = "salvaged without its digest"


class _EntryRow(NamedTuple):
    kind: str
    record: str
    entered: str
    laptop: str
    entered_by: str
    digest: str
    arrival: str | None = None


class SalvageResult(NamedTuple):
    kept: int
    lost: str  # In words. Blank if nothing was lost.

    def summary(self, new: Path) -> str:
        kept = f"Wrote {format_count(self.kept, 'record')} to {new}."
        return f"{kept} {self.lost or 'Nothing was lost.'}"


def salvage(
    path: Path, new: Path, kinds: Iterable[type[Record]], progress: Progress = ignore_progress
) -> SalvageResult:
    """Write the readable records of `path` to a new file. Raise FileError if there are none."""
    with _open_pages(path) as pages, database.create_project_file(new) as db:
        rescue = _Rescue(pages, db, kinds, progress)
        rescue.read_entries()
        rescue.copy_rows()
        if not (rescue.kept or rescue.unchecked):
            raise FileError(
                f"No record can be read in {path.name}. Use a backup or another laptop."
            )
        rescue.copy_entries()
        if lost := rescue.describe_loss():
            id = random_id()
            told = f"{lost} Check the records against the paper."
            values = {"id": id, "root": id, "file": storable_name(path), "told": told}
            values_lost = {"records": tuple(rescue.lost), "unknown": rescue.has_unnamed_loss}
            insert(db, [Loss.of(values | values_lost)], Entry.now())
    if rescue.kept and rescue.was_format_1:  # Only an entry can show the format.
        with closing(Store(new)) as store, store.writing():
            insert(store.db, contexts_of_format_1(store), arrivals.UPGRADE_ENTRY)
    return SalvageResult(len(rescue.kept) + len(rescue.unchecked), lost)


@contextmanager
def _open_pages(path: Path) -> Iterator[Pages]:
    """Open the file for reading. A save that was cut off is first rolled back, in a copy."""
    database.file_identity(path)
    try:
        with TemporaryDirectory() as folder:
            source = path
            if database.journal_of(path).exists():
                source = Path(shutil.copyfile(path, Path(folder, "copy")))
                shutil.copyfile(database.journal_of(path), database.journal_of(source))
                with suppress(sqlite3.Error), closing(sqlite3.connect(source)) as copy:
                    copy.execute("PRAGMA user_version")
            with source.open("rb") as file:
                yield Pages(file)
    except OSError as error:
        raise explain_os_error(error, path, "read") from error


class _Rescue:
    def __init__(
        self, pages: Pages, db: Connection, kinds: Iterable[type[Record]], progress: Progress
    ) -> None:
        self._pages = pages
        self._db = db
        self._progress = progress
        self._kinds = {cls.kind.name: cls for cls in kinds}
        info = "SELECT name, type FROM pragma_table_info(?)"
        self._columns = {
            table: {name: _TYPES[type] for name, type in db.execute(info, [table])}
            for table in formats.expected_layout(db).record_tables
        }
        self._roots = pages.find_roots()
        self._entries: dict[int, _EntryRow] = {}  # By their place in the old file.
        self._tables: dict[int, str] = {}  # By root page.
        self._arrivals: list[arrivals.Arrival] = []
        self._issued: int | None = None  # How many entries the file has ever had.
        self._matched: set[int] = set()
        self.was_format_1 = True
        self.kept: set[str] = set()
        self.unchecked: dict[str, _EntryRow] = {}
        self.lost: dict[str, _EntryRow] = {}

    def read_entries(self) -> None:
        """Read the entries and the file's other bookkeeping, and copy the attachments' content."""
        for page, rowid, values in self._pages.rows():
            self._progress("Reading", page, self._pages.count)
            match values:
                case [None, str(kind), str(), str(), str(), str(), str(digest), *rest] if (
                    kind in self._columns and _DIGEST.fullmatch(digest) and len(rest) < 2
                ):
                    entry = _EntryRow(*values[1:7], *(one for one in rest if isinstance(one, str)))
                    self._entries[rowid] = entry
                    self.was_format_1 &= not rest
                case ["entries", int(issued)]:
                    self._issued = issued
                case ["table", str(table), str(), int(root), str()]:
                    self._tables[root] = table
                case [str(), arrivals.IMPORT | arrivals.MERGE, str(), str(), int(), int()]:
                    self._arrivals.append(arrivals.Arrival(*values))
                case [str(digest), bytes(data)] if hashlib.sha256(data).hexdigest() == digest:
                    self._db.execute(ADD_FILE, values)

    def copy_rows(self) -> None:
        """Copy each row that matches its digest, then each readable row that has no entry."""
        strays = []
        by_record = defaultdict(list)
        for place, entry in self._entries.items():
            by_record[entry.record].append(place)
        for page, _, values in self._pages.rows():
            self._progress("Rescuing", page, self._pages.count)
            places = by_record.get(values[0], []) if isinstance(values[0], str) else []
            if not places and values[0] is not None and len(values) > len(rows.VERSION_COLUMNS):
                strays.append((page, values))
            for place in places:
                entry = self._entries[place]
                row = self._make_row(entry.kind, values)
                if row and rows.digest(entry.kind, row, entry[2:5]) == entry.digest:
                    self._tables.setdefault(self._roots[page], entry.kind)
                    if self._write_row(entry.kind, row):
                        self._matched.add(place)
                        self.kept.add(entry.record)
        self.lost = {
            one.record: one for one in self._entries.values() if one.record not in self.kept
        }
        now = Entry.now(UNCHECKED)
        for page, values in strays:
            table = self._tables.get(self._roots[page], "")
            row = self._make_row(table, values)
            is_new = row and row.get("id") not in self.unchecked
            if is_new and self._reads_as_record(table, row) and self._write_row(table, row):
                self.unchecked[row["id"]] = _EntryRow(
                    table, row["id"], *now, rows.digest(table, row, now)
                )

    def _make_row(self, table: str, values: list[Any]) -> dict[str, Any]:
        """Return the filled values by column, or nothing if they do not fit the table."""
        columns = self._columns.get(table, {})
        row = {}
        for (name, wanted), value in zip(columns.items(), values, strict=False):
            # SQLite stores a whole number in a REAL column as an integer.
            row[name] = float(value) if wanted is float and isinstance(value, int) else value
            if not isinstance(row[name], wanted | None):
                return {}
        return {name: value for name, value in row.items() if value is not None}

    def _reads_as_record(self, table: str, row: dict[str, Any]) -> bool:
        """Return whether a rescued row is a plausible record that would be written just so."""
        if table not in self._kinds or not (
            row.get("replaces") or row.get("id") == row.get("root")
        ):
            return False
        cls = self._kinds[table]
        try:
            (record,) = rows.from_rows(cls, [[row.get(name) for name in rows.columns(cls)]])
            return _is_plausible(record) and rows.to_row(record) == row
        except (ValueError, LookupError, TypeError, AttributeError):
            return False

    def _write_row(self, table: str, row: dict[str, Any]) -> bool:
        content = "SELECT 1 FROM files WHERE digest = ?"
        if table == "attachments" and not self._db.execute(content, [row.get("digest")]).fetchone():
            return False
        with suppress(sqlite3.IntegrityError):
            self._db.execute(rows.insert_sql(table, tuple(row)), list(row.values()))
            return True
        return False

    def copy_entries(self) -> None:
        """Copy the entries of what was kept, numbered afresh, with the imports and merges."""
        places = sorted(self._matched)
        self._db.executemany(ADD_ENTRY, (self._entries[place] for place in places))
        self._db.executemany(ADD_ENTRY, self.unchecked.values())
        for old in self._arrivals:
            first = bisect_left(places, old.first_seq) + 1
            last = bisect_right(places, old.last_seq)
            renumbered = old._replace(first_seq=first, last_seq=last)
            self._db.execute("INSERT OR IGNORE INTO arrivals VALUES (?, ?, ?, ?, ?, ?)", renumbered)

    @property
    def _missing_entries(self) -> int:
        return max(self._issued or 0, len(self._entries)) - len(self._entries)

    @property
    def _has_lost_undo(self) -> bool:
        """Whether a merge that was undone counts again, because its note is lost."""
        undone = "SELECT 1 FROM undos WHERE what LIKE 'the merge%'"
        unnoted = f"{undone} AND arrival NOT IN (SELECT id FROM arrivals)"
        return bool(self._db.execute(unnoted).fetchone())

    @property
    def has_unnamed_loss(self) -> bool:
        """Whether something is wrong that merging the lost records back would not put right."""
        return bool(
            self._issued is None or self._missing_entries or self.unchecked or self._has_lost_undo
        )

    def describe_loss(self) -> str:
        """Return sentences on what was lost or could not be checked, or "" if nothing was."""
        told = []
        if self.lost:
            days = sorted({day_text(one.entered) for one in self.lost.values() if one.entered})
            when = f", entered {days[0]}" if days else ""
            if len(days) > 1:
                when += f" to {days[-1]}"
            told.append(f"Lost: {_count_kinds(self.lost)}{when}.")
        if self.unchecked:
            kinds = _count_kinds(self.unchecked)
            told.append(f"Kept without the digest or the time of entry: {kinds}.")
        unknown = self._missing_entries - len(self.unchecked)
        if unknown > 0:
            told.append(f"Up to {format_count(unknown, 'record')} of unknown kind may be lost.")
        if self._issued is None:
            told.append("It cannot be told whether the newest records are there.")
        if self._has_lost_undo:
            told.append("A merge that was undone may count again.")
        return " ".join(told)


def _is_plausible(record: Record) -> bool:
    """Return whether each value is one that its field takes. Raise ValueError for a bad date."""
    for name, value in record.values().items():
        spec = record.fields[name]
        if spec.type == "date":
            datetime.fromisoformat(value)
        if spec.type in ("number", "count") and not spec.low <= value <= spec.high:
            return False
        if spec.choices and not spec.other and value not in spec.choices:
            return False
    needed = (name for name, spec in record.fields.items() if spec.required)
    return not any(is_blank(getattr(record, name)) for name in needed)


def _count_kinds(entries: Mapping[str, _EntryRow]) -> str:
    counts = Counter(one.kind for one in entries.values())
    return ", ".join(f"{kind}: {count}" for kind, count in sorted(counts.items()))
