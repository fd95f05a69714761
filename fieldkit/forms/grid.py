"""The jack screen's text, and its rows of ram readings.

Text is keyed `A.0.gauge` for a row of readings, `A.draw_in` for one end, and `notes` for all.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

OF_ROW = ("gauge", "reading")
OF_END = ("draw_in", "seated_reading", "measured_set")
OF_ALL = ("coil", "reason", "notes")
ROWS = "rows"  # "stroke:planned stage" for each row, once the crew has added any.
_ROW = re.compile(r"(\d+):(\d*)")


class GridRow(NamedTuple):
    """One row of ram readings."""

    stroke: int
    stage: int | None = None  # Which of the planned stages it is, if it is one.


def key_of(end: str, row: int, name: str) -> str:
    return f"{end}.{row}.{name}" if name in OF_ROW else f"{end}.{name}" if name in OF_END else name


def has_readings(typed: Mapping[str, str]) -> bool:
    return any(text and "." in key for key, text in typed.items())


def rows_in(typed: Mapping[str, str]) -> list[GridRow]:
    given = _ROW.findall(typed.get(ROWS, ""))
    return [GridRow(int(stroke), int(stage) if stage else None) for stroke, stage in given]


def rows_text(rows: Iterable[GridRow]) -> str:
    return " ".join(f"{stroke}:{'' if stage is None else stage}" for stroke, stage in rows)


def insert_rows(
    rows: Sequence[GridRow], ends: Sequence[str], typed: Mapping[str, str], after: int, regrip: bool
) -> dict[str, str]:
    """Return the text with a stage, or a new stroke from that row's gauge, added after a row."""
    count = 2 if after == len(rows) - 1 else 1
    added = [GridRow(rows[after].stroke + regrip)] * count
    later = [GridRow(stroke + regrip, stage) for stroke, stage in rows[after + 1 :]]
    moved = {ROWS: rows_text([*rows[: after + 1], *added, *later])}
    for key, text in typed.items():
        end, _, rest = key.partition(".")
        row, _, name = rest.partition(".")
        if name and int(row) > after:
            key = key_of(end, int(row) + count, name)
        moved.setdefault(key, text)
    for end in ends if regrip else ():
        moved[key_of(end, after + 1, "gauge")] = typed.get(key_of(end, after, "gauge"), "")
    return moved
