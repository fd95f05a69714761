"""Reads rows straight from the pages of an SQLite file, however much of it is damaged.

The layout is that of https://www.sqlite.org/fileformat2.html. SQLite itself gives up on a table at
its first bad page, and on the whole file if the first page is bad.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

_USUAL_PAGE_SIZE = 4096
_FILE_HEADER = 100
# The first byte of a table's page.
_INTERIOR = 5
_LEAF = 13
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}
_CONSTANTS = {0: None, 8: 0, 9: 1}
_REAL = 7
_FIRST_BLOB = 12
_UNREADABLE = (IndexError, ValueError, KeyError, struct.error)


class Pages:
    """The pages of a database file, numbered from 1."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        size = int.from_bytes(file.read(_FILE_HEADER)[16:18], "big")
        self._size = size if size >= 512 and size.bit_count() == 1 else _USUAL_PAGE_SIZE
        self.count = -(-file.seek(0, 2) // self._size)

    def _read(self, number: int) -> bytes:
        """Return a page, or nothing if it is past the end or on a bad part of the disk."""
        with suppress(OSError):
            if 0 < number <= self.count:
                self._file.seek((number - 1) * self._size)
                return self._file.read(self._size)
        return b""

    def _cells(self, number: int, page_type: int) -> tuple[bytes, list[int]]:
        """Return a page and where its cells start. It has none unless it is of this type."""
        page = self._read(number)
        start = _FILE_HEADER if number == 1 else 0
        with suppress(*_UNREADABLE):
            if page[start] == page_type:
                (count,) = struct.unpack_from(">H", page, start + 3)
                first = start + (8 if page_type == _LEAF else 12)
                cells = struct.unpack_from(f">{count}H", page, first)
                # The last child of an interior page is named in its header.
                return page, [*cells, start + 8] if page_type == _INTERIOR else [*cells]
        return page, []

    def find_roots(self) -> dict[int, int]:
        """Return for each page the highest page above it that can still be read."""
        parents: dict[int, int] = {}
        for number in range(1, self.count + 1):
            page, cells = self._cells(number, _INTERIOR)
            parents |= {int.from_bytes(page[at : at + 4], "big"): number for at in cells}
        roots = {}
        for number in range(1, self.count + 1):
            path = [number]
            while path[-1] in parents and parents[path[-1]] not in path:
                path.append(parents[path[-1]])
            roots[number] = path[-1]
        return roots

    def rows(self) -> Iterator[tuple[int, int, list[Any]]]:
        """Yield the page, rowid and values of each row that can be read."""
        for number in range(1, self.count + 1):
            page, cells = self._cells(number, _LEAF)
            for at in cells:
                try:
                    length, at = _read_varint(page, at)
                    rowid, at = _read_varint(page, at)
                    values = _decode_row(self._read_payload(page, at, length))
                except _UNREADABLE:
                    continue
                yield number, rowid, values

    def _read_payload(self, page: bytes, at: int, length: int) -> bytes:
        """Return a row's bytes: those on its own page, then those on its chain of overflow pages.

        The figures that decide how many stay on the page are from SQLite's file format.
        """
        most_on_page = self._size - 35
        least_on_page = (self._size - 12) * 32 // 255 - 23
        on_page = length
        if length > most_on_page:
            on_page = least_on_page + (length - least_on_page) % (self._size - 4)
        if on_page > most_on_page:
            on_page = least_on_page
        parts = [page[at : at + on_page]]
        left = length - on_page
        seen_pages = set()
        next_page = int.from_bytes(page[at + on_page : at + on_page + 4], "big")
        while left > 0 and next_page not in seen_pages:
            seen_pages.add(next_page)
            overflow = self._read(next_page)
            parts.append(overflow[4 : 4 + left])
            left -= len(parts[-1])
            next_page = int.from_bytes(overflow[:4], "big")
        return b"".join(parts)


def _read_varint(data: bytes, at: int) -> tuple[int, int]:
    """Return a variable-length integer and the place after it."""
    value = 0
    for place in range(at, at + 8):
        value = value << 7 | data[place] & 0x7F
        if data[place] < 0x80:
            return value, place + 1
    raise ValueError("No row is this long.")


def _decode_row(payload: bytes) -> list[Any]:
    """Return the values of a row in SQLite's format: a header of type codes, then the values."""
    header_end, at = _read_varint(payload, 0)
    values: list[Any] = []
    start = header_end
    while at < header_end:
        code, at = _read_varint(payload, at)
        if code in _CONSTANTS:
            values.append(_CONSTANTS[code])
            continue
        raw = payload[start : start + _size_of_value(code)]
        start += _size_of_value(code)
        if code >= _FIRST_BLOB:
            is_text = code % 2
            values.append(raw.decode("utf-8") if is_text else raw)
        elif code == _REAL:
            values.append(struct.unpack(">d", raw)[0])
        else:
            values.append(int.from_bytes(raw, "big", signed=True))
    if start != len(payload) or not values:
        raise ValueError("The values do not fill the row.")
    return values


def _size_of_value(code: int) -> int:
    """Return the bytes that a value takes, from its type code."""
    if code >= _FIRST_BLOB:
        return (code - 12) // 2
    return 8 if code == _REAL else _INTEGER_BYTES[code]
