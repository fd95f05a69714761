"""Records as table rows. A number's column ends in its unit."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from fieldkit.schema.parts import Parts
from fieldkit.schema.record import BLANKS, Field, R, Record, cache_per_class

VERSION_COLUMNS = ("id", "root", "replaces", "action", "why")
_Converter = Callable[[Any], Any]
_DIGEST_JSON = json.JSONEncoder(default=repr, check_circular=False)
_COLUMN_JSON = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":"))
_SUFFIX = str.maketrans({"²": "2", "³": "3", "⁴": "4", "%": "pct", "°": "", "·": "_"})


@cache
def column_name(spec: Field) -> str:
    unit = spec.dimension.base if spec.dimension and not spec.find_dimension else ""
    suffix = re.sub("1?/", "_per_", unit.translate(_SUFFIX).lower()).strip("_")
    return f"{spec.name}_{suffix}" if suffix not in ("", spec.name) else spec.name


@cache_per_class
def columns(cls: type[Record]) -> tuple[str, ...]:
    return (*VERSION_COLUMNS, *map(column_name, cls.fields.values()))


@cache
def select_sql(table: str, columns: tuple[str, ...]) -> str:
    """Return the SELECT statement for these columns."""
    # Qualified, because SQLite reads a quoted name that is not a column as a string.
    names = ", ".join(f'{table}."{name}"' for name in columns)
    return f"SELECT {names} FROM {table}"


@lru_cache(maxsize=256)
def insert_sql(table: str, columns: tuple[str, ...]) -> str:
    """Return an INSERT statement that skips a row whose id already exists."""
    names = ", ".join(f'"{name}"' for name in columns)
    marks = ", ".join("?" * len(columns))
    return f"INSERT INTO {table} ({names}) VALUES ({marks}) ON CONFLICT (id) DO NOTHING"


def _column_encoder(spec: Field) -> _Converter | None:
    """Return what turns a value into exactly what SQLite will give back, as its digest needs."""
    if spec.part:
        formats = [(name, f'"{column_name(own)}":%r') for name, own in spec.part.fields.items()]
        return lambda parts: "[{" + "},{".join(parts.format_rows(formats, ",")) + "}]"
    if spec.type in ("names", "shares"):
        return _COLUMN_JSON.encode
    if spec.type == "number":
        return lambda number: float(number) + 0.0
    return int if spec.type in ("flag", "count") else None


@cache_per_class
def _encoders(cls: type[Record], *given: str) -> list[tuple[str, str, _Converter | None]]:
    """Return the name, column and encoder of each field that is given or has a default."""
    own = ((name, column_name(spec), _column_encoder(spec)) for name, spec in cls.fields.items())
    every = (*((name, name, None) for name in VERSION_COLUMNS), *own)
    return [one for one in every if one[0] in given or getattr(cls, one[0], None) not in BLANKS]


def to_row(record: Record) -> dict[str, Any]:
    """Return a record's values by column name, leaving out the blank ones."""
    row = {
        column: encode(value) if encode else value
        for name, column, encode in _encoders(type(record), *vars(record))
        if (value := getattr(record, name)) not in BLANKS
    }
    row["scope"] = record.scope()
    return row


def _column_decoder(spec: Field) -> _Converter | None:
    if part := spec.part:
        names = {column_name(own): name for name, own in part.fields.items()}
        return lambda text: Parts.of_rows(part, json.loads(text), names.__getitem__) or ()
    if spec.type in ("names", "shares"):
        return lambda text: tuple(json.loads(text))
    return bool if spec.type == "flag" else None


@cache_per_class
def _layout(cls: type[Record]) -> tuple[tuple[str, ...], dict[str, _Converter]]:
    readers = {
        name: reader for name, spec in cls.fields.items() if (reader := _column_decoder(spec))
    }
    return (*VERSION_COLUMNS, *cls.fields), readers


def from_rows(cls: type[R], rows: Iterable[Sequence[Any]]) -> list[R]:
    """Build records from rows whose values are in the order of `columns(cls)`."""
    names, readers = _layout(cls)
    records = []
    for row in rows:
        values = {name: value for name, value in zip(names, row, strict=False) if value is not None}
        for name, read in readers.items():
            if name in values:
                values[name] = read(values[name])
        records.append(cls.of(values))
    return records


def digest(table: str, row: Mapping[str, Any], entry: Sequence[str]) -> str:
    """Return the hash of a row and its entry, by which outside changes are detected.

    Blank columns are left out, so that a migration which adds one changes no digest.
    """
    filled = sorted([item for item in row.items() if item[1] is not None])
    text = _DIGEST_JSON.encode([table, filled, list(entry)])
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:32]
