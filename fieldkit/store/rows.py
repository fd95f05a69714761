"""Records as table rows. A number's column ends in its unit."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from fieldkit.schema.record import Field, Fields, R, Record, cache_per_class, is_blank

VERSION_COLUMNS = ("id", "root", "replaces", "action", "why")
_DIGEST_JSON = json.JSONEncoder(default=repr)
_COLUMN_JSON = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))
_SUFFIX = str.maketrans({"²": "2", "³": "3", "⁴": "4", "%": "pct", "°": "", "·": "_"})


@cache
def column_name(spec: Field) -> str:
    unit = spec.dimension.base if spec.dimension and not spec.find_dimension else ""
    suffix = re.sub("1?/", "_per_", unit.translate(_SUFFIX).lower()).strip("_")
    return f"{spec.name}_{suffix}" if suffix else spec.name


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
    names, marks = ", ".join(f'"{name}"' for name in columns), ", ".join("?" * len(columns))
    return f"INSERT INTO {table} ({names}) VALUES ({marks}) ON CONFLICT (id) DO NOTHING"


def _to_column_value(spec: Field, value: Any) -> Any:
    if spec.part:
        value = [_to_column_values(part) for part in value]
    if isinstance(value, tuple | list):
        return _COLUMN_JSON.encode(value)
    # Exactly as SQLite will give it back, or its digest would not match.
    if spec.type == "number":
        return float(value) + 0.0
    return int(value) if spec.type in ("flag", "count") else value


def _to_column_values(item: Fields) -> dict[str, Any]:
    fields = item.fields
    return {
        column_name(fields[name]): _to_column_value(fields[name], value)
        for name, value in item.values().items()
    }


def to_row(record: Record) -> dict[str, Any]:
    """Return a record's values by column name, leaving out the blank ones."""
    version = {
        name: value for name in VERSION_COLUMNS if not is_blank(value := getattr(record, name))
    }
    return {**version, "scope": record.scope(), **_to_column_values(record)}


def _column_decoder(spec: Field) -> Callable[[Any], Any] | None:
    if part := spec.part:
        names = {column_name(own): name for name, own in part.fields.items()}
        return lambda text: tuple(
            part.of({names[k]: v for k, v in row.items()}) for row in json.loads(text)
        )
    if spec.type in ("names", "shares"):
        return lambda text: tuple(json.loads(text))
    return bool if spec.type == "flag" else None


@cache_per_class
def _layout(cls: type[Record]) -> tuple[tuple[str, ...], dict[str, Callable[[Any], Any]]]:
    readers = {
        name: reader for name, spec in cls.fields.items() if (reader := _column_decoder(spec))
    }
    return (*VERSION_COLUMNS, *cls.fields), readers


def from_rows(cls: type[R], rows: Iterable[Sequence[Any]]) -> list[R]:
    """Build records from rows whose values are in the order of `columns(cls)`."""
    names, readers = _layout(cls)
    records = []
    for row in rows:
        values = {name: value for name, value in zip(names, row, strict=True) if value is not None}
        for name in readers.keys() & values.keys():
            values[name] = readers[name](values[name])
        records.append(cls.of(values))
    return records


def digest(table: str, row: Mapping[str, Any], entry: Sequence[str]) -> str:
    """Return the hash of a row and its entry, by which outside changes are detected.

    Blank columns are left out, so that a migration which adds one changes no digest.
    """
    filled = sorted((name, value) for name, value in row.items() if value is not None)
    text = _DIGEST_JSON.encode([table, filled, list(entry)])
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:32]
