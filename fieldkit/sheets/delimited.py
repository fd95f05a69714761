"""CSV and TSV, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from itertools import islice

from fieldkit.errors import FileError
from fieldkit.sheets.grid import (
    HEADER_WITHIN,
    MOST_ROWS,
    Grid,
    HeaderScore,
    RawCell,
    refuse_oversize,
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_DELIMITERS = ",;\t|"


def read_delimited(content: bytes, name: str, score: HeaderScore, encoding: str = "") -> Grid:
    text, notes = _decoded(content, name, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise FileError(f"{name} is not a text file or a spreadsheet.")
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda one: _fitness(text[:100_000], one, score))
    if delimiter not in _DELIMITERS:
        raise FileError(f'{name} is separated by "{delimiter}". Use commas, semicolons or tabs.')
    rows: list[list[RawCell]] = []
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in islice(reader, MOST_ROWS + 1):
            while row and not row[-1].strip():
                row.pop()
            rows.append([cell.strip() for cell in row])
            refuse_oversize(name, 1, len(row))
    except csv.Error as error:
        raise FileError(
            f"{name}, row {len(rows) + 1}: a cell is too long, or a quote is not closed."
        ) from error
    refuse_oversize(name, len(rows), 1)
    _refuse_open_quote(text, delimiter, name, len(rows))
    return Grid(rows, delimiter, notes=notes)


def _refuse_open_quote(text: str, delimiter: str, name: str, count: int) -> None:
    """An open quote swallows every row after it, and so would swallow one more."""
    if '"' in text:
        longer = csv.reader(
            io.StringIO(f"{text}\n\nend", newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            swallowed = sum(1 for _ in longer) <= count
        except csv.Error:
            swallowed = True
        if swallowed:
            raise FileError(f"{name}, row {count}: a quote is opened and never closed.")


def _fitness(text: str, delimiter: str, score: HeaderScore) -> tuple[int, int]:
    lines = (line[:5000] for line in text.splitlines()[:HEADER_WITHIN])
    rows = [
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines
    ]
    return max(
        ((score(row), sum(cell[:1].isalpha() for cell in row)) for row in rows), default=(0, 0)
    )


def _decoded(content: bytes, name: str, encoding: str) -> tuple[str, list[str]]:
    encoding = encoding or next((found for mark, found in _MARKS if content.startswith(mark)), "")
    start = content[:2000]
    if not encoding and start.count(0) > len(start) // 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), []
    except LookupError:
        raise FileError(f'"{encoding}" is not an encoding.') from None
    except UnicodeError:
        if encoding:
            raise FileError(
                f"{name} is not valid {encoding} text. Save it again as UTF-8."
            ) from None
    page = _code_page(content)
    try:
        text = content.decode(page)
    except UnicodeError:
        raise FileError(f"{name} is in an unknown encoding. Save it as UTF-8 or xlsx.") from None
    return text, [
        f"It is not UTF-8, so it was read as Windows code page {page}. Check any accented names."
    ]


def _code_page(content: bytes) -> str:
    """Western text has odd accents among plain letters. Other scripts come in runs."""
    words = re.findall(
        rb"[^\s,;]*[\x80-\xff][^\s,;]*", re.sub(rb"[^\s,;]{100}", b" ", content[:200_000])
    )
    if not any(re.search(rb"[\x80-\xff]{3}", word) for word in words):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
